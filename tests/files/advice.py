"""Draw a message from a reader, follow its advice, and record which source code gave it."""

import argparse
import ast
import io
import re
import shlex
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import refca
from refca.cli import _reading
from refca.core import messages
from refca.core.messages import WarningNote, for_command
from refca.files.formats import limits
from tests.files.reading import parts, source

ROOT = Path(refca.__file__).parent
SPELLERS = {"option", "table_option", "either"}


class Example(NamedTuple):
    """A file, the options that draw a message, and the right result under each piece of advice.

    A piece of advice is a text of flags. "A then B" means that A leads to a message that advises B,
    and "without A" that A is to be left out. With `analysed`, the notes of `ca` or `mca` count too.
    """

    text: str | bytes | Callable[[], bytes]
    given: str
    advice: dict
    command: str = "table"
    analysed: bool = False
    max_cells: int = limits.MAX_CELLS


def run(example, flags):
    """The result or None, the messages, and the places in the source that spelled each flag."""
    parser, spelled, spell = argparse.ArgumentParser(), [], messages._flag
    getattr(_reading, f"add_{example.command}_arguments")(parser)
    parser.add_argument("--max-categories", type=int)
    args = parser.parse_args(["-", *flags])

    def recording(name, value):
        frame = sys._getframe(1)
        while frame.f_code.co_name in SPELLERS | {"_flag", "recording", "<genexpr>", "argument"}:
            frame = frame.f_back
        spelled.append((flag := spell(name, value), Path(frame.f_code.co_filename), frame.f_lineno))
        return flag

    stdin = io.TextIOWrapper(source(example.text() if callable(example.text) else example.text))
    with (
        mock.patch.object(messages, "_flag", recording),
        mock.patch.object(limits, "MAX_CELLS", example.max_cells),
        mock.patch("sys.stdin", stdin),
        for_command(),
    ):
        try:
            loaded = getattr(_reading, f"load_{example.command}")(args)
            notes = loaded.notes + (analysis(loaded, args).notes if example.analysed else ())
        except refca.InputError as error:
            return None, [WarningNote(str(error))], spelled
    return summary(loaded), notes, spelled


def analysis(loaded, args):
    if isinstance(loaded, _reading.RecordsInput):
        return refca.mca(loaded.records, max_categories=args.max_categories)
    return refca.ca(loaded.table)


def summary(loaded):
    """What was read, in a plain form."""
    if isinstance(loaded, _reading.RecordsInput):
        return {name: list(values) for name, values in loaded.records.items()}
    if isinstance(loaded, _reading.HistoriesInput):
        h = loaded.histories
        spells = zip(h.state, h.start, h.end, strict=True)
        return [(h.states[k], start, end) for k, start, end in spells]
    table = loaded.table
    dense = table if isinstance(table, refca.Table) else table.tocsr().toarray()
    return parts(refca.Table(dense, table.row_labels, table.col_labels))


def follow(example, advice):
    """The result of following the advice, the warnings that remain, and the statements followed."""
    flags, followed = shlex.split(example.given), set()
    _, told, spelled = run(example, flags)
    for step in advice.split(" then "):
        words = shlex.split(step.removeprefix("without "))
        named = [word.partition("=")[0] for word in words if word.startswith("--")]
        notes = [x for x in told if all(re.search(rf"{flag}(?![\w-])", x) for flag in named)]
        assert notes, f"no message advises {step}: {told}"
        for flag in named:  # a value that the message spells out must be taken as it stands
            values = [x for x, *_ in spelled if re.match(f"{flag}[ =]", x) and x in notes[0]]
            assert not values or "as in" in notes[0] or any(_holds(words, x) for x in values), notes
        followed |= {
            statement_at(path, line)
            for flag, path, line in spelled
            if re.split("[ =]", flag)[0] in named and flag in notes[0]
        }
        if step.startswith("without "):
            flags = shlex.split(shlex.join(flags).replace(shlex.join(words), ""))
        else:
            flags += words
        result, told, spelled = run(example, flags)
    return result, [note for note in told if isinstance(note, WarningNote)], followed


def _holds(words, flags):
    return shlex.join(shlex.split(flags)) in shlex.join(words)


@cache
def statements(path):
    """The first and last line of each statement of a source file that spells an option."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    spellers = [x for x in ast.walk(tree) if getattr(x, "name", "") in SPELLERS]
    inside = {node for function in spellers for node in ast.walk(function)}
    return [
        (node.lineno, node.end_lineno)
        for node in ast.walk(tree)
        if isinstance(node, ast.stmt) and not hasattr(node, "body") and node not in inside
        if "Table(table" not in ast.unparse(node)  # advice for Python alone
        if any(
            isinstance(call, ast.Call) and getattr(call.func, "id", "") in SPELLERS
            for call in ast.walk(node)
        )
    ]


def statement_at(path, line):
    """The name of the statement that holds this line, if it is one that spells an option."""
    first = next((first for first, last in statements(path) if first <= line <= last), None)
    return first and f"{path.relative_to(ROOT).as_posix()}:{first}"
