"""The proofs for any I × J and any pattern of modelled cells, on `formulas` and `recipes`.

Each has the name of its theorem. The likelihood equations are stated here; at the small sizes they
are derived from the likelihood, and each example here is checked to be such a table.
"""

from collections.abc import Generator
from typing import Any

import numpy as np

from refca.core import formulas, recipes
from refca.proofs import tables
from refca.proofs.cells import DIMS, I, J, identity, pattern, unknown
from refca.proofs.symbols import orthonormal, positive, real
from refca.proofs.theorem import Claims, Equal, FalseClaim, Given, Positive

Setting = Generator[Positive | Equal, None, Any]


def _margins(text: str, table: Any, rows: Any, cols: Any, kind: type = Equal) -> Claims:
    yield kind(f"{text}, by row", table.sum(axis=1), rows)
    yield kind(f"{text}, by column", table.sum(axis=0), cols)


def _s(recipe: recipes.Recipe) -> Any:
    observed, fitted, total, rows, cols = recipe
    q = np.outer(rows, cols) if fitted is None else fitted / total
    return formulas.scaled_residuals(observed / total, q, rows, cols)


def _trace(recipe: recipes.Recipe) -> Any:
    return (_s(recipe) ** 2).sum()


def _table() -> Any:
    return unknown("f", positive("f", 2, 3), I, J)


def independence_margins() -> Claims:
    f = _table()
    m = formulas.independent(f)
    yield Equal("m_ij = m_i+ m_+j / n", m, np.outer(m.sum(axis=1), m.sum(axis=0)) / f.sum())
    yield from _margins("the margins are equal", m, f.sum(axis=1), f.sum(axis=0))
    yield FalseClaim("so are the sums of squares", (m**2).sum(), (f**2).sum())


def ca_inertia() -> Claims:
    f = _table()
    m, trace = formulas.independent(f), _trace(recipes.ca(f))
    yield Equal("trace Λ² = χ²/n", trace, formulas.chi_square(f, m) / f.sum())
    yield FalseClaim("the same for Neyman's χ²", trace, formulas.chi_square(m, f) / f.sum())


def _quasi_independence() -> Setting:
    """Any table and pattern, with α and β that solve [QCA] eq. (1a) and (1b), and the fit."""
    (modelled,) = tables.PATTERNS["3×4 less two cells"]
    f, alpha, beta = tables.quasi_independence_estimate(modelled)
    yield Positive(f)
    k, f = pattern(modelled, I, J), unknown("f", f, I, J)
    alpha, beta = unknown("α", alpha, I), unknown("β", beta, J)
    fitted = (k * np.outer(alpha, beta)).sum(axis=1), (k * np.outer(alpha, beta)).sum(axis=0)
    yield from _margins("the likelihood equations hold", k * f, *fitted, Given)
    m = formulas.quasi_independent(f, k, alpha, beta)
    return f, m, k, alpha, beta


def quasi_independence_margins() -> Claims:
    f, m, k, alpha, beta = yield from _quasi_independence()
    yield from _margins("the margins are equal", m, f.sum(axis=1), f.sum(axis=0))
    yield from _margins("the same over K", k * m, *formulas.modelled_margins(f, k))
    r = formulas.completed(f, k, alpha, beta)
    yield from _margins("R has the margins of αβ'", r, alpha * beta.sum(), alpha.sum() * beta)
    yield FalseClaim("R has the margins of the table", r.sum(axis=1), f.sum(axis=1))


def alpha_beta_inertia() -> Claims:
    f, m, k, alpha, beta = yield from _quasi_independence()
    n, chi2 = f.sum(), formulas.chi_square(f, m)
    recipe = recipes.quasi_ca(f, m, k, (alpha / n, beta), "alpha-beta")
    yield Equal("the weights have one sum", recipe.row_weights.sum(), recipe.col_weights.sum())
    yield Equal("trace Λ² = χ²/n", _trace(recipe), chi2 / n)
    margins = recipes.quasi_ca(f, m, k, None, "margins")
    yield FalseClaim("the same with the margins as weights", _trace(margins), chi2 / n)


