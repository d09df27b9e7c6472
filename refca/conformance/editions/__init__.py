"""The editions of the validation suite.

An edition fixes which cases there are, the keys of each case's question, and the quantities that
are asked. A CI job that keeps to one edition therefore gets the same questions from every release.

The suites define the newest edition. Each older one is a JSON file in this folder, which lists
the part of today's cases that belongs to it.
"""

import json
import reprlib
from functools import cache
from pathlib import Path
from typing import NamedTuple

from refca.core.errors import InputError

EDITIONS = (1, 2, 3)
NEWEST = EDITIONS[-1]
# By edition and built-in adapter: the quantities that were asked, but that the adapter did not
# give yet and now fails in. They are withheld, so that a job of that edition keeps its verdict.
WITHHELD = {(1, "ade4"): ("total_inertia",)}


class Contents(NamedTuple):
    """What one case holds in one edition: the keys of its question and the quantities asked."""

    keys: frozenset[str]
    quantities: frozenset[str]


@cache
def contents(edition: int) -> dict[str, Contents]:
    """The cases of an edition before the newest, by id."""
    groups = json.loads(Path(__file__).with_name(f"{edition}.json").read_text(encoding="utf-8"))
    return {
        case: Contents(frozenset(group["keys"]), frozenset(group["quantities"]))
        for group in groups
        for case in group["cases"]
    }


def check_edition(edition: object, source: str = "") -> int:
    """Return `edition` if this refca has it. `source` names the file that records it, if any."""
    if isinstance(edition, int) and not isinstance(edition, bool) and edition in EDITIONS:
        return edition
    where = f"{source} is for" if source else "there is no"
    later = isinstance(edition, int) and edition > NEWEST
    raise InputError(
        f"{where} edition {reprlib.repr(edition)}; this refca has editions 1 to {NEWEST}, so "
        + ("upgrade refca or " if later else "")
        + "correct that number",
        option="edition",
    )
