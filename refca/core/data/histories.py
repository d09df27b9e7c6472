"""Event histories: the states that subjects were in, and when."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import numpy as np

from refca.core.arrays import Indices, Mask, Vector, frozen
from refca.core.data.categories import Coded, combinations, encode, is_missing
from refca.core.data.frames import values_of
from refca.core.data.named import (
    Labels,
    by_name,
    checked_labels,
    checked_weights,
    in_order,
    reordering_note,
    texts,
)
from refca.core.data.table import labels_of
from refca.core.errors import InputError, listed
from refca.core.messages import Note, WarningNote


@dataclass(frozen=True, eq=False, repr=False)
class Histories:
    """The states that subjects were in over time, as input for `qha`.

    A spell is an interval of time that one subject spends in one state. The spells are sorted by
    subject and time, and those of a subject do not overlap. Build histories with `from_spells`,
    `from_events` or `from_sequences`, or read them from a file with `read_histories`.

    Attributes
    ----------
    ids : tuple of str
        The subjects, in order of first appearance.
    states : tuple of str
        The states.
    subject, state : ndarray of int
        For each spell, the position of its subject in `ids` and of its state in `states`.
    start, end : ndarray
        For each spell, the interval [start, end). A date is given in days since 1970-01-01.
    weights : ndarray
        The weight of each subject.
    dated : bool
        Whether the times were given as dates.
    steps : tuple of str
        The names of the time steps, if the histories were made from the columns of a table.
    notes : tuple of str
        Remarks on how the input was interpreted.
    supplementary, supplementary_numeric : dict
        Categorical and numeric variables that were read with the histories, by name. Each has one
        value for each subject.

    Examples
    --------
    >>> Histories.from_sequences([["school", "work"], ["work", "work"]]).states
    ('school', 'work')
    """

    ids: Labels
    states: Labels
    subject: Indices
    state: Indices
    start: Vector
    end: Vector
    weights: Vector
    dated: bool = False
    steps: Labels = ()
    notes: tuple[str, ...] = ()
    supplementary: dict[str, Any] = field(default_factory=dict)
    supplementary_numeric: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def from_spells(
        cls, ids: Any, starts: Any, ends: Any, states: Any, *, weights: Any = None
    ) -> "Histories":
        """Build histories from a list of spells, in any order.

        The arguments have one entry for each spell. If `ids` is a pandas Series, other Series are
        matched to it by their index.

        Parameters
        ----------
        ids : sequence
            The subject.
        starts, ends : sequence of numbers or of dates
            The interval [start, end). A date may be a datetime or text such as "2001-12-31".
        states : sequence
            The state. None or NaN marks a gap in the history.
        weights : sequence of float, or dict, optional
            The non-negative weight of the subject, which must be the same in all its spells. A
            dict has one weight for each subject.

        Returns
        -------
        Histories
            Adjacent spells in the same state are joined.

        Raises
        ------
        InputError
            If spells of a subject overlap, a spell ends before it starts, a time is missing, or
            numbers and dates are mixed.

        Examples
        --------
        >>> Histories.from_spells(["a", "a", "b"], [0, 4, 0], [4, 9, 9], ["in", "out", "in"])
        Histories: 2 subjects, 2 states, 3 spells, from 0 to 9
        """
        starts, ends, states, ordered = _matched_to(
            ids, starts=starts, ends=ends, states=states, weights=weights
        )
        subject, names = _subjects(ids)
        start, dated = as_times(starts, "starts")
        end, _ = as_times(ends, "ends", dated)
        w = _subject_weights(ordered, subject, names)
        notes = reordering_note(weights, w[subject], "spell")
        state, labels = encode(states, "states")
        return _checked(Histories(names, labels, subject, state, start, end, w, dated, (), notes))

    @classmethod
    def from_events(
        cls, ids: Any, times: Any, states: Any, *, end: Any = None, weights: Any = None
    ) -> "Histories":
        """Build histories from changes of state. A state lasts until the subject's next event.

        All arguments but `end` have one entry for each event. If `ids` is a pandas Series, other
        Series are matched to it by their index.

        Parameters
        ----------
        ids : sequence
            The subject.
        times : sequence of numbers or of dates
            When the state begins. A date may be a datetime or text such as "2001-12-31".
        states : sequence
            The new state. None or NaN begins a gap in the history.
        end : number or date, optional
            The time until which each subject's last state lasts. Without it, a subject's last
            event only marks the end of its follow-up.
        weights : sequence of float, or dict, optional
            The non-negative weight of the subject, which must be the same in all its events. A
            dict has one weight for each subject.

        Returns
        -------
        Histories
            The spells between the events.

        Raises
        ------
        InputError
            If a subject has two states at one time, a time is missing, or numbers and dates are
            mixed.

        Examples
        --------
        >>> Histories.from_events(["a", "a", "b"], [0, 4, 0], ["in", "out", "in"], end=9)
        Histories: 2 subjects, 2 states, 3 spells, from 0 to 9
        """
        times, states, ordered = _matched_to(ids, times=times, states=states, weights=weights)
        subject, names = _subjects(ids)
        w = _subject_weights(ordered, subject, names)
        notes: list[str] = [*reordering_note(weights, w[subject], "event")]
        start, dated = as_times(times, "times")
        state, labels = encode(states, "states")
        order = np.lexsort((start, subject))
        subject, start, state = subject[order], start[order], state[order]
        last, stop = np.diff(subject, append=-1) != 0, np.roll(start, -1)
        for k in np.flatnonzero(~last & (stop == start) & (state != np.roll(state, -1)))[:1]:
            raise InputError(
                f"subject {names[subject[k]]!r} has two states at {time_text(start[k], dated)}",
                way_out="keep only one of them",
                kind="tie",
            )
        if end is None:
            stop[last] = start[last]
            text = "Each subject's last event ends its follow-up, so that state has no duration."
            notes.append(Note(text, "open-end", "end"))
        else:
            stop[last] = limit = as_times([end], "end", dated)[0][0]
            stop = np.minimum(stop, limit)
            if late := int((start > limit).sum()):
                notes.append(f"Events after the end, {time_text(limit, dated)}, not used: {late}.")
        h = Histories(names, labels, subject, state, start, stop, w, dated, (), tuple(notes))
        return _checked(some_spells(h, stop > start))

    @classmethod
    def from_sequences(
        cls, rows: Any, *, ids: Any = None, steps: Any = None, weights: Any = None
    ) -> "Histories":
        """Build histories from one sequence of states for each subject.

        The state at position k lasts from time k to time k + 1.

        Parameters
        ----------
        rows : list or dict of sequences, array, or data frame
            The states of each subject. None or NaN is a gap, and a short sequence ends early.
        ids : sequence, optional
            The subjects. The default is the index of a data frame, the keys of a dict, or else the
            positions.
        steps : sequence, optional
            The names of the time steps. The default is the column names of a data frame.
        weights : sequence of float, Series or dict, optional
            A non-negative weight for each subject. A Series or dict is matched by name.

        Returns
        -------
        Histories
            Each run of one state is a single spell.

        Raises
        ------
        InputError
            If `ids`, `steps` or `weights` do not fit the rows, or no subject has a state.

        Examples
        --------
        >>> Histories.from_sequences([["in", "out", "out"], ["in", "in", "in"]])
        Histories: 2 subjects, 2 states, 3 spells, from 0 to 3
        """
        own_ids, own_steps = labels_of(rows)
        if isinstance(rows, Mapping):
            own_ids, rows = rows.keys(), rows.values()
        index = texts(rows.index) if hasattr(rows, "iloc") else None
        rows = np.asarray(rows) if hasattr(rows, "columns") else rows
        rows = list(rows) if isinstance(rows, Iterable) else [rows]
        if not all(hasattr(row, "__len__") for row in rows):
            raise InputError("rows must hold one sequence of states for each subject")
        lengths = np.array([len(row) for row in rows], dtype=np.intp)
        names = checked_labels(own_ids if ids is None else ids, len(rows), "subject")
        steps = own_steps if steps is None else steps
        steps = () if steps is None else checked_labels(steps, lengths.max(initial=0), "step")
        ordered = in_order(weights, index or names, "the weights")
        w = _subject_weights(ordered, np.arange(len(rows)), names)
        notes = reordering_note(weights, w, "subject")
        subject = np.repeat(np.arange(len(rows)), lengths)
        start = np.arange(len(subject), dtype=float) - (lengths.cumsum() - lengths)[subject]
        types = {getattr(row, "dtype", None) for row in rows}
        alike = len(types) == 1 and hasattr(rows[0], "dtype")
        flat = np.concatenate(rows) if alike else [state for row in rows for state in row]
        state, labels = encode(flat, "rows")
        h = Histories(names, labels, subject, state, start, start + 1, w, False, steps, notes)
        return _checked(h)

    def __repr__(self) -> str:
        first, last = (time_text(t, self.dated) for t in (self.start.min(), self.end.max()))
        return (
            f"Histories: {len(self.ids)} subjects, {len(self.states)} states, "
            f"{len(self.start)} spells, from {first} to {last}"
        )


def some_spells(h: Histories, which: Indices | Mask) -> Histories:
    """The histories with only these spells, in this order."""
    fields = "subject", "state", "start", "end"
    return replace(h, **{name: getattr(h, name)[which] for name in fields})


def as_times(values: Any, name: str, dated: bool | None = None) -> tuple[Vector, bool]:
    """Times as finite numbers, with dates in days since 1970; and whether they were dates."""
    array = np.asarray(values, dtype=object if isinstance(values, list | tuple) else None)
    if array.dtype.kind in "iufM" and array.ndim == 1:
        dates = np.full(len(array), array.dtype.kind == "M")
        times = _days(array) if dates.any() else array.astype(np.float64)
    else:
        pairs = [_time(value, f"{name}[{k}]") for k, value in enumerate(array.tolist())]
        times, dates = (np.array([pair[k] for pair in pairs]) for k in (0, 1))
    for k in np.flatnonzero(~np.isfinite(times))[:1]:
        raise InputError(f"{name}[{k}] is missing or infinite; give a number or a date")
    dated = bool(dates[:1].any()) if dated is None else dated
    for k in np.flatnonzero(dates != dated)[:1]:
        kind = "dates" if dated else "numbers"
        raise InputError(f"{name}[{k}] is {array[k]}, but the other times are {kind}; use one kind")
    return times, dated


def time_text(time: float, dated: bool) -> str:
    """A time as a number or a date."""
    if not dated:
        return f"{time:.10g}"
    return str(np.datetime64(round(time * 86400), "s")).removesuffix("T00:00:00")


def _time(value: Any, place: str) -> tuple[float, bool]:
    if is_missing(value):
        return np.nan, False
    if isinstance(value, Real):
        return float(value), False
    try:
        moment = datetime.datetime.fromisoformat(value) if isinstance(value, str) else value
        if getattr(moment, "tzinfo", None):
            moment = moment.astimezone(datetime.UTC).replace(tzinfo=None)
        return float(_days(np.datetime64(moment))), True
    except (TypeError, ValueError):
        raise InputError(f"{place} is {value!r}; give a number or a date (2001-12-31)") from None


def _days(moments: Any) -> Any:
    return (moments.astype("datetime64[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "D")


def _matched_to(ids: Any, **columns: Any) -> list[Any]:
    """The columns in the order of `ids`. A Series is matched by index, and a dict by subject."""
    given = {"ids": ids} | {name: c for name, c in columns.items() if name != "weights"}
    lengths = {name: len(c) if hasattr(c, "__len__") else None for name, c in given.items()}
    if len(set(lengths.values())) > 1 or not all(lengths.values()):
        raise InputError(f"the lengths are {lengths}; give lists of the same length")
    index = ids.index if hasattr(ids, "iloc") else None
    for name, c in columns.items():
        if index is not None and hasattr(c, "iloc") and not index.equals(c.index):
            columns[name] = c.iloc[by_name(texts(c.index), texts(index), f"the {name}", True)]
    subjects = texts(values_of(ids)) if isinstance(columns["weights"], Mapping) else None
    columns["weights"] = in_order(columns["weights"], subjects, "the weights")
    return list(columns.values())


def _subjects(ids: Any) -> tuple[Indices, Labels]:
    codes, names = encode(ids, "ids", sort=False)
    if codes.min() < 0:
        raise InputError(f"ids[{codes.argmin()}] is missing; give the subject of every entry")
    order = np.argsort(combinations([codes])[1])
    return np.argsort(order)[codes], tuple(names[k] for k in order)


def _subject_weights(weights: Any, subject: Indices, names: Labels) -> Vector:
    result = np.ones(len(names))
    if weights is not None:
        labels: Any = Coded(subject, names)
        by_entry = checked_weights(weights, labels, "record", zero=True)
        result[subject] = by_entry
        for k in subject[result[subject] != by_entry][:1]:
            raise InputError(f"subject {names[k]!r} has several weights; give it a single one")
    return result


def _checked(h: Histories) -> Histories:
    """Sort the spells, refuse those that run backwards or overlap, and join adjacent ones."""
    for k in np.flatnonzero(h.end < h.start)[:1]:
        start, end = time_text(h.start[k], h.dated), time_text(h.end[k], h.dated)
        raise InputError(
            f"a spell of subject {h.ids[h.subject[k]]!r} starts at {start} and ends before that, "
            f"at {end}; correct its times"
        )
    notes = h.notes
    if (empty := h.end == h.start).any():
        who = listed(dict.fromkeys(h.ids[k] for k in h.subject[empty]), 3)
        notes += (f"Spells of no duration, not used: {empty.sum()}, of subjects {who}.",)
    order = np.lexsort((h.start, h.subject))
    h = some_spells(h, order[~empty[order] & (h.state[order] >= 0)])
    if not len(h.start):
        raise InputError("no subject spends any time in a state; give the time at which spells end")
    same = h.subject[1:] == h.subject[:-1]
    for k in np.flatnonzero(same & (h.start[1:] < h.end[:-1]))[:1]:
        end, start = time_text(h.end[k], h.dated), time_text(h.start[k + 1], h.dated)
        raise InputError(
            f"spells of subject {h.ids[h.subject[k]]!r} overlap: one ends at {end} and the next "
            f"starts at {start}; a subject is in one state at a time, so shorten one of them"
        )
    notes += () if h.dated else _like_dates(np.r_[h.start[:1000], h.end[:1000]])
    new = ~(same & (h.start[1:] == h.end[:-1]) & (h.state[1:] == h.state[:-1]))
    h = replace(some_spells(h, np.r_[True, new]), end=h.end[np.r_[new, True]], notes=notes)
    for array in h.subject, h.state, h.start, h.end, h.weights:
        frozen(array)
    return h


def _like_dates(times: Vector) -> tuple[str, ...]:
    """A warning for numbers such as 20200615 and 202006."""
    for months, days in (times, 1), np.divmod(times, 100):
        years, months = np.divmod(months, 100)
        known = (years >= 1900) & (years < 2200) | (years == 9999)
        if np.all(known & np.isin(months, range(1, 13)) & (days <= 31)):
            text = f"Times such as {times[0]:.0f} look like dates, but are taken as numbers"
            return (WarningNote(f"{text}; if they are dates, pass them as dates.", "dates"),)
    return ()
