"""A file of known failures that is older than a case."""

import pytest

from refca.conformance import Outcome, Score
from refca.conformance.verdict.known import known_text, read_known


def later(*failed):
    scores = {name: Score(False, 0.0, 8, problem="is wrong") for name in failed}
    return Outcome("later-ca", "edge", "ca", "fail", scores, like=("vote-ca", "ring-ca"))


@pytest.mark.parametrize(
    ("text", "failed", "excused"),
    [
        ("vote-ca", [], True),
        ("vote-ca", ["chi2"], True),
        ("vote-ca", ["inertia_shares"], False),
        ("vote-ca chi2\nring-ca eigenvalues", ["chi2", "singular_values"], True),
        ("vote-ca chi2", ["chi2", "g2"], False),
        ("vote-ca chi2", [], False),
        ("diagonal-ca", ["chi2"], False),
        (known_text([Outcome("vote-ca", "papers", "ca", "fail")]), ["chi2"], False),
    ],
)
def test_it_excuses_the_weaknesses_that_it_lists_and_no_others(tmp_path, text, failed, excused):
    (tmp_path / "known.txt").write_text(text)
    found = read_known(tmp_path / "known.txt").excused(later(*failed))
    assert (found.status, bool(found.notes)) == ("known_failure" if excused else "fail", excused)
