"""Decide whether a question has a unique answer, so that no right program can fail it."""

import numpy as np
from numpy import ndarray as Array
from scipy.sparse import block_array
from scipy.sparse.csgraph import connected_components

from refca.conformance.suites import questions
from refca.conformance.suites.questions import Question, category_pairs

FACTORS = ("alpha-beta", "completed")  # the weightings that need the row and column factors


def max_dimensions(question: Question) -> int:
    """The largest `n_dims` that may be asked, or 0 if the question has no unique answer."""
    from refca.conformance.certify.methods import table_of

    method, f = question["method"], np.nan_to_num(np.array(table_of(question), dtype=float))
    rows, cols = f.any(axis=1), f.any(axis=0)
    if min(rows.sum(), cols.sum()) < 2 or not _can_place_supplementary(question, rows, cols):
        return 0
    if method in questions.SQUARE_METHODS:
        return int((rows | cols).sum()) // 2 * 2 * bool(np.triu(f + f.T, 1).any())
    if method == "generalized_ca":
        return min(f.shape) * all(question["row_weights"] + question["col_weights"])
    if method in questions.INCOMPLETE_METHODS and not _can_fit(question, f):
        return 0
    if "records" in question:
        free = _free_categories(question, cols)
    elif method == "qha":
        visits = f.reshape(len(f), -1, len(question["states"])) > 0  # subject × period × state
        # If no one changes state between two "exact" periods, a program may merge them.
        if question["periods"] == "exact" and not np.diff(visits, axis=1).any(axis=(0, 2)).all():
            return 0
        free = cols.sum() - visits.shape[1]  # the columns of a period add up to a constant
    else:
        kept = (question.get("kept_rows", True) & rows), (question.get("kept_cols", True) & cols)
        free = min(cols.sum() - 1, *map(np.sum, kept))
    return int(min(rows.sum() - 1, free))


def _can_place_supplementary(question: Question, rows: Array, cols: Array) -> bool:
    """A supplementary point needs a total, and no count in an empty row or column."""
    new_rows = np.array(question.get("supplementary_rows", [cols])) > 0
    new_cols = np.array(question.get("supplementary_cols", rows[:, None])).T > 0
    for new, active in (new_rows, cols), (new_cols, rows):
        if not new.any(axis=1).all() or new[:, ~active].any():
            return False
    for key, of in ("new_records", "records"), ("supplementary_variables",) * 2:
        if key in question:  # each of their categories needs an active record with a weight
            known = {x for i in np.flatnonzero(rows) for x in enumerate(question[of][i])}
            if any(x not in known for record in question[key] for x in enumerate(record)):
                return False
    numbers = np.array(question.get("supplementary_numeric", np.arange(len(rows))))[rows]
    return bool(np.ptp(numbers, axis=0).all()) and sum(question.get("case_weights") or [2]) > 1


def _can_fit(question: Question, f: Array) -> bool:
    """Whether the modelled cells determine all that the method needs from the fit."""
    modelled = ~np.array(question["exclude"])
    counted = modelled & (f > 0)
    if any((f.any(axis) != counted.any(axis)).any() for axis in (0, 1)):
        return False  # some row or column has counts, but none that is modelled
    if question["method"] != "reconstitute" and question.get("weights") not in FACTORS:
        return True
    # The row and column factors are finite and unique only if this graph is strongly connected.
    graph = block_array([[None, modelled], [counted.T, None]])
    return bool(connected_components(graph, connection="strong")[0] == 1)


def _free_categories(question: Question, used: Array) -> int:
    """The rank that the active categories of an MCA can reach."""
    variables, rule = question["variables"], question.get("missing")
    pairs = category_pairs(variables, question["categories"])
    passive = question.get("passive", [pair for pair in pairs if pair[1] is None])
    pairs = [pair for pair, has_records in zip(pairs, used, strict=True) if has_records]
    if len(variables) < 2 or {v for v, x in pairs if x is not None} != set(variables):
        return 0
    if rule and not any(None in record for record in question["records"]):
        return 0
    if rule == "skipped":
        return len(pairs) - 1
    if question.get("passive") == [] or any(pair not in pairs for pair in passive):
        return 0
    passive = [] if rule == "category" else passive
    return len(pairs) - len(passive) - len(set(variables) - {v for v, _ in passive})
