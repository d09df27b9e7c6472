"""Put cases to an implementation, and say of each what came of it."""

import time
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from refca.conformance.adapters import engine
from refca.conformance.cases import Case
from refca.conformance.causes.diagnosis import Cause, diagnose
from refca.conformance.causes.retries import knows_no_such_method, retried
from refca.conformance.grading.answers import BadAnswer, read_answer
from refca.conformance.grading.comparison import compare
from refca.conformance.grading.digits import DIGITS, Score, check_digits
from refca.conformance.grading.quantities import QUANTITIES, SPECTRA, WEIGHTS
from refca.conformance.grading.target import Result, Target, of_case
from refca.conformance.running.runners import TIMEOUT, Implementation, Runner, runner_for
from refca.core.messages import Note

QUICK = 10.0  # seconds; a case that took longer is not asked again
INCIDENTAL = (*WEIGHTS, "df", "df_adjusted")  # these alone say nothing of a decomposition


@dataclass(frozen=True)
class Outcome:
    """The verdict on one case.

    Attributes
    ----------
    case, suite, method : str
    status : str
        "pass", "fail" or "unsupported"; under a file of known failures also "known_failure" and
        "unexpected_pass".
    scores : dict of Score
        One for each quantity that was compared.
    causes : tuple of Cause
        The mistakes whose values the answer matches.
    problem : str
        Why nothing was compared, if nothing was.
    notes : tuple of str
        What else the author should know. A note on the answer has a `kind`: "near-miss", whose
        `option` is the key that was meant, "unknown-key" or "unknown-method".
    description : str
        What the case is about.
    omitted : tuple of str
        The quantities that the case asks for and the answer lacks.
    asked : tuple of str
        All the quantities that the case asks for.
    like : tuple of str
        The case's `like`.
    """

    case: str
    suite: str
    method: str
    status: str
    scores: dict[str, Score] = field(default_factory=dict)
    causes: tuple[Cause, ...] = ()
    problem: str = ""
    notes: tuple[str, ...] = ()
    description: str = ""
    omitted: tuple[str, ...] = ()
    asked: tuple[str, ...] = ()
    like: tuple[str, ...] = ()

    @property
    def coverage(self) -> dict[str, str]:
        """What came of each quantity that is asked: "checked", "failed" or "not offered".

        Eigenvalues count as singular values. A quantity is left out if it was given, but the case
        leaves all of it free.
        """
        found = dict.fromkeys(self.omitted if self.scores else self.asked, "not offered")
        for name in (*self.scores, *self.failed):
            state = "failed" if name in self.failed else "checked"
            found[SPECTRA[0] if name in SPECTRA else name] = state
        return {name: found[name] for name in QUANTITIES if name in found}

    @property
    def digits(self) -> float | None:
        """The least among the scores; None if nothing was compared."""
        return min((score.digits for score in self.scores.values()), default=None)

    @property
    def failed(self) -> tuple[str, ...]:
        """The quantities that did not pass."""
        return tuple(name for name, score in self.scores.items() if not score.passed)

    @property
    def message(self) -> str:
        """What is wrong, and its likely causes, a line each."""
        lines = [self.problem] if self.problem else []
        lines += [f"{name} {self.scores[name]}" for name in self.failed]
        for cause in self.causes:
            names = f" ({', '.join(cause.quantities)})" if cause.quantities else ""
            lines.append(f"likely cause: {cause.text}{names}")
        return "\n".join(lines)


def run(
    implementation: Implementation,
    cases: Iterable[Case],
    *,
    digits: float = DIGITS,
    timeout: float = TIMEOUT,
    python: str | Path | None = None,
) -> list[Outcome]:
    """Grade an implementation on some cases.

    Parameters
    ----------
    implementation : str, list of str, or callable
        "module:function", which runs in a worker process; the name of a package with an adapter;
        a command, word by word, that speaks JSON lines; or a function, which is called in this
        process and so has no time limit.
    cases : list of Case
        From `load`.
    digits : float
        The correct digits to ask for.
    timeout : float
        Seconds for each case.
    python : str or Path, optional
        The interpreter or virtual environment that runs "module:function".

    Examples
    --------
    >>> from refca.conformance import load
    >>> cases = [case for case in load("edge") if case.id == "two-by-two-ca"]
    >>> run(lambda case: {"singular_values": [39 / 41]}, cases)[0].status
    'pass'
    """
    check_digits(digits)
    with closing(runner_for(implementation, timeout, python)) as runner:
        return [examine(runner, case, digits) for case in cases]


def examine(runner: Runner, case: Case, digits: float) -> Outcome:
    """Ask one case, and grade the answer."""
    blank = Outcome(case.id, case.suite, case.method, "unsupported", description=case.description)
    blank = replace(blank, asked=tuple(x for x in QUANTITIES if x in case.asked), like=case.like)
    began = time.monotonic()
    try:
        if (given := runner.ask(case.question())) is None:
            return blank
    except BadAnswer as problem:
        outcome = replace(blank, status="fail", problem=str(problem))
    else:
        own = partial(engine.result, case.question())
        outcome = graded(blank, given, of_case(case), digits, own)
    if outcome.status != "fail" or time.monotonic() - began > QUICK:
        return outcome
    return _asked_again(outcome, runner, case, digits)


def _asked_again(outcome: Outcome, runner: Runner, case: Case, digits: float) -> Outcome:
    """Seek the cause of a failure in the answers to other questions."""
    if knows_no_such_method(runner.ask, case, outcome.problem):
        text = f"the adapter stops at a method that it does not know; let it decline {case.method}"
        return replace(
            outcome, status="unsupported", problem="", notes=(Note(text, "unknown-method"),)
        )
    return replace(
        outcome, causes=retried(runner.ask, case, outcome.failed, outcome.causes, digits)
    )


def graded(
    blank: Outcome, given: Any, target: Target, digits: float, result: Callable[[], Result]
) -> Outcome:
    """Fill in an outcome from an answer. `result` gives refca's own, if a diagnosis needs it."""
    try:
        answer = read_answer(given, blank.case)
    except BadAnswer as problem:
        return replace(blank, status="fail", problem=str(problem), notes=problem.notes)
    scores = compare(answer, target, digits)
    passed = all(score.passed for score in scores.values())
    if passed and scores.keys() <= set(INCIDENTAL if target.n_dims else ()):
        why = "the answer holds nothing that is asked here"
        if scores:
            why = f"{', '.join(scores)} alone cannot pass a decomposition; give more of it"
        return replace(blank, status="unsupported", problem=why, notes=answer.notes)
    offered = {*answer.values, *(SPECTRA if set(SPECTRA) & set(answer.values) else ())}
    return replace(
        blank,
        status="pass" if passed else "fail",
        omitted=tuple(name for name in target.values if name not in offered),
        scores=scores,
        causes=diagnose(answer, target, scores, digits, result),
        notes=answer.notes,
    )
