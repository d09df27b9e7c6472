"""Compare one result, on a table of your own, with refca's."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from refca.conformance.grading.answers import BadAnswer, read_answer
from refca.conformance.grading.digits import DIGITS, ROUNDING, check_digits
from refca.conformance.grading.quantities import QUANTITIES, SQUARES
from refca.conformance.grading.target import Target, of_result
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
    """Raise an `AssertionError` unless an answer agrees with refca's result.

    The answer is graded by the rules of ``refca verify``. The signs of the axes are free, and so
    is the rotation of axes with tied singular values.

    Parameters
    ----------
    answer : dict
        The quantities to check, under the names that ``refca verify`` uses: "singular_values",
        "eigenvalues", "total_inertia", "row_coordinates", "col_contributions", "chi2" and so on.
        Add the key "scaling" ("standard" or "symbiplot") if the coordinates are not principal.
    reference : Solution, Fit or table
        refca's result for the same problem. A table stands for its ordinary CA.
    n_dims : int, optional
        The number of dimensions that the answer must have. The default is all those of the
        reference.
    digits : float, optional
        The number of correct digits to require. The default is 8.
    supplementary_rows : table, optional
        The counts of the answer's supplementary rows, with one row for each.
    supplementary_cols : table, optional
        The counts of the answer's supplementary columns, with one column for each.
    new_records : records, optional
        For MCA, the records that the answer places as supplementary rows.
    supplementary_variables : records, optional
        For MCA or QHA, the variables whose categories the answer places.

    Raises
    ------
    AssertionError
        If a quantity has too few correct digits, or if a key of the answer cannot be checked. The
        message names the worst entry of each such quantity, and the likely cause if it is known.
    InputError
        If an argument other than `answer` is invalid.

    Notes
    -----
    The reference is computed in double precision. The cases of ``refca verify`` have certified
    answers instead. Quantities that the problem does not determine, such as shares of a total of
    0, are accepted without a comparison.

    Examples
    --------
    >>> assert_matches({"singular_values": [0.5]}, [[30, 10], [10, 30]])
    >>> assert_matches({"singular_values": [0.25]}, [[30, 10], [10, 30]])
    Traceback (most recent call last):
    AssertionError: singular_values at dimension 1 is 0.25, should be 0.5 (0.3 digits, 8.0 required)
    likely cause: eigenvalues given instead of singular values (singular_values)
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
    if result is not reference and not is_sparse(reference):  # empty rows or columns may stay
        table = as_table(reference)
        rows, cols = (margin.nonzero()[0] for margin in formulas.margins(table.counts))
        target = replace(
            target,
            rows=replace(target.rows, labels=table.row_labels, kept=rows),
            cols=replace(target.cols, labels=table.col_labels, kept=cols),
        )
    # refca's own value of a true 0 is a rounding error, which must not set the scale of errors.
    squares = {name: x for name, x in target.values.items() if name in SQUARES}
    target = target.but(**{name: np.where(x < ROUNDING, 0.0, x) for name, x in squares.items()})
    try:
        outcome = graded(
            Outcome("", "", "", ""), read_answer(answer), target, digits, lambda: result
        )
    except BadAnswer as problem:
        raise AssertionError(printable(str(problem))) from None
    lines = [*outcome.message.splitlines(), *outcome.notes]
    if outcome.scores:
        unasked = [key for key in QUANTITIES if key in answer and not _is_defined(key, target)]
        lines += [f"the reference has no {key} to compare" for key in unasked]
    if lines:
        raise AssertionError("\n".join(map(printable, lines)))


def _is_defined(name: str, target: Target) -> bool:
    """Whether the target has a quantity. It omits shares of a total of 0, which may be anything."""
    if name == "inertia_shares":
        return target.asks("singular_values")
    return target.asks(name.replace("shares", "inertias"))
