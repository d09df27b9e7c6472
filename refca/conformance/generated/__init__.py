"""Small cases that are generated from a seed; docs/generated.md describes them.

`drawing` makes the questions, `well_posed` rejects those without a unique answer, and `shrinking`
reduces a question that fails. The answers come from the certifier.
"""

import re
from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import Any

from refca.conformance.cases import Case
from refca.conformance.generated.drawing import METHODS, Draws, question
from refca.conformance.generated.shrinking import smallest
from refca.conformance.generated.well_posed import max_dimensions
from refca.conformance.suites.questions import Question
from refca.core.errors import InputError

SUITE = "random"
LARGEST = 600  # the number of cells above which certifying each step of shrinking takes too long


class GeneratedCase(Case):
    """A case whose answer is not stored. The certifier computes it when it is first needed."""

    @property
    def source(self) -> str:
        """Always "certified"."""
        return "certified"

    @cached_property
    def _record(self) -> dict[str, Any]:
        from refca.conformance.certify import methods

        return {"answer": methods.solve(self.question()), "attainable": {}}


def cases(count: int, seed: int, methods: Iterable[str] = METHODS) -> list[Case]:
    """Generate `count` cases for each method. Their ids are "random-METHOD-SEED-NUMBER"."""
    for name, value in ("random", count), ("seed", seed):
        if isinstance(value, bool) or not isinstance(value, int) or value < 0:
            raise InputError(f"{name} is {value!r}; give a whole number, 0 or more", option=name)
    return [_case(method, seed, k + 1) for method in methods for k in range(count)]


def by_id(case_id: str) -> Case | None:
    """The generated case that has this id, or None if it is not the id of a generated case."""
    parts = re.fullmatch(rf"{SUITE}-([a-z-]+)-(0|[1-9][0-9]{{0,99}})-([1-9][0-9]{{0,99}})", case_id)
    if parts and (method := parts[1].replace("-", "_")) in METHODS:
        return _case(method, int(parts[2]), int(parts[3]))
    return None


def shrink(case: Case, fails: Callable[[Case], bool]) -> Case:
    """Remove parts of a case for as long as `fails` is true of what is left.

    The result has the same id. A large or ill-conditioned case is returned as it is.
    """
    asked = case.question()
    cells = len(asked["row_labels"]) * len(asked["col_labels"])
    if cells > LARGEST or case.suite == "accuracy":
        return case

    def with_question(keys: Question) -> Case:
        return GeneratedCase(
            case.id, case.suite, case.method, case.description, keys.copy, edition=case.edition
        )

    result = smallest(asked, lambda keys: fails(with_question(keys)))
    return case if result is asked else with_question(result)


def _case(method: str, seed: int, number: int) -> Case:
    case_id = f"{SUITE}-{method.replace('_', '-')}-{seed}-{number}"
    description = f"Generated from seed {seed}."
    return GeneratedCase(case_id, SUITE, method, description, partial(_inputs, method, case_id))


def _inputs(method: str, case_id: str) -> Question:
    """Draw questions until one has a unique answer, and choose how many dimensions to ask."""
    draw, most = Draws(case_id), 0
    while not most:
        keys = question(draw, method)
        most = max_dimensions(keys)
    if "n_dims" in keys:
        n_dims = min(draw.one(1, 2, 2, 3, most), most)
        keys["n_dims"] = n_dims + n_dims % 2 * (method == "skew_ca")  # a plane has two
    return keys
