"""Repeated labels: duplicates, rows that are headings, and the titles of printed pages."""

import pytest

from tests.files.reading import read, refusal, table

SITES = "site,a,b,c / Hill,32,1,48 / Hill,31,34,25 / Ford,48,33,44 / Hill,12,15,- / Moor,36,21,16"


def test_a_repeated_label_is_refused_with_advice_that_does_not_turn_counts_into_labels():
    message = refusal(SITES)
    assert "--duplicates add" in message and "--label-columns" not in message


def test_duplicates_are_added_up():
    rows, _, counts = table(SITES, duplicates="add")
    assert (rows, counts[:2]) == (["Hill", "Ford", "Moor"], [[75, 50, None], [48, 33, 44]])
    assert table(SITES, duplicates="add", empty="zero")[2][0] == [75, 50, 73]
    assert table(",a,b,a / x,1,2,4 / y,3,9,5", duplicates="add")[1:] == (
        ["a", "b"],
        [[5, 2], [8, 9]],
    )


def test_duplicates_are_kept_apart_under_labels_that_are_free():
    rows, _, counts = table(SITES.replace("Moor", "Hill (2)"), duplicates="keep")
    assert rows == ["Hill (1)", "Hill (3)", "Ford", "Hill (4)", "Hill (2)"]
    assert counts[1] == [31, 34, 25]


@pytest.mark.parametrize("empty", [None, "zero"])
@pytest.mark.parametrize("totals", [("", ""), (" / Total,55,13", " / Total,39,68")])
def test_rows_without_cells_are_headings_of_repeated_labels(empty, totals):
    text = ",a,b / Ayr,, / 2020,41,7 / 2010,14,6{} / Ely,, / 2020,9,33 / 2010,30,35{}"
    rows, _, counts = table(text.format(*totals), empty=empty)
    assert rows == ["Ayr 2020", "Ayr 2010", "Ely 2020", "Ely 2010"]
    assert counts == [[41, 7], [14, 6], [9, 33], [30, 35]]


def test_an_empty_row_among_distinct_labels_is_no_heading():
    assert table(",a,b / w,3,8 / x,, / y,41,7 / z,14,6")[0] == ["w", "x", "y", "z"]


def test_the_titles_of_printed_pages_are_left_out():
    text = "to,a,b,to,c / x,41,7,x,12 / y,9,33,y,5 / to,a,b,to,c / z,4,16,z,28"
    assert table(text) == (list("xyz"), list("abc"), [[41, 7, 12], [9, 33, 5], [4, 16, 28]])
    notes = read(text)[1]
    assert "header, on line 4" in notes and "row labels, in column 4" in notes
