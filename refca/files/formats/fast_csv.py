"""Split a block of delimited text into coded cells with array operations, for speed.

Only regular text is accepted. Anything else is left to the module `text`, which defines what a file
means and can name a faulty line.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from refca.core.arrays import Indices
from refca.files.formats.cells import Cells, clean, clean_all

_NEWLINE, _QUOTE = b'\n"'
_MASKS = np.array([256**k - 1 for k in range(9)], dtype=np.uint64)  # the first k bytes of a word
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, a good hash multiplier
_HASH_BITS = 20
_LONGEST = 128  # bytes; longer cells are not compared


def split_block(
    text: str, line: int, delimiter: str, width: int, used: Sequence[int]
) -> tuple[Cells, int, str] | None:
    """Split a text that starts after line number `line`.

    Returns the cells of the `used` columns, the number of the last line that was read, and the
    unread end of the text. Returns None unless every line is empty or has `width` cells, and every
    pair of quotes encloses a whole cell.
    """
    data, sign = text.encode(errors="replace"), ord(delimiter)
    chars = np.frombuffer(data + bytes(8), np.uint8)
    newlines = np.flatnonzero(chars == _NEWLINE)
    separators = (chars == sign) | (chars == _NEWLINE)
    if sign > 127 or ('"' in text and not _unquote(chars, separators, sign, width)):
        return None
    bounds = np.r_[-1, np.flatnonzero(separators)]  # cell k lies between bounds k and k + 1
    firsts = np.r_[0, np.flatnonzero(chars[bounds[1:]] == _NEWLINE) + 1]  # each line's first cell
    sizes, edges = np.diff(firsts), bounds[firsts] + 1
    held = np.diff(edges) > sizes
    if not held.any() or (sizes[held] != width).any():
        return None
    if delimiter == " " and (np.diff(bounds) == 1).any():  # two spaces are one delimiter
        return None
    cells = (firsts[:-1][held] + np.array(used)[:, None]).ravel()
    starts = bounds[cells] + 1
    lengths = bounds[cells + 1] - starts
    codes, own = _distinct(chars, starts, lengths)
    codes, texts = codes.reshape(len(used), -1), _texts(chars, starts[own], lengths[own])
    begins, ends = edges[:-1][held], edges[1:][held]
    if "" in texts:  # a line of nothing but spaces or empty quotes is an empty line too
        bare = (np.array(texts, dtype=object) == "")[codes].all(axis=0)
        for begin, end in zip(begins[bare], ends[bare], strict=True):
            if not clean(data[begin:end].decode().replace(delimiter, "").replace('"', "")):
                return None
    # The number of line ends before each row, which is its position unless a cell spans lines.
    before = np.arange(len(edges)) if len(sizes) == len(newlines) else newlines.searchsorted(edges)
    lines = line + 1 + before[:-1]
    block = Cells(codes, texts, lines[held], lines[~held])
    return block, line + int(before[-1]), data[edges[-1] :].decode()


def _unquote(chars: Any, separators: Any, sign: int, width: int) -> bool:
    """Unmark the delimiters and line ends inside quotes. Return False if a quote may be stray."""
    quotes = np.flatnonzero(chars == _QUOTE)
    beside = np.r_[chars[quotes[::2] - 1], chars[quotes[1::2] + 1]]
    if not np.isin(beside, [0, sign, _NEWLINE, _QUOTE]).all():
        return False
    hidden = np.flatnonzero(separators & np.logical_xor.accumulate(chars == _QUOTE))
    separators[hidden] = False
    if not (ends := chars[hidden] == _NEWLINE).any():
        return True
    cell = np.flatnonzero(separators).searchsorted(hidden)
    swallowed = np.bincount(cell, ~ends)[cell[ends]]  # the delimiters in a cell of several lines
    return bool(swallowed.max() < max(width - 1, 2))


def _distinct(chars: Any, starts: Indices, lengths: Indices) -> tuple[Indices, Indices]:
    """A code for each cell, and one cell that has each code.

    Each cell is compared with one example among the cells that have its hash. A cell that differs
    from the example gets a code of its own, so a collision costs time but never merges two texts.
    """
    words = list(_words(chars, starts, lengths))
    hashes = np.zeros(len(starts), np.uint64)
    for long, word in words:
        hashes[long] = (hashes[long] ^ word) * _GOLDEN
    slots, cells = (hashes >> np.uint64(64 - _HASH_BITS)).view(np.int64), np.arange(len(starts))
    table = np.empty(2**_HASH_BITS, np.intp)
    table[slots] = cells
    example = table[slots]
    differs = (lengths[example] != lengths) | (lengths > _LONGEST)
    theirs = _words(chars, np.where(differs, starts, starts[example]), lengths)
    for (long, word), (_, other) in zip(words, theirs, strict=True):
        differs[long] |= word != other
    example[differs] = cells[differs]
    own = np.flatnonzero(example == cells)
    cells[own] = np.arange(len(own))
    return cells[example], own


def _words(chars: Any, starts: Indices, lengths: Indices) -> Iterator[tuple[Any, Any]]:
    """For each run of eight bytes, the cells that reach it and those bytes as one number."""
    windows = np.ndarray(len(chars) - 7, "<u8", chars, strides=(1,))
    for k in range(0, min(lengths.max(), _LONGEST), 8):
        long = np.flatnonzero(lengths > k) if k else slice(None)
        yield long, windows[starts[long] + k] & _MASKS[np.minimum(lengths[long] - k, 8)]


def _texts(chars: Any, starts: Indices, lengths: Indices) -> list[str]:
    """The cleaned texts of these cells, without their quotes."""
    ends = (lengths + 1).cumsum()
    picked = chars[np.arange(ends[-1]) + np.repeat(starts + lengths + 1 - ends, lengths + 1)]
    picked[ends - 1] = 0
    text = "\0" + picked.tobytes().decode()
    cells = text.split("\0")[1:-1]
    if '"' in text:
        cells = [cell[1:-1].replace('""', '"') if cell[:1] == '"' else cell for cell in cells]
    return clean_all(cells)
