"""The diagonal is found by label, and excluded cells by label, position or mask."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import refca
from refca import Table
from refca.core.data.table import labels_of
from tests.core.plain import VOTE, N, close, counts, refused, warned

F = counts(4, 4).round()
LABELLED = Table(F, "abcd", "abcd")
MASK = np.eye(4, dtype=bool)
MASK[1, 2] = True


def excluded(table, exclude):
    return np.argwhere(~refca.quasi_independence(table, exclude).modelled).tolist()


@pytest.mark.parametrize(
    "exclude",
    [
        MASK,
        MASK.tolist(),
        list(MASK),
        pd.DataFrame(MASK),
        pd.DataFrame(MASK, list("abcd"), list("abcd")).iloc[[1, 2, 0, 3], ::-1],
        ["diagonal", ("b", "c")],
        [[" B", 2], "diagonal"],
        np.argwhere(MASK),
        {tuple(cell) for cell in np.argwhere(MASK)},
    ],
)
def test_every_way_to_exclude(exclude):
    assert excluded(LABELLED, exclude) == np.argwhere(MASK).tolist()


def test_cells_without_a_count_are_always_excluded():
    table = np.where(np.eye(4), N, F)
    for exclude in [(1, 2)], MASK & ~np.eye(4, dtype=bool):
        assert excluded(table, exclude) == np.argwhere(MASK).tolist()
    assert excluded(F, []) == excluded(F, None) == excluded(F, np.empty((0, 2))) == []


@pytest.mark.parametrize(
    ("exclude", "message"),
    [
        (MASK[:3], "mask has shape (3, 4) but the table has shape (4, 4); give one True or False"),
        ([True] * 4, "mask has shape (4,)"),
        ([[True] * 4, [True]], "mask has shape (2,)"),
        ("diag", "cannot exclude 'diag'; give \"diagonal\", a mask"),
        (3, "cannot exclude 3"),
        (("a", "b"), "cannot exclude 'a'…list of (row, column) pairs"),
        (np.eye(4), "cannot exclude array("),
        ([("a", "e")], "no column 'e' for exclude; its columns are 'a', 'b', 'c', 'd'"),
        ([(4, 0)], "no row '4'"),
        ([(-1, 0)], "no row '-1'"),
        (np.ones((4, 4), bool), "every cell with a positive count is excluded; exclude fewer"),
    ],
)
def test_a_bad_exclude_is_refused(exclude, message):
    with refused(message):
        refca.quasi_ca(LABELLED, exclude)


def test_numbers_as_labels():
    table = Table(F, [1, 2, 3, 1990], [1, 2, 3, 1990])
    assert excluded(table, [(1990, "1"), (0, "2")]) == [[0, 1], [3, 0]]
    with refused("1 could be the row labelled '1' or the row at position 1; write the label as"):
        refca.quasi_ca(table, [(1, "1")])


def test_an_exact_label_goes_before_one_in_another_case():
    assert excluded(Table(F, ["ab", "AB", "c", "d"]), [("AB", 0)]) == [[1, 0]]
    with refused("has 2 rows 'Ab'"):
        refca.quasi_ca(Table(F, ["ab", "AB", "c", "d"]), [("Ab", 0)])


@pytest.mark.parametrize("names", ["abcd", range(4)])
def test_columns_in_another_order_or_case_are_aligned(names):
    frame = pd.DataFrame(F, list(names), [x.upper() if x == "c" else x for x in names])
    frame = frame.iloc[:, [2, 0, 3, 1]]
    for fit in lambda t: refca.quasi_independence(t, "diagonal"), refca.quasi_symmetry:
        close(fit(frame).chi2, fit(F).chi2)
        assert fit(frame).notes[-1] == (
            "The columns are not in the order of the rows, and are paired by label."
        )
        assert fit(F).notes == fit(LABELLED).notes == fit(pd.DataFrame(F)).notes == ()
    close(refca.symmetry(frame).table.counts, F)
    assert refca.symmetry(frame).col_labels == tuple(map(str, frame.columns[[1, 3, 0, 2]]))


def test_a_state_on_one_side_only():
    table = Table([[1, 2, 3], [4, 5, 6], [7, 8, 9]], ["start", "a", "b"], ["b", "end", "a"])
    assert excluded(table, "diagonal") == [[1, 2], [2, 0]]
    fit = refca.symmetry(table)
    assert fit.row_labels == fit.col_labels == ("start", "a", "b", "end")
    close(fit.table.counts, [[0, 3, 1, 2], [0, 6, 4, 5], [0, 9, 7, 8], [0, 0, 0, 0]])
    assert fit.notes[0].endswith("These are on one side only: 'start', 'end'.")
    assert refca.symmetry(Table(F[:2], "ab", "abcd")).row_labels == tuple("abcd")


def test_labels_that_share_nothing_pair_by_position():
    table = Table(VOTE, "abc", "xyz")
    assert excluded(table, "diagonal") == [[0, 0], [1, 1], [2, 2]]
    for result in refca.symmetry(table), refca.symmetry(refca.reconstitute(table)):
        assert "paired by position: row 'a' with column 'x', row 'b'" in result.notes[0]
    for wide in F[:3], Table(F[:3], "abc", "wxyz"):
        with refused("is 3 × 4 and no row label matches a column label…give each state"):
            refca.quasi_ca(wide, "diagonal")


def test_default_labels_are_not_taken_for_states():
    frame = pd.DataFrame(F, columns=[1, 2, 3, 4])
    for table in frame, Table(frame), Table(Table(frame)), Table(F, None, [1, 2, 3, 4]), frame.T:
        assert excluded(table, "diagonal") == [[0, 0], [1, 1], [2, 2], [3, 3]]
    named = frame.rename_axis("children")
    assert excluded(named, "diagonal") == [[1, 0], [2, 1], [3, 2]]


def test_the_diagonal_is_found_before_empty_lines_go():
    f = F * [1, 0, 1, 1]
    with warned("columns '1'"):
        assert excluded(f, "diagonal") == [[0, 0], [2, 1], [3, 2]]


def test_labels_that_only_case_could_pair_twice_are_refused():
    with refused("row 'ab' with column 'Ab', row 'AB' with column 'Ab' are nearly the same"):
        refca.symmetry(Table(VOTE, ["ab", "AB", "c"], ["Ab", "c", "d"]))
    assert refca.symmetry(Table(VOTE, "aAb", "aAb")).notes == ()


def test_numbers_given_as_labels_are_states_and_positions_are_not():
    given = Table(counts(2, 3), "01", "012")
    paper = SimpleNamespace(row_labels=("0", "1"), col_labels=("0", "1", "2"))
    assert labels_of(paper) == labels_of(given) == (given.row_labels, given.col_labels)
    assert refca.quasi_independence(Table(given), "diagonal").df == 0
    with refused("it has no diagonal"):
        refca.quasi_independence(refca.reconstitute(counts(3, 4)), "diagonal")
    assert refca.symmetry(Table(F, "abcd")).notes == ()
