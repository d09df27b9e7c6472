"""Values of any type become categories, in an order that a reader expects."""

import numpy as np
import pandas as pd
import pytest

from refca.core.data.categories import encode
from tests.core.plain import N

DAYS = np.array(["2001-01-02", "NaT", "2001-01-01", "NaT"], "datetime64[D]")


@pytest.mark.parametrize(
    ("values", "codes", "labels"),
    [
        (["a10", "B", "a2", "NA"], [1, 2, 0, 3], "a2 a10 B NA"),
        (["10", "x", 9, "-1.5", 1e-7], [3, 4, 2, 0, 1], "-1.5 1e-07 9 10 x"),
        ([1, 1.0, "1", np.float32(2)], [0, 0, 0, 1], "1 2"),
        (["b", pd.NA, None, N, pd.NaT, "a"], [1, -1, -1, -1, -1, 0], "a b"),
        (np.array([2.5, N, 1, N]), [1, -1, 0, -1], "1 2.5"),
        (DAYS, [1, -1, 0, -1], "2001-01-01 2001-01-02"),
        (np.array([127, -128, 0], "i1"), [2, 0, 1], "-128 0 127"),
        (np.array([10**12, -(10**12)]), [1, 0], "-1000000000000 1000000000000"),
        (pd.Series(["x", "y"], dtype="category"), [0, 1], "x y"),
        (np.array([2**63 + 1, 2**63], "u8"), [1, 0], f"{2**63} {2**63 + 1}"),
        (np.array([], int), [], ""),
        (pd.Series([3, None, 1], dtype="Int64"), [1, -1, 0], "1 3"),
        (pd.Series(["y", None, "x"], dtype="string[python]"), [1, -1, 0], "x y"),
        (pd.Series(pd.Categorical(["hi", None, "lo"], ["lo", "mid", "hi"])), [1, -1, 0], "lo hi"),
    ],
)
def test_codes_and_labels(values, codes, labels):
    found, names = encode(values, "here")
    assert (found.tolist(), names, found.dtype) == (codes, tuple(labels.split()), np.intp)


def test_a_tuple_is_one_category():
    assert encode([("m", 2.0), ("f", 1)], "here")[1] == ("f 1", "m 2")
