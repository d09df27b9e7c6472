"""The decompositions of a two-way table. Each picks Q and the weights, and no more."""

from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

from refca.core import formulas
from refca.core.arrays import Matrix, Vector
from refca.core.axes.decomposition import skew_svd
from refca.core.axes.fast import SMALL_CELLS, decompose
from refca.core.axes.residuals import Residuals
from refca.core.axes.solution import Solution, solved
from refca.core.axes.sparse import SparseResiduals
from refca.core.data.door import admitted, sparse_table
from refca.core.data.square import Exclude
from refca.core.data.table import (
    Table,
    TableLike,
    cell_names,
    checked_weights,
    filled,
    is_labelled,
    is_sparse,
    kept,
    set_aside,
)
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
    s: Residuals
    if is_sparse(table) and table.ndim == 2 and table.shape[0] * table.shape[1] > SMALL_CELLS:
        counts, rows, cols, notes = sparse_table(table)
        s, fit = SparseResiduals.of(counts), None
    else:
        table, notes = complete_table(table)
        rows, cols = table.row_labels, table.col_labels
        row_sums, col_sums = formulas.margins(table.counts)
        n = float(row_sums.sum())
        s = Residuals(table.counts, None, n, row_sums / n, col_sums / n)
        fit = partial(fit_independence, table, notes)
    found = decompose(s, dimension_count(n_dims, min(s.shape) - 1))
    return solved("ca", s, found, row_labels=rows, col_labels=cols, notes=notes, fit=fit)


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
    factors = None
    if weights in ("alpha-beta", "completed"):
        others = f"{option('weights', 'margins')} and {option('weights', 'modelled')} still work"
        factors = identified_factors(fit, others)
    observed, expected, total, row_weights, col_weights = weighted(
        filled(fit.table), np.nan_to_num(fit.expected), fit.modelled, factors, weights
    )
    rows, cols = row_weights > 0, col_weights > 0
    notes = set_aside(fit.row_labels, fit.col_labels, rows, cols, "empty in the modelled cells")
    cells = np.ix_(rows, cols)
    s = Residuals(observed[cells], expected[cells], total, row_weights[rows], col_weights[cols])
    return solved(
        "quasi_ca",
        s,
        decompose(s, dimension_count(n_dims, min(s.shape) - 1)),
        row_labels=kept(fit.row_labels, rows),
        col_labels=kept(fit.col_labels, cols),
        weighting=weights,
        notes=fit.notes + notes,
        fit=fit,
    )


def weighted(
    f: Matrix, m: Matrix, modelled: Matrix, factors: Any, weights: str
) -> tuple[Matrix, Matrix, float, Vector, Vector]:
    """The observed and fitted tables of a weighting, their divisor, and Dr and Dc; [QCA] §6."""
    n = f.sum()
    if weights == "margins":
        return f, m, n, *formulas.margins(f / n)
    if weights == "modelled":
        return f * modelled, m * modelled, n, *formulas.modelled_margins(f / n, modelled)
    alpha, beta = factors
    if weights == "alpha-beta":
        return f, m, n, *formulas.alpha_beta_weights(alpha, beta)
    r = formulas.completed(f, modelled, n * alpha, beta)
    return r, np.where(modelled, m, r), r.sum(), *formulas.margins(r / r.sum())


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
    counts, size = filled(fit.table), fit.table.shape[0]
    d = formulas.mean_margins(counts / fit.table.n)
    s = Residuals(counts, np.nan_to_num(fit.expected), fit.table.n, d, d, fit.residuals)
    all_free = support.tilt_rank(np.ones(s.shape, bool), fit.design) == size - 1
    planes = max((size - all_free) // 2, 1)  # with all margins fitted, one dimension is trivial
    found = skew_svd(s, (dimension_count(n_dims, 2 * planes) + 1) // 2)
    labels = {"row_labels": fit.row_labels, "col_labels": fit.col_labels}
    return solved("skew_ca", s, found, **labels, notes=fit.notes, fit=fit)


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
    table, notes = admitted(observed)
    f, m, n = filled(table), _expected_for(table, Table(expected)), table.n
    r = checked_weights(row_weights, table.row_labels, "row")
    c = checked_weights(col_weights, table.col_labels, "column")
    unit = 1.0 if np.allclose([r.sum(), c.sum()], 1, rtol=1e-9, atol=0) else n
    s = Residuals(f, m, n, r / unit, c / unit)
    pairs = zip(formulas.margins(f), formulas.margins(m), strict=True)
    centred = all(np.allclose(ours, theirs, rtol=1e-12, atol=0) for ours, theirs in pairs)
    found = decompose(s, dimension_count(n_dims, min(s.shape) - centred))
    labels = {"row_labels": table.row_labels, "col_labels": table.col_labels}
    return solved("generalized_ca", s, found, **labels, notes=notes)


def dimension_count(n_dims: int | None, available: int) -> int:
    """How many dimensions to compute."""
    if n_dims is None:
        return available
    check_whole(n_dims, "n_dims", least=1)
    return min(int(n_dims), available)


def _expected_for(observed: Table, expected: Table) -> Matrix:
    """The expected counts, 0 where nothing was observed."""
    if expected.shape != observed.shape:
        raise InputError(
            f"observed has shape {observed.shape} but expected has {expected.shape}; "
            "give one expected count for each cell"
        )
    same = expected.row_labels == observed.row_labels and expected.col_labels == observed.col_labels
    if is_labelled(observed) and is_labelled(expected) and not same:
        raise InputError("observed and expected differ in their labels; put them in the same order")
    counted = ~np.isnan(observed.counts)
    if (lacking := counted & np.isnan(expected.counts)).any():
        raise InputError(f"expected has no count in {cell_names(observed, lacking, 3)}; give one")
    return np.where(counted, expected.counts, 0.0)
