"""Compare the quantities of each dimension, allowing for the signs and rotations of an SVD.

The allowance for rounding follows from perturbation theory. An error δ in the matrix moves a
singular value by at most δ (Weyl's bound). It moves the singular vector by at most δ divided by
the gap to the other singular values (Wedin's bound). A standard coordinate is an entry of that
vector divided by the square root of the point's weight.
"""

from itertools import pairwise

import numpy as np

from refca.conformance.grading.digits import DIGITS, ROUNDING, Score, score
from refca.conformance.grading.quantities import COORDINATES, COSINES, SHARES, SIDES, point_set
from refca.conformance.grading.target import CLOSE, Side, Target
from refca.core.arrays import Matrix, Vector, ratio

Guide = tuple[str, Matrix, float]  # coordinates that have passed: name, values and power of λ


class Axes:
    """The dimensions of a target, and how accurately double precision can determine each."""

    def __init__(self, target: Target, digits: float) -> None:
        self.target, self.digits = target, digits
        self.values: Vector = target.values["singular_values"]
        self.rank = int(np.count_nonzero(self.values[: target.n_dims]))
        self.size = matrix_size(target)
        self.noise = ROUNDING * self.size
        # The eigenvalues of S'S carry an error of ε λ₁², which is ε λ₁² / λ in a singular value.
        # That algorithm keeps half of double precision, so it is allowed for only up to 8 digits.
        floor = ROUNDING**0.5 * self.values[0] * (digits <= DIGITS)
        self.moved = self.noise + floor * (floor / (self.values + floor + self.noise))
        self.moved[self.values == 0] = ROUNDING**0.5 * self.size  # a null eigenvalue, rounded

    def spectrum(self, given: Vector, power: int) -> Score:
        """Score singular values (power 1) or eigenvalues (power 2), each relative to itself."""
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

    def inertias(self, name: str, given: Vector) -> Score:
        """Score shares of inertia, or the Burt or adjusted inertias.

        In the units of its total, the square root of each moves at most eight times as far as the
        singular value does.
        """
        right, total = self.target.values[name], 1.0
        if name in SHARES:
            first = self.target.values.get(name.replace("shares", "inertias"), self.values**2)[0]
            total = first / right[0] if first and right[0] else 1.0
        right, moved = right[: len(given)], 8 * self.moved[: len(given)] / total**0.5
        return score(
            np.where(np.isnan(given) & (right == 0), 0.0, given),
            right,
            size=np.where(right > 0, right, 1.0),
            forgiven=moved * (2 * right**0.5 + moved),
            digits=self.digits,
            where=lambda k: f"dimension {k + 1}",
            free=right == 0,
        )

    def points(self, name: str, given: Matrix, power: float, guide: Guide | None) -> Score | None:
        """Score coordinates, after aligning the right axes with the `guide` or with these points.

        If singular values are close but not tied, rounding can rotate their axes noticeably, so
        the first comparison is lenient. The space that those axes span is still well determined,
        and the second comparison checks it.
        """
        given = given[:, : self.rank]  # the axis of a null dimension is arbitrary
        leader = guide or (name, given, power)
        first = self._points(name, given, power, leader, self.noise)
        if first is None or not first.passed or name not in COORDINATES:
            return first
        second = self._points(name, given, power, leader, self.noise + CLOSE * self.values[:-1])
        return first if second is None or second.passed else second

    def _points(
        self, name: str, given: Matrix, power: float, guide: Guide, tied: Vector | float
    ) -> Score | None:
        values, right = self.values[: self.rank], np.full(given.shape, np.nan)
        leader, points, scale = guide
        for group, _ in self._groups(tied):
            asked, led = (
                slice(group.start, min(group.stop, self.rank)),
                self._standard(leader, group),
            )
            # If n_dims cuts a tie, only the rows or the columns show which axes were chosen.
            if leader in COORDINATES or (asked == group and np.isfinite(led).all()):
                turn = _procrustes(
                    led,
                    points[:, asked] * (values[group.start] / values[asked]) ** scale,
                    _weights(self.target.side(leader)),
                    self.target.skew,
                )
                right[:, asked] = self._standard(name, group) @ turn * values[asked] ** power
        mass = _weights(self.target.side(name)).sum() if name in COORDINATES else 1.0
        size = np.maximum(np.abs(right), values**power / mass**0.5)
        return self._score(name, given, right, size, self._reach(name, tied) * values**power)

    def squares(self, name: str, given: Matrix) -> Score | None:
        """Score contributions, cos² or η².

        These depend on the rotation of tied axes, so their sum over a tie is compared. If `n_dims`
        cuts the tie, the only check is that each value lies between 0 and 1.
        """
        given, side = given[:, : self.rank], self.target.side(name)
        right = self.target.values[name][:, : self.rank].copy()
        cut = np.zeros(self.rank, dtype=bool)
        for group, _ in self._groups(self.noise):
            part = np.clip(np.nan_to_num(given[:, group]), 0, 1)
            if group.stop > self.rank:
                right[:, group], cut[group] = part + 0 * right[:, group], True
            elif group.stop - group.start > 1:
                part += ROUNDING**2
                right[:, group] = part * (right[:, group].sum(1) / part.sum(1))[:, None]
        moved = 2 * self._turning(self.noise)
        if name in COSINES and side.distances is not None:
            reach = self._reach(name, self.noise) * self.values[: self.rank]
            moved = 2 * ratio(reach, side.distances[:, None])
        mean = np.nan_to_num(right).mean(axis=0)
        size = np.maximum(right, np.where(mean > 0, mean, 1.0))
        found = self._score(name, given, right, size, moved * (2 * right**0.5 + moved))
        return None if found and found.passed and cut.all() else found

    def _score(
        self, name: str, given: Matrix, right: Matrix, size: Matrix, forgiven: Matrix
    ) -> Score | None:
        # A singular value below the rounding error may come out as 0, and its axis as 0 / 0.
        hidden = (self.values <= self.moved)[: self.rank]
        i, k = np.nonzero(~np.isnan(right) & (np.isfinite(given) | ~hidden))
        if not i.size:
            return None
        return score(
            given[i, k],
            right[i, k],
            size=size[i, k],
            forgiven=forgiven[i, k],
            digits=self.digits,
            where=lambda n: f"{self.target.side(name).label(i[n])!r}, dimension {k[n] + 1}",
        )

    def _turning(self, tied: Vector | float) -> Vector:
        """The angle by which rounding can rotate each singular vector."""
        angles = np.zeros(self.rank)
        for group, gap in self._groups(tied):
            angles[group] = self.moved[group].max() / gap
        return angles

    def _reach(self, name: str, tied: Vector | float) -> Matrix:
        """How far rounding can move each point, in standard coordinates.

        A supplementary point is computed in principal coordinates, so its error is divided by λ.
        """
        reach = self._turning(tied) / _weights(self.target.side(name))[:, None] ** 0.5
        return reach if point_set(name) in SIDES else reach / self.values[: self.rank]

    def _groups(self, tied: Vector | float) -> list[tuple[slice, float]]:
        """The groups of tied singular values that are asked, each with its gap to the others."""
        values = np.concatenate([[np.inf], self.values, [self.target.next_value]])
        gaps = np.maximum(-np.diff(values), self.noise * ROUNDING)
        apart = (gaps[1:-1] > tied) | (self.values[1:] == 0)
        edges = [0, *(np.flatnonzero(apart) + 1), len(self.values)]
        return [(slice(a, b), min(gaps[a], gaps[b])) for a, b in pairwise(edges) if a < self.rank]

    def _standard(self, name: str, group: slice) -> Matrix:
        return self.target.values[name][:, group] / self.values[group]


def matrix_size(target: Target) -> float:
    """Roughly the norm of the weighted table before the fit is subtracted; 1 in ordinary CA."""
    masses = _weights(target.rows).sum() * _weights(target.cols).sum()
    return float(max(masses**-0.5, *target.values.get("singular_values", [0.0])[:1]))


def _weights(side: Side) -> Vector:
    assert side.weights is not None
    return side.weights


def _procrustes(right: Matrix, given: Matrix, weights: Vector, skew: bool) -> Matrix:
    """The orthonormal map that takes `right` closest to `given`. For one axis it is a sign.

    A skew plane (x, y) is treated as the complex axis x + iy. Unitary maps rotate and mix such
    axes, and they are exactly the orthogonal maps that do not mirror a plane.
    """
    given = np.where(np.abs(given) < 1e150, given, 0.0)
    if skew:
        right, given = (points[:, 0::2] + 1j * points[:, 1::2] for points in (right, given))
    u, _, vt = np.linalg.svd(right.conj().T @ (weights[:, None] * given), full_matrices=False)
    turn = u @ vt
    return np.kron(turn.real, np.eye(2)) + np.kron(turn.imag, [[0, 1], [-1, 0]]) if skew else turn
