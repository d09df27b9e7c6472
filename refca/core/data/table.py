"""The labelled table, and the door through which every table comes in."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from refca.core.arrays import Mask, Matrix, Vector, frozen
from refca.core.errors import InputError, listed, warn
from refca.core.messages import Note
from refca.core.sheets import Sheet

TableLike: TypeAlias = Any  # a Table, nested list, array, DataFrame or paper table
Labels: TypeAlias = tuple[str, ...]

MAX_DENSE_CELLS = 200_000_000


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Table:
    """A two-way table of counts, with a label for each row and column.

    Parameters
    ----------
    counts : nested list, array or DataFrame
        Non-negative numbers, not necessarily whole. NaN or None is a cell without a count.
        The counts are copied.
    row_labels, col_labels : sequences, optional
        Kept as text. By default a DataFrame's own, or else the positions "0", "1", ...

    Examples
    --------
    >>> Table([[3, 1], [None, 2]], ["a", "b"], ["x", "y"]).n
    6.0
    """

    counts: Matrix
    row_labels: Labels
    col_labels: Labels
    _labelled: bool
    _steps: Any  # the sequences that were counted, if any: see `sequences.steps_of`

    def __init__(
        self,
        counts: TableLike,
        row_labels: Iterable[object] | None = None,
        col_labels: Iterable[object] | None = None,
    ) -> None:
        own_rows, own_cols = labels_of(counts)
        row_labels = own_rows if row_labels is None else row_labels
        col_labels = own_cols if col_labels is None else col_labels
        cells = two_way(counts)
        rows = checked_labels(row_labels, cells.shape[0], "row")
        cols = checked_labels(col_labels, cells.shape[1], "column")
        values = _floats(cells, rows, cols)
        _check_counts(values, rows, cols)
        vars(self).update(
            counts=frozen(values),
            row_labels=rows,
            col_labels=cols,
            _labelled=row_labels is not None and col_labels is not None,
            _steps=None,
        )

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return len(self.row_labels), len(self.col_labels)

    @property
    def n(self) -> float:
        """The total of all cells that have a count."""
        return float(filled(self).sum())

    def sheets(self) -> dict[str, Sheet]:
        """The counts as a labelled sheet."""
        return {"counts": Sheet("Counts", self.row_labels, self.col_labels, self.counts, ".10g")}

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Matrix:
        return np.array(self.counts, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return self.sheets()["counts"].text()

    def _repr_html_(self) -> str:
        return self.sheets()["counts"].html()


def as_table(table: TableLike) -> Table:
    """A `Table` that can be analysed: at least 2 × 2, and not all zero."""
    table = table if isinstance(table, Table) else Table(table)
    check_size(table.shape)
    if not (table.counts > 0).any():
        raise InputError("every cell is zero or has no count; pass a table with positive counts")
    return table


def check_size(shape: tuple[int, ...], when: str = "") -> None:
    """Refuse a table with a single row or column."""
    if min(shape) < 2:
        raise InputError(
            f"the table is {shape[0]} × {shape[1]}{when}",
            way_out="at least 2 rows and 2 columns are needed",
            kind="too-small",
        )


def filled(table: Table) -> Matrix:
    """The counts, with 0 in the cells that have none."""
    missing = np.isnan(table.counts)
    return np.where(missing, 0.0, table.counts) if missing.any() else table.counts


def with_counts(table: Table, counts: Matrix, rows: Labels, cols: Labels) -> Table:
    """A table made from `table`; labels that were only positions there still count as such."""
    result = Table(counts, rows, cols)
    vars(result).update(_labelled=table._labelled, _steps=table._steps)
    return result


def is_labelled(table: Table) -> bool:
    """Whether both sides came with labels, and not only with positions."""
    return table._labelled


def subtable(table: Table, rows: Mask, cols: Mask) -> Table:
    """The marked rows and columns."""
    if rows.all() and cols.all():
        return table
    counts = table.counts[np.ix_(rows, cols)]
    return with_counts(table, counts, kept(table.row_labels, rows), kept(table.col_labels, cols))


def kept(labels: Labels, keep: Mask) -> Labels:
    """The marked labels."""
    return labels if keep.all() else tuple(labels[i] for i in np.flatnonzero(keep))


def set_aside(
    row_labels: Labels, col_labels: Labels, rows: Mask, cols: Mask, why: str = "empty"
) -> tuple[str, ...]:
    """Warn of the lines that are not marked, and return the warning as a note, if there is one."""
    if rows.all() and cols.all():
        return ()
    sides = (("rows", kept(row_labels, ~rows)), ("columns", kept(col_labels, ~cols)))
    names = "; ".join(f"{side} {listed(labels)}" for side, labels in sides if labels)
    check_size((rows.sum(), cols.sum()), f" without the lines that are {why} ({names})")
    note = Note(f"Set aside as {why}: {names}.", "set-aside")
    warn(note)
    return (note,)


def cell_names(table: Table, cells: Mask, most: int = 8) -> str:
    """The first few marked cells, by label."""
    rows = np.flatnonzero(cells.any(axis=1))[:most]
    first = np.argwhere(cells[rows])[:most]
    shown = listed(((table.row_labels[rows[i]], table.col_labels[j]) for i, j in first), most)
    more = np.count_nonzero(cells) - most
    return f"{shown} and {more} more" if more > 0 else shown


def labels_of(data: Any) -> tuple[Any, Any]:
    """The row and column labels that a table, paper table or DataFrame brings, or None."""
    if hasattr(data, "row_labels"):
        labelled = getattr(data, "_labelled", True)
        rows, cols = data.row_labels, data.col_labels
    elif hasattr(data, "index") and hasattr(data, "columns"):
        labelled = False
        rows, cols = data.index, data.columns
    else:
        return None, None
    return (rows, cols) if labelled else (_unless_positions(rows), _unless_positions(cols))


def checked_labels(labels: Iterable[object] | None, count: int, side: str) -> Labels:
    """One distinct text for each of `count` lines."""
    if labels is None:
        return positions(count)
    texts = tuple(" ".join(map(str, x)) if isinstance(x, tuple) else str(x) for x in labels)
    if len(texts) != count:
        raise InputError(f"{len(texts)} {side} labels for {count} {side}s; give one for each")
    if len(set(texts)) < count:
        twice = [text for text, times in Counter(texts).items() if times > 1]
        raise InputError(
            f"duplicate {side} label {listed(twice)}; rename those {side}s, or add them up"
        )
    return texts


def positions(count: int) -> Labels:
    """The default labels."""
    return tuple(map(repr, range(count)))


def is_sparse(data: Any) -> bool:
    """Whether this is a scipy.sparse matrix, without importing scipy.sparse."""
    return hasattr(data, "tocsr")


def _unless_positions(labels: Any) -> Any:
    if hasattr(labels, "step"):  # pandas' RangeIndex
        return None if (labels.name, labels.start, labels.step) == (None, 0, 1) else labels
    return None if isinstance(labels, tuple) and labels == positions(len(labels)) else labels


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
                "give a number, or None for a cell without a count (labels go in the labels)"
            )
    return values


def _check_counts(values: Matrix, rows: Labels, cols: Labels) -> None:
    if np.fmin.reduce(values, axis=None, initial=0.0) < 0:
        i, j = np.argwhere(values < 0)[0]
        raise bad_count(rows[i], cols[j], values[i, j])
    if np.fmax.reduce(values, axis=None, initial=0.0) > 1e290:  # sums and χ² need the room
        i, j = np.argwhere(values > 1e290)[0]
        raise bad_count(rows[i], cols[j], values[i, j])


def bad_count(row: str, col: str, value: float) -> InputError:
    """The error for a cell that is negative, infinite or too large to add up."""
    way_out = (
        "divide the table by a constant, so that its sums do not overflow"
        if 0 < value < np.inf
        else "counts are finite and not negative, so correct it, or use NaN for no count"
    )
    return InputError(f"row {row!r}, column {col!r} holds {value:g}; {way_out}")


def checked_weights(weights: Any, labels: Labels, what: str, zero: bool = False) -> Vector:
    """A copy of one finite, positive weight (or with `zero`, 0) for each label."""
    try:
        values = np.array(weights, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"the {what} weights are not numbers ({error}); give one each") from None
    if values.shape != (len(labels),):
        raise InputError(
            f"the {what} weights have shape {values.shape}; give one for each of the "
            f"{len(labels)} {what}s"
        )
    good = np.isfinite(values) & ((values >= 0) if zero else (values > 0))
    if not good.all():
        i = int(good.argmin())
        raise InputError(
            f"the weight of {what} {labels[i]!r} is {values[i]:g}; give a finite number "
            + ("that is 0 or more" if zero else "above 0")
        )
    return values
