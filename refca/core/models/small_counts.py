"""The warning that expected counts are too small for the χ² approximation of a p value.

The rule is the usual one: no expected count below 1, and at most one in five below 5.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from refca.core.arrays import Vector
from refca.core.messages import WarningNote, worded
from refca.core.models.fit import Fit


def add_warning(fit: Fit) -> Fit:
    """Add the warning to the notes of the fit, if it applies."""
    tested = fit.modelled & (fit.expected > 0)
    if fit.design is not None:  # the diagonal, and a cell without a mirror image, fit exactly
        tested &= fit.modelled.T & ~np.eye(len(tested), dtype=bool)
    if not fit.df or not (expected := fit.expected[tested]).size:
        return fit
    warning = _warning(int((expected < 5).sum()), expected.size, expected.min(), fit.notes)
    return replace(fit, notes=fit.notes + warning)


def warning_from_margins(rows: Vector, cols: Vector, notes: Sequence[str]) -> tuple[str, ...]:
    """The warning for independence, from positive margins, without forming the expected counts."""
    if min(len(rows), len(cols)) < 2:  # there is no test
        return ()
    shares = cols / cols.sum()
    small = int(np.searchsorted(np.sort(shares), 5 / rows).sum())
    return _warning(small, len(rows) * len(cols), rows.min() * shares.min(), notes)


def _warning(small: int, cells: int, least: float, notes: Sequence[str]) -> tuple[str, ...]:
    """Percentages get no warning here: their own warning says that no test applies to them."""
    percentages = any(getattr(note, "kind", "") == "per-cents" for note in notes)
    if percentages or (5 * small <= cells and least >= 1):
        return ()
    remedy = worded("simulated_p_value", "--simulate-p")
    text = (
        f"Small expected counts: {small} of {cells} are below 5 (the least is {least:.3g}), so p "
        f"values from the χ² distribution are unreliable. Test the model with {remedy}, or merge "
        "rare categories."
    )
    return (WarningNote(text, "small-counts", "simulate_p"),)
