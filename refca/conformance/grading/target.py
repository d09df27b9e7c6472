"""The target of a comparison: the right values, from a case or from a result of refca."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from refca.conformance.cases import Case
from refca.conformance.grading.quantities import (
    COSINES,
    POINTS,
    QUANTITIES,
    SHARES,
    SIDES,
    TABLES,
    point_labels,
    point_set,
)
from refca.conformance.grading.result_quantities import solution_quantities, statistics
from refca.core import formulas
from refca.core.arrays import Indices, Matrix, Vector, ratio
from refca.core.axes.fast import decompose
from refca.core.axes.skew import skew_svd
from refca.core.axes.solution import Solution, residuals_of
from refca.core.data.table import Table
from refca.core.mca import MCASolution
from refca.core.models.fit import Fit

CLOSE = 1e-3  # singular values with a smaller relative difference form a cluster

Result = Table | Fit | Solution


@dataclass(frozen=True)
class Side:
    """One set of points, such as the rows or the supplementary categories.

    `labels` names all the points, and `kept` has the positions of those that are compared. A
    supplementary point has no weight of its own. It gets the largest weight that an active point
    at the same distance could have, which determines how much rounding can move it.
    """

    labels: tuple[str, ...]
    kept: Indices
    weights: Vector | None = None
    distances: Vector | None = None

    def label(self, place: Any) -> str:
        """The label of a point, from its position among the kept ones."""
        return self.labels[self.kept[place]]


@dataclass(frozen=True)
class Target:
    """The right values, and everything else that is needed to grade an answer.

    Singular values and principal coordinates may continue past `n_dims` to the end of a tie, and
    `next_value` is the singular value after those. `total` is the sum of the counts. `others` has
    the points that are neither rows nor columns. `question` is empty unless there is a case.
    """

    values: dict[str, Any]
    rows: Side
    cols: Side
    total: float = 1.0
    n_dims: int = 0
    next_value: float = 0.0
    skew: bool = False
    attainable: dict[str, float] = field(default_factory=dict)
    others: dict[str, Side] = field(default_factory=dict)
    question: dict[str, Any] = field(default_factory=dict)

    def asks(self, name: str) -> bool:
        """Whether a quantity is graded here."""
        return ("singular_values" if name == "eigenvalues" else name) in self.values

    def side(self, name: str) -> Side:
        """The points that a quantity such as "row_weights" describes."""
        return ({"row": self.rows, "col": self.cols} | self.others)[point_set(name)]

    def having(self, **values: Any) -> "Target":
        """The same problem with other values, and only those."""
        return replace(self, values=values)

    def but(self, **values: Any) -> "Target":
        """The same problem with some of its values replaced."""
        return replace(self, values=self.values | values)


def of_case(case: Case) -> Target:
    """The certified values of a case."""
    return replace(of_answer(case.question(), case.answer()), attainable=case.attainable)


def of_answer(question: dict[str, Any], answer: dict[str, Any]) -> Target:
    """A target from an answer in its question's shape, with NaN for omitted rows and columns."""
    counts = np.array(question.get("counts", 1), dtype=float)
    rows, cols = (_side(question, answer, counts, axis) for axis in (0, 1))
    values = {name: answer[name] for name in QUANTITIES if name in answer}
    for name, x in values.items():
        if name in TABLES:
            values[name] = x[np.ix_(rows.kept, cols.kept)]
        elif point_set(name) in SIDES:
            values[name] = x[(rows if point_set(name) == "row" else cols).kept]
    next_value = 0.0
    if "singular_values" in values:
        count, spectrum = values["row_coordinates"].shape[1], values["singular_values"]
        values["singular_values"], next_value = spectrum[:count], np.append(spectrum, 0.0)[count]
    target = Target(
        values,
        rows,
        cols,
        total=float(np.nansum(counts)),
        n_dims=question.get("n_dims", 0),
        next_value=next_value,
        skew=question["method"] == "skew_ca",
        question=question,
    )
    return _with_sides(target, question)


