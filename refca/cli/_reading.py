"""The FILE argument and the reading options of `analyze`, `mca` and `qha`.

Each flag is passed to the reader as the argument of the same name.
"""

import argparse
import inspect
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import paper_tables
from refca.core.data.histories import Histories, time_text
from refca.core.data.table import Labels, Table
from refca.core.errors import InputError, listed
from refca.core.messages import for_command
from refca.files import read_histories, read_records, read_table
from refca.files.messages import Shown, first_and_last, quoted
from refca.files.options import CHOICES, ORDERS, Options
from refca.files.records import Records
from refca.files.tables import note_on_empty_cells


class _Dates(tuple[str, ...]):
    """The choices of --dates, which also accept any format of `strptime`."""

    def __contains__(self, text: object) -> bool:
        return "%" in str(text) or super().__contains__(text)


_DATES = {"choices": _Dates((*ORDERS, "none")), "metavar": "FORMAT"}
_SWITCH = {"action": argparse.BooleanOptionalAction}
_FLAG = {"action": "store_const", "const": True}
_ONE = {"metavar": "COLUMN"}
_NUMBER = {"metavar": "N", "type": int}
_SEVERAL = {"metavar": "COLUMNS", "action": "append"}
_OPTIONS: dict[str, tuple[dict[str, Any], str]] = {
    "header": (_SWITCH, "whether the first row holds labels (default: detected)"),
    "row_labels": (_SWITCH, "whether the first column holds labels (default: detected)"),
    "header_lines": (_NUMBER, "the first N lines are the header, with no title above them"),
    "label_columns": (_NUMBER, "cross-table: the first N columns hold labels"),
    "ignore_rows": (_SEVERAL | {"metavar": "ROWS"}, "cross-table: rows to leave out"),
    "empty": (
        {"choices": CHOICES["empty"]},
        "exclude empty cells, or read them as 0 (default: exclude them, but a cell that long form "
        "does not list is 0)",
    ),
    "totals": ({"choices": CHOICES["totals"]}, "drop or keep rows and columns that may be totals"),
    "duplicates": (
        {"choices": CHOICES["duplicates"]},
        "cross-table: add up rows or columns that have the same label, or keep them apart",
    ),
    "rows": (_SEVERAL, "long form: the variables that make up the rows"),
    "columns": (_SEVERAL, "long form: the variables that make up the columns"),
    "count": (_ONE, "long form: the column of counts (default: each line is one case)"),
    "sequences": (_FLAG, "count the transitions in sequences of states"),
    "variables": (_SEVERAL, "the columns to use (default: all)"),
    "ignore": (_SEVERAL, "columns to leave out"),
    "supplementary": (_SEVERAL, "categorical columns to show on the map without affecting it"),
    "supplementary_numeric": (_SEVERAL, "numeric columns to correlate with the dimensions"),
    "id": ({"metavar": "COLUMNS"}, "the columns that identify a subject or record"),
    "weight": (_ONE, "the column of case weights"),
    "steps": (_SEVERAL, "one subject per line: the columns of states"),
    "state": (_ONE, "several lines per subject: the column of states"),
    "time": (_ONE, "several lines per subject: the number or date at which the state begins"),
    "start": (_ONE, "one spell per line: the start of the spell"),
    "end": (_ONE, "one spell per line: the end of the spell"),
    "until": ({"metavar": "TIME"}, "the end of the follow-up, and of spells that have no end"),
    "inclusive": (_FLAG, "the end of a spell is the last unit, day or month within it"),
    "max_step": (
        {"metavar": "N"},
        "steps that take longer are gaps, not transitions; such as 1, 5min, 3mo or inf",
    ),
    "ties": (
        {"choices": CHOICES["ties"]},
        "lines of a subject at the same time: keep their order, or only the first or the last",
    ),
    "lag": (_NUMBER, "pair each state with the one N steps later (default: 1)"),
    "repeats": (_SWITCH, "--no-repeats counts a run of one state as a single step"),
    "na": (_SEVERAL | {"metavar": "TEXT"}, "a text that marks a missing value; repeatable"),
    "dates": (_DATES, "how dates are written: dmy, mdy, ymd, a format such as %%Y%%m%%d, or none"),
    "decimal": ({"choices": (".", ","), "metavar": "MARK"}, 'the decimal mark: "." or ","'),
    "delimiter": ({"metavar": "CHAR"}, "a character, tab, space, or none (one cell per character)"),
    "encoding": ({"metavar": "NAME"}, "the encoding of a text file, such as cp1251"),
    "sheet": ({"metavar": "NAME"}, "the sheet of a workbook, by name or number"),
    "skip": (_NUMBER, "skip the first N lines"),
    "range": ({"metavar": "CELLS"}, "read only this part of the sheet or text, such as B5:H20"),
    "where": (
        _SEVERAL | {"metavar": "COLUMN=VALUE"},
        "use only the lines with this value; also COLUMN=a,b and COLUMN!=VALUE; repeatable",
    ),
}


