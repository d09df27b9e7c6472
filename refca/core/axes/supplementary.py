"""The residual profiles of supplementary rows and columns."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from refca.core import formulas
from refca.core.arrays import EPS, Mask, Matrix, Vector
from refca.core.data.named import Labels, checked_weights
from refca.core.data.square import Exclude, modelled_cells
from refca.core.data.table import TableLike, matched
from refca.core.errors import InputError
from refca.core.models.fit import Fit


@dataclass(frozen=True)
class Placement:
    """The active columns against which a new row is measured, or the rows for a new column.

    In a subset analysis these are the columns of the whole table, and `kept` marks the subset.
    """

    side: str
    labels: Labels
    weights: Vector
    kept: Mask
    factors: Vector | None  # β for a new row, α for a new column
    weighting: str | None  # this and `fit` are given for a quasi-CA
    fit: Fit | None

    def profiles(
        self, points: TableLike, expected: TableLike, weights: Any, exclude: Exclude
    ) -> Matrix:
        """(observed - expected) / weight. Times the standard points, it gives a principal point."""
        names, counts, modelled = self._read(points, exclude)
        if self.fit is not None and expected is None and exclude is None:
            self._refuse_copies(self.fit, names, counts, weighted=weights is not None)
        observed = np.where(modelled, counts, 0)
        totals = observed.sum(axis=1)
        if weights is None and not totals.all():
            empty = names[int(totals.argmin())]
            raise InputError(f"supplementary {self.side} {empty!r} is empty; leave it out")
        if expected is not None:
            fitted = self._read(expected)[1]
            if fitted.shape != counts.shape or np.isnan(fitted[modelled]).any():
                raise InputError(f"expected needs a count for each count of the new {self.side}s")
        else:
            fitted = self._fitted(names, totals, modelled)
        if weights is not None:
            totals = checked_weights(weights, names, f"supplementary {self.side}")
        elif self.weighting == "margins":
            totals = np.nan_to_num(counts).sum(axis=1)
        elif expected is None and self.weighting != "modelled":
            totals = formulas.matching_factors(totals, modelled, self.weights)
        # A point whose residuals are all within rounding error lies at the origin.
        noise = (8 + len(self.labels) ** 0.5) * EPS * fitted
        residual = modelled & (np.abs(observed - fitted) > noise).any(axis=1)[:, None]
        return (np.where(residual, observed - fitted, 0) / totals[:, None])[:, self.kept]

    def _fitted(self, names: Labels, totals: Vector, modelled: Mask) -> Matrix:
        """The fit of (quasi-)independence, with a new parameter α for each new row."""
        if self.factors is None:
            raise InputError(
                f"this solution cannot fit a new {self.side}; pass its expected counts"
            )
        reach = modelled @ self.factors
        if not reach.all():
            alone = names[int(reach.argmin())]
            raise InputError(f"supplementary {self.side} {alone!r} cannot be fitted; drop it")
        return np.outer(formulas.matching_factors(totals, modelled, self.factors), self.factors)

    def _refuse_copies(self, fit: Fit, names: Labels, counts: Matrix, weighted: bool) -> None:
        """Refuse a copy of an active point that would land elsewhere because of excluded cells."""
        rows = self.side == "row"
        active, modelled = (x if rows else x.T for x in (fit.table.counts, fit.modelled))
        own, across = (fit.row_labels, fit.col_labels)[:: 1 if rows else -1]
        shown = np.isin(across, self.labels)
        active, modelled = active[:, shown], modelled[:, shown]
        excluded = np.where(modelled, np.nan, active)
        missing = {_profile(active[i]): i for i in np.flatnonzero((excluded >= 0).any(axis=1))}
        if self.weighting == "margins" and not weighted:  # the excluded counts are in the weight
            blanked = np.where(modelled, active, np.nan)
            missing |= {_profile(blanked[i]): i for i in np.flatnonzero((excluded > 0).any(axis=1))}
        for name, point in zip(names, counts, strict=True):
            if (i := missing.get(_profile(point))) is not None:
                raise InputError(
                    f"supplementary {self.side} {name!r} is a copy of {self.side} {own[i]!r}, but "
                    "would not land on it, because that has excluded cells",
                    way_out="give all of its counts, and name those cells in exclude=",
                    kind="supplementary-copy",
                    option="exclude",
                )

    def _read(self, points: TableLike, exclude: Exclude = None) -> tuple[Labels, Matrix, Mask]:
        """The labels, counts and modelled cells of the new points, with one row for each point."""
        if self.side == "row":
            table = matched(points, None, self.labels, "a supplementary row")
            return table.row_labels, table.counts, modelled_cells(table, exclude)[0]
        table = matched(points, self.labels, None, "a supplementary column")
        return table.col_labels, table.counts.T, modelled_cells(table, exclude)[0].T


def _profile(point: Vector) -> bytes:
    """A key that is equal for proportional counts with the same missing cells."""
    return np.nan_to_num(point / (np.nansum(point) or 1), nan=-1).astype(np.float32).tobytes()
