"""Pair each row of a table with the column of the same state, and find the excluded cells."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from refca.core.arrays import Mask
from refca.core.checks.lookup import Lookup, folded
from refca.core.checks.pairs import (
    near_pairs,
    pair_equal,
    pair_spellings,
    pair_stems,
    unpaired_words,
)
from refca.core.data.frames import column, is_frame
from refca.core.data.named import one_or_more
from refca.core.data.table import Labels, Table, matched, with_counts
from refca.core.errors import InputError, listed
from refca.core.messages import Note, option, worded

Exclude: TypeAlias = Any  # None, "diagonal", a boolean mask, or a list of (row, column) pairs


def partners(table: Table) -> tuple[dict[int, int], tuple[str, ...]]:
    """The column of each row's own state, where it has one, and notes on how it was found."""
    rows, cols = table.row_labels, table.col_labels
    by_label = table._labelled or table._pairs or set(rows) == set(cols)
    shared, by_stem = _spelled_alike(rows, cols, table._pairs) if by_label else ({}, False)
    if by_label and "labels" not in table._pairs:
        _check_rest(rows, cols, shared, by_stem)
    if not shared:
        if len(rows) != len(cols) or "labels" in table._pairs:
            raise InputError(
                f"the table is {len(rows)} × {len(cols)} and no row label matches a column "
                "label, so it has no diagonal",
                way_out=f"give each state the same label on both sides, or {_pair()}",
                kind="no-diagonal",
                option="pair",
            )
        text = "No row label matches a column label, so they are paired by position"
        note = Note(f"{text}: {_shown(zip(rows, cols, strict=True))}.", "pairs", "pair")
        return {i: i for i in range(len(rows))}, (note,) if table._labelled else ()
    notes = []
    if unlike := [(rows[i], cols[j]) for i, j in shared.items() if rows[i] != cols[j]]:
        text = f"Taken as the same state: {_shown(unlike)}."
        if all(folded(a) == folded(b) for a, b in unlike):
            text = "Labels are paired ignoring letter case, as in {!r} and {!r}.".format(*unlike[0])
        notes.append(Note(text, "pairs", "pair"))
    alone = [rows[i] for i in range(len(rows)) if i not in shared]
    alone += [cols[j] for j in sorted(set(range(len(cols))) - set(shared.values()))]
    if alone:
        text = f"States are paired by label. These are on one side only: {listed(alone)}."
        notes.append(Note(text, "one-sided", "pair"))
    elif any(i != j for i, j in shared.items()):
        text = "The columns are not in the order of the rows, and are paired by label."
        notes.append(Note(text, "reordered"))
    return dict(shared), tuple(notes)


def has_same_states(table: Table) -> bool:
    """Whether most labels match or nearly match, or there are no labels to say otherwise."""
    if not table._labelled or table._pairs:
        return True
    rows, cols = table.row_labels, table.col_labels
    pairs = _spelled_alike(rows, cols, ())[0]
    return 2 * (len(pairs) + len(set(near_pairs(rows, cols, pairs).values()))) > min(table.shape)


def aligned(table: Table) -> tuple[Table, tuple[str, ...]]:
    """The square table in which row i and column i are one state, with zeros where none was."""
    column_of, notes = partners(table)
    n_rows, n_cols = table.shape
    if n_rows == n_cols and list(column_of.items()) == list(enumerate(range(n_rows))):
        return table, notes
    extra = sorted(set(range(n_cols)) - set(column_of.values()))
    column_of |= {n_rows + k: j for k, j in enumerate(extra)}
    rows = table.row_labels + tuple(table.col_labels[j] for j in extra)
    cols = tuple(
        table.col_labels[column_of[i]] if i in column_of else rows[i] for i in range(len(rows))
    )
    counts = np.zeros((len(rows), len(rows)))
    counts[:n_rows, list(column_of)] = table.counts[:, list(column_of.values())]
    square = with_counts(table, counts, rows, cols)
    vars(square)["_pairs"] = tuple(zip(rows, cols, strict=True)) if rows != cols else ()
    return square, notes


def modelled_cells(table: Table, exclude: Exclude) -> tuple[Mask, tuple[str, ...]]:
    """The set K of modelled cells: those that have a count and are not excluded."""
    modelled = ~np.isnan(table.counts)
    notes: tuple[str, ...] = ()
    if exclude is None:
        return modelled, notes
    if _is_mask(exclude):
        return modelled & ~_mask(table, exclude), notes
    rows = Lookup(table.row_labels, "row", "exclude", first=0)
    cols = Lookup(table.col_labels, "column", "exclude", first=0)
    for item in one_or_more(exclude):
        if isinstance(item, str) and item == "diagonal":
            column_of, notes = partners(table)
            modelled[list(column_of), list(column_of.values())] = False
        elif isinstance(item, list | tuple | np.ndarray) and len(item) == 2:
            modelled[rows.one(item[0]), cols.one(item[1])] = False
        else:
            raise InputError(
                f'cannot exclude {item!r}; give "diagonal", a mask of True and False, '
                "or a list of (row, column) pairs"
            )
    return modelled, notes


