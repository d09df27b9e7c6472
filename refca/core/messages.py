"""The wording of messages: notes that carry their kind, and options as the user would type them.

The same check serves a Python call and a command, and its advice must suit both. Only this module
knows which of the two is running.
"""

import json
import os
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Self

# While a command runs, the list that collects the readers' notes; None in a Python call.
COMMAND: ContextVar[list[str] | None] = ContextVar("command", default=None)
FLAGS = {"n_dims": "dims"}  # every other flag has the name of its Python argument
WINDOWS = os.name == "nt"


class Note(str):
    """A remark about a result.

    `kind` lets a program tell notes apart, and `option` names the argument that deals with it.
    """

    kind: str
    option: str

    def __new__(cls, text: str, kind: str = "", option: str = "") -> Self:
        note = super().__new__(cls, text)
        note.kind, note.option = kind, option
        return note


class WarningNote(Note):
    """A note that the result may mislead. The commands show it as a warning."""


def worded(python: str, command: str) -> str:
    """The first wording for a Python caller, and the second on the command line."""
    return python if COMMAND.get() is None else command


def option(name: str, value: object = ...) -> str:
    """An option as the user would type it: an argument in Python, a flag on the command line."""
    return _keyword(name, value) if COMMAND.get() is None else _flag(name, value)


def table_option(name: str, value: object = ...) -> str:
    """An option for the rows or columns of a table, with the Python calls that take it."""
    return option(name, value) + worded(" to read_table or Table", "")


def argument(name: str) -> str:
    """The name of an option alone, for use as the subject of a sentence."""
    return worded(name, option(name))


def quoted(text: str) -> str:
    """The text as one word of a command line, quoted so that it can be pasted into a shell.

    Double quotes are preferred, because sh, PowerShell and cmd.exe all understand them.
    """
    # A lone punctuation mark is quoted too, or it would be read as part of the sentence.
    if re.fullmatch(r"[\w%+=:,./-]+", text, re.ASCII) and text not in (".", ",", "-"):
        return text
    if not WINDOWS:
        return shlex.quote(text) if re.search(r'[$`"\\!]', text) else f'"{text}"'
    if re.search("[$`]", text) and "PROMPT" not in os.environ:  # cmd.exe sets that variable
        return "'" + text.replace("'", "''") + "'"  # PowerShell expands both in double quotes
    # Before a quote, and only there, Windows programs read a backslash as an escape.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", text).replace('"', '""') + '"'


@contextmanager
def for_command() -> Iterator[list[str]]:
    """Within this block, options are spelled as flags and the readers' notes go to the list."""
    notes: list[str] = []
    token = COMMAND.set(notes)
    try:
        yield notes
    finally:
        COMMAND.reset(token)


def _keyword(name: str, value: object) -> str:
    if isinstance(value, str | list):
        return f"{name}={json.dumps(value, ensure_ascii=False)}"
    shown = _shown(value)
    return f"{name}={'math.inf' if shown == 'inf' else shown}"


def _flag(name: str, value: object) -> str:
    if isinstance(value, list):
        return " ".join(_flag(name, each) for each in value)
    flag = FLAGS.get(name, name).replace("_", "-")
    if value is False:
        return f"--no-{flag}"
    if value is True or value is ...:
        return f"--{flag}"
    shown = _shown(value)
    looks_like_a_flag = shown.startswith("-") and shown != "-"
    return f"--{flag}{'=' if looks_like_a_flag else ' '}{quoted(shown)}"


def _shown(value: object) -> str:
    return "..." if value is ... else f"{value:.10g}" if isinstance(value, float) else str(value)
