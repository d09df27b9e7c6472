"""Harmonic analysis against the CA of a table of time spent that is counted here, step by step."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import refca
from refca import Histories, qha
from tests.core.plain import close, counts, refused, same_as_textbook, warned

ROWS = np.random.default_rng(0).integers(3, size=(25, 6)).repeat(2, axis=1)
ROWS[:, :4] %= 2  # state 2 is empty at first
H = Histories.from_sequences(ROWS)


def time_spent(rows, breaks, states=(0, 1, 2)):
    parts = np.split(rows, breaks, axis=1)[1:-1]
    table = np.column_stack([(part == state).sum(axis=1) for part in parts for state in states])
    return table[:, table.any(axis=0)] * 1.0


@pytest.mark.parametrize(
    ("periods", "breaks"),
    [
        (1, [0, 12]),
        (4, [0, 3, 6, 9, 12]),
        ("exact", [0, 2, 4, 6, 8, 10, 12]),
        ([0, 1, 7, 12], [0, 1, 7, 12]),
        (np.array([3, 7, 9]), [3, 7, 9]),
    ],
)
def test_qha_is_ca_of_the_time_spent(periods, breaks):
    table, weights = time_spent(ROWS, breaks), counts(25)
    weighted = Histories.from_sequences(ROWS, weights=weights)
    for solution in qha(H, periods=periods, weights=weights), qha(weighted, periods=periods):
        dims = table.shape[1] - len(breaks) + 1
        same_as_textbook(solution, dims, table * weights[:, None], atol=1e-10)
        close(solution.paper_eigenvalues, solution.eigenvalues * (breaks[-1] - breaks[0]))
        assert (solution.method, solution.breaks.tolist(), solution.dated) == ("qha", breaks, False)
        assert solution.notes == ("Time outside the window, 3 to 9, is not used.",) * (
            breaks[0] > 0
        )


def test_curves_are_mean_scores_and_contributions_add_up():
    solution = qha(H, periods="exact", n_dims=3)
    z, curves = solution.row_coordinates("standard"), solution.curves()
    assert curves.shape == (6, 3, 3) and np.isnan(curves[:2, 2]).all()
    shares = np.zeros((6, 3, 3))
    for period, state in np.argwhere(~np.isnan(curves[:, :, 0])):
        there = ROWS[:, 2 * period] == state
        close(curves[period, state], z[there].mean(axis=0))
        shares[period, state] = there.mean() * z[there].mean(axis=0) ** 2 / 6 / solution.eigenvalues
    close(solution.period_state_contributions, shares)
    close(solution.period_contributions, shares.sum(axis=1))
    close(solution.state_contributions, shares.sum(axis=0))
    close(solution.curves("standard") * solution.singular_values, curves)


def test_the_names_of_periods():
    assert qha(H, periods=4).col_labels[1:3] == ("1 @ [0, 3)", "0 @ [3, 6)")
    assert qha(H, periods=7).periods[1] == "[1.7143, 3.4286)"
    named = Histories.from_sequences(ROWS, steps="abcdefghijkl")
    assert qha(named, periods=[0, 1, 12]).periods == ("a", "b – l")
    assert qha(named, periods=[0, 1.5, 12]).periods == ("[0, 1.5)", "[1.5, 12)")
    for breaks in [-1, 3, 12], [0, 3, 13]:
        assert qha(named, periods=breaks, unobserved="omit").periods[0].startswith("[")


def test_dates():
    start, end = (np.datetime64("2001-01-01") + t.astype(int) for t in (H.start, H.end))
    dated = Histories.from_spells(H.subject, start, end, H.state)
    for breaks in (
        ["2001-01-01", "2001-01-07", "2001-01-13"],
        pd.date_range("2001", "2001-01-13", 3),
    ):
        solution = qha(dated, periods=breaks)
        close(solution.paper_eigenvalues, qha(H, periods=2).paper_eigenvalues)
        assert solution.dated and solution.periods[0] == "[2001-01-01, 2001-01-07)"
    with refused("periods[0] is 0, but the other times are dates"):
        qha(dated, periods=[0, 12])


@pytest.mark.parametrize("unit", [1e-9, 0.1, 1e9 / 7])
@pytest.mark.parametrize("direction", [-np.inf, np.inf])
def test_rounding_in_a_break_leaves_no_sliver_of_a_state(unit, direction):
    h = Histories.from_spells(H.subject, (H.start + 1) * unit, (H.end + 1) * unit, H.state)
    breaks = np.array([1, 5, 13]) * unit
    solution = qha(h, periods=np.nextafter(breaks, direction))
    assert solution.breaks.tolist() == breaks.tolist()
    close(solution.eigenvalues, qha(H, periods=[0, 4, 12]).eigenvalues)
    moved = breaks * [1, 1 + 1e-13, 1]
    assert qha(h, periods=moved).breaks.tolist() == moved.tolist()


GAPPED = ROWS.astype(object)
GAPPED[3, 4:6] = GAPPED[3, 10:] = GAPPED[8, 9:] = None
GAPS = Histories.from_sequences(GAPPED)
LATE = Histories.from_sequences(np.vstack([GAPPED, [None] * 2 + [1] * 10]))


@pytest.mark.parametrize(
    ("treatment", "rows", "dims", "note"),
    [
        ("state", np.where(pd.isna(GAPPED), 3, GAPPED), 7, "it counts as a state, (unobserved)"),
        (
            "extend",
            pd.DataFrame(GAPPED).ffill(axis=1).to_numpy(),
            5,
            "the state before it is taken",
        ),
        ("omit", GAPPED, 7, "it is left out, so that subjects are weighted"),
    ],
)
def test_unobserved_time_gets_the_stated_treatment(treatment, rows, dims, note):
    solution = qha(GAPS, periods=3, unobserved=treatment)
    table = time_spent(rows, [0, 4, 8, 12], range(4))
    close(solution.singular_values, refca.ca(table).singular_values[:dims])
    close(solution.row_coordinates()[:, :4], refca.ca(table).row_coordinates()[:, :4])
    assert solution.notes[0].startswith(f"Subjects with unobserved time: 2; {note}")
    assert solution.states == ("0", "1", "2", "(unobserved)")[: 4 if treatment == "state" else 3]
    assert qha(H, periods=3, unobserved=treatment).states == ("0", "1", "2")


def test_unobserved_time_is_refused_by_subject():
    with refused(
        "subject '3' has no state from 4 to 6 (subjects with such time in the window 0 to 12: 3); "
        "narrow the window with break points in periods, "
        "or set unobserved to 'state', 'extend', 'omit'"
    ):
        qha(LATE, periods=3)
    with refused("subject '25' has no state from 0 to 2…: 1)…to 'state', 'omit'"):
        qha(LATE, periods=3, unobserved="extend")
    assert len(qha(LATE, periods=[2, 4]).row_labels) == 26


def test_a_state_is_extended_into_the_window_from_before_it():
    extended = Histories.from_sequences(pd.DataFrame(GAPPED).ffill(axis=1))
    solution = qha(GAPS, periods=[5, 8, 12], unobserved="extend")
    close(solution.row_coordinates(), qha(extended, periods=[5, 8, 12]).row_coordinates())


def test_subjects_without_weight_or_time_are_set_aside():
    with warned("Left out subjects without weight or time: '0', '25'."):
        solution = qha(LATE, periods=[0, 1, 2], weights=np.arange(26) > 0, unobserved="omit")
    assert solution.row_labels == tuple(map(str, range(1, 25))) and "'25'" in solution.notes[-2]
    close(solution.eigenvalues, [1, 0, 0])


def test_the_number_of_dimensions():
    assert len(qha(Histories.from_sequences(ROWS[:4]), periods="exact").eigenvalues) == 3
    assert qha(Histories.from_sequences([[0, 1], [0, 1]]), periods=2).eigenvalues.tolist() == [0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"periods": 0}, "periods is 0; give a whole number, 1 or more"),
        ({"periods": 2.5}, "periods is 2.5"),
        ({"periods": "all"}, "if not a count or a list of break points, is 'all'; choose one of"),
        ({"periods": [3]}, "two or more break points, each later than the one before"),
        ({"periods": []}, "two or more break points"),
        ({"periods": [0, 5, 5, 12]}, "two or more break points"),
        ({"periods": 10**9}, "25,000,000,000 entries, and the limit is 100,000,000; use fewer"),
        ({"periods": 2, "unobserved": "drop"}, "unobserved is 'drop'; choose one of 'error'"),
        ({"periods": 2, "weights": [1]}, "the subject weights have shape (1,)"),
    ],
)
def test_bad_options_are_refused(options, message):
    with refused(message):
        qha(H, **options)


def test_other_refusals(monkeypatch):
    with refused("qha takes Histories: use Histories.from_spells"):
        qha(ROWS, periods=2)
    with refused("the table is 1 × 2 (subjects × occupied states in periods)"):
        qha(Histories.from_sequences([[0, 1]]), periods=2)
    monkeypatch.setattr("refca.core.data.periods.MAX_ENTRIES", 149)
    with refused("would have 150 entries"):
        qha(H, periods="exact")
    with refused("would have 150 entries"):  # few spells, but a column for each state and break
        qha(Histories.from_sequences([range(30), range(30)]), periods=4)


def test_every_note_is_kept():
    h = replace(GAPS, notes=("As read.",))
    with warned("Left out subjects"):
        notes = qha(h, periods=[0, 11], weights=np.arange(25), unobserved="omit").notes
    assert [note.split()[0] for note in notes] == ["As", "Time", "Subjects", "Left"]
    assert qha(H, periods=[1, 12]).notes == ("Time outside the window, 1 to 12, is not used.",)


def test_messages_give_dates_as_dates():
    dated = replace(GAPS, dated=True)
    with refused("from 1970-01-05 to 1970-01-07 (…the window 1970-01-01 to 1970-01-13: 2)"):
        qha(dated, periods=3)


@pytest.mark.parametrize(
    ("unit", "name"), [(1e-3, "[0, 0.0017143)"), (100, "[0, 171.43)"), (1e6, "[0, 1714286)")]
)
def test_a_period_is_named_to_five_digits_of_its_length(unit, name):
    assert qha(replace(H, start=H.start * unit, end=H.end * unit), periods=7).periods[0] == name


@pytest.mark.parametrize("scale", [1e-160, 1e160])
def test_the_scale_of_weights_and_times_does_not_matter(scale):
    h = replace(H, start=H.start * 2.0**40, end=H.end * 2.0**40, weights=H.weights * scale)
    close(qha(h, periods=3).row_coordinates(), qha(H, periods=3).row_coordinates())
