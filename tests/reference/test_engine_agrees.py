"""On seeded random data, each public call of the engine gives the numbers of the reference.

The two share no code. Singular values may be tied or 0, so points are compared by their inner
products, which no sign or rotation of the axes changes. Axes are compared one by one, up to their
signs, where their singular values are well separated.
"""

from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import refca
from refca import reference

pytestmark = pytest.mark.filterwarnings("ignore::refca.RefcaWarning")  # random counts look odd
few = settings(max_examples=20)
generators = st.integers(0, 2**32).map(np.random.default_rng)


def close(engine, expected, tolerance=1e-9):
    assert np.shape(engine) == np.shape(expected)
    np.testing.assert_allclose(engine, expected, rtol=tolerance, atol=tolerance)


def table(rng, square=False, smallest=3):
    """Counts and modelled cells, for which every model has an estimate inside its boundary."""
    rows, cols = rng.integers(smallest, 8, size=2)
    shape = rows, rows if square else cols
    if rng.random() < 0.3:  # the papers' own pattern
        return rng.integers(1, 200, shape), ~np.eye(*shape, dtype=bool)
    zero, excluded = (rng.random(shape) < rng.choice([0, 0.2, 0.4]) for _ in range(2))
    zero[0] = zero[:, 0] = excluded[0] = excluded[:, 0] = False  # these connect all the rest
    return rng.integers(1, 200, shape) * ~zero, ~excluded


def free_margins(rng, size):
    """No groupings of the states, one, or two."""
    return [rng.integers(3, size=size) for _ in range(rng.integers(3))]


def sequences(rng):
    return [rng.choice(list("abcd"), size=rng.integers(30, 60)).tolist() for _ in range(4)]


def same_fit(fit, f, m, df):
    close(fit.expected, m)
    close(fit.chi2, reference.chi_square(f, m))
    close(fit.g2, reference.g_square(f, m))
    assert fit.df == df
    close(fit.p_value, reference.p_value(reference.chi_square(f, m), df))


def same_solution(engine, expected, columns=slice(None)):
    """Compare everything that the reference gives. `columns` puts the engine's in its order."""
    values, n_dims = expected.singular_values, len(engine.singular_values)
    close(engine.singular_values, values[:n_dims])
    close(values[n_dims:], 0 * values[n_dims:])  # only dimensions without inertia may be left out
    close(engine.total_inertia, expected.total_inertia)
    gaps = -np.diff([np.inf, *values, 0])
    separate = np.flatnonzero(np.minimum(gaps[:-1], gaps[1:]) > 1e-3)
    for side, order in ("row", slice(None)), ("col", columns):

        def both(name, side=side, order=order):
            found = getattr(engine, f"{side}_{name}")
            found = found() if callable(found) else found
            return found[order], getattr(expected, f"{side}_{name}")

        close(*both("weights"))
        ours, theirs = both("coordinates")
        close(ours @ ours.T, theirs @ theirs.T)
        distances = getattr(engine, f"{side}_distances")()[order][:, order]
        close(distances**2, ((theirs[:, None] - theirs) ** 2).sum(axis=2))
        signs = np.sign((ours * theirs[:, :n_dims]).sum(axis=0))[separate]
        standard = getattr(engine, f"{side}_coordinates")("standard")[order][:, separate]
        close(standard * signs, getattr(expected, f"{side}_standard_coordinates")[:, separate])
        close(*(x[:, separate] for x in both("contributions")))
        off_origin = np.linalg.norm(theirs, axis=1) > 1e-6
        close(*(x[off_origin][:, separate] for x in both("squared_cosines")))


@few
@given(generators)
def test_independence(rng):
    f, _ = table(rng)
    df = reference.independence_df(np.ones(f.shape, bool))
    same_fit(refca.independence(f), f, reference.independence(f), df)


@few
@given(generators)
def test_quasi_independence(rng):
    f, modelled = table(rng)
    fit, df = refca.quasi_independence(f, ~modelled), reference.independence_df(modelled)
    same_fit(fit, f, reference.quasi_independence(f, modelled), df)
    same_fit(fit, f, reference.quasi_independence_by_completion(f, modelled), df)


@few
@given(generators)
def test_quasi_independence_iterates(rng):
    f, modelled = table(rng)
    limits = {
        "proportional": reference.quasi_independence(f, modelled),
        "completion": reference.reconstitute(f, modelled),
    }
    for algorithm, limit in limits.items():
        iterates = refca.quasi_independence_iterates(f, ~modelled, algorithm=algorithm)
        assert any(np.allclose(x, limit, rtol=1e-9, atol=0) for x in islice(iterates, 50_000))


@few
@given(generators)
def test_symmetry(rng):
    f, _ = table(rng, square=True)
    groups = free_margins(rng, len(f))
    m, df = reference.symmetry(f, groups), reference.symmetry_df(len(f), groups)
    same_fit(refca.symmetry(f, free_margins=groups), f, m, df)


@few
@given(generators)
def test_quasi_symmetry(rng):
    f, _ = table(rng, square=True)
    df = reference.symmetry_df(len(f), [np.arange(len(f))])
    same_fit(refca.quasi_symmetry(f), f, reference.quasi_symmetry(f), df)


@few
@given(generators)
def test_compare(rng):
    f, _ = table(rng, square=True)
    found = refca.compare(refca.symmetry(f), refca.quasi_symmetry(f))
    g2 = [reference.g_square(f, m) for m in (reference.symmetry(f), reference.quasi_symmetry(f))]
    df = reference.symmetry_df(len(f)) - reference.symmetry_df(len(f), [np.arange(len(f))])
    close([found.g2, found.df], [g2[0] - g2[1], df])
    close(found.p_value, reference.p_value(g2[0] - g2[1], df))


