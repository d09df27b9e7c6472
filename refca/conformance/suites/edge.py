"""Small tables at the edges of the definitions. All are well conditioned."""

from collections.abc import Iterator

from refca.conformance.suites import draws, listed, reported
from refca.conformance.suites.questions import Data, Entry, histories, records
from refca.conformance.suites.reported import beside, further

SQUARE = [
    [52, 17, 4, 9, 2],
    [8, 61, 23, 3, 11],
    [13, 6, 44, 19, 5],
    [2, 14, 7, 38, 21],
    [16, 3, 12, 6, 70],
]


def entries() -> Iterator[Entry]:
    """The suite."""
    yield from _complete_tables()
    yield from _ties()
    yield from _incomplete_tables()
    yield from _symmetry_models()
    yield from _other_tables()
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
        ("empty-row", "An empty row, which is set aside.", empty_row, 2),
        ("empty-column", "An empty column, which is set aside.", empty_col, 2),
        ("independent", "Exact independence.", [[2, 4, 6], [3, 6, 9], [5, 10, 15]], 2),
        ("large-counts", "Counts past 32 bits.", [[x * 10**9 for x in r] for r in SQUARE], 4),
    ]:
        data = Data(name, description, counts)
        yield data.ask("independence")
        more = beside(data.content) if name in ("two-rows", "weighted", "zeros") else {}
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
    yield ring.ask("ca", n_dims=4, **beside(ring.content))
    yield ring.ask("ca", "cut", n_dims=3, **beside(ring.content))
    diagonal = Data("diagonal", "Every singular value is 1.", [[4, 0, 0], [0, 9, 0], [0, 0, 2]])
    yield diagonal.ask("ca", n_dims=2)
    level = Data("level", "Four tied singular values.", circulant([11, 2, 2, 2, 2]))
    yield level.ask("ca", "cut", n_dims=2)


def _incomplete_tables() -> Iterator[Entry]:
    square = Data("square", "A plain square table with a heavy diagonal.", SQUARE)
    yield square.ask("quasi_independence", exclude="diagonal")
    yield square.ask("quasi_independence", "nothing-excluded")
    yield from square.quasi_ca(exclude="diagonal", n_dims=4)
    yield square.ask("reconstitute", "0", exclude="diagonal", order=0)
    yield square.ask("reconstitute", "1", exclude=[(0, 1)], order=1)

    holes = Data(
        "holes",
        "Cells without a count, and one excluded cell that has one.",
        [[14, None, 6, 3, 9], [5, 21, 8, None, 4], [7, 3, 90, 12, 6], [None, 8, 5, 17, 11]],
    )
    yield holes.ask("quasi_independence", exclude=[(2, 2)])
    yield from holes.quasi_ca(exclude=[(2, 2)], n_dims=3)
    yield holes.ask("reconstitute", "0", exclude=[(2, 2)], order=0)

    boundary = Data(
        "boundary",
        "Zero counts force fitted zeros, which proportional fitting only creeps towards.",
        [[0, 5, 3], [4, 0, 0], [2, 0, 0]],
    )
    yield boundary.ask("quasi_independence", exclude="diagonal")
    forced = Data(
        "forced-zeros",
        "Fitted zeros, with degrees of freedom left beside them.",
        [[None, None, 6, 2], [None, None, 3, 9], [8, 1, 0, 0], [4, 7, 0, 0], [2, 5, 0, 0]],
    )
    yield forced.ask("quasi_independence")
    yield from forced.quasi_ca(["margins"], n_dims=2)
    split = Data(
        "split",
        "The modelled cells fall into two blocks, which adds one to df.",
        [[9, 4, None, None], [3, 8, None, None], [None, None, 7, 2], [None, None, 5, 11]],
    )
    yield split.ask("quasi_independence")
    yield from split.quasi_ca(["modelled"], n_dims=2)
    saturated = Data("saturated", "df is 0: the fit is the table.", [[6, 4], [9, None]])
    yield saturated.ask("quasi_independence")
    yield saturated.ask("reconstitute", "0", order=0)
    triangle = Data(
        "triangle",
        "A triangle, whose last row and column have one cell each and fit exactly.",
        [[11, 7, 4, 6], [3, 12, 9, None], [8, 2, None, None], [5, None, None, None]],
    )
    yield triangle.ask("quasi_independence")
    yield from triangle.quasi_ca(["completed"], n_dims=2)


