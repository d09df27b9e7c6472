"""Summaries, notebook displays and DataFrames, on tables whose numbers can be had by hand."""

import sys
from textwrap import dedent

import numpy as np
import pandas as pd
import pytest

import refca
from refca import Table
from tests.core.plain import VOTE, N, close, counts, refused

TABLE = Table([[30, 10], [20, 40]], ["yes", "no"], ["x", "y"])


def test_the_summary_of_a_two_by_two_table():
    """χ² is 50/3 and the inertia 1/6; the rows lie at 1/2 and -1/3, the columns at ±1/√6."""
    solution = refca.ca(TABLE)
    assert solution.summary() == dedent("""\
        Correspondence analysis
        Model: independence; 2 × 2 table, n = 100
        χ² = 16.66667, G² = 17.26092, df = 1, p = 4.46e-05
        Total inertia = 0.166667

        Dimensions
               singular value  inertia   share  cumulative
        dim 1          0.4082   0.1667  100.0%      100.0%

        Rows: principal coordinates, contributions (ctr) and squared cosines (cos2)
             weight    dim 1  ctr 1  cos2 1
        yes  0.4000   0.5000  0.600   1.000
        no   0.6000  -0.3333  0.400   1.000

        Columns: principal coordinates, contributions (ctr) and squared cosines (cos2)
           weight    dim 1  ctr 1  cos2 1
        x  0.5000   0.4082  0.500   1.000
        y  0.5000  -0.4082  0.500   1.000""")
    assert repr(solution) == solution.summary().split("\n\nRows")[0]


def test_a_summary_shows_two_dimensions_unless_told():
    solution = refca.quasi_ca(counts(5, 5), "diagonal", weights="margins")
    assert solution.summary().startswith("Quasi-correspondence analysis, margins weights\n")
    for text in solution.summary(), solution._repr_html_():
        assert "ctr 2" in text and "ctr 3" not in text and "dim 4" in text
    assert "ctr 3" in solution.summary(3)
    with refused("n_dims is 0; give a whole number, 1 or more"):
        solution.summary(0)


def test_a_fit_shows_both_df_where_they_differ():
    fit = refca.symmetry([[N, 3, 0], [1, 1, 2], [0, 2, 1]])
    assert repr(fit).splitlines() == [
        "Model: symmetry; 3 × 3 table, n = 10, excluded cells: 1",
        "χ² = 1, G² = 1.046496, adjusted df = 2, p = 0.607",  # exp(-1/2)
        "Counting the cells fitted as 0, as the papers do: df = 3, p = 0.801",
        *fit.notes,
    ]
    assert "Pearson residuals" in fit._repr_html_() and "<td>0.71</td>" in fit._repr_html_()
    assert "p < 1e-300" in refca.independence(VOTE).summary()


def test_a_table_shows_a_dash_for_no_count_and_no_negative_zero():
    assert (
        repr(Table([[N, 1234567.5], [-0.0, 2]]))
        == "Counts\n   0          1\n0  -  1234567.5\n1  0          2"
    )


def test_wide_and_combining_characters_are_aligned():
    table = Table([[1], [2]], ["東京", "e\u0301"], ["Ａ"])
    assert repr(table).splitlines()[1:] == ["      Ａ", "東京   1", "e\u0301      2"]


def test_a_long_table_says_that_it_is_cut():
    assert repr(Table(np.ones((40, 40)))).startswith("Counts\n")
    lines = repr(Table(np.ones((41, 50)))).splitlines()
    assert lines[0] == "Counts (first 40 of 41 rows, 40 of 50 columns)"
    assert (len(lines), len(lines[1].split()), len(lines[2].split())) == (42, 40, 41)
    assert Table(np.ones((41, 2)))._repr_html_().count("<tr>") == 41


def test_labels_stay_text():
    table = Table(VOTE, ["<script>", "a\x1b[2J", "c"], ["$x$", "<script>", "line\nbreak"])
    for result in table, refca.symmetry(table), refca.skew_ca(refca.symmetry(table)):
        assert "<script>" not in result._repr_html_() and "&lt;script&gt;" in result._repr_html_()
    assert "\na\\b " in repr(Table([[1]], ["a\\b"]))
    assert "a\\x1b[2J" in repr(table) and "line\\nbreak" in refca.ca(table).summary()


