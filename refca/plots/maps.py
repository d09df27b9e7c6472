"""The map of a solution: its points in two dimensions, with equal scales on both axes."""

from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from refca.core.arrays import Matrix
from refca.core.axes.groups import CaseSolution
from refca.core.axes.solution import Scaling, Solution
from refca.core.axes.summary import TITLES
from refca.core.errors import InputError, check_choice, check_whole
from refca.core.inference.regions import Regions, checked_dims, scaling_pair
from refca.core.qha import QHASolution
from refca.plots.colouring import GROUPS, coloured, in_black
from refca.plots.ellipses import check_regions, draw_ellipses, ellipses, reach
from refca.plots.labels import count_labels_in, place_labels
from refca.plots.points import Points, View, as_background, top_contributors
from refca.plots.rendering import new_axes
from refca.plots.rotation import draw_rotation
from refca.plots.style import PALE, darker, dimension_name, finish, legend, name_legend

SIDES = ("rows", "columns")
LABELS = 60  # the default maximum number of labels, ellipses and arrows
CLOUD = 500  # more points than this are drawn small, as an image, and labels may cover them
ARROW = {"arrowstyle": "->", "mutation_scale": 10, "shrinkA": 0, "shrinkB": 3, "alpha": 0.6}
LABEL_BOX = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5}  # over such points


