"""What the terminal and the report both show: the first table, and the count of the verdicts."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from paper_tables import Correction
from reproductions.ledger import HEADLINES, Claim, Ledger
from reproductions.verdicts import MEANINGS, value_of

VALUES = 3  # singular values in a line of the first table
# The word of a table's name that stands for it in the first table.
SHORT = {
    "colour_confusion": "colour",
    "paris_migration": "paris",
    "age_at_marriage": "marriage",
    "plewis_panel": "panel",
    "zebra_finch": "finch",
    "occupational_mobility": "mobility",
}
LEGEND = (
    "Each pair is printed = computed, at the printed precision. ≠ is a difference, ? has no "
    "legible data, and a blank is not in the paper."
)
# The columns of the count: the verdicts, with two kinds of match taken out of the first.
COUNTED = {
    "match": "A result. The computed value rounds to the print, or obeys the printed bound.",
    "echo": "A match that only repeats the input: a count, a margin, a starting value, or a cell "
    "that the model must give back.",
    **{verdict: meaning for verdict, meaning in MEANINGS.items() if verdict != "match"},
    "theorem": "No printed number. The two sides of a theorem agree on an example.",
}


def claims_of(ledgers: Iterable[Ledger]) -> list[Claim]:
    """The claims of all the ledgers, in their order."""
    return [claim for ledger in ledgers for claim in ledger.claims]


def short(ledger: Ledger) -> str:
    """The example's name in the first table."""
    return SHORT.get(ledger.table, ledger.table)


def first_table(ledger: Ledger) -> Iterator[tuple[str, list[Claim | None]]]:
    """The lines of an example: a label, then χ², df and singular values, which may run on."""
    for label, row in ledger.headlines.items():
        chi2, df, values = (row.get(column, [None]) for column in HEADLINES)
        for k in range(0, len(values), VALUES):
            cells = [*([None, None] if k else [*chi2, *df]), *values[k : k + VALUES]]
            yield "" if k else label, cells + [None] * (2 + VALUES - len(cells))


def pair(claim: Claim | None) -> tuple[str, str, str]:
    """A cell of the first table: printed, a sign, and computed."""
    if claim is None:
        return "", "", ""
    printed, computed = (
        re.sub(r"^0(?=\.)| ", "", text) for text in (claim.printed, computed_text(claim, more=0))
    )
    if claim.computed is None:
        return printed, " ", "?"
    return printed, "=" if claim.verdict == "match" else "≠", computed


def computed_text(claim: Claim, more: int = 2) -> str:
    """The computed value in the form of the print, with `more` digits."""
    if claim.computed is None:
        return "-"
    if claim.kind == "theorem":
        return f"{claim.computed:.1e}"
    places = -int(value_of(claim.printed.lstrip(">")).as_tuple().exponent)
    if claim.printed.endswith("%"):
        return f"{claim.computed:.{places + more - 2}%}"
    whole = claim.computed.is_integer() and places == 0
    return f"{claim.computed:z.{0 if whole else places + more}f}"


def counted_as(claim: Claim) -> str:
    """The one of COUNTED under which a claim falls."""
    if claim.verdict != "match":
        return claim.verdict
    return "theorem" if claim.kind == "theorem" else "echo" if claim.echo else "match"


def counts(claims: Iterable[Claim]) -> dict[str, int]:
    """How many claims fall under each of COUNTED."""
    found = Counter(map(counted_as, claims))
    return {name: found[name] for name in COUNTED}


def score(claims: Sequence[Claim]) -> str:
    """The count of the printed numbers, as a sentence; empty if there are none."""
    found = counts(claim for claim in claims if claim.kind == "number")
    words = {"match": "matching results", "echo": "matches that only echo the input"}
    listed = ", ".join(f"{n} {words.get(name, name)}" for name, n in found.items() if n)
    return listed and f"Of {sum(found.values())} printed numbers: {listed}."


def outcome(claims: Sequence[Claim]) -> str:
    """Whether every claim has its recorded verdict."""
    kinds, departures = Counter(c.kind for c in claims), sum(c.departs for c in claims)
    names = {"number": "printed numbers", "theorem": "checks of theorems"}
    counted = " and ".join(f"{kinds[kind]} {name}" for kind, name in names.items() if kinds[kind])
    if departures:
        return f"FAILED: of {counted}, {departures} depart from the record."
    return f"All {counted} have their recorded verdict."


def correction_cells(c: Correction) -> list[str]:
    """The cell, what our copy reads, what is used, and the evidence."""
    read = "skipped" if c.our_copy is None else f"{c.our_copy:g}"
    return [f"({' / '.join(c.cell)})", read, f"{c.used:g}", c.evidence]
