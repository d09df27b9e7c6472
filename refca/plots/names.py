"""Long names, cut so that they fit a plot and still differ from each other."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import takewhile

from refca.core.sheets import printable


def shortened(names: Sequence[str], most: int = 32) -> list[str]:
    """Each name on one line. A long one loses its middle, unless that is what tells it apart."""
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
    """The names without the words, or failing that the letters, that all begin and end with."""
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
    """How many first items are the same in all."""
    return len(list(takewhile(lambda items: len(set(items)) == 1, zip(*parts, strict=False))))