def _side(question: dict[str, Any], answer: dict[str, Any], counts: Matrix, axis: int) -> Side:
    """A row or column is omitted if it has no weight, or neither a count nor a fitted value."""
    labels, weights = tuple(question[f"{SIDES[axis]}_labels"]), answer.get(f"{SIDES[axis]}_weights")
    if weights is not None:
        return Side(labels, np.flatnonzero(~np.isnan(weights)))
    fitted = ~np.isnan(answer["expected" if "expected" in answer else "completed"])
    return Side(labels, np.flatnonzero((fitted | (counts > 0)).any(axis=1 - axis)))


def _with_sides(target: Target, labels: dict[str, Any]) -> Target:
    """Add a `Side` for each set of points. Points that have no `labels` are numbered."""
    values, sides = target.values, {"row": target.rows, "col": target.cols}
    for name in values:
        if points := point_set(name):
            count = len(values[name])
            names = tuple(point_labels(name, labels) or map(str, range(count)))
            sides.setdefault(points, Side(names, np.arange(count)))
    for points, side in sides.items():
        distances = values.get(f"{points}_distances")
        implied = np.ones(len(side.kept)) if distances is None else 1 / (1 + distances**2)
        weights = values.get(f"{points}_weights", implied)
        sides[points] = replace(side, weights=weights, distances=distances)
    return replace(target, rows=sides.pop("row"), cols=sides.pop("col"), others=sides)


def of_result(result: Result, further: Mapping[str, Any] | None = None) -> Target:
    """A target from refca's result. `further` has supplementary data, under a case's keys."""
    rows, cols = (Side(x, np.arange(len(x))) for x in (result.row_labels, result.col_labels))
    if isinstance(result, Table):
        return Target({"completed": result.counts}, rows, cols, result.n)
    if isinstance(result, Fit):
        expected = np.where(result.modelled, result.expected, np.nan)
        return Target(_statistics(result) | {"expected": expected}, rows, cols, result.table.n)
    values, (axes, next_value) = solution_quantities(result, further or {}), _axes(result)
    # The recomputed axes may have other signs, or another rotation within a tie. Supplementary
    # points are carried over to them, except on an axis that the solution's axes do not span.
    standard = ratio(axes["row_coordinates"], axes["singular_values"])
    turn = result.row_coordinates("standard").T * result.row_weights @ standard
    turn[:, abs((turn**2).sum(axis=0) - 1) > 1e-12] = np.nan
    for name, x in list(values.items()):
        if name in POINTS[2:]:
            values[name] = x @ turn
        elif name in COSINES:  # a point at the origin has no angle
            values[name] = np.where(x.any(axis=1, keepdims=True), x, np.nan)
        elif name in SHARES and not x.any():
            del values[name]
    if isinstance(result, MCASolution):  # η² is not asked of a variable with a passive category
        ends = np.cumsum([len(x) for x in result.categories])[:-1]
        masses = np.array([x.sum() for x in np.split(result.col_weights, ends)])
        whole = masses[:, None] * len(masses) > 1 - 1e-12
        values["correlation_ratios"] = np.where(whole, values["correlation_ratios"], np.nan)
    target = Target(
        values | axes | _statistics(result.fit),
        rows,
        cols,
        total=result.fit.table.n if result.fit else 1.0,
        n_dims=len(result.singular_values),
        next_value=next_value,
        skew=result.method == "skew_ca",
    )
    return _with_sides(target, {"variables": getattr(result, "variables", None)})


def _statistics(fit: Fit | None) -> dict[str, Any]:
    found = statistics(fit)
    return {name: x for name, x in found.items() if name != "p_value" or found["df"]}


def _axes(solution: Solution) -> tuple[dict[str, Any], float]:
    """Decompose again, up to the end of the cluster that holds the solution's last dimension."""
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
        axes[f"{side}_coordinates"] = formulas.scaled_coordinates(standard, values[:end], 1)
    return axes, float(np.append(values, 0.0)[end])
