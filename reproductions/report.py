"""What a reproduction shows: a summary for the terminal, and one HTML page."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

import paper_tables
from refca import Table, __version__, page
from reproductions.ledger import Claim, Ledger
from reproductions.verdicts import MEANINGS, value_of

WIDTH = 100  # of the summary's running text
# What there is to say of the examples that have no published table.
ABOUT = {
    "zebra_finch": "A zebra finch's transitions between behaviours, from Slater & Ollason (1972). "
    "Our copy of table 1 is unreadable, so only df, which follows from the design, can be "
    "computed, and figure 1 cannot be drawn.",
    "simulated": "The paper prints no data and no numbers. Its theorems are stated here in our "
    "words, and tried on seeded random records and histories: that is a check, and no proof.",
    "one_jump": "Not in the paper: a process whose harmonic analysis has a closed form. Each of "
    "2000 subjects jumps once from state 0 to state 1, at evenly spaced times.",
}


def claims_of(ledgers: Iterable[Ledger]) -> list[Claim]:
    """The claims of all the ledgers, in their order."""
    return [claim for ledger in ledgers for claim in ledger.claims]


def computed_text(claim: Claim) -> str:
    """The computed value in the form of the print, with two more digits."""
    if claim.computed is None:
        return "-"
    if claim.kind == "theorem":
        return f"{claim.computed:.1e}"
    last = value_of(claim.printed.lstrip(">")).as_tuple().exponent
    if claim.printed.endswith("%"):
        return f"{claim.computed:.{-int(last)}%}"
    whole = claim.computed.is_integer() and last == 0
    return f"{claim.computed:z.{0 if whole else 2 - int(last)}f}"


def _distance(claim: Claim) -> str:
    """How far an approximate value is from the print."""
    if claim.verdict != "approximate" or claim.computed is None:
        return ""
    return f"  ({claim.computed / float(value_of(claim.printed)) - 1:+.2%})"


def summary(ledgers: Sequence[Ledger]) -> str:
    """Every difference by table, then the count of each verdict, then every departure."""
    lines = ["Differences: printed → computed", ""]
    for ledger in ledgers:
        if differences := _differences(ledger):
            lines += [f"{ledger.table} ({ledger.paper.name})", *differences, ""]
    lines += [*_aligned(_tally(ledgers), left=1), "", *textwrap.wrap(_outcome(ledgers), WIDTH)]
    lines += [
        f"  {claim.id}: {claim.verdict}, recorded as {claim.recorded}; printed {claim.printed}, "
        f"computed {claim.computed!r}"
        for claim in claims_of(ledgers)
        if claim.departs
    ]
    return "\n".join(lines)


def html(ledgers: Sequence[Ledger], pictures: Mapping[str, bytes]) -> str:
    """The page: for each example its table, printed beside computed, and its figures."""
    head, *rows = _tally(ledgers)
    rows[:-1] = [[page.link(name, name), *counts] for name, *counts in rows[:-1]]
    departing = [claim for claim in claims_of(ledgers) if claim.departs]
    parts = [
        page.paragraph(
            f"What the papers print, beside what refca {__version__} computes. “Our copy” is a "
            "machine-read scan without pictures: an error in it may be the printer's or the "
            "scanner's, and the figures are drawn from the captions and the text."
        ),
        (page.note if departing else page.paragraph)(_outcome(ledgers)),
        *_claim_table(departing, "Departures from the record"),
        page.table(head, rows),
        page.table(["Verdict", "Meaning"], MEANINGS.items(), left=[1]),
    ]
    for paper, examples in groupby(ledgers, key=lambda ledger: ledger.paper):
        parts.append(page.heading(paper.citation))
        for ledger in examples:
            parts += [page.heading(ledger.table, 3, anchor=ledger.table), *_data(ledger.table)]
            parts += _claims(ledger.claims)
            parts += [page.figure(pictures[x.name], x.caption) for x in ledger.figures]
    return page.page("The papers, computed again", parts)


def _outcome(ledgers: Sequence[Ledger]) -> str:
    claims = claims_of(ledgers)
    kinds, departures = Counter(c.kind for c in claims), sum(c.departs for c in claims)
    names = {"number": "printed numbers", "theorem": "checks of theorems"}
    counted = " and ".join(f"{kinds[kind]} {name}" for kind, name in names.items() if kinds[kind])
    if departures:
        return f"FAILED: of {counted}, these depart from the record ({departures}):"
    return f"All {counted} have their recorded verdict."


def _tally(ledgers: Sequence[Ledger]) -> list[list[str]]:
    """A heading, the verdicts of each table, and their total."""
    groups = {ledger.table: ledger.claims for ledger in ledgers} | {"all": claims_of(ledgers)}
    rows = [["table", *MEANINGS]]
    for name, claims in groups.items():
        verdicts = Counter(claim.verdict for claim in claims)
        rows.append([name, *(str(verdicts[verdict] or "-") for verdict in MEANINGS)])
    return rows


def _differences(ledger: Ledger) -> list[str]:
    """One line for each difference. A note that several claims share follows the last of them."""
    differing = [c for c in ledger.claims if c.verdict not in ("match", "unavailable")]
    differing.sort(key=lambda claim: list(MEANINGS).index(claim.verdict))
    rows = [[c.verdict, c.quantity, c.printed, "→", computed_text(c)] for c in differing]
    lines = []
    for k, (claim, line) in enumerate(zip(differing, _aligned(rows, left=2), strict=True)):
        lines.append(f"  {line}{_distance(claim)}")
        if claim.note and claim.note not in [c.note for c in differing[k + 1 : k + 2]]:
            lines.append(f"      {claim.note}")
    lost = Counter(claim.note for claim in ledger.claims if claim.verdict == "unavailable")
    lines += [f"  unavailable ({count}): {why}" for why, count in lost.items()]
    if ledger.table in paper_tables.names():
        corrections = map(_correction, paper_tables.load(ledger.table).corrections)
        lines += [
            f"  corrected cell {cell}: {read} → {used}" for cell, read, used, _ in corrections
        ]
    return lines


def _correction(c: paper_tables.Correction) -> list[str]:
    read = "skipped" if c.our_copy is None else f"{c.our_copy:g}"
    return [f"({' / '.join(c.cell)})", read, f"{c.used:g}", c.evidence]


def _aligned(rows: Sequence[Sequence[str]], left: int) -> list[str]:
    """Columns of equal width, of which the first `left` align left."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    specs = [f"{'<' if k < left else '>'}{width}" for k, width in enumerate(widths)]
    return ["  ".join(map(format, row, specs)) for row in rows]


