"""However a table is saved, it reads as the clean file does."""

import codecs
import io
import re
import unicodedata

import pytest

import refca
from refca.files.numbers import parse_numbers
from tests.files.reading import parts, read, refusal, table

CLEAN = ",café,New York,Bern\ncafé,1200.5,35,12\nNew York,41,2310,18\nBern,15,22,640\n"
LABELS = ["café", "New York", "Bern"]
EXPECTED = LABELS, LABELS, [[1200.5, 35, 12], [41, 2310, 18], [15, 22, 640]]
SEMICOLONS = CLEAN.replace(",", ";")
ALIGNED = """\
            café  New York  Bern
café      1200.5        35    12
New York      41      2310    18
Bern          15        22   640
"""
SAVED = {
    "clean": CLEAN,
    "UTF-8 mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 without mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "separate accents": unicodedata.normalize("NFD", CLEAN),
    "CR LF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "CR CR LF": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.strip(),
    "semicolons": SEMICOLONS,
    "declared delimiter": "sep=;\n" + SEMICOLONS,
    "decimal comma": SEMICOLONS.replace("1200.5", "1200,5"),
    "quoted decimal comma": CLEAN.replace("1200.5", '"1200,5"'),
    "thousands points": SEMICOLONS.replace("1200.5", "1.200,5").replace("2310", "2.310"),
    "thousands commas": CLEAN.replace("1200.5", '"1,200.5"').replace("2310", '"2,310"'),
    "thousands spaces": CLEAN.replace("1200", "1\u202f200").replace("2310", "2 310"),
    "thousands apostrophes": CLEAN.replace("2310", "2'310"),
    "exponent": CLEAN.replace("2310", "2.31E+03"),
    "all quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "stray spaces": CLEAN.replace(",", " ,\xa0 ").replace("\n", " \n"),
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n  \n"),
    "empty columns": "".join(f",,{line},,\n" for line in CLEAN.splitlines()),
    "title and notes": f"Table 1. Moves\n(thousands)\n\n{CLEAN}\nSource: census, 1982\n* estimate",
    "padded title": f"Moves,,,\n{CLEAN}Source: census,,,\n",
    "export details": f"Exported:,2020-01-01\nUnit:,persons\n\n{CLEAN}",
    "comments": f"# made by a script\n{CLEAN}",
    "corner": "from" + CLEAN,
    "header one short": CLEAN[1:],
    "markdown": "| |café|New York|Bern|\n|---|--:|--:|--:|\n"
    + "".join(f"|{line.replace(',', '|')}|\n" for line in CLEAN.splitlines()[1:]),
    "aligned": ALIGNED,
    "aligned with a title": f"Moves between towns, 1982\n\n{ALIGNED}\nSource: census of 1982",
    "aligned from a web page": ALIGNED.replace(" ", "\xa0"),
    "aligned with a decimal comma": ALIGNED.replace(".", ","),
}


@pytest.mark.parametrize("name", SAVED)
def test_same_table(name):
    assert table(SAVED[name]) == EXPECTED


def test_paths_and_open_files(tmp_path, monkeypatch):
    path = tmp_path / "moves é.csv"
    path.write_bytes(CLEAN.encode())
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    for source in (path, str(path), "~/moves é.csv", io.StringIO(CLEAN)):
        assert parts(refca.read_table(source)) == EXPECTED
    assert path.read_bytes() == CLEAN.encode()


@pytest.mark.parametrize(
    ("source", "message"),
    [("absent.csv", "cannot read absent.csv"), (CLEAN, "StringIO"), ([[1, 2]], "give a path")],
)
def test_what_is_no_file(source, message):
    with pytest.raises(refca.InputError, match=message):
        refca.read_table(source)


def test_what_is_left_out_is_told():
    _, notes = read(SAVED["title and notes"])
    assert "lines 1 to 2, above the table: 'Table 1. Moves'" in notes
    assert "lines 9 to 10, below the table" in notes
    assert "read as cp1252" in read(SAVED["cp1252"])[1]


@pytest.mark.parametrize(
    ("label", "encoding"),
    [
        ("Москва", "cp1251"),
        ("Łódź", "cp1250"),
        ("Αθήνα", "cp1253"),
        ("北京", "gbk"),
        ("東京", "cp932"),
        ("꾸뎀옙", "cp949"),
    ],
)
def test_other_code_pages_are_not_guessed(label, encoding):
    data = f",a,b\nx,1,2\n{label},3,4".encode(encoding)
    assert "--encoding" in refusal(data)
    assert table(data, encoding=encoding)[0] == ["x", label]


@pytest.mark.parametrize(
    ("cell", "point", "comma"),
    [("1,200", 1200, 1.2), ("1.200", 1.2, 1200), ("12,345", 12345, 12.345)],
)
def test_an_ambiguous_separator_is_not_guessed(cell, point, comma):
    text = f";a;b / x;{cell};2 / y;3;4"
    message = refusal(text)
    assert "line 2, column 2" in message
    assert '--decimal "."' in message and '--decimal ","' in message
    assert table(text, decimal=".")[2][0][0] == point
    assert table(text, decimal=",")[2][0][0] == comma


def test_between_commas_a_point_is_decimal():
    assert table(",a,b / x,1.234,2 / y,3,4")[2][0][0] == 1.234
    assert "--decimal" in refusal(",a,b / x,1.200,2 / y,3,4")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "is empty"),
        (b"%PDF\x00\x00" + bytes(range(256)), {}, "neither text nor a workbook"),
        ("é,è,b\nx,1,2\n".encode() + b"\xe9,3,4", {}, "mostly UTF-8, but line 3"),
        (CLEAN.encode("cp1252"), {"encoding": "utf-8"}, "not valid utf-8"),
        (CLEAN, {"encoding": "klingon"}, "encoding 'klingon' is not known"),
        (',a,b / "x,1,2 / y,3,4', {}, "line 2 has a quote that is not closed"),
        (";a;b / x;1,5;2.5 / y;3;4", {}, "same decimal mark"),
        (";a;b / x;1,5;2 / y;3;4", {"decimal": "."}, 'not a number with --decimal "."'),
        (CLEAN, {"delimiter": ";;"}, "not one character"),
        (CLEAN, {"delimiter": 5}, "not one character"),
        (CLEAN, {"sheet": 1}, "leave out --sheet"),
        (CLEAN, {"header": 0}, "header is 0"),
        (CLEAN, {"skip": -1}, "whole number"),
        (CLEAN, {"skip": 9}, "empty after line 9"),
        (CLEAN, {"lag": 2}, "--lag does not apply"),
    ],
)
def test_refusals(text, options, message):
    assert message in refusal(text, **options)


def test_skip_keeps_the_line_numbers():
    assert table("1,2,3,4\n" + CLEAN, skip=1) == EXPECTED
    assert "line 3, column 3" in refusal("1,2,3,4\n" + CLEAN.replace("35", "x"), skip=1)


@pytest.mark.parametrize(
    "cells", [[], ["1", "", "2.5e3"], ["1,5", "1,200", "+3", ",5"], ["1.", "-0.125", "7"]]
)
def test_the_quick_way_with_numbers_agrees_with_the_general_one(cells):
    general = parse_numbers([*cells, "NA"], str)[:-1]
    assert parse_numbers(cells, str).tolist() == pytest.approx(general.tolist(), 0, nan_ok=True)
