"""Draw a question at random, aiming at structure and not at noise.

Each choice favours the boundaries: none, one, two or all. The data start as noise, on which up to
three structures are imposed. A released case id keeps its question, so any change to these draws
needs a new edition.
"""

import random
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy import ndarray as Array

from refca.conformance.suites import questions
from refca.conformance.suites.questions import WEIGHTINGS, Question

OF_TABLES = ("independence", "ca", "relabelled_ca", "subset_ca", "generalized_ca")
OF_RECORDS = ("mca", "relabelled_mca", "specific_mca", "integer_mca", "incomplete_mca")
METHODS = (*OF_TABLES, *questions.INCOMPLETE_METHODS, *questions.SQUARE_METHODS, *OF_RECORDS, "qha")

LETTERS = "abcdefghijklmnop"
WORDS = ("yes", "no", "low", "high", "Other", "n2", "n10", "never", "often", "Always")


class Draws:
    """Random choices. They rely on `random()` alone, whose sequence Python keeps for a seed."""

    def __init__(self, seed: str) -> None:
        self.random = random.Random(seed).random

    def one(self, *options: Any) -> Any:
        """One of the options. An option that is listed twice is twice as likely."""
        return options[int(self.random() * len(options))]

    def array(self, options: Sequence[Any], *shape: int) -> Array:
        """An array with one of the options in each cell."""
        return np.reshape([self.one(*options) for _ in range(np.prod(shape))], shape)

    def shuffled(self, items: Any) -> list[Any]:
        """The items in a random order."""
        return sorted(items, key=lambda _: self.random())

    def subset(self, size: int) -> Array:
        """A mask that marks none, one, two, all but one or all of `size` items."""
        return np.array(self.shuffled(range(size))) < self.one(0, 1, 2, size - 1, size)


def question(draw: Draws, method: str) -> Question:
    """Draw a question, which may still lack a unique answer. The caller sets its `n_dims`."""
    keys = _of_records(draw, method) if method in (*OF_RECORDS, "qha") else _of_table(draw, method)
    keys = {key: x.tolist() if isinstance(x, Array) else x for key, x in keys.items()}
    keys = questions.complete(method, {"method": method} | keys)
    if method.startswith("relabelled"):
        _relabel(draw, keys)
    if method != "qha":
        _interleave(draw, keys)
    return keys | ({"n_dims": 1} if method.endswith(("ca", "qha")) else {})


def _counts(draw: Draws, height: int, width: int) -> Array:
    f = draw.array(draw.one(range(1, 10), range(10), range(1, 60), (0, 1, 2)), height, width)
    for _ in range(draw.one(0, 1, 1, 2, 3)):
        f = draw.one(_with_table_structure(draw, f), _with_table_structure(draw, f.T).T)
    return f


def _with_table_structure(draw: Draws, f: Array) -> Array:
    (i, j), (height, width) = np.indices(f.shape), f.shape
    row, col = draw.one(*range(height)), draw.one(*range(width))
    return draw.one(
        np.where(i == row, f[row - 1] * draw.one(1, 2), f),  # two rows with the same profile
        np.where(i == row, f.sum(axis=0) - f[row], f),  # a row with the average profile
        f * (i != row),  # an empty row
        f * ((i != row) | (j == col)),  # a row with a single count
        f * ((i <= row % (height - 1)) == (j <= col % (width - 1))),  # two separate blocks
        f * (i <= j),  # a triangle
        np.outer(f[:, col] % 5 + 1, f[row] % 5 + 1),  # exact independence
        f[row, (j - i) % width],  # circulant: equal margins and tied singular values
        f[np.minimum(i, j), np.maximum(i, j) % width],  # symmetry
        f + 20 * (i == j),  # a heavy diagonal
    )


