"""Read a file to its end once its layout is known. Only the columns in use are kept, as codes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise

import numpy as np

from refca.core.arrays import Indices
from refca.core.data.categories import Coded, combinations
from refca.files.formats.cells import Cells, coded
from refca.files.formats.grid import Grid
from refca.files.formats.limits import check_bytes, check_cells
from refca.files.layouts.titles import square_off

FOLD = 2_000_000  # the number of lines from which equal lines are merged


def blocks(grid: Grid, used: Sequence[int], start: int, pad: bool = False) -> Iterator[Cells]:
    """The `used` columns from row `start` to the end of the file. The grid must be rectangular."""
    yield _cells(grid, used, start)
    rest = grid.rest(len(grid.rows[0]), used) if grid.rest else iter(())
    following = next(rest, None)
    while (block := following) is not None:
        following = next(rest, None)
        if isinstance(block, list):
            part = replace(grid, rows=grid.rows[:], lines=grid.lines[:], rest=None)
            part.add(block)
            for trim in grid.endings if following is None else ():
                part.at_end(trim)
            square_off(part, pad)
            block = _cells(part, used, len(grid.rows))
        grid.empty_lines.append(block.empty)
        if len(block.lines):
            yield block


def _cells(grid: Grid, used: Sequence[int], start: int) -> Cells:
    rows = grid.rows[start:]
    texts = [row[j] for j in used for row in rows]
    codes = np.arange(len(texts))
    # In other files, cells that read alike may differ: one may be a stored number or a value label.
    if grid.delimiter and not grid.named:
        codes, texts = (distinct := coded(texts)).codes, list(distinct.values)
    return Cells(codes.reshape(len(used), len(rows)), texts, np.array(grid.lines[start:]))


def read_columns(
    grid: Grid, groups: list[list[int]], start: int, pad: bool, most: tuple[int, int], fold: bool
) -> tuple[list[Coded], Indices, Indices]:
    """Each group of columns as one coded column, the line numbers, and each line's frequency.

    `most` has the limits on cells and lines. With `fold`, equal lines of a long file are merged
    into the first of them; otherwise every frequency is 1.
    """
    edges = np.cumsum([0, *map(len, groups)]).tolist()
    numbers: list[dict[str, int]] = [defaultdict(count().__next__) for _ in groups]
    parts: list[list[Indices]] = []
    size = held = folded = 0
    for block in blocks(grid, [j for group in groups for j in group], start, pad):
        parts.append([])
        for number, (a, b) in zip(numbers, pairwise(edges), strict=True):
            codes, grown = _renumbered(block.codes[a:b].T.ravel(), block.texts, number)
            parts[-1].append(codes)
            held += grown
        parts[-1] += [block.lines, np.ones(len(block.lines), np.uint8)]
        size += len(block.lines)
        if fold and size > FOLD + 2 * folded:
            parts = [_folded(*map(np.concatenate, zip(*parts, strict=True)))]
            size = folded = len(parts[0][0])
        check_cells(size * edges[-1], size, grid.name, most)
        check_bytes(held, f"the distinct cells of {grid.name} take")
    *columns, lines, repeats = map(np.concatenate, zip(*parts, strict=True))
    return list(map(Coded, columns, map(list, numbers))), lines, repeats


def _renumbered(codes: Indices, texts: list[str], number: dict[str, int]) -> tuple[Indices, int]:
    """Convert the codes of a block to those of the whole column. Also return the bytes added."""
    low, known = codes.min(), len(number)
    occur = np.flatnonzero(np.bincount(codes - low))
    own = [texts[k] for k in (occur + low).tolist()]
    new = np.fromiter(map(number.__getitem__, own), np.intp)
    recode = np.zeros(occur[-1] + 1, np.min_scalar_type(len(number)))
    recode[occur] = new
    return recode[codes - low], (len(number) - known) * (100 + sum(map(len, own)) // len(own))


def _folded(*arrays: Indices) -> list[Indices]:
    """Merge equal lines. The arrays are the columns, the line numbers and the frequencies."""
    codes, first = combinations(arrays[:-2])
    repeats = np.bincount(codes, arrays[-1]).astype(np.intp)
    return [*(array[np.sort(first)] for array in arrays[:-1]), repeats[np.argsort(first)]]
