"""The other plots: the scree plot, the heat map of residuals, and the curves of a QHA."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import MaxNLocator, PercentFormatter

from refca.core.axes.solution import Solution
from refca.core.errors import InputError, check_whole
from refca.core.models.fit import Fit
from refca.core.qha import QHASolution
from refca.plots.colouring import GROUPS
from refca.plots.maps import check_solution
from refca.plots.names import shortened
from refca.plots.rendering import new_axes
from refca.plots.style import COLOURS, PALE, PLAIN, dimension_name, finish, legend, series

SCREE_SIZE = (7, 3.8)  # inches
BARS = 30  # the maximum number of dimensions in a scree plot
TICKS = 40  # the maximum number of labels on one side of a heat map
BLOCKS = 600  # the maximum number of cells on one side of a heat map: about one for each pixel
NUMBERS = 17  # a heat map with at most this many rows and columns prints the value in each cell


def plot_scree(solution: Solution, *, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Draw a bar for each dimension's share of the total inertia.

    Parameters
    ----------
    solution : Solution
        The result of any analysis. Its first 30 dimensions are drawn.
    ax : matplotlib.axes.Axes, optional
        The axes to draw in. By default a new figure is made, which pyplot manages if
        ``matplotlib.pyplot`` has been imported.
    title : str, optional
        A title to replace the default one.

    Returns
    -------
    matplotlib.axes.Axes
        The axes. ``ax.figure.savefig("plot.png")`` saves the plot, and a notebook shows it.

    Raises
    ------
    InputError
        If `solution` is not a solution.

    Notes
    -----
    The share of dimension k is λ_k² / (total inertia), where λ_k is its singular value.

    Examples
    --------
    >>> from refca import ca
    >>> [round(float(bar.get_height()), 9) for bar in plot_scree(ca([[3, 1], [1, 3]])).patches]
    [1.0]
    """
    check_solution(solution, "plot_scree")
    shares = solution.inertia_shares[:BARS]
    ax = ax or new_axes(SCREE_SIZE)
    bars = ax.bar(np.arange(len(shares)) + 1, shares, width=0.7, color=COLOURS[0])
    if len(shares) <= 14:
        ax.bar_label(bars, [f"{share:.1%}" for share in shares], fontsize=8, padding=2, **PLAIN)
    ax.set(xlim=(0.4, len(shares) + 0.6), ylim=(0, 1.12 * shares.max() or 1))
    ax.xaxis.set_major_locator(MaxNLocator(15, integer=True, min_n_ticks=1))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    caption = f"Total inertia {solution.total_inertia:.4g}"
    if solution.total_inertia and shares.sum() < 0.9995:
        caption += f", of which the dimensions shown hold {shares.sum():.1%}"
    title = "Inertia by dimension" if title is None else title
    finish(ax, title, "Dimension", "Share of the inertia", [caption + "."])
    return ax


