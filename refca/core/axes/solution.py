"""The one result type: a decomposition, and all that is read from it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np

from refca.core import formulas
from refca.core.arrays import Matrix, Vector, frozen, ratio, runs
from refca.core.axes import summary
from refca.core.axes.decomposition import Decomposition
from refca.core.axes.residuals import Residuals
from refca.core.axes.storage import Whole
from refca.core.axes.supplementary import Placement
from refca.core.data.square import Exclude
from refca.core.data.table import Labels, TableLike
from refca.core.errors import InputError, check_choice, check_whole, warn
from refca.core.messages import WarningNote
from refca.core.models.fit import Fit, describe
from refca.core.sheets import Sheet, as_html, as_text

Scaling: TypeAlias = Literal[
    "standard", "symbiplot", "principal", "contribution", "burt", "adjusted"
]
POWERS = {"standard": 0, "symbiplot": 0.5, "principal": 1}  # of the singular values
SCALINGS = (*POWERS, "contribution")  # those that every solution offers


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A decomposition Dr^(-1/2) (P - Q) Dc^(-1/2) = U Λ V'.

    Arrays about points have one row for each point and one column for each dimension. An axis
    points towards the row that contributes most to it.

    Attributes
    ----------
    method : str
        "ca", "subset_ca", "quasi_ca", "skew_ca", "generalized_ca", "mca" or "qha".
    singular_values : array
        Non-trivial and descending. A null dimension has exactly 0.
    total_inertia : float
        Of all dimensions, whatever `n_dims`.
    row_labels, col_labels : tuple of str
        Of the points; lines that were set aside are not among them.
    weighting : str or None
        The `weights` of a quasi-CA.
    notes : tuple of str
        What a reader must know, the notes of the fit included.
    """

    method: str
    singular_values: Vector
    total_inertia: float
    row_labels: Labels
    col_labels: Labels
    weighting: str | None
    notes: tuple[str, ...]
    _residuals: Residuals
    _x: Matrix
    _y: Matrix
    _fit: Fit | Callable[[], Fit] | None  # a function, where it is made only when asked for
    _whole: Whole | None
    _SCALINGS: ClassVar[tuple[str, ...]] = SCALINGS

    @cached_property
    def fit(self) -> Fit | None:
        """The model behind Q; None for subset and generalized CA, MCA, QHA and a sparse table."""
        return self._fit() if callable(self._fit) else self._fit

    @property
    def eigenvalues(self) -> Vector:
        """The squared singular values: the inertia of each dimension."""
        return self.singular_values**2

    @property
    def inertia_shares(self) -> Vector:
        """Each dimension's share of the total inertia; 0 where there is none to share."""
        return ratio(self.eigenvalues, self.total_inertia)

    @property
    def row_weights(self) -> Vector:
        """The diagonal of Dr."""
        return self._residuals.row_weights

    @property
    def col_weights(self) -> Vector:
        """The diagonal of Dc."""
        return self._residuals.col_weights

    def row_coordinates(self, scaling: Scaling = "principal") -> Matrix:
        """The row points: "standard", "principal" (× λ) or "symbiplot" (× √λ)."""
        return self._coordinates(0, scaling)

    def col_coordinates(self, scaling: Scaling = "principal") -> Matrix:
        """The column points, scaled as in `row_coordinates`."""
        return self._coordinates(1, scaling)

    @property
    def row_contributions(self) -> Matrix:
        """Each row's share of the inertia of each dimension; columns add up to 1."""
        return formulas.contributions(self._x, self.row_weights)

    @property
    def col_contributions(self) -> Matrix:
        """Each column's share of the inertia of each dimension."""
        return formulas.contributions(self._y, self.col_weights)

    @property
    def row_squared_cosines(self) -> Matrix:
        """Each dimension's share of a row's squared distance to the origin; 0 at the origin."""
        return self._squared_cosines(self.row_contributions, self.row_weights, side=0)

    @property
    def col_squared_cosines(self) -> Matrix:
        """Each dimension's share of a column's squared distance to the origin."""
        return self._squared_cosines(self.col_contributions, self.col_weights, side=1)

    def row_distances(self) -> Matrix:
        """The χ² distances between the rows, from the table itself, whatever `n_dims`."""
        return _distances(self._residuals)

    def col_distances(self) -> Matrix:
        """The χ² distances between the columns."""
        return _distances(self._residuals.transposed())

    def row_centroids(self) -> tuple[Matrix, Matrix]:
        """The observed and the expected centroid of each row among the standard column points.

        Their difference is the principal row point; de Leeuw & van der Heijden, eq. (13), or for
        the weightings "modelled" and "completed", eq. (16) and (17).
        """
        return _centroids(self._residuals, self._y)

    def col_centroids(self) -> tuple[Matrix, Matrix]:
        """The observed and the expected centroid of each column among the standard row points."""
        return _centroids(self._residuals.transposed(), self._x)

    def reconstitute(self, n_dims: int | None = None) -> Matrix:
        """The counts as the first `n_dims` dimensions (by default all) give them back.

        Excluded cells come back as 0 under the weighting "modelled", and filled under "completed".
        """
        k = len(self.singular_values) if n_dims is None else n_dims
        check_whole(k, "n_dims", least=0)
        if k > len(self.singular_values):
            raise InputError(f"n_dims is {k}, but the solution has {len(self.singular_values)}")
        s, x, y = self._residuals, self._x[:, :k], self._y[:, :k]
        values = self.singular_values[:k]
        return s.total * formulas.reconstitution(s.q(), s.row_weights, s.col_weights, x, values, y)

    def supplementary_rows(
        self,
        rows: TableLike,
        scaling: Scaling = "principal",
        *,
        expected: TableLike = None,
        weights: Any = None,
        exclude: Exclude = None,
    ) -> Matrix:
        """Place further rows in the map, without changing it.

        Parameters
        ----------
        rows : table, or a single row
            Counts in this solution's columns (for a subset, in all the table's), matched by label
            if they have labels. (Quasi-)independence is fitted to the cells that have a count.
        scaling : {"principal", "standard", "symbiplot"}
        expected, weights : array, optional
            The rows' fitted counts and their weights in counts (by default their totals).
            `expected` is needed for skew and generalized CA, which cannot fit a new row.
        exclude : optional
            Cells of `rows` to leave out of the fit, as for `quasi_independence`. Under the
            weighting "margins", their counts still add to the weight.
        """
        profiles = self._placement(1).profiles(rows, expected, weights, exclude)
        return self._placed(profiles, 1, scaling)

    def supplementary_cols(
        self,
        cols: TableLike,
        scaling: Scaling = "principal",
        *,
        expected: TableLike = None,
        weights: Any = None,
        exclude: Exclude = None,
    ) -> Matrix:
        """Place further columns, which stand as columns in `cols`; see `supplementary_rows`."""
        profiles = self._placement(0).profiles(cols, expected, weights, exclude)
        return self._placed(profiles, 0, scaling)

    def supplementary_row_squared_cosines(
        self, rows: TableLike, *, expected: TableLike = None, exclude: Exclude = None
    ) -> Matrix:
        """Each dimension's share of a further row's squared χ² distance to the origin.

        The axes need not span that distance, so all dimensions may add up to less than 1.
        """
        profiles = self._placement(1).profiles(rows, expected, None, exclude)
        return self._cosines_of(profiles, 1, self.col_weights)

    def supplementary_col_squared_cosines(
        self, cols: TableLike, *, expected: TableLike = None, exclude: Exclude = None
    ) -> Matrix:
        """The same for further columns."""
        profiles = self._placement(0).profiles(cols, expected, None, exclude)
        return self._cosines_of(profiles, 0, self.row_weights)

    def sheets(self, n_dims: int | None = None, *, rows: bool = True) -> dict[str, Sheet]:
        """The inertias, and the points in the first `n_dims` dimensions, labelled.

        Without `rows`, nothing is computed for the rows, which may be very many.
        """
        if n_dims is not None:
            check_whole(n_dims, "n_dims", least=1)
        titles = summary.POINTS.get(self.method, ("Rows", "Columns"))
        sheets = {"dimensions": self._dimensions()}
        if rows:
            parts = self.row_coordinates(), self.row_contributions, self.row_squared_cosines
            sheets["rows"] = summary.points(
                titles[0], self.row_labels, self.row_weights, parts, n_dims
            )
        if self.method != "skew_ca":  # its column points are the row points, a quarter turn on
            parts = self.col_coordinates(), self.col_contributions, self.col_squared_cosines
            sheets["columns"] = summary.points(
                titles[1], self.col_labels, self.col_weights, parts, n_dims
            )
        return sheets

    def summary(self, n_dims: int = 2) -> str:
        """The fit, the inertias, and the points in the first `n_dims` dimensions, as text."""
        return as_text([*heading(self), *self.notes], self.sheets(n_dims).values())

    def __repr__(self) -> str:
        return as_text([*heading(self), *self.notes], [self._dimensions()])

    def _repr_html_(self) -> str:
        return as_html([*heading(self), *self.notes], self.sheets(2).values())

    def _dimensions(self) -> Sheet:
        return summary.inertias(self.singular_values, self.eigenvalues, self.inertia_shares)

    def _squared_cosines(self, contributions: Matrix, weights: Vector, side: int) -> Matrix:
        noise = self._residuals.noise(self.singular_values[0])
        inertias = self._residuals.point_inertias[side]
        off_origin = inertias > noise**2 * weights / weights.sum()
        return ratio(contributions * self.eigenvalues, (inertias * off_origin)[:, None])

    def _cosines_of(self, profiles: Matrix, side: int, weights: Vector) -> Matrix:
        points = self._placed(profiles, side, "principal")
        return ratio(points**2, formulas.squared_lengths(profiles, weights)[:, None])

    def _placement(self, side: int) -> Placement:
        """The rows (0) or the columns (1), as what new lines of the other kind are measured on."""
        name, s = ("column", "row")[side], self._residuals
        if (whole := self._whole) is not None:
            labels = (whole.row_labels, whole.col_labels)[side]
            weights = (whole.recipe.row_weights, whole.recipe.col_weights)[side]
            kept = (whole.rows, whole.cols)[side]
            return Placement(name, labels, weights, kept, weights, None, None)
        labels = (self.row_labels, self.col_labels)[side]
        weights = (s.row_weights, s.col_weights)[side]
        fit, factors = self.fit if self.weighting else None, None
        if s.fitted is None or self.weighting in ("completed", "alpha-beta"):
            factors = weights  # α or β, up to a constant
        elif fit is not None and fit.factors is not None:
            factors = fit.factors[side]
            factors = factors if self.weighting == "margins" else factors[factors > 0]
        kept = np.ones(len(labels), bool)
        return Placement(name, labels, weights, kept, factors, self.weighting, fit)

    def _axes(self, scaling: Scaling) -> tuple[tuple[Matrix, Matrix], Vector]:
        """The standard row and column points from which a scaling starts, and their λ."""
        check_choice(scaling, "scaling", self._SCALINGS)
        return (self._x, self._y), self.singular_values

    def _coordinates(self, side: int, scaling: Scaling) -> Matrix:
        """The points of the rows (`side` 0) or of the columns (1)."""
        standard = self._axes(scaling)[0][side]
        if scaling == "contribution":
            return standard * (self.row_weights, self.col_weights)[side][:, None] ** 0.5
        return self._scaled(standard, scaling)

    def _placed(self, profiles: Matrix, side: int, scaling: Scaling) -> Matrix:
        """Supplementary points, from residual profiles over the rows (`side` 0) or columns (1)."""
        standard, values = self._axes(scaling)
        return self._scaled(ratio(profiles @ standard[side], values), scaling)

    def _scaled(self, standard: Matrix, scaling: Scaling) -> Matrix:
        if scaling == "contribution":
            problem = "a supplementary point contributes nothing, so it has no such coordinates"
            way_out = "choose another scaling than 'contribution'"
            raise InputError(problem, way_out=way_out, option="scaling")
        return formulas.scaled_coordinates(standard, self.singular_values, POWERS[scaling])


