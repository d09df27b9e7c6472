"""The form in which every format delivers its cells: as text, in rows or in coded blocks."""

import datetime
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from refca.core.arrays import Indices
from refca.core.checks.cell_text import Stored
from refca.core.data.categories import Coded

_DURATION = re.compile(r"^PT(\d+)H(\d\d)M([\d.]+)S$")  # how calamine gives a day or more


class Cells(NamedTuple):
    """A block of lines in which column k holds `texts[codes[k, i]]` on line `lines[i]`.

    The same text may occur more than once in `texts`. `empty` has the numbers of the empty lines.
    """

    codes: Indices
    texts: list[str]
    lines: Indices
    empty: Indices = np.zeros(0, np.intp)


class Unreadable(str):
    """A placeholder for Parquet cells that hold lists, structures or binary data."""


Rows: TypeAlias = list[tuple[int, list[str]]]  # each row with its line number
# Reads the rest of a file in blocks, given its number of columns and the columns in use. A block
# comes as rows if no columns are given, and if it is the last or an irregular block of a text.
Rest: TypeAlias = Callable[[int, Sequence[int] | None], Iterator[Cells | Rows]]


def coded(values: Iterable[Any]) -> Coded:
    """The values as codes, numbered in order of first appearance."""
    number: dict[Any, int] = defaultdict(count().__next__)
    return Coded(np.fromiter(map(number.__getitem__, values), np.intp), list(number))


def clean(cell: str) -> str:
    """The cell with composed accents, single spaces, and no invisible characters around it."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", re.sub("[\ufeff\u200b\u200e\u200f\u2060]", "", cell))
    return " ".join(cell.split())


def clean_all(cells: list[str]) -> list[str]:
    """The cells, cleaned. This is quick if none of them needs it."""
    joined = "\0".join(["", *cells, ""])
    plain = joined.isascii() and joined.replace("\0", "").isprintable()
    spaced = any(spaces in joined for spaces in ("  ", " \0", "\0 "))
    return cells if plain and not spaced else list(map(clean, cells))


def as_text(value: object) -> str:
    """A stored value as a cell. Whole numbers have no decimals, and dates are in ISO format."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Stored(repr(value).removesuffix(".0")) if value == value else ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return "" if value is None else clean(_DURATION.sub(r"\1:\2:\3", str(value)))
