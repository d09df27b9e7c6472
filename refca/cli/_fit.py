"""The part of the output of `analyze` that describes the model: its statistics and its cells."""

import argparse
from typing import Any

import numpy as np

from refca import Fit, Solution, Table
from refca.cli import _advice, _models
from refca.cli._names import Variables
from refca.cli._report import Report
from refca.core.arrays import Indices, Vector
from refca.core.axes.solution import residuals_of, whole_of
from refca.core.messages import Note, WarningNote
from refca.core.models.fit import describe, p_text, upper_tail
from refca.core.models.independence import fit_independence
from refca.core.sheets import Sheet

RESIDUALS = 10  # how many of the largest are listed
# The most cells that are written without --all-cells. A cell takes about 60 bytes.
CSV_CELLS, JSON_CELLS = 4_000_000, 24_000_000
CELL_KEYS = "counts", "modelled", "expected", "pearson_residuals"


def fit_of(solution: Solution) -> Fit | None:
    """The fit behind a solution. For subset CA it is the whole table's; a sparse table has none."""
    whole = whole_of(solution)
    return fit_independence(whole.table) if whole and whole.table else solution.fit


def add_fit(report: Report, fit: Fit, table: Table | None, variables: Variables) -> None:
    """Add the statistics, the largest residuals, the warnings, and other models for `table`."""
    s, residuals = report.solution, fit.pearson_residuals
    sizes = np.abs(residuals)
    if s.fit is None:
        report.lines += [*describe(fit), _subset(s, fit.table.shape, fit.chi2 / fit.table.n)]
        sizes[~np.isin(fit.row_labels, s.row_labels)] = 0
        sizes[:, ~np.isin(fit.col_labels, s.col_labels)] = 0
    at = np.unravel_index(_largest(sizes.ravel()), sizes.shape)
    del sizes
    _add_cells(report, fit, at, fit.table.counts[at], fit.expected[at], residuals[at])
    report.data |= {"model": fit.model, "n": fit.table.n, **_models.statistics(fit)}
    _models.add_models(report, table, fit, variables)
    report.notes += _advice.advice(s, fit)


def add_cell_by_cell(report: Report, fit: Fit, args: argparse.Namespace) -> None:
    """Add the table and its fit to the CSV files and to the JSON, if they are not too large."""
    size, arrays = fit.expected.size, (fit.table.counts, fit.modelled, fit.expected)
    report.data["table"], places = _no_cells(fit), []
    if args.all_cells or size <= CSV_CELLS:
        report.tables |= {**fit.table.sheets(), **fit.sheets()}
    elif args.out:
        places.append("the CSV files")
    if args.all_cells or size <= JSON_CELLS:
        report.data["table"] |= zip(CELL_KEYS, (*arrays, fit.pearson_residuals), strict=True)
    elif args.json:
        places.append("the JSON")
    if places:
        text = f"The counts, fit and residuals of the {size:,} cells are left out of"
        cost = f"--all-cells writes them, in about {60e-6 * size:,.0f} MB"
        report.notes.append(Note(f"{text} {' and '.join(places)}; {cost}.", "cells", "all_cells"))


def add_sparse_fit(report: Report) -> None:
    """Like `add_fit`, for a sparse table. Each empty cell adds its expected count to χ²."""
    s, whole = report.solution, whole_of(report.solution)
    held: Any = whole.recipe if whole else residuals_of(s)
    cells, n = (held.observed if whole else held.counts).tocoo(), float(held.total)
    f, m = cells.data, n * held.row_weights[cells.row] * held.col_weights[cells.col]
    residuals = (f - m) / np.sqrt(m)
    chi2 = float(residuals @ residuals + max(n - m.sum(), 0))
    g2, df = max(float(2 * f @ np.log(f / m)), 0.0), (cells.shape[0] - 1) * (cells.shape[1] - 1)
    p = upper_tail(chi2, df)
    report.lines += [
        f"Model: independence; {cells.shape[0]} × {cells.shape[1]} sparse table, n = {n:.10g}",
        f"χ² = {chi2:.7g}, G² = {g2:.7g}, df = {df}, {p_text(p)}",
        *([_subset(s, cells.shape, chi2 / n)] if whole else []),
    ]
    k = _largest(abs(residuals) * (whole.rows[cells.row] & whole.cols[cells.col] if whole else 1))
    _add_cells(report, whole or s, (cells.row[k], cells.col[k]), f[k], m[k], residuals[k])
    numbers = dict(zip(_models.STATISTICS, (chi2, g2, df, p, df, p), strict=True))
    model = {"model": "independence", **numbers}
    report.data |= {**model, "n": n, "models": [model], "tests": [], "table": _no_cells(whole or s)}
    text = "The table is kept sparse: the largest residuals are taken from the non-empty cells"
    report.notes.append(Note(f"{text}, and nothing is written cell by cell.", "sparse"))
    if (least := n * held.row_weights.min() * held.col_weights.min()) < 1:
        text = f"Small expected counts: the least is {least:.3g}, so the p value is unreliable."
        report.notes.append(WarningNote(text, "small-counts"))


def _subset(s: Solution, shape: tuple[int, int], inertia: float) -> str:
    rows, cols = f"{len(s.row_labels)} of {shape[0]} rows", f"{len(s.col_labels)} of {shape[1]}"
    share = f", with {s.total_inertia / inertia:.1%} of that table's inertia" if inertia else ""
    return f"Subset: {rows} and {cols} columns{share}"


def _no_cells(table: Any) -> dict[str, Any]:
    labels = {"row_labels": table.row_labels, "col_labels": table.col_labels}
    return labels | dict.fromkeys(CELL_KEYS)


def _largest(sizes: Vector) -> Indices:
    """The indices of the largest values. Those equal to within rounding keep their order."""
    top, k = sizes.max(), max(len(sizes) - RESIDUALS, 0)
    near = np.flatnonzero(sizes > max(np.partition(sizes, k)[k] - 1e-12 * top, 0))
    return near[np.argsort(-(sizes[near] / top).round(12), kind="stable")[:RESIDUALS]]


def _add_cells(report: Report, table: Any, at: tuple[Indices, ...], *numbers: Vector) -> None:
    """List the cells `at` these rows and columns, with their count, fit and Pearson residual."""
    names = [(table.row_labels[i], table.col_labels[j]) for i, j in zip(*at, strict=True)]
    values = np.column_stack(numbers)
    sign = " / " if any("," in row + col for row, col in names) else ", "
    title, head = f"Largest residuals (row{sign}column)", ["count", "expected", "Pearson residual"]
    sheet = Sheet(title, list(map(sign.join, names)), head, values, [".10g", ".2f", ".2f"])
    report.add({"largest_residuals": sheet}, {})
    keys = "row", "col", "count", "expected", "pearson_residual"
    report.data["largest_residuals"] = [
        dict(zip(keys, (*name, *line), strict=True))
        for name, line in zip(names, values, strict=True)
    ]
