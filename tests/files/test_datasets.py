"""SPSS, Stata and Parquet files."""

import decimal
import io
import sys

import numpy as np
import pandas as pd
import pytest

import refca
from refca.files.formats import datasets
from tests.files.reading import parts, refusal

FRAME = pd.DataFrame({"pet": ["cat", "dög, old", "", "cat"], "kids": [1, 2, 2, None], "w": 1.125})
LABELS = {"kids": {1: "one", 2: "two"}}


@pytest.fixture(params=["sav", "dta"])
def labelled(request, tmp_path):
    """A function that saves a frame with value labels."""
    pyreadstat = pytest.importorskip("pyreadstat")

    def save(frame, labels):
        path = tmp_path / f"data.{request.param}"
        if request.param == "sav":
            pyreadstat.write_sav(frame, str(path), variable_value_labels=labels)
        else:
            frame.to_stata(path, write_index=False, value_labels=labels, version=118)
        return path

    return save


@pytest.fixture
def pa():
    return pytest.importorskip("pyarrow")


def parquet(frame):
    return io.BytesIO(frame.to_parquet())


def test_values_come_as_their_labels(labelled, pa):
    frame = FRAME.assign(kids=FRAME.kids.map(LABELS["kids"]).astype("category"))
    for source in (path := labelled(FRAME, LABELS)), parquet(frame):
        records = refca.read_records(source, weight="w")
        assert records["pet"] == ["cat", "dög, old", None, "cat"]
        assert records["kids"] == ["one", "two", "two", None]
        assert records.weights.tolist() == [1.125] * 4
    for data in path.read_bytes(), frame.to_parquet():
        assert "is not a readable" in refusal(data[:60], refca.read_records)


ANSWERS = pd.DataFrame({"shop": [1.0, 2.0] * 6, "liking": [1.0, 2, 3, 4, 5, 9, 9, 5, 4, 3, 2, 1]})


@pytest.mark.parametrize(
    ("labels", "na", "expected"),
    [
        ({1: "no", 5: "yes"}, None, ("no", "2", "3", "4", "yes", "9")),
        ({1: "no", 5: "yes"}, 9, ("no", "2", "3", "4", "yes")),
        ({1: "z", 9: "refused"}, 9, ("z", "2", "3", "4", "5")),
        ({1: "z", 9: "refused"}, "refused", ("z", "2", "3", "4", "5")),
        ({2: "mid", 3: "mid", 4: "mid"}, 9, ("1", "mid (2)", "mid (3)", "mid (4)", "5")),
        ({5: "?", 9: "?"}, "?", ("1", "2", "3", "4")),
        ({9: "3"}, None, ("1", "2", "3 (3)", "4", "5", "3")),
        ({3: "4", 4: "8"}, 4, ("1", "2", "8", "5", "9")),
    ],
)
def test_codes_stay_whole_apart_and_in_order(labelled, labels, na, expected):
    path = labelled(ANSWERS, {"liking": labels})
    with pytest.warns(refca.RefcaWarning) if na else np.errstate():
        assert refca.read_table(path, rows="shop", columns="liking", na=na).col_labels == expected


def test_a_labelled_column_gives_its_codes_as_numbers_and_in_conditions(labelled):
    path = labelled(ANSWERS, {"liking": {1: "no", 9: "refused"}, "shop": {1: "west", 2: "east"}})
    for where in "shop=west", "shop=1":
        records = refca.read_records(
            path, variables="shop", supplementary_numeric="liking", na="refused", where=where
        )
        np.testing.assert_equal(records.supplementary_numeric["liking"], [1, 3, 5, np.nan, 4, 2])


def test_the_order_of_the_codes_reaches_the_analyses(labelled):
    frame = pd.DataFrame({"t1": [1, 2, 3, 1], "t2": [2, 3, 1, 1]})
    path = labelled(frame, {name: {1: "low", 2: "mid", 3: "high"} for name in frame})
    order = "low", "mid", "high"
    assert refca.read_table(path, sequences=True).row_labels == order
    assert refca.read_histories(path).states == order
    for coded in False, True:
        labels = refca.mca(refca.read_records(path, coded=coded)).col_labels
        assert all(map(str.endswith, labels, order * 2))


def test_a_portable_file(tmp_path):
    pytest.importorskip("pyreadstat").write_por(ANSWERS, str(path := tmp_path / "a.por"))
    expected = pd.crosstab(ANSWERS.shop, ANSWERS.liking).to_numpy().tolist()
    assert refca.read_table(path, rows="shop", columns="liking").counts.tolist() == expected


@pytest.mark.parametrize(
    ("start", "name"),
    [(b"\x09\x04\x06\x00\x00\x00\x10\x00", "Excel 2, 3 or 4"), (b"\x1f\x8b\x08\x00", "gzip")],
)
def test_a_format_that_is_not_read_is_named(start, name):
    assert name in refusal(start)


