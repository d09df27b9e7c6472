"""The kinds of notes and errors that the readers give, and how they reach the user."""

from collections.abc import Iterable, Sequence

from refca.core.errors import InputError, warn
from refca.core.messages import COMMAND, Note, option


class InfoNote(Note):
    """A note for information only. The commands print it, and a Python call does not warn of it."""


class Shown(InfoNote):
    """A line that describes what was read. The commands print it at the top of their output."""


def assumption(name: str, text: str) -> Note:
    """A note on something that the reader assumed, and that the option `name` overrides."""
    return Note(text, "guess", name)


def ambiguity_error(name: str, text: str) -> InputError:
    """The error for a file that can be read in two ways. The option `name` chooses one."""
    return InputError(text, kind="ambiguous", option=name)


def layout_error(name: str, text: str) -> InputError:
    """The error for a file whose layout does not fit the options. `name` is the option to try."""
    return InputError(text, kind="layout", option=name)


def cell_error(name: str, text: str) -> InputError:
    """The error for a cell that cannot be read. `name` is the option that may help, if any."""
    return InputError(text, kind="bad-cell", option=name)


def either(name: str) -> str:
    """Both settings of a switch, such as "--header or --no-header"."""
    return f"{option(name, True)} or {option(name, False)}"


def quoted(cells: str | Iterable[str]) -> str:
    """A cell or a row in quotes, shortened for a message."""
    text = cells if isinstance(cells, str) else ", ".join(filter(None, cells))
    return repr(text if len(text) <= 50 else text[:47] + "...")


def first_and_last(labels: Sequence[str]) -> str:
    """Up to three labels in full; for more, the first, the last and their number."""
    if len(labels) < 4:
        return ", ".join(map(quoted, labels))
    return f"{quoted(labels[0])} to {quoted(labels[-1])} ({len(labels)})"


def tell(notes: Iterable[str]) -> None:
    """Pass the notes to the running command, or in a Python call issue them as warnings."""
    collected = COMMAND.get()
    for note in notes:
        if collected is not None:
            collected.append(note)
        elif not isinstance(note, InfoNote):
            warn(note)
