"""Making figures, with or without pyplot, and saving them as bytes."""

import sys
from io import BytesIO
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from refca.core.errors import check_choice

MAP_SIZE = (8, 7)  # inches
DPI = 130
# The arguments of savefig for each format. They omit metadata that differs from run to run.
FORMATS: dict[str, dict[str, Any]] = {
    "png": {"metadata": {"Software": None}, "pil_kwargs": {"compress_level": 3}},
    "svg": {"metadata": {"Creator": None, "Date": None}},
    "pdf": {"metadata": {"Creator": None, "Producer": None, "CreationDate": None}},
}


class _Layout(ConstrainedLayoutEngine):
    """Constrained layout that starts afresh each time, so that drawing twice gives one picture.

    Equal scales are switched off while it runs. Otherwise matplotlib would count the empty space
    around such axes as room for their tick labels and legend.
    """

    def __init__(self) -> None:
        super().__init__(w_pad=0.08, h_pad=0.08)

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
    """A figure that a notebook can show without pyplot."""

    def _repr_png_(self) -> bytes:
        return figure_bytes(self, "png", dpi=100)


class _Axes(Axes):
    """Axes whose figure a notebook can show without pyplot."""

    def _repr_png_(self) -> bytes:
        return figure_bytes(self.figure, "png", dpi=100)


def new_figure(rows: int = 1, columns: int = 1, *, size: tuple[float, float] = MAP_SIZE) -> Figure:
    """Make a figure that pyplot does not manage, with a grid of axes.

    Such a figure opens no window and does not need to be closed, which suits batch jobs and
    servers. Pass one of its axes to a plot function as `ax`.

    Parameters
    ----------
    rows, columns : int, default 1
        The shape of the grid.
    size : (float, float), default (8, 7)
        The width and the height in inches.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. Its attribute ``axes`` lists the axes row by row.

    Examples
    --------
    >>> left, right = new_figure(1, 2, size=(11, 5)).axes
    """
    figure = _Figure(figsize=size, layout=_Layout())
    FigureCanvasAgg(figure)
    figure.subplots(rows, columns, subplot_kw={"axes_class": _Axes})
    return figure


def new_axes(size: tuple[float, float] = MAP_SIZE) -> Axes:
    """Return the axes of a new figure, which pyplot manages if the user has imported pyplot."""
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        return pyplot.figure(figsize=size, layout=_Layout()).add_subplot()
    return new_figure(size=size).axes[0]


def png_and_svg(figure: Any) -> dict[str, bytes]:
    """Return a finished figure in both formats. Its layout is computed once, and then fixed."""
    figure.set_dpi(DPI)  # so that the PNG reuses the text sizes that the layout measures
    figure.get_layout_engine().execute(figure)
    with matplotlib.rc_context(
        {"figure.autolayout": False, "figure.constrained_layout.use": False}
    ):
        figure.set_layout_engine(None)  # with any engine, savefig would draw everything twice
    return {format: figure_bytes(figure, format) for format in ("png", "svg")}


def figure_bytes(figure: Any, format: str, *, dpi: int = DPI) -> bytes:
    """Return the contents of a picture file, which are the same on every run.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure to save.
    format : {"png", "svg", "pdf"}
        An SVG file keeps its text as text, so a browser can show scripts that matplotlib's font
        lacks, such as Chinese.
    dpi : int, default 130
        Pixels per inch, for a PNG file and for dense clouds of points in the other formats.

    Returns
    -------
    bytes
        The file, without a date or any random identifier.

    Raises
    ------
    InputError
        If the format is unknown.

    Examples
    --------
    >>> figure_bytes(new_figure(), "svg") == figure_bytes(new_figure(), "svg")
    True
    """
    check_choice(format, "format", FORMATS)
    stream = BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "refca", "svg.fonttype": "none"}):
        figure.savefig(stream, format=format, dpi=dpi, **FORMATS[format])
    return stream.getvalue()
