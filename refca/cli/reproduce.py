"""Reproduce the papers' printed numbers and figures.

Prints the χ² statistics, degrees of freedom and singular values of each table,
as printed and as computed, with the reason for each difference. With a NAME,
it also lists every other difference. Writes report.html, and each figure as
PNG and SVG. Exits with status 1 if a result no longer has the verdict that is
recorded for it.

examples:
  refca reproduce
  refca reproduce bitterling groenen_heijden --out my-report
"""

import argparse
import textwrap
from dataclasses import asdict
from pathlib import Path

from refca.cli.progress import progress
from refca.core.sheets import printable
from refca.output import Content, to_json, write_files
from refca.plots.rendering import png_and_svg
from reproductions import overview, report, reproduce
from reproductions.papers import PAPERS, TABLES
from reproductions.summary import summary

FORMAT_VERSION = 1  # of the JSON


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="a paper or a table (default: all)"
    )
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("refca-report"),
        metavar="DIR",
        help="the folder for the report and the figures (default: %(default)s)",
    )
    parser.epilog = "\n".join(
        textwrap.fill(f"{kind}: {', '.join(names)}", 78, subsequent_indent="  ")
        for kind, names in (("papers", PAPERS), ("tables", TABLES))
    )


def run(args: argparse.Namespace) -> int:
    """Compute the results, write the report and the figures, and print a summary."""
    files, pictures = dict[Path, Content](), {}
    with progress("computing") as step:
        ledgers = reproduce(*args.names)
        for drawing in (drawing for ledger in ledgers for drawing in ledger.figures):
            step(f"drawing {drawing.name}")
            images = png_and_svg(drawing.draw())
            pictures[drawing.name] = images["svg"]
            files |= {args.out / f"{drawing.name}.{kind}": image for kind, image in images.items()}
        files[args.out / "report.html"] = report.html(ledgers, pictures)
        *figures, page = write_files(files)
    claims = overview.claims_of(ledgers)
    if args.json:
        result = {"version": FORMAT_VERSION, "counts": overview.counts(claims)}
        listed = {"claims": list(map(asdict, claims)), "figures": figures, "report": page}
        print(to_json({**result, **listed}, indent=1))
    else:
        print(summary(ledgers, in_full=bool(args.names)))
        print(printable(f"Wrote {page}. Figures in the same folder: {len(pictures)}."))
    return int(any(claim.departs for claim in claims))
