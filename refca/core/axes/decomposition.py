"""The full SVD S = U Λ V', and the orientation rule that makes U and V the same on every machine.

The rule is that each axis points towards the row that contributes most to it, or to the first of
several such rows. If singular values are tied, the first of their axes passes through the row that
contributes most to all of them together. The next passes through the row that contributes most to
what remains, and so on. In a skew CA, the row that contributes most to a plane therefore lies on
the positive horizontal axis.
"""

from itertools import pairwise

import numpy as np

from refca.core.arrays import Matrix, Vector
from refca.core.axes.residuals import Residuals

Decomposition = tuple[Matrix, Vector, Matrix]


def full_svd(s: Residuals) -> Decomposition:
    """The SVD of the dense matrix S. The algorithms in `fast` are tested against it."""
    u, values, vt = np.linalg.svd(s.matrix, full_matrices=False)
    return u, values, vt.T


def canonical(s: Residuals, found: Decomposition, n_dims: int, refine: bool) -> Decomposition:
    """Orient the first `n_dims` dimensions by the rule. The arrays in `found` are overwritten.

    A singular value that is within rounding error of 0 becomes 0. It gets an axis that is
    orthonormal to the others, chosen by the same rule.
    """
    u, values, v = found
    values = orient(s, values, n_dims, u, v)
    rank = len(values)
    u, v = u[:, :rank], v[:, :rank]
    if refine:
        row_inertias, col_inertias = s.point_inertias
        u = refined(u, s.times(v), values, row_inertias)
        v = refined(v, s.transposed_times(u), values, col_inertias)
    return (
        extended(u, s.row_weights, n_dims),
        np.pad(values, (0, n_dims - rank)),
        extended(v, s.col_weights, n_dims),
    )


def orient(s: Residuals, values: Vector, count: int, *vectors: Matrix) -> Vector:
    """Turn the first `count` axes in place, so that the first set of vectors satisfies the rule.

    Returns their singular values, without those that are within rounding error of 0.
    """
    noise = s.noise(values.max(initial=0.0))
    values = values[values > noise]
    for tied in ties(values, noise, min(len(values), count)):
        wanted = slice(tied.start, min(tied.stop, count))
        turn = rotation(vectors[0][:, tied], wanted.stop - wanted.start)
        for axes in vectors:
            axes[:, wanted] = np.dot(axes[:, tied], turn)
    return values[:count]


def ties(values: Vector, noise: float, count: int) -> list[slice]:
    """Split descending values into groups of equal ones, as far as the first `count` reach."""
    edges = [0, *(np.flatnonzero(-np.diff(values) > noise) + 1), len(values)]
    return [slice(a, b) for a, b in pairwise(edges) if a < count]


def rotation(vectors: Matrix, count: int) -> Matrix:
    """The first `count` columns of the rotation that satisfies the rule; for one vector, a sign."""
    shares = (np.abs(vectors) ** 2).sum(axis=1)
    turn = np.zeros((vectors.shape[1], count), dtype=vectors.dtype)
    for k in range(count):
        turn[:, k] = _unit(vectors[_first_largest(shares)].conj(), turn[:, :k])
        if k + 1 < count:
            shares = shares - np.abs(vectors @ turn[:, k]) ** 2
    return turn


def extended(vectors: Matrix, weights: Vector, count: int) -> Matrix:
    """Add orthonormal axes for the singular values of 0. They are centred if that is possible."""
    rank = vectors.shape[1]
    if rank == count:
        return vectors
    basis = np.zeros((len(vectors), count + 1))
    basis[:, 1 : rank + 1] = vectors
    trivial = np.sqrt(weights / weights.sum())
    if count < len(vectors) and np.abs(trivial @ vectors).max(initial=0.0) < 0.5 / (rank + 1):
        basis[:, 0] = _unit(trivial, vectors)
    shares = 1 - np.einsum("ij,ij->i", basis, basis)
    for k in range(rank + 1, count + 1):
        row = (np.arange(len(basis)) == _first_largest(shares)).astype(float)
        basis[:, k] = _unit(row, basis[:, :k])
        shares -= basis[:, k] ** 2
    return basis[:, 1:]


def refined(vectors: Matrix, product: Matrix, values: Vector, inertias: Vector) -> Matrix:
    """Recompute the entries of points with little inertia by the transition formula U = S V / Λ.

    An SVD gives each entry of U with an error of about ε, and division by the square root of a tiny
    weight would magnify that error. The error of the formula is ε times the length of the point's
    row of S, divided by λ. The formula is used where that factor is below 0.1.
    """
    np.divide(product, values, out=vectors, where=inertias[:, None] < values**2 / 100)
    return vectors


def _first_largest(shares: Vector) -> int:
    return int(np.argmax(shares >= shares.max() * (1 - 1e-8)))


def _unit(x: Vector, basis: Matrix) -> Vector:
    """The direction of the part of x that is orthogonal to the basis."""
    for _ in range(2):  # the second pass removes the rounding error of the first
        x = x - basis @ (x.conj() @ basis).conj()
    return x / np.linalg.norm(x)
