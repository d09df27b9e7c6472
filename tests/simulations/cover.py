"""How often 95% regions hold the true points, on seeded samples from known populations.

A design gives the solution of a population, and a function that draws and analyses a sample.
"""

from functools import partial

import numpy as np

import paper_tables
import refca
from refca import bootstrap
from refca.core.messages import WarningNote
from tests.simulations.levels import drawn, walk

POOL = 4000  # subjects or records in a population; a sample draws from them with replacement


def quasi(table):
    return refca.quasi_ca(table, "diagonal")


def skew(table):
    return refca.skew_ca(refca.quasi_symmetry(table))


def subset(table):
    return refca.subset_ca(table, range(8), range(2, 12))


def of_table(method, counts, n=None):
    counts = np.nan_to_num(paper_tables.load(counts).counts if isinstance(counts, str) else counts)
    draw = drawn(counts * (n or counts.sum()) / counts.sum())
    return method(counts), lambda rng: (method(draw(rng, 0)), None)


def of_pool(method, pool, size):
    def sample(rng):
        chosen = rng.integers(len(pool), size=size)
        return method(pool[chosen]), chosen

    return method(pool), sample


def chains(lengths, stay=0.0):
    """Subjects that go round six states, each with its own transition probabilities."""
    rng = np.random.default_rng(0)
    ring = np.array([np.roll([2, 8, 6, 2, 1, 1], k) for k in range(6)]) / 20
    own = rng.gamma(10 * ring, size=(POOL, 1, 1, 6, 6))
    chances = stay * np.eye(6) + (1 - stay) * own / own.sum(axis=-1, keepdims=True)
    return walk(chances, rng.choice(lengths, POOL), rng)


def of_chains(method, size, lengths):
    return of_pool(lambda x: method(refca.transitions(x)), chains(lengths), size)


def answers():
    """Six questions with three answers, which two traits govern."""
    rng = np.random.default_rng(0)
    traits = rng.standard_normal((POOL, 2)) * [1.3, 1.0]
    return np.digitize(traits.repeat(3, axis=1) + rng.standard_normal((POOL, 6)), [-0.7, 0.7])


def careers(x):
    return refca.qha(refca.Histories.from_sequences(x.tolist()), periods=3, n_dims=2)


def gradient(size, n):
    """A table whose counts fall off from the diagonal."""
    steps = np.subtract.outer(range(size), range(size)) / size
    return of_table(refca.ca, np.exp(-12 * steps**2), n)


def careers_pool():
    """Twelve steps among four ordered states, of which a subject favours those near its level."""
    rng = np.random.default_rng(0)
    own = np.exp(-((np.arange(4) - rng.uniform(-0.5, 3.5, (POOL, 1, 1, 1, 1))) ** 2))
    return walk(0.3 * np.eye(4) + 0.7 * own / own.sum(axis=-1, keepdims=True), [12] * POOL, rng)


UNEQUAL = [10, 20, 40, 80, 300]
SPECIFIC = partial(refca.mca, passive=[(0, 1), (3, 1)])
DESIGNS = {
    "CA; the bitterling": lambda: of_table(refca.ca, "bitterling"),
    "CA; 10 × 10, n = 600": lambda: gradient(10, 600),
    "CA; 10 × 10, n = 80 (sparse)": lambda: gradient(10, 80),
    "subset CA; the bitterling": lambda: of_table(subset, "bitterling"),
    "quasi-CA; the bitterling": lambda: of_table(quasi, "bitterling"),
    "quasi-CA; the bitterling, n = 400 (sparse)": lambda: of_table(quasi, "bitterling", 400),
    "quasi-CA; the colours (λ₂ near λ₃)": lambda: of_table(quasi, "colour_confusion"),
    "quasi-CA; the vote (weak)": lambda: of_table(quasi, "vote"),
    "skew CA; the bitterling": lambda: of_table(skew, "bitterling"),
    "skew CA; the panel, n = 189 (sparse)": lambda: of_table(skew, "plewis_panel"),
    "CA; 13 subjects that differ": lambda: of_chains(refca.ca, 13, [100]),
    "the same, resampling counts": lambda: (*of_chains(refca.ca, 13, [100]), "counts"),
    "CA; 7 subjects that differ": lambda: of_chains(refca.ca, 7, [100]),
    "quasi-CA; 40 subjects, 10 to 300 steps": lambda: of_chains(quasi, 40, UNEQUAL),
    "skew CA; 13 subjects that differ": lambda: of_chains(skew, 13, [100]),
    "MCA; 300 records": lambda: of_pool(refca.mca, answers(), 300),
    "MCA; 40 records (sparse)": lambda: of_pool(refca.mca, answers(), 40),
    "specific MCA; 300 records": lambda: of_pool(SPECIFIC, answers(), 300),
    "QHA; 200 subjects": lambda: of_pool(careers, careers_pool(), 200),
}


