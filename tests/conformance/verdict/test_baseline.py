"""A baseline is written from one adapter, which then changes."""

import json
from pathlib import Path

import pytest

from refca.cli import main
from refca.conformance import Outcome, Score
from refca.conformance.verdict.baseline import losses

ADAPTER = """
from math import nan
right = 39 / 41
def solve(case):
    if case["id"] == "diagonal-ca":
        return {{"singular_values": [1] * 9}}
    return {answer}
"""
BOTH = "{'singular_values': [right * (1 + %s)], 'df': 1}"
RUN = "verify adapter:solve --case two-by-two-ca,diagonal-ca"


@pytest.fixture
def verify(tmp_path, monkeypatch, capsys):
    """Run with this answer to two-by-two-ca, and give the status and all that was said."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")

    def run(answer, options, line=RUN):
        Path("adapter.py").write_text(ADAPTER.format(answer=answer))
        return main(f"{line} {options}".split()), "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (BOTH % 5e-12, None),
        (BOTH % 5e-11, "singular_values has 10.3 digits, and 12.5 in the baseline"),
        ("{'singular_values': [right]}", "no longer offered: df"),
        ("{'singular_vals': [right], 'df': 1, 'total_inertia': right**2}", "offered: singular_v"),
        ("None", "is in the baseline, and no longer offered"),
    ],
)
def test_what_would_pass_alone_fails_if_something_was_lost(verify, answer, said):
    assert verify(BOTH % 3e-13, "--write-baseline b.json")[0] == 0
    assert verify(answer, "")[0] == 0
    status, out = verify(answer, "--baseline b.json --junit r.xml")
    assert status == bool(said) == ("<failure" in Path("r.xml").read_text())
    assert not said or (said in out and "1 below the baseline" in out.splitlines()[-1])


@pytest.mark.parametrize(
    ("then", "now"),
    [
        (BOTH % 3e-8, BOTH % "nan"),
        (BOTH % 3e-8, BOTH % 1e-3),
        (BOTH % 0.1, BOTH % "nan"),
        (BOTH % 0.1, "{'singular_values': [], 'df': 1}"),
        ("1 / 0", "None"),
    ],
)
def test_a_known_failure_may_not_get_worse(verify, then, now):
    assert verify(then, "--write-baseline b.json --write-known-failures k.txt")[0] == 1
    assert verify(then, "--baseline b.json --known-failures k.txt")[0] == 0
    assert verify(now, "--known-failures k.txt")[0] == 0
    status, out = verify(now, "--baseline b.json --known-failures k.txt --json")
    assert status == 1 and sum(bool(x["losses"]) for x in json.loads(out)["cases"]) == 1


def test_a_baseline_excuses_no_failure(verify):
    verify(BOTH % 0.1, "--write-baseline b.json")
    status, out = verify(BOTH % 0.1, "--baseline b.json")
    assert status == 1 and "excuses no failure" in out and "below the baseline" not in out


def test_gains_and_cases_that_were_not_chosen_get_a_note(verify):
    verify("{'singular_values': [right]}", "--write-baseline b.json")
    status, out = verify(BOTH % 0, "--baseline b.json", RUN.removesuffix(",diagonal-ca"))
    assert status == 0 and "than the baseline holds: 1" in out and "were not run: 1" in out


def test_digits_beyond_the_conditioning_were_luck():
    def lost(case, digits):
        scores = {"row_coordinates": Score(True, digits, 4, given=1.0, right=1.0)}
        return losses(Outcome(case, "", "ca", "pass", scores), {case: {"row_coordinates": 12}})

    assert lost("vote-ca", 7) and lost("nearly-tied-8-ca", 2) and not lost("nearly-tied-8-ca", 7)


def test_a_case_that_left_the_folder_of_results_is_lost(verify):
    verify(BOTH % 0, "--write-baseline b.json")
    verify(None, "--case two-by-two-ca", "cases export work")
    Path("work/two-by-two-ca/answer.json").write_text(
        f'{{"singular_values": [{39 / 41}], "df": 1}}'
    )
    status, out = verify(None, "--baseline b.json", "verify --results work")
    assert status == 1 and "FAIL diagonal-ca" in out and "1 passed" in out


def test_a_run_that_checked_nothing_writes_none(verify):
    status, out = verify(None, "--write-baseline b.json", RUN.removesuffix(",diagonal-ca"))
    assert status == 1 and "was not written" in out and not Path("b.json").exists()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "is not JSON"),
        ('{"format": 1, "cases": {\n<<<<<<< HEAD', "line 2"),
        ("[]", "is not a baseline"),
        ('{"cases": {"diagonal-ca": {}}}', "is not a baseline"),
        ('{"format": 1, "cases": [{"id": "diagonal-ca"}]}', "is not a baseline"),
        ('{"format": 1, "cases": {"diagonal-ca": 15}}', "for 'diagonal-ca'"),
        ('{"format": 1, "cases": {"diagonal-ca": {"df": NaN}}}', "for 'diagonal-ca'"),
        ('{"format": 1, "cases": {"diagonal-ca": {"df": "15"}}}', "for 'diagonal-ca'"),
        ('{"format": 1, "cases": {"vote-ca": {"df": 15}}}', "leave out --baseline"),
    ],
)
def test_a_file_that_can_guard_nothing_is_refused(verify, text, said):
    Path("b.json").write_text(text)
    status, out = verify(None, "--baseline b.json")
    assert status == 2 and said in out
