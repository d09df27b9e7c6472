"""The reference passes every case that it answers, and says why it declines the others."""

import pytest

from refca.conformance import generated, load, run
from refca.conformance.adapters import find

solve = find("reference").function
BY_ID = {case.id: case for case in load()}


def test_it_passes_all_published_tables_and_a_large_one():
    cases = [*load(["papers", "classic"]), BY_ID["noise-300x200-ca"]]
    assert {x.status for x in run(solve, cases)} == {"pass"}


def test_it_fails_no_other_case():
    cases = load(["edge", "accuracy"]) + generated.cases(3, 2)
    outcomes = run(solve, cases)
    assert {x.case: x.message for x in outcomes if x.status == "fail"} == {}
    assert all(x.problem.startswith("the reference") for x in outcomes if x.status != "pass")
    assert sum(x.status == "pass" for x in outcomes) > 0.75 * len(cases)


@pytest.mark.parametrize(
    ("id_", "reason"),
    [
        ("empty-row-ca", "ValueError: row 1"),
        ("boundary-quasi-independence", "ArithmeticError: no convergence"),
        ("passive-specific-mca", "does not offer specific MCA"),
    ],
)
def test_it_gives_its_reason_for_declining(id_, reason):
    assert reason in solve(BY_ID[id_].question())["unsupported"]
