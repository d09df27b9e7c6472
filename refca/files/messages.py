"""How the readers speak: of options, of what they left out, and of what they assumed."""

import json
import shlex
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from refca.core.errors import InputError, warn

_COMMAND: ContextVar[list[str] | None] = ContextVar("command", default=None)


class Aside(str):
    """A note that is no warning: nothing was left out, and nothing was in doubt."""


def option(name: str, value: object = ...) -> str:
    """An option as the user would type it: an argument in Python, a flag on the command line."""
    shown = "..." if value is ... else f"{value:.10g}" if isinstance(value, float) else str(value)
    if _COMMAND.get() is None:
        if isinstance(value, str):
            shown = json.dumps(value, ensure_ascii=False)
        return f"{name}={'math.inf' if shown == 'inf' else shown}"
    flag = name.replace("_", "-")
    if isinstance(value, bool):
        return f"--{flag}" if value else f"--no-{flag}"
    if value is ...:
        return f"--{flag}"
    # A mark by itself is quoted too, or it would read as the sentence's own.
    return f"--{flag} '{shown}'" if shown in (".", ",", "-") else f"--{flag} {shlex.quote(shown)}"


def either(name: str) -> str:
    """Both settings of a switch."""
    return f"{option(name, True)} or {option(name, False)}"


def check_switches(**switches: object) -> None:
    """Refuse anything but True, False and None: pandas' `header=0` would mean the opposite."""
    for name, value in switches.items():
        if value is not None and not isinstance(value, bool):
            raise InputError(f"{name} is {value!r}; give {either(name)}")


def refuse_unused(layout: str, **options: object) -> None:
    """Refuse an option that is given but would have no effect."""
    for name, value in options.items():
        if value is not None:
            given = option(name, value) if isinstance(value, bool) else option(name)
            raise InputError(f"{given} does not apply to {layout}; leave it out")


def quoted(cells: str | Iterable[str]) -> str:
    """A cell or a row, short enough for a message."""
    text = cells if isinstance(cells, str) else ", ".join(filter(None, cells))
    return repr(text if len(text) <= 50 else text[:47] + "...")


def tell(notes: Iterable[str]) -> None:
    """Hand the notes to the command that is running, or else warn of them."""
    collected = _COMMAND.get()
    for note in notes:
        if collected is not None:
            collected.append(str(note))
        elif not isinstance(note, Aside):
            warn(note)


@contextmanager
def for_command() -> Iterator[list[str]]:
    """Within this block options are spelled as flags, and notes go to the list that it yields."""
    notes: list[str] = []
    token = _COMMAND.set(notes)
    try:
        yield notes
    finally:
        _COMMAND.reset(token)
