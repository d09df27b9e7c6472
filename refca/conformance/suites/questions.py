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

    `content` is the counts, or the keys of a question, or a function that makes either.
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


def records(rows: Sequence[str], weights: Sequence[float] | None = None) -> Question:
    """The input of MCA, from one word a record, with one letter a variable."""
    categories = [sorted(set(column)) for column in zip(*rows, strict=True)]
    variables = _numbered("v", len(categories))
    pairs = zip(variables, categories, strict=True)
    return {
        "records": [list(row) for row in rows],
        "variables": variables,
        "categories": categories,
        "case_weights": weights,
        "row_labels": _numbered("r", len(rows)),
        "col_labels": [f"{name}={letter}" for name, letters in pairs for letter in letters],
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
    if method == "qha":
        periods, ends = keys["periods"], set(keys["spells"]["ends"])
        count = len(periods) - 1 if isinstance(periods, list) else periods
        names = _numbered("period ", len(ends) if periods == "exact" else count)
        keys["col_labels"] = [f"{state} @ {name}" for name in names for state in keys["states"]]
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


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}{k + 1}" for k in range(count)]
