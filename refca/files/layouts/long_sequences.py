"""Sequences of states with one step per line."""

from typing import Any

import numpy as np

from refca.core.arrays import Indices, Vector
from refca.core.checks.meanings import suggests
from refca.core.data.categories import encode
from refca.core.data.sequences import Steps
from refca.core.errors import InputError
from refca.core.messages import Note, WarningNote, option
from refca.files.formats import limits
from refca.files.formats.grid import Grid
from refca.files.layouts.columns import Columns
from refca.files.layouts.record_header import columns_of, has_known_header
from refca.files.layouts.titles import filled, has_one_column, unframe
from refca.files.layouts.unused_columns import warn_of_stop_lines
from refca.files.messages import (
    InfoNote,
    Shown,
    ambiguity_error,
    assumption,
    cell_error,
    layout_error,
    quoted,
)
from refca.files.times import as_months, spelled, step_length


def read_steps(grid: Grid) -> Steps:
    """Read the steps by subject and time. Without `id` and `time`, an empty line is a gap."""
    options, single = grid.options, has_one_column(grid)
    if single and not options.has("state"):
        _refuse_strings(grid)
    elif not single:
        unframe(grid)
    guessed = options.header is None and not has_known_header(grid)
    data = columns_of(grid)
    if single and guessed and data.named:
        text = f"The first line ({data.names[0]!r}) is read as a header; if it is a state,"
        grid.notes.append(assumption("header", f"{text} give {option('header', False)}."))
    data.assign("id", "state", "time", "ignore")
    roles = data.roles = {"state": [0]} | data.roles
    unnamed = not single and not options.has("id")
    ids = [j for j in data.others() if data.names[j] and suggests(data.names[j], "subject")]
    if unnamed and ids:
        roles["id"] = ids
    data.load((limits.MAX_USED, limits.MAX_CELLS))
    if unnamed:
        for name in (data.names[j] for j in ids if len(data.coded[j].values) > 1):
            raise ambiguity_error(
                "id",
                f"{grid.name} seems to hold several subjects; give {option('id', name)}, or if "
                f"there is one {option('ignore', name)}",
            )
        text = f"Without {option('id')}, all lines are read as one subject."
        grid.notes.append(InfoNote(text) if ids or "ignore" in roles else assumption("id", text))
    warn_of_stop_lines(data)
    codes, states = encode(data.categories(roles["state"])[0], "the states")
    subject = data.subjects().codes if options.has("id") else np.zeros(len(codes), np.intp)
    if "time" in roles:
        times, unit, longest = _times(data, roles["time"][0], options.given.get("max_step"))
        order = in_order(data, subject, times, options.ties, unit == "second")
        steps = np.where(np.diff(subject[order]) == 0, np.diff(times[order]), np.nan)
        if options.ties is None:
            for k in np.flatnonzero(steps == 0)[:1]:
                raise tie_error(f"{data.place(order[k + 1])} repeats a time of its subject")
        gap = _gaps(data, steps / (86400 if unit == "day" else 1), order[1:], longest, unit)
    else:
        order = np.argsort(subject, kind="stable")
        empty_before = np.concatenate(grid.empty_lines).searchsorted(data.lines)
        gap = (np.diff(empty_before) > 0) & (not options.has("id"))
        unused = (data.names[j] for j in data.others())
        clock = next((name for name in unused if suggests(name, "any time")), "")
        note = f"Without {option('time', clock or ...)}, steps follow in the file's order"
        if clock:
            grid.notes.append(assumption("time", f"{note}, and a skipped time is not a gap."))
        elif not single:
            grid.notes.append(InfoNote(f"{note}."))
    cuts, subject = np.flatnonzero(gap) + 1, subject[order]
    return Steps(np.insert(codes[order], cuts, -1), np.insert(subject, cuts, subject[cuts]), states)


