"""Causes that no values can show, such as that of a crash: ask again, with one difficulty less."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from refca.conformance.cases import LATER_METHODS, Case
from refca.conformance.causes.diagnosis import Cause
from refca.conformance.grading.answers import BadAnswer, read_answer
from refca.conformance.grading.comparison import compare
from refca.conformance.grading.quantities import COUNTS, lines_of
from refca.conformance.grading.target import Target, of_case

Question = dict[str, Any]
Ask = Callable[[Question], Any]

NO_METHOD = "no_such_method"


def retried(
    ask: Ask, case: Case, failed: tuple[str, ...], causes: tuple[Cause, ...], digits: float
) -> tuple[Cause, ...]:
    """The `causes`, and the difficulties without which the other `failed` quantities pass.

    If none failed there was no answer, and then any quantity will do. An overflow can look like
    other mistakes, and takes their place.
    """
    target = of_case(case)
    for code, text, easier in _easier(case):
        explained = {name for x in causes for name in x.quantities if code != "overflow"}
        left = [name for name in failed if name not in explained]
        if not left and (failed or causes):
            break
        passed = _passed(ask, easier, target, digits)
        if mended := tuple(name for name in left if name in passed):
            causes = (
                *(x for x in causes if set(x.quantities) - set(mended)),
                Cause(code, text, mended),
            )
        elif passed and not failed:
            causes = (Cause(code, text, ()),)
    return causes


def _passed(ask: Ask, question: Question, target: Target, digits: float) -> list[str]:
    try:
        answer = read_answer(ask(question))
    except BadAnswer:
        return []
    ours = {  # without the records that were added
        name: np.atleast_1d(x)[: len(target.values[name])]
        for name, x in answer.arrays.items()
        if lines_of(name) == "supplementary_row" and "new_records" in question and target.asks(name)
    }
    scores = compare(answer.having(answer.values | ours), target, digits)
    return [name for name, score in scores.items() if score.passed]


def _easier(case: Case) -> Iterator[tuple[str, str, Question]]:
    question = case.question()
    cells = [x for row in question.get("counts", ()) for x in row if x is not None]
    if all(isinstance(x, int) for x in cells) and sum(cells) ** 2 >= 2**31:
        floats = {
            k: [[x if x is None else float(x) for x in row] for row in question[k]]
            for k in COUNTS
            if k in question
        }
        text = "integers overflow; it is right when the same counts are given as floats"
        yield "overflow", text, case.question() | floats
    if "new_records" in question:
        records = question["new_records"] + question["records"]
        labels = [f"new-r{k + 1}" for k in range(len(records))]
        text = "new records are coded by themselves; it is right when they have every category"
        more = {"new_records": records, "supplementary_row_labels": labels}
        yield "absent-category", text, case.question() | more
    # The failures of a released case keep the causes that they had.
    count = np.count_nonzero(case.answer().get("singular_values", ()))
    if not case.released and question.get("n_dims", count) < count:
        text = "it is right when all dimensions are asked, and wrong with fewer"
        yield "n-dims", text, case.question() | {"n_dims": int(count)}


def knows_no_such_method(ask: Ask, case: Case, error: str) -> bool:
    """Whether an error on a method that is new is the one that any unknown name gets.

    An adapter that had a branch for every method of release a0c40c6 had no need to decline.
    """
    if case.method not in LATER_METHODS or case.method not in error:
        return False
    try:
        read_answer(ask(case.question() | {"method": NO_METHOD}))
    except BadAnswer as other:
        return str(other) == error.replace(case.method, NO_METHOD)
    return False
