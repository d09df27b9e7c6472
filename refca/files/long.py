"""A table in long form: one line for each case, or for each cell with its count."""

import math
import re

import numpy as np

from refca.core.arrays import Indices
from refca.core.data.categories import encode
from refca.core.data.square import aligned
from refca.core.data.table import Labels, Table
from refca.core.errors import InputError, listed
from refca.core.messages import option
from refca.files.columns import ID, Columns, Names, Values, missing_marks
from refca.files.frame import filled, is_one_short
from refca.files.grid import Grid
from refca.files.limits import MAX_CELLS
from refca.files.messages import Aside, either, quoted
from refca.files.numbers import is_figure, is_number, is_text
from refca.files.totals import TOTAL, find_totals

_COUNT = re.compile(r"n|counts?|freq(uency)?|number|weight|cases|anzahl|aantal|effectif", re.I)
_WAVE = re.compile(r"[ _.]?[tw]?\d+$|^(from|to)[ _.]|[ _.](from|to|before|after)$", re.I)
_FIRST = re.compile("from|origin|before", re.I)
_SAMPLE = 2000  # lines


class CrossedTable(Table):
    """A table from long form. `variables` gives each variable's value for each state."""

    variables: dict[str, Labels]
    aliases: dict[str, str]


def looks_long(grid: Grid) -> bool:
    """Whether the grid is two columns of categories, alone or with a column of counts.

    Categories that are coded as numbers look like counts. They are known by a column that is named
    like counts, and without it are refused.
    """
    header, columns = _first_columns(grid)
    if len(columns) < 2:
        return False
    text = [
        any(is_text(cell) and not is_figure(cell) for cell in column)
        and 2 * sum(map(is_number, column)) < len(column)
        for column in columns
    ]
    repeats = [len(set(column)) < len(column) for column in columns]
    codes = [2 * len(set(column)) <= len(column) for column in columns]
    named = [k for k, name in enumerate(header) if _COUNT.fullmatch(name) and not text[k]]
    if len(columns) == 2:
        if any(text) and all(text[k] or (codes[k] and not named) for k in (0, 1)):
            return any(repeats) if all(text) else all(codes)
        doubt = all(codes) and len(columns[0]) > 12
    else:
        count = named[-1] if named else len(columns) - 1
        others = [k for k in range(len(columns)) if k != count]
        once = len(set(zip(*(columns[k] for k in others), strict=True))) == len(columns[0])
        full = once and math.prod(len(set(columns[k])) for k in others) == len(columns[0])
        if len(columns) == 3 and not text[count]:
            if all(text[k] for k in others):
                return bool(named) or (once and any(repeats[k] for k in others))
            # "N" may be a total or a category, and "Freq" hardly is.
            plain = all((repeats if len(header[count]) > 1 else codes)[k] for k in others)
            if named and ((once and plain) or (text[others[0]] and repeats[others[0]])):
                return True
        doubt = all(codes[k] for k in others) and (full or (once and bool(named)))
    if doubt and not any(text):
        raise InputError(
            f"{grid.name}: the columns ({quoted(header)}) repeat a few numbers, like codes of "
            f"categories; for long form give {option('rows')} and {option('columns')} (and "
            f"{option('count')}), or for a cross-table {either('row_labels')}"
        )
    return False


def _first_columns(grid: Grid) -> tuple[list[str], list[tuple[str, ...]]]:
    """The first line and the columns under it, without a column that numbers the lines."""
    header, body = grid.rows[0], grid.rows[1:_SAMPLE]
    header = ["", *filled(header)] if is_one_short(grid) else header
    if len(body) < 2 or len(filled(header)) > 12 or any(len(row) < len(header) for row in body):
        return [], []
    if len(body) < _SAMPLE - 1 and TOTAL.fullmatch(body[-1][0]):
        body = body[:-1]
    columns = [column for column in zip(header, *body, strict=False) if any(column)]
    name, *first = columns[0]
    if ID.fullmatch(name) and len(set(first)) == len(first):
        if not all(map(str.isdecimal, first)):
            return [], []
        del columns[0]
    if not all(column[0] for column in columns):
        return [], []
    names = [column[0] for column in columns]
    return names, columns if all(map(is_number, names)) else [column[1:] for column in columns]


