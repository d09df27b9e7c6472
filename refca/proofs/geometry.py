"""What the coordinates mean: for any P, Q and weights, and then for ordinary CA."""

from typing import Any

import numpy as np
import sympy

import refca
from refca.core import formulas
from refca.core.arrays import Matrix
from refca.proofs import every_size
from refca.proofs.array import symbolic
from refca.proofs.replacements import replacing, solution_of, table
from refca.proofs.symbols import orthonormal, positive, real
from refca.proofs.tables import any_complete_table, scaled, shapes, with_margins_of
from refca.proofs.theorem import Claims, Equal, FalseClaim, Positive, theorem

SIZES = shapes((3, 2), (3, 3))


def _decomposed(rows: int, cols: int) -> tuple[Any, Matrix, Matrix]:
    """The solution for any counts, fit, total and positive weights; the counts; and their S.

    Every matrix has an SVD: that is assumed, and P is written in terms of it; [QCA] eq. (9). The
    λ may have either sign, which makes up for the reflections that a square U or V leaves out.
    """
    k, (n,) = min(rows, cols), positive("n", 1)
    u, v, values = orthonormal("u", rows, k), orthonormal("v", cols, k), real("λ", k)
    root_r, root_c, m = positive("√r", rows), positive("√c", cols), positive("m", rows, cols) * 1000
    s = (u * values) @ v.T
    f = m + n * np.outer(root_r, root_c) * s
    return solution_of((f, m, n, root_r**2, root_c**2), (u, values, v)), f, s


def _squared_euclidean(points: Matrix) -> Matrix:
    return ((points[:, None] - points) ** 2).sum(axis=2)


@theorem("van der Heijden (1985), eq. (7), (8) and (12)", SIZES, every_size.total_inertia)
def total_inertia(rows: int, cols: int) -> Claims:
    """Trace Λ² is the sum of the squares of S, and the contributions are shares of each λ².

    Given any P and Q, any positive weights, and an SVD of their S, which is assumed to exist.
    """
    solution, f, s = _decomposed(rows, cols)
    yield Positive(f)
    eigenvalues, identity = solution.eigenvalues, np.eye(min(rows, cols), dtype=int)
    yield Equal("the eigenvalues are λ²", eigenvalues, solution.singular_values**2)
    yield Equal("trace Λ² = Σ s_ij²", eigenvalues.sum(), (s**2).sum())
    yield Equal("that is the total inertia", solution.total_inertia, eigenvalues.sum())
    yield Equal(
        "the shares divide it", solution.inertia_shares * solution.total_inertia, eigenvalues
    )
    for side, axis in ("row", 1), ("col", 0):
        points, weights, shares, cosines = (
            getattr(solution, f"{side}_{name}")
            for name in ("coordinates", "weights", "contributions", "squared_cosines")
        )
        x, inertias = points("standard"), weights[:, None] * points() ** 2
        yield Equal(f"standard {side} points have X'DX = I", (x.T * weights) @ x, identity)
        yield Equal(f"{side} contributions are shares of λ²", shares * eigenvalues, inertias)
        yield Equal(f"a {side}'s inertia is its Σ s_ij²", inertias.sum(axis=1), (s**2).sum(axis))
        yield Equal(
            "its squared cosines are shares of it", cosines * (s**2).sum(axis)[:, None], inertias
        )
    residuals = f - solution.reconstitute(0)
    yield FalseClaim(
        "trace Λ² is the sum of the squared residuals", eigenvalues.sum(), (residuals**2).sum()
    )


@theorem("de Leeuw & van der Heijden, eq. (13)", SIZES, every_size.transition)
def transition(rows: int, cols: int) -> Claims:
    """A principal point is its observed minus its expected centroid in the other standard points.

    Given any P and Q, any positive weights, and an SVD of their S, which is assumed to exist.
    """
    solution, f, _ = _decomposed(rows, cols)
    yield Positive(f)
    (observed, expected), points = solution.row_centroids(), solution.row_coordinates()
    yield Equal("Dr⁻¹PY - Dr⁻¹QY = XΛ", observed - expected, points)
    yield Equal(
        "Dc⁻¹P'X - Dc⁻¹Q'X = YΛ", np.subtract(*solution.col_centroids()), solution.col_coordinates()
    )
    yield FalseClaim("Dr⁻¹PY = XΛ for any Q", observed, points)


