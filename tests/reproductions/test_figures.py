"""Our copies have no pictures, so each figure is held against what its paper's text says of it.

The points are read from the drawn figure. No statement depends on the direction of an axis.
"""

from functools import cache
from itertools import combinations

import numpy as np
import pytest

import refca
from paper_tables import load
from reproductions import reproduce
from tests.plots.drawn import arrows as straight_arrows
from tests.plots.drawn import leaders

NUMBERS = {
    "deleeuw_heijden": "1 2 3 4 5 6 7 8",
    "heijden_1990": "1 2 3 4",
    "groenen_heijden": "1 2 3a 3b",
    "heijden_1985": "2 3",
    "saporta_1985": "one-jump",
}
NAMES = [f"{paper}-figure-{k}" for paper, numbers in NUMBERS.items() for k in numbers.split()]
LINES = ("heijden_1985-figure-3", "deleeuw_heijden-figure-8", "saporta_1985-figure-one-jump")
MAPS = [name for name in NAMES if name not in LINES]
SKEW = ["heijden_1990-figure-4", *(f"groenen_heijden-figure-{k}" for k in ("2", "3a", "3b"))]
SEXUAL, AGONISTIC = ["QU", "LE", "HDP", "SK"], ["JK", "TU", "HB", "CHS"]
NON_REPRODUCTIVE = ["SN", "FL", "FFL", "CHF"]


@cache
def drawings():
    return {drawing.name: drawing for ledger in reproduce() for drawing in ledger.figures}


@cache
def drawn(name):
    return drawings()[name].draw()


def labels(name):
    return [text for text in drawn(name).axes[0].texts if text.get_gid() != "caption"]


def points(paper, number):
    return {x.get_text(): np.array(x.get_position()) for x in labels(f"{paper}-figure-{number}")}


def lines(paper, number):
    axes = drawn(f"{paper}-figure-{number}").axes
    return {line.get_label(): np.array(line.get_ydata()) for ax in axes for line in ax.lines}


def nearest(p, name, among):
    return min(among, key=lambda other: np.linalg.norm(p[other] - p[name]))


def by_length(p, among):
    return sorted(among, key=lambda name: np.linalg.norm(p[name]))


def turn(a, b):
    """Twice the area of the triangle with the origin; positive if a to b is counter-clockwise."""
    return a[0] * b[1] - a[1] * b[0]


def degrees(a, b):
    return np.degrees(np.arccos(a @ b / np.linalg.norm(a) / np.linalg.norm(b)))


def in_order(p, dim, *groups):
    """Whether the groups follow each other along a dimension, one way or the other."""
    values = np.concatenate([np.sort([p[name][dim] for name in group]) for group in groups])
    back = np.concatenate([np.sort([-p[name][dim] for name in group]) for group in groups])
    return (np.diff(values) > 0).all() or (np.diff(back) > 0).all()


def test_all_figures_are_there():
    assert list(drawings()) == NAMES


@pytest.mark.parametrize("name", MAPS)
def test_a_map_has_equal_scales_inertias_and_labels_that_do_not_collide(name):
    figure = drawn(name)
    figure.draw_without_rendering()
    (ax,) = figure.axes
    across, up = np.diag(ax.transData.get_matrix())[:2]
    assert across == pytest.approx(up, rel=1e-3)
    assert all("inertia" in text and "%" in text for text in (ax.get_xlabel(), ax.get_ylabel()))
    assert all(text.get_visible() for text in labels(name))
    boxes = {text.get_text(): text.get_window_extent() for text in labels(name)}
    assert [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])] == []
    assert len(leaders(ax)) <= 3
    assert any(patch.get_gid() == "rotation" for patch in ax.patches) == (name in SKEW)


@pytest.mark.parametrize(
    "paper, number, name, exclude, weights, power",
    [
        ("heijden_1985", 2, "occupational_mobility", "diagonal", "margins", 1),
        ("deleeuw_heijden", 1, "colour_confusion", None, "margins", 1),
        ("deleeuw_heijden", 2, "colour_confusion", "diagonal", "margins", 0),
        ("deleeuw_heijden", 4, "colour_confusion", "diagonal", "completed", 1),
        ("heijden_1990", 1, "bitterling", None, "margins", 2),
        ("heijden_1990", 2, "bitterling", "diagonal", "completed", 2),
        ("groenen_heijden", 1, "plewis_panel", None, "margins", 2),
    ],
)
def test_the_scaling_is_the_papers(paper, number, name, exclude, weights, power):
    """X'DX is I, Λ or Λ² under the three normalizations."""
    solution = refca.quasi_ca(load(name), exclude, weights=weights)
    x = np.asarray(drawn(f"{paper}-figure-{number}").axes[0].collections[0].get_offsets())
    assert solution.row_weights @ x**2 == pytest.approx(solution.singular_values[:2] ** power)


