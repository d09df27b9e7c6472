"""A file with one record per line, as named columns."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import compress, filterfalse
from typing import Any

import numpy as np

from refca.core.arrays import Mask, Vector
from refca.core.checks.cell_text import NO_VALUE, is_text
from refca.core.checks.lookup import Lookup, folded
from refca.core.data.categories import Coded, ValueLabel, combinations
from refca.core.errors import InputError, listed
from refca.core.messages import Note, WarningNote, argument, option
from refca.files.formats.cells import Unreadable, coded
from refca.files.formats.grid import Grid
from refca.files.layouts.conditions import conditions, names_of
from refca.files.layouts.loading import read_columns
from refca.files.messages import InfoNote, Shown, cell_error, first_and_last, layout_error, quoted
from refca.files.times import is_date, parse_times

# The options that name columns. Each of them gives its columns a role of the same name.
SINGLE = ("count", "state", "time", "start", "end", "weight")  # exactly one column
SEVERAL = ("rows", "columns", "id")  # at least one column
OPTIONAL = ("variables", "steps", "ignore", "supplementary", "supplementary_numeric")  # any number
_MISSING_MARKS = NO_VALUE | {"%", "*", "?"}  # TraMineR writes % and *


class Columns:
    """The columns of a grid, and after `load` their values in all selected lines of the file.

    Attributes
    ----------
    grid : Grid
    names : list of str
        The names of the columns. Without a header they are "1", "2" and so on.
    sample : list of tuple of str
        The cells of each column in the first lines of the file, which show the layout.
    places : list of int
        The position of each column in the rows of the grid.
    named : bool
        Whether the first row of the grid is a header.
    pad : bool
        Whether a short line is filled up with empty cells.
    roles : dict
        The positions of the columns that have each role, such as "id" or "weight".
    conditions : list of tuple
        Each condition of the option `where`, with the position of its column.
    coded : dict
        The loaded columns, by position.
    lines : array of int
        The line number of each loaded line.
    repeats : array of int
        How many equal lines of the file each loaded line stands for.
    """

    def __init__(self, grid: Grid, named: bool, pad: bool) -> None:
        names = grid.rows[0] if named else [str(j + 1) for j in range(len(grid.rows[0]))]
        cells = list(zip(*grid.rows[named:], strict=True))
        used = [j for j, name in enumerate(names) if any(cells[j]) or (named and name)]
        self.grid, self.named, self.pad = grid, named, pad
        self.places = list(range(used[0], used[-1] + 1)) if pad else used  # an empty step is a gap
        self.names = [names[j] for j in self.places]
        self.sample = [cells[j] for j in self.places]
        self.roles: dict[str, list[int]] = {}
        wanted = conditions(grid.options.where)
        self.conditions = [(self._lookup("where").one(x.column), x) for x in wanted]
        if wanted:
            with suppress(InputError):  # the selected lines may all lie beyond the sample
                keep = self._selection({j: coded(self.sample[j]) for j, _ in self.conditions})
                self.sample = [tuple(compress(column, keep)) for column in self.sample]

    def find(self, role: str) -> list[int]:
        """The columns that the option `role` names."""
        return self._lookup(role).find(self.grid.options.given.get(role))

    def _lookup(self, role: str) -> Lookup:
        hint = f" (if the names are further down, give {option('skip')})" * (not self.grid.named)
        return Lookup(self.names, "column", role, self.grid.name, first=1, hint=hint)

    def assign(self, *roles: str) -> None:
        """Give these roles to the columns that the user named for them. None may have two."""
        for role in filter(self.grid.options.has, roles):
            found = self.roles[role] = self.find(role)
            if (not found and role not in OPTIONAL) or (len(found) > 1 and role in SINGLE):
                raise layout_error(role, f"{argument(role)} names {len(found)} columns; name one")
        for j, times in Counter(j for columns in self.roles.values() for j in columns).items():
            if times > 1:
                raise InputError(f"column {self.names[j]!r} is named in two options; use it once")

    def others(self, among: str = "") -> list[int]:
        """The columns without a role; if the option `among` is given, only those that it names."""
        taken = {j for columns in self.roles.values() for j in columns}
        columns = self.find(among) if self.grid.options.has(among) else range(len(self.names))
        return [j for j in columns if j not in taken]

    def load(self, most: tuple[int, int], fold: bool = False) -> None:
        """Read the columns that have a role to the end of the file, and apply the conditions.

        The columns of the role "steps" become one column, line after line, under the position of
        the first. `most` and `fold` are passed to `read_columns`.
        """
        used = {role: columns for role, columns in self.roles.items() if role != "ignore"}
        tested = [j for j, _ in self.conditions]
        unused = sorted(set(range(len(self.names))).difference(tested, *used.values()))
        names = {role.replace("_", " "): [self.names[j] for j in used[role]] for role in used}
        show_columns(self.grid, names, [self.names[j] or j + 1 for j in unused])
        groups = [[j] for role in used if role != "steps" for j in used[role]]
        groups += [used["steps"]] if "steps" in used else []
        places = [[self.places[j] for j in group] for group in groups + [[j] for j in tested]]
        # If all columns are used, one that is empty in the sample must stay empty.
        width = 0 if self.others() else len(self.grid.rows[0])
        empty = sorted(set(range(width)).difference(self.places))
        columns, self.lines, self.repeats = read_columns(
            self.grid, places + [[j] for j in empty], self.named, self.pad, most, fold
        )
        for j, column in zip(empty, columns[len(places) :], strict=True):
            for k in np.flatnonzero(column.codes)[:1]:
                where = f"{self.place(k)}, column {j + 1}"
                raise cell_error("", f"{where} is filled, but that column has no name; give it one")
        self.coded = {group[0]: column for group, column in zip(groups, columns, strict=False)}
        for column in columns[len(groups) : len(places)]:  # a condition would miss a variant
            self._note_spellings(filterfalse(str.isdecimal, column.values))
        if tested:
            self._select(self._selection(dict(zip(tested, columns[len(groups) :], strict=False))))
        self._check_loaded()

    def _selection(self, columns: dict[int, Coded]) -> Mask:
        """Which lines meet all the conditions."""
        meets = [
            condition.holds(columns[j], f"{self.grid.name}: column {self.names[j]!r}")
            for j, condition in self.conditions
        ]
        if not (keep := np.all(meets, axis=0)).any():
            raise layout_error(
                "where",
                f"no line of {self.grid.name} meets all the conditions in {argument('where')}; to "
                "accept several values of one column, list them, as in COLUMN=a,b",
            )
        return keep

    def _select(self, keep: Mask) -> None:
        """Keep only these lines, and only the values that occur in them."""
        for j, column in self.coded.items():
            codes = column.codes.reshape(len(keep), -1)[keep].ravel()
            occurs = np.bincount(codes, minlength=len(column.values)) > 0
            renumbered = (occurs.cumsum() - 1).astype(codes.dtype)
            self.coded[j] = Coded(renumbered[codes], list(compress(column.values, occurs)))
        names = listed(dict.fromkeys(self.names[j] for j, _ in self.conditions))
        counts = f"{self.repeats[keep].sum()} of {self.repeats.sum()}"
        self.grid.notes.append(Shown(f"Lines used: {counts}, selected by {names}"))
        self.lines, self.repeats = self.lines[keep], self.repeats[keep]

    def _check_loaded(self) -> None:
        """Refuse a column that has no single values, and a line that repeats the header."""
        heads = [(self.names[j], own) for j, own in self.coded.items()]
        for name, own in heads:
            if isinstance(own.values[0], Unreadable):
                raise cell_error(
                    "ignore",
                    f"{self.grid.name}: column {name!r} holds {own.values[0]}, which is neither "
                    f"text nor a number; to leave it out, give {option('ignore', name)}",
                )
        if len(heads) > 1 and all(is_text(name) and name in own.values for name, own in heads):
            again = [
                own.codes[:: len(own) // len(self.lines)] == own.values.index(name)
                for name, own in heads
            ]
            for k in np.flatnonzero(np.all(again, axis=0))[:1]:
                raise cell_error("", f"{self.place(k)} repeats the header; remove it")

    def place(self, row: int, column: int | None = None) -> str:
        """The place of a loaded line or cell, for a message."""
        place = f"{self.grid.name}, line {self.lines[row]}"
        return place if column is None else f"{place}, column {self.names[column]!r}"

    def first(self, column: int, code: int) -> str:
        """The place where a column first holds one of its values."""
        return self.place(int((self.coded[column].codes == code).argmax()), column)

    def subjects(self, once: bool = False) -> Coded:
        """The subjects, in order of first appearance. With `once`, each must have a single line."""
        columns = self.roles["id"]
        ids = [self.coded[j] for j in columns]
        for j, own in zip(columns, ids, strict=True):
            if "" in own.values:
                place = self.first(j, own.values.index(""))
                raise cell_error("id", f"{place} is empty; fill it in")
        codes, first = combinations([own.codes for own in ids])
        codes, first = np.argsort(np.argsort(first))[codes], np.sort(first)
        labels = list(map(" ".join, zip(*(own[first] for own in ids), strict=True)))
        if len(ids) > 1 and len(set(labels)) < len(labels):
            labels = list(map(repr, zip(*(own[first] for own in ids), strict=True)))
        for k in np.flatnonzero(once and first[codes] != np.arange(len(codes)))[:1]:
            raise cell_error(
                "id",
                f"{self.place(k, columns[0])} repeats {quoted(labels[codes[k]])} of line "
                f"{self.lines[first[codes[k]]]}; give each line its own label, or name more "
                f"columns in {option('id')}",
            )
        if len(first) < len(codes):  # subjects have several lines, so a typo would split one
            for own in ids:
                self._note_spellings(filterfalse(str.isdecimal, own.values))
        return Coded(codes, labels)

    def _missing(self, column: int) -> set[str]:
        """The values of a column that are empty, or that the option `na` names."""
        marks, values = self.grid.options.missing, self.coded[column].values
        if len(marks) == 1:
            return marks
        return {names[0] for names in names_of(values) if not marks.isdisjoint(names)} | {""}

    def _quantities(self, column: int, missing: set[str]) -> list[str]:
        """The values of a column of numbers or times. Value labels in words give way to codes."""
        values = ["" if x in missing else x for x in self.coded[column].values]
        labels = [x for x in values if isinstance(x, ValueLabel)] if self.grid.named else []
        if any(is_text(x) and not is_date(x) for x in labels):
            return [getattr(x, "code", x) for x in values]
        return values

    def numbers(self, column: int, counts: bool = False, complete: bool = False) -> Vector:
        """A column of finite numbers, with NaN where one is missing.

        With `counts`, they may not be negative, and with `complete`, none may be missing.
        """
        cells = self._quantities(column, set() if complete else self._missing(column))
        as_missing = f", or name it in {option('na')} if it means missing"
        remedy = "correct it" if complete else f"correct it{as_missing}"
        values = self.grid.numbers(cells, lambda k: self.first(column, k), remedy)
        invalid = np.isinf(values) | (counts & (values < 0)) | (complete & np.isnan(values))
        for k in np.flatnonzero(invalid)[:1]:
            wanted = "a number, 0 or more" if counts else "a finite number"
            raise cell_error("", f"{self.first(column, k)} holds {quoted(cells[k])}; give {wanted}")
        return values[self.coded[column].codes]

    def weights(self) -> Vector | None:
        """The case weights, if a column has that role."""
        if "weight" not in self.roles:
            return None
        return self.numbers(self.roles["weight"][0], counts=True, complete=True)

    def times(self, columns: list[int]) -> tuple[Any, Any]:
        """A row of times for each column, and their format, which all columns decide together."""
        edges = np.cumsum([0, *(len(self.coded[j].values) for j in columns)])

        def place(k: int) -> str:
            at = edges.searchsorted(k, "right") - 1
            return self.first(columns[at], k - edges[at])

        marks = set(filter(is_text, self.grid.options.missing))  # such as "ongoing"
        cells = [cell for j in columns for cell in self._quantities(j, marks)]
        values, form = parse_times(cells, place, self.grid)
        rows = [values[a:][self.coded[j].codes] for a, j in zip(edges, columns, strict=False)]
        return np.array(rows), form

    def categories(self, columns: Iterable[int]) -> list[Coded]:
        """Columns of categories, with None where a value is missing."""
        result, seen = [], set[str]()
        for j in columns:
            missing = self._missing(j)
            values = [None if x in missing else x for x in self.coded[j].values]
            if all(x is None or re.fullmatch(r"-?\d+(\.0)?", x) for x in values):
                # pandas writes 1 as 1.0 in a column that has missing values.
                values = [x[:-2] if x and x.endswith(".0") else x for x in values]
            result.append(Coded(self.coded[j].codes, values))
            seen |= (distinct := set(filter(None, values)))
            self._note_spellings(distinct)
        if kept := sorted(cell for cell in seen if cell.casefold() in _MISSING_MARKS):
            marks = [cell for cell in kept if cell.casefold() != "none"]
            given = option("na", marks if len(marks) > 1 else (marks or kept)[0])
            text = f"Kept as a category: {listed(kept)}; if it marks a missing value, give {given}."
            scale = any(set(cell) == {"+"} for cell in seen)  # a rating scale from -- to ++
            warn = self.grid.options.na is None and any(not scale or x.strip("-") for x in marks)
            self.grid.notes.append((WarningNote if warn else InfoNote)(text, "void-mark", "na"))
        return result

    def _note_spellings(self, values: Iterable[str]) -> None:
        """Point out values of one column that differ only in letter case, width or a final dot."""
        keys = {value: folded(value).removesuffix(".") for value in values}
        uses = Counter(keys.values())
        if similar := sorted(x for x in keys if uses[keys[x]] > 1):
            similar.sort(key=keys.__getitem__)  # variants of one value stand together
            text = f"Kept as separate values, though spelled almost alike: {listed(similar)}."
            self.grid.notes.append(Note(text, "spelling"))


def show_columns(grid: Grid, used: Mapping[str, list[str]], unused: Sequence[object]) -> None:
    """Say which columns have which role, and which have none."""
    if roles := [f"{role} from {first_and_last(names)}" for role, names in used.items() if names]:
        grid.notes.append(Shown(f"Columns used: {'; '.join(roles)}"))
    if unused:
        grid.notes.append(Shown(f"Columns not used: {listed(unused, 6)}"))
