"""Newton's method for the factors of a multiplicative model, to machine precision or not at all."""

from collections.abc import Callable

import numpy as np

from refca.core.arrays import EPS, Matrix, Vector, ratio
from refca.core.errors import ConvergenceError

MAX_STEPS = 500
LAST_STEP = 1e-11  # convergence is quadratic, so the error after such a step is rounding
STALLED = 1e-9  # and a step this small that is no smaller than the last is rounding itself


def newton(start: Vector, step: Callable[[Vector], tuple[Vector, float]]) -> Vector:
    """Find the factors at which the likelihood is largest, from any positive ones.

    `step(factors)` gives Newton's step for their logarithms, and the largest change that it makes
    to a fitted log ratio. Shortened by log(1 + change) / change, a step always raises these
    likelihoods, so no line search is needed.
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
    """The information matrix of both models: minus the links, with their sums on the diagonal."""
    information = -links
    np.fill_diagonal(information, 0)
    np.fill_diagonal(information, -information.sum(axis=1))
    return information


def solve(information: Matrix, score: Vector) -> Vector:
    """Solve for the step. A ridge the size of rounding settles directions that change no fit."""
    scale = ratio(np.ones(len(score)), np.sqrt(np.diag(information)))
    balanced = information * scale[:, None]
    balanced *= scale
    np.fill_diagonal(balanced, balanced.diagonal() + 16 * EPS)
    return scale * np.linalg.solve(balanced, scale * score)


def exact_sums(values: Matrix, add_up: Callable[[Matrix], Vector]) -> Vector:
    """Sums without rounding on the way, so that a small cell between large blocks still counts.

    The values are peeled into layers on ever finer grids, each so coarse that it adds up exactly.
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
