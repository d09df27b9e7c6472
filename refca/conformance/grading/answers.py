"""What an implementation answered, as arrays; nothing here knows the right values."""

import difflib
import re
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Number
from typing import Any

import numpy as np

from refca.conformance.grading.quantities import QUANTITIES, V_TESTS, lines_of
from refca.conformance.stored import check_format
from refca.core.arrays import Matrix
from refca.core.axes.solution import POWERS
from refca.core.errors import InputError, listed
from refca.core.messages import Note

FORMAT = 1
SCALINGS = ("scaling", "row_scaling", "col_scaling")
KEYS = (*QUANTITIES, *SCALINGS, "id", "format", "error")

# What packages call things, to tell which key was meant.
_SYNONYMS = {
    "columns?": "col",
    "coords?$": "coordinates",
    "cos2|cosine_similarities": "squared_cosines",
    "ctr|contribs?$": "contributions",
    "mass(es)?": "weights",
    "eta2": "correlation_ratios",
    "^sup(pl?)?_": "supplementary_",
    "^sv$": "singular_values",
    "^eig(s|vals)?$": "eigenvalues",
    "^inertia$": "total_inertia",
}
_NOT_FINITE = {"NA": np.nan, "NaN": np.nan, "Inf": np.inf, "-Inf": -np.inf}  # as jsonlite has them


class BadAnswer(Exception):
    """There is nothing to compare, and that is the implementation's fault."""

    def __init__(self, problem: str, notes: tuple[str, ...] = ()) -> None:
        super().__init__(problem)
        self.notes = notes


@dataclass(frozen=True)
class Answer:
    """Each quantity as an array of floats, or as text that says why it is none."""

    values: dict[str, Matrix | str]
    powers: tuple[float, float] = 1, 1  # rows and columns are standard ones times λ to these
    notes: tuple[str, ...] = ()

    def power(self, name: str) -> float:
        """That of one quantity. Supplementary points follow their side; a v-test has no scaling."""
        return 1 if name == V_TESTS else self.powers[not lines_of(name).endswith("row")]

    def having(self, values: Mapping[str, Matrix | str]) -> "Answer":
        """The same scaling, with other values."""
        return replace(self, values=dict(values))

    def only(self, *names: str) -> "Answer":
        """Just these quantities."""
        return self.having({name: x for name, x in self.values.items() if name in names})

    @property
    def arrays(self) -> dict[str, Matrix]:
        """The quantities that could be read."""
        return {name: x for name, x in self.values.items() if not isinstance(x, str)}


def read_answer(given: Any, case_id: str | None = None) -> Answer:
    """Take an answer in any of the forms that Python and R give it."""
    if not isinstance(given, Mapping):
        raise BadAnswer(f"the answer is {reprlib.repr(given)}, not an object of named quantities")
    try:
        check_format(_unboxed(given.get("format", FORMAT)), FORMAT, "the answer")
    except InputError as error:
        raise BadAnswer(str(error)) from None
    if (message := _unboxed(given.get("error"))) is not None:
        raise BadAnswer(str(message).strip()[:1000] or "an error without a message")
    if case_id and (other := _unboxed(given.get("id", case_id))) != case_id:
        raise BadAnswer(f"the answer is to another case, {reprlib.repr(other)}")
    both = _power(given, "scaling", 1)
    powers = _power(given, "row_scaling", both), _power(given, "col_scaling", both)

    notes = tuple(map(_unknown, [key for key in given if key not in KEYS][:8]))
    values = {name: _array(given[name]) for name in QUANTITIES if name in given}
    if not values:
        advice = "; ".join(notes) or "for a method that is not offered, answer None (JSON: null)"
        raise BadAnswer(f"the answer holds no known quantity; {advice}", notes)
    return Answer(values, powers, notes)


def _power(given: Mapping[str, Any], key: str, default: float) -> float:
    if key not in given:
        return default
    scaling = _unboxed(given[key])
    if not isinstance(scaling, str) or scaling not in POWERS:
        raise BadAnswer(f"{key} is {reprlib.repr(scaling)}; choose one of {listed(POWERS)}")
    return POWERS[scaling]


def _unknown(key: object) -> Note:
    word, text = str(key)[:100].lower(), f"{reprlib.repr(key)} is no quantity, and was not checked"
    for pattern, ours in _SYNONYMS.items():
        word = re.sub(pattern, ours, word)
    if close := difflib.get_close_matches(word, KEYS, n=1, cutoff=0.65):
        return Note(f"{text} (did you mean {close[0]!r}?)", "near-miss", close[0])
    return Note(text, "unknown-key")


def _unboxed(value: Any) -> Any:
    """R writes a scalar as a list of one."""
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def _array(value: Any) -> Matrix | str:
    if value is None:
        return "is null; leave out a quantity that is not offered"
    if isinstance(value, Mapping) and "error" in value:
        return f"raised an error: {str(_unboxed(value['error'])).strip()[:1000]}"
    try:
        numbers = _numbers(value, depth=2)
    except (TypeError, OverflowError) as error:
        return str(error)
    try:
        return np.array(numbers, dtype=float)
    except ValueError:
        return "has rows of unequal length"


def _numbers(value: Any, depth: int) -> Any:
    if hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    if isinstance(value, Mapping) and depth == 1:  # a row of an R data frame
        value = [item for key, item in value.items() if key != "_row"]
    if isinstance(value, list | tuple) and depth:
        return [x if type(x) is float else _numbers(x, depth - 1) for x in value]
    if value is None:
        return np.nan
    if isinstance(value, str) and value in _NOT_FINITE:
        return _NOT_FINITE[value]
    if isinstance(value, bool) or not isinstance(value, Number) or complex(value).imag:  # type: ignore[call-overload]
        raise TypeError(f"holds {reprlib.repr(value)} where a real number should be")
    return complex(value).real  # type: ignore[call-overload]
