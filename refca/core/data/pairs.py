"""Which row labels and column labels spell the same state, and which only nearly do."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import product, takewhile
from string import punctuation

from refca.core.checks.lookup import folded as folded
from refca.core.data.named import Labels

Words = tuple[str, ...]

_MARKS = re.escape(punctuation + "‐‑‒–—−‘’“”«»·…≤≥")
_WORD = re.compile(rf"\d+|[^\d\s{_MARKS}]+")
_SIGN = re.compile(r"[+<>≤≥]|^[-−]|[-−]$")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)(e[-+]\d+)?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([, ]\d{3})+")
MAX_COMPARED = 300  # unpaired labels of a side that are searched for near-equal ones


def pair_equal(rows: Sequence[Hashable], cols: Sequence[Hashable], pairs: dict[int, int]) -> None:
    """Add to `pairs` each free row and column that share a key with no other free line."""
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
    """The most pairs there are without a prefix or suffix that all labels of a side have."""
    signed = all(any(map(_SIGN.search, side)) for side in (rows, cols))
    best = pairs
    for down, across in product(_stems(rows, signed), _stems(cols, signed)):
        found = dict(pairs)
        pair_equal(down, across, found)
        if len(found) > max(len(best), 1):
            best = found
    return best


def loose(labels: Labels, taken: set[int]) -> list[int]:
    """The unpaired labels, but for numbers and a numbered series, where a gap is no misspelling."""
    letters = ["".join(w for w in _words(label) if not w.isdecimal()) for label in labels]
    numbers = [tuple(w for w in _words(label) if w.isdecimal()) for label in labels]
    series = Counter(text for text, _ in set(zip(letters, numbers, strict=True)))
    return [
        k
        for k, text in enumerate(letters)
        if k not in taken and not _number(labels[k]) and (series[text] < 2 or not text)
    ]


def near_pairs(rows: Labels, cols: Labels, pairs: dict[int, int]) -> dict[int, int]:
    """For each unpaired row, the unpaired column that is most like it, if one is near-equal."""
    taken = set(pairs), set(pairs.values())
    sides = []
    for labels, used in zip((rows, cols), taken, strict=True):
        free = [k for k in range(len(labels)) if k not in used][:MAX_COMPARED]
        words = set(loose(labels, used))
        sides.append([(k, _bare(labels[k]), k in words) for k in free])
    near = {}
    for i, ours, spelled in sides[0]:
        scores = [
            (_likeness(ours, theirs, spelled or other), j == i, j) for j, theirs, other in sides[1]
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
    """The words as one text. Where both sides have signs, A+ is not A-; -1 is never 1."""
    text = "".join(f"{word}." if word.isdecimal() else word for word in words)
    signs = "".join(_SIGN.findall(label.strip())) if signed or _number(label) else ""
    return text and text + signs.replace("−", "-")


def _stems(labels: Labels, signed: bool) -> Iterator[list[str]]:
    """The keys of the labels, without none, some or all of the words that all start or end with."""
    words = list(map(_words, labels))
    shortest = min(map(len, words))
    start, end = _common(words), _common([w[::-1] for w in words])
    if any(map(_number, labels)):
        start = end = 0
    for a, b in product({0, *range(start + 1)[-3:]}, {0, *range(end + 1)[-3:]}):
        if a + b < shortest or not a + b:
            yield [_key(x, w[a : len(w) - b], signed) for x, w in zip(labels, words, strict=True)]


def _common(words: list[Words]) -> int:
    """With how many words all start alike."""
    return len(list(takewhile(lambda each: len(set(each)) == 1, zip(*words, strict=False))))


def _bare(label: str) -> Words:
    """The words, without accents."""
    letters = unicodedata.normalize("NFKD", label)
    return _words("".join(x for x in letters if not unicodedata.combining(x)))


def _likeness(ours: Words, theirs: Words, spelled: bool) -> float:
    """Above 0 for a misspelling, an abbreviation, or a word more or less."""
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
