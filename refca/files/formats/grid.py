"""Open a file of any format as a grid of cells. Every reader starts here."""

import io
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, zip_longest
from typing import IO, Any, TypeAlias

import numpy as np

from refca.core.arrays import Indices, Vector
from refca.core.checks.cell_text import is_text
from refca.core.errors import InputError
from refca.core.messages import option
from refca.files.formats.cell_range import CellRange, parse_range
from refca.files.formats.cells import Rest, Rows
from refca.files.formats.datasets import SIGNATURES, read_dataset
from refca.files.formats.decoding import decoded, with_plain_newlines
from refca.files.formats.limits import check_bytes, check_cells
from refca.files.formats.text import split_text
from refca.files.formats.workbook import read_workbook
from refca.files.messages import Shown, assumption, layout_error, quoted
from refca.files.numbers import marks_shown, parse_numbers
from refca.files.options import Options

Source: TypeAlias = str | os.PathLike[str] | IO[Any]

PIECE = 2**16  # bytes that are read at a time
_UNSUPPORTED = {
    "an Excel 2, 3 or 4 file": rb"\x09(\x00\x04|[\x02\x04]\x06)\x00",
    "a SAS data set": rb"\x00{12}\xc2\xea\x81\x60",
    "compressed with gzip, as the data files of R are": rb"\x1f\x8b",
}
_SIGNATURES = {"workbook": rb"PK\x03\x04|\xd0\xcf\x11\xe0", **SIGNATURES, **_UNSUPPORTED}


@dataclass
class Grid:
    """The rows of a file that are not empty, with each cell as cleaned text.

    Attributes
    ----------
    name : str
        The name of the file, for messages.
    options : Options
    rows : list of list of str
        The rows, which may differ in length. Of a large file, only the first rows are here.
    lines : list of int
        The line number of each row.
    empty_lines : list of arrays of int
        The numbers of the empty lines in each block that has been read.
    delimiter : str
        Empty for a workbook.
    notes : list of str
        Everything that the user is to be told, such as each row that was left out.
    named : bool
        Whether the format guarantees one row of names and records below it, as Parquet does.
    index_columns : int
        How many of the first columns hold the index of a pandas DataFrame.
    offset : int
        How many columns of the file lie to the left of the requested range.
    rest : callable or None
        Reads the rows of a large file that are not in `rows`.
    endings : list of callable
        The functions that wait to be applied to the last rows of a large file.
    """

    name: str
    options: Options
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    empty_lines: list[Indices] = field(default_factory=list)
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    named: bool = False
    index_columns: int = 0
    offset: int = 0
    rest: Rest | None = None
    endings: list[Callable[["Grid"], None]] = field(default_factory=list)

    def place(self, row: int, column: int | None = None) -> str:
        """The place of a row or cell, for a message."""
        place = f"{self.name}, line {self.lines[row]}"
        return place if column is None else f"{place}, column {self.offset + column + 1}"

    def after_blank(self, row: int) -> bool:
        """Whether an empty line stands between this row and the one before."""
        return 0 < row < len(self.lines) and self.lines[row] > self.lines[row - 1] + 1

    def add(self, rows: Rows) -> None:
        """Append the rows that are not empty."""
        self.empty_lines.append(np.fromiter((line for line, row in rows if not any(row)), np.intp))
        self.lines += [line for line, row in rows if any(row)]
        self.rows += [row for _, row in rows if any(row)]

    def at_end(self, trim: Callable[["Grid"], None]) -> None:
        """Apply `trim` to a grid that holds the last rows of the file, once there is one."""
        if self.rest:
            self.endings.append(trim)
        elif not self.named:
            trim(self)

    def read_all(self, blocks: Iterator[Any] | None = None) -> None:
        """Add the rest of the file to `rows`, or else the given blocks of rows."""
        cells = sum(map(len, self.rows))
        for rows in blocks or (self.rest(0, None) if self.rest else ()):
            assert isinstance(rows, list)
            self.add(rows)
            check_cells(cells := cells + sum(len(r) for _, r in rows), len(self.rows), self.name)
        self.rest = None
        for trim in self.endings:
            self.at_end(trim)

    def numbers(self, cells: Sequence[str], place: Callable[[int], str], remedy: str) -> Vector:
        """Parse cells as numbers. If their decimal mark is unclear, other columns may show it."""
        try:
            return parse_numbers(cells, place, self.options.decimal, self.delimiter, remedy)
        except InputError as error:
            # Beside whole numbers, as in 850 and 1.200, the mark may well separate thousands.
            if error.kind != "ambiguous" or any(map(str.isdecimal, cells)):
                raise
            columns = zip_longest(*self.rows[1:1000], fillvalue="")
            shown = marks_shown(x for own in columns if not any(map(is_text, own)) for x in own)
            if len(shown) != 1:
                raise
        ((mark, example),) = shown.items()
        text = (
            f"The decimal mark is read as {mark!r}, as in {quoted(example)} in another column; if "
            f"that is wrong, give {option('decimal', '.,'.replace(mark, ''))}."
        )
        self.notes.append(assumption("decimal", text))
        return parse_numbers(cells, place, mark, self.delimiter, remedy)


