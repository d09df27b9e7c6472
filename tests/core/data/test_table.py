"""The door: what counts as a table, and what is refused by name."""

import dataclasses
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import paper_tables
import refca
from refca import Table
from tests.core.plain import VOTE, N, close, counts, refused, warned

METHODS = {
    "independence": refca.independence,
    "quasi_independence": lambda f: refca.quasi_independence(f, "diagonal"),
    "symmetry": refca.symmetry,
    "quasi_symmetry": refca.quasi_symmetry,
    "ca": refca.ca,
    "quasi_ca": lambda f: refca.quasi_ca(f, "diagonal"),
    "generalized_ca": lambda f: refca.generalized_ca(f, f, [1, 2, 3], [1, 2, 3]),
    "reconstitute": lambda f: refca.reconstitute(f, "diagonal"),
}
BAD = {
    "row '1', column '0' holds -0.5; counts are finite and not negative": [[1, N], [-0.5, -4]],
    "row '0', column '1' holds inf; counts are finite and not negative": [[N, np.inf], [3, 4]],
    "row '0', column '1' holds -inf": [[0, -np.inf], [3, 4]],
    "row '1', column '1' holds inf": [[1, 2], [3, 10**400]],
    "row '1', column '0' holds 1e+308; divide the table by a constant": [[1e290, 2], [1e308, 4]],
    "row '1', column '0' holds '3', which is not a count; give a number": [[1, 2], ["3", 4]],
    "holds (1+0j), which is not a count": np.ones((2, 2), complex),
    "row 1 has 1 cells but row 0 has 2; make the rows equally long": [[1, 2], [3]],
    "row 2 has 1 cells but row 0 has 2": [[1, 2], [3, 4], 5],
    "the table is 1 × 3; at least 2 rows": [[1, 2, 3]],
    "the table is 3 × 1; at least 2 rows": [[1], [2], [3]],
    "the table is 0 × 0": np.empty((0, 0)),
    "this list has shape (3,); pass a nested list, a 2-D array or a DataFrame": [1, 2, 3],
    "this ndarray has shape (2, 2, 2)": np.ones((2, 2, 2)),
    "DataFrame, not the name of a file": "table.csv",
    "every cell is zero or has no count; pass a table": [[0, 0], [0, N]],
    "duplicate row label 'a'; rename those rows": pd.DataFrame(VOTE, list("aab")),
    "duplicate column label 'b'; rename those columns": pd.DataFrame(VOTE, None, list("abb")),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("message", BAD)
def test_bad_input_is_refused_by_place(method, message):
    with refused(message):
        METHODS[method](BAD[message])


def test_errors_are_value_errors():
    assert issubclass(refca.ConvergenceError, refca.InputError)
    assert issubclass(refca.InputError, ValueError)


@pytest.mark.parametrize("method", METHODS)
def test_the_input_is_neither_changed_nor_frozen(method):
    f = counts(3, 3)
    METHODS[method](f)
    assert (f == counts(3, 3)).all() and f.flags.writeable


def test_results_are_frozen_float64_and_apart_from_the_input():
    f = np.array(VOTE, dtype=float)
    solution = refca.ca(f)
    f[0, 0] = 0
    fit = solution.fit
    assert fit.table.counts[0, 0] == 1586
    for array in fit.table.counts, fit.expected, fit.residuals, solution.singular_values:
        assert array.dtype == np.float64 and not array.flags.writeable
    assert not (solution.row_weights.flags.writeable or fit.modelled.flags.writeable)
    solution.row_coordinates("standard")[:] = 0
    assert solution.row_coordinates("standard").all()
    for result in solution, fit, fit.table:
        with pytest.raises(dataclasses.FrozenInstanceError):
            result.row_labels = ()


@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.int32, np.int64, np.uint64, np.float16])
def test_sums_do_not_overflow_the_type_of_the_input(kind):
    top = 60000 if kind is np.float16 else np.iinfo(kind).max
    fit = refca.independence(np.array([[top, 0], [0, top]], dtype=kind))
    close(fit.chi2, 2.0 * top)


@pytest.mark.parametrize(
    "cells",
    [
        [[1, None], [Decimal("2.5"), Fraction(1, 2)]],
        ((np.True_, N), (2.5, 0.5)),
        [np.array([1, N]), np.array([2.5, 0.5])],
        np.ma.array([[1, 9], [2.5, 0.5]], mask=[[0, 1], [0, 0]]),
        pd.DataFrame([[1, pd.NA], [2.5, 0.5]], dtype="Float64"),
        sparse.coo_array([[1, N], [2.5, 0.5]]),
    ],
)
def test_every_form_of_a_table_reads_the_same(cells):
    table = Table(cells)
    close(np.asarray(table), [[1, N], [2.5, 0.5]])
    assert (table.n, table.shape, table.row_labels) == (4, (2, 2), ("0", "1"))
    assert np.asarray(table, dtype="f4").dtype == "f4" and np.array(table).flags.writeable


def test_labels_are_text_and_come_from_the_input_unless_given():
    index = pd.MultiIndex.from_tuples([("m", 1), ("f", 2)])
    frame = pd.DataFrame([[1, 2], [3, 4]], index, [1990, 2000])
    assert (Table(frame).row_labels, Table(frame).col_labels) == (("m 1", "f 2"), ("1990", "2000"))
    assert Table(Table(frame), None, "xy").row_labels == ("m 1", "f 2")
    assert Table(frame, None, "xy").col_labels == ("x", "y")
    assert Table(pd.DataFrame(VOTE)[1:]).row_labels == ("1", "2")
    vote = paper_tables.load("vote")
    assert refca.ca(vote).row_labels == tuple(vote.row_labels)
    with refused("3 row labels for 2 rows; give one for each"):
        Table(frame, "abc")


def test_a_large_sparse_table_is_not_made_dense():
    with refused("shape (100000, 100000) is too large to make dense…only ca(table, n_dims"):
        refca.quasi_ca(sparse.eye_array(100_000))


@pytest.mark.parametrize("method", [refca.ca, refca.quasi_ca])
def test_empty_lines_are_set_aside_by_name(method):
    f = np.insert(np.insert(VOTE, 1, 0, axis=0), [0, 3], 0, axis=1)
    with warned("Left out as empty: rows 'b'; columns 'v', 'z'.") as caught:
        solution = method(Table(f, "abcd", "vwxyz"))
    assert [warning.filename for warning in caught] == [__file__]
    assert solution.notes == solution.fit.notes == (str(caught[0].message),)
    assert (solution.row_labels, solution.col_labels) == (("a", "c", "d"), ("w", "x", "y"))
    close(solution.row_coordinates(), refca.ca(VOTE).row_coordinates())
    assert solution.fit.df == 4


def test_a_long_list_of_names_is_cut_short():
    with warned("Left out as empty: rows '2', '3', '4', '5', '6', '7', '8', '9'."):
        refca.independence(np.eye(10, 2))
    with warned("'8', '9' and 1 more."):
        refca.independence(np.eye(11, 2))


def test_too_little_is_left_without_the_empty_lines():
    with refused("the table is 1 × 2 without the rows and columns that are empty (rows '1')"):
        refca.ca([[1, 2], [0, 0]])


def test_only_a_text_is_taken_for_the_name_of_a_file():
    with pytest.raises(refca.InputError, match=r"a 2-D array or a DataFrame$"):
        Table(7)
