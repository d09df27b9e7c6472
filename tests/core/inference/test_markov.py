"""The tests of sequences: statistics against R's loglin, shuffles against a full listing."""

import json
from collections import Counter
from itertools import islice, pairwise, permutations
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import chisquare

import refca
from refca import markov_tests
from refca.core.inference import shuffles
from refca.core.inference.markov import g2
from tests.core.inference.witness import kinds, needs_r, run_r
from tests.core.plain import refused
from tests.simulations import levels

LOGLIN = """
x <- jsonlite::fromJSON(readLines("stdin"), simplifyVector = FALSE)
g2 <- function(rows, margins, ...) {
  cells <- table(as.data.frame(do.call(rbind, lapply(rows, unlist))))
  loglin(cells, margins, ..., eps = 1e-12, iter = 999, print = FALSE)$lrt
}
first <- g2(x$pairs, list(1, 2), start = 1 - x$hollow * diag(4))
cat(jsonlite::toJSON(c(first, sapply(x$triples, g2, list(1:2, 2:3))), digits = NA))
"""


def plainly(sequences, lag, repeats):
    """The pairs of the table, and the triples (a, i, j) of the three other tests."""
    pairs, subjects, times, orders = [], [], [], []
    for who, x in enumerate(sequences):
        x = [b for a, b in pairwise([0, *x]) if repeats or a != b]
        text = "".join(state or " " for state in x)
        pairs += [pair for run in text.split() for pair in zip(run, run[lag:], strict=False)]
        text = " ".join(run[::lag] for run in text.split(" "))
        found = [(t, *text[t : t + 2]) for t in range(len(text) - 1) if " " not in text[t : t + 2]]
        subjects += [(who, i, j) for _, i, j in found]
        times += found
        orders += [
            three for run in text.split() for three in zip(run, run[1:], run[2:], strict=False)
        ]
    middle = np.median([t for t, _, _ in times])
    return pairs, [subjects, [(int(t > middle), i, j) for t, i, j in times], orders]


@needs_r
@pytest.mark.parametrize(("lag", "repeats"), [(1, True), (1, False), (3, True), (2, False)])
def test_the_statistics_are_those_of_loglin(lag, repeats):
    rng = np.random.default_rng(lag)
    states, chances = [*"abcd", None], [0.4, 0.3, 0.15, 0.1, 0.05]
    sequences = [list(rng.choice(states, size, p=chances)) for size in (1, 30, 55, 120, 200)]
    pairs, triples = plainly(sequences, lag, repeats)
    data = {"pairs": pairs, "triples": triples, "hollow": lag == 1 and not repeats}
    found = markov_tests(sequences, lag=lag, repeats=repeats, replicates=19)
    statistics = [getattr(found, name).statistic for name in levels.TESTS]
    assert statistics == pytest.approx(run_r(LOGLIN, json.dumps(data)), rel=1e-9)
    table = refca.transitions(sequences, lag=lag, repeats=repeats)
    assert markov_tests(table, replicates=19) == found


def test_orders_without_repeats_are_all_equally_likely():
    codes, rng = np.array([0, 1, 2, 0, 3, 1, 2]), np.random.default_rng(0)
    orders = {(0, *x, 2) for x in permutations(codes[1:-1].tolist())}
    orders = {x for x in orders if all(a != b for a, b in pairwise(x))}
    walk = shuffles.avoiding(np.eye(4, dtype=bool), codes, codes, 0 * codes, 6000, rng)
    seen = Counter(tuple(codes[x]) for x in islice(walk, 0, None, 30))
    assert set(seen) == orders and chisquare(list(seen.values())).pvalue > 0.01


def assert_uniform(seen, allowed):
    """A test keeps its level if the walk is uniform on the allowed orders that it can reach."""
    assert len(seen) >= 4 and set(seen) <= allowed and chisquare(list(seen.values())).pvalue > 0.01