def _of_table(draw: Draws, method: str) -> Question:
    height, width = draw.one(2, 3, 4, 4, 5, 6), draw.one(2, 3, 4, 5)
    width = height if method in questions.SQUARE_METHODS else draw.one(width, width, height)
    # Times 1001, products of margins overflow 32 bits. Quarters are exact in binary.
    f = _counts(draw, height, width) * draw.one(1, 1, 1, 1001, 0.25)
    keys: Question = {"counts": f}
    i, j = np.indices(f.shape)
    if method in ("ca", "relabelled_ca", "subset_ca"):
        if (count := draw.one(0, 1, 2, height)) > 0:
            keys["supplementary_rows"] = _supplementary_rows(draw, f, count)
        if (count := draw.one(0, 0, 1, 2, width)) > 0:
            keys["supplementary_cols"] = _supplementary_rows(draw, f.T, count).T
    if method == "subset_ca":
        keys["kept_rows"] = draw.subset(height) | draw.one(True, False)
        keys["kept_cols"] = draw.subset(width)
    if method == "generalized_ca":
        keys["model_counts"] = draw.one(f[::-1], f[:, ::-1], _counts(draw, height, width))
        keys["row_weights"] = draw.one(f.sum(axis=1), draw.array(range(1, 9), height))
        keys["col_weights"] = draw.one(f.sum(axis=0), draw.array(range(1, 9), width))
    if method in questions.INCOMPLETE_METHODS:
        cells, blocks = draw.subset(f.size).reshape(f.shape), (i < 2) != (j < 2)
        exclude = keys["exclude"] = draw.one(i == j, i == j, i > j, cells, cells | (i == j), blocks)
        keys["counts"] = np.where(exclude & draw.one(True, False, i > 0), None, f)
        keys |= {"weights": draw.one(*WEIGHTINGS)} if method == "quasi_ca" else {}
        keys |= {"order": 0} if method == "reconstitute" else {}
    if method in questions.SQUARE_METHODS:
        keys["counts"] = np.where((i == j) & draw.one(True, False, False), None, f)
        keys |= {"model": draw.one("symmetry", "quasi_symmetry")} if method == "skew_ca" else {}
        if keys.get("model", method) == "symmetry":
            keys["free_margins"] = draw.array(draw.one("ab", "abc"), draw.one(0, 0, 1, 2), height)
    return keys


def _supplementary_rows(draw: Draws, f: Array, count: int) -> Array:
    """Copies of active rows, the average row, rows with a single count, or noise."""
    single, totals = 3 * np.eye(f.shape[1], dtype=int), f.sum(axis=0)
    rows = [
        draw.one(draw.one(*f), totals, draw.one(*single), *draw.array(range(12), 2, f.shape[1]))
        for _ in range(count)
    ]
    return np.array(rows) * (totals > 0)


