"""Build the matrix S of a recipe, or a part of it, as a dense or a sparse matrix."""

from typing import Any, NamedTuple

import numpy as np

from refca.core import recipes
from refca.core.arrays import Mask, Matrix
from refca.core.axes.residuals import Residuals
from refca.core.axes.sparse import SparseResiduals
from refca.core.data.table import Labels, is_sparse
from refca.core.recipes import Recipe


class Whole(NamedTuple):
    """The whole analysis behind a subset analysis, with masks of the rows and columns kept."""

    recipe: Recipe
    row_labels: Labels
    col_labels: Labels
    rows: Mask
    cols: Mask
    table: Any = None


def residuals(recipe: Recipe) -> Residuals:
    """The matrix S, which is sparse if the counts are."""
    if not is_sparse(recipe.observed):
        return Residuals(*recipe)
    return SparseResiduals(recipe.observed.tocsr(), *recipe[1:])


def kept_residuals(recipe: Recipe, rows: Mask, cols: Mask) -> Residuals:
    """The marked rows and columns of S."""
    if rows.all() and cols.all():
        return residuals(recipe)
    if not is_sparse(recipe.observed):
        return Residuals(*recipes.subset(recipe, rows, cols))
    recipe = recipe._replace(observed=recipe.observed.tocsr())
    return _SparseSubset(*recipes.subset(recipe, rows, cols))


class _SparseSubset(SparseResiduals):
    """A part of S = A - √r √c'. It is not centred, so √r √c' must be subtracted explicitly."""

    def times(self, v: Matrix) -> Matrix:
        r, c = self._roots
        return self.counts @ (v / c) / (r * self.total) - r * (c * v).sum(axis=0)

    def transposed_times(self, u: Matrix) -> Matrix:
        r, c = self._roots
        return self.counts.T @ (u / r) / (c * self.total) - c * (r * u).sum(axis=0)

    def gram(self) -> tuple[Matrix, float]:
        r, c = self._roots
        a = self.counts.multiply(1 / (r * self.total)).tocsr()
        cross = np.outer(a.T @ r / c, c)
        return (a.T @ a).toarray() / (c * c.T) - cross - cross.T + (r**2).sum() * c * c.T, 1.0

    def transposed(self) -> "_SparseSubset":
        counts = self.counts.T.tocsr()
        return _SparseSubset(counts, None, self.total, self.col_weights, self.row_weights)
