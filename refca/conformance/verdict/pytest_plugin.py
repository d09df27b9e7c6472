"""One pytest test a case. Nothing registers with pytest, so other runs never load this."""

import weakref
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from refca.conformance.cases import SUITES, Case, load
from refca.conformance.grading.digits import DIGITS, check_digits
from refca.conformance.outcomes import Outcome, examine
from refca.conformance.running.runners import TIMEOUT, Implementation, runner_for
from refca.conformance.verdict.baseline import read_baseline
from refca.conformance.verdict.known import KnownFailures, read_known
from refca.conformance.verdict.report import NOTHING, Report, judged, was_checked
from refca.core.errors import warn
from refca.core.sheets import printable


def case_tests(
    implementation: Implementation,
    suites: Iterable[str] = SUITES,
    *,
    digits: float = DIGITS,
    timeout: float = TIMEOUT,
    known_failures: str | Path | None = None,
    baseline: str | Path | None = None,
    python: str | Path | None = None,
) -> Callable[..., None]:
    """A parametrized test function; give it a name that begins with `test`, in a test module.

    A case that is not offered is skipped, and a known failure is a strict xfail. One more test,
    `something-was-checked`, fails if no case was compared at all. pytest's summary gets the notes
    and the last line of `refca verify`, and with -v its table.

    Parameters
    ----------
    implementation, digits, timeout, python
        As for `run`.
    suites : list of str
    known_failures, baseline : path, optional
        The files that `refca verify` takes under these names.

    Examples
    --------
    >>> test_conformance = case_tests("my_adapter:solve", ["papers", "edge"])
    """
    import pytest

    check_digits(digits)
    cases, runner = load(suites), runner_for(implementation, timeout, python)
    known = read_known(known_failures) if known_failures else KnownFailures()
    recorded = {} if baseline is None else read_baseline(baseline, cases)
    found: dict[str, Outcome] = {}

    def outcome_of(case: Case) -> Outcome:
        if case.id not in found:
            found[case.id] = examine(runner, case, digits)
        return found[case.id]

    def report(name: str) -> Report:
        return Report(name, digits, list(found.values()), known, recorded)

    last = pytest.param(None, id="something-was-checked")

    @pytest.mark.filterwarnings("default::refca.RefcaWarning")
    @pytest.mark.parametrize("case", [*(pytest.param(x, id=x.id) for x in cases), last])
    def test(case: Case | None, request: Any) -> None:
        __tracebackhide__ = True
        name, plugins = request.node.nodeid.rpartition("[")[0], request.config.pluginmanager
        if not plugins.has_plugin(name):
            plugins.register(_Summary(lambda: report(name)), name)
        if case is None:
            if hasattr(request.config, "workerinput"):  # of pytest-xdist, which has no terminal
                for each in cases:
                    outcome_of(each)
                warn(report(name).as_summary())
            if not any(was_checked(outcome_of(case)) for case in cases):
                pytest.fail(NOTHING, pytrace=False)
            return
        outcome = judged(outcome_of(case), known, recorded)
        message = "\n".join(map(printable, outcome.message.split("\n")))
        if outcome.status == "unsupported":
            pytest.skip(message or "not offered")
        if outcome.status == "known_failure":
            pytest.xfail(printable(known.reason(case.id)))
        if outcome.status != "pass":
            pytest.fail(message, pytrace=False)

    weakref.finalize(test, runner.close)
    return test


@dataclass(eq=False)
class _Summary:
    """A plugin for one session, which its first test adds."""

    report: Callable[[], Report]

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if (report := self.report()).found:
            terminalreporter.section(f"refca: {printable(report.implementation)}")
            terminalreporter.line(report.as_summary(table=terminalreporter.verbosity > 0))
