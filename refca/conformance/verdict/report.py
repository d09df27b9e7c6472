"""The verdict on a run, for a terminal and as JSON."""

from collections import Counter
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import refca
from refca.conformance.cases import load
from refca.conformance.grading.digits import MOST, shown
from refca.conformance.grading.quantities import QUANTITIES
from refca.conformance.outcomes import Outcome
from refca.conformance.verdict import baseline, coverage
from refca.conformance.verdict.baseline import Baseline, losses
from refca.conformance.verdict.known import KnownFailures
from refca.core.sheets import printable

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
DETAILED = 10  # failures shown in full, unless all are asked for
MISSES = 3  # misspelt keys that the last line names


@dataclass(frozen=True)
class Report:
    """One run: what was `found`, and what the author's two files make of it."""

    implementation: str
    digits: float
    found: list[Outcome]
    known: KnownFailures = field(default_factory=KnownFailures)
    recorded: Baseline = field(default_factory=dict)
    remarks: tuple[str, ...] = ()

    @cached_property
    def outcomes(self) -> list[Outcome]:
        """Each case under the known failures and the baseline."""
        return [judged(x, self.known, self.recorded) for x in self.found]

    @cached_property
    def methods(self) -> dict[str, coverage.Coverage]:
        """What was checked. A known failure counts as failed here."""
        return coverage.coverage(self.found)

    @property
    def checked(self) -> bool:
        """Whether any number was compared."""
        return any(map(was_checked, self.outcomes))

    @property
    def passed(self) -> bool:
        """Something was checked, and nothing failed that was not known to."""
        return self.checked and not any(x.status in BAD for x in self.outcomes)

    @property
    def notes(self) -> list[str]:
        """The notes of the run and of its cases, each once, and what a pass does not show."""
        notes = [*self.remarks, *self.known.notes, *baseline.remarks(self.found, self.recorded)]
        if self.recorded and any(x.status == "fail" and x.failed for x in self.outcomes):
            notes.append("a baseline excuses no failure; the file of known failures does")
        notes += [note for x in self.outcomes for note in x.notes]
        notes += [x.problem for x in self.outcomes if x.status == "unsupported" and x.problem]
        scores = [score for x in self.outcomes for score in x.scores.values()]
        if any(score.passed and score.digits < min(self.digits, MOST) for score in scores):
            notes.append("where rounding alone can cost digits, fewer are required")
        return list(dict.fromkeys(notes))

    @property
    def verdict(self) -> str:
        """The last line: the cases by status, how much they cover, and any misspelt key."""
        counts = Counter(x.status for x in self.outcomes)
        tally = ", ".join(f"{counts[x]} {words}" for x, words in STATUSES.items() if counts[x])
        parts = [f"{'PASSED' if self.passed else 'FAILED'}: {tally}"]
        known = [x for x in self.outcomes if x.status == "known_failure"]
        if blank := sum((x.digits or 0) < 1 for x in known):
            parts.append(f"known failures without one correct digit: {blank}")
        if fallen := sum(bool(losses(x, self.recorded)) for x in self.found):
            parts.append(f"{fallen} below the baseline")
        if len(self.found) < len(load()):
            parts.append(f"ran {len(self.found)} of refca's {len(load())} cases")
        parts.append(coverage.phrase(self.methods) if self.checked else NOTHING)
        near = [x for x in self.notes if getattr(x, "kind", "") == "near-miss"]
        parts += near[:MISSES] + ([f"{len(near) - MISSES} more such keys"] if near[MISSES:] else [])
        return "; ".join(parts)

    def as_text(self, verbose: bool = False) -> str:
        """The failures, a table by suite and one by method and quantity, and the verdict."""
        return _text(
            [f"{self.implementation}: {self.digits:g} digits required"],
            *self._details(verbose),
            self._by_suite(),
            coverage.table(self.methods, verbose),
            self._notes(self.notes, verbose),
            [self.verdict],
        )

    def as_summary(self, table: bool = False) -> str:
        """The end of the text, for a test runner that shows the failures itself."""
        if table:
            return _text(coverage.table(self.methods), self._notes(self.notes), [self.verdict])
        return _text([*self._notes([*self._unchecked(), *self.notes]), self.verdict])

    def as_json(self) -> dict[str, Any]:
        """Everything, under the keys of docs/formats.md."""
        counts = Counter(x.status for x in self.outcomes)
        return {
            "format": FORMAT,
            "refca": refca.__version__,
            "implementation": self.implementation,
            "required_digits": self.digits,
            "passed": self.passed,
            "counts": {status: counts[status] for status in STATUSES},
            "summary": self.verdict,
            "coverage": {method: x.as_json() for method, x in self.methods.items()},
            "notes": [*self.notes, *self._unchecked()],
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
                    "losses": losses(found, self.recorded),
                }
                for x, found in zip(self.outcomes, self.found, strict=True)
            ],
        }

    def _details(self, verbose: bool) -> list[list[str]]:
        listed = [x for x in self.outcomes if x.status in BAD or verbose]
        blocks = [
            [f"{x.status.upper().replace('_', ' ')} {x.case} ({x.suite}): {x.description}"]
            + [f"  {line}" for line in x.message.split("\n") if line]
            for x in listed
        ]
        if verbose or len(blocks) <= DETAILED:
            return [[line for block in blocks for line in block]]
        causes = Counter(
            text for x in listed for text in {y.text.split(", near")[0] for y in x.causes}
        )
        return [
            [line for block in blocks[:DETAILED] for line in block],
            [f"... and {len(blocks) - DETAILED} more; --verbose shows them all"]
            + [
                f"likely cause in {n} of {len(blocks)}: {text}" for text, n in causes.most_common(5)
            ],
        ]

    def _by_suite(self) -> list[str]:
        used = [
            x for k, x in enumerate(STATUSES) if k < 3 or any(y.status == x for y in self.outcomes)
        ]
        rows = [["suite", *(STATUSES[status] for status in used), "digits"]]
        for name, members in by_suite(self.outcomes).items():
            counts = [str(sum(x.status == y for x in members)) for y in used]
            digits = [x.digits for x in members if x.digits is not None]
            rows.append([name, *counts, shown(min(digits)) if digits else "-"])
        return _aligned(rows)

    def _unchecked(self) -> list[str]:
        """A note in the place of the table: the quantities that were never given."""
        never = {name for x in self.found for name in x.omitted}
        never -= {name for x in self.methods.values() for name in x.checked}
        names = ", ".join(sorted(never, key=QUANTITIES.index))
        return [f"not given, so not checked: {names}"] if never else []

    def _notes(self, notes: list[str], verbose: bool = False) -> list[str]:
        lines = [f"note: {note}" for note in notes]
        if verbose or len(lines) <= DETAILED:
            return lines
        return [
            *lines[:DETAILED],
            f"... and {len(lines) - DETAILED} more; --verbose shows them all",
        ]


def judged(outcome: Outcome, known: KnownFailures, recorded: Baseline) -> Outcome:
    """A loss against the baseline fails a case, even one that is known to fail."""
    excused = known.excused(outcome)
    if not (lost := losses(outcome, recorded)):
        return excused
    return replace(excused, status="fail", problem="\n".join([*lost, excused.problem]).strip())


def was_checked(outcome: Outcome) -> bool:
    """Whether a number of this case was held against the right one."""
    return any(score.right is not None for score in outcome.scores.values())


def by_suite(outcomes: list[Outcome]) -> dict[str, list[Outcome]]:
    """In the order of the run."""
    suites = dict.fromkeys(x.suite for x in outcomes)
    return {name: [x for x in outcomes if x.suite == name] for name in suites}


def _text(*parts: list[str]) -> str:
    return "\n\n".join("\n".join(map(printable, part)) for part in parts if part)


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join([x[0].ljust(widths[0]), *map(str.rjust, x[1:], widths[1:])]) for x in rows]
