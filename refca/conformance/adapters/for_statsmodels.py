"""statsmodels' contingency tables: independence, and Bowker's test of symmetry."""

from typing import Any

import numpy as np
from statsmodels.stats.contingency_tables import SquareTable, Table

from refca.conformance.adapters.case_data import has_empty_row_or_col


def solve(case: dict[str, Any], **settings: Any) -> dict[str, Any] | None:
    """Answer one question."""
    counts = case.get("counts")
    if case["method"] == "independence":
        table = Table(np.array(counts), **settings)
        test = table.test_nominal_association()
        return _statistics(test, case) | {"expected": table.fittedvalues}
    if case["method"] == "symmetry" and not case["free_margins"] and None not in np.array(counts):
        return _statistics(SquareTable(np.array(counts), **settings).symmetry(), case)
    return None


def solve_tuned(case: dict[str, Any]) -> dict[str, Any] | None:
    """Answer one question without adding 0.5 to the zero counts."""
    return solve(case, shift_zeros=False)


def _statistics(test: Any, case: dict[str, Any]) -> dict[str, Any]:
    if has_empty_row_or_col(case):  # statsmodels counts it in df
        return {"chi2": test.statistic}
    return {"chi2": test.statistic, "df": test.df, "p_value": test.pvalue}
