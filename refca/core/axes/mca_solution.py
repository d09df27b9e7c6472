"""`MCASolution`, which adds the quantities of multiple correspondence analysis to a solution."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from refca.core import formulas
from refca.core.arrays import Indices, Mask, Matrix, Vector, ratio
from refca.core.axes import summary
from refca.core.axes.decomposition import ties
from refca.core.axes.groups import CaseSolution
from refca.core.axes.solution import SCALINGS as COMMON_SCALINGS
from refca.core.axes.solution import Scaling
from refca.core.axes.sparse import ones_at
from refca.core.data.categories import encode
from refca.core.data.records import CodedRecords, variables_of, with_missing
from refca.core.data.table import Labels
from refca.core.errors import InputError, listed
from refca.core.messages import Note
from refca.core.sheets import Sheet

SCALINGS = (*COMMON_SCALINGS, "burt", "adjusted")
MAX_BURT_SIZE = 2000  # categories; the Burt table of more is not exported


@dataclass(frozen=True, eq=False, repr=False)
class MCASolution(CaseSolution):
    """The result of `mca`: a `Solution` with records as rows and categories as columns.

    The columns are labelled "variable=category". The eigenvalues are those of the indicator table.

    Attributes
    ----------
    variables : tuple of str
        The names of the variables.
    categories : tuple of tuples of str
        The categories of each variable, in the order of the columns, without the passive ones.

    Notes
    -----
    The coordinates have two further scalings. "burt" multiplies the standard coordinates by the
    square roots of `burt_inertias`, and "adjusted" by those of `greenacre_inertias`.

    In a specific MCA, which has passive categories, the scaling "adjusted" also has axes of its
    own. They are the eigenvectors of the active part of the adjusted Burt matrix, as in ``mjca`` of
    the R package ca. Contributions and squared cosines always refer to the ordinary axes.
    """

    variables: Labels
    categories: tuple[Labels, ...]
    _records: CodedRecords  # with the passive categories
    _SCALINGS = SCALINGS

    @property
    def correlation_ratios(self) -> Matrix:
        """The squared correlation ratios η²; shape (variables, dimensions).

        η² is the share of a dimension's variance that lies between the categories of a variable,
        including its passive ones. Without passive categories, the mean over the variables is the
        eigenvalue; Saporta, equation (6).
        """
        variables = zip(self._records.codes, np.split(~self._active, self._starts[1:]), strict=True)
        members = [codes[:, None] == np.flatnonzero(passive) for codes, passive in variables]
        shares, means, _ = self._groups(np.hstack(members))
        shares = np.concatenate([self.col_weights * len(self.variables), shares])
        between = formulas.between_variance(shares, np.vstack([self.col_coordinates(), means]))
        place = np.argsort(np.argsort(~self._active, kind="stable"))
        return np.add.reduceat(between[place], self._starts, axis=0)

    @property
    def burt_inertias(self) -> Vector:
        """The inertias of the CA of the Burt table, which are the squares of the eigenvalues."""
        return self.eigenvalues**2

    @property
    def benzecri_inertias(self) -> Vector:
        """Benzécri's adjusted inertias.

        With p variables, this is (p / (p - 1))² (λ - 1/p)² for an eigenvalue λ above 1/p, and
        otherwise 0.
        """
        return self._adjusted(self.eigenvalues)

    @property
    def benzecri_shares(self) -> Vector:
        """Each of `benzecri_inertias` divided by their sum over all dimensions, computed or not."""
        return ratio(self.benzecri_inertias, self._benzecri_total)

    @property
    def greenacre_inertias(self) -> Vector:
        """Greenacre's adjusted inertias.

        They equal `benzecri_inertias` unless some categories are passive. In that case they are the
        squared positive eigenvalues of the active part of the adjusted Burt matrix.
        """
        if self._whole is None:
            return self.benzecri_inertias
        return _squares_above_0(self._adjusted_burt[0][: len(self.singular_values)])

    @property
    def greenacre_shares(self) -> Vector:
        """Each of `greenacre_inertias` divided by the mean inertia of the two-way tables.

        The mean is over all pairs of different variables. The shares can add up to less than 1.
        """
        p, sizes = len(self.variables), np.array(list(map(len, self.categories)))
        masses = np.repeat(np.eye(p, dtype=int), sizes, axis=1) @ self.col_weights
        total = formulas.adjusted_total((self._gram**2).sum(), sizes, masses, p)
        return ratio(self.greenacre_inertias, total if total > 1e-13 else 0)

    def project(self, records: Any, scaling: Scaling = "principal") -> Matrix:
        """Place new records in the map, without changing the map.

        Parameters
        ----------
        records : DataFrame, 2-D array, list of rows, or dict of columns
            The new records. Their variables are matched by name if they have names, and otherwise
            by position.
        scaling : {"principal", "standard", "symbiplot", "burt", "adjusted"}, default "principal"
            The scaling, as in `Solution.row_coordinates`.

        Returns
        -------
        ndarray, shape (new records, dimensions)
            The coordinates.

        Raises
        ------
        InputError
            If a variable is absent, or a record has a category that was not in the analysed data.

        Notes
        -----
        A record's principal coordinate is the mean of the standard coordinates of its categories;
        Saporta, equation (4). A passive category counts as 0, and the result is then centred on the
        mean of the analysed records.

        Examples
        --------
        >>> from refca import mca
        >>> solution = mca({"a": list("xxxxyyyy"), "b": list("uuuvuvvv")}, n_dims=1)
        >>> solution.project({"a": ["x"], "b": ["u"]}).round(12).tolist()
        [[1.0]]
        """
        names, columns, _ = variables_of(records)
        if names is not None and set(self.variables) <= set(names):
            columns = [columns[names.index(name)] for name in self.variables]
        elif names is not None or len(columns) != len(self.variables):
            raise InputError(
                f"the records need the variables {listed(self.variables)}, "
                f"but have {listed(names) if names else len(columns)}"
            )
        (_, standard), values = self._axes(scaling)
        y = np.zeros_like(standard, shape=(len(self._active), len(values)))
        y[self._active] = standard
        points = np.zeros_like(y, shape=(len(columns[0]), y.shape[1]))
        for name, known, start, column in zip(
            self.variables, self._records.categories, self._starts, columns, strict=True
        ):
            codes, found = with_missing(*encode(column, f"variable {name!r}"), name)
            for k, category in enumerate(found):
                if category not in known:
                    raise InputError(
                        f"record {int((codes == k).argmax())} has {name} = {category!r}, which the "
                        f"analysis did not see; recode it as one of {listed(known)}"
                    )
            points += y[[start + known.index(category) for category in found]][codes]
        principal = points / len(self.variables) - self.col_weights @ standard
        return self._scaled(ratio(principal, values), scaling)

    def sheets(self, n_dims: int | None = None, *, rows: bool = True) -> dict[str, Sheet]:
        """Return the results as labelled tables.

        Parameters
        ----------
        n_dims : int, optional
            Maximum number of dimensions for which points are given. By default all are given.
        rows : bool, default True
            Whether to include the table of the records, which can be very long.

        Returns
        -------
        dict of str to Sheet
            "dimensions", "other_inertias" (Burt and adjusted), "correlation_ratios", "rows" and
            "columns".
        """
        sheets, ratios = super().sheets(n_dims, rows=rows), self.correlation_ratios
        others = {  # unless some categories are passive, "adjusted" serves both shares
            "Burt": self.burt_inertias,
            "adjusted" if self._whole is None else "Benzécri inertia": self.benzecri_inertias,
            "Benzécri share": self.benzecri_shares,
        }
        others |= {"adjusted": self.greenacre_inertias, "Greenacre share": self.greenacre_shares}
        return {
            "dimensions": sheets.pop("dimensions"),
            "other_inertias": Sheet(
                "Inertias of the Burt matrix, and adjusted",
                summary.dimensions(len(self.singular_values)),
                list(others),
                np.column_stack(list(others.values())),
                [".1%" if name.endswith("share") else "#.4g" for name in others],
            ),
            "correlation_ratios": summary.by_dimension(
                "Squared correlation ratios", self.variables, [("dim", ratios, ".4f")], n_dims
            ),
            **sheets,
        }

    @property
    def _starts(self) -> Indices:
        return np.cumsum([0, *map(len, self._records.categories[:-1])])

    @property
    def _active(self) -> Mask:
        return np.ones(len(self.col_labels), bool) if self._whole is None else self._whole.cols

    @cached_property
    def _gram(self) -> Matrix:
        """S'S or SS', whichever is smaller. Either has all the non-zero eigenvalues."""
        s = self._residuals
        return (s if s.shape[0] >= s.shape[1] else s.transposed()).gram()[0]

    @cached_property
    def _benzecri_total(self) -> float:
        return self._adjusted(np.linalg.eigvalsh(self._gram)).sum()

    def _adjusted(self, eigenvalues: Vector) -> Vector:
        return _squares_above_0(formulas.adjusted_values(eigenvalues, len(self.variables)))

    @cached_property
    def _adjusted_burt(self) -> tuple[Vector, Matrix]:
        """The eigenvalues, largest first, and eigenvectors of Greenacre's adjusted Burt matrix."""
        gram, p = self._residuals.gram()[0], len(self.variables)
        values, vectors = np.linalg.eigh(formulas.adjusted_burt(gram, self.col_weights, p))
        return values[::-1], vectors[:, ::-1]

    def _axes(self, scaling: Scaling) -> tuple[tuple[Matrix, Matrix], Vector]:
        """With passive categories, the adjusted Burt matrix has axes of its own."""
        ordinary = super()._axes(scaling)
        if scaling != "adjusted" or self._whole is None:
            return ordinary
        (values, vectors), v = self._adjusted_burt, self.col_coordinates("contribution")
        for tied in ties(values, 1e-12, v.shape[1]):  # as close as possible to the ordinary axes
            left, _, right = np.linalg.svd(vectors[:, tied].T @ v[:, tied], full_matrices=False)
            v[:, tied] = vectors[:, tied] @ left @ right
        u = self._residuals.times(v)
        lengths = np.linalg.norm(u, axis=0)
        x = formulas.standard_coordinates(ratio(u, lengths), self.row_weights)
        return (x, formulas.standard_coordinates(v, self.col_weights)), lengths

    def _scaled(self, standard: Matrix, scaling: Scaling) -> Matrix:
        if scaling in COMMON_SCALINGS:
            return super()._scaled(standard, scaling)
        inertias = self.burt_inertias if scaling == "burt" else self.greenacre_inertias
        return formulas.scaled_coordinates(standard, inertias, 0.5)


