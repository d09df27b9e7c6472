"""Decide that an expression with sums over any number of terms is 0.

Each sum is brought to one form by rules that hold for every length: it is linear, a factor without
its index moves out, the order of summing and the names of indices do not matter, Σ_k δ_kl x_k is
x_l, and a cell of the mask is 0 or 1. What is left of a sum is one more unknown, or what a
hypothesis says it is. If everything then cancels, the expression is 0; if not, nothing follows.
"""

from itertools import combinations, permutations
from typing import Any

import sympy
from sympy import Expr, Function, Indexed, KroneckerDelta, Mul
from sympy.core.function import AppliedUndef

from refca.proofs.cells import MASK, index

Lengths = dict[Expr, Expr]  # of the indices that are summed over
PLACES = sympy.symbols("#:9", integer=True)  # the names of indices in a stored sum


class Sums:
    """The sums that were met, each as an unknown function of the indices that it leaves free."""

    def __init__(self) -> None:
        self.names: dict[Any, Any] = {}
        self.meanings: dict[Any, tuple[Expr, tuple[Expr, ...]]] = {}  # the term, and the lengths
        self.known: dict[Any, sympy.Lambda] = {}

    def assume(self, left: Expr, right: Expr) -> None:
        """From now on, take a sum of products for `right`."""
        if not isinstance(left := self.reduced(left), AppliedUndef):
            raise ValueError("the left side of a hypothesis must be one sum of products")
        self.known[left.func] = sympy.Lambda(left.args, self.reduced(right))

    def vanishes(self, expression: Expr) -> bool:
        """Whether the expression is 0 for every size, wherever it is defined."""
        return not self._terms(self.reduced(expression))

    def reduced(self, x: Expr) -> Expr:
        """The same value without a `Sum`."""
        if not x.has(sympy.Sum):
            return x
        if not isinstance(x, sympy.Sum):
            return x.func(*map(self.reduced, x.args))
        total = self.reduced(x.function)
        for k, _, length in x.limits:
            total = sum(
                (self._summed(term, {k: length}) for term in self._terms(total)), sympy.S(0)
            )
        return sympy.factor(total)

    def _terms(self, x: Expr) -> list[Expr]:
        """Products that add up to x; none if it is 0."""
        if marks := [cell for cell in x.atoms(Indexed) if cell.base.name == MASK]:
            cell = min(marks, key=sympy.default_sort_key)
            zero, one = (x.xreplace({cell: sympy.S(value)}) for value in (0, 1))
            return self._terms(zero) + [cell * term for term in self._terms(one - zero)]
        if x.has(sympy.nan, sympy.zoo):
            raise ZeroDivisionError("a side is not defined on some pattern of cells")
        top, bottom = sympy.fraction(sympy.factor(x))
        return [term / bottom for term in sympy.Add.make_args(top.expand()) if term != 0]

    def _summed(self, term: Expr, lengths: Lengths) -> Expr:
        """The sum of a product over these indices."""
        factors = Mul.make_args(term)
        inner = [x for x in factors if x.free_symbols & lengths.keys()]
        for x in inner:
            base, power = x.as_base_exp()
            if isinstance(base, KroneckerDelta) and power == 1:
                k, other = sorted(base.args, key=lambda i: i not in lengths)
                rest = {i: n for i, n in lengths.items() if i != k}
                return self._summed((term / x).xreplace({k: other}), rest)
            if isinstance(base, AppliedUndef) and power.is_Integer and power > 0:  # a sum in a sum
                body, more = self.meanings[base.func]
                new = {index(): length for length in more}
                body = body.xreplace(dict(zip(PLACES, [*new, *base.args], strict=False)))
                return self._summed(term / base * body, lengths | new)
        groups = [ks for n in range(len(lengths)) for ks in combinations(lengths, n + 1)]
        parts = [(ks, Mul(*(x for x in inner if x.has(*ks)))) for ks in groups]
        sums = [(ks, part, self._named(part, {k: lengths[k] for k in ks})) for ks, part in parts]
        for ks, part, name in sorted(sums, key=lambda found: found[2].func not in self.known):
            rest = {k: length for k, length in lengths.items() if k not in ks}
            if name.func in self.known:
                value = term / part * self.known[name.func](*name.args)
                return sum((self._summed(x, rest) for x in self._terms(value)), sympy.S(0))
            if not part.has(*rest):  # these indices have nothing to do with the others
                return name * self._summed(term / part, rest)
        return term

    def _named(self, term: Expr, lengths: Lengths) -> Expr:
        """The unknown for a sum: the same for every way of naming its indices."""
        free = [k for k in term.free_symbols if k.is_Dummy and k not in lengths]
        ways = [
            (term.xreplace(dict(zip((*ks, *others), PLACES, strict=False))), ks, others)
            for ks in permutations(lengths)
            for others in permutations(sorted(free, key=lambda k: k.dummy_index))
        ]
        body, ks, others = min(
            ways, key=lambda way: (str(way[0]), str([*map(lengths.get, way[1])]))
        )
        key = body, tuple(lengths[k] for k in ks)
        if key not in self.names:
            sign = "positive" if body.is_positive else "real"
            self.names[key] = Function(f"Σ{sign}{len(self.names)}", **{sign: True})
            self.meanings[self.names[key]] = key
        return self.names[key](*others)
