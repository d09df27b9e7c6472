"""The methods of five papers on correspondence analysis (CA), written to be read and checked.

Every method fits a model to a table, chooses row weights r and column weights c, and takes the
singular value decomposition (SVD) of the weighted residuals. With Dr = diag(r) and Dc = diag(c),

    S = Dr^(-1/2) (P - Q) Dc^(-1/2) = U Λ V'.

Notation. `f` is a two-way table of counts with total n, and `m` holds the counts that a model
fits to it. P = f / n and Q = m / n. A "+" for an index means the sum over that index. `modelled`
is a boolean table that is True in the cells that the model restricts (the set K in [QCA]). Give
a cell that cannot occur, or that was not observed, the count 0 and mark it False.

Limits. A negative or missing count, an empty row or column, or an estimate that the data do not
determine raises ValueError. An iteration that does not converge raises ArithmeticError, as happens
when zeros put the estimate on the boundary of the model. Nothing is done against rounding error,
so counts that differ by many orders of magnitude cost digits. The sign of an axis, the rotation
among axes with equal singular values, and the axes of a singular value of 0 are arbitrary.

| [1985] van der Heijden (1985), Correspondence analysis of transition matrices.
| [QCA] de Leeuw & van der Heijden, Quasi-correspondence analysis.
| [1990] van der Heijden, de Vries & van Hooff (1990), Animal Behaviour 40.
| [Panel] Groenen & van der Heijden, Analyzing asymmetry of two-wave two-variable panel data.
| [Saporta] Saporta (1985), Correspondence analysis for categorical stochastic processes.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy import ndarray as Array
from scipy import stats

# 1. Input checks, and the two numerical steps: iteration and SVD. The rest is algebra.


def _counts(f: Array) -> Array:
    """Return the table as floats. A table of symbols, as the proofs use, stays as it is."""
    f = f if getattr(f, "dtype", None) == np.dtype(object) else np.asarray(f, float)
    if f.ndim != 2 or not (np.isfinite(f) & (f >= 0)).all() or not (f > 0).any():
        raise ValueError("a table must be two-way, with finite counts, none negative and not all 0")
    return f


def _positive(totals: Array, name: str) -> Array:
    """Return totals that will be divided by, after checking that they are above 0."""
    if not (totals > 0).all():
        raise ValueError(f"{name} {np.argmin(totals > 0)} (counted from 0) is empty; remove it")
    return totals


def _fixed_point(step: Callable[[Array], Array], x: Array) -> Array:
    """Repeat x = step(x) until no entry of x changes in its first 14 digits."""
    for _ in range(20_000):
        previous, x = x, step(x)
        if (abs(x - previous) <= 1e-14 * abs(x)).all():
            return x
    raise ArithmeticError("no convergence; the estimate may lie on the boundary of the model")


def _svd(s: Array) -> tuple[Array, Array, Array]:
    """Return U, the diagonal of Λ in descending order, and V, such that S = U Λ V'."""
    u, values, v_transposed = np.linalg.svd(s, full_matrices=False)
    return u, values, v_transposed.T


# 2. Models. Each returns m, the maximum likelihood estimate of the expected counts.


def independence(f: Array) -> Array:
    """Fit independence of the rows and the columns."""
    f = _counts(f)
    rows, cols = _positive(f.sum(axis=1), "row"), _positive(f.sum(axis=0), "column")
    return np.outer(rows, cols / f.sum())  # [1985] eq. (1)


def quasi_independence_factors(f: Array, modelled: Array) -> tuple[Array, Array]:
    """Find a and b such that a_i b_j has the margins of f over the modelled cells.

    This is the first algorithm of [QCA] section 3: fit the rows, fit the columns, and repeat.
    """
    f, modelled = _counts(f), np.asarray(modelled, bool)
    rows = _positive((f * modelled).sum(axis=1), "the modelled part of row")
    cols = _positive((f * modelled).sum(axis=0), "the modelled part of column")

    def step(b: Array) -> Array:
        a = rows / (modelled @ b)  # solves [QCA] eq. (1a) for a
        return cols / (modelled.T @ a)  # solves [QCA] eq. (1b) for b

    b = _fixed_point(step, np.ones(len(cols)))
    return rows / (modelled @ b), b


