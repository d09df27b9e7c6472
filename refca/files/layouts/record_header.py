"""Find the header of a file with one record per line."""

import re

from refca.core.checks.cell_text import is_number, is_text
from refca.core.checks.meanings import suggests
from refca.core.errors import InputError
from refca.core.messages import Note, WarningNote, option
from refca.files.formats import limits
from refca.files.formats.grid import Grid
from refca.files.layouts.columns import OPTIONAL, SEVERAL, SINGLE, Columns
from refca.files.layouts.conditions import conditions
from refca.files.layouts.titles import drop, filled, is_one_short, is_prose, square_off
from refca.files.messages import ambiguity_error, assumption, cell_error, either, quoted


def columns_of(grid: Grid, wide: bool | None = None) -> Columns:
    """Separate the header from the records.

    With one subject per line, `wide` says whether there is a header, and short lines are padded.
    """
    pad, depth = wide is not None, grid.options.header_lines
    header = grid.options.header if wide is None else wide
    if header is None:
        header = has_known_header(grid) or _has_header(grid)
    ids = [row[0] for row in grid.rows[1:]]
    if header and is_one_short(grid) and len(set(ids)) == len(ids):
        grid.rows[0] = ["", *filled(grid.rows[0])]
    if not header and pad:
        grid.read_all()
        width = max(map(len, grid.rows))
        limits.check_cells(width * len(grid.rows), 0, grid.name)
        grid.rows[:] = [row + [""] * (width - len(row)) for row in grid.rows]
    limits.check_cells(len(grid.rows[0]) * len(grid.rows), 0, grid.name)
    square_off(grid, pad)
    if header and not grid.named and (depth or not pad):
        _drop_descriptions(grid, depth - 1 if depth else _description_lines(grid))
    if header and len(grid.rows) < 2:
        raise InputError(f"{grid.name} has a header but no data; check the file")
    if header and len(filled(names := grid.rows[0])) > 1 and names in grid.rows[1:]:
        again = grid.rows.index(names, 1)
        raise cell_error("", f"{grid.place(again)} repeats the header; remove it")
    grid.at_end(_drop_totals)
    return Columns(grid, header, pad)


def has_known_header(grid: Grid) -> bool:
    """Whether the format of the file implies a header, or an option gives a column by its name."""
    columns = [grid.options.given.get(role, "") for role in SINGLE + SEVERAL + OPTIONAL]
    columns += [condition.column for condition in conditions(grid.options.where)]
    return grid.named or any(re.search(r"[^\W\d]", str(x)) for x in columns)


def _drop_totals(grid: Grid) -> None:
    last = grid.rows[-1]
    sums = suggests(last[0], "total") and not any(map(is_text, last[1:])) and len(grid.rows) > 3
    if sums and not any(row[0] == last[0] for row in grid.rows[:-1]):
        drop(grid, len(grid.rows) - 1, len(grid.rows), "a line of totals")


def _description_lines(grid: Grid) -> int:
    """Count the lines under the header that describe the columns, as survey tools write them.

    Their cells occur in no record and do not look like answers: they are sentences, or text above
    numbers.
    """
    body = grid.rows[4:2000]
    answers = [set(column) - {""} for column in zip(*body, strict=True)]
    closed = [j for j, own in enumerate(answers) if 0 < 2 * len(own) <= len(body)]
    for k, row in enumerate(grid.rows[1:4]):
        own = [j for j in closed if row[j] and answers[j] != {row[j]}]
        if not k and any(row[j] == "Response" and row[j] not in answers[j] for j in own):
            continue  # its other cells list answers, so they do occur in the records
        if any(row[j] in answers[j] or not is_text(row[j]) for j in own) or len(own) < 2:
            return k
        unlike = (
            is_prose(row[j]) or row[j][-1] in "?}" or not any(map(is_text, answers[j])) for j in own
        )
        if 2 * sum(unlike) < len(own):
            return k
    return 3


def _drop_descriptions(grid: Grid, lines: int) -> None:
    """Drop these lines. A column without a name is named after its question and the cell below."""
    if lines and len(grid.rows) > 1:
        names, question = grid.rows[0], ""
        for j, (name, below) in enumerate(zip(names[:], grid.rows[1], strict=True)):
            question = name or question
            goes_on = names[j + 1 : j + 2] == [""] and grid.rows[1][j + 1]
            if below and (not name or goes_on):
                names[j] = f"{question} {below}".strip()
        where = f"under the header (to undo, give {option('header_lines', 1)})"
        drop(grid, 1, min(1 + lines, len(grid.rows)), where, "header_lines")


def _has_header(grid: Grid) -> bool:
    """Whether the first row holds names. Unlike a category, a name does not recur in its column."""
    first, body = grid.rows[0], grid.rows[1:5000]
    recurring = [
        cell
        for j, cell in enumerate(first)
        if cell and any(row[j : j + 1] == [cell] for row in body)
    ]
    names = filled(first)
    if len(body) >= 20 and body.count(first) == 1 and len(set(names)) == len(names):
        recurring = []  # two joined files, which `columns_of` refuses
    if not recurring and (any(map(is_text, names)) or not first[0] or len(body) > 20):
        if not any(map(is_number, names)) or len(body) > 20 or not first[0]:
            return True
    elif 2 * len(recurring) > len(names) or (recurring and len(recurring) + 1 == len(names) > 2):
        # Yet a question may be named after one of its answers, as "lunch" is in lunch, not.lunch.
        distinct = len(set(names)) == len(names) and all(map(is_text, names))
        if distinct and len(body) > 20 and len(names) - len(recurring) > max(2, len(names) / 6):
            text = f"The first line ({quoted(first)}) is read as names; if it is data, give"
            grid.notes.append(assumption("header", f"{text} {option('header', False)}."))
            return True
        may_be_names = len(names) == 1 or first not in body  # a repeated header would be refused
        advice = f"; if it holds names, give {option('header', True)}" * may_be_names
        text = (
            f"No header found: the first line ({quoted(first)}) is read as data, and columns are "
            f"numbered from 1{advice}."
        )
        grid.notes.append((WarningNote if distinct else Note)(text, "guess", "header"))
        return False
    raise ambiguity_error(
        "header",
        f"{grid.place(0)} ({quoted(first)}) could be names or data; give {either('header')}",
    )
