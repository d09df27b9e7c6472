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
TRUSTED_RANGE = 1e5  # of fitted values; beyond it, margins can match while a small cell is wrong


def independence(table: TableLike) -> Fit:
    """Fit the model that the rows and columns of a table are independent.

    Parameters
    ----------
    table : Table, nested list, array or DataFrame
        Non-negative counts, one in every cell. Empty rows and columns are dropped with a warning.

    Returns
    -------
    Fit
        The expected counts, the residuals, and the test of the model. If its `notes` warn of small
        expected counts, use `simulated_p_value`.

    Raises
    ------
    InputError
        If a count is negative or missing. `quasi_independence` accepts missing counts.

    Notes
    -----
    The expected counts are m_ij = f_i+ f_+j / n, where f_i+ and f_+j are the row and column totals.
    A table of I rows and J columns has (I - 1)(J - 1) degrees of freedom.

    References
    ----------
    Van der Heijden, P. G. M. (1985). Correspondence analysis of transition matrices. Kwantitatieve
    Methoden.

    Examples
    --------
    >>> fit = independence([[30, 10], [10, 30]])
    >>> fit.chi2, fit.df
    (20.0, 1)
    """
    return fit_independence(*complete_table(table))


def quasi_independence(table: TableLike, exclude: Exclude = None) -> Fit:
    """Fit independence to the cells of a table that are not excluded.

    Use this when some cells cannot occur, were not observed, or would dominate the analysis, as
    the diagonal of a table of transitions often does.

    Parameters
    ----------
    table : Table, nested list, array or DataFrame
        Non-negative counts. A cell without a count (NaN or None) is always excluded. Empty rows and
        columns are dropped with a warning.
    exclude : "diagonal", boolean mask, or list of (row, column) pairs, optional
        Further cells to exclude. A pair holds labels, or positions counted from 0. The list may
        also contain "diagonal", which is found by label.

    Returns
    -------
    Fit
        The expected counts, the residuals, and the test of the model. Its `factors` are α and β.
        An excluded cell keeps its observed count, and has a residual of 0.

    Raises
    ------
    InputError
        If `exclude` names a cell that does not exist, or leaves no positive count.
    ConvergenceError
        If parts of the table are linked only by counts that are too small for double precision.

    Notes
    -----
    The expected count of a modelled cell is m_ij = n α_i β_j. The maximum likelihood estimates make
    the row and column totals of m over the modelled cells equal to the observed ones (eq. (1) of
    the paper). They are found by iterative proportional fitting or, where that is slow, by Newton's
    method. Cells that zero counts force to an expected count of 0 are fitted as exactly 0.

    The degrees of freedom are the number of modelled cells minus (I + J - b), where I and J count
    the rows and columns, and b the separate blocks into which the modelled cells fall.

    References
    ----------
    De Leeuw, J. and van der Heijden, P. G. M. Quasi-correspondence analysis. University of
    Leiden.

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
    """Give the successive steps of an algorithm that fits quasi-independence.

    This is for teaching, and for checking the tables of the paper. To fit the model, use
    `quasi_independence`.

    Parameters
    ----------
    table : Table, nested list, array or DataFrame
        Non-negative counts. A cell without a count (NaN or None) is always excluded.
    exclude : "diagonal", boolean mask, or list of (row, column) pairs, optional
        Further cells to exclude. A pair holds labels, or positions counted from 0. The list may
        also contain "diagonal", which is found by label.
    algorithm : {"proportional", "completion"}, default "proportional"
        "proportional" starts with ones in the modelled cells, and converges to the expected counts
        (Table 2 of the paper). "completion" starts with the observed table, with 0 for a missing
        count, and converges to the completed table (Table 3).

    Returns
    -------
    iterator of ndarray
        The tables after 0, 1, 2, ... steps. It never ends; take some with `itertools.islice`.

    Raises
    ------
    InputError
        If `exclude` names a cell that does not exist, or leaves no positive count.

    Notes
    -----
    A proportional step rescales the modelled cells to their observed row totals, and then to their
    observed column totals. A completion step replaces each excluded cell of the current table r by
    r_i+ r_+j / r_++.

    References
    ----------
    De Leeuw, J. and van der Heijden, P. G. M. Quasi-correspondence analysis. University of
    Leiden.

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
    """Check that every cell has a count, and drop empty rows and columns. Give the notes too."""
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
    """Fit independence to a table that has passed input validation."""
    df = (table.shape[0] - 1) * (table.shape[1] - 1)
    expected = fitted_counts(table, formulas.independent(table.counts), df)
    return Fit("independence", table, np.ones(table.shape, bool), expected, df, df, notes)


def fit_quasi_independence(table: Table, modelled: Mask, notes: tuple[str, ...] = ()) -> Fit:
    """Fit quasi-independence to a table that has passed input validation."""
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
            "The completed table is not identified in the cells between the blocks.",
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
    """α and β of one block, by proportional fitting or, where that is slow, by Newton's method."""
    rows, cols = formulas.modelled_margins(p, modelled)
    k, beta = modelled.astype(float), np.ones(len(cols))
    last = np.inf
    for _ in range(MAX_SWEEPS):
        previous = beta
        alpha, beta = formulas.proportional_sweep(rows, cols, k, beta)
        change = np.ptp(beta / previous)
        if change <= 8 * EPS and (change == 0 or change >= last):  # only rounding error is left
            if alpha.max() * beta.max() < TRUSTED_RANGE * alpha.min() * beta.min():
                return alpha, beta
            break
        last = change
    if len(rows) < len(cols):
        return _newton_factors(p.T, k.T, alpha)[::-1]
    return _newton_factors(p, k, beta)


def _newton_factors(p: Matrix, k: Matrix, start: Vector) -> tuple[Vector, Vector]:
    """Solve eq. (1b) for β from `start`, with α given by eq. (1a); [QCA]."""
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
