"""The options `range` and `where`, in the three readers."""

import io

import numpy as np
import pandas as pd
import pytest

import refca
from refca.files.formats import text as text_files
from tests.files.reading import kinds, parts, read, refusal, table

SHEET = [
    ["Two\ntables", "", "", "", "", "", ""],
    [""] * 7,
    ["", "", "a", "b", "", "", "note"],
    ["", "x", 1, 2, "", "", "see"],
    ["", "y", 3, 4, "", "", "below"],
    ["", "", "c", "d", "e", "", ""],
    ["", "u", 5, 6, 7, "", ""],
    ["", "v", 8, 9, 10, "", ""],
]
FIRST = ["x", "y"], ["a", "b"], [[1, 2], [3, 4]]
SECOND = ["u", "v"], ["c", "d", "e"], [[5, 6, 7], [8, 9, 10]]


def saved(kind):
    frame = pd.DataFrame(SHEET)
    if kind != "xlsx":
        return frame.to_csv(header=False, index=False, sep=kind).encode()
    with pd.ExcelWriter(file := io.BytesIO()) as book:
        frame.to_excel(book, sheet_name="Ann's tables", header=False, index=False)
        frame[2:].to_excel(book, sheet_name="Other", header=False, index=False)
    return file.getvalue()


@pytest.mark.parametrize("kind", [",", ";", "\t", "xlsx"])
@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("B3:D5", FIRST),
        ("$b$3:$d$5", FIRST),
        ("D5:B3", FIRST),
        ("B6", SECOND),
        ("6:8", SECOND),
        ("A6:Z99", SECOND),
    ],
)
def test_a_range_counts_rows_and_columns_as_a_spreadsheet_does(kind, cells, expected):
    assert table(saved(kind), range=cells) == expected


def test_a_range_may_name_its_sheet():
    assert table(saved("xlsx"), range="Other!B1:D3") == FIRST
    assert table(saved("xlsx"), range="'Ann''s tables'!B3:D5") == FIRST
    assert "is not a workbook" in refusal(saved(","), range="Other!B1:D3")


def test_a_range_of_aligned_text_ignores_the_other_tables():
    text = "   a  b / x  1  2 / y  3  4 /  / " + "        c   d   e / u u     5       7 / v  "
    text += "     8   9  10"
    assert table(text, range="1:3") == FIRST
    assert table(text, range="5:7") == (["u u", "v"], ["c", "d", "e"], [[5, None, 7], [8, 9, 10]])


def test_a_range_reaches_beyond_the_first_block(monkeypatch):
    monkeypatch.setattr(text_files, "SAMPLE", 500)
    text = "p,q,r / " * 30_000 + ",a,b / x,1,2 / y,3,4 / " + "p,q,r / " * 300
    assert table(text, range="A30001:C30003") == FIRST


def test_a_range_of_records_and_of_histories():
    text = "junk,,, / ,id,time,state / 7,A,0,in / 7,A,4,out / 7,B,0,in / 7,B,9,out"
    assert read(text, refca.read_records, range="D2:D4")[0] == {"state": ["in", "out"]}
    assert read(text, refca.read_histories, range="B2:D5", until=6)[0].end.tolist() == [4, 6, 6]


@pytest.mark.parametrize("cells", ["", "B0:C3", "B3-D5", "B3:D5:E6", 5, "Sheet!", "top"])
def test_what_is_no_range(cells):
    assert "is not a range of cells" in refusal(saved(","), range=cells)


def test_an_empty_range_and_the_place_of_a_cell():
    assert "is empty in M30:P40" in refusal(saved(","), range="M30:P40")
    assert "line 4, column 4 holds 'oops'" in refusal(
        "title / ,,a,b / ,x,1,2 / ,y,3,oops / ,z,3,4", range="B2:D5"
    )


MOVES = pd.DataFrame(
    [(year, sex, a, b) for year in (9, 10, 11) for sex in "FMX" for a in "xy" for b in "uv"],
    columns=["year", "sex", "a", "b"],
).assign(n=np.random.default_rng(0).integers(1, 900, 36))
LONG = {"rows": "a", "columns": "b", "count": "n"}


