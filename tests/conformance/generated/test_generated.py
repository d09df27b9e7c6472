"""Generated cases reach every structure, accuse no right program, and shrink when they fail."""

import hashlib
import json
import os
from functools import cache

import numpy as np
import pytest

from refca import InputError
from refca.conformance import generated, load
from refca.conformance.adapters import engine
from refca.conformance.generated import shrinking
from refca.conformance.generated.well_posed import max_dimensions
from refca.conformance.grading.answers import read_answer
from refca.conformance.grading.comparison import compare
from refca.conformance.grading.target import of_case
from refca.conformance.suites.questions import complete, records
from tests.conformance import package, textbook
from tests.conformance.grading.test_right_implementations import RIGHT

COUNT = int(os.environ.get("REFCA_GENERATED", "5"))  # for each method; see docs/generated.md
FIXED = {case.id: case for case in load()}


def failed(solve, case):
    """The quantities that are wrong. No cause is sought, which saves time."""
    if (given := solve(case.question())) is None:
        return []
    scores = compare(read_answer(given, case.id, case.question()), of_case(case), 8)
    return [name for name, score in scores.items() if not score.passed]


@cache
def sample(method):
    return generated.cases(60, 0, [method])


@pytest.mark.parametrize("method", generated.METHODS)
def test_no_right_implementation_fails(method):
    right = RIGHT | {"package": package.solve}
    assert len(right) == 10
    cases = generated.cases(COUNT, 1, [method])
    found = {(name, x.id): failed(solve, x) for x in cases for name, solve in right.items()}
    assert {key: names for key, names in found.items() if names} == {}


def test_every_method_is_generated():
    assert set(generated.METHODS) == {case.method for case in FIXED.values()}


def test_snapshot_of_the_questions():
    """A released id keeps its question, so this digest must not change."""
    text = json.dumps([case.question() for case in generated.cases(20, 7)], sort_keys=True)
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "56a04821925971e0"


def test_an_id_gives_the_same_case_again_whatever_the_count():
    case = generated.cases(3, 12, ["specific_mca"])[2]
    assert case.id == "random-specific-mca-12-3"
    assert generated.by_id(case.id).question() == case.question()
    assert generated.cases(9, 12, ["specific_mca"])[2].question() == case.question()
    other = generated.by_id("random-specific-mca-13-3").question()
    assert other["records"] != case.question()["records"]


@pytest.mark.parametrize(
    "id_", ["vote-ca", "random-ca-1", "random-pca-1-1", "random-ca-01-1", "random-ca-1-0"]
)
def test_other_ids_are_not_generated(id_):
    assert generated.by_id(id_) is None


@pytest.mark.parametrize(("count", "seed"), [(-1, 0), (1, -1), (1.5, 0), (1, True), (1, "7")])
def test_a_bad_count_or_seed_is_refused(count, seed):
    with pytest.raises(InputError, match="whole number"):
        generated.cases(count, seed)


def unused_category(question):
    seen = map(set, zip(*question["records"], strict=True))
    return any(set(x) != y for x, y in zip(question["categories"], seen, strict=True))


def new_row_first(question):
    return question.get("row_order", [""])[0].startswith("new")


@pytest.mark.parametrize(
    ("method", "holds"),
    [
        ("ca", lambda q: np.shape(q["counts"]) == (2, 2) and np.sum(q["counts"]) > 1000),
        ("ca", lambda q: not np.any(q["counts"], axis=0).all() and "supplementary_rows" in q),
        ("ca", lambda q: np.linalg.matrix_rank(q["counts"]) == 1),
        ("ca", new_row_first),
        ("relabelled_ca", lambda q: isinstance(q["col_labels"][0], bool)),
        ("subset_ca", lambda q: sum(q["kept_cols"]) == 1),
        ("mca", unused_category),
        ("mca", lambda q: len(q["records"]) == 2),
        ("mca", lambda q: min(map(len, q["categories"])) == 1),
        ("mca", lambda q: 0 in (q["case_weights"] or ()) and "supplementary_numeric" in q),
        ("mca", lambda q: any(len(x) == 1 for x in q.get("supplementary_categories", ()))),
        ("relabelled_mca", lambda q: q["categories"][0] == [True, False]),
        ("specific_mca", lambda q: len(q["passive"]) == len(q["col_labels"]) - 1),
        ("incomplete_mca", lambda q: any(set(record) == {None} for record in q["records"])),
        ("qha", lambda q: q["periods"] == 1),
    ],
)
def test_sixty_cases_reach_a_structure(method, holds):
    assert any(holds(case.question()) for case in sample(method))


