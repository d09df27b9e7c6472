"""Turn a short definition of a case into its question."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

Question = dict[str, Any]

WEIGHTINGS = ("margins", "modelled", "alpha-beta", "completed")


class Entry(NamedTuple):
    """A case, before it has a suite and an answer."""

    id: str
    method: str
    description: str
    inputs: Callable[[], Question]


@dataclass(frozen=True)
class Data:
    """A named input, of which several things can be asked.

    `content` is the counts, or the keys of a question, or a function that makes either. An input
    that came after release a0c40c6 is `like` some of that release's: how the ids of the same
    method begin, and whole ids of any method.
    """

    name: str
    description: str
    content: Any

    def ask(self, method: str, variant: str = "", **options: Any) -> Entry:
        """One case. `exclude` may be "diagonal", or a list of that and of (row, column) places."""
        words = [self.name, method.replace("_", "-"), variant]
        return Entry(
            "-".join(filter(None, words)),
            method,
            self.description,
            lambda: _question(method, self._keys() | options),
        )

    def quasi_ca(self, weightings: Sequence[str] = WEIGHTINGS, **options: Any) -> list[Entry]:
        """Quasi-CA under each weighting."""
        return [self.ask("quasi_ca", name, weights=name, **options) for name in weightings]

    def _keys(self) -> Question:
        content = self.content() if callable(self.content) else self.content
        return content if isinstance(content, dict) else {"counts": content}


def records(
    rows: Sequence[Sequence[Any]],
    weights: Sequence[float] | None = None,
    variables: Sequence[str] = (),
) -> Question:
    """The input of MCA. A record may be a word, with one letter a variable."""
    categories = _categories(rows)
    return {
        "records": [list(row) for row in rows],
        "variables": variables or _numbered("v", len(categories)),
        "categories": categories,
        "case_weights": weights,
        "row_labels": _numbered("r", len(rows)),
    }


def histories(
    lives: Sequence[Sequence[tuple[str, float]]], weights: Sequence[float] | None = None
) -> Question:
    """The input of QHA, from each subject's (state, time at which it ends). All begin at 0."""
    ids = _numbered("s", len(lives))
    spells = [
        (subject, life[k - 1][1] if k else 0, end, state)
        for subject, life in zip(ids, lives, strict=True)
        for k, (state, end) in enumerate(life)
    ]
    columns = dict(zip(("ids", "starts", "ends", "states"), zip(*spells, strict=True), strict=True))
    states = sorted(set(columns["states"]))
    return {"spells": columns, "states": states, "case_weights": weights, "row_labels": ids}


def _question(method: str, keys: Question) -> Question:
    if "records" in keys:
        if keys.get("missing") == "skipped":
            keys["categories"] = [[x for x in xs if x is not None] for xs in keys["categories"]]
        keys["col_labels"] = _category_labels(keys["variables"], keys["categories"])
    if method == "qha":
        periods, ends = keys["periods"], set(keys["spells"]["ends"])
        count = len(periods) - 1 if isinstance(periods, list) else periods
        names = _numbered("period ", len(ends) if periods == "exact" else count)
        keys["col_labels"] = [f"{state} @ {name}" for name in names for state in keys["states"]]
    keys |= _supplementary(keys)
    if "counts" not in keys:
        return keys
    counts = keys["counts"]
    square = method in ("symmetry", "quasi_symmetry", "skew_ca")
    keys.setdefault("row_labels", _numbered("s" if square else "r", len(counts)))
    keys.setdefault("col_labels", _numbered("s" if square else "c", len(counts[0])))
    if method in ("symmetry", "skew_ca"):
        keys.setdefault("free_margins", [])
    if method in ("quasi_independence", "quasi_ca", "reconstitute"):
        cells = keys.get("exclude", [])
        cells = [cells] if isinstance(cells, str) else cells
        keys["exclude"] = [
            [
                count is None or (i, j) in cells or (i == j and "diagonal" in cells)
                for j, count in enumerate(row)
            ]
            for i, row in enumerate(counts)
        ]
    return keys


def _supplementary(keys: Question) -> Question:
    """The supplementary points as lists, with their labels."""
    found: Question = {}
    for key in "supplementary_rows", "new_records":
        if rows := keys.get(key):
            found[key] = [list(row) for row in rows]
            found["supplementary_row_labels"] = _numbered("new-r", len(rows))
    if cols := keys.get("supplementary_cols"):
        found["supplementary_col_labels"] = _numbered("new-c", len(cols[0]))
    if rows := keys.get("supplementary_variables"):
        names, categories = _numbered("w", len(rows[0])), _categories(rows)
        found["supplementary_variables"] = [list(row) for row in rows]
        found["supplementary_variable_labels"] = names
        found["supplementary_categories"] = categories
        found["supplementary_category_labels"] = _category_labels(names, categories)
    return found


def _categories(rows: Sequence[Sequence[Any]]) -> list[list[Any]]:
    """Those of each variable in their order, with a missing value last."""
    return [
        sorted(set(x) - {None}) + [None] * (None in x) for x in map(list, zip(*rows, strict=True))
    ]


def _category_labels(names: Sequence[str], categories: list[list[Any]]) -> list[str]:
    pairs = zip(names, categories, strict=True)
    return [f"{name}={'missing' if x is None else x}" for name, levels in pairs for x in levels]


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}{k + 1}" for k in range(count)]
