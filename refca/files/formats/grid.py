"""From a file of any kind to a grid of cells. Every reader starts here."""

import os
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from itertools import chain
from typing import IO, Any, TypeAlias

from refca.core.errors import InputError
from refca.core.messages import option
from refca.files.formats.datasets import as_csv, dataset_kind
from refca.files.formats.decoding import decoded, tidy
from refca.files.formats.limits import check_bytes, check_cells
from refca.files.formats.text import Rest, Rows, split
from refca.files.formats.workbook import read_workbook
from refca.files.messages import layout_error, quoted
from refca.files.options import Options

Source: TypeAlias = str | os.PathLike[str] | IO[Any]

PIECE = 2**16  # bytes that are read at a time
_WORKBOOKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass
class Grid:
    """The rows of a file that hold something, as trimmed text. They may differ in length.

    Of a large text these are only the first, and `rest` reads the others. `lines` has each row's
    line number, and `delimiter` is empty for a workbook. `named` is true of a file that is known to
    hold names and records, and nothing else. Whoever takes something out says so in `notes`.
    """

    name: str
    options: Options
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    named: bool = False
    offset: int = 0
    rest: Rest | None = None
    endings: list[Callable[["Grid"], None]] = field(default_factory=list)

    def place(self, row: int, column: int | None = None) -> str:
        """Where a row or cell is, for a message."""
        place = f"{self.name}, line {self.lines[row]}"
        return place if column is None else f"{place}, column {column + 1}"

    def after_blank(self, row: int) -> bool:
        """Whether an empty line stands between this row and the one before."""
        return 0 < row < len(self.lines) and self.lines[row] > self.lines[row - 1] + 1

    def add(self, rows: Rows) -> None:
        """Append those rows that hold something."""
        self.lines += [line for line, row in rows if any(row)]
        self.rows += [row for _, row in rows if any(row)]

    def at_end(self, trim: Callable[["Grid"], None]) -> None:
        """Apply `trim` to a grid that has the file's last rows: now, or once they are read."""
        if self.rest:
            self.endings.append(trim)
        elif not self.named:
            trim(self)

    def read_all(self) -> None:
        """Take in the rest, row by row."""
        cells = sum(map(len, self.rows))
        for rows in self.rest(0, None) if self.rest else ():
            assert isinstance(rows, list)
            self.add(rows)
            check_cells(cells := cells + sum(len(r) for _, r in rows), len(self.rows), self.name)
        self.rest = None
        for trim in self.endings:
            self.at_end(trim)


def read_grid(source: Source) -> Grid:
    """All cells of a text file or workbook, given by its path or as an open file.

    >>> import io
    >>> read_grid(io.StringIO('a; "b;c"\\r\\n\\r\\n1,5;2')).rows
    [['a', 'b;c'], ['1,5', '2']]
    """
    grid = open_grid(source, Options())
    grid.read_all()
    return grid


def open_grid(source: Source, options: Options) -> Grid:
    """The first rows of a file, and the way to the others."""
    grid = Grid(name := _name(source), options)
    delimiter, sheet, skip = options.delimiter, options.sheet, options.skip
    first = next(pieces := _pieces(source, name), "")
    pieces = chain([first], pieces)
    if isinstance(first, bytes) and first.startswith(_WORKBOOKS):
        rows, grid.name = read_workbook(_all(pieces, name), name, sheet, skip, grid.notes)
    elif sheet is not None:
        raise layout_error("sheet", f"{name} is not a workbook; leave out {option('sheet')}")
    else:
        if isinstance(first, bytes) and (kind := dataset_kind(first)):
            pieces, delimiter, grid.named = as_csv(_all(pieces, name), kind, name), ",", True
        elif isinstance(first, bytes):
            pieces = decoded(pieces, name, options.encoding, grid.notes)
        rows, grid.delimiter, grid.rest = split(
            tidy(pieces, name), name, delimiter, skip, grid.notes
        )
    grid.add(rows)
    if len(grid.rows) < 20:  # too few to judge by
        grid.read_all()
    if not grid.rows:
        raise InputError(f"{grid.name} is empty" + (f" after line {skip}" if skip else ""))
    return grid


def _name(source: Source) -> str:
    if isinstance(source, str) and ("\n" in source or "\0" in source):
        raise InputError(f"{quoted(source)} is no path; to read a text, pass io.StringIO(text)")
    if isinstance(source, str | os.PathLike):
        return str(source)
    if not hasattr(source, "read"):
        raise InputError(f"cannot read a {type(source).__name__}; give a path or an open file")
    name = str(getattr(source, "name", "the input"))
    return "standard input" if name == "<stdin>" else name


def _pieces(source: Any, name: str) -> Iterator[Any]:
    """Bytes or text, read once and in order, as a pipe demands."""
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
