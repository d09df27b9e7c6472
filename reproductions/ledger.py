"""A ledger lists the results that a paper prints, each with the value that refca computes.

An entry of that list is called a claim.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from reproductions.verdicts import MATCH, Record, judge

ROUNDING = 1e-10  # the most by which the two sides of a theorem may differ
SPELLED = {"χ²": "chi2", "L²": "l2", "η²": "eta2", "λ": "lambda", "<=": "to ", ">=": "from "}


@dataclass(frozen=True)
class Claim:
    """One result of a paper, compared with the computed value.

    Attributes
    ----------
    id : str
        A unique name, made of the table and the quantity.
    paper, table, place, quantity : str
        The paper, the table analysed, the place in the paper, and what the result is.
    kind : {"number", "theorem"}
    printed : str
        The number as it is printed. For a theorem, its statement in our words.
    computed : float or None
        The computed value, or None if the data are unavailable. For a theorem, the largest
        difference between its two sides.
    verdict, recorded : str
        The verdict of this run, and the verdict that is recorded in the source code.
    departs : bool
        Whether the verdict, or the value behind a known difference, is not the recorded one.
    note : str
        The reason for the recorded verdict. It may be empty.
    echo : bool
        Whether the number only repeats input data, and so does not test a method: a count, a
        margin, a starting value, or a cell that the model fits exactly.
    """

    id: str
    paper: str
    table: str
    place: str
    quantity: str
    kind: str
    printed: str
    computed: float | None
    verdict: str
    recorded: str
    departs: bool
    note: str
    echo: bool


@dataclass(frozen=True)
class Drawing:
    """A figure, which is drawn only when `draw` is called."""

    name: str
    caption: str
    draw: Callable[[], Figure]


@dataclass(frozen=True)
class Paper:
    """A paper, with one function for each table that it analyses, named after that table."""

    name: str
    citation: str
    examples: tuple[Callable[["Ledger"], None], ...]


@dataclass
class Ledger:
    """The claims and figures of one example. `at` says where the next claims are printed.

    `models` holds the claims again, under the name of their model in the headline table.
    """

    paper: Paper
    table: str
    claims: list[Claim] = field(default_factory=list)
    figures: list[Drawing] = field(default_factory=list)
    models: dict[str, list[Claim]] = field(default_factory=dict)
    _place: str = ""
    _analysis: str = ""
    _model: str = ""

    def at(self, place: str, analysis: str, model: str = "") -> None:
        """Set the place in the paper, and the analysis, to which the next claims belong.

        If `model` is given, their χ², df and singular values go in the headline table under it.
        """
        self._place, self._analysis, self._model = place, analysis, model

    def number(
        self,
        quantity: str,
        printed: str,
        computed: float,
        record: Record = MATCH,
        echo: bool = False,
    ) -> None:
        """Enter a printed number or bound."""
        value = float(computed)
        self._enter(quantity, "number", printed, value, judge(printed, value, record), record, echo)

    def series(
        self,
        quantity: str,
        printed: str,
        computed: Iterable[float],
        records: Mapping[Any, Record] | None = None,
        labels: Iterable[object] | None = None,
        echo: Any = False,
    ) -> None:
        """Enter several printed numbers, which are separated by spaces.

        With `labels`, there is one number for each label. Without, the numbers are compared with
        the first values of `computed`. `records` holds the known differences, by label or by
        position from 1. `echo` is one truth value, or one for each number.
        """
        texts, left = printed.split(), dict(records or {})
        if labels is None:
            labels, computed = range(1, len(texts) + 1), list(computed)[: len(texts)]
        echoes = np.broadcast_to(echo, len(texts)).tolist()
        for label, text, value, repeats in zip(labels, texts, computed, echoes, strict=True):
            name = f"({', '.join(label)})" if isinstance(label, tuple) else label
            self.number(f"{quantity} {name}", text, value, left.pop(label, MATCH), repeats)
        if left:
            raise KeyError(f"records for {list(left)}, which are not among the {quantity} labels")

    def cells(
        self,
        quantity: str,
        printed: str,
        computed: Any,
        table: Any,
        records: Mapping[Any, Record] | None = None,
        *,
        echo: Any,
    ) -> None:
        """Enter a printed table, row by row, without the cells in which `table` has no count.

        `echo` is true in the cells that only repeat input data.
        """
        possible = ~np.isnan(table.counts)
        labels = [(table.row_labels[i], table.col_labels[j]) for i, j in np.argwhere(possible)]
        echoes = np.broadcast_to(echo, possible.shape)[possible]
        self.series(quantity, printed, computed[possible], records, labels, echoes)

    def unavailable(self, quantity: str, printed: str, why: str) -> None:
        """Enter a printed number that cannot be computed."""
        self._enter(quantity, "number", printed, None, "unavailable", Record("unavailable", why))

    def theorem(
        self, quantity: str, statement: str, left: Any, right: Any, within: float = ROUNDING
    ) -> None:
        """Enter a theorem, with both of its sides as computed on an example."""
        alike = np.shape(left) == np.shape(right)
        gap = float(np.abs(np.subtract(left, right)).max()) if alike else np.inf
        record = Record(note=f"The two sides may differ by {within:.2g}.")
        verdict = "match" if gap <= within else "unexplained"
        self._enter(quantity, "theorem", statement, gap, verdict, record)

    def figure(self, number: str, caption: str, draw: Callable[[], Figure]) -> None:
        """Enter a figure, under its number in the paper."""
        caption = f"Figure {number}. {caption}" if number[0].isdigit() else caption
        self.figures.append(Drawing(f"{self.paper.name}-figure-{number}", caption, draw))

    def _enter(
        self,
        quantity: str,
        kind: str,
        printed: str,
        computed: float | None,
        verdict: str,
        record: Record,
        echo: bool = False,
    ) -> None:
        quantity = f"{self._analysis}: {quantity}"
        moved = computed is not None and not record.holds_for(computed)
        claim = Claim(
            id=f"{self.table}/{_slug(quantity)}",
            paper=self.paper.name,
            table=self.table,
            place=self._place,
            quantity=quantity,
            kind=kind,
            printed=printed,
            computed=computed,
            verdict=verdict,
            recorded=record.verdict,
            departs=verdict != record.verdict or moved,
            note=f"The recorded value is {record.value}." if moved else record.note,
            echo=echo,
        )
        self.claims.append(claim)
        if self._model:
            self.models.setdefault(self._model, []).append(claim)


def _slug(text: str) -> str:
    for sign, word in SPELLED.items():
        text = text.replace(sign, word)
    return "-".join(re.findall("[a-z0-9]+", text.lower()))