def quasi_independence(f: Array, modelled: Array) -> Array:
    """Fit independence in the modelled cells. The other cells keep their counts."""
    a, b = quasi_independence_factors(f, modelled)
    return np.where(modelled, np.outer(a, b), f)  # [1985] eq. (4)


def quasi_independence_by_completion(f: Array, modelled: Array) -> Array:
    """Fit the same model by the second algorithm, which refills the other cells; [QCA] eq. (19)."""
    completed = _fixed_point(lambda table: np.where(modelled, f, independence(table)), _counts(f))
    return np.where(modelled, independence(completed), f)  # [QCA] below eq. (3)


def symmetry(f: Array, free_margins: Sequence[Array] = ()) -> Array:
    """Fit symmetry to a square table, whose row i and column i are the same state.

    Each entry of `free_margins` gives every state a group label. The total of such a group may
    differ between rows and columns, and the fit reproduces both; [Panel] eq. (5) and (6).

    The model is m_ij = a_i b_j s_ij with s_ij = s_ji; [1990] eq. (9). Its estimate has the sums
    f_ij + f_ji, so it is determined by the ratios t_i = a_i / b_i. Without free margins all t_i
    are 1, which gives [Panel] eq. (4).
    """
    f = _counts(f)
    if f.shape[0] != f.shape[1]:
        raise ValueError("a symmetry model needs a square table")
    _positive((f + f.T).sum(axis=1), "state")
    off_diagonal = ~np.eye(len(f), dtype=bool)  # the diagonal is fitted exactly, whatever t is

    def fitted(t: Array) -> Array:
        return (f + f.T) * t[:, None] / (t[:, None] + t)  # m_ij / m_ji = t_i / t_j

    def step(t: Array) -> Array:
        for labels in map(np.asarray, free_margins):  # scale each group's t to fit its row total
            same_group = labels[:, None] == labels
            observed = same_group @ (f * off_diagonal).sum(axis=1)
            expected = same_group @ (fitted(t) * off_diagonal).sum(axis=1)
            t = t * _positive(observed, "apart from the diagonal, row") / expected
        return t

    return fitted(_fixed_point(step, np.ones(len(f))))


def quasi_symmetry(f: Array) -> Array:
    """Fit symmetry apart from the margins: each state is a group of its own; [Panel] eq. (7)."""
    return symmetry(f, free_margins=[np.arange(len(f))])


# 3. Tests of fit. The degrees of freedom (df) are not reduced for cells that are fitted as 0.


def chi_square(f: Array, m: Array) -> float:
    """Return Pearson's χ². A cell that is fitted as 0 has the count 0, and adds nothing."""
    f, m = _counts(f), _counts(m)
    pearson_residuals = (f - m)[m > 0] / m[m > 0] ** 0.5
    return (pearson_residuals**2).sum()  # [1985] eq. (2)


def g_square(f: Array, m: Array) -> float:
    """Return the likelihood ratio statistic G². A count of 0 adds nothing."""
    f, m = _counts(f), _counts(m)
    return 2 * (f[f > 0] * np.log(f[f > 0] / m[f > 0])).sum()  # [1985] eq. (3)


def independence_df(modelled: Array) -> int:
    """Return the df of (quasi-)independence: modelled cells minus free parameters; [Panel] §2."""
    (i, j), (n_rows, n_cols) = np.nonzero(modelled), np.shape(modelled)
    design = np.hstack([np.eye(n_rows)[i], np.eye(n_cols)[j]])  # log m_ij = log a_i + log b_j
    return len(i) - int(np.linalg.matrix_rank(design))


def symmetry_df(size: int, free_margins: Sequence[Array] = ()) -> int:
    """Return the df of `symmetry`: pairs of states minus free parameters of t; [Panel] §3."""
    groups = [labels[:, None] == labels for labels in map(np.asarray, free_margins)]
    design = np.hstack([np.ones((size, 1)), *groups])  # log t; a factor common to all t cancels
    return size * (size - 1) // 2 - (int(np.linalg.matrix_rank(design)) - 1)


def p_value(statistic: float, df: int) -> float:
    """Return the upper tail of the χ² distribution. A model without df cannot be rejected."""
    return float(stats.chi2.sf(statistic, df)) if df else 1.0


