"""Supplementary lines, subsets, pairs and sparse tables in `refca analyze`.

A supplementary copy of an active line lands on it, and the subsets of a table add up to it.
"""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.sparse import csr_array

import refca
from refca.cli import analyze as module
from refca.cli._reading import TableInput
from tests.cli.running import fixture_for, load, save, undocumented

command = fixture_for("analyze")

FOUR = ",a,b,c,d a,10,22,3,4 b,12,40,5,1 c,3,16,12,9 d,4,1,19,7"
MORE = ",a,b,c,d,x a,10,22,3,4,3 b,12,40,5,1,5 c,3,16,12,9,12 d,4,1,19,7,19 y,24,80,10,2,NA"
BOTH = "more.csv --supplementary-rows y --supplementary-cols x"  # y is twice b, and x is c


@pytest.mark.parametrize("weights", ["", "completed", "margins", "modelled", "alpha-beta"])
def test_a_supplementary_copy_lands_on_its_line_and_changes_nothing(analyze, weights):
    save("four.csv", FOUR)
    save("more.csv", MORE)
    options = weights and f"--exclude diagonal --weights {weights}"
    alone = analyze.json(f"four.csv {options}")
    result = analyze.json(f"{BOTH} {options} {weights and '--exclude y,b --exclude c,x'}")
    assert [
        key for key in alone if alone[key] != result[key] and key not in ("notes", "read")
    ] == []
    for side, label, k in ("row", "y", 1), ("col", "x", 2):
        assert result[f"supplementary_{side}_labels"] == [label]
        for name in f"{side}_coordinates", f"{side}_squared_cosines":
            assert result[f"supplementary_{name}"][0] == approx(result[name][k], abs=1e-9)
    assert undocumented(result) == set()


def test_a_supplementary_state_loses_its_cell_of_the_diagonal(analyze):
    places = []
    for stayers in "7", "700":
        save("t.csv", FOUR.replace("19,7", f"19,{stayers}"))
        result = analyze.json("t.csv --exclude diagonal --supplementary-rows d")
        places.append(result["supplementary_row_coordinates"])
    assert places[0] == places[1] and np.any(places)
    assert [model["model"] for model in result["models"]] == ["quasi-independence"]


def test_supplementary_lines_are_printed_written_and_drawn(analyze):
    save("more.csv", MORE)
    text, result = analyze.text(f"{BOTH} --out out"), analyze.json(BOTH)
    assert "\nSupplementary rows" in text and "\nSupplementary columns" in text
    (_, *head), (label, *numbers) = load("out/supplementary_columns.csv")
    assert (label, head[2:4]) == ("x", ["dim 3", "cos2 1"])
    assert list(map(float, numbers[:3])) == result["supplementary_col_coordinates"][0]
    assert all(x in Path("out/map.svg").read_text("utf-8") for x in (">y<", ">x<", "Hollow"))


def test_a_supplementary_sum_raises_no_doubt(analyze):
    save("t.csv", ",p,q,r,pq a,10,22,13,32 b,12,40,5,52 c,33,16,12,49 d,14,11,19,25 e,9,8,30,17")
    assert "sum" in analyze.json("t.csv")["warning_kinds"]
    assert "sum" not in analyze.json("t.csv --supplementary-cols pq")["warning_kinds"]


def test_a_count_in_a_line_that_was_set_aside_is_not_dropped_in_silence(analyze):
    save("t.csv", ",p,q,r a,30,10,0 b,10,30,0 s,3,1,5")
    result = analyze.json("t.csv --supplementary-rows s")
    assert result["supplementary_row_coordinates"] == [approx([0.5])]
    assert "The supplementary rows are placed without 'r'." in result["notes"]


