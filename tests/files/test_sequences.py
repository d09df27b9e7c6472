"""Transitions, counted from a file: never across two subjects or a gap."""

import pytest

import refca
from refca.core.data.sequences import steps_of
from tests.files.reading import kinds, parts, read, refusal, source, table

AB = ["a", "b"]
EXPECTED = AB, AB, [[1, 2], [1, 0]]  # of a a b, and b a b
STEPS = {"id": "id", "state": "state", "time": "time"}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("a,a,b / b,a,b", {}),
        ("a a b / b a b", {}),
        ("a,a,b,,b,a,b", {}),
        ("a,a,b,?,b,a,b", {"na": "?"}),
        ("a,a,b / b,a / a,b", {}),
        ("s1,a,a,b / s2,b,a,b", {}),
        ("t1,t2,t3 / a,a,b / b,a,b", {}),
        ("id,t1,t2,t3 / 1,a,a,b / 2,b,a,b", {}),
        ("id,t1,t2,t3 /  / 1,a,a,b / 2,b,a,b", {}),
        (",,id,t1,t2,t3 / ,,1,a,a,b / ,,2,b,a,b", {}),
        ('"t1" "t2" "t3" / "1" "a" "a" "b" / "2" "b" "a" "b"', {}),
        ("What the fish did /  / a a b / b a b /  / Source: our own tanks", {}),
        ("id,sex,t1,t2,t3 / 1,f,a,a,b / 2,m,b,a,b", {"steps": "t1:t3"}),
        ("id,t3,t2,t1 / 1,b,a,a / 2,b,a,b", {"steps": "t1:t3"}),
        ("aab / bab", {"delimiter": "none"}),
        ("a-a-b / b-a-b", {"delimiter": "-"}),
        ("a / a / b /  / b / a / b", {}),
        ("state / a / a / b /  / b / a / b", {}),
        ("id,state / 1,a / 2,b / 1,a / 2,a / 1,b / 2,b", {"id": "id", "state": "state"}),
        ("id,time,state / 1,10,b / 2,1,b / 1,8,a / 2,3,b / 2,2,a / 1,9,a", STEPS),
        ("id,time,state / 1,1,a / 1,2,a / 1,3,b / 1,4, / 1,5,b / 1,6,a / 1,7,b", STEPS),
        ("id,time,state / 1,1,a / 1,2,a / 1,3,b / 1,5,b / 1,6,a / 1,7,b", STEPS | {"max_step": 1}),
    ],
)
def test_layouts(text, options):
    assert table(text, sequences=True, **options) == EXPECTED


def test_a_state_that_only_the_first_line_has_makes_no_header():
    assert table("a b a c / b b a", sequences=True)[2] == [[0, 1, 1], [2, 1, 0], [0, 0, 0]]


@pytest.mark.parametrize("header", ["", "row,t1,t2 / "])
def test_numbered_subjects_are_not_states(header):
    text = f"{header}1,1,2 / 2,2,2 / 3,2,1"
    assert table(text, sequences=True) == (["1", "2"], ["1", "2"], [[0, 1], [1, 1]])


def test_lag():
    assert table("a,a,b,b / b,a,,a", sequences=True, lag=2)[2] == [[0, 2], [0, 0]]


def test_dropping_repeats_makes_the_diagonal_structural():
    result, notes = read("a,a,b,b,a / a,b", sequences=True, repeats=False)
    assert parts(result)[2] == [[None, 2], [1, None]]
    assert "the diagonal is excluded" in notes


