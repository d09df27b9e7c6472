"""Wrong implementations. Each is caught, and gets its own diagnosis or none."""

from functools import partial

import numpy as np
import pytest
from scipy import stats

from refca.conformance import load, run
from refca.conformance.adapters import engine
from tests.conformance import textbook
from tests.conformance.textbook import solve

ROWS, COLS, VALUES = "row_coordinates", "col_coordinates", "singular_values"
CASES = {case.id: case for case in load()}


def spoiled(change, base=solve):
    """A right implementation, with some of its answer replaced."""

    def implementation(case):
        answer = base(case)
        return answer | change(answer)

    return implementation


def points(change):
    return spoiled(lambda a: {side: change(a[side]) for side in (ROWS, COLS)})


def asked(base=solve, **changes):
    """A right answer to another question."""
    return lambda case: base(case | changes)


def printed(spec, **options):
    rounded = np.vectorize(lambda x: float(format(x, spec)))
    base = partial(solve, **options)
    return spoiled(lambda a: {k: rounded(x) for k, x in a.items() if k != "scaling"}, base)


def decomposed(function):
    return partial(solve, decompose=function)


def zeros_as_counts(case):
    counts = np.where(case["exclude"], 0, np.array(case["counts"], dtype=float))
    method = "ca" if "n_dims" in case else "independence"
    return solve(
        case | {"method": method, "counts": counts, "exclude": False, "weights": "margins"}
    )


def yates(case):
    test = stats.chi2_contingency(case["counts"], correction=True)
    return {"chi2": test.statistic, "p_value": test.pvalue, "df": test.dof}


def whole_df(answer):
    df = np.prod(np.subtract(answer["expected"].shape, 1))
    return {"df": df, "p_value": stats.chi2.sf(answer["chi2"], df)}


def completed_by_sweeps(case):
    """The paper's second algorithm, for five sweeps, and then ordinary CA."""
    f = np.array(case["counts"], dtype=float)
    for _ in range(5):
        f = np.where(case["exclude"], np.outer(f.sum(1), f.sum(0)) / f.sum(), f)
    return solve({"method": "ca", "counts": f, "n_dims": case["n_dims"]})


def stopped_from_a_random_start(case):
    modelled = ~np.array(case["exclude"])
    f = np.array(case["counts"]) * modelled
    m = modelled * np.random.default_rng(0).uniform(1, 9, f.shape[1])
    for _ in range(3):
        m *= (f.sum(1) / m.sum(1))[:, None]
        m *= f.sum(0) / m.sum(0)
    return {"expected": m}


def randomized(s, k):
    basis = s @ np.random.default_rng(0).normal(size=(s.shape[1], k + 10))
    for _ in range(4):
        basis = np.linalg.qr(s @ (s.T @ basis))[0]
    u, values, v = textbook.svd(basis.T @ s, k)
    return basis @ u, values, v


def single_precision(s, k):
    return tuple(x.astype(float) for x in textbook.svd(s.astype(np.float32), k))


def uncentred_cross_products(s, k):
    return tuple(x[..., 1:] for x in textbook.eigen(s, k + 1))


def mixed(first, second, matrix):
    def change(x):
        x = x.copy()
        x[:, [first, second]] = x[:, [first, second]] @ matrix
        return x

    return change


def turn(angle):
    return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def nudged(row, dimension, by):
    def change(answer):
        x = answer[ROWS].copy()
        x[row, dimension] += by * answer[VALUES][dimension]
        return {ROWS: x}

    return spoiled(change)


CA = ["colour-confusion-ca", "bitterling-ca", "empty-row-ca", "ring-ca-cut", "records-mca"]
QUASI = ["colour-confusion-quasi-independence", "holes-quasi-independence"]
QUASI_CA = ["colour-confusion-quasi-ca-margins", "holes-quasi-ca-margins"]
SKEW = ["bitterling-skew-ca", "odd-skew-ca-symmetry", "tied-planes-skew-ca-symmetry"]
ZEROS = ["bitterling-independence", "zeros-ca", "bitterling-symmetry"]

