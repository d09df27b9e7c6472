"""What a drawn figure holds, as a reader would see it."""

from itertools import combinations

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg


def labels(ax):
    """The point labels that are visible once the figure is drawn."""
    FigureCanvasAgg(ax.figure).draw()
    return [text for text in ax.texts if text.get_visible() and text.get_gid() != "caption"]


def collisions(ax):
    """The pairs of labels whose rendered boxes overlap."""
    boxes = [(text.get_text(), text.get_window_extent()) for text in labels(ax)]
    return [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]


def leaders(ax):
    """The length of each leader line, in typographic points."""
    labels(ax)
    (placer,) = (artist for artist in ax.artists if hasattr(artist, "leaders"))
    ends = [ax.transAxes.transform(line) for line in placer.leaders.get_segments()]
    return [np.linalg.norm(end - start) * 72 / ax.figure.dpi for start, end in ends]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def arrows(ax):
    """The tail and the head of each straight arrow, in the order of the points of one group."""
    found = {x.get_gid(): x._posA_posB for x in ax.patches if x.get_gid().startswith("arrow")}
    return np.array([found[f"arrow-{k}"] for k in range(len(found))])


def caption(ax):
    return next(text.get_text() for text in ax.texts if text.get_gid() == "caption")


def points(ax):
    """The coordinates of each series of markers."""
    return [np.asarray(series.get_offsets()) for series in ax.collections]