@settings(max_examples=5)
@given(generators)
def test_simulated_p_value(rng):
    """The reference does not simulate, so only the statistic is compared."""
    f, _ = table(rng)
    found = refca.simulated_p_value(refca.independence(f), replicates=19)
    close(found.statistic, reference.chi_square(f, reference.independence(f)))


@few
@given(generators)
def test_ca(rng):
    f, _ = table(rng, smallest=2)
    same_solution(refca.ca(f), reference.ca(f))
    same_solution(refca.ca(sparse.csr_array(f), n_dims=min(f.shape) - 1), reference.ca(f))


@few
@given(generators)
def test_subset_ca(rng):
    f, _ = table(rng, smallest=4)
    rows, cols = (np.sort(rng.choice(size, size=3, replace=False)) for size in f.shape)
    p, kept = f / f.sum(), np.ix_(rows, cols)
    r, c = p.sum(axis=1)[rows], p.sum(axis=0)[cols]
    expected = reference.generalized_ca(p[kept], reference.independence(p)[kept], r, c)
    same_solution(refca.subset_ca(f, rows.tolist(), cols.tolist()), expected)


@few
@given(generators)
def test_generalized_ca(rng):
    f, _ = table(rng)
    p, q = f / f.sum(), rng.dirichlet(np.ones(f.size)).reshape(f.shape)
    r, c = (rng.dirichlet(np.full(size, 5)) for size in f.shape)
    same_solution(refca.generalized_ca(p, q, r, c), reference.generalized_ca(p, q, r, c))


@pytest.mark.parametrize("weights", ["margins", "modelled", "alpha-beta", "completed"])
@few
@given(generators)
def test_quasi_ca(weights, rng):
    f, modelled = table(rng)
    found = refca.quasi_ca(f, ~modelled, weights=weights)
    same_solution(found, reference.quasi_ca(f, modelled, weights))


@pytest.mark.parametrize("order", [0, 1])
@settings(max_examples=6)
@given(generators)
def test_reconstitute(order, rng):
    """The table has one strong dimension, so that the iteration of order 1 has a limit."""
    x, y = (np.linspace(-0.7, 0.7, size) for size in rng.integers(5, 8, size=2))
    f, modelled = rng.poisson(500 * (1 + np.outer(x, y))), np.ones((len(x), len(y)), bool)
    modelled[rng.choice(len(x), 2, replace=False), rng.choice(len(y), 2, replace=False)] = False
    found = refca.reconstitute(f, ~modelled, order=order)
    close(found.counts, reference.reconstitute(f, modelled, order))


@few
@given(generators)
def test_skew_ca(rng):
    f, _ = table(rng, square=True)
    groups = [np.arange(len(f))] if rng.integers(2) else free_margins(rng, len(f))
    found = refca.skew_ca(refca.symmetry(f, free_margins=groups))
    expected = reference.skew_ca(f, reference.symmetry(f, groups))
    same_solution(found, expected)

    def areas(points):  # their signs give the direction of each plane
        products = points[:, 0::2] @ points[:, 1::2].T
        return products - products.T

    close(areas(found.row_coordinates()), areas(expected.row_coordinates))


@few
@given(generators)
def test_transitions(rng):
    data, lag = sequences(rng), int(rng.integers(1, 4))
    found = refca.transitions(data, lag=lag)
    order = np.argsort(found.row_labels)
    assert found.counts[np.ix_(order, order)].tolist() == reference.transitions(data, lag).tolist()


@settings(max_examples=5)
@given(generators)
def test_markov_tests(rng):
    """The reference has no permutation tests, so only the statistic of dependence is compared."""
    data = sequences(rng)
    f = reference.transitions(data)
    found = refca.markov_tests(data, replicates=19).dependence
    close(found.statistic, reference.g_square(f, reference.independence(f)))


@few
@given(generators)
def test_mca(rng):
    records = rng.integers(rng.integers(2, 5, size=4), size=(rng.integers(20, 40), 4))
    weights = rng.uniform(0.5, 3, len(records)) if rng.integers(2) else None
    same_solution(refca.mca(records, weights=weights), reference.mca(records, weights))


@few
@given(generators)
def test_qha(rng):
    n_subjects, n_spells = rng.integers(8, 15), rng.integers(2, 5)
    times = np.sort(rng.uniform(0, 10, (n_subjects, n_spells + 1)))
    times[:, 0], times[:, -1] = 0, 10
    ids, states = np.repeat(range(n_subjects), n_spells), rng.integers(3, size=times[:, 1:].size)
    spells = ids, times[:, :-1].ravel(), times[:, 1:].ravel(), states
    breaks = [0, *np.sort(rng.uniform(1, 9, rng.integers(1, 3))), 10]
    found = refca.qha(refca.Histories.from_spells(*spells), periods=breaks)
    same_solution(found, reference.harmonic_analysis(*spells, breaks))


def test_every_public_call_that_computes_has_a_test_here():
    """The others read files, draw, format or compare results, or resample at random."""
    others = ("read_", "plot", "to_frames", "assert_matches", "bootstrap")
    calls = [x for x in refca.__all__ if x.islower() and not x.startswith(others)]
    assert len(calls) > 10 and [x for x in calls if f"test_{x}" not in globals()] == []