def test_orders_that_avoid_a_one_way_cell_are_equally_likely():
    codes, rng = np.array([0, 1, 2, 0, 3, 1]), np.random.default_rng(0)
    excluded = np.zeros((4, 4), bool)
    excluded[2, 1] = excluded[1, 3] = True
    orders = {(0, *x, 1) for x in permutations(codes[1:-1].tolist())}
    orders = {x for x in orders if not any(excluded[cell] for cell in pairwise(x))}
    walk = shuffles.avoiding(excluded, codes, codes, 0 * codes, 3000, rng)
    seen = Counter(tuple(codes[x]) for x in islice(walk, 0, None, 30))
    assert_uniform(seen, orders)


def test_paths_with_the_same_transitions_are_equally_likely():
    codes, rng = np.array([0, 1, 2, 0, 2, 1, 1, 0]), np.random.default_rng(0)
    orders = {(0, *x, 0) for x in permutations(codes[1:-1].tolist())}
    orders = {x for x in orders if Counter(pairwise(x)) == Counter(pairwise(codes.tolist()))}
    walk = shuffles.with_same_transitions(codes, 0 * codes, 3000, rng)
    seen = Counter(tuple(x) for x in islice(walk, 0, None, 10))
    assert_uniform(seen, orders)


def test_an_excluded_diagonal_does_not_count_as_dependence():
    """These made-up subjects stay 85% of the time, and otherwise draw from their own base rates."""
    text = Path(__file__).with_name("sticky.txt").read_text("utf-8")
    table = refca.transitions([line.split() for line in text.splitlines()])
    fit = refca.quasi_independence(table, "diagonal")
    assert fit.p_value < 0.002 and markov_tests(table, replicates=99).dependence.p_value == 0.01
    found = markov_tests(table, exclude="diagonal", replicates=99)
    assert found.dependence.statistic == pytest.approx(fit.g2)
    assert found.dependence.p_value > 0.3 and "dependence" in kinds(found)


def test_dependence_in_an_excluded_cell_is_left_out():
    """State 0 is usually followed by state 1, and all else is chance."""
    chances = np.full((4, 4), 0.25)
    chances[0] = [0.05, 0.85, 0.05, 0.05]
    x = levels.walk(chances, [80] * 5, np.random.default_rng(0)).astype(int)
    assert markov_tests(x, replicates=99).dependence.p_value == 0.01
    found = markov_tests(x, exclude=[(0, 1)], replicates=99).dependence
    fit = refca.quasi_independence(refca.transitions(x), [(0, 1)])
    assert found.p_value > 0.05 and found.statistic == pytest.approx(fit.g2)


def test_subjects_who_never_meet_give_no_power():
    """Each returns to the hub h at every other step, and they favour different acts in between."""
    one, other = list("hahahahb" * 10), list("hbhbhbha" * 10)
    in_step = markov_tests([one, other], replicates=199)
    assert in_step.homogeneity.p_value == 0.005 and "test homogeneity" not in in_step.summary()
    shifted = markov_tests([one, other[1:]], replicates=199)
    assert shifted.homogeneity.p_value == 1 and "no power to test homogeneity" in shifted.summary()
    groups = markov_tests([one, one[2:], other[1:], other[3:]], replicates=199)
    assert "no-power" in kinds(groups) and "between those groups" in groups.summary()


def test_subjects_that_trade_futures_still_walk_from_state_to_state():
    rng = np.random.default_rng(0)
    subjects, times = np.repeat(range(4), [9, 40, 70, 70]), np.r_[:9, :40, :70, :70]
    codes = rng.integers(2, size=len(times))
    starts = np.flatnonzero(np.diff(subjects) == 0)
    for owners in islice(shuffles.crossed_over(codes, subjects, times, rng), 20):
        assert (owners != subjects).any()
        for who in range(4):
            own = starts[owners[starts] == who]
            own = own[np.argsort(times[own])]
            assert times[own].tolist() == list(range(len(own)))
            assert (codes[own[1:]] == codes[own[:-1] + 1]).all()


