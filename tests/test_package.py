"""The layers, what `import refca` loads, and the public names."""

import ast
import graphlib
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import refca

ROOT = Path(__file__).parents[1]
# A part may import only from the layers before its own.
LAYERS = [
    {"refca.core", "refca.reference", "paper_tables"},
    {"refca.frames", "refca.output", "refca.page"},
    {"refca.plots", "refca.files"},
    {"reproductions", "refca.conformance", "refca.proofs"},
    {"refca.cli"},
    {"refca.__main__"},
]
LEVEL = {part: level for level, layer in enumerate(LAYERS) for part in layer}
# The same within the larger parts: a file for each part, and a line for each layer.
INNER = {path.stem: path.read_text() for path in sorted(ROOT.glob("tests/layers/*.txt"))}
SOURCES = [
    path
    for package in ("refca", "paper_tables", "reproductions")
    for path in (ROOT / package).rglob("*.py")
    if path != ROOT / "refca" / "__init__.py"
]


def part_of(name):
    """The part that holds a module, or that a name of refca's top level comes from."""
    top, _, rest = name.partition(".")
    first = rest.partition(".")[0]
    if top != "refca" or not first:
        return top
    return part_of(getattr(refca, first).__module__) if first in refca.__all__ else f"refca.{first}"


def imports(part_of=part_of):
    for path in SOURCES:
        own = part_of(".".join(path.relative_to(ROOT).with_suffix("").parts))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), f"{path}: a relative import"
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((path, own, part_of(prefix + alias.name)) for alias in node.names)


def test_imports_run_one_way():
    ours = [(path, own, other) for path, own, other in imports() if other in LEVEL]
    assert len(ours) > 100
    assert [(path, b) for path, a, b in ours if a != b and LEVEL[b] >= LEVEL[a]] == []


@pytest.mark.parametrize("part", INNER)
def test_imports_run_one_way_within(part):
    lines = INNER[part].strip().splitlines()
    level = {name: k for k, line in enumerate(lines) for name in line.split()}
    level["__init__"] = len(lines)
    inner = imports(lambda name: name.startswith(f"{part}.") and name.split(".")[2])
    between = [(path, a, b) for path, a, b in inner if a and b and a != b]
    assert len(between) > 30
    assert [(path, b) for path, a, b in between if level[b] >= level[a]] == []


def test_no_modules_import_each_other_in_a_circle():
    modules = {".".join(path.relative_to(ROOT).with_suffix("").parts) for path in SOURCES}
    graph = graphlib.TopologicalSorter()
    for _, own, other in imports(lambda x: x if x in modules else x.rpartition(".")[0]):
        graph.add(own, other)
    assert len(list(graph.static_order())) > len(modules) // 2


def test_core_needs_numpy_and_scipy_and_the_tables_numpy():
    for part, allowed in ("refca.core", {"numpy", "scipy"}), ("paper_tables", {"numpy"}):
        used = {other for _, own, other in imports() if own == part}
        assert used - sys.stdlib_module_names - {part} == allowed


def test_only_its_proofs_and_its_adapter_import_the_reference():
    """The engine and the certifier must not, or their agreement with it would show nothing."""
    folders = {path.parent.name for path, _, other in imports() if other == "refca.reference"}
    assert "proofs" in folders and folders <= {"proofs", "adapters"}


def test_an_analysis_loads_no_other_library():
    code = (
        "import sys, refca; refca.quasi_ca([[5, 2, 1], [1, 5, 3]], [(0, 0)]).summary()\n"
        "print({'matplotlib', 'sympy', 'mpmath', 'pandas', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"set()"


def test_the_public_names_are_those_of_the_api_page():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    public = {x for x in vars(refca) if x[0] != "_" and not inspect.ismodule(getattr(refca, x))}
    assert public <= set(refca.__all__) <= set(dir(refca))
    assert [name for name in refca.__all__ if f"`{name}`" not in page] == []
    with pytest.raises(AttributeError, match="no attribute 'svd'"):
        _ = refca.svd


@pytest.mark.parametrize("name", refca.__all__)
def test_a_public_docstring_stands_alone(name):
    """The build of the manual also checks that every parameter is described."""
    item = getattr(refca, name)
    text = inspect.getdoc(item)
    sections = set(re.findall(r"^(\w+)\n-+$", text, re.M))
    if inspect.isfunction(item):
        assert {"Parameters", "Examples"} <= sections
        assert sections & {"Returns", "Yields"} or inspect.get_annotations(item)["return"] is None
    else:
        fields = [x for x in inspect.get_annotations(item) if x[0] != "_"]
        assert [x for x in fields if not re.search(rf"^(\w+, )*{x}(, \w+)* :", text, re.M)] == []
    assert "docs/" not in text
