"""saiph: MCA without case weights. It treats integers as numeric, so those are declined."""

from typing import Any

import saiph
from saiph.projection import get_variable_contributions

from refca.conformance.adapters import case_data


def solve(case: dict[str, Any], **settings: Any) -> dict[str, Any] | None:
    """Answer one question. With a small `nf` the solver is randomized; hence the seed."""
    if not case_data.is_plain_mca(case) or case["method"] == "integer_mca":
        return None
    data, n_dims = case_data.records(case).reset_index(drop=True), case["n_dims"]
    model: Any = saiph.fit(data, **{"nf": n_dims, "seed": 0} | settings)
    contributions = get_variable_contributions(model, data, explode=True)
    answer = {
        "singular_values": model.s[:n_dims] * len(data),  # it weights each record by 1 / n again
        "inertia_shares": model.explained_var_ratio[:n_dims],
        "row_coordinates": saiph.transform(data, model).iloc[:, :n_dims],
        "col_coordinates": model.variable_coord.iloc[:, :n_dims],
        "col_scaling": "standard",
        "col_contributions": contributions.iloc[:, :n_dims] / 100,
    }
    if (rows := case_data.below(case)) is not None:
        answer["supplementary_row_coordinates"] = saiph.transform(rows, model).iloc[:, :n_dims]
    return answer


def solve_tuned(case: dict[str, Any]) -> dict[str, Any] | None:
    """Answer one question with all dimensions, which makes saiph use a full SVD."""
    return solve(case, nf=None)
