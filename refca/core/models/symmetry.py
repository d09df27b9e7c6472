"""Symmetry, symmetry with free margins, and quasi-symmetry: one model, with more or fewer tilts."""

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
    """Fit m_ij = m_ji, but for the margins that are left free; Groenen & van der Heijden, (4)-(7).

    Parameters
    ----------
    table : Table, nested list, array or DataFrame
        Rows and columns are the same states, and are paired by label.
    free_margins : list of groupings, optional
        Each grouping gives one label for each state, in the order of the rows (states that are
        only columns come last). The margins of each grouping may differ between the two waves.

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
    """Fit m_ij = a_i b_j s_ij with s_ij = s_ji; van der Heijden, de Vries & van Hooff, eq. (9).

    Parameters
    ----------
    table : Table, nested list, array or DataFrame
        Rows and columns are the same states, and are paired by label.

    Examples
    --------
    >>> fit = quasi_symmetry([[0, 3, 1], [1, 0, 3], [3, 1, 0]])
    >>> fit.chi2, fit.df
    (3.0, 1)
    """
    table, notes = _square(table)
    return _without_empty_states("quasi-symmetry", table, np.eye(table.shape[0]), notes)


def fit_symmetry(name: str, table: Table, design: Matrix, notes: tuple[str, ...] = ()) -> Fit:
    """Fit the model whose log tilts are `design` times free parameters."""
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
