"""The tolerance of each entry of an answer, for programs that grade without refca's own code."""

import numpy as np

from refca.conformance.grading.answers import Answer
from refca.conformance.grading.axes import Axes
from refca.conformance.grading.comparison import compare
from refca.conformance.grading.quantities import (
    INERTIAS,
    POINTS,
    SHARES,
    SPECTRA,
    SQUARES,
    point_set,
)
from refca.conformance.grading.target import CLOSE, Target
from refca.core.arrays import Matrix


def has_distinct_axes(target: Target, digits: float) -> bool:
    """Whether each axis that is asked is determined up to its sign.

    It is not if its singular value is close to the next one, or within rounding of zero.
    """
    if not target.n_dims:
        return True
    axes = Axes(target, digits)
    gaps = -np.diff([*axes.values, target.next_value])
    return bool((gaps > CLOSE * axes.values + axes.moved)[: axes.rank].all())


def tolerances(target: Target, digits: float) -> dict[str, tuple[Matrix, Matrix]]:
    """For each quantity, the right values and the largest absolute errors that `compare` accepts.

    Both are matrices, with a row for each point, or a single row if there are no points. The target
    must have distinct axes. Coordinates are principal, and NaN marks an entry that is not compared.
    The tolerances are those that `compare` uses when it is given the right answer.
    """
    values = {name: np.array(x, dtype=float) for name, x in target.values.items()}
    if target.n_dims:
        values["eigenvalues"] = values["singular_values"] ** 2
    found = {}
    for name, score in compare(Answer(dict(values)), target, digits).items():
        right = values[name]
        if name in (*POINTS, *SQUARES):  # a null dimension has no axis
            right = right[:, : Axes(target, digits).rank]
        elif name in (*SPECTRA, *SHARES, *INERTIAS):
            right = right[: target.n_dims]
        allowed = np.zeros_like(right)  # degrees of freedom must be exact
        allowed[~np.isnan(right)] = getattr(score, "_tolerances", 0.0)
        if name == "p_value":  # its digits are those of log p
            allowed = right * np.expm1(np.maximum(-np.log(right), 1) * 10**-score.required)
        rows = len(right) if point_set(name) else 1
        found[name] = right.reshape(rows, -1), allowed.reshape(rows, -1)
    return found
