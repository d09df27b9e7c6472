"""States in order: one subject a line, or one step a line."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import chain, pairwise
from numbers import Real

import numpy as np

from refca.core.data.categories import encode
from refca.core.errors import InputError, listed
from refca.core.messages import option
from refca.files.columns import ID, WEIGHT, Columns, Names, Values, by_name, columns_of
from refca.files.frame import drop, drop_footnotes, drop_titles, filled, is_prose, is_remark
from refca.files.grid import Grid
from refca.files.limits import check_cells
from refca.files.messages import Aside, either, quoted
from refca.files.numbers import is_number, is_text
from refca.files.times import parse_times

_TIME = re.compile(r"(.*[ _.])?(time|date|year|month|week|day|wave|step)|t", re.IGNORECASE)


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
    while not any(row[0] for row in grid.rows):  # a sheet whose first columns are empty
        grid.rows = [row[1:] for row in grid.rows]
    if header is None:
        header = by_name([steps, ignore, *others.values()]) or _names_steps(grid)
    data = columns_of(grid, header, pad=True)
    roles = data.roles(**others)
    aside = [*roles.values(), *data.find(ignore, "ignore")]
    chosen = data.find(steps, "steps") if steps is not None else range(len(data.names))
    chosen = [j for j in chosen if j not in aside]
    unused = steps is not None and "id" not in roles and 0 not in aside + chosen
    if unused and ID.fullmatch(data.names[0]) and len(set(data.cells[0]) - {""}) == len(grid.rows):
        roles["id"] = 0
    if steps is None and len(chosen) > 1:
        if "id" not in roles and 0 not in aside and _holds_ids(data, chosen):
            roles["id"] = chosen.pop(0)
            grid.notes.append(Aside(f"The first column ({data.names[0]!r}) names the subjects."))
        if "id" in roles and len(set(data.cells[roles["id"]])) < len(grid.rows):
            raise InputError(
                f"{grid.name}: column {data.names[roles['id']]!r} repeats its subjects; for one "
                f"step a line give {option('state')}, or if each line is a whole sequence name "
                f"its columns in {option('steps')}"
            )
        _check_strangers(data, chosen, "weight" in others and "weight" not in roles)
    if len(chosen) < 2:
        raise InputError(
            f"{grid.name} has fewer than 2 columns of states; give {option('delimiter')}, or for "
            f"one step a line {option('state')}"
        )
    names = [data.names[j] for j in chosen]
    if data.named and len(_spacings(names)) > 1:
        grid.notes.append(
            f"The steps ({quoted(names)}) are not evenly spaced, but each counts as one step; "
            "an empty column makes a gap."
        )
    values = data.categories(chosen, na)
    data.note_spellings(values)
    return Wide(data, roles, chosen, list(zip(*values, strict=True)))


def _spacings(names: list[str]) -> set[int]:
    """The differences between neighbours, if all are whole numbers of a few digits."""
    if not all(re.fullmatch(r"\d{1,4}", name) for name in names):
        return set()
    return {int(b) - int(a) for a, b in pairwise(names)}


def _drop_prose(grid: Grid) -> None:
    """Lines of any length are sequences here, so a title or note is known by its words alone."""
    uses = Counter(chain.from_iterable(map(set, grid.rows)))
    widths = Counter(len(filled(row)) for row in grid.rows[:100])
    full = {max(map(len, grid.rows)), widths.most_common(1)[0][0]} - {1}  # as a header would be
    if grid.delimiter == " ":  # where a sentence may well be the longest line
        full = {width for width in full if widths[width] > 1}

    def is_note(k: int, apart: bool) -> bool:
        cells = filled(grid.rows[k])
        new = all(uses[cell] == 1 for cell in cells)
        worded = len(cells) == 2 or is_prose(" ".join(cells))
        return (is_remark(cells) and uses[cells[0]] == 1) or (
            new
            and is_text(cells[0])
            and (len(cells) == 1 or (apart and worded and len(cells) not in full))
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
    corner = grid.rows[0][0]
    if len(grid.rows) == 1 or len(set(first)) < len(first) or corner in first:
        return False
    counting = len(first) > 2 and _spacings(first) == {1}
    if ID.fullmatch(corner) and (new or (corner and counting)):
        return True
    if len(new) == len(first) and corner not in states:
        if not all(map(_is_numbered, first)):
            grid.notes.append(
                f"The first line ({quoted(grid.rows[0])}) is read as the names of the steps; if it "
                f"is a sequence, give {option('header', False)}."
            )
        return True
    if 2 * len(new) <= len(first) and not (counting and (new or is_text(corner))):
        return False
    raise InputError(
        f"{grid.place(0)} ({quoted(grid.rows[0])}) could name the steps or be a sequence; "
        f"give {either('header')}"
    )


def _holds_ids(data: Columns, chosen: list[int]) -> bool:
    first = data.cells[0]
    if data.named and ID.fullmatch(data.names[0]):
        return True
    if not len(set(first)) == len(first) > 1:
        return False
    states = set().union(*(data.cells[j] for j in chosen[1:]))
    if len(first) > 2 and _spacings(list(first[:100])) == {1}:
        if 0 in _odd_names(data, chosen) or not states.issuperset(first):
            return True
        data.grid.notes.append(
            f"The first column ({quoted(first)}) is read as states; if it numbers the subjects, "
            f"give {option('id', 1)}."
        )
    return 2 * len(states & set(first)) < len(first)


def _is_numbered(name: str) -> bool:
    return any(map(str.isdecimal, name))


def _odd_names(data: Columns, chosen: list[int]) -> list[int]:
    """The columns without a number in their name, where most have one: "sex" in "t1", "t2"."""
    odd = [j for j in chosen if not _is_numbered(data.names[j])]
    return odd if 2 * len(odd) <= len(chosen) else []


def _check_strangers(data: Columns, chosen: list[int], may_weigh: bool) -> None:
    """A column that shares no value with any other is more likely a weight or a covariate."""
    distinct = {j: set(data.cells[j]) - {""} for j in chosen}
    uses = Counter(value for values in distinct.values() for value in values)
    odd = _odd_names(data, chosen)
    for j, values in distinct.items():
        shared = sum(uses[value] > 1 for value in values)
        measured = len(values) > 10 and 2 * shared < len(values) and all(map(is_number, values))
        name, way_out = data.names[j], f"name the columns of states in {option('steps')}"
        weight = WEIGHT.fullmatch(name) and j in odd
        if weight and may_weigh:
            way_out = f"give {option('weight', name)} or {option('ignore', name)}"
        elif not weight:
            way_out += f", or for one step a line give {option('state')}"
        if weight or measured or (len(values) > 1 and not shared):
            raise InputError(
                f"{data.grid.name}: column {name!r} ({quoted(sorted(values)[:4])}) does not seem "
                f"to hold the states of the other columns; {way_out}"
            )
    if odd := [j for j in odd if distinct[j]]:
        data.grid.notes.append(
            f"Read as steps, though named unlike the others: {listed(data.names[j] for j in odd)}; "
            f"{option('steps')} chooses the columns."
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
    if single and wanted["state"] is None:
        _refuse_strings(grid)
    elif not single:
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
        clock = next(filter(_TIME.fullmatch, data.names), None)
        note = f"Without {option('time', clock or ...)}, steps follow in the file's order"
        grid.notes.append(f"{note}, and skipped times are no gaps." if clock else Aside(f"{note}."))
    cuts = np.flatnonzero(gap | (np.diff(subject[order]) != 0)) + 1
    return list(np.insert(np.array(states, dtype=object)[order], cuts, None))  # type: ignore[call-overload]


def _refuse_strings(grid: Grid) -> None:
    """Refuse lines such as "ABBA" or "a-b-a": they hardly repeat, or are spelled with few signs."""
    lines = [filled(row)[0] for row in grid.rows]
    distinct = set(lines[1:] or lines)  # the first may be a header
    if sum(map(len, distinct)) < 3 * len(distinct):
        return
    signs = set("".join(distinct))
    coded = all(line.isupper() and line.isalpha() for line in distinct) and len(signs) < 10
    if len(distinct) > 0.8 * (len(lines) - 1) or (coded and len(distinct) > len(signs)):
        raise InputError(
            f"{grid.name}: lines such as {quoted(lines[-1])} look like whole sequences; give "
            f"{option('delimiter')}, or {option('delimiter', 'none')} if each letter is a state, "
            f"or {option('state', 1)} if each line is one"
        )


def _gaps(grid: Grid, steps: np.ndarray, rows: np.ndarray, max_step: float | None) -> np.ndarray:
    """Which steps are too long to be transitions. `rows` has the row at which each ends."""
    for k in np.flatnonzero(steps == 0)[:1]:
        raise InputError(f"{grid.place(rows[k])} repeats a time of its subject; keep one line")
    if max_step is None:
        least = np.fmin.reduce(steps, initial=np.inf)
        for k in np.flatnonzero(steps >= 1.5 * least)[:1]:
            usual = float(steps[steps < 1.5 * least].max())  # months are 28 to 31 days
            raise InputError(
                f"{grid.place(rows[k])} comes {steps[k]:g} after its subject's previous line, and "
                f"others {usual:g}; give {option('max_step', usual)} if longer steps are gaps, or "
                f"{option('max_step', np.inf)} if they are not"
            )
        return np.zeros(len(steps), dtype=bool)
    if not isinstance(max_step, Real) or not max_step > 0:
        raise InputError(f"{option('max_step', max_step)} is not a number above 0; give one")
    gaps = steps > max_step * (1 + 1e-9)
    if gaps.any():
        grid.notes.append(f"Steps longer than {max_step:g} are gaps, not counted: {gaps.sum()}.")
    return gaps
