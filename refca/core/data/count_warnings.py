"""The signs that a table, or a line of it, holds no counts. docs/warnings.md states the rules."""

import math
import re

import numpy as np

from refca.core.arrays import Mask, Matrix, Vector, runs
from refca.core.data.sums import summed_lines
from refca.core.data.table import Table, labels_of
from refca.core.data.totals import last_digit, table_option
from refca.core.errors import listed
from refca.core.messages import COMMAND, Note, WarningNote, option

SAMPLE = 64  # cells of each line that are looked at before the whole line is
SIDES = ("row", "column")
_ID = re.compile(r"(.*[ _.])?(id|code|nr|index|zip|fips)|.*[a-z](?-i:I[Dd])|#|unnamed: 0", re.I)
_MEASURE = re.compile(
    r"(\D*[ _.(])?(%|per ?cent(age)?|pct|rate|ratio)\)?|(%|mean|median)( \D*)?"
    r"|(year|age|depth|lat(itude)?|lon(g?itude)?|altitude|elevation|temp(erature)?|ph|area"
    r"|population)([ _.]\(?[^\d\s]{1,3}\)?)?",
    re.IGNORECASE,
)
_LOOKS = {
    "constant": "like a year or another constant",
    "identifier": "like an identifier",
    "measurement": "like a measurement or a rate",
}


def count_warnings(table: Table) -> tuple[Note, ...]:
    """The doubts about a table. A line that raised one is left out of the checks that follow."""
    counts, labels = table.counts, (table.row_labels, table.col_labels)
    sums = _sums(counts)
    if np.isnan(sums[0]).any():
        sums = _sums(np.nan_to_num(counts))
    whole = _is_whole(counts)
    if shares := _shares(counts, sums, whole):
        return shares
    notes: list[Note] = []
    names, size = [np.array(side, dtype=object) for side in labels], counts.size
    for find in _odd_lines, _measured_lines, _sum_lines:
        for axis in 1, 0:
            lines = counts.T if axis else counts
            if (find is _measured_lines and whole) or not (found := find(lines, names[axis])):
                continue
            notes += _told(found, names[axis], axis, table)
            counts = np.delete(counts, list(found), axis)
            names[axis] = np.delete(names[axis], list(found))
    if counts.size < size:
        whole = _is_whole(counts)
        notes += _shares(counts, _sums(np.nan_to_num(counts)), whole)
    if whole:
        return (*notes, *_codes(counts))
    return (*notes, *(() if any(x.kind == "per-cents" for x in notes) else _NOT_WHOLE))


def sparse_count_warnings(values: Vector, sums: tuple[Vector, Vector]) -> tuple[Note, ...]:
    """The doubts that the stored values and the margins of a sparse table can raise."""
    whole = _is_whole(values[:, None])
    return _per_cents(values, sums, whole) or (() if whole else _NOT_WHOLE)


_NOT_WHOLE = (Note("Some counts are not whole numbers; the tests assume counts.", "not-whole"),)


def _sums(counts: Matrix) -> tuple[Vector, Vector]:
    return counts.sum(axis=1), counts.sum(axis=0)


def _fractions(values: Matrix) -> Mask:
    return np.abs(values - np.rint(values)) > 1e-12 * values