def indicator_table(records: CodedRecords, *, sparse: bool) -> Any:
    """The table of records by categories, with a 1 where a record has a category."""
    starts = np.cumsum([0, *map(len, records.categories)])
    columns = np.column_stack(records.codes) + starts[:-1]
    if sparse:
        return ones_at(columns, starts[-1])
    indicator = np.zeros((len(columns), starts[-1]), int)
    np.put_along_axis(indicator, columns, 1, axis=1)
    return indicator


def burt_sheets(solution: MCASolution, notes: list[str]) -> dict[str, Sheet]:
    """The weighted Burt table X'WX of all categories, or a note on its size; Saporta, §2.1."""
    labels = solution._whole.col_labels if solution._whole else solution.col_labels
    if len(labels) > MAX_BURT_SIZE:
        text = f"The Burt table is left out, as it would have {len(labels)} rows and columns"
        notes.append(Note(f"{text}; the limit is {MAX_BURT_SIZE}.", "too-large"))
        return {}
    x = indicator_table(solution._records, sparse=True)
    counts = (x.T @ (x * solution._case_weights[:, None])).toarray()
    return {"burt": Sheet("Burt table", labels, labels, counts, ".10g")}


def _squares_above_0(values: Vector) -> Vector:
    return np.where(values > 1e-13, values**2, 0)