def read_grid(source: Source) -> Grid:
    """All cells of a file, given by its path or as an open file.

    >>> import io
    >>> read_grid(io.StringIO('a; "b;c"\\r\\n\\r\\n1,5;2')).rows
    [['a', 'b;c'], ['1,5', '2']]
    """
    grid = open_grid(source, Options())
    grid.read_all()
    return grid


def open_grid(source: Source, options: Options) -> Grid:
    """The first rows of a file, with a reader for the rest; or all rows of the requested range."""
    grid, skip = Grid(_name(source), options), options.skip
    part = CellRange() if options.range is None else parse_range(options.range)
    rows = _first_rows(source, grid, part)
    skipped = 0 if grid.named else skip  # the lines that `rows` already lacks
    if options.range is None and skipped == skip:
        grid.add(rows)
    else:
        part = part._replace(rows=slice(max(part.rows.start, skip), part.rows.stop))
        grid.read_all(part.crop(chain([rows], grid.rest(0, None) if grid.rest else ()), skipped))
        grid.offset, grid.named = part.columns.start, grid.named and not part.rows.start
        grid.index_columns = max(grid.index_columns - grid.offset, 0)
        grid.notes += [Shown(f"Range: {options.range}")] if options.range else []
    if len(grid.rows) < 20:  # too few to recognize the layout
        grid.read_all()
    if not grid.rows:
        where = f" in {options.range}" if options.range else f" after line {skip}" * bool(skip)
        raise InputError(f"{grid.name} is empty{where}")
    return grid


def _first_rows(source: Source, grid: Grid, part: CellRange) -> Rows:
    """Recognize the format by the first bytes, and fill in what the grid knows about the file."""
    name, options = grid.name, grid.options
    first = next(pieces := _pieces(source, name), "")
    pieces = chain([first], pieces)
    start = first if isinstance(first, bytes) else b""
    kind = next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, start, re.S)), None)
    sheet = part.sheet or options.sheet
    if kind in _UNSUPPORTED:
        raise InputError(f"{name} is {kind}, and refca cannot read that; save it as CSV or xlsx")
    if kind == "workbook":
        rows, grid.name = read_workbook(_all(pieces, name), name, sheet, options.skip, grid.notes)
    elif sheet is not None:
        remedy = "the sheet's name" if part.sheet else option("sheet")
        raise layout_error("sheet", f"{name} is not a workbook; leave out {remedy}")
    elif kind:
        if isinstance(source, str | os.PathLike) and os.path.isfile(source):
            open_file: Any = partial(open, source, "rb")
        else:
            open_file = partial(io.BytesIO, _all(pieces, name))
        rows, grid.rest, grid.index_columns = read_dataset(open_file, kind, name)
        grid.named, grid.delimiter = True, ","
    else:
        if isinstance(first, bytes):
            pieces = decoded(pieces, name, options.encoding, grid.notes)
        text = with_plain_newlines(pieces, name)
        rows, grid.delimiter, grid.rest = split_text(text, name, options, grid.notes, part.rows)
    return rows


def _name(source: Source) -> str:
    if isinstance(source, str) and ("\n" in source or "\0" in source):
        raise InputError(f"{quoted(source)} is not a path; to read a text, pass io.StringIO(text)")
    if isinstance(source, str | os.PathLike):
        return str(source)
    if not hasattr(source, "read"):
        raise InputError(f"cannot read a {type(source).__name__}; give a path or an open file")
    name = str(getattr(source, "name", "the input"))
    return "standard input" if name == "<stdin>" else name


def _pieces(source: Any, name: str) -> Iterator[Any]:
    """The bytes or the text of a file, read once and in order, because it may be a pipe."""
    is_path = isinstance(source, str | os.PathLike)
    try:
        with open(os.path.expanduser(source), "rb") if is_path else nullcontext(source) as file:
            while piece := file.read(PIECE):
                yield piece
    except OSError as error:
        raise InputError(f"cannot read {name} ({error.strerror}); check the path") from None
    except UnicodeError:
        raise InputError(f"{name} was opened in another encoding; give its path instead") from None


def _all(pieces: Iterator[bytes], name: str) -> bytes:
    data = bytearray()
    for piece in pieces:
        data += piece
        check_bytes(len(data), f"{name} holds")
    return bytes(data)
