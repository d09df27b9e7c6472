"""The decomposition S = U Λ J U' of a skew-symmetric S; Groenen & van der Heijden, eq. (8).

A plane is a pair of vectors (x, y) with S x = -λ y and S y = λ x. It is held as the complex vector
z = x + iy. The orientation rule of `decomposition` then rotates a plane in the same way as it
chooses the sign of an axis, and it does not mix tied planes.
"""

import numpy as np

from refca.core import formulas
from refca.core.arrays import Matrix, Vector
from refca.core.axes import fast
from refca.core.axes.decomposition import Decomposition, extended, orient, refined
from refca.core.axes.residuals import Residuals


def skew_svd(s: Residuals, n_planes: int) -> Decomposition:
    """The first `n_planes` planes, oriented by the rule. Each singular value appears twice."""
    if fast.takes_full_svd(s, 2 * n_planes):
        values, z = all_planes(s.matrix)
    else:
        values, z = leading_planes(s, n_planes)
    values = orient(s, values, n_planes, z)
    u = np.ascontiguousarray(z[:, : len(values)]).view(float)  # the x and the y of each plane
    values = values.repeat(2)
    u = refined(u, s.times(formulas.quarter_turn(u)), values, s.point_inertias[0])
    u = extended(u, s.row_weights, 2 * n_planes)
    return u, np.pad(values, (0, 2 * n_planes - len(values))), formulas.quarter_turn(u)


def all_planes(skew: Matrix) -> tuple[Vector, Matrix]:
    """λ and z of every plane, computed in real arithmetic.

    The Hessenberg form Q'SQ is also skew-symmetric, so it links each column of Q to its two
    neighbours only. S therefore maps the odd columns of Q onto the even ones, and the SVD of that
    map gives y and x.
    """
    from scipy.linalg import hessenberg

    h, q = hessenberg(skew, calc_q=True)
    below = np.diag(np.diag(h, -1), -1)
    x, values, yt = np.linalg.svd(below[0::2, 1::2] - below.T[0::2, 1::2], full_matrices=False)
    return values, q[:, 0::2].copy() @ x + 1j * (q[:, 1::2].copy() @ yt.T)


def leading_planes(s: Residuals, n_planes: int) -> tuple[Vector, Matrix]:
    """λ and z of the planes in the span of the leading singular vectors.

    A right singular vector and its left one span a plane, so taking both leaves no plane in half.
    """
    u, _, v = fast.leading(s, 2 * n_planes)
    if not v.size:
        return np.empty(0), v.astype(complex)
    basis = np.linalg.qr(np.hstack([v, u]))[0]
    within = basis.T @ s.times(basis)
    values, z = all_planes((within - within.T) / 2)
    return values, basis @ z