def with_first_row(row):
    """A 4 × 3 table whose other rows have 500 counts each."""
    return of_table(refca.ca, np.vstack([row, 100 + 200 * np.eye(3)]))


def quasi_with_first_row(row):
    steps = np.subtract.outer(range(5), range(5)) / 5
    return of_table(quasi, np.vstack([row, 10 + 150 * np.exp(-12 * steps[1:] ** 2)]))


# The expected counts of the first row, whose region alone is judged.
PURE_ROWS = {
    "CA; (1, 1, 38)": lambda: with_first_row([1, 1, 38]),
    "CA; (2, 2, 36)": lambda: with_first_row([2, 2, 36]),
    "CA; (4, 4, 32)": lambda: with_first_row([4, 4, 32]),
    "CA; (5, 5, 190)": lambda: with_first_row([5, 5, 190]),
    "CA; (10, 10, 20), not nearly pure": lambda: with_first_row([10, 10, 20]),
    "quasi-CA; (excluded, 37, 1, 1, 1)": lambda: quasi_with_first_row([30, 37, 1, 1, 1]),
}


def true_points(truth, solution, chosen):
    """The population's principal points, in the order of the solution's."""
    cases = solution.method in ("mca", "qha")
    rows = chosen if cases else [truth.row_labels.index(x) for x in solution.row_labels]
    cols = [truth.col_labels.index(x) for x in solution.col_labels]
    return np.vstack([truth.row_coordinates()[rows, :2], truth.col_coordinates()[cols, :2]])


def covered(truth, solution, chosen, regions):
    """Which rows, columns and singular values are in their regions, after rotating the truth."""
    true = true_points(truth, solution, chosen)
    ours = np.vstack([solution.row_coordinates()[:, :2], solution.col_coordinates()[:, :2]])
    weights = np.r_[solution.row_weights, solution.col_weights]
    true, ours, turned = true @ [1, 1j], ours @ [1, 1j], []  # in the complex plane
    for z in [true] if solution.method == "skew_ca" else [true, true.conj()]:
        turned.append(z * np.exp(1j * np.angle(weights @ (ours * z.conj()))) - ours)
    z = min(turned, key=lambda z: weights @ np.abs(z) ** 2)
    errors = np.column_stack([z.real, z.imag])
    inverses = np.linalg.inv(np.vstack([regions.row_covariances, regions.col_covariances]))
    inside = np.einsum("ia,iab,ib->i", errors, inverses, errors) <= regions.threshold
    low, high = regions.singular_value_intervals.T
    values = truth.singular_values[:2]
    return *np.split(inside, [len(solution.row_labels)]), (low <= values) & (values <= high)


def cover(truth, draw, unit=None, *, samples, replicates, rng, rows=slice(None), kind=None):
    """The shares of rows, columns and singular values covered, and of samples with a warning.

    `rows` selects the rows that are judged, and `kind` the one warning that counts.
    """
    found = []
    for seed in range(samples):
        solution, chosen = draw(rng)
        regions = bootstrap(solution, replicates=replicates, seed=seed, unit=unit)
        kinds = [note.kind for note in regions.notes if isinstance(note, WarningNote)]
        warned = kind in kinds if kind else bool(kinds)
        in_rows, *others = covered(truth, solution, chosen, regions)
        found.append([*map(np.mean, (in_rows[rows], *others)), warned])
    return np.mean(found, axis=0)
