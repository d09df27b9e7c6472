"""Whether the first row and the first column of a cross-table hold labels or counts.

Text is a label. Numbers may be either, so they are taken for labels only on evidence: an empty
corner, years, the same numbers on both sides. Numbers in order but without evidence are refused.
"""

import re
from itertools import pairwise

from refca.core.messages import option
from refca.files.layouts.frame import are_years
from refca.files.messages import InfoNote, either, guess, quoted, unclear
from refca.files.numbers import is_number, is_text, parse_number

_WORDS = "year|age|label|name|row|from|origin|class|group|state|wave"
_CORNER = re.compile(rf".*\\.*|(.*[ _.])?(id|code)|{_WORDS}|from ?/ ?to", re.IGNORECASE)
# "Age group" names the labels below it, but "Working class" is one of them.
_PERHAPS_CORNER = re.compile(rf".*/.*|.*[ _.]({_WORDS})", re.IGNORECASE)


def find_labels(
    rows: list[list[str]], name: str, header: bool | None, labels: bool | None, notes: list[str]
) -> tuple[bool, bool]:
    """Whether there is a header, and whether there are row labels, where these are not given."""
    corner, top, side = rows[0][0], rows[0][1:], [row[0] for row in rows[1:]]
    if header is not None and labels is not None:
        return header, labels
    if top and side and not _has_words([corner, *top]) and not _has_words([corner, *side]):
        if header is None and labels is None:
            both = _all_numbers(rows, name)
            notes.append(_both_note(both, rows))
        else:  # one side is settled, and a filled corner leaves the other open
            both = bool(header or labels) and (
                not is_number(corner) or _in_order(top, side, header)
            )
        return both if header is None else header, both if labels is None else labels
    if header is None:
        header = _has_header(rows, name, notes)
    if labels is None:
        labels = _has_row_labels(rows, name, notes) if header else _starts_with_text(rows, name)
    return header, labels


def _in_order(top: list[str], side: list[str], header: bool | None) -> bool:
    return are_years(top if header is None else side)


def _has_words(cells: list[str]) -> bool:
    """Text; or "None" beside "NA", for a file would not mark its empty cells in two ways."""
    return any(map(is_text, cells)) or len({cell for cell in cells if cell.isalpha()}) > 1


def _both_note(both: bool, rows: list[list[str]]) -> str:
    if both:
        note = "The numbers in the first row and the first column are read as labels."
        return guess("header", note) if rows[0][0] else InfoNote(note)
    note = (
        "No labels found: every cell is read as a count, and rows and columns are numbered from 0 "
        f"({option('header', True)} and {option('row_labels', True)} say otherwise)."
    )
    counting = (
        first[0] in ("0", "1")
        and len(first) > 2
        and _consecutive(first)
        and not _consecutive(next_)
        for first, next_ in (rows[:2], [[row[j] for row in rows] for j in (0, 1)])
    )
    return guess("header", note) if any(counting) else InfoNote(note)


def _all_numbers(rows: list[list[str]], name: str) -> bool:
    """No text on either edge: labels on both sides, or on neither."""
    corner, top, side = rows[0][0], rows[0][1:], [row[0] for row in rows[1:]]
    if is_number(corner):
        doubt = any(
            are_years(cells) or (_consecutive(cells) and len(cells) > (2 if cells[0] == "0" else 4))
            for cells in (top, side, [corner, *top], [corner, *side])
        ) or (top == side and _consecutive(top))
        if not doubt:
            return False
    else:
        hollow = not any(is_number(row[k]) for k, row in enumerate(rows[: len(top) + 1]))
        if all(are_years(cells) or _consecutive(cells) for cells in (top, side)):
            if not hollow or top == side or are_years(top) or (len(top) > 2 and not corner):
                return True
        elif not all(map(is_number, top + side)):
            if corner or hollow:
                return False
        elif hollow:
            if not (_rising(top) and _rising(side) and (top == side or len(top) > 2)):
                return False
        elif not corner:
            ordered = all(_rising(cells) or _rising(cells[::-1]) for cells in (top, side))
            if ordered or set(top) == set(side):
                return True
        elif not (_rising(top) and _rising(side)):
            return False
    raise unclear(
        "header",
        f"{name}: the first row ({quoted(rows[0])}) and the first column ({quoted(side)}) could "
        f"be labels or counts; give {either('header')}, and {either('row_labels')}",
    )


