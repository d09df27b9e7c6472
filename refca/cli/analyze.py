"""Correspondence analysis (CA) of a table: ordinary, with cells excluded, or of its asymmetry.

examples:
  refca analyze bitterling
  refca analyze moves.csv --exclude diagonal --exclude Paris,Lyon --out results
  refca analyze votes.csv --supplementary-rows Abroad --regions --plot map.png
  refca analyze plewis_panel --model symmetry --free-margins health --plot plane.png
"""

import argparse
from typing import Any

import numpy as np

import refca
from refca import InputError, Solution, Table
from refca.cli import _fit, _inference, _names
from refca.cli._options import LEADING, add_output_arguments, dims_to_compute
from refca.cli._output import run_analysis
from refca.cli._reading import add_table_arguments, load_table
from refca.cli._report import Report
from refca.cli._supplementary import active_part, add_points, within
from refca.core.checks.lookup import Lookup
from refca.core.checks.totals import SIDES
from refca.core.data.square import modelled_cells
from refca.core.data.table import is_sparse, with_counts
from refca.core.data.validation import validated
from refca.core.messages import option
from refca.core.methods import WEIGHTINGS

LARGE = 100_000  # cells; a larger table gets only its leading dimensions by default
SUPPLEMENTARY, SUBSET = ["supplementary_rows", "supplementary_cols"], ["subset_rows", "subset_cols"]
REPEATABLE: dict[str, Any] = {"action": "append", "default": []}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add_table_arguments(parser)
    add = parser.add_argument_group("analysis").add_argument
    add(
        "--exclude",
        **REPEATABLE,
        metavar="CELLS",
        help="exclude the 'diagonal', or the cell with the labels ROW,COLUMN, from the model "
        "(quasi-CA); repeatable",
    )
    add(
        "--pair",
        **REPEATABLE,
        metavar="CELL",
        help="say which cells form the diagonal: ROW,COLUMN for a row and a column that are the "
        "same state, 'position' to pair all in order, or 'labels' to pair only identical labels; "
        "repeatable",
    )
    add(
        "--weights",
        choices=WEIGHTINGS,
        help="the row and column weights of quasi-CA (default: completed)",
    )
    add(
        "--model",
        choices=("independence", "symmetry", "quasi-symmetry"),
        help="the model whose residuals are mapped; the two symmetry models give skew CA, a map "
        "of the asymmetry (default: independence)",
    )
    add(
        "--free-margins",
        **REPEATABLE,
        metavar="VARIABLE",
        help="fit symmetry, but let the margins of this variable differ between the two waves of "
        "a panel; repeatable",
    )
    add = parser.add_argument_group(
        "parts of the table", "LABELS is one label, a list a,b or a range first:last."
    ).add_argument
    for flag, text in {
        "--supplementary-rows": "rows that are placed on the map but do not affect its axes",
        "--supplementary-cols": "columns that are placed on the map but do not affect its axes",
        "--subset-rows": "subset CA: map only these rows, with the whole table's weights",
        "--subset-cols": "subset CA: map only these columns, with the whole table's weights",
    }.items():
        add(flag, **REPEATABLE, metavar="LABELS", help=text)
    _inference.add_test_arguments(parser)
    output = add_output_arguments(parser, f"all, or {LEADING} for a large table; 2 are printed")
    output.add_argument(
        "--all-cells",
        action="store_true",
        help="write the count, fit and residual of every cell, even for a table of millions",
    )


def run(args: argparse.Namespace) -> int:
    """Analyse the table, and report."""
    return run_analysis(args, _analyse)


def _analyse(args: argparse.Namespace, step: _inference.Step) -> Report:
    model, read, notes = _model(args), load_table(args), list[str]()
    step("fitting and decomposing")
    whole = _paired(read.table, model, args)
    exclude = [_names.cell(text, whole, "exclude", "diagonal") for text in args.exclude]
    rows, cols = _marked(whole, args, SUPPLEMENTARY)
    table, freed = active_part(whole, rows, cols), _names.freed(args.free_margins, read)
    several = read.variables if len(read.variables) > 1 and table is whole else {}
    n_dims = dims_to_compute(args, LEADING if np.prod(table.shape) > LARGE else None)
    if model != "independence":
        table = _blanked(table, exclude, notes)
        solution = _skew_ca(table, model, freed, n_dims)
    elif args.subset_rows or args.subset_cols:
        solution = _subset_ca(table, args, n_dims)
    else:
        solution = _ca(table, within(exclude, table), args.weights, n_dims, notes)
    if n_dims and not args.dims and n_dims <= len(solution.singular_values) < min(table.shape) - 1:
        notes.append(f"The table is large, so {n_dims} dimensions are computed; see --dims.")

    report = Report(args, read, solution, notes)
    chosen = {"Excluded": args.exclude, "Free margins": list(freed)}
    report.lines += [f"{what}: {'; '.join(names)}" for what, names in chosen.items() if names]
    report.data |= {"free_margins": list(freed), "weights": solution.weighting}
    add_points(report, whole, rows, cols, exclude)
    if fit := _fit.fit_of(solution):
        # A state without its row or its column would be fitted as if nobody left or entered it.
        comparable = solution.fit and rows.sum() == cols.sum()
        _fit.add_fit(report, fit, table if comparable else None, freed or several)
        _fit.add_cell_by_cell(report, fit, args)
    else:
        _fit.add_sparse_fit(report)
    _inference.add_simulated_p_value(report, args, step)
    _inference.add_markov_tests(report, table, args, step)
    return report


