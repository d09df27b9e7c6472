"""Turn the short definition of a case into its full question."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

Question = dict[str, Any]

WEIGHTINGS = ("margins", "modelled", "alpha-beta", "completed")
SQUARE_METHODS = ("symmetry", "quasi_symmetry", "skew_ca")  # row i and column i are one state
INCOMPLETE_METHODS = ("quasi_independence", "quasi_ca", "reconstitute")


class Entry(NamedTuple):
    """The definition of a case, without its suite and its answer."""

    id: str
    method: str
    description: str
    inputs: Callable[[], Question]


@dataclass(frozen=True)
class Data:
    """A named data set, which several cases can share.

    `content` is a table of counts, or a dict with keys of a question, or a function that returns
    either.
    """

    name: str
    description: str
    content: Any

    def ask(self, method: str, variant: str = "", **options: Any) -> Entry:
        """Define a case with the id "name-method-variant". `options` are keys of its question."""
        words = [self.name, method.replace("_", "-"), variant]
        return Entry(
            "-".join(filter(None, words)),
            method,
            self.description,
            lambda: complete(method, self._keys() | options),
        )

    def quasi_ca(self, weightings: Sequence[str] = WEIGHTINGS, **options: Any) -> list[Entry]:
        """Define a case of quasi-CA for each weighting."""
        return [self.ask("quasi_ca", name, weights=name, **options) for name in weightings]

    def _keys(self) -> Question:
        content = self.content() if callable(self.content) else self.content
        return content if isinstance(content, dict) else {"counts": content}


def records(
    rows: Sequence[Sequence[Any]],
    weights: Sequence[float] | None = None,
    variables: Sequence[str] = (),
) -> Question:
    """The data of an MCA. A record may be written as a word with one letter for each variable."""
    categories = categories_of(rows)
    return {
        "records": [list(row) for row in rows],
        "variables": variables or numbered("v", len(categories)),
        "categories": categories,
        "case_weights": weights,
        "row_labels": numbered("r", len(rows)),
    }


def histories(
    lives: Sequence[Sequence[tuple[str, float]]], weights: Sequence[float] | None = None
) -> Question:
    """The data of a QHA, from each subject's pairs of (state, end time). All begin at time 0."""
    ids = numbered("s", len(lives))
    spells = [
        (subject, life[k - 1][1] if k else 0, end, state)
        for subject, life in zip(ids, lives, strict=True)
        for k, (state, end) in enumerate(life)
    ]
    columns = dict(zip(("ids", "starts", "ends", "states"), zip(*spells, strict=True), strict=True))
    return {"spells": columns, "case_weights": weights, "row_labels": ids}


def complete(method: str, keys: Question) -> Question:
    """Add the labels and the other keys that follow from the data. A second call changes nothing.

    `exclude` may be given as "diagonal", or as a list of that word and of (row, column) tuples.
    """
    if "records" in keys:
        if keys.get("missing") == "skipped":
            keys["categories"] = [[x for x in xs if x is not None] for xs in keys["categories"]]
        keys["col_labels"] = _category_labels(keys["variables"], keys["categories"])
    if method == "qha":
        periods, ends = keys["periods"], set(keys["spells"]["ends"])
        count = len(periods) - 1 if isinstance(periods, list) else periods
        names = numbered("period ", len(ends) if periods == "exact" else count)
        keys["states"] = sorted(set(keys["spells"]["states"]))
        keys["col_labels"] = [f"{state} @ {name}" for name in names for state in keys["states"]]
    _complete_supplementary(keys)
    if "counts" not in keys:
        return keys
    counts, square = keys["counts"], method in SQUARE_METHODS
    keys.setdefault("row_labels", numbered("s" if square else "r", len(counts)))
    keys.setdefault("col_labels", numbered("s" if square else "c", len(counts[0])))
    if method in ("symmetry", "skew_ca"):
        keys.setdefault("free_margins", [])
    cells = keys.get("exclude", [])
    cells = [cells] if isinstance(cells, str) else cells
    if method in INCOMPLETE_METHODS and not any(isinstance(row, list) for row in cells):
        keys["exclude"] = [
            [
                count is None or (i, j) in cells or (i == j and "diagonal" in cells)
                for j, count in enumerate(row)
            ]
            for i, row in enumerate(counts)
        ]
    return keys


def _complete_supplementary(keys: Question) -> None:
    for key in "supplementary_rows", "new_records":
        if rows := keys.get(key):
            keys[key] = [list(row) for row in rows]
            keys.setdefault("supplementary_row_labels", numbered("new-r", len(rows)))
    if rows := keys.get("supplementary_cols"):
        keys.setdefault("supplementary_col_labels", numbered("new-c", len(rows[0])))
    if rows := keys.get("supplementary_variables"):
        keys["supplementary_variables"] = [list(row) for row in rows]
        names = keys.setdefault("supplementary_variable_labels", numbered("w", len(rows[0])))
        categories = keys["supplementary_categories"] = categories_of(rows)
        keys["supplementary_category_labels"] = _category_labels(names, categories)
    if rows := keys.get("supplementary_numeric"):
        keys.setdefault("supplementary_numeric_labels", numbered("x", len(rows[0])))


def categories_of(rows: Sequence[Sequence[Any]]) -> list[list[Any]]:
    """The sorted categories of each variable, with a missing value last."""
    return [
        sorted(set(x) - {None}) + [None] * (None in x) for x in map(list, zip(*rows, strict=True))
    ]


def category_pairs(names: Sequence[str], categories: list[list[Any]]) -> list[list[Any]]:
    """The [variable, category] of each column of the indicator table."""
    return [[name, x] for name, levels in zip(names, categories, strict=True) for x in levels]


def _category_labels(names: Sequence[str], categories: list[list[Any]]) -> list[str]:
    pairs = category_pairs(names, categories)
    return [f"{name}={'missing' if x is None else x}" for name, x in pairs]


def numbered(stem: str, count: int) -> list[str]:
    """Labels such as "r1", "r2", "r3"."""
    return [f"{stem}{k + 1}" for k in range(count)]
