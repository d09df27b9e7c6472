"""One pytest test a case. Nothing registers with pytest, so other runs never load this."""

import weakref
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

from refca.conformance.asking.runners import TIMEOUT, Implementation, runner_for
from refca.conformance.cases import SUITES, Case, load
from refca.conformance.grading.digits import DIGITS, check_digits
from refca.conformance.outcomes import Outcome, examine
from refca.conformance.verdict.known import excused, read_known
from refca.conformance.verdict.report import NOTHING, was_checked
from refca.core.errors import warn
from refca.core.sheets import printable


class KnownFailure(AssertionError):
    """The only failure that the mark of a known failure excuses."""


def case_tests(
    implementation: Implementation,
    suites: Iterable[str] = SUITES,
    *,
    digits: float = DIGITS,
    timeout: float = TIMEOUT,
    known_failures: str | Path | None = None,
) -> Callable[..., None]:
    """A parametrized test function; give it a name that begins with `test`, in a test module.

    A case that is not offered is skipped, and a known failure is a strict xfail. One more test,
    `something-was-checked`, fails if no case was compared at all.

    Parameters
    ----------
    implementation, digits, timeout
        As for `run`.
    suites : list of str
    known_failures : path, optional
        The file that `refca verify --known-failures` takes.

    Examples
    --------
    >>> test_conformance = case_tests("my_adapter:solve", ["papers", "edge"])
    """
    import pytest

    check_digits(digits)
    cases, runner = load(suites), runner_for(implementation, timeout)
    known = read_known(known_failures) if known_failures else {}

    @cache
    def outcome_of(case: Case) -> Outcome:
        return excused(examine(runner, case, digits), known)

    def parameter(case: Case) -> Any:
        if case.id not in known:
            return pytest.param(case, id=case.id)
        reason = known[case.id].reason or "known failure"
        mark = pytest.mark.xfail(reason=reason, raises=KnownFailure, strict=True)
        return pytest.param(case, id=case.id, marks=mark)

    last = pytest.param(None, id="something-was-checked")

    @pytest.mark.parametrize("case", [*map(parameter, cases), last])
    def test(case: Case | None) -> None:
        __tracebackhide__ = True
        if case is None:
            if not any(was_checked(outcome_of(case)) for case in cases):
                pytest.fail(NOTHING, pytrace=False)
            return
        outcome = outcome_of(case)
        message = "\n".join(map(printable, outcome.message.split("\n")))
        for note in outcome.notes:
            warn(printable(note))
        if outcome.status == "unsupported":
            pytest.skip(message or "not offered")
        if outcome.status == "known_failure":
            raise KnownFailure(message)
        if outcome.status != "pass":
            pytest.fail(message, pytrace=False)

    weakref.finalize(test, runner.close)
    return test
