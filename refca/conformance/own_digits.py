"""Write docs/certified.md: refca's correct digits on each certified case.

example:
  python -m refca.conformance.own_digits docs/certified.md
"""

from typing import Any

import numpy as np

from refca.conformance import cases
from refca.conformance.adapters import reference
from refca.conformance.certify import conditioning, store


def digits(case: cases.Case) -> dict[str, float]:
    """refca's correct digits in each quantity, measured against all 20 stored ones."""
    question, true = case.question(), store.numbers(cases.stored(case.suite)[case.id])
    found: dict[str, Any] = {k: np.array(x).tolist() for k, x in reference.solve(question).items()}
    scores = conditioning.digits(found, true, question.get("n_dims", 0))
    whole = {key: 16.0 * (found[key] == true[key]) for key in ("df", "df_adjusted") if key in true}
    return {key: min(max(score, 0.0), 16.0) for key, score in (scores | whole).items()}
