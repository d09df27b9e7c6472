"""The fast routes against the definition, a full SVD, to 10 digits."""

import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import ArpackNoConvergence

import refca
from refca.core import arrays, recipes
from refca.core.axes import fast, storage
from refca.core.axes.sparse import IndicatorResiduals
from tests.core.plain import N, close, counts, refused, same_as_textbook, warned

SPECTRA = {
    "falling": [0.3, 0.2, 0.1, 0.05, 0.02, 0.01],
    "crowded": 0.1 - 1e-4 * np.arange(30),
    "tied": [0.2, 0.2, 0.2, 0.1, 0.1, 0.01],
    "cut tie": [0.3, 0.2, 0.1, 0.05, 0.05, 0.05, 0.05, 0.05, 0.01],
    "tie from the last": [0.3, 0.2, 0.1, 0.07, 0.05, 0.05, 0.05, 0.01],
    "tiny": [0.3, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6],
    "tiny but one": [0.3, 5e-5, 4e-5, 3e-5, 2e-5, 1e-6],
    "all tiny": [5e-5, 4e-5, 3e-5, 2e-5, 1e-5, 1e-6],
    "tiny tie": [0.3, 0.2, 0.1, 1e-4, 1e-4, 1e-4, 1e-6],
    "rank 2": [0.3, 0.1],
    "rank 0": [],
}
# The settings that send a table down each route, and the functions that must then be called.
ROUTES = {
    "gram": ({}, {"by_gram"}),
    "lanczos on gram": ({"MAX_EIGH_SIZE": 0}, {"by_gram", "by_lanczos"}),
    "lanczos": ({"MAX_GRAM_SIZE": 0}, {"by_lanczos"}),
}


def designed(values, shape, seed=0):
    """A table with these singular values, a tenth the size, and with unequal margins."""
    rng = np.random.default_rng(seed)
    r, c = (w / w.sum() for w in (rng.uniform(1, 3, size) for size in shape))
    u, v = (
        np.linalg.qr(np.column_stack([w**0.5, rng.uniform(-1, 1, (len(w), len(values)))]))[0]
        for w in (r, c)
    )
    return (u * r[:, None] ** 0.5 * np.r_[1, np.divide(values, 10)]) @ (v.T * c**0.5)


def definition(table, n_dims):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fast, "SMALL_CELLS", np.inf)
        return refca.ca(table, n_dims=n_dims)


def sparse_residuals(table):
    return storage.residuals(recipes.ca(sparse.csr_array(table)))


def agree(solution, exact):
    """To 10 digits, in the singular values and in each axis."""
    close(solution.singular_values, exact.singular_values, rtol=1e-10, atol=0)
    close(solution.total_inertia, exact.total_inertia, rtol=1e-10, atol=1e-16)
    for side in "row_coordinates", "col_coordinates":
        ours, theirs = (getattr(s, side)("standard") for s in (solution, exact))
        close(ours, theirs, rtol=0, atol=1e-10 * np.abs(theirs).max())


@pytest.fixture
def taken(monkeypatch):
    """The names of the routes taken, with every table counted as large."""
    names = set()

    def watched(route):
        return lambda *args: names.add(route.__name__) or route(*args)

    for name in "by_gram", "by_lanczos", "by_qr", "full_svd":
        monkeypatch.setattr(fast, name, watched(getattr(fast, name)))
    monkeypatch.setattr(fast, "SMALL_CELLS", 0)
    monkeypatch.setattr("refca.core.methods.SMALL_CELLS", 0)
    return names


@pytest.mark.parametrize("form", [np.array, np.transpose, sparse.csr_array])
@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("spectrum", SPECTRA)
def test_every_route_on_every_spectrum(spectrum, route, form, taken, monkeypatch):
    settings, expected = ROUTES[route]
    for name, value in settings.items():
        monkeypatch.setattr(fast, name, value)
    table = designed(SPECTRA[spectrum], (270, 260) if "MAX_EIGH_SIZE" in settings else (90, 60))
    solution = refca.ca(form(table), n_dims=5)
    assert expected <= taken <= {"by_gram", "by_lanczos"}
    if "tiny" not in spectrum and "rank" not in spectrum:
        assert taken == expected
    close(solution.singular_values, np.r_[SPECTRA[spectrum], [0] * 5][:5] / 10, 1e-10, 0)
    agree(solution, definition(table.T if form is np.transpose else table, 5))


@pytest.mark.parametrize("n_dims", [5, 25, None])
@pytest.mark.parametrize("spectrum", ["tiny", "tiny tie", "rank 2", "rank 0"])
def test_a_narrow_sparse_table_goes_by_qr(spectrum, n_dims, taken):
    table = designed(SPECTRA[spectrum][:5], (70, 30))
    solution = refca.ca(sparse.csr_array(table), n_dims=n_dims)
    assert taken == {"by_gram", "by_qr"}
    exact = definition(table, n_dims)
    close(solution.singular_values, exact.singular_values, rtol=1e-10, atol=0)
    close(solution.row_coordinates(), exact.row_coordinates(), atol=1e-14)


