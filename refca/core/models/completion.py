"""Nora's reconstitution: fill the excluded cells of a table from its own CA."""

import numpy as np

from refca.core import formulas
from refca.core.arrays import EPS, Mask, Matrix
from refca.core.data.square import Exclude, modelled_cells
from refca.core.data.table import Table, TableLike, as_table, cell_names, filled, kept, with_counts
from refca.core.errors import ConvergenceError, InputError, check_whole, listed, warn
from refca.core.models.independence import fit_quasi_independence, identified_factors

MAX_SWEEPS = 30_000


def reconstitute(table: TableLike, exclude: Exclude = None, *, order: int = 0) -> Table:
    """Complete a table so that its first `order` dimensions give the filled cells back.

    De Leeuw & van der Heijden, eq. (18). Order 0 fills in n α_i β_j, and its CA is quasi-CA.
    Higher orders iterate from there; they need not have a limit, and then this raises.

    Parameters
    ----------
    table, exclude
        As for `quasi_independence`.
    order : int
        The number of dimensions.

    Examples
    --------
    >>> reconstitute([[2, 4], [3, None]]).counts.round(9).tolist()
    [[2.0, 4.0], [3.0, 6.0]]
    """
    check_whole(order, "order", least=0)
    table = as_table(table)
    modelled, _ = modelled_cells(table, exclude)
    fit = fit_quasi_independence(table, modelled)
    alpha, beta = identified_factors(fit, "exclude fewer cells, or complete each block by itself")
    rows, cols = alpha > 0, beta > 0
    unknown = kept(table.row_labels, ~(modelled @ cols)) + kept(
        table.col_labels, ~(rows @ modelled)
    )
    if unknown:
        raise InputError(f"no modelled cell tells the size of {listed(unknown)}; leave that out")
    r = formulas.completed(filled(table), modelled, table.n * alpha, beta)
    if order and not modelled.all():
        cells = np.ix_(rows, cols)
        _check_order(order, modelled[cells])
        r[cells] = _fixed_point(r[cells], modelled[cells], order)
    if (r < 0).any():
        raise InputError(
            f"reconstitution of order {order} gives a negative count in "
            f"{cell_names(table, r < 0, 3)}; use a lower order"
        )
    return with_counts(table, r, table.row_labels, table.col_labels)


def _check_order(order: int, modelled: Mask) -> None:
    if order >= min(modelled.shape) - 1:
        raise InputError(
            f"order {order} gives back any table of this size, so it completes nothing; "
            f"use an order below {min(modelled.shape) - 1}"
        )
    if modelled.sum() < (order + 1) * (sum(modelled.shape) - order - 1):
        warn(f"Order {order} has more parameters than modelled cells: other completions fit too.")


def _fixed_point(r: Matrix, modelled: Mask, order: int) -> Matrix:
    """Iterate eq. (18) until the change is down to rounding."""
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
    raise ConvergenceError(
        f"reconstitution of order {order} does not settle on this table; use a lower order"
    )
