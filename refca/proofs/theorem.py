"""What a theorem is made of, and how it is checked.

A theorem is a function of a table size. Its docstring is the statement, then the hypotheses after
"Given". It builds every table that meets them, as symbols, and yields what it claims of them.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from random import Random
from typing import Any, TypeAlias

import numpy as np
import sympy
from sympy import Expr

from refca.proofs import exact
from refca.proofs.cells import as_cells, index
from refca.proofs.replacements import on_symbols
from refca.proofs.sums import Sums
from refca.proofs.symbols import sample

ATTEMPTS = 100
EVERY = "every size"


@dataclass(frozen=True)
class Positive:
    """A hypothesis: these counts are above 0. A counterexample must meet it."""

    counts: Any


@dataclass(frozen=True)
class Equal:
    """A claim: the two sides are equal, entry by entry, for all values of the symbols."""

    text: str
    left: Any
    right: Any


class FalseClaim(Equal):
    """A deliberately wrong version of a claim. The same check must refute it with exact numbers."""


class Given(Equal):
    """A hypothesis for every size, about the sum on the left. The example must meet it."""


Claims: TypeAlias = Iterator[Positive | Equal]
Point: TypeAlias = dict[Expr, Expr]


@dataclass(frozen=True)
class Witness:
    """A counterexample: values that meet the hypotheses, and the two unequal sides of the claim."""

    values: dict[str, str]
    left: str
    right: str


@dataclass(frozen=True)
class Check:
    """The result for one claim at one size.

    `verdict` is "proved", "refuted", "undecided" or "error". `twin` marks a `FalseClaim`.
    """

    size: str
    claim: str
    twin: bool
    verdict: str
    witness: Witness | None = None

    @property
    def passed(self) -> bool:
        return self.verdict == ("refuted" if self.twin else "proved")


@dataclass(frozen=True)
class Theorem:
    """A statement, and for each size that it covers, the arguments of `claims`.

    `every_size` has the claims for any size, if there is such a proof.
    """

    name: str
    statement: str
    hypotheses: str
    source: str
    sizes: Mapping[str, tuple[Any, ...]]
    claims: Callable[..., Claims]
    every_size: Callable[[], Claims] | None = None

    def checks(self) -> Iterator[Check]:
        """Decide every claim at every size, on the formulas as they are now."""
        runs = {size: partial(self.claims, *arguments) for size, arguments in self.sizes.items()}
        for size, claims in (runs | ({EVERY: self.every_size} if self.every_size else {})).items():
            try:
                with exact.exact_floats(), on_symbols():
                    items = list(claims())
                    checks = _for_every_size(items) if size == EVERY else _decided(size, items)
            except Exception as error:  # a formula that cannot run on symbols has no proof
                checks = [Check(size, f"{type(error).__name__}: {error}", False, "error")]
            yield from checks


def theorem(
    source: str,
    sizes: Mapping[str, tuple[Any, ...]],
    every_size: Callable[[], Claims] | None = None,
) -> Callable[[Callable[..., Claims]], Theorem]:
    """Make a function a `Theorem`, named after it."""

    def make(claims: Callable[..., Claims]) -> Theorem:
        statement, given, rest = " ".join((inspect.getdoc(claims) or "").split()).partition("Given")
        name = claims.__name__.replace("_", "-")
        return Theorem(name, statement.strip(), given + rest, source, sizes, claims, every_size)

    return make


def _decided(size: str, items: list[Positive | Equal]) -> list[Check]:
    counts = [x for item in items if isinstance(item, Positive) for x in _entries(item.counts)]
    claims = [item for item in items if isinstance(item, Equal)]
    if {isinstance(claim, FalseClaim) for claim in claims} != {True, False}:
        raise ValueError("a theorem needs a true claim and a deliberately false one")
    sides = [[*map(_entries, np.broadcast_arrays(claim.left, claim.right))] for claim in claims]
    parts = exact.parts([*counts, *(x for left, right in sides for x in left + right)])
    if any(part.is_Float for part in parts):
        raise ValueError("a float has entered the proof")
    point = _example(sorted((part for part in parts if part.is_Symbol), key=str), counts)
    return [
        Check(size, claim.text, isinstance(claim, FalseClaim), *_verdict(left, right, point))
        for claim, (left, right) in zip(claims, sides, strict=True)
    ]


def _for_every_size(items: list[Positive | Equal]) -> list[Check]:
    """Prove a claim on its general cell, or refute it on a small example; never both."""
    claims = [item for item in items if isinstance(item, Equal)]
    examples = [
        replace(x, left=as_cells(x.left).example, right=as_cells(x.right).example) for x in claims
    ]
    positives = [item for item in items if isinstance(item, Positive)]
    sums, checks = Sums(), []
    for claim, small in zip(claims, _decided(EVERY, [*positives, *examples]), strict=True):
        difference = as_cells(claim.left) - claim.right
        cell = [index() for _ in difference.shape]
        if isinstance(claim, Given):
            if small.verdict != "proved":
                raise ValueError(f"the example does not meet the hypothesis: {claim.text}")
            sums.assume(claim.left.at(*cell), as_cells(claim.right).at(*cell))
        elif sums.vanishes(difference.at(*cell)):
            checks.append(replace(small, verdict="error" if small.witness else "proved"))
        else:
            checks.append(replace(small, verdict="refuted" if small.witness else "undecided"))
    return checks


def _entries(array: Any) -> list[Expr]:
    if not np.size(array):
        raise ValueError("a claim is about no entries")
    return [sympy.sympify(entry, strict=True) for entry in np.ravel(np.asarray(array))]


def _example(symbols: list[Expr], counts: list[Expr]) -> Point:
    """Values at which all counts are positive: the hypotheses can be met."""
    random = Random(0)
    for _ in range(ATTEMPTS):
        point = {symbol: sample(symbol, random) for symbol in symbols}
        if all(count.is_positive for count in exact.values_at(point, counts)):
            return point
    raise ValueError("no table with positive counts was found to meet the hypotheses")


def _verdict(left: list[Expr], right: list[Expr], point: Point) -> tuple[str, Witness | None]:
    """Only two unequal fractions refute a claim, and only numerators that vanish prove it."""
    values = exact.values_at(point, left + right)
    for a, b in zip(values[: len(left)], values[len(left) :], strict=True):
        if not (a.is_finite and b.is_finite):
            raise ZeroDivisionError("a side is not defined on a table that meets the hypotheses")
        if a.is_Rational and b.is_Rational and a != b:
            return "refuted", Witness({str(k): str(v) for k, v in point.items()}, str(a), str(b))
    differences = [a - b for a, b in zip(left, right, strict=True)]
    return "undecided" if any(exact.numerators(differences)) else "proved", None
