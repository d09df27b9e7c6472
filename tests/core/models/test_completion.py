"""Nora's reconstitution."""

import numpy as np
import pytest

import paper_tables
import refca
from refca import Table, reconstitute
from tests.core.plain import VOTE, VOTE_DIAGONAL, N, close, counts, refused, warned

MASK = np.zeros((8, 7), bool)
MASK[[0, 3, 5], [1, 3, 0]] = True
# Two blocks, of which the zeros between are modelled, and an empty row and column.
BLOCKS = [[1, 2, N, N], [3, 4, 0, 0], [N, N, 5, 0], [N, 0, N, N], [N, N, 0, 0]]

# From R's package datasets, after Goodman (1979): the status of British fathers and their sons.
OCCUPATIONAL_STATUS = [
    [50, 19, 26, 8, 7, 11, 6, 2],
    [16, 40, 34, 18, 11, 20, 8, 3],
    [12, 35, 65, 66, 35, 88, 23, 21],
    [11, 20, 58, 110, 40, 183, 64, 32],
    [2, 8, 12, 23, 25, 46, 28, 12],
    [12, 28, 102, 162, 90, 554, 230, 177],
    [0, 6, 19, 40, 21, 158, 143, 71],
    [0, 3, 14, 32, 15, 126, 91, 106],
]


def test_order_zero_is_the_limit_of_the_papers_table_3():
    table = reconstitute(Table(VOTE, "abc", "abc"), "diagonal")
    close(table.counts.diagonal(), VOTE_DIAGONAL, rtol=1e-14)
    assert (table.counts == VOTE)[~np.eye(3, dtype=bool)].all()
    assert table.row_labels == table.col_labels == ("a", "b", "c")
    close(refca.ca(table).singular_values, refca.quasi_ca(VOTE, "diagonal").singular_values)


@pytest.mark.parametrize("order", [0, 1, 2])
def test_a_table_of_that_order_is_found_again(order):
    f = counts(8, order + 1) @ counts(order + 1, 7, seed=1)
    close(reconstitute(np.where(MASK, N, f), order=order).counts, f, rtol=1e-12)


def test_the_filled_cells_are_given_back_by_their_own_ca():
    f = counts(8, 2) @ counts(2, 7, seed=1) + counts(8, 7, seed=2)
    table = reconstitute(f * 1e9, MASK, order=1)
    close(refca.ca(table).reconstitute(1)[MASK], table.counts[MASK], rtol=1e-12)
    assert (table.counts == f * 1e9)[~MASK].all()


def test_a_cell_whose_limit_is_zero_is_zero():
    f = [[0, 3, 2, 2], [4, 13, 12, 12], [6, 12, 13, 13], [4, 7, 8, 8]]  # of rank 2
    assert reconstitute(f, [(0, 0)], order=1).counts.tolist() == f


def test_an_iteration_goes_on_while_its_steps_grow():
    table = reconstitute([[N, 8, 9, 1], [8, N, 3, 8], [9, 8, 7, 3], [6, 8, 7, 3]], order=1)
    close(refca.ca(table).reconstitute(1).diagonal()[:2], table.counts.diagonal()[:2])


def test_empty_lines_and_complete_tables_come_back_as_they_are():
    f = np.pad(counts(8, 2) @ counts(2, 7, seed=1), (0, 1))
    close(reconstitute(f, np.pad(MASK, (0, 1)), order=1).counts, f)
    assert reconstitute(VOTE, order=5).counts.tolist() == VOTE


def test_more_parameters_than_cells_get_a_warning():
    f = np.outer(counts(4), counts(4, seed=1))
    reconstitute(f, [(0, 0), (1, 1), (2, 2), (2, 3)], order=1)
    with warned("Order 1 has more parameters than modelled cells"):
        reconstitute(f, [(0, 0), (1, 1), (2, 2), (2, 3), (0, 1)], order=1)


@pytest.mark.parametrize(
    ("table", "order", "message"),
    [
        (VOTE, -1, "order is -1; give a whole number, 0 or more"),
        ([[N, 1, 2], [3, 4, 5], [6, 7, 9]], 2, "order 2 reproduces any table…order below 2"),
        ([[N, 1], [1, N]], 0, "not identified in ('0', '0'), ('1', '1'); exclude fewer cells"),
        (BLOCKS, 0, "not identified in ('0', '2'), ('2', '0'), ('2', '1'); exclude"),
        ([[1, 2, N], [3, 4, N], [N, N, N]], 0, "no modelled cell determines the size of '2', '2'"),
        ([[N, 1, 9], [9, 9, 0], [0.5, 5, 9]], 1, "a negative count in ('0', '0'); use a lower"),
    ],
)
def test_what_cannot_be_completed_is_refused(table, order, message):
    with refused(message):
        reconstitute(table, order=order)


def test_an_iteration_that_has_not_settled_is_not_returned(monkeypatch):
    monkeypatch.setattr("refca.core.models.completion.MAX_SWEEPS", 10)
    with refused("order 1 does not converge", refca.ConvergenceError):
        reconstitute(counts(8, 2) @ counts(2, 7, seed=1), MASK, order=1)


@pytest.mark.parametrize("form", [np.array, np.transpose])
def test_an_iteration_that_drives_a_margin_below_zero_is_stopped(form):
    table = [[N, N, 9, 0], [0, 9, 4, 9], [1, 1, 1, 9], [0, 0, 4, 9]]
    with refused("order 1 does not converge on this table; use a", refca.ConvergenceError):
        reconstitute(form(table), order=1)


@pytest.mark.filterwarnings("ignore::refca.RefcaWarning")  # row 0 looks like a measurement
def test_a_small_filled_cell_is_not_taken_for_zero():
    f = np.outer([1e-7, 1, 2, 3, 1], [1, 1, 2, 3, 1]) + np.outer([1, 2, 1, 0, 3], [0, 2, 1, 1, 3])
    close(reconstitute(f, [(0, 0)], order=1).counts[0, 0], 1e-7, rtol=1e-5, atol=0)


@pytest.mark.parametrize(
    ("order", "diagonal"),
    [
        (2, [10.7231, 28.4452, 56.4519, 95.0444, 10.6354, 451.8963, 99.1402, 65.3344]),
        (3, [9.6922, 30.5620, 61.4954, 137.4900, 6.7848, 419.6767, 109.3415, 57.8903]),
    ],
)
def test_an_order_that_diverges_from_order_0_starts_from_the_next_lower(
    order, diagonal, monkeypatch
):
    """The expected values are those of `quasindep(tol = 1e-9)` in GDAtools 2.3."""
    monkeypatch.setattr("refca.core.models.completion.MAX_SWEEPS", 4000)  # gives up sooner
    table = reconstitute(OCCUPATIONAL_STATUS, "diagonal", order=order)
    close(table.counts.diagonal(), diagonal, rtol=0, atol=5e-5)


def test_an_order_can_converge_although_a_lower_one_does_not():
    whorls = paper_tables.load("whorls")
    with warned("Order 3 has more parameters"):
        table, filled = reconstitute(whorls, order=3), np.isnan(whorls.counts)
    close(refca.ca(table).reconstitute(3)[filled], table.counts[filled])


@pytest.mark.parametrize("call", [reconstitute, refca.quasi_independence_iterates])
def test_the_input_is_checked_as_in_the_other_calls(call):
    with pytest.warns(refca.RefcaWarning) as caught:
        call([[50, 30, 20], [10, 30, 60], [25, 35, 40]], "diagonal")
    assert [warning.message.kind for warning in caught] == ["per-cents"]
