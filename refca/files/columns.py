"""A file with one record a line, as named columns."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeAlias

import numpy as np

from refca.core.arrays import Indices, Vector
from refca.core.data.categories import Coded, combinations
from refca.core.data.totals import TOTAL
from refca.core.errors import InputError, listed
from refca.core.messages import Doubt, Note, option
from refca.files import limits
from refca.files.frame import blocks, drop, filled, is_one_short, is_prose, square_off
from refca.files.grid import Grid
from refca.files.messages import Aside, Shown, bad_cell, either, guess, misfit, quoted, unclear
from refca.files.numbers import NO_VALUE, is_number, is_text, parse_numbers
from refca.files.times import parse_times

Names: TypeAlias = str | int | Iterable[str | int]
Roles: TypeAlias = dict[str, list[int]]

ID = re.compile(
    r"|(.*[ _.])?(id|subject|person|patient|case|respondent|participant)|pid|nr|no\.?",
    re.IGNORECASE,
)
WEIGHT = re.compile(r"(.*[ _.])?(weights?|wt|wgt)|freq|count", re.IGNORECASE)
FOLD = 2_000_000  # lines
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
        known = defaultdict(list)
        for j, name in enumerate(self.names if wanted is not None else ()):
            known[name].append(j)
        return find(wanted, known, len(self.names), role, self.grid.name, once=True)

    def roles(self, single: Iterable[str] = (), **wanted: Names | None) -> Roles:
        """The columns of each role that is given. No column has two; a `single` role has one."""
        found = {role: self.find(x, role) for role, x in wanted.items() if x is not None}
        for role in found.keys() & set(single):
            if len(found[role]) != 1:
                raise misfit(role, f"{option(role)} names {len(found[role])} columns; name one")
        for j, times in Counter(j for columns in found.values() for j in columns).items():
            if times > 1:
                raise InputError(f"column {self.names[j]!r} is named in two options; use it once")
        return found

    def others(self, roles: Roles) -> list[int]:
        """The columns without a role."""
        return sorted(set(range(len(self.names))).difference(*roles.values()))

    def load(self, roles: Roles, most: tuple[int, int], fold: bool = False) -> None:
        """Read the columns that have a role into `coded`, within the `most` cells and lines.

        The "steps" become one column, line after line, under the first of them. With `fold`, the
        equal lines of a long file are kept once.
        """
        used = {role: columns for role, columns in roles.items() if role != "ignore"}
        named = {role: [self.names[j] for j in columns] for role, columns in used.items()}
        show_columns(self.grid, named, [self.names[j] or j + 1 for j in self.others(used)])
        groups = [[j] for role in used if role != "steps" for j in used[role]]
        groups += [used["steps"]] if "steps" in used else []
        places = [self.places[j] for group in groups for j in group]
        bare = sorted(set(range(len(self.grid.rows[0]))) - set(self.places)) * (
            not self.others(roles)
        )
        edges = np.cumsum([0, *map(len, groups)])
        numbers: list[dict[str, int]] = [defaultdict(count().__next__) for _ in groups]
        parts: list[list[Indices]] = []
        size = held = folded = 0
        for block in blocks(self.grid, places + bare, self.start, self.pad):
            for k, i in np.argwhere(
                bare and (np.array(block.texts) != "")[block.codes[len(places) :]]
            )[:1]:
                where = f"{self.grid.name}, line {block.lines[i]}, column {bare[k] + 1}"
                raise bad_cell("", f"{where} is filled, but that column has no name; give it one")
            part = []
            for number, a, b in zip(numbers, edges, edges[1:], strict=False):
                codes, grown = _renumbered(block.codes[a:b].T.ravel(), block.texts, number)
                part.append(codes)
                held += grown
            parts.append([*part, block.lines, np.ones(len(block.lines), np.uint8)])
            size += len(block.lines)
            if fold and size > FOLD + 2 * folded:
                parts = [_folded(*map(np.concatenate, zip(*parts, strict=True)))]
                size = folded = len(parts[0][0])
            limits.check_cells(size * len(places), size, self.grid.name, most)
            limits.check_bytes(held, f"the distinct cells of {self.grid.name} take")
        *columns, self.lines, self.repeats = map(np.concatenate, zip(*parts, strict=True))
        self.coded = {
            g[0]: Coded(c, list(n)) for g, c, n in zip(groups, columns, numbers, strict=True)
        }
        heads = [(g, self.coded[g[0]], n) for g, n in zip(groups, numbers, strict=True)]
        if len(places) > 1 and all(
            is_text(self.names[g[0]]) and self.names[g[0]] in n for g, _, n in heads
        ):
            again = [c.codes[:: len(g)] == n[self.names[g[0]]] for g, c, n in heads]
            for k in np.flatnonzero(np.all(again, axis=0))[:1]:
                raise bad_cell("", f"{self.place(k)} repeats the header; remove it")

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
                raise bad_cell("id", f"{self.first(j, own.values.index(''))} is empty; fill it in")
        codes, first = combinations([own.codes for own in ids])
        codes, first = np.argsort(np.argsort(first))[codes], np.sort(first)
        labels = list(map(" ".join, zip(*(own[first] for own in ids), strict=True)))
        if len(ids) > 1 and len(set(labels)) < len(labels):
            labels = list(map(repr, zip(*(own[first] for own in ids), strict=True)))
        for k in np.flatnonzero(once and first[codes] != np.arange(len(codes)))[:1]:
            raise bad_cell(
                "id",
                f"{self.place(k, columns[0])} repeats {quoted(labels[codes[k]])} of line "
                f"{self.lines[first[codes[k]]]}; give each line its own label, or name more "
                f"columns in {option('id')}",
            )
        return Coded(codes, labels)

    def amounts(self, column: int, decimal: str | None, missing: set[str] | None = None) -> Vector:
        """Counts or weights: finite, not negative, and without `missing` marks in every line."""
        cells = ["" if missing and x in missing else x for x in self.coded[column].values]
        values = parse_numbers(
            cells, lambda k: self.first(column, k), decimal, self.grid.delimiter, "correct it"
        )
        bad = (values < 0) | np.isinf(values) | (np.isnan(values) & (missing is None))
        for k in np.flatnonzero(bad)[:1]:
            text = f"{self.first(column, k)} holds {quoted(cells[k])}; give a number, 0 or more"
            raise bad_cell("", text)
        return values[self.coded[column].codes]

    def weights(self, roles: Roles, decimal: str | None) -> Vector | None:
        """The case weights, if a column has that role."""
        return self.amounts(roles["weight"][0], decimal) if "weight" in roles else None

    def times(self, columns: list[int], dates: str | None, decimal: str | None) -> tuple[Any, Any]:
        """A row of times for each column, and their format. They settle it for each other."""
        edges = np.cumsum([0, *(len(self.coded[j].values) for j in columns)])

        def place(k: int) -> str:
            at = edges.searchsorted(k, "right") - 1
            return self.first(columns[at], k - edges[at])

        cells = [cell for j in columns for cell in self.coded[j].values]
        grid = self.grid
        values, form = parse_times(cells, place, dates, decimal, grid.delimiter, grid.notes)
        rows = [values[a:][self.coded[j].codes] for a, j in zip(edges, columns, strict=False)]
        return np.array(rows), form

    def categories(self, columns: Iterable[int], na: Names | None) -> list[Coded]:
        """Columns of categories, with None for an empty cell and for the texts in `na`."""
        missing = missing_marks(na)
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
            self.grid.notes.append((Doubt if doubtful else Aside)(text, "void-mark", "na"))
        return result

    def _note_spellings(self, values: Iterable[str]) -> None:
        """Point out categories of one variable that differ only in letter case, width or a dot."""
        alike = defaultdict(list)
        for value in sorted(values):
            alike[unicodedata.normalize("NFKC", value).casefold().removesuffix(".")].append(value)
        if twins := [value for group in alike.values() if len(group) > 1 for value in group]:
            text = f"Kept apart, though spelled almost alike: {listed(twins)}."
            self.grid.notes.append(Note(text, "spelling"))

    def note_weights(self, columns: Iterable[int], treated: str) -> None:
        """Point out a column that is named like case weights, and is not used as such."""
        for j in columns:
            if WEIGHT.fullmatch(name := self.names[j]) and any(map(is_number, self.cells[j])):
                text = f"Column {name!r} is {treated}; if it holds case weights, give"
                self.grid.notes.append(
                    Doubt(f"{text} {option('weight', name)}.", "unused", "weight")
                )


def _renumbered(codes: Indices, texts: list[str], number: dict[str, int]) -> tuple[Indices, int]:
    """A block's codes as the whole column's, in few bytes; and the bytes that `number` grew by."""
    low, known = codes.min(), len(number)
    occur = np.flatnonzero(np.bincount(codes - low))
    own = [texts[k] for k in (occur + low).tolist()]
    new = np.fromiter(map(number.__getitem__, own), np.intp)
    recode = np.zeros(occur[-1] + 1, np.min_scalar_type(len(number)))
    recode[occur] = new
    return recode[codes - low], (len(number) - known) * (100 + sum(map(len, own)) // len(own))


def _folded(*arrays: Indices) -> list[Indices]:
    """Of the columns, line numbers and repeats: each distinct line once, in the file's order."""
    codes, first = combinations(arrays[:-2])
    repeats = np.bincount(codes, arrays[-1]).astype(np.intp)
    return [*(array[np.sort(first)] for array in arrays[:-1]), repeats[np.argsort(first)]]