def guess_roles(data: Columns) -> tuple[list[int], list[int], int | None]:
    """The row, column and count variables of a grid that `looks_long`."""
    first = data.cells[0]
    numbers_lines = ID.fullmatch(data.names[0]) and len(set(first)) == len(first)
    used = list(range(bool(numbers_lines), len(data.names)))
    if len(used) not in (2, 3):
        raise InputError(f"{data.grid.name}: give {option('rows')} and {option('columns')}")
    count, sure = None, True
    if len(used) == 3:
        named = [
            j
            for j in used
            if _COUNT.fullmatch(data.names[j]) and any(map(is_number, data.cells[j]))
        ]
        count, sure = (named or used)[-1], bool(named)
        used.remove(count)
    if _FIRST.fullmatch(data.names[used[1]]):
        used.reverse()
    _refuse_identifiers(data, used[:1], used[1:])
    each = "each line is one case" if count is None else f"counts from {data.names[count]!r}"
    note = (
        f"Read as long form: rows from {data.names[used[0]]!r}, columns from "
        f"{data.names[used[1]]!r}, {each} ({option('rows')} and {option('columns')} choose)."
    )
    data.grid.notes.append(Aside(note) if sure else note)
    return used[:1], used[1:], count


def given_roles(
    data: Columns, rows: Names, columns: Names, count: Names | None
) -> tuple[list[int], list[int], int | None]:
    """The row, column and count variables that the user names."""
    down, across = data.find(rows, "rows"), data.find(columns, "columns")
    if not down or not across:
        raise InputError(f"name at least one column in {option('rows')} and {option('columns')}")
    counted = None if count is None else data.one(count, "count")
    data.check_distinct([*down, *across, *([] if counted is None else [counted])])
    _refuse_identifiers(data, down, across)
    rest = [j for j in range(len(data.names)) if j not in down + across]
    rest = [j for j in rest if not ID.fullmatch(data.names[j])]
    for j in rest if counted is not None else ():
        if total := next(filter(TOTAL.fullmatch, dict.fromkeys(data.cells[j])), None):
            data.grid.notes.append(
                f"Lines with {total!r} in column {data.names[j]!r} are added to the others; if "
                "they hold totals, cases are counted twice, so remove them."
            )
    likely = [j for j in rest if _COUNT.fullmatch(data.names[j]) and is_number(data.cells[j][0])]
    cells = set(zip(*(data.cells[j] for j in down + across), strict=True))
    if counted is None and len(cells) == len(data.grid.rows):
        likely = likely or [j for j in rest[::-1] if is_number(data.cells[j][0]) and data.names[j]]
        if likely:
            raise InputError(
                f"{data.grid.name} has one line for each cell, so every count would be 1; name the "
                f"column of counts, as in {option('count', data.names[likely[0]])}"
            )
    if counted is None and likely:
        data.grid.notes.append(
            f"Each line is counted as one case; to count by column {data.names[likely[0]]!r}, "
            f"give {option('count', data.names[likely[0]])}."
        )
    return down, across, counted


