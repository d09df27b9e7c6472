"""Rearrangements of sequences, each as likely as the data if the null hypothesis holds."""

from collections.abc import Iterator

import numpy as np

from refca.core.arrays import Indices

SWEEPS = 4  # of the walk, between two orders


def within(values: Indices, groups: Indices, rng: np.random.Generator) -> Iterator[Indices]:
    """The values, permuted within each group, without end."""
    back = np.argsort(np.argsort(groups, kind="stable"))
    while True:
        yield values[np.argsort(groups + rng.random(len(groups)) / 2)[back]]


def crossed_over(
    codes: Indices, subjects: Indices, times: Indices, rng: np.random.Generator
) -> Iterator[Indices]:
    """Each step's subject, after those in one state at one time have traded their futures.

    Trading single transitions would not do: the subjects' steps would no longer link up.
    """
    steps = np.arange(len(codes))
    meetings = np.unique(times * (codes.max() + 2) + codes, return_inverse=True)[1]
    for traded in within(steps, meetings, rng):
        source = np.where(times > 0, traded[steps - 1], steps)
        for _ in range(int(times.max()).bit_length()):  # back to the first step, in doubling jumps
            source = source[source]
        yield subjects[source[traded]]


def without_repeats(
    codes: Indices, stretches: Indices, count: int, rng: np.random.Generator
) -> Iterator[Indices]:
    """So many other orders of each stretch, with the same ends and still without a repeat.

    A random walk turns pieces round. Each turn is as likely as its undoing, and the data stand at
    a random place in the walk, so the p holds however slowly it mixes.
    """
    steps, before = np.arange(len(codes)), int(rng.integers(count + 1))
    for length in before, count - before:
        x = codes
        for _ in range(length):
            for _ in range(SWEEPS):
                cuts = np.flatnonzero(rng.random(len(x) - 1) < 1 / 3)
                a, b = cuts[:-1:2], cuts[1::2] + 1  # each piece lies between an a and a b
                fits = (stretches[a] == stretches[b]) & (x[a] != x[b - 1]) & (x[b] != x[a + 1])
                a, b, mirror = a[fits], b[fits], np.zeros_like(steps)
                mirror[a + 1], mirror[b] = a + b, -a - b
                mirror = mirror.cumsum()
                x = x[np.where(mirror, mirror - steps, steps)]
            yield x
