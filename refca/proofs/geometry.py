"""What the coordinates mean: for any P, Q and weights, and then for ordinary CA."""

import numpy as np
import sympy

from refca.core import formulas
from refca.core.arrays import Matrix
from refca.proofs.symbols import orthonormal, positive, real
from refca.proofs.tables import any_complete_table, ordinary_ca, shapes, with_margins_of
from refca.proofs.theorem import Claims, Equal, FalseTwin, Positive, theorem

SIZES = shapes((2, 2), (3, 3), (4, 3))


class _Decomposed:
    """Any P, Q and positive weights, with an SVD of their S and its coordinates.

    Every matrix has an SVD: that is granted, and P is written in terms of it; [QCA] eq. (9). The
    λ may have either sign, which makes up for the reflections that a square U or V leaves out.
    """

    def __init__(self, rows: int, cols: int) -> None:
        k = min(rows, cols)
        u, v, self.values = orthonormal("u", rows, k), orthonormal("v", cols, k), real("λ", k)
        root_r, root_c = positive("√r", rows), positive("√c", cols)
        self.r, self.c, self.q = root_r**2, root_c**2, positive("q", rows, cols)
        self.svd = (u * self.values) @ v.T
        self.p = self.q + np.outer(root_r, root_c) * self.svd
        self.x = formulas.standard_coordinates(u, self.r)
        self.y = formulas.standard_coordinates(v, self.c)

    def principal(self, standard: Matrix) -> Matrix:
        return formulas.scaled_coordinates(standard, self.values, 1)


def _squared_euclidean(points: Matrix) -> Matrix:
    return ((points[:, None] - points) ** 2).sum(axis=2)


@theorem("van der Heijden (1985), eq. (7), (8) and (12)", SIZES)
def total_inertia(rows: int, cols: int) -> Claims:
    """Trace Λ² is the sum of the squares of S, and the contributions share out each λ².

    Given any P and Q, any positive weights, and an SVD of their S, which is granted to exist.
    """
    d = _Decomposed(rows, cols)
    yield Positive(d.p)
    s = formulas.scaled_residuals(d.p, d.q, d.r, d.c)
    yield Equal("S = UΛV'", s, d.svd)
    yield Equal("trace Λ² = Σ s_ij²", (d.values**2).sum(), (s**2).sum())
    for side, x, weights in ("row", d.x, d.r), ("column", d.y, d.c):
        identity = np.eye(len(d.values), dtype=int)
        yield Equal(f"standard {side} points have X'DX = I", (x.T * weights) @ x, identity)
        shares = formulas.contributions(x, weights)
        yield Equal(f"{side} contributions add up to 1", shares.sum(axis=0), 1)
    yield Equal(
        "a row's contributions, times λ², add up to its part of Σ s_ij²",
        formulas.contributions(d.x, d.r) @ d.values**2,
        (s**2).sum(axis=1),
    )
    yield FalseTwin("trace Λ² = Σ (p_ij - q_ij)²", (d.values**2).sum(), ((d.p - d.q) ** 2).sum())


@theorem("de Leeuw & van der Heijden, eq. (13)", SIZES)
def transition(rows: int, cols: int) -> Claims:
    """A principal point is its observed minus its expected centroid in the other standard points.

    Given any P and Q, any positive weights, and an SVD of their S, which is granted to exist.
    """
    d = _Decomposed(rows, cols)
    yield Positive(d.p)
    row_points = formulas.centroids(d.p, d.r, d.y) - formulas.centroids(d.q, d.r, d.y)
    col_points = formulas.centroids(d.p.T, d.c, d.x) - formulas.centroids(d.q.T, d.c, d.x)
    yield Equal("Dr⁻¹PY - Dr⁻¹QY = XΛ", row_points, d.principal(d.x))
    yield Equal("Dc⁻¹P'X - Dc⁻¹Q'X = YΛ", col_points, d.principal(d.y))
    yield FalseTwin("Dr⁻¹PY = XΛ for any Q", formulas.centroids(d.p, d.r, d.y), d.principal(d.x))


