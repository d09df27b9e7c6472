"""scientisttools: CA, MCA and specific MCA. It gives percentages, and imputes missing values."""

from typing import Any

import numpy as np
import pandas as pd
from scientisttools import CA, MCA, statsCA, statsMCA

from refca.conformance.adapters import case_data


def solve(case: dict[str, Any], **settings: Any) -> dict[str, Any] | None:
    """Answer one question."""
    if case["method"] in case_data.SIMPLE_CA:
        return _ca(case, **settings)
    if case["method"] in ("mca", "specific_mca"):
        return _mca(case, **settings)
    return None


def solve_tuned(case: dict[str, Any]) -> dict[str, Any] | None:
    """Answer one question without discarding small eigenvalues."""
    return solve(case, tol=1e-28)


def _ca(case: dict[str, Any], **settings: Any) -> dict[str, Any]:
    data, rows, cols = _bordered(case_data.table(case), case)
    model = CA(ncp=case["n_dims"], row_sup=rows, col_sup=cols, **settings).fit(data)
    answer = _axes(model, model.row_, model.col_)
    if rows:
        answer |= _supplementary("row", model.row_sup_)
    if cols:
        answer |= _supplementary("col", model.col_sup_)
    if not case_data.has_empty_row_or_col(case):  # scipy refuses the test
        pearson, ratio = statsCA(model).goodness.test.to_numpy()
        answer |= {"chi2": pearson[0], "df": pearson[1], "p_value": pearson[2], "g2": ratio[0]}
    return answer


def _mca(case: dict[str, Any], **settings: Any) -> dict[str, Any]:
    data, rows, cols = _bordered(case_data.records(case), case)
    n_dims, weights = case["n_dims"], case["case_weights"]
    columns = [[name, x] for name in case["variables"] for x in sorted(set(data[name]))]
    passive = [columns.index(pair) for pair in case.get("passive", [])] or None
    model = MCA(ncp=n_dims, row_w=weights, excl=passive, ind_sup=rows, sup_var=cols, **settings)
    model.fit(data)
    answer = _axes(model, model.ind_, model.levels_)
    answer["correlation_ratios"] = model.quali_var_.coord
    for name, adjusted in statsMCA(model).correction._asdict().items():
        answer[f"{name}_inertias"] = adjusted["Eigenvalue"].iloc[:n_dims]
        answer[f"{name}_shares"] = adjusted["Proportion"].iloc[:n_dims] / 100
    if rows:
        answer |= _supplementary("row", model.ind_sup_)
    if cols:
        answer |= _supplementary("category", model.levels_sup_)
        answer["supplementary_correlation_ratios"] = model.quali_var_sup_.coord
        if weights is None:  # its n is the number of records, whatever their weights
            answer["supplementary_category_v_tests"] = model.levels_sup_.vtest
    return answer


def _bordered(data: pd.DataFrame, case: dict[str, Any]) -> tuple[pd.DataFrame, Any, Any]:
    """One frame of active and supplementary points, and the positions of the latter."""
    rows, cols = case_data.below(case), case_data.beside(case)
    data = pd.concat([data, rows])
    if cols is not None:  # the cells beside the supplementary rows get arbitrary values
        data = data.join(cols.iloc[np.arange(len(data)) % len(cols)].set_axis(data.index))
    data = case_data.in_order(data, case)
    new_rows = None if rows is None else data.index.get_indexer(rows.index).tolist()
    return data, new_rows, None if cols is None else data.columns.get_indexer(list(cols)).tolist()


def _axes(model: Any, rows: Any, cols: Any) -> dict[str, Any]:
    kept = model.eig_.iloc[: model.ncp]
    answer = {"eigenvalues": kept["Eigenvalue"], "inertia_shares": kept["Proportion (%)"] / 100}
    for side, points in ("row", rows), ("col", cols):
        answer |= {
            f"{side}_coordinates": points.coord,
            f"{side}_contributions": points.contrib / 100,
            f"{side}_squared_cosines": points.cos2,
            f"{side}_weights": points.infos["Weight"],
            f"{side}_distances": points.infos["Sq. Dist."] ** 0.5,
            f"{side}_inertias": points.infos["Inertia"],
        }
    return answer


def _supplementary(side: str, points: Any) -> dict[str, Any]:
    return {
        f"supplementary_{side}_coordinates": points.coord,
        f"supplementary_{side}_squared_cosines": points.cos2,
        f"supplementary_{side}_distances": points.dist2**0.5,
    }
