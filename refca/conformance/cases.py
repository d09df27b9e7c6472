"""The cases: questions for an implementation, and their answers. This is format 1.

A question is plain JSON. Each has "format", "id", "method" (the name of refca's function),
"row_labels" and "col_labels". Each decomposition has "n_dims", a whole number that is never more
than the table allows. The rest goes by method:

    independence, ca    "counts": one list a row
    quasi_independence  "counts", with null for a cell without a count; "exclude": true or false
                        for each cell, and true wherever the count is null
    quasi_ca            those, and "weights": "margins", "modelled", "alpha-beta" or "completed"
    reconstitute        "counts", "exclude" and "order"
    symmetry            "counts", whose row i and column i are one state; "free_margins": a list,
                        perhaps empty, of groupings that each give one label a state
    quasi_symmetry      "counts"
    skew_ca             "counts"; "model": "symmetry" or "quasi_symmetry"; "free_margins"
    generalized_ca      "counts", "model_counts", "row_weights" and "col_weights", all in counts
    mca                 "records": one list of categories a record; "variables"; "categories": one
                        list a variable; "case_weights": one a record, or null
    qha                 "spells": {"ids", "starts", "ends", "states"}; "states"; "periods": a count,
                        a list of break points or "exact"; "case_weights": one a subject, or null

An answer holds what is asked of the case. A quantity that it lacks is not asked, nor is a NaN.

    every fit           chi2, g2, df, df_adjusted, p_value (of chi2 on df; not asked at df 0 or
                        below 1e-300), and expected (counts; NaN in an excluded cell)
    every decomposition singular_values, total_inertia, row_coordinates and col_coordinates
                        (principal); for ca, quasi_ca and skew_ca also the statistics of the fit
    reconstitute        completed

Where conventions differ, this is what is asked:

- An empty row or column is set aside, and df is counted without it. The arrays of an answer keep
  the shape of the question, with NaN in that line. Software that refuses such a table may decline.
- MCA is the CA of the indicator table, with no adjustment of its eigenvalues. Its columns go by
  variable and then by category, as in "col_labels". Categories are single small letters, so every
  way to sort them gives that order. No value is missing.
- The columns of QHA go by period and then by state, as in "col_labels"; a state that no one is in
  during a period is an empty column. Singular values are those of the CA, not Saporta's.
- In a skew plane of principal row points (x, y), (x_i y_j - y_i x_j) / λ has the sign of the
  residual of i → j, and the column points are (y, -x).

For the comparison, the answer of a decomposition also holds "row_weights" and "col_weights". It has
all singular values, whatever "n_dims", and its coordinates go on through every dimension whose
singular value is within 0.1% of the last one asked. Tied values are equal floats. A null dimension
is exactly 0, in its singular value and its coordinates.
"""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from refca.conformance import suites as definitions
from refca.conformance.suites import full_svd
from refca.core.errors import check_choice

FORMAT = 1
CERTIFIED = ("papers", "edge", "accuracy")
SUITES = (*CERTIFIED, "scale")
STORE = Path(__file__).with_name("certified")

_WHOLE = ("df", "df_adjusted")


@dataclass(frozen=True)
class Case:
    """One question and its answer, both made only when asked for.

    Examples
    --------
    >>> case = next(case for case in load(["edge"]) if case.id == "two-by-two-ca")
    >>> case.question()["counts"], case.answer()["df"]
    ([[40, 1], [1, 40]], 1)
    """

    id: str
    suite: str
    method: str
    description: str
    _inputs: Callable[[], dict[str, Any]] = field(repr=False, compare=False)

    @property
    def source(self) -> str:
        """Where the answer comes from: "certified" or "full SVD"."""
        return "certified" if self.suite in CERTIFIED else "full SVD"

    @property
    def attainable(self) -> dict[str, float]:
        """For each quantity, the digits that the conditioning allows in double precision.

        They are those that stay when every input moves by one rounding error: see
        `refca.conformance.certify.conditioning`. Whole numbers are exact, and have no entry.
        """
        return dict(self._record["attainable"])

    def question(self) -> dict[str, Any]:
        """What an implementation is given; a fresh copy each time."""
        return dict(json.loads(self._question_text))

    def answer(self) -> dict[str, Any]:
        """The right values, rounded to floats; a fresh copy each time."""
        return {key: _numbers(key, value) for key, value in self._record["answer"].items()}

    @cached_property
    def _question_text(self) -> str:
        head = {"format": FORMAT, "id": self.id, "method": self.method}
        return json.dumps(head | self._inputs(), allow_nan=False)

    @cached_property
    def _record(self) -> dict[str, Any]:
        if self.source == "full SVD":
            return full_svd.record(self.question())
        return dict(stored(self.suite)[self.id])


def load(suites: Iterable[str] = SUITES) -> list[Case]:
    """The cases of the named suites, by default of all.

    Examples
    --------
    >>> {case.source for case in load(["edge"])}
    {'certified'}
    """
    names = [suites] if isinstance(suites, str) else list(dict.fromkeys(suites))
    for name in names:
        check_choice(name, "suite", SUITES)
    return [case for name in names for case in _suite(name)]


@cache
def stored(suite: str) -> dict[str, Any]:
    """The certified records of a suite by case id, with their numbers as text."""
    return dict(json.loads((STORE / f"{suite}.json").read_text(encoding="utf-8"))["cases"])


@cache
def _suite(name: str) -> tuple[Case, ...]:
    return tuple(
        Case(entry.id, name, entry.method, entry.description, entry.inputs)
        for entry in definitions.entries(name)
    )


def _numbers(key: str, value: Any) -> Any:
    array = np.array(value, dtype=int if key in _WHOLE else float)
    return array if array.ndim else array.item()
