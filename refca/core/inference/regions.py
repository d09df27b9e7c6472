"""Bootstrap confidence regions of a map: resample the units, fit again, and align the result."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

import numpy as np

from refca.core import formulas
from refca.core.arrays import Matrix, Vector, frozen
from refca.core.axes.solution import POWERS, Scaling, Solution, residuals_of
from refca.core.data.table import Labels
from refca.core.errors import InputError, check_choice, check_whole
from refca.core.inference import notes
from refca.core.inference.resampling import Sample, sample_of
from refca.core.sheets import Sheet, as_html, as_text

ADDED_COUNTS = 2  # whose variance is added to the region of a nearly pure row or column


@dataclass(frozen=True, eq=False, repr=False)
class Regions:
    """Confidence regions for the points of a map, as `bootstrap` returns them.

    The region of a point x is the ellipse of all y with (y - x)' C⁻¹ (y - x) ≤ `threshold`.
    Pass this result to `plot`, as ``regions=``, to draw the ellipses.

    Attributes
    ----------
    row_covariances, col_covariances : ndarray of shape (points, 2, 2)
        The matrix C of each point. It is 0 along a dimension without inertia, and NaN for a row or
        column that was empty in every replicate.
    threshold : float
        The quantile that sets the size of the ellipses.
    level : float
        The confidence level.
    dims : (int, int)
        The two dimensions, counted from 1.
    scaling : str or (str, str)
        The scaling of the coordinates, or that of the rows and that of the columns.
    singular_value_intervals : ndarray of shape (2, 2)
        The lower and upper confidence limit of the singular value of each of `dims`. An interval
        above 0 does not show that a dimension exists, since noise has positive singular values too.
    unit : {"counts", "subjects", "records"}
        What was resampled.
    replicates : int
        The number of replicates that were drawn.
    lost : int
        The number of replicates that had an empty row or column, or could not be fitted.
    failed : int
        The number of replicates that could not be fitted.
    row_labels, col_labels : tuple of str
        The labels of the points.
    notes : tuple of str
        Remarks, and warnings where the regions may not reach their level.
    """

    row_covariances: Matrix
    col_covariances: Matrix
    threshold: float
    level: float
    dims: tuple[int, int]
    scaling: Scaling | tuple[Scaling, Scaling]
    singular_value_intervals: Matrix
    unit: str
    replicates: int
    lost: int
    failed: int
    row_labels: Labels
    col_labels: Labels
    notes: tuple[str, ...]

    def sheets(self) -> dict[str, Sheet]:
        """Give the regions as labelled tables.

        Returns
        -------
        dict
            The tables "intervals", "row_regions" and "column_regions". Each ellipse is given by its
            two half-axes, and the angle in degrees between the longer one and the first dimension.
        """
        level, dims = f"{100 * self.level:.10g}%", [f"dim {dim}" for dim in self.dims]
        title, values = f"{level} intervals of the singular values", self.singular_value_intervals
        sheets = {"intervals": Sheet(title, dims, ["lower", "upper"], values, "#.4g")}
        for side, labels, c in (
            ("row", self.row_labels, self.row_covariances),
            ("column", self.col_labels, self.col_covariances),
        ):
            mean, z = (c[:, 0, 0] + c[:, 1, 1]) / 2, (c[:, 0, 0] - c[:, 1, 1]) / 2 + 1j * c[:, 0, 1]
            halves = np.sqrt(self.threshold * np.maximum([mean + abs(z), mean - abs(z)], 0))
            sheets[f"{side}_regions"] = Sheet(
                f"{level} ellipses of the {side}s: half-axes, and degrees from {dims[0]}",
                labels,
                ["long", "short", "angle"],
                np.column_stack([*halves, np.angle(z, deg=True) / 2]),
                [".4f", ".4f", ".1f"],
            )
        return sheets

    def summary(self) -> str:
        """Describe the regions.

        Returns
        -------
        str
            The notes, the intervals of the singular values, and the ellipses.
        """
        return as_text(self.notes, self.sheets().values())

    def __repr__(self) -> str:
        return as_text(self.notes, [self.sheets()["intervals"]])

    def _repr_html_(self) -> str:
        return as_html(self.notes, self.sheets().values())


def bootstrap(
    solution: Solution,
    *,
    dims: tuple[int, int] = (1, 2),
    scaling: Scaling | tuple[Scaling, Scaling] = "principal",
    level: float = 0.95,
    replicates: int = 999,
    seed: int = 0,
    unit: Literal["counts"] | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Regions:
    """Compute confidence ellipses for the points of a map, and intervals for its singular values.

    The independent units of the data are resampled with replacement, the analysis is repeated, and
    each replicate is rotated onto the map. Each ellipse is for one point: they are not simultaneous
    regions, and their overlap is not a test of a difference.

    Parameters
    ----------
    solution : Solution
        The result of `ca`, `subset_ca`, `quasi_ca`, `skew_ca`, `mca` or `qha`. That of
        `generalized_ca` has no model that could be fitted again.
    dims : (int, int), default (1, 2)
        The two dimensions, counted from 1. For skew CA they must form one of its planes.
    scaling : {"principal", "standard", "symbiplot"}, or a pair of these, default "principal"
        The scaling of the map. A pair gives that of the rows and that of the columns.
    level : float, default 0.95
        The probability that a region contains the true position of its point.
    replicates : int, default 999
        The number of resamples, at least 20.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    unit : "counts", optional
        By default, whole subjects or records are resampled if the data have any, and otherwise
        single counts. "counts" treats transitions as independent, and the weight of a record or
        subject as a number of cases. It also accepts counts that merely look like percentages.
    progress : callable, optional
        Called as ``progress(done, total)`` after each replicate.

    Returns
    -------
    Regions
        The ellipses and intervals. Read its `notes`: they warn where the level may not be reached.

    Raises
    ------
    InputError
        If the counts are not whole or look like percentages, if there are fewer than 6 units (or 3
        effective ones), or if more than half of the replicates cannot be fitted.

    Notes
    -----
    Each replicate is aligned with the map by weighted Procrustes rotation of the rows and columns
    together. If x* is a replicate of the point x, then C is the mean of (x* - x)(x* - x)', and the
    region holds all y with (y - x)' C⁻¹ (y - x) ≤ t. For counts, t is the quantile of χ² on 2 df.
    For m subjects or records it is Hotelling's 2m / (m - 2) · F(2, m - 2).

    Resampling cannot put a count in an empty cell, so it understates the error of a row or column
    that is nearly pure: one with over two thirds of its counts in one cell, and fewer than 20 in
    the others. In CA, subset CA and quasi-CA, its C is increased by the variance that two more
    counts would cause. In principal coordinates that is 2 (I + x x') / n_i², for a total n_i.

    References
    ----------
    The manual gives the details under "Methods of inference", and the coverage under "Simulations".

    Examples
    --------
    >>> from refca import ca
    >>> regions = bootstrap(ca([[60, 20, 20], [20, 60, 20], [10, 20, 90]]), replicates=99)
    >>> regions.unit, regions.row_covariances.shape, round(regions.threshold, 2)
    ('counts', (3, 2, 2), 5.99)
    """
    axes, powers = _checked(solution, dims, scaling, level)
    check_whole(replicates, "replicates", least=20)
    check_whole(seed, "seed", least=0)
    sample, rng = sample_of(solution, unit), np.random.default_rng(seed)
    live = np.flatnonzero(np.isin(axes, np.flatnonzero(solution.singular_values)))
    axes, split, skew = axes[live], len(solution.row_labels), solution.method == "skew_ca"

    def in_map(x: Matrix, values: Vector, y: Matrix) -> Matrix:
        sides = zip((x, y), powers, strict=True)
        return np.vstack([formulas.scaled_coordinates(z, values, p)[:, axes] for z, p in sides])

    x, y = solution.row_coordinates("standard"), solution.col_coordinates("standard")
    points = in_map(x, solution.singular_values, y)
    weights = np.r_[solution.row_weights, solution.col_weights]
    weighted = points * weights[:, None]
    plane = y[:, axes] * solution.col_weights[:, None]
    # Running sums, so that memory does not grow with the replicates.
    seen, squares = np.zeros(len(points)), np.zeros((len(points), len(axes), len(axes)))
    values, sines, whole = [], [], 0
    for done in range(1, replicates + 1):
        if found := sample.replicate(rng, axes.max() + 1):
            moved = in_map(*found)
            there = ~np.isnan(moved[:, 0])
            moved[~there] = 0
            turn = _procrustes(moved.T @ weighted, mirror=not skew)
            errors = (moved @ turn - points) * there[:, None]
            seen, whole = seen + there, whole + bool(there.all())
            squares += _outer(errors)
            values.append(found[1][axes])
            sines.append(
                _squared_sine(np.nan_to_num(found[2][:, axes]), plane, solution.col_weights)
            )
        if progress:
            progress(done, replicates)
    if len(values) < replicates / 2:
        raise InputError(
            f"only {len(values)} of {replicates} replicates could be fitted",
            way_out="merge rare states, or collect more data",
            kind="too-sparse",
        )

    covariances, intervals = np.zeros((len(points), 2, 2)), np.zeros((2, 2))
    c = squares / np.where(seen, seen, np.nan)[:, None, None]
    c += _added_variance(sample, points, weights, solution.singular_values[axes], powers)
    covariances[:, live[:, None], live] = c
    reach = _threshold(sample, 1, level) ** 0.5
    intervals[live] = _intervals(solution.singular_values[axes], np.array(values), reach)
    counts = replicates, replicates - whole, replicates - len(values)
    said = (
        *notes.of_replicates(sample, *counts),
        *notes.of_dimensions(axes + 1, intervals[live], float(np.mean(sines)), skew),
        *notes.of_units(solution, sample),
    )
    return Regions(
        frozen(covariances)[:split],
        covariances[split:],
        _threshold(sample, len(axes), level),
        float(level),
        (int(dims[0]), int(dims[1])),
        scaling if isinstance(scaling, str) else scaling_pair(scaling),
        frozen(intervals),
        sample.unit,
        *counts,
        solution.row_labels,
        solution.col_labels,
        said,
    )


def checked_dims(dims: Any, available: int) -> tuple[int, int]:
    """Check the two dimensions of a map. (1, 2) is allowed even if the solution has only one."""
    if np.ndim(dims) != 1 or len(dims) != 2 or dims[0] == dims[1]:
        raise InputError(f"dims is {dims!r}; give two different dimensions, such as (1, 2)")
    for dim in dims:
        check_whole(dim, "a dimension in dims", least=1)
        if dim > max(available, 2):
            raise InputError(f"there is no dimension {dim} to draw; the solution has {available}")
    return int(dims[0]), int(dims[1])


def scaling_pair(scaling: Any) -> tuple[Any, Any]:
    """The scaling of the rows, and that of the columns."""
    both = isinstance(scaling, tuple | list) and len(scaling) == 2
    return (scaling[0], scaling[1]) if both else (scaling, scaling)


def _checked(solution: Any, dims: Any, scaling: Any, level: Any) -> tuple[Any, list[float]]:
    """Check the arguments. Give the dimensions counted from 0, and each side's power of λ."""
    if not isinstance(solution, Solution) or solution.method == "generalized_ca":
        raise InputError(
            "bootstrap takes a solution whose model can be fitted again",
            way_out="pass the result of ca, subset_ca, quasi_ca, skew_ca, mca or qha",
        )
    axes = np.array(checked_dims(dims, len(solution.singular_values))) - 1
    if solution.method == "skew_ca" and axes[0] // 2 != axes[1] // 2:
        raise InputError(f"dims is {dims!r}; the planes of a skew CA are (1, 2), (3, 4) and so on")
    if not solution.singular_values[axes.min()]:
        raise InputError(f"dimensions {dims[0]} and {dims[1]} are null, so there is no map")
    if not isinstance(level, Real) or not 0 < float(level) < 1:
        raise InputError(f"level is {level!r}; give a number between 0 and 1, such as 0.95")
    for name in scaling_pair(scaling):
        check_choice(name, "scaling", POWERS)
    return axes, [POWERS[name] for name in scaling_pair(scaling)]


def _added_variance(
    sample: Sample, points: Matrix, weights: Vector, values: Vector, powers: list[float]
) -> Matrix:
    """For each nearly pure point, the variance that `ADDED_COUNTS` more counts would cause.

    A count in a random cell of row i moves its principal point x by about (y - x) / n_i, where the
    standard point y of the cell's column has mean 0 and variance I. The same holds for a column.
    """
    power = np.repeat(powers, [sample.rows.sum(), sample.cols.sum()])
    variance = _outer(values ** (power[:, None] - 1)) * np.eye(len(values)) + _outer(points)
    totals = residuals_of(sample.solution).total * weights
    return (ADDED_COUNTS * sample.nearly_pure / totals**2)[:, None, None] * variance


def _outer(points: Matrix) -> Matrix:
    """x x' for each row x."""
    return points[:, :, None] * points[:, None, :]


def _procrustes(cross: Matrix, mirror: bool) -> Matrix:
    """The orthogonal T that brings A T closest to B, from A'DB. It reflects only if `mirror`.

    A plane of skew CA must not be reflected, since that would reverse the direction of its flows.
    """
    u, _, vt = np.linalg.svd(cross)
    if not mirror and np.linalg.det(u @ vt) < 0:
        u[:, -1] *= -1
    return u @ vt


def _squared_sine(y: Matrix, plane: Matrix, weights: Vector) -> float:
    """The squared sine of the widest angle between the span of y and the map's standard columns."""
    cross = y.T @ plane
    return float(1 - np.linalg.eigvalsh(cross.T @ np.linalg.pinv(y.T * weights @ y) @ cross)[0])


def _threshold(sample: Sample, k: int, level: float) -> float:
    """The quantile of χ² for counts; of Hotelling's T² for m subjects, whose C has divisor m."""
    from scipy.special import fdtri, gammaincinv

    if sample.unit == "counts":
        return float(2 * gammaincinv(k / 2, level))
    m = sample.size
    return float(k * m / (m - k) * fdtri(k, m - k, level))


def _intervals(values: Vector, replicated: Matrix, reach: float) -> Matrix:
    """`reach` root mean square errors on each side of the value, corrected for its upward bias."""
    centres = np.sqrt(np.maximum(2 * values**2 - (replicated**2).mean(axis=0), 0))
    halves = reach * np.sqrt(((replicated - values) ** 2).mean(axis=0))
    return np.column_stack([np.maximum(centres - halves, 0), centres + halves])
