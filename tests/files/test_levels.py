"""Cross-tables with more than one row or column of labels, and lines that the user leaves out."""

import io

import numpy as np
import pandas as pd
import pytest

import refca
from tests.files.reading import kinds, parts, read, refusal, table

RNG = np.random.default_rng(0)
PANEL = pd.DataFrame(
    {f"job{wave}": RNG.choice(["paid work", "none at all"], 900) for wave in "12"}
    | {f"home{wave}": RNG.choice(["own", "rent"], 900) for wave in "12"}
    | {f"{name}{wave}": RNG.integers(1, 4, 900) for name in ("band", "zone") for wave in "12"}
)
TOWNS = ["Ayr", "Ely", "Rye"]
MOVES = TOWNS, TOWNS, [[61, 9, 4], [12, 70, 8], [3, 15, 52]]


def exported(frame, how):
    if how == "xlsx":
        frame.to_excel(file := io.BytesIO())
        return file.getvalue()
    return frame.to_csv() if how == "csv" else frame.to_string()


@pytest.mark.parametrize("how", ["csv", "xlsx", "text"])
@pytest.mark.parametrize("margins", [False, True])
@pytest.mark.parametrize(
    ("rows", "columns"),
    [
        ("job1 home1", "job2 home2"),
        ("band1 zone1", "band2 zone2"),
        ("job1 home1 band1", "job2 home2 band2"),
        ("job1 home1", "band2"),
        ("band1 zone1", "band2"),
        ("band1", "job2 home2"),
    ],
)
def test_what_pandas_writes(rows, columns, margins, how):
    sides = [[PANEL[name] for name in side.split()] for side in (rows, columns)]
    expected = parts(refca.Table(pd.crosstab(*sides)))
    assert table(exported(pd.crosstab(*sides, margins=margins), how)) == expected


def test_the_variables_are_known_in_whatever_order_the_waves_have_them():
    frame = pd.crosstab([PANEL.job1, PANEL.home1], [PANEL.home2, PANEL.job2])
    result, _ = read(frame.to_csv())
    assert sorted(result.col_labels) == list(result.row_labels)
    assert result.variables["home"] == ("own", "rent", "own", "rent")
    assert result.aliases["job2"] == "job"


