"""`read_histories`: spells, change events, or one state a column."""

from dataclasses import replace
from typing import Any

import numpy as np

from refca.core.arrays import Vector
from refca.core.checks.meanings import suggesting, suggests
from refca.core.data.categories import Coded, encode
from refca.core.data.histories import Histories, as_times
from refca.core.data.table import checked_labels
from refca.core.errors import InputError, listed
from refca.core.messages import Note, WarningNote, option
from refca.files.formats import limits
from refca.files.formats.grid import Grid, Source, open_grid
from refca.files.layouts.columns import Columns
from refca.files.layouts.frame import unframe
from refca.files.layouts.long_sequences import in_order, tied
from refca.files.layouts.names import Roles
from refca.files.layouts.record_header import columns_of
from refca.files.layouts.wide_sequences import read_wide
from refca.files.messages import (
    InfoNote,
    ambiguity_error,
    cell_error,
    layout_error,
    refuse_unused,
    tell,
)
from refca.files.options import Names, Options
from refca.files.records import named_columns
from refca.files.times import parse_times

_MEANINGS = {"id": "subject", "state": "state", "time": "time", "start": "start", "end": "end"}


def read_histories(
    path: Source,
    *,
    id: Names | None = None,
    state: str | int | None = None,
    time: str | int | None = None,
    start: str | int | None = None,
    end: str | int | None = None,
    until: Any = None,
    inclusive: bool = False,
    ties: str | None = None,
    steps: Names | None = None,
    ignore: Names | None = None,
    supplementary: Names | None = None,
    weight: str | int | None = None,
    header: bool | None = None,
    header_lines: int | None = None,
    na: Names | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    skip: int = 0,
) -> Histories:
    """Read event histories for `qha` from any file that `read_table` takes.

    A file has one spell a line (`id`, `start`, `end`, `state`), one change of state a line (`id`,
    `time`, `state`), or one subject a line. Columns that bear these names need not be given.

    Parameters
    ----------
    path : path or open file
    id, state, time, start, end : column, optional
        By name, or by number from 1. `id` may be several. Times are all numbers, all dates, or
        all clock times, which count in seconds.
    until : number or date, optional
        When the follow-up ends: a last state, and a spell with no end or a later one, stop then.
    inclusive : bool
        A spell's end is the last unit, day or month that is in it, not the first after it.
    steps, ignore : column or list of columns, optional
        With one subject a line: the columns of states ("a:b" is all from a to b), or those that
        are not. By default all but `id` and `weight`.
    supplementary : column or list of columns, optional
        Variables of the subjects, which the result holds as `supplementary`.
    weight : column, optional
        Case weights, the same in all lines of a subject.
    ties, header, header_lines, na, dates, decimal, delimiter, encoding, sheet, skip
        As in `read_table`.

    Examples
    --------
    >>> import io
    >>> read_histories(io.StringIO("id,time,state\\nA,0,in\\nA,4,out\\nB,0,in"), until=9)
    Histories: 2 subjects, 2 states, 3 spells, from 0 to 9
    """
    grid = open_grid(path, Options.among(locals()))
    wanted = {"id": id, "state": state, "time": time, "start": start, "end": end}
    others = {"weight": weight, "ignore": ignore, "supplementary": supplementary}
    timed = any(given is not None for given in (state, time, start, end))
    if timed or (steps is None and _has_usual_names(grid)):
        refuse_unused("spells and changes", steps=steps)
        unframe(grid)
        data = columns_of(grid, (wanted | others).values())
        single = "state", "time", "start", "end", "weight"
        roles = _roles(data, data.roles(single, **wanted, **others))
        data.load(roles, (limits.MAX_USED, limits.MAX_SPELLS))
        ids = data.subjects(roles["id"])
        result = _timed(data, roles, ids, until, inclusive)
    else:
        refuse_unused("one subject a line", until=until, inclusive=inclusive or None, ties=ties)
        data, roles, states = read_wide(grid, steps, id=id, **others)
        size = len(data.lines)
        ids = Coded(np.arange(size), range(1, size + 1))
        ids = data.subjects(roles["id"], once=True) if "id" in roles else ids
        result = _wide(data, roles, ids, states, data.weights(roles))
    beside = _of_subjects(data, roles.get("supplementary", []), ids)
    tell(grid.notes)
    notes = tuple(x for x in result.notes if getattr(x, "kind", "") != "dates")  # told already
    return replace(result, notes=notes, supplementary=beside)


def _timed(data: Columns, roles: Roles, ids: Coded, until: Any, inclusive: bool) -> Histories:
    """From spells or changes."""
    notes, ties, weights = data.grid.notes, data.grid.options.ties, data.weights(roles)
    (states,) = data.categories(roles["state"])
    if gaps := np.array([x is None for x in states.values])[states.codes].sum():
        notes.append(Note(f"Lines without a state are gaps: {gaps}.", "gaps"))
    if weights is None:
        data.note_weights(data.others(roles), "not used")
    times, until, clock = _times(data, roles, until)
    if "time" in roles:
        refuse_unused("changes", inclusive=inclusive or None)
        # Of changes at one time in the file's order, only the last has a duration.
        ties = "last" if ties == "order" else ties
        k = in_order(data, ids.codes, as_times(times[0], "times")[0], ties, clock)
        weights = None if weights is None else weights[k]
        try:
            return Histories.from_events(ids[k], times[0][k], states[k], end=until, weights=weights)
        except InputError as error:
            raise (tied(error.problem) if error.kind == "tie" else error) from None
    refuse_unused("spells", ties=ties)
    start, end = times[0], _one_later(times, notes) if inclusive else times[1]
    if until is not None:
        start = np.where(start > until, end, start)  # such a spell has no duration left
    result = Histories.from_spells(ids, start, end, states, weights=weights)
    _note_unit_gaps(result, notes)
    return result


