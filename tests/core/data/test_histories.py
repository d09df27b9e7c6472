"""Three ways to write the same histories, and what is refused."""

import datetime
import re
import time

import numpy as np
import pandas as pd
import pytest

from refca import Histories, InputError
from tests.core.plain import N, refused

SPELLS = [("b", 0, 2, "in"), ("b", 2, 4, "out"), ("a", 0, 1, "out"), ("a", 2, 4, "out")]
ROWS = [["in", "in", "out", "out"], ["out", None, "out", "out"]]


def spells(h):
    lines = zip(h.subject, h.start, h.end, h.state, strict=True)
    return [(h.ids[i], start, end, h.states[k]) for i, start, end, k in lines]


def from_spells(lines, **options):
    return Histories.from_spells(*zip(*lines, strict=True), **options)


def from_events(lines, **options):
    return Histories.from_events(*zip(*lines, strict=True), **options)


def test_spells_are_sorted_and_joined_and_one_without_a_state_is_a_gap():
    lines = [("b", 3, 4, "out"), *SPELLS[:1:-1], ("a", 1, 2, N), ("b", 2, 3, "out"), SPELLS[0]]
    h = from_spells(lines, weights=[2, 0, 0, 0, 2, 2])
    assert spells(h) == SPELLS and h.weights.tolist() == [2, 0]
    assert (h.dated, h.steps, h.notes) == (False, (), ()) and not h.start.flags.writeable
    assert repr(h) == "Histories: 2 subjects, 2 states, 4 spells, from 0 to 4"


def test_subjects_stand_in_order_of_first_appearance():
    h = Histories.from_spells(np.array([7, 9, 3]), [0, 1, 2], [1, 2, 3], ["x"] * 3)
    assert spells(h) == [("7", 0, 1, "x"), ("9", 1, 2, "x"), ("3", 2, 3, "x")]
    assert h.weights.tolist() == [1, 1, 1]


def test_a_spell_of_no_duration_is_mentioned():
    h = from_spells([*SPELLS, ("b", 1, 1, "out")])
    assert spells(h) == SPELLS
    assert h.notes == ("Spells of no duration, not used: 1, of subjects 'b'.",)


EVENTS = [("b", 2, "out"), ("a", 0, "out"), ("a", 1, None), ("a", 2, "out"), *[("b", 0, "in")] * 2]


def test_events_last_until_the_end():
    h = from_events([*EVENTS, ("a", 4, "in")], end=4, weights=[3, 1, 1, 1, 3, 3, 1])
    assert (spells(h), h.notes, h.weights.tolist()) == (SPELLS, (), [3, 1])
    h = from_events([*EVENTS, ("a", 5, "in")], end=4)
    assert (spells(h), h.notes) == (SPELLS, ("Events after the end, 4, not used: 1.",))


def test_without_an_end_the_last_event_closes_the_history():
    h = from_events([*EVENTS, ("a", 4, "in"), ("b", 4, "out")])
    assert spells(h) == SPELLS
    assert h.notes == (
        "Each subject's last event ends its follow-up, so that state has no duration.",
    )


def test_sequences():
    assert spells(Histories.from_sequences(ROWS, ids="ba")) == SPELLS
    frame = pd.DataFrame(ROWS, ["b", "a"], ["Jan", "Feb", "Mar", "Apr"])
    h = Histories.from_sequences(frame, weights=[1, 5])
    assert (spells(h), h.steps, h.weights.tolist()) == (SPELLS, tuple(frame.columns), [1, 5])
    assert Histories.from_sequences(ROWS, steps="wxyz").steps == tuple("wxyz")
    for ragged in [[1, 1, 2], [2]], [np.array([1, 1, 2]), np.array(["2"])], ["112", "2"]:
        h = Histories.from_sequences(ragged)
        assert spells(h) == [("0", 0, 2, "1"), ("0", 2, 3, "2"), ("1", 0, 1, "2")]


