"""The planes of a skew-symmetric S, by every route, against the eigenvectors of -iS."""

import numpy as np
import pytest
from scipy.linalg import block_diag

import refca
from refca.core.axes import fast, skew
from tests.core.axes.test_fast import ROUTES, SPECTRA, agree
from tests.core.plain import close, counts


def designed(values, size):
    """A table whose asymmetry has planes of these values, a tenth the size, and unequal weights."""
    rng = np.random.default_rng(0)
    d = rng.uniform(1, 3, size)
    root = (d / d.sum())[:, None] ** 0.5
    u = root * np.linalg.qr(np.hstack([root, rng.uniform(-1, 1, (size, 2 * len(values)))]))[0]
    half = u[:, 1::2] * np.divide(values, 10) @ u[:, 2::2].T
    return np.outer(u[:, 0], u[:, 0]) + (half - half.T)


def hermitian(matrix):
    """The definition: an eigenvector x + iy of -iS with a positive eigenvalue is a plane."""
    values, z = np.linalg.eigh(-1j * matrix)
    return values[::-1], z[:, ::-1] * 2**0.5


def definition(fit, n_dims):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fast, "SMALL_CELLS", np.inf)
        patch.setattr(skew, "all_planes", hermitian)
        return refca.skew_ca(fit, n_dims=n_dims)


@pytest.fixture(params=["all planes", *ROUTES])
def size(request, monkeypatch):
    """A number of states that takes this route."""
    if request.param == "all planes":
        monkeypatch.delattr(skew, "leading_planes")
        return 91
    monkeypatch.setattr(fast, "SMALL_CELLS", 0)
    for name, value in ROUTES[request.param][0].items():
        monkeypatch.setattr(fast, name, value)
    return 301 if request.param == "lanczos on gram" else 90


@pytest.mark.parametrize("spectrum", SPECTRA)
def test_every_route_on_every_spectrum(spectrum, size):
    n_planes = 3 if size > 100 else 5  # Lanczos on a Gram matrix is for a fiftieth of it at most
    fit = refca.symmetry(designed(np.divide(SPECTRA[spectrum], 2), size))
    solution = refca.skew_ca(fit, n_dims=2 * n_planes)
    values = np.r_[SPECTRA[spectrum], [0] * 5][:n_planes] / 20
    close(solution.singular_values, values.repeat(2), 1e-10, 0)
    agree(solution, definition(fit, 2 * n_planes))


@pytest.mark.parametrize("model", [refca.symmetry, refca.quasi_symmetry])
def test_weights_over_twelve_orders_of_magnitude(model, size):
    scale = np.logspace(0, -12, size)
    fit = model(counts(size, size) * np.outer(scale, scale))
    agree(refca.skew_ca(fit, n_dims=4), definition(fit, 4))


def test_a_light_state_lies_on_its_heavy_twin(size):
    states, scale = np.r_[2, 0 : size - 1], np.r_[1e-24, np.ones(size - 1)]
    fit = refca.symmetry(counts(size, size)[np.ix_(states, states)] * np.outer(scale, scale))
    points = refca.skew_ca(fit, n_dims=4).row_coordinates()
    close(points[0], points[3])


@pytest.mark.parametrize("widest", [64, 3])
def test_a_tie_of_all_planes(widest, size, monkeypatch):
    """Equal cycles of three: a closed form, and true planes even where the tie is not followed."""
    monkeypatch.setattr(fast, "WIDEST_TIE", widest)
    f = block_diag(*[[[0, 3, 1], [1, 0, 3], [3, 1, 0]]] * (size // 3))
    solution = refca.skew_ca(refca.symmetry(f), n_dims=4)
    close(solution.singular_values, [3**0.5 / 4] * 4)
    rows, cols = solution.row_coordinates("standard"), solution.col_coordinates("standard")
    close(rows.T @ rows / len(f), np.eye(4))
    close((f - f.T) / 8 @ cols, solution.row_coordinates())
    if widest >= 2 * size // 3:
        agree(solution, definition(solution.fit, 4))


def test_few_planes_of_a_large_table_never_solve_for_all(monkeypatch):
    sizes, all_planes = [], skew.all_planes
    monkeypatch.setattr(skew, "all_planes", lambda s: sizes.append(len(s)) or all_planes(s))
    fit = refca.symmetry(counts(320, 320))
    for n_dims in 10, 82:
        refca.skew_ca(fit, n_dims=n_dims)
    assert sizes == [20, 320]
