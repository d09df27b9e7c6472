"""Qualitative harmonic analysis: CA of the time spent in each state and period; Saporta, §3."""

from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np

from refca.core import recipes
from refca.core.arrays import Indices, Mask, Matrix, Vector, frozen
from refca.core.axes import summary
from refca.core.axes.fast import decompose
from refca.core.axes.groups import CaseSolution
from refca.core.axes.solution import Scaling, make_solution
from refca.core.axes.storage import residuals
from refca.core.data.histories import Histories
from refca.core.data.periods import TREATMENTS, break_points, in_window, period_names, time_spent
from refca.core.data.table import Labels, check_size, checked_weights, kept
from refca.core.errors import InputError, check_choice, listed, warn
from refca.core.messages import Note
from refca.core.methods import dimension_count
from refca.core.sheets import Sheet

Unobserved: TypeAlias = Literal["error", "state", "extend", "omit"]


@dataclass(frozen=True, eq=False, repr=False)
class QHASolution(CaseSolution):
    """A `Solution` whose rows are subjects and whose columns are occupied (period, state) pairs.

    The subjects' scores are `row_coordinates`; the paper's z are the standard ones.

    Attributes
    ----------
    states, periods : tuple of str
    breaks : array
        The edges of the periods; days since 1970-01-01 if `dated`.
    dated : bool
    """

    states: Labels
    periods: Labels
    breaks: Vector
    dated: bool
    _columns: Indices  # period × number of states + state

    @property
    def paper_eigenvalues(self) -> Vector:
        """The λ of Saporta's eq. (8): `eigenvalues` times the length T of the window."""
        return self.eigenvalues * (self.breaks[-1] - self.breaks[0])

    def curves(self, scaling: Scaling = "principal") -> Matrix:
        """Each state's point over time, by period, state and dimension; NaN where no one is in it.

        A principal point is the mean standard score of those in the state: a_t of eq. (9).
        """
        return self._by_period_and_state(self.col_coordinates(scaling), np.nan)

    @property
    def period_state_contributions(self) -> Matrix:
        """Each state's share of an eigenvalue in each period, by period, state and dimension."""
        return self._by_period_and_state(self.col_contributions, 0.0)

    @property
    def period_contributions(self) -> Matrix:
        """Each period's share of each eigenvalue: the instants of section 3.5, integrated."""
        return self.period_state_contributions.sum(axis=1)

    @property
    def state_contributions(self) -> Matrix:
        """Each state's share of each eigenvalue: the cumulated contribution of section 3.5."""
        return self.period_state_contributions.sum(axis=0)

    def sheets(self, n_dims: int | None = None, *, rows: bool = True) -> dict[str, Sheet]:
        """Those of any solution, and the contributions of the states and of the periods."""
        sheets = super().sheets(n_dims, rows=rows)
        dims = summary.dimensions(len(self.singular_values[:n_dims]))
        states, periods = (
            self.state_contributions[:, :n_dims],
            self.period_contributions[:, :n_dims],
        )
        return {
            "dimensions": sheets.pop("dimensions"),
            "states": Sheet("Contributions of the states", self.states, dims, states, ".3f"),
            "periods": Sheet("Contributions of the periods", self.periods, dims, periods, ".3f"),
            **sheets,
        }

    def _by_period_and_state(self, values: Matrix, empty: float) -> Matrix:
        result = np.full_like(
            values, empty, shape=(len(self.periods) * len(self.states), values.shape[1])
        )
        result[self._columns] = values
        return result.reshape(len(self.periods), len(self.states), -1)


def qha(
    histories: Histories,
    *,
    periods: Any,
    n_dims: int | None = None,
    weights: Any = None,
    unobserved: Unobserved = "error",
) -> QHASolution:
    """Qualitative harmonic analysis of event histories.

    Parameters
    ----------
    histories : Histories
    periods : int, list of times, or "exact"
        So many equal periods from the first time to the last; or their break points, both ends
        included; or a break at every transition, which solves eq. (8) without approximation.
    n_dims : int, optional
        At most so many dimensions.
    weights : array, optional
        One for each of `histories.ids`, in place of the histories' own.
    unobserved : {"error", "state", "extend", "omit"}
        What to do with time in the window for which a subject has no state (a gap, late entry or
        shorter follow-up): refuse it; count it as a state of its own; let the state before it
        last; or leave it out, which is CA of the observed time but no longer the paper's eq. (8).

    Examples
    --------
    >>> histories = Histories.from_sequences([["in", "in"], ["in", "out"]])
    >>> solution = qha(histories, periods="exact")
    >>> solution.eigenvalues.round(12).tolist(), solution.paper_eigenvalues.round(12).tolist()
    ([0.5], [1.0])
    """
    if not isinstance(histories, Histories):
        raise InputError("qha takes Histories: use Histories.from_spells, _events or _sequences")
    h, breaks, table, rows, columns = _time_table(histories, periods, weights, unobserved)
    s = residuals(recipes.ca(table))
    names, count = period_names(h, breaks), len(h.states)
    trivial = 1 if unobserved == "omit" else len(names)  # each period's columns add up alike
    available = max(min(s.shape[0] - 1, s.shape[1] - trivial), 1)
    return make_solution(
        "qha",
        s,
        decompose(s, dimension_count(n_dims, available)),
        QHASolution,
        row_labels=kept(h.ids, rows),
        col_labels=tuple(f"{h.states[k % count]} @ {names[k // count]}" for k in columns),
        notes=h.notes,
        states=h.states,
        periods=names,
        breaks=frozen(breaks),
        dated=h.dated,
        _columns=columns,
        _case_weights=h.weights[rows],
        _cases=rows,
    )


def _time_table(
    h: Histories, periods: Any, weights: Any, unobserved: str
) -> tuple[Histories, Vector, Any, Mask, Indices]:
    """The histories in their window, the breaks, the time spent, and the lines that have some."""
    check_choice(unobserved, "unobserved", ("error", *TREATMENTS))
    if weights is not None:
        h = replace(h, weights=checked_weights(weights, h.ids, "subject", zero=True))
    breaks = break_points(h, periods)
    h = in_window(h, breaks[0], breaks[-1], unobserved)
    table = time_spent(h, breaks)
    rows, columns = table.sum(axis=1) > 0, np.flatnonzero(table.sum(axis=0))
    if not rows.all():
        names = listed(kept(h.ids, ~rows))
        warn(note := Note(f"Set aside subjects without weight or time: {names}.", "set-aside"))
        h, table = replace(h, notes=(*h.notes, note)), table[rows]
    check_size((rows.sum(), len(columns)), " (subjects × occupied states in periods)")
    return h, breaks, table[:, columns] if len(columns) < table.shape[1] else table, rows, columns
