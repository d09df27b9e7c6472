"""Read event histories from spells, from changes of state, or from one state per column."""

from dataclasses import replace
from typing import Any

import numpy as np

from refca.core.arrays import Vector
from refca.core.checks.meanings import suggesting, suggests
from refca.core.data.categories import Coded, encode
from refca.core.data.histories import Histories, as_times
from refca.core.data.table import checked_labels
from refca.core.errors import InputError, listed
from refca.core.messages import Note, WarningNote, argument, option
from refca.files.formats import limits
from refca.files.formats.grid import Grid, Source, open_grid
from refca.files.layouts.columns import Columns
from refca.files.layouts.long_sequences import in_order, tie_error
from refca.files.layouts.record_header import columns_of
from refca.files.layouts.titles import unframe
from refca.files.layouts.unused_columns import warn_of_stop_lines, warn_of_weights
from refca.files.layouts.wide_sequences import read_wide
from refca.files.messages import InfoNote, ambiguity_error, cell_error, layout_error, tell
from refca.files.options import Names, Options, Where
from refca.files.records import named_columns, numeric_columns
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
    supplementary_numeric: Names | None = None,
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
    range: str | None = None,
    where: Where | None = None,
) -> Histories:
    """Read event histories for `qha` from a file.

    Each line of the file is one of three things: a *spell*, which is a period that a subject spends
    in one state (`id`, `start`, `end`, `state`); a change of state (`id`, `time`, `state`); or a
    subject, with one state per column. Columns that have these names need not be given.

    A column is given by its name or by its number from 1. Several columns are a list, a text
    "a,b", or a range "first:last".

    Parameters
    ----------
    path : str, path-like or open file
        CSV, TSV or space-aligned text; an xlsx, xls or ods workbook; or an SPSS, Stata or Parquet
        file. The format is recognized by the content, not by the name.
    id : str, int or list, optional
        The columns that identify the subject.
    state : str or int, optional
        The column of states.
    time, start, end : str or int, optional
        The column with the time of each change, or those with the start and the end of each spell.
        The times are all numbers, all dates, or all clock times, which are counted in seconds.
    until : number or date, optional
        The end of the follow-up. A subject's last state lasts until then, and so does a spell that
        has no end or a later one.
    inclusive : bool, default False
        Whether the end of a spell is the last unit, day or month within it. By default it is the
        first moment after the spell.
    ties : {"order", "first", "last"}, optional
        Which of a subject's changes at the same time counts. With "order" they follow in the order
        of the file, so that only the last has a duration. By default they are an error.
    steps : str, int or list, optional
        With one subject per line, the columns of states. The default is all other columns.
    ignore : str, int or list, optional
        The columns to leave out.
    supplementary, supplementary_numeric : str, int or list, optional
        Categorical, and numeric, variables of the subjects. The result has them as attributes of
        the same names, each a dict with one value per subject for each variable.
    weight : str or int, optional
        The column of case weights, which must be the same in all lines of a subject.
    header : bool, optional
        Whether the first line holds the names of the columns. By default this is detected.
    header_lines : int, optional
        The number of lines in the header. The first of them has the names.
    na : str or list of str, optional
        Texts that mark a missing state or value, or the end of a spell that still goes on.
    dates : {"dmy", "mdy", "ymd", "none"} or str, optional
        The order of day, month and year in dates such as 01/02/24, or a format of `strptime` such
        as "%Y%m%d". With "none", numbers that look like dates are read as numbers.
    decimal : {".", ","}, optional
        The decimal mark. By default the numbers in the file must show it.
    delimiter : str, optional
        The delimiter of a text file: one character, "tab", "space", or "none" for one cell per
        character. By default it is detected.
    encoding : str, optional
        The encoding of a text file, such as "cp1251". UTF-8, UTF-16 and Western European text are
        detected.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1. The default is the first visible
        sheet that is not empty.
    skip : int, default 0
        The number of lines to skip at the top of the file.
    range : str, optional
        The part of the sheet or text to read, in a spreadsheet's notation: "B5:H20", "B5" (from
        that cell to the end), "B:H" or "5:20". Columns are then numbered within the range.
    where : str, list of str or dict, optional
        Use only the lines that meet all these conditions, in a file with one record per line.
        A condition is "COLUMN=VALUE" or "COLUMN!=VALUE", and VALUE may be a list "a,b" or a range
        "a:b". A dict maps each column to a value or to a list of values.

    Returns
    -------
    Histories
        The spells of each subject.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in more than one way. The message names the
        place, and the argument that resolves it.

    Warns
    -----
    RefcaWarning
        If part of the file is left out, or if the reader had to assume something.

    Examples
    --------
    >>> import io
    >>> read_histories(io.StringIO("id,time,state\\nA,0,in\\nA,4,out\\nB,0,in"), until=9)
    Histories: 2 subjects, 2 states, 3 spells, from 0 to 9
    """
    options = Options.of(read_histories, locals())
    grid = open_grid(path, options)
    if options.has("state", "time", "start", "end") or (steps is None and _has_usual_names(grid)):
        options.refuse("spells and changes", "steps")
        unframe(grid)
        data = columns_of(grid)
        data.assign(*_MEANINGS, "weight", "ignore", "supplementary", "supplementary_numeric")
        _assign_by_name(data)
        data.load((limits.MAX_USED, limits.MAX_SPELLS))
        ids = data.subjects()
        result = _from_times(data, ids, until, inclusive)
    else:
        options.refuse("one subject per line", "until", "inclusive", "ties")
        data, states = read_wide(grid, may_weigh=True)
        rows = np.arange(len(data.lines))
        ids = data.subjects(once=True) if "id" in data.roles else Coded(rows, (rows + 1).tolist())
        result = _from_steps(data, ids, states)
    columns = named_columns(data, data.roles.get("supplementary", []))
    categorical = {name: _per_subject(data, name, x, ids).tolist() for name, x in columns.items()}
    numeric = {name: _per_subject(data, name, x, ids) for name, x in numeric_columns(data).items()}
    tell(grid.notes)
    notes = tuple(x for x in result.notes if getattr(x, "kind", "") != "dates")  # told already
    return replace(result, notes=notes, supplementary=categorical, supplementary_numeric=numeric)