def plot(
    solution: Solution,
    *,
    dims: tuple[int, int] = (1, 2),
    ax: Axes | None = None,
    scaling: Scaling | tuple[Scaling, Scaling] | None = None,
    points: Literal["both", "rows", "columns"] | None = None,
    title: str | None = None,
    max_labels: int = LABELS,
    color: Any = None,
    arrows: Literal["rows", "columns"] | None = None,
    supplementary_rows: Any = None,
    supplementary_cols: Any = None,
    supplementary: Any = None,
    regions: Regions | None = None,
) -> Axes:
    """Draw the map of a solution: its rows and columns as points in two dimensions.

    Parameters
    ----------
    solution : Solution
        The result of `ca`, `quasi_ca`, `skew_ca`, `mca`, `qha` or another analysis.
    dims : (int, int), default (1, 2)
        The horizontal and the vertical dimension, counted from 1. The planes of a skew CA are
        (1, 2), (3, 4) and so on, in either order. Only those get an arrow that shows the direction
        of rotation.
    ax : matplotlib.axes.Axes, optional
        The axes to draw in. By default a new figure is made. If ``matplotlib.pyplot`` has been
        imported, pyplot manages that figure, so ``plt.show()`` shows it.
    scaling : str or (str, str), optional
        "principal", "standard" or "symbiplot", and for an MCA also "burt" or "adjusted". A pair
        gives the scaling of the rows and that of the columns. "contribution" draws Greenacre's
        contribution biplot, and is short for ("principal", "contribution"). The default is
        "principal". For a skew CA it is "symbiplot", in which areas are proportional to residuals.
        With `regions`, it is the scaling of the regions.
    points : {"both", "rows", "columns"}, optional
        Which points to draw. The default is both, and for a skew CA the rows, which gives one point
        for each state. With "both", the records of an MCA and the subjects of a QHA are a
        background without labels.
    title : str, optional
        The default is the name of the method.
    max_labels : int, default 60
        Maximum number of labels, ellipses and arrows. They go to the points that contribute most to
        the two dimensions. As many supplementary points are labelled, starting with those farthest
        from the origin. 0 draws no labels, and up to 60 ellipses and arrows.
    color : array_like, Series, dict or "variable", optional
        The group of each row, record or subject. Each of up to 12 groups gets a colour and a
        marker, and the columns become black. A Series or a dict is matched to the row labels.
        By default the categories of an MCA are coloured by variable, for up to 28 variables.
        If more than 12 variables share a few categories, such as yes and no, they are coloured by
        category instead, unless `color` is "variable".
    arrows : {"rows", "columns"}, optional
        Draw each of these as an arrow from its expected to its observed centroid. The other side is
        then in standard coordinates, so `scaling` and `regions` cannot be given.
    supplementary_rows, supplementary_cols : table or Placed, optional
        Counts of further rows or columns, which are drawn hollow and do not affect the axes. If
        `Solution.supplementary_rows` needs more arguments than the counts, call it yourself and
        pass ``refca.plots.Placed(labels, coordinates)``.
    supplementary : DataFrame, dict of columns or SupplementaryCategories, optional
        Further categorical variables of an MCA or a QHA, with one value for each record or subject.
        Their categories are drawn hollow, in the scaling of the columns.
    regions : Regions, optional
        The result of `bootstrap` for the same `dims`, which is drawn as confidence ellipses.

    Returns
    -------
    matplotlib.axes.Axes
        The axes. ``ax.figure.savefig("map.png")`` saves the map, and a notebook shows it.

    Raises
    ------
    InputError
        If an argument does not fit the solution or the other arguments. Nothing is drawn then.

    Notes
    -----
    A label stands beside its point, or at the end of a short leader line. Labels that find no room
    are left out, with priority for larger contributions, and the caption says how many. A larger
    figure or a zoom shows more of them. A category of an MCA is labelled without the name of its
    variable if it is unique, and is not a number, a single letter or a word such as "yes".

    In the contribution biplot, column j lies at √c_j · y_j, where c_j is its weight and y_j its
    standard coordinate. The square of that is its contribution to the dimension.

    With ``arrows="columns"``, the arrows go from Dc⁻¹ Q' X to Dc⁻¹ P' X, where P and Q hold the
    observed and the expected proportions and X the standard row coordinates. Moved to the origin,
    an arrow ends at the column's principal coordinates. In ordinary CA all arrows start there.

    No global setting of matplotlib is changed.

    References
    ----------
    De Leeuw, J. and van der Heijden, P. G. M. Quasi-correspondence analysis. University of Leiden.
    Equation (13) and figure 3.

    Examples
    --------
    >>> from refca import ca
    >>> solution = ca([[30, 10, 5], [10, 30, 5], [5, 5, 20]])
    >>> plot(solution).get_xlabel()
    'Dimension 1 (inertia 0.309, 61.0%)'
    >>> ax = plot(solution, color=["north", "north", "south"], scaling="contribution")
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['north', 'south', 'Columns']
    """
    check_solution(solution, "plot")
    check_whole(max_labels, "max_labels", least=0)
    view, skew = _view(solution, dims, scaling, arrows, regions), solution.method == "skew_ca"
    if points is None:
        points = "rows" if skew and not arrows and "contribution" not in view.scalings else "both"
    check_choice(points, "points", ("both", *SIDES))
    shown = [0, 1] if points == "both" else [SIDES.index(points)]
    if view.arrows not in (None, *shown):
        raise InputError(f"points={points!r} hides the arrows", way_out="leave points out")
    if points == "columns" and color is not None and not isinstance(color, str):
        raise InputError("points='columns' hides the coloured rows", way_out="leave points out")
    rows, cols = view.active(0, regions), view.active(1, regions)
    if points == "both" and isinstance(solution, CaseSolution) and arrows != "rows":
        rows = as_background(rows)
    sides = coloured(solution, rows, cols, color)
    active = [group for side in shown for group in sides[side]]
    hollow = view.supplementary(supplementary_rows, supplementary_cols, supplementary)
    most = max_labels or LABELS  # ellipses and arrows
    shapes, about_ellipses = ellipses(active, regions, most) if regions else ([], "")
    clouds = [group for group in active if group.side_size > CLOUD]
    grouped = len(sides[0]) > 1

    ax = ax or new_axes()
    if grouped or not all(group.background for group in clouds):  # the colours would be lost
        hollow = list(map(in_black, hollow))
    groups = active + hollow
    handles = [_scatter(ax, group) for group in groups]
    if len(groups) > 1:
        legend(ax, handles, [group.name for group in groups])
        name_legend(ax, grouped and getattr(color, "name", None))
    xy = np.vstack([x for group in groups for x in (group.xy, group.tails) if x is not None])
    _set_limits(ax, xy, reach(shapes, xy))
    draw_ellipses(ax, shapes)
    _label(ax, hollow, active, max_labels, boxed=bool(clouds) or (grouped and rows.background))
    caption = [
        _scaling_text(view, [0, 1] if hollow else shown),
        _draw_arrows(ax, active, most),
        _draw_paths(ax, solution, sides[1]) if 1 in shown else "",
        draw_rotation(ax, solution, view.dims, xy) if skew else "",
        "Hollow points are supplementary: they do not affect the axes." if hollow else "",
        about_ellipses,
    ]
    x, y = (dimension_name(solution, dim, view.scalings[1]) for dim in view.dims)
    title = TITLES[solution.method] if title is None else title
    text = finish(ax, title, x, y, [*filter(None, caption)])
    if max_labels:
        count_labels_in(text, ax, sum(group.named.sum() for group in groups))
    return ax


def check_solution(solution: object, function: str) -> None:
    """Raise an error if the argument of a plot function is not a solution."""
    if not isinstance(solution, Solution):
        raise InputError(
            f"{function} takes a solution, not a {type(solution).__name__}; "
            "pass the result of ca, quasi_ca, skew_ca, mca or qha"
        )


def _view(s: Solution, dims: Any, scaling: Any, arrows: Any, regions: Regions | None) -> View:
    """Check the arguments that decide where the points lie, and fill in their defaults."""
    dims = checked_dims(dims, len(s.singular_values))
    if arrows is not None:
        check_choice(arrows, "arrows", SIDES)
        if scaling is not None or regions is not None:
            problem = "centroid arrows have a fixed scaling, and no confidence regions"
            raise InputError(problem, way_out="leave out the arrows, or the scaling and regions")
        pair = ("principal", "standard") if arrows == "rows" else ("standard", "principal")
        return View(s, dims, pair, SIDES.index(arrows))
    if scaling is None:
        scaling = getattr(regions, "scaling", "symbiplot" if s.method == "skew_ca" else "principal")
    elif scaling == "contribution":
        scaling = "principal", "contribution"
    view = View(s, dims, scaling_pair(scaling))
    if regions is not None:
        check_regions(regions, view)
    return view


