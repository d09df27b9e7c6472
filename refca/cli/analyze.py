"""Correspondence analysis of a table: ordinary, without some cells, or of its asymmetry.

examples:
  refca analyze bitterling
  refca analyze moves.csv --exclude diagonal --exclude Paris,Lyon --out results
  refca analyze plewis_panel --model symmetry --free-margins health --plot plane.png
"""

import argparse
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

import refca
from refca import Fit, InputError, Solution, Table
from refca.cli import _models
from refca.cli._advice import advice
from refca.cli._options import LEADING, add_output_arguments, dims_to_compute
from refca.cli._output import deliver
from refca.cli._report import Report
from refca.cli.inputs import TableInput, add_table_arguments, load_table
from refca.cli.progress import progress
from refca.core.data.square import modelled_cells
from refca.core.data.table import with_counts
from refca.core.errors import listed
from refca.core.messages import for_command
from refca.core.methods import WEIGHTINGS
from refca.core.sheets import Sheet

LARGE = 100_000  # cells; a larger table gets only its leading dimensions by default
RESIDUALS = 10  # how many of the largest are listed

Variables = Mapping[str, Sequence[str]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add_table_arguments(parser)
    add = parser.add_argument_group("analysis").add_argument
    add(
        "--exclude",
        action="append",
        default=[],
        metavar="CELLS",
        help="leave out 'diagonal', or one cell by its labels, ROW,COLUMN; repeatable",
    )
    add("--weights", choices=WEIGHTINGS, help="the weighting of quasi-CA (default: completed)")
    add(
        "--model",
        choices=("independence", "symmetry", "quasi-symmetry"),
        help="whose residuals are mapped; the last two give skew CA (default: independence)",
    )
    add(
        "--free-margins",
        action="append",
        default=[],
        metavar="VARIABLE",
        help="symmetry, but this variable's margins may differ between the waves; repeatable",
    )
    add_output_arguments(parser, f"all, or {LEADING} for a large table; 2 are printed")


def run(args: argparse.Namespace) -> int:
    """Analyse the table, and report."""
    model = _model(args)
    with progress("reading") as step:
        read = load_table(args)
        table, notes = read.table, list(read.notes)
        n_dims = dims_to_compute(args, LEADING if table.counts.size > LARGE else None)
        exclude = [_cell(text, table) for text in args.exclude]
        freed = _freed(args.free_margins, read)
        step("fitting and decomposing")
        with for_command():
            if model == "independence":
                solution = _ca(table, exclude, args.weights, n_dims, notes)
            else:
                table = _blanked(table, exclude, notes)
                solution = _skew_ca(table, model, freed, n_dims)
        if n_dims and not args.dims and len(solution.singular_values) < min(table.shape) - 1:
            notes.append(f"The table is large, so {n_dims} dimensions are computed; see --dims.")
        step("comparing models")
        variables = freed or (read.variables if len(read.variables) > 1 else {})
        chosen = {"Excluded": args.exclude, "Free margins": list(freed)}
        lines = [f"{what}: {'; '.join(names)}" for what, names in chosen.items() if names]
        data = {"free_margins": list(freed)}
        report = Report(args.file, read.path, solution, notes, lines, data=data)
        report = _completed(report, table, variables)
    return deliver(report, args)


def _model(args: argparse.Namespace) -> str:
    model: str = args.model or ("symmetry" if args.free_margins else "independence")
    if args.free_margins and model != "symmetry":
        raise InputError(f"--free-margins goes with --model symmetry, not with {model}")
    if args.weights and model != "independence":
        raise InputError(f"--weights is for quasi-CA; leave it out with --model {model}")
    return model


def _cell(text: str, table: Table) -> str | tuple[str, str]:
    """Cut ROW,COLUMN or ROW:COLUMN where that leaves two labels, which may hold either sign."""
    if text.strip().lower() == "diagonal":
        return "diagonal"
    cuts = [(text[:k], text[k + 1 :]) for k, sign in enumerate(text) if sign in ",:"]
    sides = table.row_labels, table.col_labels
    rows, cols = ({label.strip().casefold() for label in side} for side in sides)
    fitting = [
        (r, c) for r, c in cuts if r.strip().casefold() in rows and c.strip().casefold() in cols
    ]
    if len(fitting) > 1:
        raise InputError(f"--exclude {text!r} could be {listed(fitting)}; try ROW:COLUMN")
    if not fitting:
        raise InputError(
            f"--exclude {text!r} names no cell; give diagonal, or ROW,COLUMN from the rows "
            f"{listed(table.row_labels, 5)} and the columns {listed(table.col_labels, 5)}"
        )
    return fitting[0]


def _freed(names: list[str], read: TableInput) -> Variables:
    """The variables of --free-margins, by their name in either wave; an option may list more."""
    variables = read.variables
    known = read.aliases | {name: name for name in variables}
    known = {alias.casefold(): name for alias, name in known.items()} | known
    freed = {}
    for text in names:
        for given in [text] if text in known else map(str.strip, text.split(",")):
            if (name := known.get(given) or known.get(given.casefold())) is None:
                way_out = (
                    f"choose from {listed(variables)}"
                    if variables
                    else "read it in long form, with its variables in --rows and --columns"
                )
                raise InputError(f"--free-margins: the table has no variable {given!r}; {way_out}")
            freed[name] = variables[name]
    return freed


def _ca(
    table: Table, exclude: list[Any], weights: Any, n_dims: int | None, notes: list[str]
) -> Solution:
    if np.isnan(table.counts).any():
        notes.append("The table has cells without a count, so this is quasi-CA of the others.")
    elif not exclude:
        if not weights:
            return refca.ca(table, n_dims=n_dims)
        notes.append("No cell is excluded, so every choice of --weights gives ordinary CA.")
    return refca.quasi_ca(table, exclude, weights=weights or "completed", n_dims=n_dims)


def _blanked(table: Table, exclude: list[Any], notes: list[str]) -> Table:
    """The table without a count in the excluded cells, which is how a symmetry model takes them."""
    if not exclude:
        return table
    notes.append("The excluded cells are left out of n and of the weights too.")
    counts = np.where(modelled_cells(table, exclude)[0], table.counts, np.nan)
    return with_counts(table, counts, table.row_labels, table.col_labels)


def _skew_ca(table: Table, model: str, freed: Variables, n_dims: int | None) -> Solution:
    if model == "symmetry":
        return refca.skew_ca(refca.symmetry(table, free_margins=freed.values()), n_dims=n_dims)
    return refca.skew_ca(refca.quasi_symmetry(table), n_dims=n_dims)


def _completed(report: Report, table: Table, variables: Variables) -> Report:
    """The report with the fit, its largest residuals, the other models and the warnings."""
    solution, fit = report.solution, report.solution.fit
    assert fit is not None
    fits, tests, notes = _models.side_by_side(table, fit, variables)
    largest = _largest_residuals(fit)
    compared = {"models": _models.models_sheet(fits), "tests": _models.tests_sheet(tests)}
    # A skew solution shows no columns. They are written all the same, over those of an earlier run.
    columns = replace(solution, method="ca").sheets()["columns"]
    return replace(
        report,
        notes=[*report.notes, *notes],
        warnings=advice(solution, fit),
        blocks=[_residuals_sheet(largest), *(compared.values() if len(fits) > 1 else ())],
        tables={"columns": columns, **fit.table.sheets(), **fit.sheets(), **compared},
        data={
            **report.data,
            "model": fit.model,
            "weights": solution.weighting,
            "n": fit.table.n,
            **_models.statistics(fit),
            "models": [{"model": name, **_models.statistics(f)} for name, f in fits.items()],
            "tests": tests,
            "largest_residuals": largest,
            "table": {
                "row_labels": fit.row_labels,
                "col_labels": fit.col_labels,
                "counts": fit.table.counts,
                "modelled": fit.modelled,
                "expected": fit.expected,
                "pearson_residuals": fit.pearson_residuals,
            },
        },
    )


def _largest_residuals(fit: Fit) -> list[dict[str, Any]]:
    sizes = np.abs(fit.pearson_residuals).ravel()
    order = np.argsort(-(sizes / (sizes.max() or 1)).round(12), kind="stable")[:RESIDUALS]
    return [
        {
            "row": fit.row_labels[i],
            "col": fit.col_labels[j],
            "count": fit.table.counts[i, j],
            "expected": fit.expected[i, j],
            "pearson_residual": fit.pearson_residuals[i, j],
        }
        for i, j in (divmod(k, len(fit.col_labels)) for k in order if sizes[k])
    ]


def _residuals_sheet(cells: list[dict[str, Any]]) -> Sheet:
    sign = " / " if any("," in cell["row"] + cell["col"] for cell in cells) else ", "
    return Sheet(
        f"Largest residuals (row{sign}column)",
        [cell["row"] + sign + cell["col"] for cell in cells],
        ["count", "expected", "Pearson residual"],
        np.array([[cell["count"], cell["expected"], cell["pearson_residual"]] for cell in cells]),
        [".10g", ".2f", ".2f"],
    )
