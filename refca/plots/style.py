"""The colours, titles, captions and legends that all plots share."""

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_hex, to_rgb
from matplotlib.text import Text

from refca.core.axes.solution import Solution
from refca.core.mca import MCASolution
from refca.core.sheets import printable
from refca.plots.names import shortened

# Okabe and Ito's palette for colour-blind readers, without its yellow, which is faint on white.
# With 7 colours and 8 markers, a combination of the two repeats only after 56 series.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "^", "s", "D", "v", "P", "X", "*")
GREY, PALE = "#595959", "#C8C8C8"
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}  # show "$x$" as it is, not as math


def series(k: int) -> dict[str, Any]:
    """Return the colour and the marker of the k-th series."""
    return {"color": COLOURS[k % len(COLOURS)], "marker": MARKERS[k % len(MARKERS)]}


def darker(colour: str) -> str:
    """Return a shade of a marker's colour that is dark enough for its label."""
    red, green, blue = (0.78 * part for part in to_rgb(colour))
    return to_hex((red, green, blue))


def dimension_name(solution: Solution, dim: int, scaling: str = "principal") -> str:
    """Return an axis label: the dimension, counted from 1, with its inertia and its share."""
    if dim > len(solution.singular_values):
        return f"The solution has no dimension {dim}"
    inertia, share = solution.eigenvalues[dim - 1], solution.inertia_shares[dim - 1]
    if not solution.singular_values[dim - 1]:
        return f"Dimension {dim} (no inertia)"
    if isinstance(solution, MCASolution) and scaling == "burt":
        return f"Dimension {dim} (Burt inertia {solution.burt_inertias[dim - 1]:.3g})"
    if isinstance(solution, MCASolution) and scaling == "adjusted":
        inertia, share = solution.greenacre_inertias[dim - 1], solution.greenacre_shares[dim - 1]
        return f"Dimension {dim} (adjusted inertia {inertia:.3g}, Greenacre share {share:.1%})"
    return f"Dimension {dim} (inertia {inertia:.3g}, {share:.1%})"


def finish(ax: Axes, title: str, x: str, y: str, caption: Sequence[str] = ()) -> Text:
    """Give the axes a title, axis labels and a caption of several lines. Return the caption."""
    lines = "\n".join(map(printable, title.splitlines()))
    ax.set_title(lines, loc="center", y=1, fontsize=11, **PLAIN)  # with y, no slow search for it
    ax.set_xlabel(x, fontsize=10, **PLAIN)
    ax.set_ylabel(y, fontsize=10, **PLAIN)
    ax.tick_params(labelsize=8, color=GREY)
    for spine in ax.spines.values():
        spine.set(color=GREY, linewidth=0.6)
    return ax.annotate(
        "\n".join(caption),
        (0.5, 0),
        (0, -5),
        xycoords=ax.xaxis.label,
        textcoords="offset points",
        gid="caption",
        **{"ha": "center", "va": "top", "fontsize": 8, "color": GREY, **PLAIN},
    )


def legend(ax: Axes, handles: Sequence[Artist], names: Sequence[str]) -> None:
    """Add a legend to the right of the axes, where it hides nothing."""
    box = ax.legend(
        handles,
        ["name"] * len(names),  # matplotlib would drop a name that starts with "_"
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=9,
        alignment="left",
        labelspacing=0.35,
        handletextpad=0.4,
        borderaxespad=0.3,
    )
    for text, name in zip(box.get_texts(), shortened(names, 24), strict=True):
        text.set(text=name, **PLAIN)
    for handle in box.legend_handles:
        if isinstance(handle, PathCollection):  # the markers of a cloud are too small for a legend
            handle.set(sizes=[26], alpha=1)


def name_legend(ax: Axes, name: object) -> None:
    """Put the name of a grouping variable above the legend, if there are a name and a legend."""
    if name and (box := ax.get_legend()):
        box.set_title(shortened([str(name)], 24)[0])
        box.get_title().set(fontsize=9, **PLAIN)