@pytest.mark.parametrize("name", ["200 × 5 steps", "13 × 60 steps, 50% stay, no repeats"])
def test_true_models_are_seldom_rejected(name):
    design, rng = levels.DESIGNS[name], np.random.default_rng(0)
    rates = levels.markov_rejections(design, "chain", 60, rng)
    rates["dependence"] = levels.markov_rejections(design, "base rates", 60, rng)["dependence"]
    assert max(rates.values()) <= 9 / 60  # a 5% test exceeds that once in a thousand times


def test_permuting_single_transitions_would_reject_subjects_that_are_alike():
    rng = np.random.default_rng(0)
    x = levels.sequences(levels.Design([30] * 400, 4, stay=0.85), "chain", rng).astype(int)
    a, i, j = np.arange(400).repeat(29), x[:, :-1].ravel(), x[:, 1:].ravel()
    assert g2(a, i, j) > max(g2(a, i, other) for other in islice(shuffles.within(j, i, rng), 99))
    assert markov_tests(x, replicates=99).homogeneity.p_value > 0.05


@pytest.mark.parametrize("name", levels.TESTS)
def test_a_false_model_is_rejected_and_a_warning_says_so(name):
    x = levels.sequences(levels.Design([100] * 13, 6), name, np.random.default_rng(0))
    found = markov_tests(x, replicates=99)
    assert getattr(found, name).p_value == 0.01
    assert (name in kinds(found)) == (name != "dependence")


def test_base_rates_do_not_pass_for_dependence():
    x = levels.sequences(levels.Design([100] * 13, 6), "base rates", np.random.default_rng(0))
    assert refca.independence(refca.transitions(x)).p_value < 0.05
    assert kinds(markov_tests(x, replicates=99))[:2] == ["dependence", "homogeneity"]


def test_a_cycle_without_repeats_is_dependence():
    assert markov_tests("abc" * 30, repeats=False, replicates=99).dependence.p_value <= 0.02


@pytest.mark.parametrize(
    ("sequences", "options", "lacking"),
    [
        ("abcabbca", {}, ["homogeneity"]),
        ([["a", "b"], ["b", "a"], ["a"]], {}, levels.TESTS),
        ([list("aba"), list("bca")], {"repeats": False}, ["dependence"]),
        ([list("abab"), list("bcab")], {"lag": 2}, ["homogeneity", "stationarity", "order"]),
    ],
)
def test_a_test_that_does_not_apply_says_so(sequences, options, lacking):
    found = markov_tests(sequences, **options, replicates=19)
    assert [name for name in levels.TESTS if getattr(found, name) is None] == list(lacking)
    assert all(f"{name} does not apply: " in found.summary() for name in lacking)
    assert np.isnan(found.sheets()["markov_tests"].values).sum() == 2 * len(lacking)


def test_few_changes_of_state_give_a_warning():
    assert "few-changes" in kinds(markov_tests("aaaabbbb" * 10, replicates=19))
    assert "few-changes" not in kinds(markov_tests("aabb" * 30, replicates=19))


def test_the_seed_determines_the_result_and_progress_ends_at_its_total():
    x, calls = np.random.default_rng(0).integers(3, size=50), []
    first = markov_tests(x, replicates=99, progress=lambda *call: calls.append(call))
    assert first == markov_tests(x, replicates=99) != markov_tests(x, replicates=99, seed=1)
    assert calls == [(done, 297) for done in range(1, 298)]


@pytest.mark.parametrize(
    ("sequences", "options", "message"),
    [
        (refca.Table([[1, 2], [3, 4]]), {}, "not counted from sequences…pass the sequences"),
        ("abab", {"replicates": 5}, "replicates is 5; give a whole number, 19 or more"),
        ("abab", {"seed": -1}, "seed is -1"),
        ("abab", {"lag": 0}, "lag is 0"),
        ([], {}, "no sequence has 2 steps"),
    ],
)
def test_bad_input_is_refused(sequences, options, message):
    with refused(message):
        markov_tests(sequences, **options)
