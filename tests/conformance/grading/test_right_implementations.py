"""Right implementations that look different. None is accused."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

from refca.conformance import SUITES, load, run
from refca.conformance.adapters import engine
from refca.conformance.cases import CERTIFIED
from refca.conformance.grading.quantities import FIRST_QUANTITIES, QUANTITIES
from tests.conformance import package, textbook


def turned_planes(s, k):
    """Planes from the Hermitian matrix -iS, turned, and tied ones mixed, at random."""
    values, z = np.linalg.eigh(-0.5j * (s - s.T))
    values, z, draws = values[::-1], z[:, ::-1], np.random.default_rng(2)
    for tie in np.split(np.arange(len(values)), np.flatnonzero(-np.diff(values) > 1e-15) + 1):
        x, y = draws.normal(size=(2, len(tie), len(tie)))
        z[:, tie] = z[:, tie] @ np.linalg.qr(x + 1j * y)[0]
    u = np.stack([z.real, z.imag], axis=2).reshape(len(s), -1)[:, :k] * 2**0.5
    values = np.abs(values.repeat(2)[:k])
    return u, values, s.T @ u / values


def without_null_dimensions(s, k):
    u, values, v = textbook.svd(s, k)
    return tuple(x[..., values > 1e-15] for x in (u, values, v))


def as_frames(case):
    answer = textbook.solve(case, scaling="symbiplot") or {}
    kinds = {1: pd.Series, 2: pd.DataFrame}
    return {k: kinds.get(np.ndim(x), lambda x: x)(x) for k, x in answer.items()} or None


def to_fifteen_digits(case):
    """As R's jsonlite writes numbers with digits = NA."""
    rounded = np.vectorize(lambda x: float(f"{x:.15g}"))
    return {name: rounded(x).tolist() for name, x in engine.solve(case).items()}


RIGHT = {
    "plain SVD": textbook.solve,
    "eigendecomposition": partial(textbook.solve, decompose=textbook.eigen),
    "reciprocal averaging": partial(textbook.solve, decompose=textbook.reciprocal_averaging),
    "flipped and rotated": partial(
        textbook.solve, decompose=textbook.rotated, planes=turned_planes
    ),
    "standard coordinates": partial(textbook.solve, decompose=textbook.eigen, scaling="standard"),
    "all dimensions": partial(textbook.solve, decompose=lambda s, k: textbook.svd(s, min(s.shape))),
    "no null dimensions": partial(textbook.solve, decompose=without_null_dimensions),
    "symbiplot in data frames": as_frames,
    "fifteen digits": to_fifteen_digits,
}


def accused(outcomes):
    return {x.case: x.message for x in outcomes if x.status == "fail"}


@pytest.mark.parametrize("name", RIGHT)
def test_is_not_accused(name):
    cases = load(SUITES if name in ("plain SVD", "eigendecomposition") else CERTIFIED)
    if name not in ("plain SVD", "fifteen digits"):  # the others differ in no fit
        cases = [case for case in cases if case.method not in textbook.FITS]
    outcomes = run(RIGHT[name], cases)
    assert accused(outcomes) == {}
    assert sum(x.status == "pass" for x in outcomes) > len(cases) / 2


@pytest.mark.parametrize("name", ["plain SVD", "flipped and rotated"])
def test_a_stable_algorithm_passes_whatever_is_asked(name):
    cases = [case for case in load(CERTIFIED) if case.method in ("ca", "mca", "independence")]
    assert accused(run(RIGHT[name], cases, digits=16)) == {}


@pytest.mark.parametrize("digits", [8, 16])
@pytest.mark.parametrize(("rows", "cols"), [("principal", "standard"), ("symbiplot", "principal")])
def test_a_package_that_gives_all_that_users_read_is_not_accused(rows, cols, digits):
    solve = partial(package.solve, rows=rows, cols=cols, seed=digits)
    outcomes = run(solve, load(CERTIFIED), digits=digits)
    assert accused(outcomes) == {}
    checked = {name for x in outcomes for name in x.scores}
    assert checked >= set(QUANTITIES) - set(FIRST_QUANTITIES)


def test_more_than_eight_digits_tell_the_eigenvalue_route_from_an_svd():
    failed = accused(run(RIGHT["eigendecomposition"], load("accuracy"), digits=9))
    assert "nearly-rank-deficient-8-ca" in failed
