"""Resampling: a table as the sum of its independent units, and the analysis of a new draw."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from refca.core import recipes
from refca.core.arrays import Indices, Mask, Matrix, Vector, ratio
from refca.core.axes.decomposition import Decomposition
from refca.core.axes.fast import SMALL_CELLS, decompose
from refca.core.axes.groups import CaseSolution, case_weights_of
from refca.core.axes.skew import skew_svd
from refca.core.axes.solution import Solution, residuals_of, whole_of
from refca.core.axes.storage import kept_residuals, residuals
from refca.core.data.sequences import Steps, changes, steps_of
from refca.core.data.table import Table, filled
from refca.core.errors import InputError, check_choice
from refca.core.messages import WarningNote, option
from refca.core.methods import quasi_residuals, skew_residuals
from refca.core.models.independence import fit_quasi_independence
from refca.core.models.symmetry import fit_symmetry

MIN_UNITS = 6  # that can be resampled
FEW_UNITS = 20  # in one row or column; see docs/simulations.md


@dataclass(frozen=True, eq=False)
class Sample:
    """The independent units (counts, subjects or records) of which a table is the sum.

    The positive cells of the table are `times @ shares`, in the order of `counts.data`.
    """

    solution: Solution
    counts: Any  # CSR, of the whole table
    rows: Mask  # which of its rows are points of the map
    cols: Mask
    unit: str
    shares: Any  # sparse, units × cells: what one unit adds to each cell
    times: Indices  # how often each unit occurs
    notes: tuple[str, ...]

    def replicate(self, rng: np.random.Generator, n_dims: int) -> Decomposition | None:
        """Draw the units again, and analyse them; None if the model cannot be fitted.

        The result holds standard coordinates, which are NaN for a row or column that is empty.
        """
        n = self.times.sum()
        counts = self.counts.copy()
        counts.data = self._by_cell @ rng.multinomial(n, self.times / n)
        if self.solution.method in ("quasi_ca", "skew_ca") or np.prod(counts.shape) <= SMALL_CELLS:
            counts = counts.toarray()
        try:
            s, rows, cols = self._refit(counts)
            if min(s.shape) < n_dims:
                return None
            skew = self.solution.method == "skew_ca"
            u, values, v = skew_svd(s, n_dims // 2) if skew else decompose(s, n_dims)
        except InputError:
            return None
        x = _with_gaps(u / s.row_weights[:, None] ** 0.5, rows)[self.rows]
        y = _with_gaps(v / s.col_weights[:, None] ** 0.5, cols)[self.cols]
        if isinstance(self.solution, CaseSolution):  # place every row, drawn or not
            x = ratio(self._profiles @ y - s.col_weights @ y[cols[self.cols]], values)
        return x, values, y

    @cached_property
    def size(self) -> float:
        """The effective number of units: fewer than there are, if they are unequal."""
        return float(self._effective(self.shares.sum(axis=1)))

    def units_in_points(self) -> Vector:
        """The effective number of units in the modelled cells of each row, then of each column."""
        from scipy.sparse import csr_array

        cells = self._modelled
        used, numbers = (cells.data > 0).astype(float), np.arange(cells.nnz)
        rows, cols = (
            self.shares @ csr_array((used, (numbers, index)), (cells.nnz, count))
            for index, count in zip((cells.row, cells.col), cells.shape, strict=True)
        )
        if self.solution.method == "skew_ca":
            rows = cols = rows + cols
        in_rows = self._effective(rows)[self.rows]
        if isinstance(self.solution, CaseSolution):  # a record is placed by the whole sample
            in_rows[:] = self.size
        return np.r_[in_rows, self._effective(cols)[self.cols]]

    @cached_property
    def nearly_pure(self) -> Mask:
        """Which rows, then columns, have few counts outside one cell that holds most of them."""
        cells = self._modelled
        totals = np.r_[cells.sum(axis=1), cells.sum(axis=0)]
        others = totals - np.concatenate([cells.max(axis=k).toarray().ravel() for k in (1, 0)])
        applies = self.solution.method in ("ca", "subset_ca", "quasi_ca")
        return (applies & (others < np.minimum(totals / 3, FEW_UNITS)))[np.r_[self.rows, self.cols]]

    @cached_property
    def _modelled(self) -> Any:
        """`counts` in COO form, with 0 in the cells that do not affect the map."""
        cells, method = self.counts.tocoo(copy=True), self.solution.method
        if method in ("quasi_ca", "skew_ca") and (fit := self.solution.fit):
            cells.data *= fit.modelled[cells.row, cells.col]
            cells.data *= (method == "quasi_ca") | (cells.row != cells.col)
        return cells

    def _effective(self, w: Any) -> Vector:
        """(Σ w)² / Σ w² over the units, for each column of w."""
        return ratio((self.times @ w) ** 2, self.times @ w**2)

    @cached_property
    def _by_cell(self) -> Any:
        return self.shares.T.tocsr()

    @cached_property
    def _profiles(self) -> Any:
        return self.counts.multiply(1 / self.counts.sum(axis=1)[:, None]).tocsr()[:, self.cols]

    def _refit(self, counts: Any) -> tuple[Any, Mask, Mask]:
        """The weighted residuals S of other counts, and the rows and columns that S has."""
        rows, cols = counts.sum(axis=1) > 0, counts.sum(axis=0) > 0
        if self.solution.method not in ("quasi_ca", "skew_ca"):
            rows, cols = rows & self.rows, cols & self.cols
            if whole_of(self.solution) is None:  # not a subset, so faster algorithms apply
                return residuals(recipes.ca(counts[rows][:, cols])), rows, cols
            return kept_residuals(recipes.ca(counts), rows, cols), rows, cols
        fit: Any = self.solution.fit
        counts = np.where(np.isnan(fit.table.counts), np.nan, counts)
        if fit.design is None:
            refit = fit_quasi_independence(Table(counts), fit.modelled)
            return quasi_residuals(refit, str(self.solution.weighting))
        used = rows | cols
        refit = fit_symmetry(fit.model, Table(counts[used][:, used]), fit.design[used])
        return skew_residuals(refit), used, used


def sample_of(solution: Solution, unit: str | None) -> Sample:
    """The units of a solution: its records or subjects if it has any, or else its counts."""
    from scipy.sparse import csr_array, eye_array

    if unit is not None:
        check_choice(unit, "unit", ["counts"])
    table, counts, rows, cols = _analysed(solution)
    counts, steps, notes = csr_array(counts), table and steps_of(table), []
    if isinstance(solution, CaseSolution):
        weights = case_weights_of(solution)
        times = whole_counts(weights, "weights") if unit else np.ones(len(weights), np.intp)
        cells = counts.data / times.repeat(np.diff(counts.indptr))
        shares = csr_array((cells, np.arange(counts.nnz), counts.indptr))
        if not unit and weights.max() > 1 and not (weights % 1).any():
            text = "Each row is resampled as one case, with its weight. If the weights are numbers "
            text += f"of cases, the regions are too wide: use {option('unit', 'counts')}."
            notes.append(WarningNote(text, "frequencies", "unit"))
        unit = unit or ("records" if solution.method == "mca" else "subjects")
    elif steps and not unit and (shares := _by_subject(steps, table, counts)) is not None:
        times, unit = np.ones(shares.shape[0], np.intp), "subjects"
    else:
        if not unit and any(getattr(note, "kind", "") == "per-cents" for note in solution.notes):
            raise InputError(
                "the table looks like proportions, which do not tell how large the sample is",
                way_out=f"analyse the counts; if these are counts, use {option('unit', 'counts')}",
                kind="not-counts",
                option="unit",
            )
        shares, times, unit = (
            eye_array(counts.nnz).tocsr(),
            whole_counts(counts.data, "cells"),
            "counts",
        )
        if steps:
            text = "Transitions are resampled as if they were independent. The regions are too "
            text += "small if subjects differ, or if earlier states affect the next one."
            notes.append(WarningNote(text, "pooled", "unit"))
    sample = Sample(solution, counts, rows, cols, unit, shares, times, tuple(notes))
    if times.sum() < MIN_UNITS or sample.size < MIN_UNITS / 2:
        problem = f"too few {unit} to resample: {times.sum()}"
        way_out = f"at least {MIN_UNITS} are needed"
        if times.sum() >= MIN_UNITS:
            problem += f", so unequal that their effective number is {sample.size:.1f}"
            way_out = "more of them are needed"
        if steps and unit == "subjects":
            way_out += f", or take the transitions as independent with {option('unit', 'counts')}"
        raise InputError(problem, way_out=way_out, kind="too-few-subjects", option="unit")
    return sample


def _analysed(solution: Solution) -> tuple[Any, Any, Mask, Mask]:
    """The `Table`, if any, its counts, and which of its rows and columns are the points."""
    if whole := whole_of(solution):
        return whole.table, whole.recipe.observed, whole.rows, whole.cols
    if fit := solution.fit:
        rows = np.isin(fit.row_labels, solution.row_labels)
        return fit.table, filled(fit.table), rows, np.isin(fit.col_labels, solution.col_labels)
    s = residuals_of(solution)  # transposing S expands an indicator table that is held as codes
    return None, s.transposed().counts.T, np.ones(s.shape[0], bool), np.ones(s.shape[1], bool)


def _by_subject(steps: Steps, table: Table, counts: Any) -> Any:
    """Each subject's count in each positive cell; None if the table is not their sum."""
    from scipy.sparse import csr_array

    number = np.full((len(steps.states),) * 2, -1, np.int32)
    state = {label: k for k, label in enumerate(steps.states)}
    i, j = (np.array([state[x] for x in xs]) for xs in (table.row_labels, table.col_labels))
    cells = counts.tocoo()
    number[i[cells.row], j[cells.col]] = np.arange(counts.nnz)
    (codes, subjects), starts = steps.path, steps.starts
    cell = number[codes[starts], codes[starts + steps.lag]]
    subject, cell = changes(subjects[starts][cell >= 0]).cumsum() - 1, cell[cell >= 0]
    summed = np.array_equal(np.bincount(cell), counts.data)  # a completed table is not
    return csr_array((np.ones(len(cell)), (subject, cell))) if summed else None


def whole_counts(values: Vector, what: str) -> Indices:
    """The values as integers, or an error if they cannot be counts."""
    if (np.abs(values - np.rint(values)) > 1e-9 * values).any() or values.sum() > 2**62:
        raise InputError(
            f"the {what} are not whole counts, and proportions do not tell how large the sample is",
            way_out="analyse the counts themselves",
            kind="not-counts",
        )
    return np.rint(values).astype(np.int64)


def _with_gaps(points: Matrix, there: Mask) -> Matrix:
    """Insert a row of NaN for each point that is not there."""
    result = np.full((len(there), points.shape[1]), np.nan)
    result[there] = points
    return result
