"""`refca prove` proves every theorem, and says of each what it covers."""

import json
import re
from contextlib import redirect_stdout
from fractions import Fraction
from io import StringIO
from pathlib import Path

import pytest

from refca.cli import main
from refca.proofs import THEOREMS


@pytest.fixture(scope="module")
def report():
    with redirect_stdout(StringIO()) as out:
        status = main(["prove", "--json"])
    return status, json.loads(out.getvalue())


def test_the_command_covers_every_theorem_and_exits_with_0(report):
    status, found = report
    assert (status, found["version"]) == (0, 1)
    assert [theorem["name"] for theorem in found["theorems"]] == list(THEOREMS)


@pytest.mark.parametrize("name", THEOREMS)
def test_each_claim_is_proved_and_each_false_one_refuted_at_every_size(report, name):
    (theorem,) = (x for x in report[1]["theorems"] if x["name"] == name)
    assert theorem["statement"] and theorem["source"] and theorem["hypotheses"].startswith("Given")
    assert len(theorem["sizes"]) > 1
    assert theorem["every_size"] == (THEOREMS[name].every_size is not None)
    for size in theorem["sizes"] + ["every size"] * theorem["every_size"]:
        found = {(x["twin"], x["verdict"]) for x in theorem["checks"] if x["size"] == size}
        assert found == {(False, "proved"), (True, "refuted")}, size
    for witness in (check["witness"] for check in theorem["checks"] if check["twin"]):
        assert Fraction(witness["left"]) != Fraction(witness["right"])
    assert theorem["proved"]


def test_the_three_main_identities_hold_for_every_size(report):
    every = {x["name"] for x in report[1]["theorems"] if x["every_size"]}
    assert {"quasi-independence-margins", "skew-residuals", "alpha-beta-inertia"} <= every


def test_a_named_theorem_is_shown_once_and_in_full(capsys):
    assert main(["prove", "independence-margins", "independence-margins"]) == 0
    out = capsys.readouterr().out
    for part in (
        "Given any table",
        "van der Heijden",
        "2×2, 3×4, 5×5",
        "every size;",
        "diagonal sum",
        "1 of 1",
    ):
        assert out.count(part) == 1


def test_an_unknown_name_is_refused_before_any_work(capsys):
    assert main(["prove", "area-rule", "fermat"]) == 2
    out, err = capsys.readouterr()
    assert out == "" and "'fermat'" in err and "--help" in err


def test_the_page_on_evidence_lists_every_theorem():
    page = (Path(__file__).parents[2] / "docs" / "evidence.md").read_text(encoding="utf-8")
    assert re.findall(r"^\| `([a-z-]+)` \|", page, re.M) == list(THEOREMS)
