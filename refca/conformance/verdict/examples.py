"""Write a failing input as R or Python code that can be pasted into a bug report."""

import json
import pprint
from typing import Any

from refca.conformance.verdict.findings import Failure
from refca.core.sheets import printable

LONGEST = 4000  # characters; a longer question is not written out
WIDTH = 100


def example(failure: Failure, language: str) -> str:
    """Code in "r" or "python" that defines `case`, and a comment that says what goes wrong."""
    if failure.case.size > LONGEST:
        code = f"# The input is too large to show. `refca cases show {failure.case.id}` prints it."
    elif language == "r":
        code = f"case <- {_in_r(failure.case.question())}"
    else:
        items = (_in_python(key, x) for key, x in failure.case.question().items())
        code = "\n".join(["case = dict(", *items, ")"])
    return f"{code}\n# {printable(failure.message)}"


def _in_python(key: str, value: Any) -> str:
    start = f"    {key}="
    text = pprint.pformat(value, width=WIDTH - len(start) - 1, compact=True, sort_dicts=False)
    return start + text.replace("\n", "\n" + " " * len(start)) + ","


def _in_r(value: Any, indent: str = "") -> str:
    """The R object that `jsonlite::fromJSON` makes of a JSON value."""
    inner = indent + "  "
    if isinstance(value, dict):
        call = "list"
        items = [f"{k} = {'NULL' if x is None else _in_r(x, inner)}" for k, x in value.items()]
    elif isinstance(value, list):
        lengths = {len(x) if isinstance(x, list) else None for x in value}
        call = "list" if len(lengths) != 1 or 0 in lengths else "c" if None in lengths else "rbind"
        items = [_in_r(x, inner) for x in value]
    elif value is None or isinstance(value, bool):
        return {None: "NA", True: "TRUE", False: "FALSE"}[value]
    else:  # whole numbers stay integers, so that an overflow can be reproduced
        return json.dumps(value) + "L" * (isinstance(value, int) and abs(value) < 2**31)
    line = f"{call}({', '.join(items)})"
    if call == "c" or (len(line) < WIDTH - 30 and not isinstance(value, dict)):
        return line
    return f"{call}(\n{inner}" + f",\n{inner}".join(items) + f"\n{indent})"
