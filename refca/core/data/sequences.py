"""From sequences of states to a table of transitions."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from refca.core.arrays import Indices
from refca.core.data.categories import encode
from refca.core.data.table import Labels, Table
from refca.core.errors import InputError, check_whole

MAX_STATES = 5000


@dataclass(frozen=True, eq=False)
class Steps:
    """All sequences end to end: the number of each step's state (-1 in a gap) and subject."""

    codes: Indices
    subjects: Indices  # never falling
    states: Labels
    lag: int = 1
    repeats: bool = True


def transitions(sequences: Iterable[Any], *, lag: int = 1, repeats: bool = True) -> Table:
    """Count how often each state is followed by each, never across two sequences or a gap.

    Parameters
    ----------
    sequences : sequences of states, or a single one
        One for each subject; of a 2-D array or DataFrame, the rows. None or NaN is a gap. In a
        list, a string is one state; a string by itself is a sequence of letters.
    lag : int
        How many steps later the second state is taken.
    repeats : bool
        If false, a run of one state counts as a single step. At lag 1 a state then cannot follow
        itself, so the diagonal has no counts (NaN).

    Examples
    --------
    >>> transitions([["a", "a", "b"], ["b", "a", None, "b"]]).counts.tolist()
    [[1.0, 1.0], [1.0, 0.0]]
    """
    each = [list(sequence) for sequence in _each(sequences)]
    codes, states = encode([state for sequence in each for state in sequence], "a sequence")
    subjects = np.repeat(np.arange(len(each)), list(map(len, each)))
    return counted(Steps(codes, subjects, states, lag, repeats))


def steps_of(table: Table) -> Steps | None:
    """The steps behind a table of transitions, also after lines or cells were taken out of it."""
    return table._steps


def counted(steps: Steps) -> Table:
    """The table of transitions, which remembers its steps."""
    codes, subjects, states = steps.codes, steps.subjects, steps.states
    lag, repeats = steps.lag, steps.repeats
    check_whole(lag, "lag", least=1)
    codes = np.insert(codes, np.flatnonzero(np.diff(subjects)) + 1, -1)
    if len(states) > MAX_STATES:
        raise InputError(
            f"the sequences hold {len(states)} distinct states, and the limit is {MAX_STATES}; "
            "check that they are states, not identifiers or times"
        )
    if not repeats:
        codes = codes[np.diff(codes, prepend=-2) != 0]
    stretch = np.cumsum(codes < 0)  # a gap, or the end of a sequence, starts a new stretch
    within = (stretch[:-lag] == stretch[lag:]) & (codes[:-lag] >= 0)
    if not within.any():
        raise InputError(
            f"no sequence has {lag + 1} steps in a row, so there is no transition at lag {lag}; "
            "pass longer sequences or a smaller lag"
        )
    counts = np.zeros((len(states), len(states)))
    np.add.at(counts, (codes[:-lag][within], codes[lag:][within]), 1)
    if not repeats and lag == 1:
        np.fill_diagonal(counts, np.nan)
    table = Table(counts, states, states)
    vars(table)["_steps"] = steps
    return table


def _each(sequences: Iterable[Any]) -> list[Any]:
    if not np.iterable(sequences):
        raise InputError(f"{sequences!r} is not a sequence; pass a list of lists of states")
    if hasattr(sequences, "columns"):
        sequences = np.asarray(sequences, dtype=object)
    items = list(sequences.values() if isinstance(sequences, dict) else sequences)
    nested = [np.iterable(item) and not isinstance(item, str | bytes) for item in items]
    if any(nested) and not all(nested):
        raise InputError(
            f"item {nested.index(False)} is a single state among sequences; put it in a list"
        )
    return items if any(nested) else [items]
