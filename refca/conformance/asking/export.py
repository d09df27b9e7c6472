"""Write cases into a folder, to be answered by hand. docs/formats.md has the layout."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import refca
from refca.conformance.cases import Case
from refca.conformance.grading.answers import COORDINATES, QUANTITIES, TABLES, WEIGHTS
from refca.core.errors import InputError
from refca.output import to_json, write_file

FORMAT = 1
MANIFEST, QUESTION, TEMPLATE = "manifest.json", "case.json", "answer.csv"

Rows = Iterable[Sequence[Any]]

README = """\
Cases for checking an implementation of correspondence analysis: one folder a case.
cases.csv lists them.

1. settings.csv says what to compute: the method, and such options as the number of dimensions.
2. counts.csv holds the table; NA is a cell without a count, and a 1 in exclude.csv is a cell that
   the model leaves out. MCA has records.csv instead, and harmonic analysis spells.csv.
   case.json holds all of that for a program. Leave it as it is.
3. Put your results into answer.csv, from the third column on, with all the digits you can get.
   Leave empty what you do not have. If your coordinates are not principal ones, change the
   scaling to standard or symbiplot. You may save the file as answer.xlsx instead, and a program
   may write answer.json: {"singular_values": [...], "row_coordinates": [[...], ...]}.
   A spreadsheet saves into CSV only the digits that it shows; xlsx keeps them all.
4. Run: refca verify --results THIS_FOLDER
   If your software shows only four significant digits, add: --digits 3
"""


def export(cases: Sequence[Case], folder: str | Path) -> None:
    """Write the cases into a new or empty folder. The manifest comes last, and marks it whole."""
    folder = Path(folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} is in use, and may hold answers; name a new or empty folder")
    for case in cases:
        question = case.question()
        write_file(folder / case.id / QUESTION, to_json(question) + "\n")
        for name, rows in _sheets(case, question):
            write_file(folder / case.id / name, _csv(rows))
    entries = list(map(entry, cases))
    write_file(folder / "cases.csv", _csv([list(entries[0]), *(list(x.values()) for x in entries)]))
    write_file(folder / "README.txt", README)
    manifest = {"format": FORMAT, "refca": refca.__version__, "cases": entries}
    write_file(folder / MANIFEST, to_json(manifest, indent=1) + "\n")


def entry(case: Case) -> dict[str, str]:
    """A case in a list."""
    return {key: getattr(case, key) for key in ("id", "suite", "method", "source", "description")}


def line_labels(quantity: str, question: dict[str, Any]) -> list[str] | None:
    """The labels of the lines that a quantity takes in an answer sheet, if it takes several."""
    if quantity in (*COORDINATES, *WEIGHTS, *TABLES):
        return list(question["col_labels" if quantity.startswith("col") else "row_labels"])
    return None


def _sheets(case: Case, question: dict[str, Any]) -> Iterator[tuple[str, Rows]]:
    rest = dict(question)
    rows, cols = rest.pop("row_labels"), rest.pop("col_labels")
    for key in "counts", "model_counts", "exclude", "records":
        if key in rest:
            head = rest.pop("variables") if key == "records" else cols
            lines = ([name, *line] for name, line in zip(rows, rest.pop(key), strict=True))
            yield f"{key}.csv", [["", *head], *lines]
    if spells := rest.pop("spells", None):
        yield "spells.csv", [["id", "start", "end", "state"], *zip(*spells.values(), strict=True)]
    for key, labels in ("row_weights", rows), ("case_weights", rows), ("col_weights", cols):
        if weights := rest.pop(key, None):
            yield f"{key}.csv", [["", "weight"], *zip(labels, weights, strict=True)]
    settings = [["setting", "value"], ["description", case.description]]
    for key, value in rest.items():
        nested = key in ("free_margins", "categories")  # one line for each list
        for item in value if nested else [value]:
            settings.append([key, *item] if isinstance(item, list) else [key, item])
    yield "settings.csv", settings
    yield TEMPLATE, _template(case, question)


def _template(case: Case, question: dict[str, Any]) -> Rows:
    asked = [name for name in QUANTITIES if name in case.answer()]
    if n_dims := question.get("n_dims"):
        heads = [f"dimension {k + 1}" for k in range(n_dims)]
        lines = [["quantity", "label", *heads], ["scaling", "", "principal"]]
        asked.insert(asked.index("singular_values") + 1, "eigenvalues")
    else:
        lines = [["quantity", "label", *question["col_labels"]]]
    return lines + [[name, x] for name in asked for x in line_labels(name, question) or [""]]


def _csv(rows: Rows) -> str:
    """Rectangular, with NA for no count and 0 and 1 for false and true."""
    cells = [
        ["NA" if x is None else int(x) if isinstance(x, bool) else x for x in row] for row in rows
    ]
    width, text = max(map(len, cells)), io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(x + [""] * (width - len(x)) for x in cells)
    return text.getvalue()
