"""Four permutation tests of whether sequences may be pooled into one table of transitions."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from refca.core.arrays import Indices, Mask
from refca.core.data.sequences import Steps, as_steps, counted, steps_of
from refca.core.data.square import Exclude, modelled_cells
from refca.core.data.table import Table
from refca.core.errors import InputError, check_whole
from refca.core.inference import markov_trials
from refca.core.messages import Note, WarningNote
from refca.core.models.independence import fit_quasi_independence
from refca.core.sheets import Sheet, as_html, as_text

LEVEL = 0.05  # at which the result of a test leads to a warning
FEW_CHANGES = 20  # changes of state, for each state; see docs/simulations.md
COMPARABLE = 0.9  # the least share of the transitions that homogeneity should be able to compare
WARNINGS = {
    "homogeneity": "The subjects differ in their transitions, so the pooled table is a mixture",
    "stationarity": "Early and late transitions differ, so the pooled table is an average",
    "order": "The next state also depends on the previous one, which the table does not show",
}


@dataclass(frozen=True)
class PermutationTest:
    """The result of one of the permutation tests of `markov_tests`.

    Attributes
    ----------
    statistic : float
        The likelihood ratio statistic G² of the observed sequences.
    p_value : float
        The share of the permutations, the observed order among them, whose G² is at least as large.
    """

    statistic: float
    p_value: float


@dataclass(frozen=True, repr=False)
class MarkovTests:
    """The result of `markov_tests`. A test that does not apply is None, and a note says why.

    Attributes
    ----------
    dependence : PermutationTest or None
        A small p value says that, within subjects, the next state depends on the present one.
    homogeneity : PermutationTest or None
        A small p value says that the subjects differ in their transition probabilities.
    stationarity : PermutationTest or None
        A small p value says that these probabilities differ between early and late steps.
    order : PermutationTest or None
        A small p value says that the next state also depends on the state before the present one.
    replicates : int
        The number of permutations for each test.
    notes : tuple of str
        Warnings and remarks: what the tests found, and which of them have little or no power.
    """

    dependence: PermutationTest | None
    homogeneity: PermutationTest | None
    stationarity: PermutationTest | None
    order: PermutationTest | None
    replicates: int
    notes: tuple[str, ...]

    def sheets(self) -> dict[str, Sheet]:
        """Give the four tests as a labelled table.

        Returns
        -------
        dict
            One table of G² and p, under the key "markov_tests". A test that does not apply is NaN.
        """
        tests = {name: getattr(self, name) for name in ("dependence", *WARNINGS)}
        values = [(x.statistic, x.p_value) if x else (np.nan, np.nan) for x in tests.values()]
        title = f"Tests of the sequences, by {self.replicates} permutations"
        sheet = Sheet(title, list(tests), ["G²", "p"], np.array(values), [".2f", ".3g"])
        return {"markov_tests": sheet}

    def summary(self) -> str:
        """Describe the result.

        Returns
        -------
        str
            The four tests, followed by the notes.
        """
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
    exclude: Exclude = None,
    replicates: int = 999,
    seed: int = 0,
    progress: Callable[[int, int], object] | None = None,
) -> MarkovTests:
    """Test sequences for dependence, and for the assumptions behind pooling their transitions.

    One table of transitions describes the sequences well only if the subjects share their
    transition probabilities (homogeneity), if these do not change over time (stationarity), and if
    the next state depends on the present state alone (first order). Subjects who merely differ in
    their base rates, that is, in how often they are in each state, make the pooled table look
    dependent. So dependence is tested within subjects.

    Parameters
    ----------
    sequences : list of sequences, 2-D array, DataFrame or Table
        One sequence of states for each subject; of an array or DataFrame, the rows. None or NaN
        is a gap. A `Table` must have been counted from sequences, by `transitions` or `read_table`.
    lag : int, optional
        How many steps after the first state the second is taken. The default is that of the
        table, or else 1.
    repeats : bool, optional
        If false, a run of one state counts as a single step. The default is that of the table, or
        else true.
    exclude : "diagonal", boolean mask, or list of (row, column) pairs, optional
        The cells that the analysis leaves out; give the same as to `quasi_ca`. A pair holds labels,
        or positions counted from 0. Cells that the table lacks are always left out.
    replicates : int, default 999
        The number of permutations for each test, at least 19. The smallest possible p value is
        1 / (replicates + 1).
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    progress : callable, optional
        Called as ``progress(done, total)`` after each permutation.

    Returns
    -------
    MarkovTests
        The tests of `dependence`, `homogeneity`, `stationarity` and `order`, and `notes`.

    Raises
    ------
    InputError
        If the table was not counted from sequences, or if there is no transition at this lag.

    Notes
    -----
    Each statistic is a G². That of dependence tests independence in the pooled table, or
    quasi-independence if cells are excluded. The other three count T[a, i, j], the transitions
    from i to j in class a, which is the subject, the early or late half, or the state before i:

        G² = 2 Σ T_aij log(T_aij T_+i+ / (T_ai+ T_+ij)).

    The p values come from permutations, so they do not need large counts. If the diagonal is
    excluded, each run of one state counts as a single step in all four tests. A large p value does
    not show that an assumption holds, and one failed assumption can make the other tests reject.

    References
    ----------
    Van der Heijden, P. G. M. (1985). Correspondence analysis of transition matrices. Kwantitatieve
    Methoden. The permutations are described in the manual, under "Methods of inference".

    Examples
    --------
    >>> tests = markov_tests([list("abc" * 10), list("aabbcc" * 5)], replicates=99)
    >>> tests.dependence.p_value
    0.01
    """
    check_whole(replicates, "replicates", least=19)
    check_whole(seed, "seed", least=0)
    steps = steps_of(sequences) if isinstance(sequences, Table) else as_steps(sequences, 1, True)
    if steps is None:
        raise InputError(
            "this table was not counted from sequences, and the tests need the sequences",
            way_out="pass the sequences, or the table that transitions makes of them",
            kind="no-sequences",
        )
    given = {name: x for name, x in (("lag", lag), ("repeats", repeats)) if x is not None}
    steps = replace(steps, **given)  # type: ignore[arg-type]
    table, rng = counted(steps), np.random.default_rng(seed)
    own = isinstance(sequences, Table) and not given
    excluded = _excluded(steps, sequences if own else table, exclude)
    path = markov_trials.analysed_path(steps, excluded)
    paired = path if excluded.any() else steps
    trials: dict[str, Any] = {
        "dependence": markov_trials.dependence(paired, excluded, replicates, rng),
        "homogeneity": markov_trials.homogeneity(path, excluded, rng),
        "stationarity": markov_trials.stationarity(path, excluded, replicates, rng),
        "order": markov_trials.order(path, excluded, rng),
    }
    tests: dict[str, Any] = dict.fromkeys(trials)
    notes = [
        Note(f"The test of {name} does not apply: {trials.pop(name)}.", "does-not-apply")
        for name in tests
        if isinstance(trials[name], str)
    ]
    powerless = []
    for k, (name, (triples, others)) in enumerate(trials.items()):
        found, rounding = [g2(*triples)], 1e-11 * len(triples[0])
        for done, permuted in enumerate(islice(others, replicates), k * replicates + 1):
            found.append(g2(*permuted))
            if progress:
                progress(done, len(trials) * replicates)
        values = np.array(found) + rounding  # so that ties count
        tests[name] = PermutationTest(found[0], float(np.mean(values >= found[0])))
        # If so many permutations tie at the top, no G² could have been significant.
        if np.sum(values >= max(found)) > max(LEVEL * len(found), 5):
            powerless.append(name)
    if tests["dependence"] and excluded.any():
        # The permutations keep the margins, so this G² differs from theirs by a constant.
        fit = fit_quasi_independence(counted(path), ~excluded)
        tests["dependence"] = replace(tests["dependence"], statistic=fit.g2)
    notes += _limits(tests, powerless, path, steps.lag, excluded)
    return MarkovTests(**tests, replicates=replicates, notes=(*_findings(tests, powerless), *notes))


def g2(a: Indices, i: Indices, j: Indices) -> float:
    """G² of the model in which a is independent of j given i, from each transition's a, i and j."""
    size = int(max(i.max(), j.max())) + 1
    ai = a * size + i
    half = _f_log_f(ai * size + j) - _f_log_f(ai) - _f_log_f(i * size + j) + _f_log_f(i)
    return max(2 * half, 0.0)


