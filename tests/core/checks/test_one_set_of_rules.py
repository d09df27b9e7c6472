"""A table gives the same result, or the same warning or question, however it arrives."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest

import refca
from tests.core.plain import close, warned

pl = pytest.importorskip("polars")
pytest.importorskip("pyarrow")
pytest.importorskip("openpyxl")

WORDS = ["wet", "dry", "bare", "rock", "sand", "clay", "peat"]
HEADERS = [WORDS, ["Q1", "Q2", "Q3", "Q4"], ["1990", "2000", "2010", "2020"], ["0", "1", "2", "3+"]]


def random_columns(rng):
    """The columns of a small table with some kind of labels, and perhaps a derived row."""
    size, width = rng.integers(3, 8), rng.integers(3, 5)
    counts = rng.poisson(rng.choice([8, 60, 900]) * rng.gamma(3, 1 / 3, (size, width))) + 1
    steps, name = np.arange(size), str(rng.choice(["dose", "site", "year", "age group"]))
    first = [
        {},
        {name: steps + 1},
        {name: rng.permutation(steps) + 1},
        {name: 10 * steps + 5},
        {name: 2001 + steps},
        {name: rng.choice(200, size, replace=False)},
        {name: WORDS[:size]},
        {name: WORDS[:size]},
        {"sex": ["fm"[k % 2] for k in steps], "wave": steps // 2 + 1},
    ][rng.integers(9)]
    if first.get(name, steps)[0] == "wet":
        label, counts[-1] = [
            ("Total", counts[:-1].sum(axis=0)),
            ("razem", counts[:-1].sum(axis=0)),
            ("Base", counts.max(axis=0) + 50),
        ][rng.integers(3)]
        first[name][-1] = label
    header = HEADERS[rng.integers(4) if first else rng.integers(2)]
    return first | dict(zip(header, counts.T, strict=False))


def read(write, **options):
    """A frame knows that it has a header, so the file is told."""
    write(file := io.BytesIO(), **options)
    return refca.read_table(io.BytesIO(file.getvalue()), header=True)


SOURCES = {
    "CSV": lambda columns: read(pd.DataFrame(columns).to_csv, index=False),
    "workbook": lambda columns: read(pd.DataFrame(columns).to_excel, index=False),
    "Parquet": lambda columns: read(pl.DataFrame(columns).write_parquet),
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
}


def outcome(source, columns):
    """The labelled counts, or None after a question; and the options that the user is offered."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            table = refca.independence(SOURCES[source](columns)).table
        except refca.InputError as error:
            assert source not in ("pandas", "polars") and error.kind == "ambiguous"
            return None, {error.option}
    result = table.row_labels, table.col_labels, table.counts.tolist()
    return result, {w.message.option for w in caught}


@pytest.mark.parametrize("seed", range(60))
def test_files_and_frames_agree(seed):
    columns = random_columns(np.random.default_rng(seed))
    csv, workbook, parquet, pandas, polars = (outcome(source, columns) for source in SOURCES)
    assert csv == workbook == parquet and pandas == polars
    if csv[0] is None:  # where a file is refused, a frame gets a warning with the same option
        assert csv[1] <= pandas[1]
    else:
        assert csv == pandas


def test_a_frame_is_warned_of_a_column_that_a_file_is_asked_about():
    text = "dose,none,mild,severe\n10,41,12,3\n20,30,21,8\n30,18,25,15\n40,9,22,27"
    frame = pd.read_csv(io.StringIO(text))
    with warned("'dose' is read as counts; if it holds labels, give row_labels=True"):
        refca.ca(frame)
    close(refca.ca(refca.Table(frame, row_labels=True)).fit.chi2, 53.509, rtol=1e-5)  # scipy's


def test_labels_that_look_like_counts_get_a_warning_even_if_asked_for():
    frame = pd.DataFrame({"wet": [41, 9, 30], "dry": [7, 33, 16], "bare": [12, 5, 28]})
    with warned("'wet' is read as labels; if it holds counts, give row_labels=False"):
        refca.Table(frame, row_labels=True)
    for options, text, advice in [
        ({"row_labels": True}, frame.to_csv(index=False), "row_labels=False"),
        ({"label_columns": 2}, frame.set_axis(list("xyz")).to_csv(), "label_columns=1"),
        ({"header": True}, frame.T.to_csv(header=False), "header=False"),
        ({"header_lines": 2}, frame.T.set_axis(list("xyz"), axis=1).to_csv(), "header_lines=1"),
    ]:
        with warned(f"look like the counts next to it; if they are counts, give {advice}"):
            refca.read_table(
                io.StringIO(text + "v,4,5,6\n" * ("header_lines" in options)), **options
            )