@dataclass(frozen=True)
class Input:
    """What was read: the path, if any, the reader's notes, and `lines` that describe it."""

    path: Path | None
    notes: tuple[str, ...]
    lines: tuple[str, ...] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class TableInput(Input):
    """`variables` has one label for each state, in the order that `symmetry` expects."""

    table: Table
    variables: dict[str, Labels]
    aliases: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class RecordsInput(Input):
    records: Records


@dataclass(frozen=True)
class HistoriesInput(Input):
    histories: Histories


def add_table_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare FILE and the options of `read_table`."""
    _add(parser, read_table, f", or a paper's table: {', '.join(paper_tables.names())}")


def add_records_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare FILE and the options of `read_records`."""
    _add(parser, read_records)


def add_histories_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare FILE and the options of `read_histories`."""
    _add(parser, read_histories)


def load_table(args: argparse.Namespace) -> TableInput:
    """The table that the arguments name. A file takes precedence over a paper's table."""
    if args.file in paper_tables.names() and not os.path.isfile(args.file):
        return _paper_table(args)
    if args.file != "-" and not os.path.exists(args.file) and args.file.isidentifier():
        raise InputError(
            f"there is no file {args.file!r}, and the papers' tables are "
            f"{listed(paper_tables.names(), 20)}"
        )
    table, path, notes, lines = _load(args, read_table)
    variables, aliases = (getattr(table, key, {}) for key in ("variables", "aliases"))
    rows, cols = map(first_and_last, (table.row_labels, table.col_labels))
    line = f"Read: rows {rows}; columns {cols}"
    return TableInput(path, notes, table, variables, aliases, lines=(line, *lines))


def load_records(args: argparse.Namespace) -> RecordsInput:
    """The records that the arguments name, with their columns as codes."""
    records, path, notes, lines = _load(args, read_records, coded=True)
    first, last = (quoted(str(label)) for label in records.index[[0, -1]])
    line = f"Read: records {first} to {last}"
    if records.weights is not None:
        line += f"; their weights sum to {records.weights.sum():.10g}"
    return RecordsInput(path, notes, records, lines=(line, *lines))


def load_histories(args: argparse.Namespace) -> HistoriesInput:
    """The histories that the arguments name. Their own notes are not repeated."""
    h, path, notes, lines = _load(args, read_histories)
    first, last = (time_text(time, h.dated) for time in (h.start.min(), h.end.max()))
    line = f"Read: subjects {first_and_last(h.ids)}; states {first_and_last(h.states)}"
    return HistoriesInput(
        path, notes, h, lines=(line, *lines, f"Time in the file: {first} to {last}")
    )


def _option_names(reader: Callable[..., Any]) -> list[str]:
    return [name for name in inspect.signature(reader).parameters if name in _OPTIONS]


def _add(parser: argparse.ArgumentParser, reader: Callable[..., Any], more: str = "") -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help=f"a text file, a workbook, an SPSS, Stata or Parquet file, - for standard input{more}",
    )
    group = parser.add_argument_group(
        "reading FILE",
        "Give a column by name or by number from 1. COLUMNS may be a,b or first:last.",
    )
    for name in _option_names(reader):
        settings, text = _OPTIONS[name]
        group.add_argument(f"--{name.replace('_', '-')}", help=text, **settings)


def _given(args: argparse.Namespace, reader: Callable[..., Any]) -> dict[str, Any]:
    values = {name: getattr(args, name) for name in _option_names(reader)}
    if values.get("na"):  # before Python 3.13, argparse makes an empty list of the -- in --na=--
        values["na"] = ["--" if text == [] else text for text in values["na"]]
    with suppress(KeyError, TypeError, ValueError):  # otherwise it has a unit
        values["max_step"] = float(values["max_step"])
    return {name: value for name, value in values.items() if value is not None}


def _load(
    args: argparse.Namespace, reader: Callable[..., Any], **more: Any
) -> tuple[Any, Path | None, tuple[str, ...], list[str]]:
    """What the reader returns, the path, its notes, and the lines that describe the input."""
    path = None if args.file == "-" else Path(args.file)
    if path is None and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("nothing is piped to standard input; give a file in place of -")
    with for_command() as told:
        source: Any = path or getattr(sys.stdin, "buffer", sys.stdin)
        data = reader(source, **_given(args, reader), **more)
    notes = tuple(note for note in told if not isinstance(note, Shown))
    return data, path, notes, [note for note in told if isinstance(note, Shown)]


def _paper_table(args: argparse.Namespace) -> TableInput:
    given = _given(args, read_table)
    with for_command():
        Options(given=given).refuse("a paper's table", *given)
    source = paper_tables.load(args.file)
    table = Table(source)
    variables = {name: tuple(labels) for name, labels in source.row_variables.items()}
    notes = note_on_empty_cells(table)
    if source.corrections:
        notes.append(
            f"Cells corrected from our copy: {len(source.corrections)}; "
            f"'refca reproduce {args.file}' lists them."
        )
    return TableInput(None, tuple(notes), table, variables)
