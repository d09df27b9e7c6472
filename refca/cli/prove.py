"""Prove the papers' identities by running refca's own code on symbols, with sympy.

A theorem calls public functions on a table whose cells are symbols, so it covers all tables of the
sizes that it lists. The iteration and the SVD are replaced by results with stated properties; in
the engine, input validation is skipped too. The theorems named reference-* are about
refca/reference.py, and the others about the engine. "Every size" marks a second proof, on the
engine's equations alone, for any number of rows and columns.

Each theorem also has a deliberately false claim, which must be refuted with exact numbers. The exit
status is 1 unless all of this succeeds. Name a theorem to see its hypotheses and each claim.

examples:
  refca prove
  refca prove reference-inertia area-rule
"""

import argparse
import textwrap
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from refca.cli.progress import progress
from refca.core.errors import InputError
from refca.output import to_json
from refca.proofs import THEOREMS
from refca.proofs.theorem import Check, Theorem
from refca.proofs.workers import in_parallel

FORMAT_VERSION = 1  # of the JSON


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    parser.add_argument("names", nargs="*", metavar="NAME", help="theorems to prove (default: all)")
    parser.epilog = _wrapped(f"theorems: {', '.join(THEOREMS)}", "", "  ")


def run(args: argparse.Namespace) -> int:
    """Decide every claim of the chosen theorems, and report."""
    if unknown := [name for name in args.names if name not in THEOREMS]:
        raise InputError(f"there is no theorem {unknown[0]!r}; 'refca prove --help' lists them")
    results, names = [], list(dict.fromkeys(args.names or THEOREMS))
    with in_parallel(_checks, names) as decided, progress() as step:
        for name in names:
            step(f"proving {name}")
            results.append((THEOREMS[name], next(decided)))
    proved = sum(_holds(checks) for _, checks in results)
    if args.json:
        theorems = [_record(*result) for result in results]
        print(to_json({"version": FORMAT_VERSION, "theorems": theorems}, indent=1))
    else:
        for theorem, checks in results:
            print(*_lines(theorem, checks, full=bool(args.names)), sep="\n")
        every = sum(_for_every_size(*result) for result in results)
        print(
            f"\nTheorems that hold for every size: {every}. The others hold for the sizes listed."
        )
        total = len(results)
        print(f"Proved, with every deliberately false claim refuted: {proved} of {total} theorems.")
    return int(proved < len(results))


def _checks(name: str) -> list[Check]:
    return list(THEOREMS[name].checks())


def _holds(checks: list[Check]) -> bool:
    return bool(checks) and all(check.passed for check in checks)


def _for_every_size(theorem: Theorem, checks: list[Check]) -> bool:
    return theorem.every_size is not None and _holds(checks)


def _record(theorem: Theorem, checks: list[Check]) -> dict[str, Any]:
    return {
        "name": theorem.name,
        "statement": theorem.statement,
        "hypotheses": theorem.hypotheses,
        "source": theorem.source,
        "sizes": list(theorem.sizes),
        "proved": _holds(checks),
        "every_size": _for_every_size(theorem, checks),
        "checks": [asdict(check) for check in checks],
    }


def _lines(theorem: Theorem, checks: list[Check], full: bool) -> Iterator[str]:
    """The statement and its sizes; in full, or after a failure, each claim too."""
    yield f"{'proved' if _holds(checks) else 'FAILED'}  {theorem.name}"
    yield _wrapped(theorem.statement)
    if full:
        yield _wrapped(theorem.hypotheses)
        yield _wrapped(f"Source: {theorem.source}.")
    every = "every size; through the public calls, " * (theorem.every_size is not None)
    yield _wrapped(f"Sizes: {every}{', '.join(theorem.sizes)}.")
    told = set()
    for check in checks:
        line = f"{check.verdict}: {'(deliberately false) ' * check.twin}{check.claim}"
        if not check.passed:
            values = (
                f" ({check.witness.left} against {check.witness.right})" if check.witness else ""
            )
            yield _wrapped(f"at {check.size}, {line}{values}", " " * 8 + "! ", " " * 10)
        elif full and line not in told:
            told.add(line)
            if all(other.passed for other in checks if other.claim == check.claim):
                yield _wrapped(line, " " * 8 + "- ", " " * 10)


def _wrapped(text: str, first: str = " " * 8, rest: str = " " * 8) -> str:
    return textwrap.fill(
        text, 79, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )
