"""MCA against the CA of an indicator table that is built here, in full."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

from refca import mca, read_records
from tests.core.plain import close, counts, refused, same_as_textbook, textbook, warned


@pytest.fixture(autouse=True, params=[10**5, 0], ids=["written out", "as codes"])
def route(request, monkeypatch):
    """The indicator table is written out only if it is small."""
    monkeypatch.setattr("refca.core.mca.SMALL_CELLS", request.param)


def records(size, levels, seed=0):
    rng = np.random.default_rng(seed)
    trait = rng.random(size)
    return np.column_stack([(k * (trait + rng.random(size)) / 2).astype(int) for k in levels])


def indicator(codes):
    return np.hstack([column[:, None] == np.unique(column) for column in codes.T]) * 1.0


CODES = records(60, [3, 4, 2, 5])
FRAME = pd.DataFrame(CODES, [f"r{i}" for i in range(60)], list("abcd"))


@pytest.mark.parametrize(
    ("size", "levels", "n_dims"),
    [
        (60, [3, 4, 2, 5], None),
        (900, [7] * 4 + [2] * 10, 3),
        (900, [300, 2, 3], 1),
        (9, [6] * 5, 4),
    ],
)
def test_mca_is_ca_of_the_weighted_indicator_table(size, levels, n_dims):
    codes, weights = records(size, levels), counts(size)
    solution = mca(codes, n_dims=n_dims, weights=weights)
    z = indicator(codes) * weights[:, None]
    same_as_textbook(solution, n_dims or z.shape[1] - len(levels), z, atol=1e-9)
    assert (solution.method, solution.fit, solution.notes) == ("mca", None, ())


def test_null_dimensions_and_more_categories_than_records():
    twice = mca(CODES[:, [0, 1, 0, 1]])
    close(twice.eigenvalues, np.r_[mca(CODES[:, :2]).eigenvalues, np.zeros(5)], atol=0)
    assert len(mca(records(4, [9] * 5)).eigenvalues) == 3


def test_weights_act_as_repeated_records():
    times = np.arange(60) % 3 + 1
    repeated = mca(CODES.repeat(times, axis=0))
    for scale in 1, 1e-300, 1e307:
        close(
            abs(mca(CODES, weights=times * scale).col_coordinates()),
            abs(repeated.col_coordinates()),
        )


def test_weights_that_were_read_with_the_records_are_used(tmp_path):
    FRAME.assign(w=counts(60)).to_csv(tmp_path / "records.csv")
    read = read_records(tmp_path / "records.csv", weight="w")
    close(mca(read).eigenvalues, mca(FRAME, weights=counts(60)).eigenvalues)
    close(mca(FRAME.rename(columns={"a": "weights"})).eigenvalues, mca(FRAME).eigenvalues)


def test_correlation_ratios():
    solution = mca(FRAME)
    scores = pd.DataFrame(solution.row_coordinates(), FRAME.index)
    ratios = [scores.groupby(FRAME[name]).transform("mean").var() / scores.var() for name in FRAME]
    close(solution.correlation_ratios, np.array(ratios))
    close(solution.correlation_ratios.mean(axis=0), solution.eigenvalues)


@pytest.mark.parametrize("codes", [CODES, records(9, [6] * 5)])
def test_the_other_inertias_do_not_depend_on_n_dims(codes):
    solution, z, p = mca(codes, n_dims=2), indicator(codes), codes.shape[1]
    close(solution.burt_inertias, textbook(z.T @ z)[1][:2] ** 2)
    eigenvalues = textbook(z)[1] ** 2
    adjusted = ((p * eigenvalues[eigenvalues > 1 / p] - 1) / (p - 1)) ** 2
    blocks = [indicator(codes[:, [k]]) for k in range(p)]
    pairs = [(textbook(a.T @ b)[1] ** 2).sum() for a in blocks for b in blocks if a is not b]
    close([solution.benzecri_inertias, solution.greenacre_inertias], [adjusted[:2]] * 2)
    close(solution.benzecri_shares, adjusted[:2] / adjusted.sum())
    close(solution.greenacre_shares, adjusted[:2] / np.mean(pairs))


def test_independent_variables_have_no_adjusted_inertia():
    solution = mca(np.indices((3, 3, 7)).reshape(3, -1).T)
    close(solution.eigenvalues, [1 / 3] * 10)
    assert not (solution.benzecri_shares.any() or solution.greenacre_shares.any())


@pytest.mark.parametrize(
    "form",
    [
        lambda frame: frame.astype("category"),
        lambda frame: frame.astype(str),
        lambda frame: frame.astype("string[python]"),
        lambda frame: frame.astype(float),
        lambda frame: frame.astype("Int64"),
        lambda frame: frame.astype(np.uint8),
        lambda frame: frame.to_dict("list"),
    ],
)
def test_every_form_of_records_gives_the_same(form):
    solution = mca(form(FRAME))
    close(solution.row_coordinates(), mca(CODES.tolist()).row_coordinates())
    assert solution.variables == ("a", "b", "c", "d") and solution.categories[2] == ("0", "1")
    assert solution.col_labels[2:5] == ("a=2", "b=0", "b=1")


def test_records_keep_their_labels():
    assert mca(FRAME).row_labels[:2] == ("r0", "r1")
    assert (mca(CODES).row_labels[:2], mca(CODES).col_labels[3]) == (("0", "1"), "1=0")


GAPPED = FRAME.astype(object)
GAPPED.loc[["r1", "r4"], "b"] = None
GAPPED.loc["r4", "d"] = np.nan
GAPPED.loc["r1", "a"] = "NA"


def test_missing_values_form_a_category_and_the_notes_say_so():
    solution = mca(GAPPED)
    close(solution.eigenvalues, mca(GAPPED.fillna(99)).eigenvalues)
    assert (solution.categories[0][-1], solution.categories[1][-1]) == ("NA", "(missing)")
    assert solution.notes == ("Missing values (3) form a category (missing) in 'b', 'd'.",)
    close(solution.project(GAPPED), solution.row_coordinates())


def test_records_are_set_aside_by_name_with_their_categories():
    complete = mca(FRAME.drop(["r1", "r4"]))
    with warned("Left out records with a missing value: 'r1', 'r4'."):
        dropped = mca(GAPPED, missing="drop")
    with warned("Left out records of weight 0: 'r1', 'r4'."):
        weightless = mca(GAPPED, weights=~FRAME.index.isin(["r1", "r4"]))
    for solution in dropped, weightless:
        assert [note.kind for note in solution.notes] == ["set-aside"]
        assert (solution.row_labels, solution.col_labels) == (
            complete.row_labels,
            complete.col_labels,
        )
        close(solution.row_coordinates(), complete.row_coordinates())
        assert len(solution.notes) == 1


@pytest.mark.parametrize("scaling", ["standard", "symbiplot", "principal"])
def test_a_record_projected_falls_on_itself(scaling):
    solution = mca(FRAME, n_dims=3)
    points = solution.row_coordinates(scaling)[7:9]
    for new in FRAME[7:9][list("dbca")].assign(extra=0), CODES[7:9], CODES[7:9].astype(str):
        close(solution.project(new, scaling), points)


@pytest.mark.parametrize(
    ("new", "message"),
    [
        (
            [[0, 1, 1, 2], [0, 7, 1, 2]],
            "record 1 has b = '7', which the analysis did not see; recode",
        ),
        ([[0, 1, None, 2]], "record 0 has c = '(missing)'…one of '0', '1'"),
        ([[0, 1, 1]], "need the variables 'a', 'b', 'c', 'd', but have 3"),
        (FRAME.rename(columns={"a": "z"}), "but have 'z', 'b', 'c', 'd'"),
    ],
)
def test_a_record_that_cannot_be_projected(new, message):
    with refused(message):
        mca(FRAME).project(new)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (FRAME.assign(id=range(60)), {}, "variable 'id' has 60 categories in 60 records, like an"),
        (FRAME.assign(x=np.arange(60) % 31), {}, "'x' has 31…or raise max_categories"),
        (FRAME[:10].assign(id=range(10)), {}, "'id' has 10 categories"),
        (np.arange(6000).reshape(-1, 2) % 1001, {}, "variable '0' has 1001 categories"),
        (FRAME, {"max_categories": 4}, "variable 'd' has 5 categories"),
        (FRAME, {"max_categories": 0}, "max_categories is 0; give a whole number, 1 or more"),
        (FRAME[["a"]], {}, "60 records of 1 variables; MCA needs at least 2 of each"),
        (FRAME[:1], {}, "1 records of 4 variables"),
        ({}, {}, "0 records of 0 variables"),
        (FRAME["a"], {}, "records are rows of several variables"),
        (FRAME[list("aab")], {}, "duplicate variable label 'a'"),
        ({"a": [1, 2], "b": [1]}, {}, "'b' has 1 values but 'a' has 2; make them equally long"),
        ({"a": "xy", "b": [1, 2]}, {}, "variable 'a' is 'xy'; give a list"),
        ({"a": 1, "b": 2}, {}, "variable 'a' is 1; give a list"),
        (
            {"a": [[1], [2]], "b": [1, 2]},
            {},
            "variable 'a' holds a value that cannot be a category",
        ),
        ([[1, 2], [1, 2]], {}, "every variable has a single category"),
        (GAPPED, {"missing": "error"}, "record 'r1' has no value for 'b'; fill it in"),
        (
            GAPPED,
            {"missing": "skip"},
            "missing is 'skip'; choose one of 'category', 'drop', 'error'",
        ),
        (GAPPED.replace({"b": {0: "(missing)"}}), {}, "'b' has missing values and a category"),
        (
            FRAME,
            {"weights": -np.arange(60)},
            "record 'r1' is -1; give a finite number that is 0 or",
        ),
        (FRAME, {"weights": np.arange(60) == 0}, "fewer than 2 records have a weight above 0"),
    ],
)
def test_bad_records_are_refused(data, options, message):
    with refused(message):
        mca(data, **options)


def test_what_is_just_allowed():
    assert len(mca(FRAME.assign(x=np.arange(60) % 30), missing="error").categories[-1]) == 30
    assert len(mca(FRAME.assign(id=range(60)), max_categories=60).categories[-1]) == 60
    close(mca([["x", 1], ["y", 1]]).eigenvalues, [0.5])


def test_no_dense_indicator_table_is_built():
    codes = records(20_000, [100] * 4)
    tracemalloc.start()
    mca(codes, n_dims=2).summary()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 20_000 * 400 / 4


def test_a_category_of_one_record_outlasts_a_record_set_aside():
    with warned("Left out records of weight 0"):
        solution = mca({"a": list("xyzz"), "b": list("ppqq")}, weights=[0, 1, 1, 1])
    assert solution.categories == (("y", "z"), ("p", "q"))


def test_projecting_no_records_and_records_that_name_their_fault():
    solution = mca({"a": list("xyxy"), "b": list("ppqq")})
    assert solution.project({"a": [], "b": []}).shape == (0, 2)
    with refused("variable 'b' holds a value that cannot be a category"):
        solution.project({"a": ["x"], "b": [{}]})
    with refused("'b' has missing values and a category (missing)"):
        solution.project({"a": ["x", "x"], "b": [None, "(missing)"]})
