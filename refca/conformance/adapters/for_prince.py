"""prince: CA, and MCA without case weights. Quantities that an older release lacks are left out."""

from typing import Any

import pandas as pd
import prince

from refca.conformance.adapters import case_data

_ATTRIBUTES = {
    "eigenvalues": "eigenvalues_",
    "total_inertia": "total_inertia_",
    "row_weights": "row_masses_",
    "col_weights": "col_masses_",
    "row_contributions": "row_contributions_",
    "col_contributions": "column_contributions_",
}


def solve(case: dict[str, Any], **settings: Any) -> dict[str, Any] | None:
    """Answer one question. The default solver is randomized; the seed makes a run repeatable."""
    settings = {"n_components": case.get("n_dims"), "random_state": 0} | settings
    if case["method"] in case_data.SIMPLE_CA and not case_data.has_empty_row_or_col(case):
        return _axes(prince.CA(**settings), case_data.table(case), case, "col")
    if case_data.is_plain_mca(case):
        answer = _axes(prince.MCA(**settings), case_data.records(case), case, "category")
        for name in "benzecri", "greenacre":
            answer |= _adjusted(case, correction=name, **settings)
        return answer
    if case["method"] == "specific_mca" and case["case_weights"] is None:
        # Only this correction treats a subset. The axes are a plain CA of the remaining columns.
        passive = [f"{variable}__{category}" for variable, category in case["passive"]]
        settings |= {"correction": "greenacre", "one_hot_columns_to_drop": passive}
        return _adjusted(case, **settings) or None
    return None


def solve_tuned(case: dict[str, Any]) -> dict[str, Any] | None:
    """Answer one question with a full SVD."""
    return solve(case, engine="scipy")


def _axes(model: Any, data: pd.DataFrame, case: dict[str, Any], column: str) -> dict[str, Any]:
    model.fit(data)
    answer = {key: getattr(model, x) for key, x in _ATTRIBUTES.items() if hasattr(model, x)}
    if hasattr(model, "percentage_of_variance_"):
        answer["inertia_shares"] = model.percentage_of_variance_ / 100
    active = model.col_masses_.index
    answer |= _points("row", model, "row", data, data.index)
    answer |= _points("col", model, "column", data, active)
    if (rows := case_data.below(case)) is not None:
        whole = case_data.in_order(pd.concat([data, rows]), case)
        answer |= _points("supplementary_row", model, "row", whole, rows.index)
    if (cols := case_data.beside(case)) is not None:
        coded = list(cols) if column == "category" else []
        new = pd.get_dummies(
            cols, columns=coded, prefix_sep="__" if "__" in str(active[0]) else "_"
        )
        whole = case_data.in_order(data.join(cols), case)
        answer |= _points(f"supplementary_{column}", model, "column", whole, list(new))
    return answer


def _points(prefix: str, model: Any, side: str, data: pd.DataFrame, labels: Any) -> dict[str, Any]:
    """The points with these labels. They are taken by label, since MCA may sort its columns."""
    calls = {
        "coordinates": (f"{side}_coordinates", data.reindex(labels) if side == "row" else data),
        "squared_cosines": (f"{side}_cosine_similarities", data),
    }
    answer = {}
    for key, (method, given) in calls.items():
        if hasattr(model, method):
            try:
                answer[f"{prefix}_{key}"] = getattr(model, method)(given).reindex(labels)
            except (KeyError, ValueError) as error:  # only this quantity fails
                answer[f"{prefix}_{key}"] = {"error": f"{type(error).__name__}: {error}"}
    return answer


def _adjusted(case: dict[str, Any], **settings: Any) -> dict[str, Any]:
    if not settings.keys() <= vars(prince.MCA()).keys():
        return {}
    model = prince.MCA(**settings).fit(case_data.records(case))
    return {
        f"{model.correction}_inertias": model.eigenvalues_,
        f"{model.correction}_shares": model.percentage_of_variance_ / 100,
    }
