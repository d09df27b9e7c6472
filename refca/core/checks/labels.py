"""Guess whether the first row and the first columns of a table hold labels or counts.

Text is a label. Numbers can be either, so they are read as labels only on evidence, such as an
empty top left cell, years, or a run like 1, 2, 3. Files and data frames both use these rules, with
their cells given as text. They differ only where a guess is "unclear": a file is then refused, and
a data frame gets a warning.
"""

import re
from collections import Counter
from itertools import accumulate, pairwise
from statistics import median
from typing import Literal, NamedTuple

from refca.core.checks.cell_text import are_years, is_number, is_text, is_word, parse_number
from refca.core.checks.meanings import suggests
from refca.core.messages import option


class Guess(NamedTuple):
    """Whether some cells are labels, and how good the evidence is.

    "Clear" needs no remark, "good" gets a note, and "weak" gets a warning.
    """

    labels: bool
    evidence: Literal["clear", "good", "weak", "unclear"] = "clear"

    def message(self, subject: str, *names: str) -> str:
        """What to tell the user about `subject`, given the options that overrule the guess."""
        if self.evidence == "unclear":
            either = [f"{option(name, True)} or {option(name, False)}" for name in names]
            return f"{subject} could be labels or counts; give {', and '.join(either)}"
        taken, other = ("labels", "counts") if self.labels else ("counts", "labels")
        undo = " and ".join(option(name, not self.labels) for name in names)
        return f"{subject} is read as {taken}; if it holds {other}, give {undo}"


def guess_edge(corner: str, cells: list[str], across: list[str], inner: list[str]) -> Guess:
    """Whether the first column, or the first row, holds labels.

    `corner` is the top left cell, `cells` are the rest of the column (or row) in question, `across`
    the rest of the other edge, and `inner` a sample of the cells that lie on neither edge.

    >>> guess_edge("dose", ["10", "20", "40"], ["none", "mild"], ["41", "12", "30", "21"])
    Guess(labels=False, evidence='unclear')
    """
    numbers, series = list(filter(is_number, cells)), _is_series([corner, *across])
    if not numbers or not corner or (suggests(corner, "labels") and not series):
        return Guess(True)
    if len(numbers) < len(cells) and any(map(is_text, cells)):  # "0, 1, 2+", or a mistyped count
        states = {x.casefold() for x in cells} >= {x.casefold() for x in across}
        plausible = not series and (2 * len(numbers) <= len(cells) or _rising(numbers))
        clear = states or plausible or 2 * len(numbers) < len(cells)
        if clear or not is_text(corner) or not any(map(is_number, across)):
            return Guess(True, "clear" if clear else "unclear")
    distinct = len(set(cells)) == len(cells)
    numbered = sum(map(is_number, across)) * is_text(corner)  # then the corner names a variable
    if 2 * numbered > len(across):
        return Guess(True) if distinct else Guess(False, "unclear")
    if are_years(sorted(cells)) and 2 * sum(are_years([x, "2099"]) for x in inner) < len(inner):
        return Guess(True, "good")
    if len(cells) > 5 and 2 * len(set(cells)) <= len(cells):  # codes, as a file in long form has
        return Guess(False, "unclear")
    if series and not are_years(cells):
        return Guess(False, "good")
    named = suggests(corner, "perhaps labels")
    named = named and not any(suggests(x, "perhaps labels") for x in across)
    if _numbers_the_rows(cells) or ((named or numbered) and _rising(cells)):
        return Guess(True, "weak")
    if named or numbered or _rising(cells) or are_years(sorted(cells)):
        return Guess(named and distinct, "unclear")
    could_be = all(map(str.isdecimal, cells)) and (distinct or cells == sorted(cells, key=float))
    return Guess(False, "weak" if could_be else "good")


def guess_without_text(rows: list[list[str]]) -> Guess:
    """Whether a file that has no text on either edge has labels on both, or on neither."""
    corner, top, side = rows[0][0], rows[0][1:], [row[0] for row in rows[1:]]
    unclear, labels = Guess(False, "unclear"), Guess(True, "weak" if corner else "good")
    edges, beside = ([corner, *top], [corner, *side]), (rows[1], [row[1] for row in rows])
    numbered = any(
        edge[0] in ("0", "1") and len(edge) > 2 and _consecutive(edge) and not _consecutive(other)
        for edge, other in zip(edges, beside, strict=True)
    )
    counts = Guess(False, "weak" if numbered else "good")
    if is_number(corner):
        suspect = any(
            are_years(cells) or (_consecutive(cells) and len(cells) > (2 if cells[0] == "0" else 4))
            for cells in (top, side, *edges)
        )
        return unclear if suspect or (top == side and _consecutive(top)) else counts
    # An empty corner may also be the first cell of a diagonal that was left empty.
    empty_diagonal = not any(is_number(row[k]) for k, row in enumerate(rows[: len(top) + 1]))
    rising = _rising(top) and _rising(side)
    if all(are_years(cells) or _consecutive(cells) for cells in (top, side)):
        clear = not empty_diagonal or top == side or are_years(top) or (len(top) > 2 and not corner)
        return labels if clear else unclear
    if not all(map(is_number, top + side)):
        return counts if corner or empty_diagonal else unclear
    if empty_diagonal:
        return unclear if rising and (top == side or len(top) > 2) else counts
    if corner:
        return unclear if rising else counts
    ordered = all(_rising(cells) or _rising(cells[::-1]) for cells in (top, side))
    return labels if ordered or set(top) == set(side) else unclear


