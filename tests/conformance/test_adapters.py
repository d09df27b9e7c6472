"""The adapters translate rightly: on ordinary cases a package fails only where it is at fault.

Only verdicts that are far from the threshold are asserted, so no seed or BLAS build decides one.
"""

import importlib.metadata
import json
import os
import shutil
import subprocess
from functools import cache

import numpy as np
import pandas as pd
import pytest

import refca
from refca.conformance import adapters, load, run
from refca.conformance.adapters import case_data, engine
from tests.conformance.peers import peer

CA = {"vote-ca", "two-rows-ca", "broad-ca", "narrow-ca-1", "one-new-ca-row", "int32-total-ca"}
MCA = {"records-mca", "traits-mca"}
WEIGHTED = {"counted-mca"}
SPECIFIC = {"passive-specific-mca"}
CODES = {"uneven-codes-integer-mca"}
SKIPPED = {"gaps-incomplete-mca-skipped"}
OWN_CATEGORY = {"gaps-incomplete-mca-category", "gaps-incomplete-mca-passive"}
SOME_COLUMNS, SOME_OF_BOTH = {"columns-subset-ca"}, {"both-subset-ca"}
INDEPENDENCE = {"vote-independence", "weighted-independence"}
QUASI = {"holes-quasi-independence", "whorls-quasi-independence"}
SYMMETRY = {"odd-symmetry"}
OTHER_SYMMETRY = {"plewis-panel-symmetry-6", "free-margins-symmetry", "no-diagonal-quasi-symmetry"}
# The cases, and the number of quantities, that each adapter offers.
OFFERS = {
    "prince": (CA | MCA | SPECIFIC | CODES | SKIPPED, 21),
    "scikit-bio": (CA, 4),
    "mca": (CA | MCA | CODES | SKIPPED, 17),
    "fanalysis": (CA | MCA | CODES, 9),
    "saiph": (MCA | SKIPPED, 6),
    "scientisttools": (CA | MCA | WEIGHTED | SPECIFIC, 34),
    "statsmodels": (INDEPENDENCE | SYMMETRY, 4),
    "ca": (CA | MCA | SPECIFIC | CODES | SOME_COLUMNS | SOME_OF_BOTH, 25),
    "FactoMineR": (CA | MCA | WEIGHTED | SPECIFIC | OWN_CATEGORY | SOME_COLUMNS, 23),
    "ade4": (CA | MCA | WEIGHTED, 14),
    "vegan": (CA, 13),
    "MASS": (CA | MCA, 5),
    "loglin": (INDEPENDENCE | QUASI, 4),
    "gnm": (INDEPENDENCE | QUASI | SYMMETRY | OTHER_SYMMETRY, 4),
}
ORDINARY = set().union(
    *(x for x, _ in OFFERS.values()), {"histories-qha-exact", "bitterling-skew-ca"}
)
BY_ID = {case.id: case for case in load()}


def statuses(adapter, ids, **options):
    function = adapter.function  # in this process: the import is then paid for once
    return {x.case: x for x in run(function or adapter, [BY_ID[i] for i in sorted(ids)], **options)}


@cache
def at_defaults(name):
    extra = {"empty-row-ca", "nearly-rank-deficient-5-ca", "nearly-independent-6-ca"}
    return statuses(peer(name), ORDINARY | extra, digits=3 if name in ("loglin", "gnm") else 8)


def test_every_peer_is_tested():
    assert {*adapters.OWN, *OFFERS} == set(adapters.NAMES)


@pytest.mark.parametrize("name", OFFERS)
def test_a_peer_answers_what_it_offers_and_declines_what_it_lacks(name):
    found, (ids, count) = [at_defaults(name)[id_] for id_ in ORDINARY], OFFERS[name]
    assert [x.problem for x in found if x.status == "fail" and x.problem] == []
    assert {x.case for x in found if x.status != "unsupported"} == ids
    assert len({quantity for x in found for quantity in x.scores}) == count
    assert [x.notes for x in found if x.notes] == []


def test_an_error_in_one_call_leaves_the_other_quantities_graded():
    outcome = at_defaults("FactoMineR")["passive-specific-mca"]
    assert "length zero" in str(outcome.scores["burt_shares"])
    assert outcome.scores["col_coordinates"].passed


