"""The kinds of figure that the papers show, drawn with `refca.plots`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

from refca import Solution
from refca.core.arrays import Vector
from refca.plots import COLOURS, new_figure, place_labels, plot
from refca.plots.style import PALE, dimension_name, finish, legend, series


def relabelled(solution: Solution, rows: Sequence[str], cols: Sequence[str]) -> Solution:
    """Return the solution with the short labels that a paper uses in its figures."""
    return replace(solution, row_labels=tuple(rows), col_labels=tuple(cols))


def point_map(
    solution: Solution,
    title: str,
    sides: Sequence[str] = (),
    *,
    joined: bool = False,
    size: tuple[float, float] = (8, 7),
    **options: Any,
) -> Figure:
    """Draw a map with `refca.plot`. `sides` names the rows and the columns in the legend.

    `joined` draws a line through the row points in the table's order, which shows a horseshoe.
    """
    figure = new_figure(size=size)
    ax = plot(solution, ax=figure.axes[0], title=title, **options)
    if sides:
        legend(ax, ax.collections[:2], sides)
    if joined:
        points = np.asarray(ax.collections[0].get_offsets())
        ax.plot(*points.T, color=PALE, linewidth=1, zorder=1)
        place_labels(ax, [], [], avoid=np.linspace(points[:-1], points[1:], 60))
    return figure


def category_lines(
    solution: Solution,
    title: str,
    scaling: str,
    *panels: tuple[str, Sequence[str], Mapping[str, tuple[Vector, str]]],
) -> Figure:
    """Draw the coordinates in the first dimension against the categories, in their given order.

    A panel is a variable's name, its categories, and the values and the style of each line.
    """
    figure = new_figure(1, len(panels), size=(9, 5.5))
    grid: Any = figure.axes[0].get_gridspec()
    grid.set_width_ratios([len(panel[1]) for panel in panels])
    handles: list[Artist] = []
    for ax, (variable, categories, lines) in zip(figure.axes, panels, strict=True):
        ax.axhline(0, color=PALE, linewidth=0.7, zorder=0.5)
        for name, (values, dashes) in lines.items():
            style = series(len(handles))
            handles += ax.plot(values, linestyle=dashes, markersize=5, label=name, **style)
        slant: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
        ticks = [category.replace("<=", "≤").replace(">=", "≥") for category in categories]
        ax.set_xticks(range(len(ticks)), ticks, **(slant if len(ticks) > 8 else {}))
        ax.set_xlim(-0.5, len(categories) - 0.5)
        if ax is figure.axes[0]:
            finish(ax, title, variable, dimension_name(solution, 1), [f"{scaling} coordinates."])
        else:
            ax.sharey(figure.axes[0])
            finish(ax, "", variable, "")
    legend(figure.axes[-1], handles, [name for _, _, lines in panels for name in lines])
    return figure


def area_rule(solution: Solution, title: str) -> Figure:
    """Draw two states of a skew plane as rows and as columns, and the triangle of the rows."""
    rows, cols = (
        points("symbiplot")[:2, :2]
        for points in (solution.row_coordinates, solution.col_coordinates)
    )
    figure = new_figure(size=(7, 6))
    (ax,) = figure.axes
    ax.fill(*np.vstack([[0, 0], rows]).T, color=COLOURS[0], alpha=0.15, linewidth=0, gid="area")
    handles = []
    for k, (points, letter) in enumerate([(rows, "R"), (cols, "C")]):
        handles.append(ax.scatter(points[:, 0], points[:, 1], s=30, zorder=3, **series(k)))
        for point in points:
            ax.plot([0, point[0]], [0, point[1]], color=COLOURS[k], linewidth=0.8)
        spokes = np.linspace(0 * points, points, 30).reshape(-1, 2)
        place_labels(ax, points, [f"{letter}1", f"{letter}2"], COLOURS[k], avoid=spokes)
    radius = 0.3 * np.linalg.norm(rows, axis=1).min()
    start, end = radius * rows / np.linalg.norm(rows, axis=1, keepdims=True)
    arrow: dict[str, Any] = {"arrowstyle": "-|>", "connectionstyle": "arc3,rad=0.3"}
    ax.add_patch(FancyArrowPatch(start, end, color="k", mutation_scale=10, gid="rotation", **arrow))
    x, y = rows.sum(axis=0) / 2.9
    ax.text(x, y, "area ∝ n₁₂ = −n₂₁", ha="center", va="center", fontsize=9)
    legend(ax, handles, ["Rows", "Columns"])
    ax.margins(0.5, 0.1)
    ax.set_aspect("equal", adjustable="box")
    for draw_line in ax.axhline, ax.axvline:
        draw_line(0, color=PALE, linewidth=0.7, zorder=0.5)
    caption = [
        "Symbiplot coordinates. Each column point is its row point, turned by 90°.",
        "R1 and C2 make an angle below 90°, and R1 turns counter-clockwise to R2: n₁₂ is positive.",
    ]
    finish(ax, title, dimension_name(solution, 1), dimension_name(solution, 2), caption)
    return figure


def convergence(
    periods: Sequence[int], errors: Any, times: Vector, scores: Any, limits: Any
) -> Figure:
    """Draw the errors of the one-jump process's eigenvalues, and its scores with their limits."""
    figure = new_figure(1, 2, size=(11, 4.6))
    left, right = figure.axes
    handles = []
    for k, (error, score, limit) in enumerate(zip(errors.T, scores.T, limits.T, strict=True)):
        handles += left.loglog(periods, error, markersize=5, linewidth=1.2, **series(k))
        right.plot(times, limit, color=COLOURS[k], linewidth=1)
        shown = slice(len(times) // 80, None, len(times) // 40)
        right.plot(times[shown], score[shown], markersize=4, linestyle="none", **series(k))
    left.set_xticks(periods, map(str, periods))
    left.set_xticks([], minor=True)
    right.set_xlim(0, 1)
    legend(right, handles, [f"k = {k}, limit 1/{k * (k + 1)}" for k in range(1, len(handles) + 1)])
    finish(
        left,
        "The eigenvalues tend to 1/(k(k+1))",
        "Periods",
        "1/(k(k+1)) − eigenvalue",
        [f"{len(times)} subjects, with evenly spaced jump times."],
    )
    finish(
        right,
        "The scores tend to Legendre polynomials",
        "Time of the jump",
        "Standard score",
        [f"Markers: some subjects' scores with {periods[-1]} periods. Lines: the limits."],
    )
    return figure
