"""Multiple CA and harmonic analysis, as ordinary CA of an indicator table or of time spent.

The data are every possible record, once, with a positive weight: its number of cases. A sample in
which some record does not occur is a limit of these, and is not proved separately.
"""

from functools import partial
from itertools import combinations, product
from typing import Any

import numpy as np

import refca
from refca.core import formulas
from refca.core.arrays import Matrix, Vector
from refca.proofs.replacements import from_rows, histories, records, replacing, table
from refca.proofs.symbols import positive, real, solving
from refca.proofs.tables import any_complete_table, shapes
from refca.proofs.theorem import Claims, Equal, FalseClaim, Positive, theorem

LEVELS = {f"{'×'.join(map(str, x))} categories": x for x in [(2, 3), (2, 2, 2)]}
HISTORIES = {
    f"{states} states in {periods} periods": (states, periods)
    for states, periods in [(3, 2), (2, 3)]
}


def all_records(*levels: int) -> tuple[Matrix, list[Matrix], Vector]:
    """The records, the indicator matrix X_j of each variable, and the weights of the records."""
    codes = np.array(list(product(*map(range, levels))))
    indicators = [np.eye(count, dtype=int)[codes[:, j]] for j, count in enumerate(levels)]
    return codes, indicators, _shared("w", len(codes))


def with_scores(weights: Vector) -> tuple[Matrix, Any]:
    """Any centred scores z of the cases, and an SVD in which they are the standard row points."""
    z = _centred("z", weights)
    return z, partial(from_rows, x=z)


def _shared(name: str, count: int) -> Vector:
    """Any numbers with a positive sum, written so that the sum is one symbol: all divide by it."""
    total, others = 1000 * positive(f"Σ{name}", 1), positive(name, count - 1)
    return np.r_[others, total - others.sum()]


def _centred(name: str, weights: Vector) -> Matrix:
    """Any column of scores whose weighted mean is 0: weight times score adds up to 0."""
    products = real(name, len(weights) - 1)
    return (np.r_[products, [-products.sum()]] / weights)[:, None]


def _times(s: Matrix, rows: Vector, cols: Vector, y: Matrix) -> Matrix:
    """S v, with both v and the product written as standard coordinates."""
    return formulas.standard_coordinates(s @ (cols[:, None] ** 0.5 * y), rows)


def _means(x: Matrix, weights: Vector, z: Matrix) -> Matrix:
    """N⁻¹ X' z; [Saporta] eq. (9)."""
    return (x.T * weights) @ z / (weights @ x)[:, None]


@theorem("Saporta, section 2", shapes((2, 3), (3, 3)))
def mca_of_two_variables(rows: int, cols: int) -> Claims:
    """(x, ±y) is an axis of the MCA of two variables, with eigenvalue (1 ± λ) / 2, exactly when x
    and y are an axis of the CA of their table, with singular value λ.

    Given any positive counts of the records of two variables, any centred scores x and y of their
    categories, and any λ, of either sign. What is left over in the eigenvalue equation of MCA is
    shown to be half of what is left over in the equations of CA.
    """
    f = any_complete_table(rows, cols)
    yield Positive(f)
    with replacing() as recorded:
        ca = refca.ca(table(f))
    s, r, c = recorded.s, ca.row_weights, ca.col_weights
    x, y, value = _centred("x", r), _centred("y", c), real("λ", 1)
    left_in_ca = np.vstack([_times(s, r, c, y) - value * x, _times(s.T, c, r, x) - value * y])
    with replacing() as recorded:
        mca = refca.mca(records(all_records(rows, cols)[0], f.ravel()))
    s, r, c, axis = recorded.s, mca.row_weights, mca.col_weights, np.vstack([x, y])
    image = _times(s.T, c, r, _times(s, r, c, axis))
    yield Equal("the eigenvalue is (1 + λ) / 2", image - (1 + value) / 2 * axis, left_in_ca / 2)
    yield FalseClaim("it is (1 + λ²) / 2", image - (1 + value**2) / 2 * axis, left_in_ca / 2)


@theorem("Saporta, eq. (5) and (6)", LEVELS)
def correlation_ratios(*levels: int) -> Claims:
    """An eigenvalue of MCA is the mean of the squared correlation ratios η² of its scores.

    Given any positive counts of the records, and any centred scores z = Dr^(-1/2) u of them. The
    mean variance between categories is shown to be |S'u|²; for a singular vector, z has variance 1
    and |S'u|² is the eigenvalue.
    """
    codes, indicators, w = all_records(*levels)
    yield Positive(w)
    z, svd = with_scores(w)
    with replacing(svd=svd):
        solution = refca.mca(records(codes, w))
    points, ratios, shares = solution.col_coordinates(), solution.correlation_ratios, w / w.sum()
    means = [_means(x, w, z) for x in indicators]
    yield Equal("a principal category point is its mean score", points, np.vstack(means))
    within = [shares @ (z - x @ a) ** 2 for x, a in zip(indicators, means, strict=True)]
    yield Equal("η² is the variance less that within categories", ratios, shares @ z**2 - within)
    length = solution.col_weights @ points**2
    yield Equal("the mean η² is |S'u|²", ratios.sum() / len(levels), length)
    yield FalseClaim("so is their sum", ratios.sum(), length)


