"""Everything that a release offered is still offered. A release's JSON file never changes."""

import json
from pathlib import Path

import pytest

import refca
from refca.conformance import load
from tests.released import surface

RELEASES = ["0.1.0-first", "0.1.0-second"]  # two releases had that number
CHANGELOG = Path(__file__).parents[2] / "CHANGELOG.md"

# Parameters whose default was changed on purpose, with words that must stand in the changelog.
NEW_DEFAULTS = {
    ("refca.plot", "max_labels"): "max_labels",
    ("refca.read_table", "empty"): 'empty="missing"',
    ("refca.conformance.load", "suites"): "classic",
    ("refca.conformance.cases.load", "suites"): "classic",
    ("refca.conformance.case_tests", "suites"): "classic",
}


@pytest.fixture(params=RELEASES)
def released(request):
    return json.loads(Path(__file__).with_name(f"{request.param}.json").read_text("utf-8"))


def still_callable(old, new):
    """Every call that suited the old parameters suits the new ones, with the same defaults."""
    if old is None or new is None:
        return old == new
    in_order = [x for x in old if x[1] != "KEYWORD_ONLY"]
    added = [x for x in new if x not in old]
    kept = new[: len(in_order)] == in_order and all(x in new for x in old)
    return kept and all(default is not None or "VAR" in kind for _, kind, default in added)


def test_names_and_parameters(released):
    now = surface.names()
    for name, parameter in NEW_DEFAULTS:
        for old_or_new in [*released["names"][name], *now[name]]:
            if old_or_new[0] == parameter and old_or_new[2] is not None:
                old_or_new[2] = "changed"
    assert released["names"].keys() - now.keys() == set()
    assert [x for x, old in released["names"].items() if not still_callable(old, now[x])] == []


def test_the_changelog_names_every_new_default():
    assert [x for x in NEW_DEFAULTS.values() if x not in CHANGELOG.read_text("utf-8")] == []


def test_flags(released):
    assert set(released["flags"]) - set(surface.flags()) == set()


def test_json_keys(released):
    assert set(released["json_keys"]) - set(surface.json_keys()) == set()


def test_a_case_keeps_its_question(released):
    cases = {case.id: case for case in load()}
    for id_, (keys, digest) in released["questions"].items():
        assert surface.digest(cases[id_].question(), keys) == digest, id_


@pytest.mark.parametrize("new", ["a", "b, a=1", "a, b=2", "a, *, b=1", "a, b=1, *, c"])
def test_a_changed_signature_is_noticed(new):
    old = surface.parameters(lambda a, b=1: 0)
    assert still_callable(old, surface.parameters(lambda a, b=1, *, c=2: 0))
    assert not still_callable(old, surface.parameters(eval(f"lambda {new}: 0")))


def test_the_citation_has_this_version():
    citation = (Path(__file__).parents[2] / "CITATION.cff").read_text("utf-8")
    assert f"\nversion: {refca.__version__}\n" in citation
