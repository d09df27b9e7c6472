"""Each row of docs/bugs.md holds: what it names fails that quantity, on that case."""

from pathlib import Path

import pytest

from refca.conformance import load, run
from tests.conformance import package
from tests.conformance.causes.test_real_bugs import BUGS
from tests.conformance.peers import peer
from tests.old_releases import run as old

PAGE = (Path(__file__).parents[2] / "docs" / "bugs.md").read_text(encoding="utf-8")
ROWS = [
    [cell.strip(" `") for cell in line.split("|")[3:-1]]
    for line in PAGE.splitlines()
    if line.startswith("| ") and not line.startswith("| Bug ")
]
RUN = {
    (release.split()[0], version, case, quantity)
    for case, quantity, release, _ in ROWS
    for version in release.replace(",", "").split()[1:]
}
OLD = {(x.package, version, x.case, x.quantity) for x in old.BUGS for version in x.faulty.split()}
BY_ID = {case.id: case for case in load()}


def failed(implementation, id_):
    (outcome,) = run(implementation, [BY_ID[id_]])
    return set(outcome.failed or ["error"]) if outcome.status == "fail" else set()


def test_every_bug_is_run_or_re_created_and_every_old_release_is_listed():
    assert len(ROWS) > 20 and all(release or name for *_, release, name in ROWS)
    assert OLD <= RUN


@pytest.mark.parametrize(("id_", "quantity", "name"), [(a, b, x) for a, b, _, x in ROWS if x])
def test_re_created(id_, quantity, name):
    _, _, *function = BUGS[name]
    found = failed(function[0] if function else lambda case: package.solve(case, name), id_)
    assert quantity in found


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(("name", "version", "id_", "quantity"), sorted(RUN - OLD))
def test_in_a_current_release(name, version, id_, quantity):
    adapter = peer(name)
    if adapter.version != version:
        pytest.skip(f"the page is of {name} {version}, and {adapter.version} is installed")
    assert quantity in failed(adapter.function or adapter, id_)


def test_an_old_bug_is_caught_only_by_its_quantity_and_beside_a_release_that_passes():
    bug = old.Bug("", "", "", "vote-ca", "chi2")
    chi2 = BY_ID["vote-ca"].answer()["chi2"]
    right, wrong, other, crash = (
        run(lambda _, x=answer: x, [BY_ID["vote-ca"]])[0]
        for answer in ({"chi2": chi2}, {"chi2": 1}, {"chi2": chi2, "g2": 1}, {"error": "no"})
    )
    assert not old.why_not_caught(bug, wrong, right)
    for pair in (right, right), (other, right), (crash, right), (wrong, wrong):
        assert old.why_not_caught(bug, *pair)
