"""`read_histories`: spells, change events, or one state a column."""

import re
from typing import Any

import numpy as np

from refca.core.arrays import Vector
from refca.core.data.histories import Histories, as_times
from refca.core.errors import InputError, listed
from refca.core.messages import option
from refca.files.columns import ID, Columns, Names, columns_of
from refca.files.frame import drop_footnotes, drop_titles
from refca.files.grid import Grid, Source, read_grid
from refca.files.messages import Aside, check_switches, refuse_unused, tell
from refca.files.sequences import read_wide
from refca.files.times import parse_time, parse_times

_USUAL = {
    "id": ID,
    "state": re.compile("state|status", re.IGNORECASE),
    "time": re.compile("time|date", re.IGNORECASE),
    "start": re.compile("start|begin|from", re.IGNORECASE),
    "end": re.compile("end|stop|to", re.IGNORECASE),
}


def read_histories(
    path: Source,
    *,
    id: str | int | None = None,
    state: str | int | None = None,
    time: str | int | None = None,
    start: str | int | None = None,
    end: str | int | None = None,
    until: Any = None,
    inclusive: bool = False,
    steps: Names | None = None,
    ignore: Names | None = None,
    weight: str | int | None = None,
    header: bool | None = None,
    na: Names | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    skip: int = 0,
) -> Histories:
    """Read event histories for `qha` from CSV, TSV, space-aligned text or xlsx.

    A file has one spell a line (`id`, `start`, `end`, `state`), one change of state a line (`id`,
    `time`, `state`), or one subject a line. Columns that bear these names need not be given.

    Parameters
    ----------
    path : path or open file
    id, state, time, start, end : column, optional
        By name, or by number from 1. Times are all numbers or all dates.
    until : number or date, optional
        When each subject's last state ends, for changes; and for spells, those without an end.
    inclusive : bool
        A spell's end is the last unit, day or month that is in it, not the first after it.
    steps, ignore : column or list of columns, optional
        With one subject a line: the columns of states ("a:b" is all from a to b), or those that
        are not. By default all but `id` and `weight`.
    weight : column, optional
        Case weights, the same in all lines of a subject.
    header, na, dates, decimal, delimiter, encoding, sheet, skip
        As in `read_table`.

    Examples
    --------
    >>> import io
    >>> read_histories(io.StringIO("id,time,state\\nA,0,in\\nA,4,out\\nB,0,in"), until=9)
    Histories: 2 subjects, 2 states, 3 spells, from 0 to 9
    """
    check_switches(header=header)
    grid = read_grid(path, encoding=encoding, delimiter=delimiter, sheet=sheet, skip=skip)
    wanted = {"id": id, "state": state, "time": time, "start": start, "end": end}
    timed = any(given is not None for given in (state, time, start, end))
    if timed or (steps is None and _has_usual_names(grid)):
        refuse_unused("spells and changes", steps=steps, ignore=ignore)
        drop_titles(grid)
        drop_footnotes(grid)
        data = columns_of(grid, header, (*wanted.values(), weight))
        roles = _roles(data, data.roles(**wanted, weight=weight))
        (states,) = data.categories([roles["state"]], na)
        data.note_spellings([states])
        if gaps := states.count(None):
            grid.notes.append(f"Lines without a state are gaps: {gaps}.")
        ids = data.complete(roles["id"])
        weights = data.weights(roles, decimal)
        if weights is None:
            data.note_weights(set(range(len(data.names))) - set(roles.values()), "not used")
        if isinstance(until, str):
            until = parse_time(until, dates, option("until"))
        times = _times(data, roles, until, dates, decimal)
        if "time" in roles:
            refuse_unused("changes", inclusive=inclusive or None)
            result = Histories.from_events(ids, times[0], states, end=until, weights=weights)
        else:
            if inclusive:
                times[1] = _one_later(times, grid.notes)
            result = Histories.from_spells(ids, times[0], times[1], states, weights=weights)
            _note_unit_gaps(result, grid.notes)
    else:
        refuse_unused("one subject a line", until=until, inclusive=inclusive or None)
        header = False if delimiter in ("", "none") and header is None else header
        wide = read_wide(grid, header, steps, ignore, na, id=id, weight=weight)
        data, roles = wide.data, wide.roles
        names = [data.names[j] for j in wide.steps]
        result = Histories.from_sequences(
            wide.rows,
            ids=data.unique(roles["id"]) if "id" in roles else range(1, len(wide.rows) + 1),
            steps=names if data.named else None,
            weights=data.weights(roles, decimal),
        )
    tell(grid.notes)
    return result


