"""Labels in several levels, as pandas, SPSS and pivot tables write them."""

import math
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from refca.core.arrays import Mask
from refca.core.data.table import Labels
from refca.core.data.totals import TOTAL
from refca.core.errors import listed
from refca.core.messages import WarningNote, option
from refca.files.formats.grid import Grid
from refca.files.layouts.frame import drop, filled, is_remark
from refca.files.layouts.names import COUNT
from refca.files.messages import InfoNote, misfit, unclear
from refca.files.numbers import is_figure, is_number, is_text, is_word


class Levels(NamedTuple):
    """The variables of one side, and each line's value of them; "" where a line has none."""

    names: list[str]
    parts: list[Labels]

    @property
    def labels(self) -> list[str]:
        """The values, joined."""
        return [" ".join(filter(None, parts)) for parts in self.parts]

    def at(self, keep: Mask) -> "Levels":
        """The marked lines."""
        return Levels(self.names, [self.parts[k] for k in np.flatnonzero(keep)])

    def only(self, keep: Mask) -> "Levels":
        """The marked lines, without a level that is the same in all: that is a variable's name."""
        parts = self.at(keep).parts
        whole = [line for line in parts if all(line) and not any(map(is_margin, line))] or parts
        levels = [k for k in range(len(self.names)) if len({line[k] for line in whole}) > 1]
        if len(levels) in (0, len(self.names)):
            return Levels(self.names, parts)
        names = [self.names[k] or whole[0][max(k - 1, 0)] for k in levels]
        own = [tuple(line[k] for k in levels) for line in parts]
        for k, line in enumerate(parts):  # "Total" may stand in the level that goes
            gone = [x for j, x in enumerate(line) if j not in levels and is_margin(x)]
            own[k] = tuple(x or (gone.pop() if gone else "") for x in own[k])
        return Levels(names, own)


def is_margin(label: str) -> bool:
    """Whether the label stands for all the others."""
    return label == "All" or bool(TOTAL.fullmatch(label))


def spread(names: list[str], lines: list[Labels]) -> Levels:
    """A label that is written once over several lines is that of each."""
    parts: list[Labels] = []
    for line in lines:
        first = next((k for k, label in enumerate(line) if label), 0)
        parts.append((*parts[-1][:first], *line[first:]) if parts else line)
    return Levels(names, parts)


def take_header(grid: Grid) -> tuple[Levels, int] | None:
    """Make one row of a header of several; return its levels and the number of label columns."""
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
        named = named and not any(map(is_number, below))  # a row of the rows' variables
        words = [j for j, cell in enumerate(below) if is_word(cell)]
        size = left or max(rows[leaf].index(filled(rows[leaf])[0]), max(words, default=0) + 1)
        # R's ftable has a column for the names of the columns' variables.
        begin = size + (named and not any(row[size : size + 1] != [""] for row in rows[leaf + 1 :]))
        top = _top(grid, rows, leaf, begin, named) if not depth else 0 if leaf or named else None
        if top is not None:
            levels = _levels(rows[top : leaf + 1], begin)
            if not named:
                levels.names[-1] = ""
            flat = [*(below if named else rows[leaf])[:begin], *levels.labels]
            header = dict(zip(used, flat, strict=True))
            width = max(used[-1] + 1, len(grid.rows[-1]))
            grid.rows[top] = [header.get(j, "") for j in range(width)]
            del grid.rows[top + 1 : leaf + 1 + named], grid.lines[top + 1 : leaf + 1 + named]
            drop(grid, 0, top, "above the table")
            return levels, size
    if depth and depth > 1:
        raise misfit(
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
    if any(map(is_word, counts)) or not any(map(is_figure, counts)):
        return None
    top = leaf
    while top and rows[top - 1][left] and not (grid.after_blank(top) or is_remark(rows[top - 1])):
        top -= 1
    if top == leaf:
        return top if named and len(filled(rows[leaf + 1])) > 1 and all(labels) else None
    if filled(rows[top][left:]) == rows[top][left : left + leaf - top] and leaf - top > 1:
        top += 1  # a pivot table lists the names of its variables there
    parts = _levels(rows[top : leaf + 1], left).parts
    grouped = len({line[0] for line in parts}) < len(parts) == len(set(parts))
    upper = rows[leaf - 1][left:]
    hollow = any(above and not own for above, own in zip(upper, labels, strict=True))
    needed = len(set(filled(labels))) < len(filled(labels)) or hollow or all(upper)
    crossing = math.prod(len(set(level)) for level in zip(*parts, strict=True)) == len(parts)
    titled = named or any(map(is_word, rows[top][left:])) or (crossing and all(labels))
    if not titled or any(is_number(cell) for row in rows[top : leaf + 1] for cell in row[:left]):
        return None
    return top if grouped and (needed or named or not any(rows[leaf][:left])) else None


def label_depth(rows: list[list[str]], marks: set[str]) -> int | None:
    """How many columns hold labels, if these are several: a code and a name, or two variables."""
    header = rows[0]
    body = [row[:6] for row in rows[1:] if not is_margin(row[0])]
    columns = [list(column) for column in zip(*body, strict=True)][: len(header) - 2]
    if len(columns) < 2 or len(body) < 2:
        return None
    columns[0] = list(accumulate(columns[0], lambda above, own: own or above))
    numbered = columns[0] in ([str(k + first) for k in range(len(body))] for first in (0, 1))
    states = set(columns[1]) <= set(header[2:]) or all(map(is_number, header[2:]))
    depth = 2 if numbered and not header[0] and is_text(header[1]) and states else 1
    for j, column in enumerate(columns[1:], 1):
        before = set(zip(*columns[:j], strict=True))
        codes = all(map(is_number, column)) and all(columns[0]) and not is_number(header[j])
        crossing = len(before) * len(set(column)) == len(body) > len(before) > 1  # each with each
        if j <= depth + 1 and are_words(column, marks):
            depth = j + 1
        elif j == depth and codes and crossing:
            depth += len(set(zip(*columns[: j + 1], strict=True))) == len(body)
    skipped = depth > 2 and not are_words(columns[1], marks) and len(set(columns[1])) == len(body)
    return depth if depth > 1 and not (skipped and not numbered) else None


def are_words(column: list[str], marks: set[str]) -> bool:
    """Whether a column holds text, and no number."""
    column = [cell for cell in column[:100] if cell not in marks]
    return any(map(is_word, column)) and not any(map(is_number, column))


def one_level(side: Levels, across: Levels, grid: Grid) -> Levels:
    """Of a code and a name, only the one that the columns use, or else the name."""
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
        text = f"The row labels are those of column {side.names[best] or best + 1!r}, not {others}."
        grid.notes.append(InfoNote(text))
        labels = zip(columns[best], side.labels, strict=True)
        return Levels([side.names[best]], [(own or whole,) for own, whole in labels])
    way_out = f"for long form give {option('rows')} and {option('columns')} (and {option('count')})"
    if len(across.names) < 2 and any(len(x) > 1 and COUNT.fullmatch(x) for x in known):
        raise unclear("rows", f"{grid.name} has a column of counts among others; {way_out}")
    text = f"Read as a cross-table whose rows combine {listed(side.names)}; {way_out}."
    if len(across.names) < 2 and not any(across.names):
        long = len(known) < 3 or any(map(is_text, own[0] & own[1]))
        grid.notes.append(WarningNote(text, "guess", "rows") if long else InfoNote(text))
    return side
