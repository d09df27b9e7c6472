"""All the tables that a model fits in a given way, and the sizes that the theorems cover.

Quasi-independence and quasi-symmetry have no closed form, so the fit cannot be written in terms of
the table. The table is written in terms of the fit: choose the parameters freely, differentiate
the likelihood, and solve for the residuals. Each table whose estimate is positive arises this way.
"""

from typing import Any

import numpy as np
import sympy

from refca.core.arrays import Mask, Matrix, Vector
from refca.proofs.symbols import positive, real, solving


def shapes(*sizes: tuple[int, int]) -> dict[str, tuple[int, int]]:
    """Table sizes, by name."""
    return {f"{rows}×{cols}": (rows, cols) for rows, cols in sizes}


def squares(*sizes: int) -> dict[str, tuple[int]]:
    """Sizes of square tables, by name."""
    return {f"{size}×{size}": (size,) for size in sizes}


def _pattern(*rows: str) -> tuple[Mask]:
    return (np.array([[cell == "x" for cell in row] for row in rows]),)


PATTERNS = {  # x marks a modelled cell
    "3×3 off the diagonal": _pattern(".xx", "x.x", "xx."),
    "3×4 less two cells": _pattern("x.xx", "xxxx", "xxx."),
}
# The six states of the panel paper: three grades of health, each lonely or not.
HEALTH, LONELY, STATE = [0, 0, 1, 1, 2, 2], [0, 1, 0, 1, 0, 1], [0, 1, 2, 3, 4, 5]
SYMMETRY_MODELS = {
    "6×6 model (4)": (6, []),
    "6×6 model (5)": (6, [HEALTH]),
    "6×6 model (6)": (6, [HEALTH, LONELY]),
    "6×6 model (7)": (6, [STATE]),
    "3×3 model (7)": (3, [STATE[:3]]),
}


def margins(table: Matrix) -> Vector:
    """The row sums, followed by the column sums."""
    return np.r_[table.sum(axis=1), table.sum(axis=0)]


def scores(f: Vector, m: Vector) -> Vector:
    """The derivatives of the Poisson log likelihood, Σ f log m - m, by each parameter of m.

    They are all 0 at the estimate, which is also that of a multinomial sample.
    """
    parameters = sorted(set().union(*(cell.free_symbols for cell in m)), key=str)
    return np.array([((f - m) / m) @ [sympy.diff(cell, x) for cell in m] for x in parameters])


def any_table(modelled: Mask) -> tuple[Matrix, Matrix, Vector, Vector]:
    """Any counts, any residuals e in K, and any α and β: the counts are α_i β_j + e_ij in K."""
    alpha, beta = positive("α", modelled.shape[0]), positive("β", modelled.shape[1])
    e = np.where(modelled, real("e", *modelled.shape), 0)
    return np.where(modelled, np.outer(alpha, beta), positive("f", *e.shape)), e, alpha, beta


def quasi_independence_estimate(modelled: Mask) -> tuple[Matrix, Vector, Vector]:
    """Any table, with the α and β that solve its likelihood equations."""
    m, e, alpha, beta = any_table(modelled)
    return m + solving(scores((m + e)[modelled], m[modelled]), e), alpha, beta


def symmetry_estimate(size: int, groupings: list[Any]) -> tuple[Matrix, Matrix, Vector]:
    """Any square table, its estimate m_ij = a_i b_j s_ij with s_ij = s_ji, and the ratios a / b.

    Each a_i and b_i is a product, with one factor for the group of state i in each grouping.
    """
    a = b = np.full(size, sympy.S.One)
    for k, groups in enumerate(groupings):
        a, b = a * positive(f"a{k}", size)[groups], b * positive(f"b{k}", size)[groups]
    s, e = positive("s", size, size), real("e", size, size)
    m = np.outer(a, b) * (np.triu(s) + np.triu(s, 1).T)
    return m + solving(scores((m + e).ravel(), m.ravel()), e), m, a / b


def with_margins_of(q: Matrix, name: str = "e") -> Matrix:
    """Any table that has the row and column sums of q."""
    e = real(name, *q.shape)
    return q + solving([*e.sum(axis=1), *e.sum(axis=0)], e)


def any_complete_table(rows: int, cols: int) -> Matrix:
    """Any table with positive margins, written so that those are short: a product, and the rest."""
    return with_margins_of(np.outer(positive("a", rows), positive("b", cols)))


def scaled(residuals: Matrix, rows: Vector, cols: Vector) -> Matrix:
    """Each residual over the roots of its two weights: what a call must pass to the SVD."""
    return residuals / rows[:, None] ** 0.5 / cols**0.5
