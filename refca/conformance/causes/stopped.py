"""Detect a fit that was stopped early, by looking for the answer among the usual iterates."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

import refca
from refca.conformance.causes.mistakes import Mistake, like, refit, statistics
from refca.conformance.grading.answers import Answer
from refca.conformance.grading.target import Result, Target
from refca.core import formulas, recipes
from refca.core.arrays import Matrix, ratio
from refca.core.axes.solution import Solution
from refca.core.data.table import filled
from refca.core.models.fit import Fit, upper_tail

SWEEPS = 1000
LARGEST = 2500  # cells; a larger table is not searched
PROBES = ("expected", "chi2", "total_inertia", "singular_values", "g2")
# The iterates of a slow fit lie so densely that one of them is close to any value by chance.
NEAR = 1e-3  # so a match must be within this fraction of the step from the previous iterate
STILL = 1e-13  # a smaller step means that the iteration has converged
CODE, TEXT = "stopped-early", "a fit stopped early"


def stopped_early(answer: Answer, target: Target, result: Result, fit: Fit) -> Iterator[Mistake]:
    """For each algorithm, the iterate that equals the answer, if there is one."""
    iterative = not fit.modelled.all() if fit.design is None else fit.design.shape[1] > 1
    given = answer.arrays
    if "eigenvalues" in given:
        given.setdefault("singular_values", given["eigenvalues"] ** 0.5)
    probe = next((name for name in PROBES if name in given and target.asks(name)), None)
    if not iterative or probe is None or fit.modelled.size > LARGEST:
        return
    for iterates in _algorithms(fit):
        for text, m in _found(given[probe], iterates, lambda m: _probed(probe, m, result, fit)):
            yield Mistake(CODE, text, answer, _at(m, target, result, fit))
    if probe == "expected" and _is_unfinished(given[probe], fit):
        yield Mistake(CODE, TEXT, answer, _at(given[probe], target, result, fit))
    if getattr(result, "weighting", None) == "completed" and "singular_values" in given:
        first = given["singular_values"]  # perhaps of the ordinary CA of a half-completed table
        for tables in _completions(fit):
            for text, r in _found(first, tables, lambda r: refca.ca(r).singular_values[0]):
                yield Mistake(CODE, text, answer, like(target, refca.ca(r, n_dims=target.n_dims)))


def _found(
    given: Any, iterates: Iterator[Matrix], probed: Callable[[Matrix], Any]
) -> Iterator[tuple[str, Matrix]]:
    """The iterates whose probed value is the given one."""
    last = np.inf
    for sweep, iterate in enumerate(islice(iterates, SWEEPS), 1):
        value = probed(iterate)
        step, last = _distance(last, value), value
        if step < STILL:
            return
        if _distance(given, value) < max(NEAR * min(step, 1.0), STILL):
            yield f"{TEXT}, near sweep {sweep}", iterate


def _algorithms(fit: Fit) -> Iterator[Iterator[Matrix]]:
    """Proportional fitting from either side and, for quasi-independence, iterated completion."""
    f, k = filled(fit.table), fit.modelled
    if fit.design is not None:
        yield _symmetry_sweeps(f, k, fit.design)
        yield (m.T for m in _symmetry_sweeps(f.T, k.T, fit.design))
        return
    yield islice(refca.quasi_independence_iterates(f, ~k), 1, None)
    yield (m.T for m in islice(refca.quasi_independence_iterates(f.T, ~k.T), 1, None))
    yield from (map(formulas.independent, tables) for tables in _completions(fit))


def _completions(fit: Fit) -> Iterator[Iterator[Matrix]]:
    """The successive completions of the table, starting from the excluded counts or from zeros."""
    f, k = filled(fit.table), fit.modelled
    for start in (f, f * k) if f[~k].any() else (f,):
        yield islice(refca.quasi_independence_iterates(start, ~k, algorithm="completion"), 1, None)


def _symmetry_sweeps(f: Matrix, modelled: Matrix, design: Matrix) -> Iterator[Matrix]:
    """Match the free row margins, the free column margins, and then each f_ij + f_ji."""
    m, groups = modelled.astype(float), [x for x in design.T.astype(bool) if not x.all()]
    while True:
        for fitted, counts in (m, f), (m.T, f.T):
            for group in groups:
                fitted[group] *= counts[group].sum() / (fitted[group].sum() or 1.0)
        m = m * ratio(f + f.T, m + m.T)
        yield m.copy()


def _is_unfinished(m: Matrix, fit: Fit) -> bool:
    """Whether m has the model's form and one set of its margins, as an unfinished fit has."""
    k, f = fit.modelled, np.where(fit.modelled, fit.table.counts, 0.0)
    if m.shape != k.shape or not ((m[k] >= 0) & (m[k] <= fit.table.n)).all():
        return False
    m = np.where(k, m, 0.0)
    margins = list(zip(formulas.margins(m), formulas.margins(f), strict=True))
    if fit.design is not None:
        margins.append((m + m.T, f + f.T))
    if not any(_distance(*pair) < 1e-9 for pair in margins):
        return False
    try:
        return _distance(m[k], refit(fit, np.where(k, m, fit.table.counts)).expected[k]) < 1e-9
    except refca.InputError:
        return False


