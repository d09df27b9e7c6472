"""Whether sequences may be pooled into one table of transitions: four permutation tests."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from refca.core.arrays import Indices
from refca.core.data.sequences import Steps, as_steps, changes, counted, steps_of
from refca.core.data.table import Table
from refca.core.errors import InputError, check_whole
from refca.core.inference import shuffles
from refca.core.messages import Note, WarningNote
from refca.core.models.independence import fit_quasi_independence
from refca.core.sheets import Sheet, as_html, as_text

LEVEL = 0.05  # at which a test raises a doubt
FEW_CHANGES = 20  # of state, for each state; see the simulations in docs/inference.md
DOUBTS = {
    "homogeneity": "The subjects differ in their transitions, so the pooled table is a mixture",
    "stationarity": "Early and late transitions differ, so the pooled table is an average",
    "order": "The state before the last matters too, which the table does not show",
}
# The counts T[a, i, j] of a test, as the a, i and j of each transition.
Triples = tuple[Indices, Indices, Indices]
# The observed triples and shuffled ones; or why the test does not apply.
Trial = tuple[Triples, Iterator[Triples]] | str


@dataclass(frozen=True)
class PermutationTest:
    """A G², and the share of the shuffles, the data among them, whose G² is as large."""

    statistic: float
    p_value: float


@dataclass(frozen=True, repr=False)
class MarkovTests:
    """What `markov_tests` found. A test that does not apply is None, and `notes` say why.

    Attributes
    ----------
    dependence, homogeneity, stationarity, order : PermutationTest or None
        A small p says that the next state depends on the present one; on the subject; on whether
        it is early or late in the sequence; on the state before the present one.
    replicates : int
    notes : tuple of str
    """

    dependence: PermutationTest | None
    homogeneity: PermutationTest | None
    stationarity: PermutationTest | None
    order: PermutationTest | None
    replicates: int
    notes: tuple[str, ...]

    def sheets(self) -> dict[str, Sheet]:
        """The four tests, labelled."""
        tests = {name: getattr(self, name) for name in ("dependence", *DOUBTS)}
        values = [(x.statistic, x.p_value) if x else (np.nan, np.nan) for x in tests.values()]
        title = f"Tests of the sequences, by {self.replicates} permutations"
        sheet = Sheet(title, list(tests), ["G²", "p"], np.array(values), [".2f", ".3g"])
        return {"markov_tests": sheet}

    def summary(self) -> str:
        """The tests and their notes, as text."""
        return f"{self.sheets()['markov_tests'].text()}\n{as_text(self.notes)}".rstrip()

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return as_html(self.notes, self.sheets().values())


def markov_tests(
    sequences: Any,
    *,
    lag: int | None = None,
    repeats: bool | None = None,
    replicates: int = 999,
    seed: int = 0,
    progress: Callable[[int, int], object] | None = None,
) -> MarkovTests:
    """Test for dependence, and whether subjects are alike, stationary and of first order.

    Parameters
    ----------
    sequences : as for `transitions`, or a table that was counted from sequences
    lag, repeats : optional
        As for `transitions`; by default those of the table, or else 1 and True.
    replicates : int
        Permutations for each test. The least possible p is 1 / (replicates + 1).
    seed : int
    progress : function, optional
        Called with the permutations done and their total.

    Examples
    --------
    >>> tests = markov_tests([list("abc" * 10), list("acb" * 10)], replicates=99)
    >>> tests.homogeneity.p_value
    0.01
    """
    check_whole(replicates, "replicates", least=19)
    check_whole(seed, "seed", least=0)
    steps = steps_of(sequences) if isinstance(sequences, Table) else as_steps(sequences, 1, True)
    if steps is None:
        raise InputError(
            "this table was not counted from sequences, and the tests need their steps",
            way_out="pass the sequences, or the table that transitions makes of them",
            kind="no-sequences",
        )
    given = {name: x for name, x in (("lag", lag), ("repeats", repeats)) if x is not None}
    steps = replace(steps, **given)  # type: ignore[arg-type]
    table, rng = counted(steps), np.random.default_rng(seed)
    trials: dict[str, Any] = {
        "dependence": _dependence(steps, replicates, rng),
        "homogeneity": _homogeneity(steps, rng),
        "stationarity": _stationarity(steps, rng),
        "order": _order(steps, rng),
    }
    tests: dict[str, Any] = dict.fromkeys(trials)
    notes = [
        Note(f"The test of {name} does not apply: {trials.pop(name)}.", "does-not-apply")
        for name in tests
        if isinstance(trials[name], str)
    ]
    for k, (name, (triples, others)) in enumerate(trials.items()):
        observed, as_large = g2(*triples), 1
        for done, shuffled in enumerate(islice(others, replicates), k * replicates + 1):
            as_large += g2(*shuffled) >= observed - 1e-11 * len(shuffled[0])  # ties count
            if progress:
                progress(done, len(trials) * replicates)
        tests[name] = PermutationTest(observed, as_large / (replicates + 1))
    if tests["dependence"] and np.isnan(table.counts).any():
        # The shuffles kept the margins, so this G² differs from theirs by a constant.
        fit = fit_quasi_independence(table, ~np.isnan(table.counts))
        tests["dependence"] = replace(tests["dependence"], statistic=fit.g2)
    return MarkovTests(
        **tests, replicates=replicates, notes=(*_findings(tests, table, steps.lag), *notes)
    )


def g2(a: Indices, i: Indices, j: Indices) -> float:
    """G² of the model that a is independent of j given i, from each transition's a, i and j."""
    size = int(max(i.max(), j.max())) + 1
    ai = a * size + i
    half = _f_log_f(ai * size + j) - _f_log_f(ai) - _f_log_f(i * size + j) + _f_log_f(i)
    return max(2 * half, 0.0)


