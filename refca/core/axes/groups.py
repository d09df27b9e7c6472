"""Supplementary variables of MCA and harmonic analysis: categorical and numeric."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from refca.core import formulas
from refca.core.arrays import Indices, Mask, Matrix, Vector, frozen, ratio, sums_of_others
from refca.core.axes import summary
from refca.core.axes.solution import Solution
from refca.core.data.categories import encode, is_missing
from refca.core.data.cells import MAX_DENSE_CELLS
from refca.core.data.named import Labels, by_name, kept, positions, texts
from refca.core.data.records import (
    MAX_CATEGORIES,
    record_names,
    variables_of,
    with_missing,
    without_unused,
)
from refca.core.errors import InputError, warn
from refca.core.messages import Note, WarningNote, option, worded
from refca.core.sheets import Sheet, as_html, as_text

MAX_CODES = 12  # a variable with more distinct numbers than this looks like a measurement
NUMBER = re.compile(r"[+-]?[\d.,]*\d([eE][+-]?\d+)?")
WHICH_V_TEST = Note(
    "With survey weights, read the effective v-tests. They assume that the weights do not depend "
    "on the combination of category and score. Read the plain v-tests only if each weight is a "
    "frequency, that is, a number of identical cases.",
    "weighted-v-tests",
)


@dataclass(frozen=True, eq=False, repr=False)
class SupplementaryCategories:
    """The categories of supplementary variables, placed in the map of an MCA or a QHA.

    This is the result of ``solution.supplementary_categories(variables)``. A *case* is a record
    of an MCA or a subject of a QHA, and its *score* is its standard coordinate.

    Attributes
    ----------
    variables : tuple of str
        The names of the variables.
    labels : tuple of str
        The categories of each variable in turn, written as "variable=category".
    sizes : ndarray, shape (categories,)
        The number of cases in each category, or the sum of their weights.
    coordinates : ndarray, shape (categories, dimensions)
        Principal coordinates: the weighted mean score of the cases in each category.
    squared_cosines : ndarray, shape (categories, dimensions)
        The share of a category's squared χ² distance to the origin that lies in each dimension.
    v_tests : ndarray, shape (categories, dimensions)
        The mean score divided by the standard error that it would have if the category were a
        random sample of the cases. Weights are taken as frequencies, as in FactoMineR. The values
        are NaN if the weights add up to 1 or less.
    correlation_ratios : ndarray, shape (variables, dimensions)
        η², the share of the variance of the scores that lies between a variable's categories.
    effective_v_tests : ndarray, shape (categories, dimensions)
        The v-tests for survey weights. They do not depend on the scale of the weights, and they
        equal `v_tests` if there are no weights. They allow for unequal weights, but not for
        clusters or strata, nor for weights that depend on the combination of category and score.

    Notes
    -----
    Let case i have the score z_i and the weight w_i, with Σ w_i = 1. Let g_i be 1 for the members
    of a category and 0 for the others, and let s = Σ w_i g_i. With n cases, whose weights as given
    add up to N::

        coordinate       a = Σ w_i g_i z_i / s
        squared cosine   a² s / (1 - s)
        v-test           a √((N - 1) s / (1 - s))
        effective v-test a s / √V,  V = n / (n - 1) · Σ w_i² (g_i - s)² · Σ w_i² z_i² / Σ w_i²

    If the category is unrelated to the dimension, a v-test is approximately standard normal.

    Examples
    --------
    >>> from refca import mca
    >>> solution = mca({"a": list("xxxxyyyy"), "b": list("uuuvuvvv")})
    >>> found = solution.supplementary_categories({"sex": list("fffmfmmm")})
    >>> found.labels, found.v_tests[:, 0].round(2).tolist()
    (('sex=f', 'sex=m'), [2.29, -2.29])
    """

    variables: Labels
    labels: Labels
    sizes: Vector
    coordinates: Matrix
    squared_cosines: Matrix
    v_tests: Matrix
    correlation_ratios: Matrix
    effective_v_tests: Any = None

    @property
    def notes(self) -> tuple[str, ...]:
        """Advice on which v-test to read, if the cases are weighted."""
        return (WHICH_V_TEST,) if self._weighted else ()

    def sheets(self, n_dims: int | None = None) -> dict[str, Sheet]:
        """Return the results as labelled tables.

        Parameters
        ----------
        n_dims : int, optional
            Maximum number of dimensions to include. By default all are included.

        Returns
        -------
        dict of str to Sheet
            The tables "supplementary_categories" and "supplementary_correlation_ratios". The
            first includes the effective v-tests if the cases are weighted.
        """
        blocks = [
            ("dim", self.coordinates, ".4f"),
            ("cos2", self.squared_cosines, ".3f"),
            ("v-test", self.v_tests, ".2f"),
        ]
        if self._weighted:
            blocks.append(("effective v", self.effective_v_tests, ".2f"))
        return {
            "supplementary_categories": summary.by_dimension(
                "Supplementary categories: principal coordinates, cos2 and v-tests",
                self.labels,
                blocks,
                n_dims,
                first=("size", self.sizes, ".6g"),
            ),
            "supplementary_correlation_ratios": summary.by_dimension(
                "Squared correlation ratios of the supplementary variables",
                self.variables,
                [("dim", self.correlation_ratios, ".4f")],
                n_dims,
            ),
        }

    @property
    def _weighted(self) -> bool:
        effective = self.effective_v_tests
        return effective is not None and not np.allclose(self.v_tests, effective)

    def __repr__(self) -> str:
        return as_text(self.notes, self.sheets(2).values()).lstrip()

    def _repr_html_(self) -> str:
        return as_html(self.notes, self.sheets(2).values())


@dataclass(frozen=True, eq=False, repr=False)
class CaseSolution(Solution):
    """A `Solution` whose rows are cases: the records of an MCA, or the subjects of a QHA."""

    _case_weights: Vector  # the weights of the rows, as they were given
    _cases: Mask  # which of the given cases became rows
    _index: Any  # the index of the given cases, if they came with one

    def supplementary_categories(self, variables: Any) -> SupplementaryCategories:
        """Place the categories of further variables in the map, without changing the map.

        Each category lies at the mean standard coordinate of its cases (records or subjects).

        Parameters
        ----------
        variables : DataFrame, Series, 2-D array, list of rows, or dict of columns
            One value for each case. The index of a DataFrame or Series is matched to the index of
            the analysed data, or else to `row_labels`; other input must be in the order of that
            data. Every distinct value is a category, and the missing values form one more.

        Returns
        -------
        SupplementaryCategories
            The coordinates, squared cosines and v-tests of the categories, and the η² of the
            variables.

        Raises
        ------
        InputError
            If the values cannot be matched to the cases, or a variable has over 1000 categories.

        Warns
        -----
        RefcaWarning
            If a variable looks like a measurement, for which `correlations` is the right method.
            Also if one case has so much weight that the effective v-tests are unreliable.

        Examples
        --------
        >>> from refca import mca
        >>> solution = mca({"a": list("xxxxyyyy"), "b": list("uuuvuvvv")})
        >>> found = solution.supplementary_categories({"sex": list("fffmfmmm")})
        >>> found.correlation_ratios.round(2).tolist()
        [[0.75, 0.25]]
        """
        names, columns, rows = self._matched(variables)
        labels, found = [], []
        for name, column in zip(names, columns, strict=True):
            codes, categories = with_missing(*encode(column, f"variable {name!r}"), name)
            codes, categories = without_unused(codes[rows], categories)
            _check_categorical(name, categories, len(column))
            labels += [f"{name}={category}" for category in categories]
            found.append(self._groups(codes[:, None] == np.arange(len(categories))))
        shares, means, squares = zip(*found, strict=True)
        ratios = [x.sum(axis=0) for x in map(formulas.between_variance, shares, means)]
        (share, others), mean = _within_and_outside(shares), np.concatenate(means)
        cosines = ratio(mean**2, formulas.category_distances(share, others)[:, None])
        total = self._case_weights.sum()
        v_tests = np.full_like(mean, np.nan)
        if total > 1 + 1e-9:  # otherwise the weights cannot be frequencies
            v_tests = ratio(mean, formulas.standard_errors(share, others, total)[:, None])
        effective = ratio(mean, self._effective_standard_errors(share, others, squares))
        arrays = total * share, mean, cosines, v_tests, np.vstack(ratios), effective
        return SupplementaryCategories(names, tuple(labels), *map(frozen, arrays))

    def correlations(self, variables: Any) -> Matrix:
        """Correlate numeric supplementary variables with the dimensions.

        Parameters
        ----------
        variables : DataFrame, Series, 2-D array, list of rows, or dict of columns
            One number for each case (record or subject). The index of a DataFrame or Series is
            matched to the index of the analysed data, or else to `row_labels`; other input must be
            in the order of that data. None and NaN are missing values.

        Returns
        -------
        ndarray, shape (variables, dimensions)
            Pearson's correlation of each variable with the row coordinates, weighted by the row
            weights. It is 0 for a dimension without inertia.

        Raises
        ------
        InputError
            If a value is not a finite number, a variable does not vary, or the values cannot be
            matched to the cases.

        Warns
        -----
        RefcaWarning
            If a variable has missing values. Its correlations are then those of the other cases.

        Notes
        -----
        With weights w, and with the variable u and the coordinates z both centred::

            r = Σ w_i u_i z_i / √(Σ w_i u_i² · Σ w_i z_i²)

        Without missing values this is ``quanti.sup$coord`` of FactoMineR's ``MCA``. FactoMineR
        replaces a missing value by the mean of the variable.

        Examples
        --------
        >>> from refca import mca
        >>> solution = mca({"a": list("xxxxyyyy"), "b": list("uuuvuvvv")})
        >>> solution.correlations({"age": [20, 25, 30, 45, 40, 50, 55, 60]}).round(2).tolist()
        [[-0.96, 0.09]]
        """
        names, columns, rows = self._matched(variables)
        found = []
        for name, column in zip(names, columns, strict=True):
            values = _numbers(name, column)[rows]
            known = ~np.isnan(values)
            if not known.any() or np.nanmin(values) == np.nanmax(values):
                problem = f"supplementary variable {name!r} does not vary, so it has no correlation"
                raise InputError(problem, way_out="leave it out", kind="constant")
            if not known.all():
                text = f"{name!r} is missing for {(~known).sum()} of {len(known)} cases"
                warn(Note(f"{text}; its correlations are those of the others.", "missing-value"))
            found.append(_correlations(values[known], self._x[known], self.row_weights[known]))
        return np.where(self.singular_values > 0, found, 0.0)

    def _groups(self, membership: Mask) -> tuple[Vector, Matrix, Vector]:
        """Each group's sum of row weights, its principal point, and its sum of squared weights."""
        w = self.row_weights
        means = formulas.category_means(membership, w, self._x)
        return w @ membership, means * (self.singular_values > 0), w**2 @ membership

    def _effective_standard_errors(self, share: Vector, others: Vector, squares: Any) -> Matrix:
        """√V / s, in the notation of `SupplementaryCategories`."""
        n, w = len(self.row_weights), self.row_weights
        if w.dtype == float and w.max() ** 2 > 2 / 3 * (w**2).sum():  # the proofs pass symbols
            text = f"One case has {w.max():.0%} of the weight, which makes the effective v-tests"
            warn(WarningNote(f"{text} unreliable. Consider trimming survey weights.", "heavy-case"))
        within, outside = _within_and_outside(squares)
        of_category = (others / share) ** 2 * within + outside  # Σ w² (g - s)² / s²
        of_dimension = w**2 @ self._x**2 / (w**2).sum()
        return (np.outer(of_category, of_dimension) * n / (n - 1)) ** 0.5

    def _matched(self, variables: Any) -> tuple[Labels, list[Any], Indices]:
        """The names and the values of the variables, and the position of each row among those."""
        if hasattr(variables, "to_frame"):
            variables = variables.to_frame()
        names, columns, _ = variables_of(variables)
        if not columns:
            raise InputError("there is no supplementary variable; give one or more")
        rows = rows_among(self, record_names(variables), len(columns[0]))
        return names or positions(len(columns)), columns, rows