def _symmetry_models() -> Iterator[Entry]:
    first = [0, 7, 2, 5, 1, 3]
    twins = [[0, 9, 2], [3, 0, 8], [7, 1, 0]]
    for name, description, counts, n_dims in [
        ("odd", "Five states: two planes, and a dimension left over.", SQUARE, 4),
        (
            "empty-pairs",
            "Two pairs of states never meet, which only df_adjusted allows for.",
            [[9, 6, 0, 2, 5], [3, 7, 8, 0, 1], [0, 2, 5, 9, 4], [7, 0, 3, 8, 6], [1, 4, 8, 2, 3]],
            2,
        ),
        (
            "no-diagonal",
            "The diagonal has no counts.",
            [[None if i == j else first[j - i] + i for j in range(6)] for i in range(6)],
            4,
        ),
        (
            "one-way",
            "No one enters the first state: under quasi-symmetry its column is fitted as 0.",
            [[6, 4, 7, 2], [0, 9, 8, 1], [0, 3, 5, 6], [0, 7, 2, 8]],
            2,
        ),
        (
            "tied-planes",
            "Two copies of one table: two planes with one singular value.",
            [[*row, 1, 1, 1] for row in twins] + [[1, 1, 1, *row] for row in twins],
            4,
        ),
    ]:
        data = Data(name, description, counts)
        for model in "symmetry", "quasi_symmetry":
            yield data.ask(model)
            yield data.ask("skew_ca", model.replace("_", "-"), model=model, n_dims=n_dims)
    yield data.ask("skew_ca", "cut", model="symmetry", n_dims=2)

    pair = Data("two-states", "McNemar's table, without a correction.", [[30, 12], [5, 21]])
    yield pair.ask("symmetry")
    yield pair.ask("quasi_symmetry")
    yield pair.ask("skew_ca", model="symmetry", n_dims=2)
    groups = [["a", "a", "b", "b", "c"]]
    free = Data("free-margins", "The margins of three groups of states may change.", SQUARE)
    yield free.ask("symmetry", free_margins=groups)
    yield free.ask("skew_ca", model="symmetry", free_margins=groups, n_dims=4)
    yield Data(
        "free-margins-boundary",
        "No one recovers, so with that margin free the recoveries are fitted as 0.",
        [[9, 4, 3, 1], [2, 8, 1, 5], [0, 0, 7, 6], [0, 0, 3, 9]],
    ).ask("symmetry", free_margins=[["well", "well", "ill", "ill"]])


def _other_tables() -> Iterator[Entry]:
    yield Data(
        "two-tables",
        "The difference of two tables with other margins, so no dimension is trivial.",
        [[12, 5, 9], [4, 17, 6], [8, 3, 14], [7, 10, 2]],
    ).ask(
        "generalized_ca",
        model_counts=[[9, 8, 7], [6, 11, 9], [5, 6, 10], [8, 7, 6]],
        row_weights=[20, 30, 25, 15],
        col_weights=[40, 25, 35],
        n_dims=3,
    )
    filled = Data("two-holes", "A larger table to complete.", draws.table("holes", 7, 6, 40, 10))
    for order in 1, 2:
        yield filled.ask("reconstitute", str(order), exclude=[(0, 0), (3, 4)], order=order)


def _records_and_histories() -> Iterator[Entry]:
    rows = draws.words("records", 24, [2, 3, 4, 3], 50)
    data = Data("records", "24 records of four variables.", records(rows))
    yield data.ask("mca", n_dims=8, **further(rows))
    yield Data(
        "weighted-records",
        "Records with case weights.",
        records(rows, [(1 + x) / 4 for x in draws.integers("weights", 24, 12)]),
    ).ask("mca", n_dims=3, **further(rows))
    yield Data(
        "binary-records",
        "Five variables of two categories each.",
        records(draws.words("binary", 20, [2] * 5, 40)),
    ).ask("mca", n_dims=3)
    few = ["aaab", "babc", "cbca", "acdb", "bbaa", "ccbb"]
    data = Data("few-records", "Fewer records than categories.", records(few))
    yield data.ask("mca", n_dims=3, **further(few))
    yield Data(
        "full-factorial",
        "Every combination once, so all singular values are tied.",
        records([a + b + c for a in "ab" for b in "abc" for c in "ab"]),
    ).ask("mca", "cut", n_dims=2)
    yield Data(
        "repeated-variable",
        "One variable stands twice, which leaves null dimensions.",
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
