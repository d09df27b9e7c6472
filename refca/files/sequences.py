"""States in order: one subject a line, or one step a line."""

import re
from collections import Counter
from dataclasses import dataclass
from numbers import Real

import numpy as np

from refca.core.categories import encode
from refca.core.errors import InputError
from refca.files.columns import Columns, Names, Values, by_name, columns_of
from refca.files.frame import drop, drop_footnotes, drop_titles, filled, is_prose, is_remark
from refca.files.grid import Grid
from refca.files.limits import check_cells
from refca.files.messages import Aside, either, option, quoted
from refca.files.numbers import is_number, is_text
from refca.files.times import parse_times

ID = re.compile(r"|(.*[ _.])?(id|subject|person|patient|case|respondent)|pid", re.IGNORECASE)


@dataclass
class Wide:
    """One subject a line. `roles` has the columns that are not steps."""

    data: Columns
    roles: dict[str, int]
    steps: list[int]
    rows: list[tuple[str | None, ...]]


def read_wide(
    grid: Grid,
    header: bool | None,
    steps: Names | None,
    ignore: Names | None,
    na: Names | None,
    **others: Names | None,
) -> Wide:
    """Every column that has no other role is a step. A short line ends early."""
    _drop_prose(grid)
    check_cells(max(map(len, grid.rows)) * len(grid.rows), 0, grid.name)
    if header is None:
        header = by_name([steps, ignore, *others.values()]) or _names_steps(grid)
    data = columns_of(grid, header, pad=True)
    roles = data.roles(**others)
    aside = [*roles.values(), *data.find(ignore, "ignore")]
    chosen = data.find(steps, "steps") if steps is not None else range(len(data.names))
    chosen = [j for j in chosen if j not in aside]
    if steps is None and len(chosen) > 1:
        if "id" not in roles and 0 not in aside and _holds_ids(data, chosen):
            roles["id"] = chosen.pop(0)
            grid.notes.append(Aside(f"The first column ({data.names[0]!r}) names the subjects."))
        _refuse_strangers(data, chosen)
    if len(chosen) < 2:
        raise InputError(
            f"{grid.name} has fewer than 2 columns of states; give {option('delimiter')}, or for "
            f"one step a line {option('state')}"
        )
    values = data.categories(chosen, na)
    data.note_spellings(values)
    return Wide(data, roles, chosen, list(zip(*values, strict=True)))


def _drop_prose(grid: Grid) -> None:
    """Lines of any length are sequences here, so a title or note is known by its words alone."""
    uses = Counter(cell for row in grid.rows for cell in set(row))

    def is_note(k: int, apart: bool) -> bool:
        cells = filled(grid.rows[k])
        new = all(uses[cell] == 1 for cell in cells)
        short = len(cells) == 1 or (apart and len(cells) == 2)
        return (is_remark(cells) and uses[cells[0]] == 1) or (
            new and is_text(cells[0]) and (short or (apart and is_prose(" ".join(cells))))
        )

    start, stop = 0, len(grid.rows)
    while start < stop - 1 and is_note(start, any(map(grid.after_blank, range(start + 1, 6)))):
        start += 1
    while stop > start + 1 and is_note(stop - 1, grid.after_blank(stop - 1)):
        stop -= 1
    drop(grid, 0, start, "above the sequences")
    drop(grid, stop - start, len(grid.rows), "below the sequences")


def _names_steps(grid: Grid) -> bool:
    """The names of steps differ from each other and from the states."""
    first = filled(grid.rows[0][1:])
    states = {cell for row in grid.rows[1:] for cell in row[1:]}
    new = [cell for cell in first if cell not in states]
    if len(grid.rows) == 1 or len(set(first)) < len(first):
        return False
    if len(new) == len(first) or (ID.fullmatch(grid.rows[0][0]) and new):
        return True
    counting = len(first) > 2 and all(cell.isdecimal() for cell in first) and sorted(first) == first
    if not new and not (counting and is_text(grid.rows[0][0])):
        return False
    raise InputError(
        f"{grid.place(0)} ({quoted(grid.rows[0])}) could name the steps or be a sequence; "
        f"give {either('header')}"
    )


def _holds_ids(data: Columns, chosen: list[int]) -> bool:
    first = data.cells[0]
    if data.named and ID.fullmatch(data.names[0]):
        return True
    states = set().union(*(data.cells[j] for j in chosen[1:]))
    return len(set(first)) == len(first) > 1 and 2 * len(states & set(first)) < len(first)


def _refuse_strangers(data: Columns, chosen: list[int]) -> None:
    """A column that shares no value with any other is more likely a weight or a covariate."""
    distinct = {j: set(data.cells[j]) - {""} for j in chosen}
    uses = Counter(value for values in distinct.values() for value in values)
    for j, values in distinct.items():
        shared = sum(uses[value] > 1 for value in values)
        measured = len(values) > 10 and 2 * shared < len(values) and all(map(is_number, values))
        if measured or (len(values) > 1 and not shared):
            raise InputError(
                f"{data.grid.name}: column {data.names[j]!r} ({quoted(sorted(values)[:4])}) does "
                f"not hold the states of the other columns; name the columns of states in "
                f"{option('steps')}, or for one step a line give {option('state')}"
            )


def read_steps(
    grid: Grid,
    header: bool | None,
    wanted: dict[str, Names | None],
    na: Names | None,
    max_step: float | None,
    dates: str | None,
    decimal: str | None,
) -> Values:
    """One step a line, as a single sequence with None at each gap and between subjects."""
    single = all(len(filled(row)) == 1 for row in grid.rows)
    if not single:
        drop_titles(grid)
        drop_footnotes(grid)
    guessed = header is None and not by_name(wanted.values())
    data = columns_of(grid, header, wanted.values())
    if single and guessed and data.named:
        grid.notes.append(
            f"The first line ({data.names[0]!r}) is read as a header; if it is a state, "
            f"give {option('header', False)}."
        )
    roles = data.roles(**wanted)
    (states,) = data.categories([roles.get("state", 0)], na)
    data.note_spellings([states])
    if single and len(set(states)) > max(0.8 * len(states), 2) and len(states[0] or "") > 3:
        raise InputError(
            f"{grid.name}: hardly any line comes twice, so the lines look like whole sequences; "
            f'give {option("delimiter")}, which is "none" if each letter is a state'
        )
    subject = np.zeros(len(states), dtype=np.intp)
    if "id" in roles:
        subject = encode(data.complete(roles["id"]), "the subjects")[0]
    elif "time" not in roles:
        subject = np.cumsum([grid.after_blank(k) for k in range(len(states))])
    if "id" not in roles and not single:
        if ids := [name for name in data.names if name and ID.fullmatch(name)]:
            raise InputError(
                f"{grid.name} seems to hold several subjects; give {option('id', ids[0])}"
            )
        grid.notes.append(f"Without {option('id')}, all lines are taken for one subject.")
    order, gap = np.argsort(subject, kind="stable"), np.zeros(len(states) - 1, dtype=bool)
    if "time" in roles:
        j = roles["time"]
        times = parse_times(
            data.cells[j], lambda k: data.place(k, j), dates, decimal, grid.delimiter
        )
        if times.dtype.kind == "M":
            times = (times - np.datetime64(0, "D")) / np.timedelta64(1, "D")
        for k in np.flatnonzero(~np.isfinite(times))[:1]:
            raise InputError(f"{data.place(int(k), j)} has no time; fill it in")
        order = np.lexsort((times, subject))
        steps = np.where(np.diff(subject[order]) == 0, np.diff(times[order]), np.nan)
        gap = _gaps(grid, steps, order[1:], max_step)
    elif not single:
        grid.notes.append(Aside(f"Without {option('time')}, steps follow in the file's order."))
    cuts = np.flatnonzero(gap | (np.diff(subject[order]) != 0)) + 1
    return list(np.insert(np.array(states, dtype=object)[order], cuts, None))  # type: ignore[call-overload]


def _gaps(grid: Grid, steps: np.ndarray, rows: np.ndarray, max_step: float | None) -> np.ndarray:
    """Which steps are too long to be transitions. `rows` has the row at which each ends."""
    for k in np.flatnonzero(steps == 0)[:1]:
        raise InputError(f"{grid.place(rows[k])} repeats a time of its subject; keep one line")
    if max_step is None:
        least = np.fmin.reduce(steps, initial=np.inf)
        for k in np.flatnonzero(steps >= 1.5 * least)[:1]:
            raise InputError(
                f"{grid.place(rows[k])} comes {steps[k]:g} after its subject's previous line, and "
                f"others {least:g}; give {option('max_step', f'{least:g}')} if longer steps are "
                f"gaps, or {option('max_step', 'inf')} if they are not".replace('"', "")
            )
        return np.zeros(len(steps), dtype=bool)
    if not isinstance(max_step, Real) or not max_step > 0:
        raise InputError(f"{option('max_step', max_step)} is not a number above 0; give one")
    gaps = steps > max_step * (1 + 1e-9)
    if gaps.any():
        grid.notes.append(f"Steps longer than {max_step:g} are gaps, not counted: {gaps.sum()}.")
    return gaps
