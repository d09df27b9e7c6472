"""Independence and quasi-independence: closed forms, and the tables that are hard to fit."""

import math
from itertools import islice

import mpmath
import numpy as np
import pytest

import refca
from refca.core.models import newton
from tests.core.plain import VOTE, VOTE_DIAGONAL, N, close, counts, refused, warned


def test_a_two_by_two_table_by_hand():
    fit = refca.independence([[30, 10], [20, 40]])
    close(fit.expected, [[20, 20], [30, 30]])
    close(fit.residuals, [[10, -10], [-10, 10]])
    close(fit.pearson_residuals, np.array([[1, -1], [-1, 1]]) * 10 / np.sqrt([[20], [30]]))
    close(fit.chi2, 50 / 3)
    close(fit.g2, 2 * np.dot([30, 10, 20, 40], np.log([3 / 2, 1 / 2, 2 / 3, 4 / 3])))
    close(fit.p_value, math.erfc((25 / 3) ** 0.5))
    assert (fit.model, fit.df, fit.df_adjusted, fit.notes) == ("independence", 1, 1, ())
    assert fit.modelled.dtype == bool and fit.modelled.all()


def test_a_tiny_p_keeps_its_digits():
    fit = refca.independence([[40, 1], [1, 40]])
    close(fit.p_value, math.erfc((fit.chi2 / 2) ** 0.5), atol=0)
    assert f"{fit.p_value:.2e}" == "7.08e-18"


def test_g2_keeps_its_digits_on_a_nearly_independent_table():
    big = 10**12
    fit = refca.independence([[big + 1, big - 1], [big - 1, big + 1]])
    close([fit.chi2, fit.g2], 4 / big, rtol=1e-3, atol=0)  # the textbook sum is 10⁸ times off


def test_g2_counts_a_zero_cell_as_nothing():
    close(refca.independence([[5, 0], [0, 5]]).g2, 20 * math.log(2))


def test_an_exactly_independent_table_has_no_residuals():
    fit = refca.independence(np.outer([0.1, 0.7, 0.3], [3, 11, 7, 1 / 3]))
    assert (fit.chi2, fit.g2, fit.p_value, fit.df) == (0, 0, 1, 6)
    assert not fit.residuals.any()


def test_independence_needs_every_count():
    with refused("no count in ('0', '1'), ('1', '0'), ('2', '1') and 1 more; quasi_independence"):
        refca.independence([[1, N], [N, 1], [1, N], [N, 1]])


def test_one_excluded_cell_has_a_closed_form():
    f = counts(4, 5)
    fit = refca.quasi_independence(f, [(0, 0)])
    full = f.copy()
    full[0, 0] = f[0, 1:].sum() * f[1:, 0].sum() / f[1:, 1:].sum()
    expected = np.outer(full.sum(axis=1), full.sum(axis=0)) / full.sum()
    expected[0, 0] = f[0, 0]
    close(fit.expected, expected, rtol=1e-14)
    assert (fit.model, fit.df, fit.residuals[0, 0]) == ("quasi-independence", 11, 0)


def test_a_cell_without_a_count_has_no_fit_and_no_residual():
    fit = refca.quasi_independence(np.where(np.eye(3), N, VOTE))
    assert np.isnan(fit.expected.diagonal()).all() and not fit.pearson_residuals.diagonal().any()
    close((fit.pearson_residuals**2).sum(), fit.chi2)
    assert round(fit.chi2, 4) == 2.5305


def test_an_estimate_on_the_boundary_is_exactly_zero():
    table = [[0, 5, 3], [4, 0, 0], [2, 0, 0]]
    fit = refca.quasi_independence(table, "diagonal")
    assert fit.expected.tolist() == table
    assert (fit.chi2, fit.g2, fit.df, fit.df_adjusted) == (0, 0, 1, 0)
    assert fit.notes[0] == (
        "The estimate lies on the boundary: zero counts force a fit of exactly 0 in "
        "('1', '2'), ('2', '1'). The adjusted df leaves those cells out."
    )


