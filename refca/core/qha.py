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
from refca.core.data.named import Labels, checked_weights, kept, reordering_note
from refca.core.data.periods import TREATMENTS, break_points, in_window, period_names, time_spent
from refca.core.data.table import check_size
from refca.core.errors import InputError, check_choice, listed, warn
from refca.core.messages import Note
from refca.core.methods import dimension_count
from refca.core.sheets import Sheet

Unobserved: TypeAlias = Literal["error", "state", "extend", "omit"]


@dataclass(frozen=True, eq=False, repr=False)
class QHASolution(CaseSolution):
    """The result of `qha`: a `Solution` with subjects as rows and states in periods as columns.

    There is a column for each state that someone occupies in each period. The subjects' scores are
    the row coordinates; the standard ones are the z of Saporta's paper.

    Attributes
    ----------
    states : tuple of str
        The names of the states.
    periods : tuple of str
        The names of the periods.
    breaks : ndarray, shape (periods + 1,)
        The times at which the periods start and end.
    dated : bool
        Whether the times are dates. If so, `breaks` counts days since 1970-01-01.
    """

    states: Labels
    periods: Labels
    breaks: Vector
    dated: bool
    _columns: Indices  # period × number of states + state

    @property
    def paper_eigenvalues(self) -> Vector:
        """The λ of Saporta's equation (8): the eigenvalues times the length T of the window."""
        return self.eigenvalues * (self.breaks[-1] - self.breaks[0])

    def curves(self, scaling: Scaling = "principal") -> Matrix:
        """Return the coordinates of each state over time.

        Parameters
        ----------
        scaling : {"principal", "standard", "symbiplot", "contribution"}, default "principal"
            The scaling, as in `Solution.row_coordinates`. A principal coordinate is the mean
            standard score of the subjects who are in the state, the a_t of Saporta's equation (9).

        Returns
        -------
        ndarray, shape (periods, states, dimensions)
            The coordinates, with NaN where no subject is in the state during the period.
        """
        return self._by_period_and_state(self.col_coordinates(scaling), np.nan)

    @property
    def period_state_contributions(self) -> Matrix:
        """The contribution of each state in each period; shape (periods, states, dimensions)."""
        return self._by_period_and_state(self.col_contributions, 0.0)

    @property
    def period_contributions(self) -> Matrix:
        """Each period's share of each eigenvalue; shape (periods, dimensions).

        This is the contribution of an instant in Saporta's section 3.5, integrated over the period.
        """
        return self.period_state_contributions.sum(axis=1)

    @property
    def state_contributions(self) -> Matrix:
        """Each state's share of each eigenvalue; shape (states, dimensions).

        This is the cumulated contribution in Saporta's section 3.5.
        """
        return self.period_state_contributions.sum(axis=0)

    def sheets(self, n_dims: int | None = None, *, rows: bool = True) -> dict[str, Sheet]:
        """Return the results as labelled tables.

        Parameters
        ----------
        n_dims : int, optional
            Maximum number of dimensions for which points are given. By default all are given.
        rows : bool, default True
            Whether to include the table of the subjects, which can be very long.

        Returns
        -------
        dict of str to Sheet
            "dimensions", the contributions of the "states" and of the "periods", "rows" and
            "columns".
        """
        sheets = super().sheets(n_dims, rows=rows)
        states = self.state_contributions[:, :n_dims]
        periods = self.period_contributions[:, :n_dims]
        dims = summary.dimensions(states.shape[1])
        return {
            "dimensions": sheets.pop("dimensions"),
            "states": Sheet("Contributions of the states", self.states, dims, states, ".3f"),
            "periods": Sheet("Contributions of the periods", self.periods, dims, periods, ".3f"),
            **sheets,
        }

    def _by_period_and_state(self, values: Matrix, empty: float) -> Matrix:
        size = len(self.periods) * len(self.states)
        result = np.full_like(values, empty, shape=(size, values.shape[1]))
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
    """Qualitative harmonic analysis (QHA) of event histories.

    QHA gives each subject scores that summarize which states the subject was in, and when.

    Parameters
    ----------
    histories : Histories
        The state of each subject over time, from `read_histories` or a constructor of `Histories`.
    periods : int, list of times, or "exact"
        How to divide time. An integer gives that many equal periods between the first and the last
        time in the data. A list gives the break points, including both ends; time outside this
        *window* is not used. "exact" starts a period at every transition, which loses nothing.
    n_dims : int, optional
        Maximum number of dimensions. By default all are computed.
    weights : array or Series, optional
        One non-negative weight for each subject, in the order of ``histories.ids``. A Series is
        matched by its index. By default the weights of `histories` are used.
    unobserved : {"error", "state", "extend", "omit"}, default "error"
        What to do with time in the window during which a subject has no state, because of a gap, a
        late entry or an early end. "error" raises an error. "state" counts it as a state of its
        own. "extend" lets the previous state continue. "omit" leaves it out, which gives the CA of
        the observed time and no longer solves Saporta's equation (8).

    Returns
    -------
    QHASolution
        The scores of the subjects, the curves of the states, and their contributions.

    Raises
    ------
    InputError
        If the periods or weights are invalid, or there is unobserved time that `unobserved` does
        not deal with.

    Warns
    -----
    RefcaWarning
        If subjects without weight or time are left out, or if a singular value is 1.

    Notes
    -----
    QHA is the correspondence analysis (CA) of a table with a row for each subject and a column for
    each state in each period. A cell is the time that the subject spent there, times the subject's
    weight. Let X_t be the indicator matrix of the subjects' states at time t, and N_t = X_t' X_t.
    With exact periods and equal weights, the standard row coordinates z solve Saporta's equation
    (8)::

        (∫ X_t N_t^(-1) X_t' dt) z = λ z

    Here λ is the eigenvalue of the CA times the length of the window.

    References
    ----------
    Saporta, G. (1985). Correspondence analysis for categorical stochastic processes. Advances in
    Multivariate Analysis, 365-376. Section 3.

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
    trivial = 1 if unobserved == "omit" else len(names)  # one for each period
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
        _index=None,
    )


def _time_table(
    h: Histories, periods: Any, weights: Any, unobserved: str
) -> tuple[Histories, Vector, Any, Mask, Indices]:
    """Validate the arguments of `qha`, and build its table.

    Returns the histories cut to the window, the break points, the table of time spent, and the
    subjects and columns that remain after the empty ones are dropped.
    """
    check_choice(unobserved, "unobserved", ("error", *TREATMENTS))
    if weights is not None:
        w = checked_weights(weights, h.ids, "subject", zero=True)
        h = replace(h, weights=w, notes=h.notes + reordering_note(weights, w, "subject"))
    breaks = break_points(h, periods)
    h = in_window(h, breaks[0], breaks[-1], unobserved)
    table = time_spent(h, breaks)
    rows, columns = table.sum(axis=1) > 0, np.flatnonzero(table.sum(axis=0))
    if not rows.all():
        names = listed(kept(h.ids, ~rows))
        warn(note := Note(f"Left out subjects without weight or time: {names}.", "set-aside"))
        h, table = replace(h, notes=(*h.notes, note)), table[rows]
    check_size((rows.sum(), len(columns)), " (subjects × occupied states in periods)")
    return h, breaks, table[:, columns] if len(columns) < table.shape[1] else table, rows, columns
