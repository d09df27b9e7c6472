"""Find the rows that follow from other rows: totals, subtotals, percentages and survey bases.

All are found in the same way. The labels and the layout suggest which rows a row might be computed
from, the row is compared with the result of that computation, and the agreement is given a score.
The score is measured in digits: 3 digits means that counts would agree so well by chance about once
in a thousand tables. To find such columns, pass the transposed table.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from refca.core.arrays import Indices, Mask, Matrix, Vector
from refca.core.checks.meanings import suggesting, suggests

CERTAIN = 2.5  # digits of agreement that are not put down to chance
ANY_SUBSET = 13  # with more rows than this, a sum is only sought next to its parts
MAX_TRIED = 200  # candidates of each kind, and the most rows among which rates are sought


class Derived(NamedTuple):
    """How a row follows from other rows."""

    relation: str  # "sum", "percentage" or "base"
    parts: Indices  # the rows that it follows from
    labelled: bool  # whether its label confirms the relation
    digits: float = 0.0
    misprints: int = 0  # the number of cells that do not fit

    @property
    def certain(self) -> bool:
        """Whether the agreement is too good to be chance."""
        return self.digits > CERTAIN


def derived_rows(
    rows: Matrix, labels: Sequence[str], col_labels: Sequence[str] = ()
) -> dict[int, Derived]:
    """The rows that may follow from other rows, by position.

    A row that is neither `labelled` nor `certain` is a first or last row, or has a label such as
    "All", and may equal the sum of the others by chance. Columns whose `col_labels` suggest totals
    or rates are not compared.

    >>> found = derived_rows(np.array([[41, 7], [9, 33], [50, 40]]), ["men", "women", "All"])
    >>> found[2].relation, found[2].parts.tolist(), found[2].labelled
    ('sum', [0, 1], True)
    """
    if len(rows) < 3:
        return {}
    rows = _plain_columns(rows, col_labels)
    short = len(rows) <= MAX_TRIED
    found = dict(_percentages(rows, labels)) if short else {}
    for k, parts, tries in _candidate_sums(rows, labels, found):
        if new := _as_sum(rows, k, parts, labels[k], tries):
            both = found.get(k, new), new
            found[k] = max(both, key=lambda d: (d.labelled, -d.misprints, len(d.parts), d.digits))
    bases = [k for k in suggesting(labels, "base") if k not in found] if short else []
    parts = np.delete(np.arange(len(rows)), [*found, *bases])
    for k in bases:
        if len(parts) > 2 and rows[k].any() and (rows[k] >= np.fmax.reduce(rows[parts])).all():
            found[k] = Derived("base", parts, labelled=True)
    if found and _is_proportional(rows):  # then a single coincidence repeats itself in every cell
        found = {k: d._replace(digits=-math.inf) for k, d in found.items()}
    return dict(sorted(found.items()))


def after_total(labels: Sequence[str]) -> range:
    """The positions after a total near the end, which is where tables print rates and means."""
    last = range(max(2, len(labels) - 8), len(labels))
    named = [k for k in last if suggests(labels[k], "total")]
    named = named or [k for k in last if suggests(labels[k], "perhaps total")]
    return range(named[-1] + 1 if named else len(labels), len(labels))


def misfits(row: Vector, parts: Matrix, unit: float) -> Mask:
    """The cells that differ from the sum by more than rounding to `unit` can explain."""
    sums = np.nansum(parts, axis=0)
    return np.abs(row - sums) > unit * (len(parts) + 1) / 2 + 1e-12 * sums


def last_digit(counts: Matrix) -> float:
    """The place value of the last digit: at most 1, and at most nine places after the first."""
    some = counts[:: 1 + counts.size // 100_000]
    values = some[(some > 0) & (some < 1e15)]
    first = 10.0 ** np.floor(np.log10(np.clip(values.max(initial=0), 1e-290, 1)))
    digits = values / first
    exact = (d for d in range(9) if np.allclose(digits.round(d), digits, 1e-15, 0))
    return float(first * 10.0 ** -next(exact, 9)) if len(values) else 1.0


def _plain_columns(rows: Matrix, labels: Sequence[str]) -> Matrix:
    """The table without the columns that need not add up, if at least two others remain."""
    named = (k for k, label in enumerate(labels[:MAX_TRIED]) if suggests(label, "total", "rate"))
    special = {*named, *after_total(labels)}
    return np.delete(rows, list(special), axis=1) if 0 < len(special) < len(labels) - 1 else rows


def _candidate_sums(
    rows: Matrix, labels: Sequence[str], found: dict[int, Derived]
) -> Iterator[tuple[int, Indices, int]]:
    """Each row that might be a sum, its parts, and the number of such guesses that were possible.

    The caller adds to `found` as it goes, so that subtotals are not counted in the grand total.
    """
    size, every = len(rows), np.arange(len(rows))
    perhaps = suggesting(labels, "perhaps total")
    named = [k for k in perhaps if suggests(labels[k], "subtotal")][:MAX_TRIED]
    perhaps = perhaps if len(perhaps) <= 50 else named  # the word is part of the table's subject
    # In labels of two levels, "men Total" sums "men ...", and "Total old" sums "... old".
    for k in named:
        words = labels[k].split(" ")
        start, end = " ".join([*words[:-1], ""]), " ".join(["", *words[1:]])
        for belongs, rest in (str.startswith, start), (str.endswith, end):
            if rest and (group := {j for j, x in enumerate(labels) if belongs(x, rest)}):
                yield k, np.array(sorted(group.difference(named)), np.intp), 1
    # A labelled total may sum the rows since the total before it, or those up to the next.
    for before, after in pairwise([-1, *sorted({*named, after_total(labels).start - 1}), size]):
        for k in {before, after}.intersection(perhaps):
            yield k, np.setdiff1d(every[before + 1 : after], list(found)), 2
    # Any row may be an exact sum. Each is reduced to one number, to search among those first.
    weights = np.sqrt(np.arange(rows.shape[1]) + math.pi)
    keys = rows @ weights
    keys = np.nan_to_num(rows) @ weights if np.isnan(keys).any() else keys
    search, tries = (_subsets, 2 ** (size - 1) - size) if size <= ANY_SUBSET else (_runs, 2 * size)
    yield from ((k, parts, size * tries) for k, parts in islice(search(keys), MAX_TRIED))
    totals = [k for k in named if suggests(labels[k], "total")]
    for k in dict.fromkeys([*perhaps, size - 1, 0]):
        for left_out in dict.fromkeys([(k, *totals, *found), (k, *totals)]):
            if len(parts := np.delete(every, left_out)) > 1:
                yield k, parts, 1


def _subsets(keys: Vector) -> Iterator[tuple[int, Indices]]:
    """Each number that is the sum of two or more others, with those others."""
    used = np.flatnonzero(keys)
    subsets = np.arange(2 ** len(used))[:, None] >> np.arange(len(used)) & 1  # binary digits
    sums = subsets @ keys[used]
    for k in used:
        matches = subsets[np.abs(sums - keys[k]) <= 1e-13 * keys[k]]
        yield from ((int(k), used[subset > 0]) for subset in matches if subset.sum() > 1)


def _runs(keys: Vector) -> Iterator[tuple[int, Indices]]:
    """Each number that is the sum of a run that ends just before it or starts just after it."""
    places = np.arange(len(keys))
    for order in places, places[::-1]:
        own = keys[order]
        before = np.concatenate([[0], np.cumsum(own)[:-1]])
        slack = 1e-14 * before
        start = np.minimum(np.searchsorted(before, before - own - slack), places)
        fits = (np.abs(before - before[start] - own) <= slack) & (start < places - 1) & (own > 0)
        for k in np.flatnonzero(fits):
            yield int(order[k]), np.sort(order[start[k] : k])


def _as_sum(rows: Matrix, k: int, which: Indices, label: str, tries: int) -> Derived | None:
    """Compare row k with the sum of some rows, allowing for rounding and for a few misprints."""
    named, perhaps = suggests(label, "subtotal"), suggests(label, "perhaps total")
    first = np.nansum(rows[:, :9][which], axis=0)  # most candidates already fail here
    if not perhaps and 3 * (np.abs(rows[k, :9] - first) > 0.02 * first)[:-1].sum() > len(first):
        return None
    row, parts = rows[k], rows[which]
    sums, unit, given = np.nansum(parts, axis=0), last_digit(parts), ~np.isnan(row)
    if given.sum() < (1 if perhaps else max(2, len(row) - 1)) or not (named or sums.any()):
        return None
    error = np.where(np.abs(row - sums) > 1e-12 * sums, np.abs(row - sums), 0)
    unexplained = misfits(row, parts, unit)
    wrong = unexplained | (error > 0.02 * sums)
    # A cell that has only one part merely repeats it, which says nothing about a sum.
    telling = given & ~wrong & ((parts > 1e-9 * sums).sum(axis=0) > 1)
    if unit == 1 and sums.max() < 1e15:  # multiples of 1000 agree more easily than other counts
        unit = float(np.gcd.reduce(np.nan_to_num(parts).astype(np.int64), axis=None) or 1)
    misprints = int(wrong.sum())
    chances = max(tries, 3) * (10 * math.comb(len(row), min(misprints, 5)) if misprints else 1)
    digits = _digits(sums[telling], error[telling], unit) - math.log10(chances)
    hidden = np.isnan(parts).any(axis=0) & (row > sums)  # a total may include suppressed cells
    if perhaps and not (unexplained & ~hidden).any():
        # The vaguer the label, the better the agreement must be.
        if suggests(label, "total") or (named and (tries == 1 or not misprints)):
            return Derived("sum", which, True, digits)
        if tries == 1 or digits > CERTAIN:
            return Derived("sum", which, not misprints, digits)
    at_edge = not error.any() and k in (0, len(rows) - 1) and len(which) == len(rows) - 1
    # The last cell may be a grand total, which a misprint in the other margin also puts off.
    if at_edge or (digits > CERTAIN and 3 * wrong[:-1].sum() <= given.sum()):
        return Derived("sum", which, False, digits, misprints)
    return None


def _percentages(rows: Matrix, labels: Sequence[str]) -> Iterator[tuple[int, Derived]]:
    """The rows that give another row, or the diagonal, as a percentage or a proportion."""
    some = rows[:, :64]
    hinted = {*suggesting(labels, "rate"), *after_total(labels)}
    suspect = np.isin(np.arange(len(rows)), list(hinted)) | (some % 1 > 0).any(axis=1)
    suspect &= ~(some > 100).any(axis=1)
    parts = np.flatnonzero(~suspect)
    if not suspect.any() or len(parts) < 2:
        return
    counts = np.nan_to_num(rows[parts])
    # If the counts include their total or base, then that is the largest number in each column.
    margins = counts.sum(axis=0), counts.max(axis=0)
    bases = *(x[:64] for x in margins), *(x.sum() for x in margins), counts.sum(axis=1)[:, None]
    with np.errstate(all="ignore"):
        shares = [counts[:, :64] / base for base in bases]
        if len(counts) >= counts.shape[1]:  # the accuracy and the error of a confusion matrix
            right = np.array([np.diagonal(counts) / margin for margin in margins])[:, :64]
            shares += [right, 1 - right]
    predicted = np.concatenate([scale * x for x in shares for scale in (100, 1)])
    for k in np.flatnonzero(suspect):
        unit, given = last_digit(some[k]), some[k] > 0
        if given.sum() > 1 and (np.abs(predicted - some[k])[:, given] <= 0.51 * unit).all(1).any():
            digits = _digits(some[k, given], 0, unit) - math.log10(len(predicted))
            if digits > CERTAIN or (k in hinted and digits > 0):
                yield int(k), Derived("percentage", parts, k in hinted, digits)


def _digits(values: Vector, errors: Vector | float, unit: float) -> float:
    """How unlikely it is, in powers of ten, that counts come this close to these values.

    Two Poisson counts with mean m are equal with a probability of about 1 / sqrt(4 π m).
    """
    spread = np.sqrt(4 * math.pi * np.maximum(values, unit) / unit)
    return float(np.log10(spread / (2 * errors / unit + 1)).sum())


def _is_proportional(counts: Matrix) -> bool:
    shares = counts / (np.nansum(counts) or 1)
    return np.allclose(shares, np.outer(shares.sum(axis=1), shares.sum(axis=0)), 1e-9, 0)
