"""The file of known failures, which lists the cases that are expected to fail."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from refca.conformance import generated
from refca.conformance.cases import edition_needed, load
from refca.conformance.editions import NEWEST, check_edition
from refca.conformance.grading.quantities import QUANTITIES
from refca.conformance.outcomes import Outcome
from refca.conformance.stored import check_format, read_text
from refca.core.errors import InputError, listed
from refca.core.sheets import printable

FORMAT = 1
HEADER = "# refca known failures, format"
EDITION = "# edition"
EDITION_2 = "# listed cases only"  # the mark of files that were written for edition 2


@dataclass(frozen=True)
class Known:
    """One line of the file. If it names no quantity, any failure of the case is expected."""

    quantities: tuple[str, ...]
    reason: str


@dataclass(frozen=True)
class KnownFailures:
    """The lines of a file by case id, and the edition that the file is for."""

    lines: dict[str, Known] = field(default_factory=dict)
    edition: int = NEWEST

    @property
    def notes(self) -> list[str]:
        """A note on the lines that name no existing case. They are otherwise ignored."""
        names = sorted(self.lines.keys() - {case.id for case in load()})
        names = [name for name in names if not generated.by_id(name)]
        return [f"known failures that name no case: {listed(names)}"] if names else []

    def reason(self, case: str) -> str:
        """Why a case may fail."""
        return (self.lines[case].reason if case in self.lines else "") or "known failure"

    def excused(self, outcome: Outcome) -> Outcome:
        """Apply the file to an outcome. It may become a known failure or an unexpected pass."""
        entry = self.lines.get(outcome.case)
        if entry is None:
            return outcome
        if outcome.status == "unsupported":
            note = f"{outcome.case} is a known failure, but is not offered"
            return replace(outcome, notes=(*outcome.notes, note))
        if outcome.status == "pass":
            problem = "passes now; remove it from the known failures"
            return replace(outcome, status="unexpected_pass", problem=problem)
        if entry.quantities and (not outcome.failed or set(outcome.failed) - set(entry.quantities)):
            return outcome  # it gave no answer, or failed in a quantity that is not listed
        if fixed := [x for x in entry.quantities if x in outcome.scores.keys() - outcome.failed]:
            problem = (
                f"passes now in {', '.join(fixed)}; remove that from its line of known failures"
            )
            return replace(outcome, status="unexpected_pass", problem=problem)
        return replace(outcome, status="known_failure")


def read_known(path: str | Path) -> KnownFailures:
    """Read a file of known failures. docs/formats.md describes the format."""
    known, edition, lines = {}, None, read_text(path).splitlines()
    for number, line in enumerate(lines, 1):
        if header := re.match(rf"\s*{HEADER} (\d{{1,9}})", line):
            check_format(int(header[1]), FORMAT, str(path))
        if mark := re.fullmatch(rf"{EDITION} (\d{{1,9}})", line.strip()):
            edition = check_edition(int(mark[1]), str(path))
        entry, _, reason = line.partition("#")
        if not entry.strip():
            continue
        case, *quantities = entry.split()
        if unknown := [name for name in quantities if name not in QUANTITIES]:
            raise InputError(
                f"{path}, line {number}: {unknown[0]!r} is not a quantity; "
                "write each case on its own line, with a # before the reason"
            )
        if case in known:
            raise InputError(f"{path}, line {number}: {case!r} is listed twice; join the lines")
        known[case] = Known(tuple(quantities), reason.strip())
    if edition is None:
        needed = edition_needed({case: line.quantities for case, line in known.items()})
        edition = max(needed, 2 if EDITION_2 in map(str.strip, lines) else 1)
    return KnownFailures(known, edition)


def known_text(outcomes: Iterable[Outcome], edition: int) -> str:
    """The text of a file that lists exactly the failures among these outcomes."""
    lines = [f"{HEADER} {FORMAT}", f"{EDITION} {edition}"]
    for outcome in outcomes:
        if outcome.status == "fail":
            reason = "; ".join(cause.text for cause in outcome.causes) or outcome.problem
            line = " ".join([outcome.case, *outcome.failed])
            lines.append(f"{line}  # {printable(reason)}" if reason else line)
    return "\n".join(lines) + "\n"
