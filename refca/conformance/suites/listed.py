"""Read cases from a TOML file in this folder.

Each table of the file is a data set. It has a `description`, the keys that its questions share, and
a list of `cases`. Each case has a `method`, further keys, and a `variant` if one is needed to make
its id unique. Records may be written as words, with one letter for each variable and "?" for a
missing value. Labels that are left out are numbered.
"""

import tomllib
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from refca.conformance.suites.questions import Data, Entry, Question, records


def entries(file: str) -> Iterator[Entry]:
    """The cases that the file lists."""
    text = Path(__file__).with_name(file).read_text(encoding="utf-8")
    for name, keys in tomllib.loads(text).items():
        cases, data = keys.pop("cases"), Data(name, keys.pop("description"), partial(_read, keys))
        yield from (data.ask(**case) for case in cases)


def _read(keys: Question) -> Question:
    keys = keys | {
        key: [[None if x == "?" else x for x in word] for word in keys[key].split()]
        for key in ("records", "new_records", "supplementary_variables")
        if isinstance(keys.get(key), str)
    }
    return records(keys["records"]) | keys if "records" in keys else keys
