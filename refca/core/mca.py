"""Multiple correspondence analysis: CA of the indicator table; Saporta, section 2."""

from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

import numpy as np

from refca.core import recipes
from refca.core.arrays import Mask
from refca.core.axes.fast import SMALL_CELLS, decompose
from refca.core.axes.mca_solution import MCASolution, indicator_table
from refca.core.axes.residuals import Residuals
from refca.core.axes.solution import make_solution
from refca.core.axes.sparse import IndicatorResiduals
from refca.core.axes.storage import Whole, kept_residuals
from refca.core.data.categories import is_missing, label
from refca.core.data.records import MISSING, CodedRecords, coded_records
from refca.core.data.table import Labels, kept
from refca.core.errors import InputError, listed
from refca.core.messages import Note
from refca.core.methods import dimension_count

Missing: TypeAlias = Literal["category", "drop", "error"]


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
    said = (Note(f"Passive categories: {listed(kept(labels, ~active))}.", "passive"),)
    return make_solution(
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
        _records=data,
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
    everyone, indicator = np.ones(len(weights), bool), indicator_table(data, sparse=large)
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
