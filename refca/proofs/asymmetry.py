"""The symmetry models, their skew-symmetric residuals, and the planes that show those."""

from typing import Any

import numpy as np
import sympy
from sympy.polys.matrices import DomainMatrix

import refca
from refca.core import formulas
from refca.core.arrays import Matrix, Vector
from refca.proofs import every_size
from refca.proofs.replacements import replacing, solution_of, table
from refca.proofs.symbols import positive, real
from refca.proofs.tables import STATE, SYMMETRY_MODELS, scaled, squares, symmetry_estimate
from refca.proofs.theorem import Claims, Equal, FalseClaim, Positive, theorem


def _fit(f: Matrix, groupings: list[Any], tilt: Vector) -> tuple[refca.Fit, Matrix]:
    """The fit of the model that leaves these margins free, and the P that was iterated on."""
    with replacing(tilt) as recorded:
        if groupings == [STATE[: len(f)]]:
            return refca.quasi_symmetry(table(f)), recorded.p
        return refca.symmetry(table(f), free_margins=groupings), recorded.p


@theorem(
    "Groenen & van der Heijden, eq. (5) to (7)",
    {name: model for name, model in SYMMETRY_MODELS.items() if model[1]},
    every_size.symmetry_margins,
)
def symmetry_margins(size: int, groupings: list[Any]) -> Claims:
    """A symmetry model fits each margin that it leaves free; quasi-symmetry, (7), fits them all.

    Given any square table, and positive a, b and symmetric s at which the derivatives of the
    likelihood of m_ij = a_i b_j s_ij are 0.
    """
    f, _, tilt = symmetry_estimate(size, groupings)
    yield Positive(f)
    fit, _ = _fit(f, groupings, tilt)
    m, free = fit.expected, sum(max(groups) for groups in groupings)
    yield Equal("df is the pairs less the free margins", fit.df, size * (size - 1) // 2 - free)
    members = np.vstack([np.eye(max(groups) + 1, dtype=int)[:, groups] for groups in groupings])
    for side, axis in ("row", 1), ("column", 0):
        yield Equal(f"free {side} margins", members @ m.sum(axis=axis), members @ f.sum(axis=axis))
    plain = _fit(f, [], np.ones(size, dtype=int))[0].expected
    yield FalseClaim(
        "plain symmetry fits them too", members @ plain.sum(axis=1), members @ f.sum(axis=1)
    )


@theorem(
    "Groenen & van der Heijden, eq. (4) to (7) and section 4",
    SYMMETRY_MODELS,
    every_size.skew_residuals,
)
def skew_residuals(size: int, groupings: list[Any]) -> Claims:
    """The residuals of the symmetry models (4) to (7) are skew-symmetric.

    Given any square table, and positive a, b and symmetric s at which the derivatives of the
    likelihood of m_ij = a_i b_j s_ij are 0.
    """
    f, estimate, tilt = symmetry_estimate(size, groupings)
    yield Positive(f)
    fit, p = _fit(f, groupings, tilt)
    m, r, off = fit.expected, fit.residuals, ~np.eye(size, dtype=bool)
    yield Equal("the iteration is given P", p[off], f[off] / f.sum())
    yield Equal("sharing each pair as a_i / b_i to a_j / b_j gives the estimate", m, estimate)
    yield Equal("f_ij - m_ij = -(f_ji - m_ji)", [r, -r.T], f - m)
    yield Equal("the rearranged residuals are f - m", formulas.symmetry_residuals(f, tilt), f - m)
    yield FalseClaim("the residuals over the counts are skew too", (f - m) / f, -((f - m) / f).T)


def _characteristic_and_square(s: Matrix) -> tuple[Vector, Vector]:
    """The coefficients of det(xI - S'S), and of the only x^(n mod 2) g(x)² that could equal it."""
    matrix = DomainMatrix.from_Matrix(sympy.Matrix(s))
    found = np.array([*map(matrix.domain.to_sympy, (matrix.transpose() * matrix).charpoly())])
    g = [found[0]]
    for k in range(1, len(s) // 2 + 1):
        g.append((found[k] - sum(g[i] * g[k - i] for i in range(1, k))) / 2)
    return found, np.array([*np.convolve(g, g), *[0] * (len(s) % 2)])


@theorem("Groenen & van der Heijden, eq. (8) and (9)", squares(3, 4, 5))
def paired_singular_values(size: int) -> Claims:
    """In skew CA the singular values come in equal pairs, with a 0 left over if the size is odd.

    Given any square table with positive mean margins, and any positive ratios a_i / b_i, which
    covers every symmetry model. Its S is shown to be skew-symmetric, and every skew-symmetric
    matrix to have such pairs.
    """
    f = positive("f", size, size)
    fit, _ = _fit(f, [STATE[:size]], positive("t", size))
    with replacing() as recorded:
        solution = refca.skew_ca(fit)
    s, m, d = recorded.s, fit.expected, solution.row_weights
    margins = ((m + m.T) / 2).sum(axis=1) / f.sum()
    yield Equal("the weights are the margins of (Q + Q') / 2", [d, solution.col_weights], margins)
    yield Equal("Q is the fit", solution.reconstitute(0), m)
    yield Equal("S is its weighted residuals", s, scaled((f - m) / f.sum(), d, d))
    yield Equal("S' = -S", s.T, -s)
    upper = np.triu(real("s", size, size), 1)
    s = upper - upper.T
    yield Equal("det(xI - S'S) is a square, times x if odd", *_characteristic_and_square(s))
    yield FalseClaim(
        "the same when the rows and the columns are weighted differently",
        *_characteristic_and_square(s * np.arange(1, size + 1)),
    )


@theorem("Groenen & van der Heijden, eq. (8), (9) and figure 2", squares(2, 3, 4, 5, 6))
def area_rule(size: int) -> Claims:
    """Twice the signed area of the triangle (origin, i, j) of symbiplot points, summed over the
    planes, is (p_ij - q_ij) / (d_i d_j): counter-clockwise means more than the model expects.

    Given any P and Q and any positive weights d whose S is UΛV', with the λ in pairs and V a
    quarter turn of U. That each skew-symmetric S has this form is assumed, and the code that
    finds the planes, with their orientation, is replaced and so not covered.
    """
    u, values = real("u", size, size // 2 * 2), positive("λ", size // 2).repeat(2)
    root_d, q = positive("√d", size), positive("q", size, size) * 1000  # room for the residuals
    svd = (u * values) @ formulas.quarter_turn(u).T
    p, d = q + np.outer(root_d, root_d) * svd, root_d**2
    yield Positive(p)
    solution = solution_of((p, q, 1, d, d), (u, values, formulas.quarter_turn(u)))
    yield Equal("S = UΛV'", solution.reconstitute(), p)
    points = solution.row_coordinates("symbiplot")
    x, y = points[:, 0::2], points[:, 1::2]
    areas = x @ y.T - y @ x.T
    yield Equal("Σ x_i y_j - y_i x_j = (p_ij - q_ij) / (d_i d_j)", areas, (p - q) / np.outer(d, d))
    yield FalseClaim("the same with d_i d_j as a factor", areas, (p - q) * np.outer(d, d))