def _probed(probe: str, m: Matrix, result: Result, fit: Fit) -> Any:
    """Compute just one quantity of an iterate."""
    k = fit.modelled
    if probe == "expected":
        return np.where(k, m, np.nan)
    if probe in ("chi2", "g2"):
        return statistics(fit.table.counts[k], m[k])[probe]
    s = formulas.scaled_residuals(*_proportions(m, result, fit))
    return (s**2).sum() if probe == "total_inertia" else np.linalg.svd(s, compute_uv=False)[0]


def _at(m: Matrix, target: Target, result: Result, fit: Fit) -> Target:
    """All the quantities that an iterate would give."""
    k = fit.modelled
    found = statistics(fit.table.counts[k], m[k])
    found |= {"df": fit.df, "p_value": upper_tail(found["chi2"], fit.df)}
    if not isinstance(result, Solution):
        return target.having(**found, expected=np.where(k, m, np.nan))
    p, q, rows, cols = _proportions(m, result, fit)
    other = like(target, refca.generalized_ca(p, q, rows, cols, n_dims=target.n_dims))
    return other.having(**other.values | found)


def _proportions(m: Matrix, result: Result, fit: Fit) -> tuple[Matrix, Matrix, Matrix, Matrix]:
    """P, Q, Dr and Dc of an iterate."""
    f, k, n = filled(fit.table), fit.modelled, fit.table.n
    assert isinstance(result, Solution)
    if result.weighting is None:
        return f / n, m / n, result.row_weights, result.col_weights
    factors = _factors(m / n, k) if result.weighting in ("alpha-beta", "completed") else None
    p, q, total, rows, cols = recipes.quasi_ca(f, np.where(k, m, f), k, factors, result.weighting)
    cells = np.ix_(rows > 0, cols > 0)
    return p[cells] / total, q[cells] / total, rows[rows > 0], cols[cols > 0]


def _factors(q: Matrix, modelled: Matrix) -> tuple[Matrix, Matrix]:
    """Recover α and β from cells that equal α_i β_j, working outwards from the largest column."""
    known = modelled & (q > 0)
    beta = (np.arange(q.shape[1]) == (q * known).sum(axis=0).argmax()).astype(float)
    while True:
        alpha = ratio((q * known) @ (beta > 0), known @ beta)
        last, beta = beta, ratio((alpha > 0) @ (q * known), alpha @ known)
        if np.count_nonzero(beta) == np.count_nonzero(last):
            return alpha, beta


def _distance(given: Any, right: Any) -> float:
    """The largest relative difference; a list counts by its first entry against a number."""
    given, right = np.asarray(given), np.asarray(right)
    given = given.ravel()[:1].squeeze() if right.ndim == 0 else given
    if given.shape != right.shape:
        return np.inf
    cells = right > 0
    return float(
        np.abs(given[cells] / right[cells] - 1).max(initial=0.0 if cells.any() else np.inf)
    )
