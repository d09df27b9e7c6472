"""What the summary of a solution holds."""

from typing import TYPE_CHECKING

import numpy as np

from refca.core.arrays import Matrix, Vector
from refca.core.errors import check_whole
from refca.core.fit import describe
from refca.core.sheets import Sheet
from refca.core.table import Labels

if TYPE_CHECKING:
    from refca.core.solution import Solution

TITLES = {
    "ca": "Correspondence analysis",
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


def heading(solution: "Solution") -> list[str]:
    """The method, the fit, the total inertia and the notes."""
    weighting = f", {solution.weighting} weights" if solution.weighting else ""
    return [
        TITLES[solution.method] + weighting,
        *(describe(solution.fit) if solution.fit else ()),
        f"Total inertia = {solution.total_inertia:.6g}",
        *solution.notes,
    ]


def inertias(solution: "Solution") -> Sheet:
    """One line for each dimension."""
    shares = solution.inertia_shares
    values = [solution.singular_values, solution.eigenvalues, shares, shares.cumsum()]
    columns = ["singular value", "inertia", "share", "cumulative"]
    formats = ["#.4g", "#.4g", ".1%", ".1%"]
    return Sheet("Dimensions", dimensions(len(shares)), columns, np.column_stack(values), formats)


def sheets(solution: "Solution", n_dims: int | None) -> dict[str, Sheet]:
    """The dimensions, and each point's weight, coordinates, contributions and squared cosines."""
    s = solution
    if n_dims is not None:
        check_whole(n_dims, "n_dims", least=1)
    row_title, col_title = POINTS.get(s.method, ("Rows", "Columns"))
    rows = s.row_coordinates(), s.row_contributions, s.row_squared_cosines
    cols = s.col_coordinates(), s.col_contributions, s.col_squared_cosines
    result = {
        "dimensions": inertias(s),
        "rows": _points(row_title, s.row_labels, s.row_weights, [m[:, :n_dims] for m in rows]),
        "columns": _points(col_title, s.col_labels, s.col_weights, [m[:, :n_dims] for m in cols]),
    }
    if s.method == "skew_ca":  # the column points are the row points, a quarter turn on
        del result["columns"]
    return result


def dimensions(count: int, name: str = "dim") -> list[str]:
    """ "dim 1", "dim 2", ..."""
    return [f"{name} {k + 1}" for k in range(count)]


def _points(title: str, labels: Labels, weights: Vector, parts: list[Matrix]) -> Sheet:
    count = parts[0].shape[1]
    names = [column for name in ("dim", "ctr", "cos2") for column in dimensions(count, name)]
    return Sheet(
        f"{title}: principal coordinates, contributions (ctr) and squared cosines (cos2)",
        labels,
        ["weight", *names],
        np.column_stack([weights, *parts]),
        [".4f"] * (1 + count) + [".3f"] * (2 * count),
    )
