import pickle
import random
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot

import refca
from refca.plots import figure_bytes, new_figure, plot, plot_curves, plot_residuals, plot_scree
from tests.plots.drawn import collisions, labels

ODD = ["$x$", r"$\nonsense$", "_<b>&"]
CA = refca.ca(refca.Table([[9, 4, 3], [2, 8, 1], [1, 5, 7]], ODD, ODD))
QHA = refca.qha(refca.Histories.from_sequences([ODD, ODD[::-1], ODD[:1] * 3]), periods=3)
PLOTS = [(plot, CA), (plot_residuals, CA.fit), (plot_curves, QHA), (plot_scree, CA)]


@pytest.mark.parametrize(("draw", "result"), PLOTS[:3])
def test_labels_and_titles_stay_text(draw, result):
    svg = ElementTree.fromstring(figure_bytes(draw(result, title="$t$").figure, "svg"))
    assert {*ODD, "$t$"} <= {text.text for text in svg.findall(".//{*}text")}


@pytest.mark.parametrize("format", ["png", "svg", "pdf"])
def test_the_bytes_are_the_same_every_time(format, monkeypatch):
    figure = plot(CA).figure
    first = figure_bytes(figure, format)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")  # another day, to matplotlib
    assert figure_bytes(figure, format) == first
    assert figure_bytes(plot(CA).figure, format) == first


def test_global_state_is_left_alone():
    def state():
        randomness = pickle.dumps((np.random.get_state(), random.getstate()))
        return matplotlib.get_backend(), dict(matplotlib.rcParams), pyplot.get_fignums(), randomness

    before = state()
    for draw, result in PLOTS:
        figure_bytes(draw(result, ax=new_figure().axes[0]).figure, "svg")
    assert state() == before


@pytest.mark.parametrize(("draw", "result"), PLOTS)
def test_once_pyplot_is_imported_it_manages_each_new_figure(draw, result):
    first, second = draw(result), draw(result)
    assert pyplot.gca() is second and first.figure is not second.figure
    assert not hasattr(second, "_repr_png_")  # a notebook would show it twice


def test_plotting_does_not_import_pyplot():
    code = (
        "import sys, refca; refca.plot(refca.ca([[3, 1], [1, 3]])).figure.draw_without_rendering()"
    )
    check = "assert 'matplotlib.pyplot' not in sys.modules"
    subprocess.run([sys.executable, "-c", f"{code}; {check}"], check=True)


def test_without_pyplot_a_notebook_can_show_the_result_and_savefig_can_save_it(
    tmp_path, monkeypatch
):
    monkeypatch.delitem(sys.modules, "matplotlib.pyplot")
    ax = plot(CA)
    ax.figure.savefig(tmp_path / "map.png", bbox_inches="tight")
    for picture in ax._repr_png_(), ax.figure._repr_png_(), (tmp_path / "map.png").read_bytes():
        assert picture.startswith(b"\x89PNG")


def test_axes_from_pyplot_are_drawn_in_and_stay_as_current_as_they_were():
    figure, (left, right) = pyplot.subplots(1, 2, sharex=True, sharey=True)
    try:
        plot(CA, ax=left)
        assert (len(labels(left)), collisions(left)) == (6, [])
        assert pyplot.gca() is right
        assert not right.has_data()
    finally:
        pyplot.close(figure)
