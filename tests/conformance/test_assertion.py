"""`assert_matches`, with answers from the textbook implementation."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import refca
from refca import assert_matches
from tests.conformance import textbook

TABLE = np.random.default_rng(0).integers(1, 60, (5, 5))
LEVEL = np.eye(6) * 9 + 1  # five tied singular values


def solved(counts=TABLE, method="ca", n_dims=4, decompose=textbook.svd, **keys):
    case = {"method": method, "counts": counts, "n_dims": n_dims, **keys}
    return textbook.solve(case, decompose)


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, sparse.csr_array, refca.ca])
def test_a_table_in_any_form_or_its_solution(form):
    answer = solved()
    assert_matches(answer, form(TABLE))
    with pytest.raises(AssertionError, match="flipped or turned for the columns"):
        assert_matches(answer | {"col_coordinates": -answer["col_coordinates"]}, form(TABLE))


def test_other_methods():
    diagonal = np.eye(5, dtype=bool)
    fit = solved(method="quasi_independence", exclude=diagonal)
    assert_matches(fit, refca.quasi_independence(TABLE, "diagonal"))
    answer = solved(method="quasi_ca", exclude=diagonal, weights="modelled")
    assert_matches(answer | fit, refca.quasi_ca(TABLE, "diagonal", weights="modelled"), n_dims=3)
    with pytest.raises(AssertionError, match='another weighting: "modelled"'):
        assert_matches(answer, refca.quasi_ca(TABLE, "diagonal"), n_dims=3)

    plane, reference = solved(method="skew_ca", model="symmetry"), refca.symmetry(TABLE)
    assert_matches(plane, refca.skew_ca(reference), n_dims=1)
    with pytest.raises(AssertionError, match="mirrored"):
        mirrored = {"row_coordinates": plane["row_coordinates"] * [1, -1, 1, 1]}
        assert_matches(mirrored, refca.skew_ca(reference))


def test_mca():
    records = np.random.default_rng(1).choice(list("abc"), (30, 3))
    case = {"records": records, "categories": [["a", "b", "c"]] * 3, "case_weights": None}
    answer = solved(method="mca", n_dims=2, **case)
    assert_matches(answer, refca.mca(records, n_dims=2))
    with pytest.raises(AssertionError, match="eigenvalues given"):
        assert_matches(
            {"singular_values": answer["singular_values"] ** 2}, refca.mca(records), n_dims=2
        )


@pytest.mark.parametrize("reference", [LEVEL, refca.ca(LEVEL, n_dims=2)])
def test_n_dims_may_cut_a_tie(reference):
    assert_matches(solved(LEVEL, n_dims=2, decompose=textbook.rotated), reference, n_dims=2)


def test_all_dimensions_are_asked_unless_fewer_are():
    assert_matches(solved(n_dims=2), TABLE, n_dims=2)
    with pytest.raises(AssertionError, match="has 2 of the 4 dimensions"):
        assert_matches(solved(n_dims=2), TABLE)


def test_the_message_has_the_labels_of_a_frame_and_digits_count():
    answer = solved()
    answer["row_coordinates"][3, 0] *= 1 + 1e-5
    frame = pd.DataFrame(TABLE, index=list("abcde"))
    assert_matches(answer, frame, digits=4)
    with pytest.raises(AssertionError, match="row_coordinates at 'd', dimension 1"):
        assert_matches(answer, frame)


def test_an_empty_line_may_stay():
    table, rows = np.insert(TABLE, 1, 0, axis=0), solved()["row_coordinates"]
    with pytest.warns(refca.RefcaWarning):
        assert_matches({"row_coordinates": rows}, table)
        assert_matches({"row_coordinates": np.insert(rows, 1, np.nan, axis=0)}, table)


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (None, "not an object"),
        ({}, "no known quantity"),
        ({"df": 16}, "df alone cannot pass"),
        (solved() | {"row_coords": 1}, "did you mean"),
        (solved() | {"completed": 1}, "no completed to compare"),
    ],
)
def test_what_is_not_checked_does_not_pass(answer, said):
    with pytest.raises(AssertionError, match=said):
        assert_matches(answer, TABLE)
