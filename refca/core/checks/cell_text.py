"""Tell whether the text of a cell is a number, a mark for no value, or a word."""

import math
import re

NO_VALUE = frozenset(
    {"", "-", "--", "---", "‐", "‒", "–", "—", "−", ".", "..", "...", "…"}
    | {"na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none"}
)
_SIGNS = str.maketrans("−，．’", "-,.'")
# The form of a number, with any thousands separator, for each decimal mark.
FORMS = {
    point: re.compile(
        rf"[+-]?(?=[{point}]?\d)"
        rf"(\d*|[1-9]\d{{0,2}}([{group} '])\d{{3}}(\2\d{{3}})*|[1-9]\d?(,\d\d)+,\d{{3}})"
        rf"([{point}]\d*)?([eE][+-]?\d+)?"
    )
    for point, group in (".,", ",.")
}


class Stored(str):
    """A number that the file stores as a number, so that no decimal mark applies to it."""

    __slots__ = ()


def parse_number(cell: str, decimal: str = ".") -> float | None:
    """The number in a cell; NaN if it is empty, a dash or NA; None if it holds something else.

    >>> [parse_number(cell, ",") for cell in ("1.200,5", "1 200", "-", "12%")]
    [1200.5, 1200.0, nan, None]
    """
    if cell.isdecimal() or isinstance(cell, Stored):
        return float(cell)
    if cell.casefold() in NO_VALUE:
        return math.nan
    cell = cell.translate(_SIGNS)
    form = FORMS[decimal].fullmatch(cell)
    if not form:
        return None
    sign, whole, rest = cell[: form.start(1)], form[1], cell[form.end(1) :]
    return float(sign + re.sub(r"\D", "", whole) + rest.replace(",", "."))


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    if cell.isdecimal() or cell[:1].isalpha():
        return cell.isdecimal()
    return any(form.fullmatch(cell.translate(_SIGNS)) for form in FORMS.values())


def is_text(cell: str) -> bool:
    """Whether the cell is neither a number nor a mark for no value."""
    return cell.casefold() not in NO_VALUE and not is_number(cell)


def is_amount(cell: str) -> bool:
    """Whether the cell is a number, perhaps with a per cent or currency sign."""
    return is_number(cell.strip("%$€£ "))


def is_word(cell: str) -> bool:
    """Whether the cell is text, and not a percentage or an amount of money."""
    return is_text(cell) and not is_amount(cell)


def are_years(cells: list[str]) -> bool:
    """Whether these are two or more years, in ascending or descending order."""
    if len(cells) < 2 or not all(re.fullmatch(r"(1[6-9]|20)\d\d", cell) for cell in cells):
        return False
    return sorted(set(cells)) in (cells, cells[::-1])
