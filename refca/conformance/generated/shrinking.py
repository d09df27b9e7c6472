"""Reduce a failing question by removing rows, columns, records, variables and options."""

from collections.abc import Callable, Iterator
from typing import Any

from refca.conformance.generated.well_posed import max_dimensions
from refca.conformance.suites.questions import SQUARE_METHODS, Question, categories_of, complete

ATTEMPTS = 60  # the implementation is run at most this many times

# For each list of labels: the keys with one entry per label, and the tables with one column each.
PARTS = {
    "supplementary_numeric_labels": ("", "supplementary_numeric"),
    "supplementary_variable_labels": ("", "supplementary_variables"),
    "supplementary_col_labels": ("", "supplementary_cols"),
    "supplementary_row_labels": ("supplementary_rows new_records", ""),
    "variables": ("categories", "records new_records"),
    "row_labels": (
        "counts model_counts exclude row_weights kept_rows records case_weights "
        "supplementary_cols supplementary_variables supplementary_numeric",
        "free_margins",
    ),
    "col_labels": ("col_weights kept_cols", "counts model_counts exclude supplementary_rows"),
}


def smallest(question: Question, fails: Callable[[Question], bool]) -> Question:
    """Take the first reduction that still fails, and repeat until none does."""
    tried: list[Question] = []
    passed_over: set[tuple[str, str]] = set()

    def first_failing(question: Question) -> Question | None:
        # Reductions that did not fail before come last, because they seldom do later.
        for step, smaller in sorted(_reductions(question), key=lambda x: x[0] in passed_over):
            if len(tried) < ATTEMPTS and (valid := _valid(smaller)) and valid not in tried:
                tried.append(valid)
                if fails(valid):
                    return valid
                passed_over.add(step)
        return None

    while not question.get("order") and (smaller := first_failing(question)):
        question = smaller
    return question


def _reductions(question: Question) -> Iterator[tuple[tuple[str, str], Question]]:
    """Each way to remove something, with a name for it. Halves come before single items."""
    square = question["method"] in SQUARE_METHODS
    for key in PARTS:
        labels = question.get(key, [])
        size = len(labels) * (key != "col_labels" or ("counts" in question and not square))
        while size:
            for start in range(0, len(labels), size):
                gone = range(start, start + size)
                smaller = _without(question, key, gone)
                smaller = _without(smaller, "col_labels", gone) if square else smaller
                yield (key, str(labels[start : start + size])), smaller
            size //= 2
    simpler: Question = {
        "case_weights": None,
        "row_order": None,
        "col_order": None,
        "free_margins": [],
    }
    for key, value in (simpler | {"n_dims": 1 + square}).items():
        if question.get(key, value) != value:
            yield (key, ""), question | {key: value}


def _without(question: Question, labels: str, gone: range) -> Question:
    def rest(items: Any) -> list[Any]:
        return [x for k, x in enumerate(items) if k not in gone]

    lists, tables = (names.split() for names in PARTS[labels])
    smaller = question | {key: rest(question[key]) for key in (labels, *lists) if question.get(key)}
    smaller |= {key: list(map(rest, question[key])) for key in tables if question.get(key)}
    if labels == "row_labels" and smaller.get("records"):  # a category goes with its last record
        before, after = categories_of(question["records"]), categories_of(smaller["records"])
        smaller["categories"] = [
            [x for x in listed if x in new or x not in old]
            for listed, old, new in zip(question["categories"], before, after, strict=True)
        ]
    return smaller


def _valid(question: Question) -> Question | None:
    """Remove what refers to the parts that are gone. Return None if no unique answer is left."""
    keys = dict(question)
    if not (keys["row_labels"] and keys.get("variables", keys["col_labels"])):
        return None
    for labels, (lists, tables) in PARTS.items():
        if keys.get(labels) == []:
            keys = {k: x for k, x in keys.items() if k not in f"{labels} {lists} {tables}".split()}
    if "supplementary_variables" not in keys:
        keys = {k: x for k, x in keys.items() if not k.startswith("supplementary_categor")}
    if spells := keys.get("spells"):
        kept = [k for k, subject in enumerate(spells["ids"]) if subject in keys["row_labels"]]
        keys["spells"] = {name: [column[k] for k in kept] for name, column in spells.items()}
    if "passive" in keys:
        categories = dict(zip(keys["variables"], keys["categories"], strict=True))
        keys["passive"] = [[v, x] for v, x in keys["passive"] if x in categories.get(v, ())]
    for side in "row", "col":
        present = [
            x for key in PARTS if ("row" in key) == (side == "row") for x in keys.get(key, ())
        ]
        if order := [x for x in keys.pop(f"{side}_order", None) or () if x in present]:
            keys[f"{side}_order"] = order
    if not (most := max_dimensions(complete(keys["method"], keys))):
        return None
    return keys | ({"n_dims": min(keys["n_dims"], most)} if "n_dims" in keys else {})
