"""An array of any size: one expression for its general cell, in which a sum is sympy's `Sum`.

`formulas` and `recipes` run on it unchanged. Each operation is also done by numpy, on a small
`example`, which shows that the hypotheses can be met and is the counterexample to a false claim.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy
from numpy.lib.mixins import NDArrayOperatorsMixin
from sympy import Expr

I, J, DIMS = sympy.symbols("I J D", integer=True, positive=True)  # noqa: E741
MASK = "K"  # the name of the array whose cells are 0 or 1
ARITHMETIC = {np.add, np.subtract, np.multiply, np.divide, np.power, np.negative}


class Cells(NDArrayOperatorsMixin):
    """`at(i, j)` is cell (i, j). A length in `shape` is a symbol, or 1."""

    def __init__(self, shape: tuple[Any, ...], at: Callable[..., Expr], example: Any) -> None:
        self.shape, self.at, self.example = shape, at, example

    @property
    def T(self) -> "Cells":
        return Cells(self.shape[::-1], lambda *ij: self.at(*ij[::-1]), self.example.T)

    def __getitem__(self, key: Any) -> "Cells":
        if key != (slice(None), None) or len(self.shape) != 1:
            raise IndexError("a table of any size has no particular cell")
        return Cells((*self.shape, 1), lambda i, _: self.at(i), self.example[key])

    def sum(self, axis: int | None = None) -> "Cells":
        if axis is None:
            return self.sum(0).sum() if self.shape else self

        def at(*others: Expr) -> Expr:
            k = index()
            return sympy.Sum(self.at(*others[:axis], k, *others[axis:]), (k, 1, self.shape[axis]))

        return Cells(self.shape[:axis] + self.shape[axis + 1 :], at, self.example.sum(axis))

    def __matmul__(self, other: "Cells") -> "Cells":
        if len(self.shape) != 2 or self.shape[1] != other.shape[0]:
            raise ValueError(f"cannot multiply {self.shape} by {other.shape}")

        def at(i: Expr, *j: Expr) -> Expr:
            k = index()
            return sympy.Sum(self.at(i, k) * other.at(k, *j), (k, 1, self.shape[1]))

        return Cells((self.shape[0], *other.shape[1:]), at, self.example @ other.example)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any) -> Any:
        if ufunc not in ARITHMETIC or method != "__call__":
            return NotImplemented
        return each(lambda *x: ufunc(*x, dtype=object), *inputs)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        if function is np.outer:
            return args[0][:, None] * args[1]
        if function is np.where:
            return args[0] * args[1] + (1 - args[0]) * args[2]
        return NotImplemented


def each(operation: Callable[..., Any], *inputs: Any) -> Cells:
    """The operation, cell by cell, with numpy's broadcasting."""
    arrays = list(map(as_cells, inputs))
    rank = max(len(x.shape) for x in arrays)
    shapes = [(1,) * (rank - len(x.shape)) + x.shape for x in arrays]
    lengths = [set(axis) - {1} or {1} for axis in zip(*shapes, strict=True)]
    if any(len(found) > 1 for found in lengths):
        raise ValueError(f"the shapes {shapes} do not match")

    def at(*ij: Expr) -> Expr:
        return operation(*(x.at(*ij[rank - len(x.shape) :]) for x in arrays))

    return Cells(tuple(map(set.pop, lengths)), at, operation(*(x.example for x in arrays)))


def as_cells(x: Any) -> Cells:
    """An array, or a number as one."""
    return x if isinstance(x, Cells) else Cells((), lambda *_: sympy.sympify(x), sympy.sympify(x))


def index() -> Expr:
    """A new index."""
    return sympy.Dummy("i", integer=True)


def unknown(name: str, example: Any, *shape: Expr, positive: bool = True) -> Any:
    """Any array of this shape, of positive or of any real numbers."""
    base = sympy.IndexedBase(name, **{"positive" if positive else "real": True})
    return Cells(shape, lambda *ij: base[ij], np.asarray(example, dtype=object))


def pattern(example: Any, *shape: Expr) -> Any:
    """Any pattern of modelled cells."""
    return unknown(MASK, example.astype(int), *shape, positive=False)


def identity(size: int, length: Expr) -> Cells:
    """The identity matrix, whose example has this size."""
    return Cells((length, length), sympy.KroneckerDelta, np.eye(size, dtype=int))
