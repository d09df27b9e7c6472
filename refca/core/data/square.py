"""Which row and column are the same state, and which cells a caller excludes."""

from collections import defaultdict
from collections.abc import Iterable
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from refca.core.arrays import Mask
from refca.core.data.table import Labels, Table, with_counts
from refca.core.errors import InputError, listed

Exclude: TypeAlias = Any  # None, "diagonal", a boolean mask, or a list of (row, column) pairs


def partners(table: Table) -> tuple[dict[int, int], tuple[str, ...]]:
    """The column of each row's own state, where it has one, and a note on how it was found."""
    rows, cols = table.row_labels, table.col_labels
    shared = _same_labels(rows, cols) if table._labelled or set(rows) == set(cols) else {}
    if not shared:
        if len(rows) != len(cols):
            raise InputError(
                f"the table is {len(rows)} × {len(cols)} and its row and column labels share "
                "nothing, so it has no diagonal",
                way_out="give each state the same label on both sides",
                kind="no-diagonal",
            )
        note = "Row and column labels share nothing, so they are paired by position."
        return {i: i for i in range(len(rows))}, (note,) if table._labelled else ()
    alone = [rows[i] for i in range(len(rows)) if i not in shared]
    alone += [cols[j] for j in sorted(set(range(len(cols))) - set(shared.values()))]
    if alone:
        return shared, (f"States are paired by label; on one side only: {listed(alone)}.",)
    if any(i != j for i, j in shared.items()):
        return shared, ("The columns are in another order than the rows, and are paired by label.",)
    return shared, ()


def aligned(table: Table) -> tuple[Table, tuple[str, ...]]:
    """The square table whose row i and column i are one state; a side it lacks gets zeros."""
    column_of, notes = partners(table)
    n_rows, n_cols = table.shape
    extra = sorted(set(range(n_cols)) - set(column_of.values()))
    column_of |= {n_rows + k: j for k, j in enumerate(extra)}
    rows = table.row_labels + tuple(table.col_labels[j] for j in extra)
    cols = tuple(
        table.col_labels[column_of[i]] if i in column_of else rows[i] for i in range(len(rows))
    )
    counts = np.zeros((len(rows), len(rows)))
    counts[:n_rows, list(column_of)] = table.counts[:, list(column_of.values())]
    return with_counts(table, counts, rows, cols), notes


def modelled_cells(table: Table, exclude: Exclude) -> tuple[Mask, tuple[str, ...]]:
    """K: the cells that have a count and are not excluded."""
    modelled = ~np.isnan(table.counts)
    notes: tuple[str, ...] = ()
    if exclude is None:
        return modelled, notes
    if _is_mask(exclude):
        return modelled & ~_mask(table, exclude), notes
    single = isinstance(exclude, str) or not isinstance(exclude, Iterable)
    for item in [exclude] if single else exclude:
        if isinstance(item, str) and item == "diagonal":
            column_of, notes = partners(table)
            modelled[list(column_of), list(column_of.values())] = False
        elif isinstance(item, list | tuple | np.ndarray) and len(item) == 2:
            i = _position(item[0], table.row_labels, "row")
            modelled[i, _position(item[1], table.col_labels, "column")] = False
        else:
            raise InputError(
                f'cannot exclude {item!r}; give "diagonal", a mask of True and False, '
                "or a list of (row, column) pairs"
            )
    return modelled, notes


def _folded(label: str) -> str:
    return label.strip().casefold()


def _same_labels(rows: Labels, cols: Labels) -> dict[int, int]:
    """Pair equal labels, then those of the rest that differ only in letter case."""
    where = {label: j for j, label in enumerate(cols)}
    shared = {i: where.pop(label) for i, label in enumerate(rows) if label in where}
    alike: dict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for i in set(range(len(rows))) - set(shared):
        alike[_folded(rows[i])][0].append(i)
    for label, j in where.items():
        alike[_folded(label)][1].append(j)
    for these, those in alike.values():
        if len(these) * len(those) > 1:
            raise InputError(
                f"rows {listed(rows[i] for i in these)} and columns "
                f"{listed(cols[j] for j in those)} differ only in letter case and cannot be "
                "paired; spell each state the same on both sides"
            )
        shared.update(zip(these, those, strict=False))
    return shared


def _is_mask(exclude: Exclude) -> bool:
    if hasattr(exclude, "__array__"):
        exclude = np.asarray(exclude)
        return bool(exclude.size) and isinstance(exclude.flat[0], bool | np.bool_)
    if isinstance(exclude, list | tuple) and exclude:
        return isinstance(exclude[0], bool | np.bool_) or _is_mask(exclude[0])
    return False


def _mask(table: Table, exclude: Exclude) -> Mask:
    mask = np.asarray(exclude, dtype=object if isinstance(exclude, list | tuple) else None)
    if mask.shape != table.shape:
        raise InputError(
            f"the exclude mask has shape {mask.shape} but the table has shape {table.shape}; "
            "give one True or False for each cell"
        )
    if hasattr(exclude, "columns"):  # a DataFrame: its cells go by label
        given = Table(exclude)
        sides = (table.row_labels, given.row_labels), (table.col_labels, given.col_labels)
        if all(set(ours) == set(theirs) for ours, theirs in sides):
            mask = mask[np.ix_(*([theirs.index(x) for x in ours] for ours, theirs in sides))]
    return mask.astype(bool)


def _position(key: object, labels: Labels, side: str) -> int:
    """Find a line by its label or, from 0, its position. A number that fits both is refused."""
    text = str(key)
    found = [i for i, label in enumerate(labels) if label == text]
    found = found or [i for i, label in enumerate(labels) if _folded(label) == _folded(text)]
    if isinstance(key, Integral) and 0 <= int(key) < len(labels):
        if found and found != [int(key)]:
            raise InputError(
                f"in exclude, {key} could be the {side} labelled {text!r} or the {side} at "
                f"position {key}; write the label as text, or give a mask"
            )
        return int(key)
    if len(found) != 1:
        raise InputError(f"cannot exclude {side} {key!r}; the {side}s are {listed(labels)}")
    return found[0]
