"""Remove the titles above a table and the notes below it, and make its rows equally long."""

import re
from collections import Counter

from refca.core.checks.cell_text import are_years, is_number, is_text
from refca.core.messages import Note, option
from refca.files.formats.grid import Grid
from refca.files.messages import layout_error, quoted

_REMARK = re.compile(
    r"(sources?|notes?|nb|quelle|bron|fuente|fonte|base|table \S+|n) ?[:=]|(table|tab\.) \d+\.? \w"
    r"|[#*†©]+ ?[^\W\d]|[#*†©]+ |\(\w\) |[^:]*:$",
    re.IGNORECASE,
)
_SAMPLE = 60


def filled(row: list[str]) -> list[str]:
    """The cells that are not empty."""
    return list(filter(None, row))


def has_one_column(grid: Grid) -> bool:
    """Whether every row has exactly one cell that is not empty."""
    return all(len(filled(row)) == 1 for row in grid.rows)


def is_remark(row: list[str]) -> bool:
    """Whether the row starts like a note: "Source: ...", "# ...", "Exported:"."""
    return bool(_REMARK.match(filled(row)[0]))


def is_prose(cell: str) -> bool:
    """Whether the cell reads more like a sentence than a label."""
    return len(cell.split()) > 3 or bool(_REMARK.match(cell)) or ": " in cell or cell[-1] == "."


def unframe(grid: Grid, titles: bool = True) -> None:
    """Drop the footnotes and, if `titles` is set and the header is not given, the titles."""
    if titles and not grid.options.header_lines:
        drop_titles(grid)
    grid.at_end(drop_footnotes)


def drop_titles(grid: Grid) -> None:
    """Start the grid at the first row that fills the table's columns, if only titles precede it."""
    rows = grid.rows[:_SAMPLE]
    wide = [row for row in rows if len(filled(row)) > 1]
    wide = [row for row in wide if not is_remark(row)] or wide
    if not wide or grid.named:
        return
    uses = Counter(j for row in wide for j, cell in enumerate(row) if cell)
    used = sorted(j for j in uses if uses[j] > (len(wide) > 2)) or sorted(uses)
    start = 0
    while start < len(rows) - 1 and _is_title(grid, start, used):
        start += 1
    cells = filled(rows[start])[1:]
    if not (any(map(is_text, cells)) or are_years(cells) or not rows[start][0]):
        # No header follows, so a row that holds numbers may be data.
        may = (k for k in range(start) if _may_be_data(rows[k]) and not _is_caption(grid, k))
        start = next(may, start)
        # And several cells right above the data may be a header that does not fit them.
        if start and grid.delimiter != " " and not grid.after_blank(start):
            start -= len(filled(rows[start - 1])) > 1 and not is_remark(rows[start - 1])
    drop(grid, 0, start, "above the table")


