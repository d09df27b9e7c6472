"""Everything that is replaced when a proof calls the engine. The rest is the code that users run.

The iterations and the SVD are replaced by results with stated properties. Input validation is
skipped, and so is every step that deals with rounding.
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


def _without_notes(table: Table) -> tuple[Table, tuple[()]]:
    return table, ()


VALIDATION = {
    "methods.checked_weights": _same,
    "methods.expected_for": lambda _, expected: expected,
    "models.independence.validated": _without_notes,
    "models.small_counts.add_warning": _same,
    "models.small_counts.warning_from_margins": lambda *_: (),
    "models.symmetry._square": _without_notes,
    "axes.supplementary.matched": _same,
    "mca.coded_records": _same,
    "qha._time_table": lambda _, periods, *__: periods,
    "qha.period_names": lambda _, breaks: positions(len(breaks) - 1),
}
NO_ROUNDING: dict[str, Any] = {
    "axes.residuals.Residuals.noise": lambda *_: 0,
    "models.tilts.refined": _same,
    "models.fit.upper_tail": lambda statistic, df: (
        statistic,
        df,
    ),  # the p value is left as its arguments
}
CASTS = ("data.table", "models.fit", "axes.residuals")  # where float(x) must leave x


@contextmanager
def on_symbols() -> Iterator[None]:
    """Let the engine accept tables of symbols."""
    with _replaced(VALIDATION | NO_ROUNDING | {f"{module}.float": _same for module in CASTS}):
        yield


def table(counts: Matrix) -> Table:
    """A table of symbols, as input validation would return it."""
    result = Table(np.ones(counts.shape))
    vars(result)["counts"] = symbolic(counts)
    return result


def records(codes: Matrix, weights: Vector) -> CodedRecords:
    """Records with symbols as their weights, as input validation would return them."""
    return replace(coded_records(codes, None, "error", None), weights=symbolic(weights))


def histories(indicators: list[Matrix], weights: Vector, lengths: Vector) -> dict[str, Any]:
    """The arguments of `qha` for these states in periods of these lengths, with the time spent."""
    h = Histories.from_sequences(np.column_stack([x.argmax(axis=1) for x in indicators]))
    time = weights[:, None] * np.hstack([x * t for x, t in zip(indicators, lengths, strict=True)])
    kept = np.ones(len(weights), bool), np.arange(time.shape[1])
    return {
        "histories": h,
        "periods": (h, symbolic([0, *lengths.cumsum()]), symbolic(time), *kept),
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
    """What the call passed to the iteration (P and K) and to the SVD (S, and the dimensions)."""

    p: Any = None
    modelled: Any = None
    s: Any = None
    count: int = 0


@contextmanager
def replacing(
    estimate: Any = None, svd: Callable[..., Decomposition] = from_rows
) -> Iterator[Recorded]:
    """Let the iteration return `estimate` (α and β, or the ratios a / b), and `svd` be the SVD."""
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
