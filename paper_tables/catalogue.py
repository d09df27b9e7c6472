"""Reading a table and what is known about it."""

import csv
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from html import escape
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import NDArray

_DATA = files("paper_tables") / "data"


@dataclass(frozen=True)
class Correction:
    """A cell in which the table differs from our scanned copy of the paper.

    Attributes
    ----------
    cell : (str, str)
        The labels of its row and column.
    our_copy : float or None
        What our copy reads. None if it skips the cell, so that the row is one cell short.
    used : float
        What the table holds.
    evidence : str
        The reason for the correction, and how far it can be trusted.
    """

    cell: tuple[str, str]
    our_copy: float | None
    used: float
    evidence: str


@dataclass(frozen=True, eq=False)
class PaperTable:
    """A published table. `np.asarray(table)` gives its counts.

    Attributes
    ----------
    name, title : str
        The name that `load` takes, and what was counted.
    counts : ndarray
        Read-only float64, with NaN in the cells that have no count.
    row_labels, col_labels : tuple of str
        A state has the same label on both sides, up to letter case.
    row_meaning, col_meaning : str
        What a row and a column stand for.
    row_variables, col_variables : dict
        Where several variables make up a side: for each, one label for each row or column.
    source, printed_in : str
        The origin of the data, as the paper credits it, and the paper's table that we read.
    impossible_cells : tuple of (str, str)
        The structural zeros, by label.
    corrections : tuple of Correction
        The corrections of this table, whether or not they are applied.
    corrected : bool
        Whether the corrections are applied to `counts`.
    note : str
        What else a user should know; may be empty.
    """

    name: str
    title: str
    counts: NDArray[np.float64] = field(repr=False)
    row_labels: tuple[str, ...] = field(repr=False)
    col_labels: tuple[str, ...] = field(repr=False)
    row_meaning: str
    col_meaning: str
    row_variables: Mapping[str, tuple[str, ...]] = field(repr=False)
    col_variables: Mapping[str, tuple[str, ...]] = field(repr=False)
    source: str
    printed_in: str
    impossible_cells: tuple[tuple[str, str], ...] = field(repr=False)
    corrections: tuple[Correction, ...] = field(repr=False)
    corrected: bool
    note: str = field(repr=False)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.counts, dtype) if copy else np.asarray(self.counts, dtype)

    def _repr_html_(self) -> str:
        """Show the counts in a notebook, with a dash in each cell that has no count."""
        head = "".join(f"<th>{escape(label)}</th>" for label in ("", *self.col_labels))
        body = ""
        for label, counts in zip(self.row_labels, self.counts, strict=True):
            cells = "".join(f"<td>{'–' if np.isnan(x) else f'{x:g}'}</td>" for x in counts)
            body += f"<tr><th>{escape(label)}</th>{cells}</tr>"
        about = f"{self.title}. Rows: {self.row_meaning}. Columns: {self.col_meaning}."
        return (
            f"<table><caption>{escape(about)}</caption>"
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        )


def names() -> tuple[str, ...]:
    """List the published tables.

    Returns
    -------
    tuple of str
        The names that `load` takes.

    Examples
    --------
    >>> names()[:2]
    ('vote', 'colour_confusion')
    """
    return tuple(_catalogue())


def load(name: str, *, corrected: bool = True) -> PaperTable:
    """Load a published table.

    Parameters
    ----------
    name : str
        One of `names()`.
    corrected : bool
        Whether to apply the corrections. With False, the counts are those of our scanned copy of
        the paper. A row that is one cell short there keeps its cells in order and ends in NaN.

    Returns
    -------
    PaperTable
        The counts, with their labels, source and corrections.

    Raises
    ------
    ValueError
        If no table has this name.

    Examples
    --------
    >>> float(load("whorls").counts[0, 3]), float(load("whorls", corrected=False).counts[0, 3])
    (211.0, 201.0)
    """
    if name not in names():
        raise ValueError(f"there is no paper table {name!r}; the tables are {', '.join(names())}")
    about = _catalogue()[name]
    header, *lines = csv.reader((_DATA / f"{name}.csv").read_text("utf-8").splitlines())
    rows, cols = tuple(line[0] for line in lines), tuple(header[1:])
    counts = np.array([[np.nan if x == "NA" else float(x) for x in line[1:]] for line in lines])
    impossible = tuple((rows[i], cols[j]) for i, j in np.argwhere(np.isnan(counts)))
    corrections = []
    for entry in about.get("corrections", ()):
        row, col = entry["cell"]
        i, j = rows.index(row), cols.index(col)
        our_copy = float(entry["our_copy"]) if "our_copy" in entry else None
        corrections.append(
            Correction((row, col), our_copy, float(entry["used"]), entry["evidence"])
        )
        if not corrected:
            after = counts[i, j + 1 :]
            counts[i, j:] = [*after, np.nan] if our_copy is None else [our_copy, *after]
    counts.flags.writeable = False
    return PaperTable(
        name=name,
        title=about["title"],
        counts=counts,
        row_labels=rows,
        col_labels=cols,
        row_meaning=about["rows"],
        col_meaning=about["columns"],
        row_variables=_variables(about.get("row_variables", ()), rows),
        col_variables=_variables(about.get("col_variables", ()), cols),
        source=about["source"],
        printed_in=about["printed_in"],
        impossible_cells=impossible,
        corrections=tuple(corrections),
        corrected=corrected,
        note=about.get("note", ""),
    )


def former_counts(name: str) -> NDArray[np.float64]:
    """Return a table's counts as the cases of edition 1 of `refca verify` hold them.

    Six cells of the mobility table differ from those of `load`. A case keeps its question, so the
    cases named occupational-mobility-* use these counts.

    Parameters
    ----------
    name : str
        One of `names()`.

    Returns
    -------
    ndarray
        A copy of the counts, with NaN in the impossible cells.

    Examples
    --------
    >>> float(former_counts("occupational_mobility")[2, 5])
    114.0
    """
    table = load(name)
    counts = table.counts.copy()
    for entry in _catalogue()[name].get("corrections", ()):
        row, col = entry["cell"]
        cell = table.row_labels.index(row), table.col_labels.index(col)
        counts[cell] = entry.get("formerly", counts[cell])
    return counts


@cache
def _catalogue() -> dict[str, Any]:
    return tomllib.loads((_DATA / "tables.toml").read_text("utf-8"))


def _variables(variables: list[str], labels: tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    """The label of a row or column holds one word for each variable."""
    return {name: tuple(x.split()[k] for x in labels) for k, name in enumerate(variables)}