LAYOUTS = {
    "SPSS": "a * b Crosstabulation,,,,, / Count,,,,, / ,,b,,,Total / ,,Ayr,Ely,Rye, / "
    "a,Ayr,61,9,4,74 / ,Ely,12,70,8,90 / ,Rye,3,15,52,70 / Total,,76,94,64,234",
    "Stata": """\
. tabulate a b, chi2

   Town in |          Town now
      2010 |    Ayr     Ely     Rye |  Total
-----------+------------------------+-------
       Ayr |     61       9       4 |     74
       Ely |     12      70       8 |     90
       Rye |      3      15      52 |     70
-----------+------------------------+-------
     Total |     76      94      64 |    234

          Pearson chi2(4) = 216.9   Pr = 0.000""",
    "code and name": "nr,town,Ayr,Ely,Rye / 17,Ayr,61,9,4 / 23,Ely,12,70,8 / 40,Rye,3,15,52",
    "name and region": "a,b,Ayr,Ely,Rye / Ayr,N,61,9,4 / Ely,S,12,70,8 / Rye,S,3,15,52",
    "index and name": ",town,Ayr,Ely,Rye / 0,Ayr,61,9,4 / 1,Ely,12,70,8 / 2,Rye,3,15,52",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_one_variable_in_several_lines(name):
    assert table(LAYOUTS[name]) == MOVES
    assert not kinds(LAYOUTS[name])


def test_an_index_beside_numbers_that_are_labels():
    assert table(",band,1,2 / 0,1,30,4 / 1,2,6,25") == (["1", "2"], ["1", "2"], [[30, 4], [6, 25]])


def test_an_ftable():
    text = """\
           Sex   Male      Female
           Alive   No  Yes     No  Yes
Class Age
1st   Child         0    5      0    1
      Adult       118   57      4  140
2nd   Child         0   11      0   13
      Adult       154   14     13   80"""
    rows, columns, counts = table(text)
    assert (rows[1], columns[2], counts[3]) == ("1st Adult", "Female No", [154, 14, 13, 80])


def test_a_pivot_table_with_subtotals():
    text = (
        "Count,,p,q,,,,, / ,,u,,u Total,v,,v Total,Grand Total / r,s,x,y,,x,y,, / "
        "u,x,9,2,11,3,4,7,18 / ,y,1,8,9,2,5,7,16 / u Total,,10,10,20,5,9,14,34 / "
        "v,x,3,3,6,7,1,8,14 / ,y,1,2,3,2,9,11,14 / v Total,,4,5,9,9,10,19,28 / "
        "Grand Total,,14,15,29,14,19,33,62"
    )
    states = ["u x", "u y", "v x", "v y"]
    assert table(text) == (states, states, [[9, 2, 3, 4], [1, 8, 2, 5], [3, 3, 7, 1], [1, 2, 2, 9]])


def test_the_user_can_say_how_many_lines_hold_labels():
    text = "a,u,u,v / b,1,2,1 / x,5,6,7 / y,8,9,1"
    assert "--header-lines 2" in refusal(text)
    assert table(text, header_lines=2)[1:] == (["u 1", "u 2", "v 1"], [[5, 6, 7], [8, 9, 1]])
    text = "a,b,p,q,r / u,1,5,6,7 / u,2,8,9,1 / v,1,2,3,9"
    assert "--label-columns 2" in refusal(text)
    assert table(text, label_columns=2)[:2] == (["u 1", "u 2", "v 1"], ["p", "q", "r"])


def test_long_form_with_two_columns_of_numbers_does_not_pass_for_two_levels():
    text = "from,to,km,{} / a,b,5,20 / a,c,7,31 / b,a,5,18 / b,c,9,4"
    assert "--rows and --columns" in refusal(text.format("count"))
    assert kinds(text.format("movers")) == [("guess", "rows")]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (",nr,Ayr,Ely,Rye / Ayr,901,61,9,4 / Ely,902,12,70,8 / Rye,903,3,15,52", {"ignore": "nr"}),
        (
            ",Ayr,x,Ely,y,Rye / Ayr,61,p,9,-1,4 / Ely,12,,70,,8 / Rye,3,q,15,2%,52",
            {"ignore": [3, "Y"]},
        ),
        (",Ayr,Ely,Rye / Ayr,61,9,4 / Ely,12,70,8 / Rye,3,15,52 / %,a,b,c", {"ignore_rows": "%"}),
        (
            ",Ayr,Ely,Rye,Other,All / Ayr,61,9,4,30,104 / Ely,12,70,8,20,110 / Rye,3,15,52,10,80",
            {"ignore": "Other"},
        ),
        (
            ",,,b,, / ,,,Ayr,Ely,Rye / a,Ayr,Count,61,9,4 / ,,% of a,82%,12%,5%"
            " / ,Ely,Count,12,70,8 / ,,% of a,13%,78%,9%"
            " / ,Rye,Count,3,15,52 / ,,% of a,4%,21%,74%",
            {"ignore_rows": "% of a"},
        ),
    ],
)
def test_lines_are_left_out_by_label_or_number(text, options):
    assert table(text, **options) == MOVES


def test_a_line_to_leave_out_must_exist():
    text = ",a,b / x,1,2 / y,3,4"
    assert "no row 'z' for --ignore-rows; its rows are 'x', 'y'" in refusal(text, ignore_rows="z")
    assert "leaves no row" in refusal(text, ignore_rows="x:y")


@pytest.mark.parametrize(
    ("cells", "na", "expected"),
    [(",", None, [0, 0]), ("-,", None, [None, 0]), ("-,.", None, [0, 0]), ("-,x", "x", [0, None])],
)
def test_empty_cells_are_zero_if_the_user_says_so(cells, na, expected):
    text = f",a,b,c / p,4,5,6 / q,{cells},7 / r,1,9,2"
    assert "--empty zero" in read(text, na=na)[1]
    assert table(text, empty="zero", na=na)[2][1] == [*expected, 7]


def test_an_empty_count_in_long_form():
    assert table("r,c,n / a,x, / a,y,1 / b,y,3", empty="zero")[2] == [[0, 1], [0, 3]]


def test_per_cent_signs():
    assert table(";a;b / x;12,5 %;87,5 % / y;30%;70%")[2] == [[12.5, 87.5], [30, 70]]


@pytest.mark.parametrize(("above", "below"), [("Pets,,,,, /  / ", ""), ("", " /  / Source: us")])
def test_a_title_or_note_may_stand_left_of_a_table_with_a_header_of_two_rows(above, below):
    text = ",,cat,,dog, / ,,old,young,old,young / ,flat,1,2,3,4 / ,house,5,6,7,9"
    labels = ["cat old", "cat young", "dog old", "dog young"]
    assert table(above + text + below) == (["flat", "house"], labels, [[1, 2, 3, 4], [5, 6, 7, 9]])
