"""Mistakes in the quantities that are derived from a right decomposition."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from refca.conformance.causes.mistakes import Mistake
from refca.conformance.grading.answers import Answer, BadAnswer
from refca.conformance.grading.comparison import read_points
from refca.conformance.grading.quantities import (
    CONTRIBUTIONS,
    COSINES,
    DISTANCES,
    POINTS,
    SHARES,
    SIDES,
    SQUARES,
    V_TESTS,
    WEIGHTS,
    point_set,
)
from refca.conformance.grading.target import Target
from refca.core.arrays import Matrix, ratio
from refca.core.axes.solution import POWERS

STRETCHES = {
    1: "multiplied by the singular values",
    -1: "divided by the singular values",
    2: "multiplied by the eigenvalues",
    -2: "divided by the eigenvalues",
}
KEPT_AXES = "kept-axes", "the total is taken over the axes that were kept, and not over all"
SPANNED = "spanned", "a supplementary point's distance omits the part that lies outside the axes"


def of_derived_quantities(answer: Answer, target: Target) -> Iterator[Mistake]:
    """Shares, contributions, cos² and distances in other units, or over the kept axes only."""
    if not target.n_dims:
        return
    values, proportions = target.values, answer.only(*SHARES, *SQUARES, *WEIGHTS).arrays
    for unit, text in (100, "percentages"), (1000, "thousandths"):
        undone = answer.having({k: x / unit for k, x in proportions.items()})
        yield Mistake("per-cent", f"{text} are given instead of proportions", undone, target)
    kept = within(target, target.n_dims)
    cut = kept["total_inertia"] < values["total_inertia"] * (1 - 1e-12)
    yield Mistake(*KEPT_AXES if cut else SPANNED, answer, target.but(**kept))
    roots = answer.having({k: np.abs(x) ** 0.5 for k, x in answer.only(*DISTANCES).arrays.items()})
    yield Mistake("squared", "the distances are squared", roots, target)
    squares = answer.having({k: x**2 for k, x in answer.only(*COSINES).arrays.items()})
    yield Mistake("squared", "the cosines are not squared", squares, target)
    other = dict(zip(CONTRIBUTIONS + COSINES[:2], COSINES[:2] + CONTRIBUTIONS, strict=True))
    swapped = target.having(**{other.get(name, name): x for name, x in values.items()})
    yield Mistake("contributions", "contributions and cos² are exchanged", answer, swapped)


def within(target: Target, count: int) -> dict[str, Matrix]:
    """The values that depend on all dimensions, computed from the first `count` only."""
    values = target.values
    found = {name: ratio(x, x[:count].sum()) for name, x in values.items() if name in SHARES}
    found["total_inertia"] = (values["singular_values"][:count] ** 2).sum()
    for name in set(POINTS) & set(values) - {V_TESTS}:
        points, squares = point_set(name), values[name] ** 2
        sums = squares[:, :count].sum(axis=1)
        found[f"{points}_squared_cosines"] = ratio(squares, sums[:, None])
        found[f"{points}_distances"] = sums**0.5
        if points in SIDES:
            found[f"{points}_inertias"] = sums * values[f"{points}_weights"]
    return found


def of_supplementary(answer: Answer, target: Target) -> Iterator[Mistake]:
    """Mistakes in the transition formula."""
    values, names = target.values, [x for x in POINTS[2:] if x in target.values]
    if not names:
        return
    omega = values["singular_values"]
    for power, done in STRETCHES.items():
        scaled = {x: values[x] * np.where(omega > 0, omega, 1.0) ** power for x in names}
        text = f"the supplementary points are {done}"
        yield Mistake("supplementary-scaling", text, answer, target.but(**scaled))
    text = "the supplementary points and the axes differ in sign or rotation"
    yield Mistake("signs", text, answer.only(*names), target)
    shifted = {}
    for name, other in zip(POINTS[2:4], SIDES[::-1], strict=True):
        if name in values:
            centroid = ratio(values[f"{other}_weights"] @ values[f"{other}_coordinates"], omega)
            shifted[name], points = values[name] + centroid, point_set(name)
            cosines = ratio(shifted[name], values[f"{points}_distances"][:, None]) ** 2
            shifted[f"{points}_squared_cosines"] = cosines
    text = "supplementary profiles are not centred, which matters in a subset"
    yield Mistake("uncentred", text, answer, target.but(**shifted))


def of_factors(answer: Answer, target: Target) -> Iterator[Mistake]:
    """Values that are off by one constant factor, or supplementary points by one factor each."""
    for find, names in (_common_factor, answer.arrays), (_factor_by_point, POINTS[2:4]):
        for name in filter(target.asks, answer.only(*names).arrays):
            with suppress(BadAnswer):  # it has the wrong shape
                yield from find(name, answer, target)


def _common_factor(name: str, answer: Answer, target: Target) -> Iterator[Mistake]:
    others = [(f'"{scaling}" ', power) for scaling, power in POWERS.items() if name in POINTS]
    for scaling, power in ("", answer.power(name)), *others:
        given, right = _paired(name, answer.arrays[name], power, target)
        factor = np.linalg.norm(given) / np.linalg.norm(right)
        sizes = np.unique(np.float32(np.abs(right[right != 0])))
        # Two values can be in the right ratio by chance, so they must match closely.
        exact = np.allclose(np.abs(given), np.abs(right) * factor, rtol=1e-8, atol=0)
        if len(sizes) > 2 - exact and abs(factor - 1) > 1e-3:
            text = f"a constant factor: {factor:.6g} times the right {scaling}values"
            undone = Answer({name: answer.arrays[name] / factor}, (power, power))
            yield Mistake("factor", text, undone, target)


def _factor_by_point(name: str, answer: Answer, target: Target) -> Iterator[Mistake]:
    given, right = _paired(name, answer.arrays[name], answer.power(name), target)
    factors = ratio(*(np.linalg.norm(x, axis=1, keepdims=True) for x in (right, given)))
    if min(right.shape) > 1:
        cosines = name.replace("coordinates", "squared_cosines")
        scaled = {name: given * factors}
        if cosines in answer.arrays and answer.arrays[cosines].shape == given.shape:
            scaled[cosines] = answer.arrays[cosines] * factors**2
        text = "supplementary rows or columns are not divided by their own totals"
        yield Mistake("supplementary-weights", text, answer.having(scaled), target)


def _paired(name: str, given: Matrix, power: float, target: Target) -> tuple[Matrix, Matrix]:
    """The given values and the right ones, in one shape."""
    values = target.values
    if name in (*POINTS, *SQUARES):
        omega = values["singular_values"][: target.n_dims]
        omega = omega[omega > 0]
        right = values[name][:, : len(omega)] * (omega ** (power - 1) if name in POINTS else 1)
        given = read_points(name, given, target)[:, : len(omega)]
        return np.where(np.isnan(right), 0.0, given), np.nan_to_num(right)
    right = values["singular_values"] ** 2 if name == "eigenvalues" else np.ravel(values[name])
    count = min(given.size, len(right), len(right) if point_set(name) else target.n_dims or 1)
    return given.ravel()[:count], right[:count]
