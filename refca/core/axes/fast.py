"""Algorithms that find the leading dimensions of a large S faster than its full SVD.

- `by_gram` takes the eigenvectors of the Gram matrix S'S. Squaring S costs digits in the small
  singular values, so it is used only if those wanted are within a factor of 100 of the largest.
- `by_lanczos` is used if that is not so, or if S'S is too large or too slow to form.
- `by_qr` is used if most dimensions of a sparse table are wanted and S'S would cost digits.

None of them is a randomized approximation, and each gives the same result on every run.
"""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from refca.core.arrays import EPS, Matrix, Vector, project_out, ratio
from refca.core.axes.decomposition import Decomposition, canonical, full_svd
from refca.core.axes.residuals import Residuals
from refca.core.axes.sparse import SparseResiduals
from refca.core.data.cells import MAX_DENSE_CELLS
from refca.core.errors import ConvergenceError, InputError
from refca.core.messages import argument

SMALL_CELLS = 100_000
MAX_GRAM_SIZE = 2500  # for a sparse table; the limit for a dense one is 3 times as large
MAX_EIGH_SIZE = 700  # for a larger Gram matrix, Lanczos finds a few eigenvectors sooner
MAX_QR_SIZE = 10_000
EIGENVALUE_RANGE = 1e-4  # eigenvalues below this fraction of the largest are not trusted
WIDEST_TIE = 64  # Lanczos follows a tie for at most this many dimensions past `n_dims`
MISS = 1e-8  # the probability that a random start lets Lanczos overlook a singular value


def decompose(s: Residuals, n_dims: int) -> Decomposition:
    """The first `n_dims` dimensions of S, by a fast algorithm where one keeps the accuracy."""
    if takes_full_svd(s, n_dims):
        return canonical(s, full_svd(s), n_dims, refine=True)
    tiny_weights = any(w.min() < 1e-6 * w.max() for w in (s.row_weights, s.col_weights))
    return canonical(s, leading(s, n_dims), n_dims, refine=tiny_weights)


def takes_full_svd(s: Residuals, n_dims: int) -> bool:
    """Whether S is dense, and either it is small or many of its dimensions are wanted."""
    small = s.shape[0] * s.shape[1] <= SMALL_CELLS
    return not isinstance(s, SparseResiduals) and (small or not _few(s, n_dims))


def leading(s: Residuals, n_dims: int) -> Decomposition:
    """The first `n_dims` dimensions that have inertia, and any that are tied with the last one."""
    (n_rows, n_cols), few = s.shape, _few(s, n_dims)
    if max(s.shape) * n_dims > MAX_DENSE_CELLS or (not few and min(s.shape) > MAX_QR_SIZE):
        raise InputError(
            f"{n_dims} dimensions of a {n_rows} × {n_cols} table would not fit in memory",
            way_out=f"ask for a few, with {argument('n_dims')}",
            kind="too-large",
            option="n_dims",
        )
    return _tall(s, n_dims) if n_rows >= n_cols else _tall(s.transposed(), n_dims)[::-1]


def _few(s: Residuals, n_dims: int) -> bool:
    return n_dims <= min(s.shape) // 4


def _tall(s: Residuals, n_dims: int) -> Decomposition:
    most = MAX_GRAM_SIZE * (1 if isinstance(s, SparseResiduals) else 3)
    found = by_gram(s, n_dims) if s.shape[1] <= most else None
    return found or (by_lanczos if _few(s, n_dims) and s.shape[1] > 40 else by_qr)(s, n_dims)


def _gram_saves_time(s: Residuals, n_dims: int) -> bool:
    """Whether Lanczos is expected to finish sooner on S'S than on S itself.

    For a dense S with n columns, forming S'S costs as much as about n / 16 Lanczos steps on S.
    Well separated dimensions need about 20 steps each, and a run takes at least 50.
    """
    if isinstance(s, SparseResiduals):
        return 8 * s.stored >= s.shape[1] ** 2
    return s.shape[1] <= 300 * max(n_dims, 5)


def by_gram(s: Residuals, n_dims: int) -> Decomposition | None:
    """Decompose S by the eigenvectors of S'S. Return None if that would cost digits or time."""
    iterate = s.shape[1] > max(MAX_EIGH_SIZE, 50 * n_dims)
    if iterate and not _gram_saves_time(s, n_dims):
        return None
    gram, subtracted = s.gram()
    if iterate:
        found = by_lanczos(s, n_dims, gram, subtracted)
        return found if len(found[1]) >= n_dims else None
    eigenvalues, v = np.linalg.eigh(gram)
    last = eigenvalues[-n_dims]
    if last <= EIGENVALUE_RANGE * max(eigenvalues[-1], subtracted, EPS):
        return None
    v = v[:, eigenvalues >= last * (1 - 1e-9)][:, ::-1]  # including ties with the last
    u = s.times(v)
    values = np.minimum.accumulate(np.sqrt(np.einsum("ij,ij->j", u, u)))  # more exact than eigh's
    u /= values
    return u, values, v


def by_qr(s: Residuals, n_dims: int) -> Decomposition:
    """Decompose S by the SVD of R in S = QR, where R is accumulated over blocks of rows."""
    r: Any = np.empty((0, s.shape[1]))
    for _, block in s.blocks(max(2**21, 2 * s.shape[1] ** 2)):
        r = np.linalg.qr(np.vstack([r, block]), mode="r")
    _, values, vt = np.linalg.svd(r)
    noise = s.noise(values[0])
    wanted = values > max(values[n_dims - 1] - 2 * noise, noise)
    u = s.times(vt[wanted].T)
    u /= values[wanted]
    return u, values[wanted], vt[wanted].T