def find(
    wanted: Names | None,
    known: Mapping[str, list[int]],
    size: int,
    role: str,
    file: str,
    what: str = "column",
    once: bool = False,
) -> list[int]:
    """Lines by a `known` name or by number from 1; "a,b" is a list, and "a:b" all from a to b."""

    def each(items: Iterable[Names]) -> list[list[int]]:
        return [find(item, known, size, role, file, what, once) for item in items]

    if wanted is None:
        return []
    if not isinstance(wanted, str) and isinstance(wanted, Iterable):
        return list(dict.fromkeys(j for found in each(wanted) for j in found))
    text = str(wanted).strip()
    found = known.get(text) or [
        j for x in known if x.casefold() == text.casefold() for j in known[x]
    ]
    if once and len(found) > 1:
        raise unclear(
            role, f"{file} has {len(found)} {what}s {text!r}; rename them, or give a number"
        )
    if found:
        return found
    if "," in text:
        return each([text.split(",")])[0]
    if text.count(":") == 1:
        first, last = (found[0] for found in each(text.split(":")))
        return list(range(first, last + 1) if first <= last else range(first, last - 1, -1))
    if text.isdecimal() and 1 <= float(text) <= size:
        return [int(text) - 1]
    further = f" (if the names are further down, give {option('skip')})" * (what == "column")
    raise misfit(
        role,
        f"{file} has no {what} {text!r} for {option(role)}; "
        f"its {what}s are {listed(known)}{further}",
    )


