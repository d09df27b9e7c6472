"""Frames and Series of pandas, polars and pyarrow are read as files are, and matched by name."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import refca
from refca import Table
from refca.core.data.table import cell_names, matched
from refca.core.data.validation import SparseTable
from tests.core.plain import N, close, refused, textbook, warned

F = np.array([[41, 7, 12], [9, 33, 5], [4, 16, 28]])
FRAME = pd.DataFrame(F, ["oak", "elm", "yew"], ["wet", "dry", "bare"])
PEOPLE = pd.DataFrame(
    np.random.default_rng(3).choice(list("pqr"), (40, 3)), columns=["one", "two", "three"]
)
WEIGHTS = pd.Series(np.random.default_rng(4).uniform(1, 5, 40))


@pytest.fixture(params=["pandas", "polars", "pyarrow"])
def frame_of(request):
    library = pytest.importorskip(request.param)
    return library.table if request.param == "pyarrow" else library.DataFrame


def cases(rows, cols):
    i, j = np.divmod(np.repeat(np.arange(F.size), F.ravel()), 3)
    return {"a": np.array(rows)[i], "b": np.array(cols)[j]}


@pytest.mark.parametrize("name", ["All", "Total", "yhteensä"])
@pytest.mark.parametrize("method", [refca.ca, refca.quasi_ca, refca.symmetry, refca.reconstitute])
def test_the_margins_of_a_crosstab_are_dropped(name, method):
    data = cases(list("xyz"), list("xyz"))
    frame = pd.crosstab(data["a"], data["b"], margins=True, margins_name=name)
    with warned(f"Dropped as totals: row {name!r} and column {name!r}") as caught:
        result = method(frame)
    assert result.row_labels == result.col_labels == ("x", "y", "z")
    assert [(w.message.kind, w.filename) for w in caught] == [("totals", __file__)]
    assert method is refca.reconstitute or result.notes[0].option == "totals"


def test_a_table_keeps_every_line_unless_told():
    frame = FRAME.assign(total=[3, 9, 4])
    with refused("'total' has 3 where the other columns add up to 60…to read_table or Table"):
        refca.ca(frame)
    assert refca.ca(Table(frame, totals="keep")).col_labels == tuple(frame.columns)
    assert Table(frame).shape == (3, 4)
    with warned("Dropped as totals"):
        close(Table(frame, totals="drop").counts, F)
    close(Table(frame.assign(remark="x"), ignore=["total", "remark"]).counts, F)
    assert Table(Table(frame), ignore_rows="elm").row_labels == ("oak", "yew")
    with refused("no column 'moist' for ignore; its columns are 'wet'"):
        Table(frame, ignore="moist")


def test_two_levels_with_totals_and_subtotals():
    body = np.vstack([F[:2], F[:2].sum(axis=0), F[1:] + 2, (F[1:] + 2).sum(axis=0)])
    index = [(sex, age) for sex in "fm" for age in ("young", "old", "Total")] + [("All", "")]
    frame = pd.DataFrame([*body, body[2] + body[5]], pd.MultiIndex.from_tuples(index))
    with warned("row 'f Total' and row 'm Total' and row 'All'"):
        assert refca.ca(frame).row_labels == ("f young", "f old", "m young", "m old")


@pytest.mark.parametrize(("name", "digits"), [("Recall", 0), ("UA", 0), ("UA", 1)])
def test_accuracies_go_with_the_totals(name, digits):
    cells = np.full((5, 5), N)
    cells[:3, :3], cells[:3, 3], cells[3, :4] = F, F.sum(axis=1), [*F.sum(axis=0), F.sum()]
    cells[:3, 4], cells[4, :3] = (100 * np.diag(F) / F.sum(axis=k) for k in (1, 0))
    labels = ["a", "b", "c", "Sum", name]
    with warned(f"row {name!r} and column 'Sum' and column {name!r}"):
        close(refca.ca(pd.DataFrame(cells.round(digits), labels, labels)).fit.table.counts, F)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ({"tree": ["oak", "elm", "yew"]}, ("oak", "elm", "yew")),
        ({"tree": ["7", "3", "5"]}, ("7", "3", "5")),
        ({"year": [2004, 1999, 2011]}, ("2004", "1999", "2011")),
        ({"no": [17, 4, 9], "tree": ["oak", "elm", "yew"]}, ("oak", "elm", "yew")),
        ({"sex": ["f", "f", "m"], "wave": [1, 2, 1]}, ("f 1", "f 2", "m 1")),
        ({"s": ["f"] * 3, "age": [5, 5, 9], "wave": [1, 2, 1]}, ("f 5 1", "f 5 2", "f 9 1")),
    ],
)
def test_label_columns(frame_of, labels, expected):
    solution = refca.ca(frame_of(labels | FRAME.to_dict("list")))
    assert (solution.row_labels, solution.col_labels) == (expected, tuple(FRAME.columns))
    close(solution.singular_values, textbook(F)[1][:2])


@pytest.mark.parametrize("rows", [["u", "v", "w"], [12, 5, 40]])
@pytest.mark.parametrize("cols", [["x", "y", "z"], [1, 2, 3]])
def test_a_polars_pivot(rows, cols):
    pl = pytest.importorskip("polars")
    long = pl.DataFrame(cases(rows, cols)).with_columns(one=1)
    fit = refca.ca(long.pivot("b", index="a", values="one", aggregate_function="len")).fit
    assert (fit.row_labels, fit.col_labels) == (tuple(map(str, rows)), tuple(map(str, cols)))
    close(fit.table.counts, F)


def test_a_first_column_in_doubt_is_told_and_can_be_settled(frame_of):
    frame = frame_of({"shop": [2, 3, 1]} | FRAME.to_dict("list"))
    with warned("'shop' is read as labels; if it holds counts, give row_labels=False"):
        assert refca.ca(frame).row_labels == ("2", "3", "1")
    assert Table(frame, row_labels=False).shape == (3, 4)
    assert Table(frame, row_labels=True).shape == (3, 3)


def test_a_frame_without_an_index_does_not_count_its_first_column_silently():
    pl = pytest.importorskip("polars")
    with warned("'shop' is read as counts; if it holds labels, give row_labels=True"):
        refca.ca(pl.DataFrame({"shop": [12, 5, 40]} | FRAME.to_dict("list")))
    assert refca.ca(pl.DataFrame(F)).notes == ()


def test_nulls_and_mistyped_counts(frame_of):
    given = {"k": ["a", "b"], "x": [1, None], "y": [3, 4]}
    close(Table(frame_of(given)).counts, [[1, 3], [N, 4]])
    with refused("row 'a', column 'x' holds '1', which is not a count"):
        Table(frame_of(given | {"x": ["1", "l2"]}))


def test_pyarrow_keeps_the_index_of_pandas():
    table = Table(pytest.importorskip("pyarrow").Table.from_pandas(FRAME))
    assert (table.row_labels, table.col_labels) == (tuple(FRAME.index), tuple(FRAME.columns))


def test_records_keep_their_names(frame_of):
    columns = PEOPLE.to_dict("list") | {"four": [None, *[1, 2, 2] * 13]}
    solution, plain = refca.mca(frame_of(columns)), refca.mca(columns)
    assert solution.col_labels == plain.col_labels
    turned = frame_of(dict(reversed(columns.items())))
    close(solution.project(turned), plain.row_coordinates(), atol=1e-12)


@pytest.mark.parametrize(
    "chosen",
    [
        PEOPLE.sort_values("two"),
        PEOPLE[PEOPLE["one"] != "p"],
        PEOPLE.sample(40, replace=True, random_state=0),
        PEOPLE,
    ],
)
def test_weights_go_by_index(chosen):
    right = refca.mca(chosen.to_numpy(), weights=WEIGHTS.to_numpy()[chosen.index]).eigenvalues
    for weights in WEIGHTS, WEIGHTS.sort_values(), WEIGHTS.to_dict():
        close(refca.mca(chosen, weights=weights).eigenvalues, right)
    close(refca.mca(chosen.to_numpy(), weights=WEIGHTS[chosen.index]).eigenvalues, right)


def test_series_in_a_dict_go_by_index():
    columns = {name: PEOPLE[name].sort_values() for name in PEOPLE}
    right = refca.mca(PEOPLE, weights=WEIGHTS).eigenvalues
    close(refca.mca(columns, weights=WEIGHTS).eigenvalues, right)


def test_weights_whose_names_do_not_fit():
    with refused("the record weights have no entry named '0'"):
        refca.mca(PEOPLE, weights=WEIGHTS.set_axis(range(1, 41)))
    with refused("repeat some names"):
        refca.mca(pd.concat([PEOPLE] * 2).sort_values("one"), weights=pd.concat([WEIGHTS] * 2))
    with warned("matched by position"):
        refca.mca(PEOPLE.rename(index="r{}".format), weights=WEIGHTS.rename("s{}".format))


def test_weights_of_lines_and_subjects_go_by_name():
    expected = np.outer(F.sum(axis=1), F.sum(axis=0)) / F.sum()
    margins = (FRAME.sum(axis=k).sort_index() for k in (1, 0))
    close(refca.generalized_ca(FRAME, expected, *margins).singular_values, textbook(F)[1][:2])
    histories = refca.Histories.from_sequences(PEOPLE)
    right = refca.qha(histories, periods="exact", weights=WEIGHTS.to_numpy()).eigenvalues
    close(refca.qha(histories, periods="exact", weights=WEIGHTS.sort_values()).eigenvalues, right)


def test_the_weights_of_spells_are_those_of_their_lines():
    lines = pd.DataFrame({"id": [2, 2, 1, 1], "t": [0, 1, 0, 1], "w": [5, 5, 7, 7]})
    histories = refca.Histories.from_spells(
        lines.id, lines.t, lines.t + 1, list("abba"), weights=lines.w
    )
    close(histories.weights, [5, 7])


def test_a_table_that_goes_with_another(frame_of):
    rows, cols = ("yew", "oak", "elm"), ("dry", "bare", "wet")
    frame = frame_of({"tree": list(FRAME.index)} | FRAME.to_dict("list"))
    close(matched(frame, rows, cols, "it").counts, FRAME.loc[list(rows), list(cols)])
    new = {"wet": [1, 2, 3], "dry": [4, 5, 9], "bare": [7, 9, 16]}  # like labels, and totals
    close(matched(frame_of(new), None, cols, "it").counts, [[4, 7, 1], [5, 9, 2], [9, 16, 3]])
    close(matched(frame_of(new), ("7", "8", "9"), None, "it").counts, pd.DataFrame(new))
    for line in FRAME.loc["oak"], FRAME.loc["oak"].to_dict(), [7, 12, 41]:
        close(matched(line, None, cols, "it").counts, [[7, 12, 41]])
        close(matched(line, cols, None, "it").counts, [[7], [12], [41]])
    with refused("it needs one count for each of 'dry', 'bare', 'wet', but has 'wet', 'arid'"):
        matched(FRAME.rename(columns={"dry": "arid"}), None, cols, "it")


def test_a_sparse_table_has_labels():
    cells = np.random.default_rng(0).poisson(0.05, (900, 700))
    cells[5] = 0
    table = SparseTable(sparse.coo_array(cells), map("r{}".format, range(900)), range(1, 701))
    assert (table.shape, table.n) == ((900, 700), cells.sum())
    with warned("Left out as empty: rows 'r5'"):
        solution = refca.ca(table, n_dims=2)
    assert (solution.row_labels[5], solution.col_labels[0]) == ("r6", "1")
    close(solution.singular_values, textbook(np.delete(cells, 5, axis=0))[1][:2])
    assert refca.symmetry(SparseTable(sparse.csr_array(F), "abc", "bca")).col_labels == tuple("abc")
    with refused("row 'b', column 'x' holds -1"):
        SparseTable(sparse.csr_array([[1, 2], [-1, 3]]), "ab", "xy")


def test_only_the_first_cells_are_named():
    assert cell_names(Table(FRAME), F < 10, 2) == "('oak', 'dry'), ('elm', 'wet') and 2 more"
    assert cell_names(Table(FRAME), F == 5, 1) == "('elm', 'bare')"


def test_a_note_says_when_the_index_of_the_weights_changes_the_result():
    def noted(result):
        return "by-index" in [getattr(note, "kind", "") for note in result.notes]

    for build in refca.mca, refca.Histories.from_sequences:
        assert noted(build(PEOPLE, weights=WEIGHTS.sort_values()))
        for same in WEIGHTS, WEIGHTS.sort_values().to_numpy(), (0 * WEIGHTS + 2)[::-1]:
            assert not noted(build(PEOPLE, weights=same))
    ids, weights = pd.Series(["a", "b"]), pd.Series([5, 7], [1, 0])
    assert noted(refca.Histories.from_spells(ids, [0, 0], [1, 1], ["x", "y"], weights=weights))
    assert noted(refca.Histories.from_events(ids, [0, 0], ["x", "y"], end=1, weights=weights))


@pytest.mark.parametrize("ignore", ["Notes", "notes", "Notes:z", "notes,z"])
def test_an_ignored_column_of_text_is_not_taken_for_labels(frame_of, ignore):
    columns = {"site": list("abc"), "Notes": list("pqr"), "z": F[0], "x": F[1], "y": F[2]}
    table = Table(frame_of(columns), ignore=ignore)
    assert table.row_labels == ("a", "b", "c")
    assert table.col_labels == (("x", "y") if "z" in ignore else ("z", "x", "y"))


def test_histories_take_the_columns_of_any_frame(frame_of):
    spells = {"id": list("abc"), "from": [0, 0, 0], "to": [1, 2, 3], "state": ["x", None, "y"]}
    frame = frame_of(spells)
    h = refca.Histories.from_spells(*(frame[name] for name in spells))
    assert (h.ids, h.states, h.end.tolist()) == (("a", "b", "c"), ("x", "y"), [1, 3])


@pytest.mark.parametrize("ids", [["b", "a"], ["b", "a", "b"]])
def test_a_dict_of_weights_is_matched_to_the_subjects(ids):
    times, weights = np.arange(len(ids)), {"a": 1, "b": 2}
    spells = refca.Histories.from_spells(ids, times, times + 1, ids, weights=weights)
    events = refca.Histories.from_events(ids, times, ids, end=3, weights=weights)
    for h in spells, events:
        assert (h.ids, h.weights.tolist()) == (("b", "a"), [2, 1])


def test_the_keys_of_a_dict_of_sequences_are_the_subjects():
    h = refca.Histories.from_sequences({"ann": ["in", "out"], "bob": ["out", "out"]})
    assert (h.ids, h.states, h.state.tolist()) == (("ann", "bob"), ("in", "out"), [0, 1, 1])


@pytest.mark.parametrize("values", [{0: "x", 1: "y", 2: "x"}, set("xyz"), np.zeros((3, 2))])
def test_a_variable_that_is_not_a_list_of_values_is_refused(values):
    with refused("give a list of its values"):
        refca.mca({"a": values, "b": list("uuv")})


def test_break_points_in_two_dimensions_are_refused():
    with refused("periods[0] is [0, 1]; give a number or a date"):
        refca.qha(refca.Histories.from_sequences(F), periods=np.array([[0, 1], [2, 3]]))


def test_to_frames_refuses_what_it_cannot_convert():
    with refused("to_frames takes a Table, Fit or Solution, not a SparseTable"):
        refca.to_frames(SparseTable(sparse.csr_array(F)))
