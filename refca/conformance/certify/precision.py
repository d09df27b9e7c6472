"""Arithmetic with 80 digits. Every result must satisfy its defining equations to 45 digits."""

from typing import Any, TypeAlias

import mpmath

mp = mpmath.mp.clone()  # a private context, so that mpmath's global precision does not change
mp.dps = 80
TOLERANCE = mp.mpf("1e-45")

Number: TypeAlias = Any
Rows: TypeAlias = list[list[Number]]
Cell: TypeAlias = tuple[int, int]


def require(holds: bool, claim: str) -> None:
    """Raise ArithmeticError unless the claim holds."""
    if not holds:
        raise ArithmeticError(f"cannot certify that {claim}")


def margins(table: Rows) -> tuple[list[Number], list[Number]]:
    """The row sums and the column sums."""
    return [mp.fsum(row) for row in table], [mp.fsum(col) for col in zip(*table, strict=True)]
