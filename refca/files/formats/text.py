"""Split text into rows of cells. The delimiter is detected from the first lines."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from refca.core.checks.cell_text import is_number
from refca.core.errors import listed
from refca.files.formats.aligned_text import ends_in_counts, has_gap, split_aligned, split_barred
from refca.files.formats.cells import Cells, Rest, Rows, clean
from refca.files.formats.fast_csv import split_block
from refca.files.formats.limits import check_bytes, check_cells
from refca.files.messages import InfoNote, cell_error, layout_error
from refca.files.options import Options

SAMPLE, BLOCK = 2**17 - 1, 2**19  # minimum characters in the first block, and in later blocks
TAIL = 50  # minimum lines in the last block, which is searched for footnotes

_DELIMITERS = "\t;|,"  # in order of preference; a comma may be a decimal mark
_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "none": ""}
_RULE = re.compile(r"\s*(```\w*|(?=.*[-=]{3})[-=+|: ]+)\s*")  # a code fence, or a ruled line
_SIGNS = re.compile(r"(?:^|\|) *(?:\++|-{3,}) *(?:\||$)")  # a cell such as ++ or ---
_END = "\0"


def split_text(
    pieces: Iterator[str], name: str, options: Options, notes: list[str], wanted: slice
) -> tuple[Rows, str, Rest | None]:
    """The first rows after the skipped lines, the delimiter, and a reader for the rest, if any.

    Only the `wanted` lines of the file decide on the delimiter and on the columns of aligned text.
    """
    delimiter, skip = options.delimiter, options.skip
    wanted = slice(max(wanted.start - skip, 0), max(wanted.stop - skip, 0))
    blocks = _blocks(pieces, name, skip)
    text, last = next(blocks)
    declared = re.match(r'"?sep=(.)"?[,; \t]*$', text, re.IGNORECASE | re.MULTILINE)
    text = text[declared.end() :] if declared else text
    lines, ruled = _lines(text, name)
    if delimiter is None:
        delimiter = declared[1] if declared else _delimiter(lines[wanted] or lines)
    delimiter = _NAMES.get(delimiter, delimiter)
    if not isinstance(delimiter, str) or len(delimiter) > 1 or delimiter in ('"', "\n", "\r"):
        raise layout_error(
            "delimiter",
            f'the delimiter {delimiter!r} is not one character, "tab", "space" or "none"',
        )
    barred = ruled and ruled[0] and re.search(r"-\+-.*\n[^|\n]*\| +[\d,.]+  +\d", text)
    if barred or not delimiter or len(ruled) > 9 or (delimiter == " " and has_gap(text[-999:])):
        for more, _ in blocks:  # such text cannot be split block by block
            check_bytes(4 * len(text := text + more), f"{name} would take")
        (lines, ruled), last = _lines(text, name), True
    if numbers := listed(skip + k + 1 for k in ruled):
        notes.append(InfoNote(f"Left out as horizontal rules: lines {numbers}.", "ruled"))
    if barred:
        return _cleaned(list(enumerate(split_barred(lines, ruled[0] - 1), skip + 1))), " ", None
    if delimiter == " ":
        words = sum(len(line.split(None, 100_000)) for line in lines)
        check_cells(max(words, len(max(lines, key=len)) // 2), 0, name)
        above: list[list[str]] = [[] for _ in lines[: wanted.start]]
        whole = len(lines) - (not last)  # what follows the last line end is in the next block
        cells = above + split_aligned(lines[wanted])
        rows, done = list(enumerate(cells[:whole], skip + 1)), skip + whole
    elif not delimiter:
        check_cells(len(text), 0, name)
        rows, done = list(enumerate((list(line.strip()) for line in lines), skip + 1)), 0
    else:
        rows, done = _delimited(lines, skip, last, delimiter, name)
    unread = "\n".join(lines[done - skip :])  # `done` is the number of the last line that was read

    def rest(width: int, used: Sequence[int] | None) -> Iterator[Cells | Rows]:
        text, line = unread, done
        for more, last in blocks:
            text += more
            if coded := (used and not last and split_block(text, line, delimiter, width, used)):
                cells, line, text = coded
                yield cells
            else:
                lines = _lines(text, name)[0] if last else text.split("\n")
                rows, end = _delimited(lines, line, last, delimiter, name)
                text, line = "\n".join(lines[end - line :]), end
                yield _cleaned(rows)

    return _cleaned(rows), delimiter, None if last else rest


def _blocks(pieces: Iterator[str], name: str, skip: int) -> Iterator[tuple[str, bool]]:
    """Blocks of whole lines, each with a flag that is true for the last block."""
    text, size, least = "", SAMPLE, 2 * TAIL
    for piece in pieces:
        if skip:
            *passed, piece = piece.split("\n", skip)
            skip -= len(passed)
        text += "" if skip else piece
        if len(text) > size:
            check_bytes(4 * len(text), f"a few lines of {name} would take")
            stop = len(text.rstrip(f'{_DELIMITERS}\n" '))
            for _ in range(TAIL):
                stop = max(text.rfind("\n", 0, stop), 0)
            size = 2 * len(text)
            if stop and (not least or text.count("\n", 0, stop) >= least):
                yield text[: stop + 1], False
                text, size, least = text[stop + 1 :], BLOCK, 0
    yield text, True


def _lines(text: str, name: str) -> tuple[list[str], list[int]]:
    """The lines with horizontal rules made empty, and the positions of those rules."""
    check_cells(0, text.count("\n"), name)
    lines = text.split("\n")
    if "\xa0" in text:
        lines = [_plain_spaces(line) for line in lines]
    if not any(mark in text for mark in ("```", "---", "===")):
        return lines, []
    rules = {k: line.strip() for k, line in enumerate(lines) if _RULE.fullmatch(line)}
    if any(_SIGNS.search(line) for k, line in enumerate(lines) if k not in rules):
        # Here --- is a category and a line of it is a record, unless it ends a Markdown header.
        cells = re.compile(r"\|?( *(\++|-{1,5}) *(\||$))+")
        head = [k for k, line in list(rules.items())[:1] if line[0] == "|" and k]
        head = [k for k in head if k == 1 or "|" not in lines[k - 2]]
        rules = {k: line for k, line in rules.items() if k in head or not cells.fullmatch(line)}
    return ["" if k in rules else line for k, line in enumerate(lines)], list(rules)


def _cleaned(rows: Rows) -> Rows:
    cleaned = cache(clean)  # equal cells then share one string
    return [(line, list(map(cleaned, row))) for line, row in rows]


def _plain_spaces(line: str) -> str:
    """Replace no-break spaces that separate cells, as on a web page, but not those in a cell."""
    if " " not in line:
        return line.replace("\xa0", " ")
    return re.sub(r"(?<=\s)\xa0|\xa0(?=\s)", " ", line)


def _delimited(
    lines: list[str], before: int, last: bool, delimiter: str, name: str
) -> tuple[Rows, int]:
    """The rows as `csv` reads them, and the number of the last line that was read.

    A stray quote that would swallow the following lines is an error. Unless this block is the
    `last`, an unfinished row is left for the next block.
    """
    check_cells(sum(line.count(delimiter) for line in lines) + len(lines), 0, name)
    lines = lines if last else lines[:-1]
    reader = csv.reader(
        (line + "\n" for line in (*lines, _END)), delimiter=delimiter, skipinitialspace=True
    )
    rows, done = [], 0
    try:
        for row in reader:
            if row == [_END] or (not last and reader.line_num > len(lines)):
                break
            if reader.line_num > done + 1:
                if reader.line_num > len(lines) or any(
                    "\n" in cell and cell.count(delimiter) >= max(len(row) - 1, 2) for cell in row
                ):
                    raise csv.Error
                whole = "\n".join(lines[done : reader.line_num])
                next(csv.reader([whole], reader.dialect, strict=True))
            rows.append((before + done + 1, row))
            done = reader.line_num
    except csv.Error:
        raise cell_error(
            "",
            f"{name}, line {before + done + 1} has a quote that is not closed, or a cell of over "
            f"{csv.field_size_limit():,} characters; correct that line",
        ) from None
    return rows, before + done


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
    """Whether the commas in a line are no delimiters, as in "a 1,5 2,5" and "[1,] 5 2"."""
    return ends_in_counts(line) and any(
        re.search(r"\d +\d", cell) and not is_number(cell.strip()) for cell in line.split(",")[1:]
    )


def _score(sample: list[str], delimiter: str) -> tuple[int, int, int]:
    """Count lines that are split, those of the commonest width, and those ending in a number."""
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
