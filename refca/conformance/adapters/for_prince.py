"""prince: CA, and MCA without case weights."""

from typing import Any

import pandas as pd
import prince

from refca.conformance.adapters.empty_lines import lenient_on_empty_lines


@lenient_on_empty_lines
def solve(case: dict[str, Any], **settings: Any) -> dict[str, Any] | None:
    """Answer one question. The default solver is randomized; the seed makes a run repeatable."""
    settings = {"n_components": case.get("n_dims"), "random_state": 0} | settings
    if case["method"] == "ca":
        data, model = pd.DataFrame(case["counts"]), prince.CA(**settings)
    elif case["method"] == "mca" and case["case_weights"] is None:
        data = pd.DataFrame(case["records"], columns=case["variables"])
        model = prince.MCA(**settings)
    else:
        return None
    model.fit(data)
    return {
        "eigenvalues": model.eigenvalues_,
        "total_inertia": model.total_inertia_,
        "row_coordinates": model.row_coordinates(data).to_numpy(),
        "col_coordinates": model.column_coordinates(data).to_numpy(),
    }


def solve_tuned(case: dict[str, Any]) -> dict[str, Any] | None:
    """With a full SVD."""
    return solve(case, engine="scipy")
