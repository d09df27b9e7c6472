"""Mistakes in what was analysed. Each is a changed question, which refca's engine answers."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

import refca
from refca.conformance.adapters import engine
from refca.conformance.causes.derived_mistakes import SPANNED, within
from refca.conformance.causes.mca_mistakes import adjusted
from refca.conformance.causes.mistakes import Mistake
from refca.conformance.grading.answers import Answer
from refca.conformance.grading.quantities import CONTRIBUTIONS, COUNTS, POINTS, SIDES, point_set
from refca.conformance.grading.target import Target, of_answer
from refca.conformance.suites.questions import Question
from refca.core.arrays import Matrix, ratio
from refca.core.errors import InputError

SUBSETS = ("subset_ca", "specific_mca")
OWN_MARGINS = "own-margins", "the subset is analysed as a table by itself, with margins of its own"


def of_input(answer: Answer, target: Target) -> Iterator[Mistake]:
    """All the changes that apply to the question of a case."""
    case = {key: x for key, x in target.question.items() if key not in ("row_order", "col_order")}
    case["method"] = case["method"].removeprefix("relabelled_")
    for code, text, other in _questions(case, target):
        with suppress(InputError):  # that mistake gives no answer on this case
            yield Mistake(code, text, answer, _solved(other, target))
    for text, other in _made_active(case):
        wrong = _solved(other, target, split=True)
        yield Mistake("made-active", text, answer, wrong)
        weighed = {}
        for name in filter(target.asks, CONTRIBUTIONS):
            factors = wrong.values[w := f"{point_set(name)}_weights"] / target.values[w]
            weighed[name] = target.values[name] * factors[:, None]
        yield Mistake("made-active", text, answer, wrong.but(**weighed))
    if target.others:
        yield from _of_all_dimensions(answer, target, _solved(case | {"n_dims": None}, target))
    if case["method"] in SUBSETS and len(target.rows.kept) == len(target.rows.labels):
        yield from _of_columns_left_out(answer, target)
    if "missing" in case:
        total = engine.indicator(case).shape[1] / len(case["variables"]) - 1
        shares = target.values["singular_values"] ** 2 / total
        wrong = target.but(total_inertia=total, inertia_shares=shares)
        text = "the total inertia is taken as J / Q - 1, which does not hold with missing values"
        yield Mistake("missing", text, answer, wrong, kind="wrong")


def _of_columns_left_out(answer: Answer, target: Target) -> Iterator[Mistake]:
    tables, values = _tables(target.question), target.values
    if (rows := tables.get("supplementary_rows")) is not None:
        profiles = tables["counts"] / tables["counts"].sum(axis=0)
        standard = ratio(profiles.T @ values["row_coordinates"], values["singular_values"] ** 2)
        wrong = target.but(supplementary_row_coordinates=rows @ standard / rows.sum(1)[:, None])
        text = "a new row is placed at the mean of all its columns, even those outside the subset"
        yield Mistake("uncentred", text, answer, wrong)


def _questions(case: Question, target: Target) -> Iterator[tuple[str, str, Question]]:
    plain = {"method": "ca", "n_dims": target.n_dims}
    if case.get("case_weights"):
        yield "case-weights", "the case weights are not used", case | {"case_weights": None}
    if case["method"] == "integer_mca":
        counts = {"counts": case["records"]}
        if (new := case.get("new_records")) and all(map(any, new)):
            counts["supplementary_rows"] = new
        yield "codes", "integer categories are read as counts", plain | counts
    for rule in ("category", "passive", "skipped") if "missing" in case else ():
        other = case | {"missing": rule, "new_records": None, "supplementary_variables": None}
        yield "missing", f'another rule for missing values: "{rule}"', other
    if case["method"] not in SUBSETS:
        return
    whole: Question = case | {"method": "ca" if "counts" in case else "mca", "passive": []}
    yield "whole", "the values are of the whole analysis, not of the subset", whole
    rows, cols = (np.isin(range(len(x.labels)), x.kept) for x in (target.rows, target.cols))
    text = "a supplementary profile is taken over the subset alone"
    tables = _tables(case)
    masks = {"supplementary_rows": cols, "supplementary_cols": rows[:, None]}
    cut = {key: tables[key] * mask for key, mask in masks.items() if key in tables}
    subset = {"method": "subset_ca", "kept_rows": rows, "kept_cols": cols}
    yield "own-margins", text, plain | tables | cut | subset
    parts: dict[str, Any] = {
        "counts": np.ix_(rows, cols),
        "supplementary_rows": (..., cols),
        "supplementary_cols": rows,
    }
    yield *OWN_MARGINS, plain | {key: x[parts[key]] for key, x in tables.items()}


def _tables(case: Question) -> dict[str, Matrix]:
    """The counts and the supplementary rows and columns; for records, as indicator tables."""
    if "counts" in case:
        return {key: np.array(case[key]) for key in COUNTS if key in case}
    new = case | {"records": case.get("new_records"), "case_weights": None}
    more = {"supplementary_rows": engine.indicator(new)} if new["records"] else {}
    return {"counts": engine.indicator(case)} | more


def _made_active(case: Question) -> Iterator[tuple[str, Question]]:
    bare = {k: x for k, x in case.items() if not k.startswith(("supplementary", "new_"))}
    text = "the supplementary {} take part in the margins"
    if case["method"] == "ca":
        for key, stack in ("rows", np.vstack), ("cols", np.hstack):
            if more := case.get(f"supplementary_{key}"):
                counts = stack([case["counts"], more])
                yield text.format(key.replace("cols", "columns")), bare | {"counts": counts}
    elif case["method"] == "mca" and (more := case.get("supplementary_variables")):
        names = case["variables"] + case["supplementary_variable_labels"]
        records = [a + b for a, b in zip(case["records"], more, strict=True)]
        yield text.format("variables"), bare | {"records": records, "variables": names}


def _of_all_dimensions(answer: Answer, target: Target, whole: Target) -> Iterator[Mistake]:
    count, omega = target.values["row_coordinates"].shape[1], whole.values["singular_values"]
    stretched = {x: whole.values[x] * omega for x in POINTS[2:] if x in whole.values}
    for points in whole, whole.but(**stretched):
        spanned = {k: x for k, x in within(points, len(omega)).items() if "supplementary" in k}
        found = {k: x[:, :count] if x.ndim > 1 else x for k, x in spanned.items()}
        yield Mistake(*SPANNED, answer, target.but(**found))
    if "benzecri_inertias" not in target.values:
        return
    q, more = len(target.question["variables"]), target.others.get("supplementary_variable")
    counts = {len(target.cols.labels), len(omega), target.n_dims, q - 1, q + 1}
    for p in sorted(counts - {1, q} | ({q + len(more.labels)} if more else set())):
        text = f"the adjustment counts {p} variables, and there are {q}"
        wrong = adjusted(omega**2, p, len(target.cols.kept))
        yield Mistake("variable-count", text, answer, target.but(**wrong))
    if target.question["method"] == "specific_mca":
        alone = refca.ca(engine.indicator(target.question)[:, target.cols.kept]).eigenvalues
        for part in alone, alone[: target.n_dims]:
            wrong = adjusted(part, q, len(target.cols.kept))
            yield Mistake(*OWN_MARGINS, answer, target.but(**wrong))


def _solved(case: Question, like: Target, split: bool = False) -> Target:
    """Answer a question, leaving out the points that `like` does; if `split`, further ones too."""
    found, labels = engine.solve(case), {}
    for points, side in zip(SIDES, (like.rows, like.cols), strict=True):
        if split:
            size = len(side.labels)
            found = {k: x[:size] if point_set(k) == points else x for k, x in found.items()}
        weights = found[f"{points}_weights"]
        if len(weights) == len(side.labels):
            weights[~np.isin(range(len(weights)), side.kept)] = np.nan
        labels[f"{points}_labels"] = list(map(str, range(len(weights))))
    return of_answer(case | labels | {"n_dims": like.n_dims}, found)