def show_columns(grid: Grid, used: Mapping[str, list[str]], unused: Sequence[object]) -> None:
    """Say which columns have which role, and which have none."""
    if used := {role: names for role, names in used.items() if names}:
        roles = (f"{role} from {first_and_last(names)}" for role, names in used.items())
        grid.notes.append(Shown(f"Columns used: {'; '.join(roles)}"))
    if unused:
        grid.notes.append(Shown(f"Columns not used: {listed(unused, 6)}"))


def first_and_last(labels: Sequence[str]) -> str:
    """A few labels whole, and of more the first and the last."""
    if len(labels) < 4:
        return ", ".join(map(quoted, labels))
    return f"{quoted(labels[0])} to {quoted(labels[-1])} ({len(labels)})"


def columns_of(
    grid: Grid,
    header: bool | None,
    depth: int | None,
    asked: Iterable[Names | None] = (),
    pad: bool = False,
) -> Columns:
    """Split off the header, of `depth` lines. That a column is `asked` for by name shows one."""
    if header is None:
        header = grid.named or bool(depth) or by_name(asked) or _has_header(grid)
    ids = [row[0] for row in grid.rows[1:]]
    if header and is_one_short(grid) and len(set(ids)) == len(ids):
        grid.rows[0] = ["", *filled(grid.rows[0])]
    if not header and pad:
        grid.read_all()
        width = max(map(len, grid.rows))
        limits.check_cells(width * len(grid.rows), 0, grid.name)
        grid.rows[:] = [row + [""] * (width - len(row)) for row in grid.rows]
    limits.check_cells(len(grid.rows[0]) * len(grid.rows), 0, grid.name)
    square_off(grid, pad)
    if header and not grid.named:
        _drop_subheads(grid, depth - 1 if depth else _subheads(grid))
    names = grid.rows[0] if header else [str(j + 1) for j in range(len(grid.rows[0]))]
    if header and len(grid.rows) < 2:
        raise InputError(f"{grid.name} has a header but no data; check the file")
    if header and len(filled(names)) > 1 and names in grid.rows[1:]:
        raise bad_cell("", f"{grid.place(grid.rows.index(names, 1))} repeats the header; remove it")
    grid.at_end(_drop_totals)
    cells = list(zip(*grid.rows[header:], strict=True))
    used = [j for j in range(len(names)) if any(cells[j]) or (header and names[j])]
    used = list(range(used[0], used[-1] + 1)) if pad else used  # an empty step is a gap
    return Columns(grid, [names[j] for j in used], [cells[j] for j in used], used, header, pad)


