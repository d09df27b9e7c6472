import numpy as np
import pytest

import paper_tables
import refca
from refca.plots import new_figure, place_labels
from tests.plots.drawn import caption, collisions, labels, leaders, points


@pytest.mark.parametrize("name", paper_tables.names())
def test_every_point_of_a_paper_table_has_a_clear_label(name):
    solution = refca.quasi_ca(paper_tables.load(name), weights="margins")
    size = (13, 11) if name == "occupational_mobility" else (8, 7)  # it has 34 long names
    ax = refca.plot(solution, ax=new_figure(size=size).axes[0])
    shown = labels(ax)
    assert len(shown) == len(solution.row_labels) + len(solution.col_labels)
    assert collisions(ax) == [] and "left out" not in caption(ax)
    markers = ax.transData.transform(np.vstack(points(ax)))
    for text in shown:
        box = text.get_window_extent()
        assert box.count_contains(markers) == 0
        assert ax.bbox.count_contains(box.corners()) == 4


def test_on_one_spot_the_earlier_labels_get_the_room_over_several_calls():
    (ax,) = new_figure().axes
    for k in range(25):
        place_labels(ax, [(0.5, 0.5)], [f"label {k:02}"])
    shown = [text.get_text() for text in labels(ax)]
    assert 4 <= len(shown) < 25 and shown == [f"label {k:02}" for k in range(len(shown))]
    assert collisions(ax) == []


@pytest.mark.parametrize("seed", range(3))
def test_in_a_crowded_map_a_label_is_beside_its_point_or_counted_as_left_out(seed):
    random = np.random.default_rng(seed)
    counts = random.poisson(random.gamma(1, 9, (45, 1)) * random.gamma(3, 1, (45, 10))) + 1
    counts[0, 0] = counts[1, 1] = 900  # two outliers squeeze the other points together
    ax = refca.plot(refca.ca(refca.Table(counts, [f"occupation {i}" for i in range(45)])))
    shown, to_points = labels(ax), 72 / ax.figure.dpi
    assert 10 < len(shown) < 55 and f"left out: {55 - len(shown)} of 55" in caption(ax)
    assert collisions(ax) == []
    assert len(leaders(ax)) <= 5 and max(leaders(ax), default=0) < 24.1
    markers, far = ax.transData.transform(np.vstack(points(ax))), 0
    for text in shown:
        box, own = (
            text.get_window_extent().get_points(),
            ax.transData.transform(text.get_position()),
        )
        far += np.linalg.norm(own - own.clip(*box)) * to_points > 8
        assert np.linalg.norm(markers - markers.clip(*box), axis=1).min() * to_points > 2
    assert far == len(leaders(ax))


def test_labels_are_placed_again_after_a_change_of_size_or_a_zoom():
    ax = refca.plot(refca.ca(paper_tables.load("bitterling")))
    assert collisions(ax) == []
    ax.figure.set_size_inches(4.5, 4)
    assert collisions(ax) == []
    ax.set_xlim(2, 4)
    assert {text.get_text() for text in labels(ax)} == {"FL", "fl"}
    assert "left out: 22 of 24" in caption(ax)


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
