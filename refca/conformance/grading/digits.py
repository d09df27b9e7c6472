"""The score: correct digits, entry by entry, against what rounding must be forgiven."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from refca.core.arrays import EPS
from refca.core.errors import InputError

DIGITS = 8  # asked for by default: half of double precision
MOST = 15.0  # the score of an exact value, as in NIST's reference data
ROUNDING = 100 * EPS  # the backward error that a stable algorithm is allowed


@dataclass(frozen=True)
class Score:
    """One quantity at its worst entry: the furthest from passing, or else the least accurate.

    Attributes
    ----------
    passed : bool
    digits, required : float
        The correct digits of that entry, and those that it had to have.
    where : str
        Its labels; empty for a scalar.
    given, right : float or None
        Its two values. Coordinates are turned to face the same way.
    problem : str
        Why no entry could be compared, if none could.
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
    """Digits to one decimal, never rounded up."""
    return f"{np.floor(digits * 10 + 1e-9) / 10:.1f}"


def check_digits(digits: float) -> None:
    """Refuse a threshold that everything passes, or that double precision cannot hold."""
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
    """-log10(|given - right| / size); an entry passes with `digits`, or an error up to `forgiven`.

    Entries that are `free` have to pass, but do not lower the score if they do.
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
    return Score(passed, float(found), round(float(required), 9), where(*worst), *values)
