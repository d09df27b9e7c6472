"""From text to rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from refca.core.errors import InputError
from refca.core.messages import option
from refca.files.aligned import ends_in_counts, split_aligned
from refca.files.limits import check_cells
from refca.files.numbers import is_number

_DELIMITERS = "\t;|,"  # on a tie the earlier wins: a comma may be a decimal mark
_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "none": ""}
_DRAWN = re.compile(r"\s*(```\w*|(?=.*[-=]{3})[-=+|: ]+)\s*")  # a code fence, or a ruled line
_END = "\0"


def split(
    text: str, name: str, delimiter: str | None, skip: int
) -> tuple[Iterable[tuple[int, list[str]]], str]:
    """The rows after the first `skip` lines, each with its line number, and the delimiter."""
    check_cells(0, text.count("\n"), name)
    lines = text.split("\n")
    lines[:skip] = [""] * len(lines[:skip])
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""
    if "```" in text or "---" in text or "===" in text:
        lines = ["" if _DRAWN.fullmatch(line) else line for line in lines]
    if "\xa0" in text:
        lines = [_plain_spaces(line) for line in lines]
    if delimiter is None:
        delimiter = declared[1] if declared else _delimiter(lines)
    delimiter = _NAMES.get(delimiter, delimiter)
    if not isinstance(delimiter, str) or len(delimiter) > 1 or delimiter in ('"', "\n", "\r"):
        raise InputError(
            f'{option("delimiter", delimiter)} is not one character, "tab", "space" or "none"'
        )
    if delimiter == " ":
        words = sum(len(line.split(None, 100_000)) for line in lines)
        check_cells(max(words, len(max(lines, key=len)) // 2), 0, name)
        return enumerate(split_aligned(lines), 1), delimiter
    check_cells(text.count(delimiter) + len(lines), 0, name)
    if not delimiter:
        return enumerate((list(line.strip()) for line in lines), 1), delimiter
    return _delimited(lines, delimiter, name), delimiter


def _plain_spaces(line: str) -> str:
    """No-break spaces that set cells apart, as on a web page. One among plain spaces binds."""
    if " " not in line:
        return line.replace("\xa0", " ")
    return re.sub(r"(?<=\s)\xa0|\xa0(?=\s)", " ", line)


def _delimited(lines: list[str], delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    """As `csv` reads them, but a stray quote may not swallow the lines after it."""
    reader = csv.reader(
        (line + "\n" for line in (*lines, _END)), delimiter=delimiter, skipinitialspace=True
    )
    done = 0
    try:
        for row in reader:
            if reader.line_num > done + 1:
                if row[-1].endswith(_END + "\n") or any(
                    "\n" in cell and cell.count(delimiter) >= max(len(row) - 1, 2) for cell in row
                ):
                    raise csv.Error
                whole = "\n".join(lines[done : reader.line_num])
                next(csv.reader([whole], reader.dialect, strict=True))
            if row != [_END]:
                yield done + 1, row
            done = reader.line_num
    except csv.Error:
        raise InputError(
            f"{name}, line {done + 1} has a quote that is not closed, or a cell of over "
            f"{csv.field_size_limit():,} characters; correct that line"
        ) from None


def _delimiter(lines: list[str]) -> str:
    """The delimiter under which the first lines look most like a table."""
    sample = [line[:5000] for line in lines[:2000] if line.strip()][:200]
    scores = {delimiter: _score(sample, delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=lambda delimiter: sum(scores[delimiter]))
    parted, alike, numeric = scores[best]
    if best == "," and 2 * sum(map(_has_spaced_counts, sample)) > len(sample):
        return " "
    if parted == len(sample) and (best != "," or not all(map(ends_in_counts, sample))):
        return best
    if sum(map(ends_in_counts, sample)) > (numeric if best == "," else alike):
        return " "
    if parted == len(sample) or alike >= 3 or numeric >= 2 or 2 * parted > len(sample):
        return best
    return " "


def _has_spaced_counts(line: str) -> bool:
    """Whether commas would cut the line across its numbers, as in "a 1,5 2,5" and "[1,] 5 2"."""
    return ends_in_counts(line) and any(
        re.search(r"\d +\d", cell) and not is_number(cell.strip()) for cell in line.split(",")[1:]
    )


def _score(sample: list[str], delimiter: str) -> tuple[int, int, int]:
    """How many lines are split, how many into equally many cells, and how many end in a number."""
    stronger = set(_DELIMITERS[: _DELIMITERS.index(delimiter)])
    rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in sample]
    rows = [[cell.strip() for cell in row] for row in rows if len(row) > 1]
    if delimiter == "\t":  # a tab after a comma, or at the end of a line, is only a stray space
        rows = [r for r in rows if not r[0].endswith((",", ";")) and any(r[1:])]
    numeric = sum(
        is_number(next(filter(None, row[:0:-1]), "")) and stronger.isdisjoint(row[0])
        for row in rows
    )
    return len(rows), max(Counter(map(len, rows)).values(), default=0), numeric
