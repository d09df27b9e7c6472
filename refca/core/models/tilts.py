"""The likelihood equations of the symmetry models: the residuals of a free margin add up to 0."""

import numpy as np

from refca.core import formulas
from refca.core.arrays import Mask, Matrix, Vector, ratio
from refca.core.models import newton, support


def estimate(p: Matrix, pairs: Mask, design: Matrix) -> Vector:
    """The tilts that solve the equations; [Panel] eq. (5) to (7)."""
    if design.shape[1] == 1 or not pairs.any():
        return np.ones(len(p))

    def step(tilt: Vector) -> tuple[Vector, float]:
        links = formulas.symmetric(p, tilt) * (tilt / (tilt[:, None] + tilt))
        direction = _direction(formulas.symmetry_residuals(p, tilt), links, design)
        change = np.abs(direction[:, None] - direction).max(where=pairs, initial=0.0)
        return direction - direction.mean(), float(change)

    return newton.newton(_start(p) if support.all_free(design) else np.ones(len(p)), step)


def _start(p: Matrix) -> Vector:
    """Free tilts from which Newton's method has little left to do.

    The equation of state i is t_i = Σ_j w_ij t_j / Σ_j w_ji, with w_ij = p_ij / (t_i + t_j). In a
    large table a sweep through these costs far less than a step of Newton's. Sweeps end once
    they gain little.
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
    """The residuals r = f - m, exactly skew, and with the digits back that large cells cost them.

    Of r_ij = -r_ji, the smaller cell has more digits. Where both are large, one more Newton step
    restores them: it is too small to change m, so it is taken on r. An exact 0 stays.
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
    """Z' L Z, from the links that leave each group: no large link inside a group has to cancel."""
    return z.T @ (z * (links @ (1 - z)) - (1 - z) * (links @ z))
