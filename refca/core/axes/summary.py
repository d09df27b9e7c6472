"""The titles and tables that make up the summary of a solution."""

from collections.abc import Iterable, Sequence

import numpy as np

from refca.core.arrays import Matrix, Vector
from refca.core.data.table import Labels
from refca.core.errors import check_whole
from refca.core.sheets import Sheet

Block = tuple[str, Matrix, str]  # a name, the numbers, and their format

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
    """A table of the dimensions with their singular values, inertias and shares."""
    values = np.column_stack([singular_values, eigenvalues, shares, shares.cumsum()])
    columns = ["singular value", "inertia", "share", "cumulative"]
    formats = ["#.4g", "#.4g", ".1%", ".1%"]
    return Sheet("Dimensions", dimensions(len(shares)), columns, values, formats)


def dimensions(count: int) -> list[str]:
    """The labels "dim 1", "dim 2" and so on."""
    return [f"dim {k + 1}" for k in range(count)]


def by_dimension(
    title: str,
    labels: Sequence[str],
    blocks: Iterable[Block],
    n_dims: int | None,
    first: Block | None = None,
) -> Sheet:
    """A table with the first `n_dims` columns of each block, after an optional `first` column."""
    if n_dims is not None:
        check_whole(n_dims, "n_dims", least=1)
    columns = [first] if first else []
    for name, values, spec in blocks:
        columns += [(f"{name} {k + 1}", x, spec) for k, x in enumerate(values.T[:n_dims])]
    names, numbers, formats = zip(*columns, strict=True)
    return Sheet(title, labels, list(names), np.column_stack(numbers), list(formats))


def points(
    title: str, labels: Labels, weights: Vector, parts: Iterable[Matrix], n_dims: int | None
) -> Sheet:
    """A table of points with their weights, coordinates, contributions and squared cosines."""
    return by_dimension(
        f"{title}: principal coordinates, contributions (ctr) and squared cosines (cos2)",
        labels,
        zip(("dim", "ctr", "cos2"), parts, (".4f", ".3f", ".3f"), strict=True),
        n_dims,
        first=("weight", weights, ".4f"),
    )
