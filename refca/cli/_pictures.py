"""The plots of analyze, mca and qha, and the HTML report that holds them.

Importing this module loads matplotlib. Every figure is made outside pyplot, so no window opens.
"""

from typing import Any

from refca import InputError, QHASolution, __version__, page
from refca.cli._options import scalings
from refca.cli._reading import TableInput
from refca.cli._report import Report
from refca.core.checks.lookup import Lookup
from refca.core.data.named import kept
from refca.core.errors import listed
from refca.plots import Placed, new_figure, plot, plot_curves, plot_residuals, plot_scree
from refca.plots.charts import SCREE_SIZE
from refca.plots.style import name_legend

PAGE_ROWS = 200  # the maximum number of rows of a table in the HTML report
CAPTIONS = {
    "map": "Points far from the origin depart most from the model. Rows that lie together depart "
    "from it in the same way, and so do columns. A row and a column that lie in the same direction "
    "occur together more often than the model expects.",
    "curves": "The position of each state at each time, in the dimensions of the map.",
    "scree": "Each dimension's share of the total inertia.",
    "residuals": "The Pearson residuals, (observed − expected) / √expected, show where the table "
    "departs from the model.",
}
MAP_CAPTIONS = {  # for the methods whose map is read in another way
    "skew_ca": "Read areas, not distances. The area of the triangle of two states and the origin "
    "shows how far the flow between them departs from the model. Two states that are in line with "
    "the origin are in balance.",
    "mca": "Categories that lie together tend to occur in the same records. The small points are "
    "the records.",
    "qha": "The small points are the subjects. They lie together if they were in the same states "
    "at the same times.",
}


def overview(report: Report) -> Any:
    """Return the figure of --plot: the map, and for a harmonic analysis the curves beside it."""
    if not isinstance(s := report.solution, QHASolution):
        return _map(report)
    left, right = new_figure(1, 2, size=(15, 6)).axes
    plot_curves(s, dim=min(report.args.plot_dims[0], len(s.singular_values)), ax=left)
    return _map(report, right)


def figures(report: Report) -> dict[str, Any]:
    """Return the figures of --out, by name."""
    s, drawn = report.solution, {"map": _map(report)}
    if isinstance(s, QHASolution):
        dims = [dim for dim in report.args.plot_dims if dim <= len(s.singular_values)]
        drawn["curves"] = new_figure(len(dims), size=(8, 4 * len(dims)))
        for dim, ax in zip(dims, drawn["curves"].axes, strict=True):
            plot_curves(s, dim=dim, ax=ax)
    drawn["scree"] = plot_scree(s, ax=new_figure(size=SCREE_SIZE).axes[0]).figure
    if s.fit:
        drawn["residuals"] = plot_residuals(s.fit, ax=new_figure().axes[0]).figure
    return drawn


def html(report: Report, pictures: dict[str, bytes]) -> str:
    """Return the report of --out."""
    title, *lines = report.heading
    captions = CAPTIONS | {"map": MAP_CAPTIONS.get(report.solution.method, CAPTIONS["map"])}
    parts = [
        *map(page.paragraph, [*lines, *report.remarks]),
        *map(page.note, report.warnings),
        page.heading("Plots"),
        *(page.figure(picture, captions[name]) for name, picture in pictures.items()),
        page.heading("Numbers"),
        *map(page.sheet, report.sheets(PAGE_ROWS)),
        page.paragraph(f"Made by refca {__version__}. The CSV files hold every point."),
    ]
    return page.page(title, parts)


def _map(report: Report, ax: Any = None) -> Any:
    args = report.args
    placed: dict[str, Any] = {name: Placed(*points) for name, points in report.placed.items()}
    variable, groups = _groups(report, args.plot_color) if args.plot_color else ("", None)
    ax = plot(
        report.solution,
        ax=ax or new_figure().axes[0],
        dims=args.plot_dims,
        scaling=scalings(args),
        max_labels=args.plot_labels,
        color=groups,
        arrows=args.plot_arrows,
        **report.drawn,
        **placed,
    )
    name_legend(ax, variable)
    return ax.figure


def _groups(report: Report, texts: list[str]) -> tuple[str, Any]:
    """Return the variable that --plot-color names, if any, and the group of each row."""
    read: Any = report.read
    if isinstance(read, TableInput):
        rows = read.table.row_labels  # a variable may have further values, for the columns
        known = {name: dict(zip(rows, x, strict=False)) for name, x in read.variables.items()}
        if all("=" in text and text not in known for text in texts):
            return "", _listed_groups(texts, rows)
        otherwise = "list the rows of each group, as in --plot-color GROUP=ROW,ROW"
    else:
        data = read.records if hasattr(read, "records") else read.histories
        known = (data if isinstance(data, dict) else {}) | data.supplementary
        if report.solution.method == "mca" and texts == ["variable"] and "variable" not in known:
            return "", "variable"
        otherwise = "name the column in --supplementary too"
    if len(texts) > 1:
        raise InputError("--plot-color can colour by only one variable", way_out="give it once")
    if texts[0] not in known:
        way_out = f"choose from {listed(known)}, or " * bool(known) + otherwise
        raise InputError(f"--plot-color: no categorical variable {texts[0]!r}", way_out=way_out)
    return texts[0], known[texts[0]]


def _listed_groups(texts: list[str], rows: tuple[str, ...]) -> dict[str, str]:
    """Return the group of each row, from texts of the form GROUP=ROW,ROW."""
    groups: dict[str, str] = {}
    for name, _, members in (text.partition("=") for text in texts):
        for row in kept(rows, Lookup(rows, "row", "plot_color").mask(members)):
            if groups.setdefault(row, name) != name:
                raise InputError(f"--plot-color puts {row!r} in two groups", way_out="choose one")
    return dict.fromkeys(rows, "Other rows") | groups
