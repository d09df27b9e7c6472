"""The names of the quantities, grouped by their shape. docs/formats.md defines each one."""

from collections.abc import Mapping
from typing import Any

SIDES = ("row", "col")
PLACED = (*SIDES, "supplementary_row", "supplementary_col", "supplementary_category")

SCALARS = ("chi2", "g2", "df", "df_adjusted", "p_value", "total_inertia")
SPECTRA = ("singular_values", "eigenvalues")
COORDINATES = ("row_coordinates", "col_coordinates")
WEIGHTS = ("row_weights", "col_weights")
TABLES = ("expected", "completed")
FIRST_QUANTITIES = (*SCALARS, *SPECTRA, *COORDINATES, *WEIGHTS, *TABLES)  # those of edition 1

# One value for each dimension.
INERTIAS = ("burt_inertias", "benzecri_inertias", "greenacre_inertias")
SHARES = ("inertia_shares", "burt_shares", "benzecri_shares", "greenacre_shares")
# One value for each point.
DISTANCES = tuple(f"{points}_distances" for points in PLACED)
PARTS = ("row_inertias", "col_inertias")
# One value for each point and dimension: POINTS change sign with the axes, and SQUARES do not.
V_TESTS = "supplementary_category_v_tests"
CORRELATIONS = "supplementary_numeric_correlations"
UNSCALED = (V_TESTS, CORRELATIONS)  # the same under every scaling of the coordinates
POINTS = (*(f"{points}_coordinates" for points in PLACED), *UNSCALED)
CONTRIBUTIONS = ("row_contributions", "col_contributions")
COSINES = tuple(f"{points}_squared_cosines" for points in PLACED)
RATIOS = ("correlation_ratios", "supplementary_correlation_ratios")
SQUARES = (*CONTRIBUTIONS, *COSINES, *RATIOS)

_LATER = (*SHARES, *INERTIAS, *POINTS[2:], *SQUARES, *DISTANCES, *PARTS)
QUANTITIES = (
    *FIRST_QUANTITIES,
    *sorted(_LATER, key=lambda name: name.startswith("supplementary")),
)

COUNTS = ("counts", "supplementary_rows", "supplementary_cols")  # the tables of a case of CA


def point_set(name: str) -> str:
    """The points that a quantity has an entry for, such as "row" or "variable"; "" if none."""
    if name == CORRELATIONS:
        return "supplementary_numeric"
    if name in RATIOS:
        return name.replace("correlation_ratios", "variable")
    return "row" if name in TABLES else next((x for x in PLACED if name.startswith(x)), "")


def point_labels(name: str, question: Mapping[str, Any]) -> list[Any] | None:
    """The labels of a quantity's points, or None if the question has no such points."""
    points = point_set(name)
    return question.get("variables" if points == "variable" else f"{points}_labels")
