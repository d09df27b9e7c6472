"""Run every adapter on every case, and write the results into their page.

All the packages must be installed: a scoreboard with a row missing is not written.

example:
  python -m refca.conformance.scoreboard docs/scoreboard.md
"""

import re
import sys
from collections.abc import Collection, Iterator, Sequence
from itertools import chain
from statistics import median
from typing import NamedTuple

from refca.conformance import adapters, cases
from refca.conformance.adapters.findings import finding
from refca.conformance.grading.digits import DIGITS, shown
from refca.conformance.markdown import machine, plain_text, rewrite, table
from refca.conformance.outcomes import Outcome, run


class Fault(NamedTuple):
    """One quantity that failed in one case, or the "error" that stopped the case."""

    case: str
    quantity: str
    message: str
    finding: str


Runs = dict[adapters.Adapter, list[Outcome]]


def results(
    names: Sequence[str] = adapters.NAMES, suites: Sequence[str] = cases.SUITES
) -> list[str]:
    """The measured part of the page."""
    plain = [adapters.find(name) for name in names]
    tuned = [adapters.find(name, tuned=True) for name in names if name in adapters.TUNED]
    asked = cases.load(suites)

    def graded(adapter: adapters.Adapter) -> list[Outcome]:
        print(f"{adapter.name}: {adapter.settings}", file=sys.stderr)
        return run(adapter, asked)

    return list(blocks({x: graded(x) for x in plain}, {x: graded(x) for x in tuned}, suites))


def blocks(plain: Runs, tuned: Runs, suites: Sequence[str]) -> Iterator[str]:
    """The tables, and then each failure under its finding."""
    count = len(next(iter(plain.values())))
    yield f"{count} cases, {DIGITS} digits required. Measured with {machine()}."
    yield _scores(plain, suites)
    yield "### By quantity"
    yield _quantities(plain)
    yield "### Settings and methods"
    yield table(
        ["package", "settings", "methods offered"],
        ([x.name, f"`{x.settings}`", ", ".join(sorted(_methods(plain[x])))] for x in plain),
    )
    if tuned:
        yield "### With other settings"
        yield _scores(tuned, suites, settings=True)
    others = {adapter.name: outcomes for adapter, outcomes in tuned.items()}
    for adapter, outcomes in plain.items():
        runs = {"at the defaults": outcomes}
        if adapter.name in others:
            runs["with other settings"] = others[adapter.name]
        yield from _failures(adapter.name, runs)


def faults(package: str, outcome: Outcome) -> Iterator[Fault]:
    """All that failed in a case: one known fault must not cover for another beside it."""
    if outcome.status != "fail":
        return
    messages = {name: str(outcome.scores[name]) for name in outcome.failed}
    for name, message in (messages or {"error": outcome.problem}).items():
        codes = " ".join(x.code for x in outcome.causes if name in x.quantities)
        line = f"{outcome.case} {name}: {message} ({codes})"
        yield Fault(outcome.case, name, message, finding(package, line))


def _quantities(runs: Runs) -> str:
    """For the packages that decompose, the cases passed of each quantity, on either side."""
    passed: dict[str, dict[str, dict[str, bool]]] = {}  # by quantity, package and case
    decomposing = [a for a, outcomes in runs.items() if _methods(outcomes) & {"ca", "mca"}]
    for adapter in decomposing:
        for outcome in runs[adapter]:
            for name, score in outcome.scores.items():
                kind = re.sub("(row|col)_", "", name).replace("singular_values", "eigenvalues")
                seen = passed.setdefault(kind, {}).setdefault(adapter.name, {})
                seen[outcome.case] = seen.get(outcome.case, True) and score.passed
    names = [adapter.name for adapter in decomposing]
    rows = (
        [kind, *(_tally(found.get(name, {}).values()) for name in names)]
        for kind, found in sorted(passed.items())
        if set(found) != {"refca"}
    )
    return table(["quantity", *names], rows)


def _methods(outcomes: list[Outcome]) -> set[str]:
    return {x.method for x in outcomes if x.status != "unsupported"}


def _scores(runs: Runs, suites: Sequence[str], settings: bool = False) -> str:
    rows = []
    for adapter, outcomes in runs.items():
        offered = [x for x in outcomes if x.status != "unsupported"]
        digits = [x.digits or 0.0 for x in offered if x.suite == suites[0]]
        rows.append(
            [
                adapter.name,
                f"`{adapter.settings}`" if settings else adapter.version,
                *(_tally([x.status == "pass" for x in offered if x.suite == s]) for s in suites),
                sum(x.status == "fail" for x in offered),
                f"{shown(min(digits))}, {shown(median(digits))}" if digits else "–",
            ]
        )
    head = ["package", "settings" if settings else "version", *suites, "failures"]
    return table([*head, f"digits on {suites[0]}: fewest, median"], rows)


def _tally(passed: Collection[bool]) -> str:
    return f"{sum(passed)} of {len(passed)}" if passed else "–"


def _failures(package: str, runs: dict[str, list[Outcome]]) -> Iterator[str]:
    """Each kind of failure of one package, with an example, and its cases under each setting."""
    failed = {
        label: [x for y in found for x in faults(package, y)] for label, found in runs.items()
    }
    kinds: dict[str, Fault] = {}
    for fault in chain(*failed.values()):
        kinds.setdefault(fault.finding, fault)
    if kinds:
        yield f"### Failures of {package}"
    for text, example in kinds.items():
        names = {
            label: dict.fromkeys(x.case for x in found if x.finding == text)
            for label, found in failed.items()
        }
        counts = ", ".join(f"{len(ids)} {label}" for label, ids in names.items())
        seen = plain_text(f"In {example.case}, {example.quantity}: {example.message}.")
        lists = "".join(f"- {label}: {', '.join(ids)}\n" for label, ids in names.items() if ids)
        yield text
        yield f"<details><summary>Cases: {counts}</summary>\n\n{seen}\n\n{lists}\n</details>"


if __name__ == "__main__":
    sys.exit(rewrite(__doc__, results))
