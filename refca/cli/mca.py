"""Multiple correspondence analysis of a file with one record a line and one variable a column.

examples:
  refca mca survey.csv --plot map.png
  refca mca survey.csv --missing drop --dims 3 --out results
"""

import argparse
from typing import Any

import refca
from refca import InputError, MCASolution
from refca.cli._options import LEADING, add_output_arguments, count, dims_to_compute
from refca.cli._output import deliver
from refca.cli._report import Report
from refca.cli.inputs import add_records_arguments, load_records
from refca.cli.progress import progress
from refca.core.messages import for_command

# The attributes of the solution that are JSON keys too.
KEYS = (
    "variables",
    "categories",
    "correlation_ratios",
    "burt_inertias",
    "benzecri_inertias",
    "benzecri_shares",
    "greenacre_inertias",
    "greenacre_shares",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add_records_arguments(parser)
    add = parser.add_argument_group("analysis").add_argument
    add(
        "--missing",
        choices=("category", "drop", "error"),
        default="category",
        help="missing values form a category (default), set their record aside, or are refused",
    )
    add(
        "--max-categories",
        type=count,
        metavar="N",
        help="accept a variable with up to N categories, though it looks like an identifier",
    )
    add_output_arguments(parser, f"up to {LEADING}; 2 are printed")


def run(args: argparse.Namespace) -> int:
    """Analyse the records, and report."""
    n_dims = dims_to_compute(args, LEADING)
    with progress("reading") as step:
        read = load_records(args)
        step("decomposing")
        solution = _mca(read.records, n_dims, args)
        data = {key: getattr(solution, key) for key in KEYS}
    size = (
        f"{len(solution.row_labels)} records, {len(solution.variables)} variables, "
        f"{len(solution.col_labels)} categories{', weighted' * (args.weight is not None)}"
    )
    return deliver(Report(args.file, read.path, solution, read.notes, [size], data=data), args)


def _mca(records: Any, n_dims: int | None, args: argparse.Namespace) -> MCASolution:
    try:
        with for_command():
            return refca.mca(
                records, n_dims=n_dims, missing=args.missing, max_categories=args.max_categories
            )
    except InputError as error:
        if error.kind != "identifier":
            raise
        way_out = "name it in --id or --ignore, group its values, or raise --max-categories"
        raise InputError(error.problem, way_out=way_out) from None
