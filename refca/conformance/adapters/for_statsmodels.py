"""statsmodels' contingency tables: independence, and Bowker's test of symmetry."""

from typing import Any

import numpy as np
from statsmodels.stats.contingency_tables import SquareTable, Table

from refca.conformance.adapters.empty_lines import lenient_on_empty_lines


@lenient_on_empty_lines
def solve(case: dict[str, Any], **settings: Any) -> dict[str, Any] | None:
    """Answer one question."""
    counts = np.array(case.get("counts", []), dtype=float)
    if case["method"] == "independence":
        table = Table(counts, **settings)
        return _statistics(table.test_nominal_association()) | {"expected": table.fittedvalues}
    if case["method"] == "symmetry" and not case["free_margins"] and not np.isnan(counts).any():
        return _statistics(SquareTable(counts, **settings).symmetry())
    return None


def solve_tuned(case: dict[str, Any]) -> dict[str, Any] | None:
    """With zero counts left as they are."""
    return solve(case, shift_zeros=False)


def _statistics(test: Any) -> dict[str, Any]:
    return {"chi2": test.statistic, "df": test.df, "p_value": test.pvalue}
