"""`refca reproduce`."""

import json
from collections import Counter
from html import escape
from pathlib import Path
from xml.etree import ElementTree

import pytest

from refca.cli import main
from reproductions import overview, reproduce
from reproductions.summary import summary
from tests.reproductions.changes import change_cell


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_everything(capsys):
    assert main(["reproduce", "--json"]) == 0
    output = capsys.readouterr()
    result = json.loads(output.out, parse_constant=pytest.fail)
    assert (output.err, result["version"]) == ("", 1)
    keys = {"id", "paper", "table", "quantity", "printed", "computed", "verdict"}
    assert all(keys <= set(claim) for claim in result["claims"])
    assert sum(claim["kind"] == "number" for claim in result["claims"]) > 250
    echoes = [c for c in result["claims"] if c["echo"] and c["verdict"] == "match"]
    assert len(echoes) == result["counts"]["echo"] == 96
    assert sum(result["counts"].values()) == len(result["claims"])

    figures = list(map(Path, result["figures"]))
    assert Counter(path.suffix for path in figures) == {".png": 19, ".svg": 19}
    assert {*figures, Path(result["report"])} == set(Path("refca-report").iterdir())
    assert all(path.read_bytes().startswith(b"\x89PNG") for path in figures[::2])
    assert all(ElementTree.parse(path).getroot().tag.endswith("svg") for path in figures[1::2])

    page = Path(result["report"]).read_text("utf-8")
    assert page.count("<img") == page.count(" src=") == page.count('src="data:') == 19
    first_screen = page.partition("<h2")[0]
    assert "<td>χ² statistic</td><td>5353.33</td><td>5353.33</td><td>match</td>" in first_screen
    assert "<td>293</td><td>275</td><td>Explained. The printed value results if" in first_screen
    assert all(escape(claim["quantity"]) in page for claim in result["claims"])
    assert "<td>17045</td>" in page  # a cell of a table


def test_the_summary_opens_with_the_papers_numbers_and_fits_a_terminal():
    text = summary(reproduce(), in_full=False)
    lines = text.splitlines()
    assert [line.split() for line in lines[:3]] == [
        ["vote", "printed", "computed"],
        ["independence"],
        ["χ²", "statistic", "5353.33", "5353.33"],
    ]
    assert lines[2].index("5353") == lines[0].index("printed")
    assert lines[2].rindex("5353") == lines[0].index("computed")
    assert max(map(len, lines)) < 80
    words = " ".join(text.split())
    assert "χ² statistic 293 275 Explained. The printed value results if" in words
    assert "χ² statistic 16985 16985.85 Truncated." in words
    assert "221 matching results, 96 matches that repeat input data" in words
    assert all(word in words for word in ("87.9%", ">.25", "1 in whorls"))


def test_the_full_summary_shows_every_difference():
    ledgers = reproduce()
    text = " ".join(summary(ledgers, in_full=True).split())
    for claim in overview.claims_of(ledgers):
        if claim.verdict not in ("match", "unavailable"):
            computed = overview.computed_text(claim)
            assert f"{claim.quantity}: printed {claim.printed}, computed {computed}" in text
        if claim.verdict != "match":
            assert claim.note in text
    assert "201 → 211" in text


def test_an_example_without_numbers_has_no_headline_table(capsys):
    assert main(["reproduce", "simulated"]) == 0
    assert capsys.readouterr().out.startswith("All ")
    assert "Verdict and reason" not in Path("refca-report/report.html").read_text("utf-8")


def test_one_table_into_a_chosen_folder(capsys):
    assert main(["reproduce", "whorls", "--out", "a/b"]) == 0
    output = capsys.readouterr().out
    assert "All 29 printed numbers have their recorded verdict." in output
    assert "bitterling" not in output
    assert sorted(path.name for path in Path("a/b").iterdir()) == [
        "deleeuw_heijden-figure-7.png",
        "deleeuw_heijden-figure-7.svg",
        "report.html",
    ]


def test_a_departure_is_status_1_and_is_named(capsys, monkeypatch):
    change_cell(monkeypatch, "vote", 0, 1, by=1)
    assert main(["reproduce", "vote"]) == 1
    assert "vote/independence-chi2: unexplained, recorded as match" in capsys.readouterr().out
    assert "no longer have their recorded" in Path("refca-report/report.html").read_text("utf-8")
    assert main(["reproduce", "vote", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["claims"][0]["departs"] is True


def test_an_unknown_name_is_status_2_and_writes_nothing(capsys):
    assert main(["reproduce", "vote", "voet", "--json"]) == 2
    output = capsys.readouterr()
    assert (output.out, output.err.count("\n"), list(Path().iterdir())) == ("", 1, [])
    assert "'voet'" in output.err and "vote" in output.err and "heijden_1990" in output.err


def test_a_file_in_place_of_the_folder_is_status_2_and_is_kept(capsys):
    Path("notes").write_text("mine")
    assert main(["reproduce", "vote", "--out", "notes"]) == 2
    assert "cannot write" in capsys.readouterr().err
    assert Path("notes").read_text() == "mine"


def test_a_write_that_fails_leaves_no_figures_behind(capsys):
    Path("out/report.html").mkdir(parents=True)
    assert main(["reproduce", "whorls", "--out", "out"]) == 2
    assert "cannot write" in capsys.readouterr().err
    assert [path.name for path in Path("out").iterdir()] == ["report.html"]


def test_help_lists_the_names(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["reproduce", "--help"])
    output = capsys.readouterr().out
    assert all(word in output for word in ("refca reproduce bitterling", "saporta_1985", "whorls"))
