"""The part of the suite "edge" that aims at bugs which have been reported in packages.

Most cases ask for fewer dimensions than the data have, and include supplementary points.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from refca.conformance.suites import draws
from refca.conformance.suites.questions import Data, Entry, Question, records

TALL = [
    [41, 12, 7, 2, 5],
    [30, 25, 6, 9, 1],
    [9, 38, 14, 3, 8],
    [11, 19, 33, 6, 2],
    [3, 8, 27, 21, 12],
    [6, 2, 10, 35, 9],
    [2, 7, 4, 18, 44],
    [8, 1, 5, 7, 23],
]
WIDE = [
    [34, 21, 8, 13, 3, 6, 2, 9, 5],
    [12, 29, 31, 7, 16, 4, 8, 3, 1],
    [5, 9, 17, 26, 22, 30, 6, 11, 7],
    [7, 2, 4, 10, 8, 19, 37, 15, 28],
]
# There are two latent traits, so that three dimensions have a positive adjusted inertia.
SURVEY = [
    "".join(parts)
    for parts in zip(
        draws.words("first", 30, [3, 3], 90), draws.words("second", 30, [2, 4, 2], 75), strict=True
    )
]
WEIGHTS = [1 + x for x in draws.integers("frequencies", len(SURVEY), 9)]
UNSORTED = ["town", "age", "vote", "job", "car"]  # a package that sorts its columns loses the order


def entries() -> Iterator[Entry]:
    """The cases of this part of the suite."""
    yield from _tables()
    yield from _subsets()
    yield from _integer_counts()
    yield from _records()
    yield from _other_records()


def supplementary_points(counts: Sequence[Sequence[float]]) -> Question:
    """Supplementary rows and columns with unequal totals. The first of each is an active one."""
    height, width = len(counts), len(counts[0])
    (a, b), (c, d) = draws.table("rows", 2, width, 12, 1), draws.table("cols", 2, height, 12, 1)
    return {
        "supplementary_rows": [counts[1], [0, *a[1:]], [20 * x for x in b]],
        "supplementary_cols": [[x[-1], y, 20 * z] for x, y, z in zip(counts, c, d, strict=True)],
    }


def supplementary_records(rows: Sequence[Sequence[Any]]) -> Question:
    """Two supplementary variables and three new records, of which the first is an active one.

    The new records lack a category, so coding them without the active ones gives wrong columns.
    """
    others = [row for row in rows if row[0] != rows[0][0]]
    mixed = [[others[(k * step) % len(others)][k] for k in range(len(rows[0]))] for step in (1, 3)]
    return {
        "new_records": [others[0], *mixed],
        "supplementary_variables": draws.words("further", len(rows), [2, 3], 0),
    }


def _tables() -> Iterator[Entry]:
    for name, about, counts in [
        ("broad", "More columns than rows, so the axes do not span a new row.", WIDE),
        ("narrow", "More rows than columns, so the axes do not span a new column.", TALL),
    ]:
        data, more = Data(name, about, counts), supplementary_points(counts)
        yield data.ask("ca", n_dims=2, **more)
        yield data.ask("ca", "1", n_dims=1, **more)
    data = Data("one-new", "A single supplementary point.", TALL)
    yield data.ask("ca", "row", n_dims=3, supplementary_rows=[[4, 9, 0, 15, 6]])
    yield data.ask("ca", "column", n_dims=3, supplementary_cols=[[x] for x in WIDE[0][:8]])


def _subsets() -> Iterator[Entry]:
    for name, about, counts, rows, cols, n_dims in [
        ("columns", "Some columns of a wide table.", WIDE, (), (1, 4, 8), 2),
        ("rows", "Some rows of a tall table.", TALL, (0, 3, 4), (), 2),
        ("both", "Some rows and some columns.", TALL, (2, 7), (1,), 3),
        ("two-columns", "Two columns, which have two dimensions.", TALL, (), (0, 2, 3), 2),
        ("one-axis", "Some columns of a tall table, in one dimension.", TALL, (), (4,), 1),
    ]:
        yield Data(name, about, counts).ask(
            "subset_ca",
            kept_rows=[i not in rows for i in range(len(counts))],
            kept_cols=[j not in cols for j in range(len(counts[0]))],
            n_dims=n_dims,
            **supplementary_points(counts),
        )


def _integer_counts() -> Iterator[Entry]:
    for name, about, factor in [
        (
            "int32-products",
            "The total fits 32 bits, and the product of two margins does not.",
            2001,
        ),
        ("int32-total", "Every margin fits 32 bits, and the total does not.", 10_000_019),
        ("int64-products", "Counts just fit 32 bits; products of margins overflow 64.", 52_377_647),
    ]:
        counts = [[x * factor + i for x in row] for i, row in enumerate(TALL[:5])]
        data = Data(name, f"Integers. {about}", counts)
        yield data.ask("independence")
        yield data.ask("ca", n_dims=2, supplementary_rows=[counts[0][::-1], counts[2]])
    yield data.ask("quasi_independence", exclude="diagonal")
    yield data.ask("symmetry")


def _records() -> Iterator[Entry]:
    more = supplementary_records(SURVEY)
    data = Data("traits", "Records with several dimensions above 1/Q.", records(SURVEY))
    yield data.ask("mca", n_dims=2, **more)
    yield data.ask("mca", "1", n_dims=1, new_records=more["new_records"][1:2])
    about = "Records with whole case weights."
    yield Data("counted", about, records(SURVEY, WEIGHTS)).ask("mca", n_dims=2, **more)
    rows = [row[:3] + row[:2] + row[1] for row in SURVEY[:16]]
    about = "Copies of variables, which leave seven null dimensions."
    data = Data("copies", about, records(rows))
    yield data.ask("mca", n_dims=11, new_records=rows[:2])

    passive = [["town", "b"], ["job", "a"], ["job", "d"]]
    data = Data("passive", "Three categories are passive.", records(SURVEY, None, UNSORTED))
    yield data.ask("specific_mca", passive=passive, n_dims=2, **more)
    yield data.ask("specific_mca", "1", passive=passive, n_dims=1, **more)
    data = Data("counted", "A passive category, and case weights.", records(SURVEY, WEIGHTS))
    yield data.ask("specific_mca", passive=[["v2", "c"]], n_dims=3, **more)


def _other_records() -> Iterator[Entry]:
    for name, about, codes in [
        ("codes", "Categories coded from 1, which must not be taken for counts.", (1, 2, 3, 4)),
        (
            "uneven-codes",
            "Codes that begin at 0, have gaps, and sort differently as text.",
            (0, 2, 10, 99),
        ),
    ]:
        rows = _coded(SURVEY, codes)
        more = supplementary_records(rows)
        more["supplementary_variables"] = _coded(more["supplementary_variables"], codes)
        yield Data(name, about, records(rows)).ask("integer_mca", n_dims=2, **more)
    rows = [
        [None if k in (0, 3) and (i + k) % 7 == 3 else x for k, x in enumerate(row)]
        for i, row in enumerate(SURVEY)
    ]
    data = Data("gaps", "Two variables have missing values.", records(rows))
    for rule in "category", "passive":
        yield data.ask(
            "incomplete_mca", rule, missing=rule, n_dims=2, **supplementary_records(rows)
        )
    yield data.ask("incomplete_mca", "skipped", missing="skipped", n_dims=2)


def _coded(words: Sequence[str], codes: Sequence[int]) -> list[list[Any]]:
    return [[codes["abcd".index(letter)] for letter in word] for word in words]
