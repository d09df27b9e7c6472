"""Calls and commands give the numbers and exit statuses that they gave in the last release.

A difference is either a fault or a correction. A correction is listed in `CORRECTIONS`, with words
that must stand in CHANGELOG.md. That list is emptied whenever the stored results are replaced.
"""

import json
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import pytest

from tests.released.results import results

STORED = json.loads(Path(__file__).with_name("last_results.json").read_text("utf-8"))
CHANGELOG = Path(__file__).parents[2] / "CHANGELOG.md"

# A pattern for "CALL: PATH", and the words with which the changelog announces the change.
CORRECTIONS = {
    "*markov_tests*stationarity.p_value": "The test of stationarity permutes whole paths",
    # The test of order draws from the same random numbers.
    "*markov_tests*order.p_value": "The test of stationarity permutes whole paths",
}


def same(old, new):
    """Equal text, or arrays of one shape that agree to nine digits of their largest entry."""
    if old == new:
        return True
    if new is None or old is None or any(isinstance(x, str) for x in np.ravel([old]).tolist()):
        return False
    old, new = np.array(old, dtype=float), np.array(new, dtype=float)
    tolerance = 1e-9 * np.nan_to_num(abs(old)).max()
    return old.shape == new.shape and np.allclose(new, old, 0, tolerance, equal_nan=True)


@pytest.fixture(scope="module")
def differences():
    now = results()
    assert now.keys() == STORED.keys(), "store the results again, with the last release"
    return {
        f"{call}: {path}": f"was {old}, is {now[call].get(path)}"
        for call, stored in STORED.items()
        for path, old in stored.items()
        if not same(old, now[call].get(path))
    }


def test_every_difference_is_a_listed_correction(differences):
    unlisted = [
        f"{place} {change}"[:300]
        for place, change in differences.items()
        if not any(fnmatchcase(place, pattern) for pattern in CORRECTIONS)
    ]
    assert not unlisted, "\n".join(unlisted)
    for pattern in CORRECTIONS:
        assert any(fnmatchcase(place, pattern) for place in differences), f"{pattern} is unchanged"


def test_the_changelog_names_every_correction():
    changelog = " ".join(CHANGELOG.read_text("utf-8").split())
    assert [words for words in CORRECTIONS.values() if words not in changelog] == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (0, 1),
        (1e-80, 2e-80),
        ([0.5, 0.25], [0.5, 0.25000001]),
        ([0.5, 0.25], [-0.5, -0.25]),
        ([0.5, 0.5], [0.5]),
        ([0.5, None], [0.5, 0]),
        (0.5, None),
        (None, "InputError"),
        (["1", "2"], ["1.0", "2.0"]),
    ],
)
def test_a_changed_result_is_noticed(old, new):
    assert same([0.5, 1e-17, None], [0.5 + 1e-11, 0, None])
    assert not same(old, new)
