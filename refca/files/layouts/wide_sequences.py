"""Sequences of states with one subject per line."""

import re
from collections import Counter
from functools import partial
from itertools import chain, pairwise

import numpy as np

from refca.core.checks.cell_text import is_number, is_text
from refca.core.checks.meanings import suggests
from refca.core.data.categories import Coded, encode
from refca.core.data.sequences import Steps
from refca.core.errors import listed
from refca.core.messages import Note, option
from refca.files.formats import limits
from refca.files.formats.grid import Grid
from refca.files.layouts.columns import Columns
from refca.files.layouts.record_header import columns_of, has_known_header
from refca.files.layouts.titles import drop, filled, is_prose, is_remark
from refca.files.messages import InfoNote, ambiguity_error, assumption, either, layout_error, quoted


def read_wide(grid: Grid, may_weigh: bool = False) -> tuple[Columns, Coded]:
    """The columns, and all states as one column, line after line.

    Every column that has no other role is a step. A short line is a short sequence. `may_weigh`
    says whether the reader has the option `weight`, so that a message can advise it.
    """
    if not (grid.named or grid.options.header_lines):
        _drop_prose(grid, top=True)
    grid.at_end(partial(_drop_prose, top=False))
    if (header := grid.options.header) is None:
        split = grid.options.delimiter not in ("", "none")
        header = split and (has_known_header(grid) or _names_steps(grid))
    data = columns_of(grid, wide=header)
    data.assign("id", "weight", "supplementary", "supplementary_numeric")
    roles, size = data.roles, len(data.sample[0])
    roles["ignore"] = data.find("ignore")
    chosen, may_be_id = data.others("steps"), "id" not in roles and 0 in data.others()
    if grid.options.has("steps"):
        unique = len(set(data.sample[0]) - {""}) == size
        if may_be_id and 0 not in chosen and unique and suggests(data.names[0], "subject"):
            roles["id"] = [0]
    elif len(chosen) > 1:
        if may_be_id and _holds_ids(data, chosen):
            roles["id"] = [chosen.pop(0)]
            grid.notes.append(InfoNote(f"The first column ({data.names[0]!r}) names the subjects."))
        ids = roles.get("id", [])
        if ids and len(set(zip(*(data.sample[j] for j in ids), strict=True))) < size:
            raise layout_error(
                "state",
                f"{grid.name}: column {listed(data.names[j] for j in ids)} repeats its subjects; "
                f"for one step per line give {option('state')}, or if each line is a whole "
                f"sequence, name its columns in {option('steps')}",
            )
        selectors = [j for j, _ in data.conditions if not _is_step(data, j, chosen)]
        chosen = [j for j in chosen if j not in selectors]
        _check_steps(data, chosen, may_weigh and "weight" not in roles)
    if len(chosen) < 2:
        raise layout_error(
            "delimiter",
            f"{grid.name} has fewer than 2 columns of states; for one step per line give "
            f"{option('state')}, or if the cells were split wrongly, {option('delimiter')}",
        )
    names = [data.names[j] for j in chosen]
    if data.named and len(_spacings(names)) > 1:
        text = f"The steps ({quoted(names)}) are not evenly spaced, but each counts as one step"
        grid.notes.append(Note(f"{text}; an empty column makes a gap.", "uneven-steps"))
    roles["steps"] = chosen
    data.load((limits.MAX_CELLS, limits.MAX_LINES))
    return data, data.categories(chosen[:1])[0]


def wide_steps(data: Columns, states: Coded) -> Steps:
    """The result of `read_wide` as steps. Lines with the same id are joined, with a gap between."""
    codes, labels = encode(states, "a sequence")
    subject = np.arange(len(data.lines))
    if "id" in data.roles and not any("" in data.coded[j].values for j in data.roles["id"]):
        subject = data.subjects().codes
    order = np.argsort(subject, kind="stable")
    lines = codes.reshape(len(subject), -1)[order]
    if subject.max() + 1 < len(subject):
        lines = np.c_[lines, np.full(len(lines), -1)]
    return Steps(lines.ravel(), subject[order].repeat(lines.shape[1]), labels)


def _spacings(names: list[str]) -> set[int]:
    """The differences between neighbouring names, if all are short whole numbers."""
    if not all(re.fullmatch(r"\d{1,4}", name) for name in names):
        return set()
    return {int(b) - int(a) for a, b in pairwise(names)}