def by_lanczos(
    s: Residuals, n_dims: int, gram: Matrix | None = None, subtracted: float = 0.0
) -> Decomposition:
    """Decompose S by Lanczos runs, until what remains of S is smaller than what has been found.

    A single run can miss one copy of a tied singular value, and it cannot resolve a value that is
    far below the largest. Removing the dimensions found and running again solves both problems.
    Runs on a Gram matrix are faster, but they stop at the first value that it cannot resolve.
    """
    rng, size = np.random.default_rng(0), s.shape[1]
    u, values, v = np.empty((s.shape[0], 0)), np.empty(0), np.empty((size, 0))
    noise = s.noise(0.0)
    while len(values) < size - 2:
        extra, least = len(values) - n_dims, noise
        if extra >= 0:
            least = max(least, values[n_dims - 1] + (-2 if extra < WIDEST_TIE else 2) * noise)
            # Not removing u is faster, and can only make the remainder seem larger.
            if _all_below(_deflated(s, gram, u[:, :0], v), size, least**2, rng):
                break
        count = min(-extra if extra < 0 else extra + 1, size - 2)
        more, directions = _lanczos_run(_deflated(s, gram, u, v), size, count, noise, rng)
        top = more.max(initial=0.0) ** 2
        if gram is not None:
            top = max(top, values.max(initial=0.0) ** 2, subtracted)
        least = max(least, (EIGENVALUE_RANGE * top) ** 0.5)
        if not (more > least).any():
            break
        v = np.linalg.qr(np.hstack([v, directions[:, more > least]]))[0]
        u, values, turn = np.linalg.svd(s.times(v), full_matrices=False)
        v, noise = v @ turn.T, s.noise(values[0])
    return u, values, v


def _deflated(
    s: Residuals, gram: Matrix | None, u: Matrix, v: Matrix
) -> Callable[[Vector], Vector]:
    """The function x → S'S x, after the dimensions (u, v) have been removed from S."""
    from scipy.linalg.blas import dsymv

    v = np.asfortranarray(v)  # so that each axis is contiguous in memory
    if gram is not None:
        gram = np.asfortranarray(gram.T if gram.flags.c_contiguous else gram)  # or dsymv copies it

    def squared(x: Vector) -> Vector:
        x = project_out(x.reshape(-1, 1), v)
        if gram is None:
            x = s.transposed_times(project_out(s.times(x), u) if u.size else s.times(x))
        else:
            x = dsymv(1.0, gram, x.ravel())[:, None]
        return project_out(x, v).ravel()

    return squared


def _all_below(
    squared: Callable[[Vector], Vector], size: int, bound: float, rng: np.random.Generator
) -> bool:
    """Test whether all eigenvalues of an operator A lie below a bound, without computing any.

    From a random start q, the Lanczos recurrence makes unit vectors p(A) q for polynomials p of
    rising degree. As long as every p(bound) is positive, p increases beyond the bound. The
    component of q along any eigenvector beyond the bound is then less than 1 / p(bound). A random q
    has a component of about 1 / √size, so a far smaller limit rules such an eigenvector out.
    """
    bound *= 1 - 1e-9  # a value within rounding error of the bound needs a full run
    q = rng.standard_normal(size)
    q, last_q = q / np.linalg.norm(q), np.zeros(size)
    p, last_p, beta = 1.0, 0.0, 0.0
    for _ in range(size):
        step = squared(q) - beta * last_q
        alpha = (q * step).sum()
        step -= alpha * q
        height = (bound - alpha) * p - beta * last_p
        beta = (step * step).sum() ** 0.5
        if height <= 0 or height * MISS >= beta * size**0.5:
            return bool(height > 0)
        q, last_q, p, last_p = step / beta, q, height / beta, p
    return False


def _lanczos_run(
    squared: Callable[[Vector], Vector],
    size: int,
    count: int,
    noise: float,
    rng: np.random.Generator,
) -> tuple[Vector, Matrix]:
    """The square roots of the largest eigenvalues of an operator, and their eigenvectors."""
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

    start = probe = rng.standard_normal(size)
    for _ in range(3):  # estimate the scale, as ARPACK's test expects eigenvalues near 1
        probe = squared(ratio(probe, float(np.linalg.norm(probe))))
    scale = float(np.linalg.norm(probe))
    if scale <= (noise / 4) ** 2:
        return np.empty(0), np.empty((size, 0))
    operator = LinearOperator((size, size), lambda x: squared(x) / scale, dtype=float)
    seeded = {"rng": rng} if "rng" in inspect.signature(eigsh).parameters else {}
    width, tol = min(max(2 * count + 1, 40), size), 4 * EPS  # below the rounding of a product
    try:
        eigenvalues, vectors = eigsh(
            operator, count, which="LA", v0=start, ncv=width, tol=tol, **seeded
        )
    except ArpackError as error:
        raise ConvergenceError(
            f"Lanczos did not converge ({error})",
            way_out=f"try another {argument('n_dims')}",
            option="n_dims",
        ) from None
    return np.sqrt(np.maximum(eigenvalues, 0) * scale), vectors
