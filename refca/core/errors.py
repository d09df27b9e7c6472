"""What refca raises and warns of, and the checks on plain arguments."""

import sys
import warnings
from collections.abc import Iterable
from numbers import Integral
from types import FrameType


class InputError(ValueError):
    """The input cannot be analysed. The message names the place and the way out."""


class ConvergenceError(InputError):
    """An iteration did not reach machine precision on this table, so there is no result."""


class RefcaWarning(UserWarning):
    """The result is right, but may not be of all that was passed in."""


def warn(message: str) -> None:
    """Issue a `RefcaWarning` that points at the caller's line, outside refca."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith("refca."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, RefcaWarning, stacklevel=level)


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first few items, quoted, for a message."""
    items = list(items)
    shown = ", ".join(map(repr, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most} more"


def check_whole(value: object, name: str, least: int) -> None:
    """Refuse an argument that is not a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r}; give a whole number, {least} or more")


def check_choice(value: object, name: str, choices: Iterable[str]) -> None:
    """Refuse an argument that is not one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} is {value!r}; choose one of {listed(choices)}")
