"""The verdict on a run, for a terminal, as JSON and as JUnit XML."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any
from xml.etree import ElementTree

import refca
from refca.conformance.grading.answers import QUANTITIES
from refca.conformance.grading.digits import MOST, shown
from refca.conformance.outcomes import Outcome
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


@dataclass(frozen=True)
class Report:
    """The outcomes of one run."""

    implementation: str
    digits: float
    outcomes: list[Outcome]
    remarks: tuple[str, ...] = ()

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
        notes = [*self.remarks, *(note for x in self.outcomes for note in x.notes)]
        notes += [x.problem for x in self.outcomes if x.status == "unsupported" and x.problem]
        scores = [score for x in self.outcomes for score in x.scores.values()]
        if any(score.passed and score.digits < min(self.digits, MOST) for score in scores):
            notes.append("where rounding alone can cost digits, fewer are required")
        never = {name for x in self.outcomes for name in x.omitted}
        never -= {name for x in self.outcomes for name in x.scores}
        if never:
            notes.append(
                f"not given, so not checked: {', '.join(sorted(never, key=QUANTITIES.index))}"
            )
        return list(dict.fromkeys(notes))

    def as_text(self, verbose: bool = False) -> str:
        """The failures, then a table by suite and one by quantity, then the verdict."""
        parts = [
            [f"{self.implementation}: {self.digits:g} digits required"],
            *self._details(verbose),
            self._by_suite(),
            self._by_quantity(),
            [f"note: {note}" for note in self.notes[: None if verbose else DETAILED]],
            [self._verdict()],
        ]
        return "\n\n".join("\n".join(map(printable, part)) for part in parts if part)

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
            "notes": self.notes,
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
                }
                for x in self.outcomes
            ],
        }

    def as_junit(self) -> bytes:
        """One test a case. It holds a failure exactly when the run fails."""
        outcomes = list(self.outcomes)
        if not self.checked:
            outcomes.append(Outcome("something-was-checked", "run", "all", "fail", problem=NOTHING))
        root = ElementTree.Element("testsuites", _totals(outcomes), name="refca verify")
        for name, members in _by_suite(outcomes).items():
            suite = ElementTree.SubElement(root, "testsuite", _totals(members), name=name)
            for x in members:
                names = {"classname": f"refca.{name}.{x.method}", "name": printable(x.case)}
                test = ElementTree.SubElement(suite, "testcase", names)
                if x.status != "pass":
                    lines = [printable(line) for line in x.message.split("\n") if line]
                    bad = x.status in BAD
                    summary = lines[0] if bad else STATUSES[x.status]
                    tag = ElementTree.SubElement(
                        test, "failure" if bad else "skipped", message=summary
                    )
                    tag.text = "\n".join(lines)
        ElementTree.indent(root)
        return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"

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
        rows = [["suite", *(STATUSES[status] for status in used)]]
        for name, members in _by_suite(self.outcomes).items():
            rows.append([name, *(str(sum(x.status == y for x in members)) for y in used)])
        return _aligned(rows)

    def _by_quantity(self) -> list[str]:
        suites = _by_suite(self.outcomes)
        rows = [["fewest digits", *suites]]
        for name in QUANTITIES:
            found = [
                [x.scores[name].digits for x in xs if name in x.scores] for xs in suites.values()
            ]
            if any(found):
                rows.append([name, *(shown(min(digits)) if digits else "-" for digits in found)])
        return _aligned(rows) if rows[1:] else []

    def _verdict(self) -> str:
        counts = Counter(x.status for x in self.outcomes)
        tally = ", ".join(f"{counts[x]} {words}" for x, words in STATUSES.items() if counts[x])
        verdict = f"{'PASSED' if self.passed else 'FAILED'}: {tally}"
        return verdict if self.checked else f"{verdict}; {NOTHING}"


def was_checked(outcome: Outcome) -> bool:
    """Whether a number of this case was held against the right one."""
    return any(score.right is not None for score in outcome.scores.values())


def _by_suite(outcomes: list[Outcome]) -> dict[str, list[Outcome]]:
    suites = dict.fromkeys(x.suite for x in outcomes)
    return {name: [x for x in outcomes if x.suite == name] for name in suites}


def _totals(outcomes: list[Outcome]) -> dict[str, str]:
    failures = sum(x.status in BAD for x in outcomes)
    skipped = sum(x.status != "pass" for x in outcomes) - failures
    totals = {"tests": len(outcomes), "failures": failures, "errors": 0, "skipped": skipped}
    return {name: str(count) for name, count in totals.items()}


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join([x[0].ljust(widths[0]), *map(str.rjust, x[1:], widths[1:])]) for x in rows]