def _drop_prose(grid: Grid, top: bool) -> None:
    """Drop titles or footnotes. Only their words reveal them, as a sequence may have any length."""
    uses = Counter(chain.from_iterable(map(set, grid.rows)))
    widths = Counter(len(filled(row)) for row in grid.rows[:100])
    full = {max(map(len, grid.rows)), widths.most_common(1)[0][0]} - {1}  # as a header would be
    if grid.delimiter == " ":  # where a sentence may well be the longest line
        full = {width for width in full if widths[width] > 1}

    def is_note(k: int, apart: bool) -> bool:
        cells = filled(grid.rows[k])
        new = all(uses[cell] == 1 for cell in cells)
        worded = len(cells) == 2 or is_prose(" ".join(cells))
        return (is_remark(cells) and uses[cells[0]] == 1) or (
            new
            and is_text(cells[0])
            and (len(cells) == 1 or (apart and worded and len(cells) not in full))
        )

    start, stop = 0, len(grid.rows)
    while (
        top and start < stop - 1 and is_note(start, any(map(grid.after_blank, range(start + 1, 6))))
    ):
        start += 1
    while not top and stop > 1 and is_note(stop - 1, grid.after_blank(stop - 1)):
        stop -= 1
    drop(grid, stop, len(grid.rows), "below the sequences")
    drop(grid, 0, start, "above the sequences")


def _names_steps(grid: Grid) -> bool:
    """Whether the first row names the steps. Such names differ from each other and the states."""
    left = min(row.index(filled(row)[0]) for row in grid.rows)  # a sheet may begin further right
    corner, first = "".join(grid.rows[0][left : left + 1]), filled(grid.rows[0][left + 1 :])
    states = {cell for row in grid.rows[1:] for cell in row[left + 1 :]}
    new = [cell for cell in first if cell not in states]
    if len(grid.rows) == 1 or len(set(first)) < len(first) or corner in first:
        return False
    counting = len(first) > 2 and _spacings(first) == {1}
    if suggests(corner, "subject") and (new or (corner and counting)):
        return True
    if len(new) == len(first) and corner not in states:
        if not all(map(_is_numbered, first)):
            text = f"The first line ({quoted(grid.rows[0])}) is read as the names of the steps"
            advice = f"if it is a sequence, give {option('header', False)}"
            grid.notes.append(assumption("header", f"{text}; {advice}."))
        return True
    if 2 * len(new) <= len(first) and not (counting and (new or is_text(corner))):
        return False
    raise ambiguity_error(
        "header",
        f"{grid.place(0)} ({quoted(grid.rows[0])}) could name the steps or be a sequence; "
        f"give {either('header')}",
    )


def _holds_ids(data: Columns, chosen: list[int]) -> bool:
    first = data.sample[0]
    if data.named and suggests(data.names[0], "subject"):
        return True
    if not len(set(first)) == len(first) > 1:
        return False
    states = set().union(*(data.sample[j] for j in chosen[1:]))
    if len(first) > 2 and _spacings(list(first[:100])) == {1}:
        if 0 in _unnumbered(data, chosen) or not states.issuperset(first):
            return True
        text = f"The first column ({quoted(first)}) is read as states"
        advice = f"if it numbers the subjects, give {option('id', 1)}"
        data.grid.notes.append(assumption("id", f"{text}; {advice}."))
    return 2 * len(states & set(first)) < len(first)


def _is_step(data: Columns, j: int, chosen: list[int]) -> bool:
    """Whether a column that selects lines is also a step, as "t1" is and "sex" is not."""
    cells = list(zip(*data.grid.rows[data.named :], strict=True))  # also of lines not selected
    states = set().union(*(cells[data.places[k]] for k in chosen if k != j)) - {""}
    return j not in _unnumbered(data, chosen) and not states.isdisjoint(cells[data.places[j]])


def _is_numbered(name: str) -> bool:
    return any(map(str.isdecimal, name))


def _unnumbered(data: Columns, chosen: list[int]) -> list[int]:
    """The columns without a number in their name, where most have one: "sex" in "t1", "t2"."""
    odd = [j for j in chosen if not _is_numbered(data.names[j])]
    return odd if 2 * len(odd) <= len(chosen) else []


def _check_steps(data: Columns, chosen: list[int], may_weigh: bool) -> None:
    """Refuse a column that shares no value with the others: it may be a weight or a covariate."""
    distinct = {j: set(data.sample[j]) - {""} for j in chosen}
    uses = Counter(value for values in distinct.values() for value in values)
    odd = _unnumbered(data, chosen)
    for j, values in distinct.items():
        shared = sum(uses[value] > 1 for value in values)
        measured = len(values) > 10 and 2 * shared < len(values) and all(map(is_number, values))
        name, remedy = data.names[j], f"name the columns of states in {option('steps')}"
        weight = suggests(name, "weight") and j in odd
        if weight and may_weigh:
            remedy = f"give {option('weight', name)} or {option('ignore', name)}"
        elif not weight:
            remedy += f", or for one step per line give {option('state')}"
        if weight or measured or (len(values) > 1 and not shared):
            raise layout_error(
                "",
                f"{data.grid.name}: column {name!r} ({quoted(sorted(values)[:4])}) does not seem "
                f"to hold the states of the other columns; {remedy}",
            )
    if names := [data.names[j] for j in odd if distinct[j]]:
        text = f"Read as steps, though named unlike the others: {listed(names)}"
        advice = f"to leave them out, give {option('ignore', names)}"
        data.grid.notes.append(assumption("steps", f"{text}; {advice}."))
