"""The public functions that decompose a two-way table.

Each one validates its input, fits a model, takes its matrices from `recipes`, and decomposes them.
"""

from collections.abc import Iterable
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

from refca.core import formulas, recipes
from refca.core.arrays import Mask
from refca.core.axes.fast import SMALL_CELLS, decompose
from refca.core.axes.residuals import Residuals
from refca.core.axes.skew import skew_svd
from refca.core.axes.solution import Solution, make_solution
from refca.core.axes.storage import Whole, kept_residuals, residuals
from refca.core.data.cells import is_sparse
from refca.core.data.named import Labels, checked_weights, chosen, kept, reordering_note
from refca.core.data.square import Exclude
from refca.core.data.table import Table, TableLike, as_table, expected_for, filled, set_aside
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
    """Correspondence analysis (CA) of a two-way table of counts.

    CA shows how a table departs from independence, as a map of its rows and columns.

    Parameters
    ----------
    table : Table, nested list, array, DataFrame or scipy.sparse matrix
        Non-negative counts, with none missing. A large sparse matrix is kept sparse.
    n_dims : int, optional
        Maximum number of dimensions. By default all min(rows, columns) - 1 are computed. For a
        large table, asking for a few is much faster.

    Returns
    -------
    Solution
        The singular values, coordinates, contributions and squared cosines. Its `Solution.fit` is
        the model of independence, unless the table was kept sparse.

    Raises
    ------
    InputError
        If a count is negative, infinite or missing, or fewer than 2 rows or 2 columns have counts.

    Warns
    -----
    RefcaWarning
        If an empty row or column is left out, if the table seems to hold something other than
        counts (such as totals), or if a singular value is 1.

    See Also
    --------
    quasi_ca : CA of a table with excluded or missing cells.

    Notes
    -----
    Let P be the table divided by its total n. Let r and c be the row and column sums of P, and Dr
    and Dc their diagonal matrices. CA is the singular value decomposition::

        Dr^(-1/2) (P - r c') Dc^(-1/2) = U Λ V'

    The standard coordinates are Dr^(-1/2) U for the rows and Dc^(-1/2) V for the columns. The total
    inertia, trace Λ², is Pearson's χ² divided by n.

    References
    ----------
    De Leeuw, J. & van der Heijden, P. G. M. Quasi-correspondence analysis. University of Leiden.
    Section 4.

    Van der Heijden, P. G. M. (1985). Correspondence analysis of transition matrices.
    Kwantitatieve Methoden. Section 3.1.

    Examples
    --------
    >>> ca([[30, 10], [10, 30]]).singular_values.round(12).tolist()
    [0.5]
    """
    counts, rows, cols, notes, table = _complete(table)
    fit = table and partial(fit_independence, table, notes)  # computed on first use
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
    """Correspondence analysis (CA) of some rows and columns, with the weights of the whole table.

    Parameters
    ----------
    table : Table, nested list, array, DataFrame or scipy.sparse matrix
        The whole table of non-negative counts, with none missing.
    rows : list of labels, list of positions from 0, or boolean mask, optional
        The rows to keep. By default all are kept. They stay in the order of the table.
    cols : list of labels, list of positions from 0, or boolean mask, optional
        The columns to keep. By default all are kept. They stay in the order of the table.
    n_dims : int, optional
        Maximum number of dimensions. By default all are computed.

    Returns
    -------
    Solution
        The decomposition of the subset. The total inertia, its shares and the squared cosines
        refer to the subset. Its `Solution.fit` is None.

    Raises
    ------
    InputError
        If a count is negative, infinite or missing, or a row or column is not in the table.

    Warns
    -----
    RefcaWarning
        If an empty row or column is left out, or if the table seems to hold something other than
        counts.

    Notes
    -----
    Let P be the whole table divided by its total, and r and c its row and column sums. Subset CA is
    the singular value decomposition of the chosen rows and columns of::

        S = diag(r)^(-1/2) (P - r c') diag(c)^(-1/2)

    The subset is not centred or weighted again. The inertias of subsets that partition the table
    therefore add up to the inertia of the whole table.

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
    """Quasi-correspondence analysis: correspondence analysis (CA) without some cells of the table.

    Use it for a table whose diagonal would dominate an ordinary CA, or whose cells include
    structural zeros or missing counts. It maps the residuals from quasi-independence.

    Parameters
    ----------
    table : Table, nested list, array or DataFrame
        Non-negative counts. A cell without a count (NaN or None) is always excluded.
    exclude : "diagonal", boolean mask, or list of (row, column) pairs, optional
        The cells to exclude. A mask is True in those cells. A pair holds labels, or positions from
        0, and a list of pairs may also contain "diagonal". In a labelled table, the diagonal
        consists of the cells whose row and column labels match.
    weights : {"completed", "margins", "modelled", "alpha-beta"}, default "completed"
        The row and column weights; see Notes.
    n_dims : int, optional
        Maximum number of dimensions. By default all min(rows, columns) - 1 are computed.

    Returns
    -------
    Solution
        The singular values, coordinates, contributions and squared cosines. Its `Solution.fit` is
        the model of quasi-independence, with χ², G² and the degrees of freedom.

    Raises
    ------
    InputError
        If the table or `exclude` is invalid, or if the weights need α and β and the modelled cells
        do not determine them.
    ConvergenceError
        If the iteration for α and β does not converge.

    Warns
    -----
    RefcaWarning
        If a row or column is left out because its weight is 0, or if the table seems to hold
        something other than counts.

    See Also
    --------
    quasi_independence : The model alone.

    Notes
    -----
    Let P be the table divided by its total n. The maximum likelihood fit Q of quasi-independence
    has q_ij = α_i β_j in the modelled cells and q_ij = p_ij in the excluded ones, which therefore
    have no residual. With the diagonal matrices of weights Dr and Dc, quasi-CA is the singular
    value decomposition::

        Dr^(-1/2) (P - Q) Dc^(-1/2) = U Λ V'

    The standard coordinates are Dr^(-1/2) U and Dc^(-1/2) V. There are four choices of weights:

    "completed"
        Ordinary CA of the completed table R, which has the observed counts in the modelled cells
        and n α_i β_j in the others. P and Q are then proportions of ΣR, the weights are the margins
        of R / ΣR, and the total inertia is χ² / ΣR.
    "margins"
        The row and column sums of P.
    "modelled"
        The row and column sums of P over the modelled cells.
    "alpha-beta"
        α and β, scaled so that Σα = Σβ. The total inertia is χ² / n.

    References
    ----------
    De Leeuw, J. & van der Heijden, P. G. M. Quasi-correspondence analysis. University of Leiden.
    Sections 5 and 6, equation (9).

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
    """Skew-symmetric correspondence analysis: a map of the asymmetry in a square table.

    Parameters
    ----------
    fit : Fit
        A symmetry model, from `symmetry` or `quasi_symmetry`. Its residuals are decomposed.
    n_dims : int, optional
        Maximum number of dimensions, rounded up to an even number. By default all are computed.

    Returns
    -------
    Solution
        The singular values come in equal pairs, and each pair spans a plane: dimensions 1 and 2,
        then 3 and 4, and so on. The column points are the row points turned by a right angle, so
        the map needs the row points only.

    Raises
    ------
    InputError
        If `fit` is not the fit of a symmetry model.

    Notes
    -----
    Let P and Q be the observed and the fitted table, divided by the total. P - Q is skew-symmetric.
    Rows and columns both get the weights d_i = (p_i+ + p_+i) / 2, and with D = diag(d) the
    decomposition is::

        D^(-1/2) (P - Q) D^(-1/2) = U Λ V'

    A plane is read by areas, not by distances. With the row points (x, y) in the scaling
    "symbiplot", and summed over the planes::

        x_i y_j - y_i x_j = (p_ij - q_ij) / (d_i d_j)

    The left side is twice the signed area of the triangle of the origin, i and j. If the turn from
    i to j is counter-clockwise, there are more moves from i to j than the model expects.

    References
    ----------
    Groenen, P. J. F. & van der Heijden, P. G. M. Analyzing asymmetry of two-wave two-variable panel
    data with generalized correspondence analysis and loglinear models. University of Leiden.
    Equations (8) and (9).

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
    """Generalized correspondence analysis: a map of the difference between any two tables.

    Parameters
    ----------
    observed : Table, nested list, array or DataFrame
        Counts or proportions. A cell without a count (NaN or None) has no residual.
    expected : Table, nested list, array or DataFrame
        The values that a model expects, in the same shape and unit as `observed`. If both tables
        have labels, the cells are matched by label.
    row_weights : array or Series
        One positive weight for each row, in the same unit as the tables. If the row weights and the
        column weights both add up to 1, they are taken as proportions instead.
    col_weights : array or Series
        One positive weight for each column, in the same unit as `row_weights`.
    n_dims : int, optional
        Maximum number of dimensions. By default all are computed: min(rows, columns), or one fewer
        if the two tables have the same margins.

    Returns
    -------
    Solution
        The singular values, coordinates, contributions and squared cosines. Its `Solution.fit` is
        None.

    Raises
    ------
    InputError
        If the tables or the weights do not match in shape or labels, a weight is not positive, or
        an observed cell has no expected value.

    Notes
    -----
    Let P and Q be `observed` and `expected`, both divided by the total of `observed`. Let Dr and Dc
    be the diagonal matrices of the weights, as proportions. Escofier's generalized analysis is the
    singular value decomposition::

        Dr^(-1/2) (P - Q) Dc^(-1/2) = U Λ V'

    Every other method in refca is a special case of it.

    References
    ----------
    De Leeuw, J. & van der Heijden, P. G. M. Quasi-correspondence analysis. University of Leiden.
    Equation (9).

    Examples
    --------
    >>> solution = generalized_ca([[30, 10], [10, 30]], [[20, 20], [20, 20]], [40, 40], [40, 40])
    >>> solution.singular_values.round(12).tolist()
    [0.5]
    """
    table = as_table(observed)  # these need not be counts, so no warnings apply
    f, m, n = filled(table), expected_for(table, expected), table.n
    r = checked_weights(row_weights, table.row_labels, "row")
    c = checked_weights(col_weights, table.col_labels, "column")
    unit = 1.0 if all(np.isclose(w.sum(), 1, rtol=1e-9, atol=0) for w in (r, c)) else n
    s = residuals(recipes.generalized_ca(f, m, r, c, unit))
    pairs = zip(formulas.margins(f), formulas.margins(m), strict=True)
    centred = all(np.allclose(ours, theirs, rtol=1e-12, atol=0) for ours, theirs in pairs)
    found = decompose(s, dimension_count(n_dims, min(s.shape) - centred))
    labels = {"row_labels": table.row_labels, "col_labels": table.col_labels}
    notes = reordering_note(row_weights, r, "row") + reordering_note(col_weights, c, "column")
    return make_solution("generalized_ca", s, found, **labels, notes=notes)


def quasi_residuals(fit: Fit, weighting: str) -> tuple[Residuals, Mask, Mask]:
    """The matrix S of `quasi_ca`, and masks of the rows and columns that have a positive weight."""
    factors = None
    if weighting in ("alpha-beta", "completed"):
        others = f"{option('weights', 'margins')} and {option('weights', 'modelled')} still work"
        factors = identified_factors(fit, others)
    f, m = filled(fit.table), np.nan_to_num(fit.expected)
    recipe = recipes.quasi_ca(f, m, fit.modelled, factors, weighting)
    rows, cols = recipe.row_weights > 0, recipe.col_weights > 0
    return kept_residuals(recipe, rows, cols), rows, cols


def skew_residuals(fit: Fit) -> Residuals:
    """The matrix S of `skew_ca`."""
    recipe = recipes.skew_ca(filled(fit.table), np.nan_to_num(fit.expected))
    return Residuals(*recipe, difference=fit.residuals)


def dimension_count(n_dims: int | None, available: int) -> int:
    """The number of dimensions to compute."""
    if n_dims is None:
        return available
    check_whole(n_dims, "n_dims", least=1)
    return min(int(n_dims), available)


def _complete(table: TableLike) -> tuple[Any, Labels, Labels, tuple[str, ...], Table | None]:
    """Validate a table without missing cells, and drop its empty rows and columns.

    Returns the counts, the row and column labels, the notes, and the `Table` (None if sparse).
    """
    if is_sparse(table) and table.ndim == 2 and table.shape[0] * table.shape[1] > SMALL_CELLS:
        return *sparse_table(table), None
    table, notes = complete_table(table)
    return table.counts, table.row_labels, table.col_labels, notes, table
