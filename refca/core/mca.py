"""Multiple correspondence analysis: CA of the indicator table; Saporta, section 2."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from refca.core import formulas, recipes
from refca.core.arrays import Indices, Mask, Matrix, Vector, ratio
from refca.core.axes import summary
from refca.core.axes.fast import SMALL_CELLS, decompose
from refca.core.axes.groups import CaseSolution
from refca.core.axes.residuals import Residuals
from refca.core.axes.solution import POWERS, Scaling, solved
from refca.core.axes.sparse import IndicatorResiduals
from refca.core.axes.storage import Whole, kept_residuals
from refca.core.data.categories import encode, is_missing, label
from refca.core.data.records import (
    MISSING,
    CodedRecords,
    coded_records,
    variables_of,
    with_missing,
)
from refca.core.data.table import Labels, kept
from refca.core.errors import InputError, check_choice, listed
from refca.core.messages import Note
from refca.core.methods import dimension_count
from refca.core.sheets import Sheet

Missing: TypeAlias = Literal["category", "drop", "error"]
SCALINGS = (*POWERS, "burt", "adjusted")


@dataclass(frozen=True, eq=False, repr=False)
class MCASolution(CaseSolution):
    """A `Solution` whose rows are records and whose columns are categories, "variable=category".

    `eigenvalues` are those of the indicator table. Coordinates may also be asked in the scalings
    "burt" and "adjusted": standard ones times the roots of `burt_inertias` or `benzecri_inertias`.

    Attributes
    ----------
    variables : tuple of str
    categories : tuple of tuples of str
        Those of each variable, in the order of the columns. Passive ones are not among them.
    """

    variables: Labels
    categories: tuple[Labels, ...]
    _known: tuple[Labels, ...]  # the passive categories too
    _passive: Mask  # records × passive categories

    @property
    def correlation_ratios(self) -> Matrix:
        """η² of each variable in each dimension, whose mean is the eigenvalue; Saporta, eq. (6)."""
        shares, means = self._groups(self._passive)
        shares = np.concatenate([self.col_weights * len(self.variables), shares])
        between = formulas.between_variance(shares, np.vstack([self.col_coordinates(), means]))
        place = np.argsort(np.argsort(~self._active, kind="stable"))
        return np.add.reduceat(between[place], self._starts, axis=0)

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
        return ratio(self.benzecri_inertias, self._benzecri_total)

    @property
    def greenacre_inertias(self) -> Vector:
        """Greenacre's adjusted inertias: Benzécri's, unless some categories are passive."""
        if self._whole is None:
            return self.benzecri_inertias
        p, count = len(self.variables), len(self.singular_values)
        burt = formulas.adjusted_burt(self._residuals.gram()[0], self.col_weights, p)
        return _squares_above_0(np.linalg.eigvalsh(burt)[::-1][:count])

    @property
    def greenacre_shares(self) -> Vector:
        """`greenacre_inertias` over the mean inertia of the cross-tables of two variables."""
        p, sizes = len(self.variables), np.array(list(map(len, self.categories)))
        masses = np.repeat(np.eye(p, dtype=int), sizes, axis=1) @ self.col_weights
        total = formulas.adjusted_total((self._gram**2).sum(), sizes, masses, p)
        return ratio(self.greenacre_inertias, total if total > 1e-13 else 0)

    def project(self, records: Any, scaling: Scaling = "principal") -> Matrix:
        """Place new records, each at the mean of its categories' standard points; Saporta, eq. (4).

        A passive category counts as 0, and the mean over all records is taken off.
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
        y = np.zeros_like(self._y, shape=(len(self._active), len(self.singular_values)))
        y[self._active] = self._y
        points = np.zeros_like(y, shape=(len(columns[0]), y.shape[1]))
        for name, known, start, column in zip(
            self.variables, self._known, self._starts, columns, strict=True
        ):
            codes, found = with_missing(*encode(column, f"variable {name!r}"), name)
            for k, category in enumerate(found):
                if category not in known:
                    raise InputError(
                        f"record {int((codes == k).argmax())} has {name} = {category!r}, which the "
                        f"analysis did not see; recode it as one of {listed(known)}"
                    )
            points += y[[start + known.index(category) for category in found]][codes]
        return self._placed(points / len(self.variables) - self.col_weights @ self._y, scaling)

    def sheets(self, n_dims: int | None = None, *, rows: bool = True) -> dict[str, Sheet]:
        """Those of any solution, the other kinds of inertia, and the correlation ratios."""
        sheets, ratios = super().sheets(n_dims, rows=rows), self.correlation_ratios[:, :n_dims]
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
        return np.cumsum([0, *map(len, self._known[:-1])])

    @property
    def _active(self) -> Mask:
        return np.ones(len(self.col_labels), bool) if self._whole is None else self._whole.cols

    @cached_property
    def _gram(self) -> Matrix:
        """S'S or SS', whichever is smaller: it has all the eigenvalues."""
        s = self._residuals
        return (s if s.shape[0] >= s.shape[1] else s.transposed()).gram()[0]

    @cached_property
    def _benzecri_total(self) -> float:
        return self._adjusted(np.linalg.eigvalsh(self._gram)).sum()

    def _adjusted(self, eigenvalues: Vector) -> Vector:
        return _squares_above_0(formulas.adjusted_values(eigenvalues, len(self.variables)))

    def _scaled(self, standard: Matrix, scaling: Scaling) -> Matrix:
        check_choice(scaling, "scaling", SCALINGS)
        if scaling in POWERS:
            return super()._scaled(standard, scaling)
        inertias = self.burt_inertias if scaling == "burt" else self.benzecri_inertias
        return formulas.scaled_coordinates(standard, inertias, 0.5)


