"""Saporta (1985), Correspondence analysis for categorical stochastic processes.

The paper prints no data and no result in numbers, so its theorems are checked on made-up data. One
side of each comes from refca, and the other is built here as the paper writes it. This is no proof.
The paper's λ is an eigenvalue, the square of a singular value.
"""

from functools import partial
from itertools import pairwise

import numpy as np
from numpy.polynomial import Legendre

import refca
from refca.core.arrays import Matrix, Vector
from reproductions import figures
from reproductions.ledger import Ledger, Paper

SUBJECTS, STATES, DIMS = 40, 3, 4


def simulated(ledger: Ledger) -> None:
    """Sections 1 to 3, on seeded random records and histories."""
    random = np.random.default_rng(1985)
    records = random.integers(STATES, size=(SUBJECTS, 4))
    _two_variables(ledger, records[:, :2])
    _many_variables(ledger, records)
    # Each subject changes its state three times, between time 0 and T = 12.
    states = random.integers(1, STATES, size=(SUBJECTS, 4)).cumsum(axis=1) % STATES
    jumps = np.sort(random.uniform(0, 12, size=(SUBJECTS, 3)))
    _histories(ledger, states, np.column_stack([np.zeros(SUBJECTS), jumps, np.full(SUBJECTS, 12)]))


def _two_variables(ledger: Ledger, records: Matrix) -> None:
    n = _indicators(records[:, 0]).T @ _indicators(records[:, 1])
    simple = refca.ca(n)
    a, b, root = simple.row_coordinates(), simple.col_coordinates(), simple.singular_values
    row_profiles, col_profiles = n / n.sum(axis=1, keepdims=True), (n / n.sum(axis=0)).T
    ledger.at("eq. (1), (2)", "CA")
    ledger.theorem(
        "eigenvectors", "D₁⁻¹ N D₂⁻¹ N' a = λ a", row_profiles @ col_profiles @ a, root**2 * a
    )
    ledger.theorem("transition", "b = D₂⁻¹ N' a / √λ", b, col_profiles @ a / root)

    multiple = refca.mca(records, n_dims=STATES - 1)
    stacked = np.vstack([simple.row_coordinates("standard"), simple.col_coordinates("standard")])
    ledger.at("section 2", "MCA of two variables")
    ledger.theorem(
        "eigenvalues",
        "it is equivalent to the CA of their table: its eigenvalues are (1 + √λ) / 2",
        multiple.eigenvalues,
        (1 + root) / 2,
    )
    ledger.theorem(
        "categories",
        "its category points are proportional to a and b",
        _sign_matched(multiple.col_coordinates("standard"), like=stacked),
        stacked,
    )


def _many_variables(ledger: Ledger, records: Matrix) -> None:
    solution, p = refca.mca(records), records.shape[1]
    z, a, value = solution.row_coordinates(), solution.col_coordinates(), solution.eigenvalues
    x = np.hstack([_indicators(variable) for variable in records.T])
    burt, d = x.T @ x, x.sum(axis=0)[:, None]
    ledger.at("section 2.1, eq. (4), (5)", "MCA")
    ledger.theorem("Burt matrix", "D⁻¹ B a / p = λ a", burt @ a / d / p, value * a)
    ledger.theorem("records", "z = X a / (p √λ)", z, x @ a / (p * value**0.5))
    ledger.theorem("categories", "a = D⁻¹ X' z / √λ", a, x.T @ z / d / value**0.5)
    ledger.at("eq. (6)", "MCA")
    ledger.theorem(
        "correlation ratios",
        "z makes the sum of the squared correlation ratios extreme: their mean is λ",
        np.mean([_correlation_ratio(z, variable) for variable in records.T], axis=0),
        value,
    )

    steps = refca.qha(refca.Histories.from_sequences(records), periods=p)
    ledger.at("eq. (9'), (10')", "QHA in equal steps")
    statement = "they are those of the MCA, apart from the constant p"
    ledger.theorem("eigenvalues", statement, steps.paper_eigenvalues, p * value)
    ledger.theorem(
        "scores", "they are those of the MCA", _sign_matched(steps.row_coordinates(), z), z
    )


