"""The readers as the commands call them."""

import argparse
import io
import shlex
import sys

import pytest

import refca
from refca.cli import _reading
from tests.files.reading import parts, source

DOUBTFUL = ";a;b\nx;1,200;2\ny;3;-\n"


def load(kind, *argv):
    parser = argparse.ArgumentParser()
    getattr(_reading, f"add_{kind}_arguments")(parser)
    return getattr(_reading, f"load_{kind}")(parser.parse_args(argv))


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save(text, name="data.csv"):
        (tmp_path / name).write_text(text)
        return name

    return save


def test_a_message_names_the_option_in_the_callers_terms(saved):
    with pytest.raises(refca.InputError, match=r"data\.csv, line 2, column 2 .* --decimal \",\""):
        load("table", saved(DOUBTFUL))
    with pytest.raises(refca.InputError, match='decimal=","'):
        refca.read_table(source(DOUBTFUL))


def test_notes_are_collected_and_not_warned_of(saved):
    read = load("table", saved(DOUBTFUL), "--decimal", ",")
    assert parts(read.table)[2] == [[1.2, 2], [3, None]]
    assert read.path.name == "data.csv"
    assert [(note.kind, note.option) for note in read.notes] == [("no-count", "empty")]


def test_standard_input(monkeypatch):
    data = io.BytesIO(",é,b\r\nx,1,2\r\ny,3,4\r\n".encode("utf-16"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(data, "ascii"))
    read = load("table", "-")
    assert parts(read.table) == (["x", "y"], ["é", "b"], [[1, 2], [3, 4]])
    assert read.path is None


def test_a_terminal_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(sys, "stdin", argparse.Namespace(isatty=lambda: True))
    with pytest.raises(refca.InputError, match="nothing is piped"):
        load("table", "-")


def test_a_papers_table(saved):
    assert set(load("table", "plewis_panel").variables) == {"health", "loneliness"}
    with pytest.raises(refca.InputError, match="--sequences does not apply"):
        load("table", "bitterling", "--sequences")
    with pytest.raises(refca.InputError, match=r"the papers' tables are .*'bitterling'"):
        load("table", "biterling")
    assert load("table", saved(",a,b\nx,1,2\ny,3,4", "bitterling")).table.n == 10


def test_flags_reach_the_readers(saved):
    file = saved("id,t1,t2,t3,w\np,a,a,b,2\nq,b,a,?,1\nr,a,b,b,1")
    table = load("table", file, "--steps", "t1:t3", "--no-repeats", "--na", "?").table
    assert parts(table)[2] == [[None, 2], [1, None]]
    assert load("table", file, "--rows", "t1", "--rows", "t2", "--columns", "w").table.n == 3
    records = load("records", file, "--id", "id", "--weight", "w", "--ignore", "t3").records
    assert (list(records), records.weights.tolist()) == (["t1", "t2"], [2, 1, 1])
    histories = load("histories", file, "--weight", "w").histories
    assert (histories.ids, histories.steps) == (("p", "q", "r"), ("t1", "t2", "t3"))


def test_what_was_read_is_shown(saved):
    file = saved("id,day,a,b,c,d\np,1,x,x,y,y\np,2,y,x,x,y\nq,1,x,y,y,x\nq,2,x,y,x,x")
    assert load("table", file, "--id", "id", "--state", "a", "--time", "day").lines == (
        "Read: rows 'x', 'y'; columns 'x', 'y'",
        "Columns used: state from 'a'; id from 'id'; time from 'day'",
        "Columns not used: 'b', 'c', 'd'",
        "Time in the file: 1 to 2",
        "Subjects: 2",
    )
    assert load("records", file, "--variables", "a:d").lines[1:] == (
        "Columns used: variables from 'a' to 'd' (4)",
        "Columns not used: 'id', 'day'",
    )


def test_advice_on_a_mark_that_looks_like_a_flag_works(saved):
    file = saved("p,q\na,x\n--,y\na,y\nb,x\nb,x")
    advice = load("table", file).notes[-1].partition("give ")[2].rstrip(".")
    assert load("table", file, *shlex.split(advice)).table.n == 4


def test_a_format_and_a_step_with_a_unit(saved):
    file = saved("t,s\n1h10,a\n1h20,b\n1h50,b\n2h00,a")
    options = "--state", "s", "--time", "t", "--dates", "%Hh%M", "--max-step", "10min"
    assert load("table", file, *options).table.n == 2