def _is_title(grid: Grid, k: int, used: list[int]) -> bool:
    row, below = grid.rows[k], grid.rows[k + 1]
    cells, apart = filled(row), grid.after_blank(k + 1)
    covered = sum(j < len(row) and bool(row[j]) for j in used[1:])
    if len(cells) > 1 and below.count("Response") > 1:  # a survey's questions, over a second line
        return False
    if len(cells) == 1:
        return len(used) > 2 or not covered
    if covered == len(used) - 1:
        if _recurs(below, grid.rows[k + 2 : _SAMPLE]):
            return False
        sentence = is_prose(cells[0]) or grid.delimiter == " "
        header_below = all(map(is_text, filled(below))) and len(filled(below)) >= covered
        return (is_remark(row) and (apart or header_below) and any(map(is_text, below))) or (
            sentence and apart and header_below and bool(row[0])
        )
    if is_remark(row) or (grid.delimiter == " " and len(row) > len(below) and apart):
        return True
    one_short = len(cells) == len(used) - 1 and bool(row[0] and below[0])
    if _is_caption(grid, k):
        return True
    if one_short and not apart:
        return all(map(is_text, filled(below))) and any(map(is_number, cells))
    return len(cells) <= max(2, len(used) // 2) or (apart and all(map(is_text, filled(below))))


def _is_caption(grid: Grid, k: int) -> bool:
    """Whether the row starts with text, stands apart, and is shorter than the table."""
    row, body = grid.rows[k], grid.rows[k + 1 : _SAMPLE]
    short = len(row) < len(body[0]) and not _names_rows(row, body)
    return short and grid.after_blank(k + 1) and is_text(row[0])


def _recurs(row: list[str], body: list[list[str]]) -> bool:
    """Whether a text recurs in its column, as a category does and a column name does not."""
    texts = {(j, cell) for j, cell in enumerate(row) if is_text(cell)}
    return any(not texts.isdisjoint(enumerate(other)) for other in body)


def _may_be_data(row: list[str]) -> bool:
    return any(map(is_number, filled(row)[1:])) and not is_remark(row)


def drop_footnotes(grid: Grid) -> None:
    """End the grid at its last row that is not a note. A row that may be truncated is kept."""
    width = max(map(len, grid.rows[:2]))
    header = {cell.casefold() for cell in grid.rows[0]}
    stop = len(grid.rows)
    apart = next((k for k in range(stop - 1, max(stop - 20, 1), -1) if grid.after_blank(k)), stop)
    while stop > 2 and _is_footnote(grid, stop - 1, width, header, stop > apart):
        stop -= 1
    drop(grid, stop, len(grid.rows), "below the table")


def _is_footnote(grid: Grid, k: int, width: int, header: set[str], apart: bool) -> bool:
    row = grid.rows[k]
    first, *rest = filled(row)
    if first.casefold() in header or not is_text(first):
        return False
    if any(first == other[0] for other in grid.rows[: min(k, 10_000)]):
        return False
    if grid.delimiter == " " and rest:
        words = sum(map(is_text, rest)) > len(rest) / 2
        return words and (is_remark(row) or (len(row) != width and (apart or len(row) > 3)))
    if not rest:
        return is_prose(first) or apart or (len(row) == 1 and width > 1 and len(first) > 8)
    whole = len(row) == width and all(row[1:])
    if is_remark(row):
        return not whole or (apart and any(map(is_text, rest))) or ": " in first
    return is_prose(first) and not whole and (apart or all(map(is_text, rest)))


def drop(grid: Grid, start: int, stop: int, where: str, name: str = "") -> None:
    """Remove these rows, with a note. `name` is the option that overrules the removal."""
    if stop <= start:
        return
    lines = grid.lines[start:stop]
    span = f"line {lines[0]}" if len(lines) == 1 else f"lines {lines[0]} to {lines[-1]}"
    texts = "; ".join(map(quoted, grid.rows[start : min(stop, start + 3)]))
    text = f"Left out {span}, {where}: {texts}{'; ...' if len(lines) > 3 else '.'}"
    grid.notes.append(Note(text, "left-out", name))
    del grid.rows[start:stop], grid.lines[start:stop]


def square_off(grid: Grid, pad: bool = False) -> None:
    """Make all rows as long as the first. Unless `pad`, a short row is refused."""
    rows = grid.rows
    width = max((j + 1 for j, cell in enumerate(rows[0]) if cell), default=0)
    full = len(rows[0])
    for k, row in enumerate(rows):
        if len(row) == full:
            continue
        if any(row[full:]) or (len(row) < width and not pad) or any(row[width:]):
            fix = "put quotes around a cell that holds the delimiter"
            if len(row) < width:
                fix = "complete it, with a dash for a cell without a value"
            raise layout_error(
                "delimiter",
                f"{grid.place(k)} ({quoted(row)}) has {len(row)} cell{'s' * (len(row) > 1)}, but "
                f"line {grid.lines[0]} has {width}; {fix}, or give {option('delimiter')} or "
                f"{option('skip')}",
            )
        rows[k] = row[:full] + [""] * (full - len(row))


def is_one_short(grid: Grid) -> bool:
    """Whether the header is one cell shorter than the other rows, as R writes it."""
    header, body = grid.rows[0], grid.rows[1:_SAMPLE]
    width = len(filled(header))
    if not body or not all(header[:width]) or not all(len(row) > width for row in body):
        return False
    if not any(row[width] for row in body) or not all(row[0] for row in body):
        return False
    if len(header) < len(body[0]):
        return 2 * sum(any(row[width:]) for row in body) >= len(body) or _names_rows(header, body)
    return _names_rows(header, body)


def _names_rows(header: list[str], body: list[list[str]]) -> bool:
    return {cell.casefold() for cell in filled(header)} <= {row[0].casefold() for row in body}
