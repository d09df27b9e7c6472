"""The likelihood ratio test between two nested models."""

from dataclasses import dataclass, field

import numpy as np

from refca.core.arrays import Indices, Mask, Matrix
from refca.core.data.table import Table, filled
from refca.core.errors import InputError
from refca.core.messages import WarningNote
from refca.core.models import support
from refca.core.models.fit import Fit, upper_tail
from refca.core.models.independence import fit_quasi_independence
from refca.core.models.symmetry import fit_symmetry


@dataclass(frozen=True)
class Comparison:
    """The likelihood ratio test of a model against a more general one, as `compare` returns it.

    Attributes
    ----------
    g2 : float
        G² of the restricted model minus G² of the general one.
    df : int
        The difference in their degrees of freedom.
    p_value : float
        The p value of `g2` on `df`. If it is small, the general model fits better.
    df_adjusted : int
        The difference in the rank of the two models, on the cells that the restricted one fits
        above 0. It defaults to `df`.
    p_value_adjusted : float
        The p value of `g2` on `df_adjusted`. Read this one where the two differ.
    notes : tuple of str
        The warnings of the restricted fit, which apply to this test too.
    """

    g2: float
    df: int
    p_value: float
    df_adjusted: int = -1
    p_value_adjusted: float = -1.0
    notes: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.df_adjusted < 0:
            vars(self).update(df_adjusted=self.df, p_value_adjusted=self.p_value)


def compare(restricted: Fit, general: Fit) -> Comparison:
    """Test a model against a more general one for the same table, by their likelihood ratio.

    Parameters
    ----------
    restricted : Fit
        The fit of the model to be tested.
    general : Fit
        The fit of a model of which `restricted` is a special case.

    Returns
    -------
    Comparison
        The difference in G², its degrees of freedom and its p value.

    Raises
    ------
    InputError
        If the fits are of different tables, or if the first model is not nested in the second.

    Notes
    -----
    If the restricted model holds, G²(restricted) - G²(general) has approximately a χ² distribution,
    whose df is the difference of those of the two models. If one fit dropped an empty row or column
    that the other kept, df is counted with that row or column in both.

    Comparing symmetry with quasi-symmetry tests whether the row and column margins are equal.

    References
    ----------
    Groenen, P. J. F. and van der Heijden, P. G. M. Analyzing asymmetry of two-wave two-variable
    panel data with generalized correspondence analysis and loglinear models. University of Leiden.

    Examples
    --------
    >>> from refca import quasi_symmetry, symmetry
    >>> table = [[9, 4, 3], [2, 8, 1], [1, 2, 7]]
    >>> compare(symmetry(table), quasi_symmetry(table)).df
    2
    """
    if not (isinstance(restricted, Fit) and isinstance(general, Fit)):
        raise InputError("compare takes two fits, such as symmetry(table), quasi_symmetry(table)")
    if not _same_counts(restricted.table, general.table):
        raise InputError("the two fits are of different tables; fit both models to the same one")
    # The models are nested if the general one fits a random member of the restricted one exactly.
    frame = max(restricted, general, key=lambda fit: (fit.design is not None, fit.expected.size))
    noise = np.random.default_rng(0).uniform(1, 2, frame.table.shape)
    member = refit(restricted, frame.table, noise)
    refitted = refit(general, frame.table, member.expected)
    if refitted.chi2 > 1e-18 * noise.sum():
        raise InputError(
            f"the first model ({restricted.model}, df {restricted.df}) is not nested in the second "
            f"({general.model}, df {general.df}); pass the restricted model first, and a special "
            "case of the general one"
        )
    g2, df = max(restricted.g2 - general.g2, 0.0), member.df - refitted.df
    positive = _laid_out(restricted.expected > 0, restricted.table, general.table)
    adjusted = restricted.df_adjusted - _df_on(positive, general)
    warnings = tuple(note for note in restricted.notes if isinstance(note, WarningNote))
    return Comparison(g2, df, upper_tail(g2, df), adjusted, upper_tail(g2, adjusted), warnings)


def _df_on(cells: Mask, fit: Fit) -> int:
    """The number of these cells minus the rank of the model's design on them."""
    if fit.design is None:
        return support.additive_df(cells & fit.modelled)
    pairs = cells & cells.T & ~np.eye(len(cells), dtype=bool)
    return int(pairs.sum()) // 2 - support.tilt_rank(pairs, fit.design)


def _same_counts(a: Table, b: Table) -> bool:
    """Whether the counts are equal, ignoring the order of rows and columns, and empty ones."""
    return all(np.array_equal(_laid_out(filled(x), x, y), filled(y)) for x, y in ((a, b), (b, a)))


def _places(table: Table, frame: Table) -> tuple[Indices, Indices]:
    """Where each row and column of `table` is in `frame`; -1 if it is not there."""
    row_at = {label: i for i, label in enumerate(frame.row_labels)}
    col_at = {label: j for j, label in enumerate(frame.col_labels)}
    rows = [row_at.get(label, -1) for label in table.row_labels]
    return np.array(rows), np.array([col_at.get(label, -1) for label in table.col_labels])


def _laid_out(values: Matrix, table: Table, frame: Table) -> Matrix:
    """Move values from the cells of `table` to those of `frame`, with 0 in the other cells."""
    return np.pad(values, (0, 1))[np.ix_(*_places(frame, table))]


def refit(fit: Fit, frame: Table, counts: Matrix) -> Fit:
    """Fit the model of `fit` to other counts, laid out as in `frame`."""
    table = Table(np.where(np.isnan(frame.counts), np.nan, counts))
    if fit.design is not None:
        return fit_symmetry(fit.model, table, fit.design[_places(frame, fit.table)[0]])
    excluded = _laid_out(~fit.modelled, fit.table, frame)
    return fit_quasi_independence(table, ~np.isnan(table.counts) & ~excluded)
