"""The score of a quantity: its correct digits, entry by entry, allowing for rounding errors."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from refca.core.arrays import EPS
from refca.core.errors import InputError

DIGITS = 8  # required by default: half of double precision
MOST = 15.0  # the score of an exact value, as in NIST's reference data
ROUNDING = 100 * EPS  # the backward error that a stable algorithm is allowed


@dataclass(frozen=True)
class Score:
    """The result of comparing one quantity with its right value.

    A score describes the worst entry of the quantity. If the quantity fails, that is the entry
    that is furthest from passing; otherwise it is the least accurate one.

    Attributes
    ----------
    passed : bool
        Whether every entry is accurate enough.
    digits : float
        The number of correct digits in the worst entry, from 0 to 15.
    required : float
        The number of correct digits that this entry needed in order to pass. It is less than the
        number requested where rounding errors alone can explain a larger error.
    where : str
        The labels of the worst entry, or "" for a single number.
    given : float or None
        The implementation's value of that entry, or None if nothing could be compared.
    right : float or None
        The right value of that entry. For a coordinate, the right axes are first reflected or
        rotated to agree with the implementation's.
    problem : str
        Why no entry could be compared (a wrong shape, for example), or "".

    Notes
    -----
    The number of correct digits is ``-log10(abs(given - right) / size)``. The size is usually the
    magnitude of the right value; docs/grading.md lists the exceptions.

    Examples
    --------
    >>> print(Score(False, 2.0, 8.0, "dimension 1", 0.505, 0.5))
    at dimension 1 is 0.505, should be 0.5 (2.0 digits, 8.0 required)
    """

    passed: bool
    digits: float
    required: float
    where: str = ""
    given: float | None = None
    right: float | None = None
    problem: str = ""

    def __str__(self) -> str:
        if self.problem:
            return self.problem
        place = f"at {self.where} " if self.where else ""
        why = f"{shown(self.digits)} digits, {shown(self.required)} required"
        if not (self.passed or self.required):
            why = "further off than rounding explains"
        return f"{place}is {self.given:.15g}, should be {self.right:z.15g} ({why})"


def shown(digits: float) -> str:
    """Format a number of digits with one decimal, never rounding up."""
    return f"{np.floor(digits * 10 + 1e-9) / 10:.1f}"


def check_digits(digits: float) -> None:
    """Refuse a number of digits that every answer would pass, or that a float cannot hold."""
    if not isinstance(digits, int | float) or not 0 < digits <= 16:
        raise InputError(f"digits is {digits!r}; give a number above 0, and 16 at most")


def score(
    given: Any,
    right: Any,
    *,
    size: Any,
    forgiven: Any,
    digits: float,
    where: Callable[..., str] = str,
    free: Any = False,
) -> Score:
    """Score an array by -log10(|given - right| / size).

    An entry passes if it has `digits` correct digits, or if its error is at most `forgiven`.
    Entries marked `free` must pass too, but if they do, they do not lower the score.
    """
    given, right, size, forgiven, free = np.broadcast_arrays(given, right, size, forgiven, free)
    with np.errstate(all="ignore"):  # the answer may hold anything
        error = np.nan_to_num(np.abs(given - right) / size, nan=np.inf)
        limit = np.maximum(10.0**-digits, forgiven / size)
        passed = bool((error <= limit).all())
        error = np.where(free & passed, 0.0, error)
        worst = np.unravel_index(np.argmax(error if passed else error / limit), error.shape)
        found, required = (np.clip(-np.log10(x[worst]), 0, MOST) + 0.0 for x in (error, limit))
    values = float(given[worst]), float(right[worst])
    result = Score(passed, float(found), round(float(required), 9), where(*worst), *values)
    # For tolerances.py. It is not a field, because the fields of a score are reported.
    object.__setattr__(result, "_tolerances", limit * size)
    return result
