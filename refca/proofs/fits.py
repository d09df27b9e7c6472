"""Independence and quasi-independence: the margins of the fit, and the two algorithms."""

from typing import Any

import numpy as np
import sympy

import refca
from refca.core import formulas
from refca.core.arrays import Mask, Matrix, Vector
from refca.proofs import every_size
from refca.proofs.replacements import replacing, table
from refca.proofs.symbols import positive, solving
from refca.proofs.tables import (
    PATTERNS,
    any_complete_table,
    any_table,
    margins,
    quasi_independence_estimate,
    scores,
    shapes,
)
from refca.proofs.theorem import Claims, Equal, FalseClaim, Positive, theorem


def _scores(f: Matrix, modelled: Mask, alpha: Vector, beta: Vector) -> Vector:
    return scores(f[modelled], np.outer(alpha, beta)[modelled])


def _sweep(f: Matrix, modelled: Mask, beta: Vector) -> tuple[Vector, Vector]:
    rows, cols = formulas.modelled_margins(f, modelled)
    return formulas.proportional_sweep(rows, cols, modelled.astype(int), beta)


@theorem(
    "van der Heijden (1985), eq. (1)",
    shapes((2, 2), (3, 4), (5, 5)),
    every_size.independence_margins,
)
def independence_margins(rows: int, cols: int) -> Claims:
    """The fit under independence is a product, and has the margins of the table.

    Given any table with a positive total.
    """
    f = positive("f", rows, cols)
    m = refca.independence(table(f)).expected
    yield Equal("m_ij m_11 = m_i1 m_1j", m * m[0, 0], np.outer(m[:, 0], m[0]))
    yield Equal("m_i+ = f_i+ and m_+j = f_+j", margins(m), margins(f))
    yield FalseClaim("the fit also has the diagonal sum of the table", m.trace(), f.trace())


@theorem(
    "de Leeuw & van der Heijden, eq. (1) to (3)", PATTERNS, every_size.quasi_independence_margins
)
def quasi_independence_margins(modelled: Mask) -> Claims:
    """The fit under quasi-independence has the margins of the table, over all cells and over K.

    Given any table, and positive α and β at which the derivatives of its likelihood are 0.
    """
    f, alpha, beta = quasi_independence_estimate(modelled)
    yield Positive(f)
    with replacing((alpha / f.sum(), beta)) as recorded:
        m = refca.quasi_independence(table(f), ~modelled).expected
    yield Equal("the iteration is given P", recorded.p, f / f.sum())
    yield Equal("and K", recorded.modelled, modelled.astype(int))
    yield Equal("m_i+ = f_i+ and m_+j = f_+j", margins(m), margins(f))
    in_k = np.concatenate(formulas.modelled_margins(f, modelled))
    yield Equal("the same over the modelled cells", margins(np.where(modelled, m, 0)), in_k)
    r = formulas.completed(f, modelled, alpha, beta)
    yield Equal(
        "the completed table has r_i+ = α_i β_+ and r_+j = α_+ β_j",
        margins(r),
        np.r_[alpha * beta.sum(), alpha.sum() * beta],
    )
    yield FalseClaim("the completed table has the margins of the table", margins(r), margins(f))


@theorem("van der Heijden (1985), eq. (2) and (3)", PATTERNS)
def statistics(modelled: Mask) -> Claims:
    """A fit's χ², G², df and residuals are those of the paper.

    Given any table, and positive α and β at which the derivatives of its likelihood are 0.
    """
    f, alpha, beta = quasi_independence_estimate(modelled)
    yield Positive(f)
    with replacing((alpha / f.sum(), beta)):
        fit: Any = refca.quasi_independence(table(f), ~modelled)
    m = np.where(modelled, np.outer(alpha, beta), f)
    yield Equal("the residuals are f - m", fit.residuals, f - m)
    yield Equal("Pearson's are those over √m", fit.pearson_residuals * fit.expected**0.5, f - m)
    yield Equal("χ² = Σ (f - m)² / m", fit.chi2, ((f - m) ** 2 / m).sum())
    logs = [sympy.log(sympy.factor(x)) for x in (f / m).ravel()]
    yield Equal("G² = 2 Σ f log(f / m)", fit.g2, 2 * f.ravel() @ logs)
    yield Equal("df is the cells of K less I + J - 1", fit.df, modelled.sum() - sum(f.shape) + 1)
    statistic, df = fit.p_value
    yield Equal("p is the tail at χ²", statistic, fit.chi2)
    yield Equal("on df", df, fit.df)
    yield FalseClaim("χ² = Σ (f - m)² / f", fit.chi2, ((f - m) ** 2 / f).sum())


@theorem("de Leeuw & van der Heijden, sections 2 and 3, and eq. (19)", PATTERNS)
def same_fixed_point(modelled: Mask) -> Claims:
    """The fixed points of both algorithms are exactly the solutions of the likelihood equations.

    Given any table, and in turn: a solution with positive α and β; a positive fixed point of the
    proportional algorithm; a fixed point of the completion algorithm with positive margins. That
    the algorithms reach their fixed point is not shown.
    """
    f, alpha, beta = quasi_independence_estimate(modelled)
    yield Positive(f)
    r = formulas.completed(f, modelled, alpha, beta)
    swept = np.concatenate(_sweep(f, modelled, beta))
    yield Equal("a solution is fixed under the proportional sweep", swept, np.r_[alpha, beta])
    yield Equal("a solution is fixed under completion", formulas.completion_sweep(r, modelled), r)

    # All tables for which the sweep gives α back; of those, all for which it gives β back too.
    m, e, alpha, beta = any_table(modelled)
    e = solving(_sweep(m + e, modelled, beta)[0] - alpha, e)
    halfway = m + e
    yield Positive(halfway)
    f = m + solving(_sweep(halfway, modelled, beta)[1] - beta, e)
    yield Equal("a proportional fixed point is a solution", _scores(f, modelled, alpha, beta), 0)
    yield FalseClaim("it is enough that α is fixed", _scores(halfway, modelled, alpha, beta), 0)

    # Any R is a_i b_j, its own independent fit, plus a rest; take all that completion leaves fixed.
    r = any_complete_table(*modelled.shape)
    a, b = positive("a", r.shape[0]), positive("b", r.shape[1])
    r = np.outer(a, b) + solving(formulas.completion_sweep(r, modelled) - r, r - np.outer(a, b))
    yield Positive(r)
    yield Equal("a fixed point of completion is a solution", _scores(r, modelled, a, b), 0)
