"""`Solution`, the result of every method, and the quantities that are derived from it."""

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
    """The result of a correspondence analysis (CA): its dimensions, and its row and column points.

    A solution cannot be changed. Printing it shows the inertias, `summary` adds the points, and
    `to_frames` turns it into DataFrames. An array that describes points has one row for each point
    and one column for each dimension.

    Attributes
    ----------
    method : str
        The function that made it: "ca", "subset_ca", "quasi_ca", "skew_ca", "generalized_ca", "mca"
        or "qha".
    singular_values : ndarray, shape (dimensions,)
        The diagonal of Λ in descending order, without the trivial dimension. A value that is no
        larger than rounding error is given as exactly 0.
    total_inertia : float
        The sum of the squared singular values of all dimensions, including any that were not
        computed.
    row_labels : tuple of str
        The labels of the row points. Rows that were left out, such as empty ones, are not included.
    col_labels : tuple of str
        The labels of the column points.
    weighting : str or None
        The argument ``weights`` of `quasi_ca`, and None for the other methods.
    notes : tuple of str
        Remarks and warnings about the input, the fit and the result.

    Notes
    -----
    With the observed proportions P, the fitted proportions Q, and the diagonal matrices of weights
    Dr and Dc, a solution holds the singular value decomposition::

        Dr^(-1/2) (P - Q) Dc^(-1/2) = U Λ V'

    The standard coordinates are X = Dr^(-1/2) U and Y = Dc^(-1/2) V. The sign of each axis is
    chosen so that the row that contributes most to it has a positive coordinate.

    Examples
    --------
    >>> from refca import ca
    >>> solution = ca([[30, 10], [10, 30]])
    >>> round(solution.total_inertia, 12), solution.row_coordinates().round(12).tolist()
    (0.25, [[0.5], [-0.5]])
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
    _fit: Fit | Callable[[], Fit] | None  # a function if it is computed on first use
    _whole: Whole | None
    _SCALINGS: ClassVar[tuple[str, ...]] = SCALINGS

    @cached_property
    def fit(self) -> Fit | None:
        """The fitted model, a `Fit`, whose residuals were decomposed.

        It is None for subset CA, generalized CA, MCA, QHA and the CA of a large sparse table.
        """
        return self._fit() if callable(self._fit) else self._fit

    @property
    def eigenvalues(self) -> Vector:
        """The inertia of each dimension, which is its squared singular value."""
        return self.singular_values**2

    @property
    def inertia_shares(self) -> Vector:
        """Each dimension's share of the total inertia, or 0 if the total is 0."""
        return ratio(self.eigenvalues, self.total_inertia)

    @property
    def row_weights(self) -> Vector:
        """The weight (mass) of each row: the diagonal of Dr."""
        return self._residuals.row_weights

    @property
    def col_weights(self) -> Vector:
        """The weight (mass) of each column: the diagonal of Dc."""
        return self._residuals.col_weights

    def row_coordinates(self, scaling: Scaling = "principal") -> Matrix:
        """Return the coordinates of the rows.

        Parameters
        ----------
        scaling : {"principal", "standard", "symbiplot", "contribution"}, default "principal"
            The standard coordinates are X = Dr^(-1/2) U. The principal ones are X Λ, and their
            distances approximate the χ² distances. "symbiplot" is X Λ^(1/2). "contribution" is U,
            whose squares are the contributions. An `MCASolution` also has "burt" and "adjusted".

        Returns
        -------
        ndarray, shape (rows, dimensions)
            The coordinates.
        """
        return self._coordinates(0, scaling)

    def col_coordinates(self, scaling: Scaling = "principal") -> Matrix:
        """Return the coordinates of the columns.

        Parameters
        ----------
        scaling : {"principal", "standard", "symbiplot", "contribution"}, default "principal"
            The standard coordinates are Y = Dc^(-1/2) V. The principal ones are Y Λ, and their
            distances approximate the χ² distances. "symbiplot" is Y Λ^(1/2). "contribution" is V,
            whose squares are the contributions. An `MCASolution` also has "burt" and "adjusted".

        Returns
        -------
        ndarray, shape (columns, dimensions)
            The coordinates.
        """
        return self._coordinates(1, scaling)

    @property
    def row_contributions(self) -> Matrix:
        """Each row's share of the inertia of each dimension; shape (rows, dimensions).

        This is the row's weight times its squared standard coordinate.
        """
        return formulas.contributions(self._x, self.row_weights)

    @property
    def col_contributions(self) -> Matrix:
        """Each column's share of the inertia of each dimension; shape (columns, dimensions)."""
        return formulas.contributions(self._y, self.col_weights)

    @property
    def row_squared_cosines(self) -> Matrix:
        """Each dimension's share of a row's squared distance to the origin.

        The shape is (rows, dimensions). The values are 0 for a row that lies at the origin.
        """
        return self._squared_cosines(self.row_contributions, side=0)

    @property
    def col_squared_cosines(self) -> Matrix:
        """Each dimension's share of a column's squared distance to the origin.

        The shape is (columns, dimensions). The values are 0 for a column that lies at the origin.
        """
        return self._squared_cosines(self.col_contributions, side=1)

    def row_distances(self) -> Matrix:
        """Return the χ² distances between the rows.

        They are computed from the table, so they do not depend on the number of dimensions.

        Returns
        -------
        ndarray, shape (rows, rows)
            The Euclidean distances between the rows of Dr^(-1) (P - Q) Dc^(-1/2).

        Raises
        ------
        InputError
            If there are more than 10,000 rows.
        """
        return _distances(self._residuals)

    def col_distances(self) -> Matrix:
        """Return the χ² distances between the columns.

        They are computed from the table, so they do not depend on the number of dimensions.

        Returns
        -------
        ndarray, shape (columns, columns)
            The Euclidean distances between the columns of Dr^(-1/2) (P - Q) Dc^(-1).

        Raises
        ------
        InputError
            If there are more than 10,000 columns.
        """
        return _distances(self._residuals.transposed())

    def row_centroids(self) -> tuple[Matrix, Matrix]:
        """Return each row's observed and expected centroid of the standard column points Y.

        The observed centroid minus the expected one is the row's principal coordinate. This is
        equation (13) of de Leeuw & van der Heijden. For the weights "modelled" and "completed" it
        is their equations (16) and (17).

        Returns
        -------
        observed : ndarray, shape (rows, dimensions)
            Dr^(-1) P Y.
        expected : ndarray, shape (rows, dimensions)
            Dr^(-1) Q Y.
        """
        return _centroids(self._residuals, self._y)

    def col_centroids(self) -> tuple[Matrix, Matrix]:
        """Return each column's observed and expected centroid of the standard row points X.

        The observed centroid minus the expected one is the column's principal coordinate.

        Returns
        -------
        observed : ndarray, shape (columns, dimensions)
            Dc^(-1) P' X.
        expected : ndarray, shape (columns, dimensions)
            Dc^(-1) Q' X.
        """
        return _centroids(self._residuals.transposed(), self._x)

    def reconstitute(self, n_dims: int | None = None) -> Matrix:
        """Approximate the counts from the model and the first dimensions.

        Parameters
        ----------
        n_dims : int, optional
            The number of dimensions to use. By default all that were computed are used.

        Returns
        -------
        ndarray, shape (rows, columns)
            n (Q + Dr X Λ Y' Dc), where n is the total. In a quasi-CA, the excluded cells are 0
            under the weights "modelled", and hold their completed values under "completed".

        Raises
        ------
        InputError
            If `n_dims` is more than the solution has.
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
        """Place further rows in the map, without changing the map.

        Parameters
        ----------
        rows : Table, nested list, array, DataFrame, or a single row
            One count for each column of the solution, matched by label if there are labels. Omit
            columns that the analysis left out as empty. After a subset CA, give all the columns of
            the whole table. A cell without a count (NaN) is left out of the row's fit.
        scaling : {"principal", "standard", "symbiplot"}, default "principal"
            The scaling, as in `row_coordinates`.
        expected : array, optional
            The expected counts of the new rows. By default (quasi-)independence is fitted to each
            row. Skew and generalized CA cannot fit a new row, and need this argument.
        weights : array, optional
            The weights of the new rows, in counts. By default a row is weighted like an active one.
        exclude : "diagonal", boolean mask, or list of (row, column) pairs, optional
            Cells of `rows` to leave out of the fit. Under the quasi-CA weights "margins", their
            counts still add to the row's weight.

        Returns
        -------
        ndarray, shape (new rows, dimensions)
            The coordinates. The principal ones are (observed - expected) Y / weight.

        Raises
        ------
        InputError
            If a row is empty, does not match the columns, or cannot be fitted. In a quasi-CA, also
            if it is a copy of an active row but does not exclude the same cells.

        Examples
        --------
        >>> from refca import ca
        >>> ca([[30, 10], [10, 30]]).supplementary_rows([9, 1]).round(12).tolist()
        [[0.8]]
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
        """Place further columns in the map, without changing the map.

        Parameters
        ----------
        cols : Table, nested list, array, DataFrame, or a single column
            One count for each row of the solution, matched by label if there are labels. Omit rows
            that the analysis left out as empty. After a subset CA, give all the rows of the whole
            table. A cell without a count (NaN) is left out of the column's fit.
        scaling : {"principal", "standard", "symbiplot"}, default "principal"
            The scaling, as in `col_coordinates`.
        expected : array, optional
            The expected counts of the new columns. By default (quasi-)independence is fitted to
            each column. Skew and generalized CA cannot fit a new column, and need this argument.
        weights : array, optional
            The weights of the new columns, in counts. By default a column is weighted like an
            active one.
        exclude : "diagonal", boolean mask, or list of (row, column) pairs, optional
            Cells of `cols` to leave out of the fit. Under the quasi-CA weights "margins", their
            counts still add to the column's weight.

        Returns
        -------
        ndarray, shape (new columns, dimensions)
            The coordinates. The principal ones are (observed - expected)' X / weight.

        Raises
        ------
        InputError
            If a column is empty, does not match the rows, or cannot be fitted. In a quasi-CA, also
            if it is a copy of an active column but does not exclude the same cells.
        """
        profiles = self._placement(0).profiles(cols, expected, weights, exclude)
        return self._placed(profiles, 0, scaling)

    def supplementary_row_squared_cosines(
        self, rows: TableLike, *, expected: TableLike = None, exclude: Exclude = None
    ) -> Matrix:
        """Return each dimension's share of a further row's squared χ² distance to the origin.

        Parameters
        ----------
        rows : Table, nested list, array, DataFrame, or a single row
            One count for each column of the solution, matched by label if there are labels.
        expected : array, optional
            The expected counts of the new rows. Skew and generalized CA need them.
        exclude : "diagonal", boolean mask, or list of (row, column) pairs, optional
            Cells of `rows` to leave out of the fit.

        Returns
        -------
        ndarray, shape (new rows, dimensions)
            The squared cosines. A new row need not lie in the space of the axes, so they can add up
            to less than 1.
        """
        profiles = self._placement(1).profiles(rows, expected, None, exclude)
        return self._cosines_of(profiles, side=1)

    def supplementary_col_squared_cosines(
        self, cols: TableLike, *, expected: TableLike = None, exclude: Exclude = None
    ) -> Matrix:
        """Return each dimension's share of a further column's squared χ² distance to the origin.

        Parameters
        ----------
        cols : Table, nested list, array, DataFrame, or a single column
            One count for each row of the solution, matched by label if there are labels.
        expected : array, optional
            The expected counts of the new columns. Skew and generalized CA need them.
        exclude : "diagonal", boolean mask, or list of (row, column) pairs, optional
            Cells of `cols` to leave out of the fit.

        Returns
        -------
        ndarray, shape (new columns, dimensions)
            The squared cosines. A new column need not lie in the space of the axes, so they can add
            up to less than 1.
        """
        profiles = self._placement(0).profiles(cols, expected, None, exclude)
        return self._cosines_of(profiles, side=0)

    def sheets(self, n_dims: int | None = None, *, rows: bool = True) -> dict[str, Sheet]:
        """Return the results as labelled tables, without needing pandas.

        Parameters
        ----------
        n_dims : int, optional
            Maximum number of dimensions for which points are given. By default all are given.
        rows : bool, default True
            Whether to include the table of the rows, which can be very long.

        Returns
        -------
        dict of str to Sheet
            "dimensions", "rows" and, except in a skew CA, "columns". Each table has the attributes
            ``title``, ``rows``, ``columns`` and ``values``.
        """
        titles = summary.POINTS.get(self.method, ("Rows", "Columns"))
        sheets = {"dimensions": self._dimensions()}
        if rows:
            parts = self.row_coordinates(), self.row_contributions, self.row_squared_cosines
            sheets["rows"] = summary.points(
                titles[0], self.row_labels, self.row_weights, parts, n_dims
            )
        if self.method != "skew_ca":  # there, the columns are the rows turned by a right angle
            parts = self.col_coordinates(), self.col_contributions, self.col_squared_cosines
            sheets["columns"] = summary.points(
                titles[1], self.col_labels, self.col_weights, parts, n_dims
            )
        return sheets

    def summary(self, n_dims: int = 2) -> str:
        """Describe the fit, the inertias and the points as text.

        Parameters
        ----------
        n_dims : int, default 2
            Maximum number of dimensions for which points are given.

        Returns
        -------
        str
            The text, in which each table is cut to 40 rows and columns.
        """
        return as_text([*heading(self), *self.notes], self.sheets(n_dims).values())

    def __repr__(self) -> str:
        return as_text([*heading(self), *self.notes], [self._dimensions()])

    def _repr_html_(self) -> str:
        return as_html([*heading(self), *self.notes], self.sheets(2).values())

    def _dimensions(self) -> Sheet:
        return summary.inertias(self.singular_values, self.eigenvalues, self.inertia_shares)

    def _weights(self, side: int) -> Vector:
        """The weights of the rows (`side` 0) or of the columns (1)."""
        return (self.row_weights, self.col_weights)[side]

    def _squared_cosines(self, contributions: Matrix, side: int) -> Matrix:
        noise = self._residuals.noise(self.singular_values[0])
        inertias, weights = self._residuals.point_inertias[side], self._weights(side)
        off_origin = inertias > noise**2 * weights / weights.sum()
        return ratio(contributions * self.eigenvalues, (inertias * off_origin)[:, None])

    def _cosines_of(self, profiles: Matrix, side: int) -> Matrix:
        points = self._placed(profiles, side, "principal")
        return ratio(points**2, formulas.squared_lengths(profiles, self._weights(side))[:, None])

    def _placement(self, side: int) -> Placement:
        """The active rows (`side` 0) or columns (1), against which new points are measured."""
        s, whole = self._residuals, self._whole
        named, weighted = (whole, whole.recipe) if whole else (self, s)
        labels = (named.row_labels, named.col_labels)[side]
        weights = (weighted.row_weights, weighted.col_weights)[side]
        kept = (whole.rows, whole.cols)[side] if whole else np.ones(len(labels), bool)
        fit, factors = self.fit if self.weighting else None, None
        if s.fitted is None or self.weighting in ("completed", "alpha-beta"):
            factors = weights  # α or β, up to a constant
        elif fit is not None and fit.factors is not None:
            factors = fit.factors[side]
            factors = factors if self.weighting == "margins" else factors[factors > 0]
        return Placement(
            ("column", "row")[side], labels, weights, kept, factors, self.weighting, fit
        )

    def _axes(self, scaling: Scaling) -> tuple[tuple[Matrix, Matrix], Vector]:
        """The standard row and column coordinates for this scaling, and their singular values."""
        check_choice(scaling, "scaling", self._SCALINGS)
        return (self._x, self._y), self.singular_values

    def _coordinates(self, side: int, scaling: Scaling) -> Matrix:
        """The points of the rows (`side` 0) or of the columns (1)."""
        standard = self._axes(scaling)[0][side]
        if scaling == "contribution":
            return standard * self._weights(side)[:, None] ** 0.5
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
    """Build a solution of the class `kind` from the SVD `found` of S. U and V are overwritten."""
    u, values, v = found
    for vectors, weights in (u, frozen(s.row_weights)), (v, frozen(s.col_weights)):
        for part in runs(len(vectors), 2**16 // len(values)):  # in place, as U can be large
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
    """The matrix S that a solution decomposes."""
    return solution._residuals


def supplementary_distances(solution: Solution, points: TableLike, side: int) -> Vector:
    """The χ² distances to the origin of supplementary columns (`side` 0) or rows (1)."""
    profiles = solution._placement(side).profiles(points, None, None, None)
    return np.sqrt(formulas.squared_lengths(profiles, solution._weights(side)))


def whole_of(solution: Solution) -> Whole | None:
    """The whole analysis of which a subset CA or a specific MCA is a part, or else None."""
    return solution._whole


def heading(solution: Solution) -> list[str]:
    """The opening lines of a summary: the method, the fit and the total inertia."""
    weighting = f", {solution.weighting} weights" if solution.weighting else ""
    return [
        summary.TITLES[solution.method] + weighting,
        *(describe(solution.fit) if solution.fit else ()),
        f"Total inertia = {solution.total_inertia:.6g}",
    ]


def _unit_values(values: Vector) -> tuple[str, ...]:
    """Warn of singular values of 1, and return the warning as a note."""
    if not (count := int((np.abs(values - 1) < 1e-10).sum())):
        return ()
    note = WarningNote(
        f"{count} singular value{' is' if count == 1 else 's are'} 1: the data fall into separate "
        "blocks, or all moves go in one direction, and such a dimension shows only that. Look for "
        "an isolated row or column or a duplicated variable, or analyse each block separately.",
        "unit-singular-value",
    )
    warn(note)
    return (note,)


def _distances(s: Residuals) -> Matrix:
    if s.shape[0] > 10_000:
        raise InputError(f"{s.shape[0]} points have too many distances; use their coordinates")
    return np.sqrt(formulas.squared_distances(s.p(), s.q(), s.row_weights, s.col_weights))


def _centroids(s: Residuals, other: Matrix) -> tuple[Matrix, Matrix]:
    observed, expected = (formulas.centroids(m, s.row_weights, other) for m in (s.p(), s.q()))
    return observed, expected
