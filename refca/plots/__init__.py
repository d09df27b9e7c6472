"""Maps, scree plots, residual heat maps and state curves, drawn with matplotlib.

Each function draws in the axes `ax`, or else in a new figure, and returns the axes. If the user has
imported ``matplotlib.pyplot``, pyplot manages the new figure and ``plt.show()`` shows it. refca
itself never imports pyplot. ``ax.figure.savefig("map.png")`` saves a plot in either case.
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
