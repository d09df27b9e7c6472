"""Fits on random patterns of cells, against a Poisson GLM from statsmodels.

Each model is written out here as a full log-linear design, which refca never builds. The degrees
of freedom come from the rank of that design, and the fitted zeros from a linear program on it.
"""

import warnings

import numpy as np
import pytest
from scipy.linalg import orth
from scipy.optimize import linprog
from statsmodels.genmod.families import Poisson
from statsmodels.genmod.generalized_linear_model import GLM

import refca

pytestmark = pytest.mark.filterwarnings("ignore::refca.RefcaWarning")

MODELS = ["quasi-independence", "symmetry", "one free margin", "two free margins", "quasi-symmetry"]


def indicators(*factors):
    """One column for each level of each factor."""
    return np.hstack([f[:, None] == np.unique(f) for f in factors]).astype(float)


def fit_and_design(model, counts, rng):
    """refca's fit, the modelled cells of its table, and the design with a row for each of them."""
    if model == "quasi-independence":
        fit = refca.quasi_independence(counts)
        cells = ~np.isnan(fit.table.counts)
        return fit, cells, indicators(*np.nonzero(cells))
    size = len(counts)
    if model == "quasi-symmetry":
        groupings, fit = [np.arange(size)], refca.quasi_symmetry(counts)
    else:
        groupings = list(rng.integers(3, size=(MODELS.index(model) - 1, size)))
        fit = refca.symmetry(counts, free_margins=groupings)
    kept = np.nansum(counts, axis=0) + np.nansum(counts, axis=1) > 0
    cells = ~np.isnan(fit.table.counts)
    i, j = np.nonzero(cells)
    margins = [grouping[kept][wave] for grouping in groupings for wave in (i, j)]
    return fit, cells, indicators(np.minimum(i, j) * size + np.maximum(i, j), *margins)


def can_be_positive(f, design):
    """The cells that are positive in some table whose sufficient statistics are a multiple of f's.

    Such tables form a cone, so one of them, s + t with 0 ≤ s ≤ 1 and t ≥ 0, has s = 1 in all those
    cells at once. They are the cells that maximum likelihood fits above 0.
    """
    size = len(f)
    result = linprog(
        np.r_[-np.ones(size), np.zeros(size + 1)],
        A_eq=np.column_stack([design.T, design.T, -design.T @ (f > 0)]),
        b_eq=np.zeros(design.shape[1]),
        bounds=[(0, 1)] * size + [(0, None)] * (size + 1),
    )
    assert result.success
    return result.x[:size] > 0.5


def assert_agrees_with_glm(fit, cells, design):
    """Compare all that a fit reports, and return the cells fitted above 0."""
    f, m = fit.table.counts[cells], fit.expected[cells]
    positive = can_be_positive(f, design)
    np.testing.assert_array_equal(m > 0, positive)
    assert fit.df == len(f) - np.linalg.matrix_rank(design)
    assert fit.df_adjusted == positive.sum() - np.linalg.matrix_rank(design[positive])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # statsmodels warns of an exact fit
        glm = GLM(f[positive], orth(design[positive]), family=Poisson()).fit(tol=1e-12)
    np.testing.assert_allclose(m[positive], glm.mu, rtol=1e-9)
    assert fit.chi2 == pytest.approx(glm.pearson_chi2, rel=1e-9, abs=1e-9)
    assert fit.g2 == pytest.approx(glm.deviance, rel=1e-9, abs=1e-9)
    return positive


def random_table(model, rng, zeros):
    """Weighted counts, with that share of zeros, and up to a third of the cells without a count."""
    n_rows, n_cols = rng.integers(4, 8, size=2)
    shape = n_rows, n_cols if model == "quasi-independence" else n_rows
    counts = rng.uniform(0.5, 40, shape) * (rng.random(shape) >= zeros)
    counts[rng.random(shape) < rng.uniform(0, 1 / 3)] = np.nan
    if zeros and model == "quasi-independence":  # the boundary needs weakly linked rows
        counts[(counts == 0) & (rng.random(shape) < 0.6)] = np.nan
    counts[0, 1] = counts[1, 0] = 5  # the least that can be analysed
    return counts


@pytest.mark.parametrize("model", MODELS)
def test_positive_tables(model):
    rng = np.random.default_rng(1)
    for _ in range(8):
        counts = random_table(model, rng, zeros=0)
        assert assert_agrees_with_glm(*fit_and_design(model, counts, rng)).all()


@pytest.mark.parametrize("model", MODELS)
def test_sparse_tables_on_the_boundary(model):
    rng = np.random.default_rng(2)
    on_boundary = with_a_zero_fitted_above_zero = 0
    for _ in range(20):
        fit, cells, design = fit_and_design(model, random_table(model, rng, zeros=0.7), rng)
        positive = assert_agrees_with_glm(fit, cells, design)
        on_boundary += fit.df_adjusted < fit.df
        with_a_zero_fitted_above_zero += (fit.table.counts[cells][positive] == 0).any()
    assert on_boundary >= 3 and with_a_zero_fitted_above_zero >= 3  # both kinds of zero were met


def test_separate_blocks():
    rng = np.random.default_rng(3)
    block = np.array([0, 1, 2, 0, 1, 2, 0, 1])
    for model in MODELS:
        counts = np.where(block[:, None] == block, rng.uniform(0.5, 40, (8, 8)), np.nan)
        assert assert_agrees_with_glm(*fit_and_design(model, counts, rng)).all()
