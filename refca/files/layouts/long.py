"""A table in long form: one line for each case, or for each cell with its count."""

import math
import re
from typing import Any

import numpy as np

from refca.core.arrays import Indices, Matrix
from refca.core.checks.meanings import suggests
from refca.core.data.categories import Coded, combinations, encode
from refca.core.data.totals import find_totals
from refca.core.data.validation import SparseTable
from refca.core.errors import listed
from refca.core.messages import Note, WarningNote, option
from refca.files.formats import limits
from refca.files.formats.grid import Grid
from refca.files.layouts.columns import Columns
from refca.files.layouts.frame import filled, is_one_short
from refca.files.layouts.levels import Levels
from refca.files.layouts.names import Roles
from refca.files.layouts.panel import crossed, wave_order
from refca.files.messages import (
    InfoNote,
    ambiguity_error,
    assumption,
    cell_error,
    either,
    layout_error,
    quoted,
)
from refca.files.numbers import is_number, is_text, is_word

_SAMPLE = 2000  # lines


def looks_long(grid: Grid) -> bool:
    """Whether the grid is two columns of categories, alone or with a column of counts.

    Categories that are coded as numbers look like counts. They are known by a column that is named
    like counts, and without it are refused.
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


def guess_roles(data: Columns) -> Roles:
    """The row, column and count variables of a grid that `looks_long`."""
    first = data.cells[0]
    numbers_lines = suggests(data.names[0], "subject") and len(set(first)) == len(first)
    used = list(range(bool(numbers_lines), len(data.names)))
    if len(used) not in (2, 3):
        raise ambiguity_error(
            "rows", f"{data.grid.name}: give {option('rows')} and {option('columns')}"
        )
    count, sure = [], True
    if len(used) == 3:
        numbers = [j for j in used if any(map(is_number, data.cells[j]))]
        named = [j for j in numbers if suggests(data.names[j], "count")]
        count, sure = (named or used)[-1:], bool(named)
        used.remove(*count)
    if suggests(data.names[used[1]], "origin"):
        used.reverse()
    each = f"counts from {data.names[count[0]]!r}" if count else "each line is one case"
    note = (
        f"Read as long form: rows from {data.names[used[0]]!r}, columns from "
        f"{data.names[used[1]]!r}, {each} ({option('rows')} and {option('columns')} choose)."
    )
    data.grid.notes.append(InfoNote(note) if sure else assumption("count", note))
    return {"rows": used[:1], "columns": used[1:]} | ({"count": count} if count else {})


def cross(data: Columns, roles: Roles) -> Any:
    """Add the lines up by cell. A cell that no line mentions is 0, and a large table is sparse."""
    notes, down, across = data.grid.notes, roles["rows"], roles["columns"]
    options = data.grid.options
    data.load(roles, (limits.MAX_USED, limits.MAX_CELLS), fold=True)
    names = [data.names[j] for j in down], [data.names[j] for j in across]
    order = wave_order(*names)
    coded = [encode(x, "a column") for x in data.categories(down + [across[k] for k in order])]
    amounts = data.repeats.astype(float)
    for k in roles.get("count", ()):
        amounts *= data.amounts(k, options.missing)
        if options.empty == "zero":
            as_zero(amounts, data.coded[k].values, data.coded[k].codes, data.grid)
    whole = np.all([codes >= 0 for codes, _ in coded], axis=0)
    size, lines = int(data.repeats.sum()), int(data.repeats[whole].sum())
    if lines < size:
        lacking = data.lines[~whole][:9].tolist()
        some = listed(lacking[:8]) + " and more" * (size - lines > len(lacking[:8]))
        if not lines or ("count" in roles and 2 * lines <= size):
            raise cell_error(
                "", f"{data.grid.name}: lines {some} lack a category; fill in every line"
            )
        text = f"Left out {size - lines} of {size} lines for lack of a category: {some}."
        notes.append(Note(text, "left-out"))
    values = [Coded(codes[whole], labels) for codes, labels in coded]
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
    _check_unused(data, roles, mentioned == size)
    if "count" in roles and mentioned < lines:
        notes.append(InfoNote("Lines of the same cell are added up."))
    if "count" in roles and (absent := math.prod(shape) - mentioned):
        notes.append(InfoNote(f"Cells that no line mentions are 0: {absent}."))
    totals = options.totals if "count" in roles else "keep"
    if math.prod(shape) > limits.MAX_CELLS:
        return _sparse((amounts[whole], (i, j)), rows, cols, totals, notes)
    counts = np.bincount(i * shape[1] + j, amounts[whole], math.prod(shape)).reshape(shape)
    keep = find_totals(counts, (rows.labels, cols.labels), totals, notes, named_only=True)
    return crossed(counts[np.ix_(*keep)], rows.at(keep[0]), cols.at(keep[1]))


def _sparse(
    cells: Any, rows: Levels, cols: Levels, totals: str | None, notes: list[str]
) -> SparseTable:
    """Here totals are known by their name alone, so they go only if the user says so."""
    from scipy.sparse import csr_array

    keep = [
        np.array([totals == "keep" or not suggests(x, "total") for x in side.labels])
        for side in (rows, cols)
    ]
    if called := listed(rows.at(~keep[0]).labels + cols.at(~keep[1]).labels):
        if totals is None:
            choices = f"{option('totals', 'drop')} or {option('totals', 'keep')}"
            raise ambiguity_error("totals", f"the table has lines called {called}; give {choices}")
        notes.append(Note(f"Dropped as totals: {called}.", "totals", "totals"))
    counts = csr_array(cells)[keep[0]][:, keep[1]]
    return SparseTable(counts, rows.at(keep[0]).labels, cols.at(keep[1]).labels)


def _check_unused(data: Columns, roles: Roles, once: bool) -> None:
    """Point out a column without a role that holds totals, or may hold the counts."""
    rest = [j for j in data.others(roles) if not suggests(data.names[j], "subject")]
    if "count" in roles:
        for j in rest:
            if total := next((x for x in data.cells[j] if suggests(x, "total")), None):
                text = (
                    f"Lines with {total!r} in column {data.names[j]!r} are added to the others; if "
                    "they hold totals, cases are counted twice, so remove them."
                )
                data.grid.notes.append(WarningNote(text, "perhaps-totals"))
        return
    values = {j: set(data.cells[j]) - {""} for j in rest}
    numeric = [
        j for j in rest if any(map(is_number, values[j])) and not any(map(is_text, values[j]))
    ]
    years = [j for j in numeric if all(re.fullmatch(r"(19|20)\d\d", x) for x in values[j])]
    named = [
        j for j in numeric if suggests(data.names[j], "count") or suggests(data.names[j], "weight")
    ]
    numeric = [j for j in numeric if j not in years]
    if len(numeric) > 3:  # as in a survey, whose answers are codes
        numeric = [j for j in numeric if len(values[j]) > 12]
    likely = [data.names[j] for j in named or numeric[::-1]]
    if likely and once:
        raise ambiguity_error(
            "count",
            f"{data.grid.name} has one line for each cell, so every count would be 1; name the "
            f"column of counts, as in {option('count', likely[0])}, or give {option('ignore')}",
        )
    if likely:
        text = (
            f"Each line is counted as one case, and the numbers in {listed(likely, 3)} are not "
            f"used; to count by them give {option('count', likely[0])}, or else "
            f"{option('ignore', likely[0])}."
        )
        data.grid.notes.append(WarningNote(text, "unused", "count"))


def as_zero(counts: Matrix, texts: Any, codes: Indices, grid: Grid) -> None:
    """Make the empty cells 0; or if there are none, those with a dash or the like."""
    lacking, marks = np.isnan(counts), grid.options.missing
    held = np.asarray(texts, dtype=object)[codes[lacking]]
    zero = held == "" if "" in held else np.array([x not in marks for x in held], dtype=bool)
    counts[lacking] = np.where(zero, 0, np.nan)
    if zero.any():
        what = listed(dict.fromkeys(held[zero])) if all(held) else "nothing"
        grid.notes.append(InfoNote(f"Cells that hold {what} are read as 0: {zero.sum()}."))


def _states(names: list[str], values: list[Coded]) -> tuple[Indices, Levels]:
    """The combinations that occur, and the number of each line's."""
    codes, first = combinations([own.codes for own in values])
    return codes, Levels(names, list(zip(*(own[first] for own in values), strict=True)))