def _is_whole(counts: Matrix) -> bool:
    parts = (counts[rows] for rows in runs(len(counts), 50_000 // counts.shape[1]))
    return not any((x != np.rint(x)).any() and _fractions(x).any() for x in parts)


def _sample(lines: Matrix) -> Matrix:
    return lines[:, :: -(-lines.shape[1] // SAMPLE)]


def _shares(counts: Matrix, sums: tuple[Vector, Vector], whole: bool) -> tuple[WarningNote, ...]:
    """Per cents, perhaps with the base on which they were taken as a last line."""
    values = _sample(_sample(counts).T)
    found = _per_cents(values, sums, whole)
    if not found and min(counts.shape) > 2:
        based = sums[0] - np.nan_to_num(counts[:, -1]), sums[1] - np.nan_to_num(counts[-1])
        found = _per_cents(values, based, whole, overall=False)
    return found


def _per_cents(
    values: Matrix, sums: tuple[Vector, Vector], whole: bool, overall: bool = True
) -> tuple[WarningNote, ...]:
    """Sums of 1 or 100, as nearly as rounding explains. Whole numbers need more to go by."""
    n_rows, n_cols = map(len, sums)
    if whole and n_rows * n_cols <= 4:
        return ()
    totals = [("Each row", sums[0], n_cols), ("Each column", sums[1], n_rows)]
    if overall and not whole:
        totals.append(("The table", sums[0].sum(keepdims=True), n_rows * n_cols))
    for what, lines, cells in totals:
        lines = lines[lines > 0]
        for base, name in [(100, "per cents"), (1, "proportions")][: 1 if whole else 2]:
            off = np.abs(lines - base).max() if len(lines) > (what != "The table") else base
            if off > 0.03 * base:
                continue
            rounding = (1 if whole else last_digit(values)) * min(cells / 2, math.sqrt(cells))
            if off <= (1 if whole and len(lines) < 3 else rounding + 1e-6 * base):
                equal = "" if what == "The table" else f", and all {what[5:]}s weigh the same"
                text = (
                    f"{what} adds up to {base}, like {name}. If these are no counts, the tests "
                    f"mean nothing{equal}; analyse the counts that they came from."
                )
                return (WarningNote(text, "per-cents"),)
    return ()


def _odd_lines(lines: Matrix, names: Vector) -> dict[int, str]:
    """The few lines that are too regular or too large for counts, or are named otherwise."""
    if len(lines) < 3:
        return {}
    some = _sample(lines)
    low, high = some.min(axis=1), some.max(axis=1)  # NaN rules a line out
    full = np.flatnonzero((some[:, 1:] > 0).all(axis=1) & (low >= 0))
    tops = np.fmax.reduce(some, axis=1, initial=0.0)
    usual = float(np.sort(tops)[(len(tops) - 1) // 2])
    if len(lines) > 50:  # among so many, look only at the edges, where such lines are put
        full = full[(full < 10) | (full >= len(lines) - 10)]
    found = {int(k): kind for k in full if (kind := _kind(lines[k], names[k], usual, lines))}
    if found:  # then lines that tower over all the rest are suspect too
        towering = [int(k) for k in full if k not in found and low[k] > 3 * usual]
        rest = np.delete(tops, [*found, *towering]).max(initial=0)
        found |= {k: "measurement" for k in towering if low[k] > 3 * rest and high[k] > 50}
    few = len(lines) - len(found) >= max(2, len(found) / 2)
    return dict(sorted(found.items())) if few else {}


def _kind(x: Vector, name: str, usual: float, lines: Matrix) -> str:
    """What one line is, if not counts. `usual` is the largest cell of a middling line."""
    size, low, high = len(x), x.min(), x.max()
    if not 0 < high < 1e15:
        return ""
    if _MEASURE.fullmatch(name) and low > 0:
        return "constant" if low == high else "measurement"
    if _fractions(x).any():
        return ""
    steps, distinct = np.diff(x), len(np.unique(x)) == size
    if distinct and _ID.fullmatch(name):
        return "identifier"
    # Counts vary by about their square root. These digits say how much less the line does.
    digits = (size - 1) * math.log10(math.sqrt(2 * math.pi * high) / (high - low + 1))
    years = low >= 1900 and high <= 2100 and not 1000 < usual < 4000 and (size > 2 or low == high)
    if years or digits > (1.5 if low > 5 * usual else 4):
        totals = np.nansum(_sample(lines), axis=0)
        if np.ptp(totals) <= min(high - low, 2):  # groups of one size, nearly all in this line
            return ""
        return "identifier" if distinct else "constant"
    shortest = 7 if (steps != 1).any() else 5 if low > 1 else 4  # of a run of numbers
    if distinct and high - low == size - 1 and size >= shortest:
        return "identifier"
    if size > 9 and (steps > 0).all():
        others = np.nansum(_sample(lines), axis=0) - _sample(x[None])[0]
        return "identifier" if (np.diff(others) < 0).mean() > 0.3 else ""
    large = size > 2 and len(lines) < 30 and low >= max(1000, 100 * usual)
    return "identifier" if large and distinct else ""


def _measured_lines(lines: Matrix, names: Vector) -> dict[int, str]:
    """Lines that are mostly fractions, where all other lines are whole."""
    if _fractions(_sample(lines)).any(axis=1).mean() > 0.8:
        return {}
    fractions, positive = (marks.sum(axis=1) for marks in (_fractions(lines), lines > 0))
    found, others = fractions > 0, positive[fractions == 0]
    mostly = (2 * fractions >= positive) & (fractions > 1)
    if (found != mostly).any() or (others > 0).sum() < max(2, found.sum() / 4):
        return {}
    return dict.fromkeys(np.flatnonzero(found).tolist(), "measurement")


def _sum_lines(lines: Matrix, names: Vector) -> dict[int, str]:
    return {
        k: f"{names[k]!r} is the sum of {listed(names[parts], 4)}"
        for k, parts in summed_lines(lines, _sample(lines)).items()
    }


def _told(found: dict[int, str], names: Vector, axis: int, table: Table) -> list[WarningNote]:
    """One doubt for each kind of line. A text that is no kind says what a line is the sum of."""
    side, argument = SIDES[axis], ("ignore_rows", "ignore")[axis]
    kinds = {k: why if why in _LOOKS else "sum" for k, why in found.items()}
    doubts = []
    for kind in dict.fromkeys(kinds.values()):
        these = [k for k in found if kinds[k] == kind]
        labels, one = list(names[these]), len(these) == 1
        if kind == "sum":
            told = "; ".join(found[k] for k in these[:4])
            text = f"Among the {side}s, {told}, so cases may be counted twice"
        else:
            subject = (
                f"The {side} {labels[0]!r} looks" if one else f"The {side}s {listed(labels)} look"
            )
            text = f"{subject} {_LOOKS[kind]}, but {'is' if one else 'are'} counted"
        way = _leaving_out(argument, labels, axis, table)
        text += f"; to leave {'it' if one else 'them'} out, give {way}."
        doubts.append(WarningNote(text, kind, argument))
    return doubts


def _leaving_out(argument: str, labels: list[str], axis: int, table: Table) -> str:
    """The option that leaves these lines out. In a file, those without a label count from 1."""
    own = labels_of(table)
    if len(labels) > 20:
        return table_option(argument)
    if COMMAND.get() is None:
        if own[axis] is None:
            return f"Table(table, {option(argument, labels)})"
        return table_option(argument, labels)
    if own[axis] is None:
        labels = [str(int(label) + 1 + (axis == 1 and own[0] is not None)) for label in labels]
    return option(argument, ",".join(labels))


def _codes(counts: Matrix) -> tuple[WarningNote, ...]:
    """A long table of small numbers, in a range that counts of that mean would not keep to."""
    if max(counts.shape) < max(12, 2 * min(counts.shape)) or not _sample(counts).max() <= 10:
        return ()
    low, high, mean = counts.min(), counts.max(), counts.mean()
    if not 2 <= high <= 10 or low > 1:
        return ()
    within = sum(mean**k / math.factorial(k) for k in range(int(low), int(high) + 1))
    if counts.size * (math.log(within) - mean) > math.log(1e-3):
        return ()
    roles = f"{option('rows')} and {option('columns')}"
    text = (
        f"Every cell is one of {low:.0f} to {high:.0f}, like codes of categories, but is read as "
        f"a count; for codes, use mca, or read two variables as long form with {roles}."
    )
    return (WarningNote(text, "codes", "rows"),)
