"""Read categorical variables from a file with one record per line."""

from typing import Any

import numpy as np

from refca.core.arrays import Vector
from refca.core.errors import listed
from refca.core.messages import Note, option
from refca.files.formats import limits
from refca.files.formats.grid import Source, open_grid
from refca.files.layouts.columns import Columns
from refca.files.layouts.record_header import columns_of
from refca.files.layouts.titles import unframe
from refca.files.layouts.unused_columns import warn_of_weights
from refca.files.messages import InfoNote, layout_error, tell
from refca.files.options import Names, Options, Where


class Records(dict[str, Any]):
    """The values of each variable, with the attributes that `read_records` describes."""

    index: Vector
    weights: Vector | None
    supplementary: dict[str, Any]
    supplementary_numeric: dict[str, Vector]

    @property
    def columns(self) -> list[str]:
        """The names of the variables. With this and `index`, `mca` treats records like a frame."""
        return list(self)

    def __repr__(self) -> str:
        return f"Records: {len(self.index)} of the variables {listed(self)}"


def read_records(
    path: Source,
    *,
    variables: Names | None = None,
    ignore: Names | None = None,
    supplementary: Names | None = None,
    supplementary_numeric: Names | None = None,
    id: Names | None = None,
    weight: str | int | None = None,
    header: bool | None = None,
    header_lines: int | None = None,
    na: Names | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    skip: int = 0,
    range: str | None = None,
    where: Where | None = None,
    coded: bool = False,
) -> Records:
    """Read categorical variables for `mca` from a file with one record per line.

    A column is given by its name or by its number from 1. Several columns are a list, a text
    "a,b", or a range "first:last".

    Parameters
    ----------
    path : str, path-like or open file
        CSV, TSV or space-aligned text; an xlsx, xls or ods workbook; or an SPSS, Stata or Parquet
        file. The format is recognized by the content, not by the name.
    variables, ignore : str, int or list, optional
        The columns to use, or the columns to leave out. By default all are used, except a column
        that `where` limits to one value.
    supplementary : str, int or list, optional
        Categorical columns that are returned apart from the variables.
    supplementary_numeric : str, int or list, optional
        Numeric columns that are returned apart from the variables.
    id : str, int or list, optional
        The columns that label the records. The default is a pandas index or a first column without
        a name, if its values are distinct. Otherwise the records are numbered from 1.
    weight : str or int, optional
        The column of case weights.
    header : bool, optional
        Whether the first line holds the names of the columns. By default this is detected.
    header_lines : int, optional
        The number of lines in the header. The first of them has the names.
    na : str or list of str, optional
        Texts that mark a missing value. By default only an empty cell is missing.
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
    coded : bool, default False
        Return each variable as a read-only sequence that stores codes, not as a list. That takes
        less memory and is faster in `mca`.

    Returns
    -------
    dict
        The values of each variable as text, with None where a value is missing. The dict has four
        attributes. `index` holds the labels of the records, and `weights` their weights or None;
        `mca` uses both. `supplementary` is a dict like the result itself. `supplementary_numeric`
        is a dict of arrays of floats, with NaN where a value is missing.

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
    >>> records = read_records(io.StringIO("pet,home,w\\ncat,flat,2\\nNone,,0.5"), weight="w")
    >>> dict(records), records.weights.tolist()
    ({'pet': ['cat', 'None'], 'home': ['flat', None]}, [2.0, 0.5])
    """
    grid = open_grid(path, Options.of(read_records, locals()))
    unframe(grid)
    data = columns_of(grid)
    data.assign("id", "weight", "supplementary", "supplementary_numeric")
    data.roles["ignore"] = data.find("ignore")
    if id is None:
        _use_index_as_id(data)
    roles = data.roles = {"variables": data.others("variables"), **data.roles}
    if not roles["variables"]:
        raise layout_error("variables", f"no column of {grid.name} is left as a variable")
    data.load((limits.MAX_USED, limits.MAX_LINES))
    chosen = [j for j in roles["variables"] if any(data.coded[j].values)]
    if empty := [data.names[j] for j in roles["variables"] if j not in chosen]:
        grid.notes.append(Note(f"Left out as empty: columns {listed(empty)}.", "left-out"))
    if variables is None:
        fixed = [j for j, _ in data.conditions if j in chosen and len(data.coded[j].values) == 1]
        chosen = [j for j in chosen if j not in fixed]
        warn_of_weights(data, chosen if weight is None else [], "read as a variable")
    columns = named_columns(data, chosen + roles.get("supplementary", []))
    items = [(name, own if coded else own.tolist()) for name, own in columns.items()]
    records = Records(items[: len(chosen)])
    records.supplementary = dict(items[len(chosen) :])
    records.supplementary_numeric = numeric_columns(data)
    records.weights = data.weights()
    records.index = np.arange(1, len(data.lines) + 1)
    if "id" in roles:
        records.index = np.array(data.subjects(once=True).values, dtype=object)
    tell(grid.notes)
    return records


def _use_index_as_id(data: Columns) -> None:
    """A pandas index, or a first column without a name, labels the records if it can."""
    index = list(range(data.grid.index_columns or not data.names[0]))
    taken = set(data.find("variables")).union(*data.roles.values())
    labels = set(zip(*(data.sample[j] for j in index), strict=True))
    if len(labels) == len(data.sample[0]) and not any(j in taken and data.names[j] for j in index):
        data.grid.notes.append(InfoNote("The index, or the first column, labels the records."))
        data.roles["id"] = index


def named_columns(data: Columns, columns: list[int]) -> dict[str, Any]:
    """Columns of categories, by name."""
    return dict(zip(_distinct_names(data, columns), data.categories(columns), strict=True))


def numeric_columns(data: Columns) -> dict[str, Vector]:
    """The numeric supplementary columns, by name."""
    columns = data.roles.get("supplementary_numeric", [])
    return dict(zip(_distinct_names(data, columns), map(data.numbers, columns), strict=True))


def _distinct_names(data: Columns, columns: list[int]) -> list[str]:
    names = [data.names[j] for j in columns]
    for j, name in zip(columns, names, strict=True):
        if not name or names.count(name) > 1:
            fault = f"the duplicate name {name!r}" if name else "no name"
            raise layout_error(
                "ignore",
                f"{data.grid.name}: column {j + 1} has {fault}; "
                f"give it a name of its own, or give {option('ignore', j + 1)}",
            )
    return names
