"""Random rearrangements of sequences, each as likely as the data under a null hypothesis.

All sequences lie end to end in one array. A stretch is a part of a sequence without a gap.
"""

from collections.abc import Callable, Iterator

import numpy as np

from refca.core.arrays import Indices, Mask
from refca.core.data.sequences import changes

MOVES = 4  # of a random walk, between two rearrangements that are used


def within(values: Indices, groups: Indices, rng: np.random.Generator) -> Iterator[Indices]:
    """Yield the values permuted within each group, without end."""
    back = np.argsort(np.argsort(groups, kind="stable"))
    while True:
        yield values[np.argsort(groups + rng.random(len(groups)) / 2)[back]]


def meetings(codes: Indices, times: Indices) -> Indices:
    """Number the steps so that those with the same state and the same time share a number."""
    return np.unique(times * (codes.max() + 2) + codes, return_inverse=True)[1]


def crossed_over(
    codes: Indices, subjects: Indices, times: Indices, rng: np.random.Generator
) -> Iterator[Indices]:
    """Yield each step's subject, after subjects who meet have exchanged their remaining steps.

    Exchanging single transitions would be wrong: a subject's transitions would no longer form a
    sequence.
    """
    steps = np.arange(len(codes))
    for exchanged in within(steps, meetings(codes, times), rng):
        source = np.where(times > 0, exchanged[steps - 1], steps)
        for _ in range(int(times.max()).bit_length()):  # back to the first step, in doubling jumps
            source = source[source]
        yield subjects[source[exchanged]]


def avoiding(
    excluded: Mask,
    first: Indices,
    last: Indices,
    stretches: Indices,
    count: int,
    rng: np.random.Generator,
) -> Iterator[Indices]:
    """Yield `count` orders of the blocks of each stretch, with no excluded cell between two blocks.

    A block is one or more steps, and has a `first` and a `last` state. Each move reverses the
    order of the blocks in random pieces. The blocks at the ends of a stretch stay in place.
    """
    places = np.arange(len(first))

    def move(x: Indices) -> Indices:
        cuts = np.flatnonzero(rng.random(len(x) - 1) < 1 / 3)
        a, b = cuts[:-1:2], cuts[1::2] + 1  # each piece lies between an a and a b
        start, end = first[x], last[x]
        one_way = np.r_[0, excluded[end[1:], start[:-1]].cumsum()]
        allowed = (stretches[a] == stretches[b]) & (one_way[b - 1] == one_way[a + 1])
        allowed &= ~excluded[end[a], start[b - 1]] & ~excluded[end[a + 1], start[b]]
        a, b, mirror = a[allowed], b[allowed], np.zeros_like(places)
        mirror[a + 1], mirror[b] = a + b, -a - b
        mirror = mirror.cumsum()
        return x[np.where(mirror, mirror - places, places)]

    return _walk(places, move, count, rng)


def with_same_transitions(
    codes: Indices, stretches: Indices, count: int, rng: np.random.Generator
) -> Iterator[Indices]:
    """Yield `count` orders of the states that keep the transition counts of each stretch.

    Each move picks a state, and permutes the loops that lead from one visit of it to the next.
    """
    places, opens = np.arange(len(codes)), changes(stretches)

    def move(x: Indices) -> Indices:
        visits = x == x[rng.integers(len(x))]
        cuts = np.flatnonzero(visits | opens)
        is_loop = visits[cuts] & np.r_[~opens[cuts[1:]], False]
        groups = 2 * np.cumsum(~is_loop) + is_loop  # adjacent loops share a group
        order = np.argsort(groups + rng.random(len(cuts)) / 2)
        lengths = np.diff(cuts, append=len(x))[order]
        return x[places + np.repeat(cuts[order] - (lengths.cumsum() - lengths), lengths)]

    return _walk(codes, move, count, rng)


def _walk(
    data: Indices, move: Callable[[Indices], Indices], count: int, rng: np.random.Generator
) -> Iterator[Indices]:
    """Yield `count` points of a random walk that passes through the data.

    Each move is as likely as its reverse, and the data stand at a random place in the walk. So a
    test on these points keeps its level however slowly the walk mixes; only its power suffers.
    """
    before = int(rng.integers(count + 1))
    for length in before, count - before:
        x = data
        for _ in range(length):
            for _ in range(MOVES):
                x = move(x)
            yield x
