"""What a reproduction shows as one HTML page."""

from collections.abc import Mapping, Sequence
from html import escape
from itertools import groupby

import paper_tables
from refca import Table, __version__, page
from reproductions import overview
from reproductions.ledger import Claim, Ledger

FIRST_SCREEN = """
body { max-width: 76rem }
p { max-width: 62rem }
#first { display: flex; flex-wrap: wrap; gap: 0 1.2rem }
#first > div { flex: 0 1 min-content; min-width: 0 }
#first > figure { flex: 1 1 10rem; max-width: 44rem; margin: 0 }
#first .scroll { margin: 0 }
#first :is(th, td) { padding: .1rem .4em; line-height: 1.2; white-space: nowrap }
#first :is(table, p, figcaption) { font-size: clamp(.65rem, 1.2vw, .82rem) }
#first span { display: inline-block; min-width: 6.6em }
#first mark { background: #fbe7bd }
"""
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


def html(ledgers: Sequence[Ledger], pictures: Mapping[str, bytes]) -> str:
    """The page: the first table beside a figure, the count, and then each example in full."""
    claims = overview.claims_of(ledgers)
    departing = [claim for claim in claims if claim.departs]
    alarm = [page.note(overview.outcome(claims))] if departing else []
    parts = [
        *alarm,
        _first_screen(ledgers, pictures),
        *_claim_table(departing, "Departures from the record"),
        page.heading("Every printed number"),
        page.paragraph(overview.score(claims), "" if departing else overview.outcome(claims)),
        page.paragraph(
            f"What the papers print, beside what refca {__version__} computes. “Our copy” is a "
            "machine-read scan without pictures: an error in it may be the printer's or the "
            "scanner's, and the figures are drawn from the captions and the text."
        ),
        _tally(ledgers),
        page.table(["Counted as", "Meaning"], overview.COUNTED.items(), left=[1]),
    ]
    for paper, examples in groupby(ledgers, key=lambda ledger: ledger.paper):
        parts.append(page.heading(paper.citation))
        for ledger in examples:
            parts += [page.heading(ledger.table, 3, anchor=ledger.table), *_data(ledger.table)]
            parts += _claims(ledger.claims)
            parts += [page.figure(pictures[x.name], x.caption) for x in ledger.figures]
    return page.page("The papers, computed again", parts)


def _first_screen(ledgers: Sequence[Ledger], pictures: Mapping[str, bytes]) -> page.Html:
    """The first table and the first figure, side by side where the window is wide enough."""
    rows = []
    for ledger in ledgers:
        for k, (label, cells) in enumerate(overview.first_table(ledger)):
            name = "" if k else page.link(overview.short(ledger), ledger.table)
            chi2, df, *values = map(_pair, cells)
            spaced = page.Html("".join(f"<span>{value}</span>" for value in values))
            rows.append([name, label, chi2, df, spaced])
    table = page.table(["Table", "Model", "χ²", "df", "Singular values"], rows, left=[1, 4])
    figures = [
        page.figure(pictures[x.name], f"{ledger.table}. {x.caption}")
        for ledger in ledgers
        for x in ledger.figures
    ]
    sides = [f"<div>{table}{page.paragraph(overview.LEGEND)}</div>"] * bool(rows) + figures[:1]
    return page.Html(f'<style>{FIRST_SCREEN}</style><div id="first">{"".join(sides)}</div>')


def _pair(claim: Claim | None) -> page.Html:
    text = escape(" ".join(overview.pair(claim)))
    if claim is None or claim.verdict == "match":
        return page.Html(text)
    return page.Html(f'<mark title="{escape(claim.note)}">{text}</mark>')


def _tally(ledgers: Sequence[Ledger]) -> page.Html:
    """The count of each example, and their total."""
    groups: dict[str, list[Claim]] = {page.link(x.table, x.table): x.claims for x in ledgers}
    groups["all"] = overview.claims_of(ledgers)
    rows = [[name, *(n or "-" for n in overview.counts(x).values())] for name, x in groups.items()]
    return page.table(["Table", *overview.COUNTED], rows)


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
        rows = map(overview.correction_cells, table.corrections)
        head = ["Cell", "Our copy", "Used", "Evidence"]
        parts.append(page.table(head, rows, caption="Corrections", left=[3]))
    return parts


def _claims(claims: Sequence[Claim]) -> list[page.Html]:
    """All claims in one table; of a long one, the matches are folded away."""
    if len(claims) <= 25:
        return _claim_table(claims, "Printed and computed")
    matches = [claim for claim in claims if claim.verdict == "match"]
    folded = {
        "results that match": [claim for claim in matches if not claim.echo],
        "matches that only echo the input": [claim for claim in matches if claim.echo],
    }
    return [
        *_claim_table([claim for claim in claims if claim.verdict != "match"], "Differences"),
        *(page.details(f"{len(x)} {name}", _claim_table(x, "")) for name, x in folded.items() if x),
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
            overview.computed_text(c),
            "echo" if overview.counted_as(c) == "echo" else c.verdict,
            c.note,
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
