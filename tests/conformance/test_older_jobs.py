"""An adapter, a list of known failures or a folder from release a0c40c6 keeps its verdict."""

import json
from pathlib import Path

import pytest

from refca.conformance import load, run
from refca.conformance.outcomes import examine
from refca.conformance.running.export import export
from refca.conformance.running.results import Results
from refca.output import to_json
from tests.conformance import textbook

THEN = json.loads((Path(__file__).parents[1] / "released" / "a0c40c6.json").read_text("utf-8"))
CASES = {case.id: case for case in load()}
METHODS = ("ca", "mca", "independence", "symmetry")


def test_the_released_cases_are_those_of_the_release():
    assert {x.id for x in CASES.values() if x.released} == set(THEN["questions"])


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
