"""The results of `refca reproduce` as text, for a terminal that is 80 columns wide."""

import textwrap
from collections.abc import Sequence

import paper_tables
from reproductions import overview
from reproductions.ledger import Claim, Ledger

WIDTH = 79
COLUMNS = "{:26}{:27}{}"  # the quantity, the printed numbers and the computed ones


def summary(ledgers: Sequence[Ledger], *, in_full: bool) -> str:
    """Return the headline table, the further differences, the counts and any changed verdicts.

    With `in_full`, every further difference is listed. Otherwise only the unexplained ones are.
    """
    claims = overview.claims_of(ledgers)
    departures = [
        f"  {claim.id}: {claim.verdict}, recorded as {claim.recorded}; printed {claim.printed}, "
        f"computed {claim.computed!r}"
        for claim in claims
        if claim.departs
    ]
    blocks = [
        *map(_headline_table, ledgers),
        *(map(_in_full, ledgers) if in_full else [_in_brief(ledgers)]),
        [*_wrapped(overview.score(claims)), *_wrapped(overview.outcome(claims)), *departures],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _headline_table(ledger: Ledger) -> list[str]:
    lines = []
    for row in overview.headline_table(ledger):
        if row.model:
            lines.append(f"  {row.model}")
        lines.append(COLUMNS.format(f"    {row.quantity}", row.printed, row.computed))
        if row.claims[0].verdict != "match":
            lines += _wrapped(f"      {overview.reason(row.claims[0])}", hanging=6)
    return lines and [COLUMNS.format(ledger.table, "printed", "computed"), *lines]


def _in_brief(ledgers: Sequence[Ledger]) -> list[str]:
    """List the unexplained differences, and count the corrected cells."""
    lines = []
    for claim in overview.claims_of(ledgers):
        if claim.verdict == "unexplained":
            lines += _wrapped(f"  {claim.table}, {_difference(claim)}. {claim.note}", hanging=4)
    corrected = [f"{n} in {x.table}" for x in ledgers if (n := len(_corrections(x)))]
    return [
        *(lines and ["Unexplained differences", *lines]),
        *_wrapped(f"Cells corrected in our copies of the papers: {', '.join(corrected)}."),
        "The report and `refca reproduce NAME` list every difference and correction.",
    ]


def _in_full(ledger: Ledger) -> list[str]:
    """List every difference and correction. Differences with the same reason stand together."""
    lines = []
    for group in overview.by_reason(c for c in ledger.claims if c.verdict != "match"):
        lines += _wrapped(f"  {overview.reason(group[0])}", hanging=2)
        for claim in group:
            lines += _wrapped(f"    {_difference(claim)}", hanging=6)
    for cell, read, used, _ in map(overview.correction_cells, _corrections(ledger)):
        lines += _wrapped(f"  Corrected cell {cell}: {read} → {used}", hanging=6)
    return lines and [f"All differences in {ledger.table} ({ledger.paper.name})", *lines]


def _difference(claim: Claim) -> str:
    computed = "" if claim.computed is None else f", computed {overview.computed_text(claim)}"
    return f"{claim.quantity}: printed {claim.printed}{computed}"


def _corrections(ledger: Ledger) -> tuple[paper_tables.Correction, ...]:
    published = ledger.table in paper_tables.names()
    return paper_tables.load(ledger.table).corrections if published else ()


def _wrapped(text: str, hanging: int = 0) -> list[str]:
    return textwrap.wrap(text, WIDTH, subsequent_indent=" " * hanging)
