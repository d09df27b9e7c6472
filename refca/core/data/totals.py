"""Recognize the totals of a file or a frame by their sums, and the rates that stand beside them."""

import re
from collections.abc import Sequence

import numpy as np

from refca.core.arrays import Mask, Matrix, Vector
from refca.core.errors import InputError
from refca.core.messages import COMMAND, Note, WarningNote, option

TOTAL = re.compile(
    r"((grand|row|col|column) )?(sub)?(totals?|totale|totaal|totalt|sums?|summe|suma|somme|gesamt"
    r"|insgesamt|[σ∑]|итого|всего|合計|合计)[:.]?",
    re.IGNORECASE,
)
_PERHAPS = re.compile(r"|all|n|both|overall|ensemble|(active )?margin.*|.*\b(tot|sum\b).*", re.I)
_RATE = re.compile(
    r"%|(?<![a-z])(per ?cent(age)?|pct|mean|average|rate|share|accuracy|precision|recall|error"
    r"|sensitivity|specificity|f1|kappa)(?![a-z])",
    re.IGNORECASE,
)
MAX_SUBTOTALS = 500


def table_option(name: str, value: object = ...) -> str:
    """An option on the lines of a table, with the Python calls that take it."""
    return option(name, value) + (" to read_table or Table" if COMMAND.get() is None else "")


def find_totals(
    counts: Matrix,
    labels: tuple[Sequence[str] | None, Sequence[str] | None],
    totals: str | None,
    notes: list[str],
    named_only: bool = False,
) -> tuple[Mask, Mask]:
    """The rows and the columns to keep. What was dropped is added to `notes`.

    A line goes if it is the sum of the others and either its label says so or the agreement is too
    good for chance. A sum that may be chance stays, with a note. Rates that follow the totals, such
    as the accuracies of a confusion matrix, go with them.
    """
    keep = np.ones(counts.shape[0], bool), np.ones(counts.shape[1], bool)
    if totals == "keep" or not counts.size:
        return keep
    names = [
        np.array(side or [f"#{k + 1}" for k in range(size)], dtype=object)
        for side, size in zip(labels, counts.shape, strict=True)
    ]
    for axis, view in enumerate((counts, counts.T)):
        keep[axis][_subtotals(view, names[axis])] = False
    if not named_only:
        places = [np.flatnonzero(kept) for kept in keep]
        rates = _rates(_part(counts, keep), [names[axis][keep[axis]] for axis in (0, 1)])
        for axis in 0, 1:
            keep[axis][places[axis][rates[axis]]] = False
    body, places = _part(counts, keep), [np.flatnonzero(kept) for kept in keep]
    unit = last_digit(body)
    for axis, (side, view) in enumerate((("row", body), ("column", body.T))):
        found = _named(view, list(names[axis][places[axis]]), unit, side, totals == "drop", notes)
        keep[axis][places[axis][found]] = False
    inner = _part(counts, keep)
    edges = [
        None if named_only or not keep[axis].all() else _edge(view, unit)
        for axis, view in enumerate((inner, inner.T))
    ]
    both = all(edge or not kept.all() for edge, kept in zip(edges, keep, strict=True))
    for axis, side in enumerate(("row", "column")):
        if edge := edges[axis]:
            k, sure = edge
            label = names[axis][k]
            state = labels[axis] and label.casefold() in map(str.casefold, names[1 - axis])
            likely = (both or (sure and not state)) and not proportional(inner)
            if totals == "drop" or likely:
                keep[axis][k] = False
            else:
                what = f"The {side} {label!r} equals the sum of the others, perhaps by chance, and"
                notes.append(_kept(what))
    gone = [
        f"{side} {label!r}"
        for axis, side in enumerate(("row", "column"))
        for label in names[axis][~keep[axis]]
    ]
    if gone:
        undo = table_option("totals", "keep")
        text = f"Dropped as totals: {' and '.join(gone)} (to undo, give {undo})."
        notes.append(Note(text, "totals", "totals"))
    elif totals == "drop":
        notes.append(Note("Found no totals to drop.", "totals", "totals"))
    return keep


def _part(counts: Matrix, keep: tuple[Mask, Mask]) -> Matrix:
    return counts if keep[0].all() and keep[1].all() else counts[np.ix_(*keep)]


def _kept(what: str) -> WarningNote:
    text = f"{what} is kept; if it holds totals, give {table_option('totals', 'drop')}."
    return WarningNote(text, "perhaps-totals", "totals")


def _subtotals(lines: Matrix, names: Vector) -> list[int]:
    """The totals within two-level labels: "men Total" of "men ...", "Total old" of "... old"."""
    found = []
    for part, belongs in (str.rpartition, str.startswith), (str.partition, str.endswith):
        groups = {}
        for k, name in enumerate(names):
            first, space, last = part(name, " ")
            word, group = (last, first + space) if part is str.rpartition else (first, space + last)
            if space and (TOTAL.fullmatch(word) or word == "All") and not TOTAL.fullmatch(name):
                groups[k] = group
        for k, group in list(groups.items())[:MAX_SUBTOTALS]:
            members = [
                j for j, name in enumerate(names) if j not in groups and belongs(name, group)
            ]
            others = lines[members]
            if members and not _misfits(lines[k], others, last_digit(others)).any():
                found.append(k)
    return found


