"""The arithmetic: 80 digits, of which every result must keep 45 in its defining equations."""

from typing import Any, TypeAlias

import mpmath

mp = mpmath.mp.clone()  # a context of our own, so that mpmath's is left as it was
mp.dps = 80
TOLERANCE = mp.mpf("1e-45")

Number: TypeAlias = Any
Rows: TypeAlias = list[list[Number]]
Cell: TypeAlias = tuple[int, int]


def require(holds: bool, claim: str) -> None:
    """Stop the certification, unless the claim holds."""
    if not holds:
        raise ArithmeticError(f"cannot certify that {claim}")


def margins(table: Rows) -> tuple[list[Number], list[Number]]:
    """The row sums and the column sums."""
    return [mp.fsum(row) for row in table], [mp.fsum(col) for col in zip(*table, strict=True)]
