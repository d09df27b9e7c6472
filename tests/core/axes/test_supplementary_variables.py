"""Numeric supplementary variables, and v-tests under survey weights."""

import numpy as np
import pandas as pd
import pytest

import refca
from tests.core.plain import close, refused, warned
from tests.simulations import v_tests

RNG = np.random.default_rng(5)
RECORDS, WEIGHTS = RNG.integers(0, 3, (40, 4)), RNG.lognormal(0, 1, 40)
AGE = RNG.integers(18, 80, 40)
SOLUTION = refca.mca(RECORDS, weights=WEIGHTS, n_dims=3)


def pearson(values, solution, cases=slice(None)):
    scores = solution.row_coordinates()[cases]
    covariances = np.cov(values[cases], scores.T, aweights=solution.row_weights[cases])
    return covariances[:1, 1:] / np.sqrt(covariances[0, 0] * covariances.diagonal()[1:])


@pytest.mark.parametrize(("shift", "unit"), [(0, 1), (1e15, 1), (0, 1e300), (0, 1e-300)])
def test_correlations_are_pearsons_in_any_unit(shift, unit):
    close(SOLUTION.correlations({"age": AGE * unit + shift}), pearson(AGE, SOLUTION))


def test_correlations_in_harmonic_analysis_follow_the_index():
    s = refca.qha(refca.Histories.from_sequences(RECORDS), periods="exact", weights=WEIGHTS)
    close(s.correlations(pd.Series(AGE, s.row_labels)[::-1]), pearson(AGE, s))


@pytest.mark.parametrize(
    "age", [[None, *AGE[1:]], np.r_[np.nan, AGE[1:]], pd.Series([None, *AGE[1:]], dtype="Int64")]
)
def test_a_case_with_a_missing_value_is_left_out_of_that_correlation_only(age):
    with warned("'age' is missing for 1 of 40 cases"):
        found = SOLUTION.correlations({"age": age, "whole": AGE})
    close(found, np.vstack([pearson(AGE, SOLUTION, slice(1, None)), pearson(AGE, SOLUTION)]))


def test_a_dimension_without_inertia_has_no_correlation():
    with warned("singular value is 1"):
        s = refca.mca({"a": list("xxyy"), "b": list("uuvv")})
    close(np.abs(s.correlations({"x": [1, 2, 3, 4]})), [[0.8**0.5, 0]])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["old", *AGE[1:]], "'x' must have one finite number for each case…'old'"),
        ([np.inf, *AGE[1:]], "'x' must have one finite number"),
        ([[1, 2]] * 40, "'x' must have one finite number"),
        ([3] * 40, "'x' does not vary"),
        ([None] * 40, "'x' does not vary"),
        ([1, 2], "2 values for 40 cases"),
    ],
)
def test_a_variable_without_a_correlation_is_refused(values, message):
    with refused(message):
        SOLUTION.correlations({"x": values})


@pytest.mark.parametrize("values", [AGE, AGE / 7, [f"{x},5" for x in AGE], ["n/a", *AGE[1:]]])
def test_a_measurement_taken_as_categories_gets_a_warning(values):
    with warned("'age' looks like a measurement"):
        SOLUTION.supplementary_categories({"age": values})


@pytest.mark.parametrize("values", [AGE % 11, AGE % 12 + 1, [f"town {x}" for x in AGE]])
def test_a_rating_scale_or_a_list_of_names_gets_no_warning(values, recwarn):
    SOLUTION.supplementary_categories({"x": values})
    assert not recwarn.list


def test_effective_v_tests_are_the_plain_ones_for_equal_weights_of_any_size():
    group = {"old": AGE > 50}
    plain = refca.mca(RECORDS).supplementary_categories(group)
    close(plain.effective_v_tests, plain.v_tests)
    assert not plain.notes and "effective" not in repr(plain)
    for size in 1e-3, 1000:
        found = refca.mca(RECORDS, weights=[size] * 40).supplementary_categories(group)
        close(found.effective_v_tests, plain.v_tests)
        assert "effective v 2" in repr(found) and "read the effective v-tests" in repr(found)


def test_effective_v_tests_follow_their_documented_formula():
    w, z, g = WEIGHTS / WEIGHTS.sum(), SOLUTION.row_coordinates("standard"), AGE > 50
    variance = 40 / 39 * (w**2 @ (g - w @ g) ** 2) * (w**2 @ z**2) / (w @ w)
    found = SOLUTION.supplementary_categories({"old": g}).effective_v_tests
    close(found, np.outer([-1, 1], (w * g) @ z / variance**0.5))


def test_effective_v_tests_hold_their_level_where_the_plain_ones_do_not():
    design = v_tests.Design(200, v_tests.lognormal(1, mean=1000))
    plain, effective, *_ = v_tests.rejections(design, 120, np.random.default_rng(0))
    assert plain > 0.9 and 0.03 <= effective <= 0.07


def test_a_case_that_outweighs_the_others_gets_a_warning():
    with warned("One case has 50% of the weight"):
        refca.mca(RECORDS, weights=[39] + [1] * 39).supplementary_categories({"old": AGE > 50})


@pytest.mark.parametrize("form", ["dict of Series", "MultiIndex"])
def test_variables_follow_an_index_that_does_not_label_the_rows(form):
    weights = WEIGHTS * (np.arange(40) != 3)
    frame = pd.DataFrame(RECORDS, np.random.default_rng(0).permutation(40))
    if form == "MultiIndex":
        frame.index = pd.MultiIndex.from_arrays(np.divmod(frame.index, 4))
    with warned("Left out records of weight 0"):
        s = refca.mca(frame if form == "MultiIndex" else dict(frame), weights=weights)
    age, expected = pd.Series(AGE, frame.index), pearson(AGE[weights > 0], s)
    for given in age, age[::-1], age.sort_index(), age[weights > 0], {"age": AGE}:
        close(s.correlations(given), expected)
    if form == "MultiIndex":
        close(s.correlations(pd.Series(AGE[weights > 0], s.row_labels)[::-1]), expected)


def test_the_number_of_dimensions_of_the_sheets_is_checked():
    with refused("n_dims is -1; give a whole number, 1 or more"):
        SOLUTION.supplementary_categories({"old": AGE > 50}).sheets(-1)
