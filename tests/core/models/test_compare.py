"""The adjusted df of nested tests, against the ranks that R's glm finds."""

import json
from itertools import combinations

import numpy as np
import pytest
from scipy.stats import chi2

import refca
from tests.core.inference.witness import needs_r, run_r
from tests.simulations import levels

pytestmark = pytest.mark.filterwarnings("ignore::refca.RefcaWarning")

GROUPS = [0, 0, 1, 1, 2, 2]
MODELS = {
    "independence": refca.independence,
    "quasi": lambda f: refca.quasi_independence(f, "diagonal"),
    "symmetry": refca.symmetry,
    "free": lambda f: refca.symmetry(f, free_margins=[GROUPS]),
    "qs": refca.quasi_symmetry,
}
NESTS = [
    *combinations(["independence", "quasi", "qs"], 2),
    *combinations(["symmetry", "free", "qs"], 2),
]
# glm drives a fit on the boundary towards 0, so R finds those cells for itself.
RANKS = """
input <- jsonlite::fromJSON(readLines("stdin"), simplifyMatrix = FALSE)
i <- rep(1:6, each = 6); j <- rep(1:6, 6); group <- c(1, 1, 2, 2, 3, 3)
pair <- factor(paste(pmin(i, j), pmax(i, j))); own <- factor(i * (i == j))
designs <- lapply(list(
  independence = ~ factor(i) + factor(j), quasi = ~ factor(i) + factor(j) + own, symmetry = ~ pair,
  free = ~ pair + factor(group[i]), qs = ~ pair + factor(i)), model.matrix)
cat(jsonlite::toJSON(lapply(input$tables, function(f) sapply(input$nests, function(nest) {
  x <- designs[nest]
  basis <- with(qr(x[[1]]), x[[1]][, pivot[1:rank]])
  k <- fitted(suppressWarnings(glm(f ~ 0 + basis, poisson, control = list(maxit = 99)))) > 1e-5
  rank <- sapply(x, function(x) glm(f[k] ~ 0 + x[k, ])$rank)
  rank[2] - rank[1]
}))))
"""


@needs_r
def test_the_adjusted_df_is_the_difference_in_rank_that_glm_finds():
    rng = np.random.default_rng(0)
    tables = [rng.poisson(3, (6, 6)) * (rng.random((6, 6)) < k / 80) for k in range(20, 60)]
    ranks = run_r(
        RANKS, json.dumps({"tables": [f.ravel().tolist() for f in tables], "nests": NESTS})
    )
    tests = [[refca.compare(MODELS[a](f), MODELS[b](f)) for a, b in NESTS] for f in tables]
    assert [[test.df_adjusted for test in row] for row in tests] == ranks
    assert sum(test.df_adjusted != test.df for row in tests for test in row) > 20


def test_states_that_no_one_enters_or_leaves_add_no_df():
    table = np.diag([9, 9, 9, 4, 6]) + np.pad([[0, 14, 9], [5, 0, 12], [3, 7, 0]], (0, 2))
    test = refca.compare(refca.symmetry(table), refca.quasi_symmetry(table))
    assert (test.df, test.df_adjusted) == (4, 2)
    assert test.p_value_adjusted == pytest.approx(chi2.sf(test.g2, 2), rel=1e-12)


def test_a_comparison_is_still_made_from_three_values():
    test = refca.Comparison(3.0, 2, 0.22)
    assert (test.df_adjusted, test.p_value_adjusted, test.notes) == (2, 0.22, ())


def test_a_comparison_keeps_the_warnings_of_the_restricted_fit():
    table = refca.transitions(np.random.default_rng(0).integers(3, size=300))
    test = refca.compare(refca.symmetry(table), refca.quasi_symmetry(table))
    assert "equal-margins" in [note.kind for note in test.notes]


def test_the_adjusted_p_has_its_level_where_the_plain_one_has_not():
    design, rng = (
        levels.TABLES["the same; 2 of 5 states isolated, n = 150"],
        np.random.default_rng(0),
    )
    plain, adjusted, _ = levels.table_rejections(*design, 0, 300, rng)
    assert plain < 0.03 < adjusted < 0.09


@pytest.mark.parametrize(("n", "kinds"), [(1, ["small-counts"]), (10, [])])
def test_small_expected_counts_give_a_warning(n, kinds):
    table = n * np.array([[0, 3, 1], [1, 0, 3], [3, 1, 0]])
    test = refca.compare(refca.symmetry(table), refca.quasi_symmetry(table))
    assert [note.kind for note in test.notes] == kinds
