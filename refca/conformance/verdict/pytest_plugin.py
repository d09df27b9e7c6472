"""Turn each case into a pytest test. Nothing is registered with pytest unless this is used."""

import weakref
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from refca.conformance.cases import SUITES, Case, load
from refca.conformance.grading.digits import DIGITS, check_digits
from refca.conformance.outcomes import Outcome, examine
from refca.conformance.running.runners import TIMEOUT, Implementation, runner_for
from refca.conformance.verdict.job import read_job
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
    edition: int | None = None,
) -> Callable[..., None]:
    """Make a pytest test for each case of the validation suite.

    Assign the result to a name that begins with ``test``, in a test module. A case that the
    implementation does not offer is skipped, and a known failure is a strict xfail. One more test,
    ``something-was-checked``, fails if no case was compared at all.

    Parameters
    ----------
    implementation : str, list of str, or callable
        "module:function", which is run in a separate process; the name of a package for which
        refca has an adapter; a command, as a list of words, that reads and writes JSON lines; or a
        function, which is called in this process, where a debugger can reach it.
    suites : list of str, optional
        The suites to run, such as ``["papers", "edge"]``. The default is all of them.
    digits : float, optional
        The number of correct digits to require. The default is 8.
    timeout : float, optional
        The time limit for each case, in seconds. The default is 60.
    known_failures : str or Path, optional
        A file of cases that are expected to fail, as ``refca verify --write-known-failures``
        writes it.
    baseline : str or Path, optional
        A file that ``refca verify --write-baseline`` wrote. A case fails if it has lost a quantity
        or digits since then.
    python : str or Path, optional
        The interpreter or virtual environment in which to run "module:function".
    edition : int, optional
        The edition of the cases. The default is that of `known_failures` or `baseline`, whichever
        is later. Without those files, it is the newest edition.

    Returns
    -------
    callable
        A parametrized test function.

    Raises
    ------
    InputError
        If an argument is invalid, or a file cannot be read.

    Notes
    -----
    pytest's summary shows the findings, the notes and the closing lines of the report of
    ``refca verify``. With ``-v`` it also shows the table of what was checked.

    Examples
    --------
    >>> test_conformance = case_tests("my_adapter:solve", ["papers", "edge"], edition=3)
    """
    import pytest

    check_digits(digits)
    job = read_job(edition, known_failures or None, baseline)
    cases = load(suites, edition=job.edition)
    job.check_baseline(cases)
    runner = job.pinned_runner(implementation, runner_for(implementation, timeout, python))
    found: dict[str, Outcome] = {}

    def outcome_of(case: Case) -> Outcome:
        if case.id not in found:
            found[case.id] = examine(runner, case, digits)
        return found[case.id]

    def report(name: str) -> Report:
        return job.report(name, runner, cases, list(found.values()), digits)

    last = pytest.param(None, id="something-was-checked")

    @pytest.mark.filterwarnings("default::refca.RefcaWarning")
    @pytest.mark.parametrize("case", [*(pytest.param(x, id=x.id) for x in cases), last])
    def test(case: Case | None, request: Any) -> None:
        __tracebackhide__ = True
        name, plugins = request.node.nodeid.rpartition("[")[0], request.config.pluginmanager
        if not plugins.has_plugin(name):
            plugins.register(_Summary(lambda: report(name)), name)
        if case is None:
            if hasattr(request.config, "workerinput"):  # a pytest-xdist worker has no terminal
                for each in cases:
                    outcome_of(each)
                warn(report(name).as_summary())
            if not any(was_checked(outcome_of(case)) for case in cases):
                pytest.fail(NOTHING, pytrace=False)
            return
        outcome = judged(outcome_of(case), job.known, job.baseline)
        message = "\n".join(map(printable, outcome.message.split("\n")))
        if outcome.status == "unsupported":
            pytest.skip(message or "not offered")
        if outcome.status == "known_failure":
            pytest.xfail(printable(job.known.reason(case.id)))
        if outcome.status != "pass":
            pytest.fail(message, pytrace=False)

    weakref.finalize(test, runner.close)
    return test


@dataclass(eq=False)
class _Summary:
    """A plugin that adds refca's report to pytest's summary. The first test registers it."""

    report: Callable[[], Report]

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if (report := self.report()).found:
            terminalreporter.section(f"refca: {printable(report.implementation)}")
            terminalreporter.line(report.as_summary(verbose=terminalreporter.verbosity > 0))
