"""Names for array types, and the few helpers that every module needs."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Matrix: TypeAlias = NDArray[Any]  # float64; sympy expressions in the proofs
Vector: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]

EPS = float(np.finfo(np.float64).eps)


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Make an array of our own read-only, and return it."""
    array.flags.writeable = False
    return array


def ratio(numerator: NDArray[Any], denominator: NDArray[Any] | float) -> NDArray[Any]:
    """Divide, with 0 where the denominator is 0: nothing has no share of nothing."""
    result = np.zeros(np.broadcast(numerator, denominator).shape, np.result_type(numerator, float))
    return np.divide(numerator, denominator, out=result, where=np.not_equal(denominator, 0))


def project_out(x: Matrix, basis: Matrix) -> Matrix:
    """The columns of x, less their projection on a few orthonormal columns.

    Not a matrix product: inside scipy's Lanczos loop, numpy's BLAS threads would fight scipy's.
    """
    return x - np.einsum("ik,kj->ij", basis, np.einsum("ik,ij->kj", basis, x)) if basis.size else x


def runs(count: int, length: int) -> list[slice]:
    """Cut `count` rows into runs, to work through a large array with small temporaries."""
    length = max(length, 1)
    return [slice(start, start + length) for start in range(0, count, length)]
