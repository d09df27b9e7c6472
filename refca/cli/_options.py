"""The options that analyze, mca and qha share, and core's messages in terms of options."""

import argparse
import os
from functools import partial
from pathlib import Path

from refca import InputError
from refca.core.axes.solution import POWERS

LEADING = 10  # the dimensions computed by default, where all of them would be too many


def add_output_arguments(parser: argparse.ArgumentParser, dims: str, plot: str = "the map") -> None:
    """Add --dims, whose default `dims` describes, and the options that write files."""
    group = parser.add_argument_group("output")
    add = group.add_argument
    add("--dims", type=count, metavar="N", help=f"compute and print N dimensions (default: {dims})")
    add("--plot", type=_picture, metavar="FILE", help=f"draw {plot}: a .png, .svg or .pdf file")
    add(
        "--plot-dims",
        type=count,
        nargs=2,
        default=(1, 2),
        metavar=("X", "Y"),
        help="the dimensions that are drawn (default: 1 2)",
    )
    add("--plot-scaling", choices=POWERS, help="of the map (default: principal; skew: symbiplot)")
    add(
        "--plot-labels",
        type=partial(count, least=0),
        default=40,
        metavar="N",
        help="label the N points that contribute most (default: %(default)s)",
    )
    add("--out", type=_folder, metavar="DIR", help="write CSV files, plots and report.html there")


def count(text: str, least: int = 1) -> int:
    """A whole number, `least` or more."""
    if not text.isdecimal() or int(text) < least:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, {least} or more")
    return int(text)


def dims_to_compute(args: argparse.Namespace, default: int | None) -> int | None:
    """--dims, or else the default, raised to what --plot-dims needs."""
    x, y = args.plot_dims
    if x == y:
        raise InputError(f"--plot-dims has {x} twice; give two different dimensions")
    if args.dims and max(x, y) > max(args.dims, 2):
        raise InputError(f"--plot-dims {x} {y} needs --dims {max(x, y)} or more")
    return args.dims or (default and max(default, x, y))


def _picture(text: str) -> Path:
    if Path(text).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise argparse.ArgumentTypeError(f"{text!r} must end in .png, .svg or .pdf")
    return Path(text)


def _folder(text: str) -> Path:
    if not text or os.path.isfile(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a folder; name one, new or not")
    return Path(text)
