"""Tell whether an implementation of correspondence analysis is right; see docs/verify.md."""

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