def test_ordered_categories_keep_their_order(pa):
    size = pd.Categorical(["big", None, "small", "mid"], ["small", "tiny", "mid", "big"], True)
    frame = pd.DataFrame({"size": size, "kind": size.as_unordered()})
    with pytest.warns(refca.RefcaWarning, match="Left out 1 of 5"):
        table = refca.read_table(
            parquet(pd.concat([frame, frame[:1]]).assign(x="x")), rows="size", columns="kind"
        )
    assert table.row_labels == ("small", "mid", "big") and table.col_labels[0] == "big"


@pytest.mark.parametrize(
    ("index", "labels"),
    [
        (pd.Index([2001, 2005, 2011], name="year"), ["2001", "2005", "2011"]),
        (pd.Index([40, 7, 12], name="dose"), ["40", "7", "12"]),
        (pd.Index(["x", "y", "z"], name="site"), ["x", "y", "z"]),
        (pd.Index([40, 7, 12]), ["40", "7", "12"]),
        (pd.RangeIndex(10, 40, 10, name="dose"), ["10", "20", "30"]),
        (pd.period_range("2020-11", periods=3, freq="M"), ["2020-11", "2020-12", "2021-01"]),
        (pd.period_range("1969-07", periods=3, freq="Q"), ["1969Q3", "1969Q4", "1970Q1"]),
        (pd.MultiIndex.from_arrays([[1, 1, 2], [5, 6, 5]]), ["1 5", "1 6", "2 5"]),
    ],
)
def test_a_pandas_index_labels_the_rows(pa, index, labels):
    counts = [[10, 2, 3], [4, 15, 6], [7, 8, 19]]
    frame = pd.DataFrame(counts, index, ["a", "b", "c"])
    assert parts(refca.read_table(parquet(frame))) == (labels, ["a", "b", "c"], counts)
    records = refca.read_records(parquet(frame))
    assert list(records) == ["a", "b", "c"]
    assert list(records.index) == labels


def test_an_index_of_two_levels_with_counts_is_long_form(pa):
    sizes = ANSWERS.astype(str).groupby(["shop", "liking"]).size().to_frame("n")
    expected = pd.crosstab(ANSWERS.shop, ANSWERS.liking).to_numpy().tolist()
    assert refca.read_table(parquet(sizes)).counts.tolist() == expected


def test_columns_of_other_types_matter_only_if_they_are_used(pa):
    from pyarrow.parquet import write_table

    columns = {
        "view": pa.array(["x", "y"], pa.string_view() if pa.__version__ >= "21" else pa.string()),
        "bytes": [b"u", b"v"],
        "single": pa.array([0.1, 2], pa.float32()),
        "decimal": [decimal.Decimal("1.5"), None],
        "flag": [True, False],
        "nothing": [None, None],
        "tags": [[1], []],
        "picture": [b"\xff", b"\xfe"],
    }
    write_table(pa.table(columns), file := io.BytesIO())
    assert refca.read_records(io.BytesIO(file.getvalue()), variables="view:flag") == {
        "view": ["x", "y"],
        "bytes": ["u", "v"],
        "single": ["0.1", "2"],
        "decimal": ["1.5", None],
        "flag": ["true", "false"],
    }
    assert "give --ignore tags" in refusal(file.getvalue(), refca.read_records)


def test_a_large_file_is_read_only_in_the_columns_in_use(labelled, pa, monkeypatch):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.integers(1, 4, (777, 4)), columns=list("abcd")).astype(float)
    frame.iloc[::50, :2] = np.nan
    frame.iloc[700] = np.nan  # like an empty line
    kept = frame.drop(700)
    sizes = []
    monkeypatch.setattr(datasets, "SAMPLE", 1)
    monkeypatch.setattr(datasets, "BLOCK", 1)
    for name in "_with_labels", "_arrow_column":
        own = getattr(datasets, name)
        monkeypatch.setattr(datasets, name, lambda x, y, f=own: sizes.append(len(x)) or f(x, y))
    for data in labelled(frame, {}).read_bytes(), frame.to_parquet():
        sizes.clear()
        records = refca.read_records(io.BytesIO(data), variables="b")
        np.testing.assert_equal(np.array(records["b"], float), kept.b.to_numpy())
        assert sum(sizes) == 4 * 100 + 2 * 777  # the sample; then 'b' and one complete column
        part = refca.read_records(io.BytesIO(data), range="C1:D703")
        np.testing.assert_equal(np.array(part["d"], float), kept.d.to_numpy()[:701])


def test_the_extra_is_named_where_it_is_lacking(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    assert 'pip install "refca[formats]"' in refusal(b"$FL2@(#) SPSS DATA FILE", refca.read_records)
