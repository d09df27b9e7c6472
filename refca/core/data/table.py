"""The labelled table of counts, and its conversion from an array or a data frame."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from refca.core.arrays import Mask, Matrix, frozen
from refca.core.checks.lookup import Lookup
from refca.core.checks.totals import find_totals
from refca.core.data.cells import checked_counts, two_way
from refca.core.data.cells import is_sparse as is_sparse
from refca.core.data.frames import (
    column,
    column_names,
    frame_labels,
    is_frame,
    table_parts,
    values_of,
)
from refca.core.data.named import Labels as Labels
from refca.core.data.named import by_name, names_of, one_or_more, positions, texts
from refca.core.data.named import checked_labels as checked_labels
from refca.core.data.named import kept as kept
from refca.core.errors import InputError, check_choice, listed, warn
from refca.core.messages import Note, WarningNote, argument
from refca.core.sheets import Sheet

TableLike: TypeAlias = Any  # a Table, nested list, array, DataFrame or paper table


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Table:
    """A two-way table of counts, with a label for each row and column.

    Every function that takes a table also takes a nested list, an array or a data frame. Make a
    `Table` to add labels, to leave out rows or columns, or to answer a warning. A `Table` cannot
    be changed, and it displays as a table in a notebook.

    Parameters
    ----------
    counts : nested list, array, Table, or data frame of pandas, polars or pyarrow
        Non-negative numbers, which need not be whole. NaN or None marks a cell without a count.
        The counts are copied.
    row_labels : sequence or bool, optional
        One distinct label for each row, which is converted to text. The default is the index of a
        data frame, or its first columns if they hold labels, or else the positions "0", "1", and
        so on. For a data frame, True or False says whether the first column holds labels.
    col_labels : sequence, optional
        One distinct label for each column. The default is the column names of a data frame, or
        else the positions.
    totals : {"keep", "drop", None}, default "keep"
        What to do with rows and columns of totals. "keep" keeps them all. None drops those that
        are clearly totals, which is what happens when a data frame is passed straight to a method
        such as `ca`. "drop" also drops likely totals, subtotals and percentages.
    ignore : label or list of labels, optional
        The columns to leave out.
    ignore_rows : label or list of labels, optional
        The rows to leave out.
    pair : list of (row label, column label), "position" or "labels", optional
        Which row and column are the same state, and so form a cell of the diagonal. This is only
        needed where the labels do not show it. "position" pairs the i-th row with the i-th column.
        "labels" pairs only identical labels, and may also be an item of the list.

    Attributes
    ----------
    counts : ndarray
        The counts as a read-only float64 array, with NaN for a cell without a count.
    row_labels, col_labels : tuple of str
        The labels.

    Raises
    ------
    InputError
        If a cell is negative, infinite or not a number, if labels are repeated or do not fit the
        table, or if an option names a label that the table does not have.

    Warns
    -----
    RefcaWarning
        If totals are dropped, or if a column of a data frame could be either labels or counts.

    Examples
    --------
    >>> table = Table([[3, 1], [None, 2]], ["a", "b"], ["x", "y"])
    >>> table.shape, table.n
    ((2, 2), 6.0)
    >>> Table(table, ignore="x").col_labels
    ('y',)
    """

    counts: Matrix
    row_labels: Labels
    col_labels: Labels
    _labelled: bool
    _steps: Any  # the sequences that were counted, if any: see `sequences.steps_of`
    _pairs: tuple[Any, ...]  # (row, column) labels, and perhaps the word "labels"
    _notes: tuple[str, ...]  # about how the table was made
    _warnings: tuple[Note, ...] | None  # cached by `validation.validated`

    def __init__(
        self,
        counts: TableLike,
        row_labels: Iterable[object] | bool | None = None,
        col_labels: Iterable[object] | None = None,
        *,
        totals: str | None = "keep",
        ignore: Any = None,
        ignore_rows: Any = None,
        pair: Any = None,
    ) -> None:
        notes: list[str] = []
        ignore_rows, ignore = texts(one_or_more(ignore_rows)), texts(one_or_more(ignore))
        if is_frame(counts):
            leads = row_labels if row_labels is None or isinstance(row_labels, bool) else False
            if ignore and col_labels is None:  # these columns must not be taken for row labels
                header = texts(column_names(counts))
                ignore = kept(header, Lookup(header, "column", "ignore").mask(ignore))
            cells, own_rows, own_cols = table_parts(counts, leads, ignore, notes)
        else:
            cells, (own_rows, own_cols) = two_way(counts), labels_of(counts)
        down = own_rows if row_labels is None or isinstance(row_labels, bool) else row_labels
        across = own_cols if col_labels is None else col_labels
        rows = checked_labels(down, cells.shape[0], "row")
        cols = checked_labels(across, cells.shape[1], "column")
        if ignore_rows or ignore:
            keep = (
                ~Lookup(rows, "row", "ignore_rows").mask(ignore_rows),
                ~Lookup(cols, "column", "ignore").mask(ignore),
            )
            cells, rows, cols = cells[np.ix_(*keep)], kept(rows, keep[0]), kept(cols, keep[1])
        values = checked_counts(cells, rows, cols)
        if totals != "keep":
            check_choice(totals or "drop", "totals", ("drop", "keep"))
            keep = find_totals(values, (rows, cols), totals, notes)
            if not all(side.all() for side in keep):
                values, rows, cols = values[np.ix_(*keep)], kept(rows, keep[0]), kept(cols, keep[1])
        for note in notes:
            if isinstance(note, WarningNote) or getattr(note, "kind", "") == "totals":
                warn(note)
        source = vars(counts) if isinstance(counts, Table) else {}
        vars(self).update(
            counts=frozen(values),
            row_labels=rows,
            col_labels=cols,
            _labelled=down is not None and across is not None,
            _steps=source.get("_steps") if row_labels is None and col_labels is None else None,
            _pairs=source.get("_pairs", ()) if pair is None else _checked_pairs(pair, rows, cols),
            _notes=(*source.get("_notes", ()), *notes),
            _warnings=None,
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
        """Return the counts as a labelled sheet, in a dict with the single key "counts"."""
        return {"counts": Sheet("Counts", self.row_labels, self.col_labels, self.counts, ".10g")}

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Matrix:
        return np.array(self.counts, dtype) if copy else np.asarray(self.counts, dtype)

    def __repr__(self) -> str:
        return self.sheets()["counts"].text()

    def _repr_html_(self) -> str:
        return self.sheets()["counts"].html()


def as_table(table: TableLike) -> Table:
    """A `Table` of at least 2 × 2 that is not all zero. The totals of a data frame are dropped."""
    if not isinstance(table, Table):
        table = Table(table, totals=None if is_frame(table) else "keep")
    check_size(table.shape)
    if not any((part > 0).any() for part in (table.counts[0], table.counts)):
        raise InputError("every cell is zero or has no count; pass a table with positive counts")
    return table


def matched(data: Any, rows: Labels | None, cols: Labels | None, what: str) -> Table:
    """A table that belongs with another, reordered to match that table's `rows` and `cols`.

    It is not searched for totals or other problems. If only one side's labels are given, `data`
    may be a single row or column.
    """
    data = values_of(data)
    names = names_of(data)
    flat = isinstance(data, list | tuple | np.ndarray) and len(data) and np.ndim(data[0]) == 0
    if (rows is None or cols is None) and (flat or names is not None):
        cells = list(data.values() if isinstance(data, Mapping) else data)
        name = None if getattr(data, "name", None) is None else [data.name]
        down = rows is not None
        data = Table([[x] for x in cells], names, name) if down else Table([cells], name, names)
    table = Table(data, _has_labels(data, rows, cols) if is_frame(data) else None)
    order, labels = [], []
    sides = zip(labels_of(table), (table.row_labels, table.col_labels), (rows, cols), strict=True)
    for given, own, wanted in sides:
        if wanted is not None and given is None and len(own) != len(wanted):
            raise InputError(
                f"{what} needs one count for each of {listed(wanted)}, but has {len(own)}"
            )
        if given is None and hasattr(data, "iloc") and set(own) == set(wanted or ()):
            given = own  # the default index, against the same index after sorting
        order.append(np.arange(len(own)) if wanted is None else by_name(given, wanted, what))
        labels.append(own if wanted is None else wanted)
    return Table(table.counts[np.ix_(*order)], *labels)


def expected_for(observed: Table, expected: TableLike) -> Matrix:
    """The expected counts in the order of the observed table, with 0 where that has no count."""
    expected = Table(expected)
    if expected.shape != observed.shape:
        raise InputError(
            f"observed has shape {observed.shape} but expected has {expected.shape}; "
            "give one expected count for each cell"
        )
    if observed._labelled:
        expected = matched(expected, observed.row_labels, observed.col_labels, "expected")
    counted = ~np.isnan(observed.counts)
    if (lacking := counted & np.isnan(expected.counts)).any():
        raise InputError(f"expected has no count in {cell_names(observed, lacking, 3)}; give one")
    return np.where(counted, expected.counts, 0.0)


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
    """A table with other counts that keeps the pairs, the notes and the origin of `table`."""
    result = Table(counts, rows, cols)
    vars(result).update({x: vars(table)[x] for x in ("_labelled", "_steps", "_pairs", "_notes")})
    return result


def subtable(table: Table, rows: Mask, cols: Mask) -> Table:
    """The marked rows and columns."""
    if rows.all() and cols.all():
        return table
    counts = table.counts[np.ix_(rows, cols)]
    return with_counts(table, counts, kept(table.row_labels, rows), kept(table.col_labels, cols))


def set_aside(
    row_labels: Labels, col_labels: Labels, rows: Mask, cols: Mask, why: str = "empty"
) -> tuple[str, ...]:
    """Warn that the unmarked rows and columns are left out, and return the warning, if any."""
    if rows.all() and cols.all():
        return ()
    sides = (("rows", kept(row_labels, ~rows)), ("columns", kept(col_labels, ~cols)))
    names = "; ".join(f"{side} {listed(labels)}" for side, labels in sides if labels)
    check_size((rows.sum(), cols.sum()), f" without the rows and columns that are {why} ({names})")
    note = Note(f"Left out as {why}: {names}.", "set-aside")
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
    """The row and column labels of a table or data frame, with None for a side that has none."""
    if is_frame(data):
        return frame_labels(data)
    if not hasattr(data, "row_labels"):
        return None, None
    labelled = getattr(data, "_labelled", True)
    sides = data.row_labels, data.col_labels
    rows, cols = (x if labelled or x != positions(len(x)) else None for x in sides)
    return rows, cols


def _has_labels(frame: Any, rows: Labels | None, cols: Labels | None) -> bool:
    """Whether the first column of a frame holds labels, judged by the labels that it must match."""
    if not len(header := texts(column_names(frame))):
        return False
    first = np.asarray(column(frame, 0))
    if any(isinstance(x, str) for x in first[:1]):
        return True
    if cols is not None:
        return len(header) > len(cols) and header[0] not in cols
    return len(header) > 1 and labels_of(frame)[0] is None and set(texts(first)) == set(rows or ())


def _checked_pairs(pair: Any, rows: Labels, cols: Labels) -> tuple[Any, ...]:
    """The argument `pair` as pairs of labels, which stay valid if rows are removed later."""
    pairs: list[Any] = []
    for item in pair.items() if isinstance(pair, Mapping) else one_or_more(pair):
        both = texts(item) if isinstance(item, list | tuple) else ()
        if len(both) == 2 and both[0] in rows and both[1] in cols:
            pairs.append(both)
        elif isinstance(item, str) and item == "labels":
            pairs.append(item)
        elif isinstance(item, str) and item == "position" and len(rows) == len(cols):
            pairs += zip(rows, cols, strict=True)
        else:
            raise InputError(
                f"cannot pair {item!r}",
                way_out=f"give one of the rows {listed(rows, 5)} with one of the columns "
                f'{listed(cols, 5)}, or "labels", or for a square table "position"',
                option="pair",
            )
    pairs = list(dict.fromkeys(pairs))
    for side in zip(*(item for item in pairs if item != "labels"), strict=True):
        if len(set(side)) < len(side):
            raise InputError(f"{argument('pair')} gives a label two partners", option="pair")
    return tuple(pairs)
