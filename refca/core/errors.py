"""What refca raises and warns of, and the checks on plain arguments."""

import sys
import warnings
from collections.abc import Iterable
from numbers import Integral
from types import FrameType


class InputError(ValueError):
    """The input cannot be analysed. The message names the place and the way out.

    For programs, `kind` tells errors apart and `option` is the argument that helps; either may be
    empty. `problem` is the message without `way_out`.
    """

    def __init__(self, *args: object, way_out: str = "", kind: str = "", option: str = "") -> None:
        super().__init__(*args)
        self.problem, self.kind, self.option = str(self), kind, option
        if way_out:
            self.args = (f"{self.problem}; {way_out}",)


class ConvergenceError(InputError):
    """An iteration did not reach machine precision on this table, so there is no result."""


class RefcaWarning(UserWarning):
    """The result is right, but may not be of all that was passed in, or may mislead.

    `kind` and `option` are those of its note.
    """

    kind = option = ""


def warn(message: str) -> None:
    """Issue a `RefcaWarning` that points at the caller's line, outside refca."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith("refca."):
        level, frame = level + 1, frame.f_back
    warning = RefcaWarning(message)
    warning.kind, warning.option = getattr(message, "kind", ""), getattr(message, "option", "")
    warnings.warn(warning, stacklevel=level)


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first few items, quoted, for a message."""
    items = list(items)
    shown = ", ".join(map(repr, items[:most]))
    for joiner in "\u200c\u200d":  # parts of Persian and Indic words, which repr would spell out
        shown = shown.replace(repr(joiner)[1:-1], joiner)
    return shown if len(items) <= most else f"{shown} and {len(items) - most} more"


def check_whole(value: object, name: str, least: int) -> None:
    """Refuse an argument that is not a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r}; give a whole number, {least} or more")


def check_choice(value: object, name: str, choices: Iterable[str]) -> None:
    """Refuse an argument that is not one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} is {value!r}; choose one of {listed(choices)}")