def _has_header(rows: list[list[str]], name: str, notes: list[str]) -> bool:
    corner, top, side = rows[0][0], rows[0][1:], [row[0] for row in rows[1:]]
    numbers = [cell for cell in top if is_number(cell)]
    if not corner or not numbers or _CORNER.fullmatch(corner):
        return True
    if {cell.casefold() for cell in side} >= {cell.casefold() for cell in top}:
        return True
    if is_text(corner) and not any(map(is_text, side)):
        return True
    if is_number(corner) and not any(map(is_text, top)):  # as in 0, 1, 2+ down the side
        return False
    if any(map(is_text, top)):  # as in 0, 1, 2+; but a mistyped count looks the same
        if not _alike([corner, *side]) and (len(numbers) == 1 or _rising(numbers)):
            return True
    elif _alike([corner, *side]) and not are_years(top):
        return _no_header(rows[0], notes)
    elif _years_only_here(top, [row[1:] for row in rows[1:]]):
        notes.append(InfoNote(f"The numbers in the first row ({quoted(top)}) are read as labels."))
        return True
    elif (_consecutive(top) and len(top) > 2) or (_heads(corner, side) and _rising(top)):
        notes.append(
            guess(
                "header",
                f"The numbers in the first row ({quoted(top)}) are read as labels; "
                f"if they are counts, give {option('header', False)}.",
            )
        )
        return True
    elif not (_rising(top) or are_years(sorted(top)) or _heads(corner, side)):
        return _no_header(rows[0], notes)
    raise unclear(
        "header",
        f"{name}: the first row ({quoted(rows[0])}) could be labels or counts; "
        f"give {either('header')}",
    )


def _no_header(row: list[str], notes: list[str]) -> bool:
    notes.append(
        guess(
            "header",
            f"The first row ({quoted(row)}) is read as counts; if it holds labels, "
            f"give {option('header', True)}.",
        )
    )
    return False


def _has_row_labels(rows: list[list[str]], name: str, notes: list[str]) -> bool:
    """Under a header."""
    corner, top, side = rows[0][0], rows[0][1:], [row[0] for row in rows[1:]]
    numbers = [cell for cell in side if is_number(cell)]
    if not corner or not numbers or _CORNER.fullmatch(corner) or set(side) >= set(top):
        return True
    if is_text(corner) and any(map(is_number, top)):
        return True
    shown = f"the first column ({corner!r}: {quoted(side)})"
    if any(map(is_text, side)):
        if 2 * len(numbers) <= len(side) or (_rising(numbers) and not _alike(rows[0])):
            return True
    elif _years_only_here(side, [row[1:] for row in rows[1:]]):
        notes.append(InfoNote(f"The numbers in {shown} are read as labels."))
        return True
    elif (_consecutive(side) and len(side) > 2 and not _alike(rows[0])) or (
        _heads(corner, top) and _rising(side)
    ):
        notes.append(
            guess(
                "row_labels",
                f"The numbers in {shown} are read as labels; "
                f"if they are counts, give {option('row_labels', False)}.",
            )
        )
        return True
    elif len(side) > 5 and 2 * len(set(side)) <= len(side):
        raise unclear(
            "rows",
            f"{name}: {shown} repeats its values; for long form give {option('rows')} and "
            f"{option('columns')}, for labels in two levels {option('label_columns', 2)}, or if "
            f"these are counts {option('row_labels', False)}",
        )
    elif _alike(rows[0]) or not (_rising(side) or are_years(sorted(side)) or _heads(corner, top)):
        notes.append(
            guess(
                "row_labels",
                f"No row labels found, so {shown} is read as counts; "
                f"if it holds labels, give {option('row_labels', True)}.",
            )
        )
        return False
    raise unclear(
        "row_labels", f"{name}: {shown} could be labels or counts; give {either('row_labels')}"
    )


def _starts_with_text(rows: list[list[str]], name: str) -> bool:
    """Without a header."""
    side = [row[0] for row in rows]
    if any(map(is_text, side)) and 2 * sum(map(is_number, side)) > len(side):
        raise unclear(
            "row_labels",
            f"{name}: the first column ({quoted(side)}) mixes text and numbers; correct it, "
            f"or give {option('row_labels', True)}",
        )
    return _has_words(side)


def _heads(corner: str, labels: list[str]) -> bool:
    """Whether the corner reads like the name of a variable, and the labels beside it do not."""
    matches = [bool(_PERHAPS_CORNER.fullmatch(cell)) for cell in (corner, *labels)]
    return matches[0] and not any(matches[1:])


def _years_only_here(cells: list[str], others: list[list[str]]) -> bool:
    rest = [cell for row in others[:20] for cell in row]
    return are_years(sorted(cells)) and 2 * sum(are_years([cell, "2099"]) for cell in rest) < len(
        rest
    )


def _rising(cells: list[str]) -> bool:
    values = [parse_number(cell) or parse_number(cell, ",") or 0 for cell in cells]
    return all(map(is_number, cells)) and all(a < b for a, b in pairwise(values))


def _consecutive(cells: list[str]) -> bool:
    whole = [float(cell) for cell in cells if cell.isdecimal()]
    return len(whole) == len(cells) > 1 and {b - a for a, b in pairwise(whole)} in ({1}, {-1})


def _alike(labels: list[str]) -> bool:
    """Whether these are one series, such as a, b, c or Q1, Q2, Q3."""
    return len({re.sub(r"(\d+|.)$", "", label) for label in labels}) == 1
