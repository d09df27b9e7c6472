"""The curved arrow that shows in which direction to read the plane of a skew CA."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path

from refca.core.arrays import Matrix
from refca.core.axes.solution import Solution
from refca.plots.labels import place_labels
from refca.plots.style import COLOURS


def draw_rotation(ax: Axes, solution: Solution, dims: tuple[int, int], xy: Matrix) -> str:
    """Draw the arrow if the two dimensions form a plane, and return a line for the caption."""
    first, second = sorted(dims)
    if first % 2 == 0 or second != first + 1:
        return f"Dimensions {first} and {second} are not one plane, so areas have no meaning."
    if not solution.singular_values[first - 1]:
        return "No asymmetry is left in this plane."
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
    return (
        "If the arrow turns from i towards j, then i → j is more frequent than the model expects."
    )


def _free_arc(frame: Matrix, xy: Matrix) -> Matrix:
    """Return a counter-clockwise arc about the origin, within the frame and far from the points."""
    low, high = frame
    angles = np.radians(np.arange(10, 370, 15)[:, None] + np.linspace(0, 70, 25))
    arcs = 0.25 * (high - low).min() * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    from_points = np.linalg.norm(arcs[:, :, None] - xy, axis=-1).min(axis=(1, 2))
    from_frame = np.minimum(arcs - low, high - arcs).min(axis=(1, 2))
    return arcs[(np.minimum(from_points, from_frame) / (high - low).min()).round(6).argmax()]
