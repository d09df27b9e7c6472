"""All that is replaced when a proof makes a user's call. The rest is the shipped code.

Granted are the iterations and the SVD. The door, which only checks and converts to floats, is
passed by, and there is no rounding.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import Any
from unittest.mock import patch

import numpy as np

from refca.core.arrays import Matrix, Vector
from refca.core.axes.decomposition import Decomposition
from refca.core.axes.residuals import Residuals
from refca.core.axes.solution import make_solution
from refca.core.data.histories import Histories
from refca.core.data.records import CodedRecords, coded_records
from refca.core.data.table import Table, positions
from refca.proofs.array import symbolic
from refca.proofs.symbols import positive, real


def _same(value: Any, *_: Any, **__: Any) -> Any:
    return value


def _unremarked(table: Table) -> tuple[Table, tuple[()]]:
    return table, ()


VALIDATION = {
    "methods.checked_weights": _same,
    "methods._expected_for": lambda _, expected: expected,
    "models.independence.validated": _unremarked,
    "models.symmetry._square": _unremarked,
    "axes.supplementary.matched": _same,
    "mca.coded_records": _same,
    "qha._time_table": lambda _, periods, *__: periods,
    "qha.period_names": lambda _, breaks: positions(len(breaks) - 1),
}
NO_ROUNDING: dict[str, Any] = {
    "axes.residuals.Residuals.noise": lambda *_: 0,
    "models.tilts.refined": _same,
    "models.fit.upper_tail": lambda statistic, df: (statistic, df),  # only what it is asked
}
CASTS = ("data.table", "models.fit", "axes.residuals")  # where float(x) must leave x


@contextmanager
def on_symbols() -> Iterator[None]:
    """Open the door to tables of symbols."""
    with _replaced(VALIDATION | NO_ROUNDING | {f"{module}.float": _same for module in CASTS}):
        yield


def table(counts: Matrix) -> Table:
    """A table of symbols, as the door would hand it on."""
    result = Table(np.ones(counts.shape))
    vars(result)["counts"] = symbolic(counts)
    return result


def records(codes: Matrix, weights: Vector) -> CodedRecords:
    """Records with symbols as their weights, as the door would hand them on."""
    return replace(coded_records(codes, None, "error", None), weights=symbolic(weights))


def histories(indicators: list[Matrix], weights: Vector, lengths: Vector) -> dict[str, Any]:
    """The arguments of `qha` for these states in periods of these lengths, with the time spent."""
    h = Histories.from_sequences(np.column_stack([x.argmax(axis=1) for x in indicators]))
    time = weights[:, None] * np.hstack([x * t for x, t in zip(indicators, lengths, strict=True)])
    lines = np.ones(len(weights), bool), np.arange(time.shape[1])
    return {
        "histories": h,
        "periods": (h, symbolic([0, *lengths.cumsum()]), symbolic(time), *lines),
    }


def solution_of(recipe: tuple[Any, ...], svd: Decomposition) -> Any:
    """The last step of every method, for any recipe and an SVD of its S."""
    u, values, v = map(symbolic, svd)
    labels = {"row_labels": positions(len(u)), "col_labels": positions(len(v))}
    return make_solution(
        "generalized_ca", Residuals(*map(symbolic, recipe)), (u, values, v), **labels
    )


def from_rows(s: Matrix, rows: Vector, cols: Vector, x: Matrix | None = None) -> Decomposition:
    """Any standard row points x, any λ > 0, and v = S'u / λ, as in each dimension of an SVD."""
    u, values = rows[:, None] ** 0.5 * (real("x", len(s), 1) if x is None else x), positive("λ", 1)
    return u, values, s.T @ u / values


def from_cols(s: Matrix, rows: Vector, cols: Vector) -> Decomposition:
    """The same for any column points, with u = Sv / λ."""
    return from_rows(s.T, cols, rows)[::-1]


@dataclass
class Recorded:
    """What the call gave to the iteration (P and K), and to the SVD (S, and how much of it)."""

    p: Any = None
    modelled: Any = None
    s: Any = None
    count: int = 0


@contextmanager
def replacing(
    estimate: Any = None, svd: Callable[..., Decomposition] = from_rows
) -> Iterator[Recorded]:
    """Let the iteration end at `estimate` (α and β, or the tilts), and `svd` be the SVD."""
    recorded = Recorded()

    def iterated(p: Matrix, modelled: Matrix, *_: Any) -> Any:
        recorded.p, recorded.modelled = np.asarray(p), modelled.astype(int)
        return tuple(map(symbolic, estimate)) if isinstance(estimate, tuple) else symbolic(estimate)

    def decomposed(s: Residuals, count: int) -> Any:
        recorded.s, recorded.count = np.asarray(s.matrix), count
        return tuple(map(symbolic, svd(recorded.s, s.row_weights, s.col_weights)))

    iterations = ("models.independence._factors", "models.tilts.estimate")
    svds = ("methods.decompose", "methods.skew_svd", "mca.decompose", "qha.decompose")
    with _replaced(dict.fromkeys(iterations, iterated) | dict.fromkeys(svds, decomposed)):
        yield recorded


@contextmanager
def _replaced(names: dict[str, Any]) -> Iterator[None]:
    with ExitStack() as stack:
        for name, stand_in in names.items():
            stack.enter_context(patch(f"refca.core.{name}", stand_in))
        yield
