"""An array of symbols that passes through refca's code as an array of floats does.

Arithmetic is exact. A question about a value (is this row empty? is this residual 0?) is answered
at one example with positive counts, so a proof covers the tables that get the same answers.
"""

import math
from functools import lru_cache
from random import Random
from typing import Any

import numpy as np
import sympy
from sympy import Expr

QUESTIONS = {
    *(np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal),
    *(np.isnan, np.isfinite, np.logical_and, np.logical_or, np.isclose, np.allclose),
}
FLOATS: dict[Any, Any] = {
    sympy.Add: lambda *terms: math.fsum(terms),
    sympy.Mul: lambda *factors: math.prod(factors),
    sympy.Pow: math.pow,
    sympy.sin: math.sin,
    sympy.cos: math.cos,
    sympy.log: math.log,
}


class Symbolic(np.ndarray):
    """An array of sympy expressions. Every array that numpy computes from it is one too."""

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if ufunc in QUESTIONS:
            options.pop("dtype", None)
            return getattr(ufunc, method)(*map(example, inputs), **options)
        inputs = tuple(_numbers(_plain(x)) for x in inputs)
        options = {name: _plain(value) for name, value in options.items()}
        exactly = np.frompyfunc(EXACT[ufunc], ufunc.nin, 1) if ufunc in EXACT else ufunc
        result = getattr(exactly, method)(*inputs, **options)
        summed = (ufunc, method) == (np.add, "reduce")
        return _wrapped(np.frompyfunc(_tidy, 1, 1)(result) if summed else result)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        if function in QUESTIONS:
            return function(*map(example, args), **options)
        return _wrapped(super().__array_function__(function, types, args, options))


def symbolic(array: Any) -> Any:
    """A copy of an array of expressions, for refca's code."""
    return np.array(array, dtype=object).view(Symbolic)


def example(array: Any) -> Any:
    """The floats at the example: each positive symbol is 2 to 3, and any other is small."""
    array = _plain(array)
    return np.reshape([_float(sympy.sympify(x)) for x in np.ravel(array).tolist()], np.shape(array))


@lru_cache(2**16)
def _float(x: Expr) -> float:
    if x.is_Symbol:
        return Random(x.name).uniform(*((2, 3) if x.is_positive else (0.01, 0.1)))
    return FLOATS[x.func](*map(_float, x.args)) if x.args else float(x)


def _plain(x: Any) -> Any:
    if isinstance(x, tuple):
        return tuple(map(_plain, x))
    return x.view(np.ndarray) if isinstance(x, Symbolic) else x


def _numbers(x: Any) -> Any:
    """sympy does not multiply by True."""
    return x.astype(int) if getattr(x, "dtype", None) == np.dtype(bool) else x


def _wrapped(x: Any) -> Any:
    held = isinstance(x, Expr) or (isinstance(x, np.ndarray) and x.dtype == object)
    return np.asarray(x, dtype=object).view(Symbolic) if held else x


@lru_cache(4096)
def _tidy(total: Any) -> Any:
    """In a margin most terms cancel; to do that at once keeps all that follows small."""
    total = sympy.sympify(total)
    return sympy.factor_terms(total.expand()) if total.is_polynomial() else total


def _size(x: Any) -> Any:
    return x if example(x) >= 0 else -x


@lru_cache(4096)
def _root(x: Any) -> Any:
    """√x, factor by factor, so that equal roots are written alike."""
    factors = (factor.as_base_exp() for factor in sympy.Mul.make_args(sympy.factor(x)))
    return sympy.Mul(*(_size(base) ** (power / 2) for base, power in factors))


EXACT: dict[Any, Any] = {  # functions that numpy cannot apply exactly to an array of objects
    np.sqrt: sympy.sqrt,
    np.power: lambda x, power: _root(x) if power == 0.5 else x**power,
    np.log: lambda x: sympy.log(sympy.factor(x)),
    np.log1p: lambda x: sympy.log(sympy.factor(1 + x)),
    np.absolute: _size,
    np.maximum: lambda x, y: x if example(x) >= example(y) else y,
}
