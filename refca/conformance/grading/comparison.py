"""Score each quantity of an answer against a target. docs/grading.md gives the rules in words."""

from dataclasses import replace

import numpy as np

from refca.conformance.grading.answers import Answer, BadAnswer
from refca.conformance.grading.axes import Axes, Guide, matrix_size
from refca.conformance.grading.digits import MOST, ROUNDING, Score, score
from refca.conformance.grading.quantities import (
    COORDINATES,
    DISTANCES,
    INERTIAS,
    PARTS,
    POINTS,
    QUANTITIES,
    SHARES,
    SPECTRA,
    SQUARES,
    TABLES,
    WEIGHTS,
)
from refca.conformance.grading.target import Side, Target
from refca.core.arrays import Matrix, Vector
from refca.core.models.fit import upper_tail

SPARE = 2  # we require this many digits fewer than a case's conditioning allows
ITERATED = 100 * ROUNDING  # an iteration that gains 1% per sweep stalls this far from its limit
UNDERFLOW = 1e-300  # smaller p values are treated as equal


def compare(answer: Answer, target: Target, digits: float) -> dict[str, Score]:
    """Score each quantity that is both given and asked, and has at least one entry to compare."""
    scores: dict[str, Score] = {}
    guide = None  # the first coordinates that pass fix the signs and rotation for all other points
    for name in sorted(filter(target.asks, answer.values), key=QUANTITIES.index):
        try:
            if isinstance(given := answer.values[name], str):
                raise BadAnswer(given)
            with np.errstate(over="ignore", invalid="ignore"):
                found = _score(name, given, answer.power(name), guide, target, digits)
        except BadAnswer as problem:
            found = Score(False, 0.0, digits, problem=str(problem))
        if found:
            scores[name] = found
            if found.passed and name in COORDINATES and not guide:
                guide = name, read_points(name, answer.arrays[name], target), answer.power(name)
    return scores


def _score(
    name: str, given: Matrix, power: float, guide: Guide | None, target: Target, digits: float
) -> Score | None:
    if name in POINTS:
        return Axes(target, digits).points(name, read_points(name, given, target), power, guide)
    if name in SQUARES:
        return Axes(target, digits).squares(name, read_points(name, given, target))
    if name in (*SPECTRA, *SHARES, *INERTIAS):
        return _spectrum(name, given, Axes(target, digits))
    if name in (*WEIGHTS, *DISTANCES, *PARTS):
        return _by_point(name, given, target, digits)
    return (_table if name in TABLES else _scalar)(name, given, target, digits)


def _spectrum(name: str, given: Matrix, axes: Axes) -> Score | None:
    if given.ndim == 2 and min(given.shape) > 1:
        raise BadAnswer(f"is {_shape(given)}, should be one list")
    right = axes.values if name in SPECTRA else axes.target.values[name]
    given = _dimensions(given.reshape(1, -1), right[: axes.target.n_dims])[0]
    if not given.size:
        return None
    if name in SPECTRA:
        return axes.spectrum(given, 2 if name == "eigenvalues" else 1)
    return axes.inertias(name, given)


def read_points(name: str, given: Matrix, target: Target) -> Matrix:
    """Return a matrix with a row for each compared point and a column for each dimension."""
    side = target.side(name)
    if given.ndim < 2:  # one dimension or one point, as R drops it to a vector
        shape = (1, -1) if len(side.labels) == 1 else (-1, 1)
        given = given.reshape(shape) if given.size else np.empty((len(side.kept), 0))
    if not _fits(len(given), side):
        raise BadAnswer(
            f"is {_shape(given)}, should be {len(side.kept)} × {target.n_dims}: "
            "one list for each point"
        )
    return _dimensions(_kept(given, side), target.values["singular_values"][: target.n_dims])


def _dimensions(given: Matrix, asked: Vector) -> Matrix:
    """Keep the dimensions that are asked. Null ones may be missing; further ones are ignored."""
    if given.shape[1] < (rank := np.count_nonzero(asked)):
        raise BadAnswer(f"has {given.shape[1]} of the {rank} dimensions that are not null")
    return given[:, : len(asked)]


