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


def caption(ax):
    return next(text.get_text() for text in ax.texts if text.get_gid() == "caption")


def points(ax):
    """The coordinates of each series of markers."""
    return [np.asarray(series.get_offsets()) for series in ax.collections]
