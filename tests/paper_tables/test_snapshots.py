"""Snapshots of our own output on each table. They guard against drift, and prove nothing right.

The files hold 17 digits, of which 10 are compared, since BLAS builds differ in the last few.
After an intended change, write them again with `pytest tests/paper_tables --force-regen`.
"""

import pandas as pd
import pytest

import paper_tables
import refca


def analyses(table):
    """CA, quasi-CA under each weighting, and skew CA, as far as they suit the table."""
    complete = not table.impossible_cells
    if complete:
        yield "ca", refca.ca(table)
        yield "symmetry", refca.skew_ca(refca.symmetry(table))
        yield "quasi-symmetry", refca.skew_ca(refca.quasi_symmetry(table))
    for weights in ("margins", "modelled", "alpha-beta", "completed"):
        yield weights, refca.quasi_ca(table, "diagonal" if complete else None, weights=weights)


def numbers(table):
    for name, solution in analyses(table):
        for statistic in ("chi2", "g2", "df", "df_adjusted"):
            yield f"{name}: {statistic}", getattr(solution.fit, statistic)
        yield f"{name}: total inertia", solution.total_inertia
        for k, value in enumerate(solution.singular_values[:4], 1):
            yield f"{name}: singular value {k}", value
        if name in ("ca", "quasi-symmetry", "margins", "completed"):
            for side in ("row", "col"):
                points = getattr(solution, f"{side}_coordinates")()
                for k, value in enumerate(points[:, 0], 1):
                    yield f"{name}: {side} {k} in dimension 1", value


@pytest.mark.parametrize("name", paper_tables.names())
def test_drift(name, dataframe_regression):
    frame = pd.Series(dict(numbers(paper_tables.load(name))), dtype=float).to_frame("value")
    dataframe_regression.check(frame, name, default_tolerance={"rtol": 1e-10, "atol": 1e-12})
