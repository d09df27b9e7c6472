"""`read_records`: categorical variables, one record a line."""

import numpy as np

from refca.core.arrays import Vector
from refca.core.errors import InputError, listed
from refca.core.messages import option
from refca.files.columns import Names, Values, columns_of
from refca.files.frame import drop_footnotes, drop_titles
from refca.files.grid import Source, read_grid
from refca.files.messages import Aside, check_switches, tell


class Records(dict[str, Values]):
    """The values of each variable, with the records' labels as `index`, and their `weights`."""

    index: Vector
    weights: Vector | None
    supplementary: dict[str, Values]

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
    id: str | int | None = None,
    weight: str | int | None = None,
    header: bool | None = None,
    na: Names | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    skip: int = 0,
) -> Records:
    """Read records for `mca` from CSV, TSV, space-aligned text or xlsx.

    Parameters
    ----------
    path : path or open file
    variables, ignore : column or list of columns, optional
        The columns to use, or to leave out: by name, by number from 1, or "a:b" for all from a to
        b. By default all are used.
    id : column, optional
        The records' labels. By default a first column without a name, or else 1, 2, ...
    weight : column, optional
        Case weights.
    header, na, decimal, delimiter, encoding, sheet, skip
        As in `read_table`.

    Returns
    -------
    dict
        Each variable's values as text, with None where one is missing. Its attributes `index` and
        `weights` (None without `weight`) have one entry for each record, and `mca` uses both.

    Examples
    --------
    >>> import io
    >>> records = read_records(io.StringIO("pet,home,w\\ncat,flat,2\\nNone,,0.5"), weight="w")
    >>> dict(records), records.weights.tolist()
    ({'pet': ['cat', 'None'], 'home': ['flat', None]}, [2.0, 0.5])
    """
    check_switches(header=header)
    grid = read_grid(path, encoding=encoding, delimiter=delimiter, sheet=sheet, skip=skip)
    drop_titles(grid)
    drop_footnotes(grid)
    data = columns_of(grid, header, (variables, ignore, id, weight))
    roles = data.roles(id=id, weight=weight)
    beside = data.find(supplementary, "supplementary")
    aside = [*roles.values(), *data.find(ignore, "ignore"), *beside]
    if not data.names[0] and id is None and len(set(data.cells[0])) == len(grid.rows):
        roles["id"] = 0
        aside.append(0)
        grid.notes.append(Aside("The first column has no name, and labels the records."))
    chosen = range(len(data.names)) if variables is None else data.find(variables, "variables")
    chosen = [j for j in chosen if j not in aside]
    if empty := [j for j in chosen if not any(data.cells[j])]:
        grid.notes.append(f"Left out as empty: columns {listed(data.names[j] for j in empty)}.")
        chosen = [j for j in chosen if j not in empty]
    names = [data.names[j] for j in chosen]
    for j, name in zip(chosen, names, strict=True):
        if not name or names.count(name) > 1:
            fault = f"the duplicate name {name!r}" if name else "no name"
            raise InputError(
                f"{grid.name}: column {j + 1} has {fault}; "
                f"give it its own, or {option('ignore', j + 1)}"
            )
    if weight is None and variables is None:
        data.note_weights(chosen, "read as a variable")
    records = Records(zip(names, data.categories(chosen, na), strict=True))
    for values in records.values():
        data.note_spellings([values])
    records.supplementary = {data.names[j]: data.categories([j], na)[0] for j in beside}
    records.weights = data.weights(roles, decimal)
    records.index = np.arange(1, len(grid.rows) + 1)
    if "id" in roles:
        records.index = np.array(data.unique(roles["id"]), dtype=object)
    tell(grid.notes)
    return records
