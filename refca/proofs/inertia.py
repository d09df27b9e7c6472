"""The total inertia and χ², under the weightings that `quasi_ca` offers.

Here trace Λ² is `total_inertia`, which the theorem `total-inertia` shows it to be.
"""

from typing import Any

import numpy as np

import refca
from refca.core import formulas
from refca.core.arrays import Mask, Matrix, Vector
from refca.proofs import every_size
from refca.proofs.replacements import replacing, table
from refca.proofs.tables import (
    PATTERNS,
    any_complete_table,
    quasi_independence_estimate,
    scaled,
    shapes,
)
from refca.proofs.theorem import Claims, Equal, FalseClaim, Positive, theorem


def _quasi_ca(modelled: Mask, **options: Any) -> tuple[Any, Matrix]:
    """Quasi-CA of any table with this pattern, and the S that it decomposed."""
    f, alpha, beta = quasi_independence_estimate(modelled)
    with replacing((alpha / f.sum(), beta)) as recorded:
        return refca.quasi_ca(table(f), ~modelled, **options), recorded.s


def _weights(solution: refca.Solution) -> Vector:
    return np.concatenate([solution.row_weights, solution.col_weights])


def _decomposes(name: str, solution: Any, s: Matrix, total: Any) -> Equal:
    wanted = scaled(solution.fit.residuals / total, solution.row_weights, solution.col_weights)
    return Equal(f"{name}: S is the weighted residuals of the fit", s, wanted)


@theorem("van der Heijden (1985), eq. (11)", shapes((3, 4), (2, 2)), every_size.ca_inertia)
def ca_inertia(rows: int, cols: int) -> Claims:
    """In ordinary CA, trace Λ² = χ²/n.

    Given any table with positive margins.
    """
    f = any_complete_table(rows, cols)
    yield Positive(f)
    with replacing() as recorded:
        solution: Any = refca.ca(table(f))
    fit, n = solution.fit, f.sum()
    yield Equal("the weights are the margins", _weights(solution) * n, np.r_[f.sum(1), f.sum(0)])
    yield _decomposes("CA", solution, recorded.s, n)
    yield Equal("there are min(I, J) - 1 dimensions", recorded.count, min(rows, cols) - 1)
    yield Equal("df = (I - 1)(J - 1)", fit.df, (rows - 1) * (cols - 1))
    yield Equal("trace Λ² = χ²/n", solution.total_inertia, fit.chi2 / n)
    neyman = (fit.residuals**2 / f).sum()
    yield FalseClaim("the same for Neyman's χ²", solution.total_inertia, neyman / n)


@theorem("de Leeuw & van der Heijden, eq. (15)", PATTERNS, every_size.alpha_beta_inertia)
def alpha_beta_inertia(modelled: Mask) -> Claims:
    """With α and β as weights, trace Λ² = χ²/n for the χ² of quasi-independence.

    Given any table, and positive α and β at which the derivatives of its likelihood are 0.
    """
    solution, s = _quasi_ca(modelled, weights="alpha-beta")
    fit, n, rows, cols = (
        solution.fit,
        solution.fit.table.n,
        solution.row_weights,
        solution.col_weights,
    )
    yield Positive(fit.table.counts)
    yield Equal(
        "the weights are factors of the fit",
        n * np.outer(rows, cols)[modelled],
        fit.expected[modelled],
    )
    yield Equal("the weights have one sum", rows.sum(), cols.sum())
    yield _decomposes("alpha-beta", solution, s, n)
    yield Equal("trace Λ² = χ²/n", solution.total_inertia, fit.chi2 / n)
    margins, _ = _quasi_ca(modelled, weights="margins")
    yield FalseClaim("the same with the margins as weights", margins.total_inertia, fit.chi2 / n)


@theorem("de Leeuw & van der Heijden, section 6", PATTERNS, every_size.completed_inertia)
def completed_inertia(modelled: Mask) -> Claims:
    """The weighting "completed" is ordinary CA of the completed table R, and trace Λ² = χ²/ΣR.

    Given any table, and positive α and β at which the derivatives of its likelihood are 0.
    """
    solution, s = _quasi_ca(modelled)
    f, alpha, beta = quasi_independence_estimate(modelled)
    yield Positive(f)
    r = formulas.completed(f, modelled, alpha, beta)
    with replacing() as recorded:
        of_r = refca.ca(table(r))
    yield Equal("the weights are those of the CA of R", _weights(solution), _weights(of_r))
    yield Equal("so is Q", solution.reconstitute(0), of_r.reconstitute(0))
    yield Equal("S is that of the CA of R", s, recorded.s)
    yield Equal("trace Λ² = χ²/ΣR", solution.total_inertia, solution.fit.chi2 / r.sum())
    yield FalseClaim("trace Λ² = χ²/n", solution.total_inertia, solution.fit.chi2 / f.sum())


@theorem("de Leeuw & van der Heijden, eq. (13), (14) and (16)", PATTERNS, every_size.margin_weights)
def margin_weights(modelled: Mask) -> Claims:
    """The weightings "margins" and "modelled" decompose the same P - Q, and their weights are the
    margins of both their P and their Q, so that D⁻¹PY and D⁻¹QY are centroids.

    Given any table, and positive α and β at which the derivatives of its likelihood are 0.
    """
    f = quasi_independence_estimate(modelled)[0]
    yield Positive(f)
    for name, cells in ("margins", f), ("modelled", np.where(modelled, f, 0)):
        solution, s = _quasi_ca(modelled, weights=name)
        fitted, weights = solution.reconstitute(0), _weights(solution) * f.sum()
        yield _decomposes(name, solution, s, f.sum())
        yield Equal(f"{name}: Q is P less the residuals", fitted, cells - solution.fit.residuals)
        for side, m in ("P", cells), ("Q", fitted):
            margins = np.concatenate([m.sum(axis=1), m.sum(axis=0)])
            yield Equal(f"{name}: the weights are the margins of {side}", weights, margins)
    chi2 = solution.fit.chi2
    yield FalseClaim("modelled: trace Λ² = χ²/n", solution.total_inertia, chi2 / f.sum())
