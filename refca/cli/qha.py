"""Qualitative harmonic analysis of event histories: scores for subjects, curves for states.

examples:
  refca qha spells.csv --periods 12 --plot histories.png
  refca qha events.csv --periods 0,6,12,24 --unobserved extend --out results
  refca qha spells.csv --supplementary sex --regions --plot histories.png
"""

import argparse
from typing import Any

import numpy as np

import refca
from refca import Histories, InputError, QHASolution
from refca.cli import _inference
from refca.cli._options import LEADING, add_output_arguments, count, dims_to_compute
from refca.cli._output import run_analysis
from refca.cli._reading import add_histories_arguments, load_histories
from refca.cli._report import Report, kind_of
from refca.cli._supplementary import add_variables
from refca.core.axes.summary import dimensions
from refca.core.data.histories import time_text
from refca.core.data.periods import TREATMENTS, break_points
from refca.core.messages import WarningNote
from refca.core.sheets import Sheet

# By default the periods are exact, unless that gives over MAX_EXACT. Then there are EQUAL of them.
MAX_EXACT, EQUAL = 100, 50

# These attributes of the solution are also keys of the JSON.
KEYS = (
    "states",
    "periods",
    "breaks",
    "dated",
    "paper_eigenvalues",
    "state_contributions",
    "period_contributions",
    "period_state_contributions",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add_histories_arguments(parser)
    add = parser.add_argument_group("analysis").add_argument
    add(
        "--periods",
        type=_periods,
        help="a number of equal periods; or break points (numbers or dates) including both ends, "
        "such as 0,6,12; or 'exact' to start a period at every transition (default: exact if that "
        f"gives at most {MAX_EXACT} periods, and otherwise {EQUAL})",
    )
    add(
        "--unobserved",
        choices=("error", *TREATMENTS),
        default="error",
        help="if a subject has no state for some time: stop with an error (default), count that "
        "as a state of its own, extend the previous state, or omit that time",
    )
    _inference.add_region_arguments(parser)
    add_output_arguments(parser, f"up to {LEADING}; 2 are printed", "the curves and the scores")


def run(args: argparse.Namespace) -> int:
    """Analyse the histories, and print the report."""
    return run_analysis(args, _analyse)


def _analyse(args: argparse.Namespace, step: _inference.Step) -> Report:
    n_dims, read, notes = dims_to_compute(args, LEADING), load_histories(args), list[str]()
    step("decomposing")
    s = _qha(read.histories, n_dims, args, notes)
    report = Report(args, read, s, notes)
    first, last = (time_text(time, s.dated) for time in s.breaks[[0, -1]])
    length = f"{s.breaks[-1] - s.breaks[0]:.10g}{' days' * s.dated}"
    report.lines += [
        f"{len(s.row_labels)} subjects, {len(s.states)} states, {len(s.periods)} periods "
        f"from {first} to {last}{', weighted' * (args.weight is not None)}",
        f"Saporta's eigenvalues λ are the inertias times the total duration T = {length}",
    ]
    report.tables["curves"] = _curves_sheet(s)
    report.data |= {key: getattr(s, key) for key in KEYS} | {"curves": s.curves()}
    add_variables(report, s, read.histories)
    return report


def _qha(
    h: Histories, n_dims: int | None, args: argparse.Namespace, notes: list[str]
) -> QHASolution:
    periods, advice = args.periods or _default_periods(h, notes), ""
    if "open-end" in map(kind_of, h.notes):  # a list of changes of state, read without --until
        end = time_text(h.end.max(), h.dated)
        advice = f"To let each subject's last state continue, give --until {end} or later."
    if advice and args.unobserved == "extend":
        text = f"Each subject's last state is ignored, and the one before it is extended. {advice}"
        notes.append(WarningNote(text, "open-end", "until"))
    try:
        return refca.qha(h, periods=periods, n_dims=n_dims, unobserved=args.unobserved)
    except InputError as error:
        if advice and error.kind == "unobserved":
            raise InputError(f"{error}. {advice}") from None
        raise


def _periods(text: str) -> Any:
    if text == "exact":
        return text
    if "," in text:
        return [_time(part.strip()) for part in text.split(",")]
    try:
        return count()(text)
    except argparse.ArgumentTypeError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a count, 'exact', or break points such as 0,6,12"
        ) from None


def _time(text: str) -> float | str:
    """A break point as a number or, if it is not one, as text that will be read as a date."""
    try:
        return float(text)
    except ValueError:
        return text


def _default_periods(histories: Histories, notes: list[str]) -> int | str:
    if len(break_points(histories, "exact")) - 1 <= MAX_EXACT:
        notes.append("A period starts at every transition time (--periods exact).")
        return "exact"
    notes.append(f"Time is cut into {EQUAL} equal periods; use --periods to change that.")
    return EQUAL


def _curves_sheet(s: QHASolution) -> Sheet:
    """The curves, with a row for each period and a column for each state in each dimension."""
    dims = dimensions(len(s.singular_values))
    columns = [f"{dim}: {state}" for dim in dims for state in s.states]
    values = np.swapaxes(s.curves(), 1, 2).reshape(len(s.periods), -1)
    return Sheet("Curves", s.periods, columns, values)
