"""Find the row and column labels that are spellings of the same state, or nearly so.

`pairs` always maps the position of a row to the position of its column.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import product, takewhile
from string import punctuation

from refca.core.checks.lookup import folded

Labels = tuple[str, ...]
Words = tuple[str, ...]

_MARKS = re.escape(punctuation + "‐‑‒–—−‘’“”«»·…≤≥")
_WORD = re.compile(rf"\d+|[^\d\s{_MARKS}]+")
_SIGN = re.compile(r"[+<>≤≥]|^[-−]|[-−]$")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)(e[-+]\d+)?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([, ]\d{3})+")
MAX_COMPARED = 300  # the number of unpaired labels on each side that are tested for similarity


def pair_equal(rows: Sequence[Hashable], cols: Sequence[Hashable], pairs: dict[int, int]) -> None:
    """Add to `pairs` each unpaired row and column that are the only ones with their key."""
    groups: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, (keys, taken) in enumerate(((rows, pairs), (cols, set(pairs.values())))):
        for k, key in enumerate(keys):
            if key and k not in taken:
                groups[key][side].append(k)
    pairs.update((i[0], j[0]) for i, j in groups.values() if len(i) == len(j) == 1)


def pair_spellings(rows: Labels, cols: Labels, pairs: dict[int, int]) -> None:
    """Pair labels that differ in letter case, in how a number is written, or in punctuation."""
    signed = all(any(map(_SIGN.search, side)) for side in (rows, cols))
    for key in folded, _number, lambda label: _key(label, _words(label), signed):
        if len(pairs) < min(len(rows), len(cols)):
            pair_equal(list(map(key, rows)), list(map(key, cols)), pairs)


def pair_stems(rows: Labels, cols: Labels, pairs: dict[int, int]) -> dict[int, int]:
    """The best pairing after removing a prefix or suffix that all labels of one side share."""
    signed = all(any(map(_SIGN.search, side)) for side in (rows, cols))
    best = pairs
    for down, across in product(_stems(rows, signed), _stems(cols, signed)):
        found = dict(pairs)
        pair_equal(down, across, found)
        if len(found) > max(len(best), 1):
            best = found
    return best


def unpaired_words(labels: Labels, taken: set[int]) -> list[int]:
    """The unpaired labels that may be misspelled: not numbers, nor a series like "zone 1"."""
    letters = ["".join(w for w in _words(label) if not w.isdecimal()) for label in labels]
    numbers = [tuple(w for w in _words(label) if w.isdecimal()) for label in labels]
    series = Counter(text for text, _ in set(zip(letters, numbers, strict=True)))
    return [
        k
        for k, text in enumerate(letters)
        if k not in taken and not _number(labels[k]) and (series[text] < 2 or not text)
    ]


def near_pairs(rows: Labels, cols: Labels, pairs: dict[int, int]) -> dict[int, int]:
    """For each unpaired row, the most similar unpaired column, if any is similar."""
    taken = set(pairs), set(pairs.values())
    sides = []
    for labels, used in zip((rows, cols), taken, strict=True):
        free = [k for k in range(len(labels)) if k not in used][:MAX_COMPARED]
        words = set(unpaired_words(labels, used))
        sides.append([(k, _unaccented(labels[k]), k in words) for k in free])
    near = {}
    for i, ours, spelled in sides[0]:
        scores = [
            (_similarity(ours, theirs, spelled or other), j == i, j)
            for j, theirs, other in sides[1]
        ]
        if scores and max(scores)[0]:
            near[i] = max(scores)[2]
    return near


def _number(label: str) -> str:
    text = folded(label).replace("−", "-")
    text = text[1:] if re.fullmatch(r"x\d+\.\d+", text) else text
    text = re.sub("[, ]", "", text) if _THOUSANDS.fullmatch(text) else text
    if len(text) > 15 or not _NUMBER.fullmatch(text):  # longer codes would lose digits
        return ""
    return repr(float(text.replace(",", ".")) + 0.0)


def _words(label: str) -> Words:
    """Runs of letters and of digits, without leading zeros, a final ".0", or the X that R adds."""
    text = folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label))
    return tuple(_WORD.findall(re.sub(r"^x(?=[\d.])|(?<![\d.,])0+(?=\d)|(?<=\d)\.0+\b", "", text)))


def _key(label: str, words: Words, signed: bool) -> str:
    """The words joined. A+ differs from A- if both sides use signs; -1 always differs from 1."""
    text = "".join(f"{word}." if word.isdecimal() else word for word in words)
    signs = "".join(_SIGN.findall(label.strip())) if signed or _number(label) else ""
    return text and text + signs.replace("−", "-")


def _stems(labels: Labels, signed: bool) -> Iterator[list[str]]:
    """The keys of the labels, for each way to remove words that all of them start or end with."""
    words = list(map(_words, labels))
    shortest = min(map(len, words))
    start, end = _common(words), _common([w[::-1] for w in words])
    if any(map(_number, labels)):
        start = end = 0
    for a, b in product({0, *range(start + 1)[-3:]}, {0, *range(end + 1)[-3:]}):
        if a + b < shortest or not a + b:
            yield [_key(x, w[a : len(w) - b], signed) for x, w in zip(labels, words, strict=True)]


def _common(words: list[Words]) -> int:
    """The number of leading words that all labels share."""
    return len(list(takewhile(lambda each: len(set(each)) == 1, zip(*words, strict=False))))


def _unaccented(label: str) -> Words:
    """The words, without accents."""
    letters = unicodedata.normalize("NFKD", label)
    return _words("".join(x for x in letters if not unicodedata.combining(x)))


def _similarity(ours: Words, theirs: Words, spelled: bool) -> float:
    """A score that is positive for a misspelling, an abbreviation, or an added word."""
    if not ours or not theirs:
        return 0.0
    if ours == theirs:
        return 2.0 if spelled or not "".join(ours).isdecimal() else 0.0
    if not spelled:
        return 0.0
    a, b = sorted(("".join(ours), "".join(theirs)), key=len)
    letters = [[w for w in words if not w.isdecimal()] for words in (ours, theirs)]
    within = set(ours) <= set(theirs) or set(theirs) <= set(ours)
    if not any(letters):
        return 0.5 * within
    matcher = SequenceMatcher(None, a, b)
    if within or letters[0] == letters[1] or (len(a) > 2 and b.startswith(a)):
        return 0.1 + matcher.ratio()
    close = matcher.real_quick_ratio() >= 0.75 and matcher.quick_ratio() >= 0.75
    return matcher.ratio() if close and matcher.ratio() >= 0.75 else 0.0
