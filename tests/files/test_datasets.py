"""SPSS, Stata and Parquet files."""

import sys

import pandas as pd
import pytest

import refca
from tests.files.reading import refusal

FRAME = pd.DataFrame({"pet": ["cat", "dög, old", "", "cat"], "kids": [1, 2, 2, None], "w": 1.125})
LABELS = {"kids": {1: "one", 2: "two"}}


def saved(kind, folder):
    path = folder / f"pets.{kind}"
    if kind == "sav":
        pytest.importorskip("pyreadstat").write_sav(FRAME, str(path), variable_value_labels=LABELS)
    elif kind == "dta":
        pytest.importorskip("pyreadstat")
        FRAME.to_stata(path, write_index=False, value_labels=LABELS, version=118)
    else:
        pytest.importorskip("pyarrow")
        FRAME.assign(kids=FRAME.kids.map(LABELS["kids"]).astype("category")).to_parquet(path)
    return path


@pytest.mark.parametrize("kind", ["sav", "dta", "parquet"])
def test_values_come_as_their_labels(kind, tmp_path):
    records = refca.read_records(path := saved(kind, tmp_path), weight="w")
    assert records == {"pet": ["cat", "dög, old", None, "cat"], "kids": ["one", "two", "two", None]}
    assert records.weights.tolist() == [1.125] * 4
    assert "is not a readable" in refusal(path.read_bytes()[:60], refca.read_records)


def test_the_extra_is_named_where_it_is_lacking(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    assert "pip install 'refca[formats]'" in refusal(b"$FL2@(#) SPSS DATA FILE", refca.read_records)