def test_the_route_follows_the_size_and_n_dims(taken, monkeypatch):
    monkeypatch.setattr(fast, "SMALL_CELLS", 100_000)
    for shape, n_dims, route in [
        ((2500, 40), 2, "full_svd"),
        ((2501, 40), 10, "by_gram"),
        ((40, 2501), 11, "full_svd"),
    ]:
        taken.clear()
        same_as_textbook(refca.ca(counts(*shape), n_dims=n_dims), n_dims, counts(*shape), atol=1e-9)
        assert taken == {route}


@pytest.mark.parametrize("route", ["gram", "lanczos"])
def test_a_result_is_the_same_on_every_run_and_draws_no_global_numbers(route, taken, monkeypatch):
    monkeypatch.setattr(fast, "MAX_GRAM_SIZE", 100 if route == "gram" else 0)
    table, state = designed(SPECTRA["cut tie"], (90, 60)), np.random.get_state()[1:3]
    first, second = (refca.ca(table, n_dims=5).row_coordinates() for _ in range(2))
    assert (first == second).all()
    np.testing.assert_equal(np.random.get_state()[1:3], state)


def test_a_tie_too_wide_to_follow_still_gives_true_axes(taken, monkeypatch):
    monkeypatch.setattr(fast, "MAX_GRAM_SIZE", 0)
    monkeypatch.setattr(fast, "WIDEST_TIE", 4)
    solution = refca.ca(np.ones((50, 50)) + 50 * np.eye(50), n_dims=3)
    close(solution.singular_values, [0.5] * 3)
    close(solution.row_centroids()[0], solution.row_coordinates())
    close(solution.row_contributions.sum(axis=0), 1)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_masses_over_twelve_orders_of_magnitude(form, taken):
    table = counts(90, 60) * np.logspace(0, -12, 60) * np.logspace(0, -12, 90)[:, None]
    agree(refca.ca(form(table), n_dims=2), definition(table, 2))


@pytest.mark.parametrize("weights", ["margins", "completed"])
def test_quasi_ca_takes_the_fast_routes_too(weights, taken):
    table = np.where(np.eye(60, 90), N, counts(60, 90))
    solution = refca.quasi_ca(table, weights=weights, n_dims=3)
    assert taken == {"by_gram"}
    close(
        solution.col_coordinates(), refca.quasi_ca(table, weights=weights).col_coordinates()[:, :3]
    )


@pytest.mark.parametrize("route", ["gram", "lanczos"])
@pytest.mark.parametrize("shape", [(400, 300), (300, 400)])
def test_a_truly_sparse_table(shape, route, taken, monkeypatch):
    monkeypatch.setattr(fast, "MAX_GRAM_SIZE", 300 if route == "gram" else 299)
    rng = np.random.default_rng(0)
    table = (rng.random(shape) < 0.012) * rng.integers(1, 9, shape)
    table[np.arange(400) % shape[0], np.arange(400) % shape[1]] += 1
    solution = refca.ca(sparse.coo_matrix(table), n_dims=3)
    assert taken == {f"by_{route}"} and solution.fit is None
    exact = definition(table, 3)
    agree(solution, exact)
    close(solution.row_squared_cosines, exact.row_squared_cosines, rtol=1e-8)
    close(solution.col_squared_cosines, exact.col_squared_cosines, rtol=1e-8)
    close(solution.reconstitute(), exact.reconstitute(), atol=1e-10)


