"""The suite "edge": small, well-conditioned tables at the edges of the definitions.

Cases whose data are computed are defined here and in reported.py. The others are listed in
models.toml and structures.toml.
"""

from collections.abc import Iterator

from refca.conformance.suites import draws, listed, reported
from refca.conformance.suites.questions import Data, Entry, histories, records
from refca.conformance.suites.reported import supplementary_points, supplementary_records

SQUARE = [
    [52, 17, 4, 9, 2],
    [8, 61, 23, 3, 11],
    [13, 6, 44, 19, 5],
    [2, 14, 7, 38, 21],
    [16, 3, 12, 6, 70],
]


def entries() -> Iterator[Entry]:
    """The cases of the suite."""
    yield from _complete_tables()
    yield from _ties()
    yield from listed.entries("models.toml")
    yield from _reconstitutions()
    yield from _records_and_histories()
    yield from reported.entries()
    yield from listed.entries("structures.toml")


def _complete_tables() -> Iterator[Entry]:
    weighted = [[2.5, 0.125, 7.3, 1.1], [0.4, 3.75, 1.9, 6.2], [5.05, 2.2, 0.3, 0.85]]
    zeros = [[9, 0, 0, 2], [0, 7, 1, 0], [3, 0, 8, 0], [0, 2, 0, 6], [1, 0, 0, 0]]
    empty_row = [[12, 5, 3], [0, 0, 0], [4, 15, 6], [2, 7, 19]]
    empty_col = [[12, 0, 5, 3], [4, 0, 15, 6], [2, 0, 7, 19]]
    for name, description, counts, n_dims in [
        ("two-by-two", "One dimension, no Yates correction, a tiny p.", [[40, 1], [1, 40]], 1),
        ("two-rows", "Two rows, so one dimension.", [[8, 3, 12, 5, 1], [2, 9, 4, 7, 11]], 1),
        ("weighted", "Counts that are not whole numbers.", weighted, 2),
        ("zeros", "Zero counts, which are data and stay 0.", zeros, 3),
        ("empty-row", "An empty row, which is left out of the analysis.", empty_row, 2),
        ("empty-column", "An empty column, which is left out of the analysis.", empty_col, 2),
        ("independent", "Exact independence.", [[2, 4, 6], [3, 6, 9], [5, 10, 15]], 2),
        (
            "large-counts",
            "Counts that overflow 32 bits.",
            [[x * 10**9 for x in r] for r in SQUARE],
            4,
        ),
    ]:
        data = Data(name, description, counts)
        yield data.ask("independence")
        more = (
            supplementary_points(data.content) if name in ("two-rows", "weighted", "zeros") else {}
        )
        yield data.ask("ca", n_dims=n_dims, **more)
    yield Data(
        "blocks",
        "Two separate blocks: a singular value of 1 that is not the trivial one.",
        [[7, 2, 0, 0], [3, 9, 0, 0], [0, 0, 5, 4], [0, 0, 1, 8]],
    ).ask("ca", n_dims=3)
    yield Data(
        "null-dimension",
        "Two rows are proportional, so the last dimension is null.",
        [[6, 2, 1, 3], [12, 4, 2, 6], [1, 8, 3, 2], [2, 3, 9, 5]],
    ).ask("ca", n_dims=3)
    yield Data(
        "average-row",
        "A row with the average profile, which lies at the origin.",
        [[9, 2, 1], [2, 7, 3], [1, 3, 8], [5, 5, 5]],
    ).ask("ca", n_dims=2)


def _ties() -> Iterator[Entry]:
    ring = Data("ring", "A circulant table: singular values in pairs.", circulant([20, 9, 3, 1, 5]))
    yield ring.ask("ca", n_dims=4, **supplementary_points(ring.content))
    yield ring.ask("ca", "cut", n_dims=3, **supplementary_points(ring.content))
    diagonal = Data("diagonal", "Every singular value is 1.", [[4, 0, 0], [0, 9, 0], [0, 0, 2]])
    yield diagonal.ask("ca", n_dims=2)
    level = Data("level", "Four tied singular values.", circulant([11, 2, 2, 2, 2]))
    yield level.ask("ca", "cut", n_dims=2)


def _reconstitutions() -> Iterator[Entry]:
    filled = Data("two-holes", "A larger table to complete.", draws.table("holes", 7, 6, 40, 10))
    for order in 1, 2:
        yield filled.ask("reconstitute", str(order), exclude=[(0, 0), (3, 4)], order=order)


def _records_and_histories() -> Iterator[Entry]:
    rows = draws.words("records", 24, [2, 3, 4, 3], 50)
    data = Data("records", "24 records of four variables.", records(rows))
    yield data.ask("mca", n_dims=8, **supplementary_records(rows))
    yield Data(
        "weighted-records",
        "Records with case weights.",
        records(rows, [(1 + x) / 4 for x in draws.integers("weights", 24, 12)]),
    ).ask("mca", n_dims=3, **supplementary_records(rows))
    yield Data(
        "binary-records",
        "Five variables of two categories each.",
        records(draws.words("binary", 20, [2] * 5, 40)),
    ).ask("mca", n_dims=3)
    few = ["aaab", "babc", "cbca", "acdb", "bbaa", "ccbb"]
    data = Data("few-records", "Fewer records than categories.", records(few))
    yield data.ask("mca", n_dims=3, **supplementary_records(few))
    yield Data(
        "full-factorial",
        "Every combination once, so all singular values are tied.",
        records([a + b + c for a in "ab" for b in "abc" for c in "ab"]),
    ).ask("mca", "cut", n_dims=2)
    yield Data(
        "repeated-variable",
        "One variable occurs twice, which leaves null dimensions.",
        records([row[:3] + row[1] for row in rows]),
    ).ask("mca", n_dims=8)

    lives = draws.lives("lives", 12, "abc", 10)
    data = Data("histories", "Twelve histories in three states.", histories(lives))
    groups = draws.words("groups", 12, [2, 3], 0)
    yield data.ask("qha", "equal", periods=4, n_dims=3, supplementary_variables=groups)
    yield data.ask("qha", "breaks", periods=[0, 1.5, 7, 10], n_dims=3)
    yield data.ask("qha", "exact", periods="exact", n_dims=3)
    weights = [(1 + x) / 2 for x in draws.integers("weights", 12, 6)]
    weighted = Data("weighted-histories", "Histories with case weights.", histories(lives, weights))
    yield weighted.ask("qha", periods=5, n_dims=3, supplementary_variables=groups)


def circulant(first: list[int]) -> list[list[int]]:
    """Each row is the one before it, moved one place to the right."""
    return [[first[j - i] for j in range(len(first))] for i in range(len(first))]
