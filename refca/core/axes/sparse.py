"""The matrix S of a sparse table, held as a sparse matrix minus an outer product."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from refca.core.arrays import Indices, Matrix, Vector, project_out, runs, sums_of_others
from refca.core.axes.residuals import Residuals
from refca.core.data.cells import MAX_DENSE_CELLS
from refca.core.errors import InputError

DENSE_SHARE = 0.02  # if more of the cells are filled, dense products are faster
MAX_JOINT_LEVELS = 256  # combinations in a group of variables, so that counting fits in the cache


class SparseResiduals(Residuals):
    """S = A - √r √c', where A = Dr^(-1/2) P Dc^(-1/2) is as sparse as the counts.

    `counts` is a CSR array in which no cell is stored twice. In a subset analysis, the weights r
    and c are not its margins.
    """

    @property
    def stored(self) -> int:
        """The number of cells that are not empty."""
        return int(self._counts.nnz)

    def p(self, rows: slice = slice(None)) -> Matrix:
        self._check_room(rows)
        return self._counts[rows].toarray() / self.total

    def q(self, rows: slice = slice(None)) -> Matrix:
        self._check_room(rows)
        return super().q(rows)

    @cached_property
    def point_inertias(self) -> tuple[Vector, Vector]:
        cells, r, c = self._counts.tocoo(), self.row_weights, self.col_weights
        q = r[cells.row] * c[cells.col]
        stored = (cells.data / self.total - q) ** 2 / q

        def sums(point: Indices, weights: Vector, other: Vector) -> Vector:
            """An empty cell adds its q, which is found by subtracting from the sum of all q."""
            length = len(weights)
            empty = np.maximum(weights * other.sum() - np.bincount(point, q, length), 0)
            has_empty = np.bincount(point, minlength=length) < len(other)
            return np.bincount(point, stored, length) + empty * has_empty

        return sums(cells.row, r, c), sums(cells.col, c, r)

    def times(self, v: Matrix) -> Matrix:
        r, c = self._roots
        return self._scaled @ v - r * np.einsum("ik,ij->kj", c, v)  # not @; see `project_out`

    def transposed_times(self, u: Matrix) -> Matrix:
        r, c = self._roots
        return self._scaled_transpose @ u - c * np.einsum("ik,ij->kj", r, u)

    def gram(self) -> tuple[Matrix, float]:
        r, c = self._roots
        if self.stored > DENSE_SHARE * self.shape[0] * self.shape[1]:
            return sum((s.T @ s for _, s in self.blocks(2**20)), np.zeros((len(c), len(c)))), 0.0
        left = (self._scaled_transpose @ self._scaled).toarray() - self._scaled_transpose @ r * c.T
        return left - c * self.transposed_times(r).T, 1.0  # A'S - √c √r'S

    def transposed(self) -> "SparseResiduals":
        counts = self._counts.T.tocsr()
        return SparseResiduals(counts, None, self.total, self.col_weights, self.row_weights)

    @cached_property
    def _roots(self) -> tuple[Matrix, Matrix]:
        return np.sqrt(self.row_weights)[:, None], np.sqrt(self.col_weights)[:, None]

    @cached_property
    def _scaled(self) -> Any:
        """A, with 32-bit indices if possible, as reading A takes most of a product's time."""
        from scipy.sparse import csr_array

        counts, (r, c) = self._counts, self._roots
        cells = counts.data / self.total / r.repeat(np.diff(counts.indptr)) / c[counts.indices, 0]
        index = np.int32 if counts.nnz < 2**31 else np.int64
        return csr_array(
            (cells, counts.indices.astype(index), counts.indptr.astype(index)), self.shape
        )

    @cached_property
    def _scaled_transpose(self) -> Any:
        return self._scaled.T

    @property
    def _counts(self) -> Any:
        return self.counts

    def _check_room(self, rows: slice) -> None:
        if len(self.row_weights[rows]) * self.shape[1] > MAX_DENSE_CELLS:
            raise InputError(
                f"this needs the {self.shape[0]} × {self.shape[1]} table as a dense matrix, which "
                "is too large; work with the coordinates instead"
            )


