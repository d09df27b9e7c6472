"""Results as pandas DataFrames, for those who have pandas."""

from typing import Any

import numpy as np

from refca.core.axes.mca_solution import MCASolution, burt_sheets
from refca.core.axes.solution import Solution, whole_of
from refca.core.data.table import Table
from refca.core.models.fit import Fit
from refca.core.sheets import Sheet


def to_frames(result: Table | Fit | Solution) -> dict[str, Any]:
    """The numbers of a table, fit or solution as labelled DataFrames, by name.

    A table has "counts"; a fit "expected", "residuals" and "pearson_residuals"; a solution
    "dimensions", "rows" and "columns", and for MCA and QHA what those add.

    Examples
    --------
    >>> from refca import ca
    >>> list(to_frames(ca([[30, 10], [10, 30]]))["rows"])
    ['weight', 'dim 1', 'ctr 1', 'cos2 1']
    """
    try:
        from pandas import DataFrame
    except ImportError as error:
        raise ImportError("to_frames needs pandas: pip install pandas") from error
    return {
        name: DataFrame(sheet.values, list(sheet.rows), list(sheet.columns), copy=True)
        for name, sheet in (result.sheets() | data_sheets(result)).items()
    }


def data_sheets(result: Any) -> dict[str, Sheet]:
    """The Burt table of an MCA, or the row profiles of the table behind any other result."""
    if isinstance(result, MCASolution):
        return burt_sheets(result)
    if isinstance(result, Solution):
        result = result.fit or whole_of(result)
    if not isinstance(table := getattr(result, "table", result), Table):
        return {}
    totals = np.nansum(table.counts, axis=1, keepdims=True)
    profiles = table.counts / np.where(totals > 0, totals, np.nan)
    return {"row_profiles": Sheet("Row profiles", table.row_labels, table.col_labels, profiles)}
