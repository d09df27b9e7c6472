"""The quantities that follow from a decomposition, each by its definition in docs/formats.md."""

from itertools import product
from typing import Any

from refca.conformance.certify.precision import TOLERANCE, Number, Rows, margins, mp, require

Answer = dict[str, Any]


def of_points(axes: Answer, residuals: Rows) -> Answer:
    """The shares of inertia, and each point's inertia, distance, contributions and cos²."""
    d, e, omega = axes["row_weights"], axes["col_weights"], _omega(axes)
    cells = [
        [x**2 / (a * b) if a and b else 0 for x, b in zip(row, e, strict=True)]
        for row, a in zip(residuals, d, strict=True)
    ]
    found = _shares("inertia", [x**2 for x in omega], axes["total_inertia"])
    for side, weights, sums in zip(("row", "col"), (d, e), margins(cells), strict=True):
        points = list(zip(weights, map(_clean, sums), axes[f"{side}_coordinates"], strict=True))
        found[f"{side}_inertias"] = [w and x for w, x, _ in points]
        found |= _placed(side, [w and x / w for w, x, _ in points], axes[f"{side}_coordinates"])
        if omega[0]:
            found[f"{side}_contributions"] = [
                [w and x and w * (f / x) ** 2 for f, x in zip(point, omega, strict=True)]
                for w, _, point in points
            ]
    return found


def supplementary(axes: Answer, side: str, new: Rows) -> Answer:
    """Place supplementary rows or columns by the transition formula."""
    other = "col" if side == "row" else "row"
    weights, standard = axes[f"{other}_weights"], _standard(axes, other)
    squares, points = [], []
    for counts in new:
        gaps = {j: counts[j] / mp.fsum(counts) - w for j, w in enumerate(weights) if w}
        squares.append(_clean(mp.fsum(x**2 / weights[j] for j, x in gaps.items())))
        points.append(_sum_of(standard, gaps))
    name = f"supplementary_{side}"
    return {f"{name}_coordinates": points} | _placed(name, squares, points)


def supplementary_categories(axes: Answer, variables: list[Rows], w: list[Number]) -> Answer:
    """Place each category, which is a 0/1 list over the records, at the mean of its records."""
    n, groups = mp.fsum(w), [group for variable in variables for group in variable]
    sizes, points = zip(*(_mean(axes, group, w) for group in groups), strict=True)
    name = "supplementary_category"
    v_tests = [  # a category that holds every record has none
        [g * mp.sqrt(size * (n - 1) / (n - size)) if size < n else None for g in point]
        for size, point in zip(sizes, points, strict=True)
    ]
    return _placed(name, [n / size - 1 for size in sizes], list(points)) | {
        f"{name}_coordinates": list(points),
        **({f"{name}_v_tests": v_tests} if min(sizes) < n else {}),
        "supplementary_correlation_ratios": [correlation_ratios(axes, x, w) for x in variables],
    }


def correlations(axes: Answer, variables: list[Any]) -> Answer:
    """Pearson's r of numeric variables with the standard coordinates, which have variance 1."""
    weights, found = {i: w for i, w in enumerate(axes["row_weights"]) if w}, []
    for values in variables:
        mean = mp.fsum(w * values[i] for i, w in weights.items())
        sd = mp.sqrt(mp.fsum(w * (values[i] - mean) ** 2 for i, w in weights.items()))
        factors = {i: w * (values[i] - mean) / sd for i, w in weights.items()}
        found.append(_sum_of(_standard(axes, "row"), factors))
    return {"supplementary_numeric_correlations": found}


def correlation_ratios(axes: Answer, variable: Rows, w: list[Number]) -> list[Number]:
    """η²: the variance of the records' standard coordinates between a variable's categories."""
    means = [_mean(axes, group, w) for group in variable]
    return [
        mp.fsum(size * point[s] ** 2 for size, point in means) / mp.fsum(w)
        for s in range(len(_omega(axes)))
    ]


def of_burt(axes: Answer, f: Rows, owners: list[int]) -> Answer:
    """Burt's, Benzécri's and Greenacre's inertias. `owners` has the variable of each column."""
    q, count = mp.mpf(len(set(owners))), len(_omega(axes))
    (r, c), n = margins(f), mp.fsum(map(mp.fsum, f))
    kept = [j for j, weight in enumerate(axes["col_weights"]) if weight]
    burt, hollow = mp.matrix(len(kept)), mp.matrix(len(kept))
    between = mp.zero
    for (a, j), (b, k) in product(enumerate(kept), repeat=2):
        p = mp.fsum(row[j] * row[k] / x for row, x in zip(f, r, strict=True) if row[j]) / n
        root = mp.sqrt(c[j] * c[k]) / n
        burt[a, b] = p / root - root
        hollow[a, b] = p * (j != k) * q / (q - 1) / root - root
        between += burt[a, b] ** 2 * (owners[j] != owners[k])
    values = [x**2 for x in axes["singular_values"]]
    total = mp.fsum(burt, squared=True)
    require(abs(total - mp.fdot(values, values)) < TOLERANCE, "Burt's inertias are the squares")

    def squares(roots: list[Number]) -> list[Number]:
        return [x**2 if x > TOLERANCE else mp.zero for x in roots]

    benzecri = squares([q / (q - 1) * (x - 1 / q) for x in values])
    greenacre = squares(sorted(mp.eigsy(hollow, eigvals_only=True), reverse=True))
    found: Answer = {}
    for name, inertias, whole in [
        ("burt", squares(values), total),
        ("benzecri", benzecri, mp.fsum(benzecri)),
        ("greenacre", greenacre, _clean(q / (q - 1) * between)),
    ]:
        found |= {f"{name}_inertias": inertias[:count]} | _shares(name, inertias[:count], whole)
    return found


def _shares(name: str, inertias: list[Number], total: Number) -> Answer:
    return {f"{name}_shares": [x / total for x in inertias]} if total else {}


def _placed(name: str, squares: list[Number], points: Rows) -> Answer:
    """Distances and cos², from the squared distances. A point at the origin has no cos²."""
    cosines = [
        [f**2 / square if square else None for f in point]
        for square, point in zip(squares, points, strict=True)
    ]
    distances = {f"{name}_distances": [x and mp.sqrt(x) for x in squares]}
    return distances | ({f"{name}_squared_cosines": cosines} if any(squares) else {})


def _mean(axes: Answer, group: list[int], w: list[Number]) -> tuple[Number, list[Number]]:
    size = mp.fdot(group, w)
    shares = {i: w[i] / size for i, member in enumerate(group) if member and w[i]}
    return size, _sum_of(_standard(axes, "row"), shares)


def _sum_of(points: Rows, factors: dict[int, Number]) -> list[Number]:
    sums = (mp.fsum(x * points[k][s] for k, x in factors.items()) for s in range(len(points[0])))
    return [x if abs(x) > TOLERANCE else mp.zero for x in sums]


def _standard(axes: Answer, side: str) -> Rows:
    omega, points = _omega(axes), axes[f"{side}_coordinates"]
    return [[f and f / x for f, x in zip(point, omega, strict=True)] for point in points]


def _omega(axes: Answer) -> list[Number]:
    """The singular values of the axes that are given."""
    return list(axes["singular_values"][: len(axes["row_coordinates"][0])])


def _clean(square: Number) -> Number:
    return square if square > TOLERANCE**2 else mp.zero
