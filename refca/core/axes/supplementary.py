"""The residual profiles of lines that took no part in a solution."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from refca.core import formulas
from refca.core.arrays import EPS, Mask, Matrix, Vector
from refca.core.data.square import Exclude, modelled_cells
from refca.core.data.table import Labels, TableLike, checked_weights, matched
from refca.core.errors import InputError
from refca.core.models.fit import Fit


@dataclass(frozen=True)
class Placement:
    """What a new row (or column) is measured against: the other side of a solution.

    In a subset analysis that is the whole table's side, of which some lines are `kept`.
    """

    side: str
    labels: Labels
    weights: Vector
    kept: Mask
    factors: Vector | None  # β for a new row, α for a new column
    weighting: str | None  # with the `fit`, of a quasi-CA
    fit: Fit | None

    def profiles(
        self, lines: TableLike, expected: TableLike, weights: Any, exclude: Exclude
    ) -> Matrix:
        """(observed - expected) / weight: times the standard points, a principal point."""
        names, counts, modelled = self._read(lines, exclude)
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
        noise = (8 + len(self.labels) ** 0.5) * EPS * fitted  # a line at the origin has no cosine
        residual = modelled & (np.abs(observed - fitted) > noise).any(axis=1)[:, None]
        return (np.where(residual, observed - fitted, 0) / totals[:, None])[:, self.kept]

    def _fitted(self, names: Labels, totals: Vector, modelled: Mask) -> Matrix:
        """(Quasi-)independence, with one more α for each new row."""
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
        """Refuse a copy of an active line that would miss it, since a cell of that is excluded."""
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
        for name, line in zip(names, counts, strict=True):
            if (i := missing.get(_profile(line))) is not None:
                raise InputError(
                    f"supplementary {self.side} {name!r} is a copy of {self.side} {own[i]!r}, but "
                    "would not land on it, since that has excluded cells",
                    way_out="give all of its counts, and name those cells in exclude=",
                    kind="supplementary-copy",
                    option="exclude",
                )

    def _read(self, lines: TableLike, exclude: Exclude = None) -> tuple[Labels, Matrix, Mask]:
        """The names of the new lines; and as rows in the solution's order, their counts and K."""
        if self.side == "row":
            table = matched(lines, None, self.labels, "a supplementary row")
            return table.row_labels, table.counts, modelled_cells(table, exclude)[0]
        table = matched(lines, self.labels, None, "a supplementary column")
        return table.col_labels, table.counts.T, modelled_cells(table, exclude)[0].T


def _profile(line: Vector) -> bytes:
    """The same for lines that are proportional, and have counts in the same cells."""
    return np.nan_to_num(line / (np.nansum(line) or 1), nan=-1).astype(np.float32).tobytes()
