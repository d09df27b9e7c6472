"""The option `where`, which selects the lines of a file by their values."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from refca.core.arrays import Mask
from refca.core.checks.lookup import Lookup
from refca.core.data.categories import Coded, ValueLabel, encode, label
from refca.core.messages import option
from refca.files.messages import layout_error
from refca.files.options import Where


class Condition(NamedTuple):
    """That the cell in `column` is one of the `values`, or with `equal` false, none of them."""

    column: str | int
    values: Any
    equal: bool = True

    def holds(self, cells: Coded, owner: str) -> Mask:
        """Test each cell. A value that no cell has is an error, whose message names the `owner`."""
        ranks, texts = encode(Coded(np.arange(len(cells.values)), cells.values), owner)
        names = dict(zip(cells.values, names_of(cells.values), strict=True))
        lookup = Lookup(texts, "value", "where", owner, levels=[names[text] for text in texts])
        return (lookup.mask(self.values) == self.equal)[ranks][cells.codes]


def conditions(where: Where | None) -> list[Condition]:
    """Parse one text "COLUMN=VALUE" or "COLUMN!=VALUE", several such texts, or a dict.

    >>> conditions("sex != Both sexes")
    [Condition(column='sex', values='Both sexes', equal=False)]
    """
    if isinstance(where, Mapping):
        return [Condition(column, _texts(values)) for column, values in where.items()]
    found = []
    for text in [] if where is None else _texts(where):
        if not (match := re.fullmatch(r"(.+?)\s*(!?)==?\s*(.*)", text)):
            raise layout_error(
                "where",
                f"{text!r} is not a condition; write COLUMN=VALUE or COLUMN!=VALUE, as in "
                + option("where", "year=2020"),
            )
        found.append(Condition(match[1], match[3], not match[2]))
    return found


def _texts(values: Any) -> list[str]:
    several = np.iterable(values) and not isinstance(values, str)
    return ["" if x is None else label(x) for x in (values if several else [values])]


def names_of(values: Sequence[str]) -> list[tuple[str, ...]]:
    """The texts by which `where` and `na` can name each distinct value of a column.

    A category with a value label also answers to its code, unless another category reads so.
    """
    taken = set(values)
    return [
        (x, x.label, x if x.code in taken else x.code)
        if isinstance(x, ValueLabel)
        else (x, x.removesuffix(".0"))
        for x in values
    ]
