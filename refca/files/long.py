"""A table in long form: one line for each case, or for each cell with its count."""

import re

import numpy as np

from refca.core.arrays import Indices
from refca.core.categories import encode
from refca.core.errors import InputError, listed
from refca.core.square import aligned
from refca.core.table import Labels, Table
from refca.files.columns import Columns, Names, Values
from refca.files.frame import filled
from refca.files.grid import Grid
from refca.files.limits import MAX_CELLS
from refca.files.messages import Aside, option
from refca.files.numbers import is_number, is_text
from refca.files.totals import find_totals

_COUNT = re.compile(r"n|counts?|freq(uency)?|number|weight|cases|anzahl|aantal|effectif", re.I)
_WAVE = re.compile(r"[ _.]?[tw]?\d+$|^(from|to)[ _.]|[ _.](from|to|before|after)$", re.I)


class CrossedTable(Table):
    """A table from long form. `variables` gives each variable's value for each state."""

    variables: dict[str, Labels]
    aliases: dict[str, str]


def looks_long(grid: Grid) -> bool:
    """Whether the grid is two columns of categories, alone or with a column of counts."""
    header, body = grid.rows[0], grid.rows[1:200]
    if len(body) < 2 or any(len(row) < len(header) for row in body):
        return False
    columns = [column for column in zip(header, *body, strict=False) if column[0]]
    if len(columns) not in (2, 3) or any(len(filled(row)) > len(columns) + 1 for row in body):
        return False
    text = [any(map(is_text, c[1:])) and not any(map(is_number, c[1:])) for c in columns]
    if len(columns) == 2:
        return all(text)
    counts = [k for k, column in enumerate(columns) if _COUNT.fullmatch(column[0]) and not text[k]]
    if len(counts) != 1:
        pairs = set(zip(columns[0], columns[1], strict=True))
        return (
            text == [True, True, False] and len(pairs) == len(columns[0]) and _repeats(columns[0])
        )
    return (
        all(_repeats(c) or text[k] for k, c in enumerate(columns) if k not in counts)
        and (
            any(
                _repeats(c)
                for k, c in enumerate(columns)
                if k not in counts and (k == 0 or text[0])
            )
            or sum(text) == 2
        )
        and (bool(header[0]) or sum(text) == 2)
    )


def _repeats(column: tuple[str, ...]) -> bool:
    return len(set(column)) < len(column)


def guess_roles(data: Columns) -> tuple[list[int], list[int], int | None]:
    """The row, column and count variables of a grid that `looks_long`."""
    used = [j for j, name in enumerate(data.names) if name]
    count = None
    if len(used) == 3:
        count = next((j for j in used[::-1] if _COUNT.fullmatch(data.names[j])), used[-1])
        used.remove(count)
    each = "each line is one case" if count is None else f"counts from {data.names[count]!r}"
    data.grid.notes.append(
        Aside(
            f"Read as long form: rows from {data.names[used[0]]!r}, columns from "
            f"{data.names[used[1]]!r}, {each} ({option('rows')} and {option('columns')} choose)."
        )
    )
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
    rest = [j for j in range(len(data.names)) if j not in down + across]
    likely = [j for j in rest if _COUNT.fullmatch(data.names[j]) and is_number(data.cells[j][0])]
    if counted is None and len(
        set(zip(*(data.cells[j] for j in down + across), strict=True))
    ) == len(data.grid.rows):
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
    amounts = np.ones(len(values[0])) if count is None else data.amounts(count, decimal, True)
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
    if shape[0] * shape[1] > MAX_CELLS or min(shape) > max(100, 0.9 * len(i)):
        raise InputError(
            f"crossing {listed(data.names[k] for k in down)} with "
            f"{listed(data.names[k] for k in across)} gives {shape[0]:,} × {shape[1]:,} cells from "
            f"{len(i):,} lines (the limit is {MAX_CELLS:,} cells, and fewer rows or columns than "
            "lines); name categories, not identifiers"
        )
    counts = np.bincount(i * shape[1] + j, amounts[whole], shape[0] * shape[1]).reshape(shape)
    if count is not None and (absent := counts.size - len(np.unique(i * shape[1] + j))):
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
