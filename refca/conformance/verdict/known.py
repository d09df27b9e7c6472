"""The file of known failures: cases that may fail, and that must not pass unnoticed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from refca.conformance.cases import load
from refca.conformance.grading.answers import QUANTITIES
from refca.conformance.outcomes import Outcome
from refca.conformance.stored import check_format, read_text
from refca.core.errors import InputError, listed
from refca.core.sheets import printable

FORMAT = 1
HEADER = "# refca known failures, format"


@dataclass(frozen=True)
class Known:
    """One line: the quantities that may fail (if none is named, anything may), and why."""

    quantities: tuple[str, ...]
    reason: str


def read_known(path: str | Path) -> dict[str, Known]:
    """The entries of a file, by case."""
    known = {}
    for number, line in enumerate(read_text(path).splitlines(), 1):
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
    return known


def strangers(known: dict[str, Known]) -> list[str]:
    """A note on the entries that name no case. They do no harm, so an old file still serves."""
    names = sorted(set(known) - {case.id for case in load()}) if known else []
    return [f"known failures that name no case: {listed(names)}"] if names else []


def excused(outcome: Outcome, known: dict[str, Known]) -> Outcome:
    """The outcome under the file: a known failure, an unexpected pass, or as it was."""
    entry = known.get(outcome.case)
    if entry is None:
        return outcome
    if outcome.status == "unsupported":
        note = f"{outcome.case} is a known failure, but is not offered"
        return replace(outcome, notes=(*outcome.notes, note))
    if outcome.status == "pass":
        problem = "passes now; take it off the list of known failures"
        return replace(outcome, status="unexpected_pass", problem=problem)
    if entry.quantities and not (outcome.failed and set(outcome.failed) <= set(entry.quantities)):
        return outcome
    if mended := [
        name for name in entry.quantities if name in outcome.scores.keys() - outcome.failed
    ]:
        problem = f"passes now in {', '.join(mended)}; take that off its line of known failures"
        return replace(outcome, status="unexpected_pass", problem=problem)
    return replace(outcome, status="known_failure")


def known_text(outcomes: Iterable[Outcome]) -> str:
    """A file that excuses just these failures."""
    lines = [f"{HEADER} {FORMAT}"]
    for outcome in outcomes:
        if outcome.status == "fail":
            reason = "; ".join(cause.text for cause in outcome.causes) or outcome.problem
            line = " ".join([outcome.case, *outcome.failed])
            lines.append(f"{line}  # {printable(reason)}" if reason else line)
    return "\n".join(lines) + "\n"
