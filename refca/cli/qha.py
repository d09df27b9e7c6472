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
from refca.cli._output import deliver
from refca.cli._reading import add_histories_arguments, load_histories
from refca.cli._report import Report, kind_of
from refca.cli._supplementary import add_variables
from refca.cli.progress import progress
from refca.core.axes.summary import dimensions
from refca.core.data.histories import time_text
from refca.core.data.periods import TREATMENTS, break_points
from refca.core.messages import WarningNote, for_command
from refca.core.sheets import Sheet

MAX_EXACT, EQUAL = 100, 50  # by default "exact" up to so many periods, and else so many equal ones

# The attributes of the solution that are JSON keys too.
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
        help="a number of equal periods; break points with both ends, as in 0,6,12 or dates; or "
        f"'exact' for every transition time (default: exact if that makes at most {MAX_EXACT}, "
        f"else {EQUAL})",
    )
    add(
        "--unobserved",
        choices=("error", *TREATMENTS),
        default="error",
        help="time without a state is refused (default), is a state of its own, continues the "
        "state before it, or is left out",
    )
    _inference.add_region_arguments(parser)
    add_output_arguments(parser, f"up to {LEADING}; 2 are printed", "the curves and the scores")


def run(args: argparse.Namespace) -> int:
    """Analyse the histories, and report."""
    n_dims = dims_to_compute(args, LEADING)
    _inference.check_region_arguments(args)
    with progress("reading") as step:
        read, notes = load_histories(args), list[str]()
        step("decomposing")
        with for_command():
            s = _qha(read.histories, n_dims, args, notes)
            report = Report(args, read, s, notes)
            first, last = (time_text(time, s.dated) for time in s.breaks[[0, -1]])
            length = f"{s.breaks[-1] - s.breaks[0]:.10g}{' days' * s.dated}"
            report.lines += [
                f"{len(s.row_labels)} subjects, {len(s.states)} states, {len(s.periods)} periods "
                f"from {first} to {last}{', weighted' * (args.weight is not None)}",
                f"Saporta's λ is the inertia times T = {length}",
            ]
            report.tables["curves"] = _curves_sheet(s)
            report.data |= {key: getattr(s, key) for key in KEYS} | {"curves": s.curves()}
            add_variables(report, s, read.histories)
            _inference.add_regions(report, args, step)
    return deliver(report, args)


def _qha(
    h: Histories, n_dims: int | None, args: argparse.Namespace, notes: list[str]
) -> QHASolution:
    periods, until = args.periods or _default_periods(h, notes), _until_advice(h)
    if until and args.unobserved == "extend":
        text = f"What is extended is the state before each subject's last line. {until}"
        notes.append(WarningNote(text, "open-end", "until"))
    try:
        return refca.qha(h, periods=periods, n_dims=n_dims, unobserved=args.unobserved)
    except InputError as error:
        if until and error.kind == "unobserved":
            raise InputError(f"{error}. {until}") from None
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
    """A number, or else the text, which core reads as a date."""
    try:
        return float(text)
    except ValueError:
        return text


def _default_periods(histories: Histories, notes: list[str]) -> int | str:
    if len(break_points(histories, "exact")) - 1 <= MAX_EXACT:
        notes.append("A period starts at every transition time (--periods exact).")
        return "exact"
    notes.append(f"Time is cut into {EQUAL} equal periods; --periods gives others.")
    return EQUAL


def _until_advice(h: Histories) -> str:
    """For changes of state that were read without --until, how to give it."""
    if "open-end" not in map(kind_of, h.notes):
        return ""
    end = time_text(h.end.max(), h.dated)
    return f"To let the state of each last line go on, give --until {end} or later."


def _curves_sheet(s: QHASolution) -> Sheet:
    """One line for each period, and one column for each state in each dimension."""
    dims = dimensions(len(s.singular_values))
    columns = [f"{dim}: {state}" for dim in dims for state in s.states]
    values = np.swapaxes(s.curves(), 1, 2).reshape(len(s.periods), -1)
    return Sheet("Curves", s.periods, columns, values)
