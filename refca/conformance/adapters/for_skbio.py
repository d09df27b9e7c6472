"""scikit-bio: CA. Scaling 1 gives principal coordinates of rows, and scaling 2 of columns."""

from typing import Any

from skbio.stats.ordination import ca

from refca.conformance.adapters import case_data


def solve(case: dict[str, Any]) -> dict[str, Any] | None:
    """Answer one question. `ca` takes no number of dimensions."""
    if case["method"] not in case_data.SIMPLE_CA or case_data.has_empty_row_or_col(case):
        return None
    table, n_dims = case_data.table(case), case["n_dims"]
    rows, cols = ca(table, scaling=1), ca(table, scaling=2)
    return {
        "eigenvalues": rows.eigvals.iloc[:n_dims],
        "inertia_shares": rows.proportion_explained.iloc[:n_dims],
        "row_coordinates": rows.samples.iloc[:, :n_dims],
        "col_coordinates": cols.features.iloc[:, :n_dims],
    }