def cross(
    data: Columns,
    roles: tuple[list[int], list[int], int | None],
    decimal: str | None,
    na: Names | None,
    totals: str | None,
) -> CrossedTable:
    """Add the lines up by cell. A cell that no line mentions is 0."""
    down, across, count = roles
    stems = [[_WAVE.sub("", data.names[j]) for j in side] for side in (down, across)]
    if sorted(stems[0]) == sorted(set(stems[1])):  # the waves list their variables in one order
        across = [across[stems[1].index(stem)] for stem in stems[0]]
    values = data.categories(down + across, na)
    for column in values:
        data.note_spellings([column])
    amounts = np.ones(len(values[0]))
    if count is not None:
        amounts = data.amounts(count, decimal, missing_marks(na))
    whole = np.array([None not in line for line in zip(*values, strict=True)])
    if not whole.all():
        lines = np.array(data.grid.lines)[~whole].tolist()
        if not whole.any() or (count is not None and 2 * whole.sum() <= len(whole)):
            raise InputError(
                f"{data.grid.name}: lines {listed(lines, 3)} lack a category; fill in every line"
            )
        data.grid.notes.append(
            f"Left out {len(lines)} of {len(whole)} lines for lack of a category: {listed(lines)}."
        )
    i, row_states = _states(values[: len(down)], np.flatnonzero(whole))
    j, col_states = _states(values[len(down) :], np.flatnonzero(whole))
    shape = len(row_states), len(col_states)
    counts = np.bincount(i * shape[1] + j, amounts[whole], shape[0] * shape[1]).reshape(shape)
    mentioned = len(np.unique(i * shape[1] + j))
    if count is not None and mentioned < len(i):
        data.grid.notes.append(Aside("Lines of the same cell are added up."))
    if count is not None and mentioned < counts.size:
        absent = counts.size - mentioned
        data.grid.notes.append(Aside(f"Cells that no line mentions are 0: {absent}."))
    names = [" ".join(s) for s in row_states], [" ".join(s) for s in col_states]
    totals = "keep" if count is None else totals
    rows, cols = find_totals(counts, names, totals, data.grid.notes, named_only=True)
    labels = ([n[k] for k in np.flatnonzero(m)] for n, m in zip(names, (rows, cols), strict=True))
    table = CrossedTable(counts[np.ix_(rows, cols)], *labels)
    parts = dict(zip(names[1] + names[0], col_states + row_states, strict=True))
    waves = [data.names[k] for k in down], [data.names[k] for k in across]
    vars(table).update(_variables(table, parts, *waves))
    return table


def _refuse_identifiers(data: Columns, down: list[int], across: list[int]) -> None:
    """Refuse a table past the limit, or one with about as many rows and columns as lines."""
    lines = len(data.grid.rows)
    rows, cols = (len(set(zip(*(data.cells[j] for j in s), strict=True))) for s in (down, across))
    if rows * cols > MAX_CELLS or min(rows, cols) > max(100, 0.9 * lines):
        raise InputError(
            f"crossing {listed(data.names[j] for j in down)} with "
            f"{listed(data.names[j] for j in across)} gives {rows:,} × {cols:,} cells from "
            f"{lines:,} lines (the limit is {MAX_CELLS:,} cells, and fewer rows or columns than "
            "lines); name categories, not identifiers"
        )


def _states(values: list[Values], lines: Indices) -> tuple[Indices, list[Labels]]:
    """Number the combinations that occur, the first variable changing slowest."""
    coded = [encode(column, "a column") for column in values]
    codes = np.zeros(len(lines), dtype=np.intp)
    for own, labels in coded:
        _, first, codes = np.unique(
            codes * len(labels) + own[lines], return_index=True, return_inverse=True
        )
    return codes, [tuple(labels[own[k]] for own, labels in coded) for k in lines[first]]


def _variables(
    table: Table, parts: dict[str, Labels], first: list[str], second: list[str]
) -> dict[str, object]:
    """Each variable of a panel under one name, and its names in the two waves as aliases."""
    variables: dict[str, Labels] = {}
    aliases: dict[str, str] = {}
    if len(first) == len(second) and (states := _paired_states(table)):
        stems = [_WAVE.sub("", name) for name in first]
        for k, (before, after) in enumerate(zip(first, second, strict=True)):
            shared = stems[k] == _WAVE.sub("", after) and stems.count(stems[k]) == 1
            name = stems[k] if shared and stems[k] else before
            spelled = {parts[row][k].casefold(): parts[row][k] for row in table.row_labels}
            own = [parts[state][k] for state in states]
            size = table.shape[0]
            variables[name] = (*own[:size], *(spelled.get(v.casefold(), v) for v in own[size:]))
            aliases |= {before: name, after: name}
    return {"variables": variables, "aliases": aliases}


def _paired_states(table: Table) -> Labels:
    """The states in the order of the symmetry models, if the two sides have any in common."""
    rows = {label.casefold() for label in table.row_labels}
    if rows.isdisjoint(label.casefold() for label in table.col_labels):
        return table.row_labels if table.shape[0] == table.shape[1] else ()
    if sum(table.shape) ** 2 > MAX_CELLS:
        return ()
    try:
        return aligned(table)[0].row_labels
    except InputError:  # the symmetry models will say why, should they be asked for
        return ()