def test_the_html_of_a_table():
    assert Table([[1, 2]], "a", "xy")._repr_html_() == (
        '<table class="mathjax_ignore tex2jax_ignore"><caption>Counts</caption>'
        "<thead><tr><th></th><th>x</th><th>y</th></tr></thead>"
        "<tbody><tr><th>a</th><td>1</td><td>2</td></tr></tbody></table>"
    )


def test_frames_of_a_table_and_a_fit():
    frame = pd.DataFrame([[30.0, 10], [20, 40]], ["yes", "no"], ["x", "y"]).astype(float)
    pd.testing.assert_frame_equal(refca.to_frames(TABLE)["counts"], frame)
    fit = refca.independence(TABLE)
    frames = refca.to_frames(fit)
    del frames["row_profiles"]
    assert list(frames) == ["expected", "residuals", "pearson_residuals"]
    for name, frame in frames.items():
        close(frame.loc[["yes", "no"], ["x", "y"]], getattr(fit, name))
        frame.iloc[0, 0] = 0  # a copy, so it can be changed


def test_frames_of_a_solution():
    s = refca.ca(Table(counts(3, 4), "abc", "wxyz"))
    frames = refca.to_frames(s)
    close(frames["dimensions"]["cumulative"], [s.inertia_shares[0], 1])
    close(frames["rows"].loc[list("abc"), ["dim 1", "dim 2"]], s.row_coordinates())
    close(frames["columns"].loc[list("wxyz"), ["cos2 1", "cos2 2"]], s.col_squared_cosines)
    skew = refca.skew_ca(refca.symmetry(VOTE))
    assert list(refca.to_frames(skew)) == ["dimensions", "rows", "row_profiles"]


def test_frames_and_summaries_of_mca_and_qha():
    codes = counts(20, 3).astype(int) % 3
    s = refca.mca(dict(zip("abc", codes.T, strict=True)))
    frames = refca.to_frames(s)
    assert " ".join(frames) == "dimensions other_inertias correlation_ratios rows columns burt"
    close(frames["correlation_ratios"].loc[list("abc")], s.correlation_ratios)
    others = frames["other_inertias"][["Burt", "adjusted", "Benzécri share", "Greenacre share"]]
    close(others.T, [s.burt_inertias, s.benzecri_inertias, s.benzecri_shares, s.greenacre_shares])
    assert "\nCategories: " in s.summary() and s.summary(1).count("dim 2") == 2
    s = refca.qha(refca.Histories.from_sequences(codes), periods=3)
    frames = refca.to_frames(s)
    assert list(frames) == ["dimensions", "states", "periods", "rows", "columns"]
    close(frames["states"].loc[list(s.states)], s.state_contributions)
    close(frames["periods"].loc[list(s.periods)], s.period_contributions)
    assert "\nSubjects: " in s.summary() and s.summary(1).count("dim 2") == 1


def test_frames_without_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        refca.to_frames(TABLE)


def test_the_sheets_of_a_fit():
    texts = [sheet.text().splitlines() for sheet in refca.independence(TABLE).sheets().values()]
    assert [(lines[0], lines[2].split()) for lines in texts] == [
        ("Expected counts", ["yes", "20.00", "20.00"]),
        ("Residuals", ["yes", "10.00", "-10.00"]),
        ("Pearson residuals", ["yes", "2.24", "-2.24"]),
    ]


def test_the_sheets_of_mca_and_qha():
    """Two copies of one variable: the eigenvalue is 1, and the rest is shared equally."""
    sheets = refca.mca([["x", "x"], ["y", "y"]]).sheets()
    assert sheets["other_inertias"].text().splitlines()[::2] == [
        "Inertias of the Burt matrix, and adjusted",
        "dim 1  1.000     1.000          100.0%           100.0%",
    ]
    assert sheets["correlation_ratios"].text().startswith("Squared correlation ratios\n")
    sheets = refca.qha(refca.Histories.from_sequences(["xx", "yy"]), periods=2).sheets()
    assert [sheets[name].text().splitlines()[::2] for name in ("states", "periods")] == [
        ["Contributions of the states", "x  0.500"],
        ["Contributions of the periods", "[0, 1)  0.500"],
    ]


def test_html_says_where_it_is_cut_and_keeps_lines_apart():
    assert "<caption>Counts (first 40 of 41 rows)<" in Table(np.ones((41, 2)))._repr_html_()
    assert refca.independence(TABLE)._repr_html_().count("n = 100<br>χ² = ") == 1
    assert "</td></tr><tr><th>no<" in TABLE._repr_html_()
    assert "</table><table" in refca.ca(TABLE)._repr_html_()
