"""Which points a map shows, in groups that share a marker."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from refca.core.arrays import Indices, Mask, Matrix, Vector, ratio
from refca.core.axes.groups import CaseSolution, SupplementaryCategories
from refca.core.axes.solution import Solution, whole_of
from refca.core.axes.summary import POINTS
from refca.core.data.table import matched
from refca.core.errors import InputError
from refca.core.inference import Regions
from refca.core.mca import MCASolution
from refca.core.qha import QHASolution
from refca.plots.names import shortened
from refca.plots.style import COLOURS, PALE, series

GROUPS = 12  # the most variables or states that get a marker each
ELLIPSES = 4  # along the path of a state


class Placed(NamedTuple):
    """Supplementary points that are placed already: their labels and principal coordinates."""

    labels: Sequence[str]
    coordinates: Matrix


@dataclass(frozen=True)
class Points:
    """Points that share a marker. `inertia` is theirs in the map, and ranks them for attention."""

    name: str
    labels: Sequence[str]
    xy: Matrix
    inertia: Vector
    style: dict[str, Any]
    crowd: int  # all points of its side, which decides the size of the marker
    named: Mask  # those that may get a label
    covariances: Matrix | None = None  # NaN for a point without an ellipse
    hollow: bool = False

    @property
    def backdrop(self) -> bool:
        return bool(self.style["color"] == PALE)

    def part(self, name: str, members: Indices, k: int) -> "Points":
        labels = [self.labels[i] for i in members]
        xy, inertia, named = self.xy[members], self.inertia[members], self.named[members]
        covariances = None if self.covariances is None else self.covariances[members]
        return Points(name, labels, xy, inertia, series(k), self.crowd, named, covariances)


@dataclass(frozen=True)
class View:
    """Two dimensions of a solution, with a scaling for the rows and one for the columns."""

    solution: Solution
    dims: tuple[int, int]
    scalings: tuple[Any, Any]

    def active(self, points: str, regions: Regions | None) -> list[Points]:
        """The solution's own points: "rows", "columns" or "both"."""
        s = self.solution
        rows, cols = self._side(0, regions), self._side(1, regions)
        if points == "rows":
            return [rows]
        if isinstance(s, CaseSolution):  # the individuals are a backdrop
            style = {"color": PALE, "marker": "."}
            rows = replace(rows, style=style, named=~rows.named, covariances=None)
        return [rows, *_split(s, cols)] if points == "both" else _split(s, cols)

    def supplementary(self, rows: Any, cols: Any, variables: Any) -> list[Points]:
        """The hollow points of further rows, columns and variables, each of which may be None."""
        s, groups = self.solution, []
        for k, lines in enumerate((rows, cols)):
            if lines is not None:
                name = ("Suppl. rows", "Suppl. columns")[k]
                groups.append(self._hollow(name, _placed(s, k, lines), k, series(k)))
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
        """The two columns; 0 for a dimension that is null, and so arbitrary, or not there."""
        real = int(np.count_nonzero(self.solution.singular_values))
        return np.column_stack([values[:, min(k, real) - 1] * (k <= real) for k in self.dims])

    def _side(self, k: int, regions: Regions | None) -> Points:
        s, side = self.solution, ("row", "col")[k]
        labels, coordinates = getattr(s, f"{side}_labels"), getattr(s, f"{side}_coordinates")
        inertia = getattr(s, f"{side}_weights") * (self._in_map(coordinates()) ** 2).sum(axis=1)
        return Points(
            POINTS.get(s.method, ("Rows", "Columns"))[k],
            labels,
            self._in_map(coordinates(self.scalings[k])),
            inertia,
            series(k),
            len(labels),
            np.ones(len(labels), bool),
            getattr(regions, f"{side}_covariances", None),
        )

    def _hollow(self, name: str, placed: Placed, side: int, style: dict[str, Any]) -> Points:
        s, labels = self.solution, list(map(str, placed.labels))
        points = np.asarray(placed.coordinates, float)
        if points.shape != (len(labels), len(s.singular_values)):
            raise InputError(
                f"the supplementary coordinates have shape {points.shape}",
                way_out=f"give {len(labels)} points in {len(s.singular_values)} dimensions",
            )
        scaled, principal = (s.col_coordinates(x) for x in (self.scalings[side], "principal"))
        xy = self._in_map(points * ratio(abs(scaled).max(axis=0), abs(principal).max(axis=0)))
        distances, count = (self._in_map(points) ** 2).sum(axis=1), len(labels)
        return Points(name, labels, xy, distances, style, count, np.ones(count, bool), hollow=True)


def _placed(s: Solution, side: int, lines: Any) -> Placed:
    """Further rows (0) or columns (1). Those without labels are numbered from 0."""
    if isinstance(lines, Placed):
        return lines
    whole, name = whole_of(s) or s, ("row", "column")[side]
    rows, cols = (None, whole.col_labels) if side == 0 else (whole.row_labels, None)
    table = matched(lines, rows, cols, f"a supplementary {name}")
    points = (s.supplementary_rows, s.supplementary_cols)[side](table)
    return Placed((table.row_labels, table.col_labels)[side], points)


def _split(s: Solution, cols: Points) -> list[Points]:
    """The columns by variable, by category if many variables share a few, or by state."""
    if isinstance(s, MCASolution):
        variables = [v for v, xs in zip(s.variables, s.categories, strict=True) for _ in xs]
        categories = [x for xs in s.categories for x in xs]
        if max(map(len, cols.labels)) > 32:  # each half is cut by itself, so that both are seen
            halves = shortened(variables, 20), shortened(categories, 24)
            cols = replace(cols, labels=list(map("{}={}".format, *halves)))
        for names in variables, categories:
            if len(kinds := dict.fromkeys(names)) <= GROUPS:
                owners = np.array(names, dtype=object)
                return [cols.part(x, np.flatnonzero(owners == x), k) for k, x in enumerate(kinds)]
    if isinstance(s, QHASolution) and len(s.states) <= GROUPS:
        owners = np.nonzero(~np.isnan(s.curves()[:, :, 0]))[1]
        parts = [cols.part(s.states[k], np.flatnonzero(owners == k), k) for k in np.unique(owners)]
        return list(map(_path, parts))
    return [cols]


def _path(state: Points) -> Points:
    """A state's points have one label, at the last period, and a few ellipses along the way."""
    count = len(state.xy)
    if state.covariances is not None:
        chosen = np.linspace(0, count - 1, ELLIPSES).round()
        state.covariances[~np.isin(np.arange(count), chosen)] = np.nan
    inertia, named = np.full(count, state.inertia.sum()), np.arange(count) == count - 1
    return replace(state, labels=[state.name] * count, inertia=inertia, named=named)


def chief(groups: list[Points], eligible: list[Mask], most: int) -> list[tuple[Points, int]]:
    """Of the eligible points of each group, those that contribute most; ties go by position."""
    places = [(group, i) for group, x in zip(groups, eligible, strict=True) for i in x.nonzero()[0]]
    inertia = np.array([group.inertia[i] for group, i in places])
    rank = ratio(inertia, inertia.max(initial=0)).round(10)
    return [places[k] for k in np.argsort(-rank, kind="stable")[:most]]
