"""xlsx, xls and ods."""

import datetime
import io
import shutil
import subprocess
import zipfile

import openpyxl
import pytest

import refca
from tests.files.reading import parts, read, refusal, table

ROWS = [[None, "a", "b"], ["x", 1.234, 2], ["y", 3, 4]]
EXPECTED = ["x", "y"], ["a", "b"], [[1.234, 2], [3, 4]]


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


def with_xml(data, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as before, zipfile.ZipFile(file, "w") as after:
        assert any(old in before.read(name) for name in before.namelist())
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(old, new))
    return file.getvalue()


def test_a_stored_number_has_no_decimal_mark():
    assert table(workbook(s=ROWS)) == table(workbook(s=ROWS), decimal=",") == EXPECTED


def test_numbers_typed_as_text():
    assert table(workbook(s=[ROWS[0], ["x", 1.234, " 2 "], ["y", "3,0", 4]])) == EXPECTED
    assert "--decimal" in refusal(workbook(s=[*ROWS, ["z", "1,200", 1.5]]))


def test_a_sheet_with_a_title_totals_and_notes():
    def decorate(book):
        book["s"].merge_cells("B1:E1")
        book["s"]["Z900"].number_format = "0.0"

    rows = [["Table 3: moves"], [], ["region", 1990, 2000, "Total"], ["x", 10, 20, 30]]
    rows += [["y", 5, None, 5], ["z", 1, 2, 3], ["Total", 16, 22, 38], [], ["Source: census"]]
    result, notes = read(workbook(decorate, s=[[None, *row] for row in rows]))
    assert parts(result) == (["x", "y", "z"], ["1990", "2000"], [[10, 20], [5, None], [1, 2]])
    assert all(told in notes for told in ("line 1", "line 9", "totals", "1 cell has no count"))


def test_sheets():
    data = workbook(empty=[], about=[["Read me"]], Moves=ROWS)
    assert "sheet 'about' (the first sheet; --sheet chooses another: 'Moves')" in refusal(data)
    assert table(data, sheet="moves") == table(data, sheet=3) == table(data, sheet="3") == EXPECTED
    assert "it has 'empty', 'about', 'Moves'" in refusal(data, sheet="other")
    assert "--sheet chooses another: 'b'" in read(workbook(a=ROWS, b=ROWS))[1]


def test_a_formula_gives_its_stored_value():
    data = workbook(s=[*ROWS[:2], ["y", 3, "=2+2"]])
    assert "cell C3 has a formula without a stored value" in refusal(data)
    assert table(with_xml(workbook(s=ROWS), b"<v>4</v>", b"<f>2+2</f><v>4</v>")) == EXPECTED


def test_the_size_that_a_sheet_declares_is_not_believed():
    assert table(with_xml(workbook(s=ROWS), b'ref="A1:C3"', b'ref="A1:B2"')) == EXPECTED


def test_dates():
    start, end = datetime.date(1970, 1, 3), datetime.datetime(1970, 1, 5, 12)
    data = workbook(s=[["id", "start", "end", "state"], [1, start, end, True]])
    h, _ = read(data, refca.read_histories)
    assert (h.ids, h.states, h.dated, *h.start, *h.end) == (("1",), ("TRUE",), True, 2, 4.5)


@pytest.mark.parametrize("cut", [40, -40])
def test_a_damaged_workbook(cut):
    assert "not a readable xlsx" in refusal(workbook(s=ROWS)[:cut])


def ods(cells, rows=1, columns=1):
    """A sheet in which each row, and each cell, is repeated so often."""

    def cell(value):
        kind = f'office:value-type="float" office:value="{value}"'
        if isinstance(value, str):
            kind = 'office:value-type="string"'
            kind += ' office:string-value="" calcext:value-type="error"' * value.startswith("#")
        held = f" {kind}><text:p>{value}</text:p></table:table-cell>" if value else "/>"
        return f'<table:table-cell table:number-columns-repeated="{columns}"{held}'

    row = f'<table:table-row table:number-rows-repeated="{rows}">{{}}</table:table-row>'
    body = "".join(row.format("".join(map(cell, line))) for line in cells)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="s">{body}</table:table>')
    return file.getvalue()


def test_ods():
    assert table(ods(ROWS)) == EXPECTED


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_xls_that_libreoffice_wrote(tmp_path):
    (path := tmp_path / "moves.xlsx").write_bytes(workbook(s=ROWS))
    profile = f"-env:UserInstallation={tmp_path.as_uri()}/profile"
    command = ["soffice", profile, "--headless", "--convert-to", "xls", path.name]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert parts(refca.read_table(path.with_suffix(".xls"))) == EXPECTED


@pytest.mark.parametrize("save", [ods, lambda rows: workbook(s=rows)])
def test_an_error_is_no_empty_cell(save):
    data = save([*ROWS[:2], ["y", "#DIV/0!", 4]])
    assert "line 3, column 2 holds '#DIV/0!'" in refusal(data, empty="zero")


def test_clock_times():
    times = datetime.time(0, 1, 30), datetime.timedelta(hours=30)
    data = workbook(s=[["id", "start", "end", "state"], [1, *times, "a"]])
    h, _ = read(data, refca.read_histories)
    assert (*h.start, *h.end) == (90, 108_000)


def test_true_is_not_one():
    data = workbook(s=[["p", "q"], [True, 1], [" ", None], [1, True]])
    assert read(data, refca.read_records)[0] == {"p": ["TRUE", "1"], "q": ["1", "TRUE"]}
