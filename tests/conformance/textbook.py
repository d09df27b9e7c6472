"""CA as textbooks have it, in numpy and scipy alone, with a switch for each usual mistake."""

import numpy as np
from scipy import linalg, stats

POWERS = {"standard": 0, "symbiplot": 0.5, "principal": 1}
FITS = ("independence", "quasi_independence", "symmetry", "quasi_symmetry")


def svd(s, k):
    u, values, vt = linalg.svd(s, full_matrices=False, lapack_driver="gesvd")
    return u[:, :k], values[:k], vt[:k].T


def eigen(s, k):
    """The eigenvectors of S'S, and the other side by the transition formula."""
    if len(s) < s.shape[1]:
        return eigen(s.T, k)[::-1]
    squares, v = np.linalg.eigh(s.T @ s)
    values, v = np.sqrt(np.maximum(squares[::-1][:k], 0)), v[:, ::-1][:, :k]
    return s @ v / values, values, v


def reciprocal_averaging(s, k):
    """Rows from columns and columns from rows, one axis at a time, with deflation.

    Each squaring of the round trip doubles the sweeps, so that close values come apart too.
    """
    if len(s) < s.shape[1]:
        return reciprocal_averaging(s.T, k)[::-1]
    axes, draws = [], np.random.default_rng(0)
    for _ in range(k):
        trip = s.T @ s
        for _ in range(45):
            trip = trip @ trip / (np.trace(trip) ** 2 or 1)
        v = trip @ draws.normal(size=len(trip))
        v /= np.linalg.norm(v) or 1
        value = np.linalg.norm(s @ v)
        axes.append((s @ v / (value or 1), value, v))
        s = s - np.outer(s @ v, v)
    u, values, v = map(np.array, zip(*axes, strict=True))
    return u.T, values, v.T


def rotated(s, k):
    """Every sign, and every basis of a tie, drawn at random before the cut at k."""
    u, values, v = svd(s, min(s.shape))
    draws = np.random.default_rng(1)
    for tie in np.split(np.arange(len(values)), np.flatnonzero(-np.diff(values) > 1e-15) + 1):
        turn = np.linalg.qr(draws.normal(size=(len(tie), len(tie))))[0] * draws.choice([-1, 1])
        u[:, tie], v[:, tie] = u[:, tie] @ turn, v[:, tie] @ turn
    return u[:, :k], values[:k], v[:, :k]


def schur_planes(s, k):
    """The real Schur form of a skew-symmetric matrix, with each plane facing the flow."""
    t, z = linalg.schur((s - s.T) / 2)
    starts = sorted(np.flatnonzero(np.diag(t, -1)), key=lambda i: -abs(t[i, i + 1]))[: k // 2]
    order = [j for i in starts for j in ((i, i + 1) if t[i, i + 1] > 0 else (i + 1, i))]
    u, values = z[:, order], np.abs(np.diag(t, 1))[starts].repeat(2)
    return u, values, s.T @ u / values


def fit(f, modelled, model, groupings, sweeps):
    """Iterative proportional fitting; None if it does not come to rest."""
    f, m = f * modelled, modelled * f.mean()
    square = "symmetry" in model
    groups = [np.equal.outer(x, x) for x in map(np.array, groupings)]
    sides = [(g, g) for g in groups] if model == "symmetry" else [map(np.eye, f.shape)]
    sides = [tuple(pair) for pair in sides]
    for _ in range(sweeps or 400):
        last = m
        for rows, cols in sides:
            m = m * np.nan_to_num((rows @ f.sum(1)) / (rows @ m.sum(1)))[:, None]
            m = m * np.nan_to_num((cols @ f.sum(0)) / (cols @ m.sum(0)))
        if square:
            m = m * np.nan_to_num((f + f.T) / (m + m.T))
        if not sweeps and np.allclose(m, last, rtol=1e-15, atol=0):
            return m
    return m if sweeps else None


def solve(
    case,
    decompose=svd,
    planes=schur_planes,
    scaling="principal",
    prepare=lambda f: f,
    sweeps=None,
    centre=True,
):
    with np.errstate(all="ignore"):
        return _solve(case, decompose, planes, scaling, prepare, sweeps, centre)


def _solve(case, decompose, planes, scaling, prepare, sweeps, centre):
    method = case["method"]
    if method == "mca":
        pairs = zip(np.array(case["records"]).T, case["categories"], strict=True)
        f = np.hstack([column[:, None] == np.array(letters) for column, letters in pairs])
        f = f * np.array(case["case_weights"] or [1.0] * len(f))[:, None]
    elif method in (*FITS, "ca", "quasi_ca", "skew_ca"):
        f = np.array(case["counts"], dtype=float)
    else:
        return None
    f = f[np.nansum(f, 1) > 0][:, np.nansum(f, 0) > 0] if method in ("ca", "independence") else f
    modelled = ~np.isnan(f) & ~np.array(case.get("exclude", False))
    f = np.nan_to_num(prepare(f))
    n, model = f.sum(), case.get("model", method)
    if method in ("ca", "mca", "independence"):
        m = np.outer(f.sum(1), f.sum(0) / n)
    elif (m := fit(f, modelled, model, case.get("free_margins", []), sweeps)) is None:
        return None
    if method in FITS:
        return _tested(case, f, m, modelled)

    m = np.where(modelled, m, f)
    r, c = f.sum(1) / n, f.sum(0) / n
    if method == "skew_ca":
        r = c = (r + c) / 2
    elif case.get("weights") == "modelled":
        r, c = (f * modelled).sum(1) / n, (f * modelled).sum(0) / n
    elif case.get("weights", "margins") != "margins":
        return None
    if not (r.all() and c.all()):
        return None
    s = (f / n - centre * m / n) / np.sqrt(np.outer(r, c))
    u, values, v = (planes if method == "skew_ca" else decompose)(s, case["n_dims"])
    return {
        "singular_values": values,
        "total_inertia": (s**2).sum(),
        "row_coordinates": u / np.sqrt(r)[:, None] * values ** POWERS[scaling],
        "col_coordinates": v / np.sqrt(c)[:, None] * values ** POWERS[scaling],
        "scaling": scaling,
    }


def _tested(case, f, m, modelled):
    cells, counted = modelled & (m > 0), modelled & (f > 0)
    answer = {
        "expected": m,
        "chi2": ((f - m)[cells] ** 2 / m[cells]).sum(),
        "g2": 2 * (f[counted] * np.log(f[counted] / m[counted])).sum(),
    }
    if "independence" in case["method"]:
        i, j = np.nonzero(modelled & np.outer(f.any(1), f.any(0)))
        design = np.hstack([np.eye(f.shape[0])[i], np.eye(f.shape[1])[j]])
        df = len(design) - np.linalg.matrix_rank(design)
        answer |= {"df": df, "p_value": stats.chi2.sf(answer["chi2"], df)}
    return answer
