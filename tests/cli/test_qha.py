"""`refca qha`, against closed forms.

Two subjects who are in different states for a share s of the time have the one eigenvalue s.
"""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from tests.cli.running import fixture_for, load, save, undocumented

command = fixture_for("qha")

SPELLS = "id,start,end,state A,0,6,in A,6,8,out B,0,8,in"
CHANGES = "id,time,state A,0,in A,6,out B,0,in B,8,in"
SHORT = "id,start,end,state A,0,2,in A,2,6,out B,0,8,in"  # A is not seen from 6 to 8


@pytest.mark.parametrize(
    ("histories", "options", "length"),
    [
        (SPELLS, "", 8),
        (SPELLS, "--periods 4", 8),
        (SPELLS, "--periods 0,6,8", 8),
        (CHANGES, "--until 8 --periods exact", 8),
        ("id,q1,q2,q3,q4 A,in,in,in,out B,in,in,in,in", "", 4),
        (
            "id,date,state A,2020-01-01,in A,2020-01-07,out B,2020-01-01,in",
            "--until 2020-01-09 --periods 2020-01-01,2020-01-07,2020-01-09",
            8,
        ),
    ],
)
def test_every_layout(qha, histories, options, length):
    save("h.csv", histories)
    result = qha.json(f"h.csv {options}")
    assert (result["row_labels"], result["states"]) == (["A", "B"], ["in", "out"])
    assert result["eigenvalues"] == approx([1 / 4])
    assert result["paper_eigenvalues"] == approx([length / 4])
    assert np.ravel(result["row_coordinates"]) == approx([0.5, -0.5])
    assert np.ravel(result["state_contributions"]) == approx([0.5, 0.5])
    assert result["period_contributions"][-1] == approx([1])
    assert np.ravel(result["curves"][-1]) == approx([-1, 1])
    assert result["curves"][0][1] == [None]
    assert undocumented(result) == set()
    assert f"T = {length}" in qha.text(f"h.csv {options}")


def test_case_weights(qha):
    save("h.csv", "id,w,q1,q2 A,3,in,in B,1,in,out")
    scores = qha.json("h.csv --weight w")["row_coordinates"]
    assert np.ravel(scores) == approx(np.sqrt(1 / 2) * np.array([-(3**-0.5), 3**0.5]))


def test_one_jump_at_a_uniform_time(qha):
    lines = [["id", "time", "state"]]
    for k in range(2000):
        lines += [[k, 0, "before"], [k, (k + 0.5) / 2000, "after"]]
    save("h.csv", lines)
    result = qha.json("h.csv --until 1 --periods 200 --dims 4")
    assert result["eigenvalues"] == approx([0.499994, 0.166656, 0.083318, 0.049981], abs=5e-7)
    text = qha.text("h.csv --until 1")
    assert "2000 subjects, 2 states, 50 periods from 0 to 1" in text
    assert "Note: Time is cut into 50 equal periods" in text
    assert "Contributions of the periods; the 30 of 50 that contribute most" in text


@pytest.mark.parametrize(
    ("option", "eigenvalue", "note"),
    [
        ("--unobserved state", 6 / 8, "counts as a state"),
        ("--unobserved extend", 6 / 8, "taken to last"),
        ("--unobserved omit", (1 + 4) / 6 + (1 + 4 + 2) / 8 - 1, "left out"),  # Σ f² / (r c) - 1
        ("--periods 0,2,6", 4 / 6, "outside the window"),
    ],
)
def test_unequal_follow_up(qha, option, eigenvalue, note):
    save("h.csv", SHORT)
    result = qha.json(f"h.csv {option}")
    assert result["eigenvalues"] == approx([eigenvalue])
    assert any(note in text for text in result["notes"])
    assert ("(unobserved)" in result["states"]) == ("state" in option)


def test_changes_without_an_end_are_pointed_to_until(qha):
    save("h.csv", CHANGES)
    assert "--until 8" in qha.error("h.csv")
    (warning,) = qha.json("h.csv --unobserved extend")["warnings"]
    assert "the one before it is extended" in warning and "--until 8" in warning
    assert qha.json("h.csv --unobserved extend --until 8")["warnings"] == []


def test_out_and_plot(qha):
    save("h.csv", SPELLS.replace("out", "$out$"))
    qha.text("h.csv --out out --plot both.svg")
    sheets = {"dimensions", "states", "periods", "rows", "columns", "curves"}
    assert {path.stem for path in Path("out").glob("*.csv")} == sheets
    head, first, last = load("out/curves.csv")
    curves = dict(zip(head, zip(first, last, strict=True), strict=True))
    assert curves["label"] == ("[0, 6)", "[6, 8)")
    assert curves["dim 1: $out$"][0] == "" and float(curves["dim 1: $out$"][1]) == approx(1)
    assert Path("out/report.html").read_text("utf-8").count("<img") == 3
    both = Path("both.svg").read_text("utf-8")
    assert all(text in both for text in ("The states over time", "Subjects", ">$out$<"))


@pytest.mark.parametrize(
    ("histories", "line", "words"),
    [
        (SHORT, "", ["subject 'A' has no state from 6 to 8", "in --periods", "--unobserved"]),
        (SPELLS.replace("A,6,8", "A,7,8"), "", ["subject 'A' has no state from 6 to 7"]),
        (SPELLS.replace("A,0", "A,1"), "--unobserved extend", ["'A' has no state from 0 to 1"]),
        (SPELLS.replace("A,6,8", "A,5,8"), "", ["subject 'A' overlap"]),
        (SPELLS, "--periods 0", ["is not a count"]),
        (SPELLS, "--periods 8,0", ["--periods must be"]),
        (SPELLS, "--periods 0,soon", ["--periods[1]"]),
        (SPELLS, "--periods 9999999999", ["fewer --periods"]),
        (SPELLS, "--plot h.svg", ["is the input"]),
    ],
)
def test_refusals(qha, histories, line, words):
    save("h.svg", histories)
    message = qha.error(f"h.svg {line}")
    assert all(word in message for word in words) and "--until" not in message


def test_a_supplementary_category_lies_at_the_mean_of_its_subjects(qha):
    """A and C have the standard score -1, and B and D have 1, or the other way round."""
    save("h.csv", "id,sex,q1,q2 A,f,in,out B,f,in,in C,f,in,out D,m,in,in")
    result = qha.json("h.csv --supplementary sex --plot map.svg")
    found = result["supplementary_categories"]
    assert (found["labels"], result["states"]) == (["sex=f", "sex=m"], ["in", "out"])
    side = np.sign(result["row_coordinates"][3][0])
    assert np.array(found["coordinates"])[:, 0] == approx([-side / 3, side])
    assert found["correlation_ratios"][0][0] == approx(1 / 3)
    assert ">sex=f<" in Path("map.svg").read_text("utf-8")