@lru_cache(maxsize=1)  # one analysis fits several models to the same table
def _spelled_alike(
    rows: Labels, cols: Labels, given: tuple[Any, ...]
) -> tuple[dict[int, int], bool]:
    """The given pairs and all spellings of one label; and whether a prefix or suffix was cut."""
    row_at, col_at = ({label: k for k, label in enumerate(side)} for side in (rows, cols))
    named = (item for item in given if item != "labels")
    pairs = {row_at[a]: col_at[b] for a, b in named if a in row_at and b in col_at}
    pair_equal([(x,) for x in rows], [(x,) for x in cols], pairs)
    whole, most = pairs, 0 if "labels" in given else min(len(rows), len(cols))
    if len(pairs) < most:
        pair_spellings(rows, cols, pairs)
    if len(pairs) < most:
        pairs = pair_stems(rows, cols, pairs)
    return dict(sorted(pairs.items())), len(pairs) > len(whole)


def _check_rest(rows: Labels, cols: Labels, pairs: dict[int, int], by_stem: bool) -> None:
    """Refuse unpaired labels that are nearly equal, or whose position suggests a pair."""
    if len(pairs) == min(len(rows), len(cols)):
        return
    near, square = near_pairs(rows, cols, pairs), len(rows) == len(cols)
    if not pairs and (not square or all(i == j for i, j in near.items())):
        return
    problem = "are nearly the same, but not paired"
    if not near and square:
        spelled = unpaired_words(rows, set(pairs)), unpaired_words(cols, set(pairs.values()))
        in_place = all(i == j for i, j in pairs.items())
        # Either the rest are other words for the same states, or V1, V2 only number the columns.
        if min(map(len, spelled)) > 1 if in_place else by_stem and not any(spelled):
            near = {i: i for i in range(len(rows)) if pairs.get(i) != i}
            problem = "are paired by position, but not by their labels"
    if near:
        found = [(rows[i], cols[j]) for i, j in near.items()]
        by_position = f", {option('pair', 'position')} to pair all in order" if square else ""
        raise InputError(
            f"the diagonal is uncertain: {_shown(found)} {problem}",
            way_out=f"give {_pair(found[:4])} if they are the same state{by_position}, or "
            f"{option('pair', 'labels')} if only equal labels are",
            kind="unpaired",
            option="pair",
        )


def cell_text(row: str, col: str) -> str:
    """A cell as the command line names it: ROW,COLUMN, or ROW:COLUMN if a label has a comma."""
    return f"{row}{':' if ',' in row + col else ','}{col}"


def _shown(pairs: Iterable[tuple[str, str]], most: int = 4) -> str:
    pairs = list(pairs)
    more = f" and {len(pairs) - most} more" if len(pairs) > most else ""
    return ", ".join(f"row {a!r} with column {b!r}" for a, b in pairs[:most]) + more


def _pair(pairs: list[tuple[str, str]] | None = None) -> str:
    """The option that pairs these labels."""
    cells = [cell_text(*pair) for pair in pairs or [("ROW", "COLUMN")]]
    return worded(f"Table(table, {option('pair', pairs or ...)})", option("pair", cells))


def _is_mask(exclude: Exclude) -> bool:
    if is_frame(exclude) and exclude.shape[1] and not hasattr(exclude, "iloc"):
        exclude = column(exclude, -1)
    if hasattr(exclude, "__array__"):
        exclude = np.asarray(exclude)
        return bool(exclude.size) and isinstance(exclude.flat[0], bool | np.bool_)
    if isinstance(exclude, list | tuple) and exclude:
        return isinstance(exclude[0], bool | np.bool_) or _is_mask(exclude[0])
    return False


def _mask(table: Table, exclude: Exclude) -> Mask:
    if is_frame(exclude):
        return matched(exclude, table.row_labels, table.col_labels, "the exclude mask").counts > 0
    mask = np.asarray(exclude, dtype=object if isinstance(exclude, list | tuple) else None)
    if mask.shape != table.shape:
        raise InputError(
            f"the exclude mask has shape {mask.shape} but the table has shape {table.shape}; "
            "give one True or False for each cell"
        )
    return mask.astype(bool)
