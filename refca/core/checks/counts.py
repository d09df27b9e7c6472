"""Warn when a table, or one of its rows or columns, does not seem to hold counts.

docs/warnings.md states the rules. Each search takes the rows of a table; it finds columns when it
is given the transposed table.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from refca.core.arrays import Mask, Matrix, Vector, runs
from refca.core.checks.derived import derived_rows, last_digit
from refca.core.checks.meanings import suggests
from refca.core.checks.totals import IGNORE, SIDES
from refca.core.errors import listed
from refca.core.messages import Note, WarningNote, option, table_option, worded

Findings = dict[int, tuple[str, str]]  # for a row, the kind of warning and what it looks like

SAMPLE = 64  # the number of cells of a row that are examined before the whole row is
_LOOKS = {
    "constant": "a year or another constant",
    "identifier": "an identifier",
    "measurement": "a measurement or a rate",
    "percentage": "a percentage of other counts",
    "base": "the base (the number of respondents) of a survey",
}
_NOT_WHOLE = (Note("Some counts are not whole numbers; the tests assume counts.", "not-whole"),)


def count_warnings(
    counts: Matrix, labels: Sequence[Sequence[str]], labelled: Sequence[bool]
) -> tuple[Note, ...]:
    """The warnings for a table. A row or column that gets one is left out of the later searches.

    `labelled` says for each side whether its `labels` were given, or are only positions.
    """
    whole = _is_whole(counts)
    if notes := list(_percentage_table(counts, whole)):
        return tuple(notes)
    names, size = list(labels), counts.size
    # An identifier or a rate can hide a sum in the other direction, so sums are sought again.
    for step, search in enumerate((_derived, _unusual, _fractional, _derived)):
        if (search is _fractional and whole) or (step == 3 and not notes):
            continue
        for axis in 1, 0:
            if found := search(counts.T if axis else counts, names[axis], names[1 - axis]):
                notes += _warnings(found, names[axis], axis, labelled)
                counts = np.delete(counts, list(found), axis)
                names[axis] = [label for k, label in enumerate(names[axis]) if k not in found]
    if counts.size < size:
        whole = _is_whole(counts)
        notes += _percentage_table(counts, whole)
    if whole:
        return (*notes, *_codes(counts))
    return (*notes, *(() if any(x.kind == "per-cents" for x in notes) else _NOT_WHOLE))


def sparse_count_warnings(values: Vector, sums: tuple[Vector, Vector]) -> tuple[Note, ...]:
    """The warnings that follow from the stored values and the margins of a sparse table."""
    whole = _is_whole(values[:, None])
    return _per_cents(values, sums, whole) or (() if whole else _NOT_WHOLE)


def _fractions(values: Matrix) -> Mask:
    return np.abs(values - np.rint(values)) > 1e-12 * values


def _is_whole(counts: Matrix) -> bool:
    parts = (counts[rows] for rows in runs(len(counts), 50_000 // counts.shape[1]))
    return not any((x != np.rint(x)).any() and _fractions(x).any() for x in parts)


def _sample(rows: Matrix) -> Matrix:
    return rows[:, :: -(-rows.shape[1] // SAMPLE)]


def _percentage_table(counts: Matrix, whole: bool) -> tuple[WarningNote, ...]:
    """Warn of a table of percentages, which may have their base as its last row or column."""
    if all(np.nansum(edge[:, :-1], axis=1).max() > 103 for edge in (counts[:8], counts.T[:8])):
        return ()  # most tables of counts are ruled out without adding up every cell
    counts = np.nan_to_num(counts) if np.isnan(counts).any() else counts
    values, sums = _sample(_sample(counts).T), (counts.sum(axis=1), counts.sum(axis=0))
    found = _per_cents(values, sums, whole)
    if not found and min(counts.shape) > 2:
        without_base = sums[0] - counts[:, -1], sums[1] - counts[-1]
        found = _per_cents(values, without_base, whole, overall=False)
    return found


def _per_cents(
    values: Matrix, sums: tuple[Vector, Vector], whole: bool, overall: bool = True
) -> tuple[WarningNote, ...]:
    """Warn of sums that are 1 or 100 up to rounding. Whole numbers need stronger evidence."""
    n_rows, n_cols = map(len, sums)
    if whole and n_rows * n_cols <= 4:
        return ()
    totals = [("Each row", sums[0], n_cols), ("Each column", sums[1], n_rows)]
    if overall and not whole:
        totals.append(("The table", sums[0].sum(keepdims=True), n_rows * n_cols))
    for what, margin, cells in totals:
        margin = margin[margin > 0]
        for base, name in [(100, "percentages"), (1, "proportions")][: 1 if whole else 2]:
            off = np.abs(margin - base).max() if len(margin) > (what != "The table") else base
            if off > 0.03 * base:
                continue
            rounding = (1 if whole else last_digit(values)) * min(cells / 2, math.sqrt(cells))
            if off <= (1 if whole and len(margin) < 3 else rounding + 1e-6 * base):
                equal = "" if what == "The table" else f", and all {what[5:]}s get the same weight"
                text = (
                    f"{what} adds up to {base}, like {name}. If these are not counts, the tests "
                    f"are meaningless{equal}; analyse the counts that they came from."
                )
                return (WarningNote(text, "per-cents"),)
    return ()


def _derived(rows: Matrix, names: Sequence[str], across: Sequence[str]) -> Findings:
    """The rows that follow from other rows."""
    found = {}
    for k, d in derived_rows(rows, names, across).items():
        if d.certain or (d.labelled and d.relation != "sum"):
            misprints = f", except in {d.misprints} of its cells" if d.misprints else ""
            parts = listed((names[j] for j in d.parts), 4)
            found[k] = d.relation, f"{names[k]!r} is the sum of {parts}{misprints}"
    return found


def _unusual(rows: Matrix, names: Sequence[str], across: Sequence[str]) -> Findings:
    """The few rows that are too regular or too large for counts, or are named like other data."""
    if len(rows) < 3:
        return {}
    some, places = _sample(rows), np.arange(len(rows))
    if len(rows) > 50:  # in a long table, search only the ends, where such rows are usually put
        places = np.r_[places[:10], places[-10:]]
    full = [int(k) for k in places if (some[k, 1:] > 0).all() and some[k, 0] >= 0]  # and no NaN
    tops = np.sort(np.fmax.reduce(some[:: 1 + len(rows) // 1000], axis=1, initial=0.0))
    usual = float(tops[(len(tops) - 1) // 2])
    found = {k: kind for k in full if (kind := _kind(rows[k], names[k], usual, rows))}
    if found:  # then rows that are far larger than all the rest are suspect too
        large = [k for k in full if k not in found and some[k].min() > 3 * usual]
        rest = np.fmax.reduce(np.delete(some, [*found, *large], axis=0), axis=None, initial=0.0)
        found |= {
            k: "measurement" for k in large if some[k].min() > 3 * rest and some[k].max() > 50
        }
    few = len(rows) - len(found) >= max(2, len(found) / 2)
    return {k: (found[k], "") for k in sorted(found) if few}


def _kind(x: Vector, name: str, usual: float, rows: Matrix) -> str:
    """What a row holds, if not counts. `usual` is the median of the largest cell of each row."""
    size, low, high = len(x), x.min(), x.max()
    if not 0 < high < 1e15:
        return ""
    if suggests(name, "measurement") and low > 0:
        return "constant" if low == high else "measurement"
    if _fractions(x).any():
        return ""
    steps, distinct = np.diff(x), len(np.unique(x)) == size
    if distinct and suggests(name, "identifier"):
        return "identifier"
    # Counts vary by about their square root. This says, in digits, how much less x varies.
    digits = (size - 1) * math.log10(math.sqrt(2 * math.pi * high) / (high - low + 1))
    years = low >= 1900 and high <= 2100 and not 1000 < usual < 4000 and (size > 2 or low == high)
    if years or digits > (1.5 if low > 5 * usual else 4):
        totals = np.nansum(_sample(rows), axis=0)
        if np.ptp(totals) <= min(high - low, 2):  # equal groups, with most cases in this row
            return ""
        return "identifier" if distinct else "constant"
    shortest = 7 if (steps != 1).any() else 5 if low > 1 else 4  # of a run of numbers
    if distinct and high - low == size - 1 and size >= shortest:
        return "identifier"
    if size > 9 and (steps > 0).all():
        others = np.nansum(_sample(rows), axis=0) - _sample(x[None])[0]
        return "identifier" if (np.diff(others) < 0).mean() > 0.3 else ""
    large = size > 2 and len(rows) < 30 and low >= max(1000, 100 * usual)
    return "identifier" if large and distinct else ""


def _fractional(rows: Matrix, names: Sequence[str], across: Sequence[str]) -> Findings:
    """The rows that are mostly fractions, if all other rows are whole numbers."""
    if _fractions(_sample(rows)).any(axis=1).mean() > 0.8:
        return {}
    fractions, positive = (marks.sum(axis=1) for marks in (_fractions(rows), rows > 0))
    found, others = fractions > 0, positive[fractions == 0]
    mostly = (2 * fractions >= positive) & (fractions > 1)
    if (found != mostly).any() or (others > 0).sum() < max(2, found.sum() / 4):
        return {}
    return dict.fromkeys(np.flatnonzero(found).tolist(), ("measurement", ""))


def _warnings(
    found: Findings, names: Sequence[str], axis: int, labelled: Sequence[bool]
) -> Iterator[WarningNote]:
    """One warning for each kind of finding."""
    side = SIDES[axis]
    for kind in dict.fromkeys(kind for kind, _ in found.values()):
        these = [k for k in found if found[k][0] == kind]
        labels, one = [names[k] for k in these], len(these) == 1
        if kind == "sum":
            sums = "; ".join(found[k][1] for k in these[:4])
            text = f"Among the {side}s, {sums}, so cases may be counted twice"
        elif one:
            text = f"The {side} {listed(labels)} looks like {_LOOKS[kind]}, but is counted"
        else:
            text = f"The {side}s {listed(labels)} each look like {_LOOKS[kind]}, but are counted"
        remedy = table_option(IGNORE[axis], labels if len(labels) <= 20 else ...)
        if not labelled[axis] and len(labels) <= 20:  # a file counts from 1, labels included
            numbers = [int(label) + 1 + (axis == 1 and labelled[0]) for label in labels]
            call = f"Table(table, {option(IGNORE[axis], labels)})"
            remedy = worded(call, option(IGNORE[axis], numbers))
        text += f"; to leave {'it' if one else 'them'} out, give {remedy}."
        yield WarningNote(text, kind, IGNORE[axis])


def _codes(counts: Matrix) -> tuple[WarningNote, ...]:
    """Warn of a long table of small numbers whose range is too narrow for counts."""
    if (
        max(counts.shape) < max(12, 2 * min(counts.shape))
        or not _sample(counts[:SAMPLE]).max() <= 10
    ):
        return ()
    low, high, mean = counts.min(), counts.max(), counts.mean()
    if not 2 <= high <= 10 or low > 1:
        return ()
    within = sum(mean**k / math.factorial(k) for k in range(int(low), int(high) + 1))
    if counts.size * (math.log(within) - mean) > math.log(1e-3):
        return ()
    roles = f"{option('rows')} and {option('columns')}"
    text = (
        f"Every cell is between {low:.0f} and {high:.0f}, like codes of categories, but is read "
        f"as a count. For codes, use mca, or choose two of the variables with {roles}."
    )
    return (WarningNote(text, "codes", "rows"),)
