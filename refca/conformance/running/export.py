"""Write cases into a folder, to be answered by hand. docs/formats.md has the layout."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import refca
from refca.conformance.cases import Case
from refca.conformance.grading.quantities import QUANTITIES, line_labels
from refca.core.errors import InputError
from refca.output import to_json, write_file

FORMAT = 1
MANIFEST, QUESTION, TEMPLATE = "manifest.json", "case.json", "answer.csv"

# The inputs that get a file, each with the keys of its row and column labels, or with one heading.
INPUTS = {
    "counts": ("row_labels", "col_labels"),
    "model_counts": ("row_labels", "col_labels"),
    "exclude": ("row_labels", "col_labels"),
    "records": ("row_labels", "variables"),
    "supplementary_rows": ("supplementary_row_labels", "col_labels"),
    "supplementary_cols": ("row_labels", "supplementary_col_labels"),
    "new_records": ("supplementary_row_labels", "variables"),
    "supplementary_variables": ("row_labels", "supplementary_variable_labels"),
    "row_weights": ("row_labels", "weight"),
    "case_weights": ("row_labels", "weight"),
    "col_weights": ("col_labels", "weight"),
    "kept_rows": ("row_labels", "kept"),
    "kept_cols": ("col_labels", "kept"),
}
NESTED = ("free_margins", "categories", "supplementary_categories", "passive")  # a line a list

Rows = Iterable[Sequence[Any]]

README = """\
Cases for checking an implementation of correspondence analysis: one folder a case.
cases.csv lists them.

1. settings.csv says what to compute: the method, and such options as the number of dimensions.
2. counts.csv holds the table; NA is a cell without a count, and a 1 in exclude.csv is a cell that
   the model leaves out. MCA has records.csv instead, and harmonic analysis spells.csv.
   Any other file is a further input, named as in docs/formats.md: supplementary points, weights,
   or the lines that a subset keeps.
   case.json holds all of that for a program. Leave it as it is.
3. Put your results into answer.csv, from the third column on, with all the digits you can get.
   Leave empty what you do not have. If your coordinates are not principal ones, change the
   scaling to standard or symbiplot; row_scaling and col_scaling do so for one side. Shares,
   contributions and squared cosines are proportions, not per cents.
   You may save the file as answer.xlsx instead, and a program may write answer.json:
   {"singular_values": [...], "row_coordinates": [[...], ...]}.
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


def _sheets(case: Case, question: dict[str, Any]) -> Iterator[tuple[str, Rows]]:
    rest = {k: x for k, x in question.items() if not k.endswith("labels") and k != "variables"}
    for key, (down, across) in INPUTS.items():
        if values := rest.pop(key, None):
            lines = ([name, *_list(x)] for name, x in zip(question[down], values, strict=True))
            yield f"{key}.csv", [["", *question.get(across, [across])], *lines]
    if spells := rest.pop("spells", None):
        yield "spells.csv", [["id", "start", "end", "state"], *zip(*spells.values(), strict=True)]
    settings = [["setting", "value"], ["description", case.description]]
    for key, value in rest.items():
        settings += [[key, *_list(item)] for item in (value if key in NESTED else [value])]
    yield "settings.csv", settings
    yield TEMPLATE, _template(case, question)


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _template(case: Case, question: dict[str, Any]) -> Rows:
    asked = [name for name in QUANTITIES if name in case.asked]
    if n_dims := question.get("n_dims"):
        heads = [f"dimension {k + 1}" for k in range(n_dims)]
        lines = [["quantity", "label", *heads], ["scaling", "", "principal"]]
        lines += [["row_scaling"], ["col_scaling"]]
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
