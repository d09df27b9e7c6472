"""The options for statistical inference: --regions, --simulate-p and --markov-tests."""

import argparse
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np

from refca import InputError, Table, bootstrap, markov_tests, simulated_p_value
from refca.cli._fit import fit_of
from refca.cli._options import check_plot_dims, count, scalings
from refca.cli._report import Report, kind_of
from refca.core.axes.solution import POWERS
from refca.core.data.sequences import steps_of
from refca.core.messages import Note, WarningNote

MAX_STEPS = 20_000  # up to which sequences are tested by default, in a few seconds
Step = Callable[[str], None]


def add_region_arguments(parser: argparse.ArgumentParser) -> Any:
    """Add --regions and its settings, and return their group."""
    group = parser.add_argument_group("statistical inference")
    add = group.add_argument
    add("--regions", action="store_true", help="add bootstrap confidence ellipses to the map")
    add("--level", type=_level, metavar="P", help="confidence level of --regions (default: 0.95)")
    add(
        "--unit",
        choices=("counts",),
        help="for --regions, resample single counts, and take weights as numbers of cases "
        "(default: resample whole subjects or records, if there are any)",
    )
    text = "number of resamples, permutations or simulated tables (default: %(default)s)"
    add("--replicates", type=count(20), default=999, metavar="N", help=text)
    add("--seed", type=count(0), default=0, metavar="N", help="random seed (default: %(default)s)")
    return group


def add_test_arguments(parser: argparse.ArgumentParser) -> None:
    """Add --regions and its settings, and the tests that only `analyze` has."""
    add = add_region_arguments(parser).add_argument
    add("--simulate-p", action="store_true", help="test the model by simulation, for small counts")
    text = f"test whether sequences may be pooled (default: yes, up to {MAX_STEPS:,} steps)"
    add("--markov-tests", action=argparse.BooleanOptionalAction, help=text)


def check_region_arguments(args: argparse.Namespace) -> None:
    """Check the options of --regions before any work is done."""
    if not args.regions and (args.level or args.unit):
        raise InputError(f"--{'level' if args.level else 'unit'} goes with --regions; add that")
    if args.regions and not set(scalings(args) or ()) <= set(POWERS):
        way_out = f"choose from {', '.join(POWERS)}"
        raise InputError(f"--regions has no --plot-scaling {args.plot_scaling}", way_out=way_out)


def add_regions(report: Report, args: argparse.Namespace, step: Step) -> None:
    """Add the regions of the map, if --regions is given."""
    check_plot_dims(args, s := report.solution)
    if not args.regions:
        return
    skew = s.method == "skew_ca"
    scaling: Any = scalings(args) or ("symbiplot" if skew else "principal",) * 2
    regions = bootstrap(
        s,
        dims=args.plot_dims,
        scaling=scaling,
        level=args.level or 0.95,
        unit=args.unit,
        **_sampling(args, step, "replicate"),
    )
    sheets = regions.sheets()
    unseen = "column_regions" if skew else "row_regions" * (s.method in ("mca", "qha"))
    report.add({name: sheet for name, sheet in sheets.items() if name != unseen}, sheets)
    report.notes += regions.notes
    if (names := " and ".join(dict.fromkeys(scaling))) != "principal":
        report.notes.append(f"The ellipses are in the map's scaling: {names}.")
    fields = {key: x for key, x in vars(regions).items() if not key.endswith(("labels", "notes"))}
    report.data["regions"] = {**fields, "seed": args.seed}
    report.drawn["regions"] = regions


def add_simulated_p_value(report: Report, args: argparse.Namespace, step: Step) -> None:
    """Add the simulated p value of the model behind the map, if --simulate-p is given."""
    if not args.simulate_p:
        return
    if (fit := fit_of(report.solution)) is None:
        way_out = "leave out --simulate-p, or merge rare categories"
        raise InputError("the table is too large to simulate", way_out=way_out, kind="too-large")
    test = simulated_p_value(fit, **_sampling(args, step, "simulated table"))
    report.add(test.sheets())
    report.data["simulated_p_value"] = {**_without_notes(test), "seed": args.seed}
    if "small-counts" in map(kind_of, report.notes):
        text = "Expected counts are small, so read the simulated p value, and not the others."
        report.notes = [x for x in report.notes if kind_of(x) != "small-counts"]
        report.notes.append(WarningNote(text, "small-counts"))


def add_markov_tests(report: Report, table: Any, args: argparse.Namespace, step: Step) -> None:
    """Test the sequences behind the analysed cells. Long sequences need --markov-tests."""
    steps = steps_of(table) if isinstance(table, Table) else None
    if steps is None:
        if args.markov_tests:
            way_out = "leave it out, or read them with --sequences"
            raise InputError("--markov-tests needs sequences, not a table", way_out=way_out)
        return
    if args.markov_tests is None and (size := len(steps.path[0])) > MAX_STEPS:
        text = f"The sequences have {size:,} steps, so they are tested only with --markov-tests"
        report.notes.append(Note(f"{text}; fewer --replicates are quicker.", "untested"))
    elif args.markov_tests is not False:
        fit, exclude = report.solution.fit, []
        if fit:
            exclude = [
                (fit.row_labels[i], fit.col_labels[j]) for i, j in np.argwhere(~fit.modelled)
            ]
        tests = markov_tests(table, exclude=exclude, **_sampling(args, step, "permutation"))
        report.add(tests.sheets())
        if tests.dependence:  # what the tests found replaces the general warning
            report.notes = [x for x in report.notes if kind_of(x) != "pooled"]
        report.notes += tests.notes
        report.data["markov_tests"] = _without_notes(tests)


def _sampling(args: argparse.Namespace, step: Step, what: str) -> dict[str, Any]:
    """The arguments that all three random methods take."""
    return {
        "replicates": args.replicates,
        "seed": args.seed,
        "progress": lambda done, total: step(f"{what} {done} of {total}"),
    }


def _without_notes(result: Any) -> dict[str, Any]:
    return {key: x for key, x in asdict(result).items() if key != "notes"}


def _level(text: str) -> float:
    try:
        if 0 < (level := float(text)) < 1:
            return level
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number between 0 and 1, such as 0.95")
