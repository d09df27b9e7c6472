"""A table that is laid out as one: a count in each cell."""

import re
from collections import Counter

import numpy as np

from refca.core.data.table import Table
from refca.core.errors import InputError
from refca.core.messages import option
from refca.files.columns import Names, missing_marks
from refca.files.frame import are_years, drop, filled, is_one_short, square_off
from refca.files.grid import Grid
from refca.files.labels import find_labels
from refca.files.messages import Aside, quoted
from refca.files.numbers import is_figure, is_number, is_text, parse_numbers
from refca.files.totals import TOTAL, find_totals

_SPLIT = re.compile(r"(^|,)[1-9]\d{0,2},\d{3}(\.\d+)?(,|$)")  # two cells that could be one number


def read_crosstab(
    grid: Grid,
    header: bool | None,
    row_labels: bool | None,
    decimal: str | None,
    totals: str | None,
    na: Names | None,
) -> Table:
    """The table in a grid that is free of titles and notes."""
    if header is not False and row_labels is not False and is_one_short(grid):
        _add_corner(grid, header)
    if len(grid.rows) > 2 and _names_the_rows(grid):
        drop(grid, 1, 2, "under the header")
    square_off(grid)
    used = [j for j, column in enumerate(zip(*grid.rows, strict=True)) if any(column)]
    rows = [[row[j] for j in used] for row in grid.rows]
    if len(rows) < 2 or len(used) < 2:
        raise InputError(
            f"{grid.name} has a single {'row' if len(rows) < 2 else 'column'}, starting "
            f"{quoted(rows[0])}; a table needs two of each (see {option('delimiter')}, and for "
            f"states in order {option('sequences', True)})"
        )
    # A label such as "Total" says nothing of whether the numbers beside it are labels.
    last = [-1 if TOTAL.fullmatch(edge) else None for edge in (rows[-1][0], rows[0][-1])]
    inner = [row[: last[1]] for row in rows[: last[0]]]
    top, left = map(int, find_labels(inner, grid.name, header, row_labels, grid.notes))
    if top and rows[0][0] and grid.after_blank(1) and not grid.after_blank(2) and header is None:
        grid.notes.append(
            f"Line {grid.lines[0]} ({quoted(rows[0])}) is read as the header; if it is a title, "
            f"give {option('skip', grid.lines[0])}."
        )
    width = len(used) - left
    missing = missing_marks(na)
    cells = ["" if cell in missing else cell for row in rows[top:] for cell in row[left:]]
    _refuse_lists(grid, rows[top:], left, rows[0] if top else None)
    counts = parse_numbers(
        cells,
        lambda k: grid.place(top + k // width, used[left + k % width]),
        decimal,
        grid.delimiter,
        f"correct it, or if it marks a cell without a count give {option('na')}",
    ).reshape(-1, width)
    for i, j in np.argwhere((counts < 0) | np.isinf(counts))[:1]:
        raise InputError(
            f"{grid.place(top + i, used[left + j])} holds {quoted(rows[top + i][left + j])}; "
            "counts are finite and not negative, so correct it, or put a dash for no count"
        )
    sides = ([row[0] for row in rows[top:]] if left else None, rows[0][left:] if top else None)
    keep = find_totals(counts, sides, totals, grid.notes)
    places = (lambda k: grid.place(top + k), lambda k: grid.place(0, used[left + k]))
    labels: list[list[str] | None] = []
    for side, kept, place, kind in zip(sides, keep, places, ("row", "column"), strict=True):
        names = {int(k): side[k] for k in np.flatnonzero(kept)} if side else {}
        times = Counter(names.values())
        for k, label in names.items():
            if not label:
                raise InputError(f"{place(k)}: this {kind} has no label; give it one")
            if times[label] > 1:
                raise InputError(
                    f"{place(k)}: duplicate {kind} label {quoted(label)}; rename those {kind}s or "
                    f"add them up, or for long form give {option('rows')} and {option('columns')}"
                )
        labels.append(list(names.values()) if side else None)
    counts = counts[np.ix_(*keep)]
    numbered = labels[0] is None or all(map(str.isdecimal, labels[0]))
    if row_labels is None and numbered and len(counts) > 20 and np.isin(counts, range(1, 10)).all():
        grid.notes.append(
            "Every cell is one of 1 to 9, and is read as a count; if these are codes of "
            f"categories, give {option('rows')} and {option('columns')}."
        )
    return Table(counts, *labels)


def _names_the_rows(grid: Grid) -> bool:
    """Whether the second line is the row variable's name, which pandas and R's ftable print."""
    header, (name, *rest) = grid.rows[:2]
    if any(rest) or name.casefold() in map(str.casefold, header):
        return False
    return grid.delimiter == " " or not (header[0] or rest)


def _add_corner(grid: Grid, header: bool | None) -> None:
    first, side = filled(grid.rows[0]), [row[0] for row in grid.rows[1:]]
    if header is None and are_years(grid.rows[1][1:]) and not any(map(is_number, first)):
        raise InputError(
            f"{grid.place(0)} could be a title or the header; give "
            f"{option('skip', grid.lines[0])} or {option('header', True)}"
        )
    numbers = not any(map(is_text, first + side))
    if header is None and numbers and set(first) != set(side) and not are_years(side):
        steps = set(np.diff([float(cell) if cell.isdecimal() else np.nan for cell in side]))
        if steps != {1}:
            raise InputError(
                f"{grid.place(0)} is one cell short; complete it, or if it holds the column "
                f"labels give {option('header', True)}"
            )
    grid.rows[0] = ["", *first]
    note = "The header is one cell short, so the first column holds row labels."
    if grid.delimiter == "," and all(_SPLIT.search(",".join(row)) for row in grid.rows[1:]):
        grid.notes.append(f"{note} If instead a number such as 1,200 was split, put it in quotes.")
    else:
        grid.notes.append(Aside(note))


def _refuse_lists(grid: Grid, body: list[list[str]], left: int, header: list[str] | None) -> None:
    """Name the options where a whole column is text, as it is in long form and in sequences."""
    for j in range(left, len(body[0])):
        column = [row[j] for row in body[:100]]
        words = any(is_text(cell) and not is_figure(cell) for cell in column)
        if words and not any(map(is_number, column)):
            name = f"column {header[j]!r}" if header else "a column"
            raise InputError(
                f"{grid.name}: {name} holds text ({quoted(column[:3])}), not counts; for long form "
                f"give {option('rows')} and {option('columns')} (and {option('count')}), for "
                f"states in order {option('sequences', True)}; a cross-table has its labels in "
                "the first column only"
            )
