"""Where a worked example enters what the paper prints, beside what comes out."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from reproductions.verdicts import MATCH, Record, judge

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ROUNDING = 1e-10  # the most by which the two sides of a theorem may differ
HEADLINES = ("χ²", "df", "singular value")  # how the quantities of the first table begin
SPELLED = {"χ²": "chi2", "L²": "l2", "η²": "eta2", "λ": "lambda", "<=": "to ", ">=": "from "}


@dataclass(frozen=True)
class Claim:
    """One result of a paper.

    Attributes
    ----------
    id : str
        Unique, and made of the table and the quantity.
    paper, table, place, quantity : str
        Where the result stands, and what it is.
    kind : {"number", "theorem"}
    printed : str
        A number's text, as on the page. A theorem prints no number: this is its statement, in our
        words.
    computed : float or None
        For a theorem, the largest difference between its two sides. None without data.
    verdict, recorded : str
        The verdict of this run, and the one on record.
    departs : bool
        Whether the verdict, or the value behind a known difference, is not the one on record.
    note : str
        Why the claim has its recorded verdict; may be empty.
    echo : bool
        Whether the number only repeats the input, and so says nothing of a method: a count, a
        margin, a starting value, or a cell that the model must give back.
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
    draw: Callable[[], "Figure"]


@dataclass(frozen=True)
class Paper:
    """A paper, with one function for each table that it analyses, named after that table."""

    name: str
    citation: str
    examples: tuple[Callable[["Ledger"], None], ...]


@dataclass
class Ledger:
    """The claims and figures of one example. `at` says where the next claims are printed.

    `headlines` has the example's rows of the first table: in each, the claims of each of HEADLINES.
    """

    paper: Paper
    table: str
    claims: list[Claim] = field(default_factory=list)
    figures: list[Drawing] = field(default_factory=list)
    headlines: dict[str, dict[str, list[Claim]]] = field(default_factory=dict)
    _place: str = ""
    _analysis: str = ""
    _row: str = ""

    def at(self, place: str, analysis: str, row: str = "") -> None:
        """Move to a place in the paper, and to an analysis, which heads the next quantities.

        With `row`, its χ², df and singular values stand in the first table, under that label.
        """
        self._place, self._analysis, self._row = place, analysis, row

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
        """Enter printed numbers: one for each label, or without labels the first of `computed`.

        `records` holds, by label or by number from 1, those that are no match. `echo` is one truth
        value, or one for each number.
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

        `echo` is true in the cells that only repeat the input.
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

    def figure(self, number: str, caption: str, draw: Callable[[], "Figure"]) -> None:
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
        column = next(filter(quantity.startswith, HEADLINES), None)
        quantity = f"{self._analysis}: {quantity}"
        moved = computed is not None and not record.holds_for(computed)
        self.claims.append(
            Claim(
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
                note=f"The value on record is {record.value}." if moved else record.note,
                echo=echo,
            )
        )
        if self._row and column:
            self.headlines.setdefault(self._row, {}).setdefault(column, []).append(self.claims[-1])


def _slug(text: str) -> str:
    for sign, word in SPELLED.items():
        text = text.replace(sign, word)
    return "-".join(re.findall("[a-z0-9]+", text.lower()))
