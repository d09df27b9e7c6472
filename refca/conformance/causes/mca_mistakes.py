"""Mistakes in the inertias of MCA, and in its supplementary categories."""

from collections.abc import Iterator

import numpy as np

from refca.conformance.causes.mistakes import Mistake
from refca.conformance.grading.answers import Answer
from refca.conformance.grading.quantities import INERTIAS, POINTS, SHARES, V_TESTS
from refca.conformance.grading.target import Target
from refca.core import formulas
from refca.core.arrays import Vector, ratio

AUTHORS = {
    "inertia": "the indicator table's",
    "burt": "Burt's",
    "benzecri": "Benzécri's",
    "greenacre": "Greenacre's",
}


def of_inertias(answer: Answer, target: Target) -> Iterator[Mistake]:
    """One of the four kinds of inertia instead of another, or divided by a wrong total."""
    values = target.values
    if "burt_inertias" not in values:
        return
    plain = values["singular_values"]
    inertias = {x: values.get(f"{x}_inertias", plain**2) for x in AUTHORS}
    shares = {x: values[f"{x}_shares"] for x in AUTHORS if f"{x}_shares" in values}
    totals = {x: inertias[x][0] / shares[x][0] for x in shares}

    q = len(target.question.get("variables") or values["correlation_ratios"])
    size = len(target.cols.kept)
    if size < len(target.cols.labels):
        for count in size, len(target.cols.labels):
            wrong = inertias["benzecri"] / closed_total(totals["burt"], q, count)
            given = target.but(greenacre_inertias=inertias["benzecri"], greenacre_shares=wrong)
            text = "Greenacre's adjustment uses formulas that hold only if no category is passive"
            yield Mistake("subset-adjustment", text, answer, given)

    for kind in shares:
        roots = np.append(inertias[kind], 0 * plain)[: len(plain)] ** 0.5
        found = {"singular_values": roots, "total_inertia": totals[kind]}
        found |= dict.fromkeys(INERTIAS, inertias[kind]) | dict.fromkeys(SHARES, shares[kind])
        found |= {x: values[x] * ratio(roots, plain) for x in POINTS[:-1] if x in values}
        text = f"these are {AUTHORS[kind]} values, for which the answer has other keys"
        yield Mistake(kind.replace("inertia", "indicator"), text, answer, target.but(**found))

    def of_total(total: float) -> Answer:
        given = answer.only(*(f"{x}_shares" for x in totals)).arrays.items()
        return answer.having({k: x * total / totals[k.removesuffix("_shares")] for k, x in given})

    for kind, total in totals.items():
        yield Mistake("total", f"the shares are of {AUTHORS[kind]} total", of_total(total), target)
    kept = closed_total((plain[: target.n_dims] ** 4).sum(), q, size)
    yield Mistake("kept-axes", "Greenacre's total omits the later axes", of_total(kept), target)


def closed_total(burt: float, q: int, size: int) -> float:
    """Greenacre's total from Burt's, for `q` variables that have `size` categories in all."""
    return q / (q - 1) * (burt - (size - q) / q**2)


def adjusted(eigenvalues: Vector, q: int, size: int) -> dict[str, Vector]:
    """The adjusted inertias and shares, by the formulas for an MCA without passive categories."""
    burt = eigenvalues**2
    inertias = np.maximum(formulas.adjusted_values(eigenvalues, q), 0) ** 2
    return dict.fromkeys(INERTIAS, inertias) | {
        "burt_inertias": burt,
        "burt_shares": burt / burt.sum(),
        "benzecri_shares": inertias / inertias.sum(),
        "greenacre_shares": inertias / closed_total(burt.sum(), q, size),
    }


def of_categories(answer: Answer, target: Target) -> Iterator[Mistake]:
    """Mistakes in the supplementary categories of a case."""
    case, values = target.question, target.values
    if "supplementary_variables" not in case or V_TESTS not in values:
        return
    text = "the v-tests are those of sampling with replacement"
    shares = 1 / (1 + values["supplementary_category_distances"][:, None] ** 2)
    v_tests = {V_TESTS: values[V_TESTS] * (1 - shares) ** 0.5}
    yield Mistake("v-test", text, answer, target.but(**v_tests))
    if not case["case_weights"]:
        return
    # With weights that sum to n, a v-test is proportional to √(n − 1).
    squared = (len(case["row_labels"]) - 1) / np.float64(sum(case["case_weights"]) - 1)
    text = "the v-tests take n to be the number of records, and not the sum of the weights"
    v_tests = {V_TESTS: values[V_TESTS] * squared**0.5}
    yield Mistake("v-test-records", text, answer, target.but(**v_tests))
    columns = zip(*case["supplementary_variables"], strict=True)
    pairs = zip(columns, case["supplementary_categories"], strict=True)
    groups = np.vstack([np.equal.outer(categories, column) for column, categories in pairs])
    groups = groups[:, target.rows.kept]
    n, sizes = groups.shape[1], groups.sum(axis=1, keepdims=True)
    means = groups @ ratio(values["row_coordinates"], values["singular_values"]) / sizes
    starts = np.cumsum([0, *map(len, case["supplementary_categories"][:-1])])
    for g in means, values["supplementary_category_coordinates"]:
        wrong = target.but(
            supplementary_category_coordinates=g,
            supplementary_category_distances=(n / sizes[:, 0] - 1) ** 0.5,
            supplementary_category_squared_cosines=g**2 / (n / sizes - 1),
            supplementary_category_v_tests=g * (sizes * (n - 1) / (n - sizes)) ** 0.5,
            supplementary_correlation_ratios=np.add.reduceat(sizes / n * g**2, starts),
        )
        text = "the case weights are not used for the supplementary categories"
        yield Mistake("case-weights", text, answer, wrong)
