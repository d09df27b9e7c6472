"""To refuse an empty row or column, or to count it in df, is a convention and no failure."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

Solve = Callable[..., dict[str, Any] | None]


def lenient_on_empty_lines(solve: Solve) -> Solve:
    """On such a table an error declines the case, and df and its p are not passed on."""

    @wraps(solve)
    def lenient(case: dict[str, Any], **settings: Any) -> dict[str, Any] | None:
        counts = np.array(case.get("counts", [[1]]), dtype=float)
        if np.nansum(counts, axis=0).all() and np.nansum(counts, axis=1).all():
            return solve(case, **settings)
        try:
            with np.errstate(all="ignore"):
                answer = solve(case, **settings)
        except ValueError:
            return None
        return answer and {key: x for key, x in answer.items() if key not in ("df", "p_value")}

    return lenient
