"""Check whether an implementation of correspondence analysis gives the right numbers.

`load` gives the cases, `run` grades an implementation on them, `case_tests` turns them into pytest
tests, and `assert_matches` checks a result on a table of your own. docs/verify.md shows how.

`outcomes.examine` takes one case through these modules, in this order:

    cases, editions          the fixed questions, defined in `suites` and answered by `certify`
    generated                further questions, drawn from a seed
    running, adapters        run an implementation on a question
    grading                  score its answer
    causes                   find the likely cause of a failure
    verdict                  group the failures into findings, and report on the whole run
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
