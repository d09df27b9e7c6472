"""The search for a place for each label. This is plain geometry, in typographic points.

Each label has a fixed set of candidate places around its point, and each place has a cost. The
labels take their places in order of importance, and may push their neighbours to other places if
that lowers the total cost. Nothing is random, so a map looks the same every time.
"""

from itertools import product

import numpy as np

from refca.core.arrays import Indices, Mask, Matrix

BESIDE = 4  # the distance from a point to a label beside it; no other marker may be nearer
GAPS = (BESIDE, 11, 17, 24)  # the distances that are tried; all but the first need a leader line
# Where the label lies, in half widths and half heights: (1, 0) is level with the point, on its
# right, and (0, 1) is centred above it.
SIDES = np.array(
    [x for x in product((1, 0.8, 0.4, 0, -0.4, -0.8, -1), (1, 0.6, 0, -0.6, -1)) if {1, -1} & {*x}]
)
TRIES = 24  # the number of places from which one label tries to push others away


def find_places(
    points: Matrix, sizes: Matrix, frame: Matrix, markers: Matrix, lines: Matrix
) -> tuple[Matrix, Mask]:
    """Return the two corners of each label, and whether it needs a leader line.

    The labels are in order of importance, and `sizes` has their widths and heights. They stay
    inside the `frame`, a width and a height. They never cover each other, a leader line or one of
    the `markers`, and they avoid the points in `lines` if they can. The corners are NaN for a label
    that is left out. At most four labels, or a tenth of them if that is more, get a leader line.
    """
    count = len(points)
    gaps, sides = np.repeat(GAPS, len(SIDES)), np.tile(SIDES, (len(GAPS), 1))
    outward = np.trunc(sides) / np.linalg.norm(np.trunc(sides), axis=1, keepdims=True)
    starts = points[:, None] + BESIDE * outward
    ends = points[:, None] + gaps[:, None] * outward
    half = sizes[:, None] / 2
    boxes = np.stack([ends + (sides - 1) * half, ends + (sides + 1) * half], axis=2)
    leaders = np.sort(np.stack([starts, ends], axis=2), axis=2)  # the rectangle that each spans

    # A label is best level with its point, then centred above or below it, then at a corner.
    costs = np.abs(sides).min(axis=1) + 0.3 * np.abs(sides[:, 1]) - 0.05 * sides.sum(axis=1)
    costs = np.tile(costs + np.where(gaps > BESIDE, 2 + gaps / 6, 0), (count, 1))
    for k, point in enumerate(points):
        others = markers[np.linalg.norm(markers - point, axis=1) > 0.01]
        clearance = _clearance(boxes[k], others)
        costs[k] += 0.9 * (2 * BESIDE - clearance).clip(0)  # it could be read as another's label
        costs[k] += 2 * (_clearance(boxes[k], lines) < 1)
        costs[k] += 3 * (_clearance(leaders[k], others) < 2) * (gaps > BESIDE)
        inside = ((boxes[k] >= 0) & (boxes[k] <= frame)).all(axis=(1, 2))
        costs[k, ~inside | (clearance < BESIDE - 0.01)] = np.inf

    # One more candidate stands for leaving the label out, which costs most for the first label.
    shapes = np.stack([boxes, leaders], axis=2)
    shapes = np.concatenate([shapes, np.full((count, 1, 2, 2, 2), np.nan)], axis=1)
    costs = np.column_stack([costs, 100 * np.arange(count, 0, -1)])
    has_leader = np.append(gaps > BESIDE, False)
    chosen = _Search(shapes, costs, has_leader).run()
    return shapes[np.arange(count), chosen, 0], has_leader[chosen]


class _Search:
    """Chooses one candidate for each label, so that no two of them overlap.

    `shapes` is indexed by label, candidate, rectangle (the text or its leader), corner and axis.
    """

    def __init__(self, shapes: Matrix, costs: Matrix, has_leader: Mask) -> None:
        self.shapes, self.costs, self.has_leader = shapes, costs, has_leader
        self.labels = np.arange(len(costs))
        reach = np.stack([f(shapes[:, :-1], axis=(1, 2, 3)) for f in (np.min, np.max)], axis=1)
        self.neighbours = _overlap(reach[:, None], reach) & ~np.eye(len(costs), dtype=bool)

    def run(self) -> Indices:
        """Start with every label left out, and improve each in turn, in three rounds."""
        chosen = np.full(len(self.labels), -1)
        for k in np.tile(self.labels, 3):
            chosen = self._improved(k, chosen)
        return chosen

    def _improved(self, k: int, chosen: Indices) -> Indices:
        """Return the best choice that results from moving label k, and up to two in its way."""
        cheaper = np.flatnonzero(self.costs[k] < self.costs[k, chosen[k]])
        if not len(cheaper):
            return chosen
        trials, (others, clashes) = [chosen], self._clashes(k, chosen)
        cheaper = cheaper[clashes[cheaper].sum(axis=1) <= 2]
        for place in cheaper[np.argsort(self.costs[k, cheaper], kind="stable")][:TRIES]:
            trial, pushed = chosen.copy(), others[clashes[place]]
            trial[k], trial[pushed] = place, -1
            for j in pushed:
                taken = self._clashes(j, trial)[1].any(axis=1)
                trial[j] = np.where(taken, np.inf, self.costs[j]).argmin()
            trials.append(trial)
            if not len(pushed):
                break
        return min(trials, key=self._total_cost)

    def _clashes(self, k: int, chosen: Indices) -> tuple[Indices, Mask]:
        """Return the placed neighbours of label k, and which of them each candidate overlaps."""
        others = np.flatnonzero(self.neighbours[k] & (chosen >= 0))
        placed = self.shapes[others, chosen[others]]
        overlaps = _overlap(self.shapes[k, :, None, :, None], placed[:, None])
        return others, np.asarray(overlaps.any(axis=(2, 3)))

    def _total_cost(self, chosen: Indices) -> float:
        if self.has_leader[chosen].sum() > max(4, len(chosen) // 10):
            return np.inf
        return round(float(self.costs[self.labels, chosen].sum()), 6)


def _overlap(a: Matrix, b: Matrix) -> Mask:
    """Return whether rectangles overlap. The last two axes are the corner and the coordinate."""
    across, up = ((a[..., 0, k] < b[..., 1, k]) & (b[..., 0, k] < a[..., 1, k]) for k in (0, 1))
    return across & up


def _clearance(boxes: Matrix, points: Matrix) -> Matrix:
    """Return the distance from each rectangle to the nearest of the points."""
    outside = np.maximum(boxes[:, None, 0] - points, points - boxes[:, None, 1]).clip(0)
    return np.hypot(outside[..., 0], outside[..., 1]).min(axis=1, initial=np.inf)
