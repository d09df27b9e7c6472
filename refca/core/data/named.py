"""Labels, and the matching of weights and other named values to them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from refca.core.arrays import Indices, Mask, Vector
from refca.core.checks.lookup import Lookup
from refca.core.errors import InputError, listed, warn
from refca.core.messages import Note, WarningNote

Labels: TypeAlias = tuple[str, ...]


def positions(count: int) -> Labels:
    """The default labels "0", "1", and so on."""
    return tuple(map(repr, range(count)))


def texts(labels: Iterable[object]) -> Labels:
    """Labels as text. The levels of a label are joined, so that ("All", "") becomes "All"."""
    if isinstance(labels, np.ndarray) and labels.dtype.kind in "iu":  # a fast path
        return tuple(map(str, labels.tolist()))
    items: Any = labels
    items = items.tolist() if hasattr(items, "get_indexer") else items  # quicker for a pandas Index
    return tuple(
        " ".join(filter(None, map(str, x))) if isinstance(x, tuple) else str(x) for x in items
    )


def one_or_more(items: Any) -> list[Any]:
    """An argument that may be one item or several, as a list. None gives an empty list."""
    if np.iterable(items) and not isinstance(items, str):
        return list(items)
    return [] if items is None else [items]


def kept(labels: Labels, keep: Mask) -> Labels:
    """The marked labels."""
    return labels if keep.all() else tuple(labels[i] for i in np.flatnonzero(keep))


def checked_labels(labels: Iterable[object] | None, count: int, side: str) -> Labels:
    """The labels as text, which must be `count` in number and distinct."""
    if labels is None:
        return positions(count)
    names = texts(labels)
    if len(names) != count:
        raise InputError(f"{len(names)} {side} labels for {count} {side}s; give one for each")
    if len(set(names)) < count:
        twice = [name for name, times in Counter(names).items() if times > 1]
        raise InputError(
            f"duplicate {side} label {listed(twice)}; rename those {side}s, or add them up",
            kind="layout",
        )
    return names


def by_name(given: Labels | None, wanted: Labels, what: str, spare: bool = False) -> Indices:
    """The position of each wanted label among those given. With `spare`, more may be given.

    If either side has no names, the order decides. Names that match only in part are refused.
    """
    in_turn = np.arange(len(wanted))
    if given is None or given == wanted:
        return in_turn
    ours, theirs = wanted, given
    if not set(ours) <= set(theirs):  # one missing value makes pandas write 1 as 1.0
        ours, theirs = (tuple(x.removesuffix(".0") for x in side) for side in (wanted, given))
    where = {label: k for k, label in enumerate(theirs)}
    lacking = [label for label, key in zip(wanted, ours, strict=True) if key not in where]
    if not lacking and len(where) == len(given) and (spare or len(given) == len(wanted)):
        return np.array([where[key] for key in ours], dtype=np.intp)
    if len(given) == len(wanted):
        apart = len(lacking) == len(wanted)
        if given == positions(len(given)) or (apart and wanted == positions(len(wanted))):
            return in_turn
        if apart:
            text = f"The names in {what} ({listed(given, 3)}) are not {listed(wanted, 3)}"
            warn(WarningNote(f"{text}, so they are matched by position.", "by-position"))
            return in_turn
    if not spare:
        problem = f"{what} needs one count for each of {listed(wanted)}, but has {listed(given)}"
    elif lacking:
        problem = f"{what} have no entry named {listed(lacking)}"
    else:
        problem = f"{what} repeat some names, and are in a different order"
    way_out = "give the same names, or a plain list in the same order"
    raise InputError(problem, way_out=way_out, kind="names")


def names_of(values: Any) -> Labels | None:
    """The keys of a dict or the index of a pandas Series, as text."""
    named = isinstance(values, Mapping) or (hasattr(values, "iloc") and values.ndim == 1)
    return texts(values.keys()) if named else None


def in_order(values: Any, labels: Labels | None, what: str) -> Any:
    """The values of a Series or dict in the order of the labels. Other values are unchanged."""
    if (names := names_of(values)) is None:
        return values
    plain = np.asarray(list(values.values()) if isinstance(values, Mapping) else values)
    return plain if labels is None else plain[by_name(names, labels, what, spare=True)]


def reordering_note(given: Any, used: Vector, what: str) -> tuple[Note, ...]:
    """A note if matching a Series or dict by name gave other weights than its own order would."""
    if names_of(given) is None or len(given) != len(used):
        return ()
    if np.array_equal(np.asarray(in_order(given, None, what), float), used):
        return ()
    text = (
        f"The {what} weights are in a different order than the {what}s, and are matched by their "
        "index; to match them by position, pass a list or an array."
    )
    return (Note(text, "by-index", "weights"),)


def checked_weights(weights: Any, labels: Labels, what: str, zero: bool = False) -> Vector:
    """A copy of the weights: one finite, positive number for each label. `zero` also allows 0."""
    if names_of(weights) is not None:  # repeated labels cannot be matched by name
        distinct = len(set(labels)) == len(labels)
        weights = in_order(weights, labels if distinct else None, f"the {what} weights")
    try:
        values = np.array(weights, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"the {what} weights are not numbers ({error}); give one each") from None
    if values.shape != (len(labels),):
        raise InputError(
            f"the {what} weights have shape {values.shape}; give one for each of the "
            f"{len(labels)} {what}s"
        )
    good = np.isfinite(values) & ((values >= 0) if zero else (values > 0))
    if not good.all():
        i = int(good.argmin())
        raise InputError(
            f"the weight of {what} {labels[i]!r} is {values[i]:g}; give a finite number "
            + ("that is 0 or more" if zero else "above 0")
        )
    return values


def chosen(table: Any, axis: int, wanted: Iterable[Any] | None, labels: Labels) -> Mask:
    """Which of `labels` are wanted. A position also counts the empty rows or columns."""
    if wanted is None:
        return np.ones(len(labels), bool)
    side, name = ("row", "column")[axis], ("rows", "cols")[axis]
    given = getattr(table, ("row_labels", "col_labels")[axis], None) or positions(table.shape[axis])
    keys = one_or_more(wanted)
    is_mask = len(keys) == len(given) and all(isinstance(key, bool | np.bool_) for key in keys)
    found = np.flatnonzero(keys) if is_mask else Lookup(given, side, name, first=0).find(keys)
    names = {given[k] for k in found}
    if names.isdisjoint(labels):
        raise InputError(f"the subset has no {side} with a count", way_out="name one", option=name)
    return np.array([label in names for label in labels])
