"""SPSS, Stata and Parquet files, as the CSV text that their libraries would save."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from refca.core.errors import InputError
from refca.files.formats import limits

_STARTS = {
    "Parquet": rb"PAR1\x15",
    "SPSS": rb"\$FL[23]@",
    "Stata": rb"<stata_dta>|[\x6e-\x73][\x01\x02]\x01",
}


def dataset_kind(start: bytes) -> str | None:
    """The format that these first bytes announce, if it is one of the three."""
    return next((kind for kind, mark in _STARTS.items() if re.match(mark, start)), None)


def as_csv(data: bytes, kind: str, name: str) -> Iterator[str]:
    """The names and the records. A value is given by its label, and a missing one is empty."""
    try:
        yield from _parquet(data) if kind == "Parquet" else _labelled(data, kind, name)
    except ImportError as error:
        raise InputError(
            f"{name} is a {kind} file, and reading it takes {error.name}",
            way_out="pip install 'refca[formats]', or save the file as CSV",
            kind="not-installed",
        ) from None
    except InputError:
        raise
    except Exception as error:  # each library has errors of its own
        raise InputError(
            f"{name} is not a readable {kind} file ({error}); save it again, or as CSV"
        ) from None


def _parquet(data: bytes) -> Iterator[str]:
    import pyarrow as pa
    from pyarrow import parquet
    from pyarrow.csv import WriteOptions, write_csv

    file = parquet.ParquetFile(pa.BufferReader(data))
    index = "__index_level_0__"  # pandas' nameless index, which a CSV file has first
    names = sorted(file.schema_arrow.names, key=lambda name: name != index)
    yield _lines([["" if name == index else name for name in names]])
    for batch in file.iter_batches(max(2**20 // len(names), 1), columns=names, use_threads=False):
        write_csv(batch, text := io.BytesIO(), WriteOptions(include_header=False))
        yield text.getvalue().decode()


def _labelled(data: bytes, kind: str, name: str) -> Iterator[str]:
    import pyreadstat

    read: Any = pyreadstat.read_sav if kind == "SPSS" else pyreadstat.read_dta
    _, about = read(io.BytesIO(data), metadataonly=True, output_format="dict")
    limits.check_cells((about.number_rows or 0) * about.number_columns, 0, name)
    columns, about = read(io.BytesIO(data), output_format="dict")
    yield _lines([list(columns)])
    labels = [about.variable_value_labels.get(column, {}) for column in columns]
    for start in range(0, about.number_rows, 1000):
        parts = (values[start : start + 1000] for values in columns.values())
        texts = (map(own.get, part, part) for own, part in zip(labels, parts, strict=True))
        yield _lines(zip(*texts, strict=True))


def _lines(rows: Any) -> str:
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()
