"""Recognize a row or column of totals by its sums."""

import re

import numpy as np

from refca.core.arrays import Mask, Matrix, Vector
from refca.core.errors import InputError
from refca.core.messages import option

TOTAL = re.compile(
    r"((grand|row|col|column) )?(sub)?(totals?|totale|totaal|totalt|sums?|summe|suma|somme|gesamt"
    r"|insgesamt|[σ∑]|итого|всего|合計|合计)[:.]?",
    re.IGNORECASE,
)
_PERHAPS = re.compile(r"|all|n|both|overall|ensemble|(active )?margin.*|.*\b(tot|sum\b).*", re.I)
_DERIVED = re.compile(r"((row|col|column) )?(%|per ?cent(age)?|pct|mean)", re.IGNORECASE)


def find_totals(
    counts: Matrix,
    labels: tuple[list[str] | None, list[str] | None],
    totals: str | None,
    notes: list[str],
    named_only: bool = False,
) -> tuple[Mask, Mask]:
    """The rows and the columns to keep.

    A line goes if it is the sum of the others and either its label says so or the agreement is too
    good for chance. A sum that may be chance stays, with a note.
    """
    keep = np.ones(counts.shape[0], bool), np.ones(counts.shape[1], bool)
    if totals == "keep":
        return keep
    views, unit = (counts, counts.T), _unit(counts)
    names = [
        side or [f"#{k + 1}" for k in range(len(view))]
        for side, view in zip(labels, views, strict=True)
    ]
    for axis, side in enumerate(("row", "column")):
        for k in _named(views[axis], names[axis], unit, side, totals == "drop", notes):
            keep[axis][k] = False
        for k, label in enumerate(names[axis]):
            if keep[axis][k] and not named_only and _DERIVED.fullmatch(label):
                notes.append(f"The {side} {label!r} is read as counts; if it is not, remove it.")
    inner = counts[np.ix_(*keep)]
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
            likely = (both or (sure and not state)) and not _proportional(inner)
            if totals == "drop" or likely:
                keep[axis][k] = False
            else:
                notes.append(
                    f"The {side} {label!r} equals the sum of the others, perhaps by chance, and is "
                    f"kept; if it holds totals, give {option('totals', 'drop')}."
                )
    gone = [
        f"{side} {names[axis][k]!r}"
        for axis, side in enumerate(("row", "column"))
        for k in np.flatnonzero(~keep[axis])
    ]
    if gone:
        notes.append(
            f"Dropped as totals: {' and '.join(gone)} (to undo, give {option('totals', 'keep')})."
        )
    elif totals == "drop":
        notes.append("Found no totals to drop.")
    return keep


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
            notes.append(
                f"The {side} {labels[k]!r} is kept; if it holds totals, "
                f"give {option('totals', 'drop')}."
            )
        elif k in called:
            j = off.argmax()
            raise InputError(
                f"the {side} {labels[k]!r} has {lines[k, j]:.10g} where the other {side}s add up "
                f"to {sums[j]:.10g}; correct the table, or give {option('totals', 'drop')} or "
                f"{option('totals', 'keep')}"
            )
        elif "total" in labels[k].casefold():
            notes.append(f"The {side} {labels[k]!r} is not the sum of the others, and is kept.")
    return found


def _edge(lines: Matrix, unit: float) -> tuple[int, bool] | None:
    """The last or first line if it is the sum of the others, and whether that is beyond chance."""
    if len(lines) < 3:
        return None
    for k, others in ((len(lines) - 1, lines[:-1]), (0, lines[1:])):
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


def _unit(counts: Matrix) -> float:
    """The place of the last digit: 1 at most, and at least the ninth after the first."""
    values = counts[(counts > 0) & (counts < 1e15)][:100_000]
    first = 10.0 ** np.floor(np.log10(np.clip(values.max(initial=0), 1e-290, 1)))
    digits = values / first
    exact = (d for d in range(9) if np.allclose(digits.round(d), digits, 1e-15, 0))
    return float(first * 10.0 ** -next(exact, 9)) if len(values) else 1.0


def _proportional(counts: Matrix) -> bool:
    """In an exactly independent table, one coincidence repeats itself in every cell."""
    shares = counts / (np.nansum(counts) or 1)
    return np.allclose(shares, np.outer(shares.sum(axis=1), shares.sum(axis=0)), 1e-9, 0)
