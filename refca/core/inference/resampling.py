"""A table as the sum of its independent units, and the analysis of units drawn from them again."""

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

LEAST_UNITS = 6


@dataclass(frozen=True, eq=False)
class Sample:
    """The positive cells of the analysed table are `times @ shares`, in the order of `counts`."""

    solution: Solution
    counts: Any  # CSR, of the whole table
    rows: Mask  # the lines of it that are points
    cols: Mask
    unit: str
    shares: Any  # sparse, units × cells: what one unit adds to each cell
    times: Indices  # how often each unit occurs
    notes: tuple[str, ...]

    def replicate(self, rng: np.random.Generator, n_dims: int) -> Decomposition | None:
        """Standard points (NaN if lost) and singular values for a new draw, or None if it fails."""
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
        x = _spread(u / s.row_weights[:, None] ** 0.5, rows)[self.rows]
        y = _spread(v / s.col_weights[:, None] ** 0.5, cols)[self.cols]
        if isinstance(self.solution, CaseSolution):  # each row, drawn or not, by its profile
            x = ratio(self._profiles @ y - s.col_weights @ y[cols[self.cols]], values)
        return x, values, y

    @cached_property
    def size(self) -> float:
        """The effective number of units: fewer than there are, if they are unequal."""
        return float(self._effective(self.shares.sum(axis=1)))

    def behind_points(self) -> tuple[Vector, Vector]:
        """The effective number of units in the modelled cells of each row and each column."""
        from scipy.sparse import csr_array

        cells, method = self.counts.tocoo(), self.solution.method
        used = np.ones(cells.nnz)
        if method in ("quasi_ca", "skew_ca") and (fit := self.solution.fit):
            used *= fit.modelled[cells.row, cells.col]
            used *= (method == "quasi_ca") | (cells.row != cells.col)
        rows, cols = (
            self.shares @ csr_array((used, (np.arange(cells.nnz), line)), (cells.nnz, count))
            for line, count in zip((cells.row, cells.col), cells.shape, strict=True)
        )
        if method == "skew_ca":
            rows = cols = rows + cols
        behind = self._effective(rows)[self.rows], self._effective(cols)[self.cols]
        placed = isinstance(self.solution, CaseSolution)  # by all records, as a profile
        return np.full(len(behind[0]), self.size) if placed else behind[0], behind[1]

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
        """The S of other counts, and the rows and columns that are in it."""
        rows, cols = counts.sum(axis=1) > 0, counts.sum(axis=0) > 0
        if self.solution.method not in ("quasi_ca", "skew_ca"):
            rows, cols = rows & self.rows, cols & self.cols
            if whole_of(self.solution) is None:  # still centred, for which there are quicker routes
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
    """The units behind a solution: its records or subjects if it has any, and else its counts."""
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
            text = "Each row is drawn as one case with its weight. If the weights count cases, "
            text += f"the regions are too wide: use {option('unit', 'counts')}."
            notes.append(WarningNote(text, "frequencies", "unit"))
        unit = unit or ("records" if solution.method == "mca" else "subjects")
    elif steps and not unit and (shares := _by_subject(steps, table, counts)) is not None:
        times, unit = np.ones(shares.shape[0], np.intp), "subjects"
    else:
        if not unit and any(getattr(note, "kind", "") == "per-cents" for note in solution.notes):
            raise InputError(
                "the table looks like proportions, which do not tell how large the sample is",
                way_out=f"analyse the counts, or if these are, say {option('unit', 'counts')}",
                kind="not-counts",
                option="unit",
            )
        shares, times, unit = (
            eye_array(counts.nnz).tocsr(),
            whole_counts(counts.data, "cells"),
            "counts",
        )
        if steps:
            text = "Transitions are taken as independent. If subjects differ, or the past matters, "
            notes.append(WarningNote(text + "the regions are too small.", "pooled", "unit"))
    sample = Sample(solution, counts, rows, cols, unit, shares, times, tuple(notes))
    if times.sum() < LEAST_UNITS or sample.size < LEAST_UNITS / 2:
        problem = f"too few {unit} to resample: {times.sum()}"
        way_out = f"at least {LEAST_UNITS} are needed"
        if times.sum() >= LEAST_UNITS:
            problem += f", so unequal that they weigh like {sample.size:.1f}"
            way_out = "more of them are needed"
        if steps and unit == "subjects":
            way_out += f", or take the transitions as independent with {option('unit', 'counts')}"
        raise InputError(
            problem,
            way_out=way_out,
            kind="too-few-subjects",
            option="unit",
        )
    return sample


def _analysed(solution: Solution) -> tuple[Any, Any, Mask, Mask]:
    """The `Table`, if any, its counts, and which of its rows and columns are the points."""
    if whole := whole_of(solution):
        return whole.table, whole.recipe.observed, whole.rows, whole.cols
    if fit := solution.fit:
        rows = np.isin(fit.row_labels, solution.row_labels)
        return fit.table, filled(fit.table), rows, np.isin(fit.col_labels, solution.col_labels)
    s = residuals_of(solution)  # turning S writes out an indicator table that is held as codes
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


def _spread(points: Matrix, there: Mask) -> Matrix:
    result = np.full((len(there), points.shape[1]), np.nan)
    result[there] = points
    return result