def _drop_totals(grid: Grid) -> None:
    last = grid.rows[-1]
    sums = TOTAL.fullmatch(last[0]) and not any(map(is_text, last[1:])) and len(grid.rows) > 3
    if sums and not any(row[0] == last[0] for row in grid.rows[:-1]):
        drop(grid, len(grid.rows) - 1, len(grid.rows), "a line of totals")


def _subheads(grid: Grid) -> int:
    """How many lines under the header go on describing the columns, as in a survey's export.

    Their cells are texts that no record has, and are unlike the answers: longer, or among numbers.
    """
    body = grid.rows[4:2000]
    answers = [set(column) - {""} for column in zip(*body, strict=True)]
    closed = [j for j, own in enumerate(answers) if 0 < 2 * len(own) <= len(body)]
    for k, row in enumerate(grid.rows[1:4]):
        own = [j for j in closed if row[j]]
        if any(row[j] in answers[j] or not is_text(row[j]) for j in own) or len(own) < 2:
            return k
        unlike = (
            is_prose(row[j])
            or row[j] == "Response"
            or row[j][-1] in "?}"
            or not any(map(is_text, answers[j]))
            for j in own
        )
        if 2 * sum(unlike) < len(own):
            return k
    return 3


def _drop_subheads(grid: Grid, lines: int) -> None:
    """A column without a name of its own is called after its question and the line below."""
    if lines and len(grid.rows) > 1:
        names, question = grid.rows[0], ""
        for j, (name, below) in enumerate(zip(names[:], grid.rows[1], strict=True)):
            question = name or question
            if below and (not name or names[j + 1 : j + 2] == [""]):
                names[j] = f"{question} {below}".strip()
        where = f"under the header ({option('header_lines')} says how many lines that has)"
        drop(grid, 1, min(1 + lines, len(grid.rows)), where, "header_lines")


def missing_marks(na: Names | None) -> set[str]:
    """The empty cell, and the texts that the user adds to it."""
    marks = [] if na is None else [na] if isinstance(na, str | int | float) else na
    return {"", *map(str, marks)}


def by_name(asked: Iterable[Names | None]) -> bool:
    """Whether any column is asked for otherwise than by number."""
    return any(names is not None and re.search(r"[^\W\d]", str(names)) for names in asked)


def _has_header(grid: Grid) -> bool:
    """Names do not come back in their own columns, as categories do."""
    first, body = grid.rows[0], grid.rows[1:5000]
    back = [
        cell
        for j, cell in enumerate(first)
        if cell and any(row[j : j + 1] == [cell] for row in body)
    ]
    names = filled(first)
    if first in body and len(set(names)) == len(names) and body.count(first) == 1:
        back = back if len(body) < 20 else []  # two files in one, which `columns_of` refuses
    if not back and (any(map(is_text, names)) or not first[0] or len(body) > 20):
        if not any(map(is_number, names)) or len(body) > 20 or not first[0]:
            return True
    elif 2 * len(back) > len(names) or (back and len(back) + 1 == len(names) > 2):
        # Yet a question may be called after one of its answers, as "lunch" is in lunch, not.lunch.
        distinct = len(set(names)) == len(names) and all(map(is_text, names))
        if distinct and len(body) > 20 and len(names) - len(back) > max(2, len(names) / 6):
            text = f"The first line ({quoted(first)}) is read as names; if it is data, give"
            grid.notes.append(guess("header", f"{text} {option('header', False)}."))
            return True
        text = (
            f"No header found: the first line ({quoted(first)}) is read as data, and columns are "
            f"numbered from 1; if it holds names, give {option('header', True)}."
        )
        grid.notes.append((Doubt if distinct else Note)(text, "guess", "header"))
        return False
    raise unclear(
        "header",
        f"{grid.place(0)} ({quoted(first)}) could be names or data; give {either('header')}",
    )
