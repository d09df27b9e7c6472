"""Notes that carry their kind as data, and options spelled as the user would type them."""

import json
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Self

COMMAND: ContextVar[list[str] | None] = ContextVar("command", default=None)
FLAGS = {"n_dims": "dims"}  # any other flag has the name of its argument


class Note(str):
    """What a reader must know. `kind` is for programs, and `option` the argument that helps."""

    kind: str
    option: str

    def __new__(cls, text: str, kind: str = "", option: str = "") -> Self:
        note = super().__new__(cls, text)
        note.kind, note.option = kind, option
        return note


class WarningNote(Note):
    """A note that the result may mislead. The commands show it as a warning."""


def option(name: str, value: object = ...) -> str:
    """An option as the user would type it: an argument in Python, a flag on the command line."""
    if isinstance(value, list):
        if COMMAND.get() is None:
            return f"{name}={json.dumps(value, ensure_ascii=False)}"
        return " ".join(option(name, each) for each in value)
    shown = "..." if value is ... else f"{value:.10g}" if isinstance(value, float) else str(value)
    if COMMAND.get() is None:
        if isinstance(value, str):
            shown = json.dumps(value, ensure_ascii=False)
        return f"{name}={'math.inf' if shown == 'inf' else shown}"
    flag = FLAGS.get(name, name).replace("_", "-")
    if isinstance(value, bool):
        return f"--{flag}" if value else f"--no-{flag}"
    if value is ...:
        return f"--{flag}"
    if shown.startswith("-") and shown != "-":  # or it would be taken for a flag
        return f"--{flag}={shlex.quote(shown)}"
    # A mark by itself is quoted too, or it would read as the sentence's own.
    return f"--{flag} '{shown}'" if shown in (".", ",", "-") else f"--{flag} {shlex.quote(shown)}"


def argument(name: str) -> str:
    """The name of an option alone, as the subject of a sentence."""
    return name if COMMAND.get() is None else option(name)


@contextmanager
def for_command() -> Iterator[list[str]]:
    """Within this block options are spelled as flags, and readers' notes go to the list."""
    notes: list[str] = []
    token = COMMAND.set(notes)
    try:
        yield notes
    finally:
        COMMAND.reset(token)
