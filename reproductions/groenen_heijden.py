"""Groenen & van der Heijden, Analyzing asymmetry of two-wave two-variable panel data.

The paper fits four nested symmetry models, and draws the skew plane of the first two. Its L² is
refca's G².
"""

from functools import partial

import paper_tables
import refca
from paper_tables import PaperTable
from refca.core.models.fit import upper_tail
from reproductions import figures
from reproductions.ledger import Ledger, Paper
from reproductions.verdicts import MATCH, explained, given_by, truncated, unexplained

# The paper's labels: health (good, moderate, poor), then loneliness (absent, present).
ROWS = ("R11", "R12", "R21", "R22", "R31", "R32")
COLUMNS = ("C11", "C12", "C21", "C22", "C31", "C32")
MODELS = {
    4: "symmetry",
    5: "symmetry, with free margins of health",
    6: "symmetry, with free margins of health and loneliness",
    7: "quasi-symmetry",
}
TRUNCATED = truncated("The last digits are cut off, though table 2 rounds 13.289 up.")


def plewis_panel(ledger: Ledger) -> None:
    """Mental health and loneliness of 189 people at two waves."""
    table = paper_tables.load("plewis_panel")
    ledger.at("table 1", "margins")
    ledger.series("row", "53 15 40 13 33 35", table.counts.sum(axis=1), labels=ROWS, echo=True)
    ledger.series(
        "column", "66 14 38 17 29 25", table.counts.sum(axis=0), labels=COLUMNS, echo=True
    )

    plain = figures.relabelled(refca.ca(table), ROWS, COLUMNS)
    ledger.at("section 2", "CA", model="independence")
    ledger.series("singular value", ".591 .274", plain.singular_values)
    ledger.series("share", "73% 16%", plain.inertia_shares)
    ledger.figure(
        "1",
        "Good health without loneliness (R11, C11) lies opposite poor health with it (R32, C32).",
        partial(figures.point_map, plain, "Health and loneliness: CA", ("Wave 1", "Wave 2")),
    )

    health, loneliness = table.row_variables["health"], table.row_variables["loneliness"]
    models = {
        4: refca.symmetry(table),
        5: refca.symmetry(table, free_margins=[health]),
        6: refca.symmetry(table, free_margins=[health, loneliness]),
        7: refca.quasi_symmetry(table),
    }
    _tests(ledger, models)
    _planes(ledger, table, models)


def _tests(ledger: Ledger, models: dict[int, refca.Fit]) -> None:
    """Table 2. Each p value is printed beside L², so we take it to be the p value of L²."""
    for k, g2, df, p, chi2 in [
        (4, "19.38", "15", ">.10", "17.24"),
        (5, "14.20", "13", ">.25", "12.93"),
        (6, "13.29", "12", ">.25", "12.05"),
        (7, "12.13", "10", ">.25", "11.10"),
    ]:
        fit = models[k]
        ledger.at("table 2", f"model ({k})", model=MODELS[k])
        ledger.number("L²", g2, fit.g2, TRUNCATED if k == 4 else MATCH)
        ledger.number("df", df, fit.df)
        ledger.number("p", p, upper_tail(fit.g2, fit.df))
        ledger.number("χ²", chi2, fit.chi2, TRUNCATED if k in (6, 7) else MATCH)

    why = "The paper prints 19.38 − 12.13, the difference of the two printed values of L²."
    subtracted = explained("7.2558", why, given_by(19.38 - 12.13))
    below = unexplained(
        ".20230", "The printed L² of 7.25 on 5 degrees of freedom gives p = .20 as well."
    )
    for k, g2, df, p in [
        (4, "7.25", "5", ">.25"),
        (5, "2.07", "3", ">.50"),
        (6, "1.16", "2", ">.50"),
    ]:
        test = refca.compare(models[k], models[7])
        ledger.at("table 2", f"model ({k}) against (7)")
        ledger.number("L²", g2, test.g2, subtracted if k == 4 else MATCH)
        ledger.number("df", df, test.df)
        ledger.number("p", p, test.p_value, below if k == 4 else MATCH)


def _planes(ledger: Ledger, table: PaperTable, models: dict[int, refca.Fit]) -> None:
    """Section 4. The paper's planes are read clockwise, and so are mirror images of these."""
    made_up = refca.skew_ca(refca.symmetry([[0, 9, 16], [1, 0, 9], [1, 1, 0]]))
    ledger.figure(
        "2",
        "This shows how to read a skew plane, using a made-up table of three states.",
        partial(figures.area_rule, made_up, "Two row points and their column points"),
    )

    planes = {k: figures.relabelled(refca.skew_ca(models[k]), ROWS, COLUMNS) for k in (4, 5)}
    for k, value, share, record in [(4, ".217", "86%", MATCH), (5, ".164", "75%", TRUNCATED)]:
        ledger.at("section 4, example", f"skew CA of model ({k})", model=MODELS[k])
        ledger.number(
            "singular value of the first plane", value, planes[k].singular_values[0], record
        )
        ledger.number("share of the first plane", share, planes[k].inertia_shares[:2].sum())
    ledger.at("section 4, example", "counts")
    ledger.number("from R32 to R12", "2", table.counts[5, 1], echo=True)
    ledger.number("from R12 to R32", "3", table.counts[1, 5], echo=True)
    ledger.figure(
        "3a",
        "Among the lonely, health goes from poor (R32) to moderate (R22), and from there to good "
        "(R12), more often than back.",
        partial(figures.point_map, planes[4], "Health and loneliness: residuals from model (4)"),
    )
    ledger.figure(
        "3b",
        "With the margins of health left free, a weak flow from good (R12) to poor (R32) closes "
        "the cycle.",
        partial(figures.point_map, planes[5], "Health and loneliness: residuals from model (5)"),
    )


PAPER = Paper(
    "groenen_heijden",
    "Groenen & van der Heijden, Analyzing asymmetry of two-wave two-variable panel data with "
    "generalized correspondence analysis and loglinear models",
    (plewis_panel,),
)
