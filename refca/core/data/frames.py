"""Read the labels and columns of pandas, polars and pyarrow frames, without importing them."""

import re
from itertools import takewhile
from typing import Any

import numpy as np

from refca.core.arrays import Matrix
from refca.core.checks.cell_text import is_amount, is_number
from refca.core.checks.labels import Guess, guess_edge, label_depth, like_counts
from refca.core.data.named import Labels, texts
from refca.core.messages import Note, WarningNote, table_option

_NUMERIC = re.compile(r"(u?int\d+|float\d+|double|halffloat)(\[pyarrow\])?", re.IGNORECASE)


def is_frame(data: Any) -> bool:
    """Whether this is a DataFrame of pandas or polars, or a pyarrow table."""
    marks = "iloc", "get_column", "column_names"
    return any(hasattr(type(data), mark) for mark in marks) and len(data.shape) == 2


def column_names(frame: Any) -> Any:
    """The names of the columns, without those in which pyarrow keeps a pandas index."""
    if not hasattr(type(frame), "column_names"):
        return frame.columns
    return [name for name in frame.column_names if name not in _index_columns(frame)]


def frame_labels(frame: Any) -> tuple[Any, Any]:
    """A frame's index and its column names, or None where these are only default numbers."""
    names = column_names(frame)
    if hasattr(type(frame), "iloc"):
        return _unless_range(frame.index), _unless_range(names)
    levels = [values_of(frame[name]) for name in _index_columns(frame)]
    counting = all(name == f"column_{j}" for j, name in enumerate(names))
    return texts(zip(*levels, strict=True)) or None, None if counting else names


def column(frame: Any, j: int) -> Any:
    """The values of the j-th column."""
    if hasattr(type(frame), "iloc"):
        return frame.iloc[:, j]
    return values_of(frame[column_names(frame)[j]])


def values_of(series: Any) -> Any:
    """A polars or pyarrow column as an array, with NaN or None for null; others as they are."""
    arrow = hasattr(series, "to_pylist")
    if is_frame(series) or not (arrow or hasattr(series, "to_arrow")):
        return series
    if _NUMERIC.fullmatch(str(series.type if arrow else series.dtype)):
        return series.to_numpy(zero_copy_only=False) if arrow else series.to_numpy()
    return np.fromiter(series.to_pylist() if arrow else series.to_list(), object, len(series))


def table_parts(
    frame: Any, row_labels: bool | None, ignored: Labels, notes: list[str]
) -> tuple[Matrix, Any, Any]:
    """The cells, row labels and column labels of a frame whose first columns may hold labels."""
    index, names = frame_labels(frame)
    header = texts(column_names(frame))
    used = [j for j, name in enumerate(header) if name not in ignored]
    own = index is not None and not _is_leftover(index)
    found = [] if row_labels is False else used[: _typed_labels(frame, used)]
    if row_labels is not False and names is not None and not own and len(used) > 2:
        found = used[: _label_count(frame, used, len(found), row_labels, notes)]
    found = found or used[: bool(row_labels)]
    rest = [j for j in range(len(header)) if j not in found]
    if hasattr(type(frame), "iloc"):
        cells = np.asarray(frame.iloc[:, rest] if found else frame)
    else:
        plain = column_names(frame)
        columns = np.array([values_of(frame[plain[j]]) for j in rest])
        cells = columns.reshape(len(rest), frame.shape[0]).T
    if not found:
        return cells, index, names
    levels = [texts(column(frame, j)) for j in found]
    across = [header[j] for j in rest]
    alone = [x for x in levels if len(set(x)) == len(x)]
    if len(alone) > 1 and all(map(is_number, levels[0])):  # a code or an old index, and a name
        levels = levels[1:]
    states = [x for x in alone if set(x) <= set(across)]
    levels = states[:1] or ([texts(index)] if own else []) + levels
    return cells, texts(zip(*levels, strict=True)), None if names is None else across


def _index_columns(frame: Any) -> list[str]:
    if not hasattr(type(frame), "column_names"):
        return []
    stored = (frame.schema.pandas_metadata or {}).get("index_columns", [])
    return [name for name in stored if name in frame.column_names]


def _unless_range(labels: Any) -> Any:
    default = hasattr(labels, "step") and (labels.name, labels.start, labels.step) == (None, 0, 1)
    return None if default else labels


def _is_leftover(index: Any) -> bool:
    """Whether an index is what sorting or filtering leaves of the default one."""
    return getattr(index, "names", None) == [None] and index.dtype.kind == "i"


def _typed_labels(frame: Any, used: list[int]) -> int:
    """How many of the first columns hold labels, judging by their types alone.

    Such a column holds text, dates, or True and False. It may follow a column of numeric codes.
    """
    count = 0
    for k, j in enumerate(used[:-1]):
        values = np.asarray(column(frame, j))
        given = [x for x in values[:1000].tolist() if isinstance(x, str) or _cell_text(x)]
        if given and isinstance(given[0], bool):
            typed = not k and not isinstance(np.asarray(column(frame, used[-1])).tolist()[0], bool)
        else:  # one mistyped count does not turn a later column into labels
            numbers = (hasattr(x, "__float__") or (k and is_amount(str(x))) for x in given)
            typed = values.dtype.kind in "mM" or (bool(given) and not any(numbers))
        if typed:
            count = k + 1
        elif k:
            break
    return count


def _label_count(
    frame: Any, used: list[int], typed: int, asked: bool | None, notes: list[str]
) -> int:
    """How many of the first columns hold labels, by the rules for files as well as by type."""
    names = texts(column_names(frame))
    header = [names[j] for j in used]
    first = [np.asarray(column(frame, j)) for j in used[: typed + 5]]
    columns = [list(map(_cell_text, values.tolist())) for values in first]
    # A polars pivot has unsigned counts, so its signed columns are labels.
    unsigned = np.asarray(column(frame, used[-1])).dtype.kind == "u"
    signed = len(list(takewhile(lambda x: unsigned and x.dtype.kind == "i", first[typed:])))
    count = max(typed + signed, 0 if asked else label_depth(header, columns[: len(used) - 2], {""}))
    inner = [cell for cells in columns[max(count, 1) :] for cell in cells[:20]]
    guess = Guess(True)
    if not count and not asked:
        guess = guess_edge(header[0], columns[0], header[1:], inner)
    count = count or int(guess.labels)
    if count == typed > 0 or guess == Guess(False, "good"):  # no numbers, or clearly counts
        return count
    k, warns = max(count - 1, 0), guess.evidence in ("weak", "unclear")
    if not signed and like_counts(header[k], columns[k], header, inner) and count:
        warns, asked = True, None
    if not asked:
        taken, other = ("labels", "counts") if count else ("counts", "labels")
        undo = table_option("row_labels", count != 1)  # True takes no further column of numbers
        text = f"The column {header[k]!r} is read as {taken}; if it holds {other}, give {undo}."
        notes.append((WarningNote if warns else Note)(text, "labels", "row_labels"))
    return count


def _cell_text(value: object) -> str:
    """A value as a CSV file would hold it."""
    text = str(value)
    return "" if text in ("None", "<NA>", "nan") else text.removesuffix(".0")
