"""A released edition never changes, and a job that was written for one keeps its verdict."""

import hashlib
import json
from pathlib import Path

import pytest

from refca import InputError
from refca.cli import main
from refca.conformance import case_tests, load, run
from refca.conformance.editions import EDITIONS
from refca.conformance.verdict.job import read_job
from tests.conformance import textbook
from tests.conformance.peers import peer

# Those of editions 1 and 2 were computed with the releases that introduced them. Never change a
# digest: to change the cases, write the newest edition's JSON file and begin another edition.
DIGESTS = {
    1: "0942975749b8ffa5ddbefabcd444c5696a5294e8a96dcd94cba0bf8e8f31de15",
    2: "23d56fb87a1645a694c64ac1b98840b69b39aac62e0e6680a1e92e45a58aa398",
    3: "203e70c7f2fe832da3def552b61cb9e32de1f48d03f46a6347d6a70521d1b663",
}
HEADER = "# refca known failures, format 1\n"
ADAPTER = """
def solve(case):
    "Right in edition 1. It knows no later method, and gets a later quantity wrong."
    if case["method"] == "ca":
        return {"total_inertia": (39 / 41) ** 2, "inertia_shares": [0.123]}
    assert case["method"] == "independence"

def edition_2(case):
    return {"total_inertia": (39 / 41) ** 2} if case["id"] == "two-by-two-ca" else 1 / 0
"""


def case(id_, edition):
    return next(x for x in load(edition=edition) if x.id == id_)


@pytest.fixture
def verify(tmp_path, monkeypatch, capsys):
    """Run `refca verify` beside the adapter, and give its status and its report."""
    monkeypatch.chdir(tmp_path)
    Path("adapter.py").write_text(ADAPTER)

    def run(options, start="adapter:solve --case two-by-two-*"):
        status = main(f"verify {start} --json {options}".split())
        return status, json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("edition", EDITIONS)
def test_an_edition_keeps_its_cases_questions_and_quantities(edition):
    cases = sorted([x.id, x.suite, x.question(), sorted(x.asked)] for x in load(edition=edition))
    digest = hashlib.sha256(json.dumps(cases, sort_keys=True).encode()).hexdigest()
    assert digest == DIGESTS[edition]


def test_the_names_that_editions_replaced_still_answer():
    assert {x.id for x in load() if x.released} == {x.id for x in load(edition=1)}
    (outcome,) = run(textbook.solve, [case("broad-ca", 3)])
    assert case("broad-ca", 3).like == outcome.like == ()


@pytest.mark.parametrize(
    ("text", "edition"),
    [
        ("", 1),
        (HEADER + "vote-ca singular_values\ngone-ca", 1),
        ("vote-ca row_contributions", 2),
        ("broad-ca", 2),
        (HEADER + "# listed cases only\nvote-ca", 2),
        (load("classic")[0].id, 3),
        (HEADER + "# edition 3\nvote-ca", 3),
        (HEADER + "# edition 1\nbroad-ca", 1),
    ],
)
def test_the_edition_of_known_failures(text, edition, tmp_path):
    (tmp_path / "known.txt").write_text(text)
    assert read_job(None, tmp_path / "known.txt", None).edition == edition


def test_a_job_runs_the_newest_edition_that_its_files_need(tmp_path):
    known, baseline = tmp_path / "known.txt", tmp_path / "baseline.json"
    known.write_text("vote-ca")
    baseline.write_text('{"format": 1, "cases": {"vote-ca": {"df": 15}}}')
    job = read_job(None, known, baseline)
    assert job.edition == 2 and [x.kind for x in job.notes] == ["newer-edition"]
    assert "baseline.json" in job.notes[0] and "known.txt" not in job.notes[0]
    assert read_job(None, known, None, {"folder": 3}).edition == 3
    assert (read_job(3, known, baseline).edition, read_job(3, known, baseline).notes) == (3, ())
    with pytest.raises(InputError, match=r"baseline\.json is for edition 2"):
        read_job(1, known, baseline)
    known.write_text("# edition 4")
    with pytest.raises(InputError, match="upgrade refca"):
        read_job(None, known, None)


def test_a_job_without_files_is_told_of_the_edition_that_passes_and_its_files_pin_that(verify):
    status, report = verify("")
    assert (status, report["edition"]) == (1, 3) and "--edition 1" in report["notes"][0]
    assert verify("--edition 1 --write-baseline b.json --write-known-failures k.txt")[0] == 0
    for option in "--baseline b.json", "--known-failures k.txt":
        status, report = verify(option)
        assert (status, report["edition"]) == (0, 1) and "--edition 3" in report["notes"][0]
        status, report = verify(f"{option} --edition 3")
        assert status == 1 and not any("edition" in note for note in report["notes"])


def test_the_newest_edition_that_passes_is_named_and_none_if_all_fail(verify):
    notes = verify("", f"adapter:edition_2 --case two-by-two-ca,{load('classic')[0].id}")[1][
        "notes"
    ]
    assert "--edition 2" in notes[0]
    notes = verify("", "adapter:edition_2 --case two-by-two-ca,vote-ca")[1]["notes"]
    assert not any("edition" in note for note in notes)


def test_case_tests_takes_an_edition_or_that_of_its_files(tmp_path):
    (tmp_path / "known.txt").write_text(HEADER)
    for options, edition in (
        ({}, 3),
        ({"edition": 2}, 2),
        ({"known_failures": tmp_path / "known.txt"}, 1),
    ):
        (mark,) = (x for x in case_tests(print, **options).pytestmark if x.name == "parametrize")
        assert [x.values[0] for x in mark.args[1][:-1]] == load(edition=edition)


def test_a_built_in_adapter_gives_no_more_than_it_did(verify):
    peer("ade4")
    line = "nearly-rank-deficient-2-ca eigenvalues row_coordinates col_coordinates"
    Path("known.txt").write_text(HEADER + line)
    start = "ade4 --case nearly-rank-deficient-2-ca,vote-ca"
    assert verify("--known-failures known.txt", start)[0] == 0


def test_only_edition_2_takes_an_error_for_an_unknown_method_as_declining():
    def solve(case):
        return {"ca": textbook.solve}[case["method"]](case)

    def crashes(case):
        if case["method"] == "subset_ca":
            raise ValueError("subset_ca went wrong")

    second, third = case("both-subset-ca", 2), case("both-subset-ca", 3)
    assert [x.status for x in run(solve, [second, third])] == ["unsupported", "fail"]
    assert run(crashes, [second])[0].status == "fail"


def test_labels_are_read_from_edition_3_on():
    def solve(question):
        weights = case("weighted-ca", 3).answer()["row_weights"]
        labelled = {"values": weights[::-1], "labels": question["row_labels"][::-1]}
        return textbook.solve(question) | {"row_weights": labelled}

    outcomes = run(solve, [case("weighted-ca", 2), case("weighted-ca", 3)])
    assert [x.status for x in outcomes] == ["fail", "pass"]
