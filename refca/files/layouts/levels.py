"""Labels in several levels, as pandas, SPSS and pivot tables write them."""

import math
from typing import NamedTuple

import numpy as np

from refca.core.arrays import Mask
from refca.core.checks.cell_text import is_amount, is_number, is_text, is_word
from refca.core.checks.meanings import suggests
from refca.core.data.table import Labels
from refca.core.errors import listed
from refca.core.messages import WarningNote, option
from refca.files.formats.grid import Grid
from refca.files.layouts.titles import drop, filled, is_remark
from refca.files.messages import InfoNote, ambiguity_error, layout_error


class Levels(NamedTuple):
    """The labels of one side: the names of the levels, and the parts of each label, or ""."""

    names: list[str]
    parts: list[Labels]

    @property
    def labels(self) -> list[str]:
        """The labels, with their parts joined by spaces."""
        return [" ".join(filter(None, parts)) for parts in self.parts]

    def at(self, keep: Mask) -> "Levels":
        """The marked labels."""
        return Levels(self.names, [self.parts[k] for k in np.flatnonzero(keep)])

    def only(self, keep: Mask) -> "Levels":
        """The marked labels, without any constant level, which only names a variable."""
        parts = self.at(keep).parts
        whole = [line for line in parts if all(line) and not any(map(is_margin, line))] or parts
        levels = [k for k in range(len(self.names)) if len({line[k] for line in whole}) > 1]
        if len(levels) in (0, len(self.names)):
            return Levels(self.names, parts)
        names = [self.names[k] or whole[0][max(k - 1, 0)] for k in levels]
        own = [tuple(line[k] for k in levels) for line in parts]
        for k, line in enumerate(parts):  # "Total" may be in the level that is dropped
            gone = [x for j, x in enumerate(line) if j not in levels and is_margin(x)]
            own[k] = tuple(x or (gone.pop() if gone else "") for x in own[k])
        return Levels(names, own)


def is_margin(label: str) -> bool:
    """Whether the label stands for all the others."""
    return label == "All" or suggests(label, "total")


def spread(names: list[str], lines: list[Labels]) -> Levels:
    """Repeat an outer label that is written only once for all the rows that it spans."""
    parts: list[Labels] = []
    for line in lines:
        first = next((k for k, label in enumerate(line) if label), 0)
        parts.append((*parts[-1][:first], *line[first:]) if parts else line)
    return Levels(names, parts)


def take_header(grid: Grid) -> tuple[Levels, list[int]] | None:
    """Merge a header of several rows into one row, if the grid has such a header.

    Returns the levels of the header for every column of the grid, and the columns of row labels.
    """
    depth, left = grid.options.header_lines, grid.options.label_columns
    width = max(map(len, grid.rows[:60]))
    rows = [row + [""] * (width - len(row)) for row in grid.rows[:60]]
    used = [j for j in range(width) if any(row[j] for row in rows)]
    rows = [[row[j] for j in used] for row in rows]
    for leaf in [depth - 1] if depth else range(15):
        if leaf + 2 >= len(rows):
            break
        below = rows[leaf + 1]
        named = len(filled(below)) < len(used) - 1 and all(below[: len(filled(below))])
        named = named and not any(map(is_number, below))  # this row names the row variables
        words = [j for j, cell in enumerate(below) if is_word(cell)]
        size = left or max(rows[leaf].index(filled(rows[leaf])[0]), max(words, default=0) + 1)
        # R's ftable has a column for the names of the columns' variables.
        begin = size + (named and not any(row[size : size + 1] != [""] for row in rows[leaf + 1 :]))
        top = _top(grid, rows, leaf, begin, named) if not depth else 0 if leaf or named else None
        if top is not None:
            levels = _levels(rows[top : leaf + 1], begin)
            if not named:
                levels.names[-1] = ""
            blank = ("",) * (leaf - top)
            corner = [(*blank, name) for name in (below if named else rows[leaf])[:begin]]
            parts = dict(zip(used, corner + levels.parts, strict=True))
            width = max(used[-1] + 1, len(grid.rows[-1]))
            header = Levels(levels.names, [parts.get(j, (*blank, "")) for j in range(width)])
            grid.rows[top] = header.labels
            del grid.rows[top + 1 : leaf + 1 + named], grid.lines[top + 1 : leaf + 1 + named]
            drop(grid, 0, top, "above the table")
            return header, used[:size]
    if depth and depth > 1:
        raise layout_error(
            "header_lines", f"{grid.name} has no table under {option('header_lines', depth)}"
        )
    return None


