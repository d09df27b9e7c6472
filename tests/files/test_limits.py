"""Past a limit a file is refused, before the memory is spent."""

import io
import tracemalloc
import zipfile

import openpyxl
import pytest

import refca
from refca.files.formats import limits
from tests.files.reading import read, refusal
from tests.files.test_workbook import ods

MB = 2**20


def refused_within(megabytes, message, source, **options):
    read_table = refca.read_table
    tracemalloc.start()
    try:
        with pytest.raises(refca.InputError, match=message):
            read_table(source, **options)
        return tracemalloc.get_traced_memory()[1] < megabytes * MB
    finally:
        tracemalloc.stop()


def test_a_small_file_needs_little_memory(tmp_path):
    (path := tmp_path / "small.csv").write_text("a,b,c")
    assert refused_within(5, "single row", path)


def test_a_line_without_an_end_is_read_no_further_than_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 4 * MB)
    assert refused_within(8, "more than 4 MB", io.BytesIO(b"x" * 20 * MB))


def test_a_workbook_that_unpacks_to_too_much_is_not_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 20 * MB)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(21 * MB))
    file.seek(0)
    assert refused_within(10, "unpacks to more than 20 MB", file)


def test_two_identifiers_are_not_crossed():
    lines = "".join(f"a{k},b{k}\n" for k in range(8000))  # the table would take 512 MB
    file = io.StringIO("r,c\n" + lines)
    assert refused_within(20, "8,000 × 8,000 cells", file, rows="r", columns="c")


def test_short_sequences_are_not_padded_to_a_very_long_one():
    file = io.StringIO("a,b," * 5000 + "\n" + "a,b\n" * 5000)  # 400 MB once padded
    assert refused_within(20, "past the limit", file, sequences=True)


def test_too_many_states():
    text = "".join(f"s{k % 6000}\n" for k in range(12_000))
    assert "6000 distinct states" in refusal(text, sequences=True)


@pytest.mark.parametrize("text", ["1,2,3\n" * 50, "1 2 3\n" * 50, "1,2\n3,4" + "\n" * 200])
def test_cells_and_lines(text, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 100)
    monkeypatch.setattr(limits, "MAX_LINES", 100)
    assert "past the limit of 100 cells or 100 lines" in refusal(text)


def test_cells_of_a_workbook(monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["A2"] = book.active["BZ3"] = 1
    book.save(file := io.BytesIO())
    monkeypatch.setattr(limits, "MAX_CELLS", 100)
    assert "past the limit" in refusal(file.getvalue())


def test_only_the_columns_in_use_count(monkeypatch):
    text = "a,b,c,d / " + "x,y,x,y / y,y,x,x / " * 20
    monkeypatch.setattr(limits, "MAX_USED", 100)
    assert "past the limit of 100 cells" in refusal(text, refca.read_records)
    assert len(read(text, refca.read_records, variables="a:b")[0]["b"]) == 40


def test_memory_does_not_grow_with_the_columns_that_are_not_used():
    data = io.BytesIO(b"a,b,c\n" + (b"x,y," + b"z" * 995 + b"\n") * 40 * 2**10)  # 40 MB
    tracemalloc.start()
    try:
        assert len(refca.read_records(data, variables="a,b", header=True).index) == 40 * 2**10
        assert tracemalloc.get_traced_memory()[1] < 20 * MB
    finally:
        tracemalloc.stop()


def test_a_far_cell_of_a_workbook_is_refused_before_the_sheet_is_loaded():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(file := io.BytesIO())
    assert "past the limit" in refusal(file.getvalue())
    assert "past the limit" in refusal(ods([[1]], rows=1_000_000, columns=16_000))