def completed_inertia() -> Claims:
    f, m, k, alpha, beta = yield from _quasi_independence()
    n, chi2, r = f.sum(), formulas.chi_square(f, m), formulas.completed(f, k, alpha, beta)
    recipe, of_r = recipes.quasi_ca(f, m, k, (alpha / n, beta), "completed"), recipes.ca(r)
    yield Equal("the row weights are those of the CA of R", recipe.row_weights, of_r.row_weights)
    yield Equal("so are the column weights", recipe.col_weights, of_r.col_weights)
    yield Equal("S is that of the CA of R", _s(recipe), _s(of_r))
    yield Equal("trace Λ² = χ²/ΣR", _trace(recipe), chi2 / r.sum())
    yield FalseClaim("trace Λ² = χ²/n", _trace(recipe), chi2 / n)


def margin_weights() -> Claims:
    f, m, k, _, _ = yield from _quasi_independence()
    for name in "margins", "modelled":
        observed, fitted, total, rows, cols = recipes.quasi_ca(f, m, k, None, name)
        p, q = observed / total, fitted / total
        yield Equal(f"{name}: P - Q is the residuals over n", p - q, (f - m) / f.sum())
        yield from _margins(f"{name}: the weights are the margins of P", p, rows, cols)
        yield from _margins(f"{name}: and of Q", q, rows, cols)
    yield FalseClaim("modelled: they are the margins of the table", rows, f.sum(axis=1) / f.sum())


def generalized_by_ordinary() -> Claims:
    small = tables.any_complete_table(2, 3)
    f, m = unknown("f", small, I, J), unknown("m", tables.with_margins_of(small, "d"), I, J)
    yield Positive([f.example, m.example])
    rows, cols = f.sum(axis=1), f.sum(axis=0)
    yield from _margins("the margins are equal", m, rows, cols, Given)
    wanted = recipes.generalized_ca(f, m, rows, cols, f.sum())
    found = recipes.ca(f - m + formulas.independent(f))
    yield Equal("the row weights are the same", found.row_weights, wanted.row_weights)
    yield Equal("so are the column weights", found.col_weights, wanted.col_weights)
    yield Equal("S is the same", _s(found), _s(wanted))
    yield FalseClaim("its inertia is that of the CA of P", _trace(found), _trace(recipes.ca(f)))


def _decomposed() -> Setting:
    """Any Q and positive weights, and the P whose S is UΛV' with orthonormal U and V."""
    u = unknown("u", orthonormal("u", 3, 2), I, DIMS, positive=False)
    v = unknown("v", orthonormal("v", 2, 2), J, DIMS, positive=False)
    for vectors in u, v:
        yield Given("U'U = V'V = I", vectors.T @ vectors, identity(2, DIMS))
        yield Given("its diagonal is 1", (vectors**2).sum(axis=0), 1)
    values = unknown("λ", real("λ", 2), DIMS, positive=False)
    root_r, root_c = unknown("√r", positive("√r", 3), I), unknown("√c", positive("√c", 2), J)
    q = unknown("q", positive("q", 3, 2), I, J, positive=False)
    p = q + np.outer(root_r, root_c) * ((u * values) @ v.T)
    r, c = root_r**2, root_c**2
    x, y = formulas.standard_coordinates(u, r), formulas.standard_coordinates(v, c)
    return p, q, r, c, x, values, y


