"""The suite "accuracy": ill-conditioned tables, in several grades of difficulty.

The number in a name is the power of ten that makes the table difficult.
"""

from collections.abc import Iterator

from refca.conformance.suites import draws
from refca.conformance.suites.questions import Data, Entry, histories, records

Counts = list[list[int]]

SQUARE = [
    [52, 17, 4, 9, 2],
    [8, 61, 23, 3, 11],
    [13, 6, 44, 19, 5],
    [2, 14, 7, 38, 21],
    [16, 3, 12, 6, 70],
]
NOISE = draws.table("accuracy", 5, 5, 10)


def entries() -> Iterator[Entry]:
    """The cases of the suite."""
    for family in _nearly_fitting, _graded, _nearly_tied, _low_rank, _nearly_split:
        yield from family()
    for name, factor in ("tiny", 1e-160), ("huge", 1e160):
        counts = [[x * factor for x in row] for row in SQUARE]
        yield Data(f"{name}-counts", f"Counts times {factor:g}.", counts).ask("ca", n_dims=4)


def _nearly_fitting() -> Iterator[Entry]:
    product = [[a * b for b in (2, 3, 5, 7, 11)] for a in (1, 4, 3, 8, 6)]
    mirrored = [[x + SQUARE[j][i] for j, x in enumerate(row)] for i, row in enumerate(SQUARE)]
    for power in 3, 6, 9:
        data = Data(
            f"nearly-independent-{power}",
            f"An independent table times 1e{power}, plus a few counts.",
            _plus(product, power, NOISE),
        )
        yield data.ask("independence")
        yield data.ask("ca", n_dims=3)
        yield data.ask("quasi_independence", exclude="diagonal")
        yield from data.quasi_ca(["completed"], exclude="diagonal", n_dims=2)
        data = Data(
            f"nearly-symmetric-{power}",
            f"A symmetric table times 1e{power}, plus a few counts.",
            _plus(mirrored, power, NOISE),
        )
        yield data.ask("quasi_symmetry")
        yield data.ask("skew_ca", model="symmetry", n_dims=2)


def _graded() -> Iterator[Entry]:
    for power in 4, 8, 12:
        steps = [10 ** (power * k // 4) for k in range(5)]
        about = f"Masses that spread over {power} orders of magnitude"
        by_row = [[x * step for x in row] for row, step in zip(SQUARE, steps, strict=True)]
        rows = Data(f"graded-rows-{power}", f"{about}, in the rows.", by_row)
        yield rows.ask("ca", n_dims=3)
        yield rows.ask("quasi_independence", exclude="diagonal")
        yield rows.ask("quasi_symmetry")
        both = Data(
            f"graded-{power}",
            f"{about}, in the rows and the columns.",
            [[x * steps[min(i, j)] for j, x in enumerate(row)] for i, row in enumerate(SQUARE)],
        )
        yield both.ask("ca", n_dims=3)
        yield both.ask("quasi_independence", exclude="diagonal")
        yield from both.quasi_ca(["modelled"], exclude="diagonal", n_dims=2)
        yield both.ask("skew_ca", model="quasi_symmetry", n_dims=2)
        weights = [steps[k % 5] for k in range(20)]
        people = records(draws.words("graded", 20, [3, 2, 3], 40), weights)
        yield Data(f"graded-records-{power}", f"{about}, as weights.", people).ask("mca", n_dims=2)
        lives = histories(draws.lives("graded", 10, "abc", 8), weights[:10])
        data = Data(f"graded-histories-{power}", f"{about}, as weights.", lives)
        yield data.ask("qha", periods=2, n_dims=2)


def _nearly_tied() -> Iterator[Entry]:
    ring = [[(20, 9, 3, 1, 5)[j - i] for j in range(5)] for i in range(5)]  # circulant
    for power in 2, 5, 8:
        yield Data(
            f"nearly-tied-{power}",
            f"A circulant table times 1e{power}, plus a few counts that split its ties.",
            _plus(ring, power, NOISE),
        ).ask("ca", n_dims=4)
    yield Data(
        "tied-12",
        "Exact ties among singular values near 1e-6, in counts near 1e12.",
        _plus([[1] * 5] * 5, 12, [[x * 10**6 for x in row] for row in ring]),
    ).ask("ca", n_dims=4)


def _low_rank() -> Iterator[Entry]:
    profiles = [[9, 4, 1, 2, 1], [1, 6, 8, 2, 3], [2, 1, 3, 7, 9]]
    mixtures = [[3, 0, 1], [1, 2, 0], [0, 1, 4], [2, 2, 1], [0, 5, 1]]
    flat = [
        [
            sum(w * x for w, x in zip(mix, column, strict=True))
            for column in zip(*profiles, strict=True)
        ]
        for mix in mixtures
    ]
    about = "Five rows that mix three profiles"
    yield Data("rank-deficient", f"{about}: two dimensions are null.", flat).ask("ca", n_dims=4)
    for power in 2, 5, 8:
        yield Data(
            f"nearly-rank-deficient-{power}",
            f"{about}, times 1e{power}, plus a few counts: two tiny singular values.",
            _plus(flat, power, NOISE),
        ).ask("ca", n_dims=4)


def _nearly_split() -> Iterator[Entry]:
    for power in 3, 7, 11:
        counts: list[list[int | None]] = [
            [x * 10**power * ((i < 3) == (j < 3)) for j, x in enumerate(row)]
            for i, row in enumerate(draws.table("split", 6, 6, 30, 1))
        ]
        counts[0][4], counts[5][1] = 3, 1
        about = f"Two blocks of counts over 1e{power}, joined by two small cells."
        data = Data(f"nearly-split-{power}", about, counts)
        yield data.ask("ca", n_dims=3)
        yield data.ask("quasi_symmetry")
        linked = [[x or None for x in row] for row in counts]
        data = Data(data.name, f"{about} The other cells between them have no count.", linked)
        yield data.ask("quasi_independence")
        yield data.ask("reconstitute", "0", order=0)
    for power in 2, 5, 8:
        large = 10**power
        yield Data(
            f"near-boundary-{power}",
            f"One count of 1, beside counts over 1e{power}, keeps the estimate off the boundary.",
            [[0, 5 * large, 3 * large], [4 * large, 0, 1], [2 * large, 0, 0]],
        ).ask("quasi_independence", exclude="diagonal")


def _plus(table: Counts, power: int, extra: Counts) -> Counts:
    return [
        [x * 10**power + y for x, y in zip(*rows, strict=True)]
        for rows in zip(table, extra, strict=True)
    ]
