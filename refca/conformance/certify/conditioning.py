"""Count correct digits, and estimate how many survive a rounding error in each cell of the table.

The number of correct digits is -log10 of the largest relative error. The error of a statistic, a
singular value or a fitted count is relative to its own size, or absolute if that is 0. The error of
a coordinate is relative to the largest coordinate of its axis, after signs and the rotation of tied
axes are matched. The same holds for contributions, cos² and η², which are summed over tied axes.
The error of a point's distance or inertia is relative to the largest among the rows or the columns.
"""

import hashlib
from itertools import count, groupby
from typing import Any

from refca.conformance.certify.methods import Answer, Question, solve
from refca.conformance.certify.precision import TOLERANCE, Number, mp

ROUNDING = mp.ldexp(1, -53)
TRIALS = 3
SIDES = ("row_coordinates", "col_coordinates")
VALUES = ("chi2", "g2", "p_value", "expected", "completed", "total_inertia")
# The other quantities are recognized by the ends of their names.
BY_POINT = ("row_inertias", "col_inertias", "distances")
BY_DIMENSION = ("singular_values", "inertias", "shares")
POINTS = ("coordinates", "v_tests", "correlations")
SQUARES = ("contributions", "squared_cosines", "correlation_ratios")


def attainable(question: Question, answer: Answer) -> dict[str, float]:
    """The fewest correct digits in a few trials, in which each cell moves by up to 2^-53 of it."""
    draws = (hashlib.sha256(b"%d" % k).digest()[0] / 127.5 - 1 for k in count())

    def read(cell: Number) -> Number:
        return mp.mpf(cell) * (1 + ROUNDING * next(draws))

    n_dims = len(answer[SIDES[0]][0]) if SIDES[0] in answer else 0
    answers = [solve(question | {"n_dims": n_dims}, read) for _ in range(TRIALS)]
    trials = [digits(other, answer, question.get("n_dims", 0)) for other in answers]
    return {key: round(min(16.0, *(trial[key] for trial in trials)), 1) for key in trials[0]}


def digits(found: Answer, true: Answer, n_dims: int) -> dict[str, float]:
    """The correct digits of each quantity that is not a whole number, in `n_dims` dimensions."""
    errors = {}
    for key in true:
        if key in VALUES:
            errors[key] = _worst(_flat(found[key]), _flat(true[key]))
        elif key.endswith(BY_POINT):
            errors[key] = _worst(found[key], true[key], max(x or 0 for x in true[key]))
        elif key.endswith(BY_DIMENSION):
            errors[key] = _worst(found[key][:n_dims], true[key][:n_dims])
    if n_dims:
        errors |= _axis_errors(found, true, n_dims)
    return {key: float(-mp.log10(max(error, TOLERANCE))) for key, error in errors.items()}


def _axis_errors(found: Answer, true: Answer, n_dims: int) -> dict[str, Number]:
    errors = {key: mp.zero for key in true if key.endswith(POINTS + SQUARES)}
    values = true["singular_values"][: len(true[SIDES[0]][0])]
    weights = mp.diag([w for w in true["row_weights"] if w is not None])
    for value, group in groupby(range(len(values)), lambda s: float(values[s])):
        tied = list(group)
        asked = [s for s in tied if s < n_dims]
        if not (value and asked):
            continue
        ours = {key: _axes(true[key], true[key], tied) for key in errors}
        theirs = {key: _axes(found[key], true[key], asked) for key in errors}
        u, _, vt = mp.svd_r(ours[SIDES[0]].T * weights * theirs[SIDES[0]])  # Procrustes' rotation
        for key in errors:
            if key.endswith(POINTS):
                given, right = theirs[key], ours[key] * u * vt
            elif asked == tied:
                given, right = (x[key] * mp.ones(len(tied), 1) for x in (theirs, ours))
            else:
                continue
            errors[key] = max(errors[key], _worst(given, right, max(map(abs, right))))
    return errors


def _axes(points: Any, true: Any, axes: list[int]) -> Any:
    kept = [point for point, like in zip(points, true, strict=True) if like[0] is not None]
    return mp.matrix([[point[s] for s in axes] for point in kept])


def _worst(found: Any, true: Any, size: Number = 0) -> Number:
    pairs = zip(found, true, strict=True)
    return max(_error(x, t, size or abs(t) or 1) for x, t in pairs if t is not None)


def _error(x: Number, true: Number, size: Number) -> Number:
    return abs(x - true) / size if mp.isfinite(x) else mp.inf


def _flat(value: Any) -> list[Any]:
    return [x for item in value for x in _flat(item)] if isinstance(value, list) else [value]
