"""Failures are grouped by cause, get the right kind, and come with code that can be pasted."""

import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import refca
from refca.conformance import generated, load, run
from refca.conformance.adapters import engine
from refca.conformance.causes import diagnosis, mistakes
from refca.conformance.running.runners import Call
from refca.conformance.verdict.examples import LONGEST, example
from refca.conformance.verdict.findings import Failure, findings, shrunk
from refca.conformance.verdict.report import Report
from tests.conformance.peers import peer

BY_ID = {case.id: case for case in load()}
ORDINARY, EXTREME = ("vote-ca", "broad-ca", "weighted-ca"), ("nearly-independent-6-ca",)
V_TESTS = "supplementary_category_v_tests"


def changed(**changes):
    """An adapter that gives the certified answer, but for a function of each named quantity."""

    def solve(question):
        answer = BY_ID[question["id"]].answer()
        return answer | {name: change(answer[name], question) for name, change in changes.items()}

    return solve


def found(solve, ids=ORDINARY):
    cases = [BY_ID[x] for x in ids]
    return findings(cases, run(solve, cases))


def off(size):
    return lambda x, _: x * (1 + size * np.cos(np.arange(np.size(x))).reshape(np.shape(x)))


def half_added(question):
    return engine.solve(
        question | {"counts": np.where(question["counts"], question["counts"], 0.5)}
    )


def n_is_records(v_tests, question):
    return v_tests * np.sqrt((len(question["records"]) - 1) / (sum(question["case_weights"]) - 1))


@pytest.mark.parametrize(
    ("kind", "code", "solve", "ids"),
    [
        ("wrong", "", changed(row_distances=off(0.3)), ORDINARY),
        ("wrong", "squared", changed(row_distances=lambda x, _: x**2), ORDINARY + EXTREME),
        ("wrong", "", changed(row_distances=off(0.3)), ORDINARY + EXTREME),
        ("wrong", "", changed(row_distances=lambda x, _: x[1:]), ORDINARY),
        ("error", "", lambda question: 1 / 0, ORDINARY + EXTREME),
        ("error", "", changed(chi2=lambda *_: {"error": "no"}), ORDINARY + EXTREME),
        ("error", "", changed(chi2=lambda *_: np.nan), ORDINARY),
        ("convention", "per-cent", changed(inertia_shares=lambda x, _: 100 * x), ORDINARY),
        ("convention", "half", half_added, ("zeros-independence", "empty-row-independence")),
        ("convention", "v-test-records", changed(**{V_TESTS: n_is_records}), ("counted-mca",)),
        ("imprecise", "rounded", changed(row_distances=lambda x, _: x.round(2)), ORDINARY),
        ("imprecise", "", changed(row_distances=off(1e-5)), ORDINARY),
        ("imprecise", "", changed(row_weights=off(0.3)), EXTREME),
        ("imprecise", "", changed(row_weights=off(0.3)), ("huge-counts-ca",)),
        ("imprecise", "", changed(singular_values=lambda x, _: x[:1]), EXTREME),
    ],
)
def test_one_fault_is_one_finding_of_its_kind(kind, code, solve, ids):
    (finding,) = found(solve, ids)
    assert (finding.kind, finding.smallest.code, finding.cases) == (kind, code, list(ids))


def test_a_cause_is_a_convention_only_if_it_is_a_known_definition():
    def by_formula(question):
        total = len(question["col_labels"]) / len(question["variables"]) - 1
        return {"total_inertia": total}

    def other_rule(question):
        keys = {"missing": "passive", "new_records": None, "supplementary_variables": None}
        return {"total_inertia": engine.solve(question | keys)["total_inertia"]}

    (slip,) = found(by_formula, ["gaps-incomplete-mca-skipped"])
    (rule,) = found(other_rule, ["gaps-incomplete-mca-category"])
    assert [(x.smallest.code, x.kind) for x in (slip, rule)] == [
        ("missing", "wrong"),
        ("missing", "convention"),
    ]


def test_a_tolerance_does_not_bury_a_fault_in_the_same_quantity():
    def change(x, question):
        return off(0.3 if question["id"] == "broad-ca" else 1e-5)(x, question)

    wrong, imprecise = found(changed(row_coordinates=change))
    assert (wrong.kind, wrong.cases) == ("wrong", ["broad-ca"])
    assert imprecise.kind == "imprecise" and "5.0 correct digits" in imprecise.text


