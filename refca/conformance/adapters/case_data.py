"""A case's data as pandas frames, as a user would give them to a package."""

from typing import Any

import numpy as np
import pandas as pd

from refca.conformance.suites.questions import categories_of

SIMPLE_CA = ("ca", "relabelled_ca")


def table(case: dict[str, Any]) -> pd.DataFrame:
    """The counts, with their labels. Whole counts stay integers."""
    return pd.DataFrame(case["counts"], index=case["row_labels"], columns=case["col_labels"])


def records(case: dict[str, Any]) -> pd.DataFrame:
    """The records. A variable is categorical if it has unused or unsorted categories."""
    frame = pd.DataFrame(case["records"], index=case["row_labels"], columns=case["variables"])
    lists = zip(case["variables"], case["categories"], categories_of(case["records"]), strict=True)
    return frame.astype(
        {name: pd.CategoricalDtype(xs) for name, xs, seen in lists if xs != seen[: len(xs)]}
    )


def below(case: dict[str, Any]) -> pd.DataFrame | None:
    """The supplementary rows or the new records, if there are any."""
    rows = case.get("supplementary_rows") or case.get("new_records")
    if not rows:
        return None
    columns = case.get("variables") or case["col_labels"]
    frame = pd.DataFrame(rows, case["supplementary_row_labels"], columns)
    return frame.astype(records(case).dtypes) if "records" in case else frame


def beside(case: dict[str, Any]) -> pd.DataFrame | None:
    """The supplementary columns or variables, if there are any."""
    rows = case.get("supplementary_cols") or case.get("supplementary_variables")
    columns = case.get("supplementary_col_labels") or case.get("supplementary_variable_labels")
    return pd.DataFrame(rows, case["row_labels"], columns) if rows else None


def in_order(frame: pd.DataFrame, case: dict[str, Any]) -> pd.DataFrame:
    """Arrange active and supplementary points as the keys `row_order` and `col_order` say."""
    for axis, key in enumerate(("row_order", "col_order")):
        if key in case:
            frame = frame.reindex([x for x in case[key] if x in list(frame.axes[axis])], axis=axis)
    return frame


def has_empty_row_or_col(case: dict[str, Any]) -> bool:
    """Whether the table has one. Some adapters then decline the case, or leave out df."""
    counts = np.array(case.get("counts", [[1]]), dtype=float)
    return not (np.nansum(counts, axis=0).all() and np.nansum(counts, axis=1).all())


def is_plain_mca(case: dict[str, Any]) -> bool:
    """Whether the case is the CA of `pandas.get_dummies`: no weights, and no passive category."""
    plain = case["method"] in ("mca", "integer_mca", "relabelled_mca")
    return (plain or case.get("missing") == "skipped") and case["case_weights"] is None
