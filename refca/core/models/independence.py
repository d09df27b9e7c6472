"""Independence, and quasi-independence on any pattern of cells."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from refca.core import formulas
from refca.core.arrays import EPS, Mask, Matrix, Vector, ratio
from refca.core.data.sequences import sequence_notes
from refca.core.data.square import Exclude, modelled_cells
from refca.core.data.table import (
    Table,
    TableLike,
    cell_names,
    filled,
    set_aside,
    subtable,
)
from refca.core.data.validation import validated
from refca.core.errors import InputError, check_choice
from refca.core.models import newton, small_counts, support
from refca.core.models.fit import Fit, fit_notes, fitted_counts

MAX_SWEEPS = 300
TRUSTED_RANGE = 1e5  # of fitted values; beyond it, margins can match while a small cell is off


def independence(table: TableLike) -> Fit:
    """Fit m_ij = f_i+ f_+j / n to a complete table.

    Parameters
    ----------
    table : Table, nested list, array or DataFrame
        Empty rows and columns are set aside with a warning.

    Examples
    --------
    >>> fit = independence([[30, 10], [10, 30]])
    >>> fit.chi2, fit.df
    (20.0, 1)
    """
    return fit_independence(*complete_table(table))


def quasi_independence(table: TableLike, exclude: Exclude = None) -> Fit:
    """Fit m_ij = n α_i β_j to the cells that are not excluded.

    Parameters
    ----------
    table : Table, nested list, array or DataFrame
        Cells without a count (NaN) are always excluded.
    exclude : "diagonal", boolean mask, or list of (row, column) pairs, optional
        A pair holds labels, or positions from 0. "diagonal" may stand in the list too.

    Examples
    --------
    >>> fit = quasi_independence([[1586, 117, 49], [103, 1540, 40], [34, 17, 359]], "diagonal")
    >>> round(fit.chi2, 2), fit.df
    (2.53, 1)
    """
    table, notes = validated(table)
    modelled, pairing = modelled_cells(table, exclude)
    rows, cols = (margin > 0 for margin in formulas.margins(filled(table)))
    notes += pairing + set_aside(table.row_labels, table.col_labels, rows, cols)
    notes += sequence_notes(table)
    fit = fit_quasi_independence(subtable(table, rows, cols), modelled[np.ix_(rows, cols)], notes)
    return small_counts.add_warning(fit)


def quasi_independence_iterates(
    table: TableLike,
    exclude: Exclude = None,
    *,
    algorithm: Literal["proportional", "completion"] = "proportional",
) -> Iterator[Matrix]:
    """Yield iterates 0, 1, 2, ... of either algorithm of de Leeuw & van der Heijden, without end.

    Parameters
    ----------
    table, exclude
        As for `quasi_independence`.
    algorithm : {"proportional", "completion"}
        "proportional" rescales the modelled cells, from ones, and tends to the expected counts
        (the paper's Table 2). "completion" refills the excluded cells, from their counts or 0,
        and tends to the completed table (Table 3).

    Examples
    --------
    >>> from itertools import islice
    >>> vote = [[1586, 117, 49], [103, 1540, 40], [34, 17, 359]]
    >>> steps = quasi_independence_iterates(vote, "diagonal", algorithm="completion")
    >>> [round(float(r[0, 0]), 2) for r in islice(steps, 2)]
    [1586.0, 785.1]
    """
    table, _ = validated(table)
    modelled, _ = modelled_cells(table, exclude)
    _check_modelled(filled(table), modelled)
    check_choice(algorithm, "algorithm", ("proportional", "completion"))
    if algorithm == "proportional":
        return _proportional_iterates(table.counts, modelled)
    return _completion_iterates(filled(table), modelled)


def complete_table(table: TableLike) -> tuple[Table, tuple[str, ...]]:
    """A table with a count in every cell, without its empty lines, and a note of those."""
    table, notes = validated(table)
    row_sums, col_sums = formulas.margins(table.counts)
    if np.isnan(row_sums).any():
        raise InputError(
            f"no count in {cell_names(table, np.isnan(table.counts), 3)}; "
            "quasi_independence and quasi_ca leave such cells out"
        )
    rows, cols = row_sums > 0, col_sums > 0
    notes += set_aside(table.row_labels, table.col_labels, rows, cols) + sequence_notes(table)
    notes += small_counts.warning_from_margins(row_sums[rows], col_sums[cols], notes)
    return subtable(table, rows, cols), notes


def fit_independence(table: Table, notes: tuple[str, ...] = ()) -> Fit:
    """`independence`, past the door."""
    df = (table.shape[0] - 1) * (table.shape[1] - 1)
    expected = fitted_counts(table, formulas.independent(table.counts), df)
    return Fit("independence", table, np.ones(table.shape, bool), expected, df, df, notes)


def fit_quasi_independence(table: Table, modelled: Mask, notes: tuple[str, ...] = ()) -> Fit:
    """`quasi_independence`, past the door: each block of positive cells is fitted by itself."""
    counts = filled(table)
    _check_modelled(counts, modelled)
    positive = support.positive_cells(counts, modelled)
    alpha, beta, n_blocks = block_factors(counts / table.n, positive)
    df, df_adjusted = support.additive_df(modelled), support.additive_df(positive)
    fitted = formulas.quasi_independent(table.counts, positive, table.n * alpha, beta)
    notes += fit_notes(table, modelled & ~positive, df)
    if n_blocks > 1:
        notes += (
            f"The positive cells fall into {n_blocks} separate blocks, which df allows for. "
            "Between blocks α_i β_j, and so the completed table, is not identified.",
        )
    return Fit(
        "quasi-independence",
        table,
        modelled,
        fitted_counts(table, fitted, df_adjusted),
        df,
        df_adjusted,
        notes,
        (alpha, beta) if n_blocks == 1 else None,
    )


def block_factors(p: Matrix, positive: Mask) -> tuple[Vector, Vector, int]:
    """Fit α_i β_j to each separate block of the `positive` cells, and count the blocks."""
    row_block, col_block = support.blocks(positive, positive)
    occupied = np.intersect1d(row_block, col_block)
    alpha, beta = np.zeros_like(p[:, 0]), np.zeros_like(p[0])
    for block in occupied:
        rows, cols = row_block == block, col_block == block
        alpha[rows], beta[cols] = _factors(p[rows][:, cols], positive[rows][:, cols])
    return alpha, beta, len(occupied)


def identified_factors(fit: Fit, way_out: str) -> tuple[Vector, Vector]:
    """α and β, or an error that names an excluded cell in which their product is not identified."""
    if fit.factors is not None:
        return fit.factors
    positive = fit.modelled & (fit.expected > 0)
    row_block, col_block = support.blocks(positive, positive)
    between = (row_block[:, None] != col_block) & ~fit.modelled
    between &= np.outer(positive.any(axis=1), positive.any(axis=0))
    raise InputError(
        "the cells fitted above 0 fall into separate blocks, so the completion is not identified "
        f"in {cell_names(fit.table, between, 3)}; {way_out}"
    )


def _check_modelled(counts: Matrix, modelled: Mask) -> None:
    if not (modelled & (counts > 0)).any():
        raise InputError(
            "every cell with a positive count is excluded",
            way_out="exclude fewer cells",
            option="exclude",
        )


def _factors(p: Matrix, modelled: Mask) -> tuple[Vector, Vector]:
    """α and β of one block, by the paper's first algorithm or, where that crawls, by Newton's."""
    rows, cols = formulas.modelled_margins(p, modelled)
    k, beta = modelled.astype(float), np.ones(len(cols))
    last = np.inf
    for _ in range(MAX_SWEEPS):
        previous = beta
        alpha, beta = formulas.proportional_sweep(rows, cols, k, beta)
        change = np.ptp(beta / previous)
        if change <= 8 * EPS and (change == 0 or change >= last):  # rounding is all that moves
            if alpha.max() * beta.max() < TRUSTED_RANGE * alpha.min() * beta.min():
                return alpha, beta
            break
        last = change
    if len(rows) < len(cols):
        return _newton_factors(p.T, k.T, alpha)[::-1]
    return _newton_factors(p, k, beta)


def _newton_factors(p: Matrix, k: Matrix, start: Vector) -> tuple[Vector, Vector]:
    """Solve eq. (1b) for β from where the sweeps left it, with α matched to it by eq. (1a)."""
    p = p * k
    rows = p.sum(axis=1)

    def step(beta: Vector) -> tuple[Vector, float]:
        q = np.outer(formulas.matching_factors(rows, k, beta), beta) * k
        rounding = newton.exact_sums(p - q, lambda layer: layer.sum(axis=1))  # 0 by eq. (1a)
        score = newton.exact_sums(p - q, lambda layer: layer.sum(axis=0)) - (rounding / rows) @ q
        q /= rows[:, None] ** 0.5
        direction = newton.solve(newton.laplacian(q.T @ q), score)
        return direction - direction.mean(), float(np.ptp(direction))

    beta = newton.newton(start, step)
    return formulas.matching_factors(rows, k, beta), beta


def _proportional_iterates(counts: Matrix, modelled: Mask) -> Iterator[Matrix]:
    row_sums, col_sums = formulas.modelled_margins(counts, modelled)
    rows, cols = row_sums > 0, col_sums > 0
    k = modelled[np.ix_(rows, cols)].astype(float)
    yield np.where(modelled, 1.0, counts)
    alpha, beta = np.zeros(len(rows)), ratio(col_sums, col_sums)
    while True:
        alpha[rows], beta[cols] = formulas.proportional_sweep(
            row_sums[rows], col_sums[cols], k, beta[cols]
        )
        yield formulas.quasi_independent(counts, modelled, alpha, beta)


def _completion_iterates(r: Matrix, modelled: Mask) -> Iterator[Matrix]:
    while True:
        yield r.copy()
        r = formulas.completion_sweep(r, modelled)
