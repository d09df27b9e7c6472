"""Find the rows or columns that a user names by label, by number, or as a list or range."""

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from refca.core.arrays import Mask
from refca.core.errors import InputError, listed
from refca.core.messages import argument


def folded(label: str) -> str:
    """The label without letter case, outer spaces, or differences between Unicode forms."""
    return unicodedata.normalize("NFKC", label).strip().casefold()


@dataclass
class Lookup:
    """The rows, or the columns, from which an option chooses.

    A text is tried as an exact label, as a label in another letter case, as a list "a,b", as a
    range "a:b", and last as a number.

    Attributes
    ----------
    labels : sequence of str
    noun : str
        "row" or "column", for messages.
    option : str
        The name of the argument, for messages.
    owner : str
        What has these rows or columns, for messages.
    first : {None, 0, 1}
        With 1, as in a file, a number that is no label counts from 1. With 0, as in an array, an
        integer is a position, and is refused if it is also the label of another row or column.
        With None, only labels are accepted.
    levels : sequence of tuples of str, optional
        The parts of each label. If given, a name selects all labels that have it as a part.
    hint : str
        Added to the message for a name that is not found.

    Examples
    --------
    >>> Lookup(["id", "Oak", "Elm", "Yew"], "column", "ignore", first=1).find(["elm:yew", 1])
    [2, 3, 0]
    """

    labels: Sequence[str]
    noun: str
    option: str
    owner: str = "the table"
    first: int | None = None
    levels: Sequence[tuple[str, ...]] | None = None
    hint: str = ""

    def find(self, wanted: Any) -> list[int]:
        """The positions of all that is named, each once, in the order given."""
        if wanted is None:
            return []
        if np.iterable(wanted) and not isinstance(wanted, str):
            return list(dict.fromkeys(k for item in wanted for k in self.find(item)))
        text = str(wanted)
        found = self.matches(text)
        is_integer = isinstance(wanted, Integral) and not isinstance(wanted, bool)
        if self.first == 0 and is_integer and 0 <= wanted < len(self.labels):
            if found and found != [wanted]:
                raise self._ambiguous(
                    f"{text} could be the {self.noun} labelled {text!r} or the {self.noun} at "
                    f"position {text}; write the label as text, or give a mask"
                )
            return [int(wanted)]
        if len(found) > 1 and self.levels is None:
            raise self._ambiguous(
                f"{self.owner} has {len(found)} {self.noun}s {text!r}; rename them"
                + ", or give a number" * (self.first is not None)
            )
        return found or self._list_range_or_number(text.strip())

    def one(self, wanted: Any) -> int:
        """The position of the single row or column that is named."""
        if len(found := self.find(str(wanted) if np.iterable(wanted) else wanted)) != 1:
            raise self._ambiguous(f"{wanted!r} names {len(found)} {self.noun}s; name one")
        return found[0]

    def mask(self, wanted: Any) -> Mask:
        """True for each row or column that is named."""
        marked = np.zeros(len(self.labels), bool)
        marked[self.find(wanted)] = True
        return marked

    def matches(self, text: str) -> list[int]:
        """The positions of a label, exactly or else in another letter case; perhaps none."""
        exact = self._exact.get(text) or self._exact.get(text.strip())
        return exact or self._folded.get(folded(text), [])

    def _list_range_or_number(self, text: str) -> list[int]:
        if "," in text:
            return self.find(text.split(","))
        cuts = [(text[:k], text[k + 1 :]) for k, sign in enumerate(text) if sign == ":"]
        for ends in cuts:  # a label may itself hold a colon, as "9:30" does
            if len(cuts) == 1 or all(map(self.matches, ends)):
                start, stop = (self.find(end)[0] for end in ends)
                step = 1 if start <= stop else -1
                return list(range(start, stop + step, step))
        if self.first == 1 and text.isdecimal() and 1 <= float(text) <= len(self.labels):
            return [int(text) - 1]
        raise InputError(
            f"{self.owner} has no {self.noun} {listed([text])} for {argument(self.option)}; "
            f"its {self.noun}s are {listed(self._exact)}{self.hint}",
            kind="layout",
            option=self.option,
        )

    def _ambiguous(self, text: str) -> InputError:
        return InputError(f"{argument(self.option)}: {text}", kind="ambiguous", option=self.option)

    @cached_property
    def _exact(self) -> dict[str, list[int]]:
        return self._positions(str)

    @cached_property
    def _folded(self) -> dict[str, list[int]]:
        return self._positions(folded)

    def _positions(self, key: Callable[[str], str]) -> dict[str, list[int]]:
        positions = defaultdict(list)
        for k, label in enumerate(self.labels):
            parts = filter(None, self.levels[k]) if self.levels else ()
            for name in dict.fromkeys(map(key, (label, *parts))):
                positions[name].append(k)
        return positions
