"""De Leeuw & van der Heijden, Quasi-correspondence analysis.

The paper's first and second choices of weights are refca's "margins" and "modelled". Its third
choice is "completed" in one example and "alpha-beta" in another. The singular values of those two
differ by a constant factor.
"""

from functools import partial
from itertools import islice

import numpy as np
from numpy.typing import NDArray

import paper_tables
import refca
from paper_tables import PaperTable
from reproductions import figures
from reproductions.ledger import Ledger, Paper
from reproductions.verdicts import explained, given_by, one_digit_misread, rounded_twice, truncated

MISREAD = "A single digit differs, so our copy may have misread it."

# Tables 2 and 3 by iterate, row by row.
OFF_DIAGONAL_ALGORITHM = {
    0: "1586.00   1.00  1.00     1.00 1540.00  1.00    1.00  1.00 359.00",
    1: "1585.00 102.51 47.81   100.98 1540.00 41.19   36.02 31.49 359.00",
    5: "1586.00 112.47 52.49   107.43 1540.00 36.51   29.57 21.53 359.00",
    10: "1586.00 112.81 53.12   107.19 1540.00 35.88   29.81 21.19 359.00",
}
OFF_DIAGONAL_OPTIMUM = "1586.00 112.83 53.17   107.17 1540.00 35.83   29.83 21.17 359.00"
DIAGONAL_ALGORITHM = {
    0: "1586.00 117.00 49.00   103.00 1540.00 40.00   34.00 17.00 359.00",
    1: "785.10 117.00 49.00   103.00  732.73 40.00   34.00 17.00  47.77",
    5: "193.07 117.00 49.00   103.00  113.90 40.00   34.00 17.00   7.19",
    10: "160.32 117.00 49.00   103.00   76.96 40.00   34.00 17.00   9.84",
}
DIAGONAL_OPTIMUM = "159.04 117.00 49.00   103.00 76.03 40.00   34.00 17.00 9.97"

# The expected counts of table 6.
WHORLS_EXPECTED = """
    201 167 167 150 131 45
    122 102 101  92  80
     86  71  71  64
     64  53  53
     71  59
     50"""
# The expected counts of table 7: the eight rows of the women, then those of the men.
AGES_EXPECTED = """
    9   32 31   41 41 12   65 64 19 12   49 48 14 9   50 50 15 10   32 32  9 6   24 24 7 5
    2   24 23   26 25  8   43 42 13  8   40 40 12 8   45 44 13  9   38 38 11 7   24 24 7 5"""


def vote(ledger: Ledger) -> None:
    """Section 3: two algorithms for quasi-independence off the diagonal."""
    table = paper_tables.load("vote")
    independent, fit = refca.independence(table), refca.quasi_independence(table, "diagonal")
    ledger.at("section 3", "independence", model="independence")
    ledger.number("χ²", "5353.33", independent.chi2)
    ledger.number("df", "4", independent.df)
    ledger.at("section 3", "quasi-independence", model="quasi-independence")
    ledger.number("χ²", "2.53", fit.chi2)
    ledger.number("df", "1", fit.df)

    # The first algorithm rescales the cells off the diagonal.
    diagonal = np.eye(3, dtype=bool)
    iterates = list(islice(refca.quasi_independence_iterates(table, "diagonal"), 11))
    fixed = explained(
        "1586.000", f"{MISREAD} The algorithm never changes this cell.", one_digit_misread
    )
    ledger.at("table 2", "off-diagonal algorithm")
    for k, printed in OFF_DIAGONAL_ALGORITHM.items():
        records = {("Nixon", "Nixon"): fixed} if k == 1 else {}
        ledger.cells(f"iterate {k}", printed, iterates[k], table, records, echo=diagonal | (k == 0))
    ledger.cells("optimum", OFF_DIAGONAL_OPTIMUM, fit.expected, table, echo=diagonal)

    # The second algorithm replaces the diagonal by its fitted values, all cells at once.
    steps = refca.quasi_independence_iterates(table, "diagonal", algorithm="completion")
    iterates, completed = list(islice(steps, 31)), refca.reconstitute(table, "diagonal")
    ledger.at("table 3", "diagonal algorithm")
    for k, printed in DIAGONAL_ALGORITHM.items():
        ledger.cells(f"iterate {k}", printed, iterates[k], table, echo=~diagonal | (k == 0))
    early = "The paper prints iterate 30, which has not yet converged."
    records = {
        ("Nixon", "Nixon"): explained("159.016", early, given_by(iterates[30][0, 0])),
        ("Humphrey", "Humphrey"): explained("76.043", early, given_by(iterates[30][1, 1])),
    }
    ledger.cells("optimum", DIAGONAL_OPTIMUM, completed.counts, table, records, echo=~diagonal)
    ledger.at("section 3", "independence in the completed table")
    ledger.number("χ²", "2.53", refca.independence(completed).chi2)


