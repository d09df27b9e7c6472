"""`refca verify` and `refca cases`: options, output and exit status."""

import json
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from refca.cli import main

ADAPTER = r"""
import os, sys
print("loading")

def right(case):
    print({"a": 1}); os.system("echo from a child"); print("noise", file=sys.stderr)
    return {"singular_values": [39 / 41]} if case["id"] == "two-by-two-ca" else None

def mixed(case):
    if case["id"] == "two-rows-ca":
        return {"error": "<b>&\"]]> \x00\x1b[2J \ud800 \ufffe χ² # \n\u2028more"}
    return {"singular_values": [39 / 41], "chi2": 74.2} if right(case) else None

def nan(case):
    return {"singular_values": [float("nan")]}

def three_rows(case):
    if case["method"] == "ca":
        rows = [row for row in case["counts"] if any(row)]
        return {"df": 1, "total_inertia": -1} if len(rows) >= 3 else {"unsupported": "too small"}

def idle(case):
    return None

def weights(case):
    return {"row_weights": [0.5, 0.5]} if right(case) else None
"""
FEW = "--case two-by-two-*,two-rows-ca"


@pytest.fixture
def refca(tmp_path, monkeypatch, capfd):
    """Run a command line beside the adapter, and give its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    Path("adapter.py").write_text(ADAPTER, encoding="utf-8")

    def run(line):
        try:
            status = main(shlex.split(line))
        except SystemExit as end:
            status = end.code
        return status, *capfd.readouterr()

    return run


def statuses(out):
    return {case["id"]: case["status"] for case in json.loads(out)["cases"]}


def test_a_pass_says_what_it_leaves_open(refca):
    status, out, _ = refca(f"verify adapter:right {FEW}")
    assert status == 0 and out.splitlines()[-3:] == [
        "ran 3 of the 306 cases of edition 3",
        "checked ca in part: 1 of 2 cases, only singular_values",
        "PASSED: 1 passed, 2 unsupported; checked 1 of 2 methods, 1 only in part",
    ]


def test_a_package_by_name_and_a_pass_with_fewer_digits(refca):
    status, out, _ = refca("verify refca --case nearly-independent-9-ca")
    assert status == 0 and out.startswith("refca 0.") and "fewer digits are required" in out


def test_json_stands_alone_whatever_the_adapter_prints(refca):
    line = [sys.executable, "-m", "refca", "verify", "adapter:right", "--json", *FEW.split()]
    done = subprocess.run(line, capture_output=True, check=True)
    assert json.loads(done.stdout)["counts"]["pass"] == 1


@pytest.mark.skipif(os.name == "nt", reason="no such signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGHUP"])
def test_a_cancelled_run_ends_the_adapter(refca, name):
    number = getattr(signal, name)
    Path("cancel.py").write_text(
        "import os, time\n"
        "def solve(case):\n"
        "    print(os.getpid(), file=open('pid', 'w'), flush=True)\n"
        f"    os.kill(os.getppid(), {int(number)})\n"
        "    time.sleep(600)\n"
    )
    before = signal.signal(number, signal.default_int_handler)  # a background job ignores it
    try:
        assert refca("verify cancel:solve")[0] == 128 + number
    finally:
        signal.signal(number, before)
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("pid").read_text()), 0)


def test_json_is_strict(refca):
    status, out, _ = refca("verify adapter:nan --case two-by-two-ca --json")
    (case,) = json.loads(out, parse_constant=pytest.fail)["cases"]
    assert status == 1 and case["quantities"]["singular_values"]["given"] is None


@pytest.mark.parametrize("name", ["idle", "weights"])
def test_a_run_that_checked_nothing_fails(refca, name):
    status, out, _ = refca(f"verify adapter:{name} {FEW} --junit r.xml")
    assert status == 1 and "nothing was checked" in out
    assert ElementTree.parse("r.xml").getroot().get("failures") == "1"


def test_digits_set_the_threshold(refca):
    line = "verify adapter:mixed --case two-by-two-ca --digits"
    assert [refca(f"{line} {digits}")[0] for digits in (4, 4.5)] == [0, 1]


def test_any_text_stays_text(refca):
    status, out, _ = refca(f"verify adapter:mixed {FEW} --junit new/r.xml")
    assert status == 1 and "\x1b" not in out
    root = ElementTree.parse("new/r.xml").getroot()
    assert [root[0].get(x) for x in ("tests", "failures", "skipped")] == ["3", "2", "1"]
    failure = root.find(".//testcase[@name='two-rows-ca']/failure")
    assert failure.get("message").startswith('<b>&"]]> \\x00') and "χ²" in failure.text
    assert refca(f"verify adapter:right {FEW} --junit new/r.xml")[0] == 0
    assert ElementTree.parse("new/r.xml").find(".//failure") is None


def test_junit_has_times_and_only_what_jenkins_allows(refca):
    allowed = {  # by junit-10.xsd of its xUnit plugin
        "testsuites": {"name", "tests", "failures", "errors", "time"},
        "testsuite": {"name", "tests", "failures", "errors", "time", "skipped"},
        "testcase": {"name", "classname", "time"},
        "failure": {"message"},
        "skipped": {"message"},
        "system-out": set(),
    }
    out = refca(f"verify adapter:mixed {FEW} --junit r.xml")[1]
    root = ElementTree.parse("r.xml").getroot()
    assert {x.tag: set(x.attrib) for x in root.iter()} == allowed
    assert float(root.get("time")) > 0
    assert root.findtext(".//system-out") == out.split("\n\n")[-1].strip()


def test_the_files_are_written_though_the_output_is_a_closed_pipe(refca):
    line = "verify refca --suite edge --method ca --json --junit r.xml --write-baseline b.json"
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "refca", *line.split()], stdout=writer)
    os.close(writer)
    assert done.returncode == 141 and ElementTree.parse("r.xml").find(".//testcase") is not None
    assert "two-by-two-ca" in json.loads(Path("b.json").read_text())["cases"]


def test_the_verdict_is_shown_though_a_file_cannot_be_written(refca):
    status, out, errors = refca(f"verify adapter:right {FEW} --junit adapter.py/r.xml")
    assert status == 2 and "PASSED" in out and "cannot write" in errors


def test_failures_are_grouped_and_verbose_keeps_the_cases(refca):
    line = "verify adapter:nan --suite papers --method ca"
    short, full = (refca(line + x)[1] for x in ("", " -v"))
    assert short.count("WRONG in ") == 1 == full.count("WRONG in 9 cases")
    assert (short.count("FAIL "), full.count("FAIL ")) == (0, 9)
    assert "findings: 1 wrong" in short.splitlines()[-1]


def test_generated_cases_are_added_for_the_offered_methods_shrunk_and_run_again(refca):
    line = "verify adapter:three_rows --json --case"
    report = json.loads(refca(f"{line} random-* --random 5 --seed 7")[1])
    assert [x["id"] for x in report["cases"]] == [f"random-ca-7-{k}" for k in range(1, 6)]
    smallest = next(x for x in report["findings"] if "total_inertia" in x["quantities"])["smallest"]
    assert len(smallest["case"]["counts"]) == 3 and len(smallest["case"]["counts"][0]) == 2
    status, out, _ = refca(f"{line} {smallest['id']} --write-known-failures known.txt")
    (again,) = json.loads(out)["cases"]
    assert status == 1 and again in report["cases"]
    status, out, _ = refca(f"{line} {smallest['id']} --known-failures known.txt")
    assert status == 0 and "name no case" not in out


def test_many_generated_cases_save_work_but_lose_no_failure(refca, monkeypatch):
    monkeypatch.setattr("refca.cli.verify.UNEXPLAINED", 1)
    monkeypatch.setattr("refca.cli.verify.TRIALS", 2)
    line = "verify adapter:%s --json --case random-* --random 5 --seed 7 --method ca"
    assert len(statuses(refca(line % "idle")[1])) == 2
    assert list(statuses(refca(line % "nan")[1]).values()) == ["fail"] * 5


def test_generated_cases_that_are_not_run_get_a_note_with_the_true_reason(refca):
    line = "verify adapter:right --random 1 --case two-by-two-ca"
    assert "note: --case or --method leaves out all the generated cases" in refca(line)[1]
    assert "note: the adapter declined all the generated" in refca(f"{line},random-mca-*")[1]


def test_declined_cases_are_listed_with_their_reason(refca):
    out = refca(f"verify adapter:three_rows {FEW}")[1]
    assert "not checked (too small): 'two-by-two-ca', 'two-rows-ca'" in out


def test_known_failures_are_written_excused_and_missed(refca):
    assert refca(f"verify adapter:mixed {FEW} --write-known-failures known.txt")[0] == 1
    status, out, _ = refca(f"verify adapter:mixed {FEW} --known-failures known.txt --json")
    assert status == 0 and json.loads(out)["counts"]["known_failure"] == 2
    status, out, _ = refca(f"verify adapter:right {FEW} --known-failures known.txt")
    assert status == 1 and "UNEXPECTED PASS two-by-two-ca" in out
    assert "two-rows-ca is a known failure, but is not offered" in out


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("two-by-two-ca", "known_failure"),
        ("two-by-two-ca chi2 g2 # why", "known_failure"),
        ("two-by-two-ca g2", "fail"),
        ("two-by-two-ca chi2 singular_values", "unexpected_pass"),
        ("# two-by-two-ca", "fail"),
    ],
)
def test_a_known_failure_excuses_only_what_it_names(refca, entry, expected):
    Path("known.txt").write_text(f"{entry}\r\ngone-ca\r\n", encoding="utf-8-sig")
    _, out, _ = refca("verify adapter:mixed --case two-by-two-ca --known-failures known.txt --json")
    assert statuses(out) == {"two-by-two-ca": expected}
    assert "known failures that name no case: 'gone-ca'" in json.loads(out)["notes"]


def test_known_crashes_alone_are_no_pass(refca):
    Path("known.txt").write_text("two-rows-ca")
    assert refca("verify adapter:mixed --case two-rows-ca --known-failures known.txt")[0] == 1


def test_a_command_with_quotes(refca):
    Path("my adapter.py").write_text(
        "import sys\nfor _ in sys.stdin: print('{\"eigenvalues\": %r}' % (39 / 41) ** 2)"
    )
    command = shlex.quote(shlex.join([sys.executable, "my adapter.py"]))
    status, out, _ = refca(f"verify --command {command} {FEW} --json")
    assert status == 1 and list(statuses(out).values()) == ["unsupported", "pass", "fail"]


def test_export_and_results(refca):
    assert refca(f"cases export work {FEW}")[0] == 0
    assert refca("verify --results work")[0] == 1
    Path("work/two-by-two-ca/answer.json").write_text('{"singular_values": [0.9512]}')
    status, out, _ = refca("verify --results work --digits 4 --json")
    assert status == 0 and list(statuses(out).values()) == ["unsupported", "pass", "unsupported"]
    assert "holds none of the chosen cases" in refca("verify --results work --suite papers")[2]


def test_cases_are_listed_chosen_and_shown(refca):
    cases = json.loads(refca("cases --suite scale --suite edge --method mca --json")[1])["cases"]
    found = {(case["suite"], case["source"], case["method"]) for case in cases}
    assert found == {("scale", "full SVD", "mca"), ("edge", "certified", "mca")}
    assert len(refca(f"cases {FEW}")[1].splitlines()) == 3
    assert json.loads(refca("cases show two-by-two-ca")[1])["counts"] == [[40, 1], [1, 40]]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("verify", "is required"),
        ("verify adapter:right --results x", "not allowed"),
        ("verify adapter:absent", "cannot load"),
        ("verify --command 'a \"b'", "check its quotes"),
        ("verify --results .", "no manifest.json"),
        ("verify adapter:right --suite paper", "choose one of"),
        ("verify adapter:right --suite all,paper", "choose one of"),
        ("verify adapter:right --method pca", "choose one of"),
        ("verify adapter:right --suite scale --method qha", "no case of that method"),
        ("verify adapter:right --case two-by-to-ca", "did you mean 'two-by-two-ca'"),
        ("verify adapter:right --digits 0", "digits is 0"),
        ("verify adapter:right --timeout nan", "timeout is nan"),
        ("verify adapter:right --junit adapter.py", "is not a report"),
        ("verify adapter:right --junit .", "is not a report"),
        ("verify adapter:right --junit k.xml --write-known-failures k.xml", "name another"),
        ("verify adapter:right --write-known-failures adapter.py", "exists"),
        ("verify adapter:right --write-baseline adapter.py", "exists"),
        ("verify adapter:right --write-baseline b --write-known-failures b", "name another"),
        ("verify adapter:right --baseline b.xml --junit b.xml", "name another"),
        ("verify adapter:right --baseline absent.json", "cannot read"),
        ("verify adapter:right --baseline ''", "cannot read"),
        ("verify adapter:right --python absent/venv", "there is no Python"),
        ("verify adapter:right --python ''", "there is no Python"),
        ("verify refca --python python3", "is for MODULE:FUNCTION"),
        ("verify adapter:right --known-failures absent.txt", "cannot read"),
        ("verify adapter:right --known-failures adapter.py", "line 2: 'os,' is not a quantity"),
        ("verify adapter:right --edition 4", "there is no edition 4"),
        ("verify adapter:right --edition 0", "there is no edition 0"),
        ("verify adapter:right --edition 1 --suite classic", "edition"),
        ("verify adapter:right --random -1", "whole number"),
        ("verify adapter:right --random 1 --seed -1", "whole number"),
        ("verify adapter:right --seed 1", "add --random"),
        ("verify adapter:right --case random-pca-0-1", "none of the chosen cases"),
        ("cases show", "write one of"),
        ("cases show vote-*", "give one id"),
        ("cases export .", "is in use"),
    ],
)
def test_bad_usage_is_status_2_and_changes_nothing(refca, line, said):
    status, out, errors = refca(line)
    assert (status, out) == (2, "") and said in errors and errors.count("\n") <= 2
    assert Path("adapter.py").read_text(encoding="utf-8") == ADAPTER
