"""A table whose rows and columns combine several variables, such as two waves of a panel."""

import re

from refca.core.arrays import Matrix
from refca.core.data.square import aligned
from refca.core.data.table import Labels, Table
from refca.core.errors import InputError
from refca.files.formats import limits
from refca.files.layouts.levels import Levels

_WAVE = re.compile(r"[ _.]?[tw]?\d+$|^(from|to)[ _.]|[ _.](from|to|before|after)$", re.I)


class CrossedTable(Table):
    """A table whose states are combinations of variables.

    `variables` gives the value of each variable in each state. `aliases` maps the names that a
    variable has in the two waves to its name in `variables`.
    """

    variables: dict[str, Labels]
    aliases: dict[str, str]


def wave_order(first: list[str], second: list[str]) -> list[int]:
    """The position in the second wave of each variable of the first, if the variables match."""
    stems = [[_WAVE.sub("", name) for name in wave] for wave in (first, second)]
    same = sorted(stems[0]) == sorted(set(stems[1])) and len(first) == len(second)
    return [stems[1].index(stem) for stem in stems[0]] if same else list(range(len(second)))


def in_one_order(names: list[str], side: Levels) -> Levels:
    """The second wave, with its variables in the order of the first."""
    order = wave_order(names, side.names)
    return Levels([side.names[k] for k in order], [tuple(x[k] for k in order) for x in side.parts])


def crossed(counts: Matrix, rows: Levels, cols: Levels) -> CrossedTable:
    """Build the table, with the variables that make up its states, each under one name."""
    table = CrossedTable(counts, rows.labels, cols.labels)
    variables: dict[str, Labels] = {}
    aliases: dict[str, str] = {}
    if len(rows.names) == len(cols.names) and (states := _paired_states(table)):
        parts = dict(zip(cols.labels + rows.labels, cols.parts + rows.parts, strict=True))
        first = [name or str(k) for k, name in enumerate(rows.names, 1)]
        stems, size = [_WAVE.sub("", name) for name in first], table.shape[0]
        for k, (before, after) in enumerate(zip(first, cols.names, strict=True)):
            shared = stems[k] == _WAVE.sub("", after) and stems.count(stems[k]) == 1
            name = stems[k] if shared and stems[k] else before
            spelled = {parts[row][k].casefold(): parts[row][k] for row in table.row_labels}
            own = [parts[state][k] for state in states]
            variables[name] = (*own[:size], *(spelled.get(v.casefold(), v) for v in own[size:]))
            aliases |= {before: name, after or before: name}
    vars(table).update(variables=variables, aliases=aliases)
    return table


def _paired_states(table: Table) -> Labels:
    """The states in the order of the symmetry models, if the two sides have any in common."""
    if sum(table.shape) ** 2 > limits.MAX_CELLS:
        return ()
    try:
        return aligned(table)[0].row_labels
    except InputError:  # a symmetry model will explain this, if one is requested
        return ()
