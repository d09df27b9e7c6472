"""Cut histories into periods, and tabulate the time spent in each state (Saporta, section 3.4)."""

from itertools import pairwise
from typing import Any

import numpy as np

from refca.core.arrays import EPS, Vector
from refca.core.data.histories import Histories, as_times, some_spells, time_text
from refca.core.data.table import Labels
from refca.core.data.validation import issued
from refca.core.errors import InputError, check_choice, check_whole, listed
from refca.core.messages import WarningNote, argument

UNOBSERVED = "(unobserved)"
TREATMENTS = {
    "state": f"it counts as a state, {UNOBSERVED}",
    "extend": "the state before it is taken to last",
    "omit": "it is left out, so that subjects are weighted by their observed time",
}
FAR = 3  # a time is an outlier if it lies this many times the range of the others away from them
MAX_ENTRIES = 100_000_000


def time_spent(h: Histories, breaks: Vector) -> Any:
    """The sparse table of section 3.4: t_j^x(i) as a share of the window, times the case weight."""
    from scipy.sparse import csr_array

    first = np.searchsorted(breaks, h.start, side="right") - 1
    spans = np.searchsorted(breaks, h.end, side="left") - first
    _check_entries(max(int(spans.sum()), len(breaks) * len(h.states)))
    spell = np.repeat(np.arange(len(first), dtype=np.int32), spans)
    period = np.arange(len(spell), dtype=np.int32)
    period += (first - (spans.cumsum() - spans)).astype(np.int32)[spell]
    time = np.minimum(h.end[spell], breaks[1:][period]) - np.maximum(h.start[spell], breaks[period])
    time *= (h.weights / max(h.weights.max(), 1e-300) / (breaks[-1] - breaks[0]))[h.subject][spell]
    row = h.subject.astype(np.int32)[spell]
    col = period * len(h.states) + h.state.astype(np.int32)[spell]
    table = csr_array((time, (row, col)), shape=(len(h.ids), (len(breaks) - 1) * len(h.states)))
    table.sum_duplicates()  # a return to a state within a period; scipy 1.13.0 keeps both entries
    return table


def _check_entries(count: int) -> None:
    if count > MAX_ENTRIES:
        raise InputError(
            f"the table of time spent would have {count:,} entries, and the limit is "
            f"{MAX_ENTRIES:,}",
            way_out=f"use fewer {argument('periods')}",
            kind="too-large",
            option="periods",
        )


def break_points(h: Histories, periods: Any) -> Vector:
    """The times at which the periods begin and end."""
    times = np.unique(np.r_[h.start, h.end])
    if isinstance(periods, str):
        check_choice(periods, "periods, if not a count or a list of break points,", ["exact"])
        return times
    if np.iterable(periods):
        given = periods if hasattr(periods, "dtype") else list(periods)
        breaks, _ = as_times(given, argument("periods"), h.dated)
    else:
        check_whole(periods, "periods", least=1)
        _check_entries(int(periods) * len(h.ids))
        breaks = np.linspace(times[0], times[-1], periods + 1)
    # A break that misses a transition by rounding would leave a sliver of a state in its period.
    slack = 4 * EPS * np.abs(times).max()
    nearest = times[np.minimum(np.searchsorted(times, breaks - slack), len(times) - 1)]
    breaks = np.where(np.abs(nearest - breaks) <= slack, nearest, breaks)
    if len(breaks) < 2 or (np.diff(breaks) <= 0).any():
        raise InputError(
            f"{argument('periods')} must be two or more break points, "
            "each later than the one before",
            option="periods",
        )
    return breaks