def _set_limits(ax: Axes, xy: Matrix, corners: Matrix) -> None:
    """Show the points, the origin and the given corners on equal scales, filling the axes."""
    low, high = np.minimum(xy.min(axis=0), 0), np.maximum(xy.max(axis=0), 0)
    margin = (0.09, 0.05) * (high - low)  # room for labels, which the corners do not need
    extent = np.vstack([low - margin, high + margin, corners])
    low, high = extent.min(axis=0), extent.max(axis=0)
    box = np.multiply(ax.get_position(original=True).size, ax.figure.bbox.size)
    if key := ax.get_legend():  # it takes some of the width
        box[0] = max(1.1 * box[0] - key.get_window_extent().width, box[0] / 2)
    sides = 1.02 * (((high - low) / box).max() or 1 / box.min()) * box
    ax.update_datalim([(low + high - sides) / 2, (low + high + sides) / 2])
    ax.margins(0)
    ax.set_aspect("equal", adjustable="box")
    for draw_line in ax.axhline, ax.axvline:
        draw_line(0, color=PALE, linewidth=0.7, zorder=0.5)


def _scatter(ax: Axes, group: Points) -> Any:
    count = group.side_size
    area = 4 if count > CLOUD else 26 if count <= 60 and not group.background else 12
    style = {
        "s": area,
        "linewidths": 0,
        "alpha": 0.6 if count > CLOUD or group.background else 0.9,
        "zorder": 0.8 if group.background else 3,
        **group.style,
    }
    if group.hollow:
        style |= {"edgecolors": style.pop("color"), "facecolors": "none", "zorder": 4}
        style |= {"s": 1.4 * area, "linewidths": 1.2 if count <= 60 else 0.6}
    return ax.scatter(group.xy[:, 0], group.xy[:, 1], rasterized=count > CLOUD, **style)


def _label(ax: Axes, hollow: list[Points], active: list[Points], most: int, boxed: bool) -> None:
    """Label the supplementary points, and then the active ones in order of contribution."""
    ranked = (top_contributors(kind, [x.named for x in kind], most) for kind in (hollow, active))
    chosen = [point for kind in ranked for point in kind]
    xy, labels = [group.xy[i] for group, i in chosen], [group.labels[i] for group, i in chosen]
    colours = [darker(group.style["color"]) for group, _ in chosen]
    longest = 45 if any("=" in label for label in labels) else 32  # a variable and a category
    for text in place_labels(ax, xy, labels, colours, longest=longest):
        text.set_bbox(LABEL_BOX if boxed else None)


def _draw_arrows(ax: Axes, groups: list[Points], most: int) -> str:
    """Draw the arrows of the points that contribute most. Return a caption if some have none."""
    groups = [group for group in groups if group.tails is not None]
    for group, i in top_contributors(groups, [np.ones(len(x.xy), bool) for x in groups], most):
        tail, head = np.asarray(group.tails)[i], group.xy[i]
        style = {"color": group.style["color"], "in_layout": False, **ARROW}
        ax.add_artist(FancyArrowPatch(tuple(tail), tuple(head), gid=f"arrow-{i}", **style))
        place_labels(ax, [], [], avoid=np.linspace(tail, head, 30))
    count = sum(len(group.xy) for group in groups)
    return f"Arrows: the {most} of {count:,} that contribute most." if count > most else ""


def _draw_paths(ax: Axes, solution: Solution, states: list[Points]) -> str:
    """For a harmonic analysis, join each state's points in order of time. Return a caption."""
    if not isinstance(solution, QHASolution):
        return ""
    if len(solution.states) > GROUPS:
        return "A state has one point for each period."
    for state in states:
        ax.plot(*state.xy.T, color=state.style["color"], linewidth=0.8, alpha=0.7, gid="path")
        place_labels(ax, [], [], avoid=np.linspace(state.xy[:-1], state.xy[1:], 30))
    return "A line follows a state through the periods, and ends at its label."


def _scaling_text(view: View, shown: list[int]) -> str:
    """Return the first lines of the caption, which say what the coordinates are."""
    if view.arrows is not None:
        own, other = SIDES[view.arrows], SIDES[1 - view.arrows]
        return (
            f"Arrows go from the expected to the observed centroids of the {own},\n"
            f"among the {other} in standard coordinates."
        )
    scalings = [view.scalings[side] for side in shown]
    text = f"Rows in {scalings[0]}, columns in {scalings[-1]} coordinates."
    text = text if len(set(scalings)) > 1 else f"{scalings[0].capitalize()} coordinates."
    if "contribution" in scalings:
        text += "\nThe square of a contribution coordinate is the contribution to that dimension."
    return text
