"""Confidence regions of a map: resample, refit, align."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

import numpy as np

from refca.core import formulas
from refca.core.arrays import Matrix, Vector, frozen
from refca.core.axes.solution import POWERS, Scaling, Solution
from refca.core.data.table import Labels
from refca.core.errors import InputError, check_choice, check_whole
from refca.core.inference import notes
from refca.core.inference.resampling import Sample, sample_of
from refca.core.sheets import Sheet, as_html, as_text


@dataclass(frozen=True, eq=False, repr=False)
class Regions:
    """The region of a point x holds every y with (y - x)' C⁻¹ (y - x) ≤ `threshold`.

    Attributes
    ----------
    row_covariances, col_covariances : array
        The C of each point, points × 2 × 2. It is 0 along a null dimension, and NaN for a point
        that the replicates lost.
    threshold, level : float
    dims, scaling
        As given.
    singular_value_intervals : array
        The lower and the upper end, for each of `dims`. They are no test of a dimension.
    unit : str
        What was resampled: "counts", "subjects" or "records".
    replicates, lost, failed : int
        Those drawn; those that lost a line or could not be fitted; and the latter alone.
    row_labels, col_labels, notes : tuple of str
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
        """The intervals, and each ellipse as its half-axes and the angle of the longer one."""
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
        """The notes, the intervals and the ellipses, as text."""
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
    """Confidence ellipses of the points of a map, and intervals of its singular values.

    Parameters
    ----------
    solution : Solution
        Of any method but `generalized_ca`, which has no model to fit again.
    dims : pair of int
        Counted from 1; of a skew CA, one of its planes.
    scaling : {"principal", "standard", "symbiplot"}, or one for the rows and one for the columns
    level : float
        The chance that a region holds its own true point.
    replicates, seed : int
    unit : "counts", optional
        By default subjects or records are resampled, wherever there are any. "counts" takes each
        transition as independent, and the weight of a record or subject as a number of cases.
    progress : function, optional
        Called with the replicates done and their total.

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
    weighted = points * np.r_[solution.row_weights, solution.col_weights][:, None]
    plane = y[:, axes] * solution.col_weights[:, None]
    # Running sums, so that memory does not grow with the replicates.
    seen, squares = np.zeros(len(points)), np.zeros((len(points), len(axes), len(axes)))
    values, tilts, whole = [], [], 0
    for done in range(1, replicates + 1):
        if found := sample.replicate(rng, axes.max() + 1):
            moved = in_map(*found)
            there = ~np.isnan(moved[:, 0])
            moved[~there] = 0
            turn = _procrustes(moved.T @ weighted, mirror=not skew)
            errors = (moved @ turn - points) * there[:, None]
            seen, whole = seen + there, whole + bool(there.all())
            squares += errors[:, :, None] * errors[:, None, :]
            values.append(found[1][axes])
            tilts.append(_tilt(np.nan_to_num(found[2][:, axes]), plane, solution.col_weights))
        if progress:
            progress(done, replicates)
    if len(values) < replicates / 2:
        raise InputError(
            f"only {len(values)} of {replicates} replicates could be fitted",
            way_out="merge rare states, or collect more data",
            kind="too-sparse",
        )

    covariances, intervals = np.zeros((len(points), 2, 2)), np.zeros((2, 2))
    covariances[:, live[:, None], live] = squares / np.where(seen, seen, np.nan)[:, None, None]
    reach = _threshold(sample, 1, level) ** 0.5
    intervals[live] = _intervals(solution.singular_values[axes], np.array(values), reach)
    counts = replicates, replicates - whole, replicates - len(values)
    said = (
        *notes.of_replicates(sample, *counts),
        *notes.of_dimensions(axes + 1, intervals[live], float(np.mean(tilts)), skew),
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
    """The two dimensions of a map. A solution with only one is drawn along a line."""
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
    """The two dimensions counted from 0, and the power of λ for the rows and for the columns."""
    if not isinstance(solution, Solution) or solution.method == "generalized_ca":
        raise InputError(
            "bootstrap takes a solution whose model can be fitted again",
            way_out="pass the result of ca, subset_ca, quasi_ca, skew_ca, mca or qha",
        )
    axes = np.array(checked_dims(dims, len(solution.singular_values))) - 1
    if solution.method == "skew_ca" and axes[0] // 2 != axes[1] // 2:
        raise InputError(f"dims is {dims!r}; the planes of a skew CA are (1, 2), (3, 4) and so on")
    if not solution.singular_values[axes.min()]:
        raise InputError(f"dimensions {dims[0]} and {dims[1]} are null, so there is no map to vary")
    if not isinstance(level, Real) or not 0 < float(level) < 1:
        raise InputError(f"level is {level!r}; give a number between 0 and 1, such as 0.95")
    for name in scaling_pair(scaling):
        check_choice(name, "scaling", POWERS)
    return axes, [POWERS[name] for name in scaling_pair(scaling)]


def _procrustes(cross: Matrix, mirror: bool) -> Matrix:
    """The turn T that brings A T closest to B, from A'DB. A mirror would reverse a skew plane."""
    u, _, vt = np.linalg.svd(cross)
    if not mirror and np.linalg.det(u @ vt) < 0:
        u[:, -1] *= -1
    return u @ vt


def _tilt(y: Matrix, plane: Matrix, weights: Vector) -> float:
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
    """So many root mean square errors about each value, less the inertia that sampling adds."""
    centres = np.sqrt(np.maximum(2 * values**2 - (replicated**2).mean(axis=0), 0))
    halves = reach * np.sqrt(((replicated - values) ** 2).mean(axis=0))
    return np.column_stack([np.maximum(centres - halves, 0), centres + halves])
