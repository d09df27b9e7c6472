"""Simulated p values, against R and against exact distributions; and the small-counts warning."""

import json

import numpy as np
import pytest
from scipy import stats
from scipy.special import gammaln

import refca
from refca import simulated_p_value
from tests.core.inference.witness import kinds, needs_r, run_r
from tests.core.plain import N, refused

SPARSE = np.array(
    [[60, 20, 9, 4, 0], [22, 7, 3, 2, 0], [8, 3, 1, 0, 0], [4, 1, 0, 0, 1], [1, 1, 0, 0, 0]]
)
MODELS = {
    "independence": refca.independence,
    "quasi-independence": lambda table: refca.quasi_independence(table, "diagonal"),
    "symmetry": refca.symmetry,
    "free margins": lambda table: refca.symmetry(table, free_margins=[[0, 0, 1, 1, 1]]),
    "quasi-symmetry": refca.quasi_symmetry,
}
CHISQ_TEST = """
set.seed(1)
tables <- jsonlite::fromJSON(readLines("stdin"), simplifyVector = TRUE)
tests <- lapply(tables, chisq.test, simulate.p.value = TRUE, B = 2e5)
cat(jsonlite::toJSON(lapply(tests, function(x) c(x$statistic, x$p.value)), digits = NA))
"""


def agrees(test, p):
    """Whether a simulated p value is within 3.5 standard errors of the true one."""
    return abs(test.p_value - p) < 3.5 * np.sqrt(p * (1 - p) / test.replicates)


@needs_r
def test_independence_agrees_with_r():
    tables = [SPARSE.tolist(), [[3, 1], [1, 3]], [[1, 0, 2, 0], [0, 4, 1, 1], [2, 1, 0, 0]]]
    for table, (chi2, p) in zip(tables, run_r(CHISQ_TEST, json.dumps(tables)), strict=True):
        test = simulated_p_value(refca.independence(table), replicates=4999)
        assert test.statistic == pytest.approx(chi2) and agrees(test, p)
        assert test.method == "conditional"


def test_a_sparse_table_is_no_longer_significant():
    """R 4's chisq.test(simulate.p.value = TRUE) gives 0.102."""
    fit = refca.independence(SPARSE)
    assert round(fit.p_value, 3) == 0.049 and agrees(simulated_p_value(fit, replicates=4999), 0.102)


def test_symmetry_of_two_states_is_the_exact_binomial_test():
    test = simulated_p_value(refca.symmetry([[5, 8], [3, 9]]), replicates=4999)
    assert test.method == "conditional" and agrees(test, stats.binomtest(8, 11).pvalue)


@pytest.mark.parametrize("model", ["quasi-independence", "quasi-symmetry"])
def test_the_bootstrap_is_near_the_exact_conditional_test(model):
    """For three states the two models are one, and all tables with its margins lie on a line."""
    table, cycle = np.array([[0, 31, 20], [22, 0, 35], [28, 25, 0]]), np.roll(np.eye(3), 1, axis=1)
    fit, off = MODELS[model](table), ~np.eye(3, dtype=bool)
    tables = np.array([(table + k * (cycle - cycle.T))[off] for k in range(-28, 21)])
    chances = np.exp(gammaln(table[off] + 1).sum() - gammaln(tables + 1).sum(axis=1))
    chi2 = ((tables - fit.expected[off]) ** 2 / fit.expected[off]).sum(axis=1)
    beyond, as_far = (chances[chi2 > fit.chi2 + x].sum() / chances.sum() for x in (1e-9, -1e-9))
    test = simulated_p_value(fit, replicates=599)
    # The exact distribution is discrete; the bootstrap smooths it, as the mid-p value does.
    assert test.method == "bootstrap" and agrees(test, (beyond + as_far) / 2)


@pytest.mark.parametrize("model", MODELS)
def test_a_fit_carries_the_warning_and_the_simulated_test_does_not(model):
    fit = MODELS[model](SPARSE)
    assert "small-counts" in kinds(fit) and "small-counts" not in kinds(
        MODELS[model](SPARSE * 9 + 9)
    )
    assert "simulated_p_value" in fit.summary() and "Small expected counts" in fit._repr_html_()
    assert simulated_p_value(fit, replicates=19).notes == ()


def test_the_warning_from_the_margins_counts_the_same_cells():
    expected = refca.independence(SPARSE).expected
    text = f"{(expected < 5).sum()} of 25 are below 5 (the least is {expected.min():.3g})"
    assert text in refca.ca(SPARSE).summary() and text in refca.quasi_independence(SPARSE).summary()


@pytest.mark.parametrize("model", MODELS)
def test_a_false_model_is_rejected(model):
    table = 1 + 9 * np.roll(np.eye(5), 1, axis=1)
    assert simulated_p_value(MODELS[model](table), replicates=39).p_value == 1 / 40


@pytest.mark.parametrize(
    "fit",
    [
        lambda: refca.quasi_independence([[N, 2], [3, 4]]),
        lambda: refca.quasi_independence([[1, 1, N, N], [1, 1, N, N], [N, N, 2, 2], [N, N, 1, 1]]),
        lambda: refca.quasi_symmetry([[0, 3, 1], [0, 0, 2], [0, 0, 4]]),
        lambda: refca.symmetry(np.diag([3, 4])),
    ],
)
def test_a_perfect_fit_has_a_p_value_of_one(fit):
    assert simulated_p_value(fit(), replicates=39).p_value == 1


def test_the_warning_about_pooled_subjects_stays():
    fit = refca.independence(refca.transitions([list("abcab"), list("bbaca")]))
    assert kinds(simulated_p_value(fit, replicates=19)) == ["pooled"]


def test_the_seed_determines_the_result_and_progress_is_reported():
    fit, calls = refca.independence(SPARSE), []
    first = simulated_p_value(fit, progress=lambda *call: calls.append(call))
    assert first == simulated_p_value(fit) != simulated_p_value(fit, seed=1)
    assert calls == [(done, 999) for done in range(1, 1000)]


@pytest.mark.filterwarnings("ignore::refca.RefcaWarning")
@pytest.mark.parametrize(
    ("fit", "options", "message"),
    [
        (lambda: SPARSE, {}, "takes a fit"),
        (lambda: refca.independence(SPARSE / 2), {}, "not whole counts"),
        (lambda: refca.independence(SPARSE * 10**8), {}, "too large to simulate"),
        (lambda: refca.independence(SPARSE), {"replicates": 5}, "replicates is 5"),
        (lambda: refca.independence(SPARSE), {"seed": -1}, "seed is -1"),
    ],
)
def test_bad_input_is_refused(fit, options, message):
    with refused(message):
        simulated_p_value(fit(), **options)
