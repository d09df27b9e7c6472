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
    """S, held as a dense matrix. P is `counts / total`, and Q is `fitted / total`.

    If `fitted` is None, Q is the product of the weights: ordinary CA. `difference` is
    `counts - fitted`, where that is known better than by subtracting.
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
        """S, about so many cells at a time."""
        for rows in runs(self.shape[0], cells // self.shape[1]):
            if self.difference is None:
                p, q = self.p(rows), self.q(rows)
            else:
                p, q = self.difference[rows] / self.total, np.zeros(1)
            yield rows, formulas.scaled_residuals(p, q, self.row_weights[rows], self.col_weights)

    @cached_property
    def matrix(self) -> Matrix:
        """S, filled in runs that fit in the processor's cache."""
        s = np.empty(self.shape)
        for rows, block in self.blocks(2**14):
            s[rows] = block
        return s

    @cached_property
    def line_inertias(self) -> tuple[Vector, Vector]:
        """The sums of S² by row and by column."""
        s = self.matrix
        return np.einsum("ij,ij->i", s, s), np.einsum("ij,ij->j", s, s)

    @property
    def inertia(self) -> float:
        """The sum of S²."""
        return float(self.line_inertias[0].sum())

    def noise(self, largest: float) -> float:
        """How far rounding can move a singular value, given the largest: its ε, and that of Q."""
        size_of_q = 1.0
        if self.fitted is not None:
            inexact = np.where(self.counts != self.fitted, self.q(), 0.0)
            scaled = formulas.scaled_residuals(
                inexact, 0 * inexact, self.row_weights, self.col_weights
            )
            size_of_q = float(np.linalg.norm(scaled))
        return EPS * (8 + max(self.shape) ** 0.5) * (size_of_q + largest)

    def times(self, v: Matrix) -> Matrix:
        """S V."""
        return self.matrix @ v

    def transposed_times(self, u: Matrix) -> Matrix:
        """S' U."""
        return self.matrix.T @ u

    def gram(self) -> tuple[Matrix, float]:
        """S'S, and the size of what was subtracted to get it."""
        return self.matrix.T @ self.matrix, 0.0

    def transposed(self) -> "Residuals":
        """S', sharing the memory of S."""
        fitted = None if self.fitted is None else self.fitted.T
        result = Residuals(self.counts.T, fitted, self.total, self.col_weights, self.row_weights)
        vars(result)["matrix"] = self.matrix.T
        return result
