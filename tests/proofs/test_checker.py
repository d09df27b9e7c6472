"""The checker proves nothing false, and refutes nothing true."""

from random import Random

import numpy as np
import pytest
import sympy
from sympy import Rational, cos, sin, sqrt

from refca.proofs import exact, tables
from refca.proofs.symbols import orthonormal, positive, real, sample, solving
from refca.proofs.theorem import Equal, FalseClaim, Positive, theorem

a, b = positive("a", 2)
x, y = real("x", 2)
TWIN = FalseClaim("twin", a, a + 1)


def checks(*items):
    return list(theorem("", {"one size": ()})(lambda: iter(items)).checks())


@pytest.mark.parametrize(
    "zero",
    [
        (a**2 - b**2) / (a + b) - a + b,
        1 / (1 / a + 1 / b) - a * b / (a + b),
        sqrt(a + b) * sqrt((a + 1) * (b + 1) - a * b - 1) - a - b,
        (sqrt(1 + sqrt(a)) + 1) * (sqrt(1 + sqrt(a)) - 1) - sqrt(a),
        (a + b) ** Rational(-3, 2) * (a**2 + 2 * a * b + b**2) - sqrt(a + b),
        (sin(x) + cos(x)) ** 2 - 1 - 2 * sin(x) * cos(x),
    ],
)
def test_an_identity_has_no_numerator_and_a_small_change_has_one(zero):
    found = exact.numerators([zero, zero + a / 10**30])
    assert [bool(top) for top in found] == [False, True]


def test_the_root_of_a_square_is_not_taken_for_its_base():
    assert exact.numerators([sqrt(a**2 - 2 * a * b + b**2) - (a - b)])[0]


def test_numerators_vanish_where_random_fractions_do():
    random = Random(1)

    def fraction(depth):
        if not depth:
            return random.choice([a, b, x, Rational(2, 3)])
        left, right = fraction(depth - 1), fraction(depth - 1)
        return random.choice([left + right, left * right, left / (right + 1), left - 2 * right])

    for _ in range(20):
        found = fraction(3)
        same = sympy.cancel(found)
        assert [bool(top) for top in exact.numerators([found - same, found - same + x])] == [0, 1]


def test_agreement_at_the_example_is_no_proof():
    at_every_sample = sympy.prod(a - k for k in range(1, 30))
    assert checks(Equal("false", at_every_sample, 0), TWIN)[0].verdict == "undecided"


def test_a_twin_that_is_true_fails():
    twin = checks(Equal("true", a, a), FalseClaim("true too", (a + 1) ** 2, a**2 + 2 * a + 1))[1]
    assert (twin.verdict, twin.passed) == ("proved", False)


def test_a_witness_meets_the_hypotheses():
    witness = checks(Positive([a - 2 * b]), Equal("true", a, a), FalseClaim("", a, b))[1].witness
    assert witness.values == {"a_0": witness.left, "a_1": witness.right}
    assert int(witness.left) > 2 * int(witness.right)


@pytest.mark.parametrize(
    ("items", "message"),
    [
        ([Equal("no twin", a, a)], "deliberately false"),
        ([TWIN], "needs a true claim"),
        ([Equal("empty", [], []), TWIN], "no entries"),
        ([Equal("rounded", a * 0.1, a * 0.1), TWIN], "float"),
        ([Positive([x, -x]), Equal("vacuous", a, a), TWIN], "meet the hypotheses"),
        ([Equal("undefined", *[1 / (a * (b + 1) - a * b - a)] * 2), TWIN], "not defined"),
    ],
)
def test_a_hollow_theorem_is_an_error(items, message):
    (check,) = checks(*items)
    assert check.verdict == "error" and not check.passed and message in check.claim


def test_floats_are_exact_inside_a_proof_only():
    with exact.exact_floats():
        assert (a**0.5).exp is sympy.S.Half
    assert (a**0.5).exp.is_Float


def test_equations_whose_solution_could_divide_by_zero_are_refused():
    with pytest.raises(ValueError, match="constant coefficients"):
        solving([(a - b) * x + y], np.array([x, y]))


def freedom(array):
    """The dimension of the set that an array of expressions runs through."""
    entries = sympy.Matrix(array.ravel())
    names, random = sorted(entries.free_symbols, key=str), Random(0)
    point = {name: sample(name, random) for name in names}
    slopes = exact.values_at(point, list(entries.jacobian(names)))
    return np.linalg.matrix_rank(np.array(slopes, dtype=float).reshape(len(entries), -1))


def test_the_tables_of_a_theorem_are_free_in_every_cell():
    """Tables that were bound by more than the likelihood equations would prove less."""
    for (modelled,) in tables.PATTERNS.values():
        assert freedom(tables.quasi_independence_estimate(modelled)[0]) == modelled.size
    for groupings in [], [[0, 0, 1]], [[0, 1, 2]]:
        assert freedom(tables.symmetry_estimate(3, groupings)[0]) == 9
    assert freedom(tables.any_complete_table(3, 4)) == 12
    assert freedom(orthonormal("u", 4, 2)) == 4 * 2 - 3
