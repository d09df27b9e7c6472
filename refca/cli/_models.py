"""The models for a square table, side by side, and the tests between those that are nested."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

import refca
from refca import Fit, InputError, Table
from refca.core.data.square import partners
from refca.core.sheets import Sheet

MAX_STATES = 500  # above this, fitting every model would take far longer than the analysis


def is_square(table: Table) -> bool:
    """Whether the sides are equally long, or two in three of the states are on both."""
    try:
        shared = len(partners(table)[0])
    except InputError:
        return False
    return table.shape[0] == table.shape[1] or 3 * shared >= 2 * (sum(table.shape) - shared)


def statistics(fit: Fit) -> dict[str, Any]:
    """The numbers that state a fit."""
    names = "chi2", "g2", "df", "p_value", "df_adjusted", "p_value_adjusted"
    return {name: getattr(fit, name) for name in names}


def side_by_side(
    table: Table, chosen: Fit, variables: Mapping[str, Sequence[str]]
) -> tuple[dict[str, Fit], list[dict[str, Any]], list[str]]:
    """The fits by name, the nested tests, and notes. `variables` are those that may be freed."""
    if not is_square(table):
        return {chosen.model: chosen}, [], []
    if max(table.shape) > MAX_STATES:
        note = f"With over {MAX_STATES} states, the other models for a square table are not fitted."
        return {chosen.model: chosen}, [], [note]

    column_of, pairing = partners(table)
    recipes: dict[str, Callable[[], Fit]] = {}
    start = "quasi-independence" if np.isnan(table.counts).any() else "independence"
    recipes[start] = partial(refca.quasi_independence, table)
    off_diagonal = start
    if not all(np.isnan(table.counts[cell]) for cell in column_of.items()):
        off_diagonal = "quasi-independence off the diagonal"
        recipes[off_diagonal] = partial(refca.quasi_independence, table, "diagonal")
    recipes["symmetry"] = partial(refca.symmetry, table)
    groups = [[name] for name in variables] + [list(variables)] * (len(variables) > 1)
    freed = [f"symmetry, free {' + '.join(group)}" for group in groups]
    for name, group in zip(freed, groups, strict=True):
        recipes[name] = partial(refca.symmetry, table, free_margins=[variables[v] for v in group])
    recipes["quasi-symmetry"] = partial(refca.quasi_symmetry, table)

    fits, notes = {}, list(pairing)
    for name, recipe in recipes.items():
        try:
            fits[name] = recipe()
        except InputError as error:
            notes.append(f"Not fitted: {name} ({error.problem}).")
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
                    tests.append({"restricted": restricted, "general": general, **asdict(test)})
    if any(t["df"] != fits[t["restricted"]].df - fits[t["general"]].df for t in tests):
        notes.append("A nested test counts df with the empty lines that either model keeps.")
    return fits, tests, notes


def models_sheet(fits: dict[str, Fit]) -> Sheet:
    """One line for each model; the adjusted df only if it differs somewhere."""
    width = 6 if any(fit.df != fit.df_adjusted for fit in fits.values()) else 4
    return Sheet(
        "Models (p is that of chi2)",
        list(fits),
        ["chi2", "G2", "df", "p", "adjusted df", "adjusted p"][:width],
        np.array([list(statistics(fit).values())[:width] for fit in fits.values()]),
        [".2f", ".2f", ".0f", ".4f", ".0f", ".4f"][:width],
    )


def tests_sheet(tests: list[dict[str, Any]]) -> Sheet:
    """One line for each test."""
    return Sheet(
        "Nested tests (a small p speaks for the second model)",
        [f"{test['restricted']} vs {test['general']}" for test in tests],
        ["G2", "df", "p"],
        np.reshape([[test["g2"], test["df"], test["p_value"]] for test in tests], (-1, 3)),
        [".2f", ".0f", ".4f"],
    )
