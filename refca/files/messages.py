"""How the readers speak: of options, of what they left out, and of what they assumed."""

from collections.abc import Iterable
from contextvars import ContextVar

from refca.core.errors import warn

AS_FLAGS: ContextVar[bool] = ContextVar("as_flags", default=False)


class Aside(str):
    """A note that is no warning: nothing was left out, and nothing was in doubt."""


def option(name: str, value: object = ...) -> str:
    """An option as the user would type it: an argument in Python, a flag on the command line."""
    shown = "..." if value is ... else f'"{value}"' if isinstance(value, str) else str(value)
    if not AS_FLAGS.get():
        return f"{name}={shown}"
    flag = name.replace("_", "-")
    if isinstance(value, bool):
        return f"--{flag}" if value else f"--no-{flag}"
    return f"--{flag}" if value is ... else f"--{flag} {shown}"


def either(name: str) -> str:
    """Both settings of a switch."""
    return f"{option(name, True)} or {option(name, False)}"


def quoted(cells: str | Iterable[str]) -> str:
    """A cell or a row, short enough for a message."""
    text = cells if isinstance(cells, str) else ", ".join(filter(None, cells))
    return repr(text if len(text) <= 50 else text[:47] + "...")


def warn_of(notes: Iterable[str]) -> None:
    """Issue a warning for each note that is not an `Aside`."""
    for note in notes:
        if not isinstance(note, Aside):
            warn(note)
