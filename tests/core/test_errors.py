"""Errors and notes carry their kind and their option as data."""

import json
import pickle
import subprocess
import sys

import pytest

import refca
from refca.core import messages
from refca.core.messages import WarningNote, for_command, option, quoted

LACKING = {"a": ["x", None, "y"], "b": ["u", "v", "v"]}


def test_an_error_has_its_kind_and_option_also_in_another_process():
    with pytest.raises(refca.InputError, match="; fill it in, or set missing to") as caught:
        refca.mca(LACKING, missing="error")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.kind, copy.option, str(copy)) == ("missing-value", "missing", str(caught.value))
    assert copy.problem == "record '1' has no value for 'a'"


def test_a_command_gets_flags_and_leaves_the_users_words_alone():
    records = {"set missing to": LACKING["a"], "b": LACKING["b"]}
    with for_command(), pytest.raises(refca.InputError, match=r"'set missing to'.*set --missing"):
        refca.mca(records, missing="error")


def test_a_warning_has_the_kind_of_its_note():
    with pytest.warns(refca.RefcaWarning) as caught:
        solution = refca.ca([[1, 2], [0, 0], [3, 1]])
    assert caught[0].message.kind == solution.notes[0].kind == "set-aside"


def test_a_note_is_still_a_text():
    note = pickle.loads(pickle.dumps(WarningNote("Look.", "kind", "ignore")))
    assert (note, type(note), note.kind, note.option) == ("Look.", WarningNote, "kind", "ignore")


def test_printed_options_can_be_pasted_into_this_systems_shell(monkeypatch):
    monkeypatch.setenv("PROMPT", "$P$G")  # as cmd.exe sets it
    values = [",", ".", "*", "a b", "it's", 'a "b" & c', "$5", "`x`", "a|b", "<5", "^", "(x)", "@x"]
    values += ["50%", "% of all", "x!", "a;b", "C:\\my files\\", "a\\b", "#1", "~", "é", ""]
    with for_command():
        options = f"{option('na', values)} {option('na', '-9 -')}"
    echo = "import json, sys; print(json.dumps(sys.argv[1:]))"
    line = f"{quoted(sys.executable)} -c {quoted(echo)} {options}"
    received = json.loads(subprocess.check_output(line, shell=True))
    assert received == [*(word for value in values for word in ("--na", value)), "--na=-9 -"]


def test_on_windows_only_powershell_gets_single_quotes(monkeypatch):
    monkeypatch.setattr(messages, "WINDOWS", True)
    monkeypatch.setenv("PROMPT", "$P$G")
    assert [quoted(","), quoted("it's $5")] == ['","', '"it\'s $5"']
    monkeypatch.delenv("PROMPT")
    assert [quoted(","), quoted("it's $5")] == ['","', "'it''s $5'"]
