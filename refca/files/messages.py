"""How the readers speak: of options, of what they left out, and of what they assumed."""

from collections.abc import Iterable

from refca.core.errors import InputError, warn
from refca.core.messages import COMMAND, Note, option


class Aside(Note):
    """A note that is no warning: nothing was left out, and nothing was in doubt."""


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
    collected = COMMAND.get()
    for note in notes:
        if collected is not None:
            collected.append(note)
        elif not isinstance(note, Aside):
            warn(note)
