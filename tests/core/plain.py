"""What the tests of refca.core share: the textbook's CA, a few tables, and two assertions."""

import re
from contextlib import contextmanager

import numpy as np
import pytest

import refca

N = np.nan
VOTE = [[1586, 117, 49], [103, 1540, 40], [34, 17, 359]]
# Its completed diagonal. Off the diagonal the fit has one df, and is the root of a cubic.
VOTE_DIAGONAL = [159.0159609589486846, 76.04254847260199147, 9.974541528011466895]


def counts(*shape, seed=0):
    """Weighted counts without ties or zeros."""
    return np.random.default_rng(seed).uniform(1, 50, shape)


def textbook(p, q=None, r=None, c=None):
    """Standard rows, singular values and standard columns of a table; by default its CA."""
    if q is None:
        p = np.asarray(p) / np.sum(p)
        r, c = p.sum(axis=1), p.sum(axis=0)
        q = np.outer(r, c)
    u, values, vt = np.linalg.svd(np.diag(r**-0.5) @ (p - q) @ np.diag(c**-0.5), False)
    signs = np.sign(u[np.abs(u).argmax(axis=0), np.arange(len(values))])
    return u * signs / np.sqrt(r)[:, None], values, vt.T * signs / np.sqrt(c)[:, None]


def close(actual, desired, rtol=1e-11, atol=1e-13):
    assert np.shape(actual) == np.shape(desired) or np.ndim(desired) == 0
    np.testing.assert_allclose(actual, desired, rtol=rtol, atol=atol)


def same_as_textbook(solution, n_dims, *args, atol=1e-11):
    x, values, y = textbook(*args)
    close(solution.singular_values, values[:n_dims])
    close(solution.row_coordinates("standard"), x[:, :n_dims], atol=atol)
    close(solution.col_coordinates("standard"), y[:, :n_dims], atol=atol)
    close(solution.total_inertia, (values**2).sum())


@contextmanager
def refused(text, kind=refca.InputError):
    """An error whose message holds this text, in which … stands for anything."""
    with pytest.raises(kind, match=".*".join(map(re.escape, text.split("…")))):
        yield


def remarks(result):
    """The notes, without those that the tables of `counts` get as a matter of course."""
    routine = "not-whole", "small-counts"
    return tuple(x for x in result.notes if getattr(x, "kind", "") not in routine)


def warned(text):
    return pytest.warns(refca.RefcaWarning, match=re.escape(text))
