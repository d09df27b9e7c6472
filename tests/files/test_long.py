"""Long form: one line for each case, or for each cell."""

import numpy as np
import pandas as pd
import pytest

import refca
from refca.files.formats import limits
from tests.files.reading import kinds, parts, read, refusal, source, table

EXPECTED = ["a", "b"], ["x", "y"], [[2, 1], [0, 3]]
CELLS = "a,x,2 / a,y,1 / b,x,0 / b,y,3"
CASES = ["a,x", "b,y", "a,y", "b,y", "a,x", "b,y"]
PANEL = """\
sex,health1,lonely1,lonely2,health2,n
f,good,no,no,good,9
f,good,no,yes,poor,2
f,poor,yes,no,good,1
m,poor,yes,no,good,3
m,poor,yes,yes,poor,7"""


@pytest.mark.parametrize(
    "text",
    [
        f"r,c,n / {CELLS}",
        f"r,c,births / {CELLS}",
        CELLS,
        "r,c,count / a,x,2 / a,y,1 / b,y,3",
        "r,c,n / a,x,1 / a,y,1 / b,y,3 / a,x,1",
        "n,to,from / 2,x,a / 1,y,a / 3,y,b",
        '"","r","c","Freq" / "1","a","x",2 / "2","b","x",0 / "3","a","y",1 / "4","b","y",3',
        '"r" "c" "Freq" / "1" "a" "x" 2 / "2" "b" "x" 0 / "3" "a" "y" 1 / "4" "b" "y" 3',
        f"r,c,n / {CELLS} / Total,,6",
        f"r,c,n / {CELLS} / a,Total,3 / b,Total,3",
        " / ".join(["r,c", *CASES]),
        " / ".join(["id,r,c", *(f"{k},{case}" for k, case in enumerate(CASES))]),
    ],
)
def test_it_is_recognized(text):
    result, notes = read(text)
    assert parts(result) == EXPECTED
    assert "Read as long form" in notes


def test_codes_are_known_by_their_column_of_counts():
    text = '"","origin","destination","Freq" / 1,1,1,50 / 2,2,1,16 / 3,1,2,19 / 4,2,2,40'
    assert table(text) == (["1", "2"], ["1", "2"], [[50, 19], [16, 40]])


@pytest.mark.parametrize(
    ("text", "options", "counts"),
    [
        (
            "1,1,10 / 1,2,20 / 2,1,30 / 2,2,45",
            {"rows": 1, "columns": 2, "count": 3},
            [[10, 20], [30, 45]],
        ),
        (
            ",r,c\n" + "".join(f"{k},{k % 2},{k % 4 // 3}\n" for k in range(16)),
            {"rows": "r", "columns": "c"},
            [[8, 0], [4, 4]],
        ),
        (
            ",r,c,z,Freq / 1,1,1,1,5 / 2,1,2,1,6 / 3,2,1,2,7 / 4,2,2,2,8",
            {"rows": "r", "columns": "c", "count": "Freq"},
            [[5, 6], [7, 8]],
        ),
    ],
)
def test_other_codes_are_not_taken_for_counts(text, options, counts):
    assert "--rows and --columns" in refusal(text)
    assert table(text, **options)[2] == counts


@pytest.mark.parametrize("rows", ["sex,health1", ["sex", "HEALTH1"], [1, 2], "sex:health1", "1:2"])
def test_several_variables_make_up_the_rows(rows):
    assert table(PANEL, rows=rows, columns="lonely2", count="n") == (
        ["f good", "f poor", "m poor"],
        ["no", "yes"],
        [[9, 2], [1, 0], [3, 7]],
    )


def test_the_waves_of_a_panel_are_paired_by_variable():
    result, _ = read(PANEL, rows="health1,lonely1", columns="lonely2,health2", count="n")
    states = ["good no", "poor yes"]
    assert parts(result) == (states, states, [[9, 2], [4, 7]])
    assert result.variables == {"health": ("good", "poor"), "lonely": ("no", "yes")}
    assert result.aliases["lonely2"] == "lonely"


def test_na_is_a_category_unless_the_user_says_otherwise():
    text = "r,c / NA,x / None,y / NA,y / b,x / b,x"
    with pytest.warns(refca.RefcaWarning, match='give na="NA"'):
        assert refca.read_table(source(text)).row_labels == ("b", "NA", "None")
    assert refca.read_table(source(text), na=[]).n == 5
    result, notes = read(text, na="NA")
    assert parts(result) == (["b", "None"], ["x", "y"], [[2, 0], [0, 1]])
    assert "Left out 2 of 5 lines for lack of a category: 2, 4" in notes


@pytest.mark.parametrize(("mark", "na"), [("-", None), ("", None), ("999", "999")])
def test_a_line_without_a_count_excludes_its_cell(mark, na):
    assert table(f"r,c,n / a,x,{mark} / a,y,1 / b,y,3", na=na)[2] == [[None, 1], [0, 3]]


