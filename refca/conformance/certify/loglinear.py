"""Maximum likelihood in any Poisson log-linear model, by Newton's method on an explicit design.

A design lists, for each modelled cell, the parameters whose sum is the log of its expected count.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import TypeAlias

from refca.conformance.certify.precision import TOLERANCE, Cell, Number, Rows, mp, require

Design: TypeAlias = dict[Cell, list[Hashable]]


@dataclass(frozen=True)
class Estimate:
    """The fitted counts of the modelled cells, and parameters that give the positive ones."""

    fitted: dict[Cell, Number]
    parameters: dict[Hashable, Number]
    df: int
    df_adjusted: int


def fit(counts: Rows, design: Design) -> Estimate:
    """Fit the model, and check the result against every likelihood equation."""
    zeros = _fitted_zeros(counts, design)
    positive = {cell: terms for cell, terms in design.items() if cell not in zeros}
    free = _independent_parameters(positive)
    theta = _newton(
        counts, {c: [free.index(t) for t in positive[c] if t in free] for c in positive}
    )
    parameters = dict.fromkeys(_parameters(design), mp.zero) | dict(zip(free, theta, strict=True))
    fitted = dict.fromkeys(zeros, mp.zero)
    fitted |= {c: mp.exp(mp.fsum(parameters[t] for t in positive[c])) for c in positive}

    for name in parameters:
        cells = [cell for cell in design if name in design[cell]]
        observed = mp.fsum(counts[i][j] for i, j in cells)
        error = abs(mp.fsum(fitted[cell] for cell in cells) - observed)
        require(error <= TOLERANCE * observed, f"the likelihood equation of {name} holds")
    df = len(design) - len(_independent_parameters(design))
    return Estimate(fitted, parameters, df, len(positive) - len(free))


def _parameters(design: Design) -> list[Hashable]:
    """The parameters. Those of few cells come first, which keeps the eliminations sparse."""
    uses = Counter(term for terms in design.values() for term in terms)
    return sorted(uses, key=uses.__getitem__)


def _independent_parameters(design: Design) -> list[Hashable]:
    """A basis among the columns of the design matrix, by elimination in exact fractions."""
    basis: dict[Hashable, dict[Cell, Fraction]] = {}
    for name in _parameters(design):
        column = defaultdict(Fraction, {c: Fraction(1) for c in design if name in design[c]})
        for earlier in basis.values():
            pivot = next(iter(earlier))
            if factor := column[pivot] / earlier[pivot]:
                for cell, entry in earlier.items():
                    column[cell] -= factor * entry
        if rest := {cell: entry for cell, entry in column.items() if entry}:
            basis[name] = rest
    return list(basis)


def _fitted_zeros(counts: Rows, design: Design) -> list[Cell]:
    """The cells whose fitted count is 0.

    Suppose that moving the parameters in some direction lowers the fit of some empty cells and
    changes no other cell. The likelihood then increases without end along that direction, and
    those cells tend to 0. A linear program proposes the direction, which is then checked in exact
    fractions. If it missed a cell, Newton's method on the other cells would not converge.
    """
    from scipy.optimize import linprog

    empty = [(i, j) for i, j in design if not counts[i][j]]
    if not empty:
        return []
    names = _parameters(design)
    rows = {c: [int(t in design[c]) for t in names] + [int(c == e) for e in empty] for c in design}
    counted = [rows[cell] for cell in design if cell not in empty]
    best = linprog(
        [0] * len(names) + [-1] * len(empty),
        A_ub=[rows[cell] for cell in empty],
        b_ub=[0] * len(empty),
        A_eq=counted,
        b_eq=[0] * len(counted),
        bounds=[(None, None)] * len(names) + [(0, 1)] * len(empty),
    )
    direction = {
        t: Fraction(x).limit_denominator(1000) for t, x in zip(names, best.x, strict=False)
    }
    change = {cell: sum(direction[t] for t in terms) for cell, terms in design.items()}
    lowered = [cell for cell in empty if change[cell] < 0]
    require(all(change[c] == 0 for c in design if c not in lowered), "the fitted zeros are forced")
    return lowered


def _newton(counts: Rows, design: dict[Cell, list[int]]) -> list[Number]:
    """Maximize Σ (f log m - m), from a least squares fit to log f."""
    f = [counts[i][j] for i, j in design]
    x = list(design.values())
    start = [count or min(filter(None, f)) / 2 for count in f]
    theta = _normal_equations(x, start, [m * mp.log(m) for m in start])
    for _ in range(500):
        m = [mp.exp(mp.fsum(theta[k] for k in terms)) for terms in x]
        step = _normal_equations(x, m, [a - b for a, b in zip(f, m, strict=True)])
        size = max(abs(mp.fsum(step[k] for k in terms)) for terms in x)
        # While no log count moves by more than 1, a step cannot lower the likelihood.
        theta = [t + s / max(size, 1) for t, s in zip(theta, step, strict=True)]
        if size < TOLERANCE:
            return theta
    raise ArithmeticError("cannot certify that Newton's method converges")


def _normal_equations(x: list[list[int]], weights: list[Number], z: list[Number]) -> list[Number]:
    """Solve X' W X b = X' z by Gaussian elimination, which needs no pivoting here."""
    size = 1 + max(map(max, filter(None, x)))
    a = [[mp.zero] * (size + 1) for _ in range(size)]
    for terms, weight, value in zip(x, weights, z, strict=True):
        for k, other in product(terms, terms):
            a[k][other] += weight
        for k in terms:
            a[k][size] += value
    for k, pivot_row in enumerate(a):
        used = [j for j in range(k, size + 1) if pivot_row[j]]
        for row in a[k + 1 :]:
            if row[k]:
                factor = row[k] / pivot_row[k]
                for j in used:
                    row[j] -= factor * pivot_row[j]
    b = [mp.zero] * size
    for k in reversed(range(size)):
        b[k] = (a[k][size] - mp.fdot(a[k][k + 1 : size], b[k + 1 :])) / a[k][k]
    return b
