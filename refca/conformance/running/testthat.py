"""Export cases with their answers and tolerances, for R packages to test without Python.

docs/r-packages.md describes the JSON file. The helper that reads it is `helper-refca.R`.
"""

import json
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from refca.conformance.cases import Case
from refca.conformance.grading import quantities
from refca.conformance.grading.target import Target, of_case
from refca.conformance.grading.tolerances import has_distinct_axes, tolerances
from refca.conformance.running.export import manifest
from refca.core.arrays import Matrix
from refca.core.errors import InputError
from refca.output import to_json, write_files

CASES, HELPER = "refca-cases.json", "helper-refca.R"
ROOM = 980_000  # bytes for the cases, which keeps the file under 1 MB


def export_testthat(cases: Sequence[Case], folder: str | Path, digits: float) -> list[Case]:
    """Write the two files into a folder, replacing older ones. Return the cases that they hold."""
    targets = {case: of_case(case) for case in cases if case.suite != "scale"}
    lines = {x: _line(x.id, y, digits) for x, y in targets.items() if has_distinct_axes(y, digits)}
    while sum(map(len, lines.values())) > ROOM:
        del lines[max(lines, key=lambda case: len(lines[case]))]
    if not lines:
        raise InputError("each of these cases is large or has tied axes; choose other cases")
    head = manifest(cases) | {"digits": digits, "quantities": _shapes()}
    del head["cases"]
    text = to_json(head)[:-1] + ', "cases": {\n' + ",\n".join(lines.values()) + "\n}}\n"
    helper = (files(__package__) / HELPER).read_bytes()
    write_files({Path(folder, CASES): text, Path(folder, HELPER): helper})
    return list(lines)


def _shapes() -> dict[str, dict[str, Any]]:
    """For each quantity, its set of points and the first kind of values that it belongs to."""
    kinds = {
        "unscaled": quantities.UNSCALED,
        "coordinates": quantities.POINTS,
        "squares": quantities.SQUARES,
        "spectrum": quantities.SPECTRA,
        "inertias": (*quantities.INERTIAS, *quantities.SHARES),
        "table": quantities.TABLES,
        "plain": quantities.QUANTITIES,
    }
    kind_of = {x: next(k for k in kinds if x in kinds[k]) for x in quantities.QUANTITIES}
    return {x: {"points": quantities.point_set(x), "kind": kind} for x, kind in kind_of.items()}


def _line(id_: str, target: Target, digits: float) -> str:
    """One case, as a member of a JSON object. Rows and columns are numbered from 1, as in R."""
    kept = {"row": (target.rows.kept + 1).tolist(), "col": (target.cols.kept + 1).tolist()}
    answer = {name: _rounded(*pair) for name, pair in tolerances(target, digits).items()}
    case = {"question": target.question, "kept": kept, "answer": answer}
    return json.dumps(json.loads(to_json({id_: case})), separators=(",", ":"))[1:-1]


def _rounded(right: Matrix, allowed: Matrix) -> Matrix:
    """Stack the values on their tolerances, both in few characters. A tolerance is 10^-decimals."""
    decimals = np.floor(-10 * np.log10(np.maximum(allowed, 1e-320))) / 10
    values = [round(float(x), int(d) + 3) for x, d in zip(right.flat, decimals.flat, strict=True)]
    return np.array([np.reshape(values, right.shape), decimals])