@dataclass(frozen=True, eq=False)
class IndicatorResiduals(SparseResiduals):
    """The matrix S of an indicator table, held as the category numbers of the records.

    The variables are combined into small groups, and `counts` has one pair for each group. The pair
    holds the number of each record's combination of categories, and the indicator row of each
    combination. Counting groups makes the Burt table several times cheaper than counting each pair
    of variables.
    """

    sizes: Sequence[int] = ()  # the number of categories of each variable

    @classmethod
    def of_codes(
        cls, codes: Sequence[Indices], sizes: Sequence[int], weights: Vector
    ) -> "IndicatorResiduals":
        """Build S from each variable's codes and number of categories, and the case weights."""
        starts, groups = np.cumsum([0, *sizes]), []
        for members in _groups(sizes):
            joint = codes[members[0]]
            for k in members[1:]:
                joint = joint * sizes[k] + codes[k]
            levels = np.indices([sizes[k] for k in members]).reshape(len(members), -1).T
            groups.append((joint, ones_at(levels + starts[members], starts[-1]) / len(sizes)))
        cols = sum(np.bincount(joint, weights, rows.shape[0]) @ rows for joint, rows in groups)
        total = weights.sum()
        return cls(groups, None, 1.0, weights / total, np.asarray(cols) / total, sizes=sizes)

    @property
    def stored(self) -> int:
        return self.shape[0] * len(self.sizes)

    @property
    def inertia(self) -> float:
        """The total inertia, which is the mean number of categories of a variable minus 1."""
        return self.shape[1] / len(self.sizes) - 1

    @cached_property
    def point_inertias(self) -> tuple[Vector, Vector]:
        """The inertias of the records and of the categories.

        A category's inertia is the weight of the other categories of its variable. It is divided
        among the records that have the category, in proportion to their weights.
        """
        variables = np.split(self.col_weights, np.cumsum(self.sizes)[:-1])
        cols = np.concatenate(list(map(sums_of_others, variables)))
        shares = cols / self.col_weights
        return self.row_weights * sum((rows @ shares)[joint] for joint, rows in self.counts), cols

    def times(self, v: Matrix) -> Matrix:
        r, c = self._roots
        scores = project_out(v, c) / c
        tables = [(joint, rows @ scores) for joint, rows in self.counts]
        product = np.empty((len(r), v.shape[1]))
        for part in runs(len(r), 2**15 // max(v.shape[1], 1)):
            product[part] = sum(table.take(joint[part], axis=0) for joint, table in tables)
        product *= r
        return product

    def gram(self) -> tuple[Matrix, float]:
        """The Burt matrix, scaled and centred; Saporta, section 2.1."""
        _, c = self._roots
        weights = self.row_weights / self.row_weights.max()
        half = np.zeros((len(c), len(c)))
        for g, (first, left) in enumerate(self.counts):
            size = left.shape[0]
            half += (left.T.multiply(np.bincount(first, weights, size) / 2) @ left).toarray()
            for second, right in self.counts[:g]:
                cross = np.bincount(second * size + first, weights, right.shape[0] * size)
                half += right.T @ cross.reshape(-1, size) @ left
        return (half + half.T) / weights.sum() / (c * c.T) - c * c.T, 1.0

    @cached_property
    def _counts(self) -> Any:
        profiles: Any = sum(rows[joint] for joint, rows in self.counts)
        return profiles.multiply(self.row_weights[:, None]).tocsr()


def ones_at(columns: Indices, width: int) -> Any:
    """A sparse table in which row i has a 1 in each of `columns[i]`."""
    from scipy.sparse import csr_array

    row_starts = np.arange(0, columns.size + 1, columns.shape[1])
    return csr_array((np.ones(columns.size), columns.ravel(), row_starts), (len(columns), width))


def _groups(sizes: Sequence[int]) -> list[list[int]]:
    """Divide the variables into runs that have few combinations of categories."""
    groups: list[list[int]] = [[]]
    levels = 1
    for k, size in enumerate(sizes):
        if groups[-1] and (levels * size > MAX_JOINT_LEVELS or len(groups[-1]) == 8):
            groups, levels = [*groups, []], 1
        groups[-1].append(k)
        levels *= size
    return groups
