"""The scoreboard counts what happened, and claims no cause that it has not seen."""

import re
import shutil
from pathlib import Path

import pytest

from refca.conformance import adapters, load, markdown, run, scoreboard
from refca.conformance.adapters.findings import FINDINGS, UNEXPLAINED

PAGE = Path(__file__).parents[2] / "docs" / "scoreboard.md"
CASES = [x for x in load(["edge"]) if x.id in ("two-by-two-ca", "weighted-ca", "odd-symmetry")]


def one_value(case):
    return {"singular_values": [39 / 41]} if case["method"] == "ca" else None


def test_a_row_counts_passes_among_the_offered_and_a_new_failure_is_not_explained():
    toy, tuned = (adapters.Adapter("toy", "1.0", settings) for settings in ("defaults", "exact"))
    plain, mended = run(one_value, CASES), run(adapters.find("refca").function, CASES)
    text = "\n".join(scoreboard.blocks({toy: plain}, {tuned: mended}, ["edge", "scale"]))
    assert "| toy | 1.0 | 1 of 2 | – | 1 | 0.0, 7.5 |" in text
    assert "| toy | `defaults` | ca |" in text and "| eigenvalues | 1 of 2 |" in text
    assert UNEXPLAINED in text
    assert "Cases: 1 at the defaults, 0 with other settings" in text
    assert "In weighted-ca, singular_values: has 1 of the 2" in text


def test_a_failure_under_other_settings_alone_is_listed_too():
    toy, tuned = (adapters.Adapter("toy", "1.0", settings) for settings in ("defaults", "rough"))
    right, wrong = run(adapters.find("refca").function, CASES), run(one_value, CASES)
    text = "\n".join(scoreboard.blocks({toy: right}, {tuned: wrong}, ["edge"]))
    assert UNEXPLAINED in text and "- with other settings: weighted-ca" in text


def found(package, outcome):
    return [x.finding for x in scoreboard.faults(package, outcome)]


def test_a_finding_is_only_for_its_package_and_its_symptom():
    (dropped,) = run(one_value, [x for x in CASES if x.id == "weighted-ca"])
    assert "dropped" in found("ade4", dropped)[0] and found("MASS", dropped) == [UNEXPLAINED]
    for crashed in run(lambda case: 1 / 0, CASES):
        assert {text for x in adapters.NAMES for text in found(x, crashed)} == {UNEXPLAINED}


def test_a_known_fault_does_not_cover_for_another_in_the_same_case():
    (both,) = run(lambda case: one_value(case) | {"chi2": 1}, [x for x in CASES if "weig" in x.id])
    assert sorted(x == UNEXPLAINED for x in found("ade4", both)) == [False, True]


def test_the_command_keeps_the_prose_and_replaces_the_results(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"above\n{markdown.BEGIN}\nstale\n{markdown.END}\nbelow\n")
    assert markdown.rewrite("", lambda: scoreboard.results(["refca"], ["papers"]), [str(page)]) == 0
    text, count = page.read_text(encoding="utf-8"), len(load(["papers"]))
    assert text.startswith("above\n") and text.endswith("\nbelow\n") and "stale" not in text
    assert f"| {count} of {count} | 0 |" in text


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


def test_the_published_page_is_of_these_cases_and_explains_every_failure():
    text = PAGE.read_text(encoding="utf-8")
    assert f"\n{len(load())} cases, " in text
    assert all(f"\n| {name} | " in text for name in adapters.NAMES)
    assert UNEXPLAINED not in text
    assert all(finding.text in text for finding in FINDINGS)


def test_the_readme_repeats_the_page():
    readme, page = (x.read_text(encoding="utf-8") for x in (PAGE.parents[1] / "README.md", PAGE))
    rows = re.findall(r"^(\| \S+ \| \S+ \| \d+ of \d+ \|) (\d+) of (\d+) \|$", readme, re.M)
    assert len(rows) == 12
    for start, passed, offered in rows:
        (line,) = (line for line in page.splitlines() if line.startswith(start))
        suites = zip(*re.findall(r"(\d+) of (\d+)", line), strict=True)
        assert [sum(map(int, counts)) for counts in suites] == [int(passed), int(offered)]
