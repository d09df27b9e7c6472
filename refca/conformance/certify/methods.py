"""Answer a question of any method. Equation numbers refer to de Leeuw & van der Heijden."""

from collections.abc import Callable
from itertools import pairwise, product
from typing import Any

from refca.conformance.certify import derived_quantities, loglinear
from refca.conformance.certify.decomposition import decompose
from refca.conformance.certify.precision import TOLERANCE, Cell, Number, Rows, margins, mp, require

Question = dict[str, Any]
Answer = dict[str, Any]

FITS = ("independence", "quasi_independence", "symmetry", "quasi_symmetry")


def solve(question: Question, read: Callable[[Number], Number] = mp.mpf) -> Answer:
    """The answer, with None for entries that are not asked. `read` converts each input cell."""
    method, n_dims = question["method"].removeprefix("relabelled_"), question.get("n_dims", 0)
    f = [[read(cell or 0) for cell in row] for row in table_of(question)]
    if method == "generalized_ca":
        return _generalized_ca(question, f, read)
    if "records" in question:
        return _mca(question, f)
    if method == "qha":
        axes = _ca(f, n_dims, len(question["col_labels"]) // len(question["states"]))
        return axes | _supplementary(question, axes)
    if method == "subset_ca":
        axes = _ca(f, n_dims, kept=(question["kept_rows"], question["kept_cols"]))
        return axes | _supplementary(question, axes)

    estimate = loglinear.fit(f, _design(question, f))
    statistics = _statistics(f, estimate)
    if method in FITS:
        return statistics | {"expected": _cells(f, lambda i, j: estimate.fitted.get((i, j)))}
    if method == "ca":
        axes = _ca(f, n_dims)
        return statistics | axes | _supplementary(question, axes)
    if method == "reconstitute":
        return {"completed": _reconstitution(f, estimate, question["order"])}

    n = mp.fsum(map(mp.fsum, f))
    residuals = _cells(f, lambda i, j: (f[i][j] - estimate.fitted.get((i, j), f[i][j])) / n)
    if method == "skew_ca":
        d = [(row + col) / (2 * n) for row, col in zip(*margins(f), strict=True)]
        return statistics | decompose(residuals, d, d, _used(d) // 2 * 2, n_dims, skew=True)
    if question["weights"] == "completed":
        return statistics | _ca(_completed(f, estimate), n_dims)
    d, e = _weights(f, n, estimate, question["weights"])
    return statistics | decompose(residuals, d, e, min(_used(d), _used(e)) - 1, n_dims)


def table_of(question: Question) -> Rows:
    """The table to analyse: counts, indicators, or time spent (Saporta, sections 2 and 3.4)."""
    if "counts" in question:
        return list(question["counts"])
    if "records" in question:
        table = _indicator(question["records"], question["categories"])
    else:
        table = _time_spent(question)
    return [[w * x for x in row] for w, row in zip(_case_weights(question), table, strict=True)]


def _case_weights(question: Question) -> list[Number]:
    return list(map(mp.mpf, question["case_weights"] or [1] * len(question["row_labels"])))


def _indicator(records: Rows, categories: Rows) -> Rows:
    return [[int(record[k] == x) for k, x in _columns(categories)] for record in records]


def _columns(categories: Rows) -> list[tuple[int, Any]]:
    return [(k, x) for k, levels in enumerate(categories) for x in levels]


def _groups(records: Rows, categories: Rows) -> list[Rows]:
    """For each variable and each of its categories, which records have it."""
    return [[[int(r[k] == x) for r in records] for x in xs] for k, xs in enumerate(categories)]


def _time_spent(question: Question) -> Rows:
    spells, periods = question["spells"], question["periods"]
    times = sorted({*spells["starts"], *spells["ends"]})
    if isinstance(periods, int):
        periods = mp.linspace(times[0], times[-1], periods + 1)
    breaks = [mp.mpf(time) for time in (times if periods == "exact" else periods)]
    columns = list(product(pairwise(breaks), question["states"]))
    table = {subject: [mp.zero] * len(columns) for subject in question["row_labels"]}
    each_spell = zip(*(spells[key] for key in ("ids", "starts", "ends", "states")), strict=True)
    for (subject, start, end, state), (k, ((a, b), x)) in product(each_spell, enumerate(columns)):
        if state == x:
            table[subject][k] += max(min(mp.mpf(end), b) - max(mp.mpf(start), a), 0)
    return list(table.values())


def _design(question: Question, f: Rows) -> loglinear.Design:
    """The model's terms: row and column effects, or pairs of states and the free margins."""
    rows, cols = margins(f)
    cells = list(product(range(len(rows)), range(len(cols))))
    model = question.get("model", question["method"])
    if model not in ("symmetry", "quasi_symmetry"):
        excluded = question.get("exclude") or _cells(f, lambda i, j: False)
        return {
            (i, j): [("row", i), ("col", j)]
            for i, j in cells
            if rows[i] and cols[j] and not excluded[i][j]
        }
    groupings = question["free_margins"] if model == "symmetry" else [range(len(rows))]
    return {
        (i, j): [
            ("pair", min(i, j), max(i, j)),
            *(("first wave", k, labels[i]) for k, labels in enumerate(groupings)),
            *(("second wave", k, labels[j]) for k, labels in enumerate(groupings)),
        ]
        for i, j in cells
        if question["counts"][i][j] is not None and rows[i] + cols[i] and rows[j] + cols[j]
    }


def _statistics(f: Rows, estimate: loglinear.Estimate) -> Answer:
    pairs = [(f[i][j], m) for (i, j), m in estimate.fitted.items() if m]
    chi2 = mp.fsum((x - m) ** 2 / m for x, m in pairs)
    g2 = 2 * mp.fsum(x * mp.log(x / m) for x, m in pairs if x)
    if all(abs(x - m) < TOLERANCE * m for x, m in pairs):
        chi2 = g2 = mp.zero
    answer = {"chi2": chi2, "g2": g2, "df": estimate.df, "df_adjusted": estimate.df_adjusted}
    p = mp.gammainc(mp.mpf(estimate.df) / 2, chi2 / 2, regularized=True) if estimate.df else 0
    return answer | ({"p_value": p} if p > 1e-300 else {})


def _ca(f: Rows, n_dims: int, trivial_columns: int = 1, kept: Any = None) -> Answer:
    """Eq. (5). In a subset, the only change is that points which are not `kept` get weight 0."""
    n = mp.fsum(map(mp.fsum, f))
    d, e = ([total / n for total in side] for side in margins(f))
    residuals = _cells(f, lambda i, j: f[i][j] / n - d[i] * e[j])
    count = min(_used(d) - 1, _used(e) - trivial_columns)
    if kept:
        d, e = (
            [w * x for w, x in zip(*pair, strict=True)] for pair in ((d, kept[0]), (e, kept[1]))
        )
    return decompose(residuals, d, e, min(count, _used(d), _used(e)), n_dims)


def _mca(question: Question, f: Rows) -> Answer:
    names, categories, missing = (
        question["variables"],
        question["categories"],
        question.get("missing"),
    )
    if missing == "skipped":
        return _ca(f, question["n_dims"])
    passive = question.get("passive") or [[name, None] for name in names if missing == "passive"]
    columns = _columns(categories)
    kept = [[names[k], x] not in passive for k, x in columns]
    axes = _ca(f, question["n_dims"], len(names), ([True] * len(f), kept))
    w = _case_weights(question)
    ratios = [
        derived_quantities.correlation_ratios(axes, x, w)
        for x in _groups(question["records"], categories)
    ]
    for (k, _), active in zip(columns, kept, strict=True):
        ratios[k] = ratios[k] if active else [None] * len(ratios[k])
    burt = derived_quantities.of_burt(axes, f, [k for k, _ in columns])
    asked = {"correlation_ratios": ratios} if any(x[0] is not None for x in ratios) else {}
    return axes | burt | asked | _supplementary(question, axes)


def _supplementary(question: Question, axes: Answer) -> Answer:
    found: Answer = {}
    rows = question.get("supplementary_rows")
    if records := question.get("new_records"):
        rows = _indicator(records, question["categories"])
    if rows:
        found |= derived_quantities.supplementary(axes, "row", rows)
    if cols := question.get("supplementary_cols"):
        found |= derived_quantities.supplementary(
            axes, "col", [list(x) for x in zip(*cols, strict=True)]
        )
    if records := question.get("supplementary_variables"):
        groups = _groups(records, question["supplementary_categories"])
        found |= derived_quantities.supplementary_categories(axes, groups, _case_weights(question))
    if numbers := question.get("supplementary_numeric"):
        found |= derived_quantities.correlations(axes, list(zip(*numbers, strict=True)))
    return found


def _generalized_ca(question: Question, f: Rows, read: Callable[[Number], Number]) -> Answer:
    n, m = mp.fsum(map(mp.fsum, f)), question["model_counts"]
    d, e = ([read(x) / n for x in question[key]] for key in ("row_weights", "col_weights"))
    residuals = _cells(f, lambda i, j: (f[i][j] - read(m[i][j])) / n)
    return decompose(residuals, d, e, min(len(d), len(e)), question["n_dims"])


def _weights(f: Rows, n: Number, estimate: loglinear.Estimate, name: str) -> Rows:
    """The row weights D and the column weights E of section 6."""
    if name == "alpha-beta":
        a, b = _factors(f, estimate)
        total = mp.sqrt(mp.fsum(a) * mp.fsum(b) / n)  # of both α and β, if α β is a proportion
        return [[x * total / mp.fsum(side) for x in side] for side in (a, b)]
    if name == "modelled":  # eq. (14)
        f = _cells(f, lambda i, j: f[i][j] * ((i, j) in estimate.fitted))
    return [[total / n for total in side] for side in margins(f)]


def _factors(f: Rows, estimate: loglinear.Estimate) -> Rows:
    """The factors a and b, such that a_i b_j is the fitted count."""
    sizes = {"row": len(f), "col": len(f[0])}
    rank = len(estimate.fitted) - estimate.df
    identified = all(estimate.fitted.values()) and rank == sum(sizes.values()) - 1
    require(identified, "the completion is identified")
    return [[mp.exp(estimate.parameters[side, k]) for k in range(sizes[side])] for side in sizes]


def _completed(f: Rows, estimate: loglinear.Estimate) -> Rows:
    """The completed table R of eq. (2), in counts."""
    a, b = _factors(f, estimate)
    return _cells(f, lambda i, j: f[i][j] if (i, j) in estimate.fitted else a[i] * b[j])


def _reconstitution(f: Rows, estimate: loglinear.Estimate, order: int) -> Rows:
    """The fixed point of eq. (18), by 40 iterations from order 0 and then Newton's method."""
    start = _completed(f, estimate)
    holes: list[Cell] = [
        cell for cell in product(range(len(f)), range(len(f[0]))) if cell not in estimate.fitted
    ]

    def filled(values: list[Number]) -> Rows:
        known = dict(zip(holes, values, strict=True))
        return _cells(f, lambda i, j: known.get((i, j), f[i][j]))

    def change(*values: Number) -> list[Number]:
        r = filled(list(values))
        (rows, cols), ca = margins(r), _ca(r, order or 1)
        x, y, omega = ca["row_coordinates"], ca["col_coordinates"], ca["singular_values"]
        return [
            rows[i]
            * cols[j]
            / mp.fsum(rows)
            * (1 + mp.fsum(x[i][s] * y[j][s] / omega[s] for s in range(order)))
            - r[i][j]
            for i, j in holes
        ]

    values = [start[i][j] for i, j in holes]
    if order:
        for _ in range(40):
            values = [x + step for x, step in zip(values, change(*values), strict=True)]
        values = list(mp.findroot(change, values, solver="mdnewton", tol=TOLERANCE**1.2))
    steps = zip(values, change(*values), strict=True)
    require(all(abs(step) < TOLERANCE * x for x, step in steps), "eq. (18) leaves the table as is")
    return filled(values)


def _cells(like: Rows, entry: Callable[[int, int], Any]) -> Rows:
    return [[entry(i, j) for j in range(len(row))] for i, row in enumerate(like)]


def _used(weights: list[Number]) -> int:
    return sum(map(bool, weights))
