"""How sure a result is: --regions, and the tests of sequences."""

import argparse
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from refca import InputError, Table, bootstrap, markov_tests
from refca.cli._options import check_plot_dims, count, scalings
from refca.cli._report import Report, kind_of
from refca.core.axes.solution import POWERS
from refca.core.data.sequences import steps_of
from refca.core.messages import Note

MAX_STEPS = 20_000  # up to which sequences are tested unasked, in about two seconds
Step = Callable[[str], None]


def add_region_arguments(parser: argparse.ArgumentParser) -> Any:
    """Add --regions and its settings, and return their group."""
    group = parser.add_argument_group("how sure the result is")
    add = group.add_argument
    add("--regions", action="store_true", help="confidence ellipses of the map, by the bootstrap")
    add("--level", type=_level, metavar="P", help="of the regions (default: 0.95)")
    add(
        "--unit",
        choices=("counts",),
        help="resample single counts, or weights as numbers of cases (default: whole subjects "
        "or records, if there are any)",
    )
    add("--replicates", type=count(20), default=999, metavar="N", help="(default: %(default)s)")
    add("--seed", type=count(0), default=0, metavar="N", help="(default: %(default)s)")
    return group


def check_region_arguments(args: argparse.Namespace) -> None:
    """Refuse, before any work is done, what --regions cannot do or would be needed for."""
    if not args.regions and (args.level or args.unit):
        raise InputError(f"--{'level' if args.level else 'unit'} goes with --regions; add that")
    if args.regions and not set(scalings(args) or ()) <= set(POWERS):
        way_out = f"choose from {', '.join(POWERS)}"
        raise InputError(f"--regions has no --plot-scaling {args.plot_scaling}", way_out=way_out)


def add_regions(report: Report, args: argparse.Namespace, step: Step) -> None:
    """Add the regions of the map, if they are asked for."""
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
        replicates=args.replicates,
        seed=args.seed,
        unit=args.unit,
        progress=lambda done, total: step(f"replicate {done} of {total}"),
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


def add_markov_tests(report: Report, table: Any, args: argparse.Namespace, step: Step) -> None:
    """Test the sequences that a table was counted from, unless they are many and no one asked."""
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
        tests = markov_tests(
            table,
            replicates=args.replicates,
            seed=args.seed,
            progress=lambda done, total: step(f"permutation {done} of {total}"),
        )
        report.add(tests.sheets())
        report.notes = [*(x for x in report.notes if kind_of(x) != "pooled"), *tests.notes]
        report.data["markov_tests"] = {k: x for k, x in asdict(tests).items() if k != "notes"}


def _level(text: str) -> float:
    try:
        if 0 < (level := float(text)) < 1:
            return level
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number between 0 and 1, such as 0.95")
