"""How the readers speak: of options, of what they left out, and of what they assumed."""

from collections.abc import Iterable

from refca.core.errors import InputError, warn
from refca.core.messages import COMMAND, Note, option


class InfoNote(Note):
    """A note that is no warning: nothing was left out, and nothing was in doubt."""


class Shown(InfoNote):
    """A line of what was read, with which a command's output opens."""


def assumption(name: str, text: str) -> Note:
    """The note on a reading that the option `name` overrules."""
    return Note(text, "guess", name)


def ambiguity_error(name: str, text: str) -> InputError:
    """The error for a file that can be read in two ways, of which the option `name` picks one."""
    return InputError(text, kind="ambiguous", option=name)


def layout_error(name: str, text: str) -> InputError:
    """The error for a file that is not laid out as the options say; `name` is the one to try."""
    return InputError(text, kind="layout", option=name)


def cell_error(name: str, text: str) -> InputError:
    """The error for a cell that cannot be read; `name` is the option that may help, if any."""
    return InputError(text, kind="bad-cell", option=name)


def either(name: str) -> str:
    """Both settings of a switch."""
    return f"{option(name, True)} or {option(name, False)}"


def refuse_unused(layout: str, **options: object) -> None:
    """Refuse an option that is given but would have no effect."""
    for name, value in options.items():
        if value is not None:
            given = option(name, value) if isinstance(value, bool) else option(name)
            raise layout_error(name, f"{given} does not apply to {layout}; leave it out")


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
        elif not isinstance(note, InfoNote):
            warn(note)


misfit, unclear, bad_cell, guess = layout_error, ambiguity_error, cell_error, assumption
