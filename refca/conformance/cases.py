"""The cases of the validation suite: questions for an implementation, with the right answers.

docs/formats.md describes the keys of a question and the quantities of an answer.

An answer holds exactly the quantities that the case asks for. Its arrays have the shape of the
question, and NaN marks an entry that is not checked, such as a coordinate of an empty row.

The answer of a decomposition holds a little more than "n_dims" asks for, because the comparison
needs it: all the singular values, and in the other arrays every further dimension whose singular
value is within 0.1% of the last one asked. Coordinates are principal coordinates. Tied singular
values are equal floats. The singular value and the coordinates of a null dimension are exactly 0.
"""

import json
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from refca.conformance import suites as definitions
from refca.conformance.editions import EDITIONS, NEWEST, check_edition, contents
from refca.conformance.suites import full_svd
from refca.core.errors import check_choice

FORMAT = 1
CERTIFIED = ("papers", "classic", "edge", "accuracy")
SUITES = (*CERTIFIED, "scale")
LATER_METHODS = ("subset_ca", "specific_mca", "integer_mca", "incomplete_mca")  # new in edition 2
STORE = Path(__file__).with_name("certified")

_INTEGERS = ("df", "df_adjusted")


@dataclass(frozen=True)
class Case:
    """One question of the validation suite, with its right answer.

    Get cases from `load`. The question and the answer are built when they are first used.

    Attributes
    ----------
    id : str
        The name of the case. A released id always stands for the same question.
    suite : str
        The suite that it belongs to, such as "papers" or "edge".
    method : str
        The method to run, such as "ca" or "quasi_independence".
    description : str
        What is special about the input, in a sentence.
    edition : int
        The edition whose keys and quantities `question` and `answer` give.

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
    edition: int = field(default=NEWEST, kw_only=True)

    @property
    def first_edition(self) -> int:
        """The oldest edition that has this case."""
        return next((n for n in EDITIONS[:-1] if self.id in contents(n)), NEWEST)

    @property
    def released(self) -> bool:
        """Whether edition 1 has this case. `first_edition` says more."""
        return self.first_edition == 1

    @property
    def like(self) -> tuple[str, ...]:
        """Always empty. Before there were editions, it named the older cases like this one."""
        return ()

    @property
    def source(self) -> str:
        """How the answer was computed: "certified" in high precision, or by a "full SVD"."""
        return "certified" if self.suite in CERTIFIED else "full SVD"

    @property
    def size(self) -> int:
        """The length of the question as JSON, in characters."""
        return len(self._question_text)

    @property
    def attainable(self) -> dict[str, float]:
        """For each quantity, the number of digits that double precision can get right.

        These are the digits that do not change when every input moves by one rounding error.
        Integers such as the degrees of freedom are exact, and have no entry.
        """
        return dict(self._record["attainable"])

    @property
    def asked(self) -> tuple[str, ...]:
        """The names of the quantities that the case asks for."""
        names = self._record["answer"]
        if self.edition == NEWEST:
            return tuple(names)
        return tuple(x for x in names if x in contents(self.edition)[self.id].quantities)

    def question(self) -> dict[str, Any]:
        """Return the input that an implementation is given.

        Returns
        -------
        dict
            A new copy, which holds only JSON types: "id", "method", the data and the settings.
        """
        question = dict(json.loads(self._question_text))
        if self.edition == NEWEST:
            return question
        return {k: x for k, x in question.items() if k in contents(self.edition)[self.id].keys}

    def answer(self) -> dict[str, Any]:
        """Return the right answer, rounded to double precision.

        Returns
        -------
        dict
            A new copy, with a number or an array for each quantity in `asked`.
        """
        return {name: _numbers(name, self._record["answer"][name]) for name in self.asked}

    @cached_property
    def _question_text(self) -> str:
        head = {"format": FORMAT, "id": self.id, "method": self.method}
        return json.dumps(head | self._inputs(), allow_nan=False)

    @cached_property
    def _record(self) -> dict[str, Any]:
        """The keys "answer" and "attainable". A generated case overrides this."""
        if self.source == "full SVD":
            return full_svd.record(self.question())
        return dict(stored(self.suite)[self.id])


def load(suites: Iterable[str] = SUITES, *, edition: int = NEWEST) -> list[Case]:
    """Load the fixed cases of the validation suite.

    Parameters
    ----------
    suites : str or list of str, optional
        Any of "papers" (the tables of the five papers), "classic" (well-known tables from
        textbooks), "edge" (small tables at the edges of the definitions), "accuracy"
        (ill-conditioned tables) and "scale" (large tables). The default is all of them.
    edition : int, optional
        The edition of the cases: 1, 2 or 3. The default is the newest. An edition fixes which
        cases there are, the keys of their questions, and the quantities that are asked.

    Returns
    -------
    list of Case
        The cases, suite by suite.

    Raises
    ------
    InputError
        If there is no such suite or edition.

    Examples
    --------
    >>> {case.source for case in load(["edge"])}
    {'certified'}
    >>> len(load(edition=1))
    210
    """
    check_edition(edition)
    names = [suites] if isinstance(suites, str) else list(dict.fromkeys(suites))
    for name in names:
        check_choice(name, "suite", SUITES)
    return [case for name in names for case in _suite(name, edition)]


def edition_needed(names: Mapping[str, Collection[str]]) -> int:
    """Find the edition of a stored file that records none.

    Parameters
    ----------
    names : dict
        For the id of each case in the file, the question keys and quantities that it mentions.

    Returns
    -------
    int
        The oldest edition that has all of those. Names that no edition has are ignored.

    Examples
    --------
    >>> edition_needed({"vote-ca": ["singular_values"]})
    1
    >>> edition_needed({"vote-ca": ["row_contributions"]})
    2
    """

    def lacks(edition: int, case: Case) -> bool:
        if case.first_edition > edition:
            return True
        keys, quantities = contents(edition)[case.id]
        missing = set(names[case.id]) - keys - quantities
        return any(x in case.asked or x in case.question() for x in missing)

    cases = [case for case in load() if case.id in names]
    return next((n for n in EDITIONS[:-1] if not any(lacks(n, x) for x in cases)), NEWEST)


@cache
def stored(suite: str) -> dict[str, Any]:
    """The certified records of a suite by case id, with their numbers as text."""
    return dict(json.loads((STORE / f"{suite}.json").read_text(encoding="utf-8"))["cases"])


@cache
def _suite(name: str, edition: int) -> tuple[Case, ...]:
    if edition == NEWEST:
        entries = definitions.entries(name)
        return tuple(Case(x.id, name, x.method, x.description, x.inputs) for x in entries)
    cases = _suite(name, NEWEST)
    return tuple(replace(x, edition=edition) for x in cases if x.id in contents(edition))


def _numbers(key: str, value: Any) -> Any:
    array = np.array(value, dtype=int if key in _INTEGERS else float)
    return array if array.ndim else array.item()
