"""S = U Λ V' by a full SVD, and the rule that makes U and V the same on every machine.

The rule: an axis points towards the row that contributes most to it (the first, among equals).
Where singular values are tied, the first axis passes through the row that contributes most to all
of them, the next through the row that contributes most to what is left, and so on. So the row that
contributes most to a skew plane lies on its positive horizontal axis.
"""

from itertools import pairwise

import numpy as np

from refca.core.arrays import Matrix, Vector
from refca.core.axes.residuals import Residuals

Decomposition = tuple[Matrix, Vector, Matrix]


def full_svd(s: Residuals) -> Decomposition:
    """The definition, against which the routes in `fast` are tested."""
    u, values, vt = np.linalg.svd(s.matrix, full_matrices=False)
    return u, values, vt.T


def canonical(s: Residuals, found: Decomposition, n_dims: int, refine: bool) -> Decomposition:
    """The first `n_dims` dimensions, turned by the rule; the arrays in `found` are reused.

    Singular values that are only rounding become 0, and get any orthonormal axes by the same rule.
    """
    u, values, v = found
    noise = s.noise(values.max(initial=0.0))
    rank = min(int((values > noise).sum()), n_dims)
    for tied in ties(values[values > noise], noise, rank):
        wanted = slice(tied.start, min(tied.stop, rank))
        turn = rotation(u[:, tied], wanted.stop - wanted.start)
        u[:, wanted], v[:, wanted] = np.dot(u[:, tied], turn), np.dot(v[:, tied], turn)
    u, values, v = u[:, :rank], values[:rank], v[:, :rank]
    if refine:
        row_inertias, col_inertias = s.point_inertias
        u = refined(u, s.times(v), values, row_inertias)
        v = refined(v, s.transposed_times(u), values, col_inertias)
    return (
        extended(u, s.row_weights, n_dims),
        np.pad(values, (0, n_dims - rank)),
        extended(v, s.col_weights, n_dims),
    )


def ties(values: Vector, noise: float, count: int) -> list[slice]:
    """The runs of equal values that begin among the first `count`."""
    edges = [0, *(np.flatnonzero(-np.diff(values) > noise) + 1), len(values)]
    return [slice(a, b) for a, b in pairwise(edges) if a < count]


def rotation(vectors: Matrix, count: int) -> Matrix:
    """The first `count` columns of the rotation (for one vector, the sign) that the rule asks."""
    shares = (np.abs(vectors) ** 2).sum(axis=1)
    turn = np.zeros((vectors.shape[1], count), dtype=vectors.dtype)
    for k in range(count):
        turn[:, k] = _unit(vectors[_first_largest(shares)].conj(), turn[:, :k])
        if k + 1 < count:
            shares = shares - np.abs(vectors @ turn[:, k]) ** 2
    return turn


def extended(vectors: Matrix, weights: Vector, count: int) -> Matrix:
    """Add axes for null dimensions: orthonormal, and centred if there is room for that."""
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
    """Take the entries of light lines from the transition formula U = S V / Λ.

    An SVD gives each entry to about ε, which division by the root of a tiny weight would blow up.
    The formula gives it to ε times the length of its line of S over λ: better, if that is below 1.
    """
    np.divide(product, values, out=vectors, where=inertias[:, None] < values**2 / 100)
    return vectors


def _first_largest(shares: Vector) -> int:
    return int(np.argmax(shares >= shares.max() * (1 - 1e-8)))


def _unit(x: Vector, basis: Matrix) -> Vector:
    """The direction of the part of x that is orthogonal to the basis."""
    for _ in range(2):  # once leaves rounding behind
        x = x - basis @ (x.conj() @ basis).conj()
    return x / np.linalg.norm(x)
