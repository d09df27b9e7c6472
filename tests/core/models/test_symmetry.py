"""The symmetry models, and the tests between models."""

import numpy as np
import pytest
from scipy.optimize import OptimizeResult
from scipy.stats import chi2

import paper_tables
import refca
from refca import Table, compare, independence, quasi_independence, quasi_symmetry, symmetry
from tests.core.plain import VOTE, N, close, counts, refused, warned

B = 1e12
F = counts(6, 6).round()
FIRST, SECOND = list("aaabbb"), [1, 2, 3, 1, 2, 3]


def test_symmetry_is_bowkers_test():
    fit = symmetry(F)
    close(fit.expected, (F + F.T) / 2)
    close(fit.chi2, np.triu((F - F.T) ** 2 / (F + F.T)).sum())
    assert (fit.model, fit.df, fit.df_adjusted, fit.notes) == ("symmetry", 15, 15, ())


def test_one_free_margin_of_two_groups_has_a_closed_form():
    fit, total = symmetry(F, free_margins=[FIRST]), F + F.T
    close(fit.expected[:3, :3], total[:3, :3] / 2)
    close(fit.expected[:3, 3:], total[:3, 3:] * F[:3, 3:].sum() / total[:3, 3:].sum(), 1e-14)
    assert (fit.model, fit.df) == ("symmetry with free margins", 14)


def test_three_variables_a_wave():
    f, variables = counts(8, 8), np.indices((2, 2, 2)).reshape(3, 8)
    fit = symmetry(f, free_margins=variables)
    close(variables @ fit.expected.sum(axis=1), variables @ f.sum(axis=1), 1e-14)
    assert fit.df == 28 - 3


def test_a_margin_for_each_state_is_quasi_symmetry():
    fit = symmetry(F, free_margins=[FIRST, range(6), FIRST])
    close(fit.expected, quasi_symmetry(F).expected)
    assert (fit.df, quasi_symmetry(F).model) == (10, "quasi-symmetry")


def test_quasi_symmetry_of_three_states_is_quasi_independence():
    close(quasi_symmetry(VOTE).expected, quasi_independence(VOTE, "diagonal").expected, 1e-14)


@pytest.mark.parametrize(
    ("groupings", "message"),
    [
        ([FIRST, [1, 2]], "free_margins[1] must give one label for each of the 6 states"),
        (["aaabbb"], "but is 'aaabbb'; free_margins is a list of such groupings"),
        (SECOND, "free_margins[0] must give…but is 1"),
        ([[1, 1, None, 2, 2, 2]], "free_margins[0] has no label for state 2"),
        ([[[1]] * 6], "free_margins[0] holds a value that cannot be a category"),
    ],
)
def test_a_bad_grouping_is_refused(groupings, message):
    with refused(message):
        symmetry(F, free_margins=groupings)


def test_empty_pairs_lower_the_adjusted_df():
    fit = quasi_symmetry(paper_tables.load("bitterling"))
    assert (fit.df, fit.df_adjusted) == (55, 46)
    close([fit.p_value, fit.p_value_adjusted], chi2.sf(fit.chi2, [55, 46]), atol=0)
    assert "and 14 more. The adjusted df" in fit.summary()


def test_a_pair_with_one_count_fits_exactly():
    f = np.array([[N, 3, N], [1, 5, 2], [7, 6, 1]])
    fit = symmetry(f)
    close(fit.expected, [[N, 2, N], [2, 5, 4], [7, 4, 1]])
    assert (fit.df, fit.chi2) == (2, 3)


def test_a_state_that_is_never_entered_lies_on_the_boundary():
    f = F * [0, 1, 1, 1, 1, 1] / 100
    for fit in quasi_symmetry(f), symmetry(f, free_margins=[[0, 1, 1, 2, 2, 2]]):
        assert not fit.expected[:, 0].any() and (fit.expected[0] == f[0]).all()
        assert fit.df - fit.df_adjusted == 4 and "('1', '0'), ('2', '0')" in fit.summary()
    close(quasi_symmetry(f).chi2, quasi_symmetry(f[1:, 1:]).chi2)
    assert symmetry(f, free_margins=[FIRST]).expected[1:].all()


def test_an_empty_state_is_left_out_with_its_group_label():
    f = np.insert(np.insert(F, 2, 0, axis=0), 2, 0, axis=1)
    with warned("Left out as empty: rows '2'; columns '2'."):
        fit = symmetry(f, free_margins=[list("aacabbb")])
    close(fit.expected, symmetry(F, free_margins=[FIRST]).expected)
    assert (fit.df, len(fit.notes), fit.row_labels) == (14, 1, tuple("013456"))


