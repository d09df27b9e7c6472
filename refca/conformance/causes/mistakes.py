"""Common mistakes in CA and in model fitting, each as the values that it would give.

A mistake is either made on purpose, which gives another target, or undone in the answer. Either
way, the diagnosis only has to compare an answer with a target. "Mistake" is meant broadly here: it
includes conventions that differ from the one that the cases ask for.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

import refca
from refca.conformance.grading.answers import Answer
from refca.conformance.grading.quantities import (
    COORDINATES,
    POINTS,
    QUANTITIES,
    SIDES,
    SPECTRA,
    TABLES,
)
from refca.conformance.grading.target import Result, Target, of_result
from refca.core import formulas
from refca.core.arrays import Matrix, ratio
from refca.core.axes.solution import POWERS, Solution
from refca.core.data.table import Table, filled
from refca.core.methods import WEIGHTINGS
from refca.core.models.fit import Fit, upper_tail
from refca.core.models.symmetry import fit_symmetry

# A convention is a definition that the literature or a package's manual names and defends.
CONVENTIONS = ("scaling", "per-cent", "weighting", "half", "yates", "missing", "v-test-records")
KINDS_OF_INERTIA = ("indicator", "burt", "benzecri", "greenacre")  # each is a convention too
IMPRECISIONS = ("rounded", "cdf", "stopped-early")


@dataclass(frozen=True)
class Mistake:
    """If this mistake was made, `answer` matches `target`. `kind` overrides `kind_of(code)`."""

    code: str
    text: str
    answer: Answer
    target: Target
    kind: str = ""


def kind_of(code: str) -> str:
    """The kind of finding that a mistake implies."""
    if code in (*CONVENTIONS, *KINDS_OF_INERTIA):
        return "convention"
    return "imprecise" if code in IMPRECISIONS else "wrong"


def of_reporting(answer: Answer, target: Target) -> Iterator[Mistake]:
    """Mistakes in how a right decomposition or fit is reported."""
    if "records" in target.question:
        text = "the rows of the Burt matrix are given instead of the records"
        yield Mistake("burt-rows", text, answer.only(COORDINATES[0]), _transposed(target))
    yield Mistake("exchanged", "rows and columns are exchanged", answer, _transposed(target))
    for name, given in answer.only(*SPECTRA).arrays.items():
        other, power = ("eigenvalues", 0.5) if name == "singular_values" else ("singular_values", 2)
        text = f"{other} given instead of {name}".replace("_", " ")
        yield Mistake("eigenvalues", text, answer.having({name: np.abs(given) ** power}), target)


def of_axes(answer: Answer, target: Target) -> Iterator[Mistake]:
    """Right axes with another scaling, shape or orientation, or with the trivial one."""
    if not target.n_dims:
        return
    points = answer.having(answer.only(*POINTS).arrays)
    for scaling, power in POWERS.items():
        scaled = replace(points, powers=(power, power))
        for side in SIDES if set(COORDINATES) <= set(points.values) else ():
            own = scaled.only(*(x for x in POINTS if ("row_" in x) == (side == "row")))
            text = f'undeclared scaling of one side; declare "{side}_scaling": "{scaling}"'
            if power != answer.power(f"{side}_coordinates"):
                yield Mistake("scaling", text, own, target)
        text = f'undeclared scaling; these are "{scaling}" coordinates'
        yield Mistake("scaling", text, scaled, target)
    text = "the axes are scaled by the eigenvalues"
    yield Mistake("eigenvalues", text, replace(points, powers=(2, 2)), target)
    turned = points.having({name: x.T for name, x in points.arrays.items()})
    yield Mistake("transposed", "the coordinates are transposed", turned, target)
    for alone in map(points.only, points.only(*COORDINATES).values):
        text = "the axes of rows and columns differ in sign or rotation"
        yield Mistake("signs", text, alone, target)
        if target.skew:
            text = "a skew plane is mirrored, which reverses the flow"
            yield Mistake("mirrored", text, alone, replace(target, skew=False))
    if not target.skew:
        text = "the trivial axis is not removed"
        yield Mistake("trivial-axis", text, answer, _with_trivial(target))


def of_printing(answer: Answer, target: Target) -> Iterator[Mistake]:
    """The right values, written with too few digits."""
    for style in "f", "g":  # a number of decimals, or a number of significant digits
        values = dict(target.values)
        for name, given in answer.arrays.items():
            spec = _shortest(given, style)
            if not (spec and target.asks(name)):
                continue
            if name == "eigenvalues":
                values["singular_values"] = _printed(values["singular_values"] ** 2, spec) ** 0.5
            elif name in POINTS:  # rounded in the answer's scaling, but kept as principal
                before, after = (
                    x["singular_values"] ** (1 - answer.power(name))
                    for x in (target.values, values)
                )
                values[name] = _printed(ratio(values[name], before), spec) * after
            else:
                values[name] = _printed(values[name], spec)
        text = "the values are rounded"
        yield Mistake("rounded", text, answer, target.having(**values))


def _shortest(given: Matrix, style: str) -> str | None:
    """The format with the fewest digits, up to ten, that leaves these values unchanged."""
    some = given[np.isfinite(given) & (given != 0)][:100]
    specs = (f".{count}{style}" for count in range(2, 11) if some.size)
    return next((spec for spec in specs if (_printed(some, spec) == some).all()), None)


def _printed(values: Matrix, spec: str) -> Matrix:
    return np.vectorize(lambda x: float(format(x, spec)))(values)[()]


def of_testing(answer: Answer, target: Target, fit: Fit) -> Iterator[Mistake]:
    """Mistakes in the test statistics of a right fit."""
    rows, cols = fit.table.shape

    def tested(code: str, text: str, kind: str = "", **changed: Any) -> Mistake:
        values: dict[str, Any] = {"chi2": fit.chi2, "df": fit.df} | changed
        values.setdefault("p_value", upper_tail(values["chi2"], values["df"]))
        return Mistake(code, text, answer, target.having(**values), kind)

    if fit.design is not None:
        yield tested("df", "df is not reduced for the free margins", df=rows * (rows - 1) // 2)
    else:
        whole = (rows - 1) * (cols - 1)
        yield tested("df", "df is not reduced for the excluded cells", df=whole)
        with_empty = (len(target.rows.labels) - 1) * (len(target.cols.labels) - 1)
        text = "df counts the empty rows and columns"
        yield tested("df", text, "convention", df=fit.df + with_empty - whole)
        text = "df is reduced by the number of excluded cells, whatever their pattern"
        yield tested("df", text, df=whole - int((~fit.modelled).sum()))
    yield tested("df", "df is adjusted for fitted zeros", "convention", df=fit.df_adjusted)
    yield tested("df", "df_adjusted is not reduced for fitted zeros", df_adjusted=fit.df)
    yield tested("g2", "G² is given instead of Pearson's χ²", chi2=fit.g2, g2=fit.chi2)

    cells = fit.modelled & (fit.expected > 0)
    f, m = fit.table.counts[cells], fit.expected[cells]
    for shift in np.minimum(np.abs(f - m), 0.5), 0.5 * (f != m):
        corrected = statistics(f - np.sign(f - m) * shift, m)
        yield tested("yates", "Yates' continuity correction", **corrected)
    text = "p is computed as 1 - cdf, which loses the digits of a small p"
    yield tested("cdf", text, p_value=1 - (1 - fit.p_value))


def of_method(answer: Answer, target: Target, result: Result, fit: Fit) -> Iterator[Mistake]:
    """The right analysis of another table, or with another model or weighting."""
    weighting = getattr(result, "weighting", None)
    for code, text, model, counts in _other_fits(fit, target):
        with suppress(refca.InputError):  # that mistake gives no answer on this table
            other = _analysed(model(counts), weighting, result)
            yield Mistake(code, text, answer, like(target, other))
    for name in WEIGHTINGS if weighting else ():
        with suppress(refca.InputError):
            other = _analysed(fit, name, result)
            yield Mistake("weighting", f'another weighting: "{name}"', answer, like(target, other))


def statistics(f: Matrix, m: Matrix) -> dict[str, Any]:
    """χ² and G² by the textbook formulas, where `m` need not be a converged fit."""
    f, m = f[m > 0], m[m > 0]
    g2 = 2 * (f[f > 0] * np.log(f[f > 0] / m[f > 0])).sum()
    return {"chi2": float(formulas.chi_square(f, m)), "g2": float(g2)}


def like(target: Target, result: Result) -> Target:
    """A result as a target, with the labels of `target` if it has the same number of points."""
    other = of_result(result)
    rows, cols = (
        replace(theirs, labels=ours.labels, kept=ours.kept)
        if len(ours.kept) == len(theirs.kept)
        else theirs
        for ours, theirs in ((target.rows, other.rows), (target.cols, other.cols))
    )
    return replace(other, rows=rows, cols=cols, attainable=target.attainable)


def refit(fit: Fit, counts: Matrix) -> Fit:
    """Fit the same model to other counts."""
    if fit.design is not None:
        return fit_symmetry(fit.model, Table(counts), fit.design)
    return refca.quasi_independence(counts, ~fit.modelled)


def _other_fits(fit: Fit, target: Target) -> Iterator[tuple[str, str, Callable[..., Fit], Matrix]]:
    """For each mistake: its code and text, the function that it fits, and the counts for that."""
    counts = fit.table.counts
    model: Callable[..., Fit] = partial(refit, fit)
    zeroed, text = np.where(fit.modelled, counts, 0.0), "structural zeros are read as counts"
    if fit.design is not None:
        for other in refca.symmetry, refca.quasi_symmetry:
            yield "model", f"another model: {other.__name__}", other, counts
        if np.isnan(counts).any():
            yield "structural-zeros", text, model, zeroed
    elif not fit.modelled.all():
        yield "structural-zeros", text, refca.independence, zeroed
        text = "excluded cells are read as counts"
        yield "structural-zeros", text, refca.independence, filled(fit.table)
    if target.question.get("method") == "independence":  # an empty row or column is shifted too
        counts, model = np.array(target.question["counts"]), refca.independence
    yield "half", "0.5 is added to every cell", model, counts + 0.5
    if (counts == 0).any():
        yield "half", "0.5 is added to the zero cells", model, counts + (counts == 0) / 2


def _analysed(fit: Fit, weighting: Any, result: Result) -> Result:
    """Take a fit as far as `result` goes: no further, or to the CA of its residuals."""
    if not isinstance(result, Solution):
        return fit
    n_dims = len(result.singular_values)
    if result.method == "skew_ca":
        return refca.skew_ca(fit, n_dims=n_dims)
    return refca.quasi_ca(fit.table, ~fit.modelled, weights=weighting or "margins", n_dims=n_dims)


def _transposed(target: Target) -> Target:
    swap = {x: "col" + x[3:] for x in QUANTITIES if x.startswith("row_")}
    swap |= {col: row for row, col in swap.items()}
    values = {
        swap.get(name, name): x.T if name in TABLES else x for name, x in target.values.items()
    }
    return replace(target, values=values, rows=target.cols, cols=target.rows)


def _with_trivial(target: Target) -> Target:
    values = target.values
    kept = {
        name: np.insert(values[name], 0, 1.0, axis=-1) for name in ("singular_values", *COORDINATES)
    }
    return target.having(**kept, total_inertia=values["total_inertia"] + 1)
