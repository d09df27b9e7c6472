"""A function, a worker and a command: whatever one case does, the run goes on."""

import ast
import os
import subprocess
import sys
import time
import venv
from contextlib import closing
from pathlib import Path

import pytest

from refca import InputError
from refca.conformance import load, run
from refca.conformance.running import process, runners, worker

CASE = next(case for case in load("edge") if case.id == "two-by-two-ca")

# The adapter answers rightly, but on its second case ever it first does something else.
ADAPTER = """
import json, os, signal, subprocess, sys, time

def solve(case):
    with open("calls", "a") as log:
        print(os.getpid(), file=log)
    if len(open("calls").readlines()) == 2:
        {deed}
    return {{"singular_values": [39 / 41]}}

if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(solve(json.loads(line))))
"""
WAYS = {"worker": "adapter:solve", "command": [sys.executable, "adapter.py"]}
both_ways = pytest.mark.parametrize("way", WAYS)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def three_cases(way, deed, **options):
    Path("adapter.py").write_text(ADAPTER.format(deed=deed))
    first, second, third = run(WAYS[way], [CASE] * 3, **options)
    assert (first.status, third.status) == ("pass", "pass")
    return second


def ends(pid):
    for _ in range(100):
        state = Path("/proc", pid, "stat")
        if not state.exists() or state.read_text().split()[2] == "Z":
            return True
        time.sleep(0.05)
    return False


@both_ways
def test_one_process_serves_the_whole_run(way):
    assert three_cases(way, "pass").status == "pass"
    assert len(set(Path("calls").read_text().split())) == 1


@both_ways
@pytest.mark.parametrize(
    ("deed", "said"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("sys.exit('gave up')", "gave up"),
        ("os._exit(0)", "ended with status 0"),
        ("os.kill(os.getpid(), signal.SIGKILL)", "killed by signal 9"),
        ("return {'singular_values': [float('nan')]}", "is nan"),
        ("return {'singular_values': {1}}", ""),
        ("return 'garbage'", "garbage"),
    ],
)
def test_a_fault_fails_that_case_alone(way, deed, said):
    second = three_cases(way, deed)
    assert second.status == "fail" and said in second.message


@both_ways
def test_a_hang_is_ended_with_all_that_it_started(way):
    child = "[sys.executable, '-c', 'import time; time.sleep(600)']"
    deed = f"print(subprocess.Popen({child}).pid, file=open('child', 'w')); time.sleep(600)"
    assert "time limit of 1.5 s" in three_cases(way, deed, timeout=1.5).message
    assert ends(Path("child").read_text().strip())


@both_ways
@pytest.mark.parametrize(
    "deed",
    [
        "print('[1] loading'); print()",
        "print('x' * 10**6); print('y' * 10**6, file=sys.stderr)",
        "os.write(1, b'\\xff\\x00\\n')",
    ],
)
def test_printing_does_no_harm(way, deed):
    assert three_cases(way, deed).status == "pass"


@pytest.mark.parametrize("deed", ["print(json.dumps(case)); print('null')", "sys.stdin.read()"])
def test_a_function_cannot_reach_the_conversation(deed):
    assert three_cases("worker", deed).status == "pass"


def test_a_slow_command_that_prints_is_waited_for():
    assert three_cases("command", "print('working'); time.sleep(1.3)").status == "pass"


def test_a_line_that_only_begins_as_json_fails():
    assert "not one line of JSON" in three_cases("command", "print({'a': 1})").message


def test_an_endless_line_fails(monkeypatch):
    monkeypatch.setattr(process, "LONGEST_LINE", 2**20)
    assert "over 1 MB" in three_cases("command", "while True: print('x' * 9999, end='')").message


def test_a_byte_order_mark_and_windows_line_ends_are_read():
    script = "import os, sys\nfor _ in sys.stdin: os.write(1, b'\\xef\\xbb\\xbfnull\\r\\n')"
    assert [x.status for x in run([sys.executable, "-c", script], [CASE] * 2)] == [
        "unsupported"
    ] * 2


