"""Run an implementation on cases, and record the outcome of each."""

import time
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from refca.conformance.adapters import engine
from refca.conformance.cases import Case
from refca.conformance.causes.diagnosis import Cause, diagnose
from refca.conformance.causes.retries import answer_to, knows_no_such_method, retried
from refca.conformance.grading.answers import Answer, BadAnswer, Declined
from refca.conformance.grading.comparison import compare
from refca.conformance.grading.digits import DIGITS, Score, check_digits
from refca.conformance.grading.quantities import QUANTITIES, SPECTRA, WEIGHTS
from refca.conformance.grading.target import Result, Target, of_case
from refca.conformance.running.runners import TIMEOUT, Implementation, Runner, runner_for
from refca.core.messages import Note

QUICK = 10.0  # seconds; a case that took longer is not run again to look for a cause
INCIDENTAL = (*WEIGHTS, "df", "df_adjusted")  # these alone say nothing about a decomposition


@dataclass(frozen=True)
class Outcome:
    """The result of running an implementation on one case.

    Attributes
    ----------
    case : str
        The id of the case.
    suite : str
        The suite that the case belongs to.
    method : str
        The method that the case runs.
    status : str
        "pass", "fail" or "unsupported". With a file of known failures, it can also be
        "known_failure" or "unexpected_pass".
    scores : dict of Score
        The score of each quantity that was compared, by name.
    causes : tuple of Cause
        The known mistakes that would give the values of the answer.
    problem : str
        The reason why nothing was compared, such as an error message. Otherwise "".
    notes : tuple of str
        Further remarks. A note about the answer has the attribute `kind`, which is "near-miss"
        (its `option` is the key that was probably meant), "unknown-key" or "unknown-method".
    description : str
        What is special about the case.
    omitted : tuple of str
        The quantities that the case asks for and the answer does not give.
    asked : tuple of str
        All the quantities that the case asks for.
    like : tuple of str
        Always empty. It is kept for programs that were written before there were editions.
    errors : tuple of str
        The quantities for which the answer gives an error message instead of a value.

    Examples
    --------
    >>> from refca.conformance import load, run
    >>> cases = [case for case in load("edge") if case.id == "two-by-two-ca"]
    >>> (outcome,) = run(lambda case: {"singular_values": [0.95], "df": 1}, cases)
    >>> outcome.status, outcome.failed
    ('fail', ('singular_values',))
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
    errors: tuple[str, ...] = ()

    @property
    def coverage(self) -> dict[str, str]:
        """For each quantity that is asked, "checked", "failed" or "not offered".

        Eigenvalues count as singular values. A quantity that was given is left out if the case
        determines none of its entries.
        """
        found = dict.fromkeys(self.omitted if self.scores else self.asked, "not offered")
        for name in (*self.scores, *self.failed):
            state = "failed" if name in self.failed else "checked"
            found[SPECTRA[0] if name in SPECTRA else name] = state
        return {name: found[name] for name in QUANTITIES if name in found}

    @property
    def digits(self) -> float | None:
        """The smallest number of correct digits in any quantity; None if nothing was compared."""
        return min((score.digits for score in self.scores.values()), default=None)

    @property
    def failed(self) -> tuple[str, ...]:
        """The names of the quantities that did not pass."""
        return tuple(name for name, score in self.scores.items() if not score.passed)

    @property
    def message(self) -> str:
        """A description of the failure, with a line for each quantity and each likely cause."""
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
    """Run an implementation on cases of the validation suite, and grade its answers.

    Parameters
    ----------
    implementation : str, list of str, or callable
        One of the following:

        - "module:function", which is run in a separate process;
        - the name of a package for which refca has an adapter, such as "prince";
        - a command, as a list of words, that reads and writes JSON lines;
        - a function, which is called in this process and therefore has no time limit.

        A function takes the question of a case as a dict. It returns a dict of quantities, or
        None for a case that it does not offer.
    cases : list of Case
        The cases, as `load` returns them.
    digits : float, optional
        The number of correct digits to require. The default is 8.
    timeout : float, optional
        The time limit for each case, in seconds. The default is 60.
    python : str or Path, optional
        The interpreter or virtual environment in which to run "module:function".

    Returns
    -------
    list of Outcome
        One for each case, in the same order. An exception in the implementation fails its case.

    Raises
    ------
    InputError
        If an argument is invalid, or the implementation cannot be started.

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


def examine(runner: Runner, case: Case, digits: float, skip: Collection[str] = ()) -> Outcome:
    """Run one case, grade the answer, and look for the cause of each failure.

    No cause is looked for in the quantities in `skip`, which saves time.
    """
    blank = Outcome(case.id, case.suite, case.method, "unsupported", description=case.description)
    if case.suite != "random":  # a generated case is not certified until there is an answer
        blank = replace(blank, asked=_asked(case))
    deadline = time.monotonic() + QUICK
    try:
        if (given := runner.ask(case.question())) is None:
            return blank
        answer = answer_to(case.question(), given, case.edition)
    except Declined as reason:
        return replace(blank, problem=str(reason))
    except BadAnswer as problem:
        outcome = replace(blank, status="fail", problem=str(problem), notes=problem.notes)
    else:
        own = partial(engine.result, case.question())
        outcome = graded(blank, answer, of_case(case), digits, own, skip)
        errors = [
            x for x in outcome.failed if isinstance(given[x], Mapping) and "error" in given[x]
        ]
        outcome = replace(outcome, errors=tuple(errors))
    outcome = replace(outcome, asked=_asked(case))
    failed = tuple(name for name in outcome.failed if name not in skip)
    if outcome.status != "fail" or (outcome.scores and not failed) or time.monotonic() > deadline:
        return outcome
    if knows_no_such_method(runner.ask, case, outcome.problem):
        text = (
            f"the adapter fails on any method that it does not know; let it decline {case.method}"
        )
        return replace(blank, notes=(Note(text, "unknown-method"),))
    causes = retried(runner.ask, case, failed, outcome.causes, digits)
    return replace(outcome, causes=causes)


def _asked(case: Case) -> tuple[str, ...]:
    return tuple(sorted(case.asked, key=QUANTITIES.index))


def graded(
    blank: Outcome,
    answer: Answer,
    target: Target,
    digits: float,
    result: Callable[[], Result],
    skip: Collection[str] = (),
) -> Outcome:
    """Fill in an outcome from an answer. `result` computes refca's own, if a diagnosis needs it."""
    scores = compare(answer, target, digits)
    passed = all(score.passed for score in scores.values())
    if passed and scores.keys() <= set(INCIDENTAL if target.n_dims else ()):
        why = "the answer has none of the quantities that this case asks for"
        if scores:
            why = f"{', '.join(scores)} alone cannot pass a decomposition; give more quantities"
        return replace(blank, status="unsupported", problem=why, notes=answer.notes)
    offered = {*answer.values, *(SPECTRA if set(SPECTRA) & set(answer.values) else ())}
    return replace(
        blank,
        status="pass" if passed else "fail",
        omitted=tuple(name for name in target.values if name not in offered),
        scores=scores,
        causes=diagnose(
            answer, target, {k: x for k, x in scores.items() if k not in skip}, digits, result
        ),
        notes=answer.notes,
    )
