"""The map of a solution: its points in two dimensions, on equal scales."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path

from refca.core.arrays import Indices, Matrix, Vector
from refca.core.axes.solution import Scaling, Solution
from refca.core.axes.summary import POINTS, TITLES
from refca.core.errors import InputError, check_choice, check_whole
from refca.core.mca import MCASolution
from refca.core.qha import QHASolution
from refca.plots.figures import new_figure
from refca.plots.labels import place_labels
from refca.plots.style import COLOURS, PALE, darker, dimension_name, finish, legend, series

CLOUD = 500  # more points than this are drawn small, as pixels, and labels may cover them
GROUPS = 12  # the most variables or states that get a marker each


@dataclass(frozen=True)
class _Points:
    """Points that share a marker. `inertia` is theirs in the map, and decides who is labelled."""

    name: str
    labels: Sequence[str]
    xy: Matrix
    inertia: Vector
    style: dict[str, Any]
    crowd: int  # all points of its side, which decides the size of the marker

    def part(self, name: str, members: Indices, k: int) -> "_Points":
        labels = [self.labels[i] for i in members]
        xy, inertia = self.xy[members], self.inertia[members]
        return _Points(name, labels, xy, inertia, series(k), self.crowd)


def plot(
    solution: Solution,
    *,
    dims: tuple[int, int] = (1, 2),
    ax: Axes | None = None,
    scaling: Scaling | tuple[Scaling, Scaling] | None = None,
    points: Literal["both", "rows", "columns"] | None = None,
    title: str | None = None,
    max_labels: int = 40,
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
        By default "principal", and for a skew CA "symbiplot", in which areas are residuals.
    points : {"both", "rows", "columns"}
        By default both, and for a skew CA the rows: one point for each state.
    title : str, optional
        By default the name of the method.
    max_labels : int
        Of more points than this, those that contribute most to the two dimensions are labelled.

    Examples
    --------
    >>> from refca import ca
    >>> plot(ca([[30, 10], [10, 30]])).get_xlabel()
    'Dimension 1 (inertia 0.25, 100.0%)'
    """
    check_solution(solution, "plot")
    dims = _checked_dims(dims, len(solution.singular_values))
    skew = solution.method == "skew_ca"
    points = ("rows" if skew else "both") if points is None else points
    check_choice(points, "points", ("both", "rows", "columns"))
    check_whole(max_labels, "max_labels", least=0)
    scaling = ("symbiplot" if skew else "principal") if scaling is None else scaling
    pair = scaling if isinstance(scaling, tuple | list) and len(scaling) == 2 else (scaling,) * 2
    groups = _groups(solution, dims, pair, points)

    ax = ax or new_figure().axes[0]
    xy = np.vstack([group.xy for group in groups])
    _frame(ax, xy)
    handles = [_scatter(ax, group) for group in groups]
    if len(groups) > 1:
        legend(ax, handles, [group.name for group in groups])
    shown = {"both": pair, "rows": pair[:1], "columns": pair[1:]}[points]
    caption = [_scaling_text(shown) + _label(ax, groups, max_labels)]
    if isinstance(solution, QHASolution) and points != "rows":
        caption.append(_paths(ax, solution, groups))
    if skew:
        caption += _rotation(ax, solution, dims, xy)
    x, y = (dimension_name(solution, dim) for dim in dims)
    finish(ax, TITLES[solution.method] if title is None else title, x, y, caption)
    return ax


def check_solution(solution: object, function: str) -> None:
    """Refuse what is not a solution."""
    if not isinstance(solution, Solution):
        raise InputError(
            f"{function} takes a solution, not a {type(solution).__name__}; "
            "pass the result of ca, quasi_ca, skew_ca, mca or qha"
        )


def _checked_dims(dims: Any, available: int) -> tuple[int, int]:
    if np.ndim(dims) != 1 or len(dims) != 2 or dims[0] == dims[1]:
        raise InputError(f"dims is {dims!r}; give two different dimensions, such as (1, 2)")
    for dim in dims:
        check_whole(dim, "a dimension in dims", least=1)
        if dim > max(available, 2):  # a solution with one dimension is drawn along a line
            raise InputError(f"there is no dimension {dim} to draw; the solution has {available}")
    return int(dims[0]), int(dims[1])


def _groups(s: Solution, dims: tuple[int, int], scalings: Any, points: str) -> list[_Points]:
    def in_map(values: Matrix) -> Matrix:
        """The two columns; 0 for a dimension that is null, and so arbitrary, or not there."""
        real = int(np.count_nonzero(s.singular_values))
        return np.column_stack([values[:, min(k, real) - 1] * (k <= real) for k in dims])

    def side(k: int, labels: Sequence[str], coordinates: Any, weights: Vector) -> _Points:
        inertia = weights * (in_map(coordinates("principal")) ** 2).sum(axis=1)
        name = POINTS.get(s.method, ("Rows", "Columns"))[k]
        return _Points(
            name, labels, in_map(coordinates(scalings[k])), inertia, series(k), len(labels)
        )

    rows = side(0, s.row_labels, s.row_coordinates, s.row_weights)
    cols = side(1, s.col_labels, s.col_coordinates, s.col_weights)
    if points == "rows":
        return [rows]
    if isinstance(s, MCASolution | QHASolution):  # the individuals are a backdrop, without labels
        rows = replace(rows, inertia=rows.inertia * np.nan, style={"color": PALE, "marker": "."})
    return [rows, *_split(s, cols)] if points == "both" else _split(s, cols)