def _model(args: argparse.Namespace) -> str:
    model: str = args.model or ("symmetry" if args.free_margins else "independence")
    if args.free_margins and model != "symmetry":
        raise InputError(f"--free-margins goes with --model symmetry, not with {model}")
    if args.weights and model != "independence":
        raise InputError(f"--weights is for quasi-CA; leave it out with --model {model}")
    if model != "independence" and (flag := _given(args, SUPPLEMENTARY + SUBSET)):
        raise InputError(f"{flag} is not for skew CA; leave it out with --model {model}")
    if (flag := _given(args, SUBSET)) and (other := _given(args, ["exclude", "weights"])):
        raise InputError(f"{flag} is for ordinary CA, and {other} for quasi-CA; choose one")
    return model


def _given(args: argparse.Namespace, names: list[str]) -> str:
    """The flag of the first of these options that is given."""
    return next((f"--{name.replace('_', '-')}" for name in names if getattr(args, name)), "")


def _paired(table: Any, model: str, args: argparse.Namespace) -> Any:
    """The table with its states paired as --pair says. A sparse table allows only ordinary CA."""
    if is_sparse(table):
        flag = _given(args, ["exclude", "weights", "pair", "all_cells"])
        if flag or model != "independence":
            raise InputError(
                f"the table is {table.shape[0]} × {table.shape[1]}, too large to hold every cell, "
                f"as {flag or option('model', model)} needs",
                way_out="leave that out for ordinary CA, or merge or drop rare categories",
                kind="too-large",
            )
    pairs = [_names.cell(text, table, "pair", "position", "labels") for text in args.pair]
    return Table(table, pair=pairs) if pairs else table


def _marked(table: Any, args: argparse.Namespace, names: list[str]) -> list[Any]:
    """The rows and the columns that two options name."""
    sides = zip((table.row_labels, table.col_labels), SIDES, names, strict=True)
    hint = " (a total is only among them with --totals keep)"
    return [Lookup(*side, hint=hint).mask(getattr(args, side[2])) for side in sides]


def _subset_ca(table: Any, args: argparse.Namespace, n_dims: int | None) -> Solution:
    if not is_sparse(table) and np.isnan(table.counts).any():
        way_out = f"fill them in, or leave out {_given(args, SUBSET)}"
        raise InputError("subset CA needs every count, and some cells have none", way_out=way_out)
    rows, cols = (marked if marked.any() else None for marked in _marked(table, args, SUBSET))
    return refca.subset_ca(table, rows, cols, n_dims=n_dims)


def _ca(
    table: Any, exclude: list[Any], weights: Any, n_dims: int | None, notes: list[str]
) -> Solution:
    if not is_sparse(table) and np.isnan(table.counts).any():
        notes.append("The table has cells without a count, so this is quasi-CA of the other cells.")
    elif not exclude:
        if not weights:
            return refca.ca(table, n_dims=n_dims)
        notes.append("No cell is excluded, so every choice of --weights gives ordinary CA.")
    return refca.quasi_ca(table, exclude, weights=weights or "completed", n_dims=n_dims)


def _blanked(table: Table, exclude: list[Any], notes: list[str]) -> Table:
    """The table with NaN in the excluded cells, which is how a symmetry model excludes them."""
    if not exclude:
        return table
    notes += validated(table)[1]  # percentages no longer add up once cells are removed
    notes.append("The excluded cells are left out of n and of the weights too.")
    counts = np.where(modelled_cells(table, exclude)[0], table.counts, np.nan)
    return with_counts(table, counts, table.row_labels, table.col_labels)


def _skew_ca(table: Table, model: str, freed: _names.Variables, n_dims: int | None) -> Solution:
    if model == "symmetry":
        return refca.skew_ca(refca.symmetry(table, free_margins=freed.values()), n_dims=n_dims)
    return refca.skew_ca(refca.quasi_symmetry(table), n_dims=n_dims)
