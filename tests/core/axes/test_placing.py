"""Subsets and supplementary points, against their definitions and against R."""

import json
import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import refca
from refca.core.methods import WEIGHTINGS
from tests.core.plain import N, close, counts, refused, textbook, warned

F = counts(6, 9).round()
TABLE = refca.Table(F, "abcdef", "rstuvwxyz")
RNG = np.random.default_rng(3)
PEOPLE = pd.DataFrame(
    {name: RNG.choice(list("xyz"), 40) for name in "ABCDS"}, [f"p{i}" for i in range(40)]
)
ACTIVE, WEIGHTS = PEOPLE[list("ABCD")], RNG.integers(1, 4, 40)
AGE = np.random.default_rng(4).integers(18, 80, 40)
R = """
suppressMessages({library(ca); library(FactoMineR)})
d <- jsonlite::fromJSON(readLines("stdin"))
people <- data.frame(lapply(d$people, factor))
sup <- CA(d$f, row.sup = 6, col.sup = 9, graph = FALSE)
part <- ca(d$f, subsetcol = c(1, 3, 4))
m <- MCA(cbind(people, d$age), quali.sup = 5, quanti.sup = 6, row.w = d$weights, graph = FALSE)
specific <- MCA(people[1:4], excl = c(1, 6), graph = FALSE)
adjusted <- mjca(people[1:4], subsetcat = c(2:5, 7:12))
data(wg93)
survey <- mjca(wg93[1:4], subsetcat = (1:20)[-c(3, 8, 13, 18)])
cat(jsonlite::toJSON(digits = NA, list(
  row = sup$row.sup, col = sup$col.sup, part = part[c("sv", "rowcoord")], groups = m$quali.sup,
  specific = list(values = specific$eig[, 1], rows = specific$ind$coord, eta2 = specific$var$eta2),
  adjusted = list(sv = adjusted$sv, shares = adjusted$inertia.e, points = adjusted$colpcoord),
  wg93 = list(records = as.list(wg93[1:4]), points = survey$colpcoord, rows = survey$rowpcoord),
  age = m$quanti.sup$coord, green = cacoord(ca(d$f), "rowgreen")$columns)))
"""


@pytest.fixture(scope="module")
def r():
    data = {"f": F.tolist(), "people": PEOPLE.to_dict("list"), "weights": WEIGHTS.tolist()}
    data["age"] = AGE.tolist()
    done = shutil.which("Rscript") and subprocess.run(
        ["Rscript", "-e", R.strip()], input=json.dumps(data) + "\n", capture_output=True, text=True
    )
    if not done or done.returncode:
        stop = pytest.fail if os.environ.get("REFCA_REQUIRE_PEERS") == "1" else pytest.skip
        stop(f"needs R with ca and FactoMineR {done.stderr if done else ''}")
    return json.loads(done.stdout)


def same_size(ours, theirs):
    """Equal in the first two dimensions, but for signs."""
    close(np.abs(ours)[..., :2], np.abs(theirs)[..., :2], rtol=1e-9, atol=1e-11)


def test_supplementary_lines_of_a_wide_table_are_factominers(r):
    s, row, col = refca.ca(F[:5, :8]), F[5, :8], F[:5, 8]
    same_size(s.supplementary_rows(row), r["row"]["coord"])
    same_size(s.supplementary_row_squared_cosines(row), r["row"]["cos2"])
    same_size(s.supplementary_cols(col), r["col"]["coord"])
    same_size(s.supplementary_col_squared_cosines(col), r["col"]["cos2"])
    assert s.supplementary_row_squared_cosines(row).sum() < 0.99


def test_subset_ca_is_that_of_the_package_ca(r):
    s = refca.subset_ca(TABLE, cols=["r", 2, "u"])
    close(s.singular_values, r["part"]["sv"])
    same_size(s.row_coordinates("standard"), r["part"]["rowcoord"])


def test_supplementary_categories_are_factominers(r):
    found = refca.mca(ACTIVE, weights=WEIGHTS).supplementary_categories(PEOPLE["S"])
    assert found.labels == ("S=x", "S=y", "S=z") and "v-test 2" in repr(found)
    same_size(found.coordinates, r["groups"]["coord"])
    same_size(found.squared_cosines, r["groups"]["cos2"])
    same_size(found.v_tests, r["groups"]["v.test"])
    same_size(found.correlation_ratios, r["groups"]["eta2"])


def test_correlations_are_factominers(r):
    same_size(refca.mca(ACTIVE, weights=WEIGHTS).correlations({"age": AGE}), r["age"])