@theorem("de Leeuw & van der Heijden, eq. (10)", SIZES)
def reconstitution(rows: int, cols: int) -> Claims:
    """All dimensions together give the table back: P = Q + Dr X Λ Y' Dc.

    Given any P and Q, any positive weights, and an SVD of their S, which is granted to exist.
    """
    d = _Decomposed(rows, cols)
    yield Positive(d.p)
    whole = formulas.reconstitution(d.q, d.r, d.c, d.x, d.values, d.y)
    yield Equal("P = Q + Dr X Λ Y' Dc", whole, d.p)
    cut = formulas.reconstitution(d.q, d.r, d.c, d.x[:, :-1], d.values[:-1], d.y[:, :-1])
    yield FalseTwin("the last dimension can be left out", cut, d.p)


@theorem("de Leeuw & van der Heijden, eq. (7) and (12)", shapes((2, 2), (3, 3), (4, 2)))
def distances(rows: int, cols: int) -> Claims:
    """The χ² distances are the Euclidean distances between the principal points.

    Given any P and Q, any positive weights, and an SVD of their S, which is granted to exist.
    """
    d = _Decomposed(rows, cols)
    yield Positive(d.p)
    between_rows = formulas.squared_distances(d.p, d.q, d.r, d.c)
    between_cols = formulas.squared_distances(d.p.T, d.q.T, d.c, d.r)
    yield Equal("between rows", between_rows, _squared_euclidean(d.principal(d.x)))
    yield Equal("between columns", between_cols, _squared_euclidean(d.principal(d.y)))
    yield FalseTwin("the same for the standard points", between_rows, _squared_euclidean(d.x))


@theorem("de Leeuw & van der Heijden, eq. (6) and (8)", shapes((2, 3), (3, 3), (4, 3)))
def ca_profiles(rows: int, cols: int) -> Claims:
    """In ordinary CA, Q drops out: the expected centroids are at the origin, so a point is the
    centroid of its profile, and the χ² distances are those between the profiles.

    Given any table with positive margins, and any v = S'u / λ, as each singular vector with λ > 0
    is.
    """
    f = any_complete_table(rows, cols)
    yield Positive(f)
    s, r, c = ordinary_ca(f)
    p, q = f / f.sum(), formulas.independent(f / f.sum())
    u_over_lambda = r[:, None] ** 0.5 * real("x", rows, 1)
    y = formulas.standard_coordinates(s.T @ u_over_lambda, c)
    yield Equal("Dr⁻¹QY = 0", formulas.centroids(q, r, y), 0)
    profiles = f / f.sum(axis=1)[:, None]
    found = formulas.squared_distances(p, q, r, c)
    yield Equal(
        "δ²(i, k) = Σ_j (f_ij / f_i+ - f_kj / f_k+)² / (f_+j / n)",
        found,
        (profiles[:, None] - profiles) ** 2 @ (f.sum() / f.sum(axis=0)),
    )
    yield FalseTwin("the same without the divisor", found, _squared_euclidean(profiles))


@theorem("de Leeuw & van der Heijden, section 5", shapes((2, 2), (3, 3), (3, 4)))
def generalized_by_ordinary(rows: int, cols: int) -> Claims:
    """Ordinary CA of P - Q + E, where E is the independent fit, is generalized CA of P and Q.

    Given any P and Q that have the same positive margins, which are the weights.
    """
    f = any_complete_table(rows, cols)
    m = with_margins_of(f, "d")
    yield Positive([f, m])
    p, q = f / f.sum(), m / f.sum()
    r, c = formulas.margins(p)
    s, row_weights, col_weights = ordinary_ca(p - q + formulas.independent(p))
    yield Equal("the weights are the same", np.r_[row_weights, col_weights], np.r_[r, c])
    yield Equal("S is the same", s, formulas.scaled_residuals(p, q, r, c))
    q = np.full(p.shape, sympy.Rational(1, p.size))
    yield FalseTwin(
        "the inertia is the same for a uniform Q, whose margins differ",
        (ordinary_ca(p - q + formulas.independent(p))[0] ** 2).sum(),
        (formulas.scaled_residuals(p, q, r, c) ** 2).sum(),
    )