def test_a_command_that_waits_for_all_its_input_is_told_so(monkeypatch):
    monkeypatch.setattr(runners, "START", 0.01)
    with pytest.raises(InputError, match="only when its input ended"):
        run(
            [sys.executable, "-c", "import sys; sys.stdin.read(); print('null')"], [CASE], timeout=1
        )


def test_a_command_that_never_answers_fails_each_case(monkeypatch):
    monkeypatch.setattr(runners, "START", 0.01)
    found = run([sys.executable, "-c", "import time; time.sleep(600)"], [CASE] * 2, timeout=0.1)
    assert [x.message for x in found] == ["no answer within the time limit of 0.1 s"] * 2


@pytest.mark.parametrize(
    ("implementation", "said"),
    [
        ("adapter", "neither module:function"),
        ("adapter:", "lacks a part"),
        ("absent:solve", "No module named 'absent'"),
        ("absent.py:solve", "there is no file"),
        ("adapter:absent", "has no attribute 'absent'"),
        ("adapter:os", "not a function"),
        ("broken:solve", "SystemExit: 3"),
        ([], "the command is empty"),
        (["./absent"], "cannot start './absent'"),
    ],
)
def test_what_cannot_start_is_bad_input(implementation, said):
    Path("adapter.py").write_text("import os")
    Path("broken.py").write_text("raise SystemExit(3)")
    with pytest.raises(InputError, match=said):
        run(implementation, [CASE])


def test_a_command_that_fails_unasked_is_bad_input():
    with pytest.raises(InputError, match=r"cannot start .* can't open file"):
        run([sys.executable, "absent.py"], [CASE] * 5)


def test_a_file_may_be_named_by_its_path_and_answer_in_numpy():
    os.mkdir("a folder")
    Path("a folder/adapter.py").write_text(
        "import numpy as np\n"
        "def solve(case):\n"
        "    return {'singular_values': np.array([39 / 41 + 0j]), 'df': np.int8(1)}\n"
    )
    (found,) = run("a folder/adapter.py:solve", [CASE])
    assert (found.status, set(found.scores)) == ("pass", {"singular_values", "df"})


def test_a_function_in_this_process_may_raise_or_exit():
    assert "KeyError: 'absent'" in run(lambda case: case["absent"], [CASE])[0].message
    assert run(lambda case: sys.exit(0), [CASE])[0].status == "fail"


@pytest.mark.skipif(os.name == "nt", reason="no such signals")
@both_ways
def test_the_adapter_ends_when_the_run_is_killed(way):
    deed = "os.kill(os.getppid(), signal.SIGKILL); time.sleep(600)"
    Path("adapter.py").write_text(ADAPTER.format(deed=deed))
    script = f"from refca.conformance import *; run({WAYS[way]!r}, load('edge'))"
    assert subprocess.run([sys.executable, "-c", script]).returncode == -9
    assert ends(Path("calls").read_text().split()[-1])


@pytest.mark.parametrize("python", ["their env", "their env/bin/python"])
@pytest.mark.skipif(os.name == "nt", reason="another layout")
def test_another_environment_has_its_own_packages_and_none_of_ours(python, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    venv.create("their env", symlinks=True)
    (packages,) = Path("their env").glob("lib/*/site-packages")
    (packages / "results.py").write_text("VALUE = 39 / 41")  # named as a neighbour of the worker
    Path("adapter.py").write_text(
        "import importlib.util, results\n"
        "assert not importlib.util.find_spec('numpy')\n"
        "def solve(case): return {'singular_values': [results.VALUE]}"
    )
    with closing(runners.runner_for("adapter:solve", python=python)) as runner:
        assert runner.ask(CASE.question()) == {"singular_values": [39 / 41]}


def test_the_worker_has_the_syntax_and_annotations_of_python_3_6():
    tree = ast.parse(Path(worker.__file__).read_text(), feature_version=(3, 6))
    hints = [getattr(x, key, None) for x in ast.walk(tree) for key in ("annotation", "returns")]
    assert {type(x) for x in hints if x} == {ast.Name, ast.Constant}
