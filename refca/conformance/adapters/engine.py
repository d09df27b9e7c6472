"""refca itself, through its public functions. It offers every method and quantity."""

import warnings
from copy import copy
from typing import Any

import numpy as np

import refca
from refca.conformance.grading.quantities import SIDES, point_set
from refca.conformance.grading.result_quantities import solution_quantities, statistics
from refca.core.arrays import Mask, Matrix
from refca.core.axes.solution import whole_of


def solve(case: dict[str, Any]) -> dict[str, Any]:
    """Answer one question."""
    found = result(case)
    if isinstance(found, refca.Table):
        return {"completed": found.counts.copy()}
    rows, cols = _kept_lines(case, found)
    if isinstance(found, refca.Fit):
        expected = np.where(found.modelled, found.expected, np.nan)
        return statistics(found) | {"expected": _spread(_spread(expected.T, cols).T, rows)}
    kept = dict(zip(SIDES, (rows, cols), strict=True))
    return statistics(found.fit) | {
        name: _spread(x, kept[point_set(name)]) if point_set(name) in kept else copy(x)
        for name, x in solution_quantities(found, case).items()
    }


def result(case: dict[str, Any]) -> Any:
    """refca's own `Table`, `Fit` or `Solution` for a question."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", refca.RefcaWarning)  # empty lines are set aside, as asked
        return _call(case["method"], case)


def indicator(case: dict[str, Any]) -> Matrix:
    """The weighted indicator table of a case's records, in which a missing value has no column."""
    columns = [(k, x) for k, xs in enumerate(case["categories"]) for x in xs if x is not None]
    table = np.array([[record[k] == x for k, x in columns] for record in case["records"]])
    return table * np.array(case["case_weights"] or [1.0] * len(table))[:, None]


def _kept_lines(case: dict[str, Any], found: Any) -> tuple[Mask, Mask]:
    """Which rows and columns of the question were not set aside. refca labels them by position."""
    if isinstance(found, refca.QHASolution):
        ids = list(dict.fromkeys(case["spells"]["ids"]))
        return np.isin(ids, found.row_labels), ~np.isnan(found.curves()[:, :, 0]).ravel()
    if isinstance(found, refca.Solution) and (whole := whole_of(found)):
        return whole.rows, whole.cols
    if "records" in case:
        return _among(len(case["records"]), found.row_labels), np.ones(len(found.col_labels), bool)
    counts = case["counts"]
    return _among(len(counts), found.row_labels), _among(len(counts[0]), found.col_labels)


def _among(count: int, labels: tuple[str, ...]) -> Mask:
    return np.isin(np.arange(count), list(map(int, labels)))


def _spread(values: Matrix, kept: Mask) -> Matrix:
    """With NaN for each line that was set aside."""
    spread = np.full((len(kept), *values.shape[1:]), np.nan)
    spread[kept] = values
    return spread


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
        case "subset_ca":
            return refca.subset_ca(counts, case["kept_rows"], case["kept_cols"], n_dims=n_dims)
        case "incomplete_mca" if case["missing"] == "skipped":
            return refca.ca(indicator(case), n_dims=n_dims)
        case "mca" | "specific_mca" | "integer_mca" | "incomplete_mca":
            columns = dict(zip(case["variables"], zip(*case["records"], strict=True), strict=True))
            passive = case.get("passive", [])
            if case.get("missing") == "passive":
                passive = [(name, None) for name, values in columns.items() if None in values]
            return refca.mca(columns, weights=case["case_weights"], passive=passive, n_dims=n_dims)
        case "qha":
            histories = refca.Histories.from_spells(**case["spells"])
            options = {"periods": case["periods"], "weights": case["case_weights"]}
            return refca.qha(histories, **options, n_dims=n_dims)
    raise refca.InputError(f"refca has no method {method!r}")
