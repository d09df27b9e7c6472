"""Convert an array or a nested list to a matrix of valid counts."""

from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from refca.core.arrays import Matrix
from refca.core.data.named import Labels
from refca.core.errors import InputError

MAX_DENSE_CELLS = 200_000_000
MAX_COUNT = 1e290  # larger counts could make sums and χ² overflow


def is_sparse(data: Any) -> bool:
    """Whether this is a scipy.sparse matrix, without importing scipy.sparse."""
    return hasattr(data, "tocsr")


def two_way(data: Any) -> Matrix:
    """The input as a two-dimensional array, of any type."""
    if is_sparse(data):
        if np.prod(data.shape, dtype=float) > MAX_DENSE_CELLS:
            raise InputError(
                f"a sparse table of shape {data.shape} is too large to make dense; "
                "of the methods, only ca(table, n_dims=...) takes it"
            )
        data = data.tocsr().toarray()
    if isinstance(data, np.ma.MaskedArray):
        data = np.where(np.ma.getmaskarray(data), np.nan, data.data)
    if isinstance(data, list | tuple):
        lengths = [len(row) if isinstance(row, list | tuple | np.ndarray) else 1 for row in data]
        for i, length in enumerate(lengths):
            if length != lengths[0]:
                raise InputError(
                    f"row {i} has {length} cells but row 0 has {lengths[0]}; "
                    "make the rows equally long, with None for an empty cell"
                )
        cells = np.array(data, dtype=object)
    else:
        cells = np.asarray(data)
    if cells.ndim != 2:
        hint = ", not the name of a file" if isinstance(data, str) else ""
        raise InputError(
            f"rows and columns are needed, but this {type(data).__name__} has shape "
            f"{cells.shape}; pass a nested list, a 2-D array or a DataFrame{hint}"
        )
    return cells


def checked_counts(cells: Matrix, rows: Labels, cols: Labels) -> Matrix:
    """A copy of the cells as floats, each of which is finite and non-negative, or NaN."""
    values = _floats(cells, rows, cols)
    # Read as unsigned integers, the bits of a negative number or NaN exceed those of MAX_COUNT.
    # So one pass over the table shows that all is well.
    if values.view(np.uint64).max(initial=0) > np.float64(MAX_COUNT).view(np.uint64):
        for i, j in np.argwhere((values < 0) | (values > MAX_COUNT))[:1]:
            raise bad_count(rows[i], cols[j], values[i, j])
    return values


def _floats(cells: Matrix, rows: Labels, cols: Labels) -> Matrix:
    """A float64 copy. Sums are never taken in an integer type, where they could overflow."""
    if cells.dtype.kind in "biuf":
        return np.array(cells, dtype=np.float64, order="C")
    values = np.full(cells.shape, np.nan)
    for (i, j), cell in np.ndenumerate(cells.astype(object)):
        if isinstance(cell, Real | Decimal | np.bool_):
            try:
                values[i, j] = float(cell)
            except OverflowError:
                values[i, j] = np.inf
        elif cell is not None and type(cell).__name__ != "NAType":
            raise InputError(
                f"row {rows[i]!r}, column {cols[j]!r} holds {cell!r}, which is not a count; "
                "give a number, or None for a cell without a count (labels go in the labels, "
                "and Table(..., ignore=) leaves a column out)"
            )
    return values


def bad_count(row: str, col: str, value: float) -> InputError:
    """The error for a cell that is negative, infinite or too large to add up."""
    remedy = (
        "divide the table by a constant, so that its sums do not overflow"
        if 0 < value < np.inf
        else "counts are finite and not negative, so correct it, or use NaN for no count"
    )
    return InputError(f"row {row!r}, column {col!r} holds {value:g}; {remedy}")