def _times(data: Columns, j: int, max_step: object) -> tuple[Vector, str, float | None]:
    """The times as numbers, the unit of `max_step`, and `max_step` as a number.

    Dates and clock times become seconds, unless the unit is a month.
    """
    (times,), _ = data.times([j])
    for k in np.flatnonzero(~np.isfinite(times))[:1]:
        raise cell_error("time", f"{data.place(k, j)} has no time; fill it in")
    first, last = (data.coded[j][k] for k in (times.argmin(), times.argmax()))
    data.grid.notes.append(Shown(f"Time in the file: {first} to {last}"))
    unit = {"M": "day", "m": "second"}.get(times.dtype.kind, "")
    months = as_months(times) if unit == "day" else None
    unit = unit if months is None else "month"
    longest, unit = (None, unit) if max_step is None else step_length(max_step, unit)
    if months is not None and unit == "month":
        return months.astype(float), unit, longest
    return (times - times.min()) / np.timedelta64(1, "s") if unit else times, unit, longest


def in_order(data: Columns, subject: Indices, times: Any, ties: str | None, clock: bool) -> Indices:
    """Sort the lines by subject and time. Of lines at the same time, `ties` may keep only one."""
    order = np.argsort(subject, kind="stable")
    same = np.diff(subject[order]) == 0
    steps = np.diff(times[order])
    for k in np.flatnonzero(clock and same & (steps < -43200))[:1]:
        text = (
            f"Line {data.lines[order[k + 1]]} is over 12 hours earlier than its subject's previous "
            "line, and is sorted before it; if midnight has passed, add dates to the times."
        )
        data.grid.notes.append(WarningNote(text, "midnight", "time"))
    if (same & (steps < 0)).any():
        order = np.lexsort((times, subject))
    tie = same & (np.diff(times[order]) == 0)
    if ties and tie.any():
        done = "follow in the file's order" if ties == "order" else f"are dropped for the {ties}"
        data.grid.notes.append(InfoNote(f"Lines that repeat a time {done}: {tie.sum()}."))
        if ties != "order":
            order = order[~(np.r_[False, tie] if ties == "first" else np.r_[tie, False])]
    return order


def tie_error(problem: str) -> InputError:
    """The error for two lines of a subject at the same time."""
    return InputError(
        problem,
        way_out=f"give {option('ties', 'order')} to take them in the file's order, or "
        f"{option('ties', 'first')} or {option('ties', 'last')} to keep one",
        kind="tie",
        option="ties",
    )


def _refuse_strings(grid: Grid) -> None:
    """Refuse whole sequences such as "ABBA", which rarely repeat or have few distinct letters."""
    lines = [filled(row)[0] for row in grid.rows]
    distinct = set(lines[1:] or lines)  # the first may be a header
    if sum(map(len, distinct)) < 3 * len(distinct):
        return
    signs = set("".join(distinct))
    coded = all(line.isupper() and line.isalpha() for line in distinct) and len(signs) < 10
    if len(distinct) > 0.8 * (len(lines) - 1) or (coded and len(distinct) > len(signs)):
        raise layout_error(
            "delimiter",
            f"{grid.name}: lines such as {quoted(lines[-1])} look like whole sequences; give their "
            f"delimiter, as in {option('delimiter', '-')}, or {option('delimiter', 'none')} if "
            f"each letter is a state, or {option('state', 1)} if each line is one",
        )


def _gaps(data: Columns, steps: Vector, rows: Indices, longest: float | None, unit: str) -> Any:
    """Which steps are too long to be transitions. `rows` has the row at which each ends."""
    if longest is None:
        least = steps[steps > 0].min(initial=np.inf)
        for k in np.flatnonzero(steps >= 1.5 * least)[:1]:
            usual, value = spelled(steps[steps < 1.5 * least].max(), unit)
            raise ambiguity_error(
                "max_step",
                f"{data.place(rows[k])} comes {spelled(steps[k], unit)[0]} after its subject's "
                f"previous line, but other steps take {usual}; give {option('max_step', value)} if "
                f"longer steps are gaps, or {option('max_step', np.inf)} if they are not",
            )
        return np.zeros(len(steps), dtype=bool)
    gaps = steps > longest * (1 + (1e-6 if unit else 1e-9))  # allow for rounded fractions of a day
    if gaps.any():
        text = f"Steps longer than {spelled(longest, unit)[0]} are gaps, not counted: {gaps.sum()}"
        if not (steps[~gaps] >= 0).any():
            raise layout_error(
                "max_step", f"{text}, which is all of them; increase {option('max_step')}"
            )
        data.grid.notes.append(Note(f"{text}.", "gaps", "max_step"))
    return gaps