def _rates(counts: Matrix, names: list[Vector]) -> list[list[int]]:
    """The rows and the columns that follow a line of totals, and are rates by name or by value."""
    ends = []
    for side in names:
        last = range(max(2, len(side) - 8), len(side))
        called = [k for k in last if TOTAL.fullmatch(side[k])]
        called = called or [k for k in last if _PERHAPS.fullmatch(side[k])]
        ends.append(called[-1] if called else len(side))
    found: list[list[int]] = [[], []]
    for axis, view in enumerate((counts, counts.T)):
        end, lines = ends[axis], view[:, : ends[1 - axis]]
        if end + 1 >= len(lines):
            continue
        body, total = lines[:end], lines[end]
        unit = last_digit(body)
        if not np.nansum(total) or _misfits(total, body, unit).any():
            continue
        shares = [total / np.nansum(total)]
        if end == len(total):
            right = np.diagonal(body) / np.where(total > 0, total, np.nan)
            shares += [right, 1 - right]
        for k in range(end + 1, len(lines)):
            if (
                _RATE.search(names[axis][k])
                or (unit == 1 and (lines[k] % 1 > 0).any())
                or any((np.abs(lines[k] - 100 * share) <= 0.5).all() for share in shares)
            ):
                found[axis].append(k)
    return found


def _named(
    lines: Matrix, labels: list[str], unit: float, side: str, force: bool, notes: list[str]
) -> list[int]:
    """The lines that are called totals, and are."""
    called = [k for k, label in enumerate(labels) if TOTAL.fullmatch(label)]
    perhaps = [k for k, label in enumerate(labels) if _PERHAPS.fullmatch(label)]
    if len(called + perhaps) > 50:  # then the word is part of the subject
        perhaps = []
    found = []
    for k in dict.fromkeys(called + perhaps):
        others = np.delete(lines, [k, *called], axis=0)
        sums, off = np.nansum(others, axis=0), _misfits(lines[k], others, unit)
        close = not off.any() and not (np.abs(lines[k] - sums) > 0.02 * sums).any()
        off &= ~(np.isnan(others).any(axis=0) & (lines[k] > sums))  # it may count hidden cells
        adds_up = len(others) > 1 and not off.any() and not np.isnan(lines[k]).all()
        if (k in called and (adds_up or force)) or (adds_up and (close or force)):
            found.append(k)
        elif adds_up:  # a category such as "n" may come this near by chance
            notes.append(_kept(f"The {side} {labels[k]!r}"))
        elif k in called:
            j = off.argmax()
            raise InputError(
                f"the {side} {labels[k]!r} has {lines[k, j]:.10g} where the other {side}s add up "
                f"to {sums[j]:.10g}",
                way_out=f"correct the table, or give {option('totals', 'drop')} or "
                + table_option("totals", "keep"),
                kind="totals",
                option="totals",
            )
        elif "total" in labels[k].casefold():
            text = f"The {side} {labels[k]!r} is not the sum of the others, and is kept."
            notes.append(
                WarningNote(text, "perhaps-totals", "ignore_rows" if side == "row" else "ignore")
            )
    return found


def _edge(lines: Matrix, unit: float) -> tuple[int, bool] | None:
    """The last or first line if it is the sum of the others, and whether that is beyond chance."""
    if len(lines) < 3:
        return None
    for k, others in ((len(lines) - 1, lines[:-1]), (0, lines[1:])):
        if _misfits(lines[k, :8], others[:, :8], unit).any():  # as it mostly is, and cheaply seen
            continue
        given = ~np.isnan(lines[k])
        line, others = lines[k, given], others[:, given]
        if len(line) < max(2, len(given) - 1) or _misfits(line, others, unit).any():
            continue
        sums = np.nansum(others, axis=0)
        error = np.abs(line - sums)
        error[error <= 1e-12 * sums] = 0
        # Of all the values up to its sum, how few lie as close to it as each cell does?
        digits = (np.log10(sums + unit) - np.log10(2 * error + unit)).sum()
        if sums.any() and not error.any():
            return k, digits > (3 if len(others) > 2 else 6)
        if digits > 6 and (error <= 0.02 * sums).all():
            return k, True
    return None


def _misfits(line: Vector, others: Matrix, unit: float) -> Mask:
    """Where the line is further from the sum than rounding each cell can explain."""
    sums = np.nansum(others, axis=0)
    return np.abs(line - sums) > unit * (len(others) + 1) / 2 + 1e-12 * sums


def last_digit(counts: Matrix) -> float:
    """The place of the last digit: 1 at most, and at least the ninth after the first."""
    some = counts[:: 1 + counts.size // 100_000]
    values = some[(some > 0) & (some < 1e15)]
    first = 10.0 ** np.floor(np.log10(np.clip(values.max(initial=0), 1e-290, 1)))
    digits = values / first
    exact = (d for d in range(9) if np.allclose(digits.round(d), digits, 1e-15, 0))
    return float(first * 10.0 ** -next(exact, 9)) if len(values) else 1.0


def proportional(counts: Matrix) -> bool:
    """In an exactly independent table, one coincidence repeats itself in every cell."""
    shares = counts / (np.nansum(counts) or 1)
    return np.allclose(shares, np.outer(shares.sum(axis=1), shares.sum(axis=0)), 1e-9, 0)
