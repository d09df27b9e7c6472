"""A table in long form: one line for each case, or one for each cell with its count."""

import math
from typing import Any

import numpy as np

from refca.core.arrays import Indices, Matrix
from refca.core.checks.cell_text import is_number, is_word
from refca.core.checks.meanings import suggests
from refca.core.checks.totals import find_totals
from refca.core.data.categories import Coded, combinations, encode
from refca.core.data.validation import SparseTable
from refca.core.errors import listed
from refca.core.messages import Note, option
from refca.files.formats import limits
from refca.files.formats.grid import Grid
from refca.files.layouts.columns import Columns
from refca.files.layouts.levels import Levels
from refca.files.layouts.panel import crossed, wave_order
from refca.files.layouts.titles import filled, is_one_short
from refca.files.layouts.unused_columns import warn_of_counts, warn_of_totals
from refca.files.messages import (
    InfoNote,
    ambiguity_error,
    assumption,
    cell_error,
    either,
    layout_error,
    quoted,
)

_SAMPLE = 2000  # lines


def looks_long(grid: Grid) -> bool:
    """Whether the grid has two columns of categories, with or without a column of counts.

    Categories that are coded as numbers look like counts. They are recognized if another column is
    named like counts; otherwise the file is ambiguous, which is an error.
    """
    header, columns = _first_columns(grid)
    if len(columns) < 2:
        return False
    text = [
        any(map(is_word, column)) and 2 * sum(map(is_number, column)) < len(column)
        for column in columns
    ]
    repeats = [len(set(column)) < len(column) for column in columns]
    codes = [2 * len(set(column)) <= len(column) for column in columns]
    named = [k for k, name in enumerate(header) if suggests(name, "count") and not text[k]]
    if len(columns) == 2:
        if any(text) and all(text[k] or (codes[k] and not named) for k in (0, 1)):
            return any(repeats) if all(text) else all(codes)
        ambiguous = all(codes) and len(columns[0]) > 12
    else:
        count = named[-1] if named else len(columns) - 1
        others = [k for k in range(len(columns)) if k != count]
        once = len(set(zip(*(columns[k] for k in others), strict=True))) == len(columns[0])
        full = once and math.prod(len(set(columns[k])) for k in others) == len(columns[0])
        if len(columns) == 3 and not text[count]:
            if all(text[k] for k in others):
                return bool(named) or (once and any(repeats[k] for k in others))
            # A column "N" may be a total or a category, but a column "Freq" holds counts.
            plain = all((repeats if len(header[count]) > 1 else codes)[k] for k in others)
            if named and ((once and plain) or (text[others[0]] and repeats[others[0]])):
                return True
        ambiguous = all(codes[k] for k in others) and (full or (once and bool(named)))
    if ambiguous and not any(text):
        raise ambiguity_error(
            "rows",
            f"{grid.name}: the columns ({quoted(header)}) repeat a few numbers, like codes of "
            f"categories; for long form give {option('rows')} and {option('columns')} (and "
            f"{option('count')}), or for a cross-table {either('row_labels')}",
        )
    return False


def _first_columns(grid: Grid) -> tuple[list[str], list[tuple[str, ...]]]:
    """The first line and the columns under it, without a column that numbers the lines."""
    header, body = grid.rows[0], grid.rows[1:_SAMPLE]
    header = ["", *filled(header)] if is_one_short(grid) else header
    if len(body) < 2 or len(filled(header)) > 12 or any(len(row) < len(header) for row in body):
        return [], []
    if len(body) < _SAMPLE - 1 and suggests(body[-1][0], "total"):
        body = body[:-1]
    columns = [column for column in zip(header, *body, strict=False) if any(column)]
    name, *first = columns[0]
    if suggests(name, "subject") and len(set(first)) == len(first):
        if not all(map(str.isdecimal, first)) and not (name and len(columns) == 3):
            return [], []
        del columns[0]
    if not all(column[0] for column in columns):
        return [], []
    names = [column[0] for column in columns]
    return names, columns if all(map(is_number, names)) else [column[1:] for column in columns]


def guess_roles(data: Columns) -> None:
    """Choose the row, column and count variables of a grid that `looks_long`."""
    first = data.sample[0]
    numbers_lines = suggests(data.names[0], "subject") and len(set(first)) == len(first)
    used = list(range(bool(numbers_lines), len(data.names)))
    if len(used) not in (2, 3):
        choices = f"{option('rows')} and {option('columns')}"
        raise ambiguity_error("rows", f"{data.grid.name}: name the variables to cross in {choices}")
    count, sure = [], True
    if len(used) == 3:
        numbers = [j for j in used if any(map(is_number, data.sample[j]))]
        named = [j for j in numbers if suggests(data.names[j], "count")]
        count, sure = (named or used)[-1:], bool(named)
        used.remove(*count)
    if suggests(data.names[used[1]], "origin"):
        used.reverse()
    each = f"counts from {data.names[count[0]]!r}" if count else "each line is one case"
    note = (
        f"Read as long form: rows from {data.names[used[0]]!r}, columns from "
        f"{data.names[used[1]]!r}, {each}. To choose others, give {option('rows')} and "
        f"{option('columns')}."
    )
    data.grid.notes.append(InfoNote(note) if sure else assumption("count", note))
    data.roles = {"rows": used[:1], "columns": used[1:]} | ({"count": count} if count else {})


