"""Supplementary rows, columns and variables, which are placed in the map but do not affect it."""

import warnings
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import numpy as np

from refca import InputError, RefcaWarning, SparseTable, Table
from refca.cli._report import Report
from refca.core.arrays import Mask
from refca.core.axes.groups import CaseSolution
from refca.core.axes.solution import whole_of
from refca.core.axes.summary import Block, by_dimension
from refca.core.data.square import partners
from refca.core.data.table import check_size, is_sparse, kept, subtable
from refca.core.errors import listed


def active_part(table: Any, rows: Mask, cols: Mask) -> Any:
    """A table, dense or sparse, without the supplementary rows and columns that are marked."""
    if not (rows.any() or cols.any()):
        return table
    check_size(((~rows).sum(), (~cols).sum()), " without its supplementary points")
    return _part(table, ~rows, ~cols)


def add_points(report: Report, table: Any, rows: Mask, cols: Mask, exclude: list[Any]) -> None:
    """Add the coordinates of the marked rows and columns of the table to the report."""
    s, analysed = report.solution, whole_of(report.solution) or report.solution
    for key, name, marked, others, across in (
        ("row", "rows", rows, cols, "col_labels"),
        ("col", "columns", cols, rows, "row_labels"),
    ):
        if not marked.any():
            continue
        used = np.isin(getattr(table, across), getattr(analysed, across))
        if unused := kept(getattr(table, across), ~used & ~others):
            report.notes.append(f"The supplementary {name} are placed without {listed(unused)}.")
        counts = Table(_part(table, marked, used) if key == "row" else _part(table, used, marked))
        cells = within(_excluded_cells(table, rows, cols, exclude), counts) or None
        labels = getattr(counts, f"{key}_labels")
        points = getattr(s, f"supplementary_{key}s")(counts, exclude=cells)
        cosines = getattr(s, f"supplementary_{key}_squared_cosines")(counts, exclude=cells)

        title = f"Supplementary {name}: principal coordinates and squared cosines (cos2)"
        _add_sheet(report, name, title, labels, ("dim", points, ".4f"), ("cos2", cosines, ".3f"))
        report.placed[f"supplementary_{key}s"] = labels, points
        values = {"labels": labels, "coordinates": points, "squared_cosines": cosines}
        report.data |= {f"supplementary_{key}_{what}": x for what, x in values.items()}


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
            names, values = list(numeric), solution.correlations(numeric)
            title = "Correlations of the numeric supplementary variables"
            _add_sheet(report, "numeric", title, names, ("dim", values, ".4f"))
            report.data["supplementary_numeric"] = {"variables": names, "correlations": values}
    report.notes += [x.message.args[0] for x in caught if isinstance(x.message, RefcaWarning)]


def _add_sheet(report: Report, name: str, title: str, labels: Any, *blocks: Block) -> None:
    """Add a table that is shown in the first dimensions, and written in all of them."""
    shown, written = (by_dimension(title, labels, blocks, n) for n in (report.dims, None))
    report.add({f"supplementary_{name}": shown}, {f"supplementary_{name}": written})


def _excluded_cells(table: Any, rows: Mask, cols: Mask, exclude: list[Any]) -> list[Any]:
    """The labels of the excluded cells, with the diagonal cell of a supplementary state."""
    cells = [x for x in exclude if x != "diagonal"]
    if "diagonal" in exclude:
        cells += [(x, x) for x in table.row_labels]
        with suppress(InputError):  # a further label can make the pairing ambiguous
            if (whole := _diagonal(table)) >= _diagonal(active_part(table, rows, cols)):
                cells += whole
    return cells


def _part(table: Any, rows: Mask, cols: Mask) -> Any:
    if not is_sparse(table):
        return subtable(table, rows, cols)
    labels = kept(table.row_labels, rows), kept(table.col_labels, cols)
    return SparseTable(table.counts[rows][:, cols], *labels)


def _diagonal(table: Table) -> set[tuple[str, str]]:
    return {(table.row_labels[i], table.col_labels[j]) for i, j in partners(table)[0].items()}
