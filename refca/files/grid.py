"""From a file of any kind to a grid of cells. Every reader starts here."""

import os
from dataclasses import dataclass, field
from functools import cache
from typing import IO, Any, TypeAlias

from refca.core.errors import InputError, check_whole
from refca.core.messages import option
from refca.files.decoding import clean, decode, tidy
from refca.files.limits import check_bytes
from refca.files.messages import quoted
from refca.files.splitting import split
from refca.files.workbook import read_workbook

Source: TypeAlias = str | os.PathLike[str] | IO[Any]


@dataclass
class Grid:
    """The rows of a file that hold something, as trimmed text. They may differ in length.

    `lines` has each row's line number, and `delimiter` is empty for a workbook. Whoever takes
    something out of the grid says so in `notes`.
    """

    name: str
    rows: list[list[str]]
    lines: list[int]
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)

    def place(self, row: int, column: int | None = None) -> str:
        """Where a row or cell is, for a message."""
        place = f"{self.name}, line {self.lines[row]}"
        return place if column is None else f"{place}, column {column + 1}"

    def after_blank(self, row: int) -> bool:
        """Whether an empty line stands between this row and the one before."""
        return 0 < row < len(self.lines) and self.lines[row] > self.lines[row - 1] + 1

    def keep(self, start: int, stop: int | None = None) -> None:
        """Keep only these rows."""
        self.rows, self.lines = self.rows[start:stop], self.lines[start:stop]


def read_grid(
    source: Source,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    sheet: str | int | None = None,
    skip: int = 0,
) -> Grid:
    """The cells of a text file or workbook, given by its path or as an open file.

    >>> import io
    >>> read_grid(io.StringIO('a; "b;c"\\r\\n\\r\\n1,5;2')).rows
    [['a', 'b;c'], ['1,5', '2']]
    """
    check_whole(skip, "skip", least=0)
    data, name = _content(source)
    grid = Grid(name, [], [])
    if isinstance(data, bytes) and data.startswith(b"PK\x03\x04"):
        numbered, grid.name = read_workbook(data, name, sheet, grid.notes)
        rows = ((line, row) for line, row in numbered if line > skip)
    elif sheet is not None:
        raise InputError(f"{name} is not an xlsx workbook; leave out {option('sheet')}")
    else:
        text = data if isinstance(data, str) else decode(data, name, encoding, grid.notes)
        raw, grid.delimiter = split(tidy(text, name), name, delimiter, skip)
        cleaned = cache(clean)  # equal cells then share one string
        rows = ((line, list(map(cleaned, row))) for line, row in raw)
    for line, row in rows:
        if any(row):
            grid.rows.append(row)
            grid.lines.append(line)
    if not grid.rows:
        raise InputError(f"{grid.name} is empty" + (f" after line {skip}" if skip else ""))
    return grid


def _content(source: Source) -> tuple[bytes | str, str]:
    is_path = isinstance(source, str | os.PathLike)
    if not is_path and not hasattr(source, "read"):
        raise InputError(f"cannot read a {type(source).__name__}; give a path or an open file")
    name = str(source if is_path else getattr(source, "name", "the input"))
    name = "standard input" if name == "<stdin>" else name
    if isinstance(source, str) and ("\n" in source or "\0" in source):
        raise InputError(f"{quoted(source)} is no path; to read a text, pass io.StringIO(text)")
    try:
        if isinstance(source, str | os.PathLike):
            with open(os.path.expanduser(source), "rb") as file:
                check_bytes(os.fstat(file.fileno()).st_size, f"{name} holds")
                data = _read(file, name)
        else:
            data = _read(source, name)
    except OSError as error:
        raise InputError(f"cannot read {name} ({error.strerror}); check the path") from None
    except UnicodeError:
        raise InputError(f"{name} was opened in another encoding; give its path instead") from None
    return data, name


def _read(file: IO[Any], name: str) -> bytes | str:
    """In pieces, since a pipe has no size to check beforehand."""
    pieces, size = [], 0
    while piece := file.read(2**20):
        pieces.append(piece)
        check_bytes(size := size + len(piece), f"{name} holds")
    return pieces[0][:0].join(pieces) if pieces else ""
