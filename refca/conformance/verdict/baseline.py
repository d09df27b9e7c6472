"""The baseline: what each case gave in one run, which later runs must keep. It excuses nothing."""

import json
import math
import reprlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

import refca
from refca.conformance.cases import Case, load
from refca.conformance.grading.digits import MOST, shown
from refca.conformance.outcomes import Outcome
from refca.conformance.stored import check_format, read_text
from refca.core.errors import InputError
from refca.core.messages import argument

FORMAT = 1
SLACK = 2  # digits by which machines may differ; docs/verify.md has the measurement

Baseline: TypeAlias = dict[str, dict[str, float]]  # digits, by case and by quantity


def baseline_text(outcomes: Iterable[Outcome]) -> str:
    """JSON with one case a line, so that a change reads well in a diff."""
    lines = []
    for outcome in outcomes:
        if outcome.status != "unsupported":
            digits = {name: float(shown(x.digits)) for name, x in sorted(outcome.scores.items())}
            lines.append(f" {json.dumps(outcome.case)}: {json.dumps(digits)}")
    head = f'"format": {FORMAT}, "refca": "{refca.__version__}"'
    return f'{{{head}, "cases": {{\n' + ",\n".join(lines) + "\n}}\n"


def read_baseline(path: str | Path, chosen: Iterable[Case]) -> Baseline:
    """The entries of a file, which must hold one of the chosen cases."""
    text, anew = read_text(path), "restore it, or write one with refca verify --write-baseline"
    try:
        stored = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON ({error})", way_out=anew) from None
    if isinstance(stored, dict) and "format" in stored:
        check_format(stored["format"], FORMAT, str(path))
    match stored:
        case {"format": _, "cases": dict(baseline)}:
            pass
        case _:
            raise InputError(f"{path} is no baseline", way_out=anew)
    for case, entry in baseline.items():
        if not isinstance(entry, dict) or not all(map(_is_digits, entry.values())):
            raise InputError(
                f"{path} has {reprlib.repr(entry)} for {case!r}, and not each quantity's digits",
                way_out=anew,
            )
    if not any(case.id in baseline for case in chosen):
        raise InputError(
            f"{path} holds none of the chosen cases",
            way_out=f"choose others, or leave out {argument('baseline')}",
            option="baseline",
        )
    return baseline


def losses(outcome: Outcome, baseline: Baseline) -> list[str]:
    """What a case had in the baseline and has no longer, a line each."""
    if (entry := baseline.get(outcome.case)) is None:
        return []
    if outcome.status == "unsupported":
        return ["is in the baseline, and no longer offered"]
    gone = [name for name in entry if name not in outcome.scores]
    lines = [f"in the baseline, and no longer offered: {', '.join(gone)}"] if gone else []
    for name, score in outcome.scores.items():
        then = entry.get(name, 0.0)
        no_number = score.given is None or not math.isfinite(score.given)
        if fall(outcome.case, name, then, score.digits) > SLACK or (
            then and no_number and not score.passed
        ):
            lines.append(f"{name} has {shown(score.digits)} digits, and {then} in the baseline")
    return lines


def fall(case_id: str, name: str, then: float, now: float) -> float:
    """The digits that were lost. Those beyond what the conditioning allows were luck."""
    (case,) = (case for case in load() if case.id == case_id)
    allowed = case.attainable.get("singular_values" if name == "eigenvalues" else name, MOST)
    return min(then, allowed) - now


def remarks(outcomes: list[Outcome], baseline: Baseline) -> list[str]:
    """Notes on what the baseline leaves unguarded."""
    new = sum(bool(x.scores.keys() - baseline.get(x.case, {}).keys()) for x in outcomes)
    unrun = baseline.keys() - {x.case for x in outcomes}
    notes = {
        f"cases that give more than the baseline holds: {new}; write it again to guard that": new,
        f"cases of the baseline that were not run: {len(unrun)}": unrun,
    }
    return [note for note, applies in notes.items() if applies and baseline]


def _is_digits(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value <= MOST
