"""The whole ledger, and what docs/differences.md says of it."""

import re
from collections import Counter
from pathlib import Path

import pytest

import paper_tables
import refca
from reproductions import report, reproduce
from reproductions.papers import PAPERS, TABLES
from reproductions.verdicts import MEANINGS
from tests.reproductions.changes import change_cell


@pytest.fixture(scope="module")
def claims():
    return report.claims_of(reproduce())


@pytest.mark.parametrize("table", TABLES)
def test_every_claim_has_its_recorded_verdict(claims, table):
    own = [claim for claim in claims if claim.table == table]
    assert own
    assert [claim for claim in own if claim.departs or claim.verdict != claim.recorded] == []


def test_each_claim_has_a_place_and_an_id_of_its_own(claims):
    assert len({claim.id for claim in claims}) == len(claims)
    assert all(claim.place and claim.printed for claim in claims)
    assert all((claim.computed is None) == (claim.verdict == "unavailable") for claim in claims)
    assert all(c.note for c in claims if c.verdict in ("explained", "unexplained", "unavailable"))


def test_only_the_partly_legible_table_is_approximate(claims):
    mobility = [claim for claim in claims if claim.table == "occupational_mobility"]
    assert [c for c in claims if c.verdict == "approximate"] == [
        c for c in mobility if not c.quantity.endswith("df")
    ]


def test_saporta_prints_no_number(claims):
    assert all((claim.kind == "theorem") == (claim.paper == "saporta_1985") for claim in claims)


def test_the_docs_count_the_verdicts_as_they_are(claims):
    text = (Path(__file__).parents[2] / "docs" / "differences.md").read_text("utf-8")
    stated = dict(re.findall(r"^\| `(\w+)` \| (\d+) \|", text, re.MULTILINE))
    counted = Counter(claim.verdict for claim in claims if claim.kind == "number")
    assert stated == {verdict: str(counted[verdict]) for verdict in MEANINGS}


def test_every_paper_table_has_an_example():
    assert set(paper_tables.names()) < set(TABLES)


def test_a_name_is_a_paper_or_a_table():
    chosen = reproduce("whorls", "heijden_1985", "zebra_finch")
    assert [x.table for x in chosen] == ["whorls", "zebra_finch", "occupational_mobility"]
    with pytest.raises(refca.InputError, match=f"'worls'.*{', '.join(PAPERS)}.*whorls"):
        reproduce("vote", "worls")


@pytest.mark.parametrize("name", paper_tables.names())
def test_a_changed_cell_makes_a_claim_depart(monkeypatch, name):
    change_cell(monkeypatch, name, 1, 0, by=10)
    assert any(claim.departs for claim in reproduce(name)[0].claims)


@pytest.mark.parametrize(
    "name, used, instead",
    [
        ("colour_confusion", "completed", "alpha-beta"),
        ("colour_confusion", "margins", "modelled"),
        ("paris_migration", "modelled", "margins"),
        ("whorls", "alpha-beta", "completed"),
        ("occupational_mobility", "margins", "modelled"),
    ],
)
def test_another_weighting_makes_a_claim_depart(monkeypatch, name, used, instead):
    real = refca.quasi_ca

    def swapped(*args, weights):
        return real(*args, weights=instead if weights == used else weights)

    monkeypatch.setattr(refca, "quasi_ca", swapped)
    assert any(claim.departs for claim in reproduce(name)[0].claims)


@pytest.mark.parametrize("method", ["qha", "mca"])
def test_a_wrong_method_breaks_the_theorems(monkeypatch, method):
    real = getattr(refca, method)

    def wrong(*args, **options):
        solution = real(*args, **options)
        vars(solution)["singular_values"] = solution.singular_values * 1.001
        return solution

    monkeypatch.setattr(refca, method, wrong)
    claims = reproduce("simulated")[0].claims
    eigenvalues = [c for c in claims if re.search(f"{method}.*eigenvalues", c.quantity, re.I)]
    assert eigenvalues
    assert all(claim.departs for claim in eigenvalues)
