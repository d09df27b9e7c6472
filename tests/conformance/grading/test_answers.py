"""What an answer may look like, what is free in it, and what is no answer."""

import numpy as np
import pytest

from refca import InputError
from refca.conformance import load, run
from tests.conformance import package, textbook

ROWS, COLS, VALUES = "row_coordinates", "col_coordinates", "singular_values"
CASES = {case.id: case for case in load()}
# Two by two, by hand: λ = |ad - bc| / √(product of the margins), and χ² = n λ².
LAMBDA = 39 / 41


def outcome(answer, case="two-by-two-ca", **options):
    return run(lambda _: answer, [CASES[case]], **options)[0]


def right(case):
    return textbook.solve(CASES[case].question())


@pytest.mark.parametrize(
    "answer",
    [
        {VALUES: LAMBDA},
        {VALUES: (LAMBDA,), "format": [1], "id": ["two-by-two-ca"], "error": None},
        {VALUES: np.array([LAMBDA + 0j])},
        {"eigenvalues": [[LAMBDA**2]]},
        {"chi2": [82 * LAMBDA**2], "df": 1.0},
        {ROWS: [1, -1], COLS: [1, -1], "scaling": ["standard"]},
        {ROWS: [{"Dim1": -LAMBDA, "_row": "r1"}, {"Dim1": LAMBDA, "_row": "r2"}]},
    ],
)
def test_the_forms_of_python_and_r_are_read(answer):
    assert outcome(answer).status == "pass"


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ([LAMBDA], "not an object"),
        (False, "not an object"),
        ({}, "no known quantity"),
        ({"singular_value": [LAMBDA]}, "did you mean 'singular_values'"),
        ({"error": "no memory", VALUES: [LAMBDA]}, "no memory"),
        ({"error": ""}, "an error without a message"),
        ({VALUES: [LAMBDA], "id": "ring-ca"}, "another case"),
        ({VALUES: [LAMBDA], "scaling": "symmetric"}, "choose one of"),
        ({VALUES: None}, "is null"),
        (
            {VALUES: [LAMBDA], ROWS: {"error": ["no rows"]}},
            "row_coordinates raised an error: no rows",
        ),
        ({VALUES: []}, "has 0 of the 1 dimensions"),
        ({VALUES: [None]}, "is nan"),
        ({VALUES: ["NaN"]}, "is nan"),
        ({VALUES: [str(LAMBDA)]}, "where a real number should be"),
        ({VALUES: [LAMBDA + 0.1j]}, "where a real number should be"),
        ({VALUES: [10**400]}, "too large"),
        ({"df": True, VALUES: [LAMBDA]}, "where a real number should be"),
        ({"df": 1.0000000001}, "should be 1"),
        ({VALUES: [[LAMBDA, 0], [0, 0]]}, "should be one list"),
        ({"chi2": [1, 2]}, "should be one number"),
        ({"p_value": -1e-20}, "p_value is -1e-20"),
        ({ROWS: [[1], [1, 2]]}, "unequal length"),
        ({ROWS: [[[LAMBDA]], [[-LAMBDA]]]}, "where a real number should be"),
        ({ROWS: [[LAMBDA]]}, "is 1 × 1, should be 2 × 1"),
        ({ROWS: [[], []]}, "has 0 of the 1 dimensions"),
        ({ROWS: [[1e308], [-1e308]]}, "e+308"),
        ({"row_weights": [0.5]}, "should be a list of 2"),
    ],
)
def test_a_bad_answer_fails_and_says_why(answer, said):
    found = outcome(answer)
    assert found.status == "fail" and said in found.message


@pytest.mark.parametrize(
    ("answer", "case"),
    [
        (None, "two-by-two-ca"),
        ({"completed": [[1]]}, "two-by-two-ca"),
        ({"row_weights": [0.5, 0.5], "col_weights": [0.5, 0.5], "df": 1}, "two-by-two-ca"),
        ({VALUES: [], ROWS: []}, "independent-ca"),
        ({"p_value": 1}, "saturated-quasi-independence"),
    ],
)
def test_an_answer_that_shows_nothing_is_unsupported(answer, case):
    assert outcome(answer, case).status == "unsupported"


