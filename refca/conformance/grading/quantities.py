"""The names of the quantities, by their form. docs/formats.md says what each is."""

from typing import Any

SIDES = ("row", "col")
PLACED = (*SIDES, "supplementary_row", "supplementary_col", "supplementary_category")

SCALARS = ("chi2", "g2", "df", "df_adjusted", "p_value", "total_inertia")
SPECTRA = ("singular_values", "eigenvalues")
COORDINATES = ("row_coordinates", "col_coordinates")
WEIGHTS = ("row_weights", "col_weights")
TABLES = ("expected", "completed")
FIRST_QUANTITIES = (*SCALARS, *SPECTRA, *COORDINATES, *WEIGHTS, *TABLES)  # of release a0c40c6

# One value a dimension.
INERTIAS = ("burt_inertias", "benzecri_inertias", "greenacre_inertias")
SHARES = ("inertia_shares", "burt_shares", "benzecri_shares", "greenacre_shares")
# One value a point.
DISTANCES = tuple(f"{lines}_distances" for lines in PLACED)
PARTS = ("row_inertias", "col_inertias")
# A point and a dimension: values that turn with the axes, and squares of such values.
V_TESTS = "supplementary_category_v_tests"
POINTS = (*(f"{lines}_coordinates" for lines in PLACED), V_TESTS)
CONTRIBUTIONS = ("row_contributions", "col_contributions")
COSINES = tuple(f"{lines}_squared_cosines" for lines in PLACED)
RATIOS = ("correlation_ratios", "supplementary_correlation_ratios")
SQUARES = (*CONTRIBUTIONS, *COSINES, *RATIOS)

_LATER = (*SHARES, *INERTIAS, *POINTS[2:], *SQUARES, *DISTANCES, *PARTS)
QUANTITIES = (
    *FIRST_QUANTITIES,
    *sorted(_LATER, key=lambda name: name.startswith("supplementary")),
)

COUNTS = ("counts", "supplementary_rows", "supplementary_cols")  # the tables of a case of CA


def lines_of(name: str) -> str:
    """What a quantity has one line for, such as "row" or "variable"; or "" if it is one line."""
    if name in RATIOS:
        return name.replace("correlation_ratios", "variable")
    return "row" if name in TABLES else next((x for x in PLACED if name.startswith(x)), "")


def line_labels(name: str, question: dict[str, Any]) -> list[str] | None:
    """The labels of those lines in a case, if it has them."""
    lines = lines_of(name)
    return question.get("variables" if lines == "variable" else f"{lines}_labels")