def _wide(data: Columns, roles: Roles, ids: Coded, states: Coded, weights: Any) -> Histories:
    """A run of one state in a line is a spell."""
    names = [data.names[j] for j in roles["steps"]]
    lines = states.codes.reshape(-1, len(names))
    who, start = np.nonzero(np.c_[np.ones(len(lines), bool), lines[:, 1:] != lines[:, :-1]])
    limits.check_cells(
        0, len(who), f"{data.grid.name} as spells", (limits.MAX_CELLS, limits.MAX_SPELLS)
    )
    end = (np.roll(start, -1) - 1) % len(names) + 1
    weights = None if weights is None else weights[who]
    spells = ids[who], start, end, Coded(lines[who, start], states.values)
    result = Histories.from_spells(*spells, weights=weights)
    return replace(result, steps=checked_labels(names, len(names), "step") if data.named else ())


def _of_subjects(data: Columns, columns: list[int], ids: Coded) -> dict[str, Any]:
    """Each subject's value of these columns. It may be written on only some of its lines."""
    result = {}
    for j, (name, column) in zip(columns, named_columns(data, columns).items(), strict=True):
        codes, labels = encode(column, name)
        own = np.full(len(ids.values), -1)
        own[ids.codes[codes >= 0]] = codes[codes >= 0]
        for k in np.flatnonzero((codes >= 0) & (codes != own[ids.codes]))[:1]:
            raise cell_error(
                "supplementary",
                f"{data.place(k, j)} holds {labels[codes[k]]!r}, but another line of subject "
                f"{ids[k]!r} holds {labels[own[ids.codes[k]]]!r}; give its lines the same",
            )
        result[name] = Coded(own, [*labels, None]).tolist()
    return result


def _has_usual_names(grid: Grid) -> bool:
    return any(
        suggesting(row, "state") and any(suggests(cell, "time", "start") for cell in row)
        for row in grid.rows[:20]
    )


def _roles(data: Columns, roles: Roles) -> Roles:
    """The given roles, and for the others the columns that bear their usual names."""
    usual = {
        role: [j for j, name in enumerate(data.names) if name and suggests(name, meaning)]
        for role, meaning in _MEANINGS.items()
    }
    spells = bool({"start", "end"} & set(roles)) or (
        "time" not in roles and bool(usual["start"] and usual["end"])
    )
    if spells and "time" in roles:
        raise layout_error(
            "time", f"give {option('time')}, or {option('start')} and {option('end')}"
        )
    for role in ("id", "state", *(("start", "end") if spells else ("time",))):
        if role not in roles:
            free = [j for j in usual[role] if j in data.others(roles)]
            if len(free) != 1:
                raise ambiguity_error(
                    role,
                    f"{data.grid.name}: which column is the {role}? Give {option(role)}; "
                    f"the columns are {listed(data.names)}",
                )
            roles[role] = free
    data.grid.notes.append(InfoNote(f"Read as {'spells' if spells else 'changes of state'}."))
    return roles


def _times(data: Columns, roles: Roles, until: Any) -> tuple[Vector, Any, bool]:
    """A row of times for each column, `until` as such a time, and whether they are clock times."""
    notes = data.grid.notes
    columns = [roles[role][0] for role in ("time", "start", "end") if role in roles]
    times, form = data.times(columns)
    dated, clock, given = times.dtype.kind == "M", times.dtype.kind == "m", until
    times = times / np.timedelta64(1, "s") if clock else times
    if isinstance(until, str) or (isinstance(until, int | float) and "%" in str(form)):
        typed = Grid("", Options(dates=form if dated else "none"), delimiter=",")
        (until,), _ = parse_times([str(until).strip()], lambda _: option("until"), typed)
        until = until / np.timedelta64(1, "s") if clock and until.dtype.kind == "m" else until
    if until is not None:
        if isinstance(until, np.timedelta64) or as_times([until], "until")[1] != dated:
            kind = "a date" if dated else "a number"
            raise layout_error(
                "until", f"{option('until')} is unlike the file's times; give {kind}"
            )
        until = np.array([until], times.dtype)[0]
        unended, late = np.isnan(times[1:]), times[1:] > until
        times[1:][unended | late] = until
        if unended.any():
            notes.append(InfoNote(f"Spells without an end last until {given}: {unended.sum()}."))
        if late.any():
            text = f"Spells that end after {given} are cut there: {late.sum()}."
            notes.append(Note(text, "cut", "until"))
    for row, k in np.argwhere(~np.isfinite(times))[:1]:
        other = f", or give {option('until')}" * bool(row)
        raise cell_error(
            "until" * bool(row), f"{data.place(k, columns[row])} has no time; fill it in{other}"
        )
    return times, until, clock


def _one_later(times: Vector, notes: list[str]) -> Vector:
    """The ends plus one unit. Where dates are months, such as 2001-12, the unit is a month."""
    if times.dtype.kind != "M":
        return times[1] + 1
    months = times.astype("datetime64[M]")
    if (months == times).all():
        notes.append(InfoNote("All dates are months, so a spell includes the month of its end."))
        return months[1] + np.timedelta64(1, "M")
    return times[1] + np.timedelta64(1, "D")


def _note_unit_gaps(h: Histories, notes: list[str]) -> None:
    between = (h.start[1:] - h.end[:-1])[h.subject[1:] == h.subject[:-1]]
    if len(between) and between.min() == 1 and 2 * (between == 1).sum() > len(between):
        text = (
            "Most spells start 1 after the previous one ends, which leaves gaps; if an end is the "
            f"last unit within its spell, give {option('inclusive', True)}."
        )
        notes.append(WarningNote(text, "gaps", "inclusive"))
