"""A fitted model, and its statistics."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from refca.core import formulas
from refca.core.arrays import EPS, Mask, Matrix, Vector, frozen, ratio, runs
from refca.core.data.table import Labels, Table, cell_names, filled
from refca.core.messages import Note
from refca.core.models import tilts
from refca.core.sheets import Sheet, as_html, as_text


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A log-linear model fitted to a table by maximum likelihood.

    Attributes
    ----------
    model : str
        The model's name.
    table : Table
        What was fitted: the input without its empty lines, aligned by label for a symmetry model.
    modelled : array of bool
        The cells that the model restricts.
    expected : array
        Fitted counts. An excluded cell keeps its observed count, or NaN.
    df : int
        Modelled cells minus the rank of the design, as the papers print it.
    df_adjusted : int
        The same count on the cells whose fitted value is positive.
    notes : tuple of str
        What a reader must know: lines set aside, fitted zeros, separate blocks.
    factors : (array, array) or None
        α and β of quasi-independence, if they are identified: a modelled cell is n α_i β_j.
    design : array or None
        In a symmetry model, the log tilts of the states are this matrix times free parameters.
    """

    model: str
    table: Table
    modelled: Mask
    expected: Matrix
    df: int
    df_adjusted: int
    notes: tuple[str, ...] = ()
    factors: tuple[Vector, Vector] | None = None
    design: Matrix | None = None

    def __post_init__(self) -> None:
        for array in (self.modelled, self.expected, self.design, *(self.factors or ())):
            if array is not None:
                frozen(array)

    @property
    def row_labels(self) -> Labels:
        """The labels of the rows of `expected`."""
        return self.table.row_labels

    @property
    def col_labels(self) -> Labels:
        """The labels of the columns of `expected`."""
        return self.table.col_labels

    @cached_property
    def residuals(self) -> Matrix:
        """Observed minus expected counts; 0 in excluded cells."""
        r = np.where(self.modelled, self.table.counts - self.expected, 0.0)
        if self.design is not None:
            r = tilts.refined(r, self.expected, self.design)
        return frozen(r)

    @cached_property
    def pearson_residuals(self) -> Matrix:
        """(observed - expected) / √expected, whose squares add up to χ²; 0 in excluded cells."""
        return frozen(ratio(self.residuals, np.sqrt(np.nan_to_num(self.expected))))

    @cached_property
    def chi2(self) -> float:
        """Pearson's χ²."""
        return float(sum(formulas.chi_square(f, m) for f, m in self._positive_cells()))

    @cached_property
    def g2(self) -> float:
        """The likelihood ratio statistic 2 Σ f log(f / m); van der Heijden (1985), eq. (3)."""
        return float(sum(_deviance(f, m) for f, m in self._positive_cells()))

    @property
    def p_value(self) -> float:
        """The p of `chi2` on `df`; 1 if `df` is 0."""
        return upper_tail(self.chi2, self.df)

    @property
    def p_value_adjusted(self) -> float:
        """The p of `chi2` on `df_adjusted`."""
        return upper_tail(self.chi2, self.df_adjusted)

    def sheets(self) -> dict[str, Sheet]:
        """The expected counts and both kinds of residuals, labelled."""
        labels = self.row_labels, self.col_labels
        return {
            "expected": Sheet("Expected counts", *labels, self.expected, ".2f"),
            "residuals": Sheet("Residuals", *labels, self.residuals, ".2f"),
            "pearson_residuals": Sheet("Pearson residuals", *labels, self.pearson_residuals, ".2f"),
        }

    def summary(self) -> str:
        """The model, its statistics and its notes, as text."""
        return as_text([*describe(self), *self.notes])

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return as_html([*describe(self), *self.notes], [self.sheets()["pearson_residuals"]])

    def _positive_cells(self) -> Iterator[tuple[Vector, Vector]]:
        """f and m where the model fits above 0, in runs that fit in the processor's cache."""
        for rows in runs(len(self.expected), 2**14 // self.expected.shape[1]):
            cells = self.modelled[rows] & (self.expected[rows] > 0)
            yield self.table.counts[rows][cells], self.expected[rows][cells]


def _deviance(f: Vector, m: Vector) -> float:
    """In a whole fit Σ (f - m) is 0. Taking it off term by term leaves no signs to cancel."""
    near = np.abs(f - m) < m / 2
    logs = np.log1p(np.where(near, (f - m) / m, 0.0))
    np.log(f / m, where=~near & (f > 0), out=logs)
    return 2 * np.maximum(f * logs - (f - m), 0).sum()


def upper_tail(statistic: float, df: int) -> float:
    """The survival function of χ², which keeps its digits where 1 - cdf is 0."""
    from scipy.special import chdtrc

    return float(chdtrc(df, statistic)) if df else 1.0


def p_text(p: float) -> str:
    """A p value for a reader; one that underflows is not shown as 0."""
    return "p < 1e-300" if p < 1e-300 else f"p = {p:.3g}"


def describe(fit: Fit) -> list[str]:
    """The lines that state a fit."""
    (n_rows, n_cols), excluded = fit.table.shape, int((~fit.modelled).sum())
    size = f"Model: {fit.model}; {n_rows} × {n_cols} table, n = {fit.table.n:.10g}"
    size += f", excluded cells: {excluded}" if excluded else ""
    statistics, test = (
        f"χ² = {fit.chi2:.7g}, G² = {fit.g2:.7g}",
        f"df = {fit.df}, {p_text(fit.p_value)}",
    )
    if fit.df_adjusted == fit.df:
        return [size, f"{statistics}, {test}"]
    return [
        size,
        f"{statistics}, adjusted df = {fit.df_adjusted}, {p_text(fit.p_value_adjusted)}",
        f"Counting the cells fitted as 0, as the papers do: {test}",
    ]


def fitted_counts(table: Table, fitted: Matrix, df_adjusted: int) -> Matrix:
    """The fitted counts, with the observed ones wherever they differ by rounding alone."""
    counts = filled(table)
    exact = (np.abs(counts - fitted) <= 4 * EPS * fitted) | (df_adjusted == 0)
    return np.where(exact, table.counts, fitted)


def fit_notes(table: Table, boundary: Mask, df: int) -> tuple[str, ...]:
    """Say that an estimate lies on the boundary, or that nothing is left to test."""
    notes: list[str] = []
    if boundary.any():
        text = (
            "The estimate lies on the boundary: zero counts force a fit of exactly 0 in "
            f"{cell_names(table, boundary, 4)}. The adjusted df leaves those cells out."
        )
        notes.append(Note(text, "boundary"))
    if df == 0:
        notes.append("With df = 0 the model fits any table exactly, and there is nothing to test.")
    return tuple(notes)
