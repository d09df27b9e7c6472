"""Labels that keep clear of each other and of the points."""

from collections.abc import Sequence
from contextlib import redirect_stdout
from io import StringIO
from typing import Any

import numpy as np
import textalloc
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation

from refca.core.arrays import Matrix
from refca.plots.names import shortened
from refca.plots.style import PLAIN

# Lengths are in typographic points.
SIZE = 9  # of the letters
GAP = 4  # between a point and its label
LEADER = 7  # a label farther off than this gets a line to its point
FINE = 4  # pixels to the point when text is measured
# How far a label may go, how many places it tries, and whether it keeps off the points.
ATTEMPTS = ((45, 150, True), (110, 500, True), (220, 1200, True), (220, 1200, False))
DIRECTIONS = ["east", "west", "north", "south", "northeast", "northwest", "southeast", "southwest"]


def place_labels(
    ax: Axes,
    points: Any,
    labels: Sequence[str],
    colours: str | Sequence[str] = "black",
    *,
    avoid: Any = (),
    longest: int = 32,
) -> list[Text]:
    """Label points so that no label covers another, or a marker of `ax.scatter`.

    The places are found when the figure is drawn, and again after a zoom or a change of size.
    Several calls on one `ax` share the room. Earlier labels get the better places, and one for
    which the axes have no room at all is hidden.

    Parameters
    ----------
    ax : Axes
    points : array
        One (x, y) for each label.
    labels : sequence of str
    colours : str, or one for each label
    avoid : array, optional
        Further (x, y) to keep clear of.
    longest : int
        Longer labels are cut to about so many letters, in a way that keeps them different.

    Examples
    --------
    >>> from refca.plots import new_figure
    >>> (ax,) = new_figure().axes
    >>> [text.get_text() for text in place_labels(ax, [(0.5, 0.5), (0.5, 0.5)], ["a", "b"])]
    ['a', 'b']
    """
    placer = next((artist for artist in ax.artists if isinstance(artist, _Placer)), None)
    if placer is None:
        placer = _Placer(ax)
    colours = [colours] * len(labels) if isinstance(colours, str) else colours
    style = {"fontsize": SIZE, "ha": "center", "va": "center", "in_layout": False, **PLAIN}
    labels = shortened(labels, longest)
    texts = [
        ax.text(x, y, label, color=colour, zorder=5, **style)
        for (x, y), label, colour in zip(np.reshape(points, (-1, 2)), labels, colours, strict=True)
    ]
    placer.texts += texts
    placer.avoid = np.vstack([placer.avoid, np.reshape(avoid, (-1, 2))])
    return texts


class _Placer(Artist):
    """Moves the labels just before they are drawn, and draws their leader lines."""

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self.set(zorder=1.5, in_layout=False)
        self.ax = ax
        self.texts: list[Text] = []
        self.avoid = np.empty((0, 2))
        self.leaders = LineCollection([])
        self.placed_for: object = None
        ax.add_artist(self)

    def draw(self, renderer: Any) -> None:
        ax = self.ax
        markers = [  # but for a backdrop or a dense cloud, which labels may cover
            np.asarray(c.get_offsets())
            for c in ax.collections
            if isinstance(c, PathCollection) and c.zorder >= 1 and not c.get_rasterized()
        ]
        size = np.array(ax.bbox.size) * 72 / ax.figure.dpi
        view = (*size.round(), *ax.viewLim.bounds, len(self.texts), len(markers))
        if view != self.placed_for:
            self.placed_for = view
            self._place(size, np.vstack([self.avoid, *markers]))
        self.leaders.draw(renderer)

    def _place(self, size: Matrix, obstacles: Matrix) -> None:
        ax = self.ax
        to_axes = ax.transData - ax.transAxes
        anchors = np.reshape([text.get_position() for text in self.texts], (-1, 2))
        points = to_axes.transform(anchors) * size
        obstacles = np.unique((to_axes.transform(obstacles) * size).round(), axis=0)
        inside = np.flatnonzero(((points >= 0) & (points <= size)).all(axis=1))
        words = [f"\u2009{self.texts[k].get_text()}\u2009" for k in inside]  # thin spaces
        # Labels that would not fit side by side along a level line of points stand upright.
        angle = 90 * (len(set(anchors[:, 1])) == 1 and sum(map(len, words)) * SIZE > 3 * size[0])
        found = _boxes(size, points[inside], words, obstacles, angle)
        boxes = dict(zip(inside, found, strict=True))
        lines, colours = [], []
        for k, (text, point) in enumerate(zip(self.texts, points, strict=True)):
            box = boxes.get(k)
            text.set(visible=box is not None, rotation=angle)
            if box is None:
                continue
            x, y = (box.mean(axis=0) - point) / 72
            text.set_transform(ax.transData + ScaledTranslation(x, y, ax.figure.dpi_scale_trans))
            edge = point.clip(*box)
            if np.hypot(*(edge - point)) > LEADER:
                lines.append([point / size, edge / size])
                colours.append(text.get_color())
        self.leaders = LineCollection(
            lines, colors=colours, linewidths=0.5, alpha=0.6, transform=ax.transAxes
        )
        self.leaders.set_figure(ax.figure)


def _boxes(
    size: Matrix, points: Matrix, words: list[str], obstacles: Matrix, angle: int
) -> list[Any]:
    """Two corners for each label, or None. textalloc finds them on a blank of the axes' size."""
    if not words:
        return []
    width, height = size
    x, y = np.vstack([points, obstacles]).T
    markers: dict[str, Any] = {"x_scatter": x, "y_scatter": y, "scatter_sizes": [2 * FINE] * len(x)}
    best: list[Any] = [None] * len(words)
    for reach, tries, off_points in ATTEMPTS:
        blank = Figure(figsize=(width / 72, height / 72), dpi=72 * FINE)
        blank.set_layout_engine("none")
        renderer = FigureCanvasAgg(blank).get_renderer()
        ax = blank.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
        ax.set_axis_off()
        with redirect_stdout(StringIO()):  # textalloc prints when nothing fits
            placed: Any = textalloc.allocate(
                ax,
                points[:, 0],
                points[:, 1],
                words,
                **(markers if off_points else {}),
                textsize=SIZE,
                margin=1.5 / width,
                min_distance=GAP / width,
                max_distance=reach / width,
                nbr_candidates=tries,
                direction=["north", "south"] if angle else DIRECTIONS,
                avoid_label_lines_overlap=tries < 200,  # too slow for many places
                draw_all=False,
                va="bottom",
                rotation=angle,
                **PLAIN,
            )
        texts = placed[2]
        found = [text and text.get_window_extent(renderer).get_points() / FINE for text in texts]
        if sum(box is None for box in found) < sum(box is None for box in best):
            best = found
        if all(texts):
            break
    return best
