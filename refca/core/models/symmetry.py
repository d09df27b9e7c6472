"""Symmetry, symmetry with free margins, and quasi-symmetry.

All three are m_ij = a_i b_j s_ij with s_ij = s_ji. They differ in the restrictions on the ratios
a_i / b_i, which the source calls tilts: all equal, additive in some groupings, or all free.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from refca.core import formulas
from refca.core.arrays import Matrix
from refca.core.data.categories import encode
from refca.core.data.sequences import sequence_notes
from refca.core.data.square import aligned
from refca.core.data.table import Table, TableLike, filled, set_aside, subtable
from refca.core.data.validation import validated
from refca.core.errors import InputError
from refca.core.models import small_counts, support, tilts
from refca.core.models.fit import Fit, fit_notes, fitted_counts


def symmetry(table: TableLike, *, free_margins: Iterable[Sequence[object]] = ()) -> Fit:
    """Fit the model that moves from state i to state j are as frequent as those from j to i.

    Parameters
    ----------
    table : Table, nested list, array or DataFrame
        Non-negative counts, with the same states in the rows and the columns. Rows are paired with
        columns by label. A cell without a count (NaN or None) is excluded.
    free_margins : list of groupings, optional
        Each grouping has one label for each state, in the order of the rows; states that occur only
        as columns come last. The totals of its groups may then differ between rows and columns.
        In a panel whose states combine several variables, each variable is such a grouping.

    Returns
    -------
    Fit
        The expected counts, the residuals, and the test of the model. `skew_ca` maps the residuals.

    Raises
    ------
    InputError
        If the rows and columns cannot be paired as states, or a grouping lacks a label for a state.
    ConvergenceError
        If some states are linked only by counts that are too small for double precision.

    Notes
    -----
    Without free margins, the expected counts are m_ij = (f_ij + f_ji) / 2, and a complete table of
    I states has I (I - 1) / 2 degrees of freedom. With free margins they are

        m_ij = (f_ij + f_ji) t_i / (t_i + t_j),

    where log t_i is a sum of one parameter for each group that state i is in; see eqs. (4) to (7)
    of the paper. The diagonal is fitted exactly, and so is a cell whose mirror image has no count.

    References
    ----------
    Groenen, P. J. F. and van der Heijden, P. G. M. Analyzing asymmetry of two-wave two-variable
    panel data with generalized correspondence analysis and loglinear models. University of Leiden.

    Examples
    --------
    >>> symmetry([[5, 3], [1, 5]]).expected.tolist()
    [[5.0, 2.0], [2.0, 5.0]]
    >>> panel = [[9, 4, 3, 1], [2, 8, 1, 3], [1, 2, 7, 4], [2, 1, 3, 9]]
    >>> symmetry(panel, free_margins=[["well", "well", "ill", "ill"]]).df
    5
    """
    table, notes = _square(table)
    design = _design(free_margins, table.shape[0])
    name = "symmetry with free margins" if design.shape[1] > 1 else "symmetry"
    return _without_empty_states(name, table, design, notes)


def quasi_symmetry(table: TableLike) -> Fit:
    """Fit the model that a square table is symmetric, apart from differences between its margins.

    Parameters
    ----------
    table : Table, nested list, array or DataFrame
        Non-negative counts, with the same states in the rows and the columns. Rows are paired with
        columns by label. A cell without a count (NaN or None) is excluded.

    Returns
    -------
    Fit
        The expected counts, the residuals, and the test of the model. `skew_ca` maps the residuals.

    Raises
    ------
    InputError
        If the rows and columns cannot be paired as states.
    ConvergenceError
        If some states are linked only by counts that are too small for double precision.

    Notes
    -----
    The model is m_ij = a_i b_j s_ij with s_ij = s_ji; see eq. (9) of the paper. The maximum
    likelihood estimates have the observed row totals, column totals and sums f_ij + f_ji, so the
    residuals are skew-symmetric. They are found by Newton's method. The diagonal is fitted exactly,
    and so is a cell whose mirror image has no count. A complete table of I states has
    (I - 1)(I - 2) / 2 degrees of freedom; `df_adjusted` is lower if some pairs have no moves.

    References
    ----------
    Van der Heijden, P. G. M., de Vries, H. and van Hooff, J. A. R. A. M. (1990). Correspondence
    analysis of transition matrices, with special attention to missing entries and asymmetry.
    Animal Behaviour, 40.

    Examples
    --------
    >>> fit = quasi_symmetry([[0, 3, 1], [1, 0, 3], [3, 1, 0]])
    >>> fit.chi2, fit.df
    (3.0, 1)
    """
    table, notes = _square(table)
    return _without_empty_states("quasi-symmetry", table, np.eye(table.shape[0]), notes)


def fit_symmetry(name: str, table: Table, design: Matrix, notes: tuple[str, ...] = ()) -> Fit:
    """Fit the model in which log(a_i / b_i) is `design` times a vector of parameters."""
    counts, modelled = filled(table), ~np.isnan(table.counts)
    pairs = modelled & modelled.T & ~np.eye(len(counts), dtype=bool)  # other cells fit exactly
    positive = support.positive_pairs(pairs & (counts > 0), design)
    df, df_adjusted = (int(k.sum()) // 2 - support.tilt_rank(k, design) for k in (pairs, positive))
    tilt = tilts.estimate(np.where(positive, counts / table.n, 0.0), positive, design)
    fitted = np.where(positive, formulas.symmetric(counts, tilt), table.counts)
    notes += fit_notes(table, pairs & ~positive & (counts == 0), df)
    expected = fitted_counts(table, fitted, df_adjusted)
    return Fit(name, table, modelled, expected, df, df_adjusted, notes, design=design)


def _square(table: TableLike) -> tuple[Table, tuple[str, ...]]:
    table, notes = validated(table)
    table, pairing = aligned(table)
    return table, notes + pairing


def _without_empty_states(name: str, table: Table, design: Matrix, notes: tuple[str, ...]) -> Fit:
    used = formulas.mean_margins(filled(table)) > 0
    notes += set_aside(table.row_labels, table.col_labels, used, used)
    notes += sequence_notes(table, name)
    fit = fit_symmetry(name, subtable(table, used, used), design[used], notes)
    return small_counts.add_warning(fit)


def _design(groupings: Iterable[Sequence[object]], size: int) -> Matrix:
    """A constant, and one indicator column for each label of each grouping."""
    columns = [np.ones((size, 1))]
    for number, grouping in enumerate(groupings):
        place = f"free_margins[{number}]"
        labels = [] if isinstance(grouping, str) or not np.iterable(grouping) else list(grouping)
        if len(labels) != size:
            raise InputError(
                f"{place} must give one label for each of the {size} states, but is {grouping!r}; "
                "free_margins is a list of such groupings"
            )
        codes, names = encode(labels, place)
        if (codes < 0).any():
            raise InputError(f"{place} has no label for state {codes.argmin()}; give it one")
        columns.append(np.eye(len(names))[codes])
    return np.hstack(columns)