@pytest.mark.parametrize(
    ("name", "status"),
    [("prince", "unsupported"), ("MASS", "unsupported"), ("FactoMineR", "pass"), ("ade4", "pass")],
)
def test_an_empty_row_may_be_refused_dropped_or_kept(name, status):
    assert at_defaults(name)["empty-row-ca"].status == status


@pytest.mark.parametrize(
    ("name", "id_"), [("ade4", "nearly-rank-deficient-5-ca"), ("vegan", "nearly-independent-6-ca")]
)
def test_an_adapter_does_not_hide_dropped_dimensions(name, id_):
    assert "dimensions that are not null" in at_defaults(name)[id_].message


@pytest.mark.parametrize(
    ("name", "id_"),
    [
        ("prince", "band-400x400-ca"),
        ("mca", "nearly-rank-deficient-2-ca"),
        ("saiph", "traits-mca"),
        ("scientisttools", "nearly-rank-deficient-2-ca"),
        ("statsmodels", "zeros-independence"),
        ("loglin", "vote-quasi-independence"),
        ("gnm", "graded-8-quasi-independence"),
    ],
)
def test_a_setting_mends_what_the_default_gets_wrong(name, id_):
    found = [statuses(peer(name, tuned), [id_], digits=6)[id_].status for tuned in (False, True)]
    assert found == ["fail", "pass"]


def test_prince_is_only_shifted_where_the_singular_values_are_tiny():
    """The scoreboard says so."""
    solve = peer("prince").function

    def centred(question):
        answer, right, found = solve(question), BY_ID[question["id"]].answer(), {}
        for side in "row", "col":
            points = answer[f"{side}_coordinates"].to_numpy()
            found[f"{side}_coordinates"] = points - right[f"{side}_weights"] @ points
        return found

    ids = [f"nearly-independent-{power}-ca" for power in (3, 6, 9)]
    ids += ["tied-12-ca", "nearly-rank-deficient-8-ca"]
    assert {x.status for x in run(centred, [BY_ID[id_] for id_ in ids])} == {"pass"}


def r_replies(tmp_path, body, ids):
    """From serve.R with a made-up adapter, in a folder with a space."""
    rscript, script, _ = peer("MASS").command
    folder = shutil.copytree(os.path.dirname(script), tmp_path / "my files")
    (folder / "toy.R").write_text(f"solve_case <- function(case) {body}")
    lines = "".join(json.dumps(BY_ID[id_].question()) + "\n" for id_ in ids)
    printed = subprocess.check_output([rscript, folder / "serve.R", "toy"], input=lines, text=True)
    return [json.loads(line) for line in printed.splitlines()]


def test_r_writes_every_digit_and_any_shape(tmp_path):
    body = """list(
      x = c(0.1 + 0.2, 2^-1074, NA, NaN, -Inf), none = numeric(), row = t(1:2), text = '"',
      table = as.table(matrix(1:4, 2))
    )"""
    assert r_replies(tmp_path, body, ["vote-ca"]) == [
        {
            "x": [0.1 + 0.2, 2**-1074, "NA", "NaN", "-Inf"],
            "none": [],
            "row": [[1, 2]],
            "text": '"',
            "table": {"values": [[1, 3], [2, 4]], "labels": ["A", "B"]},
        }
    ]


def test_r_goes_on_after_an_answer_that_is_no_json(tmp_path):
    body = 'if (case$id == "vote-ca") list(x = structure(list(), class = "odd"))'
    first, second = r_replies(tmp_path, body, ["vote-ca", "broad-ca"])
    assert list(first) == ["error"] and second is None


def test_whole_counts_reach_a_package_as_integers(tmp_path):
    ids = ["int32-total-ca", "int64-products-ca", "weighted-ca"]
    assert [case_data.table(BY_ID[x].question()).to_numpy().dtype.kind for x in ids] == [
        "i",
        "i",
        "f",
    ]
    body = "list(type = typeof(bordered(case)$data))"
    assert [x["type"] for x in r_replies(tmp_path, body, ids)] == ["integer", "integer", "double"]


