"""Group the failures of a run by cause, and give each group a kind.

docs/findings.md states these rules in words. Keep the two in step.
"""

import math
import re
import time
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from refca.conformance import generated
from refca.conformance.cases import Case
from refca.conformance.grading.digits import shown
from refca.conformance.grading.quantities import (
    COORDINATES,
    INERTIAS,
    PARTS,
    POINTS,
    QUANTITIES,
    SHARES,
    SPECTRA,
    SQUARES,
    point_set,
)
from refca.conformance.outcomes import QUICK, Outcome, examine
from refca.conformance.running.runners import Runner

KINDS = ("wrong", "error", "convention", "imprecise")  # worst first
CLOSE = 3  # a value with this many correct digits is imprecise, and not wrong
ROUNDED = 1e-6  # so is a value that is off by no more than this
TINY_EIGENVALUE = 1e-4
ORDINARY_TOTALS = (1e-15, 1e15)


@dataclass(frozen=True)
class Failure:
    """One quantity that failed in one case. `quantity` is "" if the case gave no answer at all.

    Failures with equal `kind` and `group` form one finding. `code` is that of the likely cause.
    A failure is `secondary` if it was put into the group of another failure.
    """

    case: Case
    outcome: Outcome
    quantity: str
    kind: str
    group: str
    text: str
    code: str = ""
    secondary: bool = False

    @property
    def message(self) -> str:
        """The value that was given and the right one, or the error."""
        score = self.outcome.scores.get(self.quantity)
        return f"{self.quantity} {score}" if score else self.outcome.problem

    def joined_to(self, other: "Failure") -> "Failure":
        """This failure, as a part of the other one's finding."""
        return replace(self, kind=other.kind, group=other.group, secondary=True)


@dataclass(frozen=True)
class Finding:
    """Failures that seem to have one cause. `smallest` is the one with the smallest input."""

    failures: tuple[Failure, ...]
    smallest: Failure
    shrunk: bool = False

    @property
    def kind(self) -> str:
        """One of `KINDS`."""
        return self.smallest.kind

    @property
    def cases(self) -> list[str]:
        """The ids of the cases, in the order of the run."""
        return list(dict.fromkeys(x.case.id for x in self.failures))

    @property
    def quantities(self) -> list[str]:
        """The quantities that failed in any of the cases."""
        return sorted({x.quantity for x in self.failures} - {""}, key=QUANTITIES.index)

    @property
    def digits(self) -> list[float]:
        """The correct digits of each failed quantity in which numbers were compared."""
        scores = (x.outcome.scores[x.quantity] for x in self.failures if x.quantity)
        return [score.digits for score in scores if not score.problem]

    @property
    def text(self) -> str:
        """The likely cause, and for an imprecise result the number of correct digits."""
        text, code = self.smallest.text, self.smallest.code
        if any(x.code == code and x.text != text and not x.secondary for x in self.failures):
            text += " (in the smallest case)"  # such as a factor that differs between cases
        if self.kind != "imprecise" or not (digits := self.digits):
            return text
        typical, worst = shown(median(digits)), shown(min(digits))
        spread = f" typically, and {worst} at worst" * (worst != typical)
        return f"{text}; {typical} correct digits{spread}"


def findings(cases: Iterable[Case], outcomes: Iterable[Outcome]) -> list[Finding]:
    """Group the failures among the outcomes of these cases, with the worst finding first."""
    by_id = {case.id: case for case in cases}
    pairs = [(by_id[x.case], x) for x in outcomes if x.status != "unsupported"]
    failures = [x for case, outcome in pairs for x in _failures(case, outcome)]
    usual = _usually_wrong(pairs, failures)
    groups = defaultdict(list)
    for failure in failures:
        other = usual.get((_family(failure.case), failure.quantity), failure)
        if failure.kind != "error" and (failure.kind, failure.group) != (other.kind, other.group):
            failure = failure.joined_to(other)
        groups[failure.kind, failure.group].append(failure)
    found = [Finding(tuple(group), _smallest(group)) for group in groups.values()]
    return sorted(found, key=lambda x: (KINDS.index(x.kind), -len(x.cases)))


def shrunk(finding: Finding, runner: Runner, digits: float) -> Finding:
    """Drop parts of the smallest input for as long as it fails in the same way."""
    smallest, deadline = finding.smallest, time.monotonic() + QUICK
    # These are diagnosed together, because one of them alone can suggest a narrower cause.
    explained = {x.quantity for x in finding.failures if x.code == smallest.code}

    def same_failure(case: Case, diagnosed: bool) -> Failure | None:
        skip = set(QUANTITIES) - (explained if diagnosed else set())
        outcome = examine(runner, case, digits, skip)
        if outcome.status != "fail" or smallest.quantity not in (outcome.failed or [""]):
            return None
        found = _classified(case, outcome, smallest.quantity)
        return found if (found.kind, found.group) == (smallest.kind, smallest.group) else None

    def fails(case: Case) -> bool:
        return time.monotonic() < deadline and bool(same_failure(case, bool(smallest.code)))

    case = generated.shrink(smallest.case, fails)
    if case is smallest.case or not (failure := same_failure(case, diagnosed=True)):
        return finding
    if failure.code != smallest.code:  # a tiny input can match a mistake by chance
        failure = replace(failure, text=smallest.text, code=smallest.code)
    return replace(finding, smallest=failure, shrunk=True)


