"""The scoreboard counts what happened, and its page explains every finding."""

import re
import shutil
from pathlib import Path

import pytest

from refca.conformance import adapters, load, markdown, run, scoreboard

PAGE = Path(__file__).parents[2] / "docs" / "scoreboard.md"
CASES = [x for x in load(["edge"]) if x.id in ("two-by-two-ca", "weighted-ca", "odd-symmetry")]


def measured(path):
    return path.read_text(encoding="utf-8").split(markdown.BEGIN)[1].split(markdown.END)[0].strip()


def test_a_row_counts_passes_among_the_offered_cases_and_findings_by_kind():
    def solve(case):
        if case["id"] == "odd-symmetry":
            raise ValueError("no")
        return {"total_inertia": (39 / 41) ** 2}

    toy, tuned = (adapters.Adapter("toy", "1.0", settings) for settings in ("defaults", "exact"))
    plain, right = run(solve, CASES), run(adapters.find("refca").function, CASES)
    text = "\n".join(scoreboard.blocks({toy: plain}, {tuned: right}, ["edge", "classic"]))
    assert "| toy | 1.0 | 1 of 3 | 1 finding in 1 case | 1 finding in 1 case | – | – |" in text
    assert "| toy | `exact` | 3 of 3 | – | – | – | – |" in text
    assert "| toy | 1 of 3 | – |" in text and "| total_inertia | 1 of 2 |" in text
    assert "| wrong | 1 | the cause is not known | total_inertia | `weighted-ca`: " in text


def test_the_command_keeps_the_prose_and_replaces_the_results_in_both_files(tmp_path):
    page, summary = tmp_path / "page.md", tmp_path / "summary.md"
    for path in page, summary:
        path.write_text(f"above\n{markdown.BEGIN}\nstale\n{markdown.END}\nbelow\n")
    argv = [str(page), "--summary", str(summary)]
    assert markdown.rewrite("", lambda: scoreboard.results(["refca"], ["classic"]), argv) == 0
    text, count = page.read_text(encoding="utf-8"), len(load(["classic"]))
    assert text.startswith("above\n") and text.endswith("\nbelow\n") and "stale" not in text
    assert f"| {count} of {count} | – |" in measured(summary)
    assert measured(page).startswith(measured(summary) + "\n\nEdition")


@pytest.mark.parametrize(
    ("text", "message"),
    [(f"{markdown.BEGIN}\nold\n{markdown.END}\n", "install R"), ("my notes\n", "has no place")],
)
def test_nothing_is_written_without_a_package_or_without_the_marks(
    tmp_path, monkeypatch, capsys, text, message
):
    monkeypatch.setattr(shutil, "which", lambda _: None)
    page = tmp_path / "page.md"
    page.write_text(text)
    assert markdown.rewrite("", lambda: scoreboard.results(["ca"]), [str(page)]) == 2
    assert message in capsys.readouterr().err
    assert page.read_text() == text


def test_a_message_stays_in_its_cell():
    assert markdown.table(["x"], [["a|b\n<i>"]]).endswith("| a\\|b &lt;i> |")


def test_the_published_page_is_of_these_cases_and_adapters():
    assert f": {len(load())} cases, " in measured(PAGE)
    assert all(f"\n| {name} | " in measured(PAGE) for name in adapters.NAMES)


def test_the_page_explains_every_finding():
    """Under each package, the prose names the smallest case of each of its findings."""
    prose = PAGE.read_text(encoding="utf-8").split(markdown.END)[1]
    explained = dict(re.findall(r"^### (\S+)\n(.*?)(?=^#)", prose, re.M | re.S))
    tables = re.findall(r"^### Findings for (\S+)\n\n((?:\|.*\n?)+)", measured(PAGE), re.M)
    assert len(tables) > 10
    smallest = [(name, x) for name, rows in tables for x in re.findall(r"\| (`\S+`)[: ]", rows)]
    assert [(name, x) for name, x in smallest if x not in explained.get(name, "")] == []


def test_the_readme_repeats_the_first_table():
    assert measured(PAGE).startswith(measured(PAGE.parents[1] / "README.md") + "\n\nEdition")