def test_a_large_sparse_table_is_never_made_dense():
    size, rng = 15_000, np.random.default_rng(0)
    rows = np.arange(size).repeat(4)
    cols = np.column_stack([np.arange(size), rng.integers(3, size=(size, 3))]).ravel()
    cols[1::4] = np.arange(size) % 2
    table = sparse.csr_array((np.ones(len(rows)), (rows, cols)))
    tracemalloc.start()
    solution = refca.ca(table, n_dims=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * size**2 / 20
    profiles = table / table.sum(axis=1)[:, None]
    close(profiles @ solution.col_coordinates("standard"), solution.row_coordinates())
    for n_dims in None, 4000:
        with refused("of a 15000 × 15000 table would not fit in memory; ask for a few"):
            refca.ca(table, n_dims=n_dims)


def test_the_sparse_door(taken):
    cells = [0, 0, 0, 1, 3, 3, 3], [0, 0, 2, 1, 0, 2, 3]
    table = sparse.coo_array((np.array([100, 100, 1, 0, 2, 3, 4], "i1"), cells))
    with warned("Left out as empty: rows '1', '2'; columns '1'."):
        solution = refca.ca(table)
    same_as_textbook(solution, 1, [[200, 1, 0], [2, 3, 4]])
    assert (solution.row_labels, solution.col_labels) == (("0", "3"), ("0", "2", "3"))
    assert table.nnz == 7 and len(solution.notes) == 1
    for value, message in [(-1, "holds -1"), (np.inf, "holds inf"), (N, "has no count; ca needs")]:
        with refused(f"row '2', column '1' {message}"):
            refca.ca(sparse.csr_array([[1, 2, 3], [0, 0, 0], [0, value, -2]]))
    with refused("the sparse table holds complex128"):
        refca.ca(sparse.eye_array(3, dtype=complex))
    with refused("the table is 1 × 3;"):
        refca.ca(sparse.csr_array([[1, 2, 3]]))


def test_a_small_sparse_table_is_a_table_like_any_other():
    assert refca.ca(sparse.csc_array([[30, 10], [10, 30]])).fit.chi2 == 20


def test_lanczos_that_does_not_converge_raises(taken, monkeypatch):
    def fails(*args, **options):
        raise ArpackNoConvergence("no luck", [], [])

    monkeypatch.setattr("scipy.sparse.linalg.eigsh", fails)
    monkeypatch.setattr(fast, "MAX_GRAM_SIZE", 0)
    with refused("Lanczos did not converge", refca.ConvergenceError):
        refca.ca(counts(90, 60), n_dims=2)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_working_in_runs_of_rows_changes_nothing(form, taken, monkeypatch):
    table = designed(SPECTRA["tiny"], (70, 30))
    whole = [definition(table, n_dims) for n_dims in (2, 6)]
    for module in "residuals", "solution":
        monkeypatch.setattr(
            f"refca.core.axes.{module}.runs", lambda count, _: arrays.runs(count, 32)
        )
    for exact in whole:
        solution = refca.ca(form(table), n_dims=len(exact.singular_values))
        close(solution.row_coordinates(), exact.row_coordinates(), atol=1e-14)


def test_runs_cover_every_row_once():
    for length, parts in (0, [[0], [1], [2]]), (2, [[0, 1], [2]]), (3, [[0, 1, 2]]):
        assert [[0, 1, 2][run] for run in arrays.runs(3, length)] == parts


def test_a_gram_matrix_that_serves_is_not_given_up(taken, monkeypatch):
    runs, deflated = [], fast._deflated
    monkeypatch.setattr(fast, "MAX_EIGH_SIZE", 0)
    monkeypatch.setattr(fast, "_deflated", lambda *args: runs.append(args[1]) or deflated(*args))
    refca.ca(designed(SPECTRA["falling"], (270, 260)), n_dims=5)
    assert len(runs) == 2 and all(gram is not None for gram in runs)  # to find, and to confirm


@pytest.mark.parametrize("eigh_size", [0, 700])
def test_a_gram_matrix_is_not_trusted_where_centring_it_cancels(eigh_size, monkeypatch):
    """With few cells filled, S'S is a difference of two matrices of size 1."""
    monkeypatch.setattr(fast, "MAX_EIGH_SIZE", eigh_size)
    s = sparse_residuals(designed(SPECTRA["all tiny"], (120, 110)))
    assert fast.by_gram(s, 2) is not None
    monkeypatch.setattr("refca.core.axes.sparse.DENSE_SHARE", 1)
    assert fast.by_gram(s, 2) is None


def test_the_limits_of_memory(taken, monkeypatch):
    table = sparse.csr_array(counts(90, 60))
    monkeypatch.setattr(fast, "MAX_DENSE_CELLS", 90 * 20)
    monkeypatch.setattr(fast, "MAX_QR_SIZE", 60)
    assert len(refca.ca(table, n_dims=20).singular_values) == 20
    with refused("21 dimensions of a 90 × 60 table would not fit in memory"):
        refca.ca(table, n_dims=21)
    monkeypatch.setattr(fast, "MAX_QR_SIZE", 59)
    assert len(refca.ca(table, n_dims=15).singular_values) == 15
    with refused("16 dimensions of a 90 × 60 table"):
        refca.ca(table, n_dims=16)


@pytest.mark.parametrize("form", [np.array, np.transpose])
@pytest.mark.parametrize("route", ["gram", "lanczos"])
def test_a_light_line_keeps_its_digits_on_a_fast_route(form, route, taken, monkeypatch):
    """However light a column is, it lies where its profile puts it."""
    monkeypatch.setattr(fast, "MAX_GRAM_SIZE", 100 if route == "gram" else 0)
    table = counts(90, 60) * np.r_[1e-28, np.ones(59)]
    solution = refca.ca(form(table), n_dims=2)
    rows, cols = solution.row_coordinates, solution.col_coordinates
    rows, cols = (cols, rows) if form is np.transpose else (rows, cols)
    close(cols()[0], table[:, 0] / table[:, 0].sum() @ rows("standard"))


@pytest.mark.parametrize("reading", ["p", "q"])
def test_a_reading_that_needs_a_large_table_dense_is_refused(reading, monkeypatch):
    solution = refca.ca(sparse.csr_array(counts(5001, 20)), n_dims=1)
    assert solution.fit is None
    monkeypatch.setattr("refca.core.axes.sparse.MAX_DENSE_CELLS", 100_000)
    for read in getattr(solution._residuals, reading), solution.reconstitute:
        with refused("needs the 5001 × 20 table as a dense matrix…work with the coordinates"):
            read()


@pytest.mark.parametrize("route", ["gram", "lanczos"])
def test_the_size_of_the_weights_only_scales_the_singular_values(route, taken, monkeypatch):
    monkeypatch.setattr(fast, "MAX_GRAM_SIZE", 100 if route == "gram" else 0)
    f, m = counts(90, 60), counts(90, 60, seed=1)
    found = [refca.generalized_ca(f, m, [w] * 90, [w] * 60, n_dims=3) for w in (1, 1e20)]
    close(found[1].singular_values * 1e20, found[0].singular_values)


def test_lanczos_finds_values_just_above_rounding(taken):
    values = refca.ca(designed([1e-11, 1e-12], (90, 60)), n_dims=3).singular_values
    close(values, [1e-12, 1e-13, 0], rtol=1e-2, atol=0)
    assert "by_lanczos" in taken


def test_rounding_is_told_from_a_tiny_value_in_a_long_table():
    values = refca.ca(designed([1e-12], (2000, 3))).singular_values
    close(values, [1e-13, 0], rtol=1e-2, atol=0)


@pytest.mark.parametrize(
    ("table", "n_dims"), [(counts(200, 180), 45), (np.ones((50, 50)) + 50 * np.eye(50), 3)]
)
def test_lanczos_on_many_dimensions_and_on_a_tie_of_all(table, n_dims, taken, monkeypatch):
    monkeypatch.setattr(fast, "MAX_GRAM_SIZE", 0)
    solution = refca.ca(table, n_dims=n_dims)
    assert taken == {"by_lanczos"}
    agree(solution, definition(table, n_dims))


@pytest.mark.parametrize("scale", [1, 1e-30])
@pytest.mark.parametrize(("top", "below"), [(0.99, True), (1, False), (1.001, False), (9, False)])
def test_one_eigenvalue_at_a_bound_is_seen_among_thousands_just_below(top, below, scale):
    values = np.r_[top, np.linspace(0, 0.99, 3000)] * scale
    for seed in range(5):
        rng = np.random.default_rng(seed)
        assert fast._all_below(lambda x: values * x, len(values), scale, rng) == below


def test_nothing_at_all_is_below_any_bound():
    assert fast._all_below(np.zeros_like, 50, 1e-30, np.random.default_rng(0))


def test_a_gram_matrix_is_not_formed_where_the_table_is_far_smaller(monkeypatch):
    monkeypatch.setattr(fast, "MAX_EIGH_SIZE", 0)
    for bands, served in (10, False), (20, True):
        table = np.triu(np.tril(counts(110, 110), bands))
        assert (fast.by_gram(sparse_residuals(table), 2) is not None) == served


@pytest.mark.parametrize("n_dims", [3, 4, 6])
def test_no_copy_is_missed_in_a_crowded_spectrum_of_three_equal_blocks(n_dims, taken, monkeypatch):
    monkeypatch.setattr(fast, "MAX_GRAM_SIZE", 0)
    table = np.kron(np.eye(3), counts(150, 100))
    agree(refca.ca(sparse.csr_array(table), n_dims=n_dims), definition(table, n_dims))


def test_the_inertias_of_records_and_categories_need_no_indicator_table(monkeypatch):
    """Against S² in fractions, with one category of all records, and one record of most weight."""
    monkeypatch.delattr(IndicatorResiduals, "_counts")
    sizes, weights = [3, 1, 2, 50, 4], np.r_[1e15, np.arange(1, 60)]
    codes = [np.random.default_rng(k).permutation(60) % size for k, size in enumerate(sizes)]
    indicator = np.hstack(
        [np.eye(size, dtype=int)[x] for x, size in zip(codes, sizes, strict=True)]
    )
    p = indicator.astype(object) * np.array([[Fraction(w)] for w in weights])
    p /= p.sum()
    q = np.outer(p.sum(axis=1), p.sum(axis=0))
    rows, cols = IndicatorResiduals.of_codes(codes, sizes, weights).point_inertias
    for found, axis in (rows, 1), (cols, 0):
        close(found, ((p - q) ** 2 / q).sum(axis=axis).astype(float), rtol=1e-14, atol=0)
