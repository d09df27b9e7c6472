"""From an xlsx workbook to rows of cells."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from refca.core.errors import InputError, listed
from refca.core.messages import option
from refca.files.decoding import clean
from refca.files.limits import check_bytes, check_cells
from refca.files.numbers import Stored

Rows = list[tuple[int, list[str]]]


def read_workbook(
    data: bytes, name: str, sheet: str | int | None, notes: list[str]
) -> tuple[Rows, str]:
    """The rows of one sheet, each with its number, and the name of the place."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:  # it unpacks no more than it declares
            check_bytes(sum(part.file_size for part in archive.infolist()), f"{name} unpacks to")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl's, of styles and extensions that it skips
            return _read(data, name, sheet, notes)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zip, zlib, XML or openpyxl, variously
        raise InputError(
            f"{name} is not a readable xlsx workbook ({type(error).__name__}); "
            "save it again as xlsx or CSV"
        ) from None


def _read(data: bytes, name: str, sheet: str | int | None, notes: list[str]) -> tuple[Rows, str]:
    from openpyxl import load_workbook

    with closing(load_workbook(io.BytesIO(data), read_only=True, keep_links=False)) as book:
        chosen, *others = _sheets(book, name, sheet)
        name = f"{name}, sheet {chosen.title!r}"
        if others:
            notes.append(
                f"Read sheet {chosen.title!r}; {option('sheet')} chooses another: "
                f"{listed(other.title for other in others)}."
            )
            name += f" (the first; {option('sheet')} chooses another)"
        rows, formulas = {}, {}
        for number, cells in _rows(chosen, name):
            if held := _held(cells):
                rows[number] = {cell.column - 1: _text(cell.value) for cell in held}
            formulas[number] = [cell.column - 1 for cell in held if cell.data_type == "f"]
    if any(formulas.values()):
        with closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book:
            for number, cells in _rows(book[chosen.title], name):
                for j in formulas[number]:
                    if cells[j].value is None and cells[j].data_type != "str":
                        raise InputError(
                            f"{name}, cell {cells[j].coordinate} has a formula without a stored "
                            "value; open the workbook in a spreadsheet program and save it"
                        )
                    rows[number][j] = _text(cells[j].value)
    width = max(map(max, rows.values()), default=-1) + 1
    check_cells(width * len(rows), 0, name)
    return [(number, [row.get(j, "") for j in range(width)]) for number, row in rows.items()], name


def _sheets(book: Any, name: str, sheet: str | int | None) -> list[Any]:
    """The sheet that was asked for, or else those that are visible and hold something."""
    sheets = book.worksheets
    if sheet is None:
        shown = [s for s in sheets if s.sheet_state == "visible"]
        return [s for s in shown if any(_held(row) for _, row in _rows(s, name))] or sheets[:1]
    found = [s for s in sheets if s.title.casefold() == str(sheet).casefold()]
    found = found or [s for k, s in enumerate(sheets, 1) if str(k) == str(sheet)]
    if not found:
        raise InputError(f"{name} has no sheet {sheet!r}; it has {listed(s.title for s in sheets)}")
    return found


def _held(cells: Any) -> list[Any]:
    return [cell for cell in cells if cell.value is not None]


def _rows(sheet: Any, name: str) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong, either way
    seen = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        seen += len(cells)
        check_cells(seen, number, name)
        if cells:
            yield number, cells


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else clean(str(value))
