"""The checker for every size proves nothing that fails at some size."""

from random import Random

import numpy as np
import pytest
import sympy

from refca.proofs.cells import I, J, identity, pattern, unknown
from refca.proofs.symbols import positive
from refca.proofs.theorem import Equal, FalseClaim, Given, theorem

F, G = unknown("f", positive("f", 2, 3), I, J), unknown("g", positive("g", 2, 2), I, I)
A, B = unknown("a", positive("a", 2), I), unknown("b", positive("b", 3), J)
K = pattern(np.array([[1, 0, 1], [0, 1, 1]]), I, J)
ONE = unknown("one", np.ones((1, 1), int), I, I)  # an example too small to show a difference


def verdict(*claims):
    items = [*claims, FalseClaim("twin", A, A + 1)]
    return next(theorem("", {}, lambda: iter(items))(lambda: iter(())).checks()).verdict


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (F.sum(axis=0).sum(), F.sum(axis=1).sum()),
        (np.outer(A, B).sum(), A.sum() * B.sum()),
        ((F / F.sum(axis=1)[:, None]).sum(axis=1), 1),
        ((K * K * F).sum(), (K * F).sum()),
        ((1 / np.where(K, F, B)).sum(), (K / F + (1 - K) / B).sum()),
        ((G @ G).T, G.T @ G.T),
        (identity(2, I) @ F, F),
        ((G - G.T).sum(), 0),
    ],
)
def test_a_true_identity_is_proved_and_a_small_change_is_not(left, right):
    assert verdict(Equal("", left, right)) == "proved"
    assert verdict(Equal("", left, right + A.sum() / 10**20)) == "refuted"


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (ONE, ONE.T),
        (ONE.sum(axis=0), ONE.sum(axis=1)),
        ((ONE**2).sum(), ONE.sum() ** 2),
        ((1 / ONE).sum(), 1 / ONE.sum()),
        ((ONE * ONE.T).sum(), (ONE * ONE).sum()),
        ((ONE @ ONE).sum(), (ONE @ ONE.T).sum()),
        ((ONE / ONE).sum(), 1),
        ((ONE / ONE.sum(axis=1)[:, None]).sum(axis=0), 1),
        ((identity(1, I) * ONE).sum(), ONE.sum()),
        (pattern(np.ones((1, 1)), I, I) * ONE, ONE),
    ],
)
def test_what_holds_only_at_the_size_of_the_example_is_not_proved(left, right):
    assert verdict(Equal("", left, right)) == "undecided"


def test_a_hypothesis_is_used_only_where_it_applies_and_must_be_met():
    zero = unknown("z", np.zeros((2, 2), int), I, I, positive=False)
    given = Given("", zero.sum(axis=1), 0)
    assert verdict(given, Equal("", (A[:, None] * zero).sum(), 0)) == "proved"
    assert verdict(given, Equal("", (A * zero).sum(), 0)) == "undecided"
    assert verdict(given, Equal("", zero.sum(axis=0), 0)) == "undecided"
    assert verdict(Given("", F.sum(axis=1), 0), Equal("", A, A)) == "error"


def test_the_general_cell_is_what_numpy_computes():
    random = Random(0)

    def expression(depth):
        if not depth:
            return random.choice([G, G.T, np.outer(A, A)])
        x, y = expression(depth - 1), expression(depth - 1)
        sums = x.sum(axis=1)[:, None] * y, x / y.sum(axis=0), x + y.sum()
        return random.choice([x @ y, x * y.T, *sums])

    cells = {sympy.Symbol(f"a_{i}", positive=True): i + 2 for i in range(2)}
    cells |= {x: 3 * k + 1 for k, x in enumerate(G.example.ravel())}
    named = {A.at(i + 1): cells[A.example[i]] for i in range(2)}
    named |= {G.at(i + 1, j + 1): cells[x] for (i, j), x in np.ndenumerate(G.example)}
    for _ in range(10):
        x = expression(2)
        assert x.at(1, 2).subs(I, 2).doit().subs(named) == x.example[0, 1].subs(cells)


def test_shapes_that_agree_only_in_the_example_are_refused():
    with pytest.raises(ValueError, match="do not match"):
        _ = A + unknown("b", positive("b", 2), J)
