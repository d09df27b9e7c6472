"""The plain implementation in `refca.reference`.

It declines what the reference has no function for, and every case on which the reference raises
one of its two documented errors.
"""

from typing import Any

import numpy as np

from refca import reference
from refca.conformance.grading.quantities import QUANTITIES

LARGE = 10_000  # cells; for df, the reference builds a design matrix with a row for each cell
NOT_OFFERED = {
    "subset_ca": "subset CA",
    "specific_mca": "specific MCA",
    "incomplete_mca": "MCA with missing values",
}


def solve(case: dict[str, Any]) -> dict[str, Any]:
    """Answer one question, or say why the reference cannot."""
    method = case["method"]
    if method in NOT_OFFERED or (method == "qha" and case["case_weights"]):
        missing = NOT_OFFERED.get(method, "harmonic analysis with case weights")
        return {"unsupported": f"the reference does not offer {missing}"}
    try:
        if "records" in case:
            codes = [list(map(list.index, case["categories"], row)) for row in case["records"]]
            return _axes(reference.mca(np.array(codes), case["case_weights"]))
        if method == "qha":
            return _axes(reference.harmonic_analysis(**case["spells"], breaks=_breaks(case)))
        return _of_table(method.removeprefix("relabelled_"), case)
    except (ValueError, ArithmeticError) as error:
        if type(error) not in (ValueError, ArithmeticError):  # such as numpy's LinAlgError
            raise
        return {"unsupported": f"the reference raises {type(error).__name__}: {error}"}


def _of_table(method: str, case: dict[str, Any]) -> dict[str, Any]:
    f = np.nan_to_num(np.array(case["counts"], dtype=float))
    modelled = ~np.array(case.get("exclude", np.zeros(f.shape)), dtype=bool)
    if method == "ca" and f.size > LARGE:
        return _axes(reference.ca(f))
    if method == "reconstitute":
        return {"completed": reference.reconstitute(f, modelled, case["order"])}
    if method == "generalized_ca":
        keys = "counts", "model_counts", "row_weights", "col_weights"
        p, q, r, c = (np.divide(case[key], f.sum()) for key in keys)
        return _axes(reference.generalized_ca(p, q, r, c))

    if (model := case.get("model", method)) == "symmetry":
        groups = case["free_margins"]
        m, df = reference.symmetry(f, groups), reference.symmetry_df(len(f), groups)
    elif model == "quasi_symmetry":
        m, df = reference.quasi_symmetry(f), reference.symmetry_df(len(f), [np.arange(len(f))])
    else:
        m = (
            reference.quasi_independence(f, modelled)
            if "exclude" in case
            else reference.independence(f)
        )
        df = reference.independence_df(modelled)
    chi2, g2 = reference.chi_square(f, m), reference.g_square(f, m)
    answer = {
        "expected": m,
        "chi2": chi2,
        "g2": g2,
        "df": df,
        "p_value": reference.p_value(chi2, df),
    }
    if method == "ca":
        return answer | _axes(reference.ca(f))
    if method == "quasi_ca":
        return answer | _axes(reference.quasi_ca(f, modelled, case["weights"]))
    return answer | (_axes(reference.skew_ca(f, m)) if method == "skew_ca" else {})


def _breaks(case: dict[str, Any]) -> Any:
    periods, times = case["periods"], np.unique(case["spells"]["starts"] + case["spells"]["ends"])
    if isinstance(periods, int):
        return np.linspace(times[0], times[-1], periods + 1)
    return times if periods == "exact" else periods


def _axes(solution: reference.Solution) -> dict[str, Any]:
    return {name: x for name, x in vars(solution).items() if name in QUANTITIES}
