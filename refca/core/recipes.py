"""Each method's choice of P, Q, Dr and Dc in S = Dr^(-1/2) (P - Q) Dc^(-1/2).

The engine's public functions and its proofs both run this code. f holds the observed counts, and m
holds the fitted counts. The sources are listed in `formulas`.
"""

from typing import Any, NamedTuple

import numpy as np

from refca.core import formulas
from refca.core.arrays import Mask, Matrix, Vector


class Recipe(NamedTuple):
    """The four matrices that define S. P is `observed / total`, and Q is `fitted / total`.

    If `fitted` is None, Q is the outer product of the weights, and is not stored.
    """

    observed: Any  # an array, dense or sparse
    fitted: Any  # an array, or None
    total: float
    row_weights: Vector
    col_weights: Vector


def ca(f: Matrix) -> Recipe:
    """The residuals from independence, weighted by the margins; [QCA] eq. (5).

    If f is the time spent in each state and period, this is harmonic analysis; [Saporta] §3.4.
    """
    rows, cols = formulas.margins(f)
    n = rows.sum()
    return Recipe(f, None, n, rows / n, cols / n)


def quasi_ca(f: Matrix, m: Matrix, modelled: Mask, factors: Any, weighting: str) -> Recipe:
    """Quasi-independence, whose `factors` are α and β, under one of four weightings; [QCA] §6."""
    n = f.sum()
    if weighting == "margins":
        return Recipe(f, m, n, *formulas.margins(f / n))
    if weighting == "modelled":
        return Recipe(f * modelled, m * modelled, n, *formulas.modelled_margins(f / n, modelled))
    alpha, beta = factors
    if weighting == "alpha-beta":
        return Recipe(f, m, n, *formulas.alpha_beta_weights(alpha, beta))
    r = formulas.completed(f, modelled, n * alpha, beta)
    return Recipe(r, np.where(modelled, m, r), r.sum(), *formulas.margins(r / r.sum()))


def skew_ca(f: Matrix, m: Matrix) -> Recipe:
    """The residuals from a symmetry model, with equal row and column weights; [Panel] eq. (9)."""
    n = f.sum()
    d = formulas.mean_margins(f / n)
    return Recipe(f, m, n, d, d)


def generalized_ca(f: Matrix, m: Matrix, rows: Vector, cols: Vector, unit: float) -> Recipe:
    """Any two tables, and any weights, which are divided by their `unit`; [QCA] eq. (9)."""
    return Recipe(f, m, f.sum(), rows / unit, cols / unit)


def mca(indicator: Matrix, case_weights: Vector) -> Recipe:
    """CA of the indicator table, which has a 1 for each category of a record; [Saporta] §2."""
    return ca(indicator * case_weights[:, None])


def subset(whole: Recipe, rows: Mask, cols: Mask) -> Recipe:
    """Some rows and columns of S. They keep their weights, and are not centred again."""
    observed, fitted, total, row_weights, col_weights = whole
    fitted = None if fitted is None else fitted[rows][:, cols]
    return Recipe(observed[rows][:, cols], fitted, total, row_weights[rows], col_weights[cols])
