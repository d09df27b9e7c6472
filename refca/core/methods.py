"""The decompositions of a two-way table. Each checks, fits, takes its recipe and decomposes."""

from collections.abc import Iterable
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

from refca.core import formulas, recipes
from refca.core.arrays import Mask, Matrix
from refca.core.axes.fast import SMALL_CELLS, decompose
from refca.core.axes.residuals import Residuals
from refca.core.axes.skew import skew_svd
from refca.core.axes.solution import Solution, make_solution
from refca.core.axes.storage import Whole, kept_residuals, residuals
from refca.core.data.named import chosen
from refca.core.data.square import Exclude
from refca.core.data.table import (
    Labels,
    Table,
    TableLike,
    as_table,
    cell_names,
    checked_weights,
    filled,
    is_labelled,
    is_sparse,
    kept,
    matched,
    set_aside,
)
from refca.core.data.validation import sparse_table
from refca.core.errors import InputError, check_choice, check_whole
from refca.core.messages import option
from refca.core.models import support
from refca.core.models.fit import Fit
from refca.core.models.independence import (
    complete_table,
    fit_independence,
    identified_factors,
    quasi_independence,
)

Weighting: TypeAlias = Literal["margins", "modelled", "alpha-beta", "completed"]
WEIGHTINGS = ("margins", "modelled", "alpha-beta", "completed")


def ca(table: TableLike, *, n_dims: int | None = None) -> Solution:
    """Correspondence analysis: the residuals from independence, weighted by the margins.

    Parameters
    ----------
    table : Table, nested list, array, DataFrame or scipy.sparse matrix
        With a count in every cell. Empty rows and columns are set aside with a warning.
    n_dims : int, optional
        At most so many dimensions; by default all min(rows, columns) - 1.

    Examples
    --------
    >>> ca([[30, 10], [10, 30]]).singular_values.round(12).tolist()
    [0.5]
    """
    counts, rows, cols, notes, table = _complete(table)
    fit = table and partial(fit_independence, table, notes)  # made only if it is asked for
    s = residuals(recipes.ca(counts))
    found = decompose(s, dimension_count(n_dims, min(s.shape) - 1))
    return make_solution("ca", s, found, row_labels=rows, col_labels=cols, notes=notes, fit=fit)


def subset_ca(
    table: TableLike,
    rows: Iterable[Any] | None = None,
    cols: Iterable[Any] | None = None,
    *,
    n_dims: int | None = None,
) -> Solution:
    """Subset CA: some rows and columns of the residuals of `ca`, with the whole table's weights.

    The total inertia, the shares and the squared cosines are those of the part that is kept.

    Parameters
    ----------
    table
        As for `ca`.
    rows, cols : list, optional
        The labels, or positions from 0, of the lines to keep; by default all. A boolean mask will
        do too. The points stay in the order of the table.
    n_dims : int, optional
        At most so many dimensions.

    Examples
    --------
    >>> round(subset_ca([[30, 10], [10, 30]], rows=[0]).total_inertia, 12)
    0.125
    """
    table = table if is_sparse(table) else as_table(table)
    counts, row_labels, col_labels, notes, complete = _complete(table)
    keep = chosen(table, 0, rows, row_labels), chosen(table, 1, cols, col_labels)
    whole = Whole(recipes.ca(counts), row_labels, col_labels, *keep, complete)
    s = kept_residuals(whole.recipe, *keep)
    found = decompose(s, dimension_count(n_dims, min(*s.shape, min(counts.shape) - 1)))
    labels = {"row_labels": kept(row_labels, keep[0]), "col_labels": kept(col_labels, keep[1])}
    return make_solution("subset_ca", s, found, **labels, notes=notes, whole=whole)


def quasi_ca(
    table: TableLike,
    exclude: Exclude = None,
    *,
    weights: Weighting = "completed",
    n_dims: int | None = None,
) -> Solution:
    """Quasi-correspondence analysis: the residuals from quasi-independence.

    Parameters
    ----------
    table, exclude
        As for `quasi_independence`.
    weights : {"completed", "margins", "modelled", "alpha-beta"}
        The margins of the completed table R (ordinary CA of R; the inertia is χ² / ΣR), of the
        table, or of its modelled cells; or α and β (the inertia is χ² / n). A line whose weight
        is 0 is set aside with a warning.
    n_dims : int, optional
        At most so many dimensions.

    Examples
    --------
    >>> vote = [[1586, 117, 49], [103, 1540, 40], [34, 17, 359]]
    >>> solution = quasi_ca(vote, "diagonal", weights="alpha-beta")
    >>> round(solution.total_inertia * 3845, 2)
    2.53
    """
    check_choice(weights, "weights", WEIGHTINGS)
    fit = quasi_independence(table, exclude)
    s, rows, cols = quasi_residuals(fit, weights)
    notes = set_aside(fit.row_labels, fit.col_labels, rows, cols, "empty in the modelled cells")
    found = decompose(s, dimension_count(n_dims, min(s.shape) - 1))
    labels = {"row_labels": kept(fit.row_labels, rows), "col_labels": kept(fit.col_labels, cols)}
    return make_solution(
        "quasi_ca", s, found, **labels, weighting=weights, notes=fit.notes + notes, fit=fit
    )


