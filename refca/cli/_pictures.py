"""The plots of analyze, mca and qha, and the page that holds them. This loads matplotlib."""

import argparse
from typing import Any

from refca import QHASolution, __version__, page
from refca.cli._options import scalings
from refca.cli._report import Report
from refca.core.sheets import printable
from refca.plots import Placed, new_figure, plot, plot_curves, plot_residuals, plot_scree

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


def overview(report: Report, args: argparse.Namespace) -> Any:
    """The one figure of --plot: the map, and for a harmonic analysis the curves beside it."""
    if not isinstance(s := report.solution, QHASolution):
        return _map(report, args)
    left, right = new_figure(1, 2, size=(15, 5.5)).axes
    plot_curves(s, dim=min(args.plot_dims[0], len(s.singular_values)), ax=left)
    return _map(report, args, right)


def figures(report: Report, args: argparse.Namespace) -> dict[str, Any]:
    """The figures of --out, by name."""
    s, drawn = report.solution, {"map": _map(report, args)}
    if isinstance(s, QHASolution):
        dims = [dim for dim in args.plot_dims if dim <= len(s.singular_values)]
        drawn["curves"] = new_figure(len(dims), size=(8, 4 * len(dims)))
        for dim, ax in zip(dims, drawn["curves"].axes, strict=True):
            plot_curves(s, dim=dim, ax=ax)
    drawn["scree"] = plot_scree(s).figure
    if s.fit:
        drawn["residuals"] = plot_residuals(s.fit).figure
    return drawn


def html(report: Report, pictures: dict[str, bytes]) -> str:
    """The page of --out."""
    title, *lines = map(printable, report.heading)
    captions = CAPTIONS | {"map": MAP_CAPTIONS.get(report.solution.method, CAPTIONS["map"])}
    parts = [
        *map(page.paragraph, [*lines, *map(printable, report.remarks)]),
        *map(page.note, map(printable, report.warnings)),
        page.heading("Plots"),
        *(page.figure(picture, captions[name]) for name, picture in pictures.items()),
        page.heading("Numbers"),
        *map(page.sheet, report.sheets(PAGE_LINES)),
        page.paragraph(f"Made by refca {__version__}. The CSV files hold every point."),
    ]
    return page.page(title, parts)


def _map(report: Report, args: argparse.Namespace, ax: Any = None) -> Any:
    placed: dict[str, Any] = {name: Placed(*points) for name, points in report.placed.items()}
    options = {"dims": args.plot_dims, "scaling": scalings(args), "max_labels": args.plot_labels}
    return plot(report.solution, ax=ax, **options, **report.drawn, **placed).figure
