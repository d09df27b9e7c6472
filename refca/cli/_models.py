"""The models for a square table, side by side, and the tests between those that are nested."""

from contextlib import suppress
from typing import Any

import numpy as np

import refca
from refca import Fit, InputError, Table
from refca.cli._names import Variables
from refca.cli._report import Report, kind_of
from refca.core.data.square import has_same_states, partners
from refca.core.sheets import P_VALUE, Sheet

MAX_STATES = 500  # above this, fitting every model would take far longer than the analysis
PAIRING = {"pairs", "one-sided"}  # the kinds of note that show that the analysis used a diagonal
MODELS = "Models and their fit: a small p value (for Pearson's chi2) rejects the model"
TESTS = "Nested tests: a small p value means that the second model fits better"
# Each statistic, with the heading and the format of its column.
STATISTICS = {
    "chi2": ("chi2", ".2f"),
    "g2": ("G2", ".2f"),
    "df": ("df", ".0f"),
    "p_value": ("p", P_VALUE),
    "df_adjusted": ("adjusted df", ".0f"),
    "p_value_adjusted": ("adjusted p", P_VALUE),
}


def is_square(table: Table) -> bool:
    """Whether the sides are equally long, or two in three of the states are on both.

    Raises `InputError` if the labels seem to mean the same states but cannot be paired.
    """
    try:
        shared = len(partners(table)[0])
    except InputError as error:
        if error.kind == "no-diagonal":
            return False
        raise
    return table.shape[0] == table.shape[1] or 3 * shared >= 2 * (sum(table.shape) - shared)


def statistics(result: Any) -> dict[str, Any]:
    """The statistics of a fit or of a nested test."""
    return {name: getattr(result, name) for name in STATISTICS if hasattr(result, name)}


def add_models(report: Report, table: Table | None, chosen: Fit, variables: Variables) -> None:
    """Add the chosen model and, if `table` is square, the other models and the nested tests.

    If the table is only square by chance, they go to the JSON and CSV files but are not shown.
    """
    fits, tests, notes = {chosen.model: chosen}, list[dict[str, Any]](), list[str]()
    try:
        if table is not None and is_square(table):
            fits, tests, notes = _side_by_side(table, chosen, variables)
    except InputError as error:
        notes = [f"The models for a square table are not fitted: {error}."]
    paired = chosen.design is not None or not PAIRING.isdisjoint(map(kind_of, report.notes))
    shown = table is not None and (len(fits) > 1 or notes) and (paired or has_same_states(table))
    report.notes += notes if shown else []
    models = [{"model": name, **statistics(fit)} for name, fit in fits.items()]
    report.data |= {"models": models, "tests": tests}
    pairs = [f"{test['restricted']} vs {test['general']}" for test in tests]
    for key, title, names, first in (
        ("models", MODELS, list(fits), ["chi2", "g2"]),
        ("tests", TESTS, pairs, ["g2"]),
    ):
        records, plain = report.data[key], ["df", "p_value"]
        differs = any(x["df"] != x["df_adjusted"] for x in records)
        adjusted = ["df_adjusted", "p_value_adjusted"] * differs
        report.tables[key] = _sheet(title, names, records, first + plain + adjusted)
        if shown and len(fits) > 1:  # the p value to use comes first
            report.blocks[key] = _sheet(title, names, records, first + adjusted + plain)


def _side_by_side(
    table: Table, chosen: Fit, variables: Variables
) -> tuple[dict[str, Fit], list[dict[str, Any]], list[str]]:
    """The fits by name, the nested tests, and notes. `variables` are those that may be freed."""
    if max(table.shape) > MAX_STATES:
        note = f"With over {MAX_STATES} states, the other models for a square table are not fitted."
        return {chosen.model: chosen}, [], [note]

    column_of, pairing = partners(table)
    fits, notes = dict[str, Fit](), list(pairing)

    def fit(name: str, model: Any, **options: Any) -> None:
        try:
            fits[name] = model(table, **options)
        except InputError as error:
            notes.append(f"Not fitted: {name} ({error.problem}).")

    start = off_diagonal = "quasi-independence" if np.isnan(table.counts).any() else "independence"
    fit(start, refca.quasi_independence)
    if not all(np.isnan(table.counts[cell]) for cell in column_of.items()):
        off_diagonal = "quasi-independence off the diagonal"
        fit(off_diagonal, refca.quasi_independence, exclude="diagonal")
    fit("symmetry", refca.symmetry)
    groups = [[name] for name in variables] + [list(variables)] * (len(variables) > 1)
    freed = [f"symmetry, free {' + '.join(group)}" for group in groups]
    for name, group in zip(freed, groups, strict=True):
        fit(name, refca.symmetry, free_margins=[variables[v] for v in group])
    fit("quasi-symmetry", refca.quasi_symmetry)
    if widest := fits.get("quasi-symmetry"):
        notes += [note for note in widest.notes if kind_of(note) == "equal-margins"]
    own = "quasi-independence as analysed"
    if chosen.model == "quasi-independence" and not any(
        np.array_equal(chosen.modelled, fits[name].modelled)
        for name in {start, off_diagonal} & set(fits)
    ):
        fits[own] = chosen

    pairs = [(start, off_diagonal), (start, own), (off_diagonal, own)]
    pairs += [(off_diagonal, "quasi-symmetry"), *(("symmetry", name) for name in freed)]
    pairs += [(name, freed[-1]) for name in freed[:-1]]
    pairs += [(name, "quasi-symmetry") for name in ["symmetry", *freed[-1:]]]
    tests = []
    for restricted, general in dict.fromkeys(pairs):
        if restricted != general and restricted in fits and general in fits:
            with suppress(InputError):  # with these cells excluded, the two are not nested
                test = refca.compare(fits[restricted], fits[general])
                if test.df:
                    tests.append({"restricted": restricted, "general": general, **statistics(test)})
    if any(t["df"] != fits[t["restricted"]].df - fits[t["general"]].df for t in tests):
        notes.append(
            "Some nested tests do not have the difference of the two models' df, because one model "
            "leaves out empty rows or columns that the other keeps. The test counts them in both."
        )
    return fits, tests, notes


def _sheet(title: str, names: list[str], records: list[dict[str, Any]], keys: list[str]) -> Sheet:
    head, formats = zip(*(STATISTICS[key] for key in keys), strict=True)
    values = np.array([[record[key] for key in keys] for record in records], float)
    return Sheet(title, names, head, values.reshape(-1, len(keys)), formats)
