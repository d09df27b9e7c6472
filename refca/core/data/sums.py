"""Find the lines of a table that are sums of other lines."""

import math
from collections.abc import Iterator

import numpy as np

from refca.core.arrays import Indices, Matrix, Vector
from refca.core.data.totals import proportional

ANY_SUBSET = 13  # lines; in a longer table the parts of a sum must stand together, beside it
MAX_TRIED = 200


def summed_lines(lines: Matrix, sample: Matrix) -> dict[int, Indices]:
    """Each line that is the sum of some others beyond chance, with those others.

    Each line of `sample`, a few cells of every line, is boiled down to one number. Sums are sought
    among those numbers, and only then checked in every cell.
    """
    if len(lines) < 3 or np.isnan(sample).all(axis=0).any():
        return {}
    marks = np.nan_to_num(sample) @ np.sqrt(np.arange(sample.shape[1]) + math.pi)
    few = len(lines) <= ANY_SUBSET
    choices = len(lines) * (2 ** (len(lines) - 1) - len(lines) if few else 2 * len(lines))
    found: dict[int, Indices] = {}
    candidates = _subsets(marks) if few else _neighbours(marks)
    for _, (k, parts) in zip(range(MAX_TRIED), candidates, strict=False):
        if k not in found and _digits(lines[k], lines[parts]) > math.log10(choices) + 2.5:
            found[k] = parts
    return {} if not found or proportional(lines) else dict(sorted(found.items()))


def _subsets(marks: Vector) -> Iterator[tuple[int, Indices]]:
    used = np.flatnonzero(marks)
    sums = np.zeros(1)
    for mark in marks[used]:  # subset number s holds line b if bit b of s is set
        sums = np.concatenate([sums, sums + mark])
    for k in used:
        for subset in np.flatnonzero(np.abs(sums - marks[k]) <= 1e-13 * marks[k]):
            if subset & (subset - 1):
                yield int(k), used[subset >> np.arange(len(used)) & 1 > 0]


def _neighbours(marks: Vector) -> Iterator[tuple[int, Indices]]:
    """Lines that are the sum of a run which ends just before them, or starts just after."""
    places = np.arange(len(marks))
    for order in places, places[::-1]:
        own = marks[order]
        before = np.concatenate([[0], np.cumsum(own)[:-1]])
        slack = 1e-14 * before
        start = np.minimum(np.searchsorted(before, before - own - slack), places)
        fits = (np.abs(before - before[start] - own) <= slack) & (start < places - 1) & (own > 0)
        for k in np.flatnonzero(fits):
            yield int(order[k]), np.sort(order[start[k] : k])


def _digits(line: Vector, parts: Matrix) -> float:
    """How unlikely it is, in powers of ten, that counts agree with the sum as these do; or 0."""
    parts = np.nan_to_num(parts)
    line, sums = np.nan_to_num(line), parts.sum(axis=0)
    if parts.any(axis=1).sum() < 2 or (np.abs(line - sums) > 1e-12 * sums).any():
        return 0.0
    mixed = (parts > 1e-9 * sums).sum(axis=0) > 1  # elsewhere the line only repeats a cell
    if (parts % 1).any() or line.max() > 1e15:
        return 2.0 * mixed.sum()
    steps = line[mixed] / np.gcd.reduce(parts.astype(np.int64), axis=None)  # round numbers agree
    return float(np.log10(4 * math.pi * steps).sum() / 2)
