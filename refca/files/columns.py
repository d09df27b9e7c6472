"""A file with one record a line, as named columns."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from refca.core.arrays import Vector
from refca.core.errors import InputError, listed
from refca.core.messages import option
from refca.files.frame import drop, filled, is_one_short, square_off
from refca.files.grid import Grid
from refca.files.messages import Aside, either, quoted
from refca.files.numbers import NO_VALUE, is_number, is_text, parse_numbers
from refca.files.totals import TOTAL

Names: TypeAlias = str | int | Iterable[str | int]
Values: TypeAlias = list[str | None]

ID = re.compile(
    r"|(.*[ _.])?(id|subject|person|patient|case|respondent|participant)|pid|nr|no\.?",
    re.IGNORECASE,
)
WEIGHT = re.compile(r"(.*[ _.])?(weights?|wt|wgt)|freq|count", re.IGNORECASE)


@dataclass
class Columns:
    """The columns of `grid`, which no longer holds the header. Without one, they are "1", "2"..."""

    grid: Grid
    names: list[str]
    cells: list[tuple[str, ...]]
    named: bool

    def find(self, wanted: Names | None, role: str) -> list[int]:
        """Columns by name or number from 1; "a,b" is a list, and "a:b" all from a to b."""
        if wanted is None:
            return []
        if not isinstance(wanted, str) and isinstance(wanted, Iterable):
            return list(dict.fromkeys(j for item in wanted for j in self.find(item, role)))
        text = str(wanted).strip()
        found = [j for j, name in enumerate(self.names) if name == text]
        found = found or [j for j, n in enumerate(self.names) if n.casefold() == text.casefold()]
        if len(found) > 1:
            raise InputError(f"{self.grid.name} has {len(found)} columns {text!r}; rename them")
        if found:
            return found
        if "," in text:
            return self.find(text.split(","), role)
        if text.count(":") == 1:
            first, last = (self.one(end, role) for end in text.split(":"))
            return list(range(first, last + 1) if first <= last else range(first, last - 1, -1))
        if text.isdecimal() and 1 <= float(text) <= len(self.names):
            return [int(text) - 1]
        raise InputError(
            f"{self.grid.name} has no column {text!r} for {option(role)}; "
            f"its columns are {listed(self.names)}"
            + (f" (if the names are further down, give {option('skip')})" if self.named else "")
        )

    def one(self, wanted: Names, role: str) -> int:
        """A single column."""
        found = self.find(wanted, role)
        if len(found) != 1:
            raise InputError(f"{option(role)} names {len(found)} columns; name one")
        return found[0]

    def roles(self, **wanted: Names | None) -> dict[str, int]:
        """The column of each role that is given. No column has two."""
        found = {role: self.one(name, role) for role, name in wanted.items() if name is not None}
        self.check_distinct(found.values())
        return found

    def check_distinct(self, columns: Iterable[int]) -> None:
        """Refuse a column that is named for two purposes."""
        for j, times in Counter(columns).items():
            if times > 1:
                raise InputError(f"column {self.names[j]!r} is named in two options; use it once")

    def place(self, row: int, column: int) -> str:
        """Where a cell is, for a message."""
        return f"{self.grid.place(row)}, column {self.names[column]!r}"

    def complete(self, column: int) -> tuple[str, ...]:
        """A column that may have no empty cell."""
        if "" in (cells := self.cells[column]):
            raise InputError(f"{self.place(cells.index(''), column)} is empty; fill it in")
        return cells

    def unique(self, column: int) -> tuple[str, ...]:
        """A column of labels, one for each line."""
        first: dict[str, int] = {}
        for k, cell in enumerate(self.complete(column)):
            if first.setdefault(cell, k) != k:
                raise InputError(
                    f"{self.place(k, column)} repeats {quoted(cell)} of line "
                    f"{self.grid.lines[first[cell]]}; give each line its own label"
                )
        return self.cells[column]

    def amounts(self, column: int, decimal: str | None, missing: set[str] | None = None) -> Vector:
        """Counts or weights: finite, not negative, and without `missing` marks in every line."""
        cells = ["" if missing and cell in missing else cell for cell in self.cells[column]]
        values = parse_numbers(
            cells, lambda k: self.place(k, column), decimal, self.grid.delimiter, "correct it"
        )
        bad = (values < 0) | np.isinf(values) | (np.isnan(values) & (missing is None))
        for k in np.flatnonzero(bad)[:1]:
            raise InputError(
                f"{self.place(int(k), column)} holds {quoted(cells[k])}; give a number, 0 or more"
            )
        return values

    def weights(self, roles: dict[str, int], decimal: str | None) -> Vector | None:
        """The case weights, if a column has that role."""
        return self.amounts(roles["weight"], decimal) if "weight" in roles else None

    def categories(self, columns: Sequence[int], na: Names | None) -> list[Values]:
        """Columns of categories, with None for an empty cell and for the texts in `na`."""
        missing = missing_marks(na)
        result, seen = [], set[str]()
        for j in columns:
            distinct = set(self.cells[j]) - missing
            seen |= distinct
            value: dict[str, str] = dict(zip(distinct, distinct, strict=True))
            if all(re.fullmatch(r"-?\d+(\.0)?", cell) for cell in distinct):  # pandas' 1.0 for 1
                value = {c: whole for c in distinct if (whole := c.split(".")[0]) not in missing}
            result.append(list(map(value.get, self.cells[j])))
        if kept := sorted(cell for cell in seen if cell.casefold() in NO_VALUE):
            doubtful = [cell for cell in kept if cell.casefold() != "none"]
            note = (
                f"Kept as a category: {listed(kept)}; if it marks a missing value, "
                f"give {option('na', (doubtful or kept)[0])}."
            )
            self.grid.notes.append(note if doubtful and na is None else Aside(note))
        return result

    def note_spellings(self, columns: Iterable[Values]) -> None:
        """Point out categories of one variable that differ only in letter case, width or a dot."""
        alike = defaultdict(list)
        for value in sorted(filter(None, set().union(*columns))):
            alike[unicodedata.normalize("NFKC", value).casefold().removesuffix(".")].append(value)
        if twins := [value for group in alike.values() if len(group) > 1 for value in group]:
            self.grid.notes.append(f"Kept apart, though spelled almost alike: {listed(twins)}.")

    def note_weights(self, columns: Iterable[int], treated: str) -> None:
        """Point out a column that is named like case weights, and is not used as such."""
        for name in filter(WEIGHT.fullmatch, (self.names[j] for j in columns)):
            self.grid.notes.append(
                f"Column {name!r} is {treated}; if it holds case weights, "
                f"give {option('weight', name)}."
            )


def columns_of(
    grid: Grid, header: bool | None, asked: Iterable[Names | None] = (), pad: bool = False
) -> Columns:
    """Split off the header. That a column is `asked` for by name shows that there is one."""
    if header is None:
        header = by_name(asked) or _has_header(grid)
    ids = [row[0] for row in grid.rows[1:]]
    if header and is_one_short(grid) and len(set(ids)) == len(ids):
        grid.rows[0] = ["", *filled(grid.rows[0])]
    if not header and pad:
        grid.rows[0] += [""] * (max(map(len, grid.rows)) - len(grid.rows[0]))
        grid.rows[:] = [row + [""] * (len(grid.rows[0]) - len(row)) for row in grid.rows]
    square_off(grid, pad)
    names = grid.rows[0] if header else [str(j + 1) for j in range(len(grid.rows[0]))]
    if header:
        grid.keep(1)
        if not grid.rows:
            raise InputError(f"{grid.name} has a header but no data; check the file")
        if len(filled(names)) > 1 and names in grid.rows:
            raise InputError(f"{grid.place(grid.rows.index(names))} repeats the header; remove it")
    last = grid.rows[-1]
    sums = TOTAL.fullmatch(last[0]) and not any(map(is_text, last[1:])) and len(grid.rows) > 2
    if sums and not any(row[0] == last[0] for row in grid.rows[:-1]):
        drop(grid, len(grid.rows) - 1, len(grid.rows), "a line of totals")
    cells = list(zip(*grid.rows, strict=True))
    used = [j for j in range(len(names)) if any(cells[j]) or (header and names[j]) or pad]
    while not any(cells[used[-1]]) and not (header and names[used[-1]]):
        used.pop()
    return Columns(grid, [names[j] for j in used], [cells[j] for j in used], header)


def missing_marks(na: Names | None) -> set[str]:
    """The empty cell, and the texts that the user adds to it."""
    marks = [] if na is None else [na] if isinstance(na, str | int | float) else na
    return {"", *map(str, marks)}


def by_name(asked: Iterable[Names | None]) -> bool:
    """Whether any column is asked for otherwise than by number."""
    return any(names is not None and re.search(r"[^\W\d]", str(names)) for names in asked)


def _has_header(grid: Grid) -> bool:
    """Names do not come back in their own columns, as categories do."""
    first, body = grid.rows[0], grid.rows[1:5000]
    back = [
        cell
        for j, cell in enumerate(first)
        if cell and any(row[j : j + 1] == [cell] for row in body)
    ]
    names = filled(first)
    if first in body and len(set(names)) == len(names) and body.count(first) == 1:
        back = back if len(body) < 20 else []  # two files in one, which `columns_of` refuses
    if not back and (any(map(is_text, names)) or not first[0] or len(body) > 20):
        if not any(map(is_number, names)) or len(body) > 20 or not first[0]:
            return True
    elif 2 * len(back) > len(names) or (back and len(back) + 1 == len(names) > 2):
        grid.notes.append(
            f"No header found: the first line ({quoted(first)}) is read as data, and columns are "
            f"numbered from 1; if it holds names, give {option('header', True)}."
        )
        return False
    raise InputError(
        f"{grid.place(0)} ({quoted(first)}) could be names or data; give {either('header')}"
    )
