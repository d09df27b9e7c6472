"""The cases keep their format, and each is what its name says."""

import json
import re
from collections import Counter

import numpy as np
import pytest

import paper_tables
import refca
from refca.conformance import cases
from refca.conformance.certify import conditioning, methods, store
from refca.conformance.grading.quantities import QUANTITIES, point_labels
from refca.conformance.suites import draws, full_svd

ALL = cases.load()
BY_ID = {case.id: case for case in ALL}
KEYS = {
    "independence": {"counts"},
    "ca": {"counts", "n_dims"},
    "quasi_independence": {"counts", "exclude"},
    "quasi_ca": {"counts", "exclude", "weights", "n_dims"},
    "reconstitute": {"counts", "exclude", "order"},
    "symmetry": {"counts", "free_margins"},
    "quasi_symmetry": {"counts"},
    "skew_ca": {"counts", "model", "free_margins", "n_dims"},
    "generalized_ca": {"counts", "model_counts", "row_weights", "col_weights", "n_dims"},
    "mca": {"records", "variables", "categories", "case_weights", "n_dims"},
    "qha": {"spells", "states", "periods", "case_weights", "n_dims"},
}
KEYS |= {
    "subset_ca": KEYS["ca"] | {"kept_rows", "kept_cols"},
    "specific_mca": KEYS["mca"] | {"passive"},
    "integer_mca": KEYS["mca"],
    "relabelled_mca": KEYS["mca"],
    "relabelled_ca": KEYS["ca"],
    "incomplete_mca": KEYS["mca"] | {"missing"},
}
FURTHER = {
    "supplementary_rows": {"supplementary_row_labels"},
    "supplementary_cols": {"supplementary_col_labels"},
    "row_order": set(),
    "col_order": set(),
    "supplementary_numeric": {"supplementary_numeric_labels"},
    "new_records": {"supplementary_row_labels"},
    "supplementary_variables": {
        "supplementary_variable_labels",
        "supplementary_categories",
        "supplementary_category_labels",
    },
}


def test_ids_are_unique_and_can_name_a_file():
    assert len(BY_ID) == len(ALL)
    assert all(re.fullmatch(r"[a-z0-9-]+", id_) for id_ in BY_ID)


def test_every_method_weighting_and_paper_table_is_asked():
    assert {case.method for case in cases.load(["edge"])} == set(KEYS)
    papers = cases.load(["papers"])
    weightings = {case.question()["weights"] for case in papers if case.method == "quasi_ca"}
    assert weightings == {"margins", "modelled", "alpha-beta", "completed"}
    for name in paper_tables.names():
        assert any(case.id.startswith(name.replace("_", "-")) for case in papers)


@pytest.mark.parametrize("suite", cases.SUITES)
def test_questions_and_answers_have_the_stated_keys_and_shapes(suite):
    for case in cases.load([suite]):
        question, answer = case.question(), case.answer()
        common = {"format", "id", "method", "row_labels", "col_labels"}
        common = common.union(*({k, *x} for k, x in FURTHER.items() if k in question))
        assert set(question) == common | KEYS[case.method], case.id
        assert (question["format"], question["id"]) == (1, case.id)
        json.dumps(question, allow_nan=False)
        shape = len(set(question["row_labels"])), len(set(question["col_labels"]))
        for table in {"counts", "exclude", "expected", "completed"} & {*question, *answer}:
            assert np.shape((question | answer)[table]) == shape, case.id
        graded = set(answer) - {"df", "df_adjusted", "row_weights", "col_weights"}
        assert set(case.attainable) == graded, case.id
        if "n_dims" in question:
            values, n_dims = answer["singular_values"], question["n_dims"]
            count = max(n_dims, (values > 0.999 * values[n_dims - 1]).sum())
            assert answer["row_coordinates"].shape == (shape[0], count), case.id
            assert answer["col_coordinates"].shape == (shape[1], count), case.id
            for name, x in answer.items():
                labels = point_labels(name, question)
                assert labels is None or len(labels) == len(x), (case.id, name)
            assert (values**2).sum() == pytest.approx(answer["total_inertia"], rel=1e-12, abs=0)


def test_a_caller_cannot_spoil_a_case():
    for case in BY_ID["vote-ca"], BY_ID["wide-50x1500-ca"]:
        case.question()["counts"][0][0] = -1
        case.answer()["singular_values"][0] = -1
        case.attainable.clear()
        assert case.question()["counts"][0][0] >= 0 < case.answer()["singular_values"][0]
        assert case.attainable


def test_load_makes_no_large_table(monkeypatch):
    monkeypatch.setattr(draws, "table", lambda *_: pytest.fail("a table was drawn"))
    assert cases._suite.__wrapped__("scale", cases.NEWEST)


def test_load_takes_each_suite_once_and_refuses_an_unknown_one():
    assert cases.load(["edge", "edge"]) == cases.load("edge")
    with pytest.raises(refca.InputError, match=r"'egde'.*'edge'"):
        cases.load(["egde"])


def test_only_scale_is_not_certified():
    sources = Counter((case.suite == "scale", case.source) for case in ALL)
    assert set(sources) == {(False, "certified"), (True, "full SVD")}


def test_draws_are_the_published_shake_128_stream():
    # FIPS 202: SHAKE-128 of the empty message begins 7f 9c 2b a4 e8 8f 82 7d.
    assert draws.integers("", 2, 2**32) == [0xA42B9C7F, 0x7D828FE8]


