"""Nora's reconstitution: fill the excluded cells of a table from its own CA."""

import numpy as np

from refca.core import formulas
from refca.core.arrays import EPS, Mask, Matrix
from refca.core.data.square import Exclude, modelled_cells
from refca.core.data.table import Table, TableLike, cell_names, filled, kept, with_counts
from refca.core.data.validation import validated
from refca.core.errors import ConvergenceError, InputError, check_whole, listed, warn
from refca.core.models.independence import fit_quasi_independence, identified_factors

MAX_SWEEPS = 30_000


def reconstitute(table: TableLike, exclude: Exclude = None, *, order: int = 0) -> Table:
    """Fill in the excluded cells of a table from the first dimensions of its own CA.

    This is Nora's reconstitution. In the completed table, each filled cell equals the value that
    the first `order` dimensions of the completed table's correspondence analysis (CA) give it.

    Parameters
    ----------
    table : Table, nested list, array or DataFrame
        Non-negative counts. A cell without a count (NaN or None) is always filled in.
    exclude : "diagonal", boolean mask, or list of (row, column) pairs, optional
        Further cells to fill in, whose counts are ignored. A pair holds labels, or positions
        counted from 0. The list may also contain "diagonal", which is found by label.
    order : int, default 0
        The number of dimensions. Order 0 fills in the values n α_i β_j of quasi-independence, and
        the CA of that table is `quasi_ca` with its default weights.

    Returns
    -------
    Table
        The completed table, with the labels of `table`. The other cells keep their counts.

    Raises
    ------
    InputError
        If the other cells do not determine the missing ones, if `order` is so high that it would
        reproduce any table, or if a filled cell comes out negative.
    ConvergenceError
        If the iteration does not converge. Above order 0 it need not have a limit.

    Warns
    -----
    RefcaWarning
        If the input checks find, say, a row of totals, or if the order has more parameters than
        there are cells to determine them.

    Notes
    -----
    The excluded cells are replaced again and again by eq. (18) of the paper,

        r_ij = r_i+ r_+j (1 + Σ_s λ_s x_is y_js) / r_++,  s = 1, ..., order,

    where λ, x and y are the singular values and standard coordinates of the current table. The
    iteration starts from the solution of order 0. If it does not converge from there, it starts
    again from the solution of the next lower order. A table can have several solutions; the
    result is the first that is found in this way.

    References
    ----------
    De Leeuw, J. and van der Heijden, P. G. M. Quasi-correspondence analysis. University of
    Leiden. Section 7.

    Examples
    --------
    >>> reconstitute([[2, 4], [3, None]]).counts.round(9).tolist()
    [[2.0, 4.0], [3.0, 6.0]]
    """
    check_whole(order, "order", least=0)
    table, _ = validated(table)
    modelled, _ = modelled_cells(table, exclude)
    fit = fit_quasi_independence(table, modelled)
    alpha, beta = identified_factors(fit, "exclude fewer cells, or complete each block by itself")
    rows, cols = alpha > 0, beta > 0
    unknown = kept(table.row_labels, ~(modelled @ cols)) + kept(
        table.col_labels, ~(rows @ modelled)
    )
    if unknown:
        raise InputError(f"no modelled cell determines the size of {listed(unknown)}; remove it")
    r = formulas.completed(filled(table), modelled, table.n * alpha, beta)
    if order and not modelled.all():
        cells = np.ix_(rows, cols)
        _check_order(order, modelled[cells])
        if (solution := _of_order(r[cells], modelled[cells], order)) is None:
            raise ConvergenceError(
                f"reconstitution of order {order} does not converge on this table; "
                "use a lower order"
            )
        r[cells] = solution
    if (r < 0).any():
        raise InputError(
            f"reconstitution of order {order} gives a negative count in "
            f"{cell_names(table, r < 0, 3)}; use a lower order"
        )
    return with_counts(table, r, table.row_labels, table.col_labels)


def _check_order(order: int, modelled: Mask) -> None:
    if order >= min(modelled.shape) - 1:
        raise InputError(
            f"order {order} reproduces any table of this size, so it cannot fill in a cell; "
            f"use an order below {min(modelled.shape) - 1}"
        )
    if modelled.sum() < (order + 1) * (sum(modelled.shape) - order - 1):
        warn(f"Order {order} has more parameters than modelled cells, so it has other solutions.")


def _of_order(start: Matrix, modelled: Mask, order: int) -> Matrix | None:
    """Iterate from the solution of order 0 or, if that fails, from that of the next lower order.

    Neither start is always the better one: R's occupationalStatus converges at order 2 only from
    order 1, and the paper's table of whorls at order 3 only from order 0.
    """
    r = _fixed_point(start, modelled, order)
    if r is None and order > 1 and (lower := _of_order(start, modelled, order - 1)) is not None:
        return _fixed_point(lower, modelled, order)
    return r


def _fixed_point(r: Matrix, modelled: Mask, order: int) -> Matrix | None:
    """Iterate eq. (18) until only rounding error changes the cells; None if that never happens."""
    total = r.sum()
    p, last = r / total, np.inf
    for _ in range(MAX_SWEEPS):
        rows, cols = formulas.margins(p)
        if min(rows.min(), cols.min()) <= 0 or rows.sum() > 1e6:
            break
        q = formulas.independent(p)
        u, values, vt = np.linalg.svd(
            formulas.scaled_residuals(p, q, rows, cols), full_matrices=False
        )
        x = formulas.standard_coordinates(u[:, :order], rows)
        y = formulas.standard_coordinates(vt[:order].T, cols)
        new = np.where(modelled, p, formulas.reconstitution(q, rows, cols, x, values[:order], y))
        p, change = new, np.abs(formulas.scaled_residuals(new, p, rows, cols)).max()
        if last <= change <= 16 * EPS:
            return np.where(modelled, r, np.where(np.abs(p) < 1e-12 * q, 0.0, p * total))
        last = change
    return None
