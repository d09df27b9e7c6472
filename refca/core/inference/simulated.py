"""The p value of a model by simulation, for tables too sparse for the χ² distribution."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from refca.core import formulas
from refca.core.arrays import Matrix, ratio
from refca.core.data.table import filled
from refca.core.errors import InputError, check_whole
from refca.core.inference.resampling import whole_counts
from refca.core.messages import WarningNote
from refca.core.models.compare import refit
from refca.core.models.fit import Fit
from refca.core.models.independence import block_factors
from refca.core.sheets import Sheet, as_html, as_text

MAX_TOTAL = 10**9  # scipy's random_table crashes on totals that do not fit in 32 bits


@dataclass(frozen=True, repr=False)
class SimulatedTest:
    """The result of `simulated_p_value`.

    Attributes
    ----------
    statistic : float
        Pearson's χ² of the fit.
    p_value : float
        The share of tables, among the simulated ones and the observed one, whose χ² is at least
        `statistic`.
    replicates : int
        The number of simulated tables.
    method : {"conditional", "bootstrap"}
        "conditional" if the simulated tables all have the sufficient statistics of the observed
        one, which makes the test exact; "bootstrap" if they depend on estimated parameters.
    notes : tuple of str
        The warnings of the fit that still apply, such as that the table pools several subjects.
    """

    statistic: float
    p_value: float
    replicates: int
    method: str
    notes: tuple[str, ...]

    def sheets(self) -> dict[str, Sheet]:
        """Give the result as a labelled table.

        Returns
        -------
        dict
            One table, under the key "simulated_p_value". `to_frames` makes a DataFrame of it.
        """
        title = f"Test of the model, by {self.replicates} simulated tables"
        values = np.array([[self.statistic, self.p_value]])
        sheet = Sheet(title, [self.method], ["χ²", "p"], values, [".2f", ".3g"])
        return {"simulated_p_value": sheet}

    def summary(self) -> str:
        """Describe the result.

        Returns
        -------
        str
            The notes, the statistic and the p value.
        """
        return as_text(self.notes, self.sheets().values()).lstrip()

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return as_html(self.notes, self.sheets().values())


def simulated_p_value(
    fit: Fit,
    *,
    replicates: int = 999,
    seed: int = 0,
    progress: Callable[[int, int], object] | None = None,
) -> SimulatedTest:
    """Test a model by comparing its χ² with that of tables simulated under the model.

    Use this when expected counts are small, since `Fit.p_value` is then unreliable. Like that p
    value, it assumes that the counted observations are independent of each other.

    Parameters
    ----------
    fit : Fit
        The result of `independence`, `quasi_independence`, `symmetry` or `quasi_symmetry`, for a
        table of whole counts.
    replicates : int, default 999
        The number of tables to simulate, at least 19.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    progress : callable, optional
        Called as ``progress(done, total)`` after each table.

    Returns
    -------
    SimulatedTest
        With the `statistic`, its `p_value`, and the `method` of simulation.

    Raises
    ------
    InputError
        If the counts are not whole numbers, or if a table for independence or quasi-independence
        adds up to more than 10⁹ once it is completed.

    Notes
    -----
    If k of B simulated tables have a χ² at least as large as the observed one, the p value is
    (k + 1) / (B + 1). Its standard error is about √(p (1 - p) / B). The tables are drawn thus:

    - Independence: with the observed row and column totals, as in R's
      ``chisq.test(simulate.p.value = TRUE)``. This test is exact.
    - Symmetry: with the observed sums f_ij + f_ji, each split as by a fair coin. This is exact too.
    - Quasi-symmetry, and symmetry with free margins: with the same sums, each split binomially in
      the fitted ratio m_ij : m_ji. The model is fitted again to each table.
    - Quasi-independence: the excluded cells are filled with Poisson counts of mean n α_i β_j, a
      table with the totals of this completed table is drawn, and the model is fitted again to its
      modelled cells. This keeps the sufficient margins nearly fixed.

    References
    ----------
    The tables with given totals are drawn by `scipy.stats.random_table`, whose documentation cites
    the algorithm.

    Examples
    --------
    >>> from refca import independence
    >>> fit = independence(
    ...     [[60, 20, 9, 4, 0], [22, 7, 3, 2, 0], [8, 3, 1, 0, 0], [4, 1, 0, 0, 1], [1, 1, 0, 0, 0]]
    ... )
    >>> round(fit.p_value, 3), round(simulated_p_value(fit, replicates=9999).p_value, 1)
    (0.049, 0.1)
    """
    if not isinstance(fit, Fit):
        raise InputError("simulated_p_value takes a fit, such as independence(table)")
    check_whole(replicates, "replicates", least=19)
    check_whole(seed, "seed", least=0)
    counts = whole_counts(np.where(fit.modelled, filled(fit.table), 0), "cells")
    exact = fit.model == "symmetry" or (fit.design is None and bool(fit.modelled.all()))
    draw = _with_margins if fit.design is None else _with_pair_sums
    tables = islice(draw(fit, counts, np.random.default_rng(seed)), replicates)
    as_large, least = 1, fit.chi2 * (1 - 1e-9) - 1e-12  # so that ties count, despite rounding
    for done, table in enumerate(tables, 1):
        as_large += _chi2(fit, table, exact) >= least
        if progress:
            progress(done, replicates)
    notes = tuple(x for x in fit.notes if isinstance(x, WarningNote) and x.kind != "small-counts")
    method = "conditional" if exact else "bootstrap"
    return SimulatedTest(fit.chi2, as_large / (replicates + 1), replicates, method, notes)


def _with_margins(fit: Fit, counts: Matrix, rng: np.random.Generator) -> Iterator[Matrix]:
    """Yield tables under (quasi-)independence, with the margins of the completed table."""
    from scipy.stats import random_table

    positive = fit.modelled & (fit.expected > 0)
    alpha, beta, _ = block_factors(counts.astype(float), positive)
    means = np.where(positive, 0, np.outer(alpha, beta))
    if counts.sum() + means.sum() > MAX_TOTAL:
        raise InputError(
            f"a table that adds up to over {MAX_TOTAL:,} is too large to simulate",
            way_out="merge rare categories, and read the p value of the fit",
            kind="too-large",
        )
    while True:
        margins = formulas.margins(counts + rng.poisson(means))
        yield random_table.rvs(*margins, method="patefield", random_state=rng) * positive


def _with_pair_sums(fit: Fit, counts: Matrix, rng: np.random.Generator) -> Iterator[Matrix]:
    """Yield tables under a symmetry model, with the observed f_ij + f_ji."""
    i, j = np.nonzero(np.triu(fit.modelled & fit.modelled.T, 1))
    sums, m = counts[i, j] + counts[j, i], fit.expected
    chances, table = ratio(m[i, j], m[i, j] + m[j, i]), counts.copy()
    while True:
        table[i, j] = rng.binomial(sums, chances)
        table[j, i] = sums - table[i, j]
        yield table


def _chi2(fit: Fit, counts: Matrix, exact: bool) -> float:
    """Pearson's χ² of a simulated table. In an `exact` test it has the fitted values of `fit`."""
    if exact:
        cells = fit.modelled & (fit.expected > 0)
        return float(formulas.chi_square(counts[cells], fit.expected[cells]))
    return refit(fit, fit.table, counts).chi2 if counts.any() else 0.0
