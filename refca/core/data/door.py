"""The door through which a table comes to a model or a method."""

from typing import Any

import numpy as np

from refca.core.data.table import (
    Labels,
    Table,
    TableLike,
    as_table,
    bad_count,
    check_size,
    kept,
    positions,
    set_aside,
)
from refca.core.errors import InputError


def admitted(table: TableLike) -> tuple[Table, tuple[str, ...]]:
    """A `Table` that can be analysed, and the notes that its result must carry."""
    return as_table(table), ()


def sparse_table(table: Any) -> tuple[Any, Labels, Labels, tuple[str, ...]]:
    """The door for a scipy.sparse table: a CSR copy without empty lines, its labels, and notes."""
    from scipy.sparse import csr_array

    check_size(table.shape)
    if table.dtype.kind not in "biuf":
        raise InputError(f"the sparse table holds {table.dtype}; counts are real numbers")
    counts = csr_array(table.astype(np.float64))
    counts.sum_duplicates()
    counts.eliminate_zeros()
    for k in np.flatnonzero(~((counts.data > 0) & (counts.data <= 1e290)))[:1]:
        row, col = str(np.searchsorted(counts.indptr, k, side="right") - 1), str(counts.indices[k])
        if np.isnan(counts.data[k]):
            raise InputError(f"row {row!r}, column {col!r} has no count; ca needs one in each cell")
        raise bad_count(row, col, counts.data[k])
    row_labels, col_labels = map(positions, counts.shape)
    rows, cols = counts.sum(axis=1) > 0, counts.sum(axis=0) > 0
    notes = set_aside(row_labels, col_labels, rows, cols)
    counts = counts[rows][:, cols] if notes else counts
    return counts, kept(row_labels, rows), kept(col_labels, cols), notes
