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
    """A log-linear model, fitted to a table by maximum likelihood.

    `independence`, `quasi_independence`, `symmetry` and `quasi_symmetry` return it. Its p values
    assume that the counted observations are independent, and that expected counts are not small.

    Attributes
    ----------
    model : str
        The name of the model.
    table : Table
        The table as it was fitted: without empty rows and columns and, for a symmetry model, with
        the columns in the order of the rows.
    modelled : ndarray of bool
        True in the cells that the model describes, and False in the excluded ones.
    expected : ndarray
        The fitted counts. An excluded cell keeps its observed count, or NaN.
    df : int
        The degrees of freedom as the papers count them: the number of modelled cells minus the
        number of independent parameters.
    df_adjusted : int
        The same, counted on the cells whose fitted count is positive.
    notes : tuple of str
        Remarks and warnings, such as dropped rows, fitted zeros, or small expected counts.
    factors : (ndarray, ndarray) or None
        For quasi-independence, α and β: the fitted count of a modelled cell is n α_i β_j. None for
        other models, and if the factors are not identified.
    design : ndarray or None
        For a symmetry model m_ij = a_i b_j s_ij, the design matrix of log(a_i / b_i), with a row
        for each state. None for other models.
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
        return frozen(ratio(self.residuals, np.where(self.modelled, np.sqrt(self.expected), 0.0)))

    @cached_property
    def chi2(self) -> float:
        """Pearson's χ² = Σ (f - m)² / m, for observed counts f and expected counts m."""
        return float(sum(formulas.chi_square(f, m) for f, m in self._positive_cells()))

    @cached_property
    def g2(self) -> float:
        """The likelihood ratio statistic G² = 2 Σ f log(f / m); van der Heijden (1985), eq. (3)."""
        return float(sum(_deviance(f, m) for f, m in self._positive_cells()))

    @property
    def p_value(self) -> float:
        """The p value of `chi2` on `df` degrees of freedom; 1 if `df` is 0."""
        return upper_tail(self.chi2, self.df)

    @property
    def p_value_adjusted(self) -> float:
        """The p value of `chi2` on `df_adjusted`. Read this one where it differs from `p_value`."""
        return upper_tail(self.chi2, self.df_adjusted)

    def sheets(self) -> dict[str, Sheet]:
        """Give the fit as labelled tables.

        Returns
        -------
        dict
            The tables "expected", "residuals" and "pearson_residuals". `to_frames` makes DataFrames
            of them.
        """
        labels = self.row_labels, self.col_labels
        return {
            "expected": Sheet("Expected counts", *labels, self.expected, ".2f"),
            "residuals": Sheet("Residuals", *labels, self.residuals, ".2f"),
            "pearson_residuals": Sheet("Pearson residuals", *labels, self.pearson_residuals, ".2f"),
        }

    def summary(self) -> str:
        """Describe the fit.

        Returns
        -------
        str
            The model, χ², G², df and the p value, followed by the notes.
        """
        return as_text([*describe(self), *self.notes])

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return as_html([*describe(self), *self.notes], [self.sheets()["pearson_residuals"]])

    def _positive_cells(self) -> Iterator[tuple[Vector, Vector]]:
        """Yield f and m of the cells fitted above 0, in chunks that fit the processor's cache."""
        for rows in runs(len(self.expected), 2**14 // self.expected.shape[1]):
            cells = self.modelled[rows] & (self.expected[rows] > 0)
            yield self.table.counts[rows][cells], self.expected[rows][cells]


def _deviance(f: Vector, m: Vector) -> float:
    """G², as 2 Σ (f log(f / m) - (f - m)). Σ (f - m) is 0, and no term can cancel another."""
    near = np.abs(f - m) < m / 2
    logs = np.log1p(np.where(near, (f - m) / m, 0.0))
    np.log(f / m, where=~near & (f > 0), out=logs)
    return 2 * np.maximum(f * logs - (f - m), 0).sum()


def upper_tail(statistic: float, df: int) -> float:
    """The upper tail probability of χ², accurate even where 1 - cdf rounds to 0."""
    from scipy.special import chdtrc

    return float(chdtrc(df, statistic)) if df else 1.0


def p_text(p: float) -> str:
    """Format a p value. One that underflows is not shown as 0."""
    return "p < 1e-300" if p < 1e-300 else f"p = {p:.3g}"


def describe(fit: Fit) -> list[str]:
    """The lines of text that give the model and its test."""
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
    """The fitted counts, replaced by the observed ones where they differ only by rounding."""
    counts = filled(table)
    exact = (np.abs(counts - fitted) <= 4 * EPS * fitted) | (df_adjusted == 0)
    return np.where(exact, table.counts, fitted)


def fit_notes(table: Table, boundary: Mask, df: int) -> tuple[str, ...]:
    """Point out fitted zeros, and a model that has no degrees of freedom."""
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
