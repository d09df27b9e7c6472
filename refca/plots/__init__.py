"""Maps, scree plots, residual heat maps and state curves, drawn with matplotlib.

Each function draws in the `ax` it is given, or else in a figure of its own that pyplot does not
know of, and returns the axes. A notebook shows them; `ax.figure.savefig("map.png")` saves them.
"""

from refca.plots.charts import plot_curves, plot_residuals, plot_scree
from refca.plots.labels import place_labels
from refca.plots.maps import plot
from refca.plots.points import Placed
from refca.plots.rendering import figure_bytes, new_figure
from refca.plots.style import COLOURS, MARKERS

__all__ = [
    "COLOURS",
    "MARKERS",
    "Placed",
    "figure_bytes",
    "new_figure",
    "place_labels",
    "plot",
    "plot_curves",
    "plot_residuals",
    "plot_scree",
]
