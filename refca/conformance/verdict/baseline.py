"""The baseline records the quantities and digits of one run, which later runs must not lose."""

import json
import math
import reprlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

import refca
from refca.conformance.cases import load
from refca.conformance.editions import check_edition
from refca.conformance.grading.digits import MOST, shown
from refca.conformance.outcomes import Outcome
from refca.conformance.stored import check_format, read_json
from refca.core.errors import InputError

FORMAT = 1
SLACK = 2  # the digits by which machines may differ; docs/verify-reference.md has the measurement

Baseline: TypeAlias = dict[str, dict[str, float]]  # digits, by case and by quantity


def baseline_text(outcomes: Iterable[Outcome], edition: int) -> str:
    """The text of a baseline: JSON with each case on its own line, so that a diff is readable."""
    lines = []
    for outcome in outcomes:
        if outcome.status != "unsupported":
            digits = {name: float(shown(x.digits)) for name, x in sorted(outcome.scores.items())}
            lines.append(f" {json.dumps(outcome.case)}: {json.dumps(digits)}")
    head = f'"format": {FORMAT}, "refca": "{refca.__version__}", "edition": {edition}'
    return f'{{{head}, "cases": {{\n' + ",\n".join(lines) + "\n}}\n"


def read_baseline(path: str | Path) -> tuple[Baseline, int]:
    """Read the entries of a baseline, and its edition."""
    anew = "restore it, or write one with refca verify --write-baseline"
    stored = read_json(path, anew)
    if versioned := isinstance(stored, dict) and "format" in stored:
        check_format(stored["format"], FORMAT, str(path))
    if not versioned or not isinstance(baseline := stored.get("cases"), dict):
        raise InputError(f"{path} is not a baseline", way_out=anew)
    for case, entry in baseline.items():
        if not isinstance(entry, dict) or not all(map(_is_digits, entry.values())):
            raise InputError(
                f"{path} has {reprlib.repr(entry)} for {case!r}, not digits by quantity",
                way_out=anew,
            )
    # Baselines were introduced with edition 2, and record their edition from edition 3 on.
    return baseline, check_edition(stored.get("edition", 2), str(path))


def losses(outcome: Outcome, baseline: Baseline) -> list[str]:
    """Describe what a case had in the baseline and no longer has, with a line for each loss."""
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
    """The digits that were lost, not counting those beyond what the conditioning allows."""
    attainable = next((case.attainable for case in load() if case.id == case_id), {})
    allowed = attainable.get("singular_values" if name == "eigenvalues" else name, MOST)
    return min(then, allowed) - now


def remarks(outcomes: list[Outcome], baseline: Baseline) -> list[str]:
    """Notes on what the baseline does not cover."""
    notes = []
    if new := sum(bool(x.scores.keys() - baseline.get(x.case, {}).keys()) for x in outcomes):
        remedy = "write the baseline again to include their new quantities"
        notes.append(f"cases that give more than the baseline holds: {new}; {remedy}")
    if unrun := baseline.keys() - {x.case for x in outcomes}:
        notes.append(f"cases of the baseline that were not run: {len(unrun)}")
    return notes if baseline else []


def _is_digits(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value <= MOST
