"""Warnings about an analysis that is right but may mislead, each with what would help."""

import shlex

import numpy as np

from refca import Fit, Solution
from refca.cli._models import is_square
from refca.core.arrays import Matrix
from refca.core.data.square import partners

# The shares of the inertia from which the diagonal, or one cell, is said to dominate.
DIAGONAL, CELL = 0.5, 0.3


def advice(solution: Solution, fit: Fit) -> list[str]:
    """The warnings for a solution and its fit."""
    skew = solution.method == "skew_ca"
    found = _small_counts(fit, skew)
    if not solution.total_inertia:
        return found
    shares = _cell_shares(solution, fit)
    return found + _blocks(solution) + (_diagonal(fit, shares) or _one_cell(fit, shares, skew))


def _blocks(solution: Solution) -> list[str]:
    """Ordinary CA has a singular value of 1 for each block after the first."""
    if solution.method != "ca" or solution.singular_values[0] < 1 - 1e-12:
        return []
    return [
        "The table falls into separate blocks, with only zeros between them. A dimension of "
        "inertia 1 does no more than tell them apart; analyse each block alone."
    ]


def _small_counts(fit: Fit, skew: bool) -> list[str]:
    """The usual rule: no expected count below 1, and at most one in five below 5."""
    tested = fit.modelled & (fit.expected > 0)
    if skew:  # the diagonal, and a cell whose mirror image has no count, fit exactly
        tested &= fit.modelled.T & ~np.eye(len(tested), dtype=bool)
    expected = fit.expected[tested]
    small = int((expected < 5).sum())
    if not fit.df or not small or (5 * small <= expected.size and expected.min() >= 1):
        return []
    return [
        f"Small expected counts: {small} of {expected.size} are below 5 (the least is "
        f"{expected.min():.3g}), so the p values are rough. Merging rare categories helps."
    ]


def _cell_shares(solution: Solution, fit: Fit) -> Matrix:
    """Each cell's share of the inertia. A line that was set aside has none."""
    rows = dict(zip(solution.row_labels, solution.row_weights, strict=True))
    cols = dict(zip(solution.col_labels, solution.col_weights, strict=True))
    inertia = (fit.residuals / fit.table.n) ** 2
    inertia /= np.array([[rows.get(label, np.inf)] for label in fit.row_labels])
    inertia /= np.array([cols.get(label, np.inf) for label in fit.col_labels])
    return inertia / inertia.sum()


def _diagonal(fit: Fit, shares: Matrix) -> list[str]:
    if min(fit.table.shape) < 3 or not is_square(fit.table):  # 2 × 2 would leave nothing
        return []
    cells = tuple(np.transpose(list(partners(fit.table)[0].items())))
    if (fit.expected[cells] > 0).any() and not np.nansum(fit.table.counts[cells]):
        return [
            "The diagonal is all zeros, and they are taken as counts. If those cells cannot "
            "occur, add --exclude diagonal."
        ]
    share = shares[cells].sum()
    if share < DIAGONAL or fit.residuals[cells].sum() <= 0:
        return []
    return [
        f"The diagonal dominates: it holds {share:.0%} of the inertia. To see the pattern in the "
        "other cells, add --exclude diagonal."
    ]


def _one_cell(fit: Fit, shares: Matrix, skew: bool) -> list[str]:
    i, j = divmod(int(shares.round(12).argmax()), shares.shape[1])
    if shares[i, j] < CELL or fit.df_adjusted < 4:  # with so few df, some cell is bound to
        return []
    row, col = fit.row_labels[i], fit.col_labels[j]
    cell = shlex.quote(f"{row}{':' if ',' in row + col else ','}{col}")
    what = f"One cell dominates: row {row!r}, column {col!r} holds {shares[i, j]:.0%}"
    if skew:  # the mirror image has the same share, and fits exactly once the cell is excluded
        what = f"One pair dominates: {row!r} and {col!r} hold {2 * shares[i, j]:.0%}"
    sign = "=" if row.startswith("-") else " "
    return [f"{what} of the inertia. To see the rest, add --exclude{sign}{cell}"]
