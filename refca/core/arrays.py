"""Names for array types, and a few array helpers that many modules use."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Matrix: TypeAlias = NDArray[Any]  # float64; sympy expressions in the proofs
Vector: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]

EPS = float(np.finfo(np.float64).eps)


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Make an array read-only, and return it. Never pass an array that belongs to the user."""
    array.flags.writeable = False
    return array


def ratio(numerator: NDArray[Any], denominator: NDArray[Any] | float) -> NDArray[Any]:
    """Divide, and give 0 where the denominator is 0."""
    result = np.zeros(np.broadcast(numerator, denominator).shape, np.result_type(numerator, float))
    return np.divide(numerator, denominator, out=result, where=np.not_equal(denominator, 0))


def sums_of_others(x: Vector) -> Vector:
    """For each entry, the sum of all the others. Subtracting from the total would cost digits."""
    padded = np.concatenate([[0], x, [0]])
    return padded.cumsum()[:-2] + padded[::-1].cumsum()[::-1][2:]


def project_out(x: Matrix, basis: Matrix) -> Matrix:
    """Subtract from the columns of x their projection on a few orthonormal columns.

    This avoids a matrix product, because inside scipy's Lanczos loop the BLAS threads of numpy
    would compete with those of scipy.
    """
    return x - np.einsum("ik,kj->ij", basis, np.einsum("ik,ij->kj", basis, x)) if basis.size else x


def runs(count: int, length: int) -> list[slice]:
    """Split `count` rows into slices of `length` rows, so that temporary arrays stay small."""
    length = max(length, 1)
    return [slice(start, start + length) for start in range(0, count, length)]
