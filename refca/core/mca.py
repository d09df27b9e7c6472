"""Multiple correspondence analysis: CA of the indicator table; Saporta, section 2."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from refca.core import formulas
from refca.core.arrays import Indices, Matrix, Vector, ratio
from refca.core.axes import summary
from refca.core.axes.fast import decompose
from refca.core.axes.solution import Scaling, Solution, solved
from refca.core.axes.sparse import IndicatorResiduals
from refca.core.data.categories import encode
from refca.core.data.records import (
    coded_records,
    variables_of,
    with_missing,
)
from refca.core.data.table import Labels
from refca.core.errors import InputError, listed
from refca.core.methods import dimension_count
from refca.core.sheets import Sheet

Missing: TypeAlias = Literal["category", "drop", "error"]


@dataclass(frozen=True, eq=False, repr=False)
class MCASolution(Solution):
    """A `Solution` whose rows are records and whose columns are categories, "variable=category".

    `eigenvalues` are those of the indicator table.

    Attributes
    ----------
    variables : tuple of str
    categories : tuple of tuples of str
        Those of each variable, in the order of the columns.
    """

    variables: Labels
    categories: tuple[Labels, ...]

    @property
    def correlation_ratios(self) -> Matrix:
        """η² of each variable in each dimension, whose mean is the eigenvalue; Saporta, eq. (6)."""
        shares = self.col_weights * len(self.variables)
        between = formulas.between_variance(shares, self.col_coordinates())
        return np.add.reduceat(between, self._starts, axis=0)

    @property
    def burt_inertias(self) -> Vector:
        """The eigenvalues of the CA of the Burt matrix: the squares of `eigenvalues`."""
        return self.eigenvalues**2

    @property
    def benzecri_inertias(self) -> Vector:
        """(p / (p - 1))² (λ - 1/p)² for an eigenvalue λ above 1/p, with p variables; else 0."""
        return self._adjusted(self.eigenvalues)

    @property
    def benzecri_shares(self) -> Vector:
        """`benzecri_inertias` over their sum in all dimensions, whatever `n_dims`."""
        return ratio(self.benzecri_inertias, float(self._adjusted(self._all_eigenvalues).sum()))

    @property
    def greenacre_inertias(self) -> Vector:
        """Greenacre's adjusted inertias. They equal Benzécri's; their total differs."""
        return self.benzecri_inertias

    @property
    def greenacre_shares(self) -> Vector:
        """`greenacre_inertias` over the mean inertia of the cross-tables of two variables."""
        p, size = len(self.variables), len(self.col_labels)
        total = p / (p - 1) * ((self._all_eigenvalues**2).sum() - (size - p) / p**2)
        return ratio(self.greenacre_inertias, float(total) if total > 1e-13 else 0.0)

    def project(self, records: Any, scaling: Scaling = "principal") -> Matrix:
        """Place new records, each at the mean of its categories' standard points; Saporta, eq. (4).

        Variables are matched by name if the records have names, and otherwise by position.
        """
        names, columns, _ = variables_of(records)
        if names is not None and set(self.variables) <= set(names):
            columns = [columns[names.index(name)] for name in self.variables]
        elif names is not None or len(columns) != len(self.variables):
            raise InputError(
                f"the records need the variables {listed(self.variables)}, "
                f"but have {listed(names) if names else len(columns)}"
            )
        points = np.zeros((len(columns[0]), len(self.singular_values)))
        for name, known, start, column in zip(
            self.variables, self.categories, self._starts, columns, strict=True
        ):
            codes, found = with_missing(*encode(column, f"variable {name!r}"), name)
            for k, category in enumerate(found):
                if category not in known:
                    raise InputError(
                        f"record {int((codes == k).argmax())} has {name} = {category!r}, which the "
                        f"analysis did not see; recode it as one of {listed(known)}"
                    )
            points += self._y[[start + known.index(category) for category in found]][codes]
        return self._placed(points / len(self.variables), scaling)

    def sheets(self, n_dims: int | None = None) -> dict[str, Sheet]:
        """Those of any solution, the other kinds of inertia, and the correlation ratios."""
        sheets, ratios = super().sheets(n_dims), self.correlation_ratios[:, :n_dims]
        others = {
            "Burt": self.burt_inertias,
            "adjusted": self.benzecri_inertias,
            "Benzécri share": self.benzecri_shares,
            "Greenacre share": self.greenacre_shares,
        }
        return {
            "dimensions": sheets.pop("dimensions"),
            "other_inertias": Sheet(
                "Inertias of the Burt matrix, and adjusted",
                summary.dimensions(len(self.singular_values)),
                list(others),
                np.column_stack(list(others.values())),
                ["#.4g", "#.4g", ".1%", ".1%"],
            ),
            "correlation_ratios": Sheet(
                "Squared correlation ratios",
                self.variables,
                summary.dimensions(ratios.shape[1]),
                ratios,
            ),
            **sheets,
        }

    @property
    def _starts(self) -> Indices:
        return np.cumsum([0, *map(len, self.categories[:-1])])

    @cached_property
    def _all_eigenvalues(self) -> Vector:
        s = self._residuals
        return np.linalg.eigvalsh((s if s.shape[0] >= s.shape[1] else s.transposed()).gram()[0])

    def _adjusted(self, eigenvalues: Vector) -> Vector:
        p = len(self.variables)
        excess = eigenvalues - 1 / p
        return np.where(excess > 1e-14, (p / (p - 1) * excess) ** 2, 0.0)


def mca(
    records: Any,
    *,
    n_dims: int | None = None,
    weights: Any = None,
    missing: Missing = "category",
    max_categories: int | None = None,
) -> MCASolution:
    """Multiple correspondence analysis of records of categorical variables.

    Parameters
    ----------
    records : DataFrame, 2-D array, list of rows, or dict of columns
        Every distinct value is a category, integer codes too.
    n_dims : int, optional
        At most so many dimensions; by default all, categories minus variables.
    weights : array, optional
        One for each record; by default those that `read_records` read, if any. Records of weight
        0 are set aside with a warning.
    missing : {"category", "drop", "error"}
        None and NaN form a category "(missing)" of their variable; or such records are set aside;
        or they are refused. The solution's notes say what was done.
    max_categories : int, optional
        The most that a variable may have. By default a variable is refused as an identifier if it
        has over 1000, or 10 or more and over half as many as there are records.

    Examples
    --------
    >>> solution = mca({"a": ["x", "x", "y", "y"], "b": [1, 1, 2, 2]})
    >>> solution.eigenvalues.round(12).tolist(), solution.col_labels
    ([1.0, 0.0], ('a=x', 'a=y', 'b=1', 'b=2'))
    """
    data = coded_records(records, weights, missing, max_categories)
    names, categories, w = data.names, data.categories, data.weights
    s = IndicatorResiduals.of_codes(data.codes, list(map(len, categories)), w / w.max())
    available = min(s.shape[0] - 1, s.shape[1] - len(names))
    if not available:
        raise InputError("every variable has a single category; MCA needs some that vary")
    return solved(
        "mca",
        s,
        decompose(s, dimension_count(n_dims, available)),
        MCASolution,
        row_labels=data.labels,
        col_labels=tuple(f"{v}={x}" for v, xs in zip(names, categories, strict=True) for x in xs),
        notes=data.notes,
        variables=names,
        categories=categories,
    )
