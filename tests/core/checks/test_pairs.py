"""The diagonal is right, or refused with a way to pair the labels."""

import numpy as np
import pytest

import refca
from refca import Table
from refca.core.data.sequences import steps_of
from refca.core.data.square import partners
from refca.core.messages import for_command
from tests.core.plain import VOTE, close, refused


def table_of(rows, cols, **options):
    return Table(np.array(VOTE)[:, [2, 0, 1]], rows.split("|"), cols.split("|"), **options)


def chi2s(table):
    return refca.quasi_ca(table, "diagonal").fit.chi2, refca.symmetry(table).chi2


@pytest.mark.parametrize(
    ("rows", "cols"),
    [
        ("Left 1964|Right 1964|Centre 1964", "Centre 1966|Left 1966|Right 1966"),
        ("from_a|from_b|from_c", "to_c|to_a|to_b"),
        ("true cat|true dog|true owl", "predOwl|predCat|predDog"),
        ("Class 1|Class 2|Class 3", "3|1|2"),
        ("Q1|Q2|Q3", "Q3.1|Q1.1|Q2.1"),
        ("Full-time|Part time|Don't know", "Don.t.know|Full.time|part_time"),
        ("<18|18-64|65+", "X65.|X.18|X18.64"),
        ("0.0|1.0|10.0", "10|00|01"),
        ("0.5|1.5|1000", "1,000|0,50|X1.50"),
        ("A+|A-|B", "b|a +|a -"),
        ("कल|काल|किल", "किल.|कल.|काल."),
    ],
)
def test_other_spellings_are_one_state(rows, cols):
    table = table_of(rows, cols)
    close(chi2s(table), chi2s(VOTE))
    note = refca.quasi_symmetry(table).notes[0]
    assert note.kind == "pairs" and f"row {rows.split('|')[0]!r} with column" in note


@pytest.mark.parametrize(
    ("rows", "cols", "pairs"),
    [
        ("1.0|2.0|3.0", "2|3|4", {1: 0, 2: 1}),
        ("-2|-1|0", "-1|0|2", {1: 0, 2: 1}),
        ("zone 1|zone 2|zone 3", "zone 2|zone 3|zone 11", {1: 0, 2: 1}),
        ("a t1|b t1|c t1", "b t2|c t2|d t2", {1: 0, 2: 1}),
        ("well|ill|born", "well|ill|dead", {0: 0, 1: 1}),
        ("Lab|Con|Lib", "Labour|Conservative|Liberal", {0: 0, 1: 1, 2: 2}),
    ],
)
def test_states_on_one_side_and_by_position(rows, cols, pairs):
    table = table_of(rows, cols)
    assert partners(table)[0] == pairs
    square = refca.symmetry(table).table
    assert partners(square)[0] == {i: i for i in range(6 - len(pairs))}


@pytest.mark.parametrize(
    ("rows", "cols"),
    [
        ("Lab|Con|Lib", "Liberal|Labour|Conservative"),
        ("Genève|Bern|Chur", "Chur|Geneve|Bern"),
        ("Managers|Clerks|Farmers", "Farmers|Mangers|Clerks"),
        ("Red 2017|Blue 2017|Other", "Other|Red 2021|Blue 2021"),
        ("1 Farm|2 Mill|3 Desk", "Desk|Farm|Mill"),
        ("AA+|AA-|AA", "AA|AA.|AA..1"),
        ("0|1|2", "V1|V2|V3"),
    ],
)
def test_near_equal_labels_are_refused_until_they_are_paired(rows, cols):
    for fit in refca.symmetry, lambda table: refca.quasi_ca(table, "diagonal"):
        with pytest.raises(refca.InputError, match=r"uncertain.*Table\(table, pair=\[") as caught:
            fit(table_of(rows, cols))
        assert (caught.value.kind, caught.value.option) == ("unpaired", "pair")
    pair = dict(zip(rows.split("|"), np.roll(cols.split("|"), -1), strict=True))
    close(chi2s(Table(table_of(rows, cols), pair=pair)), chi2s(VOTE))


def test_position_or_labels_can_be_chosen():
    sides = "Farm|Low|Own", "Farm|Unskilled|Independent"
    with for_command(), refused("--pair Low,Unskilled --pair Own,Independent…--pair position"):
        partners(table_of(*sides))
    assert partners(table_of(*sides, pair="position"))[0] == {0: 0, 1: 1, 2: 2}
    assert partners(table_of(*sides, pair="labels"))[0] == {0: 0}
    assert partners(table_of(*sides, pair=["labels", ("Own", "Unskilled")]))[0] == {0: 0, 2: 1}
    assert partners(refca.reconstitute(table_of(*sides, pair="position")))[0][2] == 2


def test_bad_pairs():
    with refused("cannot pair ('a', 'q'); give one of the rows 'a', 'b', 'c'"):
        table_of("a|b|c", "x|y|z", pair=[("a", "q")])
    with refused("two partners"):
        table_of("a|b|c", "x|y|z", pair=[("a", "x"), ("b", "x")])
    with refused("cannot pair 'position'"):
        Table(VOTE[:2], pair="position")


def test_a_table_made_from_another_keeps_its_steps():
    table = refca.transitions("abcabbcaacb")
    for derived in Table(table, ignore="c", pair="labels"), refca.symmetry(table).table:
        assert steps_of(derived) is steps_of(table) is not None
