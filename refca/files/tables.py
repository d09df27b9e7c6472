"""Read a table from a cross-table, from long form, or from sequences of states."""

from dataclasses import replace

import numpy as np

from refca.core.data.sequences import counted
from refca.core.data.table import Table, cell_names, is_sparse
from refca.core.messages import Note, argument, option
from refca.files.formats.grid import Grid, Source, open_grid
from refca.files.layouts.crosstab import read_crosstab
from refca.files.layouts.levels import take_header
from refca.files.layouts.long import cross, guess_roles, looks_long
from refca.files.layouts.long_sequences import read_steps
from refca.files.layouts.record_header import columns_of
from refca.files.layouts.titles import has_one_column, unframe
from refca.files.layouts.wide_sequences import read_wide, wide_steps
from refca.files.messages import InfoNote, Shown, layout_error, tell
from refca.files.options import Names, Options, Where

_OF_LONG_FORM = ("rows", "columns", "count")
_OF_CROSSTAB = ("ignore_rows", "label_columns", "duplicates")
_OF_TIMES = ("time", "max_step", "ties")


def read_table(
    path: Source,
    *,
    header: bool | None = None,
    row_labels: bool | None = None,
    header_lines: int | None = None,
    label_columns: int | None = None,
    ignore: Names | None = None,
    ignore_rows: Names | None = None,
    empty: str | None = None,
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
    range: str | None = None,
    where: Where | None = None,
) -> Table:
    """Read a table of counts from a file.

    The file may have one of three layouts. A *cross-table* has one count in each cell. *Long form*
    has one line for each case, or one for each cell with its count. *Sequences* of states have one
    subject or one step per line, and give the table of their transitions.

    A column is given by its name or by its number from 1. Several columns are a list, a text
    "a,b", or a range "first:last".

    Parameters
    ----------
    path : str, path-like or open file
        CSV, TSV or space-aligned text; an xlsx, xls or ods workbook; or an SPSS, Stata or Parquet
        file. The format is recognized by the content, not by the name.
    header, row_labels : bool, optional
        Whether the first row, and the first column, hold labels. By default this is detected.
    header_lines, label_columns : int, optional
        How many rows, and how many columns, hold labels. In a cross-table they are the levels of
        the labels. In other layouts, the first line of the header has the names.
    ignore, ignore_rows : str, int or list, optional
        The columns, and the rows of a cross-table, to leave out.
    empty : {"missing", "zero"}, optional
        Whether an empty cell is excluded from the model or has the count 0. By default an empty
        cell is excluded, but a cell that long form does not list is 0.
    totals : {"drop", "keep"}, optional
        What to do with a row or column that may hold totals. By default totals are recognized by
        their sums and dropped.
    duplicates : {"add", "keep"}, optional
        Whether the rows or columns of a cross-table that have the same label are added up or kept
        apart. By default they are an error.
    rows, columns : str, int or list, optional
        In long form, the variables whose combinations make up the rows and the columns.
    count : str or int, optional
        In long form, the column of counts. Without it, each line is one case.
    sequences : bool, default False
        Count the transitions in sequences of states. `id`, `steps` and `state` imply this.
    id : str, int or list, optional
        For sequences, the columns that identify the subject.
    steps : str, int or list, optional
        With one subject per line, the columns of states. The default is all other columns.
    state, time : str or int, optional
        With one step per line, the column of states and the column of times that orders them.
    max_step : float or str, optional
        The longest time between two steps that still counts as a transition. Dates are counted in
        days, and clock times in seconds, unless a unit is given, as in "2h" or "5min". For monthly
        dates, a number below 28 is in months, and so is a text such as "36mo".
    ties : {"order", "first", "last"}, optional
        For lines of a subject at the same time: keep them in the order of the file, or keep only
        the first or the last. By default they are an error.
    lag : int, default 1
        Pair each state with the state this many steps later.
    repeats : bool, default True
        If false, a run of one state counts as a single step. At lag 1 that excludes the diagonal.
    na : str or list of str, optional
        Further texts that mark a missing count, category or state.
    dates : {"dmy", "mdy", "ymd", "none"} or str, optional
        The order of day, month and year in dates such as 01/02/24, or a format of `strptime` such
        as "%Y%m%d". With "none", numbers that look like dates are read as numbers.
    decimal : {".", ","}, optional
        The decimal mark. By default the numbers in the file must show it.
    delimiter : str, optional
        The delimiter of a text file: one character, "tab", "space", or "none" for one cell per
        character. By default it is detected.
    encoding : str, optional
        The encoding of a text file, such as "cp1251". UTF-8, UTF-16 and Western European text are
        detected.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1. The default is the first visible
        sheet that is not empty.
    skip : int, default 0
        The number of lines to skip at the top of the file.
    range : str, optional
        The part of the sheet or text to read, in a spreadsheet's notation: "B5:H20", "B5" (from
        that cell to the end), "B:H" or "5:20". Columns are then numbered within the range.
    where : str, list of str or dict, optional
        Use only the lines that meet all these conditions, in a file with one record per line.
        A condition is "COLUMN=VALUE" or "COLUMN!=VALUE", and VALUE may be a list "a,b" or a range
        "a:b". A dict maps each column to a value or to a list of values.

    Returns
    -------
    Table or SparseTable
        The counts with their labels. Long form that gives over 30,000,000 cells is returned as a
        `SparseTable`.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in more than one way. The message names the
        place, and the argument that resolves it.

    Warns
    -----
    RefcaWarning
        If part of the file is left out, or if the reader had to assume something.

    Examples
    --------
    >>> import io
    >>> table = read_table(io.StringIO(";yes;no\\nmen;1.200,5;3\\nwomen;4;5"))
    >>> table.row_labels, table.counts.tolist()
    (('men', 'women'), [[1200.5, 3.0], [4.0, 5.0]])
    """
    options = Options.of(read_table, locals())
    grid = open_grid(path, options)
    if sequences or options.has("id", "steps", "state"):
        table = _transitions(grid, lag, repeats)
    else:
        options.refuse(f"a table without {option('sequences', True)}", *_OF_TIMES, "lag", "repeats")
        table = _counts(grid)
        grid.notes += note_on_empty_cells(table, advise=empty is None)
    tell(grid.notes)
    return table


