"""The kinds of bug that real packages have had, made again. Each is caught, and its cause named."""

import numpy as np
import pytest

from refca.conformance import load, run
from tests.conformance import package

CASES = {case.id: case for case in load("edge")}
TABLES = ["broad-ca", "narrow-ca"]
SUBSETS = ["columns-subset-ca", "rows-subset-ca", "both-subset-ca", "one-axis-subset-ca"]
RECORDS = ["traits-mca", "counted-mca", "codes-integer-mca", "gaps-incomplete-mca-category"]
SPECIFIC = ["passive-specific-mca", "passive-specific-mca-1", "counted-specific-mca"]
WEIGHTED = ["weighted-records-mca", "counted-mca", "counted-specific-mca"]
EVERY = [*TABLES, "both-subset-ca", "counted-mca", "passive-specific-mca"]
ONE = ["broad-ca-1", "narrow-ca-1", "traits-mca-1"]


def changed(change, **scalings):
    """The right package, with some of its answer replaced."""

    def implementation(case):
        answer = package.solve(case, **scalings)
        return answer | change(answer)

    return implementation


def times(factor, *ends):
    return changed(lambda a: {k: np.multiply(a[k], factor) for k in a if k.endswith(ends)})


def adjusted_by_default(case):
    answer = package.solve(case, rows="standard", cols="standard")
    values = answer["benzecri_inertias"]
    points = {x: answer[x] * values**0.5 for x in ("row_coordinates", "col_coordinates")}
    return points | {"eigenvalues": values[values > 0]}


def codes_as_counts(case):
    return package.solve({"method": "ca", "counts": case["records"], "n_dims": case["n_dims"]})


def inertia_by_formula(case):
    return {"total_inertia": sum(map(len, case["categories"])) / len(case["variables"]) - 1}


def missing_skipped(case):
    categories = [[x for x in levels if x] for levels in case["categories"]]
    answer = package.solve(case | {"missing": "skipped", "categories": categories})
    return {name: answer[name] for name in ("eigenvalues", "row_coordinates")}


def taking_part(case):
    counts = case["counts"] + case["supplementary_rows"]
    answer = package.solve({"method": "ca", "counts": counts, "n_dims": case["n_dims"]})
    return {name: answer[name] for name in ("eigenvalues", "col_coordinates")}