def rows_among(solution: CaseSolution, labels: Labels | None, count: int) -> Indices:
    """The position of each row of the solution among `count` cases, which may have labels."""
    given, row_labels = solution._cases, solution.row_labels
    if labels is not None and solution._index is not None:
        # The rows of a dict of Series, or of a MultiIndex, are not labelled as the index is.
        indexed = kept(texts(solution._index), given)
        row_labels = indexed if set(indexed) <= set(labels) else row_labels
    rows = np.flatnonzero(given) if count == len(given) else np.arange(count)
    if labels == positions(count) and not set(row_labels) <= set(labels):
        labels = None  # the default index of a DataFrame
    if labels is not None and tuple(labels[i] for i in rows) != row_labels:
        return by_name(labels, row_labels, "the variables", spare=True)
    if len(rows) != len(row_labels):
        problem = f"the variables have {count} values for {len(given)} cases"
        raise InputError(problem, way_out="give one for each case")
    return rows


def case_weights_of(solution: CaseSolution) -> Vector:
    """The weights of the rows, as they were given."""
    return solution._case_weights


def _within_and_outside(sums: Any) -> tuple[Vector, Vector]:
    """Each category's sum, and that of its variable's other categories."""
    return np.concatenate(sums), np.concatenate(list(map(sums_of_others, sums)))


