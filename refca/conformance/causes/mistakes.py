"""Common mistakes in CA and in model fitting, each as the values that it would give.

A mistake is either made on purpose, which gives another target, or undone in the answer. Either
way, the diagnosis only has to compare an answer with a target. "Mistake" is meant broadly here: it
includes conventions that differ from the one that the cases ask for.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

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
    arrays = answer.arrays
    if "records" in target.question:
        text = "the rows of the Burt matrix are given instead of the records"
        yield Mistake("burt-rows", text, answer.only(COORDINATES[0]), _transposed(target))
    yield Mistake("exchanged", "rows and columns are exchanged", answer, _transposed(target))
    if not target.n_dims:
        return
    other_name = dict(zip(SPECTRA, SPECTRA[::-1], strict=True))
    for name in set(SPECTRA) & set(arrays):
        text = f"{other_name[name]} given instead of {name}".replace("_", " ")
        with np.errstate(over="ignore"):
            undone = np.abs(arrays[name]) ** (0.5 if name == "singular_values" else 2)
        yield Mistake("eigenvalues", text, answer.having({name: undone}), target)

    points = answer.having({name: x for name, x in arrays.items() if name in POINTS})
    for scaling, power in POWERS.items():
        for side in SIDES if set(COORDINATES) <= set(arrays) else ():
            own = points.only(*(x for x in POINTS if ("row_" in x) == (side == "row")))
            text = f'undeclared scaling of one side; declare "{side}_scaling": "{scaling}"'
            if power != answer.power(f"{side}_coordinates"):
                yield Mistake("scaling", text, replace(own, powers=(power, power)), target)
        text = f'undeclared scaling; these are "{scaling}" coordinates'
        yield Mistake("scaling", text, replace(points, powers=(power, power)), target)
    yield Mistake(
        "eigenvalues",
        "the axes are scaled by the eigenvalues",
        replace(points, powers=(2, 2)),
        target,
    )
    turned = points.having({name: arrays[name].T for name in points.values})
    yield Mistake("transposed", "the coordinates are transposed", turned, target)
    for name in points.only(*COORDINATES).values:
        alone = points.only(name)
        yield Mistake(
            "signs", "the axes of rows and columns differ in sign or rotation", alone, target
        )
        if target.skew:
            text = "a skew plane is mirrored, which reverses the flow"
            yield Mistake("mirrored", text, alone, replace(target, skew=False))
    if not target.skew:
        yield Mistake(
            "trivial-axis", "the trivial axis is not removed", answer, _with_trivial(target)
        )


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
    (rows, cols), chi2, df = fit.table.shape, fit.chi2, fit.df

    def tested(
        code: str, text: str, chi2: float, df: int, kind: str = "", **more: float
    ) -> Mistake:
        values = {"chi2": chi2, "df": df, "p_value": upper_tail(chi2, df), **more}
        return Mistake(code, text, answer, target.having(**values), kind)

    if fit.design is not None:
        yield tested("df", "df is not reduced for the free margins", chi2, rows * (rows - 1) // 2)
    else:
        whole = (rows - 1) * (cols - 1)
        yield tested("df", "df is not reduced for the excluded cells", chi2, whole)
        with_empty = (len(target.rows.labels) - 1) * (len(target.cols.labels) - 1)
        text = "df counts the empty rows and columns"
        yield tested("df", text, chi2, df + with_empty - whole, "convention")
        text = "df is reduced by the number of excluded cells, whatever their pattern"
        yield tested("df", text, chi2, whole - int((~fit.modelled).sum()))
    yield tested("df", "df is adjusted for fitted zeros", chi2, fit.df_adjusted, "convention")
    yield tested("df", "df_adjusted is not reduced for fitted zeros", chi2, df, df_adjusted=df)
    yield tested("g2", "G² is given instead of Pearson's χ²", fit.g2, df, g2=chi2)

    cells = fit.modelled & (fit.expected > 0)
    f, m = fit.table.counts[cells], fit.expected[cells]
    for shift in np.minimum(np.abs(f - m), 0.5), 0.5 * (f != m):
        nearer = f - np.sign(f - m) * shift
        corrected = statistics(nearer, m)
        yield tested(
            "yates", "Yates' continuity correction", corrected["chi2"], df, g2=corrected["g2"]
        )
    p = np.float64(1 - (1 - fit.p_value))
    text = "p is computed as 1 - cdf, which loses the digits of a small p"
    yield Mistake("cdf", text, answer, target.having(chi2=chi2, df=df, p_value=p))


def of_method(answer: Answer, target: Target, result: Result, fit: Fit) -> Iterator[Mistake]:
    """The right analysis of another table, or with another model or weighting."""
    for code, text, analyse in _analyses(result, fit, target):
        try:
            yield Mistake(code, text, answer, like(target, analyse()))
        except refca.InputError:
            continue  # that mistake gives no answer on this table


def statistics(f: Matrix, m: Matrix) -> dict[str, float]:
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


def _analyses(
    result: Result, fit: Fit, target: Target
) -> Iterator[tuple[str, str, Callable[[], Result]]]:
    counts, zeroed = fit.table.counts, np.where(fit.modelled, fit.table.counts, 0.0)

    def redone(model: Callable[..., Fit], *inputs: object, weights: str | None = None) -> Result:
        other = model(*inputs)
        if not isinstance(result, Solution):
            return other
        n_dims = len(result.singular_values)
        if result.method == "skew_ca":
            return refca.skew_ca(other, n_dims=n_dims)
        weighting = weights or result.weighting or "margins"
        return refca.quasi_ca(other.table, ~other.modelled, weights=weighting, n_dims=n_dims)  # type: ignore[arg-type]

    if fit.design is not None:
        for model in refca.symmetry, refca.quasi_symmetry:
            yield "model", f"another model: {model.__name__}", partial(redone, model, counts)
    elif not fit.modelled.all():
        whole = partial(redone, refca.independence)
        yield "structural-zeros", "structural zeros are read as counts", partial(whole, zeroed)
        yield (
            "structural-zeros",
            "excluded cells are read as counts",
            partial(whole, filled(fit.table)),
        )
    if isinstance(result, Solution) and result.weighting:
        for name in WEIGHTINGS:
            yield (
                "weighting",
                f'another weighting: "{name}"',
                partial(redone, lambda: fit, weights=name),
            )
    shifted = partial(redone, refit, fit)
    if target.question.get("method") == "independence":  # an empty row or column is shifted too
        counts, shifted = np.array(target.question["counts"]), partial(redone, refca.independence)
    yield "half", "0.5 is added to every cell", partial(shifted, counts + 0.5)
    if (counts == 0).any():
        yield "half", "0.5 is added to the zero cells", partial(shifted, counts + (counts == 0) / 2)
    if fit.design is not None and np.isnan(counts).any():
        text = "structural zeros are read as counts"
        yield "structural-zeros", text, partial(redone, refit, fit, zeroed)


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