def test_a_diagonal_table_and_df_zero():
    assert (quasi_symmetry(np.eye(3)).df_adjusted, quasi_symmetry(np.eye(3)).chi2) == (0, 0)
    fit = quasi_symmetry([[1, 0.3], [0.7, 4]])
    assert (fit.df, fit.chi2, fit.p_value) == (0, 0, 1) and "df = 0" in fit.notes[-1]


def test_residuals_are_exactly_skew_across_twelve_orders_of_magnitude():
    f = np.array([[B, B, 1], [1, 1, B], [1, B, B]])
    fit = quasi_symmetry(f)
    assert (fit.residuals == -fit.residuals.T).all()
    # One df: the fit moves t around the cycle, and (B - t)² (1 - t) = (1 + t)² (B + t).
    t = fit.residuals[0, 1]
    close(fit.expected[2, 0] * (B - t) ** 2, (1 + t) ** 2 * (B + t), rtol=1e-9)
    close(fit.residuals, t * np.array([[0, 1, -1], [-1, 0, 1], [1, -1, 0]]), rtol=1e-9)


@pytest.mark.parametrize("scale", [1, 1e-160, 1e160])
@pytest.mark.parametrize("groups", [[0, 1, 2], [0, 1, 2, 2]])
def test_a_small_residual_between_two_large_cells_keeps_its_digits(groups, scale):
    rng = np.random.default_rng(0)
    for a, b, c, d in B * rng.uniform(1, 9, (20, 4)):
        f = np.full((len(groups), len(groups)), N)
        f[:3, :3] = [[N, a, 2], [b, N, c], [1, d, N]]
        if len(groups) == 4:
            f[2, 3] = f[3, 2] = B
        # The only cycle carries one flow t, and (a - t)(c - t)(1 - t) = (b + t)(d + t)(2 + t).
        # Terms in t / B are below the tolerance.
        t = (a * c - 2 * b * d) / (a * c + b * d)
        r = symmetry(f * scale, free_margins=[groups]).residuals / scale
        close([r[0, 1], r[1, 2], r[2, 0]], t, rtol=0, atol=1e-11)


def test_a_fit_that_stalls_at_rounding_is_returned():
    f = [[N, 1, 1, B, N, 1], [N, N, B, N, N, B], [1, N, B, B, N, 1]]
    f += [[N] * 6, [1, B, N, B, N, 1], [B, N, 1, N, N, B]]
    groups = np.array([[1, 2, 2, 1, 2, 2], [2, 0, 2, 2, 2, 1]])
    fit = symmetry(f, free_margins=groups)
    r = fit.residuals
    close([r[0, 2], r[2, 5]], r[5, 0], rtol=1e-8)  # the only cycle of pairs carries one flow
    cycle = fit.expected[[0, 2, 5], [2, 5, 0]], fit.expected[[2, 5, 0], [0, 2, 5]]
    close(cycle[0].prod(), cycle[1].prod(), rtol=1e-12)


def test_nested_models_are_compared():
    fits = [
        symmetry(F),
        symmetry(F, free_margins=[FIRST]),
        symmetry(F, free_margins=[SECOND, FIRST]),
        quasi_symmetry(F),
    ]
    others = [independence(F), quasi_independence(F, "diagonal"), fits[-1]]
    for chain in fits, others, [others[1], quasi_independence(F, ["diagonal", (0, 1)])]:
        for k, restricted in enumerate(chain):
            for general in chain[k + 1 :]:
                test = compare(restricted, general)
                assert (test.g2, test.df) == (
                    restricted.g2 - general.g2,
                    restricted.df - general.df,
                )
                close(test.p_value, chi2.sf(test.g2, test.df), atol=0)
                with refused(f"({general.model}, df {general.df}) is not nested…model first"):
                    compare(general, restricted)
    assert compare(fits[1], fits[1]) == refca.Comparison(0, 0, 1)


def test_models_that_are_not_nested_are_refused_whatever_their_df():
    for first, second in [
        (independence(F), symmetry(F)),
        (symmetry(F, free_margins=[FIRST]), symmetry(F, free_margins=[SECOND])),
        (quasi_independence(F, [(0, 1)]), quasi_independence(F, "diagonal")),
        (quasi_independence(F, [(0, 1)]), quasi_symmetry(F)),
    ]:
        with refused("is not nested"):
            compare(first, second)