def _check_categorical(name: str, categories: Labels, n_cases: int) -> None:
    """Warn of a variable that looks like a measurement, and refuse too many categories."""
    count = len(categories)
    numbers = sum(bool(NUMBER.fullmatch(x)) for x in categories)
    measured = numbers > min(MAX_CODES, max(n_cases // 2, 5)) and numbers >= 0.8 * count
    helps = worded("", "supplementary_numeric") if measured else ""
    advice = "group its values"
    if measured:
        advice = f"use {worded('solution.correlations', option(helps, name))}, or {advice}"
    if count > min(MAX_CATEGORIES, MAX_DENSE_CELLS // n_cases):
        problem = f"supplementary variable {name!r} has {count} categories"
        raise InputError(problem, way_out=advice, kind="too-large", option=helps)
    if measured:
        text = (
            f"Supplementary variable {name!r} looks like a measurement. Each of its {numbers} "
            f"numbers is taken as a category, which inflates η². If it is a measurement, {advice}."
        )
        warn(WarningNote(text, "measurement", helps))


def _numbers(name: str, column: Any) -> Vector:
    """The values of a numeric variable as floats, with NaN for a missing value."""
    values = np.asarray(column)
    problem = f"supplementary variable {name!r} must have one finite number for each case"
    way_out = "correct it, or treat it as categorical"
    try:
        if values.dtype.kind not in "biuf":
            values = np.array([np.nan if is_missing(x) else float(x) for x in column])
    except (TypeError, ValueError) as error:
        raise InputError(f"{problem} ({error})", way_out=way_out, kind="not-numeric") from None
    if values.ndim != 1 or np.isinf(values).any():
        raise InputError(problem, way_out=way_out, kind="not-numeric")
    return values.astype(float)


def _correlations(values: Vector, scores: Matrix, weights: Vector) -> Vector:
    """The weighted correlation of one variable with each column of standard scores."""
    w = weights / weights.sum()
    u = values - values[w.argmax()]  # exact for close values, so a large mean costs no digits
    u = u / np.abs(u).max()  # so that the squares neither overflow nor underflow
    u, z = u - w @ u, scores - w @ scores
    spread = np.sqrt(w @ z**2)  # can be mere rounding, if cases with a missing value are left out
    return ratio(w * u @ z, np.sqrt(w @ u**2) * spread * (spread > 1e-12)).clip(-1, 1)
