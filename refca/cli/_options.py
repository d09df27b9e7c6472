"""The options that analyze, mca and qha share."""

import argparse
import os
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from refca import InputError, Solution
from refca.core.axes.solution import SCALINGS

LEADING = 10  # the number of dimensions that are computed by default for a large input


def add_output_arguments(
    parser: argparse.ArgumentParser,
    dims: str,
    plot: str = "the map",
    scales: Collection[str] = SCALINGS,
) -> Any:
    """Declare --dims and the options that write files, and return their group.

    `dims` describes the default of --dims, `plot` says what --plot draws, and `scales` lists the
    choices of --plot-scaling.
    """
    group = parser.add_argument_group("output")
    add = group.add_argument
    add(
        "--dims",
        type=count(),
        metavar="N",
        help=f"compute and print N dimensions (default: {dims})",
    )
    add("--plot", type=_picture, metavar="FILE", help=f"draw {plot} in a .png, .svg or .pdf file")
    add(
        "--plot-dims",
        type=count(),
        nargs=2,
        default=(1, 2),
        metavar=("X", "Y"),
        help="the horizontal and the vertical dimension of the map (default: 1 2)",
    )
    add(
        "--plot-scaling",
        type=lambda text: _scaling(text, scales),
        choices=[*scales, *(f"{rows},{cols}" for rows in scales for cols in scales)],
        metavar="NAME",
        help=f"the coordinates in the map: {', '.join(scales)}; or two names with a comma, for the "
        "rows and the columns (default: principal, and symbiplot for skew CA)",
    )
    add(
        "--plot-labels",
        type=count(0),
        default=60,
        metavar="N",
        help="label up to N points, largest contributions first (default: %(default)s)",
    )
    add(
        "--plot-color",
        action="append",
        metavar="VARIABLE",
        help="colour the rows, records or subjects by a variable of the input; for a table, "
        "GROUP=ROW,ROW names the rows of one group instead, and can be repeated; for mca, the word "
        "'variable' colours the categories by variable",
    )
    add(
        "--plot-arrows",
        choices=("rows", "columns"),
        help="draw these as arrows from their expected to their observed centroids",
    )
    add("--out", type=_folder, metavar="DIR", help="write report.html, plots and CSV files to DIR")
    return group


def count(least: int = 1) -> Callable[[str], int]:
    """Return an argparse type for a whole number that is `least` or more."""

    def parsed(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, {least} or more")
        return int(text)

    return parsed


def scalings(args: argparse.Namespace) -> Any:
    """Return the scaling of the map's rows and that of its columns, or None for the default."""
    if args.plot_scaling == "contribution":  # Greenacre's contribution biplot
        return "principal", "contribution"
    return args.plot_scaling and tuple((args.plot_scaling.split(",") * 2)[:2])


def dims_to_compute(args: argparse.Namespace, default: int | None) -> int | None:
    """Return --dims, or else the default, raised to what --plot-dims needs."""
    x, y = args.plot_dims
    if x == y:
        raise InputError(f"--plot-dims has {x} twice; give two different dimensions")
    if args.dims and max(x, y) > max(args.dims, 2):
        raise InputError(f"--plot-dims {x} {y} needs --dims {max(x, y)} or more")
    return args.dims or (default and max(default, x, y))


def check_plot_dims(args: argparse.Namespace, solution: Solution) -> None:
    """Raise an error if --plot-dims names a dimension that the solution does not have."""
    last, available = max(args.plot_dims), len(solution.singular_values)
    if (args.plot or args.out or args.regions) and last > max(available, 2):
        raise InputError(f"--plot-dims names dimension {last}, but the solution has {available}")


def _scaling(text: str, scales: Collection[str]) -> str:
    names = [name.strip() for name in text.split(",")]
    if len(names) > 2 or not set(names) <= set(scales):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not one of {', '.join(scales)}, nor two of them with a comma between"
        )
    return ",".join(names)


def _picture(text: str) -> Path:
    if Path(text).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise argparse.ArgumentTypeError(f"{text!r} must end in .png, .svg or .pdf")
    return Path(text)


def _folder(text: str) -> Path:
    if not text or os.path.isfile(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a folder; name a new or an existing one")
    return Path(text)
