"""The points that a map shows, in groups that share a marker and a colour."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from refca.core.arrays import Mask, Matrix, Vector, ratio
from refca.core.axes.groups import CaseSolution, SupplementaryCategories
from refca.core.axes.solution import Solution, whole_of
from refca.core.axes.summary import POINTS
from refca.core.data.table import matched
from refca.core.errors import InputError
from refca.core.inference.regions import Regions
from refca.plots.style import COLOURS, PALE, series


class Placed(NamedTuple):
    """Supplementary points whose coordinates are already computed, for `plot`.

    Attributes
    ----------
    labels : sequence of str
        One label for each point.
    coordinates : ndarray, shape (points, dimensions)
        Principal coordinates in all dimensions of the solution, as `Solution.supplementary_rows`
        and `Solution.supplementary_cols` return them.

    Examples
    --------
    >>> from refca import ca, plot
    >>> solution = ca([[30, 10, 5], [10, 30, 5], [5, 5, 20]])
    >>> placed = Placed(["new"], solution.supplementary_rows([[4, 4, 9]]))
    >>> ax = plot(solution, supplementary_rows=placed)
    """

    labels: Sequence[str]
    coordinates: Matrix


@dataclass(frozen=True)
class Points:
    """A group of points with one entry in the legend."""

    name: str
    labels: Sequence[str]
    xy: Matrix
    inertia: Vector  # in the two dimensions shown; it decides which points are labelled first
    style: dict[str, Any]
    side_size: int  # the number of all rows, or all columns; it decides the size of the markers
    named: Mask  # the points that may get a label
    covariances: Matrix | None = None  # NaN for a point without an ellipse
    tails: Matrix | None = None  # where the arrows to the points start
    hollow: bool = False
    background: bool = False  # small markers, which labels may cover

    def part(self, name: str, members: Mask, style: dict[str, Any]) -> "Points":
        """Return some of the points as a group of their own."""
        fields = "xy", "inertia", "named", "covariances", "tails"
        arrays = {key: x[members] for key in fields if (x := getattr(self, key)) is not None}
        labels = [self.labels[i] for i in np.flatnonzero(members).tolist()]
        return replace(self, name=name, labels=labels, style=style, **arrays)


@dataclass(frozen=True)
class View:
    """Two dimensions of a solution, with a scaling for the rows and one for the columns.

    A *side* is 0 for the rows and 1 for the columns. `arrows` is the side, if any, that is drawn
    as arrows from expected to observed centroids.
    """

    solution: Solution
    dims: tuple[int, int]
    scalings: tuple[Any, Any]
    arrows: int | None = None

    def active(self, side: int, regions: Regions | None) -> Points:
        """Return the rows or the columns of the solution."""
        s, key = self.solution, ("row", "col")[side]
        labels, coordinates = getattr(s, f"{key}_labels"), getattr(s, f"{key}_coordinates")
        inertia = getattr(s, f"{key}_weights") * (self._in_map(coordinates()) ** 2).sum(axis=1)
        xy = self._in_map(coordinates(self.scalings[side]))
        tails = np.zeros_like(xy) if self.scalings[side] == "contribution" else None
        if side == self.arrows:
            xy, tails = map(self._in_map, getattr(s, f"{key}_centroids")())
        name, count = POINTS.get(s.method, ("Rows", "Columns"))[side], len(labels)
        named, covariances = np.ones(count, bool), getattr(regions, f"{key}_covariances", None)
        return Points(name, labels, xy, inertia, series(side), count, named, covariances, tails)

    def supplementary(self, rows: Any, cols: Any, variables: Any) -> list[Points]:
        """Return the supplementary rows, columns and categories. Each argument may be None."""
        s, groups = self.solution, []
        for side, counts in enumerate((rows, cols)):
            if counts is not None:
                name = ("Supplementary rows", "Supplementary columns")[side]
                groups.append(self._hollow(name, _placed(s, side, counts), side, series(side)))
        if variables is not None:
            if not isinstance(s, CaseSolution):
                way_out = "pass supplementary_rows or supplementary_cols"
                raise InputError("only MCA and QHA have supplementary variables", way_out=way_out)
            if not isinstance(variables, SupplementaryCategories):
                variables = s.supplementary_categories(variables)
            placed = Placed(variables.labels, variables.coordinates)
            style = {"color": COLOURS[-1], "marker": "o"}
            groups.append(self._hollow("Supplementary", placed, 1, style))
        return groups

    def _in_map(self, values: Matrix) -> Matrix:
        """Return the two columns shown. A dimension that is absent or has no inertia gives 0."""
        real = int(np.count_nonzero(self.solution.singular_values))
        return np.column_stack([values[:, min(k, real) - 1] * (k <= real) for k in self.dims])

    def _hollow(self, name: str, placed: Placed, side: int, style: dict[str, Any]) -> Points:
        s, labels, scaling = self.solution, list(map(str, placed.labels)), self.scalings[side]
        # These maps are not the principal one with each axis stretched, as is assumed below.
        if side == self.arrows:
            problem = "supplementary points cannot be drawn as centroid arrows"
            raise InputError(problem, way_out="leave out the one or the other")
        if scaling == "contribution" or (scaling == "adjusted" and whole_of(s)):
            problem = f"supplementary points have no {scaling} coordinates in this analysis"
            raise InputError(problem, way_out="choose another scaling, or leave them out")
        points = np.asarray(placed.coordinates, float)
        if points.shape != (len(labels), len(s.singular_values)):
            raise InputError(
                f"the supplementary coordinates have shape {points.shape}",
                way_out=f"give {len(labels)} points in {len(s.singular_values)} dimensions",
            )
        scaled, principal = (s.col_coordinates(x) for x in (scaling, "principal"))
        xy = self._in_map(points * ratio(abs(scaled).max(axis=0), abs(principal).max(axis=0)))
        distances, count = (self._in_map(points) ** 2).sum(axis=1), len(labels)
        return Points(name, labels, xy, distances, style, count, np.ones(count, bool), hollow=True)


def as_background(cases: Points) -> Points:
    """Return the records or subjects as small grey points without labels, ellipses or arrows."""
    bare: dict[str, Any] = {"named": ~cases.named, "covariances": None, "tails": None}
    return replace(cases, style={"color": PALE, "marker": "o"}, background=True, **bare)


def top_contributors(
    groups: list[Points], eligible: list[Mask], most: int
) -> list[tuple[Points, int]]:
    """Return the `most` eligible points that contribute most, each as its group and position."""
    places = [(group, i) for group, x in zip(groups, eligible, strict=True) for i in x.nonzero()[0]]
    inertia = np.array([group.inertia[i] for group, i in places])
    rank = ratio(inertia, inertia.max(initial=0)).round(10)  # ties keep their order
    return [places[k] for k in np.argsort(-rank, kind="stable")[:most]]


def _placed(s: Solution, side: int, counts: Any) -> Placed:
    """Place supplementary rows or columns. Those without labels are numbered from 0."""
    if isinstance(counts, Placed):
        return counts
    whole, name = whole_of(s) or s, ("row", "column")[side]
    rows, cols = (None, whole.col_labels) if side == 0 else (whole.row_labels, None)
    table = matched(counts, rows, cols, f"a supplementary {name}")
    points = (s.supplementary_rows, s.supplementary_cols)[side](table)
    return Placed((table.row_labels, table.col_labels)[side], points)