# name: the implementation, cases that it must fail, and the cause that each must be given
WRONG = {
    "eigenvalues": (spoiled(lambda a: {VALUES: a[VALUES] ** 2}), CA + SKEW, "eigenvalues"),
    "eigenvalues, some tiny": (
        spoiled(lambda a: {VALUES: a[VALUES] ** 2}),
        ["nearly-rank-deficient-8-ca", "null-dimension-ca"],
        "eigenvalues",
    ),
    "singular values": (spoiled(lambda a: {"eigenvalues": a[VALUES]}), CA, "eigenvalues"),
    "axes times eigenvalues": (
        spoiled(lambda a: {ROWS: a[ROWS] * a[VALUES], VALUES: a[VALUES] ** 2}),
        CA,
        "eigenvalues",
    ),
    "trivial axis": (partial(solve, centre=False), [*CA, "two-by-two-ca"], "trivial-axis"),
    "undeclared standard": (
        spoiled(lambda a: {"scaling": "principal"}, partial(solve, scaling="standard")),
        CA + SKEW,
        "scaling",
    ),
    "undeclared symbiplot": (
        spoiled(lambda a: {"scaling": "principal"}, partial(solve, scaling="symbiplot")),
        CA + SKEW,
        "scaling",
    ),
    "falsely declared": (spoiled(lambda a: {"scaling": "standard"}), CA, "scaling"),
    "only columns standard": (spoiled(lambda a: {COLS: a[COLS] / a[VALUES]}), CA[:3], "scaling"),
    "exchanged": (spoiled(lambda a: {ROWS: a[COLS], COLS: a[ROWS]}), CA + SKEW, "exchanged"),
    "expected transposed": (spoiled(lambda a: {"expected": a["expected"].T}), QUASI, "exchanged"),
    "one list a dimension": (points(np.transpose), CA[:3], "transposed"),
    "one side flipped": (spoiled(lambda a: {COLS: -a[COLS]}), CA, "signs"),
    "one side turned in a tie": (
        spoiled(lambda a: {COLS: mixed(0, 1, turn(1))(a[COLS])}),
        ["ring-ca", "level-ca-cut"],
        "signs",
    ),
    "mirrored plane": (points(mixed(0, 1, np.diag([1, -1]))), SKEW, "mirrored"),
    "both tied planes mirrored": (points(lambda x: x * [1, -1, 1, -1]), SKEW[1:], "mirrored"),
    "tied planes torn": (points(mixed(1, 2, turn(1))), SKEW[2:], "mirrored"),
    "modelled weights": (asked(weights="modelled"), QUASI_CA, "weighting"),
    "the other third choice": (
        asked(engine.solve, weights="alpha-beta"),
        ["colour-confusion-quasi-ca-completed", "holes-quasi-ca-completed"],
        "weighting",
    ),
    "zeros as counts": (zeros_as_counts, QUASI + QUASI_CA, "structural-zeros"),
    "nothing excluded": (asked(exclude=False), [QUASI[0], QUASI_CA[0]], "structural-zeros"),
    "0.5 everywhere": (partial(solve, prepare=lambda f: f + 0.5), ZEROS + QUASI + SKEW, "half"),
    "0.5 for 0": (partial(solve, prepare=lambda f: np.where(f, f, 0.5)), ZEROS, "half"),
    "Yates": (yates, ["two-by-two-independence", "two-by-two-ca"], "yates"),
    "McNemar corrected": (lambda _: {"chi2": (7 - 1) ** 2 / 17}, ["two-states-symmetry"], "yates"),
    "three sweeps": (
        partial(solve, sweeps=3),
        [*QUASI, *QUASI_CA, "bitterling-quasi-symmetry", "bitterling-skew-ca"],
        "stopped-early",
    ),
    "creeping to the boundary": (
        partial(solve, sweeps=1200),
        ["boundary-quasi-independence"],
        "stopped-early",
    ),
    "five completions": (
        completed_by_sweeps,
        ["colour-confusion-quasi-ca-completed"],
        "stopped-early",
    ),
    "another start": (stopped_from_a_random_start, QUASI[:1], "stopped-early"),
    "df of the whole table": (spoiled(whole_df), QUASI, "df"),
    "df of symmetry": (spoiled(lambda a: {"df": 66}), ["bitterling-quasi-symmetry"], "df"),
    "df without the blocks": (spoiled(lambda a: {"df": 1}), ["split-quasi-independence"], "df"),
    "G2 for chi2": (spoiled(lambda a: {"chi2": a["g2"]}), QUASI, "g2"),
    "1 - cdf": (
        spoiled(lambda a: {"p_value": 1 - stats.chi2.cdf(a["chi2"], a["df"])}),
        ["two-by-two-independence"],
        "cdf",
    ),
    "symmetry for quasi-symmetry": (asked(model="symmetry"), SKEW[:1], "model"),
    "six decimals": (points(lambda x: x.round(6)), CA[:3], "rounded"),
    "four decimals": (printed(".4f", scaling="standard"), CA[:3] + QUASI[1:], "rounded"),
    "five digits": (printed(".5g"), CA[:3] + QUASI, "rounded"),
    "rows are the columns": (lambda case: {ROWS: solve(case)[COLS]}, CA[:3], "exchanged"),
    # No usual mistake gives these, so they must get no diagnosis.
    "randomized": (decomposed(randomized), ["noise-300x200-ca", "wide-50x1500-ca"], None),
    "single precision": (decomposed(single_precision), CA, None),
    "ties rounded": (points(lambda x: x.round(6)), ["level-ca-cut"], None),
    "uncentred cross products": (
        lambda case: {VALUES: solve(case, uncentred_cross_products, centre=False)[VALUES]},
        ["nearly-independent-6-ca", "nearly-independent-9-ca"],
        None,
    ),
    "statistics of 0": (
        lambda _: {"chi2": 0, "g2": 0},
        ["two-states-symmetry", "near-boundary-2-quasi-independence"],
        None,
    ),
    "axes out of order": (points(mixed(0, 1, [[0, 1], [1, 0]])), CA[:3], None),
    "distinct axes turned": (points(mixed(0, 1, turn(1e-6))), CA[:3], None),
    "nearly tied axes turned": (points(mixed(0, 1, turn(0.01))), ["nearly-tied-8-ca"], None),
    "tie sheared": (points(mixed(0, 1, [[1, 0.01], [0, 1]])), ["ring-ca", "level-ca-cut"], None),
    "cut tie, one axis twice": (points(lambda x: x[:, [0, 0]]), ["level-ca-cut"], None),
    "planes mixed": (points(mixed(1, 2, turn(0.1))), SKEW[1:2], None),
    "a dimension short": (points(lambda x: x[:, :-1]), CA + SKEW, None),
    "no dimensions": (spoiled(lambda a: {VALUES: []}), CA, None),
    "a row short": (spoiled(lambda a: {ROWS: a[ROWS][1:]}), CA, None),
    "rows reversed": (spoiled(lambda a: {ROWS: a[ROWS][::-1]}), CA[:3], None),
    "one NaN": (nudged(0, 0, np.nan), CA + SKEW, None),
    "one infinity": (nudged(0, 1, np.inf), CA + SKEW, None),
    "all zeros": (points(np.zeros_like), CA + SKEW, None),
    "negative singular values": (spoiled(lambda a: {VALUES: -a[VALUES]}), CA, None),
    "a null dimension that is not": (
        spoiled(lambda a: {VALUES: a[VALUES] + [0, 0, 1e-5]}),
        ["null-dimension-ca"],
        None,
    ),
    # A hard case excuses only the entries that are hard.
    "sloppy first axis beside a tiny one": (
        nudged(0, 0, 1e-6),
        ["nearly-rank-deficient-8-ca"],
        None,
    ),
    "sloppy first value beside a tiny one": (
        spoiled(lambda a: {VALUES: a[VALUES] * (1 + 1e-7)}),
        ["nearly-rank-deficient-8-ca"],
        None,
    ),
    "sloppy in a near tie": (nudged(0, 0, 1e-7), ["nearly-tied-8-ca"], None),
    "sloppy in a light row": (nudged(0, 0, 1e-5), ["graded-rows-12-ca"], None),
    "zeros for tiny values": (
        spoiled(lambda a: {VALUES: a[VALUES].round(8)}),
        ["nearly-independent-9-ca"],
        None,
    ),
}


