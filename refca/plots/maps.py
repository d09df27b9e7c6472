"""The map of a solution: its points in two dimensions, on equal scales."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text

from refca.core.arrays import Matrix
from refca.core.axes.solution import Scaling, Solution
from refca.core.axes.summary import TITLES
from refca.core.errors import InputError, check_choice, check_whole
from refca.core.inference.regions import Regions, checked_dims, scaling_pair
from refca.core.qha import QHASolution
from refca.plots.ellipses import check_regions, draw_ellipses, ellipses, reach
from refca.plots.labels import place_labels
from refca.plots.points import GROUPS, Points, View, chief
from refca.plots.rendering import new_figure
from refca.plots.rotation import draw_rotation
from refca.plots.style import PALE, darker, dimension_name, finish, legend

CLOUD = 500  # more points than this are drawn small, as pixels, and labels may cover them
PLATE = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5}  # under such a label


def plot(
    solution: Solution,
    *,
    dims: tuple[int, int] = (1, 2),
    ax: Axes | None = None,
    scaling: Scaling | tuple[Scaling, Scaling] | None = None,
    points: Literal["both", "rows", "columns"] | None = None,
    title: str | None = None,
    max_labels: int = 40,
    supplementary_rows: Any = None,
    supplementary_cols: Any = None,
    supplementary: Any = None,
    regions: Regions | None = None,
) -> Axes:
    """Draw the map of a solution.

    Parameters
    ----------
    solution : Solution
    dims : pair of int
        The horizontal and the vertical dimension, counted from 1. The planes of a skew CA are
        (1, 2), (3, 4) and so on, either way round; only they get a rotation arrow.
    ax : Axes, optional
        Where to draw; by default a new figure, `ax.figure` of the result.
    scaling : {"principal", "standard", "symbiplot"}, or one for the rows and one for the columns
        By default "principal", and for a skew CA "symbiplot", in which areas are residuals; with
        `regions`, theirs. An MCA also takes "burt" and "adjusted".
    points : {"both", "rows", "columns"}
        By default both, and for a skew CA the rows: one point for each state.
    title : str, optional
        By default the name of the method.
    max_labels : int
        Of more points than this, those that contribute most to the two dimensions are labelled,
        and get an ellipse. Supplementary points are counted apart, and the farthest are labelled.
    supplementary_rows, supplementary_cols : table or Placed, optional
        Further lines, drawn hollow: their counts, as for `Solution.supplementary_rows`. Where
        that needs more arguments, pass `refca.plots.Placed(labels, its result)`.
    supplementary : variables, or SupplementaryCategories, optional
        Of an MCA or QHA, as for `supplementary_categories`; drawn hollow, scaled as columns.
    regions : Regions, optional
        From `bootstrap`, for the same `dims`.

    Examples
    --------
    >>> from refca import ca
    >>> plot(ca([[30, 10], [10, 30]])).get_xlabel()
    'Dimension 1 (inertia 0.25, 100.0%)'
    """
    check_solution(solution, "plot")
    dims = checked_dims(dims, len(solution.singular_values))
    skew = solution.method == "skew_ca"
    points = ("rows" if skew else "both") if points is None else points
    check_choice(points, "points", ("both", "rows", "columns"))
    check_whole(max_labels, "max_labels", least=0)
    usual = getattr(regions, "scaling", "symbiplot" if skew else "principal")
    view = View(solution, dims, scaling_pair(usual if scaling is None else scaling))
    if regions is not None:
        check_regions(regions, view)
    active = view.active(points, regions)
    hollow = view.supplementary(supplementary_rows, supplementary_cols, supplementary)
    shapes, explained = ellipses(active, regions, max_labels) if regions else ([], "")

    ax = ax or new_figure().axes[0]
    xy = np.vstack([group.xy for group in active + hollow])
    _frame(ax, xy, reach(shapes, xy))
    draw_ellipses(ax, shapes)
    dense = any(group.crowd > CLOUD and not group.backdrop for group in active)
    if dense:  # the colours of the rows and columns would be lost among them
        hollow = [replace(group, style=group.style | {"color": "black"}) for group in hollow]
    _markers(ax, active + hollow)
    longest = 45 if solution.method == "mca" else 32  # a variable and a category
    for text in _label(ax, active, hollow, max_labels, longest):
        text.set_bbox(PLATE if dense else None)
    shown = {"rows": view.scalings[:1], "columns": view.scalings[1:]}.get(points, view.scalings)
    caption = [
        _scaling_text(view.scalings if hollow else shown) + _labelled_text(active, max_labels),
        _paths(ax, solution, active) if points != "rows" else "",
        draw_rotation(ax, solution, dims, xy) if skew else "",
        "Hollow points are supplementary: they do not shape the map." if hollow else "",
        explained,
    ]
    x, y = (dimension_name(solution, dim, view.scalings[1]) for dim in dims)
    finish(ax, TITLES[solution.method] if title is None else title, x, y, [*filter(None, caption)])
    return ax


def check_solution(solution: object, function: str) -> None:
    """Refuse what is not a solution."""
    if not isinstance(solution, Solution):
        raise InputError(
            f"{function} takes a solution, not a {type(solution).__name__}; "
            "pass the result of ca, quasi_ca, skew_ca, mca or qha"
        )


def _frame(ax: Axes, xy: Matrix, corners: Matrix) -> None:
    """Show the points, the origin and any further corners on equal scales, filling the axes."""
    low, high = np.minimum(xy.min(axis=0), 0), np.maximum(xy.max(axis=0), 0)
    if len(corners):  # these need no margin for labels
        spare = 0.09 * (high - low)
        low = np.minimum(low, corners.min(axis=0) + spare)
        high = np.maximum(high, corners.max(axis=0) - spare)
    box = np.multiply(ax.get_position(original=True).size, ax.figure.bbox.size)
    sides = 1.25 * (((high - low) / box).max() or 1 / box.min()) * box
    ax.update_datalim([(low + high - sides) / 2, (low + high + sides) / 2])
    ax.margins(0)
    ax.set_aspect("equal", adjustable="box")
    for draw_line in ax.axhline, ax.axvline:
        draw_line(0, color=PALE, linewidth=0.7, zorder=0.5)


def _markers(ax: Axes, groups: list[Points]) -> None:
    handles = [_scatter(ax, group) for group in groups]
    if len(groups) > 1:
        legend(ax, handles, [group.name for group in groups])


def _scatter(ax: Axes, group: Points) -> Any:
    count = group.crowd
    style = {
        "s": 30 if count <= 40 or group.backdrop else 14 if count <= CLOUD else 4,
        "linewidths": 0,
        "alpha": 0.9 if count <= CLOUD else 0.6,
        "zorder": 0.8 if group.backdrop else 3,
        **group.style,
    }
    if group.hollow:
        style |= {"edgecolors": style.pop("color"), "facecolors": "none", "zorder": 4}
        style |= {"s": 1.4 * style["s"], "linewidths": 1.2 if count <= 40 else 0.6}
    return ax.scatter(group.xy[:, 0], group.xy[:, 1], rasterized=count > CLOUD, **style)


def _paths(ax: Axes, solution: Solution, groups: list[Points]) -> str:
    """Join each state's points in the order of time, and explain it."""
    if not isinstance(solution, QHASolution):
        return ""
    if len(solution.states) > GROUPS:
        return "A state has one point for each period."
    for group in groups:
        if not group.backdrop:
            ax.plot(*group.xy.T, color=group.style["color"], linewidth=0.8, alpha=0.7, gid="path")
    return "A line follows a state through the periods, and ends at its label."


def _label(
    ax: Axes, active: list[Points], hollow: list[Points], most: int, longest: int
) -> list[Text]:
    """Label the supplementary points, and the active ones that contribute most."""
    chosen = [x for kind in (hollow, active) for x in chief(kind, [g.named for g in kind], most)]
    xy, labels = [group.xy[i] for group, i in chosen], [group.labels[i] for group, i in chosen]
    inks = [darker(group.style["color"]) for group, _ in chosen]
    return place_labels(ax, xy, labels, inks, longest=longest)


def _labelled_text(groups: list[Points], most: int) -> str:
    if 0 < most < (count := sum(group.named.sum() for group in groups)):
        return f" Labelled: the {most} of {count:,} points that contribute most."
    return ""


def _scaling_text(scalings: tuple[Any, ...]) -> str:
    if len(set(scalings)) == 1:
        return f"{scalings[0].capitalize()} coordinates."
    return f"Rows in {scalings[0]}, columns in {scalings[1]} coordinates."