@pytest.mark.parametrize(
    ("names", "found"),
    [("'x, y'", ["x, y"]), ("9:30", ["9:30"]), ("B,a", ["a", "b"]), ("9:30:b", ["9:30", "a", "b"])],
)
def test_lines_are_named_by_label_list_or_range(analyze, names, found):
    labels = ["x, y", "9:30", "a", "b", "c", "d"]
    save("t.csv", [["", "p", "q"], *([x, 20 + k * k, 31 - k] for k, x in enumerate(labels))])
    assert analyze.json(f"t.csv --supplementary-rows {names}")["supplementary_row_labels"] == found


def test_subsets_share_out_the_inertia(analyze):
    whole = analyze.json("bitterling")
    lines = "--subset-rows JK:FL", "--subset-rows QU:FFL"
    parts = [analyze.json(f"bitterling {line}") for line in lines]
    assert sum(part["total_inertia"] for part in parts) == approx(whole["total_inertia"])
    assert parts[0]["row_weights"] == approx(whole["row_weights"][:5])
    assert (parts[0]["method"], parts[0]["chi2"]) == ("subset_ca", whole["chi2"])
    assert {cell["row"] for cell in parts[0]["largest_residuals"]} <= set(parts[0]["row_labels"])
    assert whole.keys() == parts[0].keys()
    share = parts[0]["total_inertia"] / whole["total_inertia"]
    assert f"5 of 12 rows and 12 of 12 columns, with {share:.1%}" in analyze.text(
        f"bitterling {lines[0]}"
    )


def test_states_that_cannot_be_paired_are_paired_as_advised(analyze):
    counts = "10,22,3", "12,40,5", "3,16,12"
    save("same.csv", ",a,b,c a,{} b,{} c,{}".format(*counts))
    save("t.csv", ",Green,Labour,Tory Green,{} Lab,{} Tory,{}".format(*counts))
    assert any("--pair Lab,Labour" in note for note in analyze.json("t.csv")["notes"])
    assert "--pair Lab,Labour" in analyze.error("t.csv --exclude diagonal")
    for how in "Lab,Labour", "position":
        result = analyze.json(f"t.csv --exclude diagonal --pair {how}")
        assert result["chi2"] == analyze.json("same.csv --exclude diagonal")["chi2"]
        assert "row 'Lab' with column 'Labour'" in result["read"][-1]
    assert analyze.json("t.csv --exclude diagonal --pair labels")["df"] == 2


@pytest.mark.parametrize("options", ["", "--supplementary-rows r3:r5", "--subset-cols c0:c50"])
def test_a_sparse_table_gets_the_numbers_of_a_dense_one(analyze, monkeypatch, options):
    counts = np.random.default_rng(0).poisson(0.05, (900, 400))
    labels = [f"r{k}" for k in range(900)], [f"c{k}" for k in range(400)]
    results = []
    for table in refca.Table(counts, *labels), refca.SparseTable(csr_array(counts), *labels):
        monkeypatch.setattr(module, "load_table", lambda _, t=table: TableInput(None, (), t, {}))
        results.append(analyze.json(f"t.csv --dims 2 {options}"))
    dense, sparse = results
    assert dense.keys() == sparse.keys() and sparse["table"]["counts"] is None
    for key in "n", "chi2", "g2", "df", "p_value", "singular_values", "warning_kinds":
        assert sparse[key] == approx(dense[key])
    assert sparse["largest_residuals"][0] == approx(dense["largest_residuals"][0])
    assert "sparse table" in analyze.text(f"t.csv {options}")
    for more in "--exclude diagonal", "--model symmetry":
        assert more.split()[0] in (message := analyze.error(f"t.csv {more}"))
        assert "too large" in message


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--supplementary-rows z", "has no row 'z' for --supplementary-rows"),
        ("--supplementary-rows b:y", "1 × 5 without its supplementary points"),
        ("--supplementary-cols x --model symmetry", "not for skew CA"),
        ("--subset-rows a --exclude diagonal", "choose one"),
        ("--subset-rows a", "needs every count"),
        ("--pair a,z", "--pair 'a,z' names no cell"),
    ],
)
def test_refusals(analyze, line, message):
    save("more.csv", MORE)
    assert message in analyze.error(f"more.csv {line}")
