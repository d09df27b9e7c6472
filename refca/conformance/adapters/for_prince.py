"""prince: CA, and MCA without case weights."""

from typing import Any

import pandas as pd
import prince

from refca.conformance.adapters import inputs


def solve(case: dict[str, Any], **settings: Any) -> dict[str, Any] | None:
    """Answer one question. The default solver is randomized; the seed makes a run repeatable."""
    settings = {"n_components": case.get("n_dims"), "random_state": 0} | settings
    if case["method"] == "ca" and not inputs.has_empty_line(case):
        return _axes(prince.CA(**settings), inputs.table(case), case, "col")
    if inputs.is_plain_mca(case):
        data = inputs.records(case)
        answer = _axes(prince.MCA(**settings), data, case, "category")
        for name in "benzecri", "greenacre":
            answer |= _adjusted(prince.MCA(**settings, correction=name), data)
        return answer
    if case["method"] == "specific_mca" and case["case_weights"] is None:
        # Only this correction is of a subset. The axes are a CA of the columns that are left.
        passive = [f"{variable}__{category}" for variable, category in case["passive"]]
        model = prince.MCA(**settings, correction="greenacre", one_hot_columns_to_drop=passive)
        return _adjusted(model, inputs.records(case))
    return None


def solve_tuned(case: dict[str, Any]) -> dict[str, Any] | None:
    """With a full SVD."""
    return solve(case, engine="scipy")


def _axes(model: Any, data: pd.DataFrame, case: dict[str, Any], column: str) -> dict[str, Any]:
    model.fit(data)
    active = model.col_masses_.index  # the methods of MCA may sort the columns again
    answer = {
        "eigenvalues": model.eigenvalues_,
        "total_inertia": model.total_inertia_,
        "inertia_shares": model.percentage_of_variance_ / 100,
        "row_weights": model.row_masses_,
        "col_weights": model.col_masses_,
        "row_coordinates": model.row_coordinates(data),
        "col_coordinates": model.column_coordinates(data).loc[active],
        "row_contributions": model.row_contributions_,
        "col_contributions": model.column_contributions_,
        "row_squared_cosines": model.row_cosine_similarities(data),
        "col_squared_cosines": model.column_cosine_similarities(data).loc[active],
    }
    if (rows := inputs.below(case)) is not None:
        answer["supplementary_row_coordinates"] = model.row_coordinates(rows)
        answer["supplementary_row_squared_cosines"] = model.row_cosine_similarities(rows)
    if (cols := inputs.beside(case)) is not None:
        wide, new = data.join(cols), pd.get_dummies(cols, prefix_sep="__").columns
        answer[f"supplementary_{column}_coordinates"] = model.column_coordinates(wide).loc[new]
        cosines = model.column_cosine_similarities(wide)
        answer[f"supplementary_{column}_squared_cosines"] = cosines.loc[new]
    return answer


def _adjusted(model: Any, data: pd.DataFrame) -> dict[str, Any]:
    model.fit(data)
    return {
        f"{model.correction}_inertias": model.eigenvalues_,
        f"{model.correction}_shares": model.percentage_of_variance_ / 100,
    }
