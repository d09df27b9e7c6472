"""Estimation of the symmetry models, m_ij = a_i b_j s_ij with s_ij = s_ji.

The tilt of state i is the ratio t_i = a_i / b_i. Given the tilts, the fit is
m_ij = (f_ij + f_ji) t_i / (t_i + t_j). The likelihood equations say that the residuals add up to 0
over each free margin. `links` holds the information that each pair of states gives on its tilts.
"""

import numpy as np

from refca.core import formulas
from refca.core.arrays import Mask, Matrix, Vector, ratio
from refca.core.models import newton, support


def estimate(p: Matrix, pairs: Mask, design: Matrix) -> Vector:
    """The tilts that solve the likelihood equations; [Panel] eq. (5) to (7)."""
    if design.shape[1] == 1 or not pairs.any():
        return np.ones(len(p))

    def step(tilt: Vector) -> tuple[Vector, float]:
        links = formulas.symmetric(p, tilt) * (tilt / (tilt[:, None] + tilt))
        direction = _direction(formulas.symmetry_residuals(p, tilt), links, design)
        change = np.abs(direction[:, None] - direction).max(where=pairs, initial=0.0)
        return direction - direction.mean(), float(change)

    return newton.newton(_start(p) if support.all_free(design) else np.ones(len(p)), step)


def _start(p: Matrix) -> Vector:
    """Starting values for quasi-symmetry, from a fixed-point iteration.

    The equation of state i is t_i = Σ_j w_ij t_j / Σ_j w_ji, with w_ij = p_ij / (t_i + t_j). In a
    large table one pass through these equations costs far less than a Newton step. The passes end
    once they make little progress.
    """
    tilt, last = ratio(*formulas.margins(p)).clip(0.1, 10), 8.0
    w = np.empty(p.shape)
    for _ in range(len(p) // 12):
        np.divide(p, np.add(tilt[:, None], tilt, out=w), out=w)
        leaving, entering = w @ tilt, w.sum(axis=0)
        linked = (leaving > 0) & (entering > 0)
        logs = np.log(leaving[linked] / tilt[linked]) - np.log(entering[linked])
        change = np.abs(logs).max(initial=0.0)
        if not newton.LAST_STEP / 100 < change < 0.7 * last:
            break
        tilt[linked] *= np.exp(logs)
        last = change
    return tilt


def refined(r: Matrix, expected: Matrix, design: Matrix) -> Matrix:
    """Make the residuals r = f - m exactly skew-symmetric, and accurate where m is large.

    Of r_ij and -r_ji, the one from the smaller cell is the more accurate. Where both cells are
    large, one more Newton step restores the lost digits. That step is too small to change m, so it
    is applied to r. A residual of exactly 0 is kept.
    """
    m = np.nan_to_num(expected)
    r = np.where(m < m.T, r, np.where(m > m.T, 0.0 - r.T, (r - r.T) / 2))
    links = np.minimum(m, m.T) * ratio(np.maximum(m, m.T), m + m.T)  # m_ij m_ji / (m_ij + m_ji)
    direction = _direction(r, links, design)
    return np.where(r == 0, r, r - links * (direction[:, None] - direction))


def _direction(residuals: Matrix, links: Matrix, design: Matrix) -> Vector:
    """Newton's step for the log tilts."""
    if support.all_free(design):
        score = newton.exact_sums(residuals, lambda layer: layer.sum(axis=1))
        return newton.solve(newton.laplacian(links), score)
    score = newton.exact_sums(residuals, lambda layer: layer.sum(axis=1) @ design)
    return design @ newton.solve(_between_groups(links, design), score)


def _between_groups(links: Matrix, z: Matrix) -> Matrix:
    """The information Z' L Z, from the links between groups only, which avoids cancellation."""
    return z.T @ (z * (links @ (1 - z)) - (1 - z) * (links @ z))