@pytest.mark.parametrize(
    ("where", "query"),
    [
        ("sex=F", "sex == 'F'"),
        ("SEX = f", "sex == 'F'"),
        ("2=F,X", "sex != 'M'"),
        ("sex!=F,X", "sex == 'M'"),
        ("year=9:10", "year < 11"),
        (["year!=10", "sex=M"], "year != 10 and sex == 'M'"),
        ({"year": [9, 11.0], "sex": "X"}, "year != 10 and sex == 'X'"),
    ],
)
def test_where_selects_as_pandas_does(where, query):
    expected = MOVES.query(query).pivot_table("n", "a", "b", "sum").to_numpy().tolist()
    assert table(MOVES.to_csv(index=False), where=where, **LONG)[2] == expected


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("sex=W", "column 'sex' has no value 'W' for --where; its values are 'F', 'M', 'X'"),
        ("year!=12", "its values are '9', '10', '11'"),
        ("age=3", "has no column 'age' for --where"),
        ("sex", "write COLUMN=VALUE"),
        (3, "write COLUMN=VALUE"),
        (["sex=F", "sex=M"], "no line of the input meets all the conditions"),
    ],
)
def test_a_condition_that_selects_nothing(where, message):
    assert message in refusal(MOVES.to_csv(index=False), where=where, **LONG)


def test_lines_that_are_not_selected_may_hold_anything():
    text = "unit,a,b,n / k,x,u,1 / k,x,v,2 / k,y,u,3 / k,y,v,4 / %,z,u,oops / ,z,w,-1"
    assert table(text, where="unit=k", **LONG) == (["x", "y"], ["u", "v"], [[1, 2], [3, 4]])
    assert table(text, where=["unit!=", "unit!=%"], **LONG)[2] == [[1, 2], [3, 4]]


def test_another_spelling_of_a_selected_value_is_pointed_out():
    text = MOVES.to_csv(index=False).replace("F", "f", 1)
    assert "spelled almost alike: 'F', 'f'" in read(text, where="sex=F", **LONG)[1]


def test_the_selected_lines_may_all_come_late(monkeypatch):
    monkeypatch.setattr(text_files, "SAMPLE", 500)
    text = "year,a,b / " + "1,p,q / " * 30_000 + "2,x,u / 2,x,v / 2,y,v / 2,y,v"
    assert table(text, rows="a", columns="b", where="year=2")[2] == [[1, 1], [0, 2]]


def test_a_column_that_is_limited_to_one_value_is_no_variable():
    text = MOVES.drop(columns="n").to_csv(index=False)
    records = read(text, refca.read_records, where=["sex=F", "year=9,10"])[0]
    assert list(records) == ["year", "a", "b"] and len(records.index) == 8


def test_a_column_that_selects_subjects_is_no_step():
    text = "id,sex,t1,t2,t3 / 1,F,a,b,b / 2,M,b,a,a / 3,F,b,b,a"
    assert table(text, sequences=True, where="sex=F")[2] == [[0, 1], [1, 2]]
    assert table(text, sequences=True, where=["sex=F", "t1=a"])[2] == [[0, 1], [0, 1]]
    assert read(text, refca.read_histories, where="sex=M")[0].ids == ("2",)


def test_a_line_that_is_not_selected_is_no_gap_but_an_empty_line_is():
    text = "act,ok / a,y / c,n / b,y /  / a,y / a,y"
    assert table(text, state="act", where="ok=y")[2] == [[1, 1], [0, 0]]


LOG = "t,who,act,Status / " + " / ".join(
    f"{2 * k + end},s,{act},{('START', 'STOP')[end]}"
    for k, act in enumerate("abab")
    for end in (0, 1)
)


def test_an_event_log_with_starts_and_stops():
    options = {"id": "who", "state": "act", "time": "t"}
    for reader in refca.read_table, refca.read_histories:
        assert kinds(LOG, reader, **options) == [("unused", "where")]
        assert kinds(LOG, reader, where="Status=START", **options) == []
    assert table(LOG, where="Status=START", **options)[2] == [[0, 2], [1, 0]]


@pytest.mark.parametrize("label", ["Both sexes", "Total", "T", "Persons"])
def test_a_slice_of_totals_is_found_by_its_sums(label):
    parts_ = MOVES.query("sex != 'X'")
    sums = parts_.groupby(["year", "a", "b"], as_index=False).n.sum().assign(sex=label)
    text = pd.concat([sums, parts_]).to_csv(index=False)
    assert kinds(text, **LONG) == [("perhaps-totals", "where")]
    assert kinds(text, where=f"sex!={label}", **LONG) == []
    assert kinds(text, where=f"sex={label}", **LONG) == []
    assert parts(read(text, where=f"sex={label}", **LONG)[0]) == table(parts_.to_csv(), **LONG)


def test_a_category_called_both_is_no_total():
    assert kinds(MOVES.replace("X", "Both").to_csv(index=False), **LONG) == []


def test_without_a_range_the_first_of_two_tables_is_not_taken_for_a_header():
    assert "holds text" in refusal(saved(","))
