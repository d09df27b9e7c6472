"""Parse cells as numbers, with a decimal point or comma and any thousands separator."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from refca.core.arrays import Vector
from refca.core.checks.cell_text import NO_VALUE, is_number, parse_number
from refca.core.checks.cell_text import Stored as Stored
from refca.core.messages import option
from refca.files.messages import ambiguity_error, cell_error, quoted


def marks_shown(cells: Iterable[str]) -> dict[str, str]:
    """The decimal marks that these cells prove, each with the first cell that proves it.

    "1,5" and "1.200,5" prove a decimal comma. "1,200" proves nothing.
    """
    shown: dict[str, str] = {}
    for cell in dict.fromkeys(c for c in cells if not (c.isdecimal() or isinstance(c, Stored))):
        point, comma = parse_number(cell, "."), parse_number(cell, ",")
        if (point is None) != (comma is None):
            shown.setdefault("," if point is None else ".", cell)
    return shown


def _decimal_mark(cells: Sequence[str], delimiter: str, place: Callable[[str], str]) -> str:
    """The decimal mark of these cells. It is an error if they leave it open and it matters.

    `place` says where a cell is, for the message.
    """
    shown = marks_shown(cells)
    if len(shown) > 1:
        raise cell_error(
            "",
            f"{place(shown[','])} holds {quoted(shown[','])}, but another cell holds "
            f"{quoted(shown['.'])}; write all numbers with the same decimal mark",
        )
    if shown:
        return next(iter(shown))
    typed = dict.fromkeys(cell for cell in cells if not isinstance(cell, Stored))
    whole = any(map(str.isdecimal, typed))
    for cell in (x for x in typed if ("." in x or "," in x) and is_number(x)):
        # A comma-separated file has decimal points, but nobody writes 1.2 as 1.200 beside 850.
        matters = parse_number(cell, ".") != parse_number(cell, ",")
        if matters and (delimiter != "," or "." not in cell or (whole and cell.endswith("0"))):
            raise ambiguity_error(
                "decimal",
                f"{place(cell)} holds {quoted(cell)}, which is {parse_number(cell, '.'):g} with "
                f"{option('decimal', '.')} and {parse_number(cell, ','):g} with "
                f"{option('decimal', ',')}; give one of the two",
            )
    return "."


def parse_numbers(
    cells: Sequence[str],
    place: Callable[[int], str],
    decimal: str | None = None,
    delimiter: str = "",
    remedy: str = "correct it, or empty the cell",
) -> Vector:
    """Parse cells that share one decimal mark. `place(k)` locates cell k, for a message."""
    if (values := _plain(cells, decimal)) is not None:
        return values
    mark = decimal or _decimal_mark(cells, delimiter, lambda cell: place(cells.index(cell)))
    typed = dict.fromkeys(cell for cell in cells if not isinstance(cell, Stored))
    for cell in typed:
        typed[cell] = parse_number(cell, mark)
        if typed[cell] is None:
            why = f" with {option('decimal', mark)}" if is_number(cell) else ""
            raise cell_error(
                "decimal" * bool(why),
                f"{place(cells.index(cell))} holds {quoted(cell)}, which is not a number{why}; "
                + remedy,
            )
    return np.array([float(c) if isinstance(c, Stored) else typed[c] for c in cells], dtype=float)


def _plain(cells: Sequence[str], decimal: str | None) -> Vector | None:
    """The fast path for unambiguous numbers without thousands separators; otherwise None."""
    typed = cells if Stored not in set(map(type, cells)) else [x for x in cells if type(x) is str]
    text = "\n".join(["", *typed])
    marks = {x for x in set(re.findall(r"\n([^\d\n]+)(?![^\n])", text)) if x.casefold() in NO_VALUE}
    for cell in marks:
        text = re.sub(rf"\n{re.escape(cell)}(?![^\n])", "\n", text)
    mark = decimal or ("," if "," in text else ".")
    if text.encode(errors="replace").translate(None, f"0123456789{mark}eE+-\n".encode()):
        return None
    if not decimal and mark in text and not re.search(rf"[{mark}](?!\d{{3}}(?!\d))", text):
        return None
    cells = [cell.replace(",", ".") for cell in cells] if "," in text else cells
    if marks or "" in cells:
        cells = ["nan" if not cell or cell in marks else cell for cell in cells]
    try:
        return np.fromiter(map(float, cells), float)
    except ValueError:
        return None
