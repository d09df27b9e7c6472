"""Each table against its printed χ², df and singular values, without the ledger's machinery."""

import numpy as np
import pytest

import refca
from paper_tables import load


def as_printed(values, printed):
    """The first values, each with as many decimals as the print gives it."""
    return " ".join(
        f"{value:.{len(text.partition('.')[2])}f}".removeprefix("0")
        for value, text in zip(np.atleast_1d(values), printed.split(), strict=False)
    )


@pytest.mark.parametrize(
    "name, exclude, chi2, df",
    [
        ("vote", None, "5353.33", 4),
        ("vote", "diagonal", "2.53", 1),
        ("colour_confusion", None, "12782.3", None),
        ("colour_confusion", "diagonal", "656.64", 41),
        ("age_at_marriage", None, "245", 33),
        ("bitterling", "diagonal", "4156", 109),
        ("occupational_mobility", "diagonal", "4785", 239),
        ("occupational_mobility", ["diagonal", (15, 16)], "2058", 238),
    ],
)
def test_chi2_and_df(name, exclude, chi2, df):
    fit = refca.quasi_independence(load(name), exclude)
    assert as_printed(fit.chi2, chi2) == chi2
    assert df in (None, fit.df)


@pytest.mark.parametrize(
    "name, exclude, weights, printed",
    [
        ("colour_confusion", None, "margins", ".87 .79"),
        ("colour_confusion", "diagonal", "margins", ".14 .11"),
        ("colour_confusion", "diagonal", "completed", ".43 .33"),
        ("paris_migration", "diagonal", "modelled", ".658 .467 .384 .364"),
        ("age_at_marriage", None, "margins", ".408 .174 .089"),
        ("plewis_panel", None, "margins", ".591 .274"),
        ("bitterling", "diagonal", "completed", ".685 .435 .298 .249 .218"),
        ("occupational_mobility", "diagonal", "margins", ".367 .210 .081"),
        ("occupational_mobility", ["diagonal", (15, 16)], "margins", ".248 .083 .078"),
    ],
)
def test_singular_values(name, exclude, weights, printed):
    solution = refca.quasi_ca(load(name), exclude, weights=weights)
    assert as_printed(solution.singular_values, printed) == printed


def test_whorls_without_the_lines_that_fit_exactly():
    solution = refca.quasi_ca(load("whorls").counts[:5, :5], weights="alpha-beta")
    assert solution.singular_values.round(3).tolist() == [0.365, 0.239, 0.108, 0.087]


def test_plewis_panel_under_symmetry():
    fit = refca.symmetry(load("plewis_panel"))
    assert (round(fit.chi2, 2), fit.df) == (17.24, 15)
    assert refca.skew_ca(fit).singular_values[0].round(3) == 0.217


def test_bitterling_prints_a_cut_chi2_and_eigenvalues():
    solution = refca.ca(load("bitterling"))
    assert (int(solution.fit.chi2), solution.fit.df) == (16985, 121)
    assert solution.eigenvalues[:5].round(3).tolist() == [0.698, 0.630, 0.292, 0.268, 0.167]


def test_bitterling_under_quasi_symmetry():
    fit = refca.quasi_symmetry(load("bitterling"))
    assert (fit.df, fit.df_adjusted) == (55, 46)
    assert refca.skew_ca(fit).singular_values[0].round(3) == 0.172


@pytest.mark.parametrize("added", [0, 0.1, 0.5, 1])
@pytest.mark.parametrize("only_zeros", [False, True])
def test_no_added_constant_gives_the_293_of_bitterling(added, only_zeros):
    counts = load("bitterling").counts
    fit = refca.quasi_symmetry(counts + added * ((counts == 0) if only_zeros else 1))
    assert min(abs(fit.chi2 - 293), abs(fit.g2 - 293)) > 1
