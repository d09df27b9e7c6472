"""Multiple CA and harmonic analysis, as ordinary CA of an indicator table or of time spent.

The data are every possible record, once, with a positive weight: its number of cases. A sample in
which some record does not occur is a limit of these, and is not proved apart. The tables are
written out here; `mca` and `qha` reach the same S by sparse arithmetic, which is only tested.
"""

from itertools import product

import numpy as np

from refca.core import formulas
from refca.core.arrays import Matrix, Vector
from refca.proofs.symbols import positive, real
from refca.proofs.tables import any_complete_table, ordinary_ca, shapes
from refca.proofs.theorem import Claims, Equal, FalseTwin, Positive, theorem

HISTORIES = {
    f"{states} states in {periods} periods": (states, periods)
    for states, periods in [(2, 2), (3, 2), (2, 3)]
}


def all_records(*levels: int) -> tuple[list[Matrix], Vector]:
    """The indicator matrix X_j of each variable, and the weights of the records."""
    codes = np.array(list(product(*map(range, levels))))
    indicators = [np.eye(count, dtype=int)[codes[:, j]] for j, count in enumerate(levels)]
    return indicators, _shared("w", len(codes))


def _shared(name: str, count: int) -> Vector:
    """Any numbers with a positive sum, written so that the sum is one symbol: all divide by it."""
    total, others = 1000 * positive(f"Σ{name}", 1), positive(name, count - 1)
    return np.r_[others, total - others.sum()]


def time_table(indicators: list[Matrix], weights: Vector, lengths: Vector) -> Matrix:
    """The time spent in each state and period; with lengths of 1, the indicator table."""
    return weights[:, None] * np.hstack([x * t for x, t in zip(indicators, lengths, strict=True)])


def _centred(name: str, weights: Vector) -> Matrix:
    """Any column of scores whose weighted mean is 0: weight times score adds up to 0."""
    products = real(name, len(weights) - 1)
    return (np.r_[products, [-products.sum()]] / weights)[:, None]


def _times(s: Matrix, rows: Vector, cols: Vector, y: Matrix) -> Matrix:
    """S v, with both v and the product written as standard coordinates."""
    return formulas.standard_coordinates(s @ (cols[:, None] ** 0.5 * y), rows)


def _eq_8(indicators: list[Matrix], weights: Vector, lengths: Vector, z: Matrix) -> Matrix:
    """∫ X_t N_tt⁻¹ X_t' z dt, where X_t is constant in each period."""
    means = [x @ formulas.category_means(x, weights, z) for x in indicators]
    return (np.array(means) * lengths[:, None, None]).sum(axis=0)


@theorem("Saporta, section 2", shapes((2, 2), (2, 3), (3, 3)))
def mca_of_two_variables(rows: int, cols: int) -> Claims:
    """(x, ±y) is an axis of the MCA of two variables, with eigenvalue (1 ± λ) / 2, exactly when x
    and y are an axis of the CA of their table, with singular value λ.

    Given any positive counts of the records of two variables, any centred scores x and y of their
    categories, and any λ, of either sign. What is left over in the eigenvalue equation of MCA is
    shown to be half of what is left over in the equations of CA.
    """
    indicators, w = all_records(rows, cols)[0], any_complete_table(rows, cols).ravel()
    yield Positive(w)
    s, r, c = ordinary_ca(w.reshape(rows, cols))
    x, y, value = _centred("x", r), _centred("y", c), real("λ", 1)
    left_in_ca = np.r_[_times(s, r, c, y) - value * x, _times(s.T, c, r, x) - value * y]
    s, records, categories = ordinary_ca(w[:, None] * np.hstack(indicators))
    axis = np.r_[x, y]
    image = _times(s.T, categories, records, _times(s, records, categories, axis))
    yield Equal("the eigenvalue is (1 + λ) / 2", image - (1 + value) / 2 * axis, left_in_ca / 2)
    yield FalseTwin("it is (1 + λ²) / 2", image - (1 + value**2) / 2 * axis, left_in_ca / 2)


@theorem(
    "Saporta, eq. (5) and (6)",
    {f"{'×'.join(map(str, levels))} categories": levels for levels in [(2, 3), (3, 3), (2, 2, 2)]},
)
def correlation_ratios(*levels: int) -> Claims:
    """An eigenvalue of MCA is the mean of the squared correlation ratios η² of its scores.

    Given any positive counts of the records, and any centred scores z = Dr^(-1/2) u of them. The
    mean variance between categories is shown to be |S'u|²; for a singular vector, z has variance 1
    and |S'u|² is the eigenvalue.
    """
    indicators, w = all_records(*levels)
    yield Positive(w)
    s, records, categories = ordinary_ca(w[:, None] * np.hstack(indicators))
    z = _centred("z", records)
    points = _times(s.T, categories, records, z)
    means = [formulas.category_means(x, w, z) for x in indicators]
    yield Equal("a principal category point is its mean score", points, np.vstack(means))
    between = [
        formulas.between_variance(records @ x, a).sum()
        for x, a in zip(indicators, means, strict=True)
    ]
    within = records @ (z - indicators[0] @ means[0]) ** 2
    yield Equal("variance between + within = all", between[0] + within, records @ z**2)
    length = categories @ points**2
    yield Equal("the mean variance between is |S'u|²", sum(between) / len(levels), length)
    yield FalseTwin("so is their sum", sum(between), length)


@theorem("Saporta, eq. (9')", HISTORIES)
def equal_steps(states: int, periods: int) -> Claims:
    """With changes only at equally spaced times, harmonic analysis is MCA of the states.

    Given any positive counts of the histories whose state is constant in each period, and periods
    of one length.
    """
    indicators, w = all_records(*[states] * periods)
    yield Positive(w)
    mca, records, categories = ordinary_ca(w[:, None] * np.hstack(indicators))
    s, rows, cols = ordinary_ca(time_table(indicators, w, positive("T", 1).repeat(periods)))
    yield Equal("the weights are the same", np.r_[rows, cols], np.r_[records, categories])
    yield Equal("S is the same", s, mca)
    unequal, _, _ = ordinary_ca(time_table(indicators, w, positive("T", periods)))
    yield FalseTwin("the squares of S are the same for unequal periods", unequal**2, mca**2)


@theorem("Saporta, eq. (8) and section 3.4", HISTORIES)
def exact_periods(states: int, periods: int) -> Claims:
    """With a break at every transition, CA of the time spent solves eq. (8): it has the same
    scores, and the λ of eq. (8) is T times its eigenvalue.

    Given any positive counts of the histories whose state is constant in each period, periods of
    any lengths that add up to T, and any centred scores z.
    """
    indicators, w = all_records(*[states] * periods)
    lengths, z = _shared("T", periods), _centred("z", w)
    yield Positive(np.r_[w, lengths])
    s, rows, cols = ordinary_ca(time_table(indicators, w, lengths))
    image = _times(s, rows, cols, _times(s.T, cols, rows, z))
    integral = _eq_8(indicators, w, lengths, z)
    yield Equal("∫ X_t N_tt⁻¹ X_t' z dt is T SS' on z", integral, lengths.sum() * image)
    yield FalseTwin("the same without the factor T", integral, image)