def test_weights_count_when_they_are_wrong_and_df_is_an_answer_to_a_fit():
    assert outcome({"row_weights": [41, 41]}).status == "fail"
    assert outcome({"df": 1}, "two-by-two-independence").status == "pass"


def test_a_misspelt_key_beside_a_right_one_is_noted():
    found = outcome({VALUES: [LAMBDA], "row_coords": [[9], [9]]})
    assert "did you mean 'row_coordinates'" in found.notes[0]
    assert ROWS in found.omitted and VALUES not in found.omitted


def test_the_score_is_the_correct_digits():
    answer = {VALUES: [LAMBDA * (1 + 10**-5.5)]}
    assert outcome(answer).digits == pytest.approx(5.5)
    assert [outcome(answer, digits=x).status for x in (5, 6)] == ["pass", "fail"]
    assert outcome({VALUES: [LAMBDA]}).digits == 15


@pytest.mark.parametrize("digits", [0, -1, 17, np.nan, "8"])
def test_a_senseless_threshold_is_refused(digits):
    with pytest.raises(InputError, match="digits"):
        outcome(None, digits=digits)


def test_the_worst_entry_is_named_by_its_label():
    answer = right("colour-confusion-ca")
    answer[COLS][2, 1] *= 1.001
    label = CASES["colour-confusion-ca"].question()["col_labels"][2]
    assert f"{COLS} at {label!r}, dimension 2 is" in outcome(answer, "colour-confusion-ca").message


def test_a_null_axis_is_free_but_its_singular_value_is_not():
    answer = right("null-dimension-ca")
    answer[ROWS][:, 2], answer[COLS][:, 2] = np.nan, 7
    assert outcome(answer, "null-dimension-ca").status == "pass"
    answer[VALUES][2] = np.nan
    assert outcome(answer, "null-dimension-ca").failed == (VALUES,)


def test_an_empty_line_may_be_left_out_or_hold_anything():
    empty = np.sum(CASES["empty-row-ca"].question()["counts"], axis=1).argmin()
    rows = right("empty-row-ca")[ROWS]
    for given in rows, np.insert(rows, empty, np.nan, 0), np.insert(rows, empty, 0, 0):
        assert outcome({ROWS: given}, "empty-row-ca").status == "pass"
    assert outcome({ROWS: np.insert(rows, empty + 1, 0, 0)}, "empty-row-ca").status == "fail"


def test_a_cut_tie_must_be_cut_alike_on_both_sides():
    question = CASES["level-ca-cut"].question()
    whole = textbook.solve(question | {"n_dims": 4})
    rows, cols = whole[ROWS], whole[COLS]
    assert outcome({ROWS: rows[:, 2:], COLS: cols[:, 2:]}, "level-ca-cut").status == "pass"
    assert outcome({ROWS: rows[:, 2:], COLS: cols[:, :2]}, "level-ca-cut").failed == (COLS,)


@pytest.mark.parametrize("side", [ROWS, COLS])
def test_one_side_of_a_skew_plane_shows_a_mirror(side):
    plane = right("two-states-skew-ca")[side]
    assert outcome({side: plane @ [[0.6, 0.8], [-0.8, 0.6]]}, "two-states-skew-ca").status == "pass"
    assert outcome({side: plane[:, ::-1]}, "two-states-skew-ca").status == "fail"


def test_an_adapter_may_spoil_its_case():
    def spoiling(case):
        assert not {VALUES, "chi2"} & set(case)
        answer = textbook.solve(case)
        case["counts"][0][0] = -1
        case.clear()
        return answer

    assert [x.status for x in run(spoiling, [CASES["ring-ca"]] * 2)] == ["pass", "pass"]


def test_each_side_may_declare_its_scaling():
    mixed = {ROWS: [LAMBDA, -LAMBDA], COLS: [1, -1]}
    assert outcome(mixed | {"col_scaling": "standard"}).status == "pass"
    assert outcome(mixed | {"scaling": "standard", "row_scaling": ["principal"]}).status == "pass"
    assert outcome(mixed | {"row_scaling": "standard"}).failed == (ROWS, COLS)
    assert "col_scaling is 'x'" in outcome(mixed | {"col_scaling": "x"}).message


