"""`read_table`: a cross-table, long form or sequences."""

import numpy as np

from refca.core.data.sequences import transitions
from refca.core.data.table import Table, cell_names
from refca.core.errors import InputError, check_choice
from refca.core.messages import option
from refca.files.columns import Names, columns_of
from refca.files.crosstab import read_crosstab
from refca.files.frame import drop_footnotes, drop_titles, filled
from refca.files.grid import Source, read_grid
from refca.files.long import cross, given_roles, guess_roles, looks_long
from refca.files.messages import Aside, check_switches, refuse_unused, tell
from refca.files.sequences import read_steps, read_wide


def read_table(
    path: Source,
    *,
    header: bool | None = None,
    row_labels: bool | None = None,
    totals: str | None = None,
    rows: Names | None = None,
    columns: Names | None = None,
    count: str | int | None = None,
    sequences: bool = False,
    id: str | int | None = None,
    steps: Names | None = None,
    state: str | int | None = None,
    time: str | int | None = None,
    max_step: float | None = None,
    lag: int = 1,
    repeats: bool = True,
    na: Names | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    skip: int = 0,
) -> Table:
    """Read a table from CSV, TSV, space-aligned text or xlsx.

    What is left out or excluded is told by a `RefcaWarning`. What the file leaves in doubt is an
    `InputError` that names the argument to give. Columns are named, or numbered from 1.

    Parameters
    ----------
    path : path or open file
    header, row_labels : bool, optional
        Whether the first row, and the first column, hold labels. By default this is found out.
    totals : {"drop", "keep"}, optional
        By default a line of totals is recognized by its sums, and dropped.
    rows, columns : column or list of columns, optional
        Long form: the variables whose combinations make up the rows, and the columns.
    count : column, optional
        Long form: the counts. Without it each line is one case.
    sequences : bool
        Count the transitions in sequences of states: one subject a line, or one column of states.
        `id`, `steps` and `state` imply it.
    id, steps : column, and list of columns, optional
        Sequences: the subjects; and with one subject a line, the columns of states ("a:b" is all
        from a to b).
    state, time : column, optional
        Sequences with one step a line: the state, and the time that orders the steps.
    max_step : float, optional
        Times further apart than this (dates: in days) have a gap between them.
    lag, repeats
        As in `transitions`.
    na : str or list of str, optional
        Further texts that mean no count, or a missing category or state.
    dates : {"dmy", "mdy"}, optional
        The order in dates such as 01/02/2024.
    decimal : {".", ","}, optional
    delimiter : str, optional
        One character, "tab", "space", or "none" for one cell a character.
    encoding : str, optional
    sheet : str or int, optional
        A workbook's sheet, by name or number from 1.
    skip : int
        Lines to pass over at the top.

    Examples
    --------
    >>> import io
    >>> table = read_table(io.StringIO(";yes;no\\nmen;1.200,5;3\\nwomen;4;5"))
    >>> table.row_labels, table.counts.tolist()
    (('men', 'women'), [[1200.5, 3.0], [4.0, 5.0]])
    """
    check_switches(header=header, row_labels=row_labels)
    if totals is not None:
        check_choice(totals, "totals", ("drop", "keep"))
    grid = read_grid(path, encoding=encoding, delimiter=delimiter, sheet=sheet, skip=skip)
    if sequences or any(given is not None for given in (id, steps, state)):
        refuse_unused("sequences", rows=rows, columns=columns, count=count, totals=totals)
        single = delimiter not in ("", "none") and all(len(filled(row)) == 1 for row in grid.rows)
        if state is not None or single:
            refuse_unused("one step a line", steps=steps)
            if time is None:
                refuse_unused(f"steps without {option('time')}", max_step=max_step)
            wanted: dict[str, Names | None] = {"id": id, "state": state, "time": time}
            states = [read_steps(grid, header, wanted, na, max_step, dates, decimal)]
        else:
            refuse_unused(f"sequences without {option('state')}", time=time, max_step=max_step)
            header = False if delimiter in ("", "none") and header is None else header
            id = 1 if row_labels and id is None else id
            states = [list(row) for row in read_wide(grid, header, steps, None, na, id=id).rows]
        table = transitions(states, lag=lag, repeats=repeats)
        grid.notes.append(Aside(f"Transitions counted at lag {lag}: {table.n:.0f}."))
        if not repeats and lag == 1:
            grid.notes.append(Aside("Repeats are dropped, so the diagonal is excluded."))
        tell(grid.notes)
        return table
    unusual = {"lag": None if lag == 1 else lag, "repeats": None if repeats else False}
    refuse_unused(
        f"a table without {option('sequences', True)}", time=time, max_step=max_step, **unusual
    )
    drop_titles(grid)
    drop_footnotes(grid)
    if rows is not None and columns is not None:
        data = columns_of(grid, header, (rows, columns, count))
        table = cross(data, given_roles(data, rows, columns, count), decimal, na, totals)
    elif rows is not None or columns is not None or count is not None:
        raise InputError(f"long form needs both {option('rows')} and {option('columns')}")
    elif row_labels is None and looks_long(grid):
        data = columns_of(grid, header)
        table = cross(data, guess_roles(data), decimal, na, totals)
    else:
        table = read_crosstab(grid, header, row_labels, decimal, totals, na)
    tell(grid.notes + uncounted(table))
    return table


def uncounted(table: Table) -> list[str]:
    """A note on the cells without a count, if there are any."""
    empty = np.isnan(table.counts)
    if not empty.any():
        return []
    cells = (
        "1 cell has no count and is"
        if empty.sum() == 1
        else f"{empty.sum()} cells have no count and are"
    )
    return [f"{cells} excluded, not read as zero: {cell_names(table, empty, 3)}."]
