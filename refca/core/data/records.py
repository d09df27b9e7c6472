"""Validate and encode the records of categorical variables that MCA takes."""

import reprlib
from collections.abc import Mapping, Set
from dataclasses import dataclass
from typing import Any

import numpy as np

from refca.core.arrays import Indices, Mask, Vector
from refca.core.checks.variables import counts_among
from refca.core.data.categories import encode
from refca.core.data.cells import two_way
from refca.core.data.frames import column, column_names, frame_labels, is_frame, values_of
from refca.core.data.named import (
    Labels,
    by_name,
    checked_labels,
    checked_weights,
    in_order,
    kept,
    names_of,
    positions,
    reordering_note,
    texts,
)
from refca.core.data.validation import issued
from refca.core.errors import InputError, check_choice, check_whole, listed, warn
from refca.core.messages import Note, argument, worded

MISSING = "(missing)"
MAX_CATEGORIES = 1000


@dataclass(frozen=True, eq=False)
class CodedRecords:
    """The records that are analysed, with the categories of each variable numbered from 0."""

    names: Labels
    labels: Labels
    codes: tuple[Indices, ...]
    categories: tuple[Labels, ...]
    weights: Vector
    kept: Mask  # of the records that were given
    index: Any  # of the records that were given, if they have one
    notes: tuple[str, ...]


