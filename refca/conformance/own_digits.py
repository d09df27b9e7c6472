"""Measure refca's correct digits on each certified case, and write them into a docs page.

example:
  python -m refca.conformance.own_digits docs/certified.md
"""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from refca.conformance import cases
from refca.conformance.adapters import engine
from refca.conformance.certify import conditioning, store
from refca.conformance.grading.digits import shown
from refca.conformance.markdown import machine, rewrite, table

SPARE = 2  # digits that a stable algorithm may lose by accumulated rounding


def digits(case: cases.Case) -> dict[str, float]:
    """refca's correct digits in each quantity, against the 20 stored digits. A wrong df has 0."""
    question, true = case.question(), store.numbers(cases.stored(case.suite)[case.id])
    found: dict[str, Any] = {k: np.array(x).tolist() for k, x in engine.solve(question).items()}
    scores = conditioning.digits(found, true, question.get("n_dims", 0))
    whole = {key: 16.0 * (found[key] == true[key]) for key in ("df", "df_adjusted") if key in true}
    return {key: min(max(score, 0.0), 16.0) for key, score in (scores | whole).items()}


def results() -> Iterator[str]:
    """The measured part of the page."""
    suites = {name: {c: digits(c) for c in cases.load([name])} for name in cases.CERTIFIED}
    yield f"Measured with {machine()}."
    least = {name: [min(x.values()) for x in suite.values()] for name, suite in suites.items()}
    yield table(
        ["suite", "cases", "fewest digits", "median"],
        ([f"`{name}`", len(x), shown(min(x)), shown(np.median(x))] for name, x in least.items()),
    )
    yield "### Where refca falls short of the attainable digits"
    short = [
        [case.id, key, shown(found[key]), case.attainable[key]]
        for suite in suites.values()
        for case, found in suite.items()
        for key in [max(case.attainable, key=lambda key: case.attainable[key] - found[key])]
        if found[key] < case.attainable[key] - SPARE
    ]
    yield f"Cases in which refca is more than {SPARE} digits short: {len(short)}."
    if short:
        yield table(["case", "quantity", "refca", "attainable"], short)
    yield "### The ill-conditioned tables, case by case"
    hard = table(
        ["case", "weakest quantity", "refca", "attainable"],
        (
            [case.id, key, shown(found[key]), case.attainable.get(key, "exact")]
            for case, found in suites["accuracy"].items()
            for key in [min(found, key=found.__getitem__)]
        ),
    )
    yield f"<details><summary>The suite <code>accuracy</code></summary>\n\n{hard}\n\n</details>"


if __name__ == "__main__":
    sys.exit(rewrite(__doc__, results))
