"""Find causes that the values cannot show, by running an easier version of the case."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from refca.conformance.cases import LATER_METHODS, Case
from refca.conformance.causes.diagnosis import Cause
from refca.conformance.grading.answers import Answer, BadAnswer, read_answer
from refca.conformance.grading.comparison import compare
from refca.conformance.grading.quantities import COUNTS
from refca.conformance.grading.target import Target, of_case
from refca.conformance.suites.questions import Question

Ask = Callable[[Question], Any]

NO_METHOD = "no_such_method"


def answer_to(question: Question, given: Any, edition: int) -> Answer:
    """Read the answer to a question. In editions 1 and 2, the labels of an answer are not read."""
    return read_answer(given, question["id"], question if edition > 2 else None)


def retried(
    ask: Ask, case: Case, failed: tuple[str, ...], causes: tuple[Cause, ...], digits: float
) -> tuple[Cause, ...]:
    """Add to `causes` each difficulty whose removal makes an unexplained quantity pass.

    If `failed` is empty, the case gave no answer, and any quantity that passes will do. An overflow
    can look like other mistakes, and so it replaces them.
    """
    target = of_case(case)
    for code, text, easier in _easier(case):
        explained = {name for x in causes for name in x.quantities if code != "overflow"}
        left = [name for name in failed if name not in explained]
        if not left and (failed or causes):
            break
        passed = _passed(ask, easier, case.edition, target, digits)
        kind = "" if code == "n-dims" else "wrong"  # an approximate SVD depends on n_dims too
        if fixed := tuple(name for name in left if name in passed):
            causes = (
                *(x for x in causes if set(x.quantities) - set(fixed)),
                Cause(code, text, fixed, kind),
            )
        elif passed and not failed:
            causes = (Cause(code, text, (), kind),)
    return causes


def _passed(ask: Ask, question: Question, edition: int, target: Target, digits: float) -> list[str]:
    try:
        answer = answer_to(question, ask(dict(question)), edition)
    except BadAnswer:
        return []
    ours = {  # without the records that were added
        name: np.atleast_1d(x)[: len(target.values[name])]
        for name, x in answer.arrays.items()
        if "new_records" in question and name.startswith("supplementary_row") and target.asks(name)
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
        text = "integers overflow; the result is right when the counts are given as floats"
        yield "overflow", text, case.question() | floats
    if "new_records" in question and "row_order" not in question:
        records = question["new_records"] + question["records"]
        labels = [f"new-r{k + 1}" for k in range(len(records))]
        text = "new records are coded on their own; the result is right if they have every category"
        more = {"new_records": records, "supplementary_row_labels": labels}
        yield "absent-category", text, case.question() | more
    count = np.count_nonzero(case.answer().get("singular_values", ()))
    if case.suite != "scale" and question.get("n_dims", count) < count:
        text = "the result is right when all dimensions are asked, but not with fewer"
        yield "n-dims", text, case.question() | {"n_dims": int(count)}


def knows_no_such_method(ask: Ask, case: Case, error: str) -> bool:
    """Whether an error on a method that is new in edition 2 is the one that any unknown name gets.

    Edition 2, and no other, counts that as declining the case. Jobs that use it rely on this.
    """
    if case.edition != 2 or case.method not in LATER_METHODS or case.method not in error:
        return False
    try:
        read_answer(ask(case.question() | {"method": NO_METHOD}))
    except BadAnswer as other:
        return str(other) == error.replace(case.method, NO_METHOD)
    return False
