"""What must not matter: the order of the lines, which side is which, the unit, excluded counts."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import refca

WEIGHTINGS = ["margins", "modelled", "alpha-beta", "completed"]

# Each takes the counts, the excluded cells and a grouping of the states, and uses what it needs.
RECTANGULAR = {
    "ca": lambda f, out, groups: refca.ca(f),
    **{w: lambda f, out, groups, w=w: refca.quasi_ca(f, out, weights=w) for w in WEIGHTINGS},
}
SQUARE = {
    "symmetry": lambda f, out, groups: refca.skew_ca(refca.symmetry(np.where(out, np.nan, f))),
    "free margins": lambda f, out, groups: refca.skew_ca(
        refca.symmetry(np.where(out, np.nan, f), free_margins=[groups])
    ),
    "quasi-symmetry": lambda f, out, groups: refca.skew_ca(
        refca.quasi_symmetry(np.where(out, np.nan, f))
    ),
}
METHODS = RECTANGULAR | SQUARE

few = settings(max_examples=8)


@st.composite
def problems(draw, method):
    """Counts with some zeros, excluded cells and a grouping; row 0 and column 0 link all lines."""
    n_rows = draw(st.integers(3, 6))
    shape = n_rows, n_rows if method in SQUARE else draw(st.integers(3, 6))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))  # no ties, so the axes are unique
    zeros, excluded = (rng.random(shape) < draw(st.sampled_from([0.2, 0.4, 0])) for _ in range(2))
    zeros[0] = zeros[:, 0] = excluded[0] = excluded[:, 0] = False
    return rng.uniform(1, 50, shape) * ~zeros, excluded, rng.integers(2, size=n_rows)


def assert_same_fit(a, b, scale=1.0):
    assert_allclose([a.chi2 / scale, a.g2 / scale], [b.chi2, b.g2], rtol=1e-10, atol=1e-12)


def points(solution, side="row"):
    """Inner products of the principal points, which no sign or turn of the axes changes."""
    coordinates = getattr(solution, f"{side}_coordinates")()
    return coordinates @ coordinates.T


@pytest.mark.parametrize("method", METHODS)
@few
@given(data=st.data())
def test_permuting_the_lines_permutes_the_results(method, data):
    f, out, groups = data.draw(problems(method))
    rows = data.draw(st.permutations(range(f.shape[0])))
    cols = rows if method in SQUARE else data.draw(st.permutations(range(f.shape[1])))
    cells = np.ix_(rows, cols)
    before = METHODS[method](f, out, groups)
    after = METHODS[method](f[cells], out[cells], groups[rows])
    assert_same_fit(after.fit, before.fit)
    assert (after.fit.df, after.fit.df_adjusted) == (before.fit.df, before.fit.df_adjusted)
    assert_allclose(after.fit.expected, before.fit.expected[cells], rtol=1e-11)
    assert_allclose(after.singular_values, before.singular_values, atol=1e-12)
    assert_allclose(points(after), points(before)[np.ix_(rows, rows)], atol=1e-10)
    assert_allclose(points(after, "col"), points(before, "col")[np.ix_(cols, cols)], atol=1e-10)


@pytest.mark.parametrize("method", METHODS)
@few
@given(data=st.data())
def test_transposing_swaps_rows_and_columns(method, data):
    f, out, groups = data.draw(problems(method))
    before, after = METHODS[method](f, out, groups), METHODS[method](f.T, out.T, groups)
    assert_same_fit(after.fit, before.fit)
    assert (after.fit.df, after.fit.df_adjusted) == (before.fit.df, before.fit.df_adjusted)
    assert_allclose(after.fit.expected, before.fit.expected.T, rtol=1e-11)
    assert_allclose(after.singular_values, before.singular_values, atol=1e-12)
    assert_allclose(points(after), points(before, "col"), atol=1e-10)


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=4)
@given(data=st.data())
def test_the_unit_scales_the_fit_and_leaves_the_map(method, data):
    f, out, groups = data.draw(problems(method))
    before = METHODS[method](f, out, groups)
    for scale in 1e-160, data.draw(st.floats(1e-6, 1e6)), 1e160:
        after = METHODS[method](f * scale, out, groups)
        assert_same_fit(after.fit, before.fit, scale)
        assert (after.fit.df, after.fit.df_adjusted) == (before.fit.df, before.fit.df_adjusted)
        assert_allclose(after.fit.expected / scale, before.fit.expected, rtol=1e-11)
        assert_allclose(after.singular_values, before.singular_values, atol=1e-12)
        assert_allclose(points(after), points(before), atol=1e-10)


@pytest.mark.parametrize("method", RECTANGULAR)
@few
@given(data=st.data(), share=st.floats(0.01, 0.99))
def test_proportional_rows_coincide_and_can_be_merged(method, data, share):
    f, out, groups = data.draw(problems(method))
    rows = [*range(len(f)), len(f) - 1]
    parts = np.r_[np.ones(len(f) - 1), share, 1 - share]
    merged = METHODS[method](f, out, groups)
    split = METHODS[method](f[rows] * parts[:, None], out[rows], groups)
    assert_same_fit(split.fit, merged.fit)
    assert split.total_inertia == pytest.approx(merged.total_inertia, rel=1e-10, abs=1e-20)
    assert_allclose(points(split), points(merged)[np.ix_(rows, rows)], atol=1e-10)
    assert_allclose(points(split, "col"), points(merged, "col"), atol=1e-10)


@pytest.mark.parametrize("weights", WEIGHTINGS)
@few
@given(data=st.data(), other=st.sampled_from([np.nan, 0, 1e6]))
def test_excluded_counts_have_no_effect_on_the_fit(weights, data, other):
    f, out, _ = data.draw(problems(weights))
    out[-1, -1] = True
    before, after = (refca.quasi_ca(t, out, weights=weights) for t in (f, np.where(out, other, f)))
    assert_same_fit(after.fit, before.fit)
    assert (after.fit.df, after.fit.df_adjusted) == (before.fit.df, before.fit.df_adjusted)
    assert_allclose(after.fit.expected[~out], before.fit.expected[~out], rtol=1e-11)
    if weights in ("modelled", "completed"):  # the other two weight by the excluded counts, or by n
        assert_allclose(after.singular_values, before.singular_values, atol=1e-12)


@pytest.mark.parametrize("method", SQUARE)
@few
@given(data=st.data(), other=st.sampled_from([np.nan, 0, 1e6]))
def test_the_diagonal_has_no_effect_on_a_symmetry_model(method, data, other):
    f, out, groups = data.draw(problems(method))
    changed = np.where(np.eye(len(f), dtype=bool), other, f)
    before, after = (METHODS[method](t, out, groups).fit for t in (f, changed))
    assert_same_fit(after, before)
    assert (after.df, after.df_adjusted) == (before.df, before.df_adjusted)


@few
@given(data=st.data())
def test_generalized_ca_ignores_order_side_and_unit(data):
    f, _, _ = data.draw(problems("generalized"))
    m, r, c = f[::-1, ::-1], f[:, 0], f[0]
    rows = data.draw(st.permutations(range(len(f))))
    before = refca.generalized_ca(f, m, r, c)
    permuted = refca.generalized_ca(f[rows], m[rows], r[rows], c)
    assert_allclose(points(permuted), points(before)[np.ix_(rows, rows)], rtol=1e-9, atol=1e-7)
    transposed = refca.generalized_ca(f.T, m.T, c, r)
    assert_allclose(points(transposed, "col"), points(before), rtol=1e-9, atol=1e-7)
    for scale in 1e-160, 1e160:
        scaled = refca.generalized_ca(f * scale, m * scale, r * scale, c * scale)
        assert_allclose(points(scaled), points(before), rtol=1e-9, atol=1e-7)
