"""The adapters translate rightly: each real package passes ordinary cases of all that it offers.

Only verdicts that are far from the threshold are asserted, so no seed or BLAS build decides one.
"""

import importlib.metadata
import os
import shutil
from functools import cache

import numpy as np
import pytest

import refca
from refca.conformance import adapters, load, run
from refca.conformance.adapters import reference

FITS = {"independence", "quasi_independence", "symmetry", "quasi_symmetry"}
CA = {"vote-ca", "bitterling-ca", "two-rows-ca", "two-by-two-ca", "large-counts-ca", "ring-ca-cut"}
MCA = {"records-mca", "few-records-mca"}
WEIGHTED = {"weighted-records-mca"}
INDEPENDENCE = {"vote-independence", "weighted-independence"}
QUASI = {"holes-quasi-independence", "whorls-quasi-independence"}
SYMMETRY = {"odd-symmetry"}
OTHER_SYMMETRY = {"plewis-panel-symmetry-6", "free-margins-symmetry", "no-diagonal-quasi-symmetry"}
OFFERS = {
    "prince": CA | MCA,
    "scikit-bio": CA,
    "statsmodels": INDEPENDENCE | SYMMETRY,
    "ca": CA | MCA,
    "FactoMineR": CA | MCA | WEIGHTED,
    "ade4": CA | MCA | WEIGHTED,
    "vegan": CA,
    "MASS": CA,
    "loglin": INDEPENDENCE | QUASI,
    "gnm": INDEPENDENCE | QUASI | SYMMETRY | OTHER_SYMMETRY,
}
ORDINARY = set().union(*OFFERS.values(), {"histories-qha-exact", "bitterling-skew-ca"})
BY_ID = {case.id: case for case in load()}


def peer(name, tuned=False):
    try:
        return adapters.find(name, tuned=tuned)
    except refca.InputError as missing:
        stop = pytest.fail if os.environ.get("REFCA_REQUIRE_PEERS") == "1" else pytest.skip
        stop(str(missing))


def statuses(adapter, ids, **options):
    function = adapter.function  # in this process: the import is then paid for once
    return {x.case: x for x in run(function or adapter, [BY_ID[i] for i in sorted(ids)], **options)}


@cache
def at_defaults(name):
    extra = {"empty-row-ca", "nearly-rank-deficient-5-ca", "nearly-independent-6-ca"}
    return statuses(peer(name), ORDINARY | extra, digits=3 if name in ("loglin", "gnm") else 8)


def test_every_peer_is_tested():
    assert {"refca", *OFFERS} == set(adapters.NAMES)


@pytest.mark.parametrize("name", OFFERS)
def test_a_peer_passes_what_it_offers_and_declines_the_rest(name):
    found = {id_: at_defaults(name)[id_] for id_ in ORDINARY}
    assert [x.message for x in found.values() if x.status == "fail"] == []
    assert {id_ for id_, x in found.items() if x.status == "pass"} == OFFERS[name]
    for id_ in OFFERS[name]:
        wanted = {"chi2"} if BY_ID[id_].method in FITS else {"row_coordinates", "col_coordinates"}
        assert wanted < set(found[id_].scores)


@pytest.mark.parametrize(
    ("name", "status"),
    [("prince", "unsupported"), ("MASS", "unsupported"), ("FactoMineR", "pass"), ("ade4", "pass")],
)
def test_an_empty_line_may_be_refused_dropped_or_kept(name, status):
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
        answer, right = solve(question), BY_ID[question["id"]].answer()
        for side in "row", "col":
            points = answer[f"{side}_coordinates"]
            answer[f"{side}_coordinates"] = points - right[f"{side}_weights"] @ points
        return answer

    ids = [f"nearly-independent-{power}-ca" for power in (3, 6, 9)]
    ids += ["tied-12-ca", "nearly-rank-deficient-8-ca"]
    assert {x.status for x in run(centred, [BY_ID[id_] for id_ in ids])} == {"pass"}


def test_r_finds_its_adapter_in_a_folder_with_a_space(tmp_path):
    rscript, script, name = peer("MASS").command
    folder = shutil.copytree(os.path.dirname(script), tmp_path / "my files")
    assert run([rscript, str(folder / "serve.R"), name], [BY_ID["vote-ca"]])[0].status == "pass"


def test_refca_offers_every_quantity_in_the_shape_of_the_answer():
    for case in load(["edge"]):
        found, right = reference.solve(case.question()), case.answer()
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
