"""Simulate how often a v-test passes ±1.96 for a category that is unrelated to the dimension.

    python -m tests.simulations.v_tests [SAMPLES]

This prints the table in docs/supplementary-variables.md. The exit status is 1 if the effective
v-test rejects outside 3 to 7%, by more than chance explains, in a design that gets no warning.
"""

import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import refca

SAMPLES, TARGET = 500, (0.03, 0.07)
GROUPS = 8  # independent supplementary variables in each sample


def lognormal(sigma, mean=1.0):
    """Weights that are unrelated to everything else."""
    return lambda rng, n: mean * rng.lognormal(-(sigma**2) / 2, sigma, n)


def one_heavy(rng, n):
    return np.r_[n / 4, np.ones(n - 1)]


EQUAL = lognormal(0)


@dataclass(frozen=True)
class Design:
    """A sample of `n` cases with five answers that share a normal trait.

    The supplementary category holds the fraction `share` of the population, in which it is
    independent of the trait. `chance(trait, member)` is the probability of being sampled, and
    each weight is divided by it.
    """

    n: int = 500
    weights: Callable = EQUAL
    share: float = 0.3
    chance: Callable | None = None
    cuts: tuple[float, ...] = (-0.6, 0.6)  # turn a noisy copy of the trait into an answer
    qha: bool = False


DESIGNS = {
    "no weights": Design(),
    "σ = 0.5, mean weight 1000": Design(weights=lognormal(0.5, 1000)),
    "σ = 1": Design(weights=lognormal(1)),
    "σ = 2": Design(weights=lognormal(2)),
    "σ = 1, 50 cases": Design(50, lognormal(1)),
    "σ = 1, a category of 2%": Design(weights=lognormal(1), share=0.02),
    "σ = 1, rare answers": Design(weights=lognormal(1), cuts=(2.2,)),
    "σ = 1, harmonic analysis": Design(weights=lognormal(1), qha=True),
    "one case has a fifth of the weight": Design(weights=one_heavy),
    "the category is oversampled 5 times": Design(chance=lambda t, g: np.where(g, 1, 0.2)),
    "high scores are oversampled 5 times": Design(chance=lambda t, g: np.where(t > 1, 1, 0.2)),
    "both are oversampled 2.5 times": Design(
        chance=lambda t, g: np.where(g, 1, 0.4) * np.where(t > 1, 1, 0.4)
    ),
}
# These break the assumption that the note on effective v-tests states. They do not set the status.
BEYOND_THE_ASSUMPTION = {
    "members with high scores are undersampled 10 times": Design(
        share=0.1, chance=lambda t, g: np.where(g & (t > 1), 0.1, 1)
    ),
}


def sample(design, rng):
    """The answers, the weights, and the membership of `GROUPS` categories or of one."""
    trait = rng.standard_normal(10 * design.n)
    member = rng.random((len(trait), 1 if design.chance else GROUPS)) < design.share
    chance = design.chance(trait, member[:, 0]) if design.chance else np.ones(len(trait))
    drawn = np.flatnonzero(rng.random(len(trait)) < chance)[: design.n]
    answers = np.digitize(trait[drawn, None] + rng.standard_normal((design.n, 5)), design.cuts)
    return answers, design.weights(rng, design.n) / chance[drawn], member[drawn]


def rejections(design, samples, rng):
    """The rejection rates of `v_tests` and `effective_v_tests`, and the rate of warnings."""
    found = []
    for _ in range(samples * (4 if design.chance else 1)):
        answers, weights, member = sample(design, rng)
        if design.qha:
            histories = refca.Histories.from_sequences(answers)
            solution = refca.qha(histories, periods="exact", weights=weights, n_dims=1)
        else:
            solution = refca.mca(answers, weights=weights, n_dims=1)
        with warnings.catch_warnings(record=True, action="always") as caught:
            placed = solution.supplementary_categories(member)
        inside = [label.endswith("True") for label in placed.labels]
        tests = np.hstack([placed.v_tests, placed.effective_v_tests])[inside]
        warned = any(warning.message.kind == "heavy-case" for warning in caught)
        found += [[*rejected, warned] for rejected in abs(tests) > 1.96]
    return *np.mean(found, axis=0), len(found)


def main(samples=SAMPLES):
    warnings.simplefilter("ignore", refca.RefcaWarning)
    print("| design | `v_tests` | `effective_v_tests` | warned |\n|---|--:|--:|--:|")
    missed = False
    for name, design in (DESIGNS | BEYOND_THE_ASSUMPTION).items():
        plain, effective, warned, count = rejections(design, samples, np.random.default_rng(0))
        print(f"| {name} | {plain:.1%} | {effective:.1%} | {warned:.0%} |", flush=True)
        nearest = np.clip(effective, *TARGET)
        outside = abs(effective - nearest) > 2 * np.sqrt(nearest * (1 - nearest) / count)
        missed |= outside and warned < 0.8 and name in DESIGNS
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
