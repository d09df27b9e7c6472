"""Dividing the points of a map into coloured groups: by variable, by state, or as the user says."""

from dataclasses import replace
from typing import Any

import numpy as np

from refca.core.axes.groups import CaseSolution, rows_among
from refca.core.axes.solution import Solution
from refca.core.data.categories import encode
from refca.core.data.named import by_name, names_of
from refca.core.data.records import with_missing, without_unused
from refca.core.errors import InputError
from refca.core.mca import MCASolution
from refca.core.qha import QHASolution
from refca.plots.names import category_labels
from refca.plots.points import Points
from refca.plots.style import COLOURS, series

GROUPS = 12  # the maximum number of states, or groups of rows, that get a colour and a marker each
VARIABLES = 28  # the same for the variables of an MCA, whose points are also told apart by labels
ELLIPSES = 4  # the number of ellipses along the path of a state


def coloured(s: Solution, rows: Points, cols: Points, color: Any) -> list[list[Points]]:
    """Return the groups of the rows and those of the columns, for the argument `color`."""
    if isinstance(color, str) and (color != "variable" or not isinstance(s, MCASolution)):
        way_out = "give the group of each row, such as data['sex'], or for an MCA 'variable'"
        raise InputError(f"color is {color!r}", way_out=way_out, option="color")
    by_group = color is not None and not isinstance(color, str)
    columns = _by_state(s, cols) if isinstance(s, QHASolution) else [cols]
    if isinstance(s, MCASolution):
        columns = _categories(s, cols, "none" if by_group else color)
    if not by_group:
        return [[rows], columns]
    return [_by_group(s, rows, color), list(map(in_black, columns))]


def in_black(group: Points) -> Points:
    """Return the group in black, for a map in which the colours are needed for other points."""
    return replace(group, style=group.style | {"color": COLOURS[-1]})


def _by_group(s: Solution, rows: Points, values: Any) -> list[Points]:
    """Divide the rows by one value for each, which is matched by label if it has labels."""
    labels = names_of(values)
    values = list(values.values()) if isinstance(values, dict) else values
    if not hasattr(values, "__len__") or len(getattr(values, "shape", [0])) != 1:
        raise InputError("color takes one group for each row, as a list, a Series or a dict")
    codes, names = with_missing(*encode(values, "color"), "color")
    if isinstance(s, CaseSolution):
        order = rows_among(s, labels, len(codes))
    elif labels is not None or len(codes) == len(rows.labels):
        order = by_name(labels, s.row_labels, "the groups", spare=True)
    else:
        problem = f"color has {len(codes)} values, but the map has {len(rows.labels)} rows"
        raise InputError(problem, way_out="give one for each, or a dict from row label to group")
    codes, names = without_unused(codes[order], names)
    if len(names) > GROUPS:
        problem = f"{len(names)} groups are too many to tell apart by colour"
        raise InputError(problem, way_out=f"merge them into {GROUPS} or fewer", option="color")
    styles = [series(k + k // 6) for k in range(GROUPS)]  # without black, which the columns get
    return [rows.part(name, codes == k, styles[k]) for k, name in enumerate(names)]


def _categories(s: MCASolution, cols: Points, color: str | None) -> list[Points]:
    """Divide the categories by variable, or by category if many variables share a few."""
    variables = [v for v, xs in zip(s.variables, s.categories, strict=True) for _ in xs]
    categories = [x for xs in s.categories for x in xs]
    cols = replace(cols, labels=category_labels(variables, categories))
    shared = color is None and len(s.variables) > GROUPS >= len(set(categories))
    owners = np.array(categories if shared else variables, dtype=object)
    names = dict.fromkeys(owners)
    if color == "variable" and len(names) > VARIABLES:
        problem = f"{len(names)} variables are too many to tell apart by colour"
        raise InputError(problem, way_out=f"the limit is {VARIABLES}", option="color")
    if color == "none" or len(names) > VARIABLES:
        return [cols]
    return [cols.part(name, owners == name, series(k)) for k, name in enumerate(names)]


def _by_state(s: QHASolution, cols: Points) -> list[Points]:
    """Divide the points of a harmonic analysis, one for each state and period, by state."""
    if len(s.states) > GROUPS:
        return [cols]
    owners = np.nonzero(~np.isnan(s.curves()[:, :, 0]))[1]
    return [_path(cols.part(s.states[k], owners == k, series(k))) for k in np.unique(owners)]


def _path(state: Points) -> Points:
    """Give a state's points one label, at the last period, and a few ellipses along the way."""
    count = len(state.xy)
    if state.covariances is not None:
        chosen = np.linspace(0, count - 1, ELLIPSES).round()
        state.covariances[~np.isin(np.arange(count), chosen)] = np.nan
    inertia, named = np.full(count, state.inertia.sum()), np.arange(count) == count - 1
    return replace(state, labels=[state.name] * count, inertia=inertia, named=named)
