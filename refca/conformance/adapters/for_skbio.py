"""scikit-bio: CA. Its scaling 1 has the principal rows, and its scaling 2 the principal columns."""

from typing import Any

import pandas as pd
from skbio.stats.ordination import ca

from refca.conformance.adapters.empty_lines import lenient_on_empty_lines


@lenient_on_empty_lines
def solve(case: dict[str, Any]) -> dict[str, Any] | None:
    """Answer one question."""
    if case["method"] != "ca":
        return None
    table, n_dims = pd.DataFrame(case["counts"], dtype=float), case["n_dims"]
    rows, cols = ca(table, scaling=1), ca(table, scaling=2)
    return {
        "eigenvalues": rows.eigvals.to_numpy()[:n_dims],
        "row_coordinates": rows.samples.to_numpy()[:, :n_dims],
        "col_coordinates": cols.features.to_numpy()[:, :n_dims],
    }
