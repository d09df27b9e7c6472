"""Supplementary rows, columns and variables, which are placed in the map but do not affect it."""

import warnings
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from refca import InputError, RefcaWarning, SparseTable, Table
from refca.cli._report import Report
from refca.core.arrays import Mask, Matrix
from refca.core.axes import summary
from refca.core.axes.groups import CaseSolution
from refca.core.axes.solution import whole_of
from refca.core.data.square import partners
from refca.core.data.table import check_size, is_sparse, kept, subtable
from refca.core.errors import listed
from refca.core.sheets import Sheet


@dataclass(frozen=True)
class Split:
    """A table, dense or sparse, of which the marked `rows` and `cols` are supplementary."""

    table: Any
    rows: Mask
    cols: Mask

    @cached_property
    def active(self) -> Any:
        """The table without its supplementary rows and columns."""
        if not (self.rows.any() or self.cols.any()):
            return self.table
        check_size(((~self.rows).sum(), (~self.cols).sum()), " without its supplementary points")
        return _part(self.table, ~self.rows, ~self.cols)

    def add_to(self, report: Report, exclude: list[Any]) -> None:
        """Add the coordinates of the supplementary rows and columns to the report."""
        for side, marked in enumerate((self.rows, self.cols)):
            if marked.any():
                self._add_side(report, side, exclude)

    def _add_side(self, report: Report, side: int, exclude: list[Any]) -> None:
        s, key, name = report.solution, ("row", "col")[side], ("rows", "columns")[side]
        across = "col_labels", "row_labels"
        labels, mapped = (getattr(x, across[side]) for x in (self.table, whole_of(s) or s))
        used, order = np.isin(labels, mapped), slice(None, None, -1 if side else 1)
        marked, others = (self.rows, self.cols)[order]
        if (unused := ~used & ~others).any():
            names = listed(kept(labels, unused))
            report.notes.append(f"The supplementary {name} are placed without {names}.")
        counts = Table(_part(self.table, *(marked, used)[order]))
        cells = within(self._cells(exclude), counts) or None
        points = getattr(s, f"supplementary_{key}s")(counts, exclude=cells)
        cosines = getattr(s, f"supplementary_{key}_squared_cosines")(counts, exclude=cells)
        own = getattr(counts, f"{key}_labels")

        def sheets(n_dims: int | None) -> dict[str, Sheet]:
            title = f"Supplementary {name}: principal coordinates and squared cosines (cos2)"
            blocks = ("dim", points, ".4f"), ("cos2", cosines, ".3f")
            return {f"supplementary_{name}": summary.by_dimension(title, own, blocks, n_dims)}

        report.add(sheets(report.dims), sheets(None))
        report.placed[f"supplementary_{key}s"] = own, points
        values = {"labels": own, "coordinates": points, "squared_cosines": cosines}
        report.data |= {f"supplementary_{key}_{what}": x for what, x in values.items()}

    def _cells(self, exclude: list[Any]) -> list[Any]:
        """The labels of the excluded cells, with the diagonal cell of a supplementary state."""
        cells = [x for x in exclude if x != "diagonal"]
        if "diagonal" in exclude:
            cells += [(x, x) for x in self.table.row_labels]
            with suppress(InputError):  # a further label can make the pairing ambiguous
                if (whole := _diagonal(self.table)) >= _diagonal(self.active):
                    cells += whole
        return cells


def within(exclude: list[Any], table: Any) -> list[Any]:
    """The excluded cells that lie in this table."""
    rows, cols = set(table.row_labels), set(table.col_labels)
    return [x for x in exclude if x == "diagonal" or (x[0] in rows and x[1] in cols)]


def add_variables(report: Report, solution: CaseSolution, cases: Any) -> None:
    """Add the supplementary variables that were read with the records or histories."""
    with warnings.catch_warnings(record=True, action="always", category=RefcaWarning) as caught:
        if cases.supplementary:
            found = solution.supplementary_categories(cases.supplementary)
            report.add(found.sheets(report.dims), found.sheets())
            report.notes += found.notes
            report.data["supplementary_categories"] = asdict(found)
            report.drawn["supplementary"] = found
        if numeric := cases.supplementary_numeric:
            _add_correlations(report, list(numeric), solution.correlations(numeric))
    report.notes += [x.message.args[0] for x in caught if isinstance(x.message, RefcaWarning)]


def _add_correlations(report: Report, names: list[str], values: Matrix) -> None:
    title, blocks = "Correlations of the numeric supplementary variables", [("dim", values, ".4f")]
    shown, written = (summary.by_dimension(title, names, blocks, n) for n in (report.dims, None))
    report.add({"supplementary_numeric": shown}, {"supplementary_numeric": written})
    report.data["supplementary_numeric"] = {"variables": names, "correlations": values}


def _part(table: Any, rows: Mask, cols: Mask) -> Any:
    if not is_sparse(table):
        return subtable(table, rows, cols)
    labels = kept(table.row_labels, rows), kept(table.col_labels, cols)
    return SparseTable(table.counts[rows][:, cols], *labels)


def _diagonal(table: Table) -> set[tuple[str, str]]:
    return {(table.row_labels[i], table.col_labels[j]) for i, j in partners(table)[0].items()}
