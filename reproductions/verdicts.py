"""The comparison of a computed value with a printed one, and the record of known differences."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

# Given the printed text and the computed value, says whether it accounts for their difference.
Explanation = Callable[[str, float], bool]


@dataclass(frozen=True)
class Record:
    """The expected verdict on a claim, its reason, and for a difference the computed value.

    That value is a snapshot of refca's own output. It reveals a change in a result that already
    differs from the paper.
    """

    verdict: str = "match"
    note: str = ""
    value: str | None = None
    explanation: Explanation | None = None

    def holds_for(self, computed: float) -> bool:
        """Return whether the computed value is still the recorded one."""
        return self.value is None or rounds_to(self.value, computed)


MATCH = Record()


def truncated(note: str) -> Record:
    """Record a printed number that is cut off instead of rounded."""
    return Record("truncated", note)


def explained(value: str, note: str, explanation: Explanation) -> Record:
    """Record a difference whose explanation is checked on every run."""
    return Record("explained", note, value, explanation)


def unexplained(value: str, note: str) -> Record:
    """Record a difference without an explanation. The note says what was tried."""
    return Record("unexplained", note, value)


def judge(printed: str, computed: float, record: Record = MATCH) -> str:
    """Return the verdict on a printed number, such as ".87", "42%" or "16 985", or bound, ">.25".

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
    """Convert printed text to a number with the same precision: "42%" is 0.42."""
    digits = Decimal(printed.replace(" ", "").removesuffix("%"))
    return digits.scaleb(-2) if printed.endswith("%") else digits


def rounds_to(printed: str, computed: float) -> bool:
    """Return whether the value, rounded at the last printed digit, equals the printed number."""
    return math.isfinite(computed) and _as_printed(printed, computed) == value_of(printed)


def given_by(other: float) -> Explanation:
    """Return the explanation that the paper printed `other`, the result of another computation."""
    return lambda printed, computed: rounds_to(printed, other)


def rounded_twice(printed: str, computed: float) -> bool:
    """Return whether rounding in two steps gives the printed number, as in 49.453, 49.5, 50."""
    last = value_of(printed)
    longer = Decimal(computed).quantize(last * Decimal("1.0"), ROUND_HALF_UP)
    return longer.quantize(last, ROUND_HALF_UP) == last


def one_digit_misread(printed: str, computed: float) -> bool:
    """Return whether the printed number differs from the rounded value in a single digit."""
    ours, theirs = str(_as_printed(printed, computed)), str(value_of(printed))
    return len(ours) == len(theirs) and sum(a != b for a, b in zip(ours, theirs, strict=True)) == 1


def _as_printed(printed: str, computed: float, rounding: str = ROUND_HALF_UP) -> Decimal:
    """Round to the printed precision, from the shortest decimal form: 0.29 is not 0.2899…"""
    return Decimal(repr(float(computed))).quantize(value_of(printed), rounding)
