"""Hold one result, on a table of your own, against refca's."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from refca.conformance.grading.digits import DIGITS, check_digits
from refca.conformance.grading.quantities import QUANTITIES
from refca.conformance.grading.target import of_result
from refca.conformance.outcomes import Outcome, graded
from refca.core import formulas
from refca.core.axes.solution import Solution
from refca.core.data.table import TableLike, as_table, is_sparse
from refca.core.methods import ca, dimension_count
from refca.core.models.fit import Fit
from refca.core.sheets import printable


def assert_matches(
    answer: Mapping[str, Any],
    reference: Solution | Fit | TableLike,
    *,
    n_dims: int | None = None,
    digits: float = DIGITS,
    supplementary_rows: TableLike = None,
    supplementary_cols: TableLike = None,
    new_records: Any = None,
    supplementary_variables: Any = None,
) -> None:
    """Raise an `AssertionError` unless an answer agrees with refca, as `refca verify` judges it.

    Parameters
    ----------
    answer : dict
        Any of the quantities of docs/formats.md, such as "singular_values" or "row_coordinates",
        and the "scaling" if it is not principal. A key that cannot be checked fails the assertion.
    reference : Solution, Fit or table
        refca's result for the same problem. A table stands for its ordinary CA.
    n_dims : int, optional
        The dimensions that the answer must have; by default all of the reference's.
    digits : float
        The correct digits to ask for.
    supplementary_rows, supplementary_cols : table, optional
    new_records, supplementary_variables : records, optional
        What the answer's supplementary points are of, as the reference's own methods take it.

    Examples
    --------
    >>> assert_matches({"singular_values": [0.5]}, [[30, 10], [10, 30]])
    >>> assert_matches({"singular_values": [0.25]}, [[30, 10], [10, 30]])
    Traceback (most recent call last):
    AssertionError: singular_values at dimension 1 is 0.25, should be 0.5 (0.3 digits, 8.0 required)
    likely cause: eigenvalues given for singular values (singular_values)
    """
    __tracebackhide__ = True  # pytest shows the caller's line
    check_digits(digits)
    result = reference if isinstance(reference, Solution | Fit) else ca(reference, n_dims=n_dims)
    further = {
        "supplementary_rows": supplementary_rows,
        "supplementary_cols": supplementary_cols,
        "new_records": new_records,
        "supplementary_variables": supplementary_variables,
    }
    target = of_result(result, further)
    if isinstance(result, Solution):
        count = dimension_count(n_dims, target.n_dims)
        target = replace(target, n_dims=count + count % 2 * target.skew)
        if result.fit:
            target = target.having(**of_result(result.fit).values | target.values)
    if result is not reference and not is_sparse(reference):  # the answer may keep empty lines
        table = as_table(reference)
        rows, cols = (margin.nonzero()[0] for margin in formulas.margins(table.counts))
        target = replace(
            target,
            rows=replace(target.rows, labels=table.row_labels, kept=rows),
            cols=replace(target.cols, labels=table.col_labels, kept=cols),
        )
    outcome = graded(Outcome("", "", "", ""), answer, target, digits, lambda: result)
    lines = [*outcome.message.splitlines(), *outcome.notes]
    if outcome.scores:
        unasked = [key for key in QUANTITIES if key in answer and not target.asks(key)]
        lines += [f"the reference has no {key} to compare" for key in unasked]
    if lines:
        raise AssertionError("\n".join(map(printable, lines)))