def in_window(h: Histories, begin: float, finish: float, unobserved: str) -> Histories:
    """The histories cut to the window, with their unobserved time dealt with."""
    window = f"{time_text(begin, h.dated)} to {time_text(finish, h.dated)}"
    inside = (h.end > begin) & (h.start < finish)
    notes = h.notes
    if h.start.min() < begin or h.end.max() > finish:
        notes += (f"Time outside the window, {window}, is not used.",)
    notes = issued(notes + _far_end(h, begin, finish))
    # An empty spell at each end of the window makes every unobserved stretch a gap between spells.
    everyone = np.arange(len(h.ids))
    edges = np.repeat([begin, finish], len(everyone))
    subject = np.r_[h.subject[inside], everyone, everyone]
    at_edges = np.full(len(edges), -1)
    at_edges[h.subject[h.end <= begin]] = h.state[h.end <= begin]  # the last before the window
    state = np.r_[h.state[inside], at_edges]
    start, end = (np.r_[t[inside].clip(begin, finish), edges] for t in (h.start, h.end))
    order = np.lexsort((end, subject * 2 + (start == finish)))
    subject, state, start, end = subject[order], state[order], start[order], end[order]
    gaps = np.flatnonzero((subject[1:] == subject[:-1]) & (start[1:] > end[:-1]))

    states = h.states
    refused = gaps[state[gaps] < 0] if unobserved == "extend" else gaps
    if len(refused) and unobserved in ("error", "extend"):
        k = refused[0]
        raise InputError(
            f"subject {h.ids[subject[k]]!r} has no state from {time_text(end[k], h.dated)} to "
            f"{time_text(start[k + 1], h.dated)} (subjects with such time in the window {window}: "
            f"{len(np.unique(subject[refused]))})",
            way_out=f"narrow the window with break points in {argument('periods')}, or set "
            f"{argument('unobserved')} to {listed(way for way in TREATMENTS if way != unobserved)}",
            kind="unobserved",
            option="unobserved",
        )
    if len(gaps):
        count = len(np.unique(subject[gaps]))
        notes += (f"Subjects with unobserved time: {count}; {TREATMENTS[unobserved]}.",)
    if unobserved == "extend":
        end[gaps] = start[gaps + 1]
    if unobserved == "state" and len(gaps):
        states = tuple(dict.fromkeys((*states, UNOBSERVED)))
        subject = np.r_[subject, subject[gaps]]
        state = np.r_[state, np.full(len(gaps), states.index(UNOBSERVED))]
        start, end = np.r_[start, end[gaps]], np.r_[end, start[gaps + 1]]
    cut = Histories(h.ids, states, subject, state, start, end, h.weights, h.dated, h.steps, notes)
    return some_spells(cut, end > start)


def _far_end(h: Histories, begin: float, finish: float) -> tuple[str, ...]:
    """A warning for a first or last time far from the others, such as 9999-12-31."""
    times = np.unique(np.r_[h.start, h.end].clip(begin, finish))
    if len(times) < 3 or h.steps:
        return ()
    times_over = FAR if len(times) > 5 else FAR**3  # a few times may lie unevenly by chance
    for far, near, other, name in (-1, -2, 0, "until"), (0, 1, -1, "periods"):
        share = abs(times[far] - times[near]) / (times[-1] - times[0])
        if abs(times[far] - times[near]) > times_over * abs(times[near] - times[other]):
            text = (
                f"The time {time_text(times[far], h.dated)} lies far from all the others, so that "
                f"in {share:.0%} of the window nothing changes; if it stands for an open or "
                f"unknown time, give {argument('until') + ' or ' if far else ''}break points in "
                f"{argument('periods')}."
            )
            return (WarningNote(text, "far-end", name),)
    return ()


def period_names(h: Histories, breaks: Vector) -> Labels:
    """Name each period by its first and last step if steps have names, or else as an interval."""
    if h.steps and (breaks % 1 == 0).all() and 0 <= breaks[0] < breaks[-1] <= len(h.steps):
        ends = [(h.steps[int(a)], h.steps[int(b) - 1]) for a, b in pairwise(breaks)]
        return tuple(a if a == b else f"{a} – {b}" for a, b in ends)
    if not h.dated:  # five digits of the shortest period
        breaks = breaks.round(max(4 - int(np.log10(np.diff(breaks).min()) // 1), 0))
    return tuple(f"[{time_text(a, h.dated)}, {time_text(b, h.dated)})" for a, b in pairwise(breaks))
