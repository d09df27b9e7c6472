"""`assert_matches`, with answers from the textbook implementation."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import refca
from refca import assert_matches
from refca.conformance import load
from tests.conformance import package, textbook

TABLE = np.random.default_rng(0).integers(1, 60, (5, 5))
LEVEL = np.eye(6) * 9 + 1  # five tied singular values


def make_solution(counts=TABLE, method="ca", n_dims=4, decompose=textbook.svd, **keys):
    case = {"method": method, "counts": counts, "n_dims": n_dims, **keys}
    return textbook.solve(case, decompose)


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, sparse.csr_array, refca.ca])
def test_a_table_in_any_form_or_its_solution(form):
    answer = make_solution()
    assert_matches(answer, form(TABLE))
    with pytest.raises(AssertionError, match="rows and columns differ in sign"):
        assert_matches(answer | {"col_coordinates": -answer["col_coordinates"]}, form(TABLE))


def test_other_methods():
    diagonal = np.eye(5, dtype=bool)
    fit = make_solution(method="quasi_independence", exclude=diagonal)
    assert_matches(fit, refca.quasi_independence(TABLE, "diagonal"))
    answer = make_solution(method="quasi_ca", exclude=diagonal, weights="modelled")
    assert_matches(answer | fit, refca.quasi_ca(TABLE, "diagonal", weights="modelled"), n_dims=3)
    with pytest.raises(AssertionError, match='another weighting: "modelled"'):
        assert_matches(answer, refca.quasi_ca(TABLE, "diagonal"), n_dims=3)

    plane, reference = make_solution(method="skew_ca", model="symmetry"), refca.symmetry(TABLE)
    assert_matches(plane, refca.skew_ca(reference), n_dims=1)
    with pytest.raises(AssertionError, match="mirrored"):
        mirrored = {"row_coordinates": plane["row_coordinates"] * [1, -1, 1, 1]}
        assert_matches(mirrored, refca.skew_ca(reference))


def test_mca():
    records = np.random.default_rng(1).choice(list("abc"), (30, 3))
    case = {"records": records, "categories": [["a", "b", "c"]] * 3, "case_weights": None}
    answer = make_solution(method="mca", n_dims=2, **case)
    assert_matches(answer, refca.mca(records, n_dims=2))
    with pytest.raises(AssertionError, match="eigenvalues given"):
        assert_matches(
            {"singular_values": answer["singular_values"] ** 2}, refca.mca(records), n_dims=2
        )


@pytest.mark.parametrize("reference", [LEVEL, refca.ca(LEVEL, n_dims=2)])
def test_n_dims_may_cut_a_tie(reference):
    assert_matches(make_solution(LEVEL, n_dims=2, decompose=textbook.rotated), reference, n_dims=2)


def test_all_dimensions_are_asked_unless_fewer_are():
    assert_matches(make_solution(n_dims=2), TABLE, n_dims=2)
    with pytest.raises(AssertionError, match="has 2 of the 4 dimensions"):
        assert_matches(make_solution(n_dims=2), TABLE)


def test_the_message_has_the_labels_of_a_frame_and_digits_count():
    answer = make_solution()
    answer["row_coordinates"][3, 0] *= 1 + 1e-5
    frame = pd.DataFrame(TABLE, index=list("abcde"))
    assert_matches(answer, frame, digits=4)
    with pytest.raises(AssertionError, match="row_coordinates at 'd', dimension 1"):
        assert_matches(answer, frame)


def test_an_empty_line_may_stay():
    table, rows = np.insert(TABLE, 1, 0, axis=0), make_solution()["row_coordinates"]
    with pytest.warns(refca.RefcaWarning):
        assert_matches({"row_coordinates": rows}, table)
        assert_matches({"row_coordinates": np.insert(rows, 1, np.nan, axis=0)}, table)


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (None, "not an object"),
        ({}, "no known quantity"),
        ({"df": 16}, "df alone cannot pass"),
        (make_solution() | {"row_coords": 1}, "did you mean"),
        (make_solution() | {"completed": 1}, "no completed to compare"),
    ],
)
def test_what_is_not_checked_does_not_pass(answer, said):
    with pytest.raises(AssertionError, match=said):
        assert_matches(answer, TABLE)


def question(id_):
    return next(case for case in load("edge") if case.id == id_).question()


@pytest.mark.parametrize("id_", ["broad-ca", "ring-ca", "ring-ca-cut", "both-subset-ca"])
def test_all_that_users_read_of_a_table(id_):
    case = question(id_)
    reference = case["counts"]
    if "kept_rows" in case:
        reference = refca.subset_ca(reference, case["kept_rows"], case["kept_cols"])
    more = {key: case[key] for key in ("supplementary_rows", "supplementary_cols", "n_dims")}
    assert_matches(package.solve(case, cols="standard"), reference, **more)
    with pytest.raises(AssertionError, match="multiplied by the singular values"):
        assert_matches(package.solve(case, "new times λ"), reference, **more)
    with pytest.raises(AssertionError, match="no supplementary_row_coordinates to compare"):
        assert_matches(package.solve(case), reference, n_dims=case["n_dims"])


@pytest.mark.parametrize("id_", ["counted-mca", "passive-specific-mca", "few-records-mca"])
def test_all_that_users_read_of_records(id_):
    case = question(id_)
    records, new = (
        pd.DataFrame(case[x], columns=case["variables"]) for x in ("records", "new_records")
    )
    reference = refca.mca(records, weights=case["case_weights"], passive=case.get("passive", ()))
    more = {key: case[key] for key in ("supplementary_variables", "n_dims")}
    more["new_records"] = new.iloc[:, ::-1]
    assert_matches(package.solve(case), reference, **more)
    with pytest.raises(AssertionError, match="over the axes that were kept"):
        assert_matches(package.solve(case, "burt shares of kept axes"), reference, **more)


def test_a_table_cannot_place_records():
    with pytest.raises(refca.InputError, match="cannot place new_records"):
        assert_matches(make_solution(), TABLE, new_records=[["a"]])


@pytest.mark.parametrize("noise", [0, 1e-16, -1e-16])
def test_a_correlation_ratio_of_0_may_carry_a_rounding_error(noise):
    records = [["a", "a"], ["a", "a"], ["b", "b"], ["b", "b"], ["a", "b"], ["a", "b"]]
    balanced = {"supplementary_variables": [["x"], ["y"]] * 3}  # so its η² is 0 on every axis
    solution = refca.mca(records)
    assert_matches({"supplementary_correlation_ratios": [[noise, noise]]}, solution, **balanced)
    with pytest.raises(AssertionError, match="should be 0 "):
        assert_matches({"supplementary_correlation_ratios": [[1e-6, 0]]}, solution, **balanced)


@pytest.mark.parametrize("shares", [[0, 0], [np.nan, np.nan], [0.5, 0.5]])
def test_shares_of_a_total_of_0_are_free(shares):
    uncorrelated = refca.mca([["a", "a"], ["a", "b"], ["b", "a"], ["b", "b"]])
    answer = {"eigenvalues": [0.5, 0.5], "benzecri_shares": shares, "greenacre_shares": shares}
    assert_matches(answer, uncorrelated)
    assert_matches({"total_inertia": 0, "inertia_shares": shares[:1]}, [[1, 2], [2, 4]])
    with pytest.raises(AssertionError, match="no benzecri_shares to compare"):
        assert_matches({"total_inertia": 0, "benzecri_shares": shares}, [[1, 2], [2, 4]])
