"""Build the matrix S of a recipe, or a part of it, as a dense or a sparse matrix."""

from typing import Any, NamedTuple

from refca.core import recipes
from refca.core.arrays import Mask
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
    if is_sparse(recipe.observed):
        recipe = recipe._replace(observed=recipe.observed.tocsr())  # which can be indexed
    return residuals(recipes.subset(recipe, rows, cols))
