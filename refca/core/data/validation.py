"""Validate a dense or sparse table before a model or a method uses it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from refca.core.checks.counts import count_warnings, sparse_count_warnings
from refca.core.data.cells import MAX_COUNT, bad_count
from refca.core.data.named import Labels, checked_labels, kept
from refca.core.data.table import Table, TableLike, as_table, check_size, labels_of, set_aside
from refca.core.errors import InputError, warn
from refca.core.messages import WarningNote


def validated(table: TableLike) -> tuple[Table, tuple[str, ...]]:
    """A `Table` that can be analysed, and the notes that its result must carry."""
    table = as_table(table)
    found = table._warnings
    # The result is kept for the next call, unless it names an option, whose spelling may differ.
    if found is None or any(note.option for note in found):
        labels, given = (table.row_labels, table.col_labels), labels_of(table)
        labelled = [side is not None for side in given]
        found = count_warnings(table.counts, labels, labelled) if table._steps is None else ()
        object.__setattr__(table, "_warnings", found)
    return table, table._notes + issued(found)


def issued(notes: tuple[str, ...]) -> tuple[str, ...]:
    """Issue the warnings among these notes, and return all the notes."""
    for note in notes:
        if isinstance(note, WarningNote):
            warn(note)
    return notes


@dataclass(frozen=True, eq=False, init=False, repr=False)
class SparseTable:
    """A large labelled table that is mostly zeros.

    `ca` analyses it without making it dense. `read_table` returns one for a large file in long
    form.

    Parameters
    ----------
    counts : scipy.sparse matrix or array
        Finite, non-negative counts. They are copied, and repeated entries for a cell are added up.
    row_labels, col_labels : sequence, optional
        One distinct label for each row, and for each column. They are converted to text. The
        default is the positions "0", "1", and so on.

    Attributes
    ----------
    counts : scipy.sparse.csr_array
        The counts, as float64.
    row_labels, col_labels : tuple of str
        The labels.
    ndim : int
        Always 2.

    Raises
    ------
    InputError
        If a count is negative, infinite or NaN, or if the labels are repeated or do not fit.

    Examples
    --------
    >>> from scipy.sparse import csr_array
    >>> SparseTable(csr_array([[3, 0], [0, 2]]), ["a", "b"], ["x", "y"])
    SparseTable: 2 × 2, n = 5
    """

    counts: Any
    row_labels: Labels
    col_labels: Labels
    _labelled: bool
    ndim = 2

    def __init__(
        self,
        counts: Any,
        row_labels: Iterable[object] | None = None,
        col_labels: Iterable[object] | None = None,
    ) -> None:
        from scipy.sparse import csr_array

        rows = checked_labels(row_labels, counts.shape[0], "row")
        cols = checked_labels(col_labels, counts.shape[1], "column")
        if counts.dtype.kind not in "biuf":
            raise InputError(f"the sparse table holds {counts.dtype}; counts are real numbers")
        counts = csr_array(counts.astype(np.float64))
        counts.sum_duplicates()
        counts.eliminate_zeros()
        for k in np.flatnonzero(~((counts.data > 0) & (counts.data <= MAX_COUNT)))[:1]:
            row = rows[np.searchsorted(counts.indptr, k, side="right") - 1]
            col = cols[counts.indices[k]]
            if np.isnan(counts.data[k]):
                raise InputError(
                    f"row {row!r}, column {col!r} has no count; ca needs one in each cell"
                )
            raise bad_count(row, col, counts.data[k])
        labelled = row_labels is not None and col_labels is not None
        vars(self).update(counts=counts, row_labels=rows, col_labels=cols, _labelled=labelled)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return len(self.row_labels), len(self.col_labels)

    @property
    def n(self) -> float:
        """The total of all cells."""
        return float(self.counts.data.sum())

    def tocsr(self) -> Any:
        """Return the counts as a `scipy.sparse.csr_array`, without copying them."""
        return self.counts

    def __repr__(self) -> str:
        return f"SparseTable: {self.shape[0]} × {self.shape[1]}, n = {self.n:.10g}"


def sparse_table(table: Any) -> tuple[Any, Labels, Labels, tuple[str, ...]]:
    """Validate a sparse table. Return its non-empty rows and columns, their labels, and notes."""
    check_size(table.shape)
    table = table if isinstance(table, SparseTable) else SparseTable(table)
    counts, row_labels, col_labels = table.counts, table.row_labels, table.col_labels
    sums = counts.sum(axis=1), counts.sum(axis=0)
    rows, cols = sums[0] > 0, sums[1] > 0
    notes = set_aside(row_labels, col_labels, rows, cols)
    warnings = issued(sparse_count_warnings(counts.data, sums))
    counts = counts[rows][:, cols] if notes else counts
    return counts, kept(row_labels, rows), kept(col_labels, cols), warnings + notes
