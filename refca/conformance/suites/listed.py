"""Read cases from a TOML file in this folder.

Each table of the file is a data set. It has a `description`, the keys that its questions share, and
a list of `cases`. Each case has a `method`, further keys, and a `variant` if one is needed to make
its id unique. Labels that are left out are numbered. There are three shorthands:

- Records may be written as words, with one letter for each variable.
- "?" stands for a missing value, or for a cell without a count.
- `exclude` is "diagonal" or a list of [row, column] positions, counted from 0.
"""

import tomllib
from collections.abc import Iterator
from pathlib import Path

from refca.conformance.suites.questions import Data, Entry, Question, records


def entries(file: str) -> Iterator[Entry]:
    """The cases that the file lists."""
    text = Path(__file__).with_name(file).read_text(encoding="utf-8")
    for name, keys in tomllib.loads(text).items():
        cases, data = keys.pop("cases"), Data(name, keys.pop("description"), _expanded(keys))
        yield from (data.ask(**_expanded(case)) for case in cases)


def _expanded(keys: Question) -> Question:
    for key in keys.keys() & {"counts", "records", "new_records", "supplementary_variables"}:
        rows = keys[key].split() if isinstance(keys[key], str) else keys[key]
        keys[key] = [[None if x == "?" else x for x in row] for row in rows]
    if isinstance(keys.get("exclude"), list):
        keys["exclude"] = list(map(tuple, keys["exclude"]))
    return records(keys["records"]) | keys if "records" in keys else keys
