"""The notes and warnings that accompany bootstrap regions."""

from collections.abc import Iterator

import numpy as np

from refca.core.arrays import Mask, Matrix, Vector
from refca.core.axes.solution import Solution
from refca.core.data.table import kept
from refca.core.errors import listed
from refca.core.inference.resampling import FEW_UNITS, Sample
from refca.core.messages import Note, WarningNote

# Beyond these limits, coverage falls short in the simulations of docs/simulations.md.
FEW_SUBJECTS = 10
MAX_SQUARED_SINE = 0.15  # of the angle between a replicate's plane and the map's, on average
WEAK = 0.2  # the lower end of an interval divided by its upper end
MAX_FAILED = 0.05  # as a share of the replicates


def of_replicates(sample: Sample, replicates: int, lost: int, failed: int) -> Iterator[str]:
    """Say what was resampled, and how many replicates were incomplete or failed."""
    text = f"The regions come from {replicates} replicates, resampling {sample.times.sum()}"
    yield Note(f"{text} {sample.unit}.", "unit", "unit")
    yield from sample.notes
    if lost > failed:
        text = f"{lost - failed} replicates had an empty row or column"
        yield Note(f"{text}, and are used only for the other points.", "lost-lines")
    if failed:
        kind = WarningNote if failed > MAX_FAILED * replicates else Note
        yield kind(f"{failed} replicates could not be fitted, and are left out.", "failed")


def of_dimensions(dims: Vector, intervals: Matrix, sine2: float, skew: bool) -> Iterator[str]:
    """Point out dimensions that are null, weak, or poorly separated from the others."""
    if len(dims) == 1:
        text = f"Only dimension {dims[0]} has any inertia, so the regions are intervals along it."
        yield Note(text, "one-dimension")
    if (weak := intervals[:, 0] < WEAK * intervals[:, 1]).any():
        text = (
            f"The singular value of dimension {dims[weak].min()} is small compared with its error"
        )
        yield WarningNote(f"{text}, so its confidence interval is unreliable.", "weak-dimension")
    if len(dims) == 2 and not skew and intervals[:, 0].max() < intervals[:, 1].min():
        text = "The confidence intervals of the two singular values overlap"
        yield WarningNote(f"{text}, and may therefore be too short.", "close-values")
    if sine2 > MAX_SQUARED_SINE:
        angle = np.degrees(np.arcsin(min(sine2, 1) ** 0.5))
        text = f"The plane of the map is unstable: in the replicates it turns by about {angle:.0f}°"
        yield WarningNote(f"{text}, so the regions are unreliable.", "unstable-plane")


def of_units(solution: Solution, sample: Sample) -> Iterator[str]:
    """Warn of too few units: in all, in a row or column, or outside its largest cell."""
    if sample.unit != "counts" and sample.size < FEW_SUBJECTS:
        text = f"The effective number of {sample.unit} is only {sample.size:.1f}"
        yield WarningNote(f"{text}, so the regions are unreliable.", "few-subjects")
    least = min(FEW_UNITS, sample.size / 2)
    if (rare := sample.units_in_points() < least).any():
        text = f"There are fewer than {least:.0f} {sample.unit} in {_names(solution, rare)}"
        yield WarningNote(f"{text}, so their regions can be too small.", "rare-points")
    if (pure := sample.nearly_pure & ~rare).any():
        text = f"Only a few counts of {_names(solution, pure)} lie outside one cell. Their regions"
        yield WarningNote(f"{text} are widened for that, but remain approximate.", "pure-points")


def _names(solution: Solution, points: Mask) -> str:
    """Name the marked points, among which the rows come first."""
    rows, cols = np.split(points, [len(solution.row_labels)])
    sides = {"rows": kept(solution.row_labels, rows), "columns": kept(solution.col_labels, cols)}
    return " and ".join(f"{side} {listed(labels)}" for side, labels in sides.items() if labels)
