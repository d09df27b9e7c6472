"""Write cases into a folder, to be answered by hand. docs/formats.md describes its layout."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import refca
from refca.conformance.cases import Case
from refca.conformance.grading.quantities import QUANTITIES, point_labels
from refca.core.errors import InputError
from refca.output import to_json, write_files

FORMAT = 1
MANIFEST, QUESTION, TEMPLATE = "manifest.json", "case.json", "answer.csv"
LISTED = ("id", "suite", "method", "source", "description")  # the columns of cases.csv

# The inputs that get their own CSV file. Each has the key of its row labels, and either the key
# of its column labels or the heading of its only column.
INPUTS = {
    "counts": ("row_labels", "col_labels"),
    "model_counts": ("row_labels", "col_labels"),
    "exclude": ("row_labels", "col_labels"),
    "records": ("row_labels", "variables"),
    "supplementary_rows": ("supplementary_row_labels", "col_labels"),
    "supplementary_cols": ("row_labels", "supplementary_col_labels"),
    "new_records": ("supplementary_row_labels", "variables"),
    "supplementary_variables": ("row_labels", "supplementary_variable_labels"),
    "supplementary_numeric": ("row_labels", "supplementary_numeric_labels"),
    "row_weights": ("row_labels", "weight"),
    "case_weights": ("row_labels", "weight"),
    "col_weights": ("col_labels", "weight"),
    "kept_rows": ("row_labels", "kept"),
    "kept_cols": ("col_labels", "kept"),
}
# Settings that are lists of lists. In settings.csv each inner list takes one line.
NESTED = ("free_margins", "categories", "supplementary_categories", "passive")

Rows = Iterable[Sequence[Any]]

README = """\
These are test cases for software that does correspondence analysis. Each case has its own
folder, and cases.csv lists them all. For each case:

1. Read settings.csv. It names the method and its options, such as the number of dimensions.
2. Analyse the table in counts.csv. NA marks a cell without a count, and a 1 in exclude.csv marks
   a cell that the model leaves out. Multiple correspondence analysis has records.csv instead,
   and harmonic analysis has spells.csv. Other files hold further input, such as supplementary
   points, weights, or the rows and columns of a subset; refca's docs/formats.md describes them.
   case.json holds the same input for programs. Do not change it.
3. Enter your results in answer.csv, from the third column on, with as many digits as you can get.
   Leave a cell empty if your software does not give that result.
   If your coordinates are not principal coordinates, change "scaling" to standard or symbiplot.
   Use row_scaling and col_scaling if the rows and the columns are scaled differently.
   Give shares, contributions and squared cosines as proportions, not as percentages.
   A spreadsheet saves only the digits that it displays to CSV, so prefer to save as answer.xlsx.
   A program may write answer.json instead:
   {"singular_values": [...], "row_coordinates": [[...], ...]}

Then run: refca verify --results THIS_FOLDER
If your software shows only four significant digits, add: --digits 3
"""


def export(cases: Sequence[Case], folder: str | Path) -> None:
    """Write the cases into a new or empty folder. If a write fails, nothing is left behind."""
    folder = Path(folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} is in use, and may hold answers; name a new or empty folder")
    files = {}
    for case in cases:
        question = case.question()
        files[folder / case.id / QUESTION] = to_json(question) + "\n"
        files |= {folder / case.id / name: _csv(rows) for name, rows in _sheets(case, question)}
    listing = manifest(cases)
    files[folder / "cases.csv"] = _csv([LISTED, *(list(x.values()) for x in listing["cases"])])
    files[folder / "README.txt"] = README
    files[folder / MANIFEST] = to_json(listing, indent=1) + "\n"
    write_files(files)


def manifest(cases: Sequence[Case]) -> dict[str, Any]:
    """The list of the cases, with the versions of its format, of refca and of the cases."""
    versions = {"format": FORMAT, "refca": refca.__version__, "edition": cases[0].edition}
    return versions | {"cases": [{key: getattr(case, key) for key in LISTED} for case in cases]}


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
    return lines + [[name, x] for name in asked for x in point_labels(name, question) or [""]]


def _csv(rows: Rows) -> str:
    """CSV text with lines of equal length. None becomes NA, and booleans become 0 and 1."""
    cells = [
        ["NA" if x is None else int(x) if isinstance(x, bool) else x for x in row] for row in rows
    ]
    width, text = max(map(len, cells)), io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(x + [""] * (width - len(x)) for x in cells)
    return text.getvalue()
