"""The residual profiles of lines that took no part in a solution."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from refca.core import formulas
from refca.core.arrays import Matrix, Vector
from refca.core.data.table import Labels, Table, TableLike, checked_weights, labels_of
from refca.core.errors import InputError, listed


@dataclass(frozen=True)
class Placement:
    """What a new row (or column) is measured against: the other side of a solution."""

    side: str
    labels: Labels
    weights: Vector
    factors: Vector | None  # β for a new row, α for a new column

    def profiles(
        self, lines: TableLike, expected: TableLike, weights: Any, weighting: str | None
    ) -> Matrix:
        """(observed - expected) / weight: times the standard points, a principal point."""
        names, counts = self._read(lines)
        modelled, observed = ~np.isnan(counts), np.nan_to_num(counts)
        totals = observed.sum(axis=1)
        if weights is None and not totals.all():
            empty = names[int(totals.argmin())]
            raise InputError(f"supplementary {self.side} {empty!r} is empty; leave it out")
        if expected is not None:
            fitted = self._read(expected)[1]
            if fitted.shape != counts.shape or np.isnan(fitted[modelled]).any():
                raise InputError(f"expected needs a count for each count of the new {self.side}s")
        elif self.factors is None:
            raise InputError(
                f"this solution cannot fit a new {self.side}; pass its expected counts"
            )
        else:
            reach = modelled @ self.factors
            if not reach.all():
                alone = names[int(reach.argmin())]
                raise InputError(f"supplementary {self.side} {alone!r} cannot be fitted; drop it")
            fitted = np.outer(
                formulas.matching_factors(totals, modelled, self.factors), self.factors
            )
            if weighting not in ("margins", "modelled"):
                totals = formulas.matching_factors(totals, modelled, self.weights)
        if weights is not None:
            totals = checked_weights(weights, names, f"supplementary {self.side}")
        return np.where(modelled, observed - fitted, 0.0) / totals[:, None]

    def _read(self, lines: TableLike) -> tuple[Labels, Matrix]:
        """The names of the new lines, and their counts as rows, in the solution's order."""
        rows = self.side == "row"
        if hasattr(lines, "to_frame"):
            lines = lines.to_frame().T if rows else lines.to_frame()
        elif isinstance(lines, list | tuple | np.ndarray) and len(lines) and np.ndim(lines[0]) == 0:
            lines = [list(lines)] if rows else [[count] for count in lines]
        table = Table(lines)
        names, across = (table.row_labels, table.col_labels)[:: 1 if rows else -1]
        counts = table.counts if rows else table.counts.T
        if set(across) == set(self.labels) and labels_of(lines)[rows] is not None:
            where = {label: j for j, label in enumerate(across)}
            return names, counts[:, [where[label] for label in self.labels]]
        named = labels_of(lines)[rows] is not None and set(across) & set(self.labels)
        if named or len(across) != len(self.labels):
            raise InputError(
                f"a supplementary {self.side} needs one count for each of {listed(self.labels)}, "
                f"but has {listed(across) if named else len(across)}"
            )
        return names, counts
