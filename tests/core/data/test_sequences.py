"""Transitions counted by hand, and the order and names of categories."""

import numpy as np
import pandas as pd
import pytest

from refca import transitions
from refca.core.data.sequences import sequence_notes, steps_of
from refca.core.messages import WarningNote
from tests.core.plain import N, close, refused


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, [[1, 2, 0], [1, 1, 1], [0, 0, 0]]),
        ({"lag": 2}, [[0, 2, 1], [1, 0, 0], [0, 0, 0]]),
        ({"repeats": False}, [[N, 2, 0], [1, N, 1], [0, 0, N]]),
        ({"repeats": False, "lag": 2}, [[1, 0, 1], [0, 0, 0], [0, 0, 0]]),
    ],
)
@pytest.mark.parametrize(
    "sequences",
    [
        [list("aabba"), [], list("abc")],
        {"first": list("aabba"), "second": ("a", "b", "c")},
        [*"aabba", None, *"abc"],
        [np.array(list("aabba")), pd.Series(list("abc"))],
        pd.DataFrame([list("aabba"), [pd.NA, "a", "b", "c", N]]),
        np.array([list("aabba"), [None, *"abc", None]]),
    ],
)
def test_transitions_cross_no_subject_and_no_gap(sequences, options, expected):
    table = transitions(sequences, **options)
    close(table.counts, expected)
    assert table.row_labels == table.col_labels == ("a", "b", "c")


def test_a_string_is_a_sequence_by_itself_and_a_state_in_a_list():
    assert transitions("aba").row_labels == ("a", "b")
    assert transitions(["ab", "ba"]).counts.tolist() == [[0, 1], [0, 0]]


@pytest.mark.parametrize(
    ("states", "labels"),
    [
        ([10, 9.0, "9", -1, 2.5, "-1.5"], ("-1.5", "-1", "2.5", "9", "10")),
        (["b", "a10", "A2", "NA", "None", 3], ("3", "A2", "a10", "b", "NA", "None")),
        ([[("m", 1.0), ("f", 2)]], ("f 2", "m 1")),
    ],
)
def test_states_are_in_natural_order(states, labels):
    assert transitions(states).row_labels == labels


@pytest.mark.parametrize(
    ("sequences", "options", "message"),
    [
        ("abc", {"lag": 0}, "lag is 0; give a whole number, 1 or more"),
        ("abc", {"lag": 3}, "no sequence has 4 steps in a row…at lag 3; pass longer sequences"),
        (["a", None, None, "b"], {}, "no sequence has 2 steps"),
        ([], {}, "no sequence has 2 steps"),
        (7, {}, "7 is not a sequence"),
        ([["a", "b"], "c"], {}, "item 1 is a single state among sequences"),
        ([[["a"], ["b"]]], {}, "a sequence holds a value that cannot be a category…use text"),
        (range(5001), {}, "5001 distinct states, and the limit is 5000; check that they are"),
    ],
)
def test_bad_sequences_are_refused(sequences, options, message):
    with refused(message):
        transitions(sequences, **options)


@pytest.mark.parametrize(("library", "frame"), [("polars", "DataFrame"), ("pyarrow", "table")])
def test_the_rows_of_other_frames_are_sequences(library, frame):
    columns = {"first": [1, 2, None], "second": [2, None, 1], "third": [1.0, 1.0, 2.0]}
    table = transitions(getattr(pytest.importorskip(library), frame)(columns))
    assert (table.row_labels, table.counts.tolist()) == (("1", "2"), [[0, 2], [1, 0]])


def test_an_array_of_numbers_is_counted_as_its_lists_are_and_not_shared():
    x = np.random.default_rng(0).integers(3, size=(4, 9))
    table = transitions(x)
    close(table.counts, transitions(x.tolist()).counts)
    close(transitions(x[0]).counts, transitions(x[0].tolist()).counts)
    assert not np.shares_memory(steps_of(table).codes, x)


@pytest.mark.parametrize(
    ("sequences", "options", "model", "warnings"),
    [
        ("abcabca", {}, "independence", []),
        ("abcabca", {}, "symmetry", ["equal-margins"]),
        ("abcabca", {}, "quasi-symmetry", []),
        ("abcabca", {"lag": 2}, "independence", ["overlap"]),
        ([list("abca"), list("cbab")], {}, "independence", ["pooled"]),
        ([list("ab"), list("bc"), list("ca")], {}, "symmetry", []),  # a panel of two waves
    ],
)
def test_a_fit_warns_of_what_its_p_value_assumes(sequences, options, model, warnings):
    notes = sequence_notes(transitions(sequences, **options), model)
    assert [note.kind for note in notes if isinstance(note, WarningNote)] == warnings
