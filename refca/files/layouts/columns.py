"""A file with one record a line, as named columns."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import filterfalse
from typing import Any

import numpy as np

from refca.core.arrays import Indices, Vector
from refca.core.checks.lookup import Lookup, folded
from refca.core.checks.meanings import suggests
from refca.core.data.categories import Coded, combinations
from refca.core.errors import InputError, listed
from refca.core.messages import Note, WarningNote, option
from refca.files.formats.grid import Grid
from refca.files.layouts.loading import read_columns
from refca.files.layouts.names import Roles, show_columns
from refca.files.messages import InfoNote, cell_error, layout_error, quoted
from refca.files.numbers import NO_VALUE, is_number, is_text, parse_numbers
from refca.files.options import Names
from refca.files.times import parse_times

_VOID = NO_VALUE | {"%", "*", "?"}  # the first two are TraMineR's


@dataclass
class Columns:
    """The columns of `grid` from row `start`. Without a header their names are "1", "2"...

    `cells` has only the rows of the grid, to judge the layout by. `load` reads to the file's end.
    """

    grid: Grid
    names: list[str]
    cells: list[tuple[str, ...]]
    places: list[int]  # in the grid's rows
    start: int
    pad: bool
    coded: dict[int, Coded] = field(init=False)
    lines: Indices = field(init=False)
    repeats: Indices = field(init=False)  # how many lines of the file each stands for

    @property
    def named(self) -> bool:
        """Whether there is a header."""
        return self.start > 0

    def find(self, wanted: Names | None, role: str) -> list[int]:
        """Columns by name or number from 1; "a,b" is a list, and "a:b" all from a to b."""
        hint = f" (if the names are further down, give {option('skip')})"
        return Lookup(self.names, "column", role, self.grid.name, first=1, hint=hint).find(wanted)

    def roles(self, single: Iterable[str] = (), **wanted: Names | None) -> Roles:
        """The columns of each role that is given. No column has two; a `single` role has one."""
        found = {role: self.find(x, role) for role, x in wanted.items() if x is not None}
        for role in found.keys() - {"ignore", "supplementary"}:
            if not found[role] or (role in single and len(found[role]) > 1):
                raise layout_error(
                    role, f"{option(role)} names {len(found[role])} columns; name one"
                )
        for j, times in Counter(j for columns in found.values() for j in columns).items():
            if times > 1:
                raise InputError(f"column {self.names[j]!r} is named in two options; use it once")
        return found

    def others(self, roles: Roles) -> list[int]:
        """The columns without a role."""
        return sorted(set(range(len(self.names))).difference(*roles.values()))

    def load(self, roles: Roles, most: tuple[int, int], fold: bool = False) -> None:
        """Read the columns that have a role into `coded`, as `read_columns` does.

        The "steps" become one column, line after line, under the first of them.
        """
        used = {role: columns for role, columns in roles.items() if role != "ignore"}
        named = {role: [self.names[j] for j in columns] for role, columns in used.items()}
        show_columns(self.grid, named, [self.names[j] or j + 1 for j in self.others(used)])
        groups = [[j] for role in used if role != "steps" for j in used[role]]
        groups += [used["steps"]] if "steps" in used else []
        places = [[self.places[j] for j in group] for group in groups]
        # Where all columns are used, one that has been empty so far may not fill unseen.
        bare = (
            [] if self.others(roles) else sorted({*range(len(self.grid.rows[0]))} - {*self.places})
        )
        columns, self.lines, self.repeats = read_columns(
            self.grid, places + [[j] for j in bare], self.start, self.pad, most, fold
        )
        for j, column in zip(bare, columns[len(groups) :], strict=True):
            for k in np.flatnonzero(column.codes)[:1]:
                where = f"{self.place(k)}, column {j + 1}"
                raise cell_error("", f"{where} is filled, but that column has no name; give it one")
        self.coded = {group[0]: column for group, column in zip(groups, columns, strict=False)}
        heads = [(self.names[j], own) for j, own in self.coded.items()]
        if len(heads) > 1 and all(is_text(name) and name in own.values for name, own in heads):
            again = [
                own.codes[:: len(own) // len(self.lines)] == own.values.index(name)
                for name, own in heads
            ]
            for k in np.flatnonzero(np.all(again, axis=0))[:1]:
                raise cell_error("", f"{self.place(k)} repeats the header; remove it")

    def place(self, row: int, column: int | None = None) -> str:
        """Where a line or cell is, for a message."""
        place = f"{self.grid.name}, line {self.lines[row]}"
        return place if column is None else f"{place}, column {self.names[column]!r}"

    def first(self, column: int, code: int) -> str:
        """Where a column first holds one of its values."""
        return self.place(int((self.coded[column].codes == code).argmax()), column)

    def subjects(self, columns: list[int], once: bool = False) -> Coded:
        """The subjects, in order of first appearance. With `once`, each has a single line."""
        ids = [self.coded[j] for j in columns]
        for j, own in zip(columns, ids, strict=True):
            if "" in own.values:
                raise cell_error(
                    "id", f"{self.first(j, own.values.index(''))} is empty; fill it in"
                )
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
        if len(first) < len(codes):  # subjects have several lines, so a slip would split one
            for own in ids:
                self._note_spellings(filterfalse(str.isdecimal, own.values))
        return Coded(codes, labels)

    def amounts(self, column: int, missing: set[str] | None = None) -> Vector:
        """Counts or weights: finite, not negative, and without `missing` marks in every line."""
        cells = ["" if missing and x in missing else x for x in self.coded[column].values]
        values = parse_numbers(
            cells,
            lambda k: self.first(column, k),
            self.grid.options.decimal,
            self.grid.delimiter,
            "correct it",
        )
        bad = (values < 0) | np.isinf(values) | (np.isnan(values) & (missing is None))
        for k in np.flatnonzero(bad)[:1]:
            text = f"{self.first(column, k)} holds {quoted(cells[k])}; give a number, 0 or more"
            raise cell_error("", text)
        return values[self.coded[column].codes]

    def weights(self, roles: Roles) -> Vector | None:
        """The case weights, if a column has that role."""
        return self.amounts(roles["weight"][0]) if "weight" in roles else None

    def times(self, columns: list[int]) -> tuple[Any, Any]:
        """A row of times for each column, and their format. They settle it for each other."""
        edges = np.cumsum([0, *(len(self.coded[j].values) for j in columns)])

        def place(k: int) -> str:
            at = edges.searchsorted(k, "right") - 1
            return self.first(columns[at], k - edges[at])

        marks = set(filter(is_text, self.grid.options.missing))  # such as "ongoing"
        cells = ["" if x in marks else x for j in columns for x in self.coded[j].values]
        values, form = parse_times(cells, place, self.grid)
        rows = [values[a:][self.coded[j].codes] for a, j in zip(edges, columns, strict=False)]
        return np.array(rows), form

    def categories(self, columns: Iterable[int]) -> list[Coded]:
        """Columns of categories, with None for an empty cell and for the texts in `na`."""
        na, missing = self.grid.options.na, self.grid.options.missing
        result, seen = [], set[str]()
        for own in (self.coded[j] for j in columns):
            values = own.values
            if all(x in missing or re.fullmatch(r"-?\d+(\.0)?", x) for x in values):
                values = [x if x in missing else x.split(".")[0] for x in values]  # pandas' 1.0
            result.append(Coded(own.codes, [None if x in missing else x for x in values]))
            seen |= (distinct := set(values) - missing)
            self._note_spellings(distinct)
        if kept := sorted(cell for cell in seen if cell.casefold() in _VOID):
            marks = [cell for cell in kept if cell.casefold() != "none"]
            given = option("na", marks if len(marks) > 1 else (marks or kept)[0])
            text = f"Kept as a category: {listed(kept)}; if it marks a missing value, give {given}."
            scale = any(set(cell) == {"+"} for cell in seen)  # from -- to ++
            doubtful = na is None and any(not scale or cell.strip("-") for cell in marks)
            self.grid.notes.append((WarningNote if doubtful else InfoNote)(text, "void-mark", "na"))
        return result

    def _note_spellings(self, values: Iterable[str]) -> None:
        """Point out values of one column that differ only in letter case, width or a dot."""
        keys = {value: folded(value).removesuffix(".") for value in values}
        uses, alike = Counter(keys.values()), defaultdict(list)
        for value in sorted(value for value, key in keys.items() if uses[key] > 1):
            alike[keys[value]].append(value)
        if twins := [value for group in alike.values() for value in group]:
            text = f"Kept apart, though spelled almost alike: {listed(twins)}."
            self.grid.notes.append(Note(text, "spelling"))

    def note_weights(self, columns: Iterable[int], treated: str) -> None:
        """Point out a column that is named like case weights, and is not used as such."""
        for j in columns:
            if suggests(name := self.names[j], "weight") and any(map(is_number, self.cells[j])):
                text = f"Column {name!r} is {treated}; if it holds case weights, give"
                self.grid.notes.append(
                    WarningNote(f"{text} {option('weight', name)}.", "unused", "weight")
                )