def _f_log_f(cells: Indices) -> float:
    few = cells.max() < 16 * len(cells)
    f = np.bincount(cells) if few else np.unique(cells, return_counts=True)[1]
    f = f[f > 1]
    return float(f @ np.log(f))


def _dependence(steps: Steps, count: int, rng: np.random.Generator) -> Trial:
    (codes, subjects), starts = steps.path, steps.starts
    if np.bincount(subjects[codes >= 0]).max() < 3:
        return "with two steps of a subject, its base rates cannot be told from dependence"
    if steps.repeats:
        orders = shuffles.within(codes, np.where(codes < 0, -1, subjects), rng)
    elif np.bincount(steps.stretches).max() < 4:
        return "without repeats, it needs a sequence with 4 steps in a row"
    else:
        orders = shuffles.without_repeats(codes, steps.stretches, count, rng)

    def triples(x: Indices) -> Triples:
        return x[starts], 0 * starts, x[starts + steps.lag]

    return triples(codes), map(triples, orders)


def _homogeneity(steps: Steps, rng: np.random.Generator) -> Trial:
    codes, subjects, times, starts = _thinned(steps)
    if not 1 < changes(subjects[starts]).sum() < len(starts):
        return "it needs two subjects, and more than one transition of a subject"
    i, j = codes[starts], codes[starts + 1]
    owners = shuffles.crossed_over(codes, subjects, times, rng)
    return (subjects[starts], i, j), ((a[starts], i, j) for a in owners)


def _stationarity(steps: Steps, rng: np.random.Generator) -> Trial:
    codes, _, times, starts = _thinned(steps)
    times = times[starts]
    if times.min() == times.max():
        return "all transitions are at one time"
    late = times > min(np.median(times), times.max() - 1)
    return _given_the_state(late.astype(np.intp), codes[starts], codes[starts + 1], rng)


def _order(steps: Steps, rng: np.random.Generator) -> Trial:
    codes, _, _, starts = _thinned(steps)
    second = starts[1:][np.diff(starts) == 1]
    if not len(second):
        return f"no sequence has {2 * steps.lag + 1} steps in a row"
    return _given_the_state(codes[second - 1], codes[second], codes[second + 1], rng)


def _given_the_state(a: Indices, i: Indices, j: Indices, rng: np.random.Generator) -> Trial:
    return (a, i, j), ((a, i, shuffled) for shuffled in shuffles.within(j, i, rng))


def _thinned(steps: Steps) -> tuple[Indices, Indices, Indices, Indices]:
    """Every `lag`-th step of each stretch: state, subject and time; and where transitions start."""
    keep = _ranks(steps.stretches) % steps.lag == 0
    codes, subjects = (x[keep].astype(np.intp) for x in steps.path)
    return codes, subjects, _ranks(subjects), np.flatnonzero(np.diff(steps.stretches[keep]) == 0)


def _ranks(groups: Indices) -> Indices:
    """0, 1, 2, ... along each run of equal values."""
    return np.arange(len(groups)) - np.searchsorted(groups, groups)


def _findings(tests: dict[str, Any], table: Table, lag: int) -> Iterator[str]:
    if (test := tests["dependence"]) and test.p_value > LEVEL:
        text = f"Within subjects, no dependence is shown (p = {test.p_value:.3g})"
        yield WarningNote(
            f"{text}, so the table's pattern may be chance or base rates.", "dependence"
        )
    for name, text in DOUBTS.items():
        if (test := tests[name]) and test.p_value <= LEVEL:
            yield WarningNote(f"{text} ({name}: p = {test.p_value:.3g}).", name)
    moves = table.n - np.nansum(np.diag(table.counts))
    if tests["stationarity"] and moves < FEW_CHANGES * lag * len(table.counts):
        text = f"With only {moves:.0f} changes of state, the p of stationarity can be too small"
        yield WarningNote(f"{text}, and the other tests have little power.", "few-changes")
    if lag > 1:
        text = f"But for dependence, the tests take one step in {lag}"
        yield Note(f"{text}, so that their transitions do not overlap.", "thinned", "lag")
