"""Each decomposition against its definition, written out with matrices."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import block_diag

import refca
from refca import Table, ca, generalized_ca, quasi_ca, quasi_symmetry, skew_ca, symmetry
from tests.core.plain import VOTE, N, close, counts, refused, remarks, same_as_textbook, warned

B = 1e12
F = counts(5, 5)
OFF = ~np.eye(5, dtype=bool)
WEIGHTINGS = ["margins", "modelled", "alpha-beta", "completed"]


def orthonormal(solution):
    for points, weights in [
        (solution.row_coordinates("standard"), solution.row_weights),
        (solution.col_coordinates("standard"), solution.col_weights),
    ]:
        close(points.T @ (weights[:, None] * points), np.eye(points.shape[1]), atol=1e-10)


@pytest.mark.parametrize("shape", [(2, 2), (6, 4), (3, 7)])
def test_ca(shape):
    f = counts(*shape)
    solution = ca(f)
    same_as_textbook(solution, min(shape) - 1, f)
    close(solution.total_inertia, solution.fit.chi2 / f.sum())
    close(solution.inertia_shares.sum(), 1)
    close(solution.row_weights, f.sum(axis=1) / f.sum())
    assert (solution.method, solution.weighting, remarks(solution)) == ("ca", None, ())


@pytest.mark.parametrize(
    "method",
    [ca, quasi_ca, lambda f, n_dims: generalized_ca(f, f.T, f[0], f[1], n_dims=n_dims)],
)
def test_n_dims_cuts_the_dimensions_and_nothing_else(method):
    full, cut = method(F, n_dims=None), method(F, n_dims=np.int64(1))
    close(cut.row_coordinates(), full.row_coordinates()[:, :1])
    close(cut.col_squared_cosines, full.col_squared_cosines[:, :1])
    assert cut.total_inertia == full.total_inertia
    close(method(F, n_dims=99).singular_values, full.singular_values)
    for bad in 0, 1.5, True, "2":
        with refused(f"n_dims is {bad!r}; give a whole number, 1 or more"):
            method(F, n_dims=bad)


@pytest.mark.parametrize("weights", WEIGHTINGS)
def test_the_four_weightings(weights):
    p, q = F / F.sum(), refca.quasi_independence(F, "diagonal").expected / F.sum()
    diagonal = [q[i, i - 1] * q[i - 2, i] / q[i - 2, i - 1] for i in range(5)]
    product, r = np.where(OFF, q, diagonal), np.where(OFF, p, diagonal)
    table = {"margins": p, "modelled": p * OFF, "alpha-beta": product / product.sum() ** 0.5}
    solution = quasi_ca(F, "diagonal", weights=weights)
    if weights == "completed":
        same_as_textbook(solution, 4, r)
        close(quasi_ca(F, "diagonal").total_inertia, solution.fit.chi2 / (r.sum() * F.sum()))
    else:
        same_as_textbook(solution, 4, p, q, table[weights].sum(axis=1), table[weights].sum(axis=0))
    back = {"modelled": p * OFF, "completed": r}.get(weights, p)
    close(solution.reconstitute(), back * F.sum())
    assert (solution.method, solution.weighting) == ("quasi_ca", weights)


@pytest.mark.parametrize("weights", WEIGHTINGS)
def test_quasi_ca_with_nothing_excluded_is_ca(weights):
    same_as_textbook(quasi_ca(F / 1000, weights=weights), 4, F)


def test_an_unknown_weighting_is_refused():
    with refused("weights is 'third'; choose one of 'margins', 'modelled', 'alpha-beta'"):
        quasi_ca(F, weights="third")
    with refused("weights is array("):
        quasi_ca(F, weights=np.ones(5))


def test_separate_blocks_work_with_two_weightings_and_name_them():
    a, b = counts(2, 2), counts(3, 3, seed=1)
    table = block_diag(a, b)
    table[table == 0] = N
    values = sorted([*ca(a).singular_values, *ca(b).singular_values, 0], reverse=True)
    for weights in WEIGHTINGS[:2]:
        close(quasi_ca(table, weights=weights).singular_values, values)
    for weights in WEIGHTINGS[2:]:
        with refused(
            "not identified in ('0', '2'), ('0', '3'), ('0', '4') and 9 more; "
            'weights="margins" and weights="modelled" still work'
        ):
            quasi_ca(table, weights=weights)


@pytest.mark.parametrize("weights", WEIGHTINGS[1:])
def test_a_line_of_weight_zero_is_set_aside(weights):
    f = F * [[0], [1], [1], [1], [1]] + np.eye(5)
    with warned("Left out as empty in the modelled cells: rows 'a'."):
        solution = quasi_ca(Table(f, "abcde", "abcde"), "diagonal", weights=weights)
    assert (solution.row_labels, solution.col_labels) == (tuple("bcde"), tuple("abcde"))
    assert len(remarks(solution)) == 2 and solution.row_coordinates().shape == (4, 3)
    with warned("columns '0'."):
        close(quasi_ca(f.T, "diagonal", weights=weights).singular_values, solution.singular_values)
    assert not quasi_ca(f, "diagonal", weights="margins").row_coordinates()[0].any()


@pytest.mark.parametrize(
    "solution",
    [
        lambda: ca(np.outer([0.1, 0.7, 0.3], [3, 11, 7, 1 / 3])),
        lambda: quasi_ca([[0.1, 0.7], [0.3, N]]),
        lambda: quasi_ca([[0, 5, 3], [4, 0, 0], [2, 0, 0]], "diagonal", weights="margins"),
        lambda: quasi_ca(np.outer(F[0], F[1]) + np.eye(5), "diagonal"),
        lambda: skew_ca(symmetry(F + F.T)),
        lambda: skew_ca(quasi_symmetry((F + F.T) * F[0])),
        lambda: skew_ca(quasi_symmetry([[1, 2], [3, 4]])),
    ],
)
def test_a_perfect_fit_has_no_inertia_and_no_nan(solution):
    s = solution()
    assert s.total_inertia == 0 and len(s.singular_values)
    for zeros in s.singular_values, s.inertia_shares, s.row_coordinates(), s.col_squared_cosines:
        assert not zeros.any()
    orthonormal(s)


def test_a_null_dimension_is_exactly_zero_and_has_centred_axes():
    f = counts(6, 2) @ counts(2, 5)
    solution = ca(f)
    assert solution.singular_values[0] > 0 and not solution.singular_values[1:].any()
    orthonormal(solution)
    close(solution.row_weights @ solution.row_coordinates("standard"), np.zeros(4), atol=1e-10)
    close(ca(f * 3).col_coordinates("standard"), solution.col_coordinates("standard"), atol=1e-9)


def test_a_tiny_singular_value_is_not_taken_for_zero():
    tiny = 2.0**-43
    close(ca([[1 + tiny, 1 - tiny], [1 - tiny, 1 + tiny]]).singular_values, [tiny], 1e-6, 0)


def test_blocks_give_singular_values_of_one_that_are_not_trivial():
    solution = ca(block_diag(counts(2, 2), counts(2, 3), counts(1, 2)))
    close(solution.singular_values[:2], [1, 1])
    close(solution.row_weights @ solution.row_coordinates(), np.zeros(4))


def test_tied_axes_pass_through_the_rows_that_contribute_most():
    solution = ca(np.ones((4, 4)) + 4 * np.eye(4))
    close(solution.singular_values, [0.5] * 3)
    helmert = np.array([[3, 0, 0], [-1, 2, 0], [-1, -1, 1], [-1, -1, -1]])
    close(solution.row_coordinates("standard"), helmert / helmert.std(axis=0))
    close(solution.col_coordinates(), solution.row_coordinates())
    cut = ca(np.ones((4, 4)) + 4 * np.eye(4), n_dims=2)
    close(cut.row_coordinates(), solution.row_coordinates()[:, :2])


def test_a_light_line_keeps_its_digits():
    """A row that is a tiny multiple of another has the same point."""
    f = np.vstack([F[2] * 1e-24, F])
    close(ca(f).row_coordinates()[0], ca(F).row_coordinates()[2])
    close(ca(f.T).col_coordinates()[0], ca(F.T).col_coordinates()[2])


@pytest.mark.parametrize(
    ("model", "size", "dims"),
    [(symmetry, 2, 2), (symmetry, 5, 4), (symmetry, 6, 6)]
    + [(quasi_symmetry, size, dims) for size, dims in [(3, 2), (5, 4), (6, 4)]],
)
def test_skew_planes_obey_the_area_rule(model, size, dims):
    f = counts(size, size)
    fit = model(f)
    solution, d = skew_ca(fit), (f.sum(axis=0) + f.sum(axis=1)) / 2 / f.sum()
    residuals = (f - fit.expected) / f.sum()
    values = np.linalg.svd(residuals / np.sqrt(np.outer(d, d)))[1]
    close(solution.singular_values, values[:dims])
    assert (solution.singular_values[::2] == solution.singular_values[1::2]).all()
    points = solution.row_coordinates("symbiplot")
    x, y = points[:, ::2], points[:, 1::2]
    close(x @ y.T - y @ x.T, residuals / np.outer(d, d))
    close(solution.reconstitute(), f)
    leaders = (d[:, None] * (x**2 + y**2)).round(12).argmax(axis=0), np.arange(dims // 2)
    assert (x[leaders] > 0).all() and np.abs(y[leaders]).max() < 1e-13
    orthonormal(solution)
    assert (solution.method, solution.fit) == ("skew_ca", fit)


def test_n_dims_is_rounded_up_to_whole_planes():
    fit = symmetry(counts(6, 6))
    assert [len(skew_ca(fit, n_dims=k).singular_values) for k in (1, 2, 3, 9)] == [2, 2, 4, 6]
    close(skew_ca(fit, n_dims=1).row_coordinates(), skew_ca(fit).row_coordinates()[:, :2])


def test_tied_planes_stay_apart():
    cycle = np.array([[0, 3, 1], [1, 0, 3], [3, 1, 0]])
    order = [0, 3, 1, 4, 2, 5]
    fit = symmetry(block_diag(cycle, cycle)[np.ix_(order, order)])
    solution = skew_ca(fit)
    close(solution.singular_values, [3**0.5 / 4] * 4 + [0, 0])
    angles = 2 * np.pi * np.arange(3) / 3
    plane = 2 * np.column_stack([np.cos(angles), np.sin(angles)])  # 0 → 1 → 2 counter-clockwise
    close(solution.row_coordinates("standard")[:, :4], block_diag(plane, plane)[order])
    close(skew_ca(fit, n_dims=2).row_coordinates(), solution.row_coordinates()[:, :2])
    assert solution.notes == fit.notes != ()


@pytest.mark.parametrize(
    ("model", "rows"),
    [
        (quasi_symmetry, "10011 00BBB 011B0 0011B 000BB"),
        (symmetry, "001011 110B10 010B00 001110 B01001 100B10"),
    ],
)
def test_skew_planes_across_twelve_orders_of_magnitude(model, rows):
    solution = skew_ca(model([[B if x == "B" else int(x) for x in row] for row in rows.split()]))
    close(solution.inertia_shares.sum(), 1)
    close(solution.row_contributions.sum(axis=0), 1, rtol=1e-9)


def test_a_light_state_keeps_its_digits():
    rows, scale = [2, 0, 1, 2, 3, 4], np.r_[1e-24, np.ones(5)]
    points = skew_ca(symmetry(F[np.ix_(rows, rows)] * np.outer(scale, scale))).row_coordinates()
    close(points[0, :4], points[3, :4])


def test_skew_ca_takes_only_a_symmetry_model():
    for wrong in VOTE, refca.independence(VOTE):
        with refused("skew_ca takes a fit: pass symmetry(table)"):
            skew_ca(wrong)


def test_generalized_ca():
    f, m, r, c = counts(5, 3), counts(5, 3, seed=1), counts(5, seed=2), counts(3, seed=3)
    n = f.sum()
    solution = generalized_ca(Table(f, "abcde", "xyz"), m, r, c)
    same_as_textbook(solution, 3, f / n, m / n, r / n, c / n)
    assert (solution.method, solution.fit) == ("generalized_ca", None)
    assert (solution.row_labels, solution.col_labels) == (tuple("abcde"), tuple("xyz"))
    r, c = r / r.sum(), c / c.sum()
    same_as_textbook(generalized_ca(f, m, r, c), 3, f / n, m / n, r, c)
    same_as_textbook(generalized_ca(f, m, r, 1.001 * c), 3, f / n, m / n, r / n, 1.001 * c / n)


def test_generalized_ca_of_a_fit_is_quasi_ca():
    fit = refca.quasi_independence(np.where(OFF, F, N))
    ours = generalized_ca(fit.table, fit.expected, (F * OFF).sum(axis=1), (F * OFF).sum(axis=0))
    close(ours.row_coordinates(), quasi_ca(fit.table, weights="modelled").row_coordinates())


def test_a_dimension_is_kept_unless_both_margins_agree():
    nudge = np.zeros((5, 5))
    nudge[0, :2] = 1e-6, -1e-6
    m = refca.independence(F).expected + nudge
    assert len(generalized_ca(F * 1e-20, m * 1e-20, F[0], F[1]).singular_values) == 5


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"expected": F[:4]}, "observed has shape (5, 5) but expected has (4, 5); give one"),
        ({"expected": np.where(OFF, F, N)}, "no count in ('a', 'a'), ('b', 'b'), ('c', 'c') and 2"),
        ({"expected": Table(F, "abcde", "abcdz")}, "expected needs one count for each of"),
        ({"row_weights": [1, 2]}, "the row weights have shape (2,); give one for each of the 5"),
        ({"col_weights": [1, 1, 0, 1, 1]}, "column 'c' is 0; give a finite number above 0"),
        ({"col_weights": [1, np.inf, 1, 1, 1]}, "the weight of column 'b' is inf"),
        ({"row_weights": "margins"}, "the row weights are not numbers"),
    ],
)
def test_generalized_ca_refuses(change, message):
    table = Table(F, "abcde", "abcde")
    good = {"observed": table, "expected": table, "row_weights": F[0], "col_weights": F[1]}
    assert generalized_ca(**good).total_inertia == 0
    turned = Table(F[::-1, ::-1], "edcba", "edcba")
    assert generalized_ca(**good | {"expected": turned}).total_inertia == 0
    with refused(message):
        generalized_ca(**good | change)


@pytest.mark.parametrize("tied", [0.002, 0.0])
def test_each_axis_of_a_tie_passes_through_the_row_with_most_left(tied):
    """The rule for equal singular values, and for null dimensions."""
    r = counts(12) / counts(12).sum()
    for seed in range(5):
        u = np.linalg.qr(np.column_stack([r**0.5, counts(12, 11, seed=seed) - 25]))[0]
        u *= r[:, None] ** 0.5
        solution = ca(u * [1, 0.005, 0.004, *[tied] * 9] @ u.T)
        shares = solution.row_contributions[:, 2:]
        for k in range(9):
            assert shares[:, k:].sum(axis=1).max() == pytest.approx(shares[:, k].max())


@pytest.mark.parametrize("unit", [1e-3, 1e3])
def test_null_axes_are_centred_whatever_the_weights_add_up_to(unit):
    f = counts(5, 2) @ counts(2, 5, seed=1)
    r, c = f.sum(axis=1), f.sum(axis=0)
    solution = generalized_ca(f, np.outer(r, c) / f.sum(), r * unit, c * unit)
    close(r @ solution.row_coordinates("standard") / f.sum(), 0, atol=1e-11)


@pytest.mark.parametrize("weight", [1e-3, 1])
def test_null_axes_stay_orthonormal_where_they_cannot_be_centred(weight):
    solution = generalized_ca(np.ones((4, 3)), np.zeros((4, 3)), [weight] * 4, [weight] * 3)
    assert solution.singular_values[1:].tolist() == [0, 0]
    x = solution.row_coordinates("standard")
    close(x.T * solution.row_weights @ x, np.eye(3))


@pytest.mark.parametrize(("fitted", "size"), [(0, 1), (1, 1e-6)])
def test_rounding_in_either_table_makes_no_dimension(fitted, size):
    m = fitted * F
    solution = generalized_ca(m + size * np.outer(F[0], F[1]), m, F[2], F[3])
    assert solution.singular_values[0] > 0 and not solution.singular_values[1:].any()


def test_weights_are_proportions_only_if_they_add_up_to_one():
    for total, unit in (1 + 1e-12, 1), (1 + 5e-9, F.sum()):
        weights = np.full(5, total / 5)
        close(generalized_ca(F, F.T, weights, weights).row_weights, weights / unit)


def test_weights_that_are_matched_in_another_order_get_a_note():
    weights = pd.Series([3, 1], ["1", "0"])
    table = refca.Table([[3, 1], [1, 3]], "01", "xy")
    histories = refca.Histories.from_sequences([["in", "in"], ["in", "out"]])
    for solution in (
        refca.generalized_ca(table, [[2, 2], [2, 2]], weights, [4, 4]),
        refca.qha(histories, periods="exact", weights=weights),
    ):
        assert solution.row_weights[0] < solution.row_weights[1]
        assert "by-index" in [getattr(note, "kind", "") for note in solution.notes]