def skipping_the_first_axis(case):
    """Decompose the table itself and drop one axis, which need not be the trivial one."""

    def without_first(s, k):
        return tuple(x[..., 1:] for x in textbook.svd(s, k + 1))

    return textbook.solve(case, decompose=without_first, centre=False)


def with_32_bit_margins(case):
    f = np.array(case["counts"])
    if f.shape != (2, 2) or f.dtype != int:
        return None
    margins = np.prod([*f.sum(0), *f.sum(1)], dtype=np.int32)
    return {"chi2": f.sum() * float(f[0, 0] * f[1, 1] - f[0, 1] * f[1, 0]) ** 2 / margins}


def with_labels_by_position(case):
    """Right numbers, under the labels of the first rows of the combined table."""
    answer = engine.solve(case)
    labels = case.get("row_order", case["row_labels"])[: len(case["row_labels"])]
    return {"row_coordinates": {"values": answer["row_coordinates"], "labels": labels}}


@pytest.mark.parametrize(
    ("method", "solve", "quantity", "fixed", "size"),
    [
        ("mca", skipping_the_first_axis, "row_coordinates", "two-groups-mca", 4),
        ("independence", with_32_bit_margins, "chi2", "large-two-by-two-independence", 2),
        ("ca", with_labels_by_position, "row_coordinates", "new-first-ca", 2),
    ],
)
def test_a_structural_bug_is_found_and_shrunk(method, solve, quantity, fixed, size):
    def fails(case):
        return quantity in failed(solve, case)

    assert fails(FIXED[fixed])
    case = next(filter(fails, sample(method)))
    small = generated.shrink(case, fails)
    assert small.id == case.id and fails(small) and not failed(engine.solve, small)
    assert len(small.question()["row_labels"]) <= size


@pytest.mark.parametrize("method", generated.METHODS)
def test_every_step_of_shrinking_is_a_valid_case(method):
    steps = []

    def fails_now_and_then(case):
        steps.append(failed(engine.solve, case))
        return len(steps) % 3 > 0

    case = max(sample(method)[:3], key=lambda x: len(x.question()["row_labels"]))
    generated.shrink(case, fails_now_and_then)
    assert steps and not any(steps)


def test_shrinking_keeps_what_the_failure_needs():
    small = generated.shrink(FIXED["unused-category-mca"], lambda x: unused_category(x.question()))
    question = small.question()
    assert (len(question["records"]), len(question["variables"]), question["n_dims"]) == (2, 2, 1)


def test_shrinking_gives_up_after_its_attempts():
    case, calls = FIXED["traits-mca"], []
    assert generated.shrink(case, calls.append) is case
    assert len(calls) == shrinking.ATTEMPTS


@pytest.mark.parametrize("id_", ["graded-4-ca", "noise-300x200-ca", "square-reconstitute-1"])
def test_some_cases_are_not_shrunk(id_):
    assert generated.shrink(FIXED[id_], lambda _: True) is FIXED[id_]


TABLE = {"counts": [[5, 0, 2], [1, 0, 7], [3, 0, 3]]}
SPLIT = {"counts": [[9, 4, None], [3, 8, None], [None, None, 7]]}


@pytest.mark.parametrize(
    ("method", "keys", "dimensions"),
    [
        ("ca", TABLE, 1),
        ("ca", TABLE | {"supplementary_rows": [[1, 1, 1]]}, 0),
        ("ca", TABLE | {"supplementary_rows": [[0, 0, 0]]}, 0),
        ("quasi_ca", SPLIT | {"weights": "margins"}, 2),
        ("quasi_ca", SPLIT | {"weights": "completed"}, 0),
        ("mca", records(["aa", "ab", "ba", "bb"]), 2),
        ("mca", records(["a", "b", "c"]), 0),
        ("mca", records(["aa", "ab", "ba"], [1, 1, 0]) | {"new_records": ["ba"]}, 0),
        ("mca", records(["aa", "ab", "ba"]) | {"supplementary_numeric": [[4]] * 3}, 0),
        ("specific_mca", records(["aa", "ab", "ba", "bb"]) | {"passive": [["v1", "a"]]}, 2),
    ],
)
def test_a_question_without_a_unique_answer_has_no_dimensions(method, keys, dimensions):
    assert max_dimensions(complete(method, {"method": method} | keys)) == dimensions