# 4. Decompositions. Each returns a Solution.


class Solution:
    """What is read from S = U Λ V'. Each matrix has a row per point and a column per dimension."""

    def __init__(self, s: Array, r: Array, c: Array, u: Array, values: Array, v: Array) -> None:
        self.row_weights, self.col_weights, self.singular_values = r, c, values
        self.total_inertia = (s**2).sum()  # equals trace Λ²; [QCA] eq. (11)
        self.row_standard_coordinates = u / r[:, None] ** 0.5  # [1985] eq. (8a)
        self.col_standard_coordinates = v / c[:, None] ** 0.5  # [1985] eq. (8b)
        self.row_coordinates = self.row_standard_coordinates * values  # principal; [1990] (11a)
        self.col_coordinates = self.col_standard_coordinates * values  # principal; [1990] (11b)
        # A point's share of the inertia of a dimension; [1985] eq. (12).
        self.row_contributions, self.col_contributions = u**2, v**2
        # A dimension's share of the inertia of a point; [1985] below eq. (12). It means nothing
        # for a point at the origin, where it is 0 / 0 up to rounding.
        with np.errstate(invalid="ignore", divide="ignore"):
            self.row_squared_cosines = (u * values) ** 2 / (s**2).sum(axis=1)[:, None]
            self.col_squared_cosines = (v * values) ** 2 / (s**2).sum(axis=0)[:, None]


def _weighted_residuals(p: Array, q: Array, r: Array, c: Array) -> Array:
    """Return S = Dr^(-1/2) (P - Q) Dc^(-1/2); [QCA] eq. (9)."""
    return (p - q) / np.outer(_positive(r, "row") ** 0.5, _positive(c, "column") ** 0.5)


def generalized_ca(p: Array, q: Array, r: Array, c: Array, n_dims: int | None = None) -> Solution:
    """Decompose any arrays P - Q with any weights, and keep `n_dims` dimensions; [QCA] eq. (9)."""
    s = _weighted_residuals(p, q, r, c)
    u, values, v = _svd(s)
    return Solution(s, r, c, u[:, :n_dims], values[:n_dims], v[:, :n_dims])


def ca(f: Array) -> Solution:
    """Decompose the residuals from independence, weighted by the margins; [QCA] eq. (5)."""
    f = _counts(f)
    p = f / f.sum()
    n_dims = min(p.shape) - 1  # P and Q have equal margins, so the last singular value is 0
    return generalized_ca(p, independence(p), p.sum(axis=1), p.sum(axis=0), n_dims)


def quasi_ca(f: Array, modelled: Array, weights: str = "completed") -> Solution:
    """Decompose the residuals from quasi-independence, with one of four choices of weights."""
    f, modelled = _counts(f), np.asarray(modelled, bool)
    p = f / f.sum()
    alpha, beta = quasi_independence_factors(p, modelled)
    q = np.where(modelled, np.outer(alpha, beta), p)  # [1985] eq. (4)
    if weights == "margins":  # [QCA] section 5
        r, c = p.sum(axis=1), p.sum(axis=0)
    elif weights == "modelled":  # [QCA] eq. (14)
        r, c = (p * modelled).sum(axis=1), (p * modelled).sum(axis=0)
    elif weights not in ("alpha-beta", "completed"):
        raise ValueError('weights must be "margins", "modelled", "alpha-beta" or "completed"')
    elif independence_df(modelled) != modelled.sum() - (len(alpha) + len(beta) - 1):
        raise ValueError("the modelled cells form separate blocks, so α and β are not determined")
    elif weights == "alpha-beta":  # trace Λ² = χ²/n; [QCA] eq. (15)
        balance = beta.sum() ** 0.5 / alpha.sum() ** 0.5  # only α_i β_j is fixed; make Σα = Σβ
        r, c = alpha * balance, beta / balance
    else:  # ordinary CA of the completed table R; [QCA] eq. (2) and (17)
        return ca(np.where(modelled, p, np.outer(alpha, beta)))
    return generalized_ca(p, q, r, c, n_dims=min(p.shape) - 1)


