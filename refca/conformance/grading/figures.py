"""Every quantity of a result of refca's, under its name in an answer."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from refca.conformance.grading.quantities import CONTRIBUTIONS, COSINES, SIDES, V_TESTS, WEIGHTS
from refca.core.arrays import Matrix, ratio
from refca.core.axes.solution import Solution, residuals_of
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
    """Those of a fit, if there is one."""
    return {name: getattr(fit, name) for name in STATISTICS} if fit else {}


def figures(solution: Solution, further: Mapping[str, Any]) -> dict[str, Any]:
    """Of the axes, and of the supplementary points that `further` holds under a case's keys."""
    found = {name: getattr(solution, name) for name in OF_ANY}
    s = residuals_of(solution)
    for side, inertias in zip(SIDES, s.line_inertias, strict=True):
        found[f"{side}_coordinates"] = getattr(solution, f"{side}_coordinates")()
        found[f"{side}_inertias"] = inertias
        found[f"{side}_distances"] = np.sqrt(inertias / found[f"{side}_weights"])
    if isinstance(solution, MCASolution):
        found |= {name: getattr(solution, name) for name in OF_MCA}
        gram = (s if s.shape[0] >= s.shape[1] else s.transposed()).gram()[0]
        found["burt_shares"] = solution.burt_inertias / (gram**2).sum()
    return found | _supplementary(solution, further)


def _supplementary(solution: Any, further: Mapping[str, Any]) -> dict[str, Any]:
    def method(key: str, name: str) -> Any:
        if not hasattr(solution, name):
            raise InputError(f"a solution of {solution.method} cannot place {key}; leave them out")
        return getattr(solution, name)(further[key])

    found: dict[str, Any] = {}
    for key, lines, points, cosines in [
        ("supplementary_rows", "row", "supplementary_rows", "supplementary_row_squared_cosines"),
        ("supplementary_cols", "col", "supplementary_cols", "supplementary_col_squared_cosines"),
        ("new_records", "row", "project", "projected_squared_cosines"),
    ]:
        if further.get(key) is not None:
            found |= _placed(lines, method(key, points), method(key, cosines))
    if further.get("supplementary_variables") is not None:
        placed = method("supplementary_variables", "supplementary_categories")
        found |= _placed("category", placed.coordinates, placed.squared_cosines)
        found[V_TESTS] = placed.v_tests
        found["supplementary_correlation_ratios"] = placed.correlation_ratios
    return found


def _placed(lines: str, points: Matrix, cosines: Matrix) -> dict[str, Matrix]:
    return {
        f"supplementary_{lines}_coordinates": points,
        f"supplementary_{lines}_squared_cosines": cosines,
        f"supplementary_{lines}_distances": np.sqrt(ratio((points**2).sum(1), cosines.sum(1))),
    }