def _data(name: str) -> list[page.Html]:
    """The table, with its source and corrections."""
    if name not in paper_tables.names():
        return [page.paragraph(ABOUT[name])]
    table = paper_tables.load(name)
    counts = Table(table)
    if len(table.col_labels) > 12:  # too wide for its names; the rows have the same ones
        numbered = [f"{k}. {label}" for k, label in enumerate(table.row_labels, 1)]
        counts = Table(table.counts, numbered, range(1, len(numbered) + 1))
    parts = [
        page.paragraph(
            f"{table.title}. Rows: {table.row_meaning}. Columns: {table.col_meaning}.",
            f"Data: {table.source}; as printed in {table.printed_in}.",
            table.note,
        ),
        page.sheet(counts.sheets()["counts"]),
    ]
    if table.corrections:
        rows = map(_correction, table.corrections)
        head = ["Cell", "Our copy", "Used", "Evidence"]
        parts.append(page.table(head, rows, caption="Corrections", left=[3]))
    return parts


def _claims(claims: Sequence[Claim]) -> list[page.Html]:
    """All claims in one table; of a long one, the matches are folded away."""
    if len(claims) <= 25:
        return _claim_table(claims, "Printed and computed")
    matches = [claim for claim in claims if claim.verdict == "match"]
    return [
        *_claim_table([claim for claim in claims if claim.verdict != "match"], "Differences"),
        page.details(f"The {len(matches)} numbers that match", _claim_table(matches, "")),
    ]


def _claim_table(claims: Sequence[Claim], caption: str) -> list[page.Html]:
    if not claims:
        return []
    theorems = all(claim.kind == "theorem" for claim in claims)
    sides = ["Statement", "Largest difference"] if theorems else ["Printed", "Computed"]
    rows = [
        [
            c.quantity,
            c.place,
            c.printed,
            computed_text(c),
            c.verdict,
            f"{_distance(c)} {c.note}".strip(),
        ]
        for c in claims
    ]
    return [
        page.table(
            ["Quantity", "Place", *sides, "Verdict", "Note"],
            rows,
            caption="Theorems" if theorems else caption,
            left=[1, 4, 5, *[2] * theorems],
            marked=[k for k, c in enumerate(claims) if c.departs or c.verdict == "unexplained"],
        )
    ]