def total_inertia() -> Claims:
    p, q, r, c, x, values, y = yield from _decomposed()
    s = formulas.scaled_residuals(p, q, r, c)
    yield Equal("trace Λ² = Σ s_ij²", (values**2).sum(), (s**2).sum())
    for side, points, weights, axis in ("row", x, r, 1), ("column", y, c, 0):
        shares = formulas.contributions(points, weights)
        yield Equal(f"{side} contributions add up to 1", shares.sum(axis=0), 1)
        yield Equal(f"times λ², to the {side}'s Σ s_ij²", shares @ values**2, (s**2).sum(axis=axis))
    yield FalseClaim("trace Λ² = Σ (p_ij - q_ij)²", (values**2).sum(), ((p - q) ** 2).sum())


def transition() -> Claims:
    p, q, r, c, x, values, y = yield from _decomposed()
    rows, cols = (formulas.scaled_coordinates(points, values, 1) for points in (x, y))
    observed = formulas.centroids(p, r, y), formulas.centroids(p.T, c, x)
    yield Equal("Dr⁻¹PY - Dr⁻¹QY = XΛ", observed[0] - formulas.centroids(q, r, y), rows)
    yield Equal("Dc⁻¹P'X - Dc⁻¹Q'X = YΛ", observed[1] - formulas.centroids(q.T, c, x), cols)
    yield FalseClaim("Dr⁻¹PY = XΛ for any Q", observed[0], rows)


def reconstitution() -> Claims:
    p, q, r, c, x, values, y = yield from _decomposed()
    yield Equal("P = Q + Dr X Λ Y' Dc", formulas.reconstitution(q, r, c, x, values, y), p)
    yield FalseClaim("the same with Λ²", formulas.reconstitution(q, r, c, x, values**2, y), p)


def _symmetry(groupings: list[Any]) -> Setting:
    """Any square table with an estimate a_i b_j s_ij that solves the equations for s.

    Those say that f_ij + f_ji = m_ij + m_ji, so the residuals are e_ij - e_ji for some e.
    """
    f, m, tilt = tables.symmetry_estimate(3, groupings)
    yield Positive(f)
    a, b = unknown("a", tilt, I), unknown("b", tilt / tilt, I)
    s, e = (
        unknown("s", m / tilt[:, None] / 2, I, I),
        unknown("e", (f - m) / 2, I, I, positive=False),
    )
    m = np.outer(a, b) * (s + s.T)
    return m + e - e.T, m, a / b, e


def skew_residuals() -> Claims:
    _, _, tilt, _ = yield from _symmetry([[0, 1, 2]])
    f, k = unknown("f", positive("f", 3, 3), I, I), pattern(np.tri(3, 3, 1), I, I)
    m = np.where(k * k.T, formulas.symmetric(f, tilt), f)  # a cell without its mirror fits exactly
    yield Equal("f_ij - m_ij = -(f_ji - m_ji), for any a / b", f - m, -(f - m).T)
    s = _s(recipes.skew_ca(f, m))
    yield Equal("so S' = -S", s.T, -s)
    yield FalseClaim("the residuals over the counts are skew too", (f - m) / f, -((f - m) / f).T)
    f, estimate, tilt, _ = yield from _symmetry([[0, 1, 2]])
    m = formulas.symmetric(f, tilt)
    yield Equal("sharing each pair as a_i / b_i to a_j / b_j gives the estimate", m, estimate)
    yield Equal("the rearranged residuals are f - m", formulas.symmetry_residuals(f, tilt), f - m)


def symmetry_margins() -> Claims:
    groups = [0, 0, 1]
    f, _, tilt, e = yield from _symmetry([groups])
    members = unknown("z", np.eye(2, dtype=int)[:, groups], DIMS, I, positive=False)
    yield Given("the equations for a hold", members @ e.sum(axis=1), members @ e.sum(axis=0))
    m = formulas.symmetric(f, tilt)
    for side, axis in ("row", 1), ("column", 0):
        yield Equal(f"free {side} margins", members @ m.sum(axis=axis), members @ f.sum(axis=axis))
    yield FalseClaim("every margin is fitted", m.sum(axis=1), f.sum(axis=1))