def cross(data: Columns) -> Any:
    """Add up the lines of each cell. A table that is too large to be dense is returned sparse."""
    notes, options, roles = data.grid.notes, data.grid.options, data.roles
    down, across = roles["rows"], roles["columns"]
    data.load((limits.MAX_USED, limits.MAX_CELLS), fold=True)
    names = [data.names[j] for j in down], [data.names[j] for j in across]
    order = wave_order(*names)
    coded = [encode(x, "a column") for x in data.categories(down + [across[k] for k in order])]
    amounts = data.repeats.astype(float)
    for k in roles.get("count", ()):
        amounts *= data.numbers(k, counts=True)
        if options.empty == "zero":
            as_zero(amounts, data.coded[k].values, data.coded[k].codes, data.grid)
    complete = np.all([codes >= 0 for codes, _ in coded], axis=0)
    size, lines = int(data.repeats.sum()), int(data.repeats[complete].sum())
    if lines < size:
        lacking = data.lines[~complete][:9].tolist()
        some = listed(lacking[:8]) + " and more" * (size - lines > len(lacking[:8]))
        if not lines or ("count" in roles and 2 * lines <= size):
            raise cell_error(
                "", f"{data.grid.name}: lines {some} lack a category; fill in every line"
            )
        text = f"Left out {size - lines} of {size} lines for lack of a category: {some}."
        notes.append(Note(text, "left-out"))
    values = [Coded(codes[complete], labels) for codes, labels in coded]
    i, rows = _states(names[0], values[: len(down)])
    j, cols = _states([names[1][k] for k in order], values[len(down) :])
    shape = len(rows.parts), len(cols.parts)
    if min(shape) > max(100, 0.9 * lines):
        raise layout_error(
            "rows",
            f"crossing {listed(names[0])} with {listed(names[1])} gives {shape[0]:,} × "
            f"{shape[1]:,} cells from {lines:,} lines; name categories, not identifiers",
        )
    mentioned = len(combinations([i, j])[1])
    if "count" in roles:
        warn_of_totals(data)
        if mentioned < lines:
            notes.append(InfoNote("Lines of the same cell are added up."))
        if (absent := math.prod(shape) - mentioned) and not options.empty:
            advice = f"To exclude them, give {option('empty', 'missing')}."
            notes.append(InfoNote(f"Cells that no line mentions are 0: {absent}. {advice}"))
    else:
        warn_of_counts(data, one_line_per_cell=mentioned == size)
    totals = options.totals if "count" in roles else "keep"
    if math.prod(shape) > limits.MAX_CELLS:
        if options.empty == "missing":
            options.refuse("a sparse table", "empty")
        return _sparse((amounts[complete], (i, j)), rows, cols, totals, notes)
    cells = i * shape[1] + j
    counts = np.bincount(cells, amounts[complete], math.prod(shape)).reshape(shape)
    keep = find_totals(counts, (rows.labels, cols.labels), totals, notes, named_only=True)
    if options.empty == "missing":
        counts[np.bincount(cells, minlength=counts.size).reshape(shape) == 0] = np.nan
    return crossed(counts[np.ix_(*keep)], rows.at(keep[0]), cols.at(keep[1]))


def _sparse(
    cells: Any, rows: Levels, cols: Levels, totals: str | None, notes: list[str]
) -> SparseTable:
    """A sparse table. Totals are recognized by name alone, so the user must confirm them."""
    from scipy.sparse import csr_array

    keep = [
        np.array([totals == "keep" or not suggests(x, "total") for x in side.labels])
        for side in (rows, cols)
    ]
    if called := listed(rows.at(~keep[0]).labels + cols.at(~keep[1]).labels):
        if totals is None:
            choices = f"{option('totals', 'drop')} or {option('totals', 'keep')}"
            raise ambiguity_error(
                "totals", f"the table has rows or columns called {called}; give {choices}"
            )
        notes.append(Note(f"Dropped as totals: {called}.", "totals", "totals"))
    counts = csr_array(cells)[keep[0]][:, keep[1]]
    return SparseTable(counts, rows.at(keep[0]).labels, cols.at(keep[1]).labels)


def as_zero(counts: Matrix, texts: Any, codes: Indices, grid: Grid) -> None:
    """Set the empty cells to 0. If there are none, set those with a dash or a similar mark to 0."""
    lacking, marks = np.isnan(counts), grid.options.missing
    held = np.asarray(texts, dtype=object)[codes[lacking]]
    zero = held == "" if "" in held else np.array([x not in marks for x in held], dtype=bool)
    counts[lacking] = np.where(zero, 0, np.nan)
    if zero.any():
        what = listed(dict.fromkeys(held[zero])) if all(held) else "nothing"
        grid.notes.append(InfoNote(f"Cells that hold {what} are read as 0: {zero.sum()}."))


def _states(names: list[str], values: list[Coded]) -> tuple[Indices, Levels]:
    """The number of each line's combination of categories, and the combinations that occur."""
    codes, first = combinations([own.codes for own in values])
    return codes, Levels(names, list(zip(*(own[first] for own in values), strict=True)))
