"""`Sheet`, a labelled table of numbers, and its display as text and as HTML."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import repeat
from operator import add
from unicodedata import category, east_asian_width

import numpy as np

from refca.core.arrays import Matrix

SHOWN = 40  # the maximum number of rows and of columns in a display
P_VALUE = "p"  # a format with four decimals, or with an exponent below 0.0001
# Invisible parts of words in Persian, Indic scripts, Khmer, Mongolian and emoji; the soft hyphen.
JOINERS = "\u200b\u200c\u200d\u2060\u180e\xad"
_SPELLED_JOINER = re.compile(r"(?<=[^\x00-\x7f])\\u(200[bcd])")


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table of numbers with a title, row names and column names.

    `formats` is one format specification for all columns, or a list with one for each column.
    """

    title: str
    rows: Sequence[str]
    columns: Sequence[str]
    values: Matrix
    formats: str | Sequence[str] = ".4f"

    def text(self, most: int | None = SHOWN) -> str:
        """Return the table as aligned plain text, cut to `most` rows and columns."""
        lines = [[printable(cell) for cell in line] for line in self._cells(most)]
        widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
        body = []
        for line in lines:
            gaps = [" " * (width - _width(cell)) for width, cell in zip(widths, line, strict=True)]
            body.append("  ".join([line[0] + gaps[0], *map(add, gaps[1:], line[1:])]).rstrip())
        return "\n".join([printable(self._caption(most)), *body])

    def html(self, most: int | None = SHOWN) -> str:
        """Return the table as HTML, cut to `most` rows and columns."""
        head, *lines = ([escape(cell) for cell in line] for line in self._cells(most))
        body = "".join(
            f"<tr><th>{name}</th>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"
            for name, *cells in lines
        )
        return (
            f'<table class="mathjax_ignore tex2jax_ignore"><caption>{escape(self._caption(most))}'
            f"</caption><thead><tr>{''.join(f'<th>{name}</th>' for name in head)}</tr></thead>"
            f"<tbody>{body}</tbody></table>"
        )

    def _caption(self, most: int | None) -> str:
        sizes = (("rows", len(self.rows)), ("columns", len(self.columns)))
        cut = [f"{most} of {size} {side}" for side, size in sizes if most and size > most]
        return f"{self.title} (first {', '.join(cut)})" if cut else self.title

    def _cells(self, most: int | None) -> list[list[str]]:
        specs = repeat(self.formats) if isinstance(self.formats, str) else self.formats
        return [["", *self.columns[:most]]] + [
            [name, *map(_number, line[:most], specs)]
            for name, line in zip(self.rows[:most], self.values, strict=False)
        ]


def printable(text: str) -> str:
    """Spell out control characters and direction marks, so that the text cannot steer a terminal.

    The `JOINERS` are kept, because they belong to words. They are also restored where `repr` has
    spelled them out in a message.
    """
    text = _SPELLED_JOINER.sub(lambda found: chr(int(found[1], 16)), text)
    return "".join(
        c if c.isprintable() or c in JOINERS or category(c) == "Zs" else repr(c)[1:-1] for c in text
    )


def as_text(lines: Iterable[str], sheets: Iterable[Sheet] = ()) -> str:
    """Join lines of text and sheets into plain text."""
    return "\n\n".join(["\n".join(map(printable, lines)), *(sheet.text() for sheet in sheets)])


def as_html(lines: Iterable[str], sheets: Iterable[Sheet] = ()) -> str:
    """Join lines of text and sheets into HTML, for a notebook."""
    head = f'<p class="mathjax_ignore tex2jax_ignore">{"<br>".join(map(escape, lines))}</p>'
    return head + "".join(sheet.html() for sheet in sheets)


def _width(text: str) -> int:
    """The number of terminal columns that a text occupies."""
    spacing = (c for c in text if category(c) not in ("Mn", "Me", "Cf"))
    return sum(1 + (east_asian_width(c) in "WF") for c in spacing)


def _number(value: float, spec: str) -> str:
    if spec == P_VALUE:
        if value < 1e-300:
            return "<1e-300"
        spec = ".1e" if value < 1e-4 else ".4f"
    return "-" if np.isnan(value) else format(value, f"z{spec}")