@theorem("Saporta, section 2.1, for the Burt matrix", LEVELS)
def adjusted_inertias(*levels: int) -> Claims:
    """CA of the Burt matrix has the axes of MCA, with its eigenvalues as singular values. Without
    the diagonal, those become Benzécri's. Greenacre's total is the mean inertia of the tables of
    two variables.

    Given any positive counts of the records of p variables, and an eigenvalue above 1 / p.
    """
    codes, indicators, _ = all_records(*levels)
    z, e = np.hstack(indicators), real("e", len(codes))
    factors = [x @ positive(f"a{j}", x.shape[1]) for j, x in enumerate(indicators)]
    w = np.prod(factors, axis=0) + solving(e @ z, e)  # any weights, written with short margins
    yield Positive(w)
    with replacing() as recorded:
        solution: Any = refca.mca(records(codes, w))
    p, gram = len(levels), recorded.s.T @ recorded.s
    burt, c, value = (z.T * w) @ z, solution.col_weights, solution.eigenvalues
    with replacing() as recorded:
        refca.ca(table(burt))
        yield Equal("the S of the Burt matrix is S'S", recorded.s, gram)
        refca.ca(table(burt - np.diag(burt.diagonal())))
        yield Equal("and without its diagonal", recorded.s, formulas.adjusted_burt(gram, c, p))
        pairs = [refca.ca(table((x.T * w) @ y)) for x, y in combinations(indicators, 2)]
    yield Equal("Burt's inertias are λ⁴", solution.burt_inertias, value**2)
    adjusted, standard = (p * value - 1) / (p - 1), solution.col_coordinates("standard")
    yield Equal("Benzécri's are ((p λ² - 1) / (p - 1))²", solution.benzecri_inertias, adjusted**2)
    for scaling, factor in ("burt", value), ("adjusted", adjusted):
        yield Equal(
            f"{scaling} points", solution.col_coordinates(scaling) ** 2, (standard * factor) ** 2
        )
    mean = sum(pair.total_inertia for pair in pairs) / len(pairs)
    yield Equal(
        "Greenacre's shares are of that mean", solution.greenacre_shares * mean, adjusted**2
    )
    yield FalseClaim(
        "they are of the total inertia",
        solution.greenacre_shares * solution.total_inertia,
        adjusted**2,
    )


@theorem("Saporta, eq. (9')", HISTORIES)
def equal_steps(states: int, periods: int) -> Claims:
    """With changes only at equally spaced times, harmonic analysis is MCA of the states.

    Given any positive counts of the histories whose state is constant in each period, and periods
    of one length.
    """
    codes, indicators, w = all_records(*[states] * periods)
    yield Positive(w)

    def harmonic(lengths: Vector) -> tuple[Vector, Matrix]:
        with replacing() as recorded:
            solution = refca.qha(**histories(indicators, w, lengths))
        return np.concatenate([solution.row_weights, solution.col_weights]), recorded.s

    with replacing() as recorded:
        mca = refca.mca(records(codes, w))
    weights, s = harmonic(positive("T", 1).repeat(periods))
    yield Equal("the weights are the same", weights, np.r_[mca.row_weights, mca.col_weights])
    yield Equal("S is the same", s, recorded.s)
    _, s = harmonic(positive("T", periods))
    yield FalseClaim("the squares of S are the same for unequal periods", s**2, recorded.s**2)


@theorem("Saporta, eq. (8) and section 3.4", HISTORIES)
def exact_periods(states: int, periods: int) -> Claims:
    """With a break at every transition, CA of the time spent solves eq. (8): it has the same
    scores, and the λ of eq. (8) is T times its eigenvalue.

    Given any positive counts of the histories whose state is constant in each period, periods of
    any lengths that add up to T, and any centred scores z.
    """
    _, indicators, w = all_records(*[states] * periods)
    lengths, (z, svd) = _shared("T", periods), with_scores(w)
    yield Positive(np.r_[w, lengths])
    with replacing(svd=svd) as recorded:
        solution = refca.qha(**histories(indicators, w, lengths))
    means = [_means(x, w, z) for x in indicators]
    yield Equal("the curves are the mean scores, eq. (9)", solution.curves(), np.array(means))
    integral = sum(t * x @ a for t, x, a in zip(lengths, indicators, means, strict=True))
    image = _times(
        recorded.s, solution.row_weights, solution.col_weights, solution.col_coordinates()
    )
    factor = solution.paper_eigenvalues / solution.eigenvalues
    yield Equal("the paper's λ is T times the eigenvalue", factor, lengths.sum())
    yield Equal("∫ X_t N_tt⁻¹ X_t' z dt is T SS' on z", integral, factor * image)
    parts = np.array(
        [t * (w @ x)[:, None] * a**2 for t, x, a in zip(lengths, indicators, means, strict=True)]
    )
    parts = parts / w.sum() / np.asarray(solution.paper_eigenvalues)
    yield Equal(
        "a period contributes its ∫ Σ_x n_x a_x² dt",
        solution.period_contributions,
        parts.sum(axis=1),
    )
    yield Equal("and a state its part of that", solution.state_contributions, parts.sum(axis=0))
    yield FalseClaim("the same without the factor T", integral, image)
