"""The formulas of the papers that the engine uses, as plain arithmetic on arrays.

No function here validates, branches on a value or iterates. Each one therefore runs on sympy
symbols as it does on floats, which lets `refca prove` check its theorems on this code.

The sources are [1985] van der Heijden; [QCA] de Leeuw & van der Heijden; [1990] van der Heijden, de
Vries & van Hooff; [Panel] Groenen & van der Heijden; and [Saporta]. P is the table of proportions
and Q is its fit. K, or `modelled`, marks the cells that the model restricts. In a symmetry model
π_ij = a_i b_j s_ij, the `tilt` of state i is t_i = a_i / b_i, the row over the column effect.
"""

import numpy as np

from refca.core.arrays import Mask, Matrix, Vector

# Independence and quasi-independence


def margins(p: Matrix) -> tuple[Vector, Vector]:
    """The row and column sums, which are the first choice of weights in [QCA] section 5."""
    return p.sum(axis=1), p.sum(axis=0)


def independent(p: Matrix) -> Matrix:
    """The fit of independence, p_i+ p_+j / p_++; [1985] eq. (1)."""
    rows, cols = margins(p)
    return np.outer(rows, cols / rows.sum())


def quasi_independent(p: Matrix, modelled: Mask, alpha: Vector, beta: Vector) -> Matrix:
    """The fit of quasi-independence: α_i β_j in K, and p_ij elsewhere; [1985] eq. (4)."""
    return np.where(modelled, np.outer(alpha, beta), p)


def matching_factors(margin: Vector, modelled: Matrix, other: Vector) -> Vector:
    """The α that satisfies [QCA] eq. (1a) for a given β; with K transposed, the β of eq. (1b)."""
    return margin / (modelled @ other)


def proportional_sweep(
    rows: Vector, cols: Vector, modelled: Matrix, beta: Vector
) -> tuple[Vector, Vector]:
    """One step of the first algorithm: match the row margins over K, then the columns; [QCA] §3."""
    alpha = matching_factors(rows, modelled, beta)
    return alpha, matching_factors(cols, modelled.T, alpha)


def completion_sweep(r: Matrix, modelled: Mask) -> Matrix:
    """One step of the second algorithm: r_ij ← r_i+ r_+j / r_++ outside K; [QCA] eq. (19)."""
    return np.where(modelled, r, independent(r))


def completed(p: Matrix, modelled: Mask, alpha: Vector, beta: Vector) -> Matrix:
    """The completed table R: p_ij in K, and α_i β_j elsewhere; [QCA] eq. (2)."""
    return np.where(modelled, p, np.outer(alpha, beta))


def modelled_margins(p: Matrix, modelled: Mask) -> tuple[Vector, Vector]:
    """The row and column sums over K, which are the second choice of weights; [QCA] eq. (14)."""
    return margins(np.where(modelled, p, 0))


def alpha_beta_weights(alpha: Vector, beta: Vector) -> tuple[Vector, Vector]:
    """α and β, scaled so that Σα = Σβ, which are the third choice of weights; [QCA] section 6."""
    balance = beta.sum() ** 0.5 / alpha.sum() ** 0.5
    return alpha * balance, beta / balance


# Symmetry


def symmetric(p: Matrix, tilt: Vector) -> Matrix:
    """Divide each sum p_ij + p_ji between its two cells in the ratio t_i : t_j.

    This is π_ij = a_i b_j s_ij of [1990] eq. (9), with t = a / b and with s eliminated. If all t_i
    are equal, it is the fit of symmetry, [Panel] eq. (4). If they are free, it is quasi-symmetry,
    eq. (7). If each is a product of one factor for each variable, it is eq. (5) and (6).
    """
    return (p + p.T) * (tilt[:, None] / (tilt[:, None] + tilt))


def symmetry_residuals(p: Matrix, tilt: Vector) -> Matrix:
    """`p - symmetric(p, tilt)`, arranged so that rounding leaves it exactly skew-symmetric."""
    return (p * tilt - p.T * tilt[:, None]) / (tilt[:, None] + tilt)


def mean_margins(p: Matrix) -> Vector:
    """d_i = (p_i+ + p_+i) / 2, the weights of both sides in skew CA; [Panel] eq. (9)."""
    rows, cols = margins(p)
    return (rows + cols) / 2


def quarter_turn(points: Matrix) -> Matrix:
    """Turn each plane by a right angle, which takes row points to column points; [Panel] eq. (8).

    The points are multiplied by J', where J is block diagonal with the blocks (0 1; -1 0).
    """
    x, y = points[:, 0::2], points[:, 1::2]
    return np.stack([y, -x], axis=2).reshape(points.shape)