def _transitions(grid: Grid, lag: int, repeats: bool) -> Table:
    """Count the transitions in sequences that have one step or one subject per line."""
    options = grid.options
    options.refuse("sequences", *_OF_LONG_FORM, "totals", *_OF_CROSSTAB)
    if options.empty == "zero":
        options.refuse("sequences", "empty")
    if options.has("state") or (options.delimiter not in ("", "none") and has_one_column(grid)):
        options.refuse("one step per line", "steps")
        if not options.has("time"):
            options.refuse(f"steps without {option('time')}", *_OF_TIMES)
        found = read_steps(grid)
    else:
        options.refuse(f"sequences without {option('state')}", *_OF_TIMES)
        if options.row_labels:
            options.given.setdefault("id", 1)
        found = wide_steps(*read_wide(grid))
    table = counted(replace(found, lag=lag, repeats=repeats))
    grid.notes.append(Shown(f"Subjects: {found.subjects[-1] + 1}"))
    grid.notes.append(InfoNote(f"Transitions counted at lag {lag}: {table.n:.0f}."))
    if not repeats and lag == 1:
        grid.notes.append(InfoNote("Repeats are dropped, so the diagonal is excluded."))
    return table


def _counts(grid: Grid) -> Table:
    """Read long form or a cross-table, as the options or else the cells suggest."""
    options = grid.options
    long = options.has(*_OF_LONG_FORM)
    if long and not (options.has("rows") and options.has("columns")):
        raise layout_error("rows", f"long form needs both {option('rows')} and {option('columns')}")
    stacked = None if long or options.header is False or grid.named else take_header(grid)
    unframe(grid, titles=not stacked)
    crosstab = stacked or options.has("row_labels", "ignore", *_OF_CROSSTAB)
    if long or (not crosstab and looks_long(grid)):
        options.refuse("long form", *_OF_CROSSTAB)
        data = columns_of(grid)
        data.assign(*_OF_LONG_FORM, "ignore")
        if not long:
            guess_roles(data)
        return cross(data)
    if options.has("where"):
        raise layout_error(
            "rows",
            f"{argument('where')} selects lines in long form, so give {option('rows')} and "
            f"{option('columns')} too; for a cross-table, give {option('ignore_rows')} instead",
        )
    table = read_crosstab(grid, stacked)
    if min(table.shape) < 2 and any(getattr(note, "option", "") == "sheet" for note in grid.notes):
        raise layout_error("sheet", f"{grid.name} holds no table of two rows and two columns")
    return table


def note_on_empty_cells(table: Table, advise: bool = False) -> list[str]:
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