@pytest.mark.parametrize(
    ("key", "meant"),
    [
        ("row_coords", ROWS),
        ("rowcoord", ROWS),
        ("rowCoordinates", ROWS),
        ("column_coordinates", COLS),
        ("row_cos2", "row_squared_cosines"),
        ("col_contrib", "col_contributions"),
        ("rowmass", "row_weights"),
        ("sup_row_coords", "supplementary_row_coordinates"),
        ("eig", "eigenvalues"),
        ("sv", VALUES),
        ("inertia", "total_inertia"),
        ("eta2", "correlation_ratios"),
        ("seconds", ""),
    ],
)
def test_a_near_miss_is_data(key, meant):
    for answer in {key: 1}, {key: 1, VALUES: [LAMBDA]}:
        (note,) = outcome(answer).notes
        assert (note.kind, note.option) == ("near-miss" if meant else "unknown-key", meant)


def test_the_coverage_has_every_quantity_that_is_asked():
    found = outcome({"eigenvalues": [LAMBDA**2], "inertia_shares": [100]}).coverage
    assert (found.pop(VALUES), found.pop("inertia_shares")) == ("checked", "failed")
    assert set(found.values()) == {"not offered"} and "row_contributions" in found
    assert set(outcome(None).coverage) == {*found, VALUES, "inertia_shares"}


def test_tied_axes_may_share_their_contributions_out_but_not_change_their_sum():
    name = "row_contributions"
    given = CASES["ring-ca"].answer()[name]
    assert outcome({name: given[:, [1, 0, 3, 2]]}, "ring-ca").status == "pass"
    assert outcome({name: given[:, [0, 0, 2, 3]]}, "ring-ca").status == "fail"


def test_what_a_cut_tie_leaves_open_is_not_called_checked():
    assert outcome({"row_contributions": np.zeros((5, 2))}, "level-ca-cut").status == "unsupported"
    assert outcome({"row_contributions": np.full((5, 2), 20)}, "level-ca-cut").status == "fail"


def test_supplementary_points_turn_with_a_tie():
    name, question = "supplementary_row_coordinates", CASES["ring-ca-cut"].question()
    one, other = (package.solve(question, seed=seed) for seed in (1, 2))
    assert outcome({x: one[x] for x in (COLS, name)}, "ring-ca-cut").status == "pass"
    assert outcome({name: other[name]}, "ring-ca-cut").status == "pass"
    assert outcome({COLS: one[COLS], name: other[name]}, "ring-ca-cut").failed == (name,)


def test_a_single_new_point_may_be_a_flat_list():
    name = "supplementary_row_coordinates"
    point = CASES["one-new-ca-row"].answer()[name][0]
    assert outcome({name: point}, "one-new-ca-row").status == "pass"


def test_adjusted_inertias_of_0_may_be_left_out_or_nan():
    name = "benzecri_inertias"
    given = CASES["records-mca"].answer()[name]
    assert given[-1] == 0
    for ours in given[given > 0], np.where(given > 0, given, np.nan):
        assert outcome({name: ours}, "records-mca").status == "pass"
    for ours in given[:1], np.where(given > 0, given, 1e-3):
        assert outcome({name: ours}, "records-mca").status == "fail"


def test_a_point_at_the_origin_has_no_angle():
    answer = package.solve(CASES["average-row-ca"].question())
    answer["row_squared_cosines"][3], answer["row_distances"][3] = np.nan, 1e-8
    assert outcome(answer, "average-row-ca").status == "pass"


@pytest.mark.parametrize(
    ("reason", "status"),
    [(x, "pass") for x in (False, [False], None, {})]  # jsonlite writes R's NULL as {}
    + [(x, "unsupported") for x in ("too small", ["too small"], True)],
)
def test_only_a_reason_or_true_declines_a_case(reason, status):
    cases = [x for x in load("edge") if x.id == "two-by-two-ca"]
    answer = {"singular_values": [39 / 41], "unsupported": reason}
    assert run(lambda question: answer, cases)[0].status == status
