"""Theorems about `refca.reference`. Each calls its public functions on a table of symbols.

Two private functions are replaced, and nothing else: `_fixed_point` by the point at which the
iteration is to stop, and `_svd` by the decomposition that the theorem states. Both record their
arguments, so that a theorem can also say what was iterated and what was decomposed.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

import numpy as np
import sympy

from refca import reference
from refca.core.arrays import Mask, Matrix, Vector
from refca.proofs.array import symbolic
from refca.proofs.symbols import orthonormal, positive, real
from refca.proofs.tables import (
    PATTERNS,
    SYMMETRY_MODELS,
    margins,
    quasi_independence_estimate,
    scaled,
    shapes,
    squares,
    symmetry_estimate,
)
from refca.proofs.theorem import Claims, Equal, FalseClaim, Positive, theorem


@contextmanager
def _replacing(stop_at: Any = None, svds: Iterable[Any] = ()) -> Iterator[SimpleNamespace]:
    """Let the iteration return `stop_at`, and each SVD the next of `svds`, or else any matrices."""
    recorded, given = SimpleNamespace(decomposed=[]), iter(svds)

    def fixed_point(step: Any, start: Vector) -> Vector:
        recorded.start, recorded.next = start, step(symbolic(stop_at))
        return symbolic(stop_at)

    def svd(s: Matrix) -> tuple[Matrix, ...]:
        recorded.decomposed.append(s)
        rank = min(s.shape)
        anything = real("u", len(s), rank), positive("λ", rank), real("v", len(s.T), rank)
        return tuple(map(symbolic, next(given, anything)))

    with patch.multiple(reference, _fixed_point=fixed_point, _svd=svd):
        yield recorded


@theorem("de Leeuw & van der Heijden, eq. (1) and (19)", PATTERNS)
def reference_margins(modelled: Mask) -> Claims:
    """In the reference, the fits of independence and quasi-independence have the table's margins.

    Given any table, and positive a and b that solve its likelihood equations. Both algorithms
    stop there, and the first stops only at such solutions.
    """
    f, a, b = quasi_independence_estimate(modelled)
    yield Positive(f)
    f, estimate = symbolic(f), np.where(modelled, np.outer(a, b), f)
    yield Equal("independence has the margins", margins(reference.independence(f)), margins(f))
    with _replacing(b) as iteration:
        m = reference.quasi_independence(f, modelled)
    yield Equal("the iteration starts at 1", iteration.start, 1)
    yield Equal("a step leaves the estimate unchanged", iteration.next, b)
    yield Equal("the fit is a_i b_j in the modelled cells, and f_ij elsewhere", m, estimate)
    yield Equal("m_i+ = f_i+ and m_+j = f_+j", margins(m), margins(f))
    completed = np.where(modelled, f, np.outer(a, b))
    with _replacing(completed) as iteration:
        m = reference.quasi_independence_by_completion(f, modelled)
    yield Equal("the second algorithm leaves that table completed", iteration.next, completed)
    yield Equal("and gives the same fit", m, estimate)

    f = symbolic(positive("f", *f.shape))  # now b is any vector, and not the estimate
    with _replacing(b) as iteration:
        m = reference.quasi_independence(f, modelled)
    observed, fitted = (f * modelled).sum(axis=0), (m * modelled).sum(axis=0)
    yield Equal("at any b the rows are fitted", m.sum(axis=1), f.sum(axis=1))
    yield Equal("a step multiplies b by observed / fitted", iteration.next, b * observed / fitted)
    yield FalseClaim("at any b the columns are fitted", m.sum(axis=0), f.sum(axis=0))


@theorem("de Leeuw & van der Heijden, eq. (9), (14), (15) and (17)", PATTERNS)
def reference_inertia(modelled: Mask) -> Claims:
    """In the reference's quasi-CA with the weights α and β, trace Λ² = χ²/n. The other three
    weightings decompose the same residuals, with the weights that the paper gives.

    Given any table, and positive a and b that solve its likelihood equations. Trace Λ² is the sum
    of the squares of S, by the theorem reference-coordinates.
    """
    f, a, b = quasi_independence_estimate(modelled)
    yield Positive(f)
    f, n, m = symbolic(f), f.sum(), np.where(modelled, np.outer(a, b), f)
    chi2, completed = ((f - m) ** 2 / m).sum(), np.where(modelled, f, np.outer(a, b))
    logs = [sympy.log(ratio.factor()) for ratio in np.ravel(f / m).tolist()]
    yield Equal("χ² = Σ (f - m)² / m", reference.chi_square(f, symbolic(m)), chi2)
    yield Equal("G² = 2 Σ f log(f / m)", reference.g_square(f, symbolic(m)), 2 * f.ravel() @ logs)
    tables = {"margins": f, "modelled": f * modelled, "completed": completed, "alpha-beta": None}
    inertia = {}
    for name, table in tables.items():
        with _replacing(b) as recorded:
            solution = reference.quasi_ca(f, modelled, name)
        r, c, inertia[name] = solution.row_weights, solution.col_weights, solution.total_inertia
        total = completed.sum() if name == "completed" else n
        yield Equal(f"{name}: a step leaves the estimate unchanged", recorded.next, b)
        yield Equal(
            f"{name}: S is as in eq. (9)", recorded.decomposed, scaled((f - m) / total, r, c)
        )
        yield Equal(f"{name}: dimensions", len(solution.singular_values), min(f.shape) - 1)
        if table is not None:
            yield Equal(f"{name}: the weights are margins", np.r_[r, c], margins(table) / total)
    yield Equal("alpha-beta: r_i c_j = a_i b_j / n", np.outer(r, c), np.outer(a, b) / n)
    yield Equal("alpha-beta: both weights have the same sum", r.sum(), c.sum())
    yield Equal("alpha-beta: trace Λ² = χ²/n", inertia["alpha-beta"], chi2 / n)
    yield Equal("completed: trace Λ² = χ²/ΣR", inertia["completed"], chi2 / completed.sum())
    with _replacing(b):
        default = reference.quasi_ca(f, modelled)
    yield Equal("completed is the default", default.total_inertia, inertia["completed"])
    yield FalseClaim("margins: trace Λ² = χ²/n", inertia["margins"], chi2 / n)


@theorem("van der Heijden (1985), eq. (8), (11), (12) and (15)", shapes((3, 2), (2, 3), (3, 3)))
def reference_coordinates(rows: int, cols: int) -> Claims:
    """In the reference, the total inertia is trace Λ², and the coordinates give the table back.

    Given any P and Q, any positive weights, and an SVD of their S in two dimensions, which is
    assumed to exist. In a 3×3 table, that covers every Q with the margins of P.
    """
    u, values, v = orthonormal("u", rows, 2), positive("λ", 2), orthonormal("v", cols, 2)
    r, c, q = positive("√r", rows) ** 2, positive("√c", cols) ** 2, positive("q", rows, cols)
    s = (u * values) @ v.T
    p = q + np.outer(r**0.5, c**0.5) * s
    with _replacing(svds=[(u, values, v)]) as recorded:
        found = reference.generalized_ca(*map(symbolic, (p, q, r, c)))
    yield Equal("the matrix that is decomposed is U Λ V'", recorded.decomposed, s)
    yield Equal("the total inertia is trace Λ²", found.total_inertia, sum(found.singular_values**2))
    x, y = found.row_standard_coordinates, found.col_standard_coordinates
    yield Equal("P = Q + Dr X Λ Y' Dc", q + np.outer(r, c) * ((x * values) @ y.T), p)
    for side, weights, standard, residuals in ("row", r, x, s), ("col", c, y, s.T):
        points = getattr(found, f"{side}_coordinates")
        inertias, whole = weights[:, None] * points**2, (residuals**2).sum(axis=1)[:, None]
        yield Equal(f"{side}: principal is standard times λ", points, standard * values)
        contributions = getattr(found, f"{side}_contributions")
        yield Equal(f"{side}: contributions are shares of λ²", contributions * values**2, inertias)
        cosines = getattr(found, f"{side}_squared_cosines")
        yield Equal(f"{side}: cos² are shares of a point's inertia", cosines * whole, inertias)
    yield FalseClaim("the total inertia is trace Λ", found.total_inertia, values.sum())


@theorem("Groenen & van der Heijden, eq. (4) to (7) and section 4", SYMMETRY_MODELS)
def reference_skew_residuals(size: int, groupings: list[Any]) -> Claims:
    """In the reference, the symmetry models leave skew-symmetric residuals and fit their free
    margins; quasi-symmetry fits all margins.

    Given any square table, and positive a, b and symmetric s that solve the likelihood equations
    of m_ij = a_i b_j s_ij. The iteration stops at t = a / b, and for quasi-symmetry only at fits
    that have the table's margins.
    """
    saturated = groupings == [list(range(size))]

    def fit(f: Matrix) -> Matrix:
        return reference.quasi_symmetry(f) if saturated else reference.symmetry(f, groupings)

    f, estimate, t = symmetry_estimate(size, groupings)
    yield Positive(f)
    with _replacing(t) as iteration:
        m = fit(symbolic(f))
    yield Equal("the iteration starts at 1", iteration.start, 1)
    yield Equal("a step leaves the estimate unchanged", iteration.next, t)
    yield Equal("the fit is a_i b_j s_ij", m, estimate)
    yield Equal("f_ij - m_ij = -(f_ji - m_ji)", f - m, -(f - m).T)
    for groups in groupings:
        members = np.equal.outer(groups, groups).astype(int)
        yield Equal("the free margins are fitted", members @ (f - m).sum(axis=1), 0)
    yield FalseClaim("the residuals over the counts are skew too", (f - m) / f, -((f - m) / f).T)
    if saturated:
        f, t = symbolic(positive("f", size, size)), positive("t", size)  # t is not the estimate
        with _replacing(t) as iteration:
            m = fit(f)
        observed, fitted = (x.sum(axis=1) - x.diagonal() for x in (f, m))
        yield Equal(
            "a step multiplies t by observed / fitted", iteration.next, t * observed / fitted
        )


@theorem("Groenen & van der Heijden, eq. (8), (9) and figure 2", squares(3, 4))
def reference_area_rule(size: int) -> Claims:
    """In the reference's skew CA, (x_i y_j - y_i x_j) / λ of the principal row points, summed over
    the planes, is (p_ij - q_ij) / (d_i d_j): counter-clockwise means more than the model expects.

    Given any table whose residuals are a sum of terms λ (x y' - y x'), and SVDs whose first
    vectors are x and y, so that S y = λ x. That each skew-symmetric S has this form is assumed.
    """
    planes = size // 2
    x, y, values = real("x", size, planes), real("y", size, planes), positive("λ", planes)
    terms = [np.outer(x[:, k], y[:, k]) * values[k] for k in range(planes)]
    terms = [term - term.T for term in terms]
    root, m = positive("√d", size) * 1000, positive("m", size, size) * 10**4  # f stays positive
    m = m + np.diag(root**2 - (m + m.T).sum(axis=1) / 2)  # so that the mean margins are root²
    f, d = m + np.outer(root, root) * sum(terms) / 10**5, root**2 / sum(root**2)
    yield Positive(f)
    svds = [(x[:, k:], values[k:] / 10**5, y[:, k:]) for k in range(planes)]
    with _replacing(svds=svds) as recorded:
        found = reference.skew_ca(symbolic(f), symbolic(m))
    remainders = [sum(terms[k:]) / 10**5 for k in range(planes)]
    yield Equal("each SVD is of what the earlier planes leave", recorded.decomposed, remainders)
    yield Equal("the weights are the mean margins", [found.row_weights, found.col_weights], d)
    points, residuals = found.row_coordinates, (f - m) / sum(root**2) / np.outer(d, d)
    areas = (points / found.singular_values)[:, 0::2] @ points[:, 1::2].T
    yield Equal("the areas give the residuals", areas - areas.T, residuals)
    yield Equal("so do the scalar products", points @ found.col_standard_coordinates.T, residuals)
    yield FalseClaim("the same with clockwise turns", areas.T - areas, residuals)
