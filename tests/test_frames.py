"""The row profiles and the Burt table, in `to_frames` and in the files of --out."""

import numpy as np
import pandas as pd
import pytest

import refca
from refca.frames import data_sheets
from tests.cli.running import fixture_for, load, save
from tests.core.plain import close

command = fixture_for("analyze")

TABLE = [[6, 1, 3], [2, 2, 4], [1, 1, 3]]
PROFILES = [[0.6, 0.1, 0.3], [0.25, 0.25, 0.5], [0.2, 0.2, 0.6]]
RECORDS = pd.DataFrame(np.random.default_rng(0).choice(list("xyz"), (30, 3)), columns=list("abc"))


@pytest.mark.parametrize(
    "method",
    [
        refca.Table,
        refca.independence,
        refca.ca,
        lambda f: refca.subset_ca(f, rows=[0, 1]),
        lambda f: refca.quasi_ca(f, "diagonal"),
        lambda f: refca.skew_ca(refca.symmetry(f)),
    ],
)
def test_row_profiles_are_those_of_the_observed_table(method):
    close(refca.to_frames(method(TABLE))["row_profiles"], PROFILES)


def test_a_missing_count_and_an_empty_row_have_no_profile():
    found = refca.to_frames(refca.Table([[None, 1, 3], [0, 0, 0]]))["row_profiles"]
    close(found, [[np.nan, 0.25, 0.75], [np.nan] * 3])


def test_out_writes_the_row_profiles_with_the_counts(analyze, monkeypatch):
    save("t.csv", "from,a,b,c a,6,1,3 b,2,2,4 c,1,1,3")
    analyze.text("t.csv --exclude diagonal --out out")
    head, *rows = load("out/row_profiles.csv")
    assert head == ["label", "a", "b", "c"]
    close([[float(x) for x in row[1:]] for row in rows], PROFILES)
    monkeypatch.setattr("refca.cli._fit.CSV_CELLS", 8)
    assert "'row_profiles.csv'" in analyze.text("t.csv --out out")  # left by the earlier run


@pytest.mark.parametrize("passive", [(), [("b", "y")]])
def test_the_burt_table_holds_the_weighted_cross_tables_of_all_categories(passive):
    weights, x = np.arange(1, 31), pd.get_dummies(RECORDS, prefix_sep="=", dtype=float)
    found = refca.to_frames(refca.mca(RECORDS, weights=weights, passive=passive))["burt"]
    pd.testing.assert_frame_equal(found, x.T * weights @ x, check_exact=True)


def test_the_ca_of_the_burt_table_has_the_burt_inertias():
    s = refca.mca(RECORDS)
    close(refca.ca(refca.to_frames(s)["burt"].to_numpy(), n_dims=6).eigenvalues, s.burt_inertias)


def test_a_burt_table_that_is_too_large_is_left_out(monkeypatch):
    monkeypatch.setattr("refca.core.axes.mca_solution.MAX_BURT_SIZE", 8)
    assert "burt" not in refca.to_frames(refca.mca(RECORDS))
    assert data_sheets(refca.mca(RECORDS), notes := []) == {}
    assert notes == [
        "The Burt table is left out, as it would have 9 rows and columns; the limit is 8."
    ]
