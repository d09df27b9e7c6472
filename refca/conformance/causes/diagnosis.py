"""Find the likely cause of a failure: a known mistake that would give the same values."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from refca.conformance.causes import derived_mistakes, input_mistakes, mca_mistakes, mistakes
from refca.conformance.causes.mistakes import Mistake, kind_of
from refca.conformance.causes.stopped import stopped_early
from refca.conformance.grading.answers import Answer
from refca.conformance.grading.comparison import compare
from refca.conformance.grading.digits import Score
from refca.conformance.grading.quantities import COORDINATES, INERTIAS, POINTS, SCALARS, SHARES
from refca.conformance.grading.target import Result, Target
from refca.core.errors import RefcaWarning
from refca.core.models.fit import Fit

PLAIN = (*SCALARS, *INERTIAS, *SHARES)
LOSE_DIGITS = ("cdf", "rounded")  # the only mistakes for which a match of zeros is evidence
# A mistake may be impossible to make on a degenerate case. That must not end the run.
NOT_APPLICABLE = (ValueError, LookupError, ArithmeticError)


@dataclass(frozen=True)
class Cause:
    """The likely cause of a failure.

    Attributes
    ----------
    code : str
        A short name that does not change between releases, such as "scaling".
    text : str
        A description for people. Its wording may change.
    quantities : tuple of str
        The failed quantities that this cause explains. It is empty if it explains a crash.
    kind : str
        The kind of finding that this cause implies: "wrong", "convention" or "imprecise". It is
        "" if the cause alone does not decide that.

    Examples
    --------
    >>> from refca.conformance import load, run
    >>> cases = [case for case in load("edge") if case.id == "two-by-two-ca"]
    >>> (outcome,) = run(lambda case: {"singular_values": [(39 / 41) ** 2]}, cases)
    >>> outcome.causes[0].code, outcome.causes[0].kind
    ('eigenvalues', 'wrong')
    """

    code: str
    text: str
    quantities: tuple[str, ...]
    kind: str = ""


def diagnose(
    answer: Answer,
    target: Target,
    scores: dict[str, Score],
    digits: float,
    reference: Callable[[], Result],
) -> tuple[Cause, ...]:
    """Find a few mistakes that account for the failures. `reference` computes refca's own result.

    A mistake explains a quantity if the answer agrees with the mistake's value to four digits, and
    to two digits more than with the right value (or to `digits`, if that is less). An answer that
    is merely imprecise agrees with no mistake so well, and gets no cause.
    """
    levels = {
        name: min(digits, max(4.0, found.digits + 2))
        for name, found in scores.items()
        if not found.passed
    }
    causes: list[Cause] = []
    with np.errstate(all="ignore"), warnings.catch_warnings(), suppress(*NOT_APPLICABLE):
        warnings.simplefilter("ignore", RefcaWarning)
        for candidates in _rounds(answer, target, reference) if levels else ():
            causes += _fitting((_changed(x, answer, target) for x in candidates), levels)
            if not levels:
                break
    return tuple(causes)


def _rounds(
    answer: Answer, target: Target, reference: Callable[[], Result]
) -> Iterator[Iterable[Mistake]]:
    """The mistakes in groups, cheapest first. A group is tried only if a failure is unexplained."""
    yield chain(
        derived_mistakes.of_supplementary(answer, target),
        mistakes.of_reporting(answer, target),
        mistakes.of_axes(answer, target),
        derived_mistakes.of_derived_quantities(answer, target),
    )
    yield chain(
        mca_mistakes.of_inertias(answer, target), mca_mistakes.of_categories(answer, target)
    )
    yield mistakes.of_printing(answer, target)
    result = reference()
    if fit := result if isinstance(result, Fit) else getattr(result, "fit", None):
        testing = mistakes.of_testing(answer, target, fit)
        yield chain(testing, mistakes.of_method(answer, target, result, fit))
        yield stopped_early(answer, target, result, fit)
    if target.n_dims and target.question:
        yield input_mistakes.of_input(answer, target)
    yield derived_mistakes.of_factors(answer, target)  # last, because it explains least


def _changed(mistake: Mistake, answer: Answer, target: Target) -> Mistake:
    """Drop the quantities that a mistake does not change. Points stay, as they fix the signs."""
    theirs, given = mistake.target.values, mistake.answer.values
    turned = POINTS if theirs is target.values else COORDINATES
    alone = {k for k, x in target.values.items() if theirs.get(k) is x and k not in turned}
    names = [k for k, x in given.items() if k not in alone or x is not answer.values.get(k)]
    return replace(mistake, answer=mistake.answer.only(*names))


def _fitting(candidates: Iterable[Mistake], levels: dict[str, float]) -> Iterator[Cause]:
    """Choose the mistakes that explain most, and remove from `levels` what they explain."""
    found = []
    with suppress(*NOT_APPLICABLE):
        for mistake in candidates:
            if matched := _matched(mistake, levels):
                found.append((mistake, matched))
    while found := [(x, left) for x, names in found if (left := [n for n in names if n in levels])]:
        mistake, names = max(found, key=lambda pair: len(pair[1]))
        yield Cause(mistake.code, mistake.text, tuple(names), mistake.kind or kind_of(mistake.code))
        for name in names:
            del levels[name]


def _matched(mistake: Mistake, levels: dict[str, float]) -> list[str]:
    if levels.keys().isdisjoint(mistake.answer.values):
        return []
    answer = mistake.answer.only(*levels, *COORDINATES * (not levels.keys().isdisjoint(POINTS)))
    scores = {x: compare(answer, mistake.target, x) for x in set(levels.values())}
    matched = {
        name: found
        for name, level in levels.items()
        if (found := scores[level].get(name)) and found.passed and found.digits >= min(level, 2)
    }
    only_zeros = all(name in PLAIN and not found.right for name, found in matched.items())
    return [] if only_zeros and mistake.code not in LOSE_DIGITS else list(matched)