def label_depth(header: list[str], columns: list[list[str]], marks: set[str]) -> int:
    """How many of these first columns hold labels, if more than one does; otherwise 0.

    They may be a code and a name, or the levels of several variables. `marks` are the texts that
    stand for a cell without a count.
    """
    if len(columns) < 2 or (size := len(columns[0])) < 2:
        return 0
    columns = [list(accumulate(columns[0], _own_or_above)), *columns[1:]]
    numbered = columns[0] in ([str(k + first) for k in range(size)] for first in (0, 1))
    states = set(columns[1]) <= set(header[2:]) or all(map(is_number, header[2:]))
    depth = 2 if numbered and not header[0] and is_text(header[1]) and states else 1
    for j, column in enumerate(columns[1:], 1):
        if j <= depth + 1 and are_words(column, marks):
            depth = j + 1
        elif j == depth and all(map(is_number, column)) and not is_number(header[j]):
            # Numbers are a further level if the labels so far repeat, and the numbers are named
            # like labels or occur with each of them.
            before = len(set(zip(*columns[:j], strict=True)))
            distinct = len(set(zip(*columns[: j + 1], strict=True))) == size
            crossed = distinct and before > 1 and before * len(set(column)) == size
            named = suggests(header[j], "labels", "perhaps labels")
            depth += before < size and all(columns[0]) and (crossed or named)
    skipped = depth > 2 and not are_words(columns[1], marks) and len(set(columns[1])) == size
    return depth if depth > 1 and (numbered or not skipped) else 0


def are_words(column: list[str], marks: set[str]) -> bool:
    """Whether a column holds text, and no number."""
    column = [cell for cell in column[:100] if cell not in marks]
    return any(map(is_word, column)) and not any(map(is_number, column))


def like_counts(name: str | None, cells: list[str], across: list[str], inner: list[str]) -> bool:
    """Whether labels are numbers in no order that have the size of the counts in `inner`."""
    cells = [cell for cell in cells if not suggests(cell, "total")]
    if not all(map(is_number, cells)) or set(cells) <= set(across) or are_years(sorted(set(cells))):
        return False
    if name is not None and suggests(name, "labels", "perhaps labels", "identifier"):
        return False
    values, counts = _values(cells), _values(list(filter(is_number, inner)))
    evenly_spaced = len({b - a for a, b in pairwise(sorted(set(values)))}) < 2
    if evenly_spaced or _rising(cells) or min(Counter(cells).values()) > 1 or not counts:
        return False
    return min(counts) / 3 <= median(values) <= 3 * max(counts)


def _own_or_above(above: str, own: str) -> str:
    return own or above


def _values(cells: list[str]) -> list[float]:
    return [parse_number(cell) or parse_number(cell, ",") or 0 for cell in cells]


def _rising(cells: list[str]) -> bool:
    return all(map(is_number, cells)) and all(a < b for a, b in pairwise(_values(cells)))


def _consecutive(cells: list[str]) -> bool:
    whole = [float(cell) for cell in cells if cell.isdecimal()]
    return len(whole) == len(cells) > 1 and {b - a for a, b in pairwise(whole)} in ({1}, {-1})


def _numbers_the_rows(cells: list[str]) -> bool:
    """Whether these are consecutive numbers. Just three, out of order, must start at 0 or 1."""
    ordered = sorted(cells, key=lambda cell: (len(cell), cell))
    enough = len(cells) > 3 or _consecutive(cells) or ordered[0] in ("0", "1")
    return len(cells) > 2 and enough and _consecutive(ordered)


def _is_series(labels: list[str]) -> bool:
    """Whether the labels belong together, as a, b, c or Q1, Q2, Q3 do."""
    if all(len(label) == 1 and label.isalpha() for label in labels):
        return labels == sorted(labels)
    return len({re.sub(r"(\d+|.)$", "", label) for label in labels}) == 1