def mca(
    records: Any,
    *,
    n_dims: int | None = None,
    weights: Any = None,
    missing: Missing = "category",
    max_categories: int | None = None,
    passive: Iterable[tuple[Any, Any]] = (),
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
    passive : list of (variable, category), optional
        Specific MCA: these categories are left out of S, while all records and weights stay as
        they are. The category None is that of the missing values.

    Examples
    --------
    >>> solution = mca({"a": "x x x x y y y y".split(), "b": [1, 1, 1, 2, 1, 2, 2, 2]})
    >>> solution.eigenvalues.round(12).tolist(), solution.col_labels
    ([0.75, 0.25], ('a=x', 'a=y', 'b=1', 'b=2'))
    """
    data = coded_records(records, weights, missing, max_categories)
    pairs = [(v, x) for v, xs in zip(data.names, data.categories, strict=True) for x in xs]
    labels, left_out = tuple(f"{v}={x}" for v, x in pairs), _passive(data, passive)
    active = np.array([pair not in left_out for pair in pairs])
    s, whole = _residuals(data, labels, active)
    complete = len(data.names) - len({v for v, _ in left_out})  # each such variable costs a rank
    if not (available := min(s.shape[0] - 1, s.shape[1] - complete)):
        raise InputError("every variable has a single category; MCA needs some that vary")
    members = [
        codes == k
        for v, codes, xs in zip(data.names, data.codes, data.categories, strict=True)
        for k, x in enumerate(xs)
        if (v, x) in left_out
    ]
    said = (Note(f"Passive categories: {listed(kept(labels, ~active))}.", "passive"),)
    return solved(
        "mca",
        s,
        decompose(s, dimension_count(n_dims, available)),
        MCASolution,
        row_labels=data.labels,
        col_labels=kept(labels, active),
        notes=data.notes + said * bool(left_out),
        whole=whole,
        variables=data.names,
        categories=tuple(
            tuple(x for x in xs if (v, x) not in left_out)
            for v, xs in zip(data.names, data.categories, strict=True)
        ),
        _known=data.categories,
        _passive=np.array(members, bool).reshape(-1, s.shape[0]).T,
        _case_weights=data.weights,
        _cases=data.kept,
    )


def _residuals(data: CodedRecords, labels: Labels, active: Mask) -> tuple[Residuals, Whole | None]:
    """S, and what it is a part of. For many records, the indicator table is not written out."""
    sizes, weights = list(map(len, data.categories)), data.weights
    large = len(weights) * len(labels) > SMALL_CELLS
    if large or weights.max() > 1e290:  # so that no sum overflows
        weights = weights / weights.max()
    if large and active.all():
        return IndicatorResiduals.of_codes(data.codes, sizes, weights), None
    columns = np.column_stack(data.codes) + np.cumsum([0, *sizes[:-1]])
    indicator: Any
    if large:
        from scipy.sparse import csr_array

        starts = np.arange(0, columns.size + 1, len(sizes))
        indicator = csr_array((np.ones(columns.size), columns.ravel(), starts))
    else:
        indicator = np.zeros((len(weights), len(labels)), int)
        np.put_along_axis(indicator, columns, 1, axis=1)
    everyone = np.ones(len(weights), bool)
    whole = Whole(recipes.mca(indicator, weights), data.labels, labels, everyone, active)
    return kept_residuals(whole.recipe, everyone, active), None if active.all() else whole


def _passive(data: CodedRecords, passive: Iterable[tuple[Any, Any]]) -> set[tuple[str, str]]:
    """The pairs as text, checked."""
    known, found = dict(zip(data.names, data.categories, strict=True)), set()
    for pair in passive:
        if isinstance(pair, str) or not np.iterable(pair) or len(pair) != 2:
            way_out = "give a list of (variable, category) pairs"
            raise InputError(f"passive holds {pair!r}", way_out=way_out, option="passive")
        name, category = str(pair[0]), MISSING if is_missing(pair[1]) else label(pair[1])
        if category not in known.get(name, ()):
            what = f"{name!r} has {listed(known[name])}" if name in known else None
            raise InputError(
                f"no record has {name} = {category!r}, so it cannot be passive",
                way_out=what or f"the variables are {listed(known)}",
                option="passive",
            )
        found.add((name, category))
    if all((name, x) in found for name, xs in known.items() for x in xs):
        raise InputError("every category is passive", way_out="keep some", option="passive")
    return found


def _squares_above_0(values: Vector) -> Vector:
    return np.where(values > 1e-13, values**2, 0)
