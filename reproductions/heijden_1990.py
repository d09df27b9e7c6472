"""Van der Heijden, de Vries & van Hooff (1990), Animal Behaviour 40.

The paper analyses one table of transitions under three models, each of which explains more than the
one before: independence, quasi-independence and quasi-symmetry. The maps of the first two are in
principal coordinates, eq. (11).
"""

from functools import partial

import numpy as np

import paper_tables
import refca
from paper_tables import PaperTable
from refca.core.arrays import Matrix
from reproductions import figures
from reproductions.ledger import Ledger, Paper
from reproductions.verdicts import explained, given_by, rounded_twice, truncated, unexplained

SIDES = ("Preceding", "Following")


def bitterling(ledger: Ledger) -> None:
    """The courtship of 13 male bitterlings."""
    table = paper_tables.load("bitterling")
    ledger.at("table I", "margins")
    rows = "1169 362 693 467 494 1386 309 897 363 503 193 129"
    cols = "1157 366 681 462 504 1377 314 900 371 522 180 131"
    ledger.series("row", rows, table.counts.sum(axis=1), labels=table.row_labels, echo=True)
    ledger.series("column", cols, table.counts.sum(axis=0), labels=table.col_labels, echo=True)
    ledger.number("total", "6965", table.counts.sum(), echo=True)
    _all_transitions(ledger, table)
    _behavioural_changes(ledger, table)
    _asymmetric_relations(ledger, table)


def wiepkema(ratios: Matrix) -> float:
    """Return the variance share of three principal components of the columns' rank correlations.

    `ratios` holds the observed counts divided by the expected ones. Wiepkema went on to rotate the
    components, which does not change their share.
    """
    # Mid-ranks up to a linear change, computed here because scipy.stats takes a second to import.
    ranks = np.sign(ratios[:, None] - ratios).sum(axis=1)
    eigenvalues = np.linalg.eigvalsh(np.corrcoef(ranks, rowvar=False))
    return float(eigenvalues[-3:].sum() / eigenvalues.sum())


def _all_transitions(ledger: Ledger, table: PaperTable) -> None:
    fit, solution = refca.independence(table), refca.ca(table)
    ledger.at("Correspondence analysis, example", "CA", model="independence")
    cut = truncated("The decimals are cut off, though the paper rounds other numbers up.")
    ledger.number("χ²", "16 985", fit.chi2, cut)
    ledger.number("df", "121", fit.df)
    why = "The paper prints the squares of the singular values, which are the eigenvalues."
    squared = {
        k + 1: explained(value, why, given_by(solution.singular_values[k] ** 2))
        for k, value in enumerate([".83566", ".79398", ".54021", ".51723", ".40814"])
    }
    printed = "0.698 0.630 0.292 0.268 0.167"
    ledger.series("singular value", printed, solution.singular_values, squared)
    shares = solution.inertia_shares
    why = "Rounding twice, first to .2585 and then up, gives the printed share."
    twice = explained(".258495", why, rounded_twice)
    ledger.series("share", "0.286 0.259 0.120 0.110 0.068", shares, {2: twice})
    ledger.number("share of two dimensions", "0.545", shares[:2].sum())
    why = "Rounding twice, first to 54.5% and then up, gives the printed share."
    twice = explained("54.484%", why, rounded_twice)
    ledger.number("share of two dimensions in per cent", "55%", shares[:2].sum(), twice)
    why = "The paper prints the sum of the four rounded shares."
    summed = explained("77.421%", why, given_by(0.286 + 0.259 + 0.120 + 0.110))
    ledger.number("share of four dimensions", "77.5%", shares[:4].sum(), summed)
    why = (
        "Wiepkema's factor analysis, as the paper describes it, gives 87.9%. "
        "We have not seen how he extracted his factors."
    )
    variance = wiepkema(table.counts / fit.expected)
    ledger.number(
        "variance in Wiepkema's three factors", "90%", variance, unexplained("87.869%", why)
    )
    ledger.at("Behavioural changes, example", "CA")
    ledger.number("share of two dimensions, recalled", "54.5%", shares[:2].sum())
    ledger.figure(
        "1",
        "Fleeing (FL), which mostly follows itself, dominates the first dimension. The second "
        "contrasts the agonistic activities with the sexual ones.",
        partial(figures.point_map, solution, "Bitterling: CA", SIDES, size=(10, 7.5)),
    )


def _behavioural_changes(ledger: Ledger, table: PaperTable) -> None:
    fit = refca.quasi_independence(table, "diagonal")
    solution = refca.quasi_ca(table, "diagonal", weights="completed")
    shares = solution.inertia_shares
    ledger.at(
        "Behavioural changes, example", "quasi-CA, completed weights", model="quasi-independence"
    )
    ledger.number("χ²", "4156", fit.chi2)
    ledger.number("df", "109", fit.df)
    ledger.series("singular value", "0.685 0.435 0.298 0.249 0.218", solution.singular_values)
    ledger.series("share", "0.507 0.204 0.096 0.067 0.051", shares)
    ledger.number("share of two dimensions", "71%", shares[:2].sum())
    ledger.number("share 3 in per cent", "10%", shares[2])
    draw = partial(figures.point_map, solution, "Bitterling: quasi-CA without the diagonal", SIDES)
    ledger.figure(
        "2",
        "The first dimension runs from the sexual activities to the agonistic ones. Head-down "
        "posture (HDP) is followed by skimming (sk), and quivering (QU) by leading (le).",
        partial(draw, size=(9, 8)),
    )
    ledger.figure(
        "3",
        "Chasing (CHS) and jerking (JK) lead to head butting (hb) and turning beats (tu).",
        partial(draw, dims=(1, 3), size=(9, 6)),
    )


def _asymmetric_relations(ledger: Ledger, table: PaperTable) -> None:
    fit = refca.quasi_symmetry(table)
    solution = refca.skew_ca(fit)
    ledger.at("Asymmetric relations, example", "quasi-symmetry", model="quasi-symmetry")
    why = (
        "The printed value results if each of the 18 cells with 0 ÷ 0 adds 1, as it does in APL, "
        "the language of the paper's programs. We infer this, and have not seen the programs."
    )
    in_apl = fit.chi2 + np.sum((table.counts == 0) & (fit.expected == 0))
    ledger.number("χ²", "293", fit.chi2, explained("275.1492", why, given_by(in_apl)))
    ledger.number("df", "55", fit.df)
    ledger.number("singular value of the first plane", "0.172", solution.singular_values[0])
    ledger.number("share of the first plane", "0.935", solution.inertia_shares[:2].sum())
    ledger.figure(
        "4",
        "The sexual activities form a cycle: head-down posture (HDP), skimming (SK), quivering "
        "(QU), leading (LE).",
        partial(figures.point_map, solution, "Bitterling: residuals from quasi-symmetry"),
    )


PAPER = Paper(
    "heijden_1990",
    "Van der Heijden, de Vries & van Hooff (1990), Correspondence analysis of transition "
    "matrices, with special attention to missing entries and asymmetry",
    (bitterling,),
)
