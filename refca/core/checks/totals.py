"""Decide which derived rows and columns are dropped when a file or a data frame is read."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from refca.core.arrays import Mask, Matrix, Vector
from refca.core.checks.derived import Derived, after_total, derived_rows, last_digit, misfits
from refca.core.checks.meanings import suggesting, suggests
from refca.core.errors import InputError
from refca.core.messages import Note, WarningNote, option, table_option

SIDES = ("row", "column")
IGNORE = ("ignore_rows", "ignore")  # the options that leave out rows, and columns


def find_totals(
    counts: Matrix,
    labels: tuple[Sequence[str] | None, Sequence[str] | None],
    totals: str | None,
    notes: list[str],
    named_only: bool = False,
) -> tuple[Mask, Mask]:
    """The rows and the columns to keep. A note on those that are dropped is added to `notes`.

    By default a sum is dropped if its label confirms it. Unless `named_only`, so are a first or
    last row that is the sum of all the others beyond chance, and rates that follow a total. With
    `totals="drop"`, every sum and percentage that is found is dropped.
    """
    keep = np.ones(counts.shape[0], bool), np.ones(counts.shape[1], bool)
    if totals == "keep" or not counts.size:
        return keep
    views, force = (counts, counts.T), totals == "drop"
    names = [labels[a] or [f"#{k + 1}" for k in range(counts.shape[a])] for a in (0, 1)]
    found = [derived_rows(views[axis], names[axis], names[1 - axis]) for axis in (0, 1)]
    edges = [None if named_only else _unlabelled_total(found[a], len(names[a])) for a in (0, 1)]
    for axis in 0, 1:
        for k, d in found[axis].items():
            asked = force and (d.certain or suggests(names[axis][k], "perhaps total", "rate"))
            if (d.relation == "sum" and d.labelled) or (asked and d.relation != "base"):
                keep[axis][k] = False
        if not named_only:
            keep[axis][_rates(views[axis], names[axis], found[axis])] = False
    on_both_sides = all(k is not None or not x.all() for k, x in zip(edges, keep, strict=True))
    for axis, edge in enumerate(edges):
        if edge is not None:
            d, label = found[axis][edge], names[axis][edge].casefold()
            is_state = labels[axis] and label in map(str.casefold, names[1 - axis])
            sure = d.digits > (2 if len(d.parts) > 2 else 4) and not is_state
            keep[axis][edge] &= not (force or sure or (on_both_sides and np.isfinite(d.digits)))
    for axis, view in enumerate(views):
        side, called = SIDES[axis], suggesting(names[axis], "total")
        if force:
            keep[axis][called] = False
        elif keep[axis][called].any() or (called and _left_over(view, found[axis], keep[axis])):
            k = max(called, key=lambda k: keep[axis][k])
            others = np.setdiff1d(np.flatnonzero(keep[axis]), called)
            rows = view[np.ix_(np.r_[k, others], keep[1 - axis])]
            raise _wrong_total(side, names[axis][k], rows[0], rows[1:])
        notes += _kept_warnings(names[axis], found[axis], edges[axis], keep[axis], axis)
    if gone := [f"{SIDES[a]} {x!r}" for a in (0, 1) for x in compress(names[a], ~keep[a])]:
        undo = table_option("totals", "keep")
        text = f"Dropped as totals: {' and '.join(gone)} (to undo, give {undo})."
        notes.append(Note(text, "totals", "totals"))
    elif force:
        notes.append(Note("Found no totals to drop.", "totals", "totals"))
    return keep


def _unlabelled_total(found: dict[int, Derived], size: int) -> int | None:
    """The last or else the first row, if it is the sum of all others and no label names a total."""
    if any(d.relation == "sum" and d.labelled for d in found.values()):
        return None
    for k in size - 1, 0:
        d = found.get(k)
        if d and d.relation == "sum" and not d.misprints and len(d.parts) == size - 1:
            return k
    return None


def _rates(rows: Matrix, labels: Sequence[str], found: dict[int, Derived]) -> list[int]:
    """The rows after a total that are rates, judged by their label or by their values."""
    after = after_total(labels)
    total = found.get(after.start - 1)
    if not after or not total or total.relation != "sum" or not total.labelled:
        return []
    whole = last_digit(rows[total.parts, : rows.shape[1] // 2]) == 1  # rates may also be columns
    return [
        k
        for k in after
        if suggests(labels[k], "rate")
        or (k in found and found[k].relation == "percentage")
        or (whole and (rows[k] % 1 > 0).any())
    ]


def _left_over(rows: Matrix, found: dict[int, Derived], keep: Mask) -> bool:
    """Whether a row with counts is in no sum, as a row "of which ..." would be."""
    covered = [*found, *(k for d in found.values() if d.relation == "sum" for k in d.parts)]
    return bool((rows[np.setdiff1d(np.flatnonzero(keep), covered)] > 0).any())


def _wrong_total(side: str, label: str, row: Vector, parts: Matrix) -> InputError:
    j = misfits(row, parts, last_digit(parts)).argmax()
    remedy = f"{option('totals', 'drop')} or {table_option('totals', 'keep')}"
    return InputError(
        f"the {side} {label!r} has {row[j]:.10g} where the other {side}s add up to "
        f"{np.nansum(parts[:, j]):.10g}",
        way_out=f"correct the table, or give {remedy}",
        kind="totals",
        option="totals",
    )


def _kept_warnings(
    labels: Sequence[str], found: dict[int, Derived], edge: int | None, keep: Mask, axis: int
) -> Iterator[WarningNote]:
    """Warn of sums that may be chance, and of a row such as "Total North" that is not a sum."""
    side = SIDES[axis]
    for k, d in found.items():
        hinted = k == edge or suggests(labels[k], "perhaps total")
        if keep[k] and hinted and d.relation == "sum" and not d.certain:
            text = (
                f"The {side} {labels[k]!r} equals the sum of other {side}s. That may be chance, so "
                f"it is kept; if it holds totals, give {table_option('totals', 'drop')}."
            )
            yield WarningNote(text, "perhaps-totals", "totals")
    alike = [k for k, label in enumerate(labels) if "total" in label.casefold()]
    for k in (k for k in alike if len(alike) <= 50 and keep[k] and k not in found):
        text = (
            f"The {side} {labels[k]!r} is not the sum of other {side}s, and is kept; to leave it "
            f"out, give {table_option(IGNORE[axis], [labels[k]])}."
        )
        yield WarningNote(text, "perhaps-totals", IGNORE[axis])
