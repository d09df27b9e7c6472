"""The likelihood ratio test between two nested models."""

from dataclasses import dataclass

import numpy as np

from refca.core.arrays import Matrix
from refca.core.data.table import Table, filled
from refca.core.errors import InputError
from refca.core.models.fit import Fit, upper_tail
from refca.core.models.independence import fit_quasi_independence
from refca.core.models.symmetry import fit_symmetry


@dataclass(frozen=True)
class Comparison:
    """The difference in G² and in df between two fits, and the p of the one on the other."""

    g2: float
    df: int
    p_value: float


def compare(restricted: Fit, general: Fit) -> Comparison:
    """Test a model against a more general one for the same table.

    Parameters
    ----------
    restricted, general : Fit
        Every table that satisfies the first model must satisfy the second. Where one fit set aside
        an empty line that the other kept, df is counted with that line in both.

    Examples
    --------
    >>> from refca import quasi_symmetry, symmetry
    >>> table = [[9, 4, 3], [2, 8, 1], [1, 2, 7]]
    >>> compare(symmetry(table), quasi_symmetry(table)).df
    2
    """
    if not (isinstance(restricted, Fit) and isinstance(general, Fit)):
        raise InputError("compare takes two fits, such as symmetry(table), quasi_symmetry(table)")
    if _counts_by_label(restricted.table) != _counts_by_label(general.table):
        raise InputError("the two fits are of different tables; fit both models to the same one")
    # The models are nested if the general one fits a random member of the restricted one exactly.
    frame = max(restricted, general, key=lambda fit: (fit.design is not None, fit.expected.size))
    noise = np.random.default_rng(0).uniform(1, 2, frame.table.shape)
    member = _refit(restricted, frame.table, noise)
    refitted = _refit(general, frame.table, member.expected)
    if refitted.chi2 > 1e-18 * noise.sum():
        raise InputError(
            f"the first model ({restricted.model}, df {restricted.df}) is not nested in the second "
            f"({general.model}, df {general.df}); pass the restricted model first, and a special "
            "case of the general one"
        )
    g2, df = max(restricted.g2 - general.g2, 0.0), member.df - refitted.df
    return Comparison(g2, df, upper_tail(g2, df))


def _counts_by_label(table: Table) -> dict[str, dict[str, float]]:
    """The positive counts, whatever the order of the lines and whichever empty ones are kept."""
    return {
        row: {col: count for col, count in zip(table.col_labels, line, strict=True) if count}
        for row, line in zip(table.row_labels, filled(table).tolist(), strict=True)
        if any(line)
    }


def _refit(fit: Fit, frame: Table, counts: Matrix) -> Fit:
    """Fit the model of `fit` to other counts, laid out as in `frame`."""
    table = Table(np.where(np.isnan(frame.counts), np.nan, counts))
    row_at = {label: i for i, label in enumerate(frame.row_labels)}
    col_at = {label: j for j, label in enumerate(frame.col_labels)}
    rows, cols = [row_at[x] for x in fit.row_labels], [col_at[x] for x in fit.col_labels]
    if fit.design is not None:
        return fit_symmetry(fit.model, table, fit.design[np.argsort(rows)])
    modelled = ~np.isnan(table.counts)
    modelled[np.ix_(rows, cols)] &= fit.modelled
    return fit_quasi_independence(table, modelled)
