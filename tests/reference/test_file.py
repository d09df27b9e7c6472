"""The reference is short, stands alone, and raises an error where its docstring says it does."""

import ast
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from refca import reference

PATH = Path(reference.__file__)
SOURCE = PATH.read_text(encoding="utf-8")
VOTE = np.array([[1586, 117, 49], [103, 1540, 40], [34, 17, 359]])
OFF_DIAGONAL = ~np.eye(3, dtype=bool)
TWO_BLOCKS = np.kron(np.eye(2), np.ones((2, 2))).astype(bool)
FOUR_BY_FOUR = np.arange(1, 17).reshape(4, 4)


def test_it_has_at_most_320_lines():
    assert len(SOURCE.splitlines()) <= 320


def test_it_imports_numpy_and_scipy_alone():
    nodes = [x for x in ast.walk(ast.parse(SOURCE)) if isinstance(x, ast.Import | ast.ImportFrom)]
    modules = {getattr(node, "module", node.names[0].name).partition(".")[0] for node in nodes}
    assert modules - sys.stdlib_module_names == {"numpy", "scipy"}


def test_it_reads_from_top_to_bottom():
    """No function uses one that is defined further down."""
    definitions = [
        x for x in ast.parse(SOURCE).body if isinstance(x, ast.FunctionDef | ast.ClassDef)
    ]
    for k, definition in enumerate(definitions):
        used = {node.id for node in ast.walk(definition) if isinstance(node, ast.Name)}
        assert used.isdisjoint(later.name for later in definitions[k + 1 :]), definition.name


def test_a_copy_works_without_refca(tmp_path):
    shutil.copy(PATH, tmp_path / "copied.py")
    code = (
        "import sys; sys.modules['refca'] = None\n"  # so that importing refca fails
        "import copied\n"
        f"f, modelled = {VOTE.tolist()}, {OFF_DIAGONAL.tolist()}\n"
        "print(round(copied.chi_square(f, copied.quasi_independence(f, modelled)), 2))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path).strip() == b"2.53"


def test_the_input_is_not_changed():
    f, modelled = VOTE.astype(float), OFF_DIAGONAL.copy()
    f.flags.writeable = modelled.flags.writeable = False
    reference.quasi_independence_by_completion(f, modelled)
    reference.skew_ca(f, reference.quasi_symmetry(f))
    reference.reconstitute(f, modelled)
    assert reference.quasi_ca(f, modelled).total_inertia > 0


@pytest.mark.parametrize(
    "function, arguments, message",
    [
        ("ca", [[[1, -1], [2, 3]]], "none negative"),
        ("ca", [[[1, np.nan], [2, 3]]], "finite counts"),
        ("ca", [[1, 2, 3]], "two-way"),
        ("ca", [[[1, 2], [0, 0], [3, 1]]], "row 1 (counted from 0) is empty"),
        ("independence", [[[1, 0], [2, 0]]], "column 1 (counted from 0) is empty"),
        ("quasi_independence", [[[5, 0, 0], *VOTE[1:]], OFF_DIAGONAL], "modelled part of row 0"),
        ("quasi_ca", [VOTE, OFF_DIAGONAL, "equal"], "weights must be"),
        ("quasi_ca", [FOUR_BY_FOUR, TWO_BLOCKS, "alpha-beta"], "separate blocks"),
        ("quasi_ca", [FOUR_BY_FOUR, TWO_BLOCKS, "completed"], "separate blocks"),
        ("reconstitute", [FOUR_BY_FOUR, TWO_BLOCKS], "separate blocks"),
        ("reconstitute", [VOTE, OFF_DIAGONAL, 2], "the order must be"),
        ("symmetry", [VOTE[:2]], "square"),
        ("symmetry", [[[1, 0, 2], [0, 0, 0], [3, 0, 4]]], "state 1 (counted from 0) is empty"),
        ("quasi_symmetry", [[[5, 0, 0], *VOTE[1:]]], "apart from the diagonal, row 0"),
        ("skew_ca", [VOTE, reference.independence(VOTE)], "fit of a symmetry model"),
        ("transitions", [["aba"], 0], "lag"),
        ("harmonic_analysis", [[1, 2], [0, 0], [2, 1], ["a", "b"], [0, 1, 2]], "must add up"),
    ],
)
def test_what_it_cannot_answer_is_an_error(function, arguments, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        getattr(reference, function)(*arguments)


@pytest.mark.parametrize("unit", [1e-160, 1e160])
def test_chi_square_neither_underflows_nor_overflows(unit):
    """For a 2 × 2 table, χ² = n (ad - bc)² divided by the product of the four margins."""
    f = np.array([[3, 1], [1, 3]]) * unit
    assert reference.chi_square(f, reference.independence(f)) / unit == pytest.approx(2, rel=1e-14)


def test_an_estimate_on_the_boundary_is_an_error():
    """The margins force the fit of the cell (0, 1) to 0, which no positive a and b can give."""
    with pytest.raises(ArithmeticError, match="no convergence"):
        reference.quasi_independence([[3, 0], [0, 4]], [[True, True], [False, True]])