def test_only_fits_of_one_table_are_compared():
    with refused("the two fits are of different tables; fit both"):
        compare(symmetry(F), quasi_symmetry(F.T))
    with refused("compare takes two fits, such as"):
        compare(symmetry(F), refca.ca(F))


def test_fits_are_compared_across_order_gaps_and_empty_lines():
    order = [2, 0, 1, 5, 3, 4]
    f = np.where(np.eye(6), N, F)
    table = Table(f[:, order], "abcdef", np.array(list("abcdef"))[order])
    assert compare(quasi_independence(table), quasi_symmetry(table)).df == 19 - 10
    turned = Table(f[order], np.array(list("abcdef"))[order], "abcdef")
    restricted = symmetry(turned, free_margins=[np.array(SECOND)[order]])
    assert compare(restricted, symmetry(table, free_margins=[SECOND, FIRST])).df == 1
    f = F * [0, 1, 1, 1, 1, 1]
    with warned("columns '0'"):
        assert compare(independence(f), quasi_symmetry(f)).df == 25 - 10


def test_the_name_of_the_model_says_whether_margins_are_free():
    fits = [symmetry(VOTE, free_margins=free) for free in ([], [[1, 1, 2]])]
    assert [(x.model, x.df) for x in fits] == [("symmetry", 3), ("symmetry with free margins", 2)]


@pytest.mark.parametrize("size", [3, 10, 40])
def test_a_symmetric_table_has_no_asymmetry(size):
    f = counts(size, size) ** 3
    assert not refca.skew_ca(refca.quasi_symmetry(f + f.T)).singular_values.any()


def test_a_free_margin_with_moves_between_its_groups_only():
    f = np.where(np.equal.outer(FIRST, FIRST), N, F * np.repeat([3, 1], 3)[:, None])
    share = f[:3, 3:].sum() / np.nansum(f)
    close(symmetry(f, free_margins=[FIRST]).expected[:3, 3:], share * (f + f.T)[:3, 3:])


def test_one_way_flows_are_judged_each_by_itself():
    """Between groups all moves go one way, which the margin allows; within a group it cannot."""
    fit = symmetry([[0, 2, 3, 0], [0, 0, 0, 0], [0, 0, 0, 4], [0] * 4], free_margins=[list("aabb")])
    assert fit.expected.tolist() == [[0, 1, 3, 0], [1, 0, 0, 0], [0, 0, 0, 2], [0, 0, 2, 0]]


def test_a_linear_program_that_fails_is_an_error(monkeypatch):
    failed = OptimizeResult(success=False, message="no luck")
    monkeypatch.setattr("scipy.optimize.linprog", lambda *args, **options: failed)
    with refused("the fitted zeros were not found (no luck)", refca.ConvergenceError):
        symmetry(np.triu(F), free_margins=[FIRST])


def test_a_nested_test_counts_the_blocks_that_cells_without_a_count_leave():
    f = np.where(np.equal.outer(FIRST, FIRST), F, N)
    assert compare(symmetry(f), quasi_symmetry(f)).df == 2 + 2


@pytest.mark.parametrize("orders", [0, 12])
@pytest.mark.parametrize("pattern", ["full", "band", "bipartite", "split"])
def test_a_large_table_gets_back_the_fit_that_it_was_made_from(pattern, orders):
    """Flows around cycles change no margin. Sweeps settle only the first pattern."""
    size, rng = 180, np.random.default_rng(0)
    i, j = np.indices((size, size))
    weak = np.where(i // 90 == j // 90, 1, 1e-9)
    links = {"full": 1, "band": abs(i - j) < 4, "bipartite": (i + j) % 2, "split": weak}[pattern]
    tilt = rng.uniform(1, 2, size) * np.logspace(0, orders, size)
    m = (counts(size, size) + counts(size, size).T) * links / (1 + tilt / tilt[:, None])
    f = m.copy()
    for first in range(size - 3):
        cycle = first + np.arange(4), first + np.arange(1, 5) % 4
        flow = min(m[cycle].min(), m.T[cycle].min()) / 5
        f[cycle] += flow
        f.T[cycle] -= flow
    close(quasi_symmetry(f).expected, m, rtol=1e-12, atol=0)


def test_sweeps_leave_newton_one_step_in_a_large_full_table(monkeypatch):
    monkeypatch.setattr("refca.core.models.newton.MAX_STEPS", 1)
    f = counts(180, 180) * np.logspace(0, 1, 180)
    close(quasi_symmetry(f).expected.sum(axis=1), f.sum(axis=1), rtol=1e-14)
