"""Count the cases and quantities that a run checked, for a table and for its closing lines."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import asdict, dataclass
from typing import Any, Self

from refca.conformance.grading.digits import shown
from refca.conformance.grading.quantities import COORDINATES, QUANTITIES, SPECTRA
from refca.conformance.outcomes import Outcome

WIDTH = 100
HEADS = ("checked", "failed", "not offered", "digits")


@dataclass(frozen=True)
class Tally:
    """Numbers of cases, and the fewest correct digits. `checked` includes those that failed."""

    checked: int
    failed: int
    not_offered: int
    digits: float | None = None


@dataclass(frozen=True)
class Coverage:
    """The coverage of one method: its cases, and each quantity that any of them asks for.

    `patchy` counts the quantities that some answers give and others leave out.
    """

    cases: Tally
    quantities: dict[str, Tally]
    patchy: int

    @classmethod
    def of(cls, outcomes: list[Outcome]) -> Self:
        """Count outcomes, before any known failures are applied to them."""
        failed, declined = (sum(x.status == y for x in outcomes) for y in ("fail", "unsupported"))
        asked = sorted({name for x in outcomes for name in x.coverage}, key=QUANTITIES.index)
        tallies = {name: _tally(name, outcomes) for name in asked}
        patchy = {name for x in outcomes for name in x.omitted if tallies[name].checked}
        return cls(Tally(len(outcomes) - declined, failed, declined), tallies, len(patchy))

    @property
    def checked(self) -> list[str]:
        """The quantities that were compared in some case."""
        return [name for name, tally in self.quantities.items() if tally.checked]

    @property
    def whole(self) -> bool:
        """Whether every case was answered with every quantity."""
        return not any(x.not_offered for x in (self.cases, *self.quantities.values()))

    def as_json(self) -> dict[str, Any]:
        """The counts, under the keys that docs/formats.md describes."""
        quantities = {name: asdict(tally) for name, tally in self.quantities.items()}
        return {"cases": asdict(self.cases), "quantities": quantities}

    def __str__(self) -> str:
        cases = f"{self.cases.checked} of {self.cases.checked + self.cases.not_offered} cases"
        if len(self.checked) == 1 < len(self.quantities):
            return f"{cases}, only {self.checked[0]}"
        patchy = f" ({self.patchy} not in every case)" if self.patchy else ""
        parts = [cases, f"{len(self.checked)} of {len(self.quantities)} quantities{patchy}"]
        if unmapped := [x for x in COORDINATES if x in self.quantities and x not in self.checked]:
            parts.append(f"no {'coordinates' if unmapped[1:] else unmapped[0]}")
        return ", ".join(parts)


def coverage(outcomes: list[Outcome]) -> dict[str, Coverage]:
    """The coverage of each method."""
    methods = dict.fromkeys(x.method for x in outcomes)
    return {name: Coverage.of([x for x in outcomes if x.method == name]) for name in methods}


def phrase(methods: dict[str, Coverage]) -> str:
    """For the last line: how many methods were checked, and how many of those only in part."""
    checked = [x for x in methods.values() if x.checked]
    partial = sum(not x.whole for x in checked)
    text = f"checked {len(checked)} of {len(methods)} methods"
    return f"{text}, {partial} only in part" if partial else text


def table(methods: dict[str, Coverage], verbose: bool = False) -> list[str]:
    """List each method and its quantities. Unless `verbose`, those with like counts share a row."""
    lines = list(_row("method and quantities", HEADS))
    declined = {name: x.cases for name, x in methods.items() if not (x.cases.checked or verbose)}
    for method, found in methods.items():
        if method not in declined:
            lines += _row(method, _cells([found.cases]))
        rows: dict[object, dict[str, Tally]] = defaultdict(dict)
        for name in sorted(found.quantities, key=lambda name: name not in found.checked):
            x = found.quantities[name]
            rows[name if verbose else x.checked and (x.failed, x.not_offered)][name] = x
        for row in rows.values() if found.checked else ():
            lines += _row(", ".join(row), _cells(row.values()), indent="  ")
    if declined:
        lines += _row(
            ", ".join(declined), (0, 0, sum(x.not_offered for x in declined.values()), "")
        )
    return lines


def _tally(name: str, outcomes: list[Outcome]) -> Tally:
    counts = Counter(x.coverage.get(name) for x in outcomes)
    forms = SPECTRA if name in SPECTRA else (name,)
    digits = [x.scores[form].digits for x in outcomes for form in forms if form in x.scores]
    checked, fewest = counts["checked"] + counts["failed"], min(digits, default=None)
    return Tally(checked, counts["failed"], counts["not offered"], fewest)


def _cells(tallies: Collection[Tally]) -> tuple[str, ...]:
    """Each count, as a range where they differ, and the fewest digits."""
    columns = zip(*((x.checked, x.failed, x.not_offered) for x in tallies), strict=True)
    counts = ("-".join(map(str, sorted({min(x), max(x)}))) for x in columns)
    digits = [x.digits for x in tallies if x.digits is not None]
    return *counts, shown(min(digits)) if digits else ""


def _row(names: str, cells: tuple[object, ...], indent: str = "") -> Iterator[str]:
    numbers = "".join(f"  {cell:>{len(head)}}" for cell, head in zip(cells, HEADS, strict=True))
    room = WIDTH - len(numbers)
    first, *rest = textwrap.wrap(names, room, initial_indent=indent, subsequent_indent=2 * indent)
    yield f"{first:{room}}{numbers}".rstrip()
    yield from rest
