"""How the user names columns and rows, and how they are shown."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from refca.core.errors import listed
from refca.core.messages import option
from refca.files.formats.grid import Grid
from refca.files.messages import Shown, misfit, quoted, unclear
from refca.files.options import Names

Roles: TypeAlias = dict[str, list[int]]

# What columns are often called.
COUNT = re.compile(r"n|counts?|freq(uency)?|number|weight|cases|anzahl|aantal|effectif", re.I)
ID = re.compile(
    r"|(.*[ _.])?(id|subject|person|patient|case|respondent|participant)|pid|nr|no\.?",
    re.IGNORECASE,
)
WEIGHT = re.compile(r"(.*[ _.])?(weights?|wt|wgt)|freq|count", re.IGNORECASE)


def find(
    wanted: Names | None,
    known: Mapping[str, list[int]],
    size: int,
    role: str,
    file: str,
    what: str = "column",
    once: bool = False,
) -> list[int]:
    """Lines by a `known` name or by number from 1; "a,b" is a list, and "a:b" all from a to b."""

    def each(items: Iterable[Names]) -> list[list[int]]:
        return [find(item, known, size, role, file, what, once) for item in items]

    if wanted is None:
        return []
    if not isinstance(wanted, str) and isinstance(wanted, Iterable):
        return list(dict.fromkeys(j for found in each(wanted) for j in found))
    text = str(wanted).strip()
    found = known.get(text) or [
        j for x in known if x.casefold() == text.casefold() for j in known[x]
    ]
    if once and len(found) > 1:
        raise unclear(
            role, f"{file} has {len(found)} {what}s {text!r}; rename them, or give a number"
        )
    if found:
        return found
    if "," in text:
        return each([text.split(",")])[0]
    if text.count(":") == 1:
        first, last = (found[0] for found in each(text.split(":")))
        return list(range(first, last + 1) if first <= last else range(first, last - 1, -1))
    if text.isdecimal() and 1 <= float(text) <= size:
        return [int(text) - 1]
    further = f" (if the names are further down, give {option('skip')})" * (what == "column")
    raise misfit(
        role,
        f"{file} has no {what} {text!r} for {option(role)}; "
        f"its {what}s are {listed(known)}{further}",
    )


def show_columns(grid: Grid, used: Mapping[str, list[str]], unused: Sequence[object]) -> None:
    """Say which columns have which role, and which have none."""
    if used := {role: names for role, names in used.items() if names}:
        roles = (f"{role} from {first_and_last(names)}" for role, names in used.items())
        grid.notes.append(Shown(f"Columns used: {'; '.join(roles)}"))
    if unused:
        grid.notes.append(Shown(f"Columns not used: {listed(unused, 6)}"))


def first_and_last(labels: Sequence[str]) -> str:
    """A few labels whole, and of more the first and the last."""
    if len(labels) < 4:
        return ", ".join(map(quoted, labels))
    return f"{quoted(labels[0])} to {quoted(labels[-1])} ({len(labels)})"


def by_name(asked: Iterable[Names | None]) -> bool:
    """Whether any column is asked for otherwise than by number."""
    return any(names is not None and re.search(r"[^\W\d]", str(names)) for names in asked)