def _histories(ledger: Ledger, states: Matrix, times: Matrix) -> None:
    """Subject i is in states[i, k] from times[i, k] to times[i, k + 1]."""
    ids, starts, ends = np.indices(states.shape)[0], times[:, :-1], times[:, 1:]
    histories = refca.Histories.from_spells(*(x.ravel() for x in (ids, starts, ends, states)))
    exact = refca.qha(histories, periods="exact", n_dims=DIMS)
    z, a, value = exact.row_coordinates("standard"), exact.curves(), exact.paper_eigenvalues

    # Between two transitions X_t is constant, so each integral is a sum over those intervals.
    edges = np.unique(times)
    dt, now = np.diff(edges), np.array([states[(starts <= t) & (t < ends)] for t in edges[:-1]])
    x = np.array([_indicators(at_t) for at_t in now])  # by time, subject and state
    counts = x.sum(axis=1)[:, :, None]  # the diagonal of N_tt
    means = x.swapaxes(1, 2) / np.maximum(counts, 1)  # N_tt⁻¹ X_t'
    a = np.nan_to_num(a)  # a state that no one is in has no point, and no weight
    q = np.tensordot(dt, x @ means, axes=1)
    ledger.at("eq. (7) to (10)", "exact QHA")
    ledger.theorem(
        "eigenvalues",
        "λ is an eigenvalue of Q = ∫ X_t N_tt⁻¹ X_t' dt, after the trivial T",
        value,
        np.linalg.eigvalsh(q)[::-1][1 : DIMS + 1],
    )
    ledger.theorem("scores", "Q z = λ z", q @ z, value * z)
    ratios = np.array([_correlation_ratio(z, at_t) for at_t in now])
    ledger.theorem("criterion", "z maximizes ∫ η²(z; X_t) dt, which is then λ", dt @ ratios, value)
    ledger.theorem("curves", "a_t = N_tt⁻¹ X_t' z", a, means @ z)
    integral = means @ np.tensordot(dt, x @ a, axes=1)
    ledger.theorem("integral equation", "λ a_t = ∫ N_tt⁻¹ N_ts a_s ds", value * a, integral)

    parts = dt[:, None, None] * counts / SUBJECTS * a**2 / value
    ledger.at("section 3.5", "contributions")
    statement = "(n_t^x / n) (a_t^x)², whose total is λ"
    ledger.theorem("of a state at a time", statement, exact.period_state_contributions, parts)
    statement = "the sum of those over the states"
    ledger.theorem("of an instant", statement, exact.period_contributions, parts.sum(axis=1))
    statement = "the integral of those over time"
    ledger.theorem("of a state", statement, exact.state_contributions, parts.sum(axis=0))

    breaks = [0, 2, 7, 12]
    spent = [np.tensordot(np.diff(edges.clip(*period)), x, axes=1) for period in pairwise(breaks)]
    ledger.at("section 3.4", "QHA in periods")
    ledger.theorem(
        "eigenvalues",
        "it is the CA of the time spent in each state and period",
        refca.qha(histories, periods=breaks, n_dims=DIMS).eigenvalues,
        refca.ca(np.hstack(spent), n_dims=DIMS).eigenvalues,
    )


def one_jump(ledger: Ledger) -> None:
    """A process with a known solution, which section 4 asks for. It is not in the paper.

    Each subject jumps once from state 0 to state 1, at a time uniform on [0, 1]. For jump times
    s < t the kernel of eq. (8) is -log(1 - s) - log t, the Green's function of Legendre's equation.
    So the eigenvalues are 1/(k(k+1)), and the scores Legendre polynomials in the jump time.
    """
    n, k, periods = 2000, np.arange(1, DIMS + 1), [5, 10, 20, 50, 100, 200]
    jump = (np.arange(n) + 0.5) / n
    histories = refca.Histories.from_events(
        np.tile(np.arange(n), 2), np.append(np.zeros(n), jump), np.repeat([0, 1], n), end=1
    )
    solutions = [refca.qha(histories, periods=count, n_dims=DIMS) for count in periods]
    limits = 1 / (k * (k + 1))
    ledger.at("not in the paper", f"one jump, {periods[-1]} periods")
    for j, value, limit in zip(k, solutions[-1].eigenvalues, limits, strict=True):
        statement = f"closed form, to four decimals: 1/{j * (j + 1)}"
        ledger.theorem(f"eigenvalue {j}", statement, value, limit, within=0.00005)

    legendre = np.column_stack([(2 * j + 1) ** 0.5 * Legendre.basis(j, [0, 1])(jump) for j in k])
    scores = _sign_matched(solutions[-1].row_coordinates("standard"), like=legendre)
    errors = limits - np.array([solution.eigenvalues for solution in solutions])
    ledger.figure(
        "one-jump",
        "Harmonic analysis of one jump at a uniform time, against its closed form. "
        "The paper has no such figure.",
        partial(figures.convergence, periods, errors, jump, scores, legendre),
    )


def _indicators(variable: Vector) -> Matrix:
    return np.eye(STATES)[variable]


def _correlation_ratio(z: Matrix, variable: Vector) -> Vector:
    """Return η² of each column of z: the variance of its category means over its variance."""
    return np.var([z[variable == own].mean(axis=0) for own in variable], axis=0) / z.var(axis=0)


def _sign_matched(points: Matrix, like: Matrix) -> Matrix:
    """Give each axis the direction that it has in `like`, since the sign of an axis is free."""
    return points * np.sign((points * like).sum(axis=0))


PAPER = Paper(
    "saporta_1985",
    "Saporta (1985), Correspondence analysis for categorical stochastic processes",
    (simulated, one_jump),
)