def _split(s: Solution, cols: _Points) -> list[_Points]:
    """The columns by variable, by category if many variables share a few, or by state."""
    if isinstance(s, MCASolution):
        variables = [v for v, xs in zip(s.variables, s.categories, strict=True) for _ in xs]
        for names in variables, [x for xs in s.categories for x in xs]:
            if len(kinds := dict.fromkeys(names)) <= GROUPS:
                owners = np.array(names, dtype=object)
                return [cols.part(x, np.flatnonzero(owners == x), k) for k, x in enumerate(kinds)]
    if isinstance(s, QHASolution) and len(s.states) <= GROUPS:
        owners = np.nonzero(~np.isnan(s.curves()[:, :, 0]))[1]
        parts = [cols.part(s.states[k], np.flatnonzero(owners == k), k) for k in np.unique(owners)]
        for part in parts:  # one label, at the last period
            part.inertia[-1] = part.inertia.sum()
            part.inertia[:-1] = np.nan
        return [replace(part, labels=[part.name] * len(part.xy)) for part in parts]
    return [cols]


def _frame(ax: Axes, xy: Matrix) -> None:
    """Show the points and the origin on equal scales, filling the axes."""
    low, high = np.minimum(xy.min(axis=0), 0), np.maximum(xy.max(axis=0), 0)
    box = np.multiply(ax.get_position(original=True).size, ax.figure.bbox.size)
    sides = 1.25 * (((high - low) / box).max() or 1 / box.min()) * box
    ax.update_datalim([(low + high - sides) / 2, (low + high + sides) / 2])
    ax.margins(0)
    ax.set_aspect("equal", adjustable="box")
    for draw_line in ax.axhline, ax.axvline:
        draw_line(0, color=PALE, linewidth=0.7, zorder=0.5)


def _scatter(ax: Axes, group: _Points) -> Any:
    count, backdrop = group.crowd, group.style["color"] == PALE
    return ax.scatter(
        group.xy[:, 0],
        group.xy[:, 1],
        s=30 if count <= 40 or backdrop else 14 if count <= CLOUD else 4,
        linewidths=0,
        alpha=0.9 if count <= CLOUD else 0.6,
        rasterized=count > CLOUD,
        zorder=0.8 if backdrop else 3,
        **group.style,
    )


def _paths(ax: Axes, solution: QHASolution, groups: list[_Points]) -> str:
    """Join each state's points in the order of time, and explain it."""
    if len(solution.states) > GROUPS:
        return "A state has one point for each period."
    for group in groups:
        if group.style["color"] != PALE:
            ax.plot(*group.xy.T, color=group.style["color"], linewidth=0.8, alpha=0.7, gid="path")
    return "A line follows a state through the periods, and ends at its label."


def _label(ax: Axes, groups: list[_Points], most: int) -> str:
    """Label the points that contribute most, and say so if others go without."""
    inertia = np.concatenate([group.inertia for group in groups])
    owners = np.repeat(np.arange(len(groups)), [len(group.xy) for group in groups])
    starts = np.searchsorted(owners, owners)
    eligible = np.flatnonzero(~np.isnan(inertia))
    rank = (inertia[eligible] / (np.nanmax(inertia) or 1)).round(10)  # ties go by position
    for k in eligible[np.argsort(-rank, kind="stable")[:most]]:
        group, i = groups[owners[k]], k - starts[k]
        ink = darker(group.style["color"])
        place_labels(ax, group.xy[i], [group.labels[i]], ink)
    if 0 < most < len(eligible):
        return f" Labelled: the {most} of {len(eligible):,} points that contribute most."
    return ""


def _scaling_text(scalings: Sequence[Any]) -> str:
    if len(set(scalings)) == 1:
        return f"{scalings[0].capitalize()} coordinates."
    return f"Rows in {scalings[0]}, columns in {scalings[1]} coordinates."


def _rotation(ax: Axes, solution: Solution, dims: tuple[int, int], xy: Matrix) -> list[str]:
    """Draw the way round in which flows exceed their fit, if the map is a plane, and explain it."""
    first, second = sorted(dims)
    if first % 2 == 0 or second != first + 1:
        return [f"Dimensions {first} and {second} are not one plane: areas and turns mean nothing."]
    if not solution.singular_values[first - 1]:
        return ["No asymmetry is left in this plane."]
    arc = _free_arc(ax.dataLim.get_points(), xy)[:: 1 if dims[0] == first else -1]
    ax.add_patch(
        FancyArrowPatch(
            path=Path(arc),
            arrowstyle="-|>",
            mutation_scale=13,
            color=COLOURS[1],
            linewidth=1.3,
            zorder=2,
            gid="rotation",
        )
    )
    place_labels(ax, [], [], avoid=arc)
    return ["Turning with the arrow from i to j, i → j is more frequent than the model expects."]


def _free_arc(frame: Matrix, xy: Matrix) -> Matrix:
    """A counter-clockwise arc about the origin, within the frame and far from the points."""
    low, high = frame
    angles = np.radians(np.arange(10, 370, 15)[:, None] + np.linspace(0, 70, 25))
    arcs = 0.25 * (high - low).min() * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    from_points = np.linalg.norm(arcs[:, :, None] - xy, axis=-1).min(axis=(1, 2))
    from_frame = np.minimum(arcs - low, high - arcs).min(axis=(1, 2))
    return arcs[(np.minimum(from_points, from_frame) / (high - low).min()).round(6).argmax()]
