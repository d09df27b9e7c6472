"""What a reproduction prints in a terminal of 80 columns."""

import textwrap
from collections.abc import Iterator, Sequence

import paper_tables
from reproductions import overview
from reproductions.ledger import Claim, Ledger

WIDTH = 79


def summary(ledgers: Sequence[Ledger], *, in_full: bool) -> str:
    """The first table, the differences in full or in brief, the count, and every departure."""
    claims = overview.claims_of(ledgers)
    departures = [
        f"  {claim.id}: {claim.verdict}, recorded as {claim.recorded}; printed {claim.printed}, "
        f"computed {claim.computed!r}"
        for claim in claims
        if claim.departs
    ]
    blocks = [
        _first_table(ledgers),
        *(map(_in_full, ledgers) if in_full else [_in_brief(ledgers)]),
        [*_wrapped(overview.score(claims)), *_wrapped(overview.outcome(claims)), *departures],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _first_table(ledgers: Sequence[Ledger]) -> list[str]:
    lines = [
        _line("" if k else overview.short(ledger), label, [overview.pair(claim) for claim in cells])
        for ledger in ledgers
        for k, (label, cells) in enumerate(overview.first_table(ledger))
    ]
    head = f"{'table':11}{'model':13}{'χ²':^15}  {'df':^7}  singular values"
    return lines and [head, *lines, *_wrapped(overview.LEGEND)]


def _line(table: str, model: str, pairs: Sequence[tuple[str, str, str]]) -> str:
    chi2, df, *values = (
        f"{printed:>{width}}{sign:1}{computed:{width}}"
        for (printed, sign, computed), width in zip(pairs, (7, 3, 4, 4, 4), strict=True)
    )
    return f"{table:11}{model:13}{chi2}  {df}  {' '.join(values)}".rstrip()


def _in_brief(ledgers: Sequence[Ledger]) -> list[str]:
    """The reason for each difference in the first table, and whatever is unexplained."""
    lines = ["Differences (`refca reproduce NAME` and the report have the others too)"]
    for ledger in ledgers:
        shown = [claim for _, cells in overview.first_table(ledger) for claim in cells]
        chosen = [c for c in ledger.claims if c in shown or c.verdict == "unexplained"]
        for verdict, note, group in _by_reason(chosen):
            printed = " ".join(overview.pair(claim)[0] for claim in group)
            lines += _wrapped(f"{overview.short(ledger):11}{printed} {verdict}. {note}", hanging=11)
    corrected = [f"{n} in {x.table}" for x in ledgers if (n := len(_corrections(x)))]
    return lines + [f"Cells corrected in our copy: {', '.join(corrected)}."] * bool(corrected)


def _in_full(ledger: Ledger) -> list[str]:
    """One line for each difference, under the reason that it shares with others."""
    lines = []
    for verdict, note, group in _by_reason(ledger.claims):
        lines += _wrapped(f"  {verdict} ({len(group)}). {note}", hanging=2)
        for claim in (claim for claim in group if claim.computed is not None):
            change = f"{claim.printed} → {overview.computed_text(claim)}"
            lines += _wrapped(f"    {claim.quantity}  {change}", hanging=6)
    for cell, read, used, _ in map(overview.correction_cells, _corrections(ledger)):
        lines += _wrapped(f"  corrected {cell}: {read} → {used}", hanging=6)
    return lines and [f"{ledger.table} ({ledger.paper.name}): printed → computed", *lines]


def _by_reason(claims: Sequence[Claim]) -> Iterator[tuple[str, str, list[Claim]]]:
    """The claims that are no match, grouped by verdict and note."""
    for reason in dict.fromkeys((c.verdict, c.note) for c in claims if c.verdict != "match"):
        yield *reason, [c for c in claims if (c.verdict, c.note) == reason]


def _corrections(ledger: Ledger) -> tuple[paper_tables.Correction, ...]:
    published = ledger.table in paper_tables.names()
    return paper_tables.load(ledger.table).corrections if published else ()


def _wrapped(text: str, hanging: int = 0) -> list[str]:
    return textwrap.wrap(text, WIDTH, subsequent_indent=" " * hanging)
