"""Warnings about a map that is correct but dominated by the diagonal or by a single cell."""

import numpy as np

from refca import Fit, InputError, Solution
from refca.cli._models import is_square
from refca.core.axes.solution import residuals_of
from refca.core.data.square import cell_text, has_same_states, partners
from refca.core.errors import listed
from refca.core.messages import WarningNote, option

# The shares of the inertia from which the diagonal, or one cell, is said to dominate.
DIAGONAL, CELL = 0.5, 0.3


def advice(solution: Solution, fit: Fit) -> list[str]:
    """The warnings for a solution and its fit."""
    if not solution.total_inertia or solution.fit is None:  # subset CA cannot exclude cells
        return []
    return _diagonal(solution, fit) or _one_cell(solution, fit)


def _diagonal(s: Solution, fit: Fit) -> list[str]:
    try:  # without its diagonal, a 2 × 2 table would have nothing to analyse
        if min(fit.table.shape) < 3 or not (is_square(fit.table) and has_same_states(fit.table)):
            return []
    except InputError:
        return []
    i, j = np.transpose(list(partners(fit.table)[0].items()))
    if (fit.expected[i, j] > 0).any() and not np.nansum(fit.table.counts[i, j]):
        text = "The diagonal is all zeros, and they are taken as counts"
        return _exclude("diagonal", f"{text}. If those cells cannot occur", "zero-diagonal")
    rows = dict(zip(s.row_labels, s.row_weights, strict=True))
    cols = dict(zip(s.col_labels, s.col_weights, strict=True))
    weights = np.array([rows.get(fit.row_labels[k], np.inf) for k in i])  # inf: left out
    weights *= [cols.get(fit.col_labels[k], np.inf) for k in j]
    residuals = fit.residuals[i, j] / residuals_of(s).total
    share = (residuals**2 / weights).sum() / s.total_inertia
    if share < DIAGONAL or residuals.sum() <= 0:
        return []
    text = f"The diagonal dominates: it holds {share:.0%} of the inertia"
    return _exclude("diagonal", f"{text}. To see the pattern in the other cells", "diagonal")


def _one_cell(s: Solution, fit: Fit) -> list[str]:
    held = residuals_of(s)
    if fit.df_adjusted < 4 or held.point_inertias[0].max() < CELL * s.total_inertia:
        return []  # with so few df, some cell is bound to dominate
    shares = (held.matrix**2 / s.total_inertia).round(12)
    i, j = divmod(int(shares.argmax()), shares.shape[1])
    if shares[i, j] < CELL:
        return []
    row, col = s.row_labels[i], s.col_labels[j]
    a, b = listed([row]), listed([col])
    what = f"One cell dominates: row {a}, column {b} holds {shares[i, j]:.0%}"
    if s.method == "skew_ca":  # the mirror image has the same share, and then fits exactly
        what = f"One pair dominates: {a} and {b} hold {2 * shares[i, j]:.0%}"
    return _exclude(cell_text(row, col), f"{what} of the inertia. To see the rest", "one-cell")


def _exclude(cells: str, reason: str, kind: str) -> list[str]:
    """A warning that ends with the option to add. A full stop could be taken as part of a label."""
    stop = "." * (cells == "diagonal")
    return [WarningNote(f"{reason}, add {option('exclude', cells)}{stop}", kind, "exclude")]
