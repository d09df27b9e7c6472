"""An adapter, a list of known failures or a folder from release a0c40c6 keeps its verdict."""

import json
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from refca.conformance import load, run
from refca.conformance.outcomes import examine
from refca.conformance.running.export import export
from refca.conformance.running.results import Results
from refca.conformance.verdict.known import CLOSED, known_text, read_known
from refca.output import to_json
from tests.conformance import package, textbook

THEN = json.loads((Path(__file__).parents[1] / "released" / "a0c40c6.json").read_text("utf-8"))
CASES = {case.id: case for case in load()}
METHODS = ("ca", "mca", "independence", "symmetry")
SMALL = [x for x in load(["papers", "edge"]) if x.method in METHODS]


def stopping(trouble):
    def solve(case):
        assert not trouble(case)
        return textbook.solve(case)

    return solve


def known_then(solve, path):
    """The file that the release wrote for an adapter."""
    path.write_text(known_text(run(solve, [x for x in SMALL if x.released])).replace(CLOSED, ""))
    return read_known(path)


def test_the_released_cases_are_those_of_the_release():
    assert {x.id for x in CASES.values() if x.released} == set(THEN["questions"])


def test_a_later_case_of_an_old_method_keeps_what_was_promised_of_it():
    methods = {x.method for x in CASES.values() if x.released}
    for case in (x for x in CASES.values() if not x.released and x.method in methods):
        question = case.question()
        assert case.like and not {"passive", "missing", "kept_rows"} & set(question)
        assert {x for record in question.get("records", ()) for x in record} <= set("abcd")
        assert question.get("variables", []) == sorted(question.get("variables", []))


WEAK = {
    "wide tables": stopping(lambda x: len(x["row_labels"]) < len(x["col_labels"])),
    "one dimension": stopping(lambda x: x.get("n_dims") == 1),
    "case weights": stopping(lambda x: x.get("case_weights")),
    "large counts": stopping(lambda x: np.nansum(np.array(x.get("counts"), float)) > 2**31),
    "many lines": stopping(lambda x: "counts" in x and len(x["counts"]) > 14),
    "single precision": partial(
        textbook.solve, decompose=lambda s, k: textbook.svd(np.float32(s), k)
    ),
}


@pytest.mark.parametrize("name", WEAK)
def test_a_listed_weakness_does_not_fail_a_later_case(name, tmp_path):
    known = known_then(WEAK[name], tmp_path / "known.txt")
    later = run(WEAK[name], [x for x in SMALL if not x.released])
    assert "fail" in {x.status for x in later}
    assert {known.excused(x).status for x in later} <= {"pass", "known_failure", "unsupported"}


def test_another_weakness_does(tmp_path):
    known = known_then(stopping(lambda x: x["id"].startswith("empty")), tmp_path / "known.txt")
    (outcome,) = run(lambda case: package.solve(case, "last axes"), [CASES["broad-ca-1"]])
    assert known.lines and known.excused(outcome).status == "fail"


def test_an_adapter_with_a_branch_for_each_old_method_need_not_decline_the_new():
    def solve(case):
        return dict.fromkeys(METHODS, textbook.solve)[case["method"]](case)

    for adapter in solve, lambda case: {"error": f"no method {case['method']}"}:
        (outcome,) = run(adapter, [CASES["both-subset-ca"]])
        assert (outcome.status, outcome.notes[0].kind) == ("unsupported", "unknown-method")


def test_a_crash_in_a_new_method_is_a_failure():
    def solve(case):
        if case["method"] == "subset_ca":
            raise ValueError("subset_ca went wrong")

    assert run(solve, [CASES["both-subset-ca"]])[0].status == "fail"


@pytest.mark.parametrize("id_", ["occupational-mobility-ca", "weighted-records-mca", "zeros-ca"])
def test_an_answer_to_the_question_as_it_was_exported_then(id_, tmp_path):
    case = CASES[id_]
    export([case], tmp_path)
    question = {key: case.question()[key] for key in THEN["questions"][id_][0]}
    (tmp_path / id_ / "case.json").write_text(to_json(question))
    (tmp_path / id_ / "answer.json").write_text(to_json(textbook.solve(question)))
    assert examine(Results(tmp_path), case, 8).status == "pass"
