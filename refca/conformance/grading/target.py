"""The right values of one problem, from a case or from a result of refca's."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from refca.conformance.cases import Case
from refca.conformance.grading.answers import COORDINATES, QUANTITIES, TABLES, WEIGHTS
from refca.core import formulas
from refca.core.arrays import Indices, Matrix, Vector
from refca.core.axes.decomposition import skew_svd
from refca.core.axes.fast import decompose
from refca.core.axes.solution import Solution, residuals_of
from refca.core.data.table import Table
from refca.core.models.fit import Fit

CLOSE = 1e-3  # singular values nearer than this, relatively, form a cluster

Result = Table | Fit | Solution


@dataclass(frozen=True)
class Side:
    """The rows, or the columns: the labels of all, and the places of those not set aside."""

    labels: tuple[str, ...]
    kept: Indices
    weights: Vector | None = None

    def label(self, place: Any) -> str:
        """The label of a line, counted among the kept ones."""
        return self.labels[self.kept[place]]


@dataclass(frozen=True)
class Target:
    """What is asked, with all that is needed to judge an answer.

    Singular values and principal coordinates may go on past `n_dims`, to the end of a tie;
    `next_value` is the singular value after those. `total` is the sum of the counts.
    """

    values: dict[str, Any]
    rows: Side
    cols: Side
    total: float = 1.0
    n_dims: int = 0
    next_value: float = 0.0
    skew: bool = False
    attainable: dict[str, float] = field(default_factory=dict)

    def asks(self, name: str) -> bool:
        """Whether a quantity is graded here."""
        return ("singular_values" if name == "eigenvalues" else name) in self.values

    def side(self, name: str) -> Side:
        """The lines that a quantity such as "row_weights" is about."""
        return self.rows if name.startswith("row") else self.cols

    def having(self, **values: Any) -> "Target":
        """The same problem with other values, and only those."""
        return replace(self, values=values)


def of_case(case: Case) -> Target:
    """The certified values of a case."""
    question, answer = case.question(), case.answer()
    counts = np.array(question.get("counts", 1), dtype=float)
    rows, cols = (_side(question, answer, counts, axis) for axis in (0, 1))
    values = {name: answer[name] for name in QUANTITIES if name in answer}
    for name in set(TABLES) & set(values):
        values[name] = values[name][np.ix_(rows.kept, cols.kept)]
    next_value = 0.0
    if "singular_values" in values:
        for name, side in zip(COORDINATES + WEIGHTS, (rows, cols) * 2, strict=True):
            values[name] = values[name][side.kept]
        count, spectrum = values["row_coordinates"].shape[1], values["singular_values"]
        values["singular_values"], next_value = spectrum[:count], np.append(spectrum, 0.0)[count]
    return Target(
        values,
        rows,
        cols,
        total=float(np.nansum(counts)),
        n_dims=question.get("n_dims", 0),
        next_value=next_value,
        skew=case.method == "skew_ca",
        attainable=case.attainable,
    )


def _side(question: dict[str, Any], answer: dict[str, Any], counts: Matrix, axis: int) -> Side:
    """A line that is set aside has no weight, or neither a count nor a fitted value."""
    side = ("row", "col")[axis]
    labels, weights = tuple(question[f"{side}_labels"]), answer.get(f"{side}_weights")
    if weights is not None:
        kept = np.flatnonzero(~np.isnan(weights))
        return Side(labels, kept, weights[kept])
    fitted = ~np.isnan(answer["expected" if "expected" in answer else "completed"])
    return Side(labels, np.flatnonzero((fitted | (counts > 0)).any(axis=1 - axis)))


def of_result(result: Result) -> Target:
    """The values that refca computes in double precision."""
    rows, cols = (Side(x, np.arange(len(x))) for x in (result.row_labels, result.col_labels))
    if isinstance(result, Table):
        return Target({"completed": result.counts}, rows, cols, result.n)
    if isinstance(result, Fit):
        expected = np.where(result.modelled, result.expected, np.nan)
        return Target(_statistics(result) | {"expected": expected}, rows, cols, result.table.n)
    values, next_value = _axes(result)
    return Target(
        values | _statistics(result.fit) | {"total_inertia": result.total_inertia},
        replace(rows, weights=result.row_weights),
        replace(cols, weights=result.col_weights),
        total=result.fit.table.n if result.fit else 1.0,
        n_dims=len(result.singular_values),
        next_value=next_value,
        skew=result.method == "skew_ca",
    )


def _statistics(fit: Fit | None) -> dict[str, Any]:
    if fit is None:
        return {}
    names = ("chi2", "g2", "df", "df_adjusted", *(["p_value"] if fit.df else []))
    return {name: getattr(fit, name) for name in names}


def _axes(solution: Solution) -> tuple[dict[str, Any], float]:
    """Decompose again, past the solution's last dimension, until its cluster has ended."""
    s, asked = residuals_of(solution), len(solution.singular_values)
    count, most = asked, min(s.shape)
    while True:
        count = min(2 * count + 2, most)
        u, values, v = (
            skew_svd(s, count // 2) if solution.method == "skew_ca" else decompose(s, count)
        )
        ends = np.append(values[1:], 0.0) <= values * (1 - CLOSE)
        end = asked + int(ends[asked - 1 :].argmax())
        if end < len(values) or count == most:
            break
    axes = {"singular_values": values[:end]}
    for side, vectors, weights in ("row", u, s.row_weights), ("col", v, s.col_weights):
        standard = formulas.standard_coordinates(vectors[:, :end], weights)
        axes[f"{side}_weights"] = weights
        axes[f"{side}_coordinates"] = formulas.scaled_coordinates(standard, values[:end], 1)
    return axes, float(np.append(values, 0.0)[end])
