"""Whatever a function, a worker or a command does in one case, the run goes on."""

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

# This adapter gives the right answer, but on its second call it first runs the line `deed`.
ADAPTER = """
import json, os, subprocess, sys, time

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
# Hangs for a minute, and shows that it is running by writing to a file.
HANG = "[(open('alive', 'ab', 0).write(b'.'), __import__('time').sleep(0.02)) for _ in range(3000)]"
WINDOWS = os.name == "nt"
LIMIT = 5 if WINDOWS else 1.5  # seconds, within which a new Python process has started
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


def has_ended():
    """Whether the process that ran `HANG` has stopped writing."""
    for _ in range(20):
        before = os.path.getsize("alive")
        time.sleep(0.25)
        if os.path.getsize("alive") == before:
            return True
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
        ("os.kill(os.getpid(), 9)", "status 9" if WINDOWS else "killed by signal 9"),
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
    deed = f"subprocess.run([sys.executable, '-c', {HANG!r}])"
    assert f"time limit of {LIMIT} s" in three_cases(way, deed, timeout=LIMIT).message
    assert has_ended()


def test_a_hang_behind_a_launcher_is_ended_and_no_other_process():
    launcher = Path("launch.bat" if WINDOWS else "launch.sh").absolute()
    launcher.write_text(
        f'{"@echo off" if WINDOWS else "#!/bin/sh"}\n"{sys.executable}" adapter.py\nexit\n'
    )
    launcher.chmod(0o755)
    Path("adapter.py").write_text(ADAPTER.format(deed=HANG))
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as other:
        found = run([str(launcher)], [CASE] * 3, timeout=LIMIT)
        assert [x.status for x in found] == ["pass", "fail", "pass"]
        assert has_ended() and other.poll() is None
        other.communicate(b"\n")


@both_ways
def test_a_process_whose_parent_has_exited_is_ended_too(way):
    wait = "[time.sleep(0.05) for _ in iter(lambda: os.path.exists('alive'), True)]"
    deed = f"subprocess.Popen([sys.executable, '-c', {HANG!r}]); {wait}; os._exit(1)"
    assert "ended with status 1" in three_cases(way, deed).message
    assert has_ended()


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
        ("adapter:", "not of the form module:function"),
        (r"C:\x\adapter", "not of the form module:function"),
        (r"C:\x\adapter.py", r"name the function .*adapter\.py:solve"),
        ("adapter.py", r"as in adapter\.py:solve"),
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


def test_a_command_that_fails_without_a_question_is_bad_input():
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


@both_ways
def test_the_adapter_ends_when_the_run_is_killed(way):
    Path("adapter.py").write_text(ADAPTER.format(deed=HANG))
    script = f"from refca.conformance import *; run({WAYS[way]!r}, load('edge'))"
    with subprocess.Popen([sys.executable, "-c", script]) as refca:
        while refca.poll() is None and not os.path.exists("alive"):
            time.sleep(0.05)
        refca.kill()
    assert has_ended()


@pytest.mark.parametrize(
    "python", ["env", "env/" + ("Scripts/python.exe" if WINDOWS else "bin/python")]
)
def test_another_environment_has_its_own_packages_and_none_of_ours(python, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    venv.create("their env", symlinks=not WINDOWS)
    (packages,) = Path("their env").glob("[Ll]ib/**/site-packages")
    (packages / "results.py").write_text("VALUE = 39 / 41")  # named as a neighbour of the worker
    Path("adapter.py").write_text(
        "import importlib.util, results\n"
        "assert not importlib.util.find_spec('numpy')\n"
        "def solve(case): return {'singular_values': [results.VALUE]}"
    )
    with closing(runners.runner_for("adapter:solve", python=f"their {python}")) as runner:
        assert runner.ask(CASE.question()) == {"singular_values": [39 / 41]}


def test_the_worker_has_the_syntax_and_annotations_of_python_3_6():
    tree = ast.parse(Path(worker.__file__).read_text(), feature_version=(3, 6))
    hints = [getattr(x, key, None) for x in ast.walk(tree) for key in ("annotation", "returns")]
    assert {type(x) for x in hints if x} == {ast.Name, ast.Constant}
