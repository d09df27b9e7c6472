"""Recognize records that are really counts: a cross-table, or a table with frequencies."""

import math

import numpy as np

from refca.core.arrays import Indices, Vector
from refca.core.checks.meanings import suggests
from refca.core.errors import InputError, listed
from refca.core.messages import WarningNote, option, worded

Labels = tuple[str, ...]
Variable = tuple[Indices, Labels]  # the category of each record, and the labels of the categories


def counts_among(
    names: Labels, variables: list[Variable], most: int, weighted: bool
) -> tuple[WarningNote, ...]:
    """Warn of variables that look like counts, or refuse one with over `most` categories."""
    size = len(variables[0][0])
    numbers = {k: x for k, (_, labels) in enumerate(variables) if len(x := _amounts(labels))}
    spread = [
        k
        for k, x in numbers.items()
        if len(x) >= min(0.6 * size, 8) and x.max() > max(10, len(x) + 1) and not (x % 1).any()
    ]
    if len(spread) > 1 and 2 * len(spread) >= len(names) and len(numbers) >= len(names) - 2:
        found, kind, helps = spread, "cross-table", ""
        problem = (
            f"the variables {listed((names[k] for k in spread), 4)} look like the counts of a "
            "cross-table, and MCA takes each distinct number for a category"
        )
        way_out = f"for a table of counts, use {worded('ca', 'refca analyze')}"
    elif not weighted and (
        found := [k for k in numbers if _counts(k, numbers[k], names, variables)]
    ):
        found = sorted(found, key=lambda k: not suggests(names[k], "frequency"))[:1]
        name, kind, helps = names[found[0]], "frequency", worded("weights", "weight")
        problem = f"variable {name!r} looks like the frequency of each record, not like categories"
        way_out = "if it is, " + worded(
            "take it out of the records and pass it as weights= (read_records has weight=)",
            f"give {option('weight', name)}",
        )
    else:
        return ()
    if any(len(variables[k][1]) > most for k in found):
        way_out += f"; or else leave it out, or raise {option('max_categories')}"
        raise InputError(problem, way_out=way_out, kind=kind, option=helps)
    return (WarningNote(f"{problem[0].upper()}{problem[1:]}; {way_out}.", kind, helps),)


def _amounts(categories: Labels) -> Vector:
    """The categories as numbers, or an empty array unless all are non-negative numbers."""
    try:
        values = np.fromiter(map(float, categories), float)
    except ValueError:
        return np.empty(0)
    return values if ((values >= 0) & (values < 1e15)).all() else np.empty(0)


def _counts(k: int, values: Vector, names: Labels, variables: list[Variable]) -> bool:
    """Whether variable k is the frequency of each combination of the other variables."""
    size, others = len(variables[k][0]), variables[:k] + variables[k + 1 :]
    named, fractions = suggests(names[k], "frequency"), bool((values % 1).any())
    if named and fractions:
        return True
    cells = math.prod(len(labels) for _, labels in others)
    numbering = values.max() - values.min() < len(values)
    grid = size <= cells <= 2 * size and len(values) > size / 3 and not (numbering or fractions)
    named &= not numbering or cells <= 2 * size  # or else it may be the answer to "how often"
    if len(others) < 2 or not (named or grid) or any(len(labels) == size for _, labels in others):
        return False
    key = np.zeros(size, dtype=np.intp)
    for codes, labels in others:
        key = np.unique(key * (len(labels) + 1) + codes + 1, return_inverse=True)[1]
    return bool(key.max() == size - 1)
