"""The likely cause of a failure: a mistake whose values the answer matches."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from refca.conformance.causes import mistakes
from refca.conformance.causes.mistakes import Mistake
from refca.conformance.causes.stopped import stopped_early
from refca.conformance.grading.answers import Answer
from refca.conformance.grading.quantities import SCALARS
from refca.conformance.grading.comparison import compare
from refca.conformance.grading.digits import Score
from refca.conformance.grading.target import Result, Target
from refca.core.errors import InputError, RefcaWarning
from refca.core.models.fit import Fit

LOSE_DIGITS = ("cdf", "rounded")  # statistics of 0, alone, are evidence of no other mistake


@dataclass(frozen=True)
class Cause:
    """A mistake, by a stable `code` and in words, and the failed quantities that it explains."""

    code: str
    text: str
    quantities: tuple[str, ...]


def diagnose(
    answer: Answer,
    target: Target,
    scores: dict[str, Score],
    digits: float,
    reference: Callable[[], Result],
) -> tuple[Cause, ...]:
    """The fewest mistakes that account for the failures; `reference` gives refca's own result.

    A quantity is put down to a mistake if it matches that mistake's value to four digits, and to
    two more than it matches the right one (or to `digits`, if that is less). Mere imprecision
    matches nothing any better, and gets no cause.
    """
    levels = {
        name: min(digits, max(4.0, found.digits + 2))
        for name, found in scores.items()
        if not found.passed
    }
    causes: list[Cause] = []
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore", RefcaWarning)
        for candidates in _rounds(answer, target, reference) if levels else ():
            causes += _fitting(candidates, levels)
            if not levels:
                break
    return tuple(causes)


def _rounds(
    answer: Answer, target: Target, reference: Callable[[], Result]
) -> Iterator[Iterable[Mistake]]:
    """From the cheap to the dear; a later round is run only for what is still unexplained."""
    yield mistakes.of_reporting(answer, target)
    yield mistakes.of_printing(answer, target)
    result = reference()
    fit = result if isinstance(result, Fit) else getattr(result, "fit", None)
    if fit:
        yield (
            *mistakes.of_testing(answer, target, fit),
            *mistakes.of_method(answer, target, result, fit),
        )
        yield stopped_early(answer, target, result, fit)


def _fitting(candidates: Iterable[Mistake], levels: dict[str, float]) -> Iterator[Cause]:
    """Take the mistakes that explain most, and remove from `levels` what they explain."""
    found = []
    try:
        for mistake in candidates:
            if matched := _matched(mistake, levels):
                found.append((mistake, matched))
    except (InputError, np.linalg.LinAlgError):
        pass  # an iterate that cannot be decomposed explains nothing
    while found := [(x, left) for x, names in found if (left := [n for n in names if n in levels])]:
        mistake, names = max(found, key=lambda pair: len(pair[1]))
        yield Cause(mistake.code, mistake.text, tuple(names))
        for name in names:
            del levels[name]


def _matched(mistake: Mistake, levels: dict[str, float]) -> list[str]:
    scores = {x: compare(mistake.answer, mistake.target, x) for x in set(levels.values())}
    matched = {
        name: found
        for name, level in levels.items()
        if (found := scores[level].get(name)) and found.passed and found.digits >= min(level, 2)
    }
    only_zeros = all(name in SCALARS and not found.right for name, found in matched.items())
    return [] if only_zeros and mistake.code not in LOSE_DIGITS else list(matched)