def test_1985_figure_2_is_dominated_by_farmers_sons_who_become_farm_laborers():
    p = points("heijden_1985", 2)
    assert sorted(p, key=lambda name: abs(p[name][0]))[-2:] == ["FARMER", "farmlab"]
    assert p["FARMER"][0] * p["farmlab"][0] > 0


def test_1985_figure_3_orders_fathers_and_sons_as_the_text_does():
    found = lines("heijden_1985", 3)
    top = np.sign(found["Fathers"][0])
    assert (np.argsort(-top * found["Fathers"])[:5] + 1).tolist() == [1, 3, 4, 5, 6]
    assert (np.argsort(-top * found["Sons"])[:3] + 1).tolist() == [4, 2, 3]


def test_quasi_figure_1_is_the_spectral_horseshoe_but_for_one_pair():
    p, spectrum = points("deleeuw_heijden", 1), list(load("colour_confusion").row_labels)
    opening = p["red"] + p["violet"]
    angle = {name: np.arctan2(turn(opening, p[name]), opening @ p[name]) for name in p}
    around = sorted(p, key=lambda name: angle[name] * np.sign(angle["red"]) % (2 * np.pi))
    assert around == [*spectrum[:2], "yellow-green", "yellow", *spectrum[4:]]
    assert np.linalg.norm(p["yellow"] - p["yellow-green"]) < 0.1


def test_quasi_figures_2_and_3_show_the_clusters():
    warm, cold = ["red", "orange", "yellow", "yellow-green"], ["green", "blue-green", "blue"]
    for p in points("deleeuw_heijden", 2), points("deleeuw_heijden", 3):
        assert in_order(p, 0, warm, ["violet"], cold)
        assert nearest(p, "red", set(p) - {"red"}) == "orange"
        assert nearest(p, "yellow", set(p) - {"yellow"}) == "yellow-green"
        assert by_length(p, p)[0] == "violet"


def test_quasi_figure_3_has_the_column_points_for_arrows():
    table = load("colour_confusion")
    start, end = straight_arrows(drawn("deleeuw_heijden-figure-3").axes[0]).swapaxes(0, 1)
    columns = refca.quasi_ca(table, "diagonal", weights="margins").col_coordinates()[:, :2]
    assert np.asarray(end - start) == pytest.approx(columns)
    arrows, rows = dict(zip(table.col_labels, columns, strict=True)), points("deleeuw_heijden", 2)
    assert all(arrows[name][1] * rows[name][1] < 0 for name in ("green", "blue-green"))


def test_quasi_figure_4_interchanges_red_and_orange():
    p, colours = points("deleeuw_heijden", 4), load("colour_confusion").col_labels
    assert nearest(p, "RED", colours) == "orange"
    assert nearest(p, "ORANGE", colours) == "red"
    for name in ("red", "orange", "violet"):  # "roughly orthogonal"
        assert 70 < degrees(p[name], p[name.upper()]) < 111


def test_quasi_figure_5_runs_from_joinville_to_fresnes():
    p = points("deleeuw_heijden", 5)
    east, west = ["JOI", "BON", "CHA", "ALF", "SUC"], ["KRE", "GEN", "RUN", "FRE"]
    destinations = [name for name in p if name.isupper()]
    middle = [name for name in destinations if name not in east + west]
    assert in_order(p, 0, east, middle, west)
    assert in_order(p, 0, *([name.lower() for name in group] for group in (east, middle, west)))


def test_quasi_figure_6_shows_the_asymmetries_of_the_text_but_one():
    p = points("deleeuw_heijden", 6)

    def excess(a, b):
        return p[a.lower()] @ p[b] - p[b.lower()] @ p[a]

    for origin, destination in ("BON", "ALF"), ("VAL", "SUC"), ("ALF", "IVR"), ("SUC", "BON"):
        assert excess(origin, destination) > 0
    # The text has more moves from Charenton to Sucy than back; the map and the table have fewer.
    assert excess("CHA", "SUC") < 0
    assert load("paris_migration").counts[[14, 0], [0, 14]].tolist() == [0, 189]


def test_quasi_figure_7_sets_no_whorls_beside_two_or_three_loops():
    p = points("deleeuw_heijden", 7)
    assert not {"5 whorls", "5 loops"} & set(p)
    for none, word in ("0 whorls", "loop"), ("0 loops", "whorl"):
        assert nearest(p, none, [name for name in p if word in name]) == f"3 {word}s"
        assert p[none] @ p[f"2 {word}s"] > 0