def test_a_sampling_zero_on_a_cycle_is_fitted_above_zero():
    fit = refca.quasi_independence([[N, 1, 0], [0, N, 1], [1, 0, N]])
    close(fit.expected, np.where(np.eye(3), N, 0.5))
    assert fit.df_adjusted == 1 and [note.kind for note in fit.notes] == ["small-counts"]


def test_separate_blocks_are_fitted_apart_and_counted_in_df():
    a, b = counts(2, 3), counts(3, 3, seed=1)
    fit = refca.quasi_independence(np.block([[a, np.full((2, 3), N)], [np.full((3, 3), N), b]]))
    close(fit.chi2, refca.independence(a).chi2 + refca.independence(b).chi2)
    assert fit.df == fit.df_adjusted == 2 + 4
    assert fit.notes[1:] == (
        "The positive cells fall into 2 separate blocks, which df allows for. "
        "The completed table is not identified in the cells between the blocks.",
    )


def test_df_zero():
    fit = refca.quasi_independence([[0.1, 0.7], [0.3, N]])
    assert (fit.df, fit.chi2, fit.g2, fit.p_value) == (0, 0, 0, 1)
    assert fit.notes[1:] == (
        "With df = 0 the model fits any table exactly, and there is nothing to test.",
    )


def test_a_line_with_one_modelled_cell_fits_exactly():
    f = counts(4, 4)
    fit = refca.quasi_independence(f, [(0, 1), (0, 2), (0, 3)])
    assert not fit.residuals[0].any() and fit.df == 6
    close(fit.chi2, refca.independence(f[1:]).chi2)


def test_a_line_that_has_counts_only_in_excluded_cells():
    f = counts(4, 4) * [[0], [1], [1], [1]] + np.eye(4)
    fit = refca.quasi_independence(f, "diagonal")
    assert fit.expected[0].tolist() == [1, 0, 0, 0] and (fit.df, fit.df_adjusted) == (5, 3)
    close(fit.p_value_adjusted, refca.quasi_independence(f[1:], [(0, 1), (1, 2), (2, 3)]).p_value)


@pytest.mark.parametrize(("big", "digits"), [(10, 14), (1e3, 13), (1e6, 12), (1e12, 9)])
def test_a_fit_on_which_proportional_fitting_crawls(big, digits):
    """With one df, the fit is the table with t moved around its cycle: t³ = (1 - t)² (big - t)."""
    with mpmath.workdps(40):
        t = mpmath.findroot(lambda t: t**3 - (1 - t) ** 2 * (big - t), (0, 1), solver="bisect")
        expected = np.array([[N, 1 - t, t], [t, N, 1 - t], [big - t, t, N]], dtype=float)
    table = np.array([[N, 1, 0], [0, N, 1], [big, 0, N]])
    close(refca.quasi_independence(table).expected, expected, rtol=10.0**-digits, atol=0)
    wide = refca.quasi_independence(np.column_stack([table, [1, N, N]]))
    close(wide.expected[:, :3], expected, rtol=10.0**-digits, atol=0)


def test_a_fit_that_does_not_converge_raises(monkeypatch):
    monkeypatch.setattr(newton, "MAX_STEPS", 2)
    with refused("does not converge…analyse those parts separately", refca.ConvergenceError):
        refca.quasi_independence([[N, 1, 0], [0, N, 1], [1e6, 0, N]])


def test_newton_raises_where_the_factors_overflow():
    with refused("does not converge", refca.ConvergenceError):
        newton.newton(np.ones(1), lambda factors: (np.array([1e9]), 1e9))


def test_exact_sums_are_exact():
    rng = np.random.default_rng(0)
    large = rng.normal(size=(3, 20))
    values = np.hstack([large, rng.normal(size=(3, 5)) * 1e-30, -large[:, ::-1]])
    sums = newton.exact_sums(values, lambda layer: layer.sum(axis=1))
    close(sums, [math.fsum(row) for row in values], rtol=1e-15, atol=0)


