"""Totals, subtotals, percentages and bases: the right table, or a warning that leads to it."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest

import refca
from refca.core.checks.derived import derived_rows
from tests.core.plain import close

COUNTS = pd.DataFrame(
    np.random.default_rng(0).integers(100, 900, (6, 4)),
    ["Ayr", "Ely", "Rye", "Diss", "Hove", "Looe"],
    ["own", "rent", "lodge", "other"],
)


def with_rows(*rows):
    """COUNTS, with each (position, label, values) put in."""
    frame = COUNTS.T
    for place, label, values in rows:
        frame.insert(place, label, values, allow_duplicates=True)
    return frame.T


def analysed(frame, **options):
    """The counts that CA gets from the frame's CSV file, and the kinds of the warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        fit = refca.independence(refca.read_table(io.StringIO(frame.to_csv()), **options))
    return fit.table.counts, {w.message.kind: str(w.message) for w in caught}


NORTH, SOUTH, ALL = COUNTS[:3].sum(), COUNTS[3:].sum(), COUNTS.sum()
SIDES = pytest.mark.parametrize("turn", [lambda x: x, np.transpose], ids=["rows", "columns"])


@SIDES
@pytest.mark.parametrize(
    "rows",
    [
        [(3, "North (Total)", NORTH), (7, "South (Total)", SOUTH)],
        [(0, "Total North", NORTH + 1), (4, "Total South", SOUTH - 1)],  # of rounded cells
        [(3, "Subtotal", NORTH), (7, "Subtotal", SOUTH), (8, "Total", ALL)],
        [(0, "Both regions", ALL)],
        [(6, "Whole county", ALL), (7, "Mean", ALL / 6)],
    ],
)
def test_labelled_sums_are_dropped(rows, turn):
    counts, said = analysed(turn(with_rows(*rows)))
    close(counts, turn(COUNTS))
    assert list(said) == ["totals"]


@SIDES
@pytest.mark.parametrize(
    ("kind", "rows"),
    [
        ("sum", [(3, "North", NORTH), (7, "South", SOUTH)]),
        ("sum", [(6, "Arrivals", ALL + np.array([0, 900, 0, 0]))]),  # a misprint
        ("percentage", [(1, "Ayr %", (100 * COUNTS.iloc[0] / ALL).round())]),
        ("percentage", [(6, "k", (100 * COUNTS.iloc[2] / COUNTS.iloc[2].sum()).round(1))]),
        ("percentage", [(2, "k", COUNTS.iloc[1] / ALL)]),
        ("base", [(0, "Unweighted base", [1012, 988, 930, 997])]),
    ],
)
def test_other_derived_rows_get_a_warning_whose_advice_works(kind, rows, turn):
    frame, labels = turn(with_rows(*rows)), [label for _, label, _ in rows]
    counts, said = analysed(frame)
    name = "ignore" if turn is np.transpose else "ignore_rows"
    assert counts.shape == frame.shape and list(said) == [kind]
    assert f"{name}={labels}".replace("'", '"') in said[kind]
    close(analysed(frame, **{name: labels})[0], turn(COUNTS))
    if kind != "base":
        close(analysed(frame, totals="drop")[0], turn(COUNTS))


def test_both_margins_have_a_misprint_and_the_grand_total_is_right():
    frame = with_rows((6, "Arrivals", ALL))
    frame["Leavers"] = frame.sum(axis=1)
    frame.loc["Rye", "Leavers"] += 900
    frame.loc["Arrivals", "rent"] -= 60
    assert list(analysed(frame)[1]) == ["sum"]
    close(analysed(frame, totals="drop")[0], COUNTS)


def test_columns_of_percentages_do_not_hide_a_row_of_totals():
    frame = with_rows((6, "Total", ALL))[["own", "rent"]]
    for name, shares in frame.div(frame.sum(axis=1), axis=0).items():
        frame[f"{name} %"] = (100 * shares).round(1)
    counts, said = analysed(frame)
    assert len(counts) == 6 and "'own %', 'rent %'" in said["percentage"]
    close(analysed(frame, ignore=["own %", "rent %"])[0], COUNTS[["own", "rent"]])


def test_random_counts_are_rarely_taken_for_derived_rows():
    rng, alarms = np.random.default_rng(0), 0
    for _ in range(400):
        shape = rng.integers(3, 9), rng.integers(2, 6)
        counts = rng.poisson(rng.choice([2, 20, 200]) * rng.gamma(1, 1, shape)).astype(float)
        alarms += any(
            d.certain for d in derived_rows(counts, list("abcdefgh")[: shape[0]]).values()
        )
    assert alarms <= 2  # CERTAIN allows about 1 in 300


@pytest.mark.parametrize("place", [1, 7])
def test_a_total_that_leaves_a_row_out_is_still_refused(place):
    frame = with_rows((6, "Total", ALL), (place, "of which young", COUNTS.iloc[0] // 3))
    with pytest.raises(refca.InputError, match="'Total' has"):
        analysed(frame)
    close(analysed(frame, ignore_rows="of which young")[0], COUNTS)
