"""A case's data as a user would hand them to a package. Whole counts stay integers."""

from typing import Any

import numpy as np
import pandas as pd


def table(case: dict[str, Any]) -> pd.DataFrame:
    """`counts`, with its labels."""
    return pd.DataFrame(case["counts"], index=case["row_labels"], columns=case["col_labels"])


def records(case: dict[str, Any]) -> pd.DataFrame:
    """`records`, with a column for each variable."""
    return pd.DataFrame(case["records"], index=case["row_labels"], columns=case["variables"])


def below(case: dict[str, Any]) -> pd.DataFrame | None:
    """The supplementary rows or the new records, if there are any."""
    rows = case.get("supplementary_rows") or case.get("new_records")
    columns = case.get("variables") or case["col_labels"]
    return pd.DataFrame(rows, case["supplementary_row_labels"], columns) if rows else None


def beside(case: dict[str, Any]) -> pd.DataFrame | None:
    """The supplementary columns or variables, if there are any."""
    rows = case.get("supplementary_cols") or case.get("supplementary_variables")
    columns = case.get("supplementary_col_labels") or case.get("supplementary_variable_labels")
    return pd.DataFrame(rows, case["row_labels"], columns) if rows else None


def has_empty_row_or_col(case: dict[str, Any]) -> bool:
    """For the adapters that decline such a table, or its df."""
    counts = np.array(case.get("counts", [[1]]), dtype=float)
    return not (np.nansum(counts, axis=0).all() and np.nansum(counts, axis=1).all())


def is_plain_mca(case: dict[str, Any]) -> bool:
    """Whether the case is the CA of `pandas.get_dummies`: no weights, and no passive category."""
    plain = case["method"] in ("mca", "integer_mca") or case.get("missing") == "skipped"
    return plain and case["case_weights"] is None
