"""What analyze, mca and qha have to say, as text and as JSON."""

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
LINES = 30  # of a list on the terminal
DIMENSIONS = 15  # listed on the terminal, unless --dims asks for more
SIDES = {"rows": "row", "columns": "col", "row_regions": "row", "column_regions": "col"}


def kind_of(note: str) -> str:
    """The kind of a note, which may be plain text."""
    return getattr(note, "kind", "")


class Report:
    """A solution, and what the parts of its command add.

    `name` is what the user called the input. `lines` go in the heading. `blocks` are shown after
    the solution's own sheets, `tables` are further CSV files, and `data` further JSON keys.
    `drawn` are arguments of `plot`, and so are `placed`, as labels and coordinates.
    """

    def __init__(
        self, args: argparse.Namespace, read: Input, solution: Solution, notes: Sequence[str] = ()
    ) -> None:
        self.name, self.read, self.solution = args.file, read, solution
        self.dims: int = args.dims or 2  # that are shown
        self.notes = [*read.notes, *notes, *solution.notes]
        self.lines: list[str] = []
        self.blocks: dict[str, Sheet] = {}
        self.tables: dict[str, Sheet] = {}
        self.data: dict[str, Any] = {}
        self.drawn: dict[str, Any] = {}
        self.placed: dict[str, Any] = {}

    def add(self, shown: dict[str, Sheet], written: dict[str, Sheet] | None = None) -> None:
        """Show some sheets, and write them, or fuller ones, as CSV."""
        self.blocks |= shown
        self.tables |= shown if written is None else written

    @property
    def warnings(self) -> list[str]:
        """The notes that are doubts, each once."""
        return list(dict.fromkeys(note for note in self.notes if isinstance(note, WarningNote)))

    @property
    def remarks(self) -> list[str]:
        """The other notes."""
        said = {*self.warnings, *self._read}
        notes = [note for note in dict.fromkeys(self.notes) if note not in said]
        empty = "There is no inertia: every point lies at the origin, and ctr means nothing."
        return notes if self.solution.total_inertia else [*notes, empty]

    @property
    def heading(self) -> list[str]:
        """The method and its input, what was read, then the fit and the total inertia."""
        title, *rest = heading(self.solution)
        name = "standard input" if self.name == "-" else Path(self.name).name
        return [f"{title}: {name}", *self._read, *self.lines, *rest]

    def sheets(self, most: int) -> list[Sheet]:
        """What a reader is shown: of a long list, the lines that contribute most."""
        s = self.solution
        crowd = s.method in ("mca", "qha") and len(s.row_labels) > most  # of little interest
        sheets = s.sheets(self.dims, rows=not crowd) | self.blocks
        return [self._cut(name, sheet, most) for name, sheet in sheets.items() if sheet.rows]

    def text(self, wrote: Sequence[str]) -> str:
        """The report for a terminal. Warnings come last, where they are seen."""
        s = self.solution
        opening = [*self.heading, *(f"Note: {note}" for note in self.remarks)]
        closing = [f"Warning: {warning}" for warning in self.warnings]
        sizes = map(len, (s.row_labels, s.col_labels, *(x.rows for x in self.blocks.values())))
        closing += wrote or ["--out DIR and --json give every point."] * (max(sizes) > LINES)
        parts = [
            "\n".join(map(printable, opening)),
            *(sheet.text(None) for sheet in self.sheets(LINES)),
            "\n".join(map(printable, closing)),
        ]
        return "\n\n".join(filter(None, parts))

    def json(self, files: Sequence[Path]) -> dict[str, Any]:
        """All of the report, uncut."""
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
        lines, which = np.arange(most), f"first {most} of {size}"
        if (inertias := self._inertias(name, sheet)) is not None:
            lines = np.argsort(-inertias, kind="stable")[:most]
            lines = np.sort(lines) if name == "periods" else lines
            which = f"the {most} of {size} that contribute most"
        rows, values = [sheet.rows[i] for i in lines.tolist()], sheet.values[lines]
        return replace(sheet, title=f"{sheet.title}; {which}", rows=rows, values=values)

    def _inertias(self, name: str, sheet: Sheet) -> Vector | None:
        """The inertia of each line of a sheet in the first dimensions, up to a constant."""
        s, dims = self.solution, self.dims
        if name == "correlation_ratios":
            return sheet.values.sum(axis=1)
        if name in SIDES:
            return getattr(s, f"{SIDES[name]}_contributions")[:, :dims] @ s.eigenvalues[:dims]
        return sheet.values @ s.eigenvalues[:dims] if name in ("states", "periods") else None
