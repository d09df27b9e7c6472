"""Run every adapter on every case, and write the results into their page.

All the packages must be installed: a scoreboard with a row missing is not written.

example:
  python -m refca.conformance.scoreboard docs/scoreboard.md
"""

import re
import sys
from collections.abc import Iterator, Sequence
from itertools import chain
from statistics import median
from typing import NamedTuple

from refca.conformance import adapters, cases
from refca.conformance.grading.digits import DIGITS, shown
from refca.conformance.markdown import machine, plain_text, rewrite, table
from refca.conformance.outcomes import Outcome, run


class Finding(NamedTuple):
    """What we found behind one kind of failure, and a pattern for "case: message" of that kind."""

    package: str
    pattern: str
    text: str


UNEXPLAINED = "**Not looked into.** The fault may be refca's or the adapter's."
FINDINGS = [
    Finding(
        "prince",
        r"^\w+-\d+x\d+-m?ca: eigenvalues",
        "**A randomized SVD.** The default engine is scikit-learn's `randomized_svd` with 10 "
        "iterations, which does not separate singular values that lie close together.",
    ),
    Finding(
        "prince",
        r"^(nearly-(independent|rank-deficient)-\d|tied-12)-ca: (row|col)_coordinates",
        "**A shifted axis, where λ is tiny.** Points are projected from profiles that are not "
        "centred, so rounding in the axis moves all of them by one amount. With each axis centred "
        "afterwards, these cases pass.",
    ),
    Finding(
        "scikit-bio",
        r"^(nearly-independent-\d|independent|tied-12)-ca: AssertionError",
        "**An assertion on the rank.** Its tolerance is relative to the first singular value. "
        "Where that is small (1.2e-4 in the mildest case), the rounding left in the trivial "
        "dimension counts as one dimension too many, and `ca` stops.",
    ),
    Finding(
        "statsmodels",
        r"0\.5 a|^empty-(row|column)-independence",
        "**Zeros become 0.5.** That is the default, `shift_zeros=True`. Without it, an empty line "
        "gives a χ² of NaN.",
    ),
    Finding(
        "statsmodels",
        r"^two-by-two-independence: p_value",
        "**A tiny p is 0.** `test_nominal_association` takes it as 1 − cdf.",
    ),
    Finding(
        "ade4",
        r"dimensions that are not null",
        "**Small dimensions are dropped.** An eigenvalue below 1e-7 of the first counts as null, "
        "as the help of `as.dudi` says; `dudi.coa` has no argument for it. This is a design "
        "choice.",
    ),
    Finding(
        "vegan",
        r"dimensions that are not null",
        "**Small dimensions are dropped.** An eigenvalue below √ε, 1.5e-8, counts as null, and so "
        "a nearly independent table has no axis. The limit is fixed in `ordResid`. This is a "
        "design choice.",
    ),
    Finding(
        "loglin",
        "stopped early",
        "**The fit stops early.** By default it ends when the margins are within 0.1, or after 20 "
        "sweeps. On or near the boundary, proportional fitting is so slow that 100,000 sweeps do "
        "not suffice either.",
    ),
    Finding(
        "loglin",
        r"^empty-(row|column)-independence: chi2 is nan",
        "**χ² is NaN with an empty line,** whose cells give 0 / 0. G² and the fit are right.",
    ),
    Finding(
        "gnm",
        r"^\S+: (chi2|g2|expected) (at .* )?is \d",
        "**The fit stops early.** It ends when the deviance changes by less than 1e-6 of itself, "
        "which often leaves 6 or 7 digits of χ². "
        "Fitted zeros stay a little above 0, and beside huge counts the small cells hardly move "
        "the deviance, so a few cases fail at 1e-12 too.",
    ),
]

Runs = dict[adapters.Adapter, list[Outcome]]


