"""What looks like no counts raises a warning that names it; a clean table raises none."""

import itertools

import numpy as np
import pytest
from scipy import sparse

import paper_tables
import refca
from refca import Table
from refca.core.data import validation
from refca.core.messages import WarningNote, for_command
from tests.core.plain import refused, warned

F = np.array([[41, 7, 12, 20], [9, 33, 5, 61], [4, 16, 28, 3], [52, 11, 9, 30], [17, 45, 38, 8]])
ROWS, COLS = list("vwxyz"), list("abcd")


def warnings_of(call, *args, **options):
    """The warnings in the notes, which must also have been issued."""
    with pytest.warns(refca.RefcaWarning) as caught:
        notes = call(*args, **options).notes
    found = [x for x in notes if isinstance(x, WarningNote) and x.kind != "small-counts"]
    assert [(x, x.kind, x.option) for x in found] == [
        (str(w.message), w.message.kind, w.message.option) for w in caught
    ]
    return found


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(
    ("name", "line", "kind"),
    [
        ("k", [7011, 7012, 7015, 7016, 7019], "identifier"),
        ("k", [1, 2, 3, 4, 5], "identifier"),
        ("k", [60614, 10027, 94110, 30301, 73301], "identifier"),
        ("plot_id", [12, 3, 44, 9, 27], "identifier"),
        ("k", [1987] * 5, "constant"),
        ("k", [2019, 2019, 2020, 2020, 2021], "constant"),
        ("k", [4.2, 7.0, 6.1, 5.5, 3.9], "measurement"),
        ("Altitude (m)", [120, 85, 40, 310, 22], "measurement"),
        ("k", F[:, 0] + F[:, 2], "sum"),
        ("k", F.sum(axis=1), "sum"),
    ],
)
def test_a_row_or_column_that_holds_no_counts(name, line, kind, turned):
    counts, labels = np.insert(F.astype(float), 1, line, axis=1), ["a", name, *COLS[1:]]
    table = Table(counts.T, labels, ROWS) if turned else Table(counts, ROWS, labels)
    (warning,) = warnings_of(refca.ca, table)
    assert (warning.kind, warning.option) == (kind, "ignore_rows" if turned else "ignore")
    assert f'{warning.option}=["{name}"]' in warning
    mended = refca.ca(Table(table, **{warning.option: [name]}))
    assert (mended.notes, mended.fit.table.n) == ((), F.sum())


def test_sums_within_sums_and_in_a_long_table():
    valid = F[:, :3].sum(axis=1)
    table = Table(np.c_[valid + F[:, 3], F[:, :3], valid, F[:, 3]], ROWS, "TabcVd")
    assert 'ignore=["T", "V"]' in warnings_of(refca.independence, table)[0]
    long = np.random.default_rng(0).poisson(30, (300, 6))
    long[40], long[200] = long[41:47].sum(axis=0), long[190:200].sum(axis=0)
    assert 'Table(table, ignore_rows=["40", "200"])' in warnings_of(refca.ca, long)[0]


def test_the_command_is_told_its_flag():
    table = Table(np.c_[F, [1987] * 5], ROWS, [*COLS, "the year"])
    assert "ignore=" in warnings_of(refca.ca, table)[0]
    with for_command():
        assert warnings_of(refca.ca, table)[0].endswith('give --ignore "the year".')
        assert warnings_of(refca.ca, table.counts)[0].endswith("give --ignore 5.")


@pytest.mark.parametrize(("base", "digits"), [(100, 0), (100, 1), (100, 15), (1, 2), (1, 15)])
@pytest.mark.parametrize(
    ("axis", "what"), [(1, "Each row"), (0, "Each column"), (None, "The table")]
)
def test_per_cents(axis, what, base, digits):
    shares = (base * F / F.sum(axis=axis, keepdims=True)).round(digits)
    if axis is None and not digits:  # no different from some hundred cases
        assert validation.validated(shares)[1] == ()
    else:
        (warning,) = warnings_of(refca.ca, shares)
        assert warning.kind == "per-cents" and warning.startswith(f"{what} adds up to {base},")


def test_per_cents_beside_their_base_or_sparse():
    shares = (100 * F / F.sum(axis=1, keepdims=True)).round(1)
    assert warnings_of(refca.ca, np.c_[shares, F.sum(axis=1)])[0].kind == "per-cents"
    cells = np.random.default_rng(0).poisson(0.05, (900, 700))
    shares = sparse.csr_array(cells / cells.sum(axis=1, keepdims=True))
    assert warnings_of(refca.ca, shares, n_dims=1)[0].kind == "per-cents"


def test_other_fractions_get_a_plain_note():
    for counts in F * 1.37, F + 0.5 * (F == 3):
        (note,) = refca.ca(counts).notes
        assert note.kind == "not-whole" and not isinstance(note, WarningNote)


@pytest.mark.parametrize(("low", "high"), [(1, 3), (1, 5), (0, 2)])
def test_codes(low, high):
    codes = np.random.default_rng(1).integers(low, high + 1, (50, 3))
    assert warnings_of(refca.ca, codes[codes.any(axis=1)])[0].kind == "codes"


@pytest.mark.parametrize("name", paper_tables.names())
def test_the_paper_tables_raise_none(name):
    assert validation.validated(paper_tables.load(name))[1] == ()


@pytest.mark.parametrize(
    "counts",
    [
        [[30, 70], [60, 40]],
        [[10, 20, 30], [20, 10, 30], [5, 5, 10]],
        np.outer([1, 2, 3], [11, 23, 34, 7]),
        np.full((4, 4), 2000),
        [[996, 3, 1], [994, 2, 4], [997, 1, 2], [995, 5, 0]],
        np.random.default_rng(0).integers(0, 2, (40, 6)),
        np.random.default_rng(0).poisson(2, (40, 3)),
    ],
)
def test_regular_tables_of_counts_raise_none(counts):
    assert validation.validated(counts)[1] == ()


def test_a_table_is_examined_once(monkeypatch):
    calls, table = [], Table(F[:4])
    monkeypatch.setattr(validation, "count_warnings", lambda *given: calls.append(given) or ())
    for fit in refca.independence, refca.symmetry, refca.quasi_symmetry, refca.ca:
        fit(table)
    assert len(calls) == 1


def test_a_cross_table_is_no_records():
    assert [x.kind for x in warnings_of(refca.mca, F)][:1] == ["cross-table"]
    with refused("look like the counts of a cross-table…use ca"):
        refca.mca(np.random.default_rng(0).poisson(200, (30, 4)))


@pytest.mark.parametrize("name", ["Freq", "persons"])
def test_a_column_of_frequencies(name):
    sex, age, vote = zip(*itertools.product("fm", "ymo", "lr"), strict=True)
    records = {"sex": sex, "age": age, "vote": vote}
    with pytest.raises(refca.InputError, match=f"{name!r} looks like the frequency") as caught:
        refca.mca(records | {name: F.ravel()[:12] + np.arange(12)})
    assert (caught.value.kind, caught.value.option) == ("frequency", "weights")
    with for_command(), warned(f"give --weight {name}."):
        refca.mca(records | {name: [3, 8, 3, 12, 5, 8, 20, 5, 3, 12, 8, 5]})


def test_answers_that_are_numbers_raise_none():
    answers = np.random.default_rng(0).integers(0, 11, (4, 200))
    assert refca.mca(dict(zip(["a", "b", "n", "frequency"], answers, strict=True))).notes == ()
