"""Read the answers that someone has entered in an exported folder."""

from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from refca.conformance.cases import edition_needed, load
from refca.conformance.editions import check_edition
from refca.conformance.grading.answers import SCALINGS, BadAnswer
from refca.conformance.grading.quantities import QUANTITIES, TABLES, point_labels, point_set
from refca.conformance.running.export import FORMAT, MANIFEST, QUESTION
from refca.conformance.stored import check_format, read_json
from refca.core.errors import InputError, listed
from refca.files.formats.grid import Grid, read_grid
from refca.files.numbers import Stored, parse_numbers

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".json")


class Results:
    """A runner that reads its answers from files. A blank sheet declines its case."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        if not (self.folder / MANIFEST).is_file():
            raise InputError(
                f"{folder} has no {MANIFEST}; give a folder that `refca cases export` wrote"
            )
        manifest = read_json(self.folder / MANIFEST)
        try:
            check_format(manifest["format"], FORMAT, str(folder))
            self.ids = {str(case["id"]) for case in manifest["cases"]}
        except (KeyError, TypeError):
            raise InputError(
                f"{self.folder / MANIFEST} is damaged; export the cases again"
            ) from None
        self._questions = {case.id: case.question for case in load() if case.id in self.ids}
        if "edition" in manifest:
            self.edition = check_edition(manifest["edition"], str(folder))
        else:
            self.edition = edition_needed({id_: self._names(id_) for id_ in self._questions})

    @property
    def notes(self) -> list[str]:
        """A note that names the exported cases that this version of refca does not have."""
        gone = sorted(self.ids - self._questions.keys())
        return [f"not graded, because this refca has no such case: {listed(gone)}"] if gone else []

    def ask(self, question: dict[str, Any]) -> Any:
        place = self.folder / question["id"]
        try:
            if not (found := _answers(place, question)):
                return None
            # The folder may be of a later edition than the run, so compare with the newest.
            _check_question(place / QUESTION, self._questions.get(question["id"], question.copy)())
        except InputError as error:
            raise BadAnswer(str(error)) from None
        if len(found) > 1:
            raise BadAnswer(f"{listed(found)} in {place} all hold answers; keep one")
        return found.popitem()[1]

    def close(self) -> None:
        pass

    def _names(self, id_: str) -> set[str]:
        """The question keys and quantities in the files of a case. `ask` reports a damaged file."""
        names: set[str] = set()
        with suppress(InputError, TypeError):
            names.update(read_json(self.folder / id_ / QUESTION))
            names.update(*_answers(self.folder / id_, self._questions[id_]()).values())
        return names


def _answers(folder: Path, question: dict[str, Any]) -> dict[str, Any]:
    """The answer in each of a case's answer files that is not blank, by file name."""
    files = sorted(x for x in folder.glob("*") if x.stem.lower() == "answer")
    return {x.name: answer for x in files if (answer := _answer(x, question)) is not None}


def _check_question(path: Path, question: dict[str, Any]) -> None:
    """Check that the exported question is still the case's, apart from keys added since."""
    stored = read_json(path)
    if not isinstance(stored, dict):
        raise InputError(f"{path} is damaged; export the case again")
    check_format(stored.pop("format", None), question["format"], str(path))
    if any(question.get(key) != value for key, value in stored.items()):
        raise InputError(
            f"the case is no longer the one in {path}, so the answer is not graded; "
            "export the case again, and answer that"
        )


def _answer(path: Path, question: dict[str, Any]) -> Any:
    if (suffix := path.suffix.lower()) not in SUFFIXES:
        raise InputError(f"cannot read {path}; save it as answer.csv or answer.xlsx, and remove it")
    return read_json(path) if suffix == ".json" else _sheet(read_grid(path), question)


def _sheet(grid: Grid, question: dict[str, Any]) -> dict[str, Any] | None:
    """Read a sheet in which each row holds a quantity, a label and values. None if it is blank."""
    answer: dict[str, Any] = {}
    lines: dict[str, list[tuple[int, int]]] = defaultdict(list)  # where each row's values start
    top, left = _header(grid)
    for i in range(top + 1, len(grid.rows)):
        row = [*grid.rows[i][left:], "", "", ""]
        name, cells = row[0].lower(), row[1:]
        if name in SCALINGS:
            if scaling := cells[1] or cells[0]:
                answer[name] = scaling.lower()
        elif name in QUANTITIES:
            if cells[0] and not point_set(name):
                raise InputError(
                    f"{grid.place(i, left + 1)} is for a label; start the values in the next column"
                )
            lines[name].append((i, left + 2))
        elif any(cells):
            raise InputError(
                f"{grid.place(i, left)} holds {name!r}, which is not a quantity; correct it, or "
                "remove the row"
            )
    numbers = _numbers(grid, [start for starts in lines.values() for start in starts])
    for name, starts in lines.items():
        block = [numbers[i] for i, _ in starts]
        if width := max(map(len, block)):
            block = [line + [np.nan] * (width - len(line)) for line in block]
            labels = [(grid.rows[i] + [""])[j - 1] for i, j in starts]
            answer[name] = _ordered(block, labels, point_labels(name, question))
    heads = [cell for cell in grid.rows[top][left + 2 :] if cell]
    for name in set(TABLES) & set(answer):
        columns = list(zip(*answer[name], strict=True))
        columns += [(np.nan,) * len(answer[name])] * (len(heads) - len(columns))
        answer[name] = np.transpose(_ordered(columns, heads, question["col_labels"]))
    return answer if set(answer) - set(SCALINGS) else None


def _header(grid: Grid) -> tuple[int, int]:
    """The row and column of the heading "quantity". Titles may stand above it."""
    for i, row in enumerate(grid.rows):
        cells = [cell.lower() for cell in row]
        if "quantity" in cells and cells[cells.index("quantity") + 1 :][:1] == ["label"]:
            return i, cells.index("quantity")
    raise InputError(f"{grid.name} lacks its first line, quantity,label,...; put that back")


def _numbers(grid: Grid, starts: list[tuple[int, int]]) -> dict[int, list[float]]:
    """The values of each row, up to its last filled cell. All rows use the same decimal mark."""
    places = []
    for i, start in starts:
        end = max((j + 1 for j, cell in enumerate(grid.rows[i]) if cell), default=0)
        places += [(i, j) for j in range(start, end)]
    numbers: dict[int, list[float]] = defaultdict(list)
    if not places:
        return numbers
    cells = [grid.rows[i][j] for i, j in places]
    # If the cells hold only one kind of mark, it is the decimal mark: 1,234 is then 1.234.
    marks = {mark for mark in ".," for x in cells if mark in x and not isinstance(x, Stored)}
    mark = marks.pop() if len(marks) == 1 else None
    values = parse_numbers(cells, lambda k: grid.place(*places[k]), mark, grid.delimiter)
    for (i, _), value in zip(places, values, strict=True):
        numbers[i].append(float(value))
    return numbers


def _ordered(lines: list[Any], labels: list[str], wanted: list[Any] | None) -> list[Any]:
    """Put rows in the case's order by their labels, in case the sheet was sorted.

    If the labels are not the case's, keep the order: spreadsheets rewrite labels that look like
    numbers or dates.
    """
    names = [str(int(x) if isinstance(x, bool) else x) for x in wanted or ()]  # as exported
    if len(labels) == len(set(labels)) == len(lines) and set(labels) <= set(names):
        by_label = dict(zip(labels, lines, strict=True))
        return [by_label[name] for name in names if name in by_label]
    return lines