def test_contribution_coordinates_are_those_of_the_package_ca(r):
    s = refca.ca(F)
    same_size(s.col_coordinates("contribution"), r["green"])
    close(s.row_coordinates("contribution") ** 2, s.row_contributions)
    with refused("a supplementary point contributes nothing"):
        s.supplementary_rows(F[0], "contribution")


@pytest.mark.parametrize("n_dims", [2, None])
def test_the_adjusted_map_of_wg93_without_its_middle_categories_is_mjcas(r, n_dims):
    s = refca.mca(r["wg93"]["records"], passive=[(v, 3) for v in "ABCD"], n_dims=n_dims)
    points, rows = s.col_coordinates("adjusted")[:, :2], s.row_coordinates("adjusted")[:, :2]
    same_size(points, r["wg93"]["points"])
    assert round(abs(points[s.col_labels.index("A=4"), 1]), 3) == 0.038
    assert (s.col_weights @ (points * s.col_coordinates()[:, :2]) > 0).all()  # same directions
    theirs = np.array(r["wg93"]["rows"])[:, :2]
    theirs = (theirs - theirs.mean(axis=0)) / theirs.std(axis=0)
    same_size(rows, theirs * s.greenacre_inertias[:2] ** 0.5)
    table = refca.to_frames(s)["other_inertias"]
    assert list(table)[1:] == ["Benzécri inertia", "Benzécri share", "adjusted", "Greenacre share"]
    close(table["adjusted"], s.greenacre_inertias)
    close(table["Benzécri inertia"], s.benzecri_inertias)


@pytest.mark.parametrize("small", [10**5, 0])
def test_specific_mca_is_factominers_and_its_adjustment_that_of_ca(r, small, monkeypatch):
    monkeypatch.setattr("refca.core.mca.SMALL_CELLS", small)
    s = refca.mca(ACTIVE, passive=[("A", "x"), ("B", "z")])
    assert s.categories[:2] == (("y", "z"), ("x", "y")) and len(s.col_labels) == 10
    close(s.eigenvalues, r["specific"]["values"][:8])
    same_size(s.row_coordinates(), r["specific"]["rows"])
    same_size(s.greenacre_inertias**0.5, r["adjusted"]["sv"])
    same_size(s.greenacre_shares, r["adjusted"]["shares"])
    same_size(s.col_coordinates("adjusted"), r["adjusted"]["points"])
    for scaling in "principal", "adjusted":
        close(s.project(ACTIVE, scaling), s.row_coordinates(scaling))
    close(s.correlation_ratios, s.supplementary_categories(ACTIVE).correlation_ratios)


@pytest.mark.parametrize("shape", [(60, 50), (50, 60)])
@pytest.mark.parametrize("gram", [2500, 0])
def test_a_sparse_subset_is_that_part_of_s(shape, gram, monkeypatch):
    monkeypatch.setattr("refca.core.methods.SMALL_CELLS", 0)
    monkeypatch.setattr("refca.core.axes.fast.MAX_GRAM_SIZE", gram)
    f = np.maximum(counts(*shape).round() - 30, 0)
    p, rows, cols = f / f.sum(), np.arange(3, shape[0]), np.arange(5, shape[1])
    r, c = p.sum(axis=1)[rows], p.sum(axis=0)[cols]
    x, values, _ = textbook(p[np.ix_(rows, cols)], np.outer(r, c), r, c)
    s = refca.subset_ca(sparse.csr_array(f), rows, cols, n_dims=3)
    close(s.singular_values, values[:3])
    close(s.total_inertia, (values**2).sum())
    close(s.row_coordinates("standard"), x[:, :3], atol=1e-9)
    close(s.supplementary_row_squared_cosines(f[rows]), s.row_squared_cosines, atol=1e-11)
    close(s.supplementary_cols(f[:, cols]), s.col_coordinates(), atol=1e-11)


def test_positions_in_a_subset_count_empty_lines_and_a_mask_will_do():
    with warned("rows '0'"):
        s = refca.subset_ca(np.vstack([0 * F[0], F]), [1, 2], F[0] > 20)
    assert s.row_labels == ("1", "2") and len(s.col_labels) == (F[0] > 20).sum()


@pytest.mark.parametrize(
    ("table", "rows", "message"),
    [
        (TABLE, ["q"], "no row 'q' for rows; its rows are 'a'"),
        (TABLE, [6], "no row '6'"),
        (TABLE, [], "the subset has no row"),
        (refca.Table(F, range(1, 7)), [2], "labelled '2' or the row at position 2"),
    ],
)
def test_a_bad_subset_is_refused(table, rows, message):
    with refused(message):
        refca.subset_ca(table, rows)


