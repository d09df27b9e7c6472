"""Point labels, which are placed each time that their axes are drawn at a new size or zoom."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import ScaledTranslation

from refca.core.arrays import Matrix
from refca.plots.names import shortened
from refca.plots.placement import find_places
from refca.plots.style import PLAIN

SIZE = 8.5  # of the font, in typographic points
LEFT_OUT = "Labels left out: {:,} of {:,}. Larger contributions have priority."


def place_labels(
    ax: Axes,
    points: Any,
    labels: Sequence[str],
    colours: str | Sequence[str] = "black",
    *,
    avoid: Any = (),
    longest: int = 32,
) -> list[Text]:
    """Label points so that no label covers another label, or a marker of ``ax.scatter``.

    A label stands beside its point. Where there is no room, a few labels move up to 24 typographic
    points (8.5 mm) away and get a leader line, and the others are hidden. The places are found when
    the figure is drawn, and again after a zoom or a change of size.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes that hold the points. Labels from several calls keep clear of each other.
    points : array_like, shape (labels, 2)
        The position of each point, in data coordinates.
    labels : sequence of str
        The labels, with the most important first. Later labels are the first to be hidden.
    colours : str or sequence of str, default "black"
        One colour for all labels, or one for each.
    avoid : array_like, shape (n, 2), optional
        Further positions, such as points along a line, that labels should not cover if possible.
    longest : int, default 32
        Longer labels are cut to about this many characters, in a way that keeps them distinct.

    Returns
    -------
    list of matplotlib.text.Text
        The labels. After the figure is drawn, ``get_visible()`` says whether each found a place.

    Examples
    --------
    >>> from refca.plots import new_figure
    >>> (ax,) = new_figure().axes
    >>> [text.get_text() for text in place_labels(ax, [(0.5, 0.5), (0.5, 0.5)], ["a", "b"])]
    ['a', 'b']
    """
    colours = [colours] * len(labels) if isinstance(colours, str) else colours
    style = {"fontsize": SIZE, "ha": "center", "va": "center", "in_layout": False, **PLAIN}
    labels = shortened(labels, longest)
    texts = [
        ax.text(x, y, label, color=colour, zorder=5, **style)
        for (x, y), label, colour in zip(np.reshape(points, (-1, 2)), labels, colours, strict=True)
    ]
    placer = _placer_of(ax)
    placer.texts += texts
    placer.avoid = np.vstack([placer.avoid, np.reshape(avoid, (-1, 2))])
    return texts


def count_labels_in(caption: Text, ax: Axes, total: int) -> None:
    """Add a line to the caption that says, once drawn, how many of `total` labels are left out."""
    placer = _placer_of(ax)
    placer.caption, placer.total = caption, total
    caption.set_text(f"{caption.get_text()}\n ")  # the layout must not depend on the count


def _placer_of(ax: Axes) -> "_Placer":
    placers = [artist for artist in ax.artists if isinstance(artist, _Placer)]
    return placers[0] if placers else _Placer(ax)


class _Placer(Artist):
    """Moves the labels just before they are drawn, and draws their leader lines."""

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self.set(zorder=1.5, in_layout=False)
        self.ax = ax
        self.texts: list[Text] = []
        self.avoid = np.empty((0, 2))
        self.caption: Text | None = None
        self.total = 0
        self.leaders = LineCollection([], linewidths=0.6, transform=ax.transAxes, gid="leaders")
        self.leaders.set_figure(ax.figure)
        self.placed_for: object = None
        ax.add_artist(self)

    def draw(self, renderer: Any) -> None:
        ax = self.ax
        markers = [  # labels may cover the points of a background or of a dense cloud
            np.asarray(c.get_offsets())
            for c in ax.collections
            if isinstance(c, PathCollection) and c.zorder >= 1 and not c.get_rasterized()
        ]
        frame = np.array(ax.bbox.size) * 72 / ax.figure.dpi
        view = (*frame.round(3), *ax.viewLim.bounds, len(self.texts), len(markers))
        if self.texts and view != self.placed_for:
            self.placed_for = view
            self._place(frame, np.vstack([np.empty((0, 2)), *markers]))
            if self.caption:
                missing = self.total - sum(text.get_visible() for text in self.texts)
                count = LEFT_OUT.format(missing, self.total) if missing > 0 else " "
                self.caption.set_text(self.caption.get_text().rpartition("\n")[0] + f"\n{count}")
        self.leaders.draw(renderer)

    def _place(self, frame: Matrix, markers: Matrix) -> None:
        ax, anchors = self.ax, np.array([text.get_position() for text in self.texts])
        to_axes = ax.transData - ax.transAxes
        points, markers, lines = (
            to_axes.transform(x) * frame for x in (anchors, markers, self.avoid)
        )
        sizes = np.array(list(map(_size, self.texts)))
        # If all points lie on one level line and their labels are too wide for it, turn the labels.
        upright = len(set(anchors[:, 1])) == 1 and sizes[:, 0].sum() > 1.5 * frame[0]
        sizes = sizes[:, ::-1] if upright else sizes
        sizes[((points < 0) | (points > frame)).any(axis=1)] = frame + 1  # not in view: no place
        boxes, has_leader = find_places(points, sizes, frame, markers, lines)
        for text, point, box in zip(self.texts, points, boxes, strict=True):
            x, y = np.nan_to_num(box.mean(axis=0) - point) / 72
            text.set_transform(ax.transData + ScaledTranslation(x, y, ax.figure.dpi_scale_trans))
            text.set(visible=not np.isnan(box).any(), rotation=90 * upright)
        led = np.flatnonzero(has_leader)
        self.leaders.set_segments([[points[k], points[k].clip(*boxes[k])] / frame for k in led])
        self.leaders.set_color([self.texts[k].get_color() for k in led])


def _size(text: Text) -> tuple[float, float]:
    """Return the width and height that a label needs, whatever the format and the resolution."""
    font = text.get_fontproperties()
    width = text_to_path.get_text_width_height_descent(text.get_text(), font, ismath=False)[0]
    return 1.03 * width + 2, 1.1 * font.get_size_in_points()
