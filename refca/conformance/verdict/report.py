"""The report on a run, as text for a terminal and as JSON."""

import textwrap
from collections import Counter, defaultdict
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

import refca
from refca.conformance.cases import load
from refca.conformance.editions import NEWEST
from refca.conformance.grading.digits import MOST
from refca.conformance.grading.quantities import QUANTITIES
from refca.conformance.outcomes import Outcome
from refca.conformance.verdict import baseline, coverage
from refca.conformance.verdict.baseline import Baseline, losses
from refca.conformance.verdict.examples import LONGEST, example
from refca.conformance.verdict.findings import KINDS, Finding
from refca.conformance.verdict.known import KnownFailures
from refca.core.errors import listed
from refca.core.sheets import Sheet, printable

FORMAT = 1
STATUSES = {
    "pass": "passed",
    "fail": "failed",
    "unsupported": "unsupported",
    "known_failure": "known to fail",
    "unexpected_pass": "passed unexpectedly",
}
BAD = ("fail", "unexpected_pass")
NOTHING = "nothing was checked: no case had an answer that could be compared"
DETAILED = 10  # the number of findings that are shown in full without --verbose
LINES = 20  # the number of lines of cases, and of notes, that are shown without --verbose
MISSES = 3  # the number of misspelt keys that the closing lines repeat


