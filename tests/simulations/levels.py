"""How often each test rejects at 5%, on seeded samples from true and from false models."""

from dataclasses import dataclass

import numpy as np

import paper_tables
import refca
from refca import markov_tests, simulated_p_value
from refca.core.messages import WarningNote

TESTS = ("dependence", "homogeneity", "stationarity", "order")
EFFECT = 0.4  # the share of the choices of a next state that a false model governs
REPLICATES = 19  # the fewest with which an exact test rejects 5% of true models


@dataclass(frozen=True, eq=False)
class Design:
    """Sequences of these lengths, and how they are analysed."""

    lengths: list[int]
    states: int
    stay: float | tuple = 0.0  # the least chance of staying, for all states or for each
    favour: float = 1.0  # the factor by which a subject's base rates favour half of the states
    habit: float = 0.0  # the least chance that state 0 is followed by state 1
    links: np.ndarray | float = 1.0  # factors for the transition probabilities of a chain
    before: tuple | None = None  # the state of each subject before its first step
    gaps: float = 0.0
    lag: int = 1
    repeats: bool = True
    exclude: str | list | None = None


BLOCKS = np.kron([[1, 0.02], [0.02, 1]], np.ones((2, 2)))
HUB = np.array([[0, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0]])
DESIGNS = {
    "13 × 100 steps, 6 states": Design([100] * 13, 6),
    "13 × 40 steps, 12 states (sparse)": Design([40] * 13, 12),
    "12 unequal, 8 to 400 steps": Design([8, 10, 12, 15, 20, 25, 30, 40, 60, 90, 150, 400], 5),
    "200 × 5 steps": Design([5] * 200, 3),
    "60 × 30 steps, 85% stay": Design([30] * 60, 4, stay=0.85),
    "13 × 60 steps, 15% gaps": Design([60] * 13, 5, gaps=0.15),
    "13 × 60 steps, 50% stay, lag 3": Design([60] * 13, 3, stay=0.5, lag=3),
    "13 × 60 steps, 50% stay, no repeats": Design([60] * 13, 5, stay=0.5, repeats=False),
    "1 × 500 steps": Design([500], 5),
    "1 × 200 steps, 85% stay": Design([200], 4, stay=0.85),
    "60 × 30 steps, 85% stay, diagonal excluded": Design([30] * 60, 6, 0.85, exclude="diagonal"),
    "the same, with two kinds of subjects": Design([30] * 60, 6, 0.85, 3, exclude="diagonal"),
    "20 × 60 steps, 20 to 90% stay, diagonal excluded": Design(
        [60] * 20, 4, stay=(0.2, 0.5, 0.8, 0.9), exclude="diagonal"
    ),
    "13 × 60 steps, one frequent cell excluded": Design([60] * 13, 4, habit=0.6, exclude=[(0, 1)]),
    "1 × 600 steps, two blocks": Design([600], 4, links=BLOCKS),
    "12 × 60 steps, two blocks": Design([60] * 12, 4, links=BLOCKS),
    "2 × 100 steps with a hub, in step": Design([100] * 2, 4, links=HUB, before=(1, 1)),
    "2 × 100 steps with a hub, out of step": Design([100] * 2, 4, links=HUB, before=(1, 0)),
}


def walk(chances, lengths, rng, before=None):
    """Sequences in the rows, NaN after their end; chances[subject, late, before, state, next]."""
    count, longest = len(lengths), max(lengths)
    edges = np.broadcast_to(chances.cumsum(axis=-1), (count, 2, *chances.shape[-1:] * 3))
    middle = np.median(np.concatenate([np.arange(length) for length in lengths]))
    x, who = rng.integers(edges.shape[-1], size=(count, longest + 2)), np.arange(count)
    x[:, 1] = before or x[:, 1]
    for t, u in enumerate(rng.random((longest, count, 1))):
        x[:, t + 2] = (u > edges[who, int(t > middle), x[:, t], x[:, t + 1]]).sum(axis=1)
    return np.where(np.arange(longest) < np.array(lengths)[:, None], x[:, 2:], np.nan)


