"""`case_tests` in someone else's test suite."""

import importlib.metadata
import os
import re
import subprocess
import sys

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


def test_each_case_is_a_test_with_its_verdict(tmp_path):
    (tmp_path / "adapter.py").write_text(ADAPTER)
    (tmp_path / "test_theirs.py").write_text(TESTS)
    (tmp_path / "known.txt").write_text("weighted-ca  # to do\ndiagonal-ca\n")
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-v"],
        cwd=tmp_path,
        env=os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "COLUMNS": "200"},
        capture_output=True,
        text=True,
    )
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


def test_other_runs_of_pytest_load_nothing_of_refca():
    plugins = importlib.metadata.entry_points(group="pytest11")
    assert [x for x in plugins if x.module.startswith("refca")] == []