def _by_point(name: str, given: Matrix, target: Target, digits: float) -> Score:
    """Score a weight relative to itself, and a distance or inertia to at least the mean."""
    side, right = target.side(name), target.values[name]
    if given.squeeze().ndim > 1 or not _fits(given.size, side):
        raise BadAnswer(f"is {_shape(given)}, should be {_shape(right)}")
    size, forgiven, null = right, right * ROUNDING, False
    if name not in WEIGHTS:
        assert side.weights is not None
        noise, size = ROUNDING * matrix_size(target), np.maximum(right, right.mean() or 1.0)
        forgiven = noise * (2 * right**0.5 + noise) if name in PARTS else noise / side.weights**0.5
        null = right <= forgiven
        if name in DISTANCES:  # at the origin, a distance is the square root of a rounding error
            forgiven = np.where(null, np.maximum(forgiven, noise**0.5), forgiven)
    return score(
        _kept(given.ravel(), side),
        right,
        size=size,
        forgiven=forgiven,
        digits=digits,
        where=lambda i: repr(side.label(i)),
        free=null,
    )


def _table(name: str, given: Matrix, target: Target, digits: float) -> Score:
    """Score each cell relative to itself, and a zero relative to the smallest positive cell."""
    right, rows, cols = target.values[name], target.rows, target.cols
    if given.ndim != 2 or not (_fits(len(given), rows) and _fits(given.shape[1], cols)):
        raise BadAnswer(f"is {_shape(given)}, should be {_shape(right)}")
    i, j = np.nonzero(~np.isnan(right))
    given, right = _kept(_kept(given, rows).T, cols).T[i, j], right[i, j]
    size = np.where(right > 0, right, right[right > 0].min())
    return score(
        given,
        right,
        size=size,
        forgiven=size * max(_conditioning(name, target), ITERATED),
        digits=digits,
        where=lambda k: f"{rows.label(i[k])!r}, {cols.label(j[k])!r}",
    )


def _scalar(name: str, array: Matrix, target: Target, digits: float) -> Score:
    if array.size != 1:
        raise BadAnswer(f"is {_shape(array)}, should be one number")
    given, right = array.item(), float(target.values[name])
    if name in ("df", "df_adjusted"):
        if given != right:
            problem = f"is {given:.15g}, should be {right:.0f}"
            return Score(False, 0.0, digits, "", given, right, problem)
        return Score(True, MOST, digits, "", given, right)
    if name == "p_value":
        return _p_value(given, right, target, digits)
    unit = matrix_size(target) ** 2 if name == "total_inertia" else min(target.total, 1.0)
    return score(given, right, size=right or unit, forgiven=_forgiven(name, target), digits=digits)


def _forgiven(name: str, target: Target) -> float:
    """The error in a statistic if every fitted value has a relative error of `ROUNDING`."""
    value = target.values[name]
    if name == "g2":
        moved = 2 * ROUNDING * target.total  # 2 Σ f log(f / m) has terms of either sign
    else:
        root = ROUNDING * (target.total**0.5 if name == "chi2" else matrix_size(target))
        moved = root * (2 * value**0.5 + root)
    return float(max(moved, value * _conditioning(name, target)))


def _p_value(given: float, right: float, target: Target, digits: float) -> Score:
    """Score log p, because d correct digits in χ² give about d in log p, however small p is.

    Above p = 1 / e, where log p approaches 0, the relative error of p itself is used.
    """
    chi2, df, moved = target.values["chi2"], target.values["df"], _forgiven("chi2", target)
    ends = [upper_tail(max(chi2 + step, 0.0), df) for step in (-moved, moved)]
    logs = np.log(np.maximum([given if given >= 0 else np.nan, right, *ends], UNDERFLOW))
    size = max(-logs[1], 1.0)
    forgiven = logs[2] - logs[3] + size * ROUNDING
    found = score(logs[0], logs[1], size=size, forgiven=forgiven, digits=digits)
    return replace(found, given=given, right=right)


def _conditioning(name: str, target: Target) -> float:
    """The relative error that is allowed because of the case's conditioning."""
    return max(ROUNDING, 10.0 ** (SPARE - target.attainable.get(name, np.inf)))


def _fits(length: int, side: Side) -> bool:
    return length in (len(side.kept), len(side.labels))


def _kept(given: Matrix, side: Side) -> Matrix:
    """Keep the compared points. The others may be missing from the answer, or hold anything."""
    return given if len(given) == len(side.kept) else given[side.kept]


def _shape(array: Matrix) -> str:
    if array.ndim == 2:
        return " × ".join(map(str, array.shape))
    return f"a list of {array.size}" if array.ndim else "one number"
