"""Split text that is aligned with spaces, where labels may hold spaces and cells may be blank."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterable
from itertools import takewhile

from refca.core.checks.cell_text import is_number, is_text

_WORD = re.compile(r'"(?:[^"]|"")*"(?!\S)|[^ \t]+')
_PHRASE = re.compile(r'"(?:[^"]|"")*"(?!\S)|[^ \t]+(?: [^ \t"][^ \t]*)*')
_MAX_COLUMNS = 200  # wider tables are not aligned for people to read

Span = tuple[int, int]


def split_aligned(lines: list[str]) -> list[list[str]]:
    """The cells of each line. A title above the table is kept as one cell."""
    first = next((k for k, line in enumerate(lines) if has_gap(line.strip())), 0)
    apart = max((k for k in range(first) if not lines[k].strip()), default=0)
    if any(line[:1].isspace() or ends_in_counts(line) for line in lines[:apart] if line.strip()):
        apart = 0
    return [*_unsplit(lines[:apart]), *(_nested(lines[apart:]) or _split(lines[apart:]))]


def split_barred(lines: list[str], head: int) -> list[list[str]]:
    """A table as Stata prints it, with its header on line `head` and a bar after the labels."""
    parts = [line.partition("|") for line in lines]
    counts = [" " * len(label) + rest.replace("|", " ") for label, _, rest in parts]
    ends = sorted(set().union(*map(_ends, counts[head + 1 :])))
    rows = _unsplit([" ".join(line.replace("|", " ").split()) for line in lines])
    rows[head] = ["", *_under(counts[head], ends)]  # the corner holds the variable's name
    for k, (label, bar, _) in enumerate(parts[head + 1 :], head + 1):
        if bar:  # a comma separates thousands here
            rows[k] = [label, *_under(re.sub(r",(?=\d{3})", "'", counts[k]), ends)]
    return rows


def _nested(lines: list[str]) -> list[list[str]] | None:
    """The cells of a table with several variables on a side, as R's ftable and pandas print it.

    A line under the header names the row variables and shows where their columns begin. Returns
    None if the lines do not have that layout.
    """
    top = next((k for k, line in enumerate(lines) if line.strip()), 0)
    table = list(takewhile(str.strip, lines[top:]))
    # The data ("d") begin after the last line of names ("n") among the first seven lines.
    first = "".join("nd"[_is_data(line)] for line in table[:7]).rfind("nd", 1) + 1
    if not first or not all(map(_is_data, table[first:])):
        return None
    names, common = table[first - 1].rstrip(), set().union(*map(_ends, table[: first - 1]))
    starts = [word.start() for word in _WORD.finditer(names)]
    ends = sorted(x for x in common.intersection(*map(_ends, table[first:])) if x > len(names) + 1)
    if len(ends) < 2 or len(starts) + first < 4:
        return None
    rows = []
    for k, line in enumerate(table):
        words = list(_WORD.finditer(line))
        labels = words[:1] if k < first - 1 else [word for word in words if word.end() < ends[0]]
        cells = [""] * len(starts)
        for word in labels:
            cells[max(bisect(starts, word.start()) - 1, 0)] += f" {_cells(_WORD, word[0])[0]}"
        rows.append(cells + _under(line, ends, labels[-1].end() if labels else 0))
    if any(len(cell.split()) > 1 for row in rows[first:] for cell in row[len(starts) :]):
        return None
    return [*_unsplit(lines[:top]), *rows, *_unsplit(lines[top + len(table) :])]


def _ends(line: str) -> set[int]:
    return {word.end() for word in _WORD.finditer(line)}


def _under(line: str, ends: list[int], start: int = 0) -> list[str]:
    """Sort the words after position `start` into right-aligned columns with these ends."""
    cells = [""] * len(ends)
    for word in _WORD.finditer(line, start):
        cells[min(bisect(ends, word.end() - 1), len(ends) - 1)] += f" {_cells(_WORD, word[0])[0]}"
    return cells


def _split(lines: list[str]) -> list[list[str]]:
    """Split at wide gaps, at every space, or by position, whichever first fits the header."""
    body = [k for k, line in enumerate(lines) if _is_data(line)]
    above = [k for k in range(body[0] if body else 0) if len(lines[k].split()) > 1]
    wide = any(has_gap(line.strip()) for line in lines)
    if len(body) < 2 or not wide:
        patterns = [
            [_cells(pattern, line) for line in lines] for pattern in (_WORD, _PHRASE)[: 1 + wide]
        ]
        return max(patterns, key=_count_of_commonest_width)
    for top, rest in [(k, body) for k in above[-1:]] + [(body[0], body[1:])]:
        if placed := _by_gaps(lines, top, body[-1] + 1):
            return placed
        labels_end = max(_WORD.search(lines[k]).end() for k in rest)  # type: ignore[union-attr]
        named = len(lines[top + 1].split()) == 1  # R's ftable names each variable on its own line
        for pattern in (_PHRASE, _WORD):
            corner = [""] * (lines[top][:labels_end].isspace() and not (named and pattern is _WORD))
            widths = {len(_cells(pattern, lines[k])) for k in rest}
            header = corner + _cells(pattern, lines[top])
            short = pattern is _WORD and not corner and widths == {len(header) + 1}
            if len(header) > 1 and (widths == {len(header)} or short):
                if pattern is _PHRASE and any(
                    map(_holds_several_numbers, _cells(pattern, lines[rest[0]])[:1])
                ):
                    continue
                rows = [_cells(pattern, line) for line in lines]
                return [*_unsplit(lines[:top]), header, *rows[top + 1 :]]
        if placed := _by_position(lines, top, body):
            return placed
    return [_cells(_WORD, line) for line in lines]


def ends_in_counts(line: str) -> bool:
    """Whether the last two words are numbers or marks for no value."""
    words = line.rsplit(None, 2)[-2:]
    return len(words) == 2 and not any(map(is_text, words))


def _is_data(line: str) -> bool:
    last = line.rsplit(None, 1)[-1:]
    return ends_in_counts(line) or (has_gap(line) and any(map(is_number, last)))


def has_gap(line: str) -> bool:
    """Whether the line holds a tab or two adjacent spaces."""
    return "  " in line or "\t" in line


def _holds_several_numbers(cell: str) -> bool:
    return " " in cell and all(map(is_number, cell.split()))


def _cells(pattern: re.Pattern[str], line: str) -> list[str]:
    return [
        cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell
        for cell in pattern.findall(line)
    ]


def _unsplit(titles: list[str]) -> list[list[str]]:
    return [[line] for line in titles]


def _count_of_commonest_width(rows: list[list[str]]) -> int:
    return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)


def _merged(spans: Iterable[Span]) -> list[Span]:
    """The spans in order, with overlapping ones merged."""
    result: list[Span] = []
    for start, end in sorted(set(spans)):
        if result and start < result[-1][1]:
            result[-1] = result[-1][0], max(end, result[-1][1])
        else:
            result.append((start, end))
    return result


def _by_gaps(lines: list[str], top: int, stop: int) -> list[list[str]] | None:
    """Find columns where each phrase stands under a phrase of the header, or return None."""
    phrases = [list(_PHRASE.finditer(line.expandtabs())) for line in lines[top:stop]]
    spans = _merged(phrase.span() for line in phrases for phrase in line)
    if not 1 < len(spans) <= min(len(phrases[0]) + 1, _MAX_COLUMNS):
        return None
    starts, rows = [start for start, _ in spans], []
    for line in phrases:
        cells = {bisect(starts, phrase.start()) - 1: phrase[0] for phrase in line}
        if len(cells) < len(line) or any(map(ends_in_counts, cells.values())):
            return None
        rows.append(["".join(_cells(_PHRASE, cells.get(j, ""))) for j in range(len(spans))])
    if not all(column[0] and any(column[1:]) for column in list(zip(*rows, strict=True))[1:]):
        return None
    return [*_unsplit(lines[:top]), *rows, *(_cells(_PHRASE, line) for line in lines[stop:])]


def _by_position(lines: list[str], top: int, body: list[int]) -> list[list[str]] | None:
    """Find columns where the numbers stand under each other, or return None."""
    lines = [line.expandtabs() for line in lines]
    words = (word for k in body for word in _WORD.finditer(lines[k]) if not is_text(word[0]))
    spans = _merged(word.span() for word in words)
    if len(spans) > _MAX_COLUMNS:
        return None
    rows = [_placed(line, spans) if line.strip() else [] for line in lines[top : body[-1] + 1]]
    counts = [rows[k - top][1:] for k in body]
    if any(" " in cell for row in counts for cell in row):
        return None
    headed = top != body[0] and all(rows[0][2:])
    dense = all(2 * sum(map(bool, column)) > len(body) for column in zip(*counts, strict=True))
    if not (headed or (dense and top == body[0])):
        return None
    below = [_cells(_PHRASE, line) for line in lines[body[-1] + 1 :]]
    return [*_unsplit(lines[:top]), *rows, *below]


def _placed(line: str, spans: list[Span]) -> list[str]:
    """A label and one cell for each span. A word outside all spans stays with its phrase."""
    cells: list[list[str]] = [[] for _ in range(len(spans) + 1)]
    for phrase in _PHRASE.finditer(line):
        words = list(_WORD.finditer(line, *phrase.span()))
        gaps = [[max(a - word.end(), word.start() - b) for a, b in spans] for word in words]
        homes = [1 + gap.index(min(gap)) if min(gap) < 0 else None for gap in gaps]
        leading = not any(cells) and phrase.start() < spans[0][0] / 2
        for k, word in enumerate(words):
            near = [home for home in (*homes[k:], *homes[k::-1]) if home]
            home = near[0] if near else 1 + gaps[0].index(min(gaps[0]))
            cells[0 if leading and not any(homes[: k + 1]) else home] += _cells(_WORD, word[0])
    return [" ".join(cell) for cell in cells]
