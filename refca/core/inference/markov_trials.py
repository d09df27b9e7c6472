"""The counts on which each of the four tests of sequences rests, as observed and as permuted.

Each function gives a `Trial`. `path` is the result of `analysed_path`, and `excluded` marks the
cells of the table of all states that the analysis leaves out.
"""

from collections.abc import Iterator

import numpy as np

from refca.core.arrays import Indices, Mask
from refca.core.data.sequences import Steps, changes
from refca.core.inference import shuffles

FEW_STRETCHES = 10  # up to which stationarity permutes whole paths; see docs/simulations.md
# The counts T[a, i, j] of a test, as the a, i and j of each transition.
Triples = tuple[Indices, Indices, Indices]
# The observed triples and the permuted ones; or the reason why the test does not apply.
Trial = tuple[Triples, Iterator[Triples]] | str


def analysed_path(steps: Steps, excluded: Mask) -> Steps:
    """Keep every `lag`-th step, and merge each run of a state whose repetition is excluded."""
    codes, subjects = (x[_ranks(steps.stretches) % steps.lag == 0] for x in steps.path)
    keep = changes(codes) | changes(subjects) | (codes < 0) | ~excluded[codes, codes]
    return Steps(codes[keep].astype(np.intp), subjects[keep].astype(np.intp), steps.states)


def dependence(steps: Steps, excluded: Mask, count: int, rng: np.random.Generator) -> Trial:
    """Permute the steps of each subject. Steps joined by an excluded transition move as a block."""
    (codes, subjects), lag = steps.path, steps.lag
    if np.bincount(subjects[codes >= 0]).max() < 3:
        return "no subject has 3 steps, so base rates cannot be told from dependence"
    joined = excluded[codes[:-1], codes[1:]] & (np.diff(steps.stretches) == 0)
    opens, closes = np.r_[True, ~joined], np.r_[~joined, True]
    first, last, stretches = codes[opens], codes[closes], steps.stretches[opens]
    places, starts = np.arange(len(first)), np.flatnonzero(stretches[:-lag] == stretches[lag:])
    if not steps.repeats:
        excluded = np.eye(len(excluded), dtype=bool)
    if not excluded.any():
        orders = shuffles.within(places, np.where(codes < 0, -1, subjects), rng)
    elif np.bincount(stretches).max() < 4:
        return "with cells excluded, it needs a sequence with 3 transitions in the other cells"
    else:
        orders = shuffles.avoiding(excluded, first, last, stretches, count, rng)

    def triples(x: Indices) -> Triples:
        return last[x[starts]], 0 * starts, first[x[starts + lag]]

    return triples(places), map(triples, orders)


def homogeneity(path: Steps, excluded: Mask, rng: np.random.Generator) -> Trial:
    """Let a be the subject, and let subjects who meet exchange their remaining steps."""
    codes, subjects, starts = path.codes, path.subjects, _tested(path, path.codes, excluded)
    if not 1 < changes(subjects[starts]).sum() < len(starts):
        return "it needs two subjects, and a subject with more than one transition"
    i, j = codes[starts], codes[starts + 1]
    owners = shuffles.crossed_over(codes, subjects, _ranks(subjects), rng)
    return (subjects[starts], i, j), ((a[starts], i, j) for a in owners)


def stationarity(path: Steps, excluded: Mask, count: int, rng: np.random.Generator) -> Trial:
    """Let a say whether a transition is early or late.

    In a few long sequences, one rare transition can decide which states occur late. Permuting
    single transitions ignores that and rejects too often, so there whole paths are permuted.
    """
    times, starts = _ranks(path.subjects), _tested(path, path.codes, excluded)
    if len(np.unique(times[starts])) < 2:
        return "it needs transitions at two different times"
    late = (times > min(np.median(times[starts]), times[starts].max() - 1)).astype(np.intp)

    def triples(x: Indices) -> Triples:
        at = _tested(path, x, excluded)
        return late[at], x[at], x[at + 1]

    if changes(path.stretches[starts]).sum() > FEW_STRETCHES:
        return _given_the_state(*triples(path.codes), rng)
    paths = shuffles.with_same_transitions(path.codes, path.stretches, count, rng)
    return triples(path.codes), map(triples, paths)


def order(path: Steps, excluded: Mask, rng: np.random.Generator) -> Trial:
    """Let a be the state before i."""
    codes, starts = path.codes, _tested(path, path.codes, excluded)
    second = starts[np.isin(starts - 1, path.starts)]
    if not len(second):
        return "no sequence has two transitions in a row"
    return _given_the_state(codes[second - 1], codes[second], codes[second + 1], rng)


def comparable_share(path: Steps) -> float:
    """The share of the transitions in the largest group of subjects who are linked by meetings."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    subjects, size = path.subjects[path.starts], path.subjects.max() + 1
    meetings = size + shuffles.meetings(path.codes, _ranks(path.subjects))
    nodes = (meetings.max() + 1,) * 2
    graph = csr_array((np.ones(len(subjects)), (subjects, meetings[path.starts])), nodes)
    groups = connected_components(graph, directed=False)[1][subjects]
    return float(np.bincount(groups).max() / len(groups))


def _tested(path: Steps, codes: Indices, excluded: Mask) -> Indices:
    """The steps at which a transition in a cell that is not excluded starts."""
    return path.starts[~excluded[codes[path.starts], codes[path.starts + 1]]]


def _given_the_state(a: Indices, i: Indices, j: Indices, rng: np.random.Generator) -> Trial:
    """Permute j among the transitions that start from the same state i."""
    return (a, i, j), ((a, i, permuted) for permuted in shuffles.within(j, i, rng))


def _ranks(groups: Indices) -> Indices:
    """0, 1, 2, ... along each run of equal values."""
    return np.arange(len(groups)) - np.searchsorted(groups, groups)
