"""refca's exceptions and warnings, and the checks of simple arguments."""

import sys
import warnings
from collections.abc import Iterable
from numbers import Integral
from types import FrameType


class InputError(ValueError):
    """The input cannot be analysed. The message says where the problem is and how to solve it.

    This is a subclass of `ValueError`.

    Parameters
    ----------
    *args : object
        The description of the problem, as for any exception.
    way_out : str, optional
        The remedy, which is appended to the message after a semicolon.
    kind : str, optional
        A short name for the kind of problem.
    option : str, optional
        The name of the argument that deals with the problem.

    Attributes
    ----------
    problem : str
        The message without the remedy.
    kind : str
        A name such as ``"missing-value"``, or an empty string. A program should test this rather
        than the message, whose wording may change.
    option : str
        The name of the argument that deals with the problem, or an empty string.

    Examples
    --------
    >>> import refca
    >>> try:
    ...     refca.mca({"a": ["x", None, "y"], "b": ["u", "v", "v"]}, missing="error")
    ... except refca.InputError as error:
    ...     print(error.kind, error.option)
    missing-value missing
    """

    def __init__(self, *args: object, way_out: str = "", kind: str = "", option: str = "") -> None:
        super().__init__(*args)
        self.problem, self.kind, self.option = str(self), kind, option
        if way_out:
            self.args = (f"{self.problem}; {way_out}",)


class ConvergenceError(InputError):
    """An iterative algorithm did not converge on this table, so there is no result.

    refca iterates to machine precision, and never returns an unfinished fit. This is a subclass of
    `InputError`.

    Attributes
    ----------
    problem : str
        The message without the remedy.
    kind : str
        A short name for the kind of problem, or an empty string.
    option : str
        The name of the argument that deals with the problem, or an empty string.

    Examples
    --------
    >>> issubclass(ConvergenceError, InputError)
    True
    """


class RefcaWarning(UserWarning):
    """Part of the input was left out, or the result may mislead.

    An example of the first is an empty row, and of the second a column that looks like a total.
    The same text is among the ``notes`` of the result. This is a subclass of `UserWarning`.

    Attributes
    ----------
    kind : str
        A name such as ``"set-aside"``, or an empty string. A program should test this rather than
        the message, whose wording may change.
    option : str
        The name of the argument that deals with the cause, or an empty string.

    Examples
    --------
    >>> import warnings, refca
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     solution = refca.ca([[1, 2], [0, 0], [3, 1]])
    >>> caught[0].message.kind
    'set-aside'
    """

    kind = option = ""


def warn(message: str) -> None:
    """Issue a `RefcaWarning` that is attributed to the first calling line outside refca."""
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
    for joiner in "\u200c\u200d":  # repr would escape these parts of Persian and Indic words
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
