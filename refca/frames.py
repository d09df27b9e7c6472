"""Results as pandas DataFrames, for those who have pandas."""

from typing import Any

from refca.core.axes.solution import Solution
from refca.core.data.table import Table
from refca.core.models.fit import Fit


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
        for name, sheet in result.sheets().items()
    }
