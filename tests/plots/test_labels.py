import numpy as np
import pytest

import paper_tables
import refca
from refca.plots import new_figure, place_labels
from tests.plots.drawn import collisions, labels, points


@pytest.mark.parametrize("name", paper_tables.names())
def test_every_point_of_a_paper_table_has_a_clear_label(name):
    solution = refca.quasi_ca(paper_tables.load(name), weights="margins")
    ax = refca.plot(solution)
    shown = labels(ax)
    assert len(shown) == len(solution.row_labels) + len(solution.col_labels)
    assert collisions(ax) == []
    markers = ax.transData.transform(np.vstack(points(ax)))
    for text in shown:
        box = text.get_window_extent()
        assert box.count_contains(markers) == 0
        assert ax.bbox.count_contains(box.corners()) == 4


def test_labels_of_one_spot_are_spread_over_several_calls():
    (ax,) = new_figure().axes
    for k in range(25):
        place_labels(ax, [(0.5, 0.5)], [f"label {k}"])
    assert len(labels(ax)) == 25
    assert collisions(ax) == []


def test_labels_are_placed_again_after_a_change_of_size_or_a_zoom():
    ax = refca.plot(refca.ca(paper_tables.load("bitterling")))
    assert collisions(ax) == []
    ax.figure.set_size_inches(4.5, 4)
    assert collisions(ax) == []
    ax.set_xlim(2, 4)
    assert {text.get_text() for text in labels(ax)} == {"FL", "fl"}


def test_a_label_without_room_is_hidden_in_silence(capsys):
    (ax,) = new_figure(size=(1.2, 1)).axes
    place_labels(ax, [(0.5, 0.5)], ["far too long for these axes"])
    assert labels(ax) == []
    assert capsys.readouterr().out == ""


def test_long_labels_keep_both_ends_and_control_characters_are_spelled_out():
    (ax,) = new_figure().axes
    long, odd = place_labels(ax, [(0, 0), (1, 1)], [f"begin{'x' * 99}end", "a\nb\0"])
    assert (long.get_text()[:5], long.get_text()[-3:], len(long.get_text())) == ("begin", "end", 32)
    assert odd.get_text() == r"a\nb\x00"


def test_labels_along_a_single_dimension_stand_upright_when_they_are_many():
    counts = np.random.default_rng(0).poisson(9, (20, 2))
    ax = refca.plot(refca.ca(refca.Table(counts, [f"occupation {i}" for i in range(20)], "ab")))
    assert [text.get_rotation() for text in labels(ax)] == [90] * 22
    assert collisions(ax) == []
