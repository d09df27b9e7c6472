"""The cases: questions for an implementation, and their answers. docs/formats.md has the schema.

A right answer holds what is asked of the case; a quantity that it lacks is not asked, nor is a NaN.
Its arrays keep the shape of the question, with NaN in a line that is set aside.

For the comparison, the answer of a decomposition has all singular values, whatever "n_dims", and
its other arrays go on through every dimension whose singular value is within 0.1% of the last one
asked. Coordinates are principal. Tied values are equal floats. A null dimension is exactly 0, in
its singular value and its coordinates.
"""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from refca.conformance import suites as definitions
from refca.conformance.suites import full_svd
from refca.core.errors import check_choice

FORMAT = 1
CERTIFIED = ("papers", "edge", "accuracy")
SUITES = (*CERTIFIED, "scale")
LATER_METHODS = ("subset_ca", "specific_mca", "integer_mca", "incomplete_mca")  # than a0c40c6
STORE = Path(__file__).with_name("certified")

_WHOLE = ("df", "df_adjusted")


@dataclass(frozen=True)
class Case:
    """One question and its answer, both made only when asked for.

    Examples
    --------
    >>> case = next(case for case in load(["edge"]) if case.id == "two-by-two-ca")
    >>> case.question()["counts"], case.answer()["df"]
    ([[40, 1], [1, 40]], 1)
    """

    id: str
    suite: str
    method: str
    description: str
    _inputs: Callable[[], dict[str, Any]] = field(repr=False, compare=False)
    _like: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @property
    def released(self) -> bool:
        """Whether release a0c40c6 had this case."""
        return not self._like and self.method not in LATER_METHODS

    @property
    def like(self) -> tuple[str, ...]:
        """For a later case of a method of release a0c40c6, the cases of then that it resembles.

        A weakness that fails this case is likely to have failed one of them, so a list of known
        failures from that release can speak for it.
        """
        return tuple(
            x.id
            for x in (load() if self._like else ())
            if x.released and x.id.startswith(self._like)
            if x.method == self.method or x.id in self._like
        )

    @property
    def source(self) -> str:
        """Where the answer comes from: "certified" or "full SVD"."""
        return "certified" if self.suite in CERTIFIED else "full SVD"

    @property
    def attainable(self) -> dict[str, float]:
        """For each quantity, the digits that the conditioning allows in double precision.

        They are those that stay when every input moves by one rounding error: see
        `refca.conformance.certify.conditioning`. Whole numbers are exact, and have no entry.
        """
        return dict(self._record["attainable"])

    @property
    def asked(self) -> tuple[str, ...]:
        """The quantities of its answer."""
        return tuple(self._record["answer"])

    def question(self) -> dict[str, Any]:
        """What an implementation is given; a fresh copy each time."""
        return dict(json.loads(self._question_text))

    def answer(self) -> dict[str, Any]:
        """The right values, rounded to floats; a fresh copy each time."""
        return {key: _numbers(key, value) for key, value in self._record["answer"].items()}

    @cached_property
    def _question_text(self) -> str:
        head = {"format": FORMAT, "id": self.id, "method": self.method}
        return json.dumps(head | self._inputs(), allow_nan=False)

    @cached_property
    def _record(self) -> dict[str, Any]:
        if self.source == "full SVD":
            return full_svd.record(self.question())
        return dict(stored(self.suite)[self.id])


def load(suites: Iterable[str] = SUITES) -> list[Case]:
    """The cases of the named suites, by default of all.

    Examples
    --------
    >>> {case.source for case in load(["edge"])}
    {'certified'}
    """
    names = [suites] if isinstance(suites, str) else list(dict.fromkeys(suites))
    for name in names:
        check_choice(name, "suite", SUITES)
    return [case for name in names for case in _suite(name)]


@cache
def stored(suite: str) -> dict[str, Any]:
    """The certified records of a suite by case id, with their numbers as text."""
    return dict(json.loads((STORE / f"{suite}.json").read_text(encoding="utf-8"))["cases"])


@cache
def _suite(name: str) -> tuple[Case, ...]:
    return tuple(
        Case(entry.id, name, entry.method, entry.description, entry.inputs, entry.like)
        for entry in definitions.entries(name)
    )


def _numbers(key: str, value: Any) -> Any:
    array = np.array(value, dtype=int if key in _WHOLE else float)
    return array if array.ndim else array.item()