def colour_confusion(ledger: Ledger) -> None:
    """Sections 4 and 6: CA of a confusion matrix, then quasi-CA under two choices of weights."""
    table = paper_tables.load("colour_confusion")
    plain = refca.ca(table)
    ledger.at("section 4", "CA", model="independence")
    ledger.number("χ²", "12782.3", refca.independence(table).chi2)
    ledger.series("singular value", ".87 .79", plain.singular_values)
    ledger.number("share of two dimensions", "42%", plain.inertia_shares[:2].sum())
    rows_only = partial(figures.point_map, points="rows")
    ledger.figure(
        "1",
        "The colours lie along a horseshoe in their spectral order, except for yellow and "
        "yellow-green, which nearly coincide.",
        partial(rows_only, plain, "Colour confusion: CA", scaling="symbiplot", joined=True),
    )

    fit = refca.quasi_independence(table, "diagonal")
    diagonal = np.diag(refca.reconstitute(table, "diagonal").counts)
    ledger.at("section 6", "quasi-independence", model="quasi-independence")
    ledger.series(
        "completed diagonal,",
        "4.71 10.92 23.44 29.29 51.29 20.89 7.27",  # our copy skips green
        np.delete(diagonal, table.row_labels.index("green")),
        {"yellow": explained("22.4376", MISREAD, one_digit_misread)},
        [colour for colour in table.row_labels if colour != "green"],
    )
    ledger.number("χ²", "656.64", fit.chi2)
    ledger.number("df", "41", fit.df)

    first = refca.quasi_ca(table, "diagonal", weights="margins")
    ledger.at("section 6", "quasi-CA, margins weights", model="quasi-independence")
    ledger.series("singular value", ".14 .11", first.singular_values)
    ledger.number("share of two dimensions", "61%", first.inertia_shares[:2].sum())
    title = "Colour confusion: quasi-CA, margins weights"
    ledger.figure(
        "2",
        "The points are the responses given. Violet lies near the origin.",
        partial(rows_only, first, title, scaling="standard"),
    )
    ledger.figure(
        "3",
        "Each correct response is an arrow from its expected to its observed centroid.",
        partial(figures.point_map, first, title, points="columns", arrows="columns"),
    )

    third = refca.quasi_ca(table, "diagonal", weights="completed")
    ledger.at(
        "section 6", "quasi-CA, completed weights", model="quasi-independence, completed weights"
    )
    ledger.series("singular value", ".43 .33", third.singular_values)
    ledger.number("share of two dimensions", "60%", third.inertia_shares[:2].sum())
    cased = figures.relabelled(third, [x.upper() for x in table.row_labels], table.col_labels)
    title = "Colour confusion: quasi-CA, completed weights"
    ledger.figure(
        "4",
        "Red and orange change places between the rows and the columns.",
        partial(figures.point_map, cased, title, ("Given", "Correct"), scaling="symbiplot"),
    )


def paris_migration(ledger: Ledger) -> None:
    """Section 8, example 1: moves between suburbs, with weights that omit the diagonal."""
    table = paper_tables.load("paris_migration")
    solution = refca.quasi_ca(table, "diagonal", weights="modelled")
    ledger.at("example 1", "quasi-CA, modelled weights", model="quasi-independence")
    ledger.series("singular value", ".658 .467 .384 .364", solution.singular_values)
    ledger.series("share", ".348 .176 .118 .107", solution.inertia_shares)
    ledger.number("share of four dimensions", ".749", solution.inertia_shares[:4].sum())
    ledger.unavailable("gain over Foucart", "7%", "Foucart's own analysis is not in the paper.")
    ledger.at("figure 5", "quasi-CA, modelled weights")
    ledger.series("share in the caption", ".35 .18 .12 .11", solution.inertia_shares)

    codes = [suburb[:3] for suburb in table.row_labels]
    short = figures.relabelled(solution, [x.upper() for x in codes], [x.lower() for x in codes])
    title = "Paris migration: quasi-CA, modelled weights"
    draw = partial(figures.point_map, short, title, ("Moves to", "Moves from"))
    ledger.figure(
        "5",
        "The suburbs form a horseshoe, from Joinville and Bonneuil to Fresnes and Gentilly.",
        draw,
    )
    ledger.figure(
        "6",
        "These dimensions show asymmetries, such as the moves from Valenton (val) to Sucy (SUC).",
        partial(draw, dims=(3, 4), size=(9.5, 7.5)),
    )