@pytest.mark.parametrize("name", WRONG)
def test_is_caught_and_diagnosed(name):
    implementation, ids, code = WRONG[name]
    for outcome in run(implementation, [CASES[x] for x in ids]):
        said = f"{outcome.case}: {outcome.message}"
        assert outcome.status == "fail" and outcome.failed, said
        codes = {cause.code for cause in outcome.causes}
        if name == "a dimension short":
            codes.discard("n-dims")  # true too, where the case asks for fewer than there are
        assert codes == ({code} if code else set()), said
        if code:
            assert {x for cause in outcome.causes for x in cause.quantities} == set(outcome.failed)


def test_a_value_between_two_slow_iterates_is_no_stopped_fit():
    case = CASES["forced-zeros-quasi-independence"]
    before, after = (solve(case.question(), sweeps=k)["chi2"] for k in (97, 98))
    assert abs(before / after - 1) < 1e-3
    at, between = (
        run(lambda _, x=x: {"chi2": x}, [case])[0] for x in (after, (before + after) / 2)
    )
    assert [cause.text for cause in at.causes] == ["a fit stopped early, near sweep 98"]
    assert (between.status, between.causes) == ("fail", ())


def test_two_mistakes_are_both_named():
    both = spoiled(lambda a: {VALUES: a[VALUES] ** 2, ROWS: a[ROWS] / a[VALUES]})
    (outcome,) = run(both, [CASES["bitterling-ca"]])
    found = {cause.code: cause.quantities for cause in outcome.causes}
    assert found == {"eigenvalues": (VALUES,), "scaling": (ROWS,)}


def test_noise_is_caught_and_never_diagnosed():
    draws = np.random.default_rng(3)

    def noisy(case):
        answer = engine.solve(case)
        return {k: x * draws.uniform(1.01, 1.02, np.shape(x)) + 0.0123 for k, x in answer.items()}

    outcomes = run(noisy, load(["edge", "accuracy"])[::9])
    assert {x.status for x in outcomes} == {"fail"}
    assert {x.case: x.causes for x in outcomes if x.causes} == {}


def test_two_causes_come_in_the_order_of_their_quantities():
    """They are written into a file of known failures, which must not vary from run to run."""
    case = next(x for x in load("edge") if x.id == "two-by-two-ca")
    swapped = {"eigenvalues": [39 / 41], "singular_values": [(39 / 41) ** 2]}
    (outcome,) = run(lambda question: swapped, [case])
    assert [x.quantities for x in outcome.causes] == [("singular_values",), ("eigenvalues",)]
