"""Run one Python function in its own process, with questions and answers as lines of JSON.

This file runs as a script. Its arguments are the module, the function and the module search path.
It imports nothing from refca, so that it also works in an environment without refca. It must run
on Python 3.6, which is why some annotations are in quotes.
"""

import importlib
import json
import operator
import os
import reprlib
import sys
import traceback
from collections.abc import Mapping
from typing import Any


def main(module: str, name: str, *path: str) -> None:
    """Report whether the function can be imported, then answer one question per line."""
    # Use copies of descriptors 0 and 1, so that nothing the function reads or prints can interfere.
    questions, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    here = os.path.dirname(os.path.realpath(__file__))
    sys.path[:] = [*path, *(x for x in sys.path if x != here and x not in path)]
    sys.argv[1:] = []
    try:
        function = operator.attrgetter(name)(importlib.import_module(module))
        if not callable(function):
            raise TypeError(f"{name} is not a function")
    except BaseException as error:
        print(json.dumps({"error": described(error)}), file=answers, flush=True)
        return
    print("null", file=answers, flush=True)
    for line in questions:
        try:
            reply = json.dumps(_reply(function(json.loads(line))), default=_plain)
        except BaseException as error:
            reply = json.dumps({"error": described(error)})
        print(reply, file=answers, flush=True)


def described(error: BaseException) -> str:
    """Describe an exception in one line, with the file and line that raised it."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    frames = [x for x in frames if "importlib" not in x.filename and x.filename != __file__]
    place = (
        f" ({os.path.basename(frames[-1].filename)}, line {frames[-1].lineno})" if frames else ""
    )
    return f"{type(error).__name__}: {' '.join(str(error).split())[:500]}{place}"


def _reply(answer: Any) -> "dict[str, Any] | None":
    if answer is None:
        return None
    if not isinstance(answer, Mapping):
        return {"error": f"the answer is {reprlib.repr(answer)}, not a dict of named quantities"}
    return {str(key): value for key, value in answer.items()}


def _plain(value: Any) -> Any:
    """Convert a value for JSON. Anything but real numbers becomes text, which grading rejects."""
    if hasattr(value, "iloc"):  # a pandas Series or DataFrame keeps its labels
        labels = {"labels": value.index, "columns": getattr(value, "columns", ())}
        return dict({k: list(map(str, x)) for k, x in labels.items()}, values=value.__array__())
    if hasattr(value, "ndim") and value.ndim and hasattr(value, "__array__"):
        return value.__array__().tolist()
    if hasattr(value, "dtype") and value.dtype == bool:
        return bool(value)
    try:
        number = complex(value)
    except (TypeError, ValueError):
        return value.__array__().tolist() if hasattr(value, "columns") else reprlib.repr(value)
    return str(number) if number.imag else number.real


if __name__ == "__main__":
    main(*sys.argv[1:])
