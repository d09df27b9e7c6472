"""Multiple correspondence analysis, which is CA of the indicator table; Saporta, section 2."""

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
    """Multiple correspondence analysis (MCA) of records of categorical variables.

    Parameters
    ----------
    records : DataFrame, 2-D array, list of rows, or dict of columns
        One row for each record and one column for each variable, or the result of `read_records`.
        Every distinct value is a category, even if it is a number.
    n_dims : int, optional
        Maximum number of dimensions. By default all are computed, which is the number of categories
        minus the number of variables if there are enough records.
    weights : array or Series, optional
        One non-negative weight for each record. A Series is matched to the records by its index.
        The default is the weights that `read_records` read, or else 1.
    missing : {"category", "drop", "error"}, default "category"
        What to do with None and NaN: make them a category "(missing)" of their variable, leave out
        the records that have one, or raise an error. The notes of the solution say what was done.
    max_categories : int, optional
        Maximum number of categories of a variable. By default, a variable is taken for an
        identifier and refused if it has over 1000 categories, or if it has at least 10 and over
        half as many as there are records.
    passive : list of (variable, category) pairs, optional
        Categories that must not affect the axes, such as "no answer". This gives *specific* MCA.
        The category None stands for the missing values of the variable.

    Returns
    -------
    MCASolution
        Its rows are the records, and its columns are the categories.

    Raises
    ------
    InputError
        If there are fewer than 2 records or variables, no variable varies, a variable has too many
        categories, a weight is invalid, or a passive category does not occur.

    Warns
    -----
    RefcaWarning
        If records are left out, as those of weight 0 are, or if a singular value is 1.

    Notes
    -----
    The indicator table has a row for each record and a column for each category. A cell holds the
    record's weight if the record has that category, and otherwise 0. MCA is the correspondence
    analysis of this table. With P the table divided by its total, and r and c the margins of P::

        diag(r)^(-1/2) (P - r c') diag(c)^(-1/2) = U Λ V'

    With p variables and J categories, the total inertia is J / p - 1. Specific MCA drops the
    passive columns from the left side, and leaves all records and all weights as they are.

    References
    ----------
    Saporta, G. (1985). Correspondence analysis for categorical stochastic processes. Advances in
    Multivariate Analysis, 365-376. Section 2.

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
    complete = len(data.names) - len({v for v, _ in left_out})  # each lowers the rank by 1
    if not (available := min(s.shape[0] - 1, s.shape[1] - complete)):
        raise InputError("every variable has a single category; MCA needs some that vary")
    passive_note = (Note(f"Passive categories: {listed(kept(labels, ~active))}.", "passive"),)
    return make_solution(
        "mca",
        s,
        decompose(s, dimension_count(n_dims, available)),
        MCASolution,
        row_labels=data.labels,
        col_labels=kept(labels, active),
        notes=data.notes + passive_note * bool(left_out),
        whole=whole,
        variables=data.names,
        categories=tuple(
            tuple(x for x in xs if (v, x) not in left_out)
            for v, xs in zip(data.names, data.categories, strict=True)
        ),
        _records=data,
        _case_weights=data.weights,
        _cases=data.kept,
        _index=data.index,
    )


def _residuals(data: CodedRecords, labels: Labels, active: Mask) -> tuple[Residuals, Whole | None]:
    """The matrix S and, in a specific MCA, the whole analysis. A large S is never made dense."""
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
    """Check the (variable, category) pairs, and return them as text."""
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
