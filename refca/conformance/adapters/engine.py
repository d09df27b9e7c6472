"""The adapter for refca's engine. It calls the public functions, and offers everything."""

import warnings
from copy import copy
from typing import Any

import numpy as np

import refca
from refca.conformance.grading.quantities import SIDES, point_set
from refca.conformance.grading.result_quantities import solution_quantities, statistics
from refca.core.arrays import Indices, Matrix
from refca.core.data.records import MISSING
from refca.core.mca import MCASolution


def solve(case: dict[str, Any]) -> dict[str, Any]:
    """Answer one question."""
    found = result(case)
    if isinstance(found, refca.Table):
        return {"completed": found.counts.copy()}
    rows, cols = _positions(case, found)
    if isinstance(found, refca.Fit):
        expected = np.where(found.modelled, found.expected, np.nan)
        return statistics(found) | {"expected": _spread(_spread(expected.T, cols).T, rows)}
    with warnings.catch_warnings(action="ignore", category=refca.RefcaWarning):
        quantities = solution_quantities(found, _without_empty(case))
    kept = dict(zip(SIDES, (rows, cols), strict=True))
    return statistics(found.fit) | {
        name: _spread(x, kept[point_set(name)]) if point_set(name) in kept else copy(x)
        for name, x in quantities.items()
    }


def result(case: dict[str, Any]) -> Any:
    """refca's own `Table`, `Fit` or `Solution` for a question."""
    with warnings.catch_warnings(action="ignore", category=refca.RefcaWarning):
        return _call(case["method"], case)


def indicator(case: dict[str, Any]) -> Matrix:
    """The weighted indicator table of a case's records, in which a missing value has no column."""
    columns = [(k, x) for k, xs in enumerate(case["categories"]) for x in xs if x is not None]
    table = np.array([[record[k] == x for k, x in columns] for record in case["records"]])
    return table * np.array(case["case_weights"] or [1.0] * len(table))[:, None]


def _positions(case: dict[str, Any], found: Any) -> tuple[Indices, Indices]:
    """Where the question's rows and columns are in refca's result; -1 for those it left out."""
    if isinstance(found, refca.QHASolution):
        used = ~np.isnan(found.curves()[:, :, 0]).ravel()
        return _among(case["row_labels"], found.row_labels), np.where(used, used.cumsum() - 1, -1)
    if isinstance(found, MCASolution):
        listed = dict(zip(case["variables"], case["categories"], strict=False))
        labels = [
            f"{name}={MISSING if x is None else x}"
            for name, column in _columns(case).items()
            for x in dict.fromkeys([*listed.get(name, ()), *column])
        ]
        rows: Any = range(len(case["records"]))
        cols: Any = labels
    elif case["method"] == "relabelled_ca":
        rows, cols = case["row_labels"], case["col_labels"]
    else:  # refca labels an array's rows and columns by their positions
        rows, cols = map(range, np.shape(case["counts"] if "counts" in case else indicator(case)))
    return _among(rows, found.row_labels), _among(cols, found.col_labels)


def _among(wanted: Any, labels: tuple[str, ...]) -> Indices:
    position = {label: k for k, label in enumerate(labels)}
    return np.array([position.get(str(label), -1) for label in wanted])


def _spread(values: Matrix, positions: Indices) -> Matrix:
    """Put values into the question's order, with NaN for what was left out."""
    return np.concatenate([values, np.full_like(values[:1], np.nan)])[positions]


def _without_empty(case: dict[str, Any]) -> dict[str, Any]:
    """Cut the supplementary points of a table to its rows and columns that are not empty."""
    return case | {
        key: np.compress(np.any(case["counts"], axis=1 - axis), case[key], axis=axis)
        for key, axis in (("supplementary_rows", 1), ("supplementary_cols", 0))
        if key in case and "counts" in case
    }


def _columns(case: dict[str, Any]) -> dict[str, Any]:
    return dict(zip(case["variables"], zip(*case["records"], strict=True), strict=True))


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
        case "relabelled_ca":
            table = refca.Table(counts, case["row_labels"], case["col_labels"])
            return refca.ca(table, n_dims=n_dims)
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
        case "mca" | "relabelled_mca" | "specific_mca" | "integer_mca" | "incomplete_mca":
            columns, passive = _columns(case), case.get("passive", [])
            if case.get("missing") == "passive":
                passive = [(name, None) for name, values in columns.items() if None in values]
            return refca.mca(columns, weights=case["case_weights"], passive=passive, n_dims=n_dims)
        case "qha":
            histories = refca.Histories.from_spells(**case["spells"])
            options = {"periods": case["periods"], "weights": case["case_weights"]}
            return refca.qha(histories, **options, n_dims=n_dims)
    raise refca.InputError(f"refca has no method {method!r}")
