"""Arrays of symbols, and the general solution of equations in them."""

from random import Random
from typing import Any

import numpy as np
import sympy
from sympy import Expr

from refca.core.arrays import Matrix
from refca.proofs import exact

ANGLE = "θ"


def positive(name: str, *shape: int) -> Matrix:
    """Any array of positive numbers."""
    return sympy.symarray(name, shape, positive=True)


def real(name: str, *shape: int) -> Matrix:
    """Any array of real numbers."""
    return sympy.symarray(name, shape, real=True)


def orthonormal(name: str, rows: int, cols: int) -> Matrix:
    """Any matrix with orthonormal columns; if it is square, any with determinant 1.

    Givens' plane rotations take each such matrix to the first columns of the identity. These are
    the same rotations, undone.
    """
    frame = np.eye(rows, cols, dtype=object)
    for i in reversed(range(cols)):
        for j in range(i + 1, rows):
            angle = sympy.Symbol(f"{ANGLE}{name}_{i}_{j}")
            cos, sin = sympy.cos(angle), sympy.sin(angle)
            frame[[i, j]] = np.array([[cos, -sin], [sin, cos]]) @ frame[[i, j]]
    return frame


def solving(equations: Any, unknowns: Matrix) -> Matrix:
    """The most general `unknowns` at which all `equations` are 0: some entries, in the others.

    Cleared of denominators, the equations must be linear with numbers as their coefficients. No
    step then divides by something that could be 0, and no solution is lost.
    """
    names = sorted(sympy.Matrix(unknowns).free_symbols, key=str)
    linear = [top.as_expr() for top in exact.numerators([*map(sympy.sympify, np.ravel(equations))])]
    if any(equation.diff(name).free_symbols for equation in linear for name in names):
        raise ValueError("the hypotheses are not linear equations with constant coefficients")
    if not (solutions := sympy.linsolve(linear, names)):
        raise ValueError("the hypotheses have no general solution")
    solution = dict(zip(names, *solutions, strict=True))
    return np.frompyfunc(lambda x: sympy.sympify(x).xreplace(solution), 1, 1)(unknowns)


def sample(symbol: Expr, random: Random) -> Expr:
    """A value for a counterexample: a small whole number, a smaller fraction, or an angle whose
    sine and cosine are fractions."""
    if symbol.name.startswith(ANGLE):
        return sympy.atan(sympy.Rational(*random.choice([(3, 4), (4, 3), (5, 12), (12, 5)])))
    if symbol.is_positive:
        return sympy.Integer(random.randint(2, 20))
    return sympy.Rational(random.choice([-1, 1]) * random.randint(1, 9), 10)
