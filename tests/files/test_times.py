"""Times in every spelling, ends that are open, and lines at one time."""

import datetime

import pandas as pd
import pytest

import refca
from refca import read_histories
from tests.files.reading import kinds, read, refusal, source, table
from tests.files.test_histories import day, spells

STEPS = {"id": "id", "state": "state", "time": "time"}
DAYS, MONTHS = [(2018, 11, 25), (2019, 2, 13)], [(2018, 11, 1), (2019, 2, 1)]


def written(dates, form):
    start, end = (datetime.date(*date).strftime(form) for date in dates)
    return f"id,start,end,state / p,{start},{end},in"


@pytest.mark.parametrize(
    ("dates", "form"),
    [(DAYS, form) for form in ("%Y%m%d", "%d%m%Y", "%m%d%Y", "%Y%m%d%H%M", "%Y%m%d%H%M%S")]
    + [(MONTHS, form) for form in ("%Y%m", "%m.%Y", "%Y.%m")],
)
def test_dates_that_pass_for_numbers(dates, form):
    text, expected = written(dates, form), [("p", day(*dates[0]), day(*dates[1]), "in")]
    assert spells(text) == spells(text, dates=form) == expected
    assert kinds(text, read_histories) == [("dates", "dates")]
    assert not kinds(text, read_histories, dates=form)


def test_such_times_are_numbers_if_the_user_says_so():
    h, _ = read(written(MONTHS, "%Y%m"), read_histories, dates="none")
    assert (h.dated, *h.end - h.start, h.notes) == (False, 91, ())


@pytest.mark.parametrize("times", ["201851 201852 201901 201902", "181125 181230 190105 190213"])
def test_numbers_that_only_look_like_dates_draw_a_warning(times):
    text = "id,time,state / " + " / ".join(f"p,{time},in" for time in times.split())
    assert kinds(text, read_histories) == [("dates", "dates")]
    assert not read(text, read_histories)[0].dated


@pytest.mark.parametrize(
    ("form", "dates"),
    [
        ("%d-%b-%y", "dmy"),
        ("%m/%d/%y", "mdy"),
        ("%y-%m-%d", "ymd"),
        ("%y%m%d", "ymd"),
        ("%d%b%Y", None),
        ("%Y-%j", "%Y-%j"),
    ],
)
def test_formats(form, dates):
    assert spells(written(DAYS, form), dates=dates) == [("p", day(*DAYS[0]), day(*DAYS[1]), "in")]


def test_weeks_and_quarters():
    weeks = spells("id,start,end,state / p,2018-W52,2019-W02,in", dates="%G-W%V")
    assert weeks[0][1:3] == (day(2018, 12, 24), day(2019, 1, 7))
    quarters = spells("id,start,end,state / p,2018Q4,2019Q2,in")
    assert quarters[0][1:3] == (day(2018, 10, 1), day(2019, 4, 1))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (written(DAYS, "%d-%b-%y"), {}, "--dates dmy"),
        (written(MONTHS, "%d%m%Y"), {}, "--dates dmy or --dates mdy"),
        (written(DAYS, "%Y%m%d"), {"dates": "%d.%m.%Y"}, "line 2, column 'start' holds '20181125'"),
        (written(DAYS, "%Y%m%d"), {"dates": "iso"}, "choose one of"),
        ("id,start,end,state / p,0:10,1:75,in", {}, "'1:75', which is not a clock time"),
    ],
)
def test_refusals(text, options, message):
    assert message in refusal(text, read_histories, **options)


def test_clock_times_are_seconds():
    text = "id,time,state / p,0:00:02.5,in / p,12:01 am,out / p,25:00:00,in"
    assert [spell[1:3] for spell in spells(text, until="26:00")] == [
        (2.5, 60),
        (60, 90_000),
        (90_000, 93_600),
    ]


def test_a_clock_that_passes_midnight_draws_a_warning():
    text = "id,time,state / p,23:58,a / p,23:59,b / p,00:00,a"
    assert kinds(text, **STEPS, max_step=60) == [("midnight", "time")]


