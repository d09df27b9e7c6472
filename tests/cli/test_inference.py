"""The options for inference, and how p values are shown. tests/core checks the numbers."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.stats import chi2

import paper_tables
import refca
from refca.cli import _inference
from tests.cli.running import fixture_for, load, save, undocumented

commands = analyze, mca, qha = tuple(map(fixture_for, ("analyze", "mca", "qha")))
QUICK = "--regions --replicates 20"


def save_sequences(subjects=12):
    """Half of the subjects go round one way, and half the other."""
    rng = np.random.default_rng(0)
    moves = [rng.choice([0, (-1) ** k], 60, p=[0.4, 0.6]) for k in range(subjects)]
    Path("s.txt").write_text("\n".join(" ".join("abcd"[x] for x in m.cumsum() % 4) for m in moves))


def test_regions_are_those_of_the_map(analyze):
    line = f"bitterling --model quasi-symmetry --plot-dims 3 4 {QUICK} --level 0.9 --seed 3"
    result = analyze.json(f"{line} --out out")
    solution = refca.skew_ca(refca.quasi_symmetry(paper_tables.load("bitterling")))
    same = refca.bootstrap(
        solution, dims=(3, 4), scaling="symbiplot", level=0.9, replicates=20, seed=3
    )
    regions = result["regions"]
    np.testing.assert_allclose(regions["row_covariances"], same.row_covariances)
    assert regions["threshold"] == approx(-2 * np.log(0.1))
    assert (regions["dims"], regions["scaling"], regions["seed"]) == ([3, 4], ["symbiplot"] * 2, 3)
    assert undocumented(result) == undocumented(regions) == set()
    assert float(load("out/intervals.csv")[1][2]) == regions["singular_value_intervals"][0][1]
    assert len(load("out/row_regions.csv")) == 13
    assert Path("out/map.svg").read_text("utf-8").count('id="region-') == 12
    text = analyze.text(line)
    assert "90% intervals" in text and "90% ellipses of the rows" in text and "symbiplot" in text


def test_each_command_resamples_its_own_unit(analyze, mca, qha):
    save_sequences()
    rows = [line.split()[:8] for line in Path("s.txt").read_text().splitlines()]
    save("r.csv", [[f"t{k}" for k in range(8)], *rows])
    for command, line, unit in (
        (analyze, "s.txt --sequences", "subjects"),
        (analyze, "s.txt --sequences --unit counts", "counts"),
        (mca, "r.csv", "records"),
        (qha, "r.csv", "subjects"),
    ):
        assert command.json(f"{line} {QUICK}")["regions"]["unit"] == unit
        assert "95% ellipses of the columns" in command.text(f"{line} {QUICK}")
    assert "no --plot-scaling burt" in mca.error("r.csv --regions --plot-scaling burt")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("s.txt --sequences --regions", "--unit counts"),
        ("vote --level 0.9", "goes with --regions"),
        ("vote --regions --level 95", "between 0 and 1"),
        ("vote --regions --replicates 5", "20 or more"),
        ("vote --regions --plot-dims 1 3", "--plot-dims names dimension 3"),
        ("vote --markov-tests", "--sequences"),
    ],
)
def test_refusals(analyze, line, message):
    save_sequences(subjects=1)
    assert message in analyze.error(line)


def test_subjects_who_differ_are_a_warning(analyze):
    save_sequences()
    result = analyze.json("s.txt --sequences --replicates 99")
    assert result["markov_tests"]["homogeneity"]["p_value"] == 0.01
    assert "homogeneity" in result["warning_kinds"] and "pooled" not in result["warning_kinds"]
    assert undocumented(result) == undocumented(result["markov_tests"]) == set()
    text = analyze.text("s.txt --sequences --replicates 99")
    assert re.search("^homogeneity ", text, re.M) and "\nWarning: The subjects differ" in text
    assert text.count("equal by construction") == 1


def test_the_sequences_are_tested_without_the_excluded_cells(analyze):
    shutil.copy(Path(__file__).parents[1] / "core" / "inference" / "sticky.txt", "s.txt")
    line = "s.txt --sequences --replicates 39"
    assert "dependence" not in analyze.json(line)["warning_kinds"]
    result = analyze.json(f"{line} --exclude diagonal")
    assert result["p_value"] < 0.002 and "dependence" in result["warning_kinds"]
    assert result["markov_tests"]["dependence"]["statistic"] == approx(result["g2"])


@pytest.mark.parametrize(
    ("flags", "model"),
    [
        ("", refca.independence),
        ("--subset-rows a,b,c", refca.independence),
        ("--exclude diagonal", lambda table: refca.quasi_independence(table, "diagonal")),
        ("--model symmetry", refca.symmetry),
        ("--model quasi-symmetry", refca.quasi_symmetry),
    ],
)
def test_simulate_p_tests_the_model_behind_the_map(analyze, flags, model):
    save("t.csv", ",a,b,c,d a,9,4,0,1 b,1,7,3,2 c,2,0,5,1 d,1,1,3,4")
    (warning,) = (x for x in analyze.json(f"t.csv {flags}")["warnings"] if "Small expected" in x)
    assert "--simulate-p" in warning
    result = analyze.json(f"t.csv {flags} --simulate-p --replicates 49 --seed 2 --out out")
    same = refca.simulated_p_value(model(refca.read_table("t.csv")), replicates=49, seed=2)
    assert result["simulated_p_value"]["p_value"] == same.p_value
    assert float(load("out/simulated_p_value.csv")[1][2]) == same.p_value
    assert any("read the simulated p" in x for x in result["warnings"])


def test_long_sequences_are_tested_when_asked(analyze, monkeypatch):
    save_sequences()
    monkeypatch.setattr(_inference, "MAX_STEPS", 700)
    result = analyze.json("s.txt --sequences")
    assert "markov_tests" not in result and "pooled" in result["warning_kinds"]
    assert any("720 steps" in note and "--markov-tests" in note for note in result["notes"])
    assert "markov_tests" in analyze.json("s.txt --sequences --markov-tests --replicates 20")
    assert "markov_tests" not in analyze.json("s.txt --sequences --no-markov-tests")


def test_the_adjusted_p_leads_where_its_df_differs(analyze):
    """Nobody moves between {a, b} and {c, d}, so 2 of the 3 tilts can be told from the data."""
    save("t.csv", ",a,b,c,d a,50,20,0,0 b,8,60,0,0 c,0,0,40,9 d,0,0,15,70")
    test = analyze.json("t.csv")["tests"][-1]
    assert (test["restricted"], test["df"], test["df_adjusted"]) == ("symmetry", 3, 2)
    assert test["p_value_adjusted"] == approx(chi2.sf(test["g2"], 2))
    text = analyze.text("t.csv")
    assert len(re.findall(r"G2 +adjusted df +adjusted p +df +p$", text, re.M)) == 2


def test_no_p_is_printed_as_zero(analyze):
    models = analyze.text("bitterling").partition("\nModels")[2]
    assert "<1e-300" in models and "e-3" in models and "0.0000" not in models