def test_the_iterates_start_as_the_paper_does_and_reach_the_fit():
    first = list(islice(refca.quasi_independence_iterates(VOTE, "diagonal"), 200))
    close(first[0], np.where(np.eye(3), VOTE, 1))
    rows = np.where(np.eye(3), 0, [[83], [71.5], [25.5]])
    close(first[1], np.where(np.eye(3), VOTE, rows * [137, 134, 89] / rows.sum(axis=0)))
    close(first[-1], refca.quasi_independence(VOTE, "diagonal").expected)
    second = refca.quasi_independence_iterates(VOTE, "diagonal", algorithm="completion")
    next(second)[:] = 0  # an iterate is the caller's own
    limit = next(islice(second, 300, None))
    close(limit.diagonal(), VOTE_DIAGONAL)


def test_the_iterates_keep_empty_rows_in_place():
    f = np.pad(np.divide(VOTE, 1000), (0, 1))
    limit = next(islice(refca.quasi_independence_iterates(f, "diagonal"), 200, None))
    with warned("Left out as empty"):
        close(limit, np.pad(refca.quasi_independence(f, "diagonal").expected, (0, 1)))


def test_the_iterates_refuse_at_once():
    with refused("algorithm is 'ipf'; choose one of 'proportional', 'completion'"):
        refca.quasi_independence_iterates(VOTE, algorithm="ipf")
    with refused("every cell with a positive count is excluded"):
        refca.quasi_independence_iterates(np.eye(3), "diagonal")


def test_an_ordinary_table_is_fitted_by_the_papers_algorithm(monkeypatch):
    monkeypatch.setattr(newton, "MAX_STEPS", 0)
    f = counts(6, 6) * np.logspace(0, 2, 6) * np.logspace(0, 2, 6)[:, None]
    close(refca.quasi_independence(f, "diagonal").residuals.sum(axis=0), 0, atol=1e-9)
    with refused("does not converge", refca.ConvergenceError):  # too wide a range to be trusted
        refca.quasi_independence(f * np.logspace(0, 2, 6), "diagonal")


def test_the_iterates_pass_over_a_line_with_excluded_counts_only():
    f = counts(4, 4) * [0, 1, 1, 1] * [[1], [0], [1], [1]] + np.eye(4)
    limit = next(islice(refca.quasi_independence_iterates(f, "diagonal"), 300, None))
    close(limit, refca.quasi_independence(f, "diagonal").expected)


def test_g2_of_a_cell_far_below_its_fit():
    """Here 1 + (f - m) / m rounds to 0."""
    close(refca.independence([[2, 1e-20], [1e-20, 2]]).g2, 8 * math.log(2))


def test_with_df_zero_rounding_leaves_no_residual():
    chain = np.where(np.eye(30) + np.eye(30, k=1), counts(30, 30) ** 3, N)
    assert not refca.quasi_independence(chain).residuals.any()
    chain = np.where(np.eye(30, k=-1) + np.eye(30, k=1), counts(30, 30) ** 9, N)
    assert not refca.quasi_symmetry(chain).residuals.any()
    assert not refca.quasi_independence(chain).residuals.any()


@pytest.mark.parametrize("size", [4, 5, 7, 11, 20])
def test_a_table_whose_margins_are_equal_but_for_rounding(size):
    f = np.array([np.roll(counts(size), k) for k in range(size)])
    close(refca.quasi_independence(f, "diagonal").expected[0, 1:], f[0, 1:].mean())


def test_the_iterates_pass_over_lines_without_a_count():
    f = np.pad(counts(3, 3), (0, 1), constant_values=N)
    first = next(islice(refca.quasi_independence_iterates(f), 1, None))
    close(first, np.pad(refca.independence(f[:3, :3]).expected, (0, 1), constant_values=N))
