"""Labels of a cross-table that occur more than once."""

from collections import Counter
from collections.abc import Callable
from itertools import count

import numpy as np

from refca.core.arrays import Mask, Matrix
from refca.core.checks.labels import like_counts
from refca.core.checks.totals import SIDES
from refca.core.errors import listed
from refca.core.messages import Note, option
from refca.files.formats.grid import Grid
from refca.files.layouts.levels import Levels
from refca.files.messages import InfoNote, layout_error, quoted


def under_headings(grid: Grid, side: Levels, empty: Mask) -> tuple[Levels, Mask]:
    """Where row labels repeat, read the `empty` rows as headings of the rows below them.

    Returns the labels with the heading as their first level, and the rows that are not headings.
    """
    parts, heading = [], ""
    for label, own, is_heading in zip(side.labels, side.parts, empty, strict=True):
        heading = label if is_heading else heading
        parts += [] if is_heading else [(heading, *own)]
    if not empty.any() or len(set(parts)) == len({own[1:] for own in parts}):
        return side, np.ones(len(empty), bool)
    headings = listed(side.at(empty).labels, 4)
    grid.notes.append(InfoNote(f"Rows without counts are read as headings: {headings}."))
    return Levels(["", *side.names], parts), ~empty


def check_labels(
    grid: Grid, labels: list[str], axis: int, place: Callable[[int], str], cells: Matrix
) -> None:
    """Refuse an empty label, and a repeated one unless `duplicates` says what to do with it.

    `cells` are the texts next to the labels, one row of them for each label.
    """
    side, times = SIDES[axis], Counter(labels)
    for k, label in enumerate(labels):
        if label and (times[label] == 1 or grid.options.duplicates):
            continue
        problem = (
            f"duplicate {side} label {quoted(label)}" if label else f"this {side} has no label"
        )
        remedy = (
            f"give {option('duplicates', 'add')} to add up such {side}s, or "
            f"{option('duplicates', 'keep')} to keep them apart"
            if label
            else "give it one"
        )
        name, following = ("label_columns", "header_lines")[axis], cells[:, 0].tolist()
        distinct = len(set(zip(labels, following, strict=True))) == len(labels)
        inner = cells[:20, 1:].ravel().tolist()
        if distinct and cells.shape[1] > 2 and not like_counts(None, following, [], inner):
            depth = (getattr(grid.options, name) or 1) + 1
            remedy += f"; or {option(name, depth)} if the next {SIDES[1 - axis]} holds labels too"
        elif label:
            name = "duplicates"
        raise layout_error(name, f"{place(k)}: {problem}; {remedy}")


def without_duplicates(grid: Grid, rows: Matrix, side: Levels, axis: int) -> tuple[Matrix, Levels]:
    """Add up the rows that share a label, or number them, as `duplicates` says."""
    times = Counter(labels := side.labels)
    if len(times) == len(labels):
        return rows, side
    twice = f"{SIDES[axis]}s with the same label ({listed(x for x in times if times[x] > 1)})"
    if grid.options.duplicates == "add":
        place = {label: k for k, label in enumerate(times)}
        sums = np.zeros((len(times), rows.shape[1]))
        np.add.at(sums, [place[label] for label in labels], rows)
        text = f"The {twice} are added up."
        if np.isnan(sums).any():
            text += " A sum has no count if any of its cells has none."
        grid.notes.append(Note(text, "duplicates", "duplicates"))
        return sums, Levels(side.names, list(dict(zip(labels, side.parts, strict=True)).values()))
    parts, numbers = [], {label: count(1) for label in times}
    for label, own in zip(labels, side.parts, strict=True):
        free = (f" ({n})" for n in numbers[label] if f"{label} ({n})" not in times)
        parts.append(own if times[label] == 1 else (*own[:-1], (own[-1] + next(free)).strip()))
    grid.notes.append(InfoNote(f"The {twice} are kept apart, and numbered (1), (2) and so on."))
    return rows, Levels(side.names, parts)