def whorls(ledger: Ledger) -> None:
    """Section 8, example 2: a triangular table, with α and β for weights."""
    table = paper_tables.load("whorls")
    ledger.at("table 6", "quasi-independence")
    expected = refca.quasi_independence(table).expected
    ledger.cells("expected", WHORLS_EXPECTED, expected, table, echo=_alone(table))

    # The last row and the last column have one cell each, which fits exactly. Without them n is
    # 1905 and not 2000, and the singular values grow by √(2000 / 1905).
    whole = refca.quasi_ca(table, weights="alpha-beta")
    inner = refca.Table(table.counts[:5, :5], table.row_labels[:5], table.col_labels[:5])
    trimmed = refca.quasi_ca(inner, weights="alpha-beta")
    why = "The printed values result if the row and the column that fit exactly are dropped."
    records = {
        k + 1: explained(value, why, given_by(trimmed.singular_values[k]))
        for k, value in enumerate([".35667", ".23319", ".10535", ".08462"])
    }
    ledger.at("example 2, figure 7", "quasi-CA, alpha-beta weights", model="quasi-independence")
    ledger.series("singular value", ".365 .239 .108 .087", whole.singular_values, records)
    ledger.series("share", ".64 .27 .06 .04", whole.inertia_shares)
    title = "Fingerprints: quasi-CA, alpha-beta weights"
    ledger.figure(
        "7",
        "Hands without whorls tend to have 2 or 3 small loops, and hands without small loops 2 or "
        "3 whorls. The row and the column that fit exactly are left out.",
        partial(figures.point_map, trimmed, title, ("Whorls", "Small loops"), scaling="symbiplot"),
    )


def age_at_marriage(ledger: Ledger) -> None:
    """Section 8, example 3: a three-way table with structural zeros, flattened to 16 × 4."""
    table = paper_tables.load("age_at_marriage")
    fit = refca.quasi_independence(table)
    ledger.at("example 3", "quasi-independence", model="quasi-independence")
    ledger.number("χ²", "245", fit.chi2)
    ledger.number("df", "33", fit.df)
    why = "Rounding twice, first to .5 and then up, gives the printed count."
    twice = partial(explained, note=why, explanation=rounded_twice)
    records = {
        ("Female 51-60", "21-25"): twice("49.4535"),
        ("Male 26-30", "<=20"): twice("25.4866"),
        ("Male 26-30", "26-30"): twice("7.4564"),
        ("Male 31-40", "26-30"): twice("12.4613"),
        ("Male 61-70", "21-25"): twice("37.4889"),
        ("Male 41-50", "<=20"): truncated("No other cell is cut off, so this one may be misread."),
    }
    ledger.at("table 7", "quasi-independence")
    ledger.cells("expected", AGES_EXPECTED, fit.expected, table, records, echo=_alone(table))

    solution = refca.quasi_ca(table, weights="margins")
    rows, cols = solution.row_coordinates()[:, 0], solution.col_coordinates()[:, 0]
    ledger.at("figure 8", "quasi-CA, margins weights", model="quasi-independence")
    ledger.series("singular value", ".408 .174 .089", solution.singular_values)
    ledger.series("share", ".81 .15 .039", solution.inertia_shares)
    ledger.at("example 3", "quasi-CA, margins weights")
    ledger.number("share 1 in per cent", "81%", solution.inertia_shares[0])
    ledger.series("quantification of", "0 0", rows[::8], labels=table.row_labels[::8])
    women_and_men = {"Women": (rows[:8], "solid"), "Men": (rows[8:], "solid")}
    panels = (
        ("Current age", table.row_variables["current age"][:8], women_and_men),
        ("Age at first marriage", table.col_labels, {"Age at marriage": (cols, "dotted")}),
    )
    title = "Age at first marriage: quasi-CA, margins weights"
    ledger.figure(
        "8",
        "The men, especially the older ones, lie on the side of a first marriage after 25.",
        partial(figures.category_lines, solution, title, "Principal", *panels),
    )


def _alone(table: PaperTable) -> NDArray[np.bool_]:
    """Mark the cells that are alone in their row or column, and so equal their margin."""
    possible = ~np.isnan(table.counts)
    return np.logical_or.outer(possible.sum(axis=1) == 1, possible.sum(axis=0) == 1)


PAPER = Paper(
    "deleeuw_heijden",
    "De Leeuw & van der Heijden, Quasi-correspondence analysis",
    (vote, colour_confusion, paris_migration, whorls, age_at_marriage),
)
