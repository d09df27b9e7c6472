"""A table that is laid out as one: a count in each cell."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from refca.core.arrays import Indices, Mask, Matrix
from refca.core.data.table import Table
from refca.core.data.totals import TOTAL, find_totals
from refca.core.errors import InputError, listed
from refca.core.messages import option
from refca.files.formats.grid import Grid
from refca.files.formats.limits import check_bytes, check_cells
from refca.files.layouts.frame import are_years, drop, filled, is_one_short, square_off
from refca.files.layouts.labels import find_labels
from refca.files.layouts.levels import Levels, are_words, label_depth, one_level, spread
from refca.files.layouts.loading import blocks
from refca.files.layouts.long import as_zero
from refca.files.layouts.names import find, show_columns
from refca.files.layouts.panel import crossed, in_one_order
from refca.files.messages import InfoNote, Shown, bad_cell, guess, misfit, quoted, unclear
from refca.files.numbers import is_number, is_text, parse_numbers
from refca.files.options import Names

_SPLIT = re.compile(r"(^|,)[1-9]\d{0,2},\d{3}(\.\d+)?(,|$)")  # two cells that could be one number


@dataclass
class Sheet:
    """All cells of a file: `texts[codes[i, j]]` is on line `lines[i]`, in column `places[j]`."""

    grid: Grid
    texts: Matrix
    codes: Indices
    lines: Indices
    places: Indices

    def part(self, rows: Any = slice(None), cols: Any = slice(None)) -> "Sheet":
        """Only these rows and columns."""
        rows, cols = (
            slice(None) if np.all(x) and np.asarray(x).dtype == bool else x for x in (rows, cols)
        )
        codes = self.codes[rows][:, cols]
        return Sheet(self.grid, self.texts, codes, self.lines[rows], self.places[cols])

    def rows(self) -> list[list[str]]:
        """The cells as text."""
        return self.texts[self.codes].tolist()

    def place(self, i: int, j: int | None = None) -> str:
        """Where a row or cell is, for a message."""
        column = "" if j is None else f", column {self.places[j] + 1}"
        return f"{self.grid.name}, line {self.lines[i]}{column}"


def read_crosstab(
    grid: Grid, stacked: tuple[Levels, int] | None, ignore: Names | None, ignore_rows: Names | None
) -> Table:
    """The table in a grid that is free of titles. `stacked` is what `take_header` found."""
    header, left, totals = grid.options.header, grid.options.label_columns, grid.options.totals
    if stacked:
        header, left = True, stacked[1]
    elif header is not False and grid.options.row_labels is not False and is_one_short(grid):
        _add_corner(grid, header)
    if not stacked and len(grid.rows) > 2 and _names_the_rows(grid):
        drop(grid, 1, 2, "under the header")
    sheet = _sheet(grid)
    names = sheet.part(slice(1)).rows()[0]
    heads = spread([""], [(name,) for name in names])
    if stacked:
        blank = ("",) * (len(stacked[0].names) - 1)
        parts = [(*blank, name) for name in names[:left]] + stacked[0].parts
        heads = Levels(stacked[0].names, parts)
    wanted = ~_chosen(heads, ignore, "ignore", grid.name)
    left = None if left is None else int(wanted[:left].sum())
    top, left = _edges(sheet.part(cols=wanted), header, left)
    labelling = np.flatnonzero(wanted)[:left]
    counting = np.arange(len(names)) > max(labelling, default=-1)
    if left > 1 and top and not stacked and not names[labelling[0]]:
        index = [cell for (cell,) in sheet.part(slice(1, None), labelling[:1]).rows()]
        if all(map(str.isdecimal, index)) and len(set(index)) == len(index):  # R's and pandas'
            wanted[labelling[0]], labelling = False, labelling[1:]
    lines = sheet.part(slice(top, None), labelling).rows()
    side = spread([names[j] * top for j in labelling], list(map(tuple, lines)))
    keep = [~_chosen(side, ignore_rows, "ignore_rows", grid.name), wanted[counting]]
    body = sheet.part(slice(top, None), counting)
    across = heads.at(counting)
    if not keep[0].any():
        raise misfit("ignore_rows", f"{option('ignore_rows')} leaves no row of {grid.name}")
    _refuse_lists(body.part(*keep), across.only(keep[1]).labels if top else None)
    if top:
        unused = [name or j + 1 for j, name in enumerate(names) if not wanted[j]]
        show_columns(grid, {"labels": filled(side.names)} if left > 1 else {}, unused)
    if not keep[0].all():
        gone = [label or k + 1 for k, label in enumerate(side.labels) if not keep[0][k]]
        grid.notes.append(Shown(f"Rows not used: {listed(gone)}"))
    if not (keep[0].all() and keep[1].all()):  # totals may include what is ignored
        with suppress(InputError):
            labels = side.labels if left else None, across.labels if top else None
            every = find_totals(_counts(body, []), labels, totals, told := [], True)  # type: ignore[var-annotated]
            if any((own & ~kept).any() for own, kept in zip(keep, every, strict=True)):
                keep = [own & kept for own, kept in zip(keep, every, strict=True)]
                grid.notes += told
    body, sides = body.part(*keep), [side.only(keep[0]), across.only(keep[1])]
    counts = _counts(body, grid.notes)
    sides = [one_level(sides[0], sides[1], grid), in_one_order(sides[0].names, sides[1])]
    labels = sides[0].labels if left else None, sides[1].labels if top else None
    keep = list(find_totals(counts, labels, totals, grid.notes))
    counts, body = counts[np.ix_(*keep)], body.part(*keep)
    if grid.options.empty == "zero":
        as_zero(counts, body.texts, body.codes, grid)
    sides = [side.only(kept) for side, kept in zip(sides, keep, strict=True)]
    if left:
        _check_labels(sides[0].labels, "row", body.place)
    if top:
        head = f"{grid.name}, line {sheet.lines[0]}, column"
        _check_labels(sides[1].labels, "column", lambda j: f"{head} {body.places[j] + 1}")
    if top and left and len(sides[0].names) > 1:
        return crossed(counts, *sides)
    return Table(counts, sides[0].labels if left else None, sides[1].labels if top else None)


def _sheet(grid: Grid) -> Sheet:
    """The whole file, without its empty columns."""
    square_off(grid)
    width, codes, lines = len(grid.rows[0]), [], []
    texts: list[str] = []
    size = held = 0
    for block in blocks(grid, range(width), 0):
        codes.append((block.codes.T + len(texts)).astype(np.int32))
        lines.append(block.lines)
        texts += block.texts
        size, held = size + len(block.lines), held + sum(map(len, block.texts))
        check_cells((size - 1) * (width - 1), size, grid.name)
        check_bytes(held, f"the cells of {grid.name} hold")
    cells = np.array(texts, dtype=object)
    sheet = Sheet(grid, cells, np.concatenate(codes), np.concatenate(lines), np.arange(width))
    return sheet.part(cols=(sheet.texts != "")[sheet.codes].any(axis=0))


def _chosen(side: Levels, wanted: Names | None, role: str, name: str) -> Mask:
    """The lines that the user names: by their whole label, or all with a label at one level."""
    known: dict[str, list[int]] = {}
    for k, (label, parts) in enumerate(zip(side.labels, side.parts, strict=True)):
        for text in {label, *filter(None, parts)}:
            known.setdefault(text, []).append(k)
    what = "row" if role == "ignore_rows" else "column"
    return np.isin(
        np.arange(len(side.parts)), find(wanted, known, len(side.parts), role, name, what)
    )


def _edges(sheet: Sheet, header: bool | None, left: int | None) -> tuple[int, int]:
    """How many rows, and how many columns, hold labels."""
    grid, rows, labelled = sheet.grid, sheet.rows(), sheet.grid.options.row_labels
    if len(rows) < 2 or len(rows[0]) < 2:
        raise misfit(
            "delimiter",
            f"{grid.name} has a single {'row' if len(rows) < 2 else 'column'}, starting "
            f"{quoted(rows[0])}; a table needs two of each (see {option('delimiter')}, and for "
            f"states in order {option('sequences', True)})",
        )
    if left is None and labelled is not False:
        left = label_depth(rows, grid.options.missing)
    if left is not None and left > len(rows[0]) - 2:
        raise misfit("label_columns", f"{grid.name} has no table beside {left} columns of labels")
    if left is not None:
        rows, labelled = [row[max(left - 1, 0) :] for row in rows], left > 0
    # A label such as "Total" says nothing of whether the numbers beside it are labels.
    last = [-1 if TOTAL.fullmatch(edge) else None for edge in (rows[-1][0], rows[0][-1])]
    inner = [row[:-1] if last[1] else row for row in rows[: last[0]]]
    top, labelled = find_labels(inner, grid.name, header, labelled, grid.notes)
    ruled = any(getattr(note, "kind", "") == "ruled" for note in grid.notes)
    apart = grid.after_blank(1) and not grid.after_blank(2) and not ruled
    if top and rows[0][0] and apart and header is None:
        text = f"Line {grid.lines[0]} ({quoted(rows[0])}) is read as the header; if it is a title,"
        grid.notes.append(guess("skip", f"{text} give {option('skip', grid.lines[0])}."))
    return int(top), left or int(labelled)


def _counts(body: Sheet, notes: list[str]) -> Matrix:
    """The cells as numbers. Only the texts that occur there are parsed."""
    occur = np.flatnonzero(np.bincount(body.codes.ravel(), minlength=len(body.texts)))
    options, cells = body.grid.options, body.texts[occur].tolist()
    if marks := options.missing - {""}:
        cells = ["" if cell in marks else cell for cell in cells]

    def place(k: int) -> str:
        return body.place(*np.argwhere(body.codes == occur[k])[0])

    shares = (cell[-1] == "%" or cell == "0" for cell in cells if any(map(str.isdecimal, cell)))
    if all(shares) and any("%" in cell for cell in cells):
        cells = [cell.removesuffix("%").rstrip() for cell in cells]
        notes.append(InfoNote("The cells are read without their per cent signs."))
    way_out = (
        f"correct it, or give {option('na')} if it marks a cell without a count, or "
        f"{option('ignore')} or {option('ignore_rows')} to leave its line out"
    )
    values = np.zeros(len(body.texts))
    values[occur] = parse_numbers(cells, place, options.decimal, body.grid.delimiter, way_out)
    counts = values[body.codes]
    for i, j in np.argwhere((counts < 0) | np.isinf(counts))[:1]:
        raise bad_cell(
            "ignore",
            f"{body.place(i, j)} holds {quoted(body.texts[body.codes[i, j]])}; counts are finite "
            f"and not negative, so correct it, put a dash for no count, or give {option('ignore')}",
        )
    return counts


def _check_labels(labels: list[str], what: str, place: Callable[[int], str]) -> None:
    times = Counter(labels)
    name = "label_columns" if what == "row" else "header_lines"
    for k, label in enumerate(labels):
        if not label:
            raise misfit(
                name, f"{place(k)}: this {what} has no label; give it one, or see {option(name)}"
            )
        if times[label] > 1:
            raise misfit(
                name,
                f"{place(k)}: duplicate {what} label {quoted(label)}; rename those {what}s or add "
                f"them up, or give {option(name, 2)} for labels in two levels, or {option('rows')} "
                f"and {option('columns')} for long form",
            )


def _names_the_rows(grid: Grid) -> bool:
    """Whether the second line is the row variable's name, which pandas and R's ftable print."""
    header, (name, *rest) = grid.rows[:2]
    if any(rest) or name.casefold() in map(str.casefold, header):
        return False
    return grid.delimiter == " " or not (header[0] or rest)


def _add_corner(grid: Grid, header: bool | None) -> None:
    first, side = filled(grid.rows[0]), [row[0] for row in grid.rows[1:]]
    if header is None and are_years(grid.rows[1][1:]) and not any(map(is_number, first)):
        raise unclear(
            "skip",
            f"{grid.place(0)} could be a title or the header; give "
            f"{option('skip', grid.lines[0])} or {option('header', True)}",
        )
    numbers = not any(map(is_text, first + side))
    if header is None and numbers and set(first) != set(side) and not are_years(side):
        steps = set(np.diff([float(cell) if cell.isdecimal() else np.nan for cell in side]))
        if steps != {1}:
            raise misfit(
                "header",
                f"{grid.place(0)} is one cell short; complete it, or if it holds the column "
                f"labels give {option('header', True)}",
            )
    grid.rows[0] = ["", *first]
    note = "The header is one cell short, so the first column holds row labels."
    if grid.delimiter == "," and all(_SPLIT.search(",".join(row)) for row in grid.rows[1:]):
        grid.notes.append(f"{note} If instead a number such as 1,200 was split, put it in quotes.")
    else:
        grid.notes.append(InfoNote(note))


def _refuse_lists(body: Sheet, header: list[str] | None) -> None:
    """Name the options where a whole column is text, as it is in long form and in sequences."""
    for j, column in enumerate(body.texts[body.codes[:100].T].tolist()):
        if not is_number(column[0]) and are_words(column, body.grid.options.missing):
            name = header[j] if header and header[j] else int(body.places[j]) + 1
            raise misfit(
                "ignore",
                f"{body.grid.name}: column {name!r} holds text ({quoted(column[:3])}), not counts; "
                f"for long form give {option('rows')} and {option('columns')} (and "
                f"{option('count')}), for states in order {option('sequences', True)}, or for a "
                f"cross-table {option('ignore', name)}",
            )
