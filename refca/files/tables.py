"""`read_table`: a cross-table, long form or sequences."""

from dataclasses import replace

import numpy as np

from refca.core.data.sequences import counted
from refca.core.data.table import Table, cell_names, is_sparse
from refca.core.messages import Note, option
from refca.files.formats.grid import Source, open_grid
from refca.files.layouts.crosstab import read_crosstab
from refca.files.layouts.frame import filled, unframe
from refca.files.layouts.levels import take_header
from refca.files.layouts.long import cross, guess_roles, looks_long
from refca.files.layouts.long_sequences import read_steps
from refca.files.layouts.record_header import columns_of
from refca.files.layouts.wide_sequences import read_wide, wide_steps
from refca.files.messages import InfoNote, Shown, layout_error, refuse_unused, tell
from refca.files.options import Names, Options


def read_table(
    path: Source,
    *,
    header: bool | None = None,
    row_labels: bool | None = None,
    header_lines: int | None = None,
    label_columns: int | None = None,
    ignore: Names | None = None,
    ignore_rows: Names | None = None,
    empty: str = "missing",
    totals: str | None = None,
    duplicates: str | None = None,
    rows: Names | None = None,
    columns: Names | None = None,
    count: str | int | None = None,
    sequences: bool = False,
    id: Names | None = None,
    steps: Names | None = None,
    state: str | int | None = None,
    time: str | int | None = None,
    max_step: float | str | None = None,
    ties: str | None = None,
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
    """Read a table from CSV, TSV, space-aligned text, xlsx, xls, ods, SPSS, Stata or Parquet.

    What is left out or excluded is told by a `RefcaWarning`. What the file leaves in doubt is an
    `InputError` that names the argument to give. Columns are named, or numbered from 1.

    Parameters
    ----------
    path : path or open file
    header, row_labels : bool, optional
        Whether the first row, and the first column, hold labels. By default this is found out.
    header_lines, label_columns : int, optional
        How many rows, and columns, hold labels. A cross-table's are levels, and of records the
        first line has the names.
    ignore, ignore_rows : label, number or list of them, optional
        The columns, and the rows of a cross-table, to leave out.
    empty : {"missing", "zero"}
        Whether an empty cell has no count, or the count 0.
    totals : {"drop", "keep"}, optional
        By default a line of totals is recognized by its sums, and dropped.
    duplicates : {"add", "keep"}, optional
        Cross-table: whether rows, or columns, that have the same label are added up or kept apart.
    rows, columns : column or list of columns, optional
        Long form: the variables whose combinations make up the rows, and the columns.
    count : column, optional
        Long form: the counts. Without it each line is one case.
    sequences : bool
        Count the transitions in sequences of states: one subject a line, or one column of states.
        `id`, `steps` and `state` imply it.
    id, steps : column or list of columns, optional
        Sequences: the subjects; and with one subject a line, the columns of states ("a:b" is all
        from a to b).
    state, time : column, optional
        Sequences with one step a line: the state, and the time that orders the steps.
    max_step : float or str, optional
        Times further apart than this have a gap between them. Dates count in days and clock times
        in seconds, unless it has a unit, as "2h" and "5min" do.
    ties : {"order", "first", "last"}, optional
        A subject's lines at one time follow in the file's order, or only one is kept.
    lag, repeats
        As in `transitions`.
    na : str or list of str, optional
        Further texts that mean no count, or a missing category or state.
    dates : {"dmy", "mdy", "ymd", "none"} or str, optional
        The order in dates such as 01/02/24, or a format of `strptime`, such as "%Y%m%d". With
        "none", times that look like dates are numbers.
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
    grid = open_grid(path, Options.among(locals()))
    of_crosstab = {
        "ignore_rows": ignore_rows,
        "label_columns": label_columns,
        "duplicates": duplicates,
    }
    of_times = {"max_step": max_step, "ties": ties}
    if sequences or any(given is not None for given in (id, steps, state)):
        of_long = {"rows": rows, "columns": columns, "count": count, "totals": totals}
        refuse_unused(
            "sequences", **of_long, **of_crosstab, empty=None if empty == "missing" else empty
        )
        single = delimiter not in ("", "none") and all(len(filled(row)) == 1 for row in grid.rows)
        if state is not None or single:
            refuse_unused("one step a line", steps=steps)
            if time is None:
                refuse_unused(f"steps without {option('time')}", **of_times)
            found = read_steps(grid, max_step, id=id, state=state, time=time, ignore=ignore)
        else:
            refuse_unused(f"sequences without {option('state')}", time=time, **of_times)
            id = 1 if row_labels and id is None else id
            found = wide_steps(*read_wide(grid, steps, id=id, ignore=ignore))
        table = counted(replace(found, lag=lag, repeats=repeats))
        grid.notes.append(Shown(f"Subjects: {found.subjects[-1] + 1}"))
        grid.notes.append(InfoNote(f"Transitions counted at lag {lag}: {table.n:.0f}."))
        if not repeats and lag == 1:
            grid.notes.append(InfoNote("Repeats are dropped, so the diagonal is excluded."))
        tell(grid.notes)
        return table
    unusual = {"lag": None if lag == 1 else lag, "repeats": None if repeats else False}
    refuse_unused(f"a table without {option('sequences', True)}", time=time, **of_times, **unusual)
    long = any(given is not None for given in (rows, columns, count))
    stacked = None if long or header is False else take_header(grid)
    unframe(grid, titles=not stacked)
    told = stacked or any(x is not None for x in (row_labels, ignore, *of_crosstab.values()))
    if long and (rows is None or columns is None):
        raise layout_error("rows", f"long form needs both {option('rows')} and {option('columns')}")
    if long or (not told and looks_long(grid)):
        refuse_unused("long form", **of_crosstab)
        data = columns_of(grid, (rows, columns, count))
        roles = data.roles(["count"], rows=rows, columns=columns, count=count, ignore=ignore)
        table = cross(data, roles or guess_roles(data))
    else:
        table = read_crosstab(grid, stacked, ignore, ignore_rows)
    tell(grid.notes + uncounted(table, advise=empty == "missing"))
    return table


def uncounted(table: Table, advise: bool = False) -> list[str]:
    """A note on the cells without a count, if there are any."""
    if is_sparse(table) or not (empty := np.isnan(table.counts)).any():
        return []
    cells = (
        "1 cell has no count and is"
        if empty.sum() == 1
        else f"{empty.sum()} cells have no count and are"
    )
    text = f"{cells} excluded, not read as zero: {cell_names(table, empty, 3)}."
    advice = f" For zeros, give {option('empty', 'zero')}." * advise
    return [Note(text + advice, "no-count", "empty" * advise)]
