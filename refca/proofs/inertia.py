"""The total inertia and χ², under the weightings that `quasi_ca` offers.

Here trace Λ² is the sum of the squares of S, which `total-inertia` shows it to be.
"""

import numpy as np

from refca.core import formulas, methods
from refca.core.arrays import Mask, Matrix, Vector
from refca.proofs.tables import (
    PATTERNS,
    any_complete_table,
    ordinary_ca,
    quasi_independence_estimate,
    shapes,
)
from refca.proofs.theorem import Claims, Equal, FalseTwin, Positive, theorem


class _QuasiCA:
    """Any table with its fit under quasi-independence, and their quasi-CA."""

    def __init__(self, modelled: Mask) -> None:
        self.modelled = modelled
        self.f, self.alpha, self.beta = quasi_independence_estimate(modelled)
        self.m = formulas.quasi_independent(self.f, modelled, self.alpha, self.beta)
        self.n = self.f.sum()
        self.chi2 = formulas.chi_square(self.f[modelled], self.m[modelled])

    def weighted(self, weights: str) -> tuple[Matrix, Matrix, Vector, Vector]:
        """P, Q, and the row and column weights."""
        factors = self.alpha / self.n, self.beta  # of proportions
        k = self.modelled.astype(int)  # sympy does not multiply by True
        f, m, total, rows, cols = methods.weighted(self.f, self.m, k, factors, weights)
        assert m is not None
        return f / total, m / total, rows, cols

    def s(self, weights: str) -> Matrix:
        return formulas.scaled_residuals(*self.weighted(weights))

    def trace(self, weights: str) -> float:
        return (self.s(weights) ** 2).sum()


@theorem("van der Heijden (1985), eq. (11)", shapes((2, 2), (3, 4), (5, 5)))
def ca_inertia(rows: int, cols: int) -> Claims:
    """In ordinary CA, trace Λ² = χ²/n.

    Given any table with positive margins.
    """
    f = any_complete_table(rows, cols)
    yield Positive(f)
    s, _, _ = ordinary_ca(f)
    m = formulas.independent(f)
    yield Equal("trace Λ² = χ²/n", (s**2).sum(), formulas.chi_square(f, m) / f.sum())
    yield FalseTwin(
        "the same for Neyman's χ², which divides by the observed counts",
        (s**2).sum(),
        formulas.chi_square(m, f) / f.sum(),
    )


@theorem("de Leeuw & van der Heijden, eq. (15)", PATTERNS)
def alpha_beta_inertia(modelled: Mask) -> Claims:
    """With α and β as weights, trace Λ² = χ²/n for the χ² of quasi-independence.

    Given any table, and positive α and β at which the derivatives of its likelihood are 0.
    """
    qca = _QuasiCA(modelled)
    yield Positive(qca.f)
    _, _, rows, cols = qca.weighted("alpha-beta")
    yield Equal("the row and the column weights have one sum", rows.sum(), cols.sum())
    yield Equal("trace Λ² = χ²/n", qca.trace("alpha-beta"), qca.chi2 / qca.n)
    yield FalseTwin("the same with the margins as weights", qca.trace("margins"), qca.chi2 / qca.n)


@theorem("de Leeuw & van der Heijden, section 6", PATTERNS)
def completed_inertia(modelled: Mask) -> Claims:
    """The weighting "completed" is ordinary CA of the completed table R, and trace Λ² = χ²/ΣR.

    Given any table, and positive α and β at which the derivatives of its likelihood are 0.
    """
    qca = _QuasiCA(modelled)
    yield Positive(qca.f)
    r = formulas.completed(qca.f, modelled, qca.alpha, qca.beta)
    s, rows, cols = ordinary_ca(r)
    weights = np.concatenate(qca.weighted("completed")[2:])
    yield Equal("the weights are those of the CA of R", weights, np.r_[rows, cols])
    yield Equal("S is that of the CA of R", qca.s("completed"), s)
    yield Equal("trace Λ² = χ²/ΣR", qca.trace("completed"), qca.chi2 / r.sum())
    yield FalseTwin("trace Λ² = χ²/n", qca.trace("completed"), qca.chi2 / qca.n)


@theorem("de Leeuw & van der Heijden, eq. (13), (14) and (16)", PATTERNS)
def margin_weights(modelled: Mask) -> Claims:
    """The weightings "margins" and "modelled" decompose the same P - Q, and their weights are the
    margins of both their P and their Q, so that D⁻¹PY and D⁻¹QY are centroids.

    Given any table, and positive α and β at which the derivatives of its likelihood are 0.
    """
    qca = _QuasiCA(modelled)
    yield Positive(qca.f)
    for name, cells in ("margins", qca.f), ("modelled", np.where(modelled, qca.f, 0)):
        p, q, rows, cols = qca.weighted(name)
        yield Equal(f"{name}: P is the counts of its cells over n", p, cells / qca.n)
        yield Equal(f"{name}: P - Q is the residuals over n", p - q, (qca.f - qca.m) / qca.n)
        yield Equal(f"{name}: row weights", [p.sum(axis=1), q.sum(axis=1)], rows)
        yield Equal(f"{name}: column weights", [p.sum(axis=0), q.sum(axis=0)], cols)
    yield FalseTwin("modelled: trace Λ² = χ²/n", qca.trace("modelled"), qca.chi2 / qca.n)
