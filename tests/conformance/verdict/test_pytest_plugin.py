"""`case_tests` in someone else's test suite."""

import importlib.metadata
import json
import os
import re
import subprocess
import sys

import pytest

ADAPTER = """
import os

def solve(case):
    if case["id"] == "blocks-ca":
        os._exit(3)
    values = {"two-by-two-ca": 39 / 41, "two-rows-ca": 2, "weighted-ca": 2, "diagonal-ca": 1}
    return {"singular_values": [values[case["id"]]] * 9} if case["id"] in values else None
"""
TESTS = """
from refca.conformance import case_tests

test_mine = case_tests("adapter:solve", ["edge"], known_failures="known.txt")
test_idle = case_tests(lambda case: None, ["edge"])
"""
MISSPELT = """
from refca.conformance import case_tests

def solve(case):
    if case["id"] == "two-by-two-ca":
        return {"total_inertia": (39 / 41) ** 2, "row_coords": "nonsense"}

test_mine = case_tests(solve, ["edge"], baseline="baseline.json")
"""


def their_run(folder, *options):
    return subprocess.run(
        [sys.executable, "-m", "pytest", *options],
        cwd=folder,
        env=os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "COLUMNS": "200"},
        capture_output=True,
        text=True,
    )


def with_baseline(folder, **more):
    (folder / "test_theirs.py").write_text(MISSPELT)
    cases = {"two-by-two-ca": {"total_inertia": 15}} | more
    (folder / "baseline.json").write_text(json.dumps({"format": 1, "cases": cases}))
    return folder


@pytest.mark.parametrize("options", ["", "-k two-by-two-ca", "-p xdist.plugin -n 1"])
def test_a_quiet_strict_run_passes_and_says_what_it_covered(tmp_path, options):
    if "xdist" in options:
        pytest.importorskip("xdist")
    done = their_run(with_baseline(tmp_path), "-q", "-W", "error", *options.split())
    assert done.returncode == 0, done.stdout
    assert re.search(r"only total_inertia\n *'row_coords'.*\n *PASSED: 1 passed", done.stdout)


def test_a_case_of_the_baseline_fails_where_it_would_be_skipped(tmp_path):
    done = their_run(with_baseline(tmp_path, **{"ring-ca": {"chi2": 15}}), "-q")
    assert done.returncode == 1 and "FAILED test_theirs.py::test_mine[ring-ca]" in done.stdout
    assert "1 below the baseline" in done.stdout


def test_each_case_is_a_test_with_its_verdict(tmp_path):
    (tmp_path / "adapter.py").write_text(ADAPTER)
    (tmp_path / "test_theirs.py").write_text(TESTS)
    (tmp_path / "known.txt").write_text("weighted-ca  # to do\ndiagonal-ca\n")
    done = their_run(tmp_path, "-v")
    verdicts = dict(re.findall(r"::test_(\S+) ([A-Z]+)", done.stdout))
    assert {name: x for name, x in verdicts.items() if x != "SKIPPED"} == {
        "mine[two-by-two-ca]": "PASSED",
        "mine[two-rows-ca]": "FAILED",
        "mine[blocks-ca]": "FAILED",
        "mine[weighted-ca]": "XFAIL",
        "mine[diagonal-ca]": "FAILED",
        "mine[something-was-checked]": "PASSED",
        "idle[something-was-checked]": "FAILED",
    }
    assert verdicts["mine[ring-ca]"] == "SKIPPED" and done.returncode == 1
    for said in "dimension 1 is 2, should be", "ended with status 3", "passes now":
        assert said in done.stdout
    assert "(to do)" in done.stdout and done.stdout.count("method and quantities") == 2


def test_other_runs_of_pytest_load_nothing_of_refca():
    plugins = importlib.metadata.entry_points(group="pytest11")
    assert [x for x in plugins if x.module.startswith("refca")] == []
