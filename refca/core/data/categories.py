"""Turn the values of a categorical variable into numbers and labels."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from refca.core.arrays import Indices
from refca.core.data.frames import values_of
from refca.core.data.named import Labels
from refca.core.errors import InputError


class ValueLabel(str):
    """The label of a category that a data file stores as a code, as SPSS and Stata files do.

    Such categories are sorted by `rank`. `code` is the stored value as text, and `label` is the
    file's own label, which several codes may share.
    """

    rank: float
    code: str
    label: str


@dataclass(frozen=True, eq=False)
class Coded(Sequence[Any]):
    """A column whose k-th entry is `values[codes[k]]`, so that each value is held once."""

    codes: Indices
    values: Sequence[Any]

    def tolist(self) -> list[Any]:
        """The entries."""
        return np.array(self.values, dtype=object)[self.codes].tolist()

    def __getitem__(self, k: Any) -> Any:
        codes: Any = self.codes[k]
        return Coded(codes, self.values) if codes.ndim else self.values[codes]

    def __iter__(self) -> Iterator[Any]:
        return iter(self.tolist())

    def __len__(self) -> int:
        return len(self.codes)


def encode(values: Any, place: str, sort: bool = True) -> tuple[Indices, Labels]:
    """Number the categories that occur from 0, in natural order; a missing value gets -1.

    None and NaN are missing; the text "NA" is not. Values with the same text (1, 1.0 and "1") are
    one category. A pandas categorical keeps the order of its categories.
    """
    if isinstance(values, Coded):
        return _relabelled(values.codes.astype(np.intp), list(values.values), sort)
    values = values_of(values)
    if hasattr(values, "cat"):
        codes = np.asarray(values.cat.codes, dtype=np.intp)
        return _relabelled(codes, list(values.cat.categories), sort=False)
    return _relabelled(*_factorized(values, place), sort)


def combinations(columns: Sequence[Indices]) -> tuple[Indices, Indices]:
    """Number the combinations of codes that occur, the first column changing slowest.

    The second result is the position at which each combination first occurs.
    """
    codes = np.zeros(len(columns[0]), np.intp)
    for column in columns:
        codes = codes * (int(column.max()) + 1) + column
        if codes.max() < 4 * len(codes):  # then counting is quicker than sorting
            codes = ((np.bincount(codes) > 0).cumsum() - 1)[codes]
        else:
            codes = np.unique(codes, return_inverse=True)[1]
    first = np.empty(codes.max() + 1, np.intp)
    first[codes[::-1]] = np.arange(len(codes))[::-1]  # of repeated indices, the last wins
    return codes, first


def is_missing(value: object) -> bool:
    """None, NaN, or pandas' NA or NaT."""
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def label(value: object) -> str:
    """A category as text; whole numbers lose their ".0", and tuples their brackets."""
    if isinstance(value, tuple):
        return " ".join(map(label, value))
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return str(value)


def _factorized(values: Any, place: str) -> tuple[Indices, list[Any]]:
    kind = getattr(getattr(values, "dtype", None), "kind", "O")
    try:
        if kind in "iu" and isinstance(values.dtype, np.dtype) and len(values):
            numbers = np.ascontiguousarray(values)
            low, high = int(numbers.min()), int(numbers.max())
            if high - low < 10_000 and high < 2**62:  # small codes need no sorting or hashing
                return numbers.astype(np.intp, copy=False) - low, list(range(low, high + 1))
        if hasattr(values, "factorize"):
            plain = getattr(values.dtype, "storage", None) == "python"  # twice as quick as objects
            codes, distinct = (values.astype(object) if plain else values).factorize()
            return codes, list(distinct)
        items = values.tolist() if isinstance(values, np.ndarray) and kind not in "mM" else values
        if kind in "fmM":  # where every NaN would be a key of its own
            distinct, codes = np.unique(values, return_inverse=True)
            return codes, list(distinct)
        number = {item: i for i, item in enumerate(dict.fromkeys(items))}
        return np.fromiter(map(number.__getitem__, items), np.intp, len(items)), list(number)
    except TypeError as error:
        raise InputError(
            f"{place} holds a value that cannot be a category ({error}); use text or numbers"
        ) from None


def _relabelled(codes: Indices, distinct: list[Any], sort: bool) -> tuple[Indices, Labels]:
    occurs = np.zeros(len(distinct) + 1, dtype=bool)  # the last entry serves code -1
    occurs[codes] = True
    texts = {
        i: label(distinct[i]) for i in np.flatnonzero(occurs[:-1]) if not is_missing(distinct[i])
    }
    order = sorted(texts, key=lambda i: _natural(distinct[i], texts[i])) if sort else texts
    number = {text: k for k, text in enumerate(dict.fromkeys(texts[i] for i in order))}
    recode = np.full(len(distinct) + 1, -1, dtype=np.intp)
    recode[list(texts)] = [number[text] for text in texts.values()]
    same = (recode[:-1] == np.arange(len(distinct))).all()
    return codes if same else recode.take(codes), tuple(number)


def _natural(value: object, text: str) -> tuple[Any, ...]:
    """A sort key that puts numbers first, by size, and then text, with "a2" before "a10"."""
    if isinstance(value, ValueLabel):
        return 0, value.rank, text
    if isinstance(value, Real) or re.fullmatch(r"-?\d+(\.\d+)?", text):
        return 0, float(value if isinstance(value, Real) else text), text
    parts = re.split(r"(\d{1,18})", text.casefold())
    return 1, [int(part) if k % 2 else part for k, part in enumerate(parts)], text
