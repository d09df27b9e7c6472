"""The results of `refca reproduce` as one HTML page."""

from collections.abc import Mapping, Sequence
from itertools import groupby

import paper_tables
from refca import Table, __version__, page
from reproductions import overview
from reproductions.ledger import Claim, Ledger

HEADLINE_STYLE = """
body { max-width: 76rem }
p { max-width: 62rem }
#headlines table { min-width: 58rem }
#headlines :is(td, th) { text-align: left }
#headlines td:first-child { width: 14rem }
#headlines td:nth-child(2) { white-space: nowrap }
#headlines td:is(:nth-child(3), :nth-child(4)) {
  white-space: nowrap; word-spacing: .25em; padding-right: 1.5rem }
#headlines tbody th { padding-top: .8rem; border-bottom: 1px solid #9aa3ab }
"""
# The title and the description of each example that has no table in `paper_tables`.
ABOUT = {
    "zebra_finch": (
        "Transitions between 13 behaviours of a zebra finch",
        "The data are from Slater & Ollason (1972). Table 1 is unreadable in our copy of the "
        "paper. Only the degrees of freedom can be computed, because they follow from the design, "
        "and figure 1 cannot be drawn.",
    ),
    "simulated": (
        "Theorems, checked on random data",
        "The paper prints no data and no numbers. Its theorems are stated here in our words, and "
        "checked on seeded random records and histories. Such a check is not a proof.",
    ),
    "one_jump": (
        "A process with one jump",
        "This example is not in the paper. Each of 2000 subjects jumps once from state 0 to state "
        "1, at evenly spaced times. The harmonic analysis of that process has a closed form.",
    ),
}


def html(ledgers: Sequence[Ledger], pictures: Mapping[str, bytes]) -> str:
    """Return the page: the headline table, the counts of verdicts, and each example in full."""
    claims = overview.claims_of(ledgers)
    departing = [claim for claim in claims if claim.departs]
    parts = [
        *([page.note(overview.outcome(claims))] if departing else []),
        page.paragraph(
            f"This report compares what the papers print with what refca {__version__} computes.",
            "Each number is compared at its printed precision.",
            overview.score(claims),
        ),
        _headline_table(ledgers),
        page.paragraph(
            "“Our copy” of a paper is a machine-read scan without its pictures. An error in it may "
            "be the printer's or the scanner's. We drew the figures from their captions and the "
            "text, and could not compare them with the originals."
        ),
        *_claim_table(departing, "Results that no longer have their recorded verdict or value"),
        page.heading("Verdicts"),
        page.paragraph(
            "The verdict on each result is recorded in refca's source code, and every run checks "
            "it again.",
            overview.outcome(claims),
        ),
        _tally(ledgers),
        page.table(
            ["Counted as", "Meaning"],
            [(overview.class_name(key), meaning) for key, meaning in overview.COUNTED.items()],
            left=[1],
        ),
    ]
    for paper, examples in groupby(ledgers, key=lambda ledger: ledger.paper):
        parts.append(page.heading(paper.citation))
        for ledger in examples:
            parts.append(page.heading(f"{_title(ledger)} ({ledger.table})", 3, anchor=ledger.table))
            parts += [*_data(ledger.table), *_claims(ledger.claims)]
            parts += [page.figure(pictures[x.name], x.caption) for x in ledger.figures]
    return page.page("The papers' results, reproduced", parts)


def _title(ledger: Ledger) -> str:
    name = ledger.table
    return ABOUT[name][0] if name in ABOUT else paper_tables.load(name).title


def _headline_table(ledgers: Sequence[Ledger]) -> page.Html:
    """Return the χ² statistics, degrees of freedom and singular values of all the examples."""
    rows: list[Sequence[str]] = []
    differing = []
    for ledger in ledgers:
        if ledger.models:
            rows.append([page.link(_title(ledger), ledger.table)])
        for row in overview.headline_table(ledger):
            if row.claims[0].verdict != "match":
                differing.append(len(rows))
            rows.append([*row[:4], overview.reason(row.claims[0])])
    head = ["Model", "Quantity", "Printed", "Computed", "Verdict and reason"]
    table = page.table(head, rows, marked=differing) if rows else ""
    return page.Html(f'<style>{HEADLINE_STYLE}</style><div id="headlines">{table}</div>')


def _tally(ledgers: Sequence[Ledger]) -> page.Html:
    """Return the counts of verdicts for each example, and their totals."""
    groups: dict[str, list[Claim]] = {page.link(x.table, x.table): x.claims for x in ledgers}
    groups["all"] = overview.claims_of(ledgers)
    rows = [[name, *(n or "-" for n in overview.counts(x).values())] for name, x in groups.items()]
    return page.table(["Table", *map(overview.class_name, overview.COUNTED)], rows)


def _data(name: str) -> list[page.Html]:
    """Return a published table, with its source and its corrections."""
    if name in ABOUT:
        return [page.paragraph(ABOUT[name][1])]
    table = paper_tables.load(name)
    counts = Table(table)
    if len(table.col_labels) > 12:  # too wide: number the columns, which are named as the rows
        numbered = [f"{k}. {label}" for k, label in enumerate(table.row_labels, 1)]
        counts = Table(table.counts, numbered, range(1, len(numbered) + 1))
    parts = [
        page.paragraph(
            f"Rows: {table.row_meaning}. Columns: {table.col_meaning}.",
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
    """Return a table of the claims. If there are many, the matches are shown only on a click."""
    if len(claims) <= 25:
        return _claim_table(claims, "Printed and computed")
    matches = [claim for claim in claims if claim.verdict == "match"]
    folded = {
        "results that match": [claim for claim in matches if not claim.echo],
        "matches that repeat input data": [claim for claim in matches if claim.echo],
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
            c.verdict if c.kind == "theorem" else overview.class_name(overview.counted_as(c)),
            c.note,
        ]
        for c in claims
    ]
    return [
        page.table(
            ["Quantity", "Place in the paper", *sides, "Verdict", "Reason"],
            rows,
            caption="Theorems" if theorems else caption,
            left=[1, 4, 5, *[2] * theorems],
            marked=[k for k, c in enumerate(claims) if c.departs or c.verdict == "unexplained"],
        )
    ]
