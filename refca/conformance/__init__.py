"""Tell whether an implementation of correspondence analysis is right; see docs/verify.md.

`outcomes.examine` is the whole path of one case. The parts, in that order:

    cases, suites, certify   the questions, and their right answers
    asking, adapters         put a question to an implementation
    grading                  score its answer
    causes                   find the likely cause of a failure
    verdict                  say what came of the run
"""

from refca.conformance.assertion import assert_matches
from refca.conformance.cases import SUITES, Case, load
from refca.conformance.causes.diagnosis import Cause
from refca.conformance.grading.digits import Score
from refca.conformance.outcomes import Outcome, run
from refca.conformance.verdict.pytest_plugin import case_tests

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