def reconstitute(f: Array, modelled: Array, order: int = 0) -> Array:
    """Return f with its other cells filled from `order` dimensions of its own CA (Nora's method).

    Order 0 is the completed table R of `quasi_ca`. Each higher order starts from the one before,
    and raises an error if it does not converge or if a count becomes negative on the way.
    """
    f = _counts(f)
    if not 0 <= order < max(min(f.shape) - 1, 1):
        raise ValueError("the order must be 0 or more, and less than the number of dimensions")
    if independence_df(modelled) != np.sum(modelled) - (sum(f.shape) - 1):
        raise ValueError("the modelled cells form separate blocks, so no filling is determined")
    if order == 0:
        return np.where(modelled, f, np.outer(*quasi_independence_factors(f, modelled)))

    def step(table: Array) -> Array:
        solution = ca(table)
        x, y = solution.row_coordinates[:, :order], solution.col_standard_coordinates[:, :order]
        return np.where(modelled, f, independence(table) * (1 + x @ y.T))  # [QCA] eq. (18)

    return _fixed_point(step, reconstitute(f, modelled, order - 1))


def skew_ca(f: Array, m: Array) -> Solution:
    """Decompose the residuals from a symmetry model m into planes; [Panel] eq. (8) and (9).

    S is skew-symmetric, and so a sum of terms λ (x y' - y x'). The two dimensions x and y form a
    plane, in which a counter-clockwise turn from row i to row j means that f_ij exceeds m_ij.
    """
    f, m = _counts(f), _counts(m)
    if not np.allclose(f + f.T, m + m.T, rtol=1e-9, atol=0):
        raise ValueError("m must be the fit of a symmetry model to f")
    p, q = f / f.sum(), m / f.sum()
    d = (p.sum(axis=1) + p.sum(axis=0)) / 2  # the weights of both rows and columns
    s = remainder = _weighted_residuals(p, q, d, d)
    dimensions = []  # each is a column of U, its singular value, and a column of V
    for _ in range(len(f) // 2):  # the first singular vectors of what remains span the next plane
        x, value, y = (part[..., 0] for part in _svd(remainder))
        remainder = remainder - value * (np.outer(x, y) - np.outer(y, x))
        dimensions += [(x, value, y), (y, value, -x)]
    u, values, v = (np.stack(part, axis=-1) for part in zip(*dimensions, strict=True))
    return Solution(s, d, d, u, values, v)


# 5. Sequences, records and event histories. States and categories are taken in sorted order.


def transitions(sequences: Sequence[Array], lag: int = 1) -> Array:
    """Count how often state i is followed, `lag` steps later, by state j; [1985] section 1."""
    if lag < 1:
        raise ValueError("the lag must be 1 or more")
    states = sorted({state for sequence in sequences for state in sequence})
    f = np.zeros((len(states), len(states)))
    for sequence in sequences:
        for before, after in zip(sequence, sequence[lag:], strict=False):
            f[states.index(before), states.index(after)] += 1
    return f


def mca(records: Array, case_weights: Array | None = None) -> Solution:
    """Do multiple CA of records × variables: the CA of their indicator table; [Saporta] §2."""
    blocks = [values[:, None] == np.unique(values) for values in np.transpose(records)]
    x = np.hstack(blocks)  # a column for each category of each variable
    return ca(x if case_weights is None else x * np.reshape(case_weights, (-1, 1)))


def harmonic_analysis(
    ids: Array, starts: Array, ends: Array, states: Array, breaks: Array
) -> Solution:
    """Do the CA of the time that each subject spends in each period and state; [Saporta] §3.4.

    Subject ids[k] is in states[k] from starts[k] to ends[k], and `breaks` bound the periods. The
    rows are the subjects in order of appearance. The columns go by period and then by state,
    without the states that no one is in during a period.
    """
    subjects, names = list(dict.fromkeys(ids)), sorted(set(states))
    time = np.zeros((len(subjects), len(breaks) - 1, len(names)))
    for subject, start, end, state in zip(ids, starts, ends, states, strict=True):
        overlap = np.diff(np.clip(breaks, start, end))  # of this spell with each period
        time[subjects.index(subject), :, names.index(state)] += overlap
    if not np.allclose(time.sum(axis=2), np.diff(breaks), rtol=1e-9, atol=0):
        raise ValueError("each subject's time in a period must add up to the period's length")
    table = time.reshape(len(subjects), -1)
    return ca(table[:, table.any(axis=0)])
