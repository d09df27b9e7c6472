"""fanalysis: CA, and MCA without case weights. It takes arrays, and gives percentages."""

from typing import Any

from fanalysis.ca import CA
from fanalysis.mca import MCA

from refca.conformance.adapters import case_data


def solve(case: dict[str, Any]) -> dict[str, Any] | None:
    """Answer one question."""
    if case["method"] == "ca" and not case_data.has_empty_row_or_col(case):
        model = CA(n_components=case["n_dims"]).fit(case_data.table(case).to_numpy())
    elif case["method"] in ("mca", "integer_mca") and case["case_weights"] is None:
        model = MCA(n_components=case["n_dims"]).fit(case_data.records(case).to_numpy())
    else:
        return None
    answer = {
        "eigenvalues": model.eig_[0],
        "inertia_shares": model.eig_[1] / 100,
        "row_coordinates": model.row_coord_,
        "col_coordinates": model.col_coord_,
        "row_contributions": model.row_contrib_ / 100,
        "col_contributions": model.col_contrib_ / 100,
        "row_squared_cosines": model.row_cos2_,
        "col_squared_cosines": model.col_cos2_,
    }
    if (rows := case_data.below(case)) is not None:
        answer["supplementary_row_coordinates"] = model.transform(rows.to_numpy())
    return answer
