"""Drawing bootstrap confidence regions as ellipses in a map."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Ellipse

from refca.core.arrays import Matrix
from refca.core.errors import InputError
from refca.core.inference.regions import Regions, scaling_pair
from refca.plots.points import Points, View, top_contributors

ROOM = 0.5  # the frame grows by at most this share of the points' extent to show ellipses
SHADED = 6  # an ellipse that contains more points than this is not shaded


def check_regions(regions: Any, view: View) -> None:
    """Refuse regions that belong to another map."""
    if not isinstance(regions, Regions):
        raise InputError("regions takes the result of bootstrap(solution)")
    s = view.solution
    if (regions.row_labels, regions.col_labels) != (s.row_labels, s.col_labels):
        raise InputError("the regions belong to another solution", way_out="bootstrap this one")
    if (regions.dims, scaling_pair(regions.scaling)) != (view.dims, view.scalings):
        raise InputError(
            f"the regions are for dims={regions.dims} and scaling={regions.scaling!r}",
            way_out="give plot and bootstrap the same dims and scaling",
        )


def ellipses(groups: list[Points], regions: Regions, most: int) -> tuple[list[Ellipse], str]:
    """Return the ellipses of the points that contribute most, and a line for the caption."""
    groups = [group for group in groups if group.covariances is not None]
    known = [~np.isnan(np.asarray(group.covariances)[:, 0, 0]) for group in groups]
    shapes, flat = [], not np.nansum(regions.col_covariances, axis=0).diagonal().all()
    for group, i in top_contributors(groups, known, most):
        variances, axes = np.linalg.eigh(np.asarray(group.covariances)[i])
        short, long = 2 * np.sqrt(regions.threshold * variances.clip(0))
        short = long / 4 if flat else short  # intervals drawn as lines would overlap
        angle = np.degrees(np.arctan2(axes[1, 1], axes[0, 1]))
        shapes.append(Ellipse(group.xy[i], long, short, angle=angle, color=group.style["color"]))
    caption = f"Ellipses: {100 * regions.level:.10g}% regions, by resampling {regions.unit}"
    if len(shapes) < (count := sum(len(group.xy) for group in groups)):
        caption += f"; drawn for {len(shapes)} of {count:,} points"
    return shapes, caption + "." + "\nWith one dimension, only their length has a meaning." * flat


def reach(shapes: list[Ellipse], xy: Matrix) -> Matrix:
    """Return the corners that the frame should show. A very large ellipse is cut off."""
    boxes = [x.get_path().get_extents(x.get_patch_transform()).get_points() for x in shapes]
    room = ROOM * np.ptp(xy, axis=0).max()
    return np.reshape(boxes, (-1, 2)).clip(xy.min(axis=0) - room, xy.max(axis=0) + room)


def draw_ellipses(ax: Axes, shapes: list[Ellipse]) -> None:
    """Draw the ellipses. Those that contain many points are paler, so that they hide little."""
    centres = [shape.center for shape in shapes]
    for k, shape in enumerate(shapes):
        inside = shape.get_path().contains_points(centres, shape.get_patch_transform())
        held, colour = max(int(inside.sum()), 1), shape.get_edgecolor()
        shape.set_facecolor(to_rgba(colour, 0.15 / held**0.5 if held <= SHADED else 0))
        shape.set_edgecolor(to_rgba(colour, max(0.85 / held**0.5, 0.2)))
        shape.set(linewidth=0.7, zorder=0.9, gid=f"region-{k}", in_layout=False)
        ax.add_artist(shape)  # unlike add_patch, this does not change the axis limits
