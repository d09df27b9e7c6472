"""Read SPSS, Stata and Parquet files, which store named columns of typed values.

The first records are read in all columns, to show the layout. The other records are read only in
the columns in use. A category keeps its code and its place in the order of the categories.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO, Any, NamedTuple

import numpy as np

from refca.core.data.categories import Coded, ValueLabel
from refca.core.errors import InputError
from refca.files.formats import limits
from refca.files.formats.cells import (
    Cells,
    Rest,
    Rows,
    Unreadable,
    as_text,
    clean,
    clean_all,
    coded,
)

SAMPLE, BLOCK = 2**15, 2**20  # cells among the first records, and in each later block

SIGNATURES = {  # how a file of each format starts
    "Parquet": rb"PAR1\x15",
    "SPSS": rb"\$FL[23]@",
    "SPSS portable": rb".{40}ASCII SPSS PORT FILE|.{456,470}SPSSPORT",
    "Stata": rb"<stata_dta>|[\x6e-\x73][\x01\x02]\x01",
}
_PERIOD = re.compile(r'"freq": "([YQMD])(-DEC)?"')


class Dataset(NamedTuple):
    """A file of named columns, of which the first `index_columns` hold a pandas index.

    `blocks(columns, size, first_only)` yields the given columns, `size` records at a time.
    """

    names: list[str]
    blocks: Callable[[Sequence[int], int, bool], Iterator[list[Coded]]]
    index_columns: int = 0


def read_dataset(
    open_file: Callable[[], IO[bytes]], kind: str, name: str
) -> tuple[Rows, Rest | None, int]:
    """The names and the first records, a reader for the rest, and the number of index columns."""
    with _translated_errors(kind, name):
        data = _parquet(open_file) if kind == "Parquet" else _labelled(open_file, kind, name)
        every = range(len(data.names))
        sample_size = max(SAMPLE // len(every), 100)
        sample = next(data.blocks(every, sample_size, True), [])
    records = list(map(list, zip(*sample, strict=True)))

    def rest(_: int, used: Sequence[int] | None) -> Iterator[Cells | Rows]:
        columns, done = list(used or every), 0
        # A record without any value counts as an empty line. The fullest of the other columns tells
        # such a record from one that only lacks values in the columns in use.
        if others := sorted(set(every).difference(columns), key=lambda j: len(sample[j].values)):
            columns.append(min(others, key=lambda j: sample[j].tolist().count("")))
        with _translated_errors(kind, name):
            for block in data.blocks(columns, max(BLOCK // len(columns), 100), False):
                numbers = np.arange(done, done := done + len(block[0]))
                new = numbers >= len(records)
                if used:
                    yield _cells(block, len(used), new, numbers + 2)
                else:
                    rows = zip(*(column[new] for column in block), strict=True)
                    yield list(zip((numbers[new] + 2).tolist(), map(list, rows), strict=True))

    rows = list(enumerate([clean_all(data.names), *records], 1))
    return rows, rest if len(records) == sample_size else None, data.index_columns


def _cells(block: list[Coded], width: int, wanted: Any, lines: Any) -> Cells:
    """The first `width` columns of a block, in the `wanted` records that hold any value."""
    texts = [text for column in block for text in column.values]
    starts = np.cumsum([0, *(len(column.values) for column in block[:-1])])
    codes = np.array([column.codes for column in block]) + starts[:, None]
    held = wanted
    if "" in texts:
        held = wanted & np.array(texts, dtype=object).astype(bool)[codes].any(axis=0)
    return Cells(codes[:width].compress(held, axis=1), texts, lines[held], lines[wanted & ~held])


@contextmanager
def _translated_errors(kind: str, name: str) -> Iterator[None]:
    """Turn the errors of pyarrow and pyreadstat into `InputError`."""
    try:
        yield
    except ImportError as error:
        raise InputError(
            f"{name} is in {kind} format, and reading that needs the package {error.name}",
            way_out='pip install "refca[formats]", or save the file as CSV',
            kind="not-installed",
        ) from None
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            f"{name} is not a readable {kind} file ({error}); save it again, or save it as CSV"
        ) from None


def _value_label(text: str, label: str, code: str, rank: float) -> ValueLabel:
    category = ValueLabel(text)
    category.label, category.code, category.rank = label, code, rank
    return category


def _labelled(open_file: Callable[[], IO[bytes]], kind: str, name: str) -> Dataset:
    """An SPSS or Stata file. The values that it declares as missing are read as empty cells."""
    import pyreadstat

    suffix = {"SPSS": "sav", "SPSS portable": "por", "Stata": "dta"}[kind]

    def read(**options: Any) -> Any:
        with open_file() as file:
            return getattr(pyreadstat, f"read_{suffix}")(file, output_format="dict", **options)

    _, about = read(metadataonly=True)

    def blocks(columns: Sequence[int], size: int, first_only: bool) -> Iterator[list[Coded]]:
        names = [about.column_names[j] for j in columns]
        if not first_only:
            limits.check_cells((about.number_rows or 0) * len(names), 0, name)
        values, _ = read(usecols=names, row_limit=size * first_only)
        labels = [about.variable_value_labels.get(column, {}) for column in names]
        for start in range(0, len(values[names[0]]), size):
            parts = (values[column][start : start + size] for column in names)
            yield list(map(_with_labels, parts, labels))

    return Dataset(about.column_names, blocks)


def _with_labels(values: Sequence[Any], labels: dict[Any, str]) -> Coded:
    """A column in which each code is shown by its label, if it has one.

    Where two codes would read the same, each gets its code in brackets, so that they stay apart.
    """
    column = coded(values)
    texts = list(map(as_text, column.values))
    labels = {code: text for code, label in labels.items() if (text := clean(label))}
    uses, ranks = Counter(labels.values()), {code: k for k, code in enumerate(sorted(labels))}
    for k, (value, code) in enumerate(zip(column.values, texts, strict=True) if labels else ()):
        label = labels.get(value, code)
        if label in uses:
            shared = uses[label] > 1 or value not in labels
            rank = value if isinstance(value, int | float) else ranks.get(value, len(ranks))
            texts[k] = _value_label(f"{label} ({code})" if shared else label, label, code, rank)
    return Coded(column.codes, texts)


def _parquet(open_file: Callable[[], IO[bytes]]) -> Dataset:
    """A Parquet file. The columns of a pandas index come first, as they do in a CSV file."""
    from pyarrow import parquet

    with open_file() as file:
        schema = parquet.read_schema(file)
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    # An index of evenly spaced numbers is stored as a range. The default, 0, 1, 2..., is left out.
    index = [x for x in index if isinstance(x, str) or x["name"] or x["start"] or x["step"] != 1]
    fields = index + [field for field in schema.names if field not in index]

    def blocks(columns: Sequence[int], size: int, _: bool) -> Iterator[list[Coded]]:
        wanted, done = [fields[j] for j in columns], 0
        stored = [field for field in wanted if isinstance(field, str)]
        with open_file() as file:
            reader = parquet.ParquetFile(file, buffer_size=2**16, pre_buffer=False)
            for batch in reader.iter_batches(size, columns=stored, use_threads=False):
                numbers = np.arange(first := done, done := done + len(batch))
                yield [
                    _arrow_column(batch[x], schema.field(x))
                    if isinstance(x, str)
                    else Coded(numbers - first, list(map(str, x["start"] + x["step"] * numbers)))
                    for x in wanted
                ]

    names = [x if isinstance(x, str) else str(x["name"] or "") for x in fields]
    return Dataset([re.sub(r"^__index_level_\d+__$", "", x) for x in names], blocks, len(index))


def _arrow_column(array: Any, field: Any) -> Coded:
    """A column of a Parquet file as text. An ordered categorical keeps its order."""
    import pyarrow as pa

    array, categorical = getattr(array, "storage", array), pa.types.is_dictionary(field.type)
    with suppress(pa.ArrowNotImplementedError, pa.ArrowInvalid):  # lists, or bytes that are no text
        array = array.cast("string") if str(array.type) == "string_view" else array
        encoded = (array.indices if categorical else array).dictionary_encode(
            null_encoding="encode"
        )
        values = array.dictionary.take(encoded.dictionary) if categorical else encoded.dictionary
        if values.type == pa.float64():
            texts = list(map(as_text, values.to_pylist()))
        else:
            texts = clean_all([text or "" for text in values.cast("string").to_pylist()])
        if categorical and field.type.ordered:
            ranks = encoded.dictionary.to_pylist()
            texts = [x and _value_label(x, x, x, k) for x, k in zip(texts, ranks, strict=True)]
        # The type has the frequency if pandas is imported, and else the metadata have it.
        if period := _PERIOD.search(
            f'{field.metadata} "freq": "{getattr(field.type, "freq", "")}"'
        ):
            texts = [text and _period(int(text), period[1]) for text in texts]
        codes: Any = np.from_dlpack(encoded.indices)  # `to_numpy` would import pandas
        return Coded(codes, texts)
    return Coded(np.zeros(len(array), np.intp), [Unreadable(f"<{field.type}>")])


def _period(number: int, unit: str) -> str:
    """A pandas period, stored as the number of years, quarters, months or days from 1970."""
    if unit == "Q":
        return f"{1970 + number // 4}Q{number % 4 + 1}"
    return str(np.array(number, f"datetime64[{unit}]"))
