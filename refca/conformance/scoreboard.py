"""Run every built-in adapter on every fixed case, and write the results into the scoreboard.

All the packages must be installed, because a scoreboard with a missing row is not written.

example:
  python -m refca.conformance.scoreboard docs/scoreboard.md --summary README.md
"""

import re
import sys
from collections.abc import Collection, Iterator, Sequence

from refca.conformance import adapters
from refca.conformance.cases import SUITES, load
from refca.conformance.editions import NEWEST
from refca.conformance.grading.digits import DIGITS
from refca.conformance.markdown import machine, rewrite, table
from refca.conformance.outcomes import Outcome, run
from refca.conformance.verdict.findings import KINDS, Finding, findings
from refca.conformance.verdict.report import counted

Runs = dict[adapters.Adapter, list[Outcome]]
Findings = dict[adapters.Adapter, list[Finding]]


def results(names: Sequence[str] = adapters.NAMES, suites: Sequence[str] = SUITES) -> list[str]:
    """Run the adapters, and return the measured part of the page."""
    plain = [adapters.find(name) for name in names]
    tuned = [adapters.find(name, tuned=True) for name in names if name in adapters.TUNED]
    asked = load(suites)

    def graded(adapter: adapters.Adapter) -> list[Outcome]:
        print(f"{adapter.name}: {adapter.settings}", file=sys.stderr)
        return run(adapter, asked)

    return list(blocks({x: graded(x) for x in plain}, {x: graded(x) for x in tuned}, suites))


def blocks(plain: Runs, tuned: Runs, suites: Sequence[str]) -> Iterator[str]:
    """The tables of the page. The first is the summary, which the README repeats."""
    found = {x: findings(load(suites), outcomes) for x, outcomes in (plain | tuned).items()}
    count = len(next(iter(plain.values())))
    yield _by_kind(plain, found)
    yield f"Edition {NEWEST}: {count} cases, {DIGITS} digits required. Measured with {machine()}."
    if tuned:
        yield "### With other settings"
        yield _by_kind(tuned, found, settings=True)
    yield "### By suite"
    yield table(["package", *suites], ([x.name, *_by_suite(plain[x], suites)] for x in plain))
    yield "### By quantity"
    yield _quantities(plain)
    yield "### Settings and methods"
    yield table(
        ["package", "settings", "methods offered"],
        ([x.name, f"`{x.settings}`", ", ".join(sorted(_methods(plain[x])))] for x in plain),
    )
    for adapter in plain:
        if found[adapter]:
            yield f"### Findings for {adapter.name}"
            yield table(
                ["kind", "cases", "likely cause or error", "quantities", "smallest case"],
                map(_row, found[adapter]),
            )


def _by_kind(runs: Runs, found: Findings, settings: bool = False) -> str:
    """For each package, the cases that pass, and the findings of each kind with their cases."""
    rows = []
    for adapter, outcomes in runs.items():
        row = [adapter.name, f"`{adapter.settings}`" if settings else adapter.version]
        row.append(_tally([x.status == "pass" for x in outcomes if x.status != "unsupported"]))
        for kind in KINDS:
            of_kind = [x for x in found[adapter] if x.kind == kind]
            cases = counted(len({case for x in of_kind for case in x.cases}), "case")
            row.append(f"{counted(len(of_kind), 'finding')} in {cases}" if of_kind else "–")
        rows.append(row)
    return table(["package", "settings" if settings else "version", "cases passed", *KINDS], rows)


def _by_suite(outcomes: list[Outcome], suites: Sequence[str]) -> list[str]:
    offered = [x for x in outcomes if x.status != "unsupported"]
    return [_tally([x.status == "pass" for x in offered if x.suite == name]) for name in suites]


def _row(finding: Finding) -> list[object]:
    example = f"`{finding.smallest.case.id}`"
    if finding.kind != "error":
        example += f": {finding.smallest.message}"
    return [finding.kind, len(finding.cases), finding.text, ", ".join(finding.quantities), example]


def _quantities(runs: Runs) -> str:
    """For each package that offers CA or MCA, the cases in which each quantity passes."""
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
        if found.keys() - adapters.OWN
    )
    return table(["quantity", *names], rows)


def _methods(outcomes: list[Outcome]) -> set[str]:
    return {x.method for x in outcomes if x.status != "unsupported"}


def _tally(passed: Collection[bool]) -> str:
    return f"{sum(passed)} of {len(passed)}" if passed else "–"


if __name__ == "__main__":
    sys.exit(rewrite(__doc__, results))
