"""Cells, lines and variables of a table, as they are named on the command line."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from refca import InputError
from refca.cli._reading import TableInput
from refca.core.arrays import Mask
from refca.core.errors import listed

Variables = Mapping[str, Sequence[str]]


def cell(text: str, table: Any, flag: str, *words: str) -> str | tuple[str, str]:
    """One of the words; or ROW,COLUMN or ROW:COLUMN, cut where that leaves two labels."""
    if (word := text.strip().lower()) in words:
        return word
    row_at, col_at = _places(table.row_labels), _places(table.col_labels)
    cuts = [(text[:k], text[k + 1 :]) for k, sign in enumerate(text) if sign in ",:"]
    found = [(_find(row, row_at), _find(col, col_at)) for row, col in cuts]
    cells = [(table.row_labels[i[0]], table.col_labels[j[0]]) for i, j in found if i and j]
    if len(cells) > 1:
        raise InputError(f"{flag} {listed([text])} could be {listed(cells)}; try ROW:COLUMN")
    if not cells:
        raise InputError(
            f"{flag} {listed([text])} names no cell",
            way_out=f"give {', '.join(words)}, or ROW,COLUMN from the rows "
            f"{listed(table.row_labels, 5)} and the columns {listed(table.col_labels, 5)}",
        )
    return cells[0]


def lines(texts: list[str], labels: Sequence[str], flag: str) -> Mask:
    """The lines that are named: each text is a label, or a list of labels and FIRST:LAST ranges."""
    marked = np.zeros(len(labels), bool)
    places = _places(labels) if texts else {}
    for text in texts:
        for name in [text] if _find(text, places) else text.split(","):
            ends = [(name[:k], name[k + 1 :]) for k, sign in enumerate(name) if sign == ":"]
            spans = (_find(a, places) + _find(b, places) for a, b in [(name, name), *ends])
            if (span := next((x for x in spans if len(x) == 2), None)) is None:
                raise InputError(
                    f"{flag}: the table has no {listed([name])}",
                    way_out=f"choose from {listed(labels)} (--totals keep retains a total)",
                )
            marked[min(span) : max(span) + 1] = True
    return marked


def freed(names: list[str], read: TableInput) -> Variables:
    """The variables of --free-margins, by their name in either wave; an option may list more."""
    variables = read.variables
    known = read.aliases | {name: name for name in variables}
    known = {alias.casefold(): name for alias, name in known.items()} | known
    found = {}
    for text in names:
        for given in [text] if text in known else map(str.strip, text.split(",")):
            if (name := known.get(given) or known.get(given.casefold())) is None:
                way_out = (
                    f"choose from {listed(variables)}"
                    if variables
                    else "read it in long form, with its variables in --rows and --columns"
                )
                raise InputError(f"--free-margins: the table has no variable {given!r}; {way_out}")
            found[name] = variables[name]
    return found


def _places(labels: Sequence[str]) -> dict[str, list[int]]:
    """Where each label is, also without its letter case and outer spaces."""
    folded: dict[str, list[int]] = {}
    for k, label in enumerate(labels):
        folded.setdefault(label.strip().casefold(), []).append(k)
    return folded | {label: [k] for k, label in enumerate(labels)}


def _find(name: str, places: dict[str, list[int]]) -> list[int]:
    """The one place of a name, or none."""
    found = places.get(name) or places.get(name.strip()) or places.get(name.strip().casefold(), [])
    return found if len(found) == 1 else []
