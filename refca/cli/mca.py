"""Multiple correspondence analysis of a file with a row for each record and a column per variable.

examples:
  refca mca survey.csv --plot map.png
  refca mca survey.csv --missing drop --dims 3 --out results
  refca mca survey.csv --supplementary sex --supplementary-numeric age --weight w
  refca mca survey.csv --passive "*=don't know" --regions --plot map.png
"""

import argparse
from typing import Any

import refca
from refca import InputError
from refca.cli import _inference
from refca.cli._options import LEADING, add_output_arguments, count, dims_to_compute
from refca.cli._output import run_analysis
from refca.cli._reading import add_records_arguments, load_records
from refca.cli._report import Report
from refca.cli._supplementary import add_variables
from refca.core.axes.mca_solution import SCALINGS
from refca.core.data.categories import encode
from refca.core.data.records import MISSING, with_missing
from refca.core.errors import listed

# These attributes of the solution are also keys of the JSON.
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
        help="make missing values a category (default), drop their records, or stop with an error",
    )
    add(
        "--max-categories",
        type=count(),
        metavar="N",
        help="accept a variable with up to N categories, even if it looks like an identifier",
    )
    add(
        "--passive",
        action="append",
        default=[],
        metavar="VARIABLE=CATEGORY",
        help="keep this category from affecting the axes (specific MCA); write * for every "
        "variable that has it, and nothing after = for missing values; can be repeated",
    )
    _inference.add_region_arguments(parser)
    add_output_arguments(parser, f"up to {LEADING}; 2 are printed", scales=SCALINGS)


def run(args: argparse.Namespace) -> int:
    """Analyse the records, and print the report."""
    return run_analysis(args, _analyse)


def _analyse(args: argparse.Namespace, step: _inference.Step) -> Report:
    n_dims, read = dims_to_compute(args, LEADING), load_records(args)
    step("decomposing")
    passive = [pair for text in args.passive for pair in _passive(text, read.records)]
    options = {"missing": args.missing, "max_categories": args.max_categories, "passive": passive}
    s = refca.mca(read.records, n_dims=n_dims, **options)
    report = Report(args, read, s)
    report.lines.append(
        f"{len(s.row_labels)} records, {len(s.variables)} variables, "
        f"{len(s.col_labels)} categories{', weighted' * (args.weight is not None)}"
    )
    report.data |= {key: getattr(s, key) for key in KEYS}
    add_variables(report, s, read.records)
    return report


def _passive(text: str, records: Any) -> list[tuple[str, str]]:
    """Split VARIABLE=CATEGORY after the name of a variable. Either part may itself contain "="."""
    cuts = [(text[:k], text[k + 1 :] or MISSING) for k, sign in enumerate(text) if sign == "="]
    if named := [(name, category) for name, category in cuts if name in records]:
        return named[-1:]
    if not text.startswith("*="):
        way_out = f"give VARIABLE=CATEGORY, with * or one of {listed(records)}"
        raise InputError(f"--passive {listed([text])} names no variable", way_out=way_out)
    category = cuts[0][1]
    known = {name: with_missing(*encode(x, name), name)[1] for name, x in records.items()}
    if not (found := [(name, category) for name in known if category in known[name]]):
        way_out = f"choose from {listed(dict.fromkeys(x for xs in known.values() for x in xs))}"
        raise InputError(f"--passive: no variable has {listed([category])}", way_out=way_out)
    return found
