"""How a computed value is held against a printed one, and what is on record about it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

MEANINGS = {
    "match": "The computed value rounds to the print, or obeys the printed bound or theorem.",
    "truncated": "The print is the computed value with its further digits cut off.",
    "explained": "The two differ, and a stated computation gives the print.",
    "unexplained": "The two differ, and we do not know why.",
    "unavailable": "The data behind the print cannot be had from the paper.",
}
Explanation = Callable[[str, float], bool]  # from the printed text and the computed value


@dataclass(frozen=True)
class Record:
    """What was found before: the verdict, why, and for a difference the computed value.

    The value is ours, not the paper's. It lets a claim that already differs still show a change.
    """

    verdict: str = "match"
    note: str = ""
    value: str | None = None
    explanation: Explanation | None = None

    def holds_for(self, computed: float) -> bool:
        """Whether the computed value is still the recorded one."""
        return self.value is None or rounds_to(self.value, computed)


MATCH = Record()


def truncated(note: str) -> Record:
    """A print whose further digits are cut off; the note says what speaks against that."""
    return Record("truncated", note)


def explained(value: str, note: str, explanation: Explanation) -> Record:
    """A difference whose explanation is checked on every run."""
    return Record("explained", note, value, explanation)


def unexplained(value: str, note: str) -> Record:
    """A difference without an explanation; the note says what was tried."""
    return Record("unexplained", note, value)


def judge(printed: str, computed: float, record: Record = MATCH) -> str:
    """The verdict on a printed number, such as ".87", "42%" or "16 985", or a bound, ">.25".

    Examples
    --------
    >>> judge("19.39", 19.3856), judge("19.38", 19.3856), judge("19.37", 19.3856)
    ('match', 'truncated', 'unexplained')
    """
    if not math.isfinite(computed):
        return "unexplained"
    if printed.startswith(">"):
        return "match" if computed > value_of(printed[1:]) else "unexplained"
    if rounds_to(printed, computed):
        return "match"
    if record.explanation and record.explanation(printed, computed):
        return "explained"
    if _as_printed(printed, computed, ROUND_DOWN) == value_of(printed):
        return "truncated"
    return "unexplained"


def value_of(printed: str) -> Decimal:
    """The number that a text stands for, with its last digit kept: "42%" is 0.42."""
    digits = Decimal(printed.replace(" ", "").removesuffix("%"))
    return digits.scaleb(-2) if printed.endswith("%") else digits


def rounds_to(printed: str, computed: float) -> bool:
    """Whether the value, rounded at the last printed digit, is the print."""
    return math.isfinite(computed) and _as_printed(printed, computed) == value_of(printed)


def given_by(other: float) -> Explanation:
    """The explanation that another computation gives the print."""
    return lambda printed, computed: rounds_to(printed, other)


def rounded_twice(printed: str, computed: float) -> bool:
    """The explanation that the value was first rounded to one more digit: 49.453, 49.5, 50."""
    last = value_of(printed)
    longer = Decimal(computed).quantize(last * Decimal("1.0"), ROUND_HALF_UP)
    return longer.quantize(last, ROUND_HALF_UP) == last


def one_digit_misread(printed: str, computed: float) -> bool:
    """The explanation that the print differs from the rounded value in a single digit."""
    ours, theirs = str(_as_printed(printed, computed)), str(value_of(printed))
    return len(ours) == len(theirs) and sum(a != b for a, b in zip(ours, theirs, strict=True)) == 1


def _as_printed(printed: str, computed: float, rounding: str = ROUND_HALF_UP) -> Decimal:
    """The value at the precision of the print. Its shortest digits count: 0.29 is not 0.2899…"""
    return Decimal(repr(float(computed))).quantize(value_of(printed), rounding)
