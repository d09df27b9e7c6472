"""Read a cross-table: a file that has a count in each cell."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from refca.core.arrays import Indices, Mask, Matrix
from refca.core.checks.cell_text import are_years, is_number, is_text
from refca.core.checks.labels import are_words
from refca.core.checks.lookup import Lookup
from refca.core.checks.totals import IGNORE, SIDES, find_totals
from refca.core.data.table import Table
from refca.core.errors import InputError, listed
from refca.core.messages import Note, option
from refca.files.formats.grid import Grid
from refca.files.formats.limits import check_bytes, check_cells
from refca.files.layouts.columns import show_columns
from refca.files.layouts.labels import find_labels, warn_if_like_counts
from refca.files.layouts.levels import Levels, one_level, spread
from refca.files.layouts.loading import blocks
from refca.files.layouts.long import as_zero
from refca.files.layouts.panel import crossed, in_one_order
from refca.files.layouts.repeats import check_labels, under_headings, without_duplicates
from refca.files.layouts.titles import drop, filled, is_one_short, square_off
from refca.files.messages import InfoNote, Shown, ambiguity_error, cell_error, layout_error, quoted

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
        """Only these rows and columns. A mask that keeps everything makes no copy."""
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
        column = "" if j is None else f", column {self.places[j] + 1 + self.grid.offset}"
        return f"{self.grid.name}, line {self.lines[i]}{column}"


def read_crosstab(grid: Grid, stacked: tuple[Levels, list[int]] | None) -> Table:
    """The table in a grid without titles. `stacked` is the result of `take_header`."""
    options = grid.options
    if grid.index_columns and not options.has("row_labels", "label_columns"):
        options.label_columns = grid.index_columns
    header = True if stacked or (grid.named and options.header is None) else options.header
    if not stacked:
        if header is not False and options.row_labels is not False and is_one_short(grid):
            _add_corner(grid, header)
        if len(grid.rows) > 2 and _names_the_rows(grid):
            drop(grid, 1, 2, "under the header")
    sheet = _sheet(grid)
    names = sheet.part(slice(1)).rows()[0]
    heads, left = Levels([""], [(name,) for name in names]), options.label_columns
    if stacked:
        heads = Levels(stacked[0].names, [stacked[0].parts[j] for j in sheet.places])
        left = int(np.isin(sheet.places, stacked[1]).sum())
    wanted = ~_chosen(grid, heads, 1)
    left = None if left is None else int(wanted[:left].sum())
    top, left = find_labels(grid, sheet.part(cols=wanted).rows(), header, left)
    labelling = np.flatnonzero(wanted)[:left]
    counting = np.arange(len(names)) > max(labelling, default=-1)
    if top and left:
        sheet, reprinted = _without_print_titles(sheet, labelling)
        counting &= ~reprinted
    if left > 1 and top and not stacked and not names[labelling[0]]:
        index = [cell for (cell,) in sheet.part(slice(1, None), labelling[:1]).rows()]
        if all(map(str.isdecimal, index)) and len(set(index)) == len(index):  # R's or pandas' index
            wanted[labelling[0]], labelling = False, labelling[1:]
    lines = sheet.part(slice(top, None), labelling).rows()
    side = spread([names[j] * top for j in labelling], list(map(tuple, lines)))
    keep = [~_chosen(grid, side, 0), wanted[counting]]
    body = sheet.part(slice(top, None), counting)
    across = heads.at(counting)
    if not keep[0].any():
        raise layout_error("ignore_rows", f"{option('ignore_rows')} leaves no row of {grid.name}")
    _refuse_lists(body.part(*keep), across.only(keep[1]).labels if top else None)
    if top:
        unused = [name or j + 1 for j, name in enumerate(names) if not wanted[j]]
        show_columns(grid, {"labels": filled(side.names)} if left > 1 else {}, unused)
    if not keep[0].all():
        gone = [label or k + 1 for k, label in enumerate(side.labels) if not keep[0][k]]
        grid.notes.append(Shown(f"Rows not used: {listed(gone)}"))
    if not (keep[0].all() and keep[1].all()):
        labels = side.labels if left else None, across.labels if top else None
        keep = _without_totals_of_all(body, labels, keep)
    body, sides = body.part(*keep), [side.only(keep[0]), across.only(keep[1])]
    corner = names[labelling[-1]] if top and left else None
    sample = body.texts[body.codes[:20, :20]].ravel().tolist()
    if left and not grid.index_columns:
        warn_if_like_counts(grid, 0, corner, side.at(keep[0]).parts, sides[1].labels, sample)
    if top:
        warn_if_like_counts(grid, 1, corner, across.at(keep[1]).parts, sides[0].labels, sample)
    return _table(body, sides, (left > 0, top > 0), sheet.lines[0])


def _without_totals_of_all(body: Sheet, labels: Any, keep: list[Mask]) -> list[Mask]:
    """The rows and columns to `keep`, without totals that also sum the ignored ones."""
    notes: list[str] = []
    with suppress(InputError):  # what is ignored need not be counts
        data = find_totals(_counts(body, []), labels, body.grid.options.totals, notes, True)
        if any((wanted & ~is_data).any() for wanted, is_data in zip(keep, data, strict=True)):
            body.grid.notes += notes
            return [keep[0] & data[0], keep[1] & data[1]]
    return keep


def _table(body: Sheet, sides: list[Levels], labelled: tuple[bool, bool], head: int) -> Table:
    """The table, without its totals and with distinct labels. `head` is the header's line."""
    grid = body.grid
    counts = _counts(body, grid.notes)
    sides = [one_level(sides[0], sides[1], grid), in_one_order(sides[0].names, sides[1])]
    labels = sides[0].labels if labelled[0] else None, sides[1].labels if labelled[1] else None
    keep = find_totals(counts, labels, grid.options.totals, grid.notes)
    sides = [side.only(kept) for side, kept in zip(sides, keep, strict=True)]
    empty = (body.texts == "")[body.codes].all(axis=1)
    sides[0], not_heading = under_headings(grid, sides[0], empty[keep[0]])
    keep[0][keep[0].copy()] = not_heading
    counts, body = counts[np.ix_(*keep)], body.part(*keep)
    if grid.options.empty == "zero":
        as_zero(counts, body.texts, body.codes, grid)
    places = body.place, partial(replace(body, lines=np.array([head])).place, 0)
    for axis in compress((0, 1), labelled):
        turn: Any = np.transpose if axis else np.asarray
        next_to = body.texts[turn(body.codes)[:, :21]]
        check_labels(grid, sides[axis].labels, axis, places[axis], next_to)
        merged, sides[axis] = without_duplicates(grid, turn(counts), sides[axis], axis)
        counts = turn(merged)
    if all(labelled) and len(sides[0].names) > 1:
        return crossed(counts, *sides)
    return Table(counts, *(sides[a].labels if labelled[a] else None for a in (0, 1)))


