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
from refca.core.messages import Note, WarningNote, worded

MAX_STATES = 5000


@dataclass(frozen=True, eq=False)
class Steps:
    """All sequences, laid end to end. A step is one observation of one subject."""

    codes: Indices  # the index of each step's state, or -1 in a gap
    subjects: Indices  # the index of each step's subject, in ascending order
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
        """Number the parts of `path` that have no gap. Each step of a gap gets its own number."""
        codes, subjects = self.path
        return np.cumsum(changes(subjects) | changes(codes < 0) | (codes < 0))

    @cached_property
    def starts(self) -> Indices:
        """The steps of `path` at which a transition starts."""
        return np.flatnonzero(self.stretches[: -self.lag] == self.stretches[self.lag :])


def transitions(sequences: Iterable[Any], *, lag: int = 1, repeats: bool = True) -> Table:
    """Count how often each state is followed by each state, in one or more sequences.

    No transition is counted across a gap, or from the end of one sequence to the start of the next.

    Parameters
    ----------
    sequences : list of sequences, 2-D array, DataFrame, or a single sequence
        One sequence of states for each subject; of an array or DataFrame, the rows. None or NaN is
        a gap. Within a list, a string is one state. A string by itself is a sequence of letters.
    lag : int, default 1
        How many steps after the first state the second is taken.
    repeats : bool, default True
        If false, a run of one state counts as a single step. At lag 1 a state then cannot follow
        itself, so the diagonal has no counts (NaN), and analyses exclude it.

    Returns
    -------
    Table
        A square table, with the earlier state in the rows and the later one in the columns. It
        keeps the sequences, so that `markov_tests` can test them and `bootstrap` can resample
        whole subjects.

    Raises
    ------
    InputError
        If there is no transition at this lag, or if there are more than 5000 distinct states.

    Notes
    -----
    The count f_ij is the number of times t, over all subjects, with x_t = i and x_(t + lag) = j.

    References
    ----------
    Van der Heijden, P. G. M. (1985). Correspondence analysis of transition matrices. Kwantitatieve
    Methoden.

    Examples
    --------
    >>> transitions([["a", "a", "b"], ["b", "a", None, "b"]]).counts.tolist()
    [[1.0, 1.0], [1.0, 0.0]]
    """
    return counted(as_steps(sequences, lag, repeats))


def as_steps(sequences: Iterable[Any], lag: int, repeats: bool) -> Steps:
    """Check the user's sequences, and encode them."""
    values, lengths = _end_to_end(sequences)
    codes, states = encode(values, "a sequence")
    return Steps(codes, np.repeat(np.arange(len(lengths)), lengths), states, lag, repeats)


def steps_of(table: Table) -> Steps | None:
    """The steps behind a table of transitions, even if rows or cells have been removed."""
    return table._steps


def counted(steps: Steps) -> Table:
    """The table of transitions, which keeps a reference to its steps."""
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
    """Warn of assumptions behind the p value of a fit that sequences may not satisfy."""
    steps = steps_of(table)
    if steps is None:
        return ()
    (codes, subjects), starts, lag = steps.path, steps.starts, steps.lag
    notes: list[str] = []
    if 1 < (count := int(changes(subjects[starts]).sum())) < len(starts):
        text = (
            f"The table pools {count} subjects, and its p values assume that they are alike. "
            "Differences between subjects can look like dependence. To check, use "
            + worded("markov_tests, and exclude the same cells.", "--markov-tests.")
        )
        notes.append(WarningNote(text, "pooled"))
    if lag > 1 and (np.diff(starts) < lag).any():
        text = f"Transitions at lag {lag} overlap, so the p values can be too small."
        notes.append(WarningNote(text, "overlap", "lag"))
    # Each arrival in a state is also a departure from it, except for `lag` steps at either end.
    ends = lag * int(changes(steps.stretches[starts]).sum())
    if "symmetry" in model and (codes[starts] != codes[starts + lag]).sum() > ends:
        text = (
            f"The margins of these transitions are equal by construction, to within {ends}. So "
            f"symmetry loses up to {table.shape[0] - 1} df, and quasi-symmetry is the test to read."
        )
        notes.append((Note if model == "quasi-symmetry" else WarningNote)(text, "equal-margins"))
    return tuple(notes)


def changes(values: Any) -> Any:
    """Mark the values that differ from the one before, and the first value."""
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
    """A list of plain Python values. The scalars of pyarrow would hide a missing value."""
    return values.to_pylist() if hasattr(values, "to_pylist") else list(values)