def _f_log_f(cells: Indices) -> float:
    few = cells.max() < 16 * len(cells)
    f = np.bincount(cells) if few else np.unique(cells, return_counts=True)[1]
    f = f[f > 1]
    return float(f @ np.log(f))


def _excluded(steps: Steps, table: Table, exclude: Exclude) -> Mask:
    """The cells, among all pairs of states, that `table` lacks or that `exclude` names."""
    state = {label: k for k, label in enumerate(steps.states)}
    rows, cols = ([state[x] for x in labels] for labels in (table.row_labels, table.col_labels))
    excluded = np.ones((len(state), len(state)), bool)
    excluded[np.ix_(rows, cols)] = ~modelled_cells(table, exclude)[0]
    return excluded


def _findings(tests: dict[str, Any], powerless: list[str]) -> Iterator[Note]:
    """Warn of each result that speaks against reading the pooled table at face value."""
    if (test := tests["dependence"]) and test.p_value > LEVEL and "dependence" not in powerless:
        text = (
            f"Within subjects, no dependence is shown (p = {test.p_value:.3g}), so the pattern in "
            "the table may be due to chance, or to subjects who differ in their base rates."
        )
        yield WarningNote(text, "dependence")
    for name, text in WARNINGS.items():
        if (test := tests[name]) and test.p_value <= LEVEL:
            yield WarningNote(f"{text} ({name}: p = {test.p_value:.3g}).", name)


def _limits(
    tests: dict[str, Any], powerless: list[str], path: Steps, lag: int, excluded: Mask
) -> Iterator[Note]:
    """Say what the tests did not look at, and where a large p value means little."""
    if powerless:
        text = (
            f"There is no power to test {' or '.join(powerless)}: the permutations hardly change "
            "these sequences, so a large p value shows nothing."
        )
        yield WarningNote(text, "no-power")
    moving = tests["homogeneity"] and "homogeneity" not in powerless
    if moving and markov_trials.comparable_share(path) < COMPARABLE:
        text = (
            "The subjects fall into groups that are never in the same state at the same step. The "
            "test of homogeneity has no power to find a difference between those groups."
        )
        yield WarningNote(text, "no-power")
    moves = int(np.sum(path.codes[path.starts] != path.codes[path.starts + 1]))
    if tests["stationarity"] and moves < FEW_CHANGES * len(path.states):
        text = f"With only {moves} changes of state, the tests have little power"
        yield WarningNote(f"{text}, and their p values are approximate.", "few-changes")
    if excluded.any():
        yield Note("The tests of the sequences leave out the excluded cells too.", "excluded")
    if lag > 1:
        which = "The tests" if excluded.any() else "The tests other than that of dependence"
        text = f"{which} use one step in {lag}, so that their transitions do not overlap."
        yield Note(text, "thinned", "lag")