@pytest.mark.parametrize(
    ("passive", "message"),
    [
        (("A", "x"), "passive holds 'A'; give a list of (variable, category) pairs"),
        ([("A", None)], "no record has A = '(missing)'…'A' has 'x', 'y', 'z'"),
        ([("Q", "x")], "the variables are 'A'"),
        ([(v, x) for v in "ABCD" for x in "xyz"], "every category is passive"),
    ],
)
def test_bad_passive_categories_are_refused(passive, message):
    with refused(message):
        refca.mca(ACTIVE, passive=passive)


@pytest.mark.parametrize("weights", WEIGHTINGS)
def test_a_copy_of_an_active_line_lands_on_it_or_is_refused(weights):
    square = refca.Table(F[:, :6], "abcdef", "abcdef")
    s, row = refca.quasi_ca(square, "diagonal", weights=weights), F[1, :6]
    copy, blank = refca.Table([3 * row], ["b"], "abcdef"), np.where(np.arange(6) == 1, N, row)
    close(s.supplementary_rows(copy, exclude="diagonal"), s.row_coordinates()[1:2])
    close(s.supplementary_cols(square, exclude="diagonal"), s.col_coordinates())
    with refused("row 'b' is a copy of row 'b'…name those cells in exclude="):
        s.supplementary_rows(copy)
    if weights == "margins":
        with refused("is a copy of row 'b'"):
            s.supplementary_rows(blank)
    given = {"weights": [row.sum()]} if weights == "margins" else {}
    close(s.supplementary_rows(blank, **given), s.row_coordinates()[1:2])


def test_the_average_row_has_no_squared_cosines():
    assert not refca.ca(F).supplementary_row_squared_cosines(F.sum(axis=0) / 7).any()


def test_supplementary_variables_follow_their_cases():
    with warned("Left out"):
        s = refca.mca(ACTIVE, weights=np.r_[0, WEIGHTS[1:]])
    right = s.supplementary_categories({"S": list(PEOPLE["S"])[1:]}).coordinates
    for given in PEOPLE["S"][::-1], {"S": list(PEOPLE["S"])}, PEOPLE[["S"]].reset_index(drop=True):
        close(s.supplementary_categories(given).coordinates, right)
    with refused("have no entry named 'p39'"):
        s.supplementary_categories(PEOPLE["S"][:-1])
    with refused("have 3 values for 40 cases"):
        s.supplementary_categories({"S": [1, 2, 3]})


def test_an_identifier_is_no_supplementary_variable():
    s = refca.mca(RNG.integers(0, 3, (1001, 3)))
    with refused("'id' has 1001 categories; use solution.correlations, or group its values"):
        s.supplementary_categories({"id": range(1001)})


def test_a_group_of_subjects_lies_where_the_curve_of_its_state_does():
    s = refca.qha(refca.Histories.from_sequences(ACTIVE.to_numpy()), periods="exact")
    close(s.supplementary_categories({"first": list(ACTIVE["A"])}).coordinates, s.curves()[0])


def test_shares_as_weights_give_no_v_test_and_one_category_lies_at_the_origin():
    s = refca.mca(ACTIVE, weights=WEIGHTS / WEIGHTS.sum())
    found = s.supplementary_categories({"all": [1] * 40})
    assert np.isnan(found.v_tests).all() and not found.squared_cosines.any()


def test_a_singular_value_of_one_is_a_warning_in_every_method():
    twice = {"a": list("xxyy"), "b": list("uuvv")}
    stayers = refca.Histories.from_sequences(["aa", "bb"])
    for call in (
        lambda: refca.ca(np.eye(2) * 7),
        lambda: refca.mca(twice),
        lambda: refca.qha(stayers, periods=2),
    ):
        with warned("1 singular value is 1"):
            assert call().notes[-1].kind == "unit-singular-value"


def test_a_subset_of_a_very_sparse_table_is_that_of_the_dense_one():
    f = np.random.default_rng(0).poisson(0.012, (1200, 300)) + np.tile(np.eye(300), (4, 1))
    dense = refca.subset_ca(f, range(700), range(90), n_dims=3)
    found = refca.subset_ca(sparse.csr_array(f), range(700), range(90), n_dims=3)
    close(found.singular_values, dense.singular_values)
    close(found.col_coordinates(), dense.col_coordinates(), atol=1e-9)