@theorem("de Leeuw & van der Heijden, eq. (10)", SIZES, every_size.reconstitution)
def reconstitution(rows: int, cols: int) -> Claims:
    """All dimensions together give the table back: P = Q + Dr X Λ Y' Dc.

    Given any P and Q, any positive weights, and an SVD of their S, which is assumed to exist.
    """
    solution, f, s = _decomposed(rows, cols)
    yield Positive(f)
    yield Equal("P = Q + Dr X Λ Y' Dc", solution.reconstitute(), f)
    for left, right in ("principal", "standard"), ("symbiplot",) * 2, ("standard", "principal"):
        products = solution.row_coordinates(left) @ solution.col_coordinates(right).T
        wanted = scaled(s, solution.row_weights, solution.col_weights)
        yield Equal(f"{left} rows and {right} columns are a biplot", products, wanted)
    cut = solution.reconstitute(min(rows, cols) - 1)
    yield FalseClaim("the last dimension can be left out", cut, f)


@theorem("de Leeuw & van der Heijden, eq. (7) and (12)", SIZES)
def distances(rows: int, cols: int) -> Claims:
    """The χ² distances are the Euclidean distances between the principal points.

    Given any P and Q, any positive weights, and an SVD of their S, which is assumed to exist.
    """
    solution, f, _ = _decomposed(rows, cols)
    yield Positive(f)
    between_rows, between_cols = solution.row_distances() ** 2, solution.col_distances() ** 2
    yield Equal("between rows", between_rows, _squared_euclidean(solution.row_coordinates()))
    yield Equal("between columns", between_cols, _squared_euclidean(solution.col_coordinates()))
    standard = _squared_euclidean(solution.row_coordinates("standard"))
    yield FalseClaim("the same for the standard points", between_rows, standard)


@theorem("de Leeuw & van der Heijden, eq. (6) and (8)", shapes((2, 3), (3, 3)))
def ca_profiles(rows: int, cols: int) -> Claims:
    """In ordinary CA, Q drops out: the expected centroids are at the origin, so a point is the
    centroid of its profile, and the χ² distances are those between the profiles.

    Given any table with positive margins, and any v = S'u / λ, as each singular vector with λ > 0
    is.
    """
    f = any_complete_table(rows, cols)
    yield Positive(f)
    with replacing():
        solution = refca.ca(table(f))
    profiles, found = f / f.sum(axis=1)[:, None], solution.row_distances() ** 2
    observed, expected = solution.row_centroids()
    yield Equal("Dr⁻¹QY = 0", expected, 0)
    yield Equal(
        "Dr⁻¹PY is the centroid of the profile",
        observed,
        profiles @ solution.col_coordinates("standard"),
    )
    yield Equal(
        "δ²(i, k) = Σ_j (f_ij / f_i+ - f_kj / f_k+)² / (f_+j / n)",
        found,
        (profiles[:, None] - profiles) ** 2 @ (f.sum() / f.sum(axis=0)),
    )
    yield FalseClaim("the same without the divisor", found, _squared_euclidean(profiles))


@theorem(
    "de Leeuw & van der Heijden, section 5",
    shapes((2, 2), (2, 3)),
    every_size.generalized_by_ordinary,
)
def generalized_by_ordinary(rows: int, cols: int) -> Claims:
    """Ordinary CA of P - Q + E, where E is the independent fit, is generalized CA of P and Q.

    Given any P and Q that have the same positive margins, which are the weights.
    """
    f = any_complete_table(rows, cols)
    m, margins = with_margins_of(f, "d"), formulas.margins(symbolic(f))
    yield Positive([f, m])

    def both(fitted: Matrix) -> tuple[Any, Any, Matrix, Matrix]:
        with replacing() as first:
            general = refca.generalized_ca(table(f), symbolic(fitted), *margins)
        with replacing() as second:
            ordinary = refca.ca(table(f - fitted + formulas.independent(symbolic(f))))
        return general, ordinary, first.s, second.s

    general, ordinary, general_s, ordinary_s = both(m)
    yield Equal("the row weights are the same", general.row_weights, ordinary.row_weights)
    yield Equal("so are the column weights", general.col_weights, ordinary.col_weights)
    yield Equal("S is the same", general_s, ordinary_s)
    general, ordinary, _, _ = both(np.full(f.shape, f.sum() * sympy.Rational(1, f.size)))
    yield FalseClaim(
        "the inertia is the same for a uniform Q, whose margins differ",
        general.total_inertia,
        ordinary.total_inertia,
    )
