"""Report which columns of a file were used, and for what."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from refca.core.errors import listed
from refca.files.formats.grid import Grid
from refca.files.messages import Shown, quoted
from refca.files.options import Names

Roles: TypeAlias = dict[str, list[int]]  # for each option, the positions of its columns


def show_columns(grid: Grid, used: Mapping[str, list[str]], unused: Sequence[object]) -> None:
    """Say which columns have which role, and which have none."""
    if used := {role: names for role, names in used.items() if names}:
        roles = (f"{role} from {first_and_last(names)}" for role, names in used.items())
        grid.notes.append(Shown(f"Columns used: {'; '.join(roles)}"))
    if unused:
        grid.notes.append(Shown(f"Columns not used: {listed(unused, 6)}"))


def first_and_last(labels: Sequence[str]) -> str:
    """Up to three labels in full; for more, the first, the last and their number."""
    if len(labels) < 4:
        return ", ".join(map(quoted, labels))
    return f"{quoted(labels[0])} to {quoted(labels[-1])} ({len(labels)})"


def by_name(asked: Iterable[Names | None]) -> bool:
    """Whether any column is given by its name, and not by its number."""
    return any(names is not None and re.search(r"[^\W\d]", str(names)) for names in asked)