def _has_usual_names(grid: Grid) -> bool:
    return any(
        any(map(_USUAL["state"].fullmatch, row))
        and any(_USUAL[role].fullmatch(cell) for role in ("time", "start") for cell in row)
        for row in grid.rows[:20]
    )


def _roles(data: Columns, roles: dict[str, int]) -> dict[str, int]:
    """The given roles, and for the others the columns that bear their usual names."""
    usual = {
        role: [j for j, name in enumerate(data.names) if name and pattern.fullmatch(name)]
        for role, pattern in _USUAL.items()
    }
    spells = bool({"start", "end"} & set(roles)) or (
        "time" not in roles and bool(usual["start"] and usual["end"])
    )
    if spells and "time" in roles:
        raise InputError(f"give {option('time')}, or {option('start')} and {option('end')}")
    for role in ("id", "state", *(("start", "end") if spells else ("time",))):
        if role not in roles:
            free = [j for j in usual[role] if j not in roles.values()]
            if len(free) != 1:
                raise InputError(
                    f"{data.grid.name}: which column is the {role}? Give {option(role)}; "
                    f"the columns are {listed(data.names)}"
                )
            roles[role] = free[0]
    found = ", ".join(f"{role} from {data.names[j]!r}" for role, j in roles.items())
    data.grid.notes.append(Aside(f"Read as {'spells' if spells else 'changes of state'}: {found}."))
    return roles


def _times(
    data: Columns, roles: dict[str, int], until: Any, dates: str | None, decimal: str | None
) -> Vector:
    """A row of times for each column of them. Starts and ends settle each other's format."""
    columns = [roles[role] for role in ("time", "start", "end") if role in roles]
    size = len(data.grid.rows)

    def place(k: int) -> str:
        return data.place(k % size, columns[k // size])

    cells = [cell for j in columns for cell in data.cells[j]]
    times = parse_times(cells, place, dates, decimal, data.grid.delimiter)
    if until is not None:
        dated = times.dtype.kind == "M"
        if as_times([until], "until")[1] != dated:
            kind = "a date" if dated else "a number"
            raise InputError(f"{option('until')} is unlike the file's times; give {kind}")
        if (unended := np.flatnonzero(np.isnan(times[size:]))).size:
            times[size + unended] = until
            data.grid.notes.append(
                Aside(f"Spells without an end last until {until}: {len(unended)}.")
            )
    for k in np.flatnonzero(~np.isfinite(times))[:1]:
        other = f", or give {option('until')}" if k >= size else ""
        raise InputError(f"{place(int(k))} has no time; fill it in{other}")
    return times.reshape(-1, size)


def _one_later(times: Vector, notes: list[str]) -> Vector:
    """The ends plus one unit. Where dates are months, such as 2001-12, the unit is a month."""
    if times.dtype.kind != "M":
        return times[1] + 1
    months = times.astype("datetime64[M]")
    if (months == times).all():
        notes.append(Aside("All dates are months, so a spell includes the month of its end."))
        return months[1] + np.timedelta64(1, "M")
    return times[1] + np.timedelta64(1, "D")


def _note_unit_gaps(h: Histories, notes: list[str]) -> None:
    between = (h.start[1:] - h.end[:-1])[h.subject[1:] == h.subject[:-1]]
    if len(between) and between.min() == 1 and 2 * (between == 1).sum() > len(between):
        notes.append(
            "Most spells start 1 after the previous one ends, which leaves gaps; if an end is the "
            f"last unit within its spell, give {option('inclusive', True)}."
        )