@pytest.mark.parametrize("before", ["", "2021-03-04 "])
def test_steps_are_told_in_their_own_unit(before):
    text = "id,time,state / 1,?09:00,a / 1,?09:05,b / 1,?11:05,b / 1,?11:10,a".replace("?", before)
    message = refusal(text, **STEPS)
    assert "comes 2 hours after" in message and "take 5 minutes; give --max-step 5min" in message
    assert table(text, **STEPS, max_step="5min")[2] == [[0, 1], [1, 0]]
    assert table(text, **STEPS, max_step="2h")[2] == [[0, 1], [1, 1]]
    assert "increase --max-step" in refusal(text, **STEPS, max_step="1s")


@pytest.mark.parametrize(("ties", "states"), [("order", "abca"), ("first", "aba"), ("last", "aca")])
def test_lines_at_one_time(ties, states):
    text = "id,time,state / p,3,a / p,2,b / p,2,c / p,1,a"
    assert "--ties order" in refusal(text, **STEPS) and "--ties" in refusal(text, read_histories)
    assert read(text, **STEPS, ties=ties)[0].counts.tolist() == [
        [sum(states[k : k + 2] == i + j for k in range(4)) for j in "abc"] for i in "abc"
    ]
    assert spells(text, ties=ties)[1] == ("p", 2, 3, states[-2])


OPEN = (
    "id,start,end,state / p,2001-01-01,2003-05-01,a / p,2003-05-01,?,b / q,2001-01-01,2002-02-01,b"
    " / q,2002-02-01,2004-07-01,a / q,2004-07-01,?,b / r,2001-01-01,2005-01-01,a / r,2005-01-01,?,b"
)


@pytest.mark.parametrize("end", ["9999-12-31", "2099-12-31"])
def test_an_end_that_stands_for_not_yet(end):
    text, clean = OPEN.replace("?", end), OPEN.replace("?", "2006-01-01")
    assert spells(text, until="2006-01-01") == spells(clean)
    with pytest.warns(refca.RefcaWarning, match=f"{end} lies far from all the others") as told:
        refca.qha(read_histories(source(text)), periods="exact")
    assert (told[0].message.kind, told[0].message.option) == ("far-end", "until")
    assert not refca.qha(read_histories(source(clean)), periods="exact").notes


def test_a_frame_with_dates_as_numbers_draws_a_warning_too():
    frame = pd.DataFrame({"id": [*"pqq"], "a": [201803, 201803, 201807], "s": [*"xxy"]})
    histories = refca.Histories.from_events(frame.id, frame.a, frame.s, end=201812)
    with pytest.warns(refca.RefcaWarning, match="look like dates"):
        refca.qha(histories, periods="exact")


def test_series_are_matched_by_their_index():
    frame = pd.DataFrame({"id": [*"pq"], "a": [0, 1], "s": [*"xy"], "w": [2, 5]})
    other = frame.iloc[::-1]
    h = refca.Histories.from_events(frame.id, other.a, other.s, end=3, weights=other.w)
    assert (h.start.tolist(), h.state.tolist(), h.weights.tolist()) == ([0, 1], [0, 1], [2, 5])
    h = refca.Histories.from_sequences(other[["id", "s"]], weights=frame.w)
    assert h.weights.tolist() == [5, 2]


@pytest.mark.parametrize(
    ("start", "end", "options"),
    [
        ("20181125", "99999999", {}),
        ("20181125.0", "", {}),
        ("20181125.0", "", {"dates": "%Y%m%d"}),
        ("2018-11-25", "ongoing", {"na": "ongoing"}),
    ],
)
def test_other_ways_to_leave_an_end_open(start, end, options):
    text = f"id,start,end,state / p,{start},{end},in"
    assert spells(text, until="2019-02-13", **options) == [
        ("p", day(*DAYS[0]), day(*DAYS[1]), "in")
    ]


@pytest.mark.parametrize("times", ["10.2019,2.202", "2019.1,2020.02"])
def test_months_whose_zeros_a_spreadsheet_dropped(times):
    assert spells(f"id,start,end,state / p,{times},in")[0][1:3] == (
        day(2019, 10, 1),
        day(2020, 2, 1),
    )
