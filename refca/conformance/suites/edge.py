"""The suite "edge": small, well-conditioned tables at the edges of the definitions.

Cases whose data are computed are defined here and in reported.py. The others are listed in
tables.toml, models.toml and structures.toml.
"""

from collections.abc import Iterator

from refca.conformance.suites import draws, listed, reported
from refca.conformance.suites.questions import Data, Entry, histories, records
from refca.conformance.suites.reported import supplementary_records


def entries() -> Iterator[Entry]:
    """The cases of the suite."""
    yield from listed.entries("tables.toml")
    yield from listed.entries("models.toml")
    yield from _reconstitutions()
    yield from _records_and_histories()
    yield from reported.entries()
    yield from listed.entries("structures.toml")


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