def test_refca_offers_every_quantity_in_the_shape_of_the_answer():
    for case in load(["edge"]):
        found, right = engine.solve(case.question()), case.answer()
        assert set(right) <= set(found), case.id
        for key in {"expected", "row_weights", "col_weights"} & set(right):
            np.testing.assert_allclose(found[key], right[key], rtol=1e-12, err_msg=case.id)


def test_an_unknown_name_is_refused_with_the_known_ones():
    with pytest.raises(refca.InputError, match=r"'prinz'.*'prince'.*'gnm'"):
        adapters.find("prinz")


def test_a_missing_python_package_is_named(monkeypatch):
    def missing(name):
        raise importlib.metadata.PackageNotFoundError(name)

    monkeypatch.setattr(importlib.metadata, "version", missing)
    with pytest.raises(refca.InputError, match="pip install scikit-bio"):
        adapters.find("scikit-bio")


def test_a_missing_r_or_r_package_is_named(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda _: None)
    with pytest.raises(refca.InputError, match="install R"):
        adapters.find("vegan")
    monkeypatch.setattr(shutil, "which", lambda _: "Rscript")
    monkeypatch.setattr(adapters, "_r_versions", lambda _: {"jsonlite": "1.8"})
    with pytest.raises(refca.InputError, match=r'install.packages\("vegan"\)'):
        adapters.find("vegan")


@pytest.mark.parametrize(("required", "stop"), [("1", pytest.fail), ("", pytest.skip)])
def test_a_missing_peer_fails_only_where_peers_are_required(monkeypatch, required, stop):
    monkeypatch.setattr(shutil, "which", lambda _: None)
    monkeypatch.setenv("REFCA_REQUIRE_PEERS", required)
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception), match="install R") as raised:
        peer("ca")
    assert raised.type is stop.Exception


@pytest.mark.parametrize("name", ["prince", "scientisttools", "FactoMineR", "ca"])
def test_supplementary_points_may_stand_first(name):
    assert statuses(peer(name), ["new-first-ca"])["new-first-ca"].status == "pass"


def test_the_table_for_a_package_is_in_the_order_of_the_case(tmp_path):
    question = BY_ID["new-first-ca"].question()
    both = pd.concat([case_data.table(question), case_data.below(question)])
    assert list(case_data.in_order(both, question).index) == question["row_order"]
    body = "with(bordered(case), list(rows = rows, cols = cols, first = data[1, ]))"
    (reply,) = r_replies(tmp_path, body, ["new-first-ca"])
    assert (reply["rows"], reply["cols"]) == ([1, 4], [1, 3])
    assert reply["first"]["labels"] == question["col_order"]


def test_an_unused_category_reaches_a_package(tmp_path):
    frame = case_data.records(BY_ID["unused-category-mca"].question())
    assert list(frame["v2"].cat.categories) == ["a", "b", "c"]
    body = "list(counts = tabulate(case$records$v2))"
    assert r_replies(tmp_path, body, ["unused-category-mca"]) == [{"counts": [3, 0, 4]}]


def test_factominer_agrees_with_the_certified_correlations():
    ids = ["numeric-mca", "numeric-mca-weighted", "numeric-specific-mca"]
    for outcome in statuses(peer("FactoMineR"), ids).values():
        assert outcome.scores["supplementary_numeric_correlations"].passed


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("smokers", "ca::smoke"),
        ("caithness", "MASS::caith"),
        ("mental-health", "xtabs(count ~ SES + MHS, gnm::mentalHealth)"),
        ("vision", 'xtabs(Freq ~ right + left, vcd::VisualAcuity, gender == "female")'),
        (
            "british-mobility",
            "xtabs(Freq ~ father + son, vcdExtra::Glass)[case$row_labels, case$col_labels]",
        ),
    ],
)
def test_a_classic_table_is_that_of_its_source(tmp_path, name, table):
    (reply,) = r_replies(tmp_path, f"list(counts = unname(as.matrix({table})))", [f"{name}-ca"])
    if "there is no package" in reply.get("error", ""):
        pytest.skip(reply["error"])
    assert reply["counts"] == BY_ID[f"{name}-ca"].question()["counts"]