def _from_times(data: Columns, ids: Coded, until: Any, inclusive: bool) -> Histories:
    """Histories from spells or from changes of state."""
    notes, options, weights = data.grid.notes, data.grid.options, data.weights()
    (states,) = data.categories(data.roles["state"])
    if gaps := np.array([x is None for x in states.values])[states.codes].sum():
        notes.append(Note(f"Lines without a state are gaps: {gaps}.", "gaps"))
    if weights is None:
        warn_of_weights(data, data.others(), "not used")
    warn_of_stop_lines(data)
    times, until, clock = _times(data, until)
    if "time" in data.roles:
        options.refuse("changes", "inclusive")
        # Of changes at one time in the file's order, only the last has a duration.
        ties = "last" if options.ties == "order" else options.ties
        k = in_order(data, ids.codes, as_times(times[0], "times")[0], ties, clock)
        weights = None if weights is None else weights[k]
        try:
            return Histories.from_events(ids[k], times[0][k], states[k], end=until, weights=weights)
        except InputError as error:
            raise (tie_error(error.problem) if error.kind == "tie" else error) from None
    options.refuse("spells", "ties")
    start, end = times[0], _one_unit_later(times, notes) if inclusive else times[1]
    if until is not None:
        start = np.where(start > until, end, start)  # such a spell has no duration left
    result = Histories.from_spells(ids, start, end, states, weights=weights)
    _note_unit_gaps(result, notes)
    return result


def _from_steps(data: Columns, ids: Coded, states: Coded) -> Histories:
    """Histories from one subject per line, where each run of one state is a spell."""
    names, weights = [data.names[j] for j in data.roles["steps"]], data.weights()
    lines = states.codes.reshape(-1, len(names))
    who, start = np.nonzero(np.c_[np.ones(len(lines), bool), lines[:, 1:] != lines[:, :-1]])
    most = limits.MAX_CELLS, limits.MAX_SPELLS
    limits.check_cells(0, len(who), f"{data.grid.name} as spells", most)
    end = (np.roll(start, -1) - 1) % len(names) + 1
    weights = None if weights is None else weights[who]
    spells = ids[who], start, end, Coded(lines[who, start], states.values)
    result = Histories.from_spells(*spells, weights=weights)
    return replace(result, steps=checked_labels(names, len(names), "step") if data.named else ())


def _per_subject(data: Columns, name: str, values: Any, ids: Coded) -> Any:
    """Each subject's value of a variable. The subject's lines that have a value must agree."""
    codes, _ = encode(values, name)
    lines, given = np.empty(len(ids.values), np.intp), np.flatnonzero(codes >= 0)
    lines[ids.codes] = np.arange(len(codes))
    lines[ids.codes[given]] = given
    for k in given[codes[given] != codes[lines[ids.codes[given]]]][:1]:
        column = data.coded[j := next(j for j in data.coded if data.names[j] == name)]
        raise cell_error(
            "supplementary",
            f"{data.place(k, j)} holds {column[k]!r}, but another line of subject {ids[k]!r} "
            f"holds {column[lines[ids.codes[k]]]!r}; give all its lines the same value",
        )
    return values[lines]


def _has_usual_names(grid: Grid) -> bool:
    return any(
        suggesting(row, "state") and any(suggests(cell, "time", "start") for cell in row)
        for row in grid.rows[:20]
    )


def _assign_by_name(data: Columns) -> None:
    """Give each role that the user did not assign to the column that has the usual name for it."""
    roles = data.roles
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
            free = [j for j in usual[role] if j in data.others()]
            if len(free) != 1:
                raise ambiguity_error(
                    role,
                    f"{data.grid.name}: which column is the {role}? Give {option(role)}; "
                    f"the columns are {listed(data.names)}",
                )
            roles[role] = free
    data.grid.notes.append(InfoNote(f"Read as {'spells' if spells else 'changes of state'}."))


def _times(data: Columns, until: Any) -> tuple[Vector, Any, bool]:
    """A row of times for each column, `until` as such a time, and whether they are clock times."""
    notes = data.grid.notes
    columns = [j for role in ("time", "start", "end") for j in data.roles.get(role, ())]
    times, form = data.times(columns)
    dated, clock, given = times.dtype.kind == "M", times.dtype.kind == "m", until
    times = times / np.timedelta64(1, "s") if clock else times
    if isinstance(until, str) or (isinstance(until, int | float) and "%" in str(form)):
        typed = Grid("", Options(dates=form if dated else "none"), delimiter=",")
        (until,), _ = parse_times([str(until).strip()], lambda _: argument("until"), typed)
        until = until / np.timedelta64(1, "s") if clock and until.dtype.kind == "m" else until
    if until is not None:
        if isinstance(until, np.timedelta64) or as_times([until], "until")[1] != dated:
            kind = "a date" if dated else "a number"
            raise layout_error(
                "until", f"{argument('until')} is unlike the file's times; give {kind}"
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


def _one_unit_later(times: Vector, notes: list[str]) -> Vector:
    """The ends plus one unit. If all dates are months, such as 2001-12, the unit is a month."""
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
