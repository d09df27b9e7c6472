"""The report of the commands analyze, mca and qha, as text and as JSON."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from refca.cli._reading import Input
from refca.core.arrays import Vector
from refca.core.axes.solution import Solution, heading
from refca.core.messages import WarningNote
from refca.core.sheets import Sheet, printable

FORMAT_VERSION = 1  # of the JSON
LINES = 30  # the maximum number of rows of a table on the terminal
DIMENSIONS = 15  # listed on the terminal, unless --dims asks for more
SIDES = {"rows": "row", "columns": "col", "row_regions": "row", "column_regions": "col"}


def kind_of(note: str) -> str:
    """The kind of a note, or "" if the note is a plain string."""
    return getattr(note, "kind", "")


class Report:
    """A solution, together with everything that a command adds to it.

    `args` are the options of the command, and `lines` are further lines of the heading. `blocks`
    are tables that are shown after those of the solution. `tables` are further CSV files, and
    `data` are further JSON keys. `drawn` holds arguments for `plot`, and `placed` holds the labels
    and coordinates of supplementary points.
    """

    def __init__(
        self, args: argparse.Namespace, read: Input, solution: Solution, notes: Sequence[str] = ()
    ) -> None:
        self.args, self.read, self.solution = args, read, solution
        self.dims: int = args.dims or 2  # the number of dimensions shown
        self.notes = [*read.notes, *notes, *solution.notes]
        self.lines: list[str] = []
        self.blocks: dict[str, Sheet] = {}
        self.tables: dict[str, Sheet] = {}
        self.data: dict[str, Any] = {}
        self.drawn: dict[str, Any] = {}
        self.placed: dict[str, Any] = {}

    def add(self, shown: dict[str, Sheet], written: dict[str, Sheet] | None = None) -> None:
        """Add tables to show, and tables to write as CSV. By default they are the same."""
        self.blocks |= shown
        self.tables |= shown if written is None else written

    @property
    def warnings(self) -> list[str]:
        """The notes that are warnings, without repeats."""
        return list(dict.fromkeys(note for note in self.notes if isinstance(note, WarningNote)))

    @property
    def remarks(self) -> list[str]:
        """The other notes."""
        said = {*self.warnings, *self._read}
        notes = [note for note in dict.fromkeys(self.notes) if note not in said]
        empty = "There is no inertia: all points are at the origin, so ignore the contributions."
        return notes if self.solution.total_inertia else [*notes, empty]

    @property
    def heading(self) -> list[str]:
        """The method and its input, what was read, the fit, and the total inertia."""
        title, *rest = heading(self.solution)
        name = "standard input" if self.args.file == "-" else Path(self.args.file).name
        return [f"{title}: {name}", *self._read, *self.lines, *rest]

    def sheets(self, most: int) -> list[Sheet]:
        """The tables to show. A longer one is cut to the `most` points that contribute most."""
        s = self.solution
        many_cases = s.method in ("mca", "qha") and len(s.row_labels) > most
        sheets = s.sheets(self.dims, rows=not many_cases) | self.blocks
        return [self._cut(name, sheet, most) for name, sheet in sheets.items() if sheet.rows]

    def text(self, files: Sequence[Path]) -> str:
        """The report for a terminal. Warnings come last, where they are seen."""
        s, out = self.solution, self.args.out
        opening = [*self.heading, *(f"Note: {note}" for note in self.remarks)]
        closing = [f"Warning: {warning}" for warning in self.warnings]
        sizes = map(len, (s.row_labels, s.col_labels, *(x.rows for x in self.blocks.values())))
        if self.args.plot:
            closing.append(f"Wrote {self.args.plot}")
        if out:
            page, beside = out / "report.html", sum(path.parent == out for path in files) - 1
            closing.append(f"Wrote {page}, and {beside} plots and CSV files beside it")
        if not files and max(sizes) > LINES:
            closing.append("--out DIR and --json give every point.")
        parts = [
            "\n".join(map(printable, opening)),
            *(sheet.text(None) for sheet in self.sheets(LINES)),
            "\n".join(map(printable, closing)),
        ]
        return "\n\n".join(filter(None, parts))

    def json(self, files: Sequence[Path]) -> dict[str, Any]:
        """The whole report for --json, with every point."""
        s = self.solution
        result = {
            "version": FORMAT_VERSION,
            "method": s.method,
            "read": self._read,
            "notes": self.remarks,
            "warnings": self.warnings,
            "warning_kinds": list(map(kind_of, self.warnings)),
            "files": files,
            **self.data,
            "total_inertia": s.total_inertia,
            "singular_values": s.singular_values,
            "eigenvalues": s.eigenvalues,
            "inertia_shares": s.inertia_shares,
            "scaling": "principal",
        }
        for side in "row", "col":
            result[f"{side}_coordinates"] = getattr(s, f"{side}_coordinates")()
            for name in "labels", "weights", "contributions", "squared_cosines":
                result[f"{side}_{name}"] = getattr(s, f"{side}_{name}")
        return result

    @property
    def _read(self) -> list[str]:
        pairs = (note for note in self.notes if kind_of(note) == "pairs")
        return [*self.read.lines, *dict.fromkeys(pairs)]

    def _cut(self, name: str, sheet: Sheet, most: int) -> Sheet:
        size = len(sheet.rows)
        if name in ("dimensions", "other_inertias"):
            most = max(self.dims, DIMENSIONS)
        if size <= most or name in ("models", "tests"):
            return sheet
        shown, which = np.arange(most), f"first {most} of {size}"
        if (inertias := self._inertias(name, sheet)) is not None:
            shown = np.argsort(-inertias, kind="stable")[:most]
            shown = np.sort(shown) if name == "periods" else shown
            which = f"the {most} of {size} that contribute most"
        rows, values = [sheet.rows[i] for i in shown.tolist()], sheet.values[shown]
        return replace(sheet, title=f"{sheet.title}; {which}", rows=rows, values=values)

    def _inertias(self, name: str, sheet: Sheet) -> Vector | None:
        """A multiple of the inertia that each row of a sheet has in the dimensions shown."""
        s, dims = self.solution, self.dims
        if name == "correlation_ratios":
            return sheet.values.sum(axis=1)
        if name in SIDES:
            return getattr(s, f"{SIDES[name]}_contributions")[:, :dims] @ s.eigenvalues[:dims]
        return sheet.values @ s.eigenvalues[:dims] if name in ("states", "periods") else None