def _codes(draw: Draws, height: int, width: int) -> Array:
    """Records whose categories are coded as small integers."""
    x = draw.array(range(12), height, width) % draw.array((2, 2, 3, 4), width)
    for _ in range(draw.one(0, 1, 1, 2, 3)):
        (i, j), row, col = np.indices(x.shape), draw.one(*range(height)), draw.one(*range(width))
        x = draw.one(
            np.where(j == col, x[:, [col - 1]], x),  # two identical variables
            np.where(j == col, x[:, [col - 1]] // 2, x),  # one variable nested in another
            np.where(j == col, 0, x),  # a constant variable
            np.where(j == col, i % 5, x),  # up to five records, each in a category of its own
            np.where((i == row) & (j == col), 4, x),  # a category with a single record
            np.where(i <= row, x % 2, 2 + x % 2),  # two groups that share no category
            x[i // 2, j],  # every record twice
            i >> j & 1,  # a factorial design: uncorrelated variables and tied axes
        )
    return x


def _of_records(draw: Draws, method: str) -> Question:
    height, width = draw.one(2, 3, 4, 5, 6, 8, 8, 12), draw.one(2, 2, 3, 3, 4)
    names: Any = {"integer_mca": draw.one((1, 2, 3, 4, 5), (0, 1, 2, 10, 99))}.get(method, LETTERS)
    # Of two draws, take the one with fewer constant variables, which would otherwise be common.
    codes = max((_codes(draw, height, width) for _ in range(2)), key=lambda x: np.ptp(x, 0).all())
    x = np.array(list(names), dtype=object)[codes]
    weights = draw.one(None, None, None, (2,), (1, 2, 5), (0.25, 1, 2.5), (0, 1, 1, 3))
    weights = weights and draw.array(weights, height).tolist()
    if method == "incomplete_mca":
        x[draw.subset(x.size).reshape(x.shape) | (x == draw.one(*"bcd"))] = None
    keys = _histories(draw, x, weights) if method == "qha" else questions.records(list(x), weights)
    if method == "incomplete_mca":
        keys["missing"] = draw.one("category", "passive", "skipped")
        if keys["missing"] == "skipped":
            return keys
    if method == "specific_mca":
        keys["variables"] = draw.shuffled(keys["variables"])
        pairs = questions.category_pairs(keys["variables"], keys["categories"])
        whole = [pair for pair in pairs if pair[0] == pairs[0][0]]  # all categories of a variable
        keys["passive"] = draw.one(whole, *(draw.shuffled(pairs)[:k] for k in (1, 1, 2, 3, -1)))
    if method in ("mca", "specific_mca") and draw.one(True, *[False] * 7):
        keys["categories"][-1] = sorted({*keys["categories"][-1], draw.one(*"abf")})  # maybe unused
    if method != "qha" and (count := draw.one(0, 0, 1, 2, 3)):
        mixed = x[draw.array(range(height), count, width), range(width)]
        keys["new_records"] = draw.one(x[:count], mixed, mixed)
    if count := draw.one(0, 0, 1, 2):
        others = np.array(list(names), dtype=object)[_codes(draw, height, count)]
        copies = method != "incomplete_mca" and draw.one(True, False, False)
        keys["supplementary_variables"] = x[:, :count] if copies else others
    if count := draw.one(0, 0, 0, 1, 2):
        values = draw.one((0, 1), range(18, 80), (-1.5, 0, 0.25, 1000))
        keys["supplementary_numeric"] = draw.array(values, height, count)
    return keys


def _histories(draw: Draws, x: Array, weights: Any) -> Question:
    """Each column of `x` holds the subjects' states during one unit of time."""
    lives: Any = [  # a spell ends where the state changes
        [(state, t) for t, (state, after) in enumerate(pairwise([*row, None]), 1) if state != after]
        for row in x
    ]
    periods = draw.one(1, 2, 3, x.shape[1], "exact", [0, 0.5, x.shape[1]])
    return questions.histories(lives, weights) | {"periods": periods}


def _interleave(draw: Draws, keys: Question) -> None:
    """Sometimes put the supplementary points first, or among the active ones."""
    for side, kinds in ("row", ["row"]), ("col", ["col", "variable", "numeric"]):
        active = keys["variables" if side == "col" and "records" in keys else f"{side}_labels"]
        others = [x for kind in kinds for x in keys.get(f"supplementary_{kind}_labels", [])]
        if others and draw.one(True, False):
            # Each place takes the next label of one list, so both lists keep their own order.
            places = [iter(active)] * len(active) + [iter(others)] * len(others)
            keys[f"{side}_order"] = list(map(next, draw.one(places[::-1], draw.shuffled(places))))


def _relabel(draw: Draws, keys: Question) -> None:
    """Replace the labels by unsorted integers or booleans, and the categories by unsorted words."""
    numbers = iter(draw.shuffled(range(20, 200, 5)))  # none is also the position of a row
    for key in "row_labels", "col_labels", "supplementary_row_labels", "supplementary_col_labels":
        if key in keys:
            booleans = len(keys[key]) == 2 and "supplementary" not in key and draw.one(True, False)
            keys[key] = draw.shuffled(
                [False, True] if booleans else [next(numbers) for _ in keys[key]]
            )
    if "records" in keys:
        binary = max(map(len, keys["categories"])) <= 2
        words = [draw.shuffled([False, True] if binary else WORDS) for _ in keys["variables"]]
        names = [
            dict(zip(*pair, strict=False)) for pair in zip(keys["categories"], words, strict=True)
        ]
        for key in {"records", "new_records"} & keys.keys():
            keys[key] = [[names[k][x] for k, x in enumerate(row)] for row in keys[key]]
        keys["categories"] = [list(x.values()) for x in names]
        keys["variables"] = draw.shuffled(keys["variables"])
        questions.complete(keys["method"], keys)
