"""Writing what --plot and --out ask for, and printing the report."""

import argparse
import csv
import io
import math
import os
import re
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from refca import InputError, QHASolution, Solution, __version__, page
from refca.cli._report import Report
from refca.cli.progress import progress
from refca.core.sheets import Sheet
from refca.output import to_json, write_file

PAGE_LINES = 200  # of a list in the HTML report
CAPTIONS = {
    "map": "Points far from the origin depart most from the model. Rows that lie together depart "
    "in the same way, as do columns; a row and a column in the same direction occur together more "
    "often than the model expects.",
    "curves": "Where each state lies at each time, in the dimensions of the map.",
    "scree": "Each dimension's share of the total inertia.",
    "residuals": "Where the table departs from the model: (observed − expected) / √expected.",
}
MAP_CAPTIONS = {  # where the map is read otherwise
    "skew_ca": "Read areas, not distances: the triangle of two states and the origin shows how far "
    "the flow between them departs from the model. States in line with the origin are in balance.",
    "mca": "Categories that lie together tend to occur in the same records. Records are grey.",
    "qha": "Subjects, in grey, lie together if they were in the same states at the same times.",
}
NO_GLYPH = "The plot font lacks some letters of the labels; an SVG file shows them in a browser."


def deliver(report: Report, args: argparse.Namespace) -> int:
    """Write the files, none of them before all are ready and allowed, and then print."""
    with progress("drawing") as step:
        with warnings.catch_warnings(record=True) as caught:
            warnings.filterwarnings("always", "Glyph .* missing")
            files = _contents(report, args, step) if args.plot or args.out else {}
        if any(str(warning.message).startswith("Glyph") for warning in caught):
            report = replace(report, notes=[*report.notes, NO_GLYPH])
        for path in files:
            _check_place(path, report)
        step("writing")
        paths = [write_file(path, content) for path, content in files.items()]
        wrote = _wrote(paths, args)
        result = to_json(report.json(paths)) if args.json else report.text(args.dims, wrote)
    print(result)
    return 0


def as_csv(sheet: Sheet) -> str:
    """A whole sheet at full precision, in which a spreadsheet takes no label for a formula."""
    stream = io.StringIO()
    writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(["label", *map(_inert, sheet.columns)])
    for label, line in zip(sheet.rows, sheet.values, strict=True):
        writer.writerow([_inert(label), *("" if math.isnan(x) else x for x in line.tolist())])
    text = stream.getvalue()
    return text if text.isascii() else "\ufeff" + text  # Excel needs the mark to read UTF-8


def _wrote(paths: list[Path], args: argparse.Namespace) -> list[str]:
    """What was written, in a line for each of the two options."""
    lines = [f"Wrote {args.plot}"] if args.plot else []
    if args.out:
        beside = sum(path.parent == args.out for path in paths) - 1
        lines.append(
            f"Wrote {args.out / 'report.html'}, and {beside} plots and CSV files beside it"
        )
    return lines


def _inert(label: str) -> str:
    formula = label.lstrip().startswith(("=", "+", "-", "@")) or label.startswith(("\t", "\r"))
    return f"'{label}" if formula and not re.fullmatch(r"[+-]\d+(\.\d+)?", label) else label


def _check_place(path: Path, report: Report) -> None:
    """Refuse a place that is a folder, or the input under any name."""
    real = Path(os.path.realpath(path))  # "new/../table.csv" is there once "new" is made
    if os.path.isdir(real):
        raise InputError(f"{path} is a folder; move it, or choose another place")
    with suppress(OSError):  # nothing is there, or the input is no file
        source = sys.stdin.fileno() if report.name == "-" else report.source
        if source is not None and os.path.samestat(os.stat(source), real.stat()):
            raise InputError(f"{path} is the input; give --out or --plot another place")


def _contents(
    report: Report, args: argparse.Namespace, step: Callable[[str], None]
) -> dict[Path, str | bytes]:
    from refca.plots import figure_bytes

    s, files = report.solution, dict[Path, str | bytes]()
    if (last := max(args.plot_dims)) > max(available := len(s.singular_values), 2):
        raise InputError(f"--plot-dims names dimension {last}, but the solution has {available}")
    if args.out:
        pictures = {}
        for name, figure in _figures(s, args).items():
            step(f"drawing {name}")
            files[args.out / f"{name}.png"] = figure_bytes(figure, "png")
            files[args.out / f"{name}.svg"] = pictures[name] = figure_bytes(figure, "svg")
        for name, sheet in (s.sheets() | report.tables).items():
            step(f"writing {name}.csv")
            files[args.out / f"{name}.csv"] = as_csv(sheet)
        files[args.out / "report.html"] = _page(report, args.dims, pictures)
    if args.plot:
        files[args.plot] = figure_bytes(_overview(s, args), args.plot.suffix[1:].lower())
    return files


def _map(s: Solution, args: argparse.Namespace, ax: Any = None) -> Any:
    from refca.plots import plot

    dims, scaling, most = args.plot_dims, args.plot_scaling, args.plot_labels
    return plot(s, dims=dims, scaling=scaling, max_labels=most, ax=ax).figure


def _overview(s: Solution, args: argparse.Namespace) -> Any:
    """The one figure of --plot: the map, and for a harmonic analysis the curves beside it."""
    from refca.plots import new_figure, plot_curves

    if not isinstance(s, QHASolution):
        return _map(s, args)
    left, right = new_figure(1, 2, size=(15, 5.5)).axes
    plot_curves(s, dim=min(args.plot_dims[0], len(s.singular_values)), ax=left)
    return _map(s, args, right)


def _figures(s: Solution, args: argparse.Namespace) -> dict[str, Any]:
    from refca.plots import new_figure, plot_curves, plot_residuals, plot_scree

    figures = {"map": _map(s, args)}
    if isinstance(s, QHASolution):
        dims = [dim for dim in args.plot_dims if dim <= len(s.singular_values)]
        figures["curves"] = new_figure(len(dims), size=(8, 4 * len(dims)))
        for dim, ax in zip(dims, figures["curves"].axes, strict=True):
            plot_curves(s, dim=dim, ax=ax)
    figures["scree"] = plot_scree(s).figure
    if s.fit:
        figures["residuals"] = plot_residuals(s.fit).figure
    return figures


def _page(report: Report, dims: int | None, pictures: dict[str, bytes]) -> str:
    title, *lines = report.heading
    captions = CAPTIONS | {"map": MAP_CAPTIONS.get(report.solution.method, CAPTIONS["map"])}
    parts = [
        *map(page.paragraph, [*lines, *report.all_notes]),
        *map(page.note, report.warnings),
        page.heading("Plots"),
        *(page.figure(picture, captions[name]) for name, picture in pictures.items()),
        page.heading("Numbers"),
        *map(page.sheet, report.sheets(dims, PAGE_LINES)),
        page.paragraph(f"Made by refca {__version__}. The CSV files hold every point."),
    ]
    return page.page(title, parts)
