"""Short labels that fit a plot and still differ from each other."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import takewhile

from refca.core.sheets import printable

# Categories that say nothing without the name of their variable: numbers and ranges, codes of one
# letter, and common answers.
UNCLEAR = re.compile(
    r"[\W\d_]*([a-z]|yes|no|true|false|other|none|missing|n/?a|unknown|low|medium|high)?[\W\d_]*",
    re.IGNORECASE,
)


def category_labels(variables: Sequence[str], categories: Sequence[str]) -> list[str]:
    """Return each category alone if that is unique and clear, and otherwise variable=category."""
    times = Counter(category.casefold() for category in categories)
    alone = [times[x.casefold()] == 1 and not UNCLEAR.fullmatch(x) for x in categories]
    halves = list(zip(variables, categories, strict=True))
    if max(len(variable + category) for variable, category in halves) >= 32:  # cut each half
        halves = list(zip(shortened(variables, 20), shortened(categories, 24), strict=True))
    return [x if clear else f"{v}={x}" for (v, x), clear in zip(halves, alone, strict=True)]


def shortened(names: Sequence[str], most: int = 32) -> list[str]:
    """Return the names cut to about `most` characters, with control characters spelled out.

    A long name loses its middle, unless the middle is what distinguishes it from the others.
    """
    names = [printable(name) for name in names]
    short = _cut(list(dict.fromkeys(names)), most)
    times = Counter(short.values())
    return [short[name] if times[short[name]] == 1 else name for name in names]


def _cut(names: list[str], most: int) -> dict[str, str]:
    alike = defaultdict(list)
    for name in names:
        ends = f"{name[: most // 2]}…{name[1 - most // 2 :]}"
        alike[name if len(name) <= most else ends].append(name)
    short: dict[str, str] = {}
    for ends, group in alike.items():
        cores = _differing(group) if len(group) > 1 else [ends]
        cut = _cut(cores, most) if 1 < len(set(cores)) == len(group) and cores != group else {}
        short |= {name: cut.get(core, ends) for name, core in zip(group, cores, strict=True)}
    return short


def _differing(names: list[str]) -> list[str]:
    """Remove the words, or else the letters, with which all the names begin and end."""
    for unit in r"\w+|\W", ".":
        parts = [re.findall(unit, name) for name in names]
        head = _shared(parts)
        tail = _shared([part[head:][::-1] for part in parts])
        cores = [
            "…" * bool(head) + "".join(part[head : len(part) - tail]) + "…" * bool(tail)
            for part in parts
        ]
        if sum(map(len, cores)) < sum(map(len, names)):
            return cores
    return names


def _shared(parts: list[list[str]]) -> int:
    """Return the length of the longest prefix that all the lists share."""
    return len(list(takewhile(lambda items: len(set(items)) == 1, zip(*parts, strict=False))))
