"""Each table against its printed χ², df and singular values, on the reference and on the engine.

These tests use nothing from `reproductions/`. A number is compared at its printed precision.
"""

import numpy as np
import pytest

import refca
from paper_tables import load
from refca import reference


class Reference:
    """The calls of the reference for one of the papers' tables."""

    def __init__(self, counts, exclude):
        self.f, self.modelled = np.nan_to_num(counts), ~np.isnan(counts)  # NaN is impossible
        for cell in exclude:
            self.modelled[np.diag_indices(len(counts)) if cell == "diagonal" else cell] = False

    def quasi_independence(self):
        m = reference.quasi_independence(self.f, self.modelled)
        return reference.chi_square(self.f, m), reference.independence_df(self.modelled)

    def quasi_ca(self, weights):
        return reference.quasi_ca(self.f, self.modelled, weights).singular_values

    def ca(self):
        return reference.ca(self.f).singular_values

    def skew_ca(self, model):
        m = getattr(reference, model)(self.f)
        free_margins = [np.arange(len(m))] if model == "quasi_symmetry" else []
        statistics = reference.chi_square(self.f, m), reference.g_square(self.f, m)
        values = reference.skew_ca(self.f, m).singular_values
        return *statistics, reference.symmetry_df(len(m), free_margins), values


class Engine:
    """The same calls of the engine."""

    def __init__(self, counts, exclude):
        self.counts, self.exclude = counts, exclude

    def quasi_independence(self):
        fit = refca.quasi_independence(self.counts, self.exclude)
        return fit.chi2, fit.df

    def quasi_ca(self, weights):
        return refca.quasi_ca(self.counts, self.exclude, weights=weights).singular_values

    def ca(self):
        return refca.ca(self.counts).singular_values

    def skew_ca(self, model):
        fit = getattr(refca, model)(self.counts)
        return fit.chi2, fit.g2, fit.df, refca.skew_ca(fit).singular_values


@pytest.fixture(params=[Reference, Engine], ids=["reference", "engine"])
def program(request):
    return request.param


def as_printed(values, printed):
    """The first values, each with as many decimals as the paper gives it."""
    return " ".join(
        f"{value:.{len(text.partition('.')[2])}f}".removeprefix("0")
        for value, text in zip(np.atleast_1d(values), printed.split(), strict=False)
    )


@pytest.mark.parametrize(
    "name, exclude, printed_chi2, printed_df",
    [
        ("vote", [], "5353.33", 4),
        ("vote", ["diagonal"], "2.53", 1),
        ("colour_confusion", [], "12782.3", None),
        ("colour_confusion", ["diagonal"], "656.64", 41),
        ("age_at_marriage", [], "245", 33),
        ("bitterling", ["diagonal"], "4156", 109),
        ("occupational_mobility", ["diagonal"], "4785", 239),
        ("occupational_mobility", ["diagonal", (15, 16)], "2058", 238),
    ],
)
def test_chi2_and_df(program, name, exclude, printed_chi2, printed_df):
    chi2, df = program(load(name).counts, exclude).quasi_independence()
    assert as_printed(chi2, printed_chi2) == printed_chi2
    assert printed_df in (None, df)


@pytest.mark.parametrize(
    "name, exclude, weights, printed",
    [
        ("colour_confusion", [], "margins", ".87 .79"),
        ("colour_confusion", ["diagonal"], "margins", ".14 .11"),
        ("colour_confusion", ["diagonal"], "completed", ".43 .33"),
        ("paris_migration", ["diagonal"], "modelled", ".658 .467 .384 .364"),
        ("age_at_marriage", [], "margins", ".408 .174 .089"),
        ("plewis_panel", [], "margins", ".591 .274"),
        ("bitterling", ["diagonal"], "completed", ".685 .435 .298 .249 .218"),
        ("occupational_mobility", ["diagonal"], "margins", ".367 .210 .081"),
        ("occupational_mobility", ["diagonal", (15, 16)], "margins", ".248 .083 .078"),
    ],
)
def test_singular_values(program, name, exclude, weights, printed):
    values = program(load(name).counts, exclude).quasi_ca(weights)
    assert as_printed(values, printed) == printed


def test_whorls_without_the_row_and_column_that_fit_exactly(program):
    values = program(load("whorls").counts[:5, :5], []).quasi_ca("alpha-beta")
    assert values.round(3).tolist() == [0.365, 0.239, 0.108, 0.087]


def test_plewis_panel_under_symmetry(program):
    chi2, _, df, values = program(load("plewis_panel").counts, []).skew_ca("symmetry")
    assert (round(chi2, 2), df, values[0].round(3)) == (17.24, 15, 0.217)


def test_bitterling_prints_a_truncated_chi2_and_eigenvalues(program):
    bitterling = program(load("bitterling").counts, [])
    chi2, df = bitterling.quasi_independence()
    assert (int(chi2), df) == (16985, 121)
    assert (bitterling.ca()[:5] ** 2).round(3).tolist() == [0.698, 0.630, 0.292, 0.268, 0.167]


def test_bitterling_under_quasi_symmetry(program):
    *_, df, values = program(load("bitterling").counts, []).skew_ca("quasi_symmetry")
    assert (df, values[0].round(3)) == (55, 0.172)


def test_the_engine_gives_the_bitterling_df_without_its_empty_pairs():
    assert refca.quasi_symmetry(load("bitterling")).df_adjusted == 46


@pytest.mark.parametrize("added", [0, 0.1, 0.5, 1])
@pytest.mark.parametrize("only_zeros", [False, True])
def test_no_added_constant_gives_the_293_of_bitterling(program, added, only_zeros):
    counts = load("bitterling").counts
    counts = counts + added * ((counts == 0) if only_zeros else 1)
    chi2, g2, *_ = program(counts, []).skew_ca("quasi_symmetry")
    assert min(abs(chi2 - 293), abs(g2 - 293)) > 1
