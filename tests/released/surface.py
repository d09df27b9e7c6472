"""The names, flags, JSON keys and cases that refca offers to other programs, as plain data.

`python -m tests.released.surface > tests/released/VERSION.json` records those of a release.
"""

import argparse
import contextlib
import hashlib
import importlib
import inspect
import io
import json
import tempfile
from pathlib import Path

from refca import cli
from refca.conformance import load

MODULES = ["refca", "refca.conformance", "paper_tables"]  # each promises its `__all__`
WHOLE = ["refca.core.formulas", "refca.core.errors", "refca.conformance.cases"]
FILES = {
    "records.csv": "a,b\nx,u\nx,v\ny,v\ny,v\nx,u\n",
    "spells.csv": "id,start,end,state\ni,0,1,a\ni,1,3,b\nj,0,2,a\nj,2,3,b\nk,0,3,b\n",
}
CALLS = [
    "analyze vote",
    "analyze vote --exclude diagonal",
    "analyze plewis_panel --model symmetry --free-margins health",
    "mca records.csv",
    "qha spells.csv",
    "reproduce vote",
    "prove independence-margins",
    "cases --case vote-ca",
    "cases show vote-ca",
    "cases export folder --case vote-ca",
    "verify refca --case vote-ca",
]


def names():
    """Each public name, with its parameters if it can be called."""
    found = {}
    for path in MODULES + WHOLE:
        module = importlib.import_module(path)
        own = [x for x, item in vars(module).items() if x.isupper() or _made_in(item, path)]
        for name in module.__all__ if path in MODULES else own:
            item = getattr(module, name)
            found[f"{path}.{name}"] = parameters(item)
            if inspect.isclass(item) and not issubclass(item, BaseException):
                members = {*dir(item), *getattr(item, "__dataclass_fields__", ())}
                for member in (x for x in members if not x.startswith("_")):
                    found[f"{path}.{name}.{member}"] = parameters(getattr(item, member, None))
    return {name: found[name] for name in sorted(found) if "._" not in name}


def parameters(item):
    """[name, kind, default] of each parameter, but for the private ones."""
    if not callable(item) or (inspect.isclass(item) and issubclass(item, BaseException)):
        return None
    return [
        [x.name, x.kind.name, None if x.default is x.empty else repr(x.default)]
        for x in inspect.signature(item).parameters.values()
        if not x.name.startswith("_")
    ]


def flags():
    """Each flag of each command, and each of its choices."""
    found = []
    for command in cli.COMMANDS:
        parser = argparse.ArgumentParser()
        importlib.import_module(f"refca.cli.{command}").add_arguments(parser)
        for action in parser._actions:
            for flag in action.option_strings or [action.dest]:
                found += [f"{command} {flag} {x}".strip() for x in ["", *(action.choices or ())]]
    return found


def json_keys():
    """The path of each key that the commands print."""
    found = set()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text, encoding="utf-8")
        for call in CALLS:
            with contextlib.redirect_stdout(io.StringIO()) as out:
                assert cli.main([*call.split(), "--json"]) == 0
            found.update(_paths(json.loads(out.getvalue()), f"{call}: "))
    return sorted(found)


def questions():
    """The keys of each case's question, and a digest of their values."""
    return {case.id: [sorted(q := case.question()), digest(q, q)] for case in load()}


def digest(question, keys):
    text = json.dumps({key: question[key] for key in keys}, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _made_in(item, path):
    return getattr(item, "__module__", None) == path


def _paths(value, prefix):
    if isinstance(value, dict):
        for key, item in value.items():
            yield prefix + key
            yield from _paths(item, f"{prefix}{key}.")
    elif isinstance(value, list):
        for item in value:
            yield from _paths(item, prefix)


if __name__ == "__main__":
    sections = []
    for part in names, flags, json_keys, questions:
        found = part()
        if isinstance(found, dict):
            lines, ends = [json.dumps({key: found[key]})[1:-1] for key in found], "{}"
        else:
            lines, ends = map(json.dumps, found), "[]"
        sections.append(f'"{part.__name__}": {ends[0]}\n' + ",\n".join(lines) + f"\n{ends[1]}")
    print("{\n" + ",\n".join(sections) + "\n}")