@pytest.mark.parametrize(
    "form",
    [
        list,
        lambda texts: [datetime.datetime.fromisoformat(x) for x in texts],
        lambda texts: [x.replace("-", "") for x in texts],
        lambda texts: np.array(texts, "datetime64[m]"),
        lambda texts: np.array(texts, "datetime64[ns]"),
        lambda texts: pd.Series(pd.to_datetime(texts, format="ISO8601")),
        lambda texts: pd.to_datetime(texts, format="ISO8601", utc=True).tz_convert("Etc/GMT-9"),
    ],
)
def test_dates_are_days_since_1970(form):
    h = Histories.from_spells(["a"], form(["1970-01-02"]), form(["1971-01-01T12:00"]), ["x"])
    assert spells(h) == [("a", 1, 365.5, "x")] and h.dated
    assert repr(h).endswith("from 1970-01-02 to 1971-01-01T12:00:00")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (("a", 3.5, 5, "in"), "subject 'a' overlap: one ends at 4 and the next starts at 3.5; a"),
        (("b", 0, 2, "in"), "spells of subject 'b' overlap"),
        (("c", 5, 4, "in"), "subject 'c' starts at 5 and ends before that, at 4; correct"),
        ((None, 0, 1, "in"), "ids[4] is missing; give the subject of every entry"),
        (("c", None, 1, "in"), "starts[4] is missing or infinite"),
        (("c", 0, np.inf, "in"), "ends[4] is missing or infinite"),
        (("c", 0, "soon", "in"), "ends[4] is 'soon'; give a number or a date"),
        (("c", 0, "2001-01-01", "in"), "ends[4] is 2001-01-01, but the other times are numbers"),
        (("c", 0, 1, ["in"]), "states holds a value that cannot be a category"),
    ],
)
def test_a_bad_spell_is_refused(line, message):
    with refused(message):
        from_spells([*SPELLS, line])


def test_other_refusals():
    with refused("'ids': 2, 'starts': 1, 'ends': 1, 'states': 1}; give lists of the same length"):
        Histories.from_spells([1, 2], [0], [1], ["x"])
    with refused("the lengths are {'ids': None, 'times': None, 'states': None}"):
        Histories.from_events(1, 0, 2)
    with refused("subject 'a' has several weights"):
        from_spells(SPELLS, weights=[1, 1, 2, 3])
    with refused("the weight of record 'a' is -3"):
        from_spells(SPELLS, weights=[1, 1, 2, -3])
    with refused("subject 'a' has two states at 2; keep only one of them"):
        from_events([*EVENTS, ("a", 2, "in")])
    with refused("subject 'a' has two states at 2"):
        from_events([("a", 0, "x"), ("a", 2, "x"), ("a", 2, "y")])
    with refused("ends[0] is 5, but the other times are dates; use one kind"):
        from_spells([("a", datetime.date(2001, 1, 1), 5, "x")])
    with refused("end[0] is 5, but the other times are dates"):
        from_events([("a", "2001-01-01", "x")], end=5)
    with refused("no subject spends any time in a state; give the time at which spells end"):
        from_events([("a", 0, "x"), ("b", 0, "y")])
    with refused("rows must hold one sequence of states for each subject"):
        Histories.from_sequences([1, 2])
    with refused("duplicate subject label 'a'"):
        Histories.from_sequences(ROWS, ids="aa")
    with refused("3 step labels for 4 steps"):
        Histories.from_sequences(ROWS, steps="xyz")


def test_messages_give_dates_as_dates():
    one, two, three = "2001-01-01", "2001-02-01", "2001-03-01"
    with refused(f"starts at {two} and ends before that, at {one};"):
        from_spells([("a", two, one, "x")])
    with refused(f"one ends at {three} and the next starts at {two};"):
        from_spells([("a", one, three, "x"), ("a", two, three, "y")])
    with refused(f"two states at {one};"):
        from_events([("a", one, "x"), ("a", one, "y")])
    h = from_events([("a", one, "x"), ("a", three, "y")], end=two)
    assert h.dated and h.notes == (f"Events after the end, {two}, not used: 1.",)


@pytest.mark.filterwarnings("error")
@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the local time zone cannot be set here")
def test_times_with_a_zone_are_taken_in_utc_wherever_the_machine_is(request, monkeypatch):
    request.addfinalizer(lambda: (monkeypatch.undo(), time.tzset()))
    monkeypatch.setenv("TZ", "EAST-9")
    time.tzset()
    h = from_spells([("a", "1970-01-02T06:00+06:00", "1970-01-02T18:00-06:00", "x")])
    assert spells(h) == [("a", 1, 2, "x")]


@pytest.mark.parametrize(
    ("build", "place"),
    [
        (lambda: from_events([("a", "soon", "x")]), "times[0] is 'soon'"),
        (lambda: from_events([("a", 0, {})]), "states holds a value"),
        (lambda: from_events([({}, 0, "x")]), "ids holds a value"),
        (lambda: Histories.from_sequences([[{}]]), "rows holds a value"),
        (lambda: Histories.from_sequences(ROWS, weights=[1, -1]), "the weight of record '1'"),
        (lambda: Histories.from_sequences([]), "no subject spends any time"),
        (lambda: Histories.from_sequences(7), "rows must hold one sequence"),
    ],
)
def test_a_refusal_names_the_argument(build, place):
    with pytest.raises(InputError, match=f"^{re.escape(place)}"):
        build()


def test_many_spells_of_no_duration_are_counted():
    h = from_spells([*SPELLS, *((name, 1, 1, "out") for name in "ccdef")])
    assert h.notes[0].endswith("not used: 5, of subjects 'c', 'd', 'e' and 1 more.")