# The fit


def chi_square(observed: Matrix, expected: Matrix) -> float:
    """Pearson's Σ (f - m)² / m over the cells given; [1985] eq. (2)."""
    residuals = observed - expected
    return (residuals * (residuals / expected)).sum()


# The decomposition


def scaled_residuals(p: Matrix, q: Matrix, row_weights: Vector, col_weights: Vector) -> Matrix:
    """Dr^(-1/2) (P - Q) Dc^(-1/2); [QCA] eq. (9)."""
    return (p - q) / np.outer(row_weights**0.5, col_weights**0.5)


def standard_coordinates(singular_vectors: Matrix, weights: Vector) -> Matrix:
    """X = D^(-1/2) U, so that X'DX = I; [1985] eq. (8)."""
    return singular_vectors / weights[:, None] ** 0.5


def scaled_coordinates(standard: Matrix, singular_values: Vector, power: float) -> Matrix:
    """X Λ^power: standard (0), symbiplot (1/2) or principal (1); [1985] section 3.1."""
    return standard * singular_values**power


def centroids(p: Matrix, weights: Vector, other_standard: Matrix) -> Matrix:
    """D^(-1) P Y, the transition formula; [QCA] eq. (8) and (13)."""
    return p @ other_standard / weights[:, None]


def reconstitution(
    q: Matrix, row_weights: Vector, col_weights: Vector, x: Matrix, values: Vector, y: Matrix
) -> Matrix:
    """Q + Dr X Λ Y' Dc, from standard coordinates; [QCA] eq. (10)."""
    return q + (row_weights[:, None] * x * values) @ (col_weights[:, None] * y).T


def squared_distances(p: Matrix, q: Matrix, row_weights: Vector, col_weights: Vector) -> Matrix:
    """Squared χ² distances between the rows; [QCA] eq. (12), which for CA is eq. (6)."""
    profiles = (p - q) / row_weights[:, None]
    return np.stack([squared_lengths(profiles - row, col_weights) for row in profiles])


def contributions(standard: Matrix, weights: Vector) -> Matrix:
    """Each point's share of the inertia of each dimension; [1985] eq. (12)."""
    return weights[:, None] * standard**2


def squared_lengths(profiles: Matrix, col_weights: Vector) -> Vector:
    """Squared χ² distances to the origin, from the rows of Dr^(-1) (P - Q); [QCA] eq. (12)."""
    return (profiles**2 / col_weights).sum(axis=1)


# Multiple CA and harmonic analysis


def category_means(membership: Matrix, weights: Vector, scores: Matrix) -> Matrix:
    """a = N^(-1) X' z, the mean score in each category; [Saporta] eq. (9)."""
    weighted = membership.T * weights
    return weighted @ scores / weighted.sum(axis=1, keepdims=True)


def between_variance(shares: Vector, means: Matrix) -> Matrix:
    """(n_x / n) a_x², whose sum over a variable's categories x is η²; [Saporta] eq. (6), §3.5."""
    return shares[:, None] * means**2


def category_distances(shares: Vector, others: Vector) -> Vector:
    """n / n_x - 1, a category's squared χ² distance to the origin; `others` is 1 - `shares`."""
    return others / shares


def standard_errors(shares: Vector, others: Vector, n: float) -> Vector:
    """√((n - n_x) / (n_x (n - 1))), for the mean of n_x standard scores drawn from n."""
    return (category_distances(shares, others) / (n - 1)) ** 0.5


def adjusted_values(eigenvalues: Vector, p: int) -> Vector:
    """(p λ - 1) / (p - 1) for p variables. Benzécri's inertias are the squares of those above 0."""
    return (p * eigenvalues - 1) / (p - 1)


def adjusted_burt(gram: Matrix, weights: Vector, p: int) -> Matrix:
    """Greenacre's adjusted Burt matrix, from the matrix S'S of the indicator table.

    It is the matrix S of the Burt table without its diagonal blocks. If no category is passive, its
    eigenvalues are 0 and the `adjusted_values`.
    """
    identity = np.eye(len(weights), dtype=int)
    return (p * gram - identity + np.outer(weights**0.5, weights**0.5)) / (p - 1)


def adjusted_total(burt_inertia: float, sizes: Vector, masses: Vector, p: int) -> float:
    """The mean inertia of the two-way tables of all pairs of variables.

    It is found from the inertia of the Burt table by removing that of the diagonal blocks. For each
    variable, `sizes` has the number of its categories and `masses` the sum of their weights.
    """
    within = (sizes - 2 * p * masses + (p * masses) ** 2).sum()
    return (p**2 * burt_inertia - within) / (p * (p - 1))
