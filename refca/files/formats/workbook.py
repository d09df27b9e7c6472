"""Read one sheet of an xlsx, xls or ods workbook as rows of cells.

The library calamine does the reading. It allocates memory for every cell up to the furthest one,
and it reads an error such as #DIV/0! as an empty cell. So the XML of the sheet is first searched
for its size and for errors.
"""

import io
import re
import zipfile
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

from refca.core.errors import InputError, listed
from refca.core.messages import option
from refca.files.formats.cell_range import column_number
from refca.files.formats.cells import Rows, as_text
from refca.files.formats.limits import check_bytes, check_cells
from refca.files.messages import assumption, layout_error

Errors = dict[tuple[int, int], str]  # by row and column, from 0

_FILLED_CELL = re.compile(rb""" r=["']([A-Za-z]+)(\d+)[^>/]*>""")
_ERROR = re.compile(rb' t="e"[^>/]*>.*?v>(#[^<]*)<')
_FORMULA_WITHOUT_VALUE = re.compile(rb"f(?:>|\b[^<>]*/>)(?:<(?:\w+:)?v ?/>|<v></v>)?</(?:\w+:)?c>")
_ODS = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(?![\w-])([^>]*)>(?:<text:p>(#[^<]*))?")


def read_workbook(
    data: bytes, name: str, sheet: str | int | None, skip: int, notes: list[str]
) -> tuple[Rows, str]:
    """The rows of one sheet, and how messages should name that sheet."""
    try:
        chosen, errors, name = _sheet(data, name, sheet, notes)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            f"{name} is not a readable xlsx, xls or ods workbook ({type(error).__name__}); "
            "save it again as one, without a password, or as CSV"
        ) from None
    if not chosen.start:
        return [], name
    check_cells((chosen.end[1] + 1) * (chosen.end[0] + 1), chosen.end[0], name)
    cells = chosen.to_python(skip_empty_area=False)
    for (i, j), text in errors.items():
        if i < len(cells) and j < len(cells[i]):
            cells[i][j] = text
    text_of = lru_cache(2**16, typed=True)(as_text)  # equal cells then share one string
    return [(k, list(map(text_of, row))) for k, row in enumerate(cells, 1) if k > skip], name


def _sheet(
    data: bytes, name: str, sheet: str | int | None, notes: list[str]
) -> tuple[Any, Errors, str]:
    """The requested sheet, or else the first visible sheet that is not empty."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    if archive:  # zipfile never unpacks more than the declared size
        check_bytes(sum(part.file_size for part in archive.infolist()), f"{name} unpacks to")
    is_ods = archive and "content.xml" in archive.namelist()
    in_ods = _search_ods(archive.read("content.xml"), name) if archive and is_ods else []
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    titles = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible] or [sheets[0].name]
    if sheet is not None:
        titles = [s.name for s in sheets if s.name.casefold() == str(sheet).casefold()]
        titles = titles or [s.name for k, s in enumerate(sheets, 1) if str(k) == str(sheet)]
    if not titles:
        known = listed(s.name for s in sheets)
        raise layout_error("sheet", f"{name} has no sheet {sheet!r}; it has {known}")
    parts = _parts(archive) if archive and not is_ods else {}
    while True:
        title = titles.pop(0)
        place = f"{name}, sheet {title!r}"
        errors = in_ods[book.sheet_names.index(title)] if is_ods else {}
        if archive and parts:
            errors = _search_xlsx(archive.read(parts[title]), place)
        if (chosen := book.get_sheet_by_name(title)).start or not titles:
            break

    def is_filled(title: str) -> bool:
        if archive and parts:  # calamine would read the whole sheet
            return bool(_FILLED_CELL.search(archive.open(parts[title]).read(2**20)))
        return bool(book.get_sheet_by_name(title).start)

    if titles := list(filter(is_filled, titles)):
        others = f"{option('sheet')} chooses another: {listed(titles)}"
        notes.append(assumption("sheet", f"Read sheet {title!r}; {others}."))
        place += f" (the first sheet; {others})"
    return chosen, errors, place


def _parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The path of each sheet inside an xlsx archive."""
    book, links = (
        ElementTree.fromstring(archive.read(f"xl/{part}"))
        for part in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    paths = {link.get("Id"): link.attrib["Target"].lstrip("/") for link in links}
    return {
        sheet.attrib["name"]: "xl/" + paths[link].removeprefix("xl/")
        for sheet in book.iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id")
    }


def _search_xlsx(xml: bytes, name: str) -> Errors:
    """Find cells with an error. Refuse a sheet that is too large or has an uncomputed formula."""

    def cell_at(position: int) -> tuple[bytes, ...]:
        start = xml.rindex(b' r="', 0, position + 20)
        tag = xml[xml.rindex(b"<", 0, start) : xml.index(b">", start) + 1]
        return *_FILLED_CELL.findall(tag)[0], tag

    width = height = 0
    for start in range(0, len(xml), 2**22):
        if held := _FILLED_CELL.findall(xml, start, start + 2**22 + 1000):
            width = max(width, *(column_number(x.decode()) for x in {x for x, _ in held}))
            height = max(height, *map(int, {number for _, number in held}))
            check_cells(width * height, height, name)
    for formula in _FORMULA_WITHOUT_VALUE.finditer(xml):
        letters, number, tag = cell_at(formula.start() - 20)
        if b't="str"' not in tag:
            raise InputError(
                f"{name}, cell {(letters + number).decode()} has a formula without a stored "
                "value; open the workbook in a spreadsheet program and save it"
            )
    errors = ((cell_at(error.start(1) - 20), error[1].decode()) for error in _ERROR.finditer(xml))
    return {(int(row) - 1, column_number(x.decode()) - 1): text for (x, row, _), text in errors}


def _search_ods(xml: bytes, name: str) -> list[Errors]:
    """Find cells with an error in each sheet. The size limit applies to all sheets together."""
    sheets: list[Errors] = []
    cells = width = height = top = bottom = j = 0
    for tag in _ODS.finditer(xml):
        kind, attributes, error = tag.groups()
        repeated = b"-repeated" in attributes and re.search(rb"-repeated=.(\d+)", attributes)
        times = int(repeated[1]) if repeated else 1
        if not kind:
            sheets.append({})
            cells, width, height, bottom = cells + width * height, 0, 0, 0
        elif kind == b"-row":
            top, bottom, j = bottom, bottom + times, 0
        else:
            j += times
            if b"value" in attributes and (j > width or bottom > height):
                width, height = max(width, j), bottom
                check_cells(cells + width * height, height, name)
            if error and b'"error"' in attributes:
                for i in range(top, bottom):
                    sheets[-1] |= {(i, k): error.decode() for k in range(j - times, j)}
    return sheets