def test_quasi_figure_8_has_men_marry_late_and_a_dip_for_women():
    found = lines("deleeuw_heijden", 8)
    late = np.sign(found["Age at marriage"][-1])
    women, men, ages = (late * found[name] for name in ("Women", "Men", "Age at marriage"))
    assert (women[0], men[0]) == pytest.approx((0, 0), abs=1e-12)
    assert ages[2:].min() > 0.5 > ages[1] > ages[0]
    assert (np.diff(men[2:]) > 0).all()
    assert (np.diff(women[:4]) < 0).all() and (np.diff(women[3:]) > 0).all()


def test_1990_figure_1_has_fleeing_apart_and_agonistic_against_sexual():
    p = points("heijden_1990", 1)
    assert in_order(p, 0, ["FL", "fl"], set(p) - {"FL", "fl"})
    assert in_order(p, 1, AGONISTIC, ["SN", "FFL", "CHF"], SEXUAL)
    assert all(np.linalg.norm(p[name] - p[name.lower()]) < 0.08 for name in p)


def test_1990_figure_2_has_hdp_beside_sk():
    p = points("heijden_1990", 2)
    following = [name for name in p if name.islower()]
    assert in_order(p, 0, SEXUAL, NON_REPRODUCTIVE, AGONISTIC)
    assert nearest(p, "HDP", following) == "sk"
    assert nearest(p, "le", set(p) - set(following)) == "QU"
    assert in_order(p, 1, ["HDP", "sk"], set(p) - {"HDP", "sk", "QU", "le"}, ["QU", "le"])


def test_1990_figure_3_spreads_the_agonistic_activities():
    p, attack = points("heijden_1990", 3), ["CHS", "JK", "hb", "tu"]
    assert in_order(p, 1, attack, set(p) - {*attack, "FL"}, ["FL"])
    assert abs(p["fl"][1]) < abs(p["FL"][1]) / 10


def test_1990_figure_4_turns_counter_clockwise_through_the_sexual_activities():
    p = points("heijden_1990", 4)
    for first, then in ("HDP", "SK"), ("LE", "HDP"), ("QU", "LE"), ("SK", "QU"):
        assert turn(p[first], p[then]) > 0
    assert set(by_length(p, p)[-4:]) == set(SEXUAL)


def test_panel_figure_1_opposes_the_well_and_the_ill():
    p = points("groenen_heijden", 1)
    assert in_order(p, 0, ["R11", "C11"], set(p) - {"R11", "C11", "R32", "C32"}, ["R32", "C32"])
    assert in_order(p, 1, ["R22", "C22"], set(p) - {"R22", "C22", "R31", "C31"}, ["R31", "C31"])


def test_panel_figure_2_shows_the_area_rule():
    p = points("groenen_heijden", 2)
    assert [degrees(p[f"R{k}"], p[f"C{k}"]) for k in (1, 2)] == pytest.approx([90, 90])
    assert degrees(p["R1"], p["C2"]) < 90 < degrees(p["R2"], p["C1"])
    assert p["R1"] @ p["C2"] == pytest.approx(turn(p["R1"], p["R2"]))


@pytest.mark.parametrize("number", ["3a", "3b"])
def test_panel_figure_3_has_the_lonely_get_better(number):
    p = points("groenen_heijden", number)
    assert set(by_length(p, p)[:3]) == {"R11", "R21", "R31"}
    largest = max(abs(turn(p[a], p[b])) for a, b in combinations(p, 2))
    assert turn(p["R32"], p["R22"]) == largest
    assert turn(p["R22"], p["R12"]) > 0
    decline = turn(p["R12"], p["R32"]) / largest  # "practically zero", and then "not very strong"
    assert abs(decline) < 0.02 if number == "3a" else 0.1 < decline < 0.5


def test_one_jump_converges_with_the_square_of_the_period():
    left, right = drawn("saporta_1985-figure-one-jump").axes
    assert len(left.lines) == 4
    for line in left.lines:
        errors = line.get_ydata()
        assert (errors > 0).all() and (np.diff(errors) < 0).all()
        assert errors[-2] / errors[-1] == pytest.approx(4, rel=0.05)
    for limit, scores in zip(right.lines[::2], right.lines[1::2], strict=True):
        expected = np.interp(scores.get_xdata(), *limit.get_data())
        assert scores.get_ydata() == pytest.approx(expected, abs=0.005)
