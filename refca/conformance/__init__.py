"""Tell whether an implementation of correspondence analysis is right; see docs/verify.md.

`outcomes.examine` is the whole path of one case. The modules, in that order:

    cases, suites, certify          the questions, and their right answers
    runners, process, worker        ask a function or a command
    export, results                 or ask a person, through a folder
    answers, target                 what was given, and what is right
    comparison, axes, digits        score the one against the other
    diagnosis, mistakes, stopped    find the likely cause of a failure
    known, report, pytest_plugin    give the verdict
"""

from refca.conformance.assertion import assert_matches
from refca.conformance.cases import SUITES, Case, load
from refca.conformance.diagnosis import Cause
from refca.conformance.digits import Score
from refca.conformance.outcomes import Outcome, run
from refca.conformance.pytest_plugin import case_tests

__all__ = [
    "SUITES",
    "Case",
    "Cause",
    "Outcome",
    "Score",
    "assert_matches",
    "case_tests",
    "load",
    "run",
]