@dataclass(frozen=True)
class Report:
    """One run. `found` has its outcomes before the known failures and the baseline are applied."""

    implementation: str
    digits: float
    found: list[Outcome]
    known: KnownFailures = field(default_factory=KnownFailures)
    recorded: Baseline = field(default_factory=dict)
    remarks: tuple[str, ...] = ()
    edition: int = NEWEST
    findings: list[Finding] = field(default_factory=list)

    @cached_property
    def outcomes(self) -> list[Outcome]:
        """The outcomes after the known failures and the baseline are applied."""
        return [judged(x, self.known, self.recorded) for x in self.found]

    @cached_property
    def lost(self) -> dict[str, list[str]]:
        """What each case has lost since the baseline was written."""
        return {x.case: losses(x, self.recorded) for x in self.found}

    @cached_property
    def methods(self) -> dict[str, coverage.Coverage]:
        """The coverage of each method. A known failure counts as failed here."""
        return coverage.coverage(self.found)

    @property
    def checked(self) -> bool:
        """Whether any number was compared."""
        return any(map(was_checked, self.outcomes))

    @property
    def passed(self) -> bool:
        """Whether something was checked, and nothing failed unexpectedly."""
        return self.checked and not any(x.status in BAD for x in self.outcomes)

    @property
    def notes(self) -> list[str]:
        """The notes on the run and on its cases, without repeats."""
        notes = [*self.remarks, *self.known.notes, *baseline.remarks(self.found, self.recorded)]
        if self.recorded and any(x.status == "fail" and x.failed for x in self.outcomes):
            notes.append("a baseline excuses no failure; to accept one, list it as a known failure")
        notes += [note for x in self.outcomes for note in x.notes]
        scores = [score for x in self.outcomes for score in x.scores.values()]
        if any(score.passed and score.digits < min(self.digits, MOST) for score in scores):
            notes.append("where rounding errors alone can cost digits, fewer digits are required")
        return list(dict.fromkeys(notes))

    @property
    def declined(self) -> list[str]:
        """Each reason that was given for not checking a case, with those cases."""
        cases = defaultdict(list)
        for x in self.outcomes:
            if x.status == "unsupported" and x.problem:
                cases[x.problem].append(x.case)
        return [f"not checked ({why}): {listed(ids, 12)}" for why, ids in cases.items()]

    @property
    def limits(self) -> list[str]:
        """What the verdict does not cover, with a line for each limit."""
        lines = []
        fixed, every = sum(x.suite != "random" for x in self.found), len(load(edition=self.edition))
        if fixed < every:
            lines.append(f"ran {fixed} of the {every} cases of edition {self.edition}")
        partial = {name: x for name, x in self.methods.items() if x.checked and not x.whole}
        lines += [f"checked {name} in part: {x}" for name, x in partial.items() if self.checked]
        known = [x for x in self.outcomes if x.status == "known_failure"]
        if blank := sum((x.digits or 0) < 1 for x in known):
            lines.append(f"known failures without one correct digit: {blank}")
        return lines + [x for x in self.notes if getattr(x, "kind", "") == "near-miss"][:MISSES]

    @property
    def verdict(self) -> str:
        """The last line: the cases by status, the findings by kind, and the methods checked."""
        counts = Counter(x.status for x in self.outcomes)
        parts = [", ".join(f"{counts[x]} {words}" for x, words in STATUSES.items() if counts[x])]
        if kinds := Counter(x.kind for x in self.findings):
            parts.append("findings: " + ", ".join(f"{kinds[x]} {x}" for x in KINDS if kinds[x]))
        if fallen := sum(map(bool, self.lost.values())):
            parts.append(f"{fallen} below the baseline")
        parts.append(coverage.phrase(self.methods) if self.checked else NOTHING)
        return f"{'PASSED' if self.passed else 'FAILED'}: {'; '.join(parts)}"

    def as_text(self, verbose: bool = False, language: str = "python") -> str:
        """The findings, with examples in "python" or "r"; two tables; the notes; the verdict."""
        shown = self.findings if verbose else self.findings[:DETAILED]
        return _text(
            [f"{self.implementation}: edition {self.edition}, {self.digits:g} digits required"],
            *(_finding_as_text(x, language) for x in shown),
            [line for x in self.findings[len(shown) :] for line in _heading(x)],
            self._cases(verbose),
            self._by_suite(),
            coverage.table(self.methods, verbose),
            self.declined,
            _shortened([f"note: {x}" for x in self.notes], verbose),
            [*self.limits, self.verdict],
        )

    def as_summary(self, verbose: bool = False) -> str:
        """A short form of the text, for a test runner that shows the failed cases itself."""
        notes = self.notes if verbose else [*self._unchecked(), *self.notes]
        return _text(
            [line for x in self.findings for line in _heading(x)],
            coverage.table(self.methods) if verbose else [],
            _shortened([f"note: {x}" for x in notes], verbose),
            [*self.limits, self.verdict],
        )

    def as_json(self) -> dict[str, Any]:
        """The whole report, under the keys that docs/formats.md describes."""
        counts = Counter(x.status for x in self.outcomes)
        return {
            "format": FORMAT,
            "refca": refca.__version__,
            "edition": self.edition,
            "implementation": self.implementation,
            "required_digits": self.digits,
            "passed": self.passed,
            "counts": {status: counts[status] for status in STATUSES},
            "summary": self.verdict,
            "coverage": {method: x.as_json() for method, x in self.methods.items()},
            "notes": [*self.notes, *self.declined, *self._unchecked()],
            "limits": self.limits,
            "findings": list(map(_finding_as_json, self.findings)),
            "cases": [
                {
                    "id": x.case,
                    "suite": x.suite,
                    "method": x.method,
                    "status": x.status,
                    "digits": x.digits,
                    "message": x.message,
                    "quantities": {name: asdict(score) for name, score in x.scores.items()},
                    "causes": [asdict(cause) for cause in x.causes],
                    "omitted": x.omitted,
                    "notes": x.notes,
                    "losses": self.lost[x.case],
                }
                for x in self.outcomes
            ],
        }

    def _cases(self, verbose: bool) -> list[str]:
        """Every case if `verbose`. Otherwise, those that fail in a way that is in no finding."""
        lines = []
        for x in self.outcomes:
            if verbose or x.status == "unexpected_pass" or self.lost[x.case]:
                status = x.status.upper().replace("_", " ")
                lines.append(f"{status} {x.case} ({x.suite}): {x.description}")
                lines += [f"  {line}" for line in x.message.split("\n") if line]
        return _shortened(lines, verbose)

    def _by_suite(self) -> list[str]:
        counts = Counter((x.suite, x.status) for x in self.outcomes)
        used = [x for k, x in enumerate(STATUSES) if k < 3 or any(y == x for _, y in counts)]
        suites = list(by_suite(self.outcomes))
        values = np.array([[counts[suite, status] for status in used] for suite in suites])
        sheet = Sheet("cases by suite", suites, [STATUSES[x] for x in used], values, ".0f")
        return sheet.text().split("\n")

    def _unchecked(self) -> list[str]:
        """A note that names the quantities that were never given, for use without the table."""
        never = {name for x in self.found for name in x.omitted}
        never -= {name for x in self.methods.values() for name in x.checked}
        names = ", ".join(sorted(never, key=QUANTITIES.index))
        return [f"not given, so not checked: {names}"] if never else []


