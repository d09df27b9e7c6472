"""The whole ledger, and what docs/differences.md says of it."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import spearmanr

import paper_tables
import refca
from reproductions import overview, reproduce
from reproductions.heijden_1990 import wiepkema
from reproductions.papers import PAPERS, TABLES
from tests.reproductions.changes import change_cell


@pytest.fixture(scope="module")
def claims():
    return overview.claims_of(reproduce())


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


def test_the_mobility_table_matches_only_with_its_six_later_corrections(claims, monkeypatch):
    name = "occupational_mobility"
    assert [c.verdict for c in claims if c.table == name] == ["match"] * 21
    former = replace(paper_tables.load(name), counts=paper_tables.former_counts(name))
    monkeypatch.setattr(paper_tables, "load", lambda _: former)
    assert sum(claim.departs for claim in reproduce(name)[0].claims) == 17


def test_an_echo_is_a_number_of_the_input_and_no_other_cell_is(claims):
    """Found here from the values, where the examples mark them from the algorithms."""
    for name in paper_tables.names():
        counts = paper_tables.load(name).counts
        given = [1, *counts.flat, *np.nansum(counts, 0), *np.nansum(counts, 1), np.nansum(counts)]
        for claim in claims:
            if claim.table == name and claim.computed and not claim.quantity.endswith("df"):
                assert claim.echo == np.isclose(claim.computed, given, 1e-9).any(), claim.id


def test_the_headline_table_has_every_chi2_df_and_singular_value():
    ledgers = reproduce()
    shown = [c for x in ledgers for row in overview.headline_table(x) for c in row.claims]
    wanted = [c for c in overview.claims_of(ledgers) if re.search(": (χ²|df|singular)", c.quantity)]
    left_out = [c.quantity for c in wanted if c not in shown]
    assert left_out == [
        "independence in the completed table: χ²",  # the row above it, again
        *(f"model ({k}) against (7): df" for k in (4, 5, 6)),  # they have no χ²
    ]


def test_wiepkemas_procedure_gives_neither_his_share_nor_his_correlation():
    """The shares are those of R's eigen(cor(ratios, method = "spearman"))."""
    table = paper_tables.load("bitterling")
    ratios = table.counts / refca.independence(table).expected
    assert (round(wiepkema(ratios), 3), round(wiepkema(ratios.T), 3)) == (0.879, 0.844)
    chasing, skimming = (ratios[table.row_labels.index(x)] for x in ("CHS", "SK"))
    assert round(spearmanr(chasing, skimming).statistic, 2) == 0.06


def test_saporta_prints_no_number(claims):
    assert all((claim.kind == "theorem") == (claim.paper == "saporta_1985") for claim in claims)


def test_the_docs_count_the_verdicts_as_they_are(claims):
    text = (Path(__file__).parents[2] / "docs" / "differences.md").read_text("utf-8")
    stated = dict(re.findall(r"^\| `(\w+)` \| (\d+) \|", text, re.MULTILINE))
    assert stated == {name: str(n) for name, n in overview.counts(claims).items()}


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
