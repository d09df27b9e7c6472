"""Histories as spells, as changes of state, or with one state a column."""

import datetime

import pytest

import refca
from refca import read_histories
from tests.files.reading import read, refusal, source

EXPECTED = [("p", 0, 2, "in"), ("p", 2, 3, "out"), ("q", 0, 3, "in")]
SPELLS = "p,0,2,in / p,2,3,out / q,0,3,in"


def spells(text, **options):
    h, _ = read(text, read_histories, **options)
    lines = zip(h.subject, h.start, h.end, h.state, strict=True)
    return [(h.ids[who], start, end, h.states[state]) for who, start, end, state in lines]


def day(*date):
    return (datetime.date(*date) - datetime.date(1970, 1, 1)).days


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"id,start,end,state / {SPELLS}", {}),
        (f"Spells of work /  / Subject,From,To,Status / {SPELLS}", {}),
        (f"a,b,c,d / {SPELLS}", {"id": "a", "start": "b", "end": "c", "state": "d"}),
        (SPELLS, {"id": 1, "start": 2, "end": 3, "state": 4}),
        ("id;start;end;state / p;2,0;3,0;out / p;0;2;in / q;0;3;in", {}),
        ("id,start,end,state / p,0,2,in / p,2,,out / q,0,NA,in", {"until": 3}),
        ("id,start,end,state / p,0,1,in / p,2,2,out / q,0,2,in", {"inclusive": True}),
        ("id,time,state / p,0,in / q,0,in / p,2,out", {"until": "3"}),
        ("id,time,state / p,0,in / p,2,out / p,3,out / q,0,in / q,3,in", {}),
        ("id,month,state / p,0,in / p,2,out / q,0,in", {"time": "month", "until": 3}),
        ("id,Jul.93,Aug.93,Sep.93 / p,in,in,out / q,in,in,in", {}),
        ("p,in,in,out / q,in,in,in", {}),
        ("id,sex,t1,t2,t3 / p,f,in,in,out / q,m,in,in,in", {"ignore": "sex"}),
        ("id,sex,t1,t2,t3 / p,f,in,in,out / q,m,in,in,in", {"id": "id", "steps": "t1:t3"}),
    ],
)
def test_layouts(text, options):
    assert spells(text, **options) == EXPECTED


def test_the_subjects_keep_their_names_when_the_steps_are_given():
    assert spells("id,sex,t1,t2,t3 / p,f,in,in,out / q,m,in,in,in", steps="t1:t3") == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "id,start,end,state,w / p,0,2,in,0.5 / p,2,3,out,0.5 / q,0,3,in,2",
        "id;time;state;w / p;0;in;0,5 / p;2;out;0,5 / q;0;in;2 / q;3;in;2",
        "id,w,t1,t2 / p,0.5,in,out / q,2,in,in",
    ],
)
def test_weights(text):
    assert read_histories(source(text), weight="w").weights.tolist() == [0.5, 2]


@pytest.mark.parametrize(
    ("start", "end", "options"),
    [
        ("2020-02-01", "2020-03-25", {}),
        ("2020/2/1", "2020/3/25", {}),
        ("01.02.2020", "25.03.2020", {}),
        ("2/1/2020", "3/25/2020", {}),
        ("1 Feb 2020", '"March 25, 2020"', {}),
        ("2020-02", "2020-03-25 12:00 am", {}),
        ("2020-02-01T01:00:00+01:00", "2020-03-25T00:00:00Z", {}),
        ("2020-02-01", "2020-03-24", {"inclusive": True}),
        ("2020-02-01", "", {"until": "2020-03-25"}),
        ("2020-02-01", "", {"until": datetime.date(2020, 3, 25)}),
    ],
)
def test_dates(start, end, options):
    text = f"id,start,end,state / p,{start},{end},in"
    assert spells(text, **options) == [("p", day(2020, 2, 1), day(2020, 3, 25), "in")]


def test_the_order_of_day_and_month_is_not_guessed():
    text = "id,start,end,state / p,01/02/2020,03/04/2020,in"
    assert "--dates dmy or --dates mdy" in refusal(text, read_histories)
    assert spells(text, dates="dmy")[0][1:3] == (day(2020, 2, 1), day(2020, 4, 3))
    assert spells(text, dates="mdy")[0][1:3] == (day(2020, 1, 2), day(2020, 3, 4))


def test_an_inclusive_month_lasts_a_month():
    text = "id,start,end,state / p,2020-01,2020-02,in / p,2020-03,2020-03,out"
    assert [spell[2] for spell in spells(text, inclusive=True)] == [
        day(2020, 3, 1),
        day(2020, 4, 1),
    ]


def test_a_missing_state_is_a_gap():
    expected = [("p", 0, 1, "in"), ("p", 2, 3, "in"), ("q", 0, 2, "in")]
    assert spells("id,t1,t2,t3 / p,in,,in / q,in,in") == expected
    assert spells("id,time,state / p,0,in / p,1, / p,2,in / q,0,in / q,2,", until=3) == expected


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("id,start,end,state / p,1,3,in / p,4,6,out", "inclusive=True"),
        ("id,start,end,state,weight / p,0,3,in,2", 'weight="weight"'),
    ],
)
def test_warnings(text, warning):
    with pytest.warns(refca.RefcaWarning, match=warning):
        read_histories(source(text))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("id,weight,t1,t2 / p,1,1,2 / q,2,2,1", {}, "--weight weight or --ignore weight"),
        ("id,month,job / p,0,in / p,2,out", {}, "--state"),
        ("id,month,job / p,0,in / p,2,out", {"state": "job"}, "Give --time"),
        ("id,start,end,state / p,0,3,in / p,2,6,out", {}, "subject 'p' overlap"),
        ("id,start,end,state / p,0,,in", {}, "line 2, column 'end' has no time; fill it in, or"),
        ("id,start,end,state / ,0,1,in", {}, "line 2, column 'id' is empty"),
        ("id,start,end,state / p,2020-01-01,2020-02-30,in", {}, "'2020-02-30', which is not a"),
        ("id,start,end,state / p,2020-01-01,5,in", {}, "'5', which is not a date"),
        ("id,start,end,state / p,01/02/20,01/03/20,in", {}, "full year"),
        ("id,time,state / p,0,in", {"until": "2020-01-01"}, "--until is unlike"),
        ("id,time,state / p,0,in", {"inclusive": True}, "--inclusive does not apply"),
        ("id,time,state / p,0,in", {"time": "time", "end": "id"}, "--time, or --start and --end"),
        ("id,time,state,w / p,0,in,1 / p,1,out,2", {"weight": "w"}, "'p' has several weights"),
    ],
)
def test_refusals(text, options, message):
    assert message in refusal(text, read_histories, **options)


@pytest.mark.parametrize(
    "text",
    [
        "id,start,end,state,sex / q,0,2,in,f / p,0,3,in, / q,2,3,out, / r,0,3,in,m",
        "id,time,state,sex / q,2,out,f / p,0,in, / q,0,in,f / r,0,in,m",
        "id,sex,t1,t2 / q,f,in,out / p,,in,in / r,m,in,in",
    ],
)
def test_supplementary_columns_have_one_value_for_each_subject(text):
    h = read_histories(source(text), supplementary="sex")
    assert (h.ids, h.supplementary) == (("q", "p", "r"), {"sex": ["f", None, "m"]})


def test_a_supplementary_column_is_constant_within_a_subject():
    text = "id,time,state,job / p,0,in,a / p,2,out,b"
    message = refusal(text, read_histories, supplementary="job")
    assert "line 2, column 'job' holds 'a', but another line of subject 'p' holds 'b'" in message
