"""Made-up files in the shapes of public data. The values come from scipy or statsmodels."""

import math
from pathlib import Path

import pytest

import refca
from tests.files.reading import kinds, read, refusal

FOLDER = Path(__file__).with_name("samples")
MOVERS = {"rows": "origin", "columns": "destination", "count": "movers"}
ACTS = {"id": "Subject", "state": "Behavior", "max_step": math.inf}


@pytest.mark.filterwarnings("ignore::refca.RefcaWarning")
@pytest.mark.parametrize(
    ("name", "options", "chi2"),
    [
        ("total-slice.csv", MOVERS | {"where": "sex!=Both sexes"}, "109.0278"),
        ("start-stop.csv", ACTS | {"time": "Time", "where": "Status!=STOP"}, "10.8244"),
        ("three-decimals.tsv", ACTS | {"time": "Start (s)"}, "3.1208"),
        ("monthly-steps.csv", {"id": 1, "state": 3, "time": 2, "max_step": 1}, "3.4553"),
        ("unlisted-cells.csv", {"empty": "missing"}, "468.5331"),
        ("contents-sheet.xlsx", {"sheet": "Table 1"}, "688.2449"),
        ("unlabelled-codes.sav", {"rows": "shop", "columns": "liking", "na": 9}, "6.6539"),
        ("shared-value-label.sav", {}, "7.6607"),
        ("portable.por", {"rows": "A", "columns": "B"}, "3.3413"),
        ("named-index.parquet", {}, "23.28"),
    ],
)
def test_chi_squared(name, options, chi2):
    if name.endswith((".sav", ".por", ".parquet")):
        pytest.importorskip("pyarrow" if name.endswith(".parquet") else "pyreadstat")
    table = read((FOLDER / name).read_bytes(), **options)[0]
    decimals = len(chi2.partition(".")[2])
    assert f"{refca.quasi_independence(table, []).chi2:.{decimals}f}" == chi2


def test_the_first_attempt_names_the_option():
    movers, acts, book = (
        (FOLDER / name).read_bytes()
        for name in ("total-slice.csv", "start-stop.csv", "contents-sheet.xlsx")
    )
    assert kinds(movers, **MOVERS) == [("perhaps-totals", "where")]
    assert kinds(acts, time="Time", **ACTS) == [("unused", "where")]
    assert "--sheet chooses another: 'Table 1'" in refusal(book)