def results(
    names: Sequence[str] = adapters.NAMES, suites: Sequence[str] = cases.SUITES
) -> list[str]:
    """The measured part of the page."""
    plain = [adapters.find(name) for name in names]
    tuned = [adapters.find(name, tuned=True) for name in names if name in adapters.TUNED]
    asked = cases.load(suites)

    def graded(adapter: adapters.Adapter) -> list[Outcome]:
        print(f"{adapter.name}: {adapter.settings}", file=sys.stderr)
        return run(adapter, asked)

    return list(blocks({x: graded(x) for x in plain}, {x: graded(x) for x in tuned}, suites))


def blocks(plain: Runs, tuned: Runs, suites: Sequence[str]) -> Iterator[str]:
    """The tables, and then each failure under its finding."""
    count = len(next(iter(plain.values())))
    yield f"{count} cases, {DIGITS} digits required. Measured with {machine()}."
    yield _scores(plain, suites)
    yield "### Settings and methods"
    yield table(
        ["package", "settings", "methods offered", "quantities graded"],
        (
            [
                adapter.name,
                f"`{adapter.settings}`",
                ", ".join(sorted({x.method for x in outcomes if x.status != "unsupported"})),
                ", ".join(sorted({name for x in outcomes for name in x.scores})),
            ]
            for adapter, outcomes in plain.items()
        ),
    )
    if tuned:
        yield "### With other settings"
        yield _scores(tuned, suites, settings=True)
    others = {adapter.name: outcomes for adapter, outcomes in tuned.items()}
    for adapter, outcomes in plain.items():
        runs = {"at the defaults": outcomes}
        if adapter.name in others:
            runs["with other settings"] = others[adapter.name]
        yield from _failures(adapter.name, runs)


def finding(package: str, outcome: Outcome) -> str:
    """What is known of a failure."""
    seen = f"{outcome.case}: {outcome.message}"
    known = (x.text for x in FINDINGS if x.package == package and re.search(x.pattern, seen))
    return next(known, UNEXPLAINED)


def _scores(runs: Runs, suites: Sequence[str], settings: bool = False) -> str:
    rows = []
    for adapter, outcomes in runs.items():
        offered = [x for x in outcomes if x.status != "unsupported"]
        digits = [x.digits or 0.0 for x in offered if x.suite == suites[0]]
        rows.append(
            [
                adapter.name,
                f"`{adapter.settings}`" if settings else adapter.version,
                *(_passed([x for x in offered if x.suite == suite]) for suite in suites),
                sum(x.status == "fail" for x in offered),
                f"{shown(min(digits))}, {shown(median(digits))}" if digits else "–",
            ]
        )
    head = ["package", "settings" if settings else "version", *suites, "failures"]
    return table([*head, f"digits on {suites[0]}: fewest, median"], rows)


def _passed(outcomes: list[Outcome]) -> str:
    return f"{sum(x.status == 'pass' for x in outcomes)} of {len(outcomes)}" if outcomes else "–"


def _failures(package: str, runs: dict[str, list[Outcome]]) -> Iterator[str]:
    """Each kind of failure of one package, with an example, and its cases under each setting."""
    failed = {label: [x for x in found if x.status == "fail"] for label, found in runs.items()}
    kinds: dict[str, Outcome] = {}
    for outcome in chain(*failed.values()):
        kinds.setdefault(finding(package, outcome), outcome)
    if kinds:
        yield f"### Failures of {package}"
    for text, example in kinds.items():
        names = {
            label: [x.case for x in found if finding(package, x) == text]
            for label, found in failed.items()
        }
        counts = ", ".join(f"{len(ids)} {label}" for label, ids in names.items())
        fault = plain_text(example.message.splitlines()[0])
        lists = "".join(f"- {label}: {', '.join(ids)}\n" for label, ids in names.items() if ids)
        yield text
        yield (
            f"<details><summary>Cases: {counts}</summary>\n\n"
            f"In {example.case}, {fault}.\n\n{lists}\n</details>"
        )


if __name__ == "__main__":
    sys.exit(rewrite(__doc__, results))