def sequences(design, kind, rng):
    """Draw sequences from individual "base rates", one "chain", or a model that a test rejects."""
    count, size = len(design.lengths), design.states

    def rates(*shape, evenness=1):
        return rng.dirichlet(np.full(size, evenness), shape)

    own = kind in ("base rates", "dependence")
    chances = rates(count, 1, 1, 1, evenness=2) if own else rates(1, 1, 1, size)
    if own and design.favour != 1:
        favoured = np.add.outer(range(count), range(size)) % 2
        chances = chances * design.favour ** favoured[:, None, None, None]
        chances /= chances.sum(axis=-1, keepdims=True)
    shapes = (1, 1, 1, size), (count, 1, 1, size), (1, 2, 1, size), (1, 1, size, size)
    if kind in TESTS:
        chances = (1 - EFFECT) * chances + EFFECT * rates(*shapes[TESTS.index(kind)], evenness=0.3)
    if not own:
        chances = chances * design.links / (chances * design.links).sum(axis=-1, keepdims=True)
    fixed = np.eye(size) * design.stay
    fixed[0, 1] = design.habit
    if kind == "base rates" and design.repeats and not design.exclude:
        fixed *= 0  # in cells that are analysed, it would be dependence
    chances = fixed + (1 - fixed.sum(axis=1, keepdims=True)) * chances
    x = walk(chances, design.lengths, rng, design.before)
    return np.where(rng.random(x.shape) < design.gaps, np.nan, x)


def markov_rejections(design, kind, samples, rng):
    """For each test the share of the samples that it rejects; and the share with a warning."""
    found = []
    for seed in range(samples):
        rows = sequences(design, kind, rng)
        x = [row[:length] for row, length in zip(rows, design.lengths, strict=True)]
        options = {name: getattr(design, name) for name in ("lag", "repeats", "exclude")}
        result = markov_tests(x, **options, replicates=REPLICATES, seed=seed)
        tests = [getattr(result, name) for name in TESTS]
        warned = any(note.kind in ("few-changes", "no-power") for note in result.notes)
        found.append([test.p_value <= 0.05 if test else np.nan for test in tests] + [warned])
    return dict(zip([*TESTS, "warned"], np.mean(found, axis=0), strict=True))


def symmetric(size, n, seed, stayers=0, evenness=1.0):
    """The expected counts of a symmetric table, with some states that no one enters or leaves."""
    p = np.random.default_rng(seed).gamma(evenness, size=(size, size))
    p[:stayers] = p[:, :stayers] = 0
    p = p + p.T + np.eye(size)
    return n * p / p.sum()


def drawn(expected):
    """A function that draws multinomial tables; an effect perturbs the expected counts."""
    expected = np.nan_to_num(expected)

    def draw(rng, effect):
        p = expected * np.exp(effect * rng.standard_normal(expected.shape))
        return rng.multinomial(round(expected.sum()), p.ravel() / p.sum()).reshape(p.shape)

    return draw


def reversible(rng, effect):
    flows = symmetric(5, 1, seed=0, evenness=4) * np.exp(effect * rng.standard_normal((5, 5)))
    return refca.transitions(walk(flows / flows.sum(axis=1, keepdims=True), [600], rng))


def own_rates(rng, effect):
    kind = "dependence" if effect else "base rates"
    return refca.transitions(sequences(Design([100] * 13, 6), kind, rng))


def sticky(rng, effect):
    design = DESIGNS["the same, with two kinds of subjects"]
    return refca.transitions(sequences(design, "dependence" if effect else "base rates", rng))


def off_diagonal(table):
    return refca.quasi_independence(table, "diagonal")


def nested(restricted, general):
    return lambda table: refca.compare(restricted(table), general(table))


