"""From sequences of states to a table of transitions."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from refca.core.arrays import Indices
from refca.core.data.categories import encode
from refca.core.data.table import Labels, Table
from refca.core.errors import InputError, check_whole
from refca.core.messages import Note, WarningNote

MAX_STATES = 5000


@dataclass(frozen=True, eq=False)
class Steps:
    """All sequences end to end: the number of each step's state (-1 in a gap) and subject."""

    codes: Indices
    subjects: Indices  # never falling
    states: Labels
    lag: int = 1
    repeats: bool = True

    @cached_property
    def path(self) -> tuple[Indices, Indices]:
        """`codes` and `subjects`, in which a run is one step if `repeats` is false."""
        if self.repeats:
            return self.codes, self.subjects
        first = changes(self.codes) | changes(self.subjects)
        return self.codes[first], self.subjects[first]

    @cached_property
    def stretches(self) -> Indices:
        """The number of the unbroken stretch that each step of `path` is in; a gap stands alone."""
        codes, subjects = self.path
        return np.cumsum(changes(subjects) | changes(codes < 0) | (codes < 0))

    @cached_property
    def starts(self) -> Indices:
        """The steps of `path` at which a transition starts."""
        return np.flatnonzero(self.stretches[: -self.lag] == self.stretches[self.lag :])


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
    return counted(as_steps(sequences, lag, repeats))


def as_steps(sequences: Iterable[Any], lag: int, repeats: bool) -> Steps:
    """The door for sequences."""
    values, lengths = _end_to_end(sequences)
    codes, states = encode(values, "a sequence")
    return Steps(codes, np.repeat(np.arange(len(lengths)), lengths), states, lag, repeats)


def steps_of(table: Table) -> Steps | None:
    """The steps behind a table of transitions, also after lines or cells were taken out of it."""
    return table._steps


def counted(steps: Steps) -> Table:
    """The table of transitions, which remembers its steps."""
    lag, size = steps.lag, len(steps.states)
    check_whole(lag, "lag", least=1)
    if size > MAX_STATES:
        raise InputError(
            f"the sequences hold {size} distinct states, and the limit is {MAX_STATES}; "
            "check that they are states, not identifiers or times"
        )
    if not len(steps.starts):
        raise InputError(
            f"no sequence has {lag + 1} steps in a row, so there is no transition at lag {lag}; "
            "pass longer sequences or a smaller lag"
        )
    codes = steps.path[0]
    cells = codes[steps.starts].astype(np.intp, copy=False) * size + codes[steps.starts + lag]
    counts = np.bincount(cells, minlength=size**2).reshape(size, size).astype(float)
    if not steps.repeats and lag == 1:
        np.fill_diagonal(counts, np.nan)
    table = Table(counts, steps.states, steps.states)
    vars(table)["_steps"] = steps
    return table


def sequence_notes(table: Table, model: str = "") -> tuple[str, ...]:
    """What the p of a fit takes for granted, if the table was counted from sequences."""
    steps = steps_of(table)
    if steps is None:
        return ()
    (codes, subjects), starts, lag = steps.path, steps.starts, steps.lag
    notes: list[str] = []
    if 1 < (count := int(changes(subjects[starts]).sum())) < len(starts):
        text = (
            f"The table pools {count} subjects, and its p values assume that they are alike: "
            "differences between them pass for dependence. markov_tests tests both."
        )
        notes.append(WarningNote(text, "pooled"))
    if lag > 1 and (np.diff(starts) < lag).any():
        text = f"Transitions at lag {lag} overlap, so the p values can be too small."
        notes.append(WarningNote(text, "overlap", "lag"))
    # Along a stretch each arrival is also a departure, but for `lag` steps at either end.
    ends = lag * int(changes(steps.stretches[starts]).sum())
    if "symmetry" in model and (codes[starts] != codes[starts + lag]).sum() > ends:
        text = (
            f"The margins of these transitions are equal by construction, to within {ends}. So "
            f"symmetry loses up to {table.shape[0] - 1} df, and quasi-symmetry is the test to read."
        )
        notes.append((Note if model == "quasi-symmetry" else WarningNote)(text, "equal-margins"))
    return tuple(notes)


def changes(values: Any) -> Any:
    """Which values differ from the one before; the first does."""
    return np.r_[np.ones(min(len(values), 1), bool), values[1:] != values[:-1]]


def _end_to_end(sequences: Any) -> tuple[Any, list[int]]:
    """The states of all sequences, and the length of each."""
    if hasattr(sequences, "iloc") and sequences.ndim == 2:
        sequences = np.asarray(sequences, dtype=object)
    elif hasattr(sequences, "columns"):  # polars names its columns, and pyarrow holds them
        columns = (sequences[x] if isinstance(x, str) else x for x in sequences.columns)
        sequences = list(zip(*map(_listed, columns), strict=True))
    if not np.iterable(sequences):
        raise InputError(f"{sequences!r} is not a sequence; pass a list of lists of states")
    if type(sequences) is np.ndarray and sequences.ndim <= 2 and sequences.dtype != object:
        rows = np.atleast_2d(sequences)
        return rows.flatten(), [rows.shape[1]] * len(rows)
    items = _listed(sequences.values() if isinstance(sequences, dict) else sequences)
    nested = [np.iterable(item) and not isinstance(item, str | bytes) for item in items]
    if any(nested) and not all(nested):
        raise InputError(
            f"item {nested.index(False)} is a single state among sequences; put it in a list"
        )
    each = list(map(_listed, items)) if any(nested) else [items]
    return [state for sequence in each for state in sequence], list(map(len, each))


def _listed(values: Any) -> list[Any]:
    """Plain values, also of pyarrow, whose own scalars would hide a gap."""
    return values.to_pylist() if hasattr(values, "to_pylist") else list(values)
