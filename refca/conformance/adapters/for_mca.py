"""The PyPI package mca: CA, and MCA without case weights."""

from typing import Any

import mca
import pandas as pd

from refca.conformance.adapters import case_data


def solve(case: dict[str, Any], **settings: Any) -> dict[str, Any] | None:
    """Answer one question. Benzécri's correction, the default, is used only where asked for."""
    if case["method"] in case_data.SIMPLE_CA:
        model = mca.MCA(case_data.table(case), benzecri=False, **settings)
        return _axes(model, case["n_dims"], case_data.below(case), case_data.beside(case), "col")
    if not case_data.is_plain_mca(case):
        return None
    data, n_dims = case_data.records(case), case["n_dims"]
    rows, cols = case_data.below(case), case_data.beside(case)
    if rows is not None:  # new points are taken as indicator tables only
        rows = mca.dummy(pd.concat([data, rows])).iloc[len(data) :]
    if cols is not None:
        cols = mca.dummy(cols)
    model = mca.MCA(data, cols=case["variables"], benzecri=False, **settings)
    adjusted = mca.MCA(data, cols=case["variables"], **settings)
    return _axes(model, n_dims, rows, cols, "category") | {
        "benzecri_inertias": adjusted.E[:n_dims],
        "benzecri_shares": adjusted.expl_var(greenacre=False, N=n_dims),
        "greenacre_shares": adjusted.expl_var(greenacre=True, N=n_dims),
    }


def solve_tuned(case: dict[str, Any]) -> dict[str, Any] | None:
    """Answer one question without discarding small eigenvalues."""
    return solve(case, TOL=1e-28)


def _axes(model: Any, n_dims: int, rows: Any, cols: Any, column: str) -> dict[str, Any]:
    answer = {
        "eigenvalues": model.L[:n_dims],
        "total_inertia": model.inertia,
        "inertia_shares": model.expl_var(greenacre=False, N=n_dims),
        "row_weights": model.r,
        "col_weights": model.c,
        "row_coordinates": model.fs_r(N=n_dims),
        "col_coordinates": model.fs_c(N=n_dims),
        "row_contributions": model.cont_r(N=n_dims),
        "col_contributions": model.cont_c(N=n_dims),
        "row_squared_cosines": model.cos_r(N=n_dims),
        "col_squared_cosines": model.cos_c(N=n_dims),
    }
    if rows is not None:
        answer["supplementary_row_coordinates"] = model.fs_r_sup(rows, n_dims)
    if cols is not None:
        answer[f"supplementary_{column}_coordinates"] = model.fs_c_sup(cols, n_dims)
    return answer