BITTERLING = paper_tables.load("bitterling")
MARGINS = nested(refca.symmetry, refca.quasi_symmetry)
# What is tested, on what: the test, and how a table is drawn.
TABLES = {
    "symmetry in quasi-symmetry; 6 states, n = 600": (MARGINS, drawn(symmetric(6, 600, 1))),
    "the same; 2 of 5 states isolated, n = 150": (MARGINS, drawn(symmetric(5, 150, 2, stayers=2))),
    "the same; the bitterling's fit": (MARGINS, drawn(refca.symmetry(BITTERLING).expected)),
    "the same; 10 states, n = 60 (sparse)": (MARGINS, drawn(symmetric(10, 60, 3))),
    "quasi-independence in quasi-symmetry; 5 states, n = 500": (
        nested(off_diagonal, refca.quasi_symmetry),
        drawn(np.outer([1, 2, 3, 4, 0], [4, 3, 1, 1, 1]) * 5.0),
    ),
    "the same; 8 states, n = 80 (sparse)": (
        nested(off_diagonal, refca.quasi_symmetry),
        drawn(np.outer(range(1, 9), range(8, 0, -1)) * 80 / 36**2),
    ),
    "quasi-symmetry; the bitterling's fit": (
        refca.quasi_symmetry,
        drawn(refca.quasi_symmetry(BITTERLING).expected),
    ),
    "quasi-symmetry; one reversible chain": (refca.quasi_symmetry, reversible),
    "symmetry; one reversible chain": (refca.symmetry, reversible),
    "independence; 13 subjects with their own base rates": (refca.independence, own_rates),
    "quasi-independence; 60 subjects of two kinds, 85% stay": (off_diagonal, sticky),
}


def product(rows, cols, n):
    return drawn(n * np.outer(rows, cols) / np.sum(rows) / np.sum(cols))


def with_margins(expected, factors):
    """Multiply the rows by factors, and keep the total."""
    table = expected * np.array(factors)[:, None]
    return drawn(table * expected.sum() / table.sum())


STEEP = 1 / np.arange(1, 21) ** 2
SPARSE = {
    "independence; 20 × 20, margins 1/k², n = 300": (
        refca.independence,
        product(STEEP, STEEP, 300),
    ),
    "independence; 6 × 6, equal margins, n = 40": (
        refca.independence,
        product([1] * 6, [1] * 6, 40),
    ),
    "quasi-independence; 20 × 20, margins 1/k², n = 300": (
        off_diagonal,
        product(STEEP, STEEP, 300),
    ),
    "quasi-independence; 8 × 8, n = 80": (off_diagonal, product(range(1, 9), range(8, 0, -1), 80)),
    "symmetry; 10 states, n = 100": (refca.symmetry, drawn(symmetric(10, 100, 3))),
    "symmetry with free margins; 8 states, n = 80": (
        lambda table: refca.symmetry(table, free_margins=[[0, 1] * 4]),
        with_margins(symmetric(8, 80, 4), [1, 3] * 4),
    ),
    "quasi-symmetry; 10 states, n = 60": (refca.quasi_symmetry, drawn(symmetric(10, 60, 3))),
    "quasi-symmetry; 10 states, unequal margins, n = 100": (
        refca.quasi_symmetry,
        with_margins(symmetric(10, 100, 3), np.geomspace(1, 20, 10)),
    ),
}


def sparse_rejections(model, draw, effect, samples, rng):
    """The shares of samples that the adjusted and the simulated p reject, and with a warning."""
    found = []
    for seed in range(samples):
        fit = model(draw(rng, effect))
        test = simulated_p_value(fit, replicates=REPLICATES, seed=seed)
        warned = any(getattr(note, "kind", "") == "small-counts" for note in fit.notes)
        found.append([fit.p_value_adjusted <= 0.05, test.p_value <= 0.05, warned])
    return np.mean(found, axis=0)


def table_rejections(test, draw, effect, samples, rng):
    """The shares of the samples that the plain and the adjusted p reject, and with a warning."""
    results = [test(draw(rng, effect)) for _ in range(samples)]
    found = [
        (
            x.p_value <= 0.05,
            x.p_value_adjusted <= 0.05,
            any(isinstance(n, WarningNote) for n in x.notes),
        )
        for x in results
    ]
    return np.mean(found, axis=0)
