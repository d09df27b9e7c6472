"""Loading the tables, and the evidence for their corrections."""

import csv
import dataclasses
from importlib.resources import files

import numpy as np
import pytest

import paper_tables
import refca

SHAPES = {
    "vote": (3, 3),
    "colour_confusion": (8, 8),
    "paris_migration": (15, 15),
    "whorls": (6, 6),
    "age_at_marriage": (16, 4),
    "plewis_panel": (6, 6),
    "bitterling": (12, 12),
    "occupational_mobility": (17, 17),
}
# Hauser's table of the same men in five classes: Hauser79 in the R package vcdExtra.
HAUSER = [
    [1414, 521, 302, 643, 40],
    [724, 524, 254, 703, 48],
    [798, 648, 856, 1676, 108],
    [756, 914, 771, 3325, 237],
    [409, 357, 441, 1611, 1832],
]
each_table = pytest.mark.parametrize("name", SHAPES)


def test_names():
    assert paper_tables.names() == tuple(SHAPES)


@pytest.mark.parametrize("name", ["zebra_finch", "../vote", "", None])
def test_an_unknown_name_lists_the_names(name):
    with pytest.raises(ValueError, match=", ".join(SHAPES)):
        paper_tables.load(name)


@each_table
def test_a_table_is_its_csv_and_is_described(name):
    table = paper_tables.load(name)
    text = (files("paper_tables") / "data" / f"{name}.csv").read_text("ascii")
    header, *lines = csv.reader(text.splitlines())
    assert tuple(header[1:]) == table.col_labels
    assert tuple(line[0] for line in lines) == table.row_labels
    assert np.asarray(table).shape == SHAPES[name]
    assert np.asarray(table).dtype == np.float64
    assert all([table.title, table.source, table.printed_in, table.row_meaning, table.col_meaning])
    assert refca.Table(table).row_labels == table.row_labels


@each_table
def test_the_sides_share_all_their_labels_or_none(name):
    table = paper_tables.load(name)
    rows, cols = ([x.lower() for x in side] for side in (table.row_labels, table.col_labels))
    if name in ("whorls", "age_at_marriage"):
        assert not set(rows) & set(cols)
    else:
        assert rows == cols


def test_a_table_cannot_be_changed():
    table = paper_tables.load("vote")
    with pytest.raises(dataclasses.FrozenInstanceError):
        table.name = "other"
    with pytest.raises(ValueError, match="read-only"):
        table.counts[0, 0] = 0
    np.array(table)[0, 0] = 0
    assert table.counts[0, 0] == 1586


def test_impossible_cells():
    whorls, ages = paper_tables.load("whorls"), paper_tables.load("age_at_marriage")
    assert (np.isnan(whorls.counts) == (np.indices((6, 6)).sum(axis=0) > 5)).all()
    assert len(whorls.impossible_cells) == 15
    too_young = np.arange(4) > (np.arange(16) % 8)[:, None]
    assert (np.isnan(ages.counts) == too_young).all()
    assert ages.impossible_cells[0] == ("Female <=20", "21-25")
    assert paper_tables.load("occupational_mobility", corrected=False).impossible_cells == ()


def test_variables():
    panel, ages = paper_tables.load("plewis_panel"), paper_tables.load("age_at_marriage")
    assert panel.row_variables == panel.col_variables
    assert panel.row_variables == {
        "health": ("good", "good", "moderate", "moderate", "poor", "poor"),
        "loneliness": ("absent", "present") * 3,
    }
    assert ages.row_variables["sex"] == ("Female",) * 8 + ("Male",) * 8
    assert ages.row_variables["current age"][7:9] == (">=71", "<=20")
    assert ages.col_variables == paper_tables.load("vote").row_variables == {}


@each_table
def test_only_the_corrected_rows_differ_from_our_copy(name):
    table, copy = paper_tables.load(name), paper_tables.load(name, corrected=False)
    assert (table.corrected, copy.corrected) == (True, False)
    differs = np.nan_to_num(table.counts - copy.counts).any(axis=1)
    assert set(np.array(table.row_labels)[differs]) == {c.cell[0] for c in table.corrections}
    for c in table.corrections:
        cell = table.row_labels.index(c.cell[0]), table.col_labels.index(c.cell[1])
        assert table.counts[cell] == c.used
        assert c.our_copy in (None, copy.counts[cell])
        assert c.evidence


def test_a_short_row_is_loaded_as_our_copy_has_it():
    copy = paper_tables.load("occupational_mobility", corrected=False).counts
    assert np.argwhere(np.isnan(copy)).tolist() == [[0, 16], [1, 16], [5, 16]]
    assert copy[0, :16].tolist() == [25, 107, 20, 11, 3, 27, 8, 8, 8, 5, 12, 11, 4, 7, 2, 1]
    assert copy[15, 15:].tolist() == [157, 381]


@pytest.mark.parametrize("corrected, total, matches", [(True, 2000, 21), (False, 1990, 10)])
def test_the_evidence_for_211_in_whorls(corrected, total, matches):
    from reproductions.deleeuw_heijden import WHORLS_EXPECTED

    fit = refca.quasi_independence(paper_tables.load("whorls", corrected=corrected))
    printed = np.array(WHORLS_EXPECTED.split(), dtype=float)
    assert (fit.table.n, (fit.expected[fit.modelled].round() == printed).sum()) == (total, matches)


def test_the_corrections_bring_the_mobility_table_to_hausers():
    def farthest(counts):
        starts = [0, 4, 7, 10, 15]
        classes = np.add.reduceat(np.add.reduceat(counts, starts, axis=0), starts, axis=1)
        return np.abs(classes - HAUSER).max()

    counts = paper_tables.load("occupational_mobility").counts
    assert (counts.sum(), farthest(counts)) == (19917, 3)
    assert farthest(paper_tables.former_counts("occupational_mobility")) == 36


def test_the_mobility_table_gives_a_statistic_that_park_logged_for_his():
    """Rows and columns 3 and 4, in 2025_ECWF/logs/vem_analyze_breiger.log of his repository."""
    lines = np.isin(np.arange(17), [2, 3])
    counts = paper_tables.load("occupational_mobility").counts
    fit = refca.quasi_independence(np.where(lines[:, None] | lines, counts, np.nan), "diagonal")
    assert (round(fit.g2, 5), fit.df) == (17.62191, 29)


@each_table
def test_former_counts(name):
    now, former = paper_tables.load(name).counts, paper_tables.former_counts(name)
    changed = {(i + 1, j + 1): former[i, j] for i, j in np.argwhere(np.abs(now - former) > 0)}
    six = {(1, 10): 6, (2, 15): 27, (3, 6): 114, (3, 7): 60, (10, 1): 8, (15, 15): 162}
    assert changed == (six if name == "occupational_mobility" else {})


def test_a_notebook_shows_the_counts():
    html = paper_tables.load("age_at_marriage")._repr_html_()
    assert html.count("<td>") == 16 * 4 and html.count("<td>–</td>") == 12
    assert "<th>&lt;=20</th>" in html
    assert "<td>1586</td><td>117</td><td>49</td>" in paper_tables.load("vote")._repr_html_()