def judged(outcome: Outcome, known: KnownFailures, recorded: Baseline) -> Outcome:
    """Apply both files. A loss against the baseline fails a case, even a known failure."""
    excused = known.excused(outcome)
    if not (lost := losses(outcome, recorded)):
        return excused
    return replace(excused, status="fail", problem="\n".join([*lost, excused.problem]).strip())


def was_checked(outcome: Outcome) -> bool:
    """Whether any number of this case was compared with the right one."""
    return any(score.right is not None for score in outcome.scores.values())


def by_suite(outcomes: list[Outcome]) -> dict[str, list[Outcome]]:
    """Group outcomes by suite, in the order of the run."""
    suites = dict.fromkeys(x.suite for x in outcomes)
    return {name: [x for x in outcomes if x.suite == name] for name in suites}


def counted(count: int, noun: str) -> str:
    """A number with its noun, as in "1 case" or "2 cases"."""
    return f"{count} {noun}{'s' * (count != 1)}"


def _heading(finding: Finding) -> list[str]:
    lines = [f"{finding.kind.upper()} in {counted(len(finding.cases), 'case')}: {finding.text}"]
    if finding.quantities:
        names = f"quantities: {', '.join(finding.quantities)}"
        lines += textwrap.wrap(names, coverage.WIDTH, initial_indent="  ", subsequent_indent="    ")
    return lines


def _finding_as_text(finding: Finding, language: str) -> list[str]:
    source = f"{'reduced from ' * finding.shrunk}{finding.smallest.case.id}"
    return [
        *_heading(finding),
        f"  cases: {listed(finding.cases, 3)}",
        f"  smallest failing input ({source}):",
        *example(finding.smallest, language).split("\n"),  # not indented, so that it can be pasted
    ]


def _finding_as_json(finding: Finding) -> dict[str, Any]:
    smallest = finding.smallest
    score = smallest.outcome.scores.get(smallest.quantity)
    return {
        "kind": finding.kind,
        "code": smallest.code or None,
        "text": finding.text,
        "quantities": finding.quantities,
        "cases": finding.cases,
        "digits": min(finding.digits, default=None),
        "smallest": {
            "id": smallest.case.id,
            "shrunk": finding.shrunk,
            "case": smallest.case.question() if smallest.case.size <= LONGEST else None,
            "quantity": smallest.quantity or None,
            **{key: getattr(score, key, None) for key in ("where", "given", "right")},
            "message": smallest.message,
            **{language: example(smallest, language) for language in ("python", "r")},
        },
    }


def _shortened(lines: list[str], verbose: bool) -> list[str]:
    if verbose or len(lines) <= LINES:
        return lines
    return [*lines[:LINES], f"... and {len(lines) - LINES} more lines; --verbose shows them all"]


def _text(*parts: list[str]) -> str:
    return "\n\n".join("\n".join(map(printable, part)) for part in parts if part)
