"""Adapters that pass, and that should reassure no one. The table and the closing lines say why."""

import re

import pytest

from refca.conformance import load, run
from refca.conformance.verdict.known import Known, KnownFailures
from refca.conformance.verdict.report import Report

CASES = [x for x in load("edge") if x.method in ("ca", "mca", "symmetry")]
CA, MCA = (sum(x.method == method for x in CASES) for method in ("ca", "mca"))


def certified(question):
    return next(x for x in load("edge") if x.id == question["id"]).answer()


def report(solve, cases=CASES):
    return Report("mine", 8, run(solve, cases))


def inertia_only(case):
    if case["method"] in ("ca", "mca"):
        return {"total_inertia": certified(case)["total_inertia"]}
    return None


def rows(text):
    """The verbose table, as counts by method and quantity; the method's own are under ''."""
    found = {}
    for indent, name, *counts in re.findall(
        r"^( *)(\w+) +(\d+) +(\d+) +(\d+)", table_of(text), re.M
    ):
        if not indent:
            method, name = found.setdefault(name, {}), ""
        method[name] = tuple(map(int, counts))
    return found


def closing(found):
    return found.as_text().split("\n\n")[-1]


def table_of(text):
    return next(x for x in text.split("\n\n") if x.startswith("method and"))


def test_full_answers_for_ca_do_not_hide_that_the_axes_of_mca_went_unchecked():
    found = report(lambda x: certified(x) if x["method"] == "ca" else inertia_only(x))
    assert found.passed and found.verdict.endswith("checked 2 of 3 methods, 1 only in part")
    assert found.limits[1:] == [f"checked mca in part: {MCA} of {MCA} cases, only total_inertia"]
    table = rows(found.as_text(verbose=True))
    assert table["ca"]["singular_values"] == (CA, 0, 0)
    assert table["mca"]["row_coordinates"] == (0, 0, MCA)


def test_the_total_inertia_alone_is_called_that():
    found = report(inertia_only)
    assert found.passed and closing(found).count("only total_inertia") == 2
    assert found.as_json()["summary"] == found.verdict
    assert found.as_json()["limits"] == closing(found).splitlines()[:-1]


def test_swallowed_crashes_show_as_cases_that_went_unchecked():
    found = report(lambda x: certified(x) if x["id"] == "two-by-two-ca" else None)
    assert found.passed and f"checked ca in part: 1 of {CA} cases" in closing(found)
    assert found.verdict.endswith("checked 1 of 3 methods, 1 only in part")
    assert rows(found.as_text(verbose=True))["ca"]["total_inertia"] == (1, 0, CA - 1)


def test_a_quantity_that_is_given_once_is_not_called_covered():
    def solve(case):
        if case["method"] != "ca":
            return None
        rare = () if case["id"] == "two-by-two-ca" else ("row_contributions", "total_inertia")
        return {name: x for name, x in certified(case).items() if name not in rare}

    assert "quantities (2 not in every case)" in closing(report(solve))


def test_a_known_failure_that_has_become_nan_is_told_apart_without_a_baseline():
    def verdict(value):
        found = run(lambda case: {"singular_values": [value]}, CASES[:1])
        return closing(Report("mine", 8, found, KnownFailures({CASES[0].id: Known((), "")})))

    assert "without one correct digit" in verdict(float("nan"))
    assert "without one correct digit" not in verdict(39 / 41 * (1 + 3e-8))


def test_nonsense_under_a_near_miss_is_named_beside_the_verdict():
    def solve(case):
        if case["method"] != "ca":
            return None
        right = certified(case)
        return {x: right[x] for x in ("singular_values", "chi2")} | {"row_coords": 7, "mine": 1}

    found = report(solve)
    assert re.search(r"no coordinates\n'row_coords'.*row_coordinates", closing(found))
    assert "'mine'" in found.as_text() and "'mine'" not in closing(found)


def test_a_part_of_the_cases_is_not_called_all():
    found = report(certified, CASES[:2])
    assert f"ran 2 of the {len(load())} cases of edition 3\nPASSED: 2 passed;" in closing(found)


def test_an_answer_of_the_wrong_shape_is_not_called_checked():
    text = closing(report(lambda case: {"chi2": [1, 2]}, CASES[:1]))
    assert "nothing was checked" in text and "in part" not in text


def test_the_closing_lines_are_short_however_many_methods_are_checked_in_part():
    lines = closing(report(lambda case: {"chi2": certified(case).get("chi2", 0)}, load("edge")))
    assert lines.count("in part:") > 5 and max(map(len, lines.splitlines())) <= 100


def test_the_verbose_summary_shows_the_notes_that_the_short_one_leaves_to_it():
    found = Report("mine", 8, run(certified, CASES[:1]), remarks=tuple(map(str, range(30))))
    assert "--verbose shows them all" in found.as_summary()
    assert "note: 29" in found.as_summary(verbose=True)


def test_the_table_holds_each_count_of_the_json_in_100_columns():
    def solve(case):
        if "few" in case["id"] or "symmetry" in case["method"]:
            return None
        return certified(case) | ({"chi2": -1} if "two" in case["id"] else {})

    found = report(solve, load("edge"))
    text, methods = found.as_text(verbose=True), found.as_json()["coverage"]
    for method, table in rows(text).items():
        counted = {"": methods[method]["cases"]}
        counted |= methods[method]["quantities"] if counted[""]["checked"] else {}
        assert table == {
            k: (x["checked"], x["failed"], x["not_offered"]) for k, x in counted.items()
        }
    assert rows(text).keys() == methods.keys()
    wrong = sum(x.method == "ca" and "two" in x.id for x in CASES)
    assert rows(text)["ca"]["chi2"][1] == wrong > 0 == rows(text)["ca"]["g2"][1]
    short = table_of(found.as_text())
    assert set(re.findall("[a-z]\\w+", short)) == set(re.findall("[a-z]\\w+", table_of(text)))
    assert re.search(rf"^  chi2 +\d+ +{wrong} ", short, re.M)
    assert max(map(len, (short + "\n" + table_of(text)).splitlines())) == 100


@pytest.mark.parametrize(
    ("answer", "status"),
    [
        (lambda right: 1 / 0, "fail"),
        (lambda right: right | {"df": right["df"] + 2}, "fail"),
        (lambda right: None, "unsupported"),
        (lambda right: {"chi2": right["chi2"]}, "pass"),
    ],
)
def test_on_an_empty_line_an_adapter_may_decline_and_nothing_is_excused(answer, status):
    cases = [x for x in CASES if x.id == "empty-row-ca"]
    assert run(lambda case: answer(certified(case)), cases)[0].status == status