def test_snapshot_of_the_scale_questions():
    digests = [store.question_digest(case.question()) for case in cases.load(["scale"])]
    assert digests == [
        "d1e92a83f42f7997",
        "e0b9a9bfa149d1d6",
        "b80b6455ed300705",
        "806c693280adeecb",
        "5616a8e8568dae6c",
    ]


@pytest.mark.parametrize("id_", ["bitterling-ca", "binary-records-mca", "ring-ca-cut"])
def test_the_full_svd_agrees_with_the_certifier(id_):
    question = BY_ID[id_].question()
    true = store.numbers(cases.stored(BY_ID[id_].suite)[id_])
    found = {key: x.tolist() for key, x in full_svd.record(question)["answer"].items()}
    true = {key: true[key] for key in found}
    assert len(found["singular_values"]) == len(true["singular_values"])
    assert min(conditioning.digits(found, true, question["n_dims"]).values()) > 12


@pytest.mark.parametrize(
    ("id_", "holds"),
    [
        ("empty-row-ca", lambda a: np.isnan(a["row_coordinates"][1]).all() and a["df"] == 4),
        ("independent-ca", lambda a: a["chi2"] == 0 and not a["singular_values"].any()),
        ("blocks-ca", lambda a: a["singular_values"][0] == 1),
        ("null-dimension-ca", lambda a: a["singular_values"][2] == 0),
        ("average-row-ca", lambda a: not a["row_coordinates"][3].any()),
        ("ring-ca-cut", lambda a: a["singular_values"][2] == a["singular_values"][3]),
        ("saturated-quasi-independence", lambda a: a["df"] == 0 and "p_value" not in a),
        ("split-quasi-independence", lambda a: a["df"] == 2),
        ("forced-zeros-quasi-independence", lambda a: (a["df"], a["df_adjusted"]) == (8, 3)),
        ("one-way-quasi-symmetry", lambda a: not a["expected"][1:, 0].any()),
        ("free-margins-boundary-symmetry", lambda a: not a["expected"][2:, :2].any()),
        ("tied-planes-skew-ca-cut", lambda a: len(set(a["singular_values"][:4])) == 1),
        ("copies-mca", lambda a: (a["singular_values"] == 0).sum() == 7),
        ("traits-mca", lambda a: 0 < a["benzecri_shares"].sum() < 0.9),
        (
            "passive-specific-mca",
            lambda a: (a["greenacre_inertias"] > a["benzecri_inertias"]).all(),
        ),
        ("two-rows-ca", lambda a: a["supplementary_row_squared_cosines"].min() < 0.5),
        ("graded-12-ca", lambda a: a["row_weights"].min() < 1e-11),
        ("nearly-tied-8-ca", lambda a: 0 < -np.diff(a["singular_values"])[0] < 1e-8),
        ("nearly-split-11-ca", lambda a: 0 < 1 - a["singular_values"][0] < 1e-11),
        ("nearly-independent-9-ca", lambda a: 0 < a["singular_values"][0] < 1e-9),
    ],
)
def test_a_case_has_the_feature_that_it_is_named_for(id_, holds):
    assert holds(BY_ID[id_].answer())


def test_every_quantity_is_asked():
    assert {name for case in ALL for name in case.asked} == set(QUANTITIES) - {"eigenvalues"}


def test_the_integers_overflow_where_their_names_say():
    def sizes(name):
        f = np.array(BY_ID[f"{name}-ca"].question()["counts"], dtype=object)
        margins = max(f.sum(0)), max(f.sum(1))
        return f.max(), max(margins), f.sum(), margins[0] * margins[1]

    assert sizes("int32-products")[2] < 2**31 < sizes("int32-products")[3]
    assert sizes("int32-total")[1] < 2**31 < sizes("int32-total")[2]
    assert 2**31 - 200 < sizes("int64-products")[0] < 2**31 and sizes("int64-products")[3] > 2**64


def test_new_records_lack_a_category():
    for question in (case.question() for case in cases.load("edge")):
        if records := question.get("new_records"):
            seen = [set(column) for column in zip(*records, strict=True)]
            known = list(map(set, question["categories"]))
            assert seen != known and all(map(set.issubset, seen, known)), question["id"]


def test_the_corrected_mobility_table_has_ids_of_its_own():
    old, new = (
        BY_ID[f"{x}-mobility-ca"].question()["counts"] for x in ("occupational", "corrected")
    )
    assert new == paper_tables.load("occupational_mobility").counts.tolist()
    assert np.not_equal(old, new).sum() == 6


def test_the_panel_records_are_the_panel():
    question = BY_ID["plewis-panel-mca"].question()
    seen = Counter(("".join(record[:2]), "".join(record[2:])) for record in question["records"])
    states = sorted({before for before, _ in seen})
    table = [[seen[before, after] for after in states] for before in states]
    assert table == paper_tables.load("plewis_panel").counts.tolist()


def test_skew_planes_turn_as_stated():
    question = BY_ID["odd-skew-ca-symmetry"].question()
    answer = methods.solve(question)
    rows, cols, values, d = (
        np.array(answer[key], dtype=float)
        for key in ("row_coordinates", "col_coordinates", "singular_values", "row_weights")
    )
    x, y, f = rows[:, 0::2], rows[:, 1::2], np.array(question["counts"])
    areas = (x / values[::2]) @ y.T - (y / values[::2]) @ x.T
    np.testing.assert_allclose(areas * np.outer(d, d), (f - f.T) / 2 / f.sum(), atol=1e-16)
    np.testing.assert_array_equal(cols[:, :2], np.c_[y[:, 0], -x[:, 0]])
