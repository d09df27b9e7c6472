"""Read an implementation's answer into arrays. Nothing here knows the right values."""

import difflib
import re
import reprlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Number
from typing import Any

import numpy as np

from refca.conformance.grading.quantities import (
    QUANTITIES,
    TABLES,
    UNSCALED,
    point_labels,
    point_set,
)
from refca.conformance.stored import check_format
from refca.core.arrays import Matrix
from refca.core.axes.solution import POWERS
from refca.core.errors import InputError, listed
from refca.core.messages import Note

FORMAT = 1
SCALINGS = ("scaling", "row_scaling", "col_scaling")
KEYS = (*QUANTITIES, *SCALINGS, "id", "format", "error", "unsupported")

# The names that packages commonly use, from which to suggest the key that was meant.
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
_NOT_FINITE = {"NA": np.nan, "NaN": np.nan, "Inf": np.inf, "-Inf": -np.inf}  # jsonlite's spellings


class BadAnswer(Exception):
    """The implementation failed to give an answer that can be compared."""

    def __init__(self, problem: str, notes: tuple[str, ...] = ()) -> None:
        super().__init__(problem)
        self.notes = notes


class Declined(BadAnswer):
    """The implementation does not offer this case, and the message gives its reason."""


@dataclass(frozen=True)
class Answer:
    """Each quantity as an array of floats, or as a message that says why it is unreadable."""

    values: dict[str, Matrix | str]
    powers: tuple[float, float] = 1, 1  # for rows and columns: coordinate = standard × λ^power
    notes: tuple[str, ...] = ()

    def power(self, name: str) -> float:
        """The power of λ in a quantity. Supplementary points are scaled like their side."""
        return 1 if name in UNSCALED else self.powers[not point_set(name).endswith("row")]

    def having(self, values: Mapping[str, Matrix | str]) -> "Answer":
        """An answer with the same scaling and other values."""
        return replace(self, values=dict(values))

    def only(self, *names: str) -> "Answer":
        """An answer with only the named quantities."""
        return self.having({name: x for name, x in self.values.items() if name in names})

    @property
    def arrays(self) -> dict[str, Matrix]:
        """The quantities that could be read."""
        return {name: x for name, x in self.values.items() if not isinstance(x, str)}


def read_answer(
    given: Any, case_id: str | None = None, question: Mapping[str, Any] | None = None
) -> Answer:
    """Read an answer in any of the forms that Python and R produce.

    If `question` is given, points that carry its labels are put into its order.
    """
    if not isinstance(given, Mapping):
        raise BadAnswer(f"the answer is {reprlib.repr(given)}, not an object of named quantities")
    try:
        check_format(_unboxed(given.get("format", FORMAT)), FORMAT, "the answer")
    except InputError as error:
        raise BadAnswer(str(error)) from None
    if (message := _unboxed(given.get("error"))) is not None:
        raise BadAnswer(str(message).strip()[:1000] or "an error without a message")
    if isinstance(reason := _unboxed(given.get("unsupported")), str) or reason is True:
        raise Declined(str(reason).strip()[:1000])
    if case_id and (other := _unboxed(given.get("id", case_id))) != case_id:
        raise BadAnswer(f"the answer is to another case, {reprlib.repr(other)}")
    both = _power(given, "scaling", 1)
    powers = _power(given, "row_scaling", both), _power(given, "col_scaling", both)

    notes = tuple(map(_unknown, [key for key in given if key not in KEYS][:8]))
    values = {x: _quantity(x, given[x], question or {}) for x in QUANTITIES if x in given}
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


def _quantity(name: str, value: Any, question: Mapping[str, Any]) -> Matrix | str:
    value, labels, columns = _without_labels(value)
    array = _by_label(_array(value), labels, point_labels(name, question), question)
    if name in TABLES and not isinstance(array, str):
        array = _by_label(array.T, columns, question.get("col_labels"), question)
        return array if isinstance(array, str) else array.T
    return array


def _without_labels(value: Any) -> tuple[Any, Any, Any]:
    """Split a quantity into its values, its row labels and its column labels."""
    if hasattr(value, "iloc"):  # a pandas Series or DataFrame
        return value, list(value.index), list(getattr(value, "columns", ()))
    if isinstance(value, Mapping) and "values" in value:
        return value["values"], value.get("labels"), value.get("columns")
    if isinstance(value, list) and value and all(isinstance(x, Mapping) for x in value):
        return value, [row.get("_row") for row in value], None  # an R data frame
    return value, None, None


def _by_label(
    array: Matrix | str, labels: Any, wanted: list[Any] | None, question: Mapping[str, Any]
) -> Matrix | str:
    """Put the rows of `array` into the order of `wanted`, with NaN for those that it lacks.

    Labels that the question does not have are the package's own, such as row numbers. The rows
    then keep their order.
    """
    if isinstance(array, str) or not (wanted and isinstance(labels, list)):
        return array
    given, order = list(map(_label, labels)), dict.fromkeys(map(_label, wanted))
    known = {_label(x) for key in question if key.endswith("labels") for x in question[key]}
    numbered = given == list(map(str, range(len(given))))
    if numbered or array.shape[:1] != (len(given),) or not set(given) <= {*known, *order}:
        return array
    if others := [x for x in given if x not in order]:
        return f"has the label {others[0]!r}, which belongs to another point"
    if repeated := [x for x, count in Counter(given).items() if count > 1]:
        return f"has the label {repeated[0]!r} more than once"
    rows = dict(zip(given, array, strict=True))
    return np.array([rows.get(x, np.full(array.shape[1:], np.nan)) for x in order])


def _label(label: Any) -> str:
    """A label as text, in which R's TRUE and Python's True are the same."""
    return str(label).replace("TRUE", "True").replace("FALSE", "False")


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