def plot_residuals(
    fit: Fit | Solution, *, ax: Axes | None = None, title: str | None = None
) -> Axes:
    """Draw the Pearson residuals of a model as a heat map.

    Red cells have a higher count than the model expects, and blue cells a lower one. Grey cells are
    excluded from the model.

    Parameters
    ----------
    fit : Fit or Solution
        A fitted model, or a solution that has one.
    ax : matplotlib.axes.Axes, optional
        The axes to draw in. By default a new figure is made, which pyplot manages if
        ``matplotlib.pyplot`` has been imported.
    title : str, optional
        A title to replace the default one.

    Returns
    -------
    matplotlib.axes.Axes
        The axes. ``ax.figure.savefig("plot.png")`` saves the plot, and a notebook shows it.

    Raises
    ------
    InputError
        If there is no fitted model, as for an MCA.

    Notes
    -----
    The Pearson residual of a cell is (observed - expected) / √expected. A table with more than 600
    rows or columns is divided into blocks, and each block shows its residual of largest size.

    Examples
    --------
    >>> from refca import independence
    >>> plot_residuals(independence([[30, 10], [10, 30]])).get_title()
    'Pearson residuals from independence'
    """
    model = fit.fit if isinstance(fit, Solution) else fit
    if not isinstance(model, Fit):
        raise InputError("plot_residuals takes a fit, such as independence(table)")
    residuals, (height, width) = _in_blocks(model), model.modelled.shape
    limit = max(float(np.abs(residuals).max()), 2.0)  # so that small residuals stay pale
    ax = ax or new_axes()
    colours = matplotlib.colormaps["RdBu_r"].with_extremes(bad=PALE)
    cells = "none" if max(residuals.shape) <= 400 else "antialiased"
    style: dict[str, Any] = {"vmin": -limit, "vmax": limit, "aspect": "auto"}
    extent = (-0.5, width - 0.5, height - 0.5, -0.5)
    image = ax.imshow(residuals, colours, extent=extent, interpolation=cells, **style)
    bar = ax.figure.colorbar(image, cax=ax.inset_axes((1.03, 0, 0.03, 1)))
    bar.ax.tick_params(labelsize=8)
    ax.grid(False)

    caption = ["Red: more than the model expects. Blue: fewer."]
    caption[0] += " Grey: excluded." if not model.modelled.all() else ""
    if residuals.shape != (height, width):
        caption.append("Each pixel stands for a block of cells, and shows its largest residual.")
    for axis, labels in (ax.yaxis, model.row_labels), (ax.xaxis, model.col_labels):
        step = -(-len(labels) // TICKS)
        names = shortened(labels[::step], 24)
        upright = axis is ax.xaxis and len(names) * (max(map(len, names)) + 1) > 55
        axis.set_ticks(range(0, len(labels), step), names, rotation=90 * upright, **PLAIN)
    if max(residuals.shape) <= NUMBERS:
        for (i, j), value in np.ma.ndenumerate(residuals):
            text = f"{value:z.1f}" if abs(value) < 99.9 else f"{value:.3g}"
            ink = "white" if abs(value) > 0.6 * limit else "black"
            size = 8 if residuals.shape[1] <= 12 else 6.5
            ax.text(j, i, text, color=ink, size=size, ha="center", va="center", in_layout=False)
    title = f"Pearson residuals from {model.model}" if title is None else title
    finish(ax, title, "Column", "Row", caption)
    return ax


def plot_curves(
    solution: QHASolution, *, dim: int = 1, ax: Axes | None = None, title: str | None = None
) -> Axes:
    """Draw the curve of each state over time, in one dimension of a harmonic analysis.

    Parameters
    ----------
    solution : QHASolution
        The result of `qha`. If it has more than 12 states, the 12 that contribute most are drawn.
    dim : int, default 1
        The dimension, counted from 1.
    ax : matplotlib.axes.Axes, optional
        The axes to draw in. By default a new figure is made, which pyplot manages if
        ``matplotlib.pyplot`` has been imported.
    title : str, optional
        A title to replace the default one.

    Returns
    -------
    matplotlib.axes.Axes
        The axes. ``ax.figure.savefig("plot.png")`` saves the plot, and a notebook shows it.

    Raises
    ------
    InputError
        If `solution` is not a harmonic analysis, or does not have that dimension.

    Notes
    -----
    In each period, a curve is the mean standard score of the subjects in that state, weighted by
    the time that they spend in it. The curve has a gap where no subject is in the state.

    References
    ----------
    Saporta, G. (1985). Correspondence analysis for categorical stochastic processes.

    Examples
    --------
    >>> from refca import Histories, qha
    >>> solution = qha(Histories.from_sequences([["in", "in"], ["in", "out"]]), periods=2)
    >>> [text.get_text() for text in plot_curves(solution).get_legend().get_texts()]
    ['in', 'out']
    """
    if not isinstance(solution, QHASolution):
        raise InputError("plot_curves takes the result of qha; other solutions have no curves")
    check_whole(dim, "dim", least=1)
    if dim > (available := len(solution.singular_values)):
        raise InputError(f"there is no dimension {dim} to draw; the solution has {available}")
    curves, breaks = solution.curves()[:, :, dim - 1], solution.breaks
    shown = np.sort(np.argsort(-solution.state_contributions[:, dim - 1], kind="stable")[:GROUPS])
    ax = ax or new_axes((8, 4.5))
    ax.axhline(0, color=PALE, linewidth=0.7, zorder=0.5)
    # A step for each period: its start, its middle, which may carry a marker, and its end.
    times = np.column_stack([breaks[:-1], (breaks[:-1] + breaks[1:]) / 2, breaks[1:]]).ravel()
    lines = []
    for k, state in enumerate(shown):
        occupied = np.flatnonzero(~np.isnan(curves[:, state]))
        marked = 3 * occupied[:: len(occupied) // 13 + 1] + 1
        style: dict[str, Any] = {"markevery": marked.tolist(), "markersize": 5, **series(k)}
        lines += ax.plot(times, curves[:, state].repeat(3), linewidth=1.3, **style)
    ax.set_xlim(breaks[0], breaks[-1])
    if solution.dated:  # refca and matplotlib both count days since 1970-01-01
        ax.xaxis.set_major_locator(locator := AutoDateLocator())
        ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    elif not solution.periods[0].startswith("["):  # the periods have names, not intervals
        names = shortened(solution.periods, 24)
        step = -(-len(names) * (max(map(len, names)) + 3) // 80)
        ax.set_xticks(times[1::3][::step], names[::step], **PLAIN)
    legend(ax, lines, [solution.states[state] for state in shown])
    caption = "Each curve is the mean standard score of the subjects in that state."
    if len(shown) < len(solution.states):
        caption += f" Drawn: the {len(shown)} of {len(solution.states)} that contribute most."
    title = "The states over time" if title is None else title
    finish(
        ax, title, "Date" if solution.dated else "Time", dimension_name(solution, dim), [caption]
    )
    return ax


def _in_blocks(fit: Fit) -> Any:
    """Return the masked Pearson residuals, or for a large table the largest in each block."""
    low = high = fit.pearson_residuals
    modelled = fit.modelled
    for axis, size in enumerate(modelled.shape):
        starts = np.arange(min(size, BLOCKS)) * size // min(size, BLOCKS)
        low, high = np.minimum.reduceat(low, starts, axis), np.maximum.reduceat(high, starts, axis)
        modelled = np.logical_or.reduceat(modelled, starts, axis)
    return np.ma.masked_array(np.where(high >= -low, high, low), ~modelled)