def _without_print_titles(sheet: Sheet, labelling: Indices) -> tuple[Sheet, Mask]:
    """The sheet without copies of its header, and the columns that copy a column of labels.

    A sheet that is laid out for printing has such copies on each page.
    """
    texts, codes = sheet.texts, sheet.codes
    header = texts[codes[0]]
    alike = np.flatnonzero(texts[codes[:, -1]] == header[-1])[1:]
    rows = [i for i in alike if (texts[codes[i]] == header).all()]
    columns = np.zeros(len(header), bool)
    for own in labelling:
        for j in np.flatnonzero(header == header[own]):
            columns[j] |= j > labelling[-1] and (texts[codes[:, j]] == texts[codes[:, own]]).all()
    for what, places in (
        ("header, on line", sheet.lines[rows]),
        ("row labels, in column", sheet.places[columns] + 1 + sheet.grid.offset),
    ):
        if len(places):
            text = f"Left out each copy of the {what} {listed(places.tolist())}."
            sheet.grid.notes.append(Note(text, "left-out"))
    return sheet.part(~np.isin(np.arange(len(codes)), rows)), columns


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


def _chosen(grid: Grid, side: Levels, axis: int) -> Mask:
    """The rows or columns that the user names, by a whole label or by one of its levels."""
    hint = f" (if the names are further down, give {option('skip')})" * axis
    lookup = Lookup(side.labels, SIDES[axis], IGNORE[axis], grid.name, 1, side.parts, hint)
    return lookup.mask(grid.options.given.get(IGNORE[axis]))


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
    remedy = (
        f"correct it, or give {option('na')} if it marks a cell without a count, or "
        f"{option('ignore')} or {option('ignore_rows')} to leave out its column or row"
    )
    values = np.zeros(len(body.texts))
    values[occur] = body.grid.numbers(cells, place, remedy)
    counts = values[body.codes]
    for i, j in np.argwhere((counts < 0) | np.isinf(counts))[:1]:
        raise cell_error(
            "ignore",
            f"{body.place(i, j)} holds {quoted(body.texts[body.codes[i, j]])}; counts are finite "
            f"and not negative, so correct it, put a dash for no count, or give {option('ignore')}",
        )
    return counts


def _names_the_rows(grid: Grid) -> bool:
    """Whether the second line is the row variable's name, which pandas and R's ftable print."""
    header, (name, *rest) = grid.rows[:2]
    if any(rest) or name.casefold() in map(str.casefold, header):
        return False
    return grid.delimiter == " " or not (header[0] or rest)


def _add_corner(grid: Grid, header: bool | None) -> None:
    first, side = filled(grid.rows[0]), [row[0] for row in grid.rows[1:]]
    if header is None and are_years(grid.rows[1][1:]) and not any(map(is_number, first)):
        raise ambiguity_error(
            "skip",
            f"{grid.place(0)} could be a title or the header; give "
            f"{option('skip', grid.lines[0])} or {option('header', True)}",
        )
    numbers = not any(map(is_text, first + side))
    if header is None and numbers and set(first) != set(side) and not are_years(side):
        steps = set(np.diff([float(cell) if cell.isdecimal() else np.nan for cell in side]))
        if steps != {1}:
            raise layout_error(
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
    """Refuse a column of text, and name the options for the layouts that have one."""
    for j, column in enumerate(body.texts[body.codes[:100].T].tolist()):
        if not is_number(column[0]) and are_words(column, body.grid.options.missing):
            name = header[j] if header and header[j] else int(body.places[j]) + 1
            raise layout_error(
                "ignore",
                f"{body.grid.name}: column {name!r} holds text ({quoted(column[:3])}), not counts; "
                f"for long form give {option('rows')} and {option('columns')} (and "
                f"{option('count')}), for states in order {option('sequences', True)}, or for a "
                f"cross-table {option('ignore', name)}",
            )