def test_a_skipped_month_is_a_gap_and_a_long_month_is_not():
    text = "id,time,state / 1,2021-01,a / 1,2021-02,a / 1,2021-03,b / 1,2021-05,b / 1,2021-06,a"
    assert "give --max-step 1mo if longer steps are gaps" in refusal(text, **STEPS)
    assert table(text, **STEPS, max_step=31)[2] == [[1, 1], [1, 0]]
    assert table(text, **STEPS, max_step=float("inf"))[2] == [[1, 1], [1, 1]]


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        ("x,y,z / a,b,b / a,a,b", {}, "names of the steps"),
        ("id,1990,1991,1995 / 1,a,b,b / 2,b,a,a", {}, "not evenly spaced"),
        ("id,sex,t1,t2 / 1,1,1,2 / 2,2,2,1", {}, "named unlike the others: 'sex'"),
        ("1,2,1,3 / 2,2,1,1 / 3,1,3,2", {}, "give id=1"),
        ("a,NA,b,a", {}, 'give na="NA"'),
        ("id,time,state / 1,1,a / 1,5,b", {"id": "id", "state": "state"}, 'time="time"'),
        ("who,state / 1,a / 2,b", {"state": "state"}, "one subject"),
        ("id,s / ann,a / ann,b / Ann,a", {"id": "id", "state": "s"}, "almost alike: 'Ann', 'ann'"),
    ],
)
def test_warnings(text, options, warning):
    with pytest.warns(refca.RefcaWarning, match=warning):
        refca.read_table(source(text), sequences=True, **options)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("ABBA / BAAB / ABAB", {}, "--delimiter none"),
        ("AAB / ABB / BBA / " * 9, {}, "--delimiter none"),
        ("id,time,state / 1,1,1 / 1,2,2 / 2,1,2", {}, "repeats its subjects"),
        ("id,sex,t1,t2 / 1,m,a,b / 2,f,b,a", {}, "column 'sex'"),
        ("id,state / 1,a / 1,b / 2,a", {"state": "state"}, "--id id"),
        ("id,time,state / 1,1,a / 1,1,b", STEPS, "line 3 repeats a time"),
        ("id,time,state / 1,1,a / 1,,b", STEPS, "line 3, column 'time' has no time"),
        ("id,time,state / 1,1,a / 1,2,b", STEPS | {"max_step": 0}, "--max-step is 0"),
        ("a,b,a", {"rows": 1}, "--rows does not apply"),
        ("a,b,a", {"lag": 3}, "no transition at lag 3"),
    ],
)
def test_refusals(text, options, message):
    assert message in refusal(text, sequences=True, **options)


def test_void_marks_draw_a_warning():
    text = "id,t1,t2,t3,t4 / 1,a,a,b,% / 2,*,b,a,b"
    assert kinds(text, sequences=True) == [("void-mark", "na")]
    assert 'give --na % --na "*"' in read(text, sequences=True)[1]
    assert table(text, sequences=True, na=["%", "*"]) == EXPECTED


def test_a_subject_is_named_by_several_columns():
    text = "pen,nr,state / 1,1,a / 1,1,a / 2,1,b / 1,1,b / 2,1,a / 2,1,b / 1,2,a"
    assert table(text, id="pen,nr", state="state") == EXPECTED


def test_one_subject_needs_no_id():
    text = "id,state / 7,a / 7,a / 7,b / 7,a / {},b"
    assert table(text.format(7), state="state") == EXPECTED
    assert table(text.format(8), state="state", ignore="id") == EXPECTED


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("id,t1,t2,t3,t4,t5 / q,a,b,,b,a / p,b,b", {}),
        ("id,time,state / q,1,a / p,1,b / q,2,b / q,4,b / q,5,a / p,2,b", STEPS | {"max_step": 1}),
    ],
)
def test_a_gap_does_not_make_two_subjects_of_one(text, options):
    steps = steps_of(read(text, sequences=True, **options)[0])
    assert steps.codes[:7].tolist() == [0, 1, -1, 1, 0, 1, 1]
    assert steps.subjects[:7].tolist() == [0, 0, 0, 0, 0, 1, 1]


@pytest.mark.parametrize(
    "months",
    [
        "202011 202012 202101 202103 202104",
        "2020-11-30 2020-12-31 2021-01-31 2021-03-31 2021-04-30",
    ],
)
def test_monthly_dates_count_in_months_across_new_year(months):
    text = "id,time,state / " + " / ".join(map("1,{},{}".format, months.split(), "aabba"))
    for max_step in 1, "1mo", "1 month", 31, "31d":
        assert table(text, **STEPS, max_step=max_step)[2] == [[1, 1], [1, 0]]
    for max_step in 2, "36mo", 62:
        assert table(text, **STEPS, max_step=max_step)[2] == [[1, 1], [1, 1]]


def test_another_column_may_show_the_decimal_mark():
    text = "fps;id;state;time / 25.0;1;a;9.815 / 25.0;1;b;12.435 / 25.0;1;a;15.055"
    assert table(text, **STEPS, max_step=3)[2] == [[0, 1], [1, 0]]
    assert "which is all" in refusal(text.replace("25.0", "25,0"), **STEPS, max_step=3)
    assert "give one of the two" in refusal(text.replace("25.0", "25"), **STEPS)
    assert "give one of the two" in refusal(text.replace("9.815", "815"), **STEPS)