def coded_records(
    records: Any, weights: Any, missing: str, max_categories: int | None
) -> CodedRecords:
    """Check and code the arguments of `mca`."""
    check_choice(missing, "missing", ("category", "drop", "error"))
    names, columns, index = variables_of(records)
    names = names or positions(len(columns))
    size = len(columns[0]) if columns else 0
    if len(names) < 2 or size < 2:
        raise InputError(f"{size} records of {len(names)} variables; MCA needs at least 2 of each")
    labels = positions(size) if index is None else tuple(map(str, index))
    if weights is None and isinstance(records, dict):
        weights = getattr(records, "weights", None)
    given = weights
    if names_of(weights) is not None:
        weights = in_order(weights, record_names(records), "the record weights")
    w = np.ones(size) if weights is None else checked_weights(weights, labels, "record", zero=True)
    coded = [
        encode(column, f"variable {name!r}") for name, column in zip(names, columns, strict=True)
    ]
    most = min(max(size // 2, 9), MAX_CATEGORIES) if max_categories is None else max_categories
    check_whole(most, "max_categories", least=1)
    notes: tuple[str, ...] = counts_among(names, coded, most, weights is not None)
    for name, (_, categories) in zip(names, coded, strict=True):
        if len(categories) > most:
            raise InputError(
                f"variable {name!r} has {len(categories)} categories in {size} records, like an "
                "identifier or a measurement",
                way_out=f"{worded('leave it out', 'name it in --id or --ignore')}, group its "
                f"values, or raise {argument('max_categories')}",
                kind="identifier",
                option="max_categories",
            )
    issued(notes)

    keep, left_out = _kept_records(names, [codes for codes, _ in coded], labels, w, missing)
    coded = [with_missing(*variable, name) for name, variable in zip(names, coded, strict=True)]
    if not keep.all():
        coded = [without_unused(codes[keep], categories) for codes, categories in coded]
    notes += left_out + reordering_note(given, w, "record")
    codes, levels = zip(*coded, strict=True)
    labels = kept(labels, keep)
    return CodedRecords(names, labels, codes, levels, w[keep], keep, _index_of(records), notes)


def variables_of(records: Any) -> tuple[Labels | None, list[Any], Any]:
    """The names of the variables, if any, their values, and the labels of the records, if any."""
    if is_frame(records):
        header = column_names(records)
        index, given = frame_labels(records)
        names = checked_labels(header, len(header), "variable")
        named = given is not None or hasattr(records, "iloc")
        return names if named else None, [column(records, j) for j in range(len(names))], index
    if hasattr(records, "iloc"):
        raise InputError("records are rows of several variables; pass a DataFrame")
    if not isinstance(records, Mapping):
        return None, list(np.asfortranarray(two_way(records)).T), None
    names = checked_labels(records.keys(), len(records), "variable")
    columns, index = list(map(values_of, records.values())), record_names(records)
    for k, (name, values) in enumerate(zip(names, columns, strict=True)):
        flat = hasattr(values, "__len__") and getattr(values, "ndim", 1) == 1
        if not flat or isinstance(values, str | Mapping | Set):
            shown = reprlib.repr(values)
            raise InputError(f"variable {name!r} is {shown}; give a list of its values")
        if len(values) != len(columns[0]):
            raise InputError(
                f"variable {name!r} has {len(values)} values but {names[0]!r} has "
                f"{len(columns[0])}; make them equally long, with None for a missing value"
            )
        if index is not None and hasattr(values, "iloc"):
            what = f"the values of {name!r}"
            columns[k] = values.iloc[by_name(names_of(values), index, what, spare=True)]
    return names, columns, getattr(records, "index", None)  # as `read_records` gives it


def record_names(records: Any) -> Labels | None:
    """The index by which a Series is matched to the records, as text."""
    return None if (index := _index_of(records)) is None else texts(index)


def _index_of(records: Any) -> Any:
    """The index of a data frame, of the result of `read_records`, or of a dict's first Series."""
    if isinstance(records, Mapping):
        series = (values.index for values in records.values() if hasattr(values, "iloc"))
        own = getattr(records, "index", None)
        return next(series, None) if own is None else own
    if hasattr(records, "iloc"):
        return records.index
    return frame_labels(records)[0] if is_frame(records) else None


def _kept_records(
    names: Labels, codes: list[Indices], labels: Labels, weights: Vector, missing: str
) -> tuple[Mask, tuple[str, ...]]:
    """Which records are analysed, and notes on missing values and weights of 0."""
    lacking = {name: c < 0 for name, c in zip(names, codes, strict=True) if c.min() < 0}
    incomplete = np.any([np.zeros(len(labels), bool), *lacking.values()], axis=0)
    if lacking and missing == "error":
        name, where = next(iter(lacking.items()))
        raise InputError(
            f"record {labels[int(where.argmax())]!r} has no value for {name!r}",
            way_out=f'fill it in, or set {argument("missing")} to "category" or "drop"',
            kind="missing-value",
            option="missing",
        )
    left_out = {
        "of weight 0": weights == 0,
        "with a missing value": incomplete & (missing == "drop"),
    }
    keep = ~np.any(list(left_out.values()), axis=0)
    if keep.sum() < 2:
        raise InputError("fewer than 2 records have a weight above 0 and are kept; MCA needs more")
    notes: list[str] = []
    for why, marked in left_out.items():
        if marked.any():
            notes.append(
                Note(f"Left out records {why}: {listed(kept(labels, marked))}.", "set-aside")
            )
            warn(notes[-1])
    left = {name: int(where[keep].sum()) for name, where in lacking.items() if where[keep].any()}
    if left:
        count = sum(left.values())
        notes.append(f"Missing values ({count}) form a category {MISSING} in {listed(left)}.")
    return keep, tuple(notes)


def with_missing(codes: Indices, categories: Labels, name: str) -> tuple[Indices, Labels]:
    """Turn any missing values into an extra, last category."""
    if codes.min(initial=0) >= 0:
        return codes, categories
    if MISSING in categories:
        raise InputError(f"{name!r} has missing values and a category {MISSING}; rename that")
    return np.where(codes < 0, len(categories), codes), (*categories, MISSING)


def without_unused(codes: Indices, categories: Labels) -> tuple[Indices, Labels]:
    """Renumber, leaving out the categories that no record has."""
    used = np.bincount(codes, minlength=len(categories)) > 0
    return (used.cumsum() - 1)[codes], kept(categories, used)
