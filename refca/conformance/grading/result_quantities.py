"""Collect the quantities of one of refca's results, under the names that an answer uses."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from refca.conformance.grading.quantities import (
    CONTRIBUTIONS,
    CORRELATIONS,
    COSINES,
    SIDES,
    V_TESTS,
    WEIGHTS,
)
from refca.core.arrays import Matrix
from refca.core.axes.groups import CaseSolution
from refca.core.axes.solution import Solution, residuals_of, supplementary_distances, whole_of
from refca.core.data.categories import encode
from refca.core.data.records import variables_of, with_missing
from refca.core.errors import InputError
from refca.core.mca import MCASolution
from refca.core.models.fit import Fit

STATISTICS = ("chi2", "g2", "df", "df_adjusted", "p_value")
OF_ANY = (
    "singular_values",
    "total_inertia",
    "inertia_shares",
    *WEIGHTS,
    *CONTRIBUTIONS,
    *COSINES[:2],
)
OF_MCA = (
    *("correlation_ratios", "burt_inertias", "benzecri_inertias", "benzecri_shares"),
    *("greenacre_inertias", "greenacre_shares"),
)


def statistics(fit: Fit | None) -> dict[str, Any]:
    """The test statistics of a fit; empty if there is no fit."""
    return {name: getattr(fit, name) for name in STATISTICS} if fit else {}


def solution_quantities(solution: Solution, further: Mapping[str, Any]) -> dict[str, Any]:
    """All quantities of a solution. `further` has supplementary data, under a case's keys."""
    found = {name: getattr(solution, name) for name in OF_ANY}
    s = residuals_of(solution)
    for side, inertias in zip(SIDES, s.point_inertias, strict=True):
        found[f"{side}_coordinates"] = getattr(solution, f"{side}_coordinates")()
        found[f"{side}_inertias"] = inertias
        found[f"{side}_distances"] = np.sqrt(inertias / found[f"{side}_weights"])
    if isinstance(solution, MCASolution):
        found |= {name: getattr(solution, name) for name in OF_MCA}
        gram = (s if s.shape[0] >= s.shape[1] else s.transposed()).gram()[0]
        found["burt_shares"] = solution.burt_inertias / (gram**2).sum()
    return found | _supplementary(solution, further)


def _supplementary(solution: Any, further: Mapping[str, Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key in "new_records", "supplementary_variables", "supplementary_numeric":
        kind = MCASolution if key == "new_records" else CaseSolution
        if further.get(key) is not None and not isinstance(solution, kind):
            problem = f"a solution of {solution.method} cannot place {key}"
            raise InputError(problem, way_out="leave them out, or give the solution of an MCA")
    if (rows := further.get("supplementary_rows")) is not None:
        points = solution.supplementary_rows(rows)
        cosines = solution.supplementary_row_squared_cosines(rows)
        found |= _named("row", points, cosines, supplementary_distances(solution, rows, 1))
    if (cols := further.get("supplementary_cols")) is not None:
        points = solution.supplementary_cols(cols)
        cosines = solution.supplementary_col_squared_cosines(cols)
        found |= _named("col", points, cosines, supplementary_distances(solution, cols, 0))
    if (records := further.get("new_records")) is not None:
        points, rows = solution.project(records), _indicator(solution, records)
        cosines = solution.supplementary_row_squared_cosines(rows)
        found |= _named("row", points, cosines, supplementary_distances(solution, rows, 1))
    if (variables := further.get("supplementary_variables")) is not None:
        placed = solution.supplementary_categories(variables)
        squares = placed.sizes.sum() / len(placed.variables) / placed.sizes - 1
        distances = np.sqrt(np.maximum(squares, 0))
        found |= _named("category", placed.coordinates, placed.squared_cosines, distances)
        found[V_TESTS] = placed.v_tests
        found["supplementary_correlation_ratios"] = placed.correlation_ratios
    if (numbers := further.get("supplementary_numeric")) is not None:
        found[CORRELATIONS] = solution.correlations(numbers)
    return found


def _indicator(solution: MCASolution, records: Any) -> Matrix:
    """Code new records, which `project` has already validated, as rows of the indicator table."""
    names, columns, _ = variables_of(records)
    labels = np.array((whole_of(solution) or solution).col_labels)
    table = np.zeros((len(columns[0]), len(labels)))
    for name, column in zip(names or solution.variables, columns, strict=True):
        codes, categories = with_missing(*encode(column, name), name)
        table += np.array([f"{name}={x}" for x in categories])[codes, None] == labels
    return table


def _named(name: str, points: Matrix, cosines: Matrix, distances: Matrix) -> dict[str, Matrix]:
    return {
        f"supplementary_{name}_coordinates": points,
        f"supplementary_{name}_squared_cosines": cosines,
        f"supplementary_{name}_distances": distances,
    }
