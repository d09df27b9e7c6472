"""Warnings about the columns that no option names, where ignoring them may distort the result."""

from collections.abc import Iterable

import numpy as np

from refca.core.arrays import Vector
from refca.core.checks.cell_text import is_number, is_text, parse_number
from refca.core.checks.derived import derived_rows
from refca.core.checks.meanings import suggests
from refca.core.data.categories import Coded
from refca.core.errors import listed
from refca.core.messages import WarningNote, option
from refca.files.formats.cells import coded
from refca.files.layouts.columns import Columns
from refca.files.messages import InfoNote, ambiguity_error
from refca.files.numbers import marks_shown


def warn_of_totals(data: Columns) -> None:
    """Warn of a value such as "Both sexes", whose lines hold the sums of other lines."""
    if not (unused := _unused(data)):
        return
    cells = _combined(data, data.roles["rows"] + data.roles["columns"])
    counts = np.nan_to_num(_numbers(data, data.roles["count"][0]))
    # In a large file, the sample may lack the other lines, so that the name has to suffice.
    meanings = ["total", "perhaps total"] if data.grid.rest else ["total"]
    for j in unused:
        column = coded(data.sample[j])
        totals = [x for x in column.values if len(x) > 1 and suggests(x, *meanings)]
        if not totals and 2 < len(column.values) <= min(len(cells) / 2, 200):
            slices = np.zeros((len(column.values), len(cells.values)))
            np.add.at(slices, (column.codes, cells.codes), counts)
            for k, row in derived_rows(slices, column.values).items():
                if row.relation == "sum" and (row.labelled or row.certain):
                    totals.append(column.values[k])
        if wanted := [f"{data.names[j] or j + 1}!={x}" for x in totals]:
            text = (
                f"The lines with {listed(totals)} in column {data.names[j]!r} seem to hold totals, "
                "and are added to the other lines, so cases count twice. To leave them out, give "
                f"{option('where', wanted if len(wanted) > 1 else wanted[0])}."
            )
            data.grid.notes.append(WarningNote(text, "perhaps-totals", "where"))


def warn_of_counts(data: Columns, one_line_per_cell: bool) -> None:
    """Warn of a numeric column that seems to hold counts, where each line is counted once.

    Either its name says so, or the lines are not cases but the cells of a larger table.
    """
    unused = _unused(data)
    numeric = [j for j in unused if _is_numeric(data, j)]
    likely = [j for j in numeric if _is_named_like_counts(data, j)]
    if numeric and not likely:
        # A larger table has most combinations of its other variables in each cell, and each once.
        crossed, lines = data.roles["rows"] + data.roles["columns"], len(data.sample[0])
        most = 1 if one_line_per_cell else 2 * lines / len(_combined(data, crossed).values)
        layers = [j for j in unused if len(set(data.sample[j])) <= most]
        distinct = len(_combined(data, crossed + layers).values) == lines
        if distinct and len(_combined(data, layers).values) <= most:
            likely = [j for j in numeric[::-1] if j not in layers and not _holds_years(data, j)]
    if names := [data.names[j] or j + 1 for j in likely]:
        advice = (
            f"{listed(names, 3)} may hold counts; give {option('count', names[0])} to use them, or "
            f"{option('ignore', names)} if they are not counts"
        )
        if one_line_per_cell:
            problem = f"{data.grid.name} has one line for each cell, so every count would be 1"
            raise ambiguity_error("count", f"{problem}, but {advice}")
        text = f"Each line is counted as one case, but {advice}."
        data.grid.notes.append(WarningNote(text, "unused", "count"))


def warn_of_weights(data: Columns, columns: Iterable[int], treatment: str) -> None:
    """Point out a column that is named like case weights, but is not used as such."""
    for j in columns:
        if suggests(name := data.names[j], "weight") and any(map(is_number, data.sample[j])):
            advice = f"if it holds case weights, give {option('weight', name)}"
            text = f"Column {name!r} is {treatment}; {advice}."
            kind = WarningNote if _is_named_like_counts(data, j) else InfoNote
            data.grid.notes.append(kind(text, "unused", "weight"))


def warn_of_stop_lines(data: Columns) -> None:
    """Warn of an event log that has one line for the start of each act and one for its end."""
    for j in _unused(data):
        values = set(data.sample[j])
        stops = [x for x in values if len(values) < 5 and suggests(x, "end")]
        if stops and any(suggests(x, "start") for x in values):
            text = (
                f"Column {data.names[j]!r} marks starts and ends, so each act is read twice. To "
                f"leave out the ends, give {option('where', f'{data.names[j]}!={min(stops)}')}."
            )
            data.grid.notes.append(WarningNote(text, "unused", "where"))


def _unused(data: Columns) -> list[int]:
    """The columns without a role, except ids and those that `where` limits to one value."""
    fixed = {j for j, x in data.conditions if len(set(data.sample[j])) == 1 or data.grid.rest}
    unused = [j for j in data.others() if j not in fixed]
    return [j for j in unused if not suggests(data.names[j], "subject")]


def _combined(data: Columns, columns: list[int]) -> Coded:
    """The combinations of values that these columns have in the lines of the sample."""
    return coded(zip(*(data.sample[j] for j in columns), strict=True))


def _numbers(data: Columns, j: int) -> Vector:
    """The sample of a column as numbers, with NaN for other cells."""
    mark = data.grid.options.decimal or min(marks_shown(data.sample[j]), default=".")
    number = {x: parse_number(x, mark) for x in set(data.sample[j])}
    return np.array([number[x] for x in data.sample[j]], dtype=float)


def _is_numeric(data: Columns, j: int) -> bool:
    """Whether the column holds numbers and no text."""
    cells = set(data.sample[j])
    return not any(map(is_text, cells)) and any(map(is_number, cells))


def _holds_years(data: Columns, j: int) -> bool:
    return all(len(x) == 4 and x[:2] in ("19", "20") for x in data.sample[j] if x)


def _is_named_like_counts(data: Columns, j: int) -> bool:
    """Whether a numeric column is named like counts or case weights.

    A "weight" with many values, all above 1 and within a narrow range, is a measurement.
    """
    if "w" not in data.names[j].casefold() or not suggests(data.names[j], "weight"):
        return suggests(data.names[j], "count", "weight")
    values = _numbers(data, j)
    return len(np.unique(values)) < 10 or np.nanmin(values) <= max(1, np.nanmax(values) / 20)
