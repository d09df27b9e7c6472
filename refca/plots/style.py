"""The look that all plots share, and the one way in which users' text gets into them."""

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb

from refca.core.axes.solution import Solution
from refca.core.mca import MCASolution
from refca.core.sheets import printable
from refca.plots.names import shortened

# Okabe and Ito's palette for the colour-blind, less its yellow. As there are more markers than
# colours, a pair repeats only after 56 series.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "^", "s", "D", "v", "P", "X", "*")
GREY, PALE = "#595959", "#C8C8C8"
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}  # "$x$" is three characters


def series(k: int) -> dict[str, Any]:
    """The colour and the marker of the k-th series."""
    return {"color": COLOURS[k % len(COLOURS)], "marker": MARKERS[k % len(MARKERS)]}


def darker(colour: str) -> str:
    """The shade of a marker's colour in which its label can be read."""
    red, green, blue = (0.78 * part for part in to_rgb(colour))
    return to_hex((red, green, blue))


def dimension_name(solution: Solution, dim: int, scaling: str = "principal") -> str:
    """An axis label: the dimension, counted from 1, with its inertia and its share."""
    if dim > len(solution.singular_values):
        return f"The solution has no dimension {dim}"
    inertia, share = solution.eigenvalues[dim - 1], solution.inertia_shares[dim - 1]
    if not solution.singular_values[dim - 1]:
        return f"Dimension {dim} (no inertia)"
    if isinstance(solution, MCASolution) and scaling == "burt":
        return f"Dimension {dim} (Burt inertia {solution.burt_inertias[dim - 1]:.3g})"
    if isinstance(solution, MCASolution) and scaling == "adjusted":
        inertia, share = solution.benzecri_inertias[dim - 1], solution.benzecri_shares[dim - 1]
        return f"Dimension {dim} (adjusted inertia {inertia:.3g}, Benzécri share {share:.1%})"
    return f"Dimension {dim} (inertia {inertia:.3g}, {share:.1%})"


def finish(ax: Axes, title: str, x: str, y: str, caption: Sequence[str] = ()) -> None:
    """Give the axes a title, their labels, and some lines of small print below."""
    lines = "\n".join(map(printable, title.splitlines()))
    ax.set_title(lines, loc="center", fontsize=11, **PLAIN)
    ax.set_xlabel(x, fontsize=10, **PLAIN)
    ax.set_ylabel(y, fontsize=10, **PLAIN)
    ax.tick_params(labelsize=8, color=GREY)
    for spine in ax.spines.values():
        spine.set(color=GREY, linewidth=0.6)
    if caption:
        ax.annotate(
            "\n".join(caption),
            (0.5, 0),
            (0, -5),
            xycoords=ax.xaxis.label,
            textcoords="offset points",
            gid="caption",
            **{"ha": "center", "va": "top", "fontsize": 8, "color": GREY, **PLAIN},
        )


def legend(ax: Axes, handles: Sequence[Artist], names: Sequence[str]) -> None:
    """A legend to the right of the axes, where it hides nothing."""
    box = ax.legend(
        handles,
        ["name"] * len(names),  # matplotlib would drop a name that starts with "_"
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=9,
        handletextpad=0.4,
        borderaxespad=0.3,
    )
    for text, name in zip(box.get_texts(), shortened(names, 24), strict=True):
        text.set(text=name, **PLAIN)
