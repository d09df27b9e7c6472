"""What the terminal and the HTML report share: the headline table and the counts of verdicts."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from paper_tables import Correction
from reproductions.ledger import Claim, Ledger
from reproductions.verdicts import value_of

# The quantities of the headline table: how their names begin in a ledger, and their full names.
HEADLINES = {"χ²": "χ² statistic", "df": "degrees of freedom", "singular value": "singular value"}
# The classes in which claims are counted. They are the verdicts, except that a match is counted
# apart if it repeats input data ("echo") or concerns a theorem.
COUNTED = {
    "match": "The computed value rounds to the printed number, or satisfies the printed bound.",
    "echo": "The numbers match, but they only repeat input data: a count, a margin, a starting "
    "value, or a cell that the model fits exactly.",
    "truncated": "The printed number is the computed value, cut off instead of rounded.",
    "explained": "The numbers differ, and the stated other computation gives the printed one.",
    "unexplained": "The numbers differ, and we do not know why.",
    "unavailable": "The data for the printed number cannot be read from our copy of the paper.",
    "theorem": "The paper prints no number. The two sides of a theorem agree on an example.",
}


class Headline(NamedTuple):
    """One row of the headline table: one number, or several singular values with one verdict."""

    model: str  # empty if it is the model of the row above
    quantity: str
    printed: str
    computed: str
    claims: list[Claim]


def claims_of(ledgers: Iterable[Ledger]) -> list[Claim]:
    """Return the claims of all the ledgers, in order."""
    return [claim for ledger in ledgers for claim in ledger.claims]


def headline_table(ledger: Ledger) -> Iterator[Headline]:
    """Yield the χ² statistics, degrees of freedom and singular values of one example."""
    for model, entered in ledger.models.items():
        for key, quantity in HEADLINES.items():
            for claims in by_reason(claim for claim in entered if f": {key}" in claim.quantity):
                printed = [claim.printed.replace(" ", "") for claim in claims]
                # Further digits show that the paper cut the number off.
                computed = [computed_text(c, more=2 * (c.verdict == "truncated")) for c in claims]
                name = quantity + "s" * (len(claims) > 1)
                yield Headline(model, name, _series(printed), _series(computed), claims)
                model = ""


def by_reason(claims: Iterable[Claim]) -> list[list[Claim]]:
    """Group the claims that have the same verdict and the same note."""
    groups: dict[tuple[str, str], list[Claim]] = {}
    for claim in claims:
        groups.setdefault((claim.verdict, claim.note), []).append(claim)
    return list(groups.values())


def reason(claim: Claim) -> str:
    """Return the verdict of a claim, followed by the reason for it."""
    return f"{claim.verdict.capitalize()}. {claim.note}" if claim.note else claim.verdict


def computed_text(claim: Claim, more: int = 2) -> str:
    """Format the computed value like the printed number, with `more` further digits."""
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
    """Return the key of COUNTED under which a claim is counted."""
    if claim.verdict != "match":
        return claim.verdict
    return "theorem" if claim.kind == "theorem" else "echo" if claim.echo else "match"


def class_name(key: str) -> str:
    """Return the name that readers see for a key of COUNTED."""
    return "repeats input" if key == "echo" else key


def counts(claims: Iterable[Claim]) -> dict[str, int]:
    """Count the claims under each key of COUNTED."""
    found = Counter(map(counted_as, claims))
    return {name: found[name] for name in COUNTED}


def score(claims: Sequence[Claim]) -> str:
    """Return a sentence that counts the printed numbers by verdict, or "" if there are none."""
    found = counts(claim for claim in claims if claim.kind == "number")
    words = {"match": "matching results", "echo": "matches that repeat input data"}
    listed = ", ".join(f"{n} {words.get(name, name)}" for name, n in found.items() if n)
    return listed and f"Of {sum(found.values())} printed numbers: {listed}."


def outcome(claims: Sequence[Claim]) -> str:
    """Return a sentence that says whether every claim still has its recorded verdict."""
    kinds, departures = Counter(c.kind for c in claims), sum(c.departs for c in claims)
    names = {"number": "printed numbers", "theorem": "checks of theorems"}
    counted = " and ".join(f"{kinds[kind]} {name}" for kind, name in names.items() if kinds[kind])
    if departures:
        return f"FAILED: of {counted}, {departures} no longer have their recorded verdict or value."
    return f"All {counted} have their recorded verdict."


def correction_cells(c: Correction) -> list[str]:
    """Return the cell, its value in our copy of the paper, the value used, and the evidence."""
    read = "skipped" if c.our_copy is None else f"{c.our_copy:g}"
    return [f"({' / '.join(c.cell)})", read, f"{c.used:g}", c.evidence]


def _series(numbers: Iterable[str]) -> str:
    """Join numbers with spaces, and write 0.87 as .87, as most of the papers do."""
    return " ".join(re.sub(r"^0(?=\.)", "", number) for number in numbers)
