import numpy as np
import pytest

import refca
from refca import Histories, InputError
from refca.plots import plot_curves, plot_residuals, plot_scree
from tests.plots.drawn import caption, labels

TABLE = refca.Table([[9, 4, 3], [2, 8, 1], [1, 5, 7]], "abc", "abc")


def test_the_bars_are_shares_of_the_whole_inertia():
    whole, first = refca.ca(TABLE), plot_scree(refca.ca(TABLE, n_dims=1))
    assert [bar.get_height() for bar in first.patches] == pytest.approx(whole.inertia_shares[:1])
    assert f"{whole.inertia_shares[0]:.1%}" in caption(first)
    assert sum(bar.get_height() for bar in plot_scree(whole).patches) == pytest.approx(1)


def test_a_table_without_inertia_has_flat_bars_and_a_pale_heat_map():
    solution = refca.ca([[1, 2], [2, 4]])
    assert [text.get_text() for text in labels(plot_scree(solution))] == ["0.0%"]
    assert plot_residuals(solution).images[0].norm(0) == 0.5


def test_the_heat_map_is_centred_and_leaves_out_excluded_cells():
    fit = refca.quasi_independence(TABLE, "diagonal")
    ax = plot_residuals(fit)
    (image,) = ax.images
    np.testing.assert_array_equal(image.get_array().mask, np.eye(3))
    np.testing.assert_array_equal(image.get_array().filled(0), fit.pearson_residuals)
    assert image.norm(0) == 0.5
    written = {text.get_position(): text.get_text() for text in labels(ax)}
    assert len(written) == 6
    assert written[1, 0] == f"{fit.pearson_residuals[0, 1]:.1f}"


def test_a_large_heat_map_thins_its_labels_and_keeps_them_on_their_lines():
    ax = plot_residuals(refca.independence(np.random.default_rng(0).poisson(5, (200, 90))))
    ticks = ax.get_yticklabels()
    assert len(ticks) == 40
    assert all(tick.get_text() == str(tick.get_position()[1]) for tick in ticks)


def test_a_curve_spans_its_periods_and_breaks_off_where_no_one_is_in_the_state():
    histories = Histories.from_spells(list("aabb"), [0, 1, 0, 3], [1, 4, 3, 4], list("xyxy"))
    solution = refca.qha(histories, periods="exact")
    _, y = plot_curves(solution).lines[1:]
    assert y.get_xdata().tolist() == [0, 0.5, 1, 1, 2, 3, 3, 3.5, 4]
    np.testing.assert_allclose(np.abs(y.get_ydata()), [np.nan] * 3 + [1] * 3 + [0] * 3, atol=1e-12)


def test_time_is_shown_as_dates_or_by_the_names_of_the_steps():
    days = ["2001-01-01", "2004-01-01", "2001-01-01"]
    dated = Histories.from_events(list("aab"), days, list("xyx"), end="2008-01-01")
    ax = plot_curves(refca.qha(dated, periods=4))
    assert "2004" in [tick.get_text() for tick in ax.get_xticklabels()]
    named = Histories.from_sequences([list("xy"), list("xx")], steps=["May", "June"])
    ax = plot_curves(refca.qha(named, periods=2))
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["May", "June"]


def test_of_many_states_the_chief_ones_are_drawn():
    rows = np.random.default_rng(0).integers(0, 20, (60, 3))
    solution = refca.qha(Histories.from_sequences(rows), periods=3)
    ax = plot_curves(solution, dim=2)
    chief = np.array(solution.states)[np.argsort(-solution.state_contributions[:, 1])[:12]]
    assert {text.get_text() for text in ax.get_legend().get_texts()} == set(chief)
    assert "12 of 20" in caption(ax)


def test_what_cannot_be_drawn_is_refused():
    harmonic = refca.qha(Histories.from_sequences([list("xy"), list("xx")]), periods=2)
    with pytest.raises(InputError, match="no dimension 2"):
        plot_curves(harmonic, dim=2)
    with pytest.raises(InputError, match="result of qha"):
        plot_curves(refca.ca(TABLE))
    with pytest.raises(InputError, match="takes a fit"):
        plot_residuals(harmonic)
    with pytest.raises(InputError, match="takes a solution"):
        plot_scree(TABLE)


def test_a_heat_map_of_more_lines_than_pixels_still_shows_a_lone_cell():
    counts = np.full((1800, 4), 50)
    counts[1000, 2] = 0
    fit = refca.independence(counts)
    shown = plot_residuals(fit).images[0].get_array()
    assert shown.shape == (600, 4) and shown[333, 2] == fit.pearson_residuals[1000, 2] < -5
