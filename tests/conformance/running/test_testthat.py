"""The helper for R packages reaches the same verdicts as `refca verify`."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from refca.cli import main
from refca.conformance import load, run
from refca.conformance.grading.answers import read_answer
from refca.conformance.grading.comparison import compare
from refca.conformance.grading.target import of_case
from refca.conformance.grading.tolerances import tolerances
from refca.conformance.running import testthat
from refca.output import to_json
from tests.cli.running import fixture_for
from tests.conformance.peers import peer

cases_command = fixture_for("cases")
CASES = {case.id: case for case in load()}
ADAPTERS = Path(__file__).with_name("adapters.R")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("testthat")
    assert main(["cases", "export", str(folder), "--testthat"]) == 0
    return folder


def exported(folder):
    return json.loads((folder / testthat.CASES).read_text(encoding="ascii"))


def in_r(folder, code):
    """The value of some R code that may use the helper."""
    peer("MASS")  # skips the test if R or jsonlite is missing
    script = folder / "script.R"
    script.write_text(
        f'source("{testthat.HELPER}")\ncat(jsonlite::toJSON({{{code}}}, digits = NA))', "utf-8"
    )
    return json.loads(subprocess.check_output([shutil.which("Rscript"), script.name], cwd=folder))


def pairs(failures):
    return {(row["case"], row["quantity"]) for row in failures}


def test_the_file_is_small_and_has_every_method_with_distinct_axes(folder):
    assert (folder / testthat.CASES).stat().st_size < 1_000_000
    ids = exported(folder)["cases"].keys()
    assert {CASES[x].method for x in ids} >= {x.method for x in CASES.values()} - {"skew_ca"}
    assert "vote-ca" in ids and not ids & {"ring-ca", "ring-ca-cut", "nearly-tied-5-ca"}


def test_right_and_wrong_adapters_get_the_verdicts_of_verify(tmp_path):
    ids = ["vote-ca", "two-by-two-ca", "empty-row-ca", "traits-mca"]
    cases = [CASES[x] for x in ids]
    testthat.export_testthat(cases, tmp_path, 8)
    shutil.copy(ADAPTERS, tmp_path)
    found = in_r(tmp_path, 'source("adapters.R"); lapply(adapters, refca_failures)')
    assert len(found) > 15
    for name, failures in found.items():
        command = [shutil.which("Rscript"), str(ADAPTERS), name]
        outcomes = [x for x in run(command, cases) if x.status == "fail"]
        expected = {(x.case, quantity) for x in outcomes for quantity in x.failed or ["error"]}
        assert pairs(failures) == expected, name
        assert bool(failures) == name.startswith("wrong"), name


def test_both_have_the_same_tolerance_in_every_case(folder):
    """Move one entry of each quantity by a little less, or a little more, than its tolerance."""
    draws, answers, failed, moved_too_far = np.random.default_rng(0), {}, set(), set()
    for id_ in exported(folder)["cases"]:
        target, answer = of_case(CASES[id_]), {}
        for name, (right, allowed) in tolerances(target, 8).items():
            answer[name] = right.copy()
            # A huge error could change which sign of an axis fits best.
            places = np.flatnonzero((allowed > 1e-300) & (allowed < abs(right) / 100))
            # Either the rows or the columns stay right, so that they fix the signs of the axes.
            needed = name == "col_coordinates" and (id_, "row_coordinates") in moved_too_far
            if places.size and not needed:
                place, factor = draws.choice(places), draws.choice([-1.4, -0.9, 0.9, 1.4])
                answer[name].flat[place] += factor * allowed.flat[place]
                if abs(factor) > 1:
                    moved_too_far.add((id_, name))
        scores = compare(read_answer(answer), target, 8)
        failed |= {(id_, name) for name, score in scores.items() if not score.passed}
        answers[id_] = answer
    (folder / "answers.json").write_text(to_json(answers), encoding="ascii")
    code = 'given <- jsonlite::fromJSON("answers.json"); refca_failures(function(x) given[[x$id]])'
    assert pairs(in_r(folder, code)) == failed == moved_too_far
    assert len(failed) > 1000


def test_an_adapter_that_gives_nothing_to_check_fails(tmp_path):
    testthat.export_testthat([CASES["vote-ca"]], tmp_path, 8)
    code = "lapply(list(NULL, list(df = 4)), function(x) refca_failures(function(case) x)$problem)"
    assert in_r(tmp_path, code) == [["nothing was checked"]] * 2


def test_an_export_replaces_only_its_own_files(cases):
    Path("test-mine.R").write_text("mine")
    cases.text("export . --testthat --case two-by-two-ca")
    assert "1 of 2 cases" in cases.text(
        "export . --testthat --case vote-ca,ring-ca --edition 1 --digits 4"
    )
    found = exported(Path())
    assert (found["edition"], found["digits"], list(found["cases"])) == (1, 4, ["vote-ca"])
    assert "row_contributions" not in found["cases"]["vote-ca"]["answer"]
    assert Path("test-mine.R").read_text() == "mine"


def test_the_largest_cases_make_room(tmp_path, monkeypatch):
    monkeypatch.setattr(testthat, "ROOM", 5000)
    cases = [CASES["bitterling-ca"], CASES["two-by-two-ca"]]
    assert testthat.export_testthat(cases, tmp_path, 8) == cases[1:]