def make_solution(
    method: str, s: Residuals, found: Decomposition, kind: type = Solution, /, **fields: Any
) -> Any:
    """The solution of this `kind` that the decomposition `found` of S gives. U and V are reused."""
    u, values, v = found
    for vectors, weights in (u, frozen(s.row_weights)), (v, frozen(s.col_weights)):
        for part in runs(len(vectors), 2**16 // len(values)):  # in place: U can be large
            vectors[part] = formulas.standard_coordinates(vectors[part], weights[part])
    return kind(
        method=method,
        singular_values=frozen(values),
        total_inertia=s.inertia if values.any() else 0.0,
        _residuals=s,
        _x=frozen(u),
        _y=frozen(v),
        _fit=fields.pop("fit", None),
        _whole=fields.pop("whole", None),
        weighting=fields.pop("weighting", None),
        notes=fields.pop("notes", ()) + _unit_values(values),
        **fields,
    )


def residuals_of(solution: Solution) -> Residuals:
    """The S that a solution decomposes."""
    return solution._residuals


def supplementary_distances(solution: Solution, points: TableLike, side: int) -> Vector:
    """The χ² distances to the origin of supplementary columns (`side` 0) or rows (1)."""
    profiles = solution._placement(side).profiles(points, None, None, None)
    weights = (solution.row_weights, solution.col_weights)[side]
    return np.sqrt(formulas.squared_lengths(profiles, weights))


def whole_of(solution: Solution) -> Whole | None:
    """What a subset CA or a specific MCA is a part of."""
    return solution._whole


def heading(solution: Solution) -> list[str]:
    """The method, the fit and the total inertia."""
    weighting = f", {solution.weighting} weights" if solution.weighting else ""
    return [
        summary.TITLES[solution.method] + weighting,
        *(describe(solution.fit) if solution.fit else ()),
        f"Total inertia = {solution.total_inertia:.6g}",
    ]


def _unit_values(values: Vector) -> tuple[str, ...]:
    """Warn of singular values of 1."""
    if not (count := int((np.abs(values - 1) < 1e-10).sum())):
        return ()
    doubt = WarningNote(
        f"{count} singular value{' is' if count == 1 else 's are'} 1: the data fall into separate "
        "blocks, or all flow goes one way, and such a dimension shows no more than that. Look for "
        "a stray line or a variable given twice, or analyse each block alone.",
        "unit-singular-value",
    )
    warn(doubt)
    return (doubt,)


def _distances(s: Residuals) -> Matrix:
    if s.shape[0] > 10_000:
        raise InputError(f"{s.shape[0]} points have too many distances; use their coordinates")
    return np.sqrt(formulas.squared_distances(s.p(), s.q(), s.row_weights, s.col_weights))


def _centroids(s: Residuals, other: Matrix) -> tuple[Matrix, Matrix]:
    observed, expected = (formulas.centroids(m, s.row_weights, other) for m in (s.p(), s.q()))
    return observed, expected