# The bug, as a switch of the package or a function: cases that it must fail, and their cause.
BUGS = {
    # Fewer dimensions than there are
    "last axes": (TABLES + ONE[:2] + SUBSETS[:3], "n-dims"),
    "total of kept axes": (EVERY + ONE, "kept-axes"),
    "inertia shares of kept axes": (EVERY + ONE, "kept-axes"),
    "cos² of kept axes": (EVERY + ONE, "kept-axes"),
    "burt shares of kept axes": (RECORDS + SPECIFIC, "kept-axes"),
    "benzecri shares of kept axes": (RECORDS + SPECIFIC[:2] + ONE[2:], "kept-axes"),
    "Greenacre's total of kept axes": (RECORDS + ONE[2:], "kept-axes"),
    # Adjusted inertias
    "categories for variables": (RECORDS + SPECIFIC, "variable-count"),
    "Burt's total for Greenacre's": (RECORDS + SPECIFIC, "total"),
    "closed forms in a subset": ([*SPECIFIC, "gaps-incomplete-mca-passive"], "subset-adjustment"),
    "Benzécri's shares for Greenacre's": (
        RECORDS,
        "benzecri",
        changed(lambda a: {"greenacre_shares": a["benzecri_shares"]}),
    ),
    "adjusted by default": ([*RECORDS, "records-mca"], "benzecri", adjusted_by_default),
    "Burt's inertias for eigenvalues": (
        RECORDS,
        "burt",
        changed(lambda a: {"eigenvalues": a["burt_inertias"]}),
    ),
    "eigenvalues for Burt's inertias": (
        RECORDS,
        "indicator",
        changed(lambda a: {"burt_inertias": a["eigenvalues"]}),
    ),
    "Burt rows for the records": (
        RECORDS,
        "burt-rows",
        changed(lambda a: {"row_coordinates": a["col_coordinates"]}),
    ),
    # Supplementary points
    "new records coded alone": ([*RECORDS, *SPECIFIC, "traits-mca-1"], "absent-category"),
    "new records padded": (RECORDS + SPECIFIC, "absent-category"),
    "uncentred": (SUBSETS + SPECIFIC, "uncentred"),
    "profile of the subset": (SUBSETS + SPECIFIC[:2], "own-margins"),
    "cos² of the span": ([*TABLES, "two-rows-ca", "few-records-mca", *SUBSETS[:1]], "spanned"),
    "new times λ": ([*EVERY, "ring-ca-cut"], "supplementary-scaling"),
    "new over λ": ([*EVERY, *ONE, "one-new-ca-row", "one-new-ca-column"], "supplementary-scaling"),
    "new mirrored": ([*EVERY, *ONE, "ring-ca"], "signs"),
    "mean total": (TABLES + SUBSETS[:3], "supplementary-weights"),
    "masses beside columns": (TABLES, "made-active"),
    "supplementary rows take part": (TABLES, "made-active", taking_part),
    "v-tests with replacement": (RECORDS + SPECIFIC, "v-test"),
    # Subsets and weights
    "whole analysis": (SUBSETS + SPECIFIC, "whole"),
    "subset by itself": (SUBSETS + SPECIFIC, "own-margins"),
    "unweighted": (WEIGHTED, "case-weights"),
    "categories unweighted": (WEIGHTED, "case-weights"),
    # The input
    "codes as counts": (
        ["codes-integer-mca", "uneven-codes-integer-mca"],
        "codes",
        codes_as_counts,
    ),
    "inertia by formula": (["gaps-incomplete-mca-skipped"], "missing", inertia_by_formula),
    "missing values skipped": (["gaps-incomplete-mca-category"], "missing", missing_skipped),
    "int32 total": (["int32-total-ca", "int64-products-ca"], "overflow"),
    "int32 products": (["int32-products-ca", "int32-total-ca"], "overflow"),
    "int64 products": (["int64-products-ca", "large-counts-ca"], "overflow"),
    # Units and conventions
    "per cents": (EVERY + ONE, "per-cent", times(100, "shares", "contributions")),
    "thousandths": (EVERY, "per-cent", times(1000, "cosines")),
    "a constant factor": (EVERY, "factor", times(0.0371, "coordinates")),
    "inertias in χ²": (TABLES, "factor", times(500, "eigenvalues", "row_inertias")),
    "squared distances": (
        EVERY,
        "squared",
        changed(lambda a: {"row_distances": a["row_distances"] ** 2}),
    ),
    "cos² for contributions": (
        EVERY,
        "contributions",
        changed(lambda a: {"col_contributions": a["col_squared_cosines"]}),
    ),
    "principal rows with standard columns": (
        [*EVERY, *ONE, "ring-ca"],
        "scaling",
        changed(lambda a: {"col_scaling": "principal"}, cols="standard"),
    ),
}


@pytest.mark.parametrize("name", BUGS)
def test_is_caught_and_diagnosed(name):
    ids, code, *function = BUGS[name]
    implementation = function[0] if function else lambda case: package.solve(case, name)
    for outcome in run(implementation, [CASES[x] for x in ids]):
        said = f"{outcome.case}: {outcome.message}"
        assert outcome.status == "fail", said
        assert {cause.code for cause in outcome.causes} == {code}, said


def test_the_cause_says_what_to_declare_and_by_what_factor():
    one_side = BUGS["principal rows with standard columns"][2]
    assert 'declare "col_scaling": "standard"' in run(one_side, [CASES["broad-ca"]])[0].message
    assert "0.0371 times" in run(BUGS["a constant factor"][2], [CASES["broad-ca"]])[0].message


@pytest.mark.parametrize("id_", ["broad-ca", "both-subset-ca", "counted-mca", SPECIFIC[0]])
def test_a_slip_in_any_entry_fails_that_quantity_alone(id_):
    """And no mistake is blamed for it."""
    case = CASES[id_]
    right = package.solve(case.question())
    for name in set(right) - {"row_scaling", "col_scaling"}:
        spoilt = np.array(right[name])
        spoilt.flat[-1] += 2e-7 * np.abs(spoilt).max()
        (outcome,) = run(lambda _, x={name: spoilt}: right | x, [case])
        assert (outcome.failed, outcome.causes) == ((name,), ())
