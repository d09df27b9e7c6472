"""The labels and columns of pandas, polars and pyarrow frames, which are known by their methods."""

import re
from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np

from refca.core.arrays import Matrix
from refca.core.data.named import Labels, texts
from refca.core.data.totals import table_option
from refca.core.messages import Note, WarningNote

_NUMERIC = re.compile(r"(u?int\d+|float\d+|double|halffloat)(\[pyarrow\])?", re.IGNORECASE)
_FIGURE = re.compile(r"\s*[-+]?[\d.,]*\d\s*%?\s*")
_NAMES_LINES = re.compile(
    r"|unnamed: 0|(.*[ _.])?(id|code|year|age|label|name|row|from|origin"
    r"|class|group|state|wave|index)",
    re.I,
)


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
    """A frame's index and column names; None for those that only count the lines."""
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
    found = [] if row_labels is False else _text_columns(frame, used)
    if row_labels:
        found = found or used[:1]
    elif row_labels is None and names is not None and not own:
        found = _with_codes(frame, found, used, header, notes)
    rest = [j for j in range(len(header)) if j not in found]
    if hasattr(type(frame), "iloc"):
        cells = np.asarray(frame.iloc[:, rest] if found else frame)
    else:
        plain = column_names(frame)
        cells = (
            np.array([values_of(frame[plain[j]]) for j in rest])
            .reshape(len(rest), frame.shape[0])
            .T
        )
    if not found:
        return cells, index, names
    levels = [texts(column(frame, j)) for j in found]
    across = [header[j] for j in rest]
    alone = [x for x in levels if len(set(x)) == len(x)]
    if len(alone) > 1 and all(map(_is_figure, levels[0])):  # a code or an old index, and a name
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


def _text_columns(frame: Any, used: list[int]) -> list[int]:
    """The first columns, as far as they hold no counts; a column of codes may lead them."""
    found: list[int] = []
    for k, j in enumerate(used[:-1]):
        values = np.asarray(column(frame, j))
        given = [x for x in values[:1000].tolist() if x is not None and str(x) != "<NA>"]
        if values.dtype.kind in "mM":
            text = True
        elif k:  # one mistyped count does not make labels of its column
            text = not any(isinstance(x, bool) or _is_figure(x) for x in given if x == x)
        elif given and isinstance(given[0], bool):
            text = not isinstance(np.asarray(column(frame, used[-1])).tolist()[0], bool)
        else:
            text = not any(_is_figure(x) for x in given if x == x and not isinstance(x, str))
        if text and any(x == x for x in given):
            found = used[: k + 1]
        elif k:
            break
    return found


def _is_figure(value: object) -> bool:
    return bool(_FIGURE.fullmatch(value)) if isinstance(value, str) else hasattr(value, "__float__")


def _with_codes(
    frame: Any, found: list[int], used: list[int], header: Labels, notes: list[str]
) -> list[int]:
    """The label columns, with the columns of numbers after them that are labels too."""
    while len(rest := used[len(found) :]) > 2:
        first, last = (np.asarray(column(frame, j)) for j in (rest[0], rest[-1]))
        name, *others = (header[j] for j in rest)
        signed = first.dtype.kind == "i" and last.dtype.kind == "u"  # polars counts without a sign
        if first.dtype.kind not in "iuf" or (_is_series([name, *others]) and not signed):
            break
        so_far = list(zip(*(texts(column(frame, j)) for j in found), strict=True))
        distinct, whole = len(np.unique(first)) == len(first), first.dtype.kind != "f"
        pivoted = not _is_figure(name) and 2 * sum(map(_is_figure, others)) > len(others)
        named = _NAMES_LINES.fullmatch(name) and not _NAMES_LINES.fullmatch(others[-1])
        sure = (
            signed
            or (pivoted and distinct and {f"{x:g}" for x in first} <= set(others))
            or (named and (len(set(so_far)) < len(so_far) or not found))
        )
        running = len(first) > 2 and np.ptp(first) == len(first) - 1
        years = first.min() > 1800 and first.max() < 2100 and not (last > 1000).any()
        likely = not found and distinct and (pivoted or (whole and (running or years)))
        shown = f"The numbers in column {name!r} are read as"
        if not sure and not likely:
            if not found and distinct and whole and not hasattr(type(frame), "iloc"):
                way = table_option("row_labels", True)  # pandas has an index for its labels
                text = f"{shown} counts; if they are labels, give {way}."
                notes.append(WarningNote(text, "labels", "row_labels"))
            break
        text = (
            f"{shown} labels; if they are counts, give {table_option('row_labels', bool(found))}."
        )
        notes.append((Note if sure else WarningNote)(text, "labels", "row_labels"))
        found = [*found, rest[0]]
    return found


def _is_series(names: Sequence[str]) -> bool:
    """Whether these are alike, as a, b, c or Q1, Q2, Q3 are."""
    return " ".join(names).lower() in " ".join(ascii_lowercase) or (
        len({re.sub(r"\d+$", "0", name) for name in names}) == 1
    )
