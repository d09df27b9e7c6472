"""Compare singular values and coordinates, up to the freedoms of a singular value decomposition.

What rounding is forgiven follows from perturbation theory. An error δ in the matrix moves a
singular value by δ at most (Weyl), and its unit vector by δ over the gap to the other singular
values (Wedin). A standard coordinate is an entry of that vector over the root of its weight.
"""

from itertools import pairwise

import numpy as np

from refca.conformance.grading.digits import DIGITS, ROUNDING, Score, score
from refca.conformance.grading.target import CLOSE, Side, Target
from refca.core.arrays import Matrix, Vector


class Axes:
    """The dimensions of a target, and how well double precision can know each."""

    def __init__(self, target: Target, digits: float) -> None:
        self.target, self.digits = target, digits
        self.values: Vector = target.values["singular_values"]
        self.rank = int(np.count_nonzero(self.values[: target.n_dims]))
        self.size = matrix_size(target)
        self.noise = ROUNDING * self.size
        # The eigenvalues of S'S carry an error of ε λ₁², which is ε λ₁² / λ in a singular value.
        # That route can promise half of double precision; who asks for more is not forgiven it.
        floor = ROUNDING**0.5 * self.values[0] * (digits <= DIGITS)
        self.moved = self.noise + floor * (floor / (self.values + floor + self.noise))
        self.moved[self.values == 0] = ROUNDING**0.5 * self.size  # a null eigenvalue, rounded

    def spectrum(self, given: Vector, power: int) -> Score:
        """Singular values (power 1) or eigenvalues (2), each relative to itself."""
        values, moved = self.values[: len(given)], self.moved[: len(given)]
        return score(
            given,
            values**power,
            size=np.where(values > 0, values, self.size) ** power,
            forgiven=moved if power == 1 else moved * (2 * values + moved),
            digits=self.digits,
            where=lambda k: f"dimension {k + 1}",
            free=values == 0,
        )

    def points(self, name: str, given: Matrix, power: float, guide: Matrix | None) -> Score | None:
        """One side's coordinates, with the axes turned as its own points or the `guide` rows are.

        Between singular values that are close but not tied, rounding can turn the axes a little,
        so little can be asked of each. The space that they span is still well determined, and the
        second pass holds the answer to that.
        """
        given = given[:, : self.rank]  # the axis of a null dimension is arbitrary
        first = self._points(name, given, power, guide, self.noise)
        if first is None or not first.passed:
            return first
        second = self._points(name, given, power, guide, self.noise + CLOSE * self.values[:-1])
        return first if second is None or second.passed else second

    def _points(
        self, name: str, given: Matrix, power: float, guide: Matrix | None, tied: Vector | float
    ) -> Score | None:
        side, values = self.target.side(name), self.values[: self.rank]
        weights, right, moved = _weights(side), np.zeros(given.shape), np.zeros(self.rank)
        leader, points = (name, given) if guide is None else ("row_coordinates", guide)
        for group, gap in self._groups(tied):
            asked = slice(group.start, min(group.stop, self.rank))
            turn = _procrustes(
                self._standard(leader, group),
                points[:, asked] * (values[group.start] / values[asked]) ** power,
                _weights(self.target.side(leader)),
                self.target.skew,
            )
            right[:, asked] = self._standard(name, group) @ turn * values[asked] ** power
            moved[asked] = self.moved[group].max() / gap * values[asked] ** power

        # A singular value that rounding can hide may come out as 0, and its axis as 0 / 0.
        unread = ~np.isfinite(given) & (values <= self.moved[: self.rank])
        if unread.all():
            return None
        return score(
            np.where(unread, right, given),
            right,
            size=np.maximum(np.abs(right), values**power / weights.sum() ** 0.5),
            forgiven=moved / weights[:, None] ** 0.5,
            digits=self.digits,
            where=lambda i, k: f"{side.label(i)!r}, dimension {k + 1}",
        )

    def _groups(self, tied: Vector | float) -> list[tuple[slice, float]]:
        """The runs of tied values that are asked for, each with its distance to the others."""
        values = np.concatenate([[np.inf], self.values, [self.target.next_value]])
        gaps = np.maximum(-np.diff(values), self.noise * ROUNDING)
        apart = (gaps[1:-1] > tied) | (self.values[1:] == 0)
        edges = [0, *(np.flatnonzero(apart) + 1), len(self.values)]
        return [(slice(a, b), min(gaps[a], gaps[b])) for a, b in pairwise(edges) if a < self.rank]

    def _standard(self, name: str, group: slice) -> Matrix:
        return self.target.values[name][:, group] / self.values[group]


def matrix_size(target: Target) -> float:
    """About the norm of the weighted table before its fit is taken off: 1 in ordinary CA."""
    masses = _weights(target.rows).sum() * _weights(target.cols).sum()
    return float(max(masses**-0.5, *target.values.get("singular_values", [0.0])[:1]))


def _weights(side: Side) -> Vector:
    assert side.weights is not None
    return side.weights


def _procrustes(right: Matrix, given: Matrix, weights: Vector, skew: bool) -> Matrix:
    """The map with orthonormal columns that takes `right` nearest to `given`; for one axis, a sign.

    A skew plane (x, y) is the complex axis x + iy. Unitary maps turn such axes and mix them, and
    are just the orthogonal maps that mirror none.
    """
    given = np.where(np.abs(given) < 1e150, given, 0.0)
    if skew:
        right, given = (points[:, 0::2] + 1j * points[:, 1::2] for points in (right, given))
    u, _, vt = np.linalg.svd(right.conj().T @ (weights[:, None] * given), full_matrices=False)
    turn = u @ vt
    return np.kron(turn.real, np.eye(2)) + np.kron(turn.imag, [[0, 1], [-1, 0]]) if skew else turn
