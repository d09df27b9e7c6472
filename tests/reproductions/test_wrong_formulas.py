"""The formulas that docs/differences.md calls wrong: each fails as printed, and holds as mended."""

import numpy as np
import pytest

import refca
from paper_tables import load

F = load("plewis_panel").counts
N = F.sum()
P, ROW, COL = F / N, F.sum(axis=1) / N, F.sum(axis=0) / N
E = np.outer(ROW, COL)
CA, SKEW = refca.ca(F), refca.skew_ca(refca.symmetry(F))
QUASI = refca.quasi_ca(F, "diagonal", weights="margins")
RESIDUAL = QUASI.fit.residuals


def check(truth, *, printed, mended):
    assert mended == pytest.approx(truth, abs=1e-10)
    assert printed != pytest.approx(truth, abs=1e-4)


def singular_values(matrix):
    return np.linalg.svd(matrix, compute_uv=False)[:5]


def test_1985_eq_5():
    squares = (P[0] / ROW[0] - P[1] / ROW[1]) ** 2
    distance = np.sum(np.subtract(*CA.row_coordinates()[:2]) ** 2)
    check(distance, printed=squares.sum() / ROW[0], mended=(squares / COL).sum())


@pytest.mark.parametrize("solution", [CA, QUASI], ids=["after eq. 6", "after eq. 13"])
def test_1985_scaled_residuals(solution):
    residuals, e = solution.fit.residuals, N * E
    check(
        solution.singular_values,
        printed=singular_values(residuals / e / (N**0.5 if solution is CA else 1)),
        mended=singular_values(residuals / np.sqrt(N * e)),
    )


def test_1985_eq_15():
    middle = QUASI.row_coordinates() @ QUASI.col_coordinates("standard").T
    dr, dc = np.diag(N * ROW), np.diag(N * COL)
    check(RESIDUAL, printed=dr @ middle @ np.linalg.inv(dc) / N, mended=dr @ middle @ dc / N)


def test_quasi_eq_15_and_the_ca_of_r():
    alpha_beta = refca.quasi_ca(F, "diagonal", weights="alpha-beta")
    check(alpha_beta.total_inertia, printed=QUASI.fit.chi2, mended=QUASI.fit.chi2 / N)
    r = refca.reconstitute(F, "diagonal")
    values = alpha_beta.singular_values
    check(refca.ca(r).singular_values, printed=values, mended=values * (N / r.n) ** 0.5)


def test_1990_eq_3():
    squares = ((P - E) ** 2 / E).sum()
    check(CA.fit.chi2, printed=N**2 * squares, mended=N * squares)


def test_1990_eq_8():
    r = refca.reconstitute(F, "diagonal").counts / N
    product = r.sum(axis=1) * r.sum(axis=0)
    check(np.diag(r), printed=product, mended=product / r.sum())


def test_1990_eq_10():
    check(
        CA.singular_values,
        printed=singular_values((P - E) / np.outer(COL, ROW) ** 0.5),
        mended=singular_values((P - E) / np.outer(ROW, COL) ** 0.5),
    )


def test_1990_area_rule():
    points, weights = SKEW.row_coordinates("symbiplot"), np.outer(ROW + COL, ROW + COL) / 4
    x, y, residuals = points[:, ::2], points[:, 1::2], (P - P.T) / 2
    check((x @ y.T - y @ x.T) / 2, printed=residuals * weights / 2, mended=residuals / weights / 2)


def test_panel_j():
    k, d = SKEW.row_coordinates("symbiplot"), np.diag(SKEW.row_weights)
    plus, minus = (d @ k @ np.kron(np.eye(3), [[0, 1], [sign, 0]]) @ k.T @ d for sign in (1, -1))
    check((P - P.T) / 2, printed=plus, mended=minus)


def test_saporta_eq_8_has_t_times_the_eigenvalue():
    """Two subjects who are apart for one of T = 2 steps: Q = (3 1; 1 3) / 2 has λ = 2 and 1."""
    solution = refca.qha(refca.Histories.from_sequences(["aa", "ab"]), periods="exact")
    check([1], printed=solution.eigenvalues, mended=2 * solution.eigenvalues)


def test_saporta_one_visit_in_a_period_still_loses_information():
    """With one period the one-jump process has the eigenvalue 4 var(jump) = 1/3, and not 1/2."""
    n = 100
    times = np.append(np.zeros(n), (np.arange(n) + 0.5) / n)
    histories = refca.Histories.from_events([*range(n)] * 2, times, ["a"] * n + ["b"] * n, end=1)
    first = [refca.qha(histories, periods=x).eigenvalues[0] for x in (1, "exact")]
    assert first == pytest.approx([1 / 3, 1 / 2], abs=1e-3)