def test_whole_numbers_with_a_point_are_the_same_codes():
    text = "r,c / 1.0,x / 1,y / 10,x / 2,x / 2,x"
    assert table(text, rows="r", columns="c")[::2] == (["1", "2", "10"], [[1, 1], [2, 0], [1, 0]])


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        ("r,c,n / a,x,2 / a,x,1 / b,y,3", {}, 'give count="n"'),
        ("r,c / a,x / A,y / a,x", {}, "almost alike: 'A', 'a'"),
        ("r,c / a,x / a.,y / a,x", {}, "almost alike: 'a', 'a.'"),
        ("r,c,sex,n / a,x,m,2 / b,y,f,1 / a,x,Total,2", {"count": "n"}, "count twice"),
    ],
)
def test_warnings(text, options, warning):
    with pytest.warns(refca.RefcaWarning, match=warning):
        refca.read_table(source(text), rows="r", columns="c", **options)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (f"r,c,births / {CELLS}", {}, "--count births"),
        (f"r,c,n / {CELLS}", {"count": "m"}, "no column 'm' for --count; its columns are 'r'"),
        (f"r,c,n / {CELLS}", {"count": "r"}, "named in two options"),
        (f"r,c,n / {CELLS}", {"count": "r,c"}, "names 2 columns"),
        (f"r,c,n / {CELLS}", {"columns": None}, "both --rows and --columns"),
        (f"r,c,c / {CELLS}", {}, "has 2 columns 'c'"),
        ("r,c,n / a,x,2 / b,y,-1", {"count": "n"}, "line 3, column 'n' holds '-1'"),
        ("r,c,n / a,x,2 / ,y,1 / b,x,4 / ,y,3", {"count": "n"}, "lines 3, 5 lack a category"),
        ("r,c / a,x / r,c / b,y", {}, "line 3 repeats the header"),
        ("r,c", {}, "no data"),
    ],
)
def test_refusals(text, options, message):
    assert message in refusal(text, **{"rows": "r", "columns": "c"} | options)


def test_a_numeric_column_that_goes_unused_draws_a_warning():
    text = "r,c,year,people / a,x,2001,40 / a,y,2001,7 / b,x,2001,9 / a,x,2002,31 / b,y,2002,25"
    roles = {"rows": "r", "columns": "c"}
    assert kinds(text, **roles) == [("unused", "count")]
    assert "--count people" in read(text, **roles)[1]
    assert not kinds(text, **roles, ignore="people")
    assert table(text, **roles, count="people")[2] == [[71, 7], [9, 25]]


def test_codes_beside_ids_that_are_text():
    text = "case,pre,post / " + " / ".join(f"K{k},{k % 2},{k % 4 // 3}" for k in range(16))
    assert "--rows and --columns" in refusal(text)
    assert table(text, rows="pre", columns="post")[2] == [[8, 0], [4, 4]]


def test_signs_are_categories_and_no_ruled_lines():
    text = "p|q / ---|--- / +|--- / ---|+ / ---|--- / ++|+"
    assert table(text) == (["+", "++", "---"], ["+", "---"], [[0, 1], [1, 0], [1, 2]])
    assert not kinds(text)
    assert table("|p|q|\n|---|---|\n|---|---|\n|+|---|\n|+|+|", rows="p", columns="q")[2] == [
        [1, 1],
        [0, 1],
    ]


def test_a_table_past_the_limit_is_sparse(monkeypatch):
    text = "r,c,n / " + " / ".join(f"r{k % 12},c{k % 9},{k}" for k in [*range(1, 20), 1])
    dense, _ = read(text)
    monkeypatch.setattr(limits, "MAX_CELLS", 100)
    sparse, _ = read(text)
    assert sparse.counts.toarray().tolist() == dense.counts.tolist()
    assert (sparse.row_labels, sparse.col_labels) == (dense.row_labels, dense.col_labels)
    assert "--totals drop" in refusal(f"{text} / Total,c1,31 / Total,c2,13")
    assert read(f"{text} / Total,c1,31 / Total,c2,13", totals="drop")[0].n == dense.n
    with pytest.raises(refca.InputError, match=r"empty=\.\.\. does not apply to a sparse table"):
        refca.read_table(source(text), empty="missing")


@pytest.mark.parametrize("name", ["decimal", "dates"])
def test_a_wrong_choice_is_refused_even_if_no_column_in_use_needs_it(name):
    text = "r,c,weight / a,x,1.5 / b,y,2 / a,y,3"
    assert "choose one of" in refusal(text, rows="r", columns="c", **{name: "x"})


def test_cells_that_are_not_listed_may_be_excluded():
    text = "from,to,n / a,a,1 / a,b,0 / b,b,3"
    assert table(text)[2] == table(text, empty="zero")[2] == [[1, 0], [0, 3]]
    assert table(text, empty="missing")[2] == [[1, 0], [None, 3]]


@pytest.mark.parametrize("size", [30, 300])
def test_the_numeric_columns_of_a_survey_are_no_counts(size):
    rng = np.random.default_rng(size)
    survey = pd.DataFrame(rng.choice(list("abc"), (size, 3)), columns=["r", "c", "sex"]).assign(
        age=rng.integers(18, 80, size),
        children=rng.poisson(1, size),
        weight=rng.normal(75, 10, size).round(1),
    )
    assert kinds(survey.to_csv(), rows="r", columns="c") == []
    weighted = survey.assign(weight=rng.lognormal(0, 0.5, size))
    assert kinds(weighted.to_csv(), rows="r", columns="c") == [("unused", "count")]


def test_the_cells_of_a_larger_table_are_no_cases():
    cells = pd.MultiIndex.from_product([[2019, 2020], list("MF"), list("abc"), list("abc")])
    frame = cells.to_frame(name=["year", "sex", "r", "c"]).assign(movers=np.arange(36) ** 2 % 41)
    notes = read(frame[frame.movers > 3].to_csv(index=False), rows="r", columns="c")[1]
    assert "give --count movers" in notes