def skew_ca(fit: Fit, *, n_dims: int | None = None) -> Solution:
    """The asymmetry that a symmetry model leaves, in planes of two equal singular values.

    With "symbiplot" row points (x, y), x_i y_j - y_i x_j summed over the planes is
    (p_ij - q_ij) / (d_i d_j): counter-clockwise from i to j means that i → j exceeds its fit.

    Parameters
    ----------
    fit : Fit
        From `symmetry` or `quasi_symmetry`.
    n_dims : int, optional
        At most so many dimensions, rounded up to whole planes.

    Examples
    --------
    >>> from refca import symmetry
    >>> skew_ca(symmetry([[0, 3], [1, 0]])).singular_values.round(12).tolist()
    [0.5, 0.5]
    """
    if not isinstance(fit, Fit) or fit.design is None:
        raise InputError("skew_ca takes a fit: pass symmetry(table) or quasi_symmetry(table)")
    s = skew_residuals(fit)
    size = s.shape[0]
    all_free = support.tilt_rank(np.ones(s.shape, bool), fit.design) == size - 1
    planes = max((size - all_free) // 2, 1)  # with all margins fitted, one dimension is trivial
    found = skew_svd(s, (dimension_count(n_dims, 2 * planes) + 1) // 2)
    labels = {"row_labels": fit.row_labels, "col_labels": fit.col_labels}
    return make_solution("skew_ca", s, found, **labels, notes=fit.notes, fit=fit)


def generalized_ca(
    observed: TableLike,
    expected: TableLike,
    row_weights: Any,
    col_weights: Any,
    *,
    n_dims: int | None = None,
) -> Solution:
    """Escofier's generalized CA: the difference of any two tables, under any weights.

    Parameters
    ----------
    observed, expected : table
        Both in counts or both in proportions, cell for cell; they are divided by the total of
        `observed`. A cell without an observed count has no residual.
    row_weights, col_weights : array
        Positive, and in the same unit as the tables. Weights that add up to 1 on both sides are
        taken as proportions already.
    n_dims : int, optional
        At most so many dimensions. Equal margins leave one fewer than min(rows, columns).

    Examples
    --------
    >>> solution = generalized_ca([[30, 10], [10, 30]], [[20, 20], [20, 20]], [40, 40], [40, 40])
    >>> solution.singular_values.round(12).tolist()
    [0.5]
    """
    table = as_table(observed)  # any two tables: there is nothing to doubt
    f, m, n = filled(table), _expected_for(table, expected), table.n
    r = checked_weights(row_weights, table.row_labels, "row")
    c = checked_weights(col_weights, table.col_labels, "column")
    unit = 1.0 if all(np.isclose(w.sum(), 1, rtol=1e-9, atol=0) for w in (r, c)) else n
    s = residuals(recipes.generalized_ca(f, m, r, c, unit))
    pairs = zip(formulas.margins(f), formulas.margins(m), strict=True)
    centred = all(np.allclose(ours, theirs, rtol=1e-12, atol=0) for ours, theirs in pairs)
    found = decompose(s, dimension_count(n_dims, min(s.shape) - centred))
    labels = {"row_labels": table.row_labels, "col_labels": table.col_labels}
    return make_solution("generalized_ca", s, found, **labels)


def quasi_residuals(fit: Fit, weighting: str) -> tuple[Residuals, Mask, Mask]:
    """The S of `quasi_ca`, and the rows and columns that are in it: those with a weight."""
    factors = None
    if weighting in ("alpha-beta", "completed"):
        others = f"{option('weights', 'margins')} and {option('weights', 'modelled')} still work"
        factors = identified_factors(fit, others)
    f, m = filled(fit.table), np.nan_to_num(fit.expected)
    recipe = recipes.quasi_ca(f, m, fit.modelled, factors, weighting)
    rows, cols = recipe.row_weights > 0, recipe.col_weights > 0
    return kept_residuals(recipe, rows, cols), rows, cols


def skew_residuals(fit: Fit) -> Residuals:
    """The S of `skew_ca`."""
    recipe = recipes.skew_ca(filled(fit.table), np.nan_to_num(fit.expected))
    return Residuals(*recipe, difference=fit.residuals)


def dimension_count(n_dims: int | None, available: int) -> int:
    """How many dimensions to compute."""
    if n_dims is None:
        return available
    check_whole(n_dims, "n_dims", least=1)
    return min(int(n_dims), available)


def _complete(table: TableLike) -> tuple[Any, Labels, Labels, tuple[str, ...], Table | None]:
    """The counts without empty lines, their labels, notes, and their `Table` if they are dense."""
    if is_sparse(table) and table.ndim == 2 and table.shape[0] * table.shape[1] > SMALL_CELLS:
        return *sparse_table(table), None
    table, notes = complete_table(table)
    return table.counts, table.row_labels, table.col_labels, notes, table


def _expected_for(observed: Table, expected: TableLike) -> Matrix:
    """The expected counts, 0 where nothing was observed."""
    expected = Table(expected)
    if expected.shape != observed.shape:
        raise InputError(
            f"observed has shape {observed.shape} but expected has {expected.shape}; "
            "give one expected count for each cell"
        )
    if is_labelled(observed):
        expected = matched(expected, observed.row_labels, observed.col_labels, "expected")
    counted = ~np.isnan(observed.counts)
    if (lacking := counted & np.isnan(expected.counts)).any():
        raise InputError(f"expected has no count in {cell_names(observed, lacking, 3)}; give one")
    return np.where(counted, expected.counts, 0.0)
