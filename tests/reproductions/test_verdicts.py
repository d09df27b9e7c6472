"""The verdicts are computed, and each kind of claim can depart from its record."""

import math

import pytest

from reproductions.ledger import Ledger, Paper
from reproductions.overview import counted_as
from reproductions.verdicts import (
    MATCH,
    explained,
    given_by,
    judge,
    one_digit_misread,
    rounded_twice,
    truncated,
    unexplained,
)


@pytest.fixture
def ledger():
    return Ledger(Paper("paper", "A paper", ()), "table")


@pytest.mark.parametrize(
    "printed, computed, verdict",
    [
        (".87", 0.8749, "match"),
        (".87", 0.865, "match"),
        (".87", 0.8751, "truncated"),
        (".87", 0.8649, "unexplained"),
        (".87", 0.88, "unexplained"),
        (".870", 0.872, "unexplained"),
        (".28", 0.29, "unexplained"),  # the float is a little below .29
        (".87", -0.87, "unexplained"),
        ("42%", 0.4249, "match"),
        ("42%", 42, "unexplained"),
        ("77.5%", 0.7742, "unexplained"),
        ("16 985", 16985.85, "truncated"),
        ("0", -1e-17, "match"),
        ("119", 120, "unexplained"),
        (">.25", 0.2501, "match"),
        (">.25", 0.25, "unexplained"),
        (".87", math.nan, "unexplained"),
        (">.25", math.inf, "unexplained"),
    ],
)
def test_judge(printed, computed, verdict):
    assert judge(printed, computed) == verdict


@pytest.mark.parametrize(
    "explanation, printed, computed, holds",
    [
        (rounded_twice, "50", 49.453, True),
        (rounded_twice, "50", 49.449, False),
        (rounded_twice, "55%", 0.5448, True),
        (rounded_twice, "55%", 0.5444, False),
        (one_digit_misread, "23.44", 22.4376, True),
        (one_digit_misread, "23.45", 22.4376, False),
        (one_digit_misread, "123.44", 23.44, False),
        (given_by(0.6983), "0.698", 0.8357, True),
        (given_by(0.6989), "0.698", 0.8357, False),
    ],
)
def test_an_explanation_is_checked(explanation, printed, computed, holds):
    verdict = judge(printed, computed, explained(str(computed), "", explanation))
    assert verdict == ("explained" if holds else "unexplained")


@pytest.mark.parametrize(
    "printed, record, same, changed",
    [
        ("2.53", MATCH, 2.5305, 2.536),
        ("19.38", truncated(""), 19.3856, 19.381),
        ("159.04", explained("159.016", "", given_by(159.044)), 159.0160, 159.02),
        ("293", unexplained("275.1492", ""), 275.1492, 275.15),
        ("293", unexplained("275.1492", ""), 275.1492, 293),
        ("293", unexplained("275.1492", ""), 275.1492, math.nan),
        (">.25", unexplained(".20230", ""), 0.2023, 0.21),
    ],
)
def test_every_kind_of_claim_can_depart(ledger, printed, record, same, changed):
    ledger.number("x", printed, same, record)
    ledger.number("x", printed, changed, record)
    assert [claim.departs for claim in ledger.claims] == [False, True]
    assert ledger.claims[0].verdict == record.verdict


@pytest.mark.parametrize("right", [[1, 2 + 1e-9], [1, math.nan], [1], [[1, 2]]])
def test_a_theorem_can_fail(ledger, right):
    ledger.theorem("x", "a = b", [1, 2], [1, 2 + 1e-13])
    ledger.theorem("x", "a = b", [1, 2], right)
    assert [claim.verdict for claim in ledger.claims] == ["match", "unexplained"]
    assert ledger.claims[1].departs


def test_a_series_drops_no_printed_number_and_no_record(ledger):
    with pytest.raises(ValueError, match="shorter"):
        ledger.series("x", ".1 .2 .3", [0.1, 0.2])
    with pytest.raises(KeyError, match="3"):
        ledger.series("x", ".1 .2", [0.1, 0.2, 0.3], {3: truncated("")})


def test_an_explanation_goes_before_truncation():
    assert judge("7.25", 7.2558, explained("7.2558", "", given_by(19.38 - 12.13))) == "explained"
    assert judge("7.25", 7.2558, explained("7.2558", "", given_by(7.3))) == "truncated"


def test_a_wrong_echo_departs_and_is_not_counted_as_one(ledger):
    ledger.series("x", "1 2 3", [1, 2, 4], echo=[False, True, True])
    assert list(map(counted_as, ledger.claims)) == ["match", "echo", "unexplained"]
    assert ledger.claims[2].departs
