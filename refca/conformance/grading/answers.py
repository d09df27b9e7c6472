"""What an implementation answered, as arrays; nothing here knows the right values."""

import difflib
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Number
from typing import Any

import numpy as np

from refca.conformance.stored import check_format
from refca.core.arrays import Matrix
from refca.core.axes.solution import POWERS
from refca.core.errors import InputError, listed

FORMAT = 1
SCALARS = ("chi2", "g2", "df", "df_adjusted", "p_value", "total_inertia")
SPECTRA = ("singular_values", "eigenvalues")
COORDINATES = ("row_coordinates", "col_coordinates")
WEIGHTS = ("row_weights", "col_weights")
TABLES = ("expected", "completed")
QUANTITIES = (*SCALARS, *SPECTRA, *COORDINATES, *WEIGHTS, *TABLES)
KEYS = (*QUANTITIES, "scaling", "id", "format", "error")

_NOT_FINITE = {"NA": np.nan, "NaN": np.nan, "Inf": np.inf, "-Inf": -np.inf}  # as jsonlite has them


class BadAnswer(Exception):
    """There is nothing to compare, and that is the implementation's fault."""


@dataclass(frozen=True)
class Answer:
    """Each quantity as an array of floats, or as text that says why it is none."""

    values: dict[str, Matrix | str]
    power: float = 1  # coordinates are standard ones times λ to this power
    notes: tuple[str, ...] = ()

    def having(self, values: Mapping[str, Matrix | str]) -> "Answer":
        """The same scaling, with other values."""
        return replace(self, values=dict(values))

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
    scaling = _unboxed(given.get("scaling", "principal"))
    if not isinstance(scaling, str) or scaling not in POWERS:
        raise BadAnswer(f"scaling is {reprlib.repr(scaling)}; choose one of {listed(POWERS)}")

    notes = tuple(map(_unknown, [key for key in given if key not in KEYS][:8]))
    values = {name: _array(given[name]) for name in QUANTITIES if name in given}
    if not values:
        advice = "; ".join(notes) or "for a method that is not offered, answer None (JSON: null)"
        raise BadAnswer(f"the answer holds no known quantity; {advice}")
    return Answer(values, POWERS[scaling], notes)


def _unknown(key: object) -> str:
    close = difflib.get_close_matches(str(key)[:100].lower(), KEYS, n=1, cutoff=0.65)
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    return f"{reprlib.repr(key)} is no quantity, and was not checked{hint}"


def _unboxed(value: Any) -> Any:
    """R writes a scalar as a list of one."""
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def _array(value: Any) -> Matrix | str:
    if value is None:
        return "is null; leave out a quantity that is not offered"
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
