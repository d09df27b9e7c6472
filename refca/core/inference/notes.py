"""What a reader of bootstrap regions must know."""

from collections.abc import Iterator

import numpy as np

from refca.core.arrays import Matrix, Vector
from refca.core.axes.solution import Solution
from refca.core.data.table import kept
from refca.core.errors import listed
from refca.core.inference.resampling import Sample
from refca.core.messages import Note, WarningNote

# Past these limits the simulations of docs/inference.md fall short of their level.
FEW_SUBJECTS = 10
FEW_UNITS = 20  # behind one point
MOST_TILT = 0.15  # mean squared sine of the angle between a replicate's plane and the map
WEAK = 0.2  # the lower end of an interval over its upper end
MOST_FAILED = 0.05


def of_replicates(sample: Sample, replicates: int, lost: int, failed: int) -> Iterator[str]:
    """What was resampled, and how many replicates fell short."""
    text = f"The regions come from {replicates} replicates, resampling {sample.times.sum()}"
    yield Note(f"{text} {sample.unit}.", "unit", "unit")
    yield from sample.notes
    if lost > failed:
        text = f"{lost - failed} replicates lost a line, and count for the other points only."
        yield Note(text, "lost-lines")
    if failed:
        kind = WarningNote if failed > MOST_FAILED * replicates else Note
        yield kind(f"{failed} replicates could not be fitted, and are left out.", "failed")


def of_dimensions(dims: Vector, intervals: Matrix, tilt: float, skew: bool) -> Iterator[str]:
    """Dimensions that are null, weak, or not told from the others."""
    if len(dims) == 1:
        text = f"Only dimension {dims[0]} has a spread, so the regions are intervals along it."
        yield Note(text, "one-dimension")
    if (weak := intervals[:, 0] < WEAK * intervals[:, 1]).any():
        text = f"The singular value of dimension {dims[weak].min()} is small beside its error"
        yield WarningNote(f"{text}. Its interval is rough, and is no test.", "weak-dimension")
    if len(dims) == 2 and not skew and intervals[:, 0].max() < intervals[:, 1].min():
        text = "The intervals of the two singular values overlap, and can then be too short"
        yield WarningNote(f"{text}. The ellipses allow for it.", "close-values")
    if tilt > MOST_TILT:
        text = "The dimensions shown are not well told from the others: in the replicates they tilt"
        angle = np.degrees(np.arcsin(min(tilt, 1) ** 0.5))
        yield WarningNote(f"{text} by about {angle:.0f}°. The regions are rough.", "unstable-plane")


def of_units(solution: Solution, sample: Sample) -> Iterator[str]:
    """Too few units, in all or behind a point."""
    if sample.unit != "counts" and sample.size < FEW_SUBJECTS:
        text = (
            f"The {sample.unit} weigh like {sample.size:.1f} equal ones, so the regions are rough."
        )
        yield WarningNote(text, "few-subjects")
    least = min(FEW_UNITS, sample.size / 2)
    sides = zip(("rows", "columns"), (solution.row_labels, solution.col_labels), strict=True)
    rare = [
        f"{side} {listed(kept(labels, units < least))}"
        for (side, labels), units in zip(sides, sample.behind_points(), strict=True)
        if units.min() < least
    ]
    if rare:
        text = f"Fewer than {least:.0f} {sample.unit} stand behind {' and '.join(rare)}"
        yield WarningNote(f"{text}, so their regions can be too small.", "rare-points")
