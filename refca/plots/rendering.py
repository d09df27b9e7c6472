"""Figures that live outside pyplot, and their bytes."""

from io import BytesIO
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from refca.core.errors import check_choice

# The metadata that would differ from one run or machine to the next, by format.
FORMATS: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Creator": None, "Date": None},
    "pdf": {"Creator": None, "Producer": None, "CreationDate": None},
}


class _Layout(ConstrainedLayoutEngine):
    """Constrained layout from a fresh start, so that drawing twice gives the same picture.

    Equal scales are lifted meanwhile: the slack around such axes would pass for room for labels.
    """

    def execute(self, fig: Figure) -> Any:
        aspects = [(ax, ax.get_aspect()) for ax in fig.axes]
        for ax, _ in aspects:
            ax.set_aspect("auto")
            if (cell := ax.get_subplotspec()) and ax.get_in_layout():
                ax.set_subplotspec(cell)
        try:
            return super().execute(fig)
        finally:
            for ax, aspect in aspects:
                ax.set_aspect(aspect)


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        return figure_bytes(self, "png", dpi=100)


class _Axes(Axes):
    def _repr_png_(self) -> bytes:
        return figure_bytes(self.figure, "png", dpi=100)


def new_figure(rows: int = 1, columns: int = 1, *, size: tuple[float, float] = (7, 6)) -> Figure:
    """A figure of `size` inches with a grid of axes, which are in its `axes`, row by row.

    pyplot does not know of it, so it opens no window and needs no closing.

    Examples
    --------
    >>> left, right = new_figure(1, 2, size=(11, 5)).axes
    """
    figure = _Figure(figsize=size, layout=_Layout(w_pad=0.08, h_pad=0.08))
    FigureCanvasAgg(figure)
    figure.subplots(rows, columns, subplot_kw={"axes_class": _Axes})
    return figure


def figure_bytes(figure: Any, format: str, *, dpi: int = 130) -> bytes:
    """A figure as "png", "svg" or "pdf", without a date or a random name in it.

    An SVG keeps its text as text, so it shows scripts that matplotlib's font lacks.

    Examples
    --------
    >>> figure_bytes(new_figure(), "svg") == figure_bytes(new_figure(), "svg")
    True
    """
    check_choice(format, "format", FORMATS)
    stream = BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "refca", "svg.fonttype": "none"}):
        figure.savefig(stream, format=format, dpi=dpi, metadata=FORMATS[format])
    return stream.getvalue()
