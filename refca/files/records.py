"""`read_records`: categorical variables, one record a line."""

from typing import Any

import numpy as np

from refca.core.arrays import Vector
from refca.core.errors import listed
from refca.core.messages import Note, option
from refca.files.formats import limits
from refca.files.formats.grid import Source, open_grid
from refca.files.layouts.columns import Columns
from refca.files.layouts.frame import unframe
from refca.files.layouts.record_header import columns_of
from refca.files.messages import InfoNote, layout_error, tell
from refca.files.options import Names, Options


class Records(dict[str, Any]):
    """The values of each variable, with the records' labels as `index`, and their `weights`."""

    index: Vector
    weights: Vector | None
    supplementary: dict[str, Any]

    @property
    def columns(self) -> list[str]:
        """The variables. With `index`, this makes `mca` keep the labels, as of a DataFrame."""
        return list(self)

    def __repr__(self) -> str:
        return f"Records: {len(self.index)} of the variables {listed(self)}"


def read_records(
    path: Source,
    *,
    variables: Names | None = None,
    ignore: Names | None = None,
    supplementary: Names | None = None,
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
    coded: bool = False,
) -> Records:
    """Read records for `mca` from text, a workbook, or an SPSS, Stata or Parquet file.

    Parameters
    ----------
    path : path or open file
    variables, ignore : column or list of columns, optional
        The columns to use, or to leave out: by name, by number from 1, or "a:b" for all from a to
        b. By default all are used.
    supplementary : column or list of columns, optional
        Columns that are kept out of the records, and returned beside them.
    id : column or list of columns, optional
        The records' labels. By default a first column without a name, or else 1, 2, ...
    weight : column, optional
        Case weights.
    header, header_lines, na, decimal, delimiter, encoding, sheet, skip
        As in `read_table`.
    coded : bool
        Hold each column as a read-only sequence of codes, not as a list: smaller, and quicker in
        `mca`.

    Returns
    -------
    dict
        Each variable's values as text, with None where one is missing. Its attributes `index` and
        `weights` (None without `weight`) have one entry for each record, and `mca` uses both.
        `supplementary` is a dict like it.

    Examples
    --------
    >>> import io
    >>> records = read_records(io.StringIO("pet,home,w\\ncat,flat,2\\nNone,,0.5"), weight="w")
    >>> dict(records), records.weights.tolist()
    ({'pet': ['cat', 'None'], 'home': ['flat', None]}, [2.0, 0.5])
    """
    grid = open_grid(path, Options.among(locals()))
    unframe(grid)
    data = columns_of(grid, (variables, ignore, supplementary, id, weight))
    roles = data.roles(["weight"], id=id, weight=weight, supplementary=supplementary)
    roles["ignore"] = data.find(ignore, "ignore")
    first, free = data.cells[0], set(data.others(roles))
    if not data.names[0] and id is None and len(set(first)) == len(first):
        roles["id"], free = [0], free - {0}
        grid.notes.append(InfoNote("The first column has no name, and labels the records."))
    chosen = sorted(free) if variables is None else data.find(variables, "variables")
    roles = {"variables": [j for j in chosen if j in free], **roles}
    if not roles["variables"]:
        raise layout_error("variables", f"no column of {grid.name} is left as a variable")
    data.load(roles, (limits.MAX_USED, limits.MAX_LINES))
    chosen = [j for j in roles["variables"] if any(data.coded[j].values)]
    if empty := [data.names[j] for j in roles["variables"] if j not in chosen]:
        grid.notes.append(Note(f"Left out as empty: columns {listed(empty)}.", "left-out"))
    if weight is None and variables is None:
        data.note_weights(chosen, "read as a variable")
    columns = named_columns(data, chosen + roles.get("supplementary", []))
    items = [(name, own if coded else own.tolist()) for name, own in columns.items()]
    records = Records(items[: len(chosen)])
    records.supplementary = dict(items[len(chosen) :])
    records.weights = data.weights(roles)
    records.index = np.arange(1, len(data.lines) + 1)
    if "id" in roles:
        records.index = np.array(data.subjects(roles["id"], once=True).values, dtype=object)
    tell(grid.notes)
    return records


def named_columns(data: Columns, columns: list[int]) -> dict[str, Any]:
    """Columns of categories by their names, of which each must have its own."""
    names = [data.names[j] for j in columns]
    for j, name in zip(columns, names, strict=True):
        if not name or names.count(name) > 1:
            fault = f"the duplicate name {name!r}" if name else "no name"
            raise layout_error(
                "ignore",
                f"{data.grid.name}: column {j + 1} has {fault}; "
                f"give it its own, or {option('ignore', j + 1)}",
            )
    return dict(zip(names, data.categories(columns), strict=True))
