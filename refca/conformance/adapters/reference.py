"""refca itself, through its public functions. It offers every method and quantity."""

import warnings
from typing import Any

import numpy as np

import refca
from refca.core.arrays import Mask, Matrix

STATISTICS = ("chi2", "g2", "df", "df_adjusted", "p_value")


def solve(case: dict[str, Any]) -> dict[str, Any]:
    """Answer one question."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", refca.RefcaWarning)  # empty lines are set aside, as asked
        result = _call(case["method"], case)
    if isinstance(result, refca.Table):
        return {"completed": result.counts.copy()}
    rows, cols = _kept_lines(case, result)
    if isinstance(result, refca.Fit):
        expected = np.where(result.modelled, result.expected, np.nan)
        return _statistics(result) | {"expected": _spread(_spread(expected.T, cols).T, rows)}
    return _statistics(result.fit) | {
        "singular_values": result.singular_values.copy(),
        "total_inertia": result.total_inertia,
        "row_coordinates": _spread(result.row_coordinates(), rows),
        "col_coordinates": _spread(result.col_coordinates(), cols),
        "row_weights": _spread(result.row_weights, rows),
        "col_weights": _spread(result.col_weights, cols),
    }


def _kept_lines(case: dict[str, Any], result: Any) -> tuple[Mask, Mask]:
    """Which rows and columns of the question were not set aside. refca labels them by position."""
    if isinstance(result, refca.QHASolution):
        ids = list(dict.fromkeys(case["spells"]["ids"]))
        return np.isin(ids, result.row_labels), ~np.isnan(result.curves()[:, :, 0]).ravel()
    if isinstance(result, refca.MCASolution):
        return _among(len(case["records"]), result.row_labels), np.ones(
            len(result.col_labels), bool
        )
    counts = case["counts"]
    return _among(len(counts), result.row_labels), _among(len(counts[0]), result.col_labels)


def _among(count: int, labels: tuple[str, ...]) -> Mask:
    return np.isin(np.arange(count), list(map(int, labels)))


def _spread(values: Matrix, kept: Mask) -> Matrix:
    """With NaN for each line that was set aside."""
    result = np.full((len(kept), *values.shape[1:]), np.nan)
    result[kept] = values
    return result


def _statistics(fit: refca.Fit | None) -> dict[str, Any]:
    return {name: getattr(fit, name) for name in STATISTICS} if fit else {}


def _call(method: str, case: dict[str, Any]) -> Any:
    counts, n_dims = case.get("counts"), case.get("n_dims")
    match method:
        case "independence":
            return refca.independence(counts)
        case "quasi_independence":
            return refca.quasi_independence(counts, case["exclude"])
        case "symmetry":
            return refca.symmetry(counts, free_margins=case["free_margins"])
        case "quasi_symmetry":
            return refca.quasi_symmetry(counts)
        case "ca":
            return refca.ca(counts, n_dims=n_dims)
        case "quasi_ca":
            return refca.quasi_ca(counts, case["exclude"], weights=case["weights"], n_dims=n_dims)
        case "skew_ca":
            return refca.skew_ca(_call(case["model"], case), n_dims=n_dims)
        case "generalized_ca":
            weights = case["row_weights"], case["col_weights"]
            return refca.generalized_ca(counts, case["model_counts"], *weights, n_dims=n_dims)
        case "reconstitute":
            return refca.reconstitute(counts, case["exclude"], order=case["order"])
        case "mca":
            return refca.mca(np.array(case["records"]), weights=case["case_weights"], n_dims=n_dims)
        case "qha":
            histories = refca.Histories.from_spells(**case["spells"])
            options = {"periods": case["periods"], "weights": case["case_weights"]}
            return refca.qha(histories, **options, n_dims=n_dims)
    raise refca.InputError(f"refca has no method {method!r}")