def test_consequences_join_their_source_and_separate_faults_stay_apart_worst_first():
    solve = changed(
        singular_values=off(0.3),
        row_coordinates=off(0.2),
        col_contributions=off(0.1),
        row_distances=off(0.3),
        col_weights=off(1e-6),
        chi2=lambda *_: {"error": "no"},
    )
    assert [(x.kind, x.quantities) for x in found(solve)] == [
        ("wrong", ["singular_values", "row_coordinates", "col_contributions"]),
        ("wrong", ["row_distances"]),
        ("error", ["chi2"]),
        ("imprecise", ["col_weights"]),
    ]


def test_shrinking_keeps_the_failure_and_does_not_drift_to_another():
    def solve(question):
        if len(question["counts"]) < 4:
            raise ValueError("another fault")
        return {"total_inertia": 7}

    (finding,) = found(solve, ["bitterling-ca"])
    small = shrunk(finding, Call(solve), 8)
    counts = small.smallest.case.question()["counts"]
    assert small.shrunk and np.shape(counts) == (4, 2) and small.cases == ["bitterling-ca"]
    report = Report("mine", 8, [], findings=[small])
    smallest = json.loads(json.dumps(report.as_json()))["findings"][0]["smallest"]
    assert smallest["given"] == 7 and smallest["case"]["counts"] == counts
    assert smallest["right"] == pytest.approx(refca.independence(counts).chi2 / np.sum(counts))
    assert smallest["python"] in report.as_text() and smallest["r"] in report.as_text(language="r")


def test_shrinking_does_not_narrow_a_cause_of_both_sides_to_one():
    def solve(question):
        result = refca.ca(question["counts"])
        rows, cols = result.row_coordinates("standard"), result.col_coordinates("standard")
        return {"row_coordinates": rows, "col_coordinates": cols}

    (finding,) = found(solve, ["vote-ca"])
    small = shrunk(finding, Call(solve), 8)
    assert small.shrunk and small.text == 'undeclared scaling; these are "standard" coordinates'


@pytest.mark.parametrize("edition", [1, 3])
def test_a_diagnosis_needs_no_guard_on_degenerate_cases(edition, monkeypatch):
    monkeypatch.setattr(diagnosis, "NOT_APPLICABLE", (refca.InputError, np.linalg.LinAlgError))
    ids = ("random-ca-0-3", "random-mca-0-1", "random-mca-0-2", "random-specific-mca-0-11")
    cases = list(map(generated.by_id, ids)) if edition == 3 else load("edge", edition=1)[::15]

    def solve(question):
        return {name: np.multiply(x, 1.1) + 0.3 for name, x in engine.solve(question).items()}

    assert {x.status for x in run(solve, cases)} == {"fail"}


def examples():
    """A failure for each small case, with a message that would break out of a comment."""
    (outcome,) = run(lambda _: {"error": 'a\nstop("b")\u2028\r1 / 0'}, [BY_ID["vote-ca"]])
    cases = [*load(["papers", "edge"]), *generated.cases(3, 0)]
    return [Failure(x, outcome, "", "error", "", "") for x in cases if x.size <= LONGEST]


def test_the_python_code_rebuilds_the_question():
    for failure in examples():
        exec(example(failure, "python"), names := {})
        assert json.dumps(names["case"]) == json.dumps(failure.case.question())


def test_the_r_code_rebuilds_what_jsonlite_reads(tmp_path):
    rscript, lines = peer("loglin").command[0], []
    for failure in examples():
        text = json.dumps(json.dumps(failure.case.question()))
        check = f"if (!same(case, jsonlite::fromJSON({text}))) writeLines(case$id)"
        lines += [example(failure, "r"), check]
    same = """
        types <- function(x) rapply(x, typeof, how = "unlist")
        same <- function(a, b) isTRUE(all.equal(a, b, tol = 1e-15)) && identical(types(a), types(b))
    """
    (tmp_path / "check.R").write_text("\n".join([same, *lines, ""]), encoding="utf-8")
    done = subprocess.run([rscript, tmp_path / "check.R"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr


def test_a_large_input_is_named_and_not_shown():
    (finding,) = found(lambda _: 1 / 0, ["noise-300x200-ca"])
    assert all(line.startswith("# ") for line in example(finding.smallest, "r").splitlines())
    assert "refca cases show noise-300x200-ca" in example(finding.smallest, "python")


def test_the_page_gives_each_cause_the_kind_that_the_code_does():
    page = (Path(__file__).parents[3] / "docs" / "findings.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (`.*?`) \| (convention|imprecise) \|", page, re.M)
    listed = {(code, kind) for codes, kind in rows for code in re.findall("`(.*?)`", codes)}
    codes = (*mistakes.CONVENTIONS, *mistakes.KINDS_OF_INERTIA, *mistakes.IMPRECISIONS)
    assert listed == {(code, mistakes.kind_of(code)) for code in codes} | {("df", "convention")}
