"""Supplementary categories: where groups of the records of MCA, or the subjects of QHA, lie."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from refca.core import formulas
from refca.core.arrays import Indices, Mask, Matrix, Vector, frozen, ratio
from refca.core.axes import summary
from refca.core.axes.solution import Solution
from refca.core.data.categories import encode
from refca.core.data.named import Labels, by_name, positions
from refca.core.data.records import (
    MAX_CATEGORIES,
    record_names,
    variables_of,
    with_missing,
    without_unused,
)
from refca.core.data.table import MAX_DENSE_CELLS
from refca.core.errors import InputError
from refca.core.sheets import Sheet, as_html, as_text


@dataclass(frozen=True, eq=False, repr=False)
class SupplementaryCategories:
    """Categories that took no part in a solution. Arrays have one column for each dimension.

    Attributes
    ----------
    variables, labels : tuple of str
        The variables, and their categories in turn, as "variable=category".
    sizes : array
        The records in each category, or the sum of their weights.
    coordinates : array
        Principal: the mean of the standard points of a category's records.
    squared_cosines : array
    v_tests : array
        How many standard errors that mean lies from 0, if the category were a random sample of
        the records. Weights count as numbers of records.
    correlation_ratios : array
        η² of each variable.
    """

    variables: Labels
    labels: Labels
    sizes: Vector
    coordinates: Matrix
    squared_cosines: Matrix
    v_tests: Matrix
    correlation_ratios: Matrix

    def sheets(self, n_dims: int | None = None) -> dict[str, Sheet]:
        """The categories and the variables in the first `n_dims` dimensions, labelled."""
        parts = [x[:, :n_dims] for x in (self.coordinates, self.squared_cosines, self.v_tests)]
        count = parts[0].shape[1]
        names = [x for name in ("dim", "cos2", "v-test") for x in summary.dimensions(count, name)]
        return {
            "supplementary_categories": Sheet(
                "Supplementary categories: principal coordinates, cos2 and v-tests",
                self.labels,
                ["size", *names],
                np.column_stack([self.sizes, *parts]),
                [".6g", *(spec for spec in (".4f", ".3f", ".2f") for _ in range(count))],
            ),
            "supplementary_correlation_ratios": Sheet(
                "Squared correlation ratios of the supplementary variables",
                self.variables,
                summary.dimensions(count),
                self.correlation_ratios[:, :n_dims],
            ),
        }

    def __repr__(self) -> str:
        return as_text([], self.sheets(2).values()).lstrip()

    def _repr_html_(self) -> str:
        return as_html([], self.sheets(2).values())


@dataclass(frozen=True, eq=False, repr=False)
class CaseSolution(Solution):
    """A `Solution` whose rows are cases: the records of MCA, or the subjects of QHA."""

    _case_weights: Vector  # as given, of the cases that are rows
    _cases: Mask  # which of the cases that were given are rows

    def supplementary_categories(self, variables: Any) -> SupplementaryCategories:
        """Place the categories of further variables in the map, without changing it.

        Parameters
        ----------
        variables : DataFrame, Series, 2-D array, list of rows, or dict of columns
            One value for each case. A frame's index is matched to `row_labels`; otherwise the
            cases are in the order of the analysis. Missing values form a category.
        """
        if hasattr(variables, "to_frame"):
            variables = variables.to_frame()
        names, columns, _ = variables_of(variables)
        if not columns:
            raise InputError("there is no supplementary variable; give one or more")
        names, rows = (
            names or positions(len(columns)),
            self._rows_among(record_names(variables), len(columns[0])),
        )
        labels, found = [], []
        for name, column in zip(names, columns, strict=True):
            codes, categories = with_missing(*encode(column, f"variable {name!r}"), name)
            codes, categories = without_unused(codes[rows], categories)
            if len(categories) > min(MAX_CATEGORIES, MAX_DENSE_CELLS // len(codes)):
                raise InputError(
                    f"supplementary variable {name!r} has {len(categories)} categories",
                    way_out="group its values",
                    kind="too-large",
                )
            labels += [f"{name}={category}" for category in categories]
            found.append(self._groups(codes[:, None] == np.arange(len(categories))))
        ratios = np.vstack([formulas.between_variance(*each).sum(axis=0) for each in found])
        shares, means = map(np.concatenate, zip(*found, strict=True))
        others = np.concatenate([(1 - np.eye(len(x), dtype=int)) @ x for x, _ in found])
        n = self._case_weights.sum()
        cosines = ratio(means**2, formulas.category_distances(shares, others)[:, None])
        v_tests = np.full_like(means, np.nan)  # weights that add up to 1 or less count no records
        if n > 1 + 1e-9:
            v_tests = ratio(means, formulas.standard_errors(shares, others, n)[:, None])
        arrays = map(frozen, (n * shares, means, cosines, v_tests, ratios))
        return SupplementaryCategories(names, tuple(labels), *arrays)

    def _groups(self, membership: Mask) -> tuple[Vector, Matrix]:
        """The share of the cases in each group, and its principal point."""
        means = formulas.category_means(membership, self.row_weights, self._x)
        return self.row_weights @ membership, means * (self.singular_values > 0)

    def _rows_among(self, labels: Labels | None, count: int) -> Indices:
        """Where the cases that are rows stand among `count` cases, which may have labels."""
        rows = np.flatnonzero(self._cases) if count == len(self._cases) else np.arange(count)
        if labels == positions(count) and not set(self.row_labels) <= set(labels):
            labels = None  # a frame's default index
        if labels is not None and tuple(labels[i] for i in rows) != self.row_labels:
            return by_name(labels, self.row_labels, "the supplementary variables", spare=True)
        if len(rows) != len(self.row_labels):
            problem = (
                f"the supplementary variables have {count} values for {len(self._cases)} cases"
            )
            raise InputError(problem, way_out="give one for each case")
        return rows


def case_weights_of(solution: CaseSolution) -> Vector:
    """The weights of the rows, as they were given."""
    return solution._case_weights
