"""Van der Heijden (1985), Correspondence analysis of transition matrices.

In our copy, one of its two tables is unreadable and the other has errors. The paper weights by the
margins, and draws its maps in the symmetric normalization, which refca calls "symbiplot".
"""

from functools import partial
from itertools import permutations

import numpy as np

import paper_tables
import refca
from reproductions import figures
from reproductions.ledger import Ledger, Paper

# Our abbreviations, in the table's order.
OCCUPATIONS = """prof-self prof-sal manager sales propr clerk retail cr-mfg cr-oth cr-con serv
    op-oth op-mfg lab-mfg lab-oth farmer farmlab"""


def zebra_finch(ledger: Ledger) -> None:
    """Section 4.1: a finch's transitions between 13 behaviours. Only the design is legible."""
    # No behaviour follows itself. Four behaviours each occur at their own place, so none of them
    # follows another. df depends only on that pattern, so any positive counts will do.
    impossible = ["diagonal", *permutations(range(4), 2)]
    ledger.at("section 4.1, figure 1", "quasi-independence", model="quasi-independence")
    ledger.number("df", "119", refca.quasi_independence(np.ones((13, 13)), impossible).df)

    lost = partial(ledger.unavailable, why="Table 1 is unreadable in our copy.")
    lost("χ²", "557")
    ledger.at("figure 1", "quasi-CA", model="quasi-independence")
    for k, (value, share) in enumerate([(".492", ".465"), (".361", ".250"), (".255", ".125")], 1):
        lost(f"singular value {k}", value)
        lost(f"share {k}", share)
    ledger.at("section 4.1", "quasi-CA")
    lost("share 1 in per cent", "47%")
    for behaviour, dimension, as_row, as_column in [
        ("ruffling", 1, ".07", ".29"),
        ("locomotion", 1, ".32", ".08"),
        ("singing", 2, ".03", ".22"),
        ("bill wiping", 2, ".04", ".21"),
        ("ruffling", 2, ".00", ".07"),
    ]:
        lost(f"contribution of {behaviour} at t to dimension {dimension}", as_row)
        lost(f"contribution of {behaviour} at t+1 to dimension {dimension}", as_column)


def occupational_mobility(ledger: Ledger) -> None:
    """Section 4.2: fathers and sons. Nine cells of our copy are corrected from another source."""
    table = paper_tables.load("occupational_mobility")
    sides = ("Fathers", "Sons")

    ledger.at("section 4.2", "CA", model="independence")
    ledger.number("singular value 1", ".512", refca.ca(table).singular_values[0])
    ledger.at(
        "section 4.2",
        "CA without the two farm occupations",
        model="independence, without the farm occupations",
    )
    first = refca.ca(table.counts[:15, :15]).singular_values[0]
    ledger.number("singular value 1", ".356", first)

    # Leave out the sons who have their father's occupation.
    moved = refca.quasi_ca(table, "diagonal", weights="margins")
    fit = refca.quasi_independence(table, "diagonal")
    ledger.at("figure 2", "without the diagonal", model="quasi-independence")
    ledger.number("χ²", "4785", fit.chi2)
    ledger.number("df", "239", fit.df)
    ledger.series("singular value", ".367 .210 .081", moved.singular_values)
    ledger.series("share", ".658 .215 .032", moved.inertia_shares)
    ledger.at("section 4.2", "without the diagonal")
    father, son = moved.row_contributions[15, 0], moved.col_contributions[16, 0]
    ledger.number("contribution of farmer fathers", ".693", father)
    ledger.number("contribution of farm laborer sons", ".738", son)
    short = figures.relabelled(moved, OCCUPATIONS.upper().split(), OCCUPATIONS.split())
    title = "Occupational mobility: quasi-CA without the diagonal"
    ledger.figure(
        "2",
        "One cell dominates: farmers' sons who become farm laborers. In the labels, "
        "cr is crafts, op operatives, lab laborers.",
        partial(figures.point_map, short, title, sides, scaling="symbiplot", size=(11, 8.5)),
    )

    # Leave that cell out as well.
    exclude = ["diagonal", ("Farmers", "Farm laborers")]
    rest = refca.quasi_ca(table, exclude, weights="margins")
    fit = refca.quasi_independence(table, exclude)
    ledger.at(
        "figure 3", "without the outlier too", model="quasi-independence, without the outlying cell"
    )
    ledger.number("χ²", "2058", fit.chi2)
    ledger.number("df", "238", fit.df)
    ledger.series("singular value", ".248 .083 .078", rest.singular_values)
    ledger.series("share", ".680 .077 .068", rest.inertia_shares)
    ledger.at("section 4.2", "without the outlier too")
    ledger.number("share 1 in per cent", "68%", rest.inertia_shares[0])
    lines = {
        "Fathers": (rest.row_coordinates("symbiplot")[:, 0], "solid"),
        "Sons": (rest.col_coordinates("symbiplot")[:, 0], "dashed"),
    }
    panel = ("Occupation", table.row_labels, lines)
    title = "Occupational mobility: quasi-CA without the diagonal and the outlier"
    ledger.figure(
        "3",
        "One important dimension remains. It orders the fathers and the sons differently.",
        partial(figures.category_lines, rest, title, "Symbiplot", panel),
    )


PAPER = Paper(
    "heijden_1985",
    "Van der Heijden (1985), Correspondence analysis of transition matrices",
    (zebra_finch, occupational_mobility),
)
