"""Decide exactly whether an expression is 0 for all values of its symbols.

The expression is brought over one denominator, and its numerator is expanded as a polynomial with
integer coefficients. A root or a cosine is one more unknown g in that polynomial, with a rule that
lowers its powers: g² = x for √x, and g² = 1 - sin² for a cosine. A logarithm is an unknown too.
If no term is left, the expression is 0 wherever it is defined. If some are, nothing is
concluded: a refutation needs a counterexample.

sympy's own fraction field looks for common divisors at every step, which takes minutes here.
Denominators are therefore kept as lists of factors.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import reduce
from math import lcm, prod
from operator import or_
from typing import NamedTuple

import sympy
from sympy import Expr
from sympy.core.sympify import converter
from sympy.polys.rings import PolyElement, PolyRing


@contextmanager
def exact_floats() -> Iterator[None]:
    """Make sympy read a float as the fraction that it is, so that `x ** 0.5` is exactly √x."""
    before = dict(converter)
    converter[float] = sympy.Rational
    try:
        yield
    finally:
        converter.clear()
        converter.update(before)


def parts(expressions: Iterable[Expr]) -> list[Expr]:
    """Each subexpression once, after its own parts."""
    seen: dict[Expr, None] = {}

    def visit(part: Expr) -> None:
        if part not in seen:
            for argument in part.args:
                visit(argument)
            seen[part] = None

    for expression in expressions:
        visit(expression)
    return list(seen)


def values_at(point: dict[Expr, Expr], expressions: list[Expr]) -> list[Expr]:
    """The exact values of the expressions, given those of their symbols."""
    values = dict(point)
    for part in parts(expressions):
        if part not in values:
            values[part] = part.func(*map(values.get, part.args)) if part.args else part
    return [sympy.expand_mul(values[expression]) for expression in expressions]


def numerators(expressions: list[Expr]) -> list[PolyElement]:
    """The numerator of each expression, expanded; an expression is 0 if this is."""
    fractions = _Fractions(parts(expressions))
    return [fractions.product([fractions.of[x]]).numerator for x in expressions]


class _Fraction(NamedTuple):
    numerator: PolyElement
    factors: Counter[PolyElement]  # of the denominator


class _Fractions:
    """Each of the parts, as a fraction of polynomials in one ring."""

    def __init__(self, parts: list[Expr]) -> None:
        symbols = [part for part in parts if part.is_Symbol or isinstance(part, sympy.log)]
        angles = {part.args[0] for part in parts if isinstance(part, sympy.sin | sympy.cos)}
        waves = [
            wave(angle) for angle in sorted(angles, key=str) for wave in (sympy.sin, sympy.cos)
        ]
        self.degrees: dict[Expr, int] = {}  # the roots of one base are powers of one root
        for part in (part for part in parts if part.is_Pow and part.exp.is_Rational):
            self.degrees[part.base] = lcm(self.degrees.get(part.base, 1), part.exp.q)
        spare = [sympy.Dummy() for degree in self.degrees.values() if degree > 1]
        self.ring = PolyRing([*symbols, *waves, *spare, sympy.Dummy()], sympy.ZZ)
        unknowns = iter(self.ring.gens)
        self.of = {name: _Fraction(next(unknowns), Counter()) for name in symbols + waves}
        self.spare = unknowns
        self.roots: list[tuple[_Fraction, int, _Fraction]] = []  # radicand, degree, root
        self.rules = [  # g, k, and what g to the power k equals
            (self.of[sympy.cos(angle)].numerator, 2, 1 - self.of[sympy.sin(angle)].numerator ** 2)
            for angle in angles
        ]
        for part in parts:
            if part not in self.of:
                self.of[part] = self.convert(part)

    def convert(self, part: Expr) -> _Fraction:
        arguments = [self.of[argument] for argument in part.args]
        if part.is_Rational:
            return _Fraction(self.ring(part.p), Counter([self.ring(part.q)] * (part.q > 1)))
        if part.is_Add:
            return self.sum(arguments)
        if part.is_Mul:
            return self.product(arguments)
        if part.is_Pow and part.exp.is_Rational:
            base, degree = arguments[0], self.degrees[part.base]
            whole, rest = divmod(int(part.exp * degree), degree)
            powers = [base] * whole if whole >= 0 else [self.inverse(base)] * -whole
            return self.product(powers + ([self.root(base, degree)] * rest if rest else []))
        raise ValueError(f"{part} is not exact algebra")

    def sum(self, terms: list[_Fraction]) -> _Fraction:
        """Add terms with like denominators first: most cancel there, which keeps the rest small."""
        alike = defaultdict(list)
        for term in terms:
            alike[frozenset(f for f in term.factors if not f.is_term)].append(term)
        return self.over_one_denominator([*map(self.over_one_denominator, alike.values())])

    def over_one_denominator(self, terms: list[_Fraction]) -> _Fraction:
        if len(terms) == 1:
            return terms[0]
        common = reduce(or_, (term.factors for term in terms))
        top = sum(prod((common - term.factors).elements(), start=term.numerator) for term in terms)
        return _cancelled(top, common)

    def product(self, terms: list[_Fraction]) -> _Fraction:
        top = prod((term.numerator for term in terms), start=self.ring.one)
        for g, power, value in reversed(self.rules):  # the outer of two nested roots goes first
            if (degree := top.degree(g)) >= power:
                top = sum(
                    top.coeff_wrt(g, k) * g ** (k % power) * value ** (k // power)
                    for k in range(degree + 1)
                )
        return _cancelled(top, sum((term.factors for term in terms), Counter()))

    def inverse(self, x: _Fraction) -> _Fraction:
        if not x.numerator:
            raise ZeroDivisionError("a denominator is 0 for all values")
        degrees = x.numerator.tail_degrees()
        factors = +Counter(dict(zip(self.ring.gens, degrees, strict=True)))
        content, rest = x.numerator.quo_term((degrees, 1)).primitive()
        factors.update(factor for factor in (self.ring(content), rest) if factor != 1)
        return _Fraction(prod(x.factors.elements(), start=self.ring.one), factors)

    def root(self, x: _Fraction, degree: int) -> _Fraction:
        """The k-th root of n / d is g / d, where g^k = n d^(k-1). Equal radicands share one g."""
        negative = _Fraction(-x.numerator, x.factors)
        for radicand, known, root in self.roots:
            if known == degree and not self.over_one_denominator([radicand, negative]).numerator:
                return root
        g, d = next(self.spare), prod(x.factors.elements(), start=self.ring.one)
        self.rules.append((g, degree, x.numerator * d ** (degree - 1)))
        self.roots.append((x, degree, _Fraction(g, x.factors)))
        return self.roots[-1][2]


def _cancelled(top: PolyElement, factors: Counter[PolyElement]) -> _Fraction:
    """Divide out the factors that go into the numerator."""
    kept: Counter[PolyElement] = Counter()
    value = _value(top) if factors else 0
    for factor in factors.elements():
        divisor = _value(factor)
        if divisor and value % divisor == 0:  # most fail this test, which spares the slow division
            quotient = top.quo_term(factor.LT) if factor.is_term else top.quo(factor)
            if quotient * factor == top:
                top, value = quotient, value // divisor
                continue
        kept[factor] += 1
    return _Fraction(top, kept)


def _value(polynomial: PolyElement) -> int:
    """The value at one arbitrary point with whole coordinates."""
    return sum(
        coefficient * prod((101 + k**3) ** power for k, power in enumerate(powers) if power)
        for powers, coefficient in polynomial.items()
    )
