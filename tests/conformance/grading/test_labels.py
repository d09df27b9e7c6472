"""An answer is matched by its labels where it has them, and by position elsewhere."""

import numpy as np
import pandas as pd
import pytest

from refca.conformance.grading.answers import read_answer

QUESTION = {
    "row_labels": ["oak", "ash", "elm"],
    "col_labels": [True, False],
    "supplementary_row_labels": ["fir"],
}


def read(name, value, question=QUESTION):
    return read_answer({name: value}, question=question).values[name]


@pytest.mark.parametrize(
    "value",
    [
        pd.DataFrame([[2], [3], [1]], index=["ash", "elm", "oak"]),
        {"labels": ["ash", "elm", "oak"], "values": [[2], [3], [1]]},
        [{"Dim1": 2, "_row": "ash"}, {"Dim1": 3, "_row": "elm"}, {"Dim1": 1, "_row": "oak"}],
    ],
    ids=["pandas", "JSON", "R data frame"],
)
def test_sorted_points_are_put_back_only_if_the_question_is_given(value):
    assert read("row_coordinates", value).tolist() == [[1], [2], [3]]
    assert read("row_coordinates", value, None).tolist() == [[2], [3], [1]]


@pytest.mark.parametrize("labels", [[0, 1, 2], ["1", "2", "3"], ["x.ash", "elm", "oak"], None, 7])
def test_labels_of_the_package_itself_leave_the_order_alone(labels):
    assert read("row_weights", {"labels": labels, "values": [2, 3, 1]}).tolist() == [2, 3, 1]


def test_row_numbers_are_not_mistaken_for_integer_labels():
    question = {"row_labels": [0, 2], "supplementary_row_labels": [10]}
    assert read("supplementary_row_distances", pd.Series([5]), question).tolist() == [5]


def test_both_sides_of_a_table_are_matched_and_r_spells_booleans_its_own_way():
    table = {"labels": ["ash", "elm", "oak"], "columns": ["FALSE", "TRUE"]}
    found = read("expected", table | {"values": [[4, 3], [6, 5], [2, 1]]})
    assert found.tolist() == [[1, 2], [3, 4], [5, 6]]


def test_a_point_that_is_left_out_is_nan():
    np.testing.assert_equal(read("row_weights", pd.Series({"elm": 3, "oak": 1})), [1, np.nan, 3])


@pytest.mark.parametrize(
    ("labels", "problem"),
    [(["fir", "oak", "ash"], "'fir', which belongs to another"), (["oak", "ash", "ash"], "once")],
)
def test_right_values_under_wrong_labels_are_refused(labels, problem):
    assert problem in read("row_weights", pd.Series([1, 2, 3], labels))
