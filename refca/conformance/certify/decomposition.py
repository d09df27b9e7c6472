"""The decomposition D^(-1/2) (P - Q) E^(-1/2) = K Ω L'; de Leeuw & van der Heijden, eq. (9)."""

from itertools import product
from typing import Any

from refca.conformance.certify import derived_quantities
from refca.conformance.certify.precision import TOLERANCE, Number, Rows, mp, require

NEAR = mp.mpf("0.999")  # further axes are kept while their singular values are this close


def decompose(
    residuals: Rows, d: list[Number], e: list[Number], count: int, n_dims: int, skew: bool = False
) -> dict[str, Any]:
    """Find `count` singular values and `n_dims` principal axes. A point of weight 0 gets None."""
    require(n_dims <= count, f"the table has {n_dims} dimensions")
    rows, cols = ([k for k, weight in enumerate(side) if weight] for side in (d, e))
    z = mp.matrix([[residuals[i][j] / mp.sqrt(d[i] * e[j]) for j in cols] for i in rows])
    k, diagonal, lt = mp.svd_r(z)
    omega = [value if value > TOLERANCE else mp.zero for value in diagonal]
    rank = sum(map(bool, omega))
    left, right = [k.column(s) for s in range(rank)], [lt.T.column(s) for s in range(rank)]
    if skew:
        left, right = _planes(z, omega, left)
    _check(z, left, omega, right)

    last = omega[n_dims - 1]
    n_axes = max(n_dims, sum(value > NEAR * last for value in omega[:count]))
    axes = {
        "singular_values": omega[:count],
        "total_inertia": mp.fsum(z, squared=True) if rank else mp.zero,
        "row_coordinates": _principal(left, omega[:n_axes], d, rows),
        "col_coordinates": _principal(right, omega[:n_axes], e, cols),
        "row_weights": [weight or None for weight in d],
        "col_weights": [weight or None for weight in e],
    }
    return axes | derived_quantities.of_points(axes, residuals)


def _planes(z: Any, omega: list[Number], vectors: list[Any]) -> tuple[list[Any], list[Any]]:
    """K and L of Z = Σ ω (x y' - y x'), where y = -Z x / ω; Groenen & van der Heijden, eq. (8)."""
    left: list[Any] = []
    right: list[Any] = []
    while len(left) < len(vectors):
        value = omega[len(left)]
        tied = [
            v for v, other in zip(vectors, omega, strict=False) if abs(other - value) < TOLERANCE
        ]
        x = max((v - sum(mp.fdot(v, u) * u for u in left) for v in tied), key=mp.norm)
        x /= mp.norm(x)
        y = -(z * x) / value
        left += [x, y]
        right += [y, -x]
    return left, right


def _check(z: Any, left: list[Any], omega: list[Number], right: list[Any]) -> None:
    rest = z - sum(value * u * v.T for u, value, v in zip(left, omega, right, strict=False))
    require(mp.mnorm(rest, "f") < TOLERANCE, "the decomposition gives the matrix back")
    for side, s, t in product((left, right), range(len(left)), range(len(left))):
        require(abs(mp.fdot(side[s], side[t]) - (s == t)) < TOLERANCE, "the axes are orthonormal")


def _principal(axes: list[Any], omega: list[Number], weights: list[Number], at: list[int]) -> Rows:
    """The principal coordinates D^(-1/2) K Ω."""
    points: Rows = [[None] * len(omega) for _ in weights]
    for (place, i), (s, value) in product(enumerate(at), enumerate(omega)):
        entry = axes[s][place] if value else mp.zero
        points[i][s] = entry * value / mp.sqrt(weights[i]) if abs(entry) > TOLERANCE else mp.zero
    return points
