"""Newton's method for a multiplicative model. It reaches machine precision, or raises an error."""

from collections.abc import Callable

import numpy as np

from refca.core.arrays import EPS, Matrix, Vector, ratio
from refca.core.errors import ConvergenceError

MAX_STEPS = 500
LAST_STEP = 1e-11  # convergence is quadratic, so only rounding error remains after such a step
STALLED = 1e-9  # a step below this that does not shrink any more is rounding error


def newton(start: Vector, step: Callable[[Vector], tuple[Vector, float]]) -> Vector:
    """Maximize the likelihood over the factors, from any positive starting values.

    `step(factors)` gives Newton's step for their logarithms, and the largest change that it makes
    to a fitted log ratio. The step is multiplied by log(1 + change) / change. It then always
    raises the likelihood of these models, so no line search is needed.
    """
    factors, last = start, np.inf
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            for _ in range(MAX_STEPS):
                direction, change = step(factors)
                factors = factors * np.exp(direction * (np.log1p(change) / change if change else 0))
                if change < LAST_STEP or last <= change < STALLED:
                    return factors
                last = change
    except (FloatingPointError, np.linalg.LinAlgError):
        pass
    raise ConvergenceError(
        "the fit does not converge in double precision: parts of the table are linked only by "
        "cells that are vanishingly small beside the others",
        way_out="analyse those parts separately",
    )


def laplacian(links: Matrix) -> Matrix:
    """The information matrix: -links off the diagonal, and the row sums of links on it."""
    information = -links
    np.fill_diagonal(information, 0)
    np.fill_diagonal(information, -information.sum(axis=1))
    return information


def solve(information: Matrix, score: Vector) -> Vector:
    """Solve for the step. A tiny ridge deals with directions that do not change the fit."""
    scale = ratio(np.ones(len(score)), np.sqrt(np.diag(information)))
    balanced = information * scale[:, None]
    balanced *= scale
    np.fill_diagonal(balanced, balanced.diagonal() + 16 * EPS)
    return scale * np.linalg.solve(balanced, scale * score)


def exact_sums(values: Matrix, add_up: Callable[[Matrix], Vector]) -> Vector:
    """Add up without intermediate rounding, so that a small cell among large ones still counts.

    The values are split into layers on finer and finer grids. The sum of each layer is exact.
    """
    rest, layer = values.copy(), np.zeros(values.shape)
    total = add_up(layer)
    while largest := max(rest.max(), -rest.min()):
        grid = np.spacing(2 * rest.size * largest)
        np.rint(np.divide(rest, grid, out=layer), out=layer)
        layer *= grid
        rest -= layer
        total = total + add_up(layer)
    return total
