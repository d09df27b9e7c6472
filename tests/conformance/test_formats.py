"""The files in format_1 are frozen. Every release must open them: never write them again."""

import json
import shutil
from pathlib import Path

import pytest

from refca.cli import main

KNOWN = "verify adapter:solve --case two-by-two-*,two-rows-ca --known-failures known.txt --json"
BASELINE = f"{KNOWN} --baseline baseline.json"
RESULTS = "verify --results export --json"


@pytest.fixture(autouse=True)
def samples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("format_1"), tmp_path / "copy"))


def keys(value, path=""):
    """Each place in a JSON value, with its type."""
    if isinstance(value, list):
        return set().union(*(keys(x, f"{path}[]") for x in value))
    if isinstance(value, dict):
        return set().union(*(keys(x, f"{path}.{key}") for key, x in value.items()))
    return {(path, float if type(value) is int else type(value))}


def test_an_exported_folder_with_its_answers_is_graded(capsys):
    assert main(RESULTS.split()) == 0
    cases = json.loads(capsys.readouterr().out)["cases"]
    assert [(case["status"], len(case["quantities"])) for case in cases] == [
        ("pass", 4),
        ("pass", 5),
        ("pass", 4),
    ]


def test_known_failures_are_read_and_the_report_keeps_its_keys(capsys):
    assert main(KNOWN.split()) == 0
    now, then = map(json.loads, (capsys.readouterr().out, Path("report.json").read_text()))
    assert keys(then) <= keys(now)
    assert (now["format"], now["counts"]) == (then["format"], then["counts"])


def test_a_baseline_holds_what_it_recorded(capsys):
    assert main(BASELINE.split()) == 0
    Path("adapter.py").write_text(Path("adapter.py").read_text().replace(', "df": 1', ""))
    assert main(BASELINE.split()) == 1
    assert "no longer offered: df" in capsys.readouterr().out


def test_an_export_keeps_its_files_and_questions():
    names = ",".join(path.name for path in Path("export").iterdir() if path.is_dir())
    assert main(["cases", "export", "now", "--case", names]) == 0
    for then in Path("export").glob("*/*"):
        now = Path("now", *then.parts[1:])
        if then.name == "case.json":
            assert json.loads(then.read_text()).items() <= json.loads(now.read_text()).items()
        elif then.stem not in ("answer", "settings"):
            assert now.read_text() == then.read_text()


@pytest.mark.parametrize(
    ("version", "advice"), [("2", "upgrade refca"), ("0", "correct that number")]
)
@pytest.mark.parametrize(
    ("file", "line", "status"),
    [
        ("known.txt", KNOWN, 2),
        ("baseline.json", BASELINE, 2),
        ("export/manifest.json", RESULTS, 2),
        ("export/holes-quasi-ca-margins/case.json", RESULTS, 1),
        ("export/holes-quasi-ca-margins/answer.json", RESULTS, 1),
    ],
)
def test_another_format_is_refused(file, line, status, version, advice, capsys):
    text = Path(file).read_text()
    for mark in '"format": ', "format ":
        text = text.replace(f"{mark}1", mark + version)
    Path(file).write_text(text, encoding="utf-8-sig")
    assert main(line.split()) == status
    said = "".join(capsys.readouterr())
    assert f"has format {version}, and this refca reads format 1; {advice}" in said
