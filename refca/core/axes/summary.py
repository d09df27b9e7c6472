"""What the summary of a solution holds."""

from collections.abc import Iterable

import numpy as np

from refca.core.arrays import Matrix, Vector
from refca.core.data.table import Labels
from refca.core.sheets import Sheet

TITLES = {
    "ca": "Correspondence analysis",
    "subset_ca": "Subset correspondence analysis",
    "quasi_ca": "Quasi-correspondence analysis",
    "skew_ca": "Skew-symmetric correspondence analysis",
    "generalized_ca": "Generalized correspondence analysis",
    "mca": "Multiple correspondence analysis",
    "qha": "Qualitative harmonic analysis",
}
POINTS = {
    "skew_ca": ("States", "States as columns"),
    "mca": ("Records", "Categories"),
    "qha": ("Subjects", "States by period"),
}


def inertias(singular_values: Vector, eigenvalues: Vector, shares: Vector) -> Sheet:
    """One line for each dimension."""
    values = np.column_stack([singular_values, eigenvalues, shares, shares.cumsum()])
    columns = ["singular value", "inertia", "share", "cumulative"]
    formats = ["#.4g", "#.4g", ".1%", ".1%"]
    return Sheet("Dimensions", dimensions(len(shares)), columns, values, formats)


def dimensions(count: int, name: str = "dim") -> list[str]:
    """ "dim 1", "dim 2", ..."""
    return [f"{name} {k + 1}" for k in range(count)]


def points(
    title: str, labels: Labels, weights: Vector, parts: Iterable[Matrix], n_dims: int | None
) -> Sheet:
    """One line for each point: its weight, coordinates, contributions and squared cosines."""
    parts = [part[:, :n_dims] for part in parts]
    count = parts[0].shape[1]
    names = [column for name in ("dim", "ctr", "cos2") for column in dimensions(count, name)]
    return Sheet(
        f"{title}: principal coordinates, contributions (ctr) and squared cosines (cos2)",
        labels,
        ["weight", *names],
        np.column_stack([weights, *parts]),
        [".4f"] * (1 + count) + [".3f"] * (2 * count),
    )
