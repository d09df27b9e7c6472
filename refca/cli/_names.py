"""Find the cells and the variables of a table that options of `analyze` name."""

from collections.abc import Mapping, Sequence
from typing import Any

from refca import InputError
from refca.cli._reading import TableInput
from refca.core.checks.lookup import Lookup
from refca.core.errors import listed
from refca.core.messages import option

Variables = Mapping[str, Sequence[str]]  # for each variable, its category in each state


def cell(text: str, table: Any, name: str, *words: str) -> str | tuple[str, str]:
    """One of the `words`, or the labels in ROW,COLUMN or ROW:COLUMN. `name` is the option."""
    if (word := text.strip().lower()) in words:
        return word
    rows, cols = Lookup(table.row_labels, "row", name), Lookup(table.col_labels, "column", name)
    cuts = [(text[:k], text[k + 1 :]) for k, sign in enumerate(text) if sign in ",:"]
    found = [(i, j) for row, col in cuts for i in rows.matches(row) for j in cols.matches(col)]
    cells = [(table.row_labels[i], table.col_labels[j]) for i, j in found]
    given = f"{option(name)} {listed([text])}"
    if len(cells) > 1:
        raise InputError(f"{given} could be {listed(cells)}; write the exact ROW:COLUMN")
    if not cells:
        raise InputError(
            f"{given} names no cell",
            way_out=f"give {', '.join(words)}, or ROW,COLUMN from the rows "
            f"{listed(table.row_labels, 5)} and the columns {listed(table.col_labels, 5)}",
        )
    return cells[0]


def freed(names: list[str], read: TableInput) -> Variables:
    """The variables that --free-margins names, by their name in either wave."""
    variables = read.variables
    if names and not variables:
        raise InputError(
            f"--free-margins: the table has no variable {names[0]!r}",
            way_out="read it in long form, with its variables in --rows and --columns",
        )
    known = list(variables)
    aliases = [tuple(a for a, name in read.aliases.items() if name == own) for own in known]
    found = Lookup(known, "variable", "free_margins", levels=aliases).find(names)
    return {known[k]: variables[known[k]] for k in found}
