"""What analyze, mca and qha have to say, as text and as JSON."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from refca.core.arrays import Vector
from refca.core.axes.solution import Solution, heading
from refca.core.sheets import Sheet, printable

FORMAT_VERSION = 1  # of the JSON
LINES = 30  # of a list on the terminal
DIMENSIONS = 15  # listed on the terminal, unless --dims asks for more


@dataclass(frozen=True)
class Report:
    """A solution, and what its command adds.

    `source` is the input file, if any, and `name` what the user called it. `blocks` are shown after
    the solution's own sheets, `tables` are further CSV files, and `data` further JSON keys.
    """

    name: str
    source: Path | None
    solution: Solution
    notes: Sequence[str]
    lines: Sequence[str] = ()
    warnings: Sequence[str] = ()
    blocks: Sequence[Sheet] = ()
    tables: dict[str, Sheet] = field(default_factory=dict)
    data: dict[str, Any] = field(default_factory=dict)

    @property
    def all_notes(self) -> list[str]:
        """The command's notes and the solution's, each once."""
        notes, s = [*self.notes, *self.solution.notes], self.solution
        if not s.total_inertia:
            notes.append(
                "There is no inertia: every point lies at the origin, and ctr means nothing."
            )
        return list(dict.fromkeys(notes))

    @property
    def heading(self) -> list[str]:
        """The method and its input, then the fit and the total inertia."""
        title, *rest = heading(self.solution)
        name = "standard input" if self.name == "-" else Path(self.name).name
        return [f"{title}: {name}", *self.lines, *rest]

    def sheets(self, dims: int | None, most: int) -> list[Sheet]:
        """What a reader is shown: of a long list, the lines that contribute most."""
        s, shown = self.solution, []
        sheets = s.sheets(dims or 2)
        if s.method in ("mca", "qha") and len(s.row_labels) > most:
            del sheets["rows"]  # individuals, of little interest one by one
        for name, sheet in sheets.items():
            size = len(sheet.rows)
            if name in ("dimensions", "other_inertias"):
                if size > (first := max(dims or 0, DIMENSIONS)):
                    sheet = _part(sheet, np.arange(first), f"first {first} of {size}")
            elif size > most:
                chief = np.argsort(-_inertias(s, name, sheet, dims or 2), kind="stable")[:most]
                lines = np.sort(chief) if name == "periods" else chief
                sheet = _part(sheet, lines, f"the {most} of {size} that contribute most")
            shown.append(sheet)
        return [*shown, *(sheet for sheet in self.blocks if sheet.rows)]

    def text(self, dims: int | None, wrote: Sequence[str]) -> str:
        """The report for a terminal. Warnings come last, where they are seen."""
        opening = [*self.heading, *(f"Note: {note}" for note in self.all_notes)]
        closing = [f"Warning: {warning}" for warning in self.warnings]
        cut = max(len(self.solution.row_labels), len(self.solution.col_labels)) > LINES
        closing += wrote or ["--out DIR and --json give every point."] * cut
        parts = [
            "\n".join(map(printable, opening)),
            *(sheet.text(None) for sheet in self.sheets(dims, LINES)),
            "\n".join(map(printable, closing)),
        ]
        return "\n\n".join(filter(None, parts))

    def json(self, files: Sequence[Path]) -> dict[str, Any]:
        """All of the report, uncut."""
        s = self.solution
        result = {
            "version": FORMAT_VERSION,
            "method": s.method,
            "notes": self.all_notes,
            "warnings": self.warnings,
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


def _inertias(s: Solution, name: str, sheet: Sheet, dims: int) -> Vector:
    """The inertia of each line of a sheet in the first dimensions, up to a constant."""
    if name == "correlation_ratios":
        return sheet.values.sum(axis=1)
    points = {"rows": "row_contributions", "columns": "col_contributions"}
    shares = getattr(s, points[name]) if name in points else sheet.values
    return shares[:, :dims] @ s.eigenvalues[:dims]


def _part(sheet: Sheet, lines: Any, which: str) -> Sheet:
    rows = [sheet.rows[i] for i in lines]
    return replace(sheet, title=f"{sheet.title}; {which}", rows=rows, values=sheet.values[lines])