def _smallest(failures: list[Failure]) -> Failure:
    """The smallest of the failures that are typical of their group."""
    codes = Counter(x.code for x in failures if not x.secondary)
    return min(failures, key=lambda x: (x.secondary, -codes[x.code], x.case.size))


def _failures(case: Case, outcome: Outcome) -> list[Failure]:
    """The failures of one case. Those that follow from a wrong value join its finding."""
    if outcome.status != "fail":
        return []
    found = {name: _classified(case, outcome, name) for name in outcome.failed or [""]}
    wrong = {name: x for name, x in found.items() if x.kind == "wrong"}
    for name, failure in found.items():
        source = next((wrong[x] for x in _computed_from(name) if x in wrong), failure)
        if source is not failure and not failure.code and name not in outcome.errors:
            found[name] = failure.joined_to(source)
    return list(found.values())


def _classified(case: Case, outcome: Outcome, name: str) -> Failure:
    """Give a failure its kind. The first rule that applies decides."""
    score = outcome.scores.get(name)
    cause = next((x for x in outcome.causes if name in x.quantities or not x.quantities), None)

    def failure(kind: str, text: str, group: str = "") -> Failure:
        group = re.sub(r"\d[\d.e+-]*", "#", group or text)  # messages may differ in their numbers
        if not cause:
            return Failure(case, outcome, name, kind, group, text)
        text = f"{text}; likely cause: {cause.text}" if kind == "error" else cause.text
        # These two describe a symptom, and say less than the quantity or the message does.
        if (kind, cause.code) not in (("wrong", "factor"), ("error", "n-dims")):
            group = cause.code
        return Failure(case, outcome, name, kind, group, text, cause.code)

    if score is None or name in outcome.errors:
        return failure("error", score.problem if score else outcome.problem.split("\n")[0])
    by_quantity = f"{_family(case)} {re.sub('(row|col)_', '', name)}"
    if cause and cause.kind:
        return failure(cause.kind, cause.text, by_quantity)
    if _is_extreme(case):
        lost = "a dimension or a value is missing" if score.problem else "digits are lost"
        return failure("imprecise", f"{lost} on extreme input")
    error = 1.0 if score.given is None or score.right is None else abs(score.given - score.right)
    if score.digits >= CLOSE or (error <= ROUNDED and name != "p_value"):
        return failure("imprecise", "close to the right values, as with rounding or a tolerance")
    if not math.isfinite(error):
        return failure("error", "NaN or infinity instead of a number", f"NaN {_family(case)}")
    return failure("wrong", "the cause is not known", by_quantity)


def _usually_wrong(
    pairs: list[tuple[Case, Outcome]], failures: list[Failure]
) -> dict[tuple[str, str], Failure]:
    """Each quantity of a family that is wrong for one reason in most ordinary cases, by example.

    That reason covers its other failures too. An extreme input is then no excuse, and a value that
    looks like another mistake does so by chance.
    """
    wrong = defaultdict(list)
    for x in failures:
        if x.kind == "wrong" and not _is_extreme(x.case):
            wrong[(_family(x.case), x.quantity), x.group].append(x)
    ordinary = [(case, outcome) for case, outcome in pairs if wrong and not _is_extreme(case)]
    checked = Counter((_family(case), name) for case, x in ordinary for name in x.scores)
    return {key: found[0] for (key, _), found in wrong.items() if 2 * len(found) > checked[key]}


def _is_extreme(case: Case) -> bool:
    """Whether a case is ill-conditioned or large, or has a tiny eigenvalue or an absurd total."""
    if case.suite in ("accuracy", "scale"):
        return True
    eigenvalues = np.square(case.answer().get("singular_values", []))
    total = np.nansum(np.array(case.question().get("counts", 1), dtype=float))
    tiny = (eigenvalues > 0) & (eigenvalues < TINY_EIGENVALUE)
    return bool(tiny.any()) or not ORDINARY_TOTALS[0] < total < ORDINARY_TOTALS[1]


def _family(case: Case) -> str:
    """The method, with the variants of MCA and of simple CA each taken as one."""
    if case.method.endswith("mca"):
        return "mca"
    return "ca" if case.method in ("subset_ca", "relabelled_ca") else case.method


def _computed_from(name: str) -> tuple[str, ...]:
    """The quantities that this one is usually computed from, beginning with the most basic."""
    if name in (*POINTS, *SQUARES):
        return *SPECTRA, *COORDINATES, f"{point_set(name)}_coordinates"
    if name in (*SPECTRA, *SHARES, *INERTIAS):
        return *SPECTRA, name.replace("shares", "inertias")
    if name in PARTS:
        return (f"{point_set(name)}_distances",)
    fitted = {"chi2": ("expected",), "g2": ("expected",), "p_value": ("expected", "chi2", "df")}
    return fitted.get(name, ())
