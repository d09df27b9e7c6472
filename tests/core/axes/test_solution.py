"""What is read from a solution, and the points that are placed in it afterwards."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import refca
from refca import Table
from tests.core.plain import N, close, counts, refused, warned

F = counts(5, 5)
GAPPED = np.where(np.eye(5), N, F)
TABLE = Table(F, "abcde", "vwxyz")
WEIGHTINGS = ["margins", "modelled", "alpha-beta", "completed"]
SOLUTIONS = {
    "ca": lambda: refca.ca(F[:, :4]),
    **{w: lambda w=w: refca.quasi_ca(F, "diagonal", weights=w) for w in WEIGHTINGS},
    "skew": lambda: refca.skew_ca(refca.quasi_symmetry(F)),
    "generalized": lambda: refca.generalized_ca(F, F.T + 1, F[0], F[1]),
    "mca": lambda: refca.mca(F.astype(int) % 2, weights=F[0]),
    "qha": lambda: refca.qha(refca.Histories.from_sequences(F.astype(int) % 3), periods=2),
}


@pytest.mark.parametrize("name", SOLUTIONS)
@pytest.mark.parametrize("side", ["row", "col"])
def test_the_readings_agree_with_the_points(name, side):
    s = SOLUTIONS[name]()
    coordinates, weights = getattr(s, f"{side}_coordinates"), getattr(s, f"{side}_weights")
    points, values = coordinates(), s.singular_values
    close(coordinates("standard") * values, points)
    close(coordinates("symbiplot") * np.sqrt(values), points)
    close(weights @ points**2, s.eigenvalues)
    close(s.inertia_shares, values**2 / (values**2).sum())
    close(getattr(s, f"{side}_contributions") * s.eigenvalues, weights[:, None] * points**2)
    close(getattr(s, f"{side}_squared_cosines"), points**2 / (points**2).sum(axis=1)[:, None])
    close(getattr(s, f"{side}_distances")(), cdist(points, points))
    observed, expected = getattr(s, f"{side}_centroids")()
    close(observed - expected, points)


def test_in_ca_the_observed_centroid_is_the_profile_and_the_expected_one_the_origin():
    s = refca.ca(F)
    observed, expected = s.row_centroids()
    close(observed, F / F.sum(axis=1)[:, None] @ s.col_coordinates("standard"))
    close(expected, 0)


def test_a_point_at_the_origin_has_no_squared_cosines():
    f = np.vstack([F, F.sum(axis=0) / 7, F.sum(axis=0) + 1e-7 * np.array([1, -1, 0, 0, 0])])
    for cosines in refca.ca(f[:6]).row_squared_cosines, refca.ca(f[:6].T).col_squared_cosines:
        assert not cosines[5].any()
    close(refca.ca(f).row_squared_cosines[6].sum(), 1, rtol=1e-4)


def test_reconstitution_leaves_the_inertia_of_the_later_dimensions():
    s = refca.ca(F)
    close(s.reconstitute(0), s.fit.expected)
    for k in range(5):
        close(
            ((F - s.reconstitute(k)) ** 2 / s.fit.expected).sum(), F.sum() * sum(s.eigenvalues[k:])
        )
    with refused("n_dims is 5, but the solution has 4"):
        s.reconstitute(5)
    with refused("n_dims is -1; give a whole number, 0 or more"):
        s.reconstitute(-1)


def test_an_unknown_scaling_is_refused():
    with refused("scaling is 'symmetric'; choose one of 'standard', 'symbiplot', 'principal'"):
        refca.ca(F).row_coordinates("symmetric")


def test_too_many_distances_are_refused():
    with refused("10001 points have too many distances"):
        refca.ca(counts(10_001, 2)).row_distances()


@pytest.mark.parametrize("scaling", ["standard", "symbiplot", "principal"])
@pytest.mark.parametrize("weights", [None, *WEIGHTINGS])
def test_an_active_line_placed_again_falls_on_itself(weights, scaling):
    f = GAPPED[:, :4] if weights else F[:, :4]
    s = refca.quasi_ca(f, weights=weights) if weights else refca.ca(f)
    close(s.supplementary_rows(f * 3, scaling), s.row_coordinates(scaling))
    close(s.supplementary_cols(f / 3, scaling), s.col_coordinates(scaling))
    close(s.supplementary_rows(list(f[1])), s.row_coordinates()[1:2])
    close(s.supplementary_rows(f[1:2]), s.row_coordinates()[1:2])
    close(s.supplementary_cols(f[:, 1]), s.col_coordinates()[1:2])


@pytest.mark.parametrize("name", ["skew", "margins"])
def test_lines_are_placed_with_their_own_fit_and_weights(name):
    s = SOLUTIONS[name]()
    m, r, c = s.fit.expected, s.row_weights * F.sum(), s.col_weights * F.sum()
    close(s.supplementary_rows(F, expected=m, weights=r), s.row_coordinates())
    close(s.supplementary_cols(F, expected=m, weights=c), s.col_coordinates())
    close(s.supplementary_rows(F, expected=m), s.row_coordinates() * (r / F.sum(axis=1))[:, None])


def test_a_line_is_placed_where_another_has_weight_zero():
    f = np.where(np.eye(5), N, F * [0, 1, 1, 1, 1])
    f[0, 0] = 9
    with warned("columns '0'"):
        s = refca.quasi_ca(f, "diagonal", weights="modelled")
    close(s.supplementary_rows(f[:, 1:]), s.row_coordinates())
    s = refca.quasi_ca(f, "diagonal", weights="margins")
    close(s.supplementary_rows(f[1:]), s.row_coordinates()[1:])
    with refused("supplementary row '1' cannot be fitted"):
        s.supplementary_rows([f[1], [5, N, N, N, N]])


def test_supplementary_lines_are_matched_by_label():
    s, frame = refca.ca(TABLE), pd.DataFrame(F, list("abcde"), list("vwxyz"))
    close(s.supplementary_rows(frame[list("xzvwy")]), s.row_coordinates())
    close(s.supplementary_cols(frame.loc[list("ceabd")]), s.col_coordinates())
    close(s.supplementary_rows(frame.loc["b"][::-1]), s.row_coordinates()[1:2])
    close(s.supplementary_cols(frame["w"][::-1]), s.col_coordinates()[1:2])
    close(s.supplementary_rows(F), s.row_coordinates())


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([1, 2, 3], {}, "a supplementary row needs one count for each of 'v', 'w'…but has 3"),
        (Table(F, "abcde", "vwxyq"), {}, "but has 'v', 'w', 'x', 'y', 'q'"),
        (Table([F[0], [0] * 5], "pq"), {}, "supplementary row 'q' is empty"),
        (F, {"expected": F[:2]}, "expected needs a count for each count of the new rows"),
        (F, {"expected": GAPPED}, "expected needs a count"),
        (F[0], {"weights": [0]}, "the weight of supplementary row '0' is 0"),
    ],
)
def test_a_bad_supplementary_line_is_refused(rows, options, message):
    with refused(message):
        refca.ca(TABLE).supplementary_rows(rows, **options)


def test_a_model_without_factors_cannot_fit_a_new_line():
    blocks = np.kron([[1, N], [N, 1]], F[:2, :2])
    for s in (
        SOLUTIONS["skew"](),
        SOLUTIONS["generalized"](),
        refca.quasi_ca(blocks, weights="margins"),
    ):
        with refused("cannot fit a new column; pass its expected counts"):
            s.supplementary_cols(s.row_weights)


def test_lines_whose_labels_share_nothing_go_by_position():
    s = refca.ca(TABLE)
    with warned("matched by position"):
        close(s.supplementary_rows(Table(F, "abcde", "fghij")), s.row_coordinates())
    with refused("but has 'f', 'g', 'h', 'i'"):
        s.supplementary_rows(Table(F[:, :4], "abcde", "fghi"))


@pytest.mark.parametrize("mass", [1e-9, 1 / 7, 1e3 / 7])
def test_an_average_row_lies_at_the_origin_whatever_its_mass(mass):
    for seed in range(5):
        f = counts(5, 5, seed=seed)
        assert not refca.ca(np.vstack([f, f.sum(axis=0) * mass])).row_squared_cosines[5].any()


def test_a_light_row_near_the_origin_has_its_squared_cosines():
    light = 1e-12 * F.sum(axis=0) * (1 + 1e-7 * np.array([1, -1, 0, 0, 0]))
    close(refca.ca(np.vstack([F, light])).row_squared_cosines[5].sum(), 1, rtol=1e-4)
