"""The file of known failures: cases that may fail, and that must not pass unnoticed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from refca.conformance.cases import load
from refca.conformance.grading.quantities import QUANTITIES
from refca.conformance.outcomes import Outcome
from refca.conformance.stored import check_format, read_text
from refca.core.errors import InputError, listed
from refca.core.sheets import printable

FORMAT = 1
HEADER = "# refca known failures, format"
CLOSED = "# listed cases only"


@dataclass(frozen=True)
class Known:
    """One line: the quantities that may fail (if none is named, anything may), and why."""

    quantities: tuple[str, ...]
    reason: str


@dataclass(frozen=True)
class KnownFailures:
    """The lines of a file, by case. Unless it is `closed`, it may be older than some cases."""

    lines: dict[str, Known] = field(default_factory=dict)
    closed: bool = False

    @property
    def notes(self) -> list[str]:
        """A note on the lines that name no case. They do no harm, so an old file still serves."""
        names = sorted(self.lines.keys() - {case.id for case in load()})
        return [f"known failures that name no case: {listed(names)}"] if names else []

    def reason(self, case: str) -> str:
        """Why a case may fail."""
        return (self.lines[case].reason if case in self.lines else "") or "known failure"

    def excused(self, outcome: Outcome) -> Outcome:
        """The outcome under the file: a known failure, an unexpected pass, or as it was."""
        entry = self.lines.get(outcome.case)
        if entry is None:
            return outcome
        if outcome.status == "unsupported":
            note = f"{outcome.case} is a known failure, but is not offered"
            return replace(outcome, notes=(*outcome.notes, note))
        if outcome.status == "pass":
            problem = "passes now; take it off the list of known failures"
            return replace(outcome, status="unexpected_pass", problem=problem)
        if entry.quantities and not _only_in(entry.quantities, outcome):
            return outcome
        if mended := [x for x in entry.quantities if x in outcome.scores.keys() - outcome.failed]:
            problem = f"passes now in {', '.join(mended)}; take that off its line of known failures"
            return replace(outcome, status="unexpected_pass", problem=problem)
        return replace(outcome, status="known_failure")


def read_known(path: str | Path) -> KnownFailures:
    """Read a file; docs/formats.md has the format."""
    known, lines = {}, read_text(path).splitlines()
    for number, line in enumerate(lines, 1):
        if header := re.match(rf"\s*{HEADER} (\d{{1,9}})", line):
            check_format(int(header[1]), FORMAT, str(path))
        entry, _, reason = line.partition("#")
        if not entry.strip():
            continue
        case, *quantities = entry.split()
        if unknown := [name for name in quantities if name not in QUANTITIES]:
            raise InputError(
                f"{path}, line {number}: {unknown[0]!r} is no quantity; "
                "write one case a line, and a # before its reason"
            )
        if case in known:
            raise InputError(f"{path}, line {number}: {case!r} is listed twice; join the lines")
        known[case] = Known(tuple(quantities), reason.strip())
    return KnownFailures(known, CLOSED in map(str.strip, lines))


def known_text(outcomes: Iterable[Outcome]) -> str:
    """A file that excuses just these failures."""
    lines = [f"{HEADER} {FORMAT}", CLOSED]
    for outcome in outcomes:
        if outcome.status == "fail":
            reason = "; ".join(cause.text for cause in outcome.causes) or outcome.problem
            line = " ".join([outcome.case, *outcome.failed])
            lines.append(f"{line}  # {printable(reason)}" if reason else line)
    return "\n".join(lines) + "\n"


def _only_in(quantities: Iterable[str], outcome: Outcome) -> bool:
    """Whether a case was compared, and failed in none but these."""
    return bool(outcome.failed) and set(outcome.failed) <= set(quantities)
