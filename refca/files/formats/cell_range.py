"""A rectangle of cells in a spreadsheet's notation, such as B5:H20."""

import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from refca.core.messages import option
from refca.files.formats.cells import Rows
from refca.files.messages import layout_error

_CORNER = r"\$?([A-Z]{0,3})\$?([1-9][0-9]{0,9}|)"
_RANGE = re.compile(rf"(?:'?(.+?)'?!)?(?=.*\d|\$?\w+:\$?\w){_CORNER}(?::{_CORNER})?", re.IGNORECASE)


class CellRange(NamedTuple):
    """The sheet, if one is named, and the rows and the columns, counted from 0."""

    sheet: str | None = None
    rows: slice = slice(0, sys.maxsize)
    columns: slice = slice(0, sys.maxsize)

    def crop(self, blocks: Iterable[Any], skipped: int) -> Iterator[Rows]:
        """The part of each block of rows that is in the range.

        Rows are counted as a spreadsheet shows them, so a cell with a line break adds no row.
        """
        top, bottom = self.rows.start - skipped, self.rows.stop - skipped
        for rows in blocks:
            yield [(line, row[self.columns]) for line, row in rows[max(top, 0) : max(bottom, 0)]]
            top, bottom = top - len(rows), bottom - len(rows)
            if bottom <= 0:
                return


def parse_range(text: str) -> CellRange:
    """The range that a text names. A side that it leaves open extends to the edge of the file.

    >>> parse_range("'Table 1'!B5:H20")
    CellRange(sheet='Table 1', rows=slice(4, 20, None), columns=slice(1, 8, None))
    """
    if not isinstance(text, str) or not (match := _RANGE.fullmatch(text.strip())):
        raise layout_error(
            "range",
            f"{text!r} is not a range of cells; give its top left and bottom right cells, as in "
            f"{option('range', 'B5:H20')}",
        )
    sheet, left, top, right, bottom = match.groups("")
    rows = sorted([int(top or 1), int(bottom or sys.maxsize)])
    columns = sorted([column_number(left) or 1, column_number(right) or sys.maxsize])
    title = sheet.replace("''", "'") or None
    return CellRange(title, slice(rows[0] - 1, rows[1]), slice(columns[0] - 1, columns[1]))


def column_number(letters: str) -> int:
    """The number of a spreadsheet's column: 1 for A, and 27 for AA."""
    return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(letters.upper()[::-1]))
