"""The matrix that every method decomposes: S = Dr^(-1/2) (P - Q) Dc^(-1/2)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from refca.core import formulas
from refca.core.arrays import EPS, Matrix, Vector, runs


@dataclass(frozen=True, eq=False)
class Residuals:
    """The matrix S of a `Recipe`, held as a dense array. The fields are those of the recipe.

    `difference` is `counts - fitted`. It is given where it is known more precisely than subtraction
    would give it.
    """

    counts: Any
    fitted: Matrix | None
    total: float
    row_weights: Vector
    col_weights: Vector
    difference: Matrix | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_weights), len(self.col_weights)

    def p(self, rows: slice = slice(None)) -> Matrix:
        return self.counts[rows] / self.total

    def q(self, rows: slice = slice(None)) -> Matrix:
        if self.fitted is None:
            return np.outer(self.row_weights[rows], self.col_weights)
        return self.fitted[rows] / self.total

    def blocks(self, cells: int) -> Iterator[tuple[slice, Matrix]]:
        """Yield S in blocks of whole rows, each with about this many cells."""
        for rows in runs(self.shape[0], cells // self.shape[1]):
            if self.difference is None:
                p, q = self.p(rows), self.q(rows)
            else:
                p, q = self.difference[rows] / self.total, np.zeros(1)
            yield rows, formulas.scaled_residuals(p, q, self.row_weights[rows], self.col_weights)

    @cached_property
    def matrix(self) -> Matrix:
        """S, computed in blocks that fit in the processor's cache."""
        s = np.empty_like(self.row_weights, shape=self.shape)
        for rows, block in self.blocks(2**16):
            s[rows] = block
        return s

    @cached_property
    def point_inertias(self) -> tuple[Vector, Vector]:
        """The inertia of each row and of each column: the sums of the squared entries of S."""
        s = self.matrix
        return np.einsum("ij,ij->i", s, s), np.einsum("ij,ij->j", s, s)

    @property
    def inertia(self) -> float:
        """The total inertia: the sum of the squared entries of S."""
        return float(self.point_inertias[0].sum())

    def noise(self, largest: float) -> float:
        """A bound on the rounding error of a singular value, given the largest singular value."""
        return EPS * (8 + max(self.shape) ** 0.5) * (self._size_of_q + largest)

    @cached_property
    def _size_of_q(self) -> float:
        """The norm of Q, scaled as S is, over the cells that are not fitted exactly."""
        if self.fitted is None:
            return 1.0
        size = 0.0
        for rows in runs(self.shape[0], 2**14 // self.shape[1]):
            q = np.where(self.counts[rows] != self.fitted[rows], self.q(rows), 0.0)
            size += ((q / self.row_weights[rows, None]) * (q / self.col_weights)).sum()
        return size**0.5

    def times(self, v: Matrix) -> Matrix:
        """S V."""
        return self.matrix @ v

    def transposed_times(self, u: Matrix) -> Matrix:
        """S' U."""
        return self.matrix.T @ u

    def gram(self) -> tuple[Matrix, float]:
        """S'S, and the norm of any term that was subtracted from it, which limits its accuracy."""
        return self.matrix.T @ self.matrix, 0.0

    def transposed(self) -> "Residuals":
        """S', sharing the memory of S."""
        fitted = None if self.fitted is None else self.fitted.T
        result = Residuals(self.counts.T, fitted, self.total, self.col_weights, self.row_weights)
        vars(result).update(matrix=self.matrix.T, _size_of_q=self._size_of_q)
        return result