def _levels(rows: list[list[str]], left: int) -> Levels:
    names = ["".join(filled(row[:left])[-1:]) for row in rows]
    return spread(names, list(zip(*(row[left:] for row in rows), strict=True)))


def _top(grid: Grid, rows: list[list[str]], leaf: int, left: int, named: bool) -> int | None:
    """The first row of a header that ends at `leaf`, if there is one and it has several rows."""
    labels, counts = rows[leaf][left:], rows[leaf + 1 + named][left:]
    worded = 2 * sum(map(is_word, labels)) >= len(filled(labels))
    if len(filled(labels)) < 2 or not (named or worded or not any(rows[leaf][:left])):
        return None
    if any(map(is_word, counts)) or not any(map(is_amount, counts)):
        return None
    top = leaf
    while top and rows[top - 1][left] and not (grid.after_blank(top) or is_remark(rows[top - 1])):
        top -= 1
    if top == leaf:
        return top if named and len(filled(rows[leaf + 1])) > 1 and all(labels) else None
    if filled(rows[top][left:]) == rows[top][left : left + leaf - top] and leaf - top > 1:
        top += 1  # a pivot table lists the names of its variables there
    counted = [row for row in rows[top:leaf] if any(row[:left]) and is_number(row[left])]
    if len(counted) > 1 and not any(rows[top][:left] + rows[leaf][:left]):
        return None  # these are the rows of one table, and `leaf` is the header of a second one
    parts = _levels(rows[top : leaf + 1], left).parts
    grouped = len({line[0] for line in parts}) < len(parts) == len(set(parts))
    upper = rows[leaf - 1][left:]
    spanned = any(above and not own for above, own in zip(upper, labels, strict=True))
    needed = len(set(filled(labels))) < len(filled(labels)) or spanned or all(upper)
    crossing = math.prod(len(set(level)) for level in zip(*parts, strict=True)) == len(parts)
    titled = named or any(map(is_word, rows[top][left:])) or (crossing and all(labels))
    if not titled or any(is_number(cell) for row in rows[top : leaf + 1] for cell in row[:left]):
        return None
    return top if grouped and (needed or named or not any(rows[leaf][:left])) else None


def one_level(side: Levels, across: Levels, grid: Grid) -> Levels:
    """Where rows have a code and a name, keep the one that the columns use, or else the name."""
    if len(side.names) < 2:
        return side
    known, columns = set(across.labels), list(zip(*side.parts, strict=True))
    lines = [k for k, label in enumerate(side.labels) if not is_margin(label)]
    own = [{column[k] for k in lines} - {""} for column in columns]
    unique = [k for k, values in enumerate(own) if len(values) == len(lines)]
    if unique and len(across.names) < 2 and known.isdisjoint(side.labels[k] for k in lines):
        fit = {
            k: (2 * len(own[k] & known) > len(lines), len("".join(filter(is_text, own[k]))))
            for k in unique
        }
        best = max(unique[::-1], key=fit.__getitem__)
        others = listed(name or k + 1 for k, name in enumerate(side.names) if k != best)
        text = f"The rows are labelled by column {side.names[best] or best + 1!r}, not by {others}."
        grid.notes.append(InfoNote(text))
        labels = zip(columns[best], side.labels, strict=True)
        return Levels([side.names[best]], [(own or whole,) for own, whole in labels])
    way_out = f"for long form give {option('rows')} and {option('columns')} (and {option('count')})"
    if len(across.names) < 2 and any(len(x) > 1 and suggests(x, "count") for x in known):
        raise ambiguity_error("rows", f"{grid.name} has a column of counts among others; {way_out}")
    text = f"Read as a cross-table whose rows combine {listed(side.names)}; {way_out}."
    if len(across.names) < 2 and not any(across.names):
        long = len(known) < 3 or any(map(is_text, own[0] & own[1]))
        grid.notes.append(WarningNote(text, "guess", "rows") if long else InfoNote(text))
    return side
