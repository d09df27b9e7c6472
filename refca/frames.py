"""Results as pandas DataFrames, and the two tables of data that are exported with them."""

from typing import Any

import numpy as np

from refca.core.axes.mca_solution import MCASolution, burt_sheets
from refca.core.axes.solution import Solution, whole_of
from refca.core.data.table import Table
from refca.core.errors import InputError
from refca.core.models.fit import Fit
from refca.core.sheets import Sheet


def to_frames(result: Table | Fit | Solution) -> dict[str, Any]:
    """Convert a table, a fit or a solution to labelled pandas DataFrames.

    Parameters
    ----------
    result : Table, Fit or Solution
        The object to convert.

    Returns
    -------
    dict of str to DataFrame
        Copies of the numbers, under the names that are listed in the Notes.

    Raises
    ------
    InputError
        If `result` is another kind of object, such as a `SparseTable`.
    ImportError
        If pandas is not installed. ``result.sheets()`` gives the same tables without pandas, apart
        from "row_profiles" and "burt".

    Notes
    -----
    A table gives "counts". A fit gives "expected", "residuals" and "pearson_residuals". A solution
    gives "dimensions", "rows" and, except in a skew CA, "columns". The last two hold the weights,
    principal coordinates ("dim 1", ...), contributions ("ctr 1", ...) and squared cosines
    ("cos2 1", ...). An MCA adds "other_inertias" and "correlation_ratios", and a QHA adds "states"
    and "periods".

    "row_profiles" holds each row of the observed table divided by its total. For a transition table
    these are the transition probabilities. Excluded cells take part if they have a count; a cell
    without a count and an empty row are NaN. It is given for a table, a fit, and a CA, subset CA,
    quasi-CA or skew CA, unless the table was kept sparse.

    "burt" is the Burt table of an MCA: the weighted number of records that have each pair of
    categories, including the passive ones. It is given for up to 2000 categories.

    Examples
    --------
    >>> from refca import ca
    >>> frames = to_frames(ca([[30, 10], [10, 30]]))
    >>> list(frames["rows"])
    ['weight', 'dim 1', 'ctr 1', 'cos2 1']
    >>> frames["row_profiles"].to_numpy().tolist()
    [[0.75, 0.25], [0.25, 0.75]]
    """
    if not hasattr(result, "sheets"):
        raise InputError(f"to_frames takes a Table, Fit or Solution, not a {type(result).__name__}")
    try:
        from pandas import DataFrame
    except ImportError as error:
        raise ImportError("to_frames needs pandas: pip install pandas") from error
    return {
        name: DataFrame(sheet.values, list(sheet.rows), list(sheet.columns), copy=True)
        for name, sheet in (result.sheets() | data_sheets(result)).items()
    }


def data_sheets(result: Any, notes: list[str] | None = None) -> dict[str, Sheet]:
    """The Burt table of an MCA, or the row profiles of the table behind any other result.

    If the Burt table is too large, a note that says so is added to `notes`.
    """
    if isinstance(result, MCASolution):
        return burt_sheets(result, [] if notes is None else notes)
    if isinstance(result, Solution):
        result = result.fit or whole_of(result)
    if not isinstance(table := getattr(result, "table", result), Table):
        return {}
    totals = np.nansum(table.counts, axis=1, keepdims=True)
    profiles = table.counts / np.where(totals > 0, totals, np.nan)
    return {"row_profiles": Sheet("Row profiles", table.row_labels, table.col_labels, profiles)}
