"""The suite "scale": large tables whose singular values decrease slowly.

A randomized solver is inaccurate on such tables.
"""

from collections.abc import Iterator

from refca.conformance.suites import draws
from refca.conformance.suites.questions import Data, Entry, records


def entries() -> Iterator[Entry]:
    """The cases of the suite."""
    yield Data(
        "noise-300x200",
        "Counts without structure: the leading singular values lie close together.",
        lambda: draws.table("noise", 300, 200, 20),
    ).ask("ca", n_dims=5)
    yield Data(
        "band-400x400",
        "A weak band along the diagonal, under noise.",
        lambda: _banded(400, 400),
    ).ask("ca", n_dims=5)
    yield Data(
        "tall-2000x60",
        "Many rows, with four cells in five empty.",
        lambda: [
            [max(x - 15, 0) + (j == i % 60) for j, x in enumerate(row)]
            for i, row in enumerate(draws.table("tall", 2000, 60, 20))
        ],
    ).ask("ca", n_dims=5)
    yield Data(
        "wide-50x1500",
        "Many more columns than rows, with a weak band.",
        lambda: _banded(50, 1500),
    ).ask("ca", n_dims=3)
    yield Data(
        "survey-2000x12",
        "Records of twelve weakly related variables, of five categories each.",
        lambda: records(draws.words("survey", 2000, [5] * 12, 12)),
    ).ask("mca", n_dims=5)


def _banded(rows: int, cols: int) -> list[list[int]]:
    return [
        [x + 2 * (8 * abs(i * cols - j * rows) < rows * cols) for j, x in enumerate(row)]
        for i, row in enumerate(draws.table("band", rows, cols, 20))
    ]
