"""Simulate every test and region, and print the tables of docs/simulations.md.

    python -m tests.simulations.run [markov] [tables] [sparse] [regions] [pure] [--share 0.1]

It exits with 1 if a design misses its target, by more than chance explains, without a warning.
"""

import argparse
import sys
import warnings

import numpy as np

import refca
from tests.simulations import cover, levels

LEVEL, COVER = (0.03, 0.07), (0.92, 0.97)


def markov(share):
    yield ["sequences", *levels.TESTS, "warned"]
    samples, few = round(800 * share), round(50 * share)
    for name, design in levels.DESIGNS.items():
        rng = np.random.default_rng(0)
        rates = levels.markov_rejections(design, "chain", samples, rng)
        own = levels.markov_rejections(design, "base rates", samples, rng)
        rates["dependence"] = own["dependence"]
        power = [levels.markov_rejections(design, x, few, rng)[x] for x in levels.TESTS]
        cells = [judged(rates[x], LEVEL, samples, rates["warned"]) for x in levels.TESTS]
        cells = [x and f"{x} ({p:.0%})" for x, p in zip(cells, power, strict=True)]
        yield [name, *cells, f"{rates['warned']:.0%}"]


def tables(share):
    yield ["test and table", "`p_value`", "`p_value_adjusted`", "warned"]
    samples, few = round(2000 * share), round(200 * share)
    for name, (test, draw) in levels.TABLES.items():
        rng = np.random.default_rng(0)
        plain, adjusted, warned = levels.table_rejections(test, draw, 0, samples, rng)
        power = levels.table_rejections(test, draw, levels.EFFECT, few, rng)
        cells = f"{plain:.1%}", judged(adjusted, LEVEL, samples, warned)
        yield [name, *map("{} ({:.0%})".format, cells, power), f"{warned:.0%}"]


def sparse(share):
    yield ["model and table", "`p_value_adjusted`", "`simulated_p_value`", "warned"]
    samples, few = round(1000 * share), round(100 * share)
    for name, (model, draw) in levels.SPARSE.items():
        rng = np.random.default_rng(0)
        adjusted, simulated, warned = levels.sparse_rejections(model, draw, 0, samples, rng)
        power = levels.sparse_rejections(model, draw, 1, few, rng)[1]
        cell = f"{judged(simulated, LEVEL, samples, 0)} ({power:.0%})"  # no warning excuses it
        yield [name, judged(adjusted, LEVEL, samples, warned), cell, f"{warned:.0%}"]


def pure(share):
    yield ["map and first row", "coverage of that row", "warned"]
    samples = round(200 * share)
    for name, design in cover.PURE_ROWS.items():
        options = {"samples": samples, "replicates": 149, "rng": np.random.default_rng(0)}
        row, _, _, warned = cover.cover(*design(), **options, rows=0, kind="pure-points")
        yield [name, judged(row, COVER, samples, warned), f"{warned:.0%}"]


def regions(share):
    yield ["map and data", "rows", "columns", "singular values", "warned"]
    samples = round(200 * share)
    for name, design in cover.DESIGNS.items():
        rng = np.random.default_rng(0)
        *shares, warned = cover.cover(*design(), samples=samples, replicates=149, rng=rng)
        yield [name, *(judged(x, COVER, samples, warned) for x in shares), f"{warned:.0%}"]


def judged(rate, target, samples, warned):
    """A rate as text: bold if off target, and MISS unless chance or a warning excuses that."""
    if np.isnan(rate):
        return ""
    nearest = np.clip(rate, *target)
    clear = abs(rate - nearest) > 2 * np.sqrt(nearest * (1 - nearest) / samples)
    text = f"{rate:.1%}" if abs(rate - nearest) < 5e-4 else f"**{rate:.1%}**"
    return f"{text} MISS" if clear and warned < 0.8 else text


def main():
    parts = {part.__name__: part for part in (markov, tables, sparse, regions, pure)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; by default all")
    parser.add_argument("--share", type=float, default=1.0, help="of the usual number of samples")
    args, missed = parser.parse_args(), False
    if unknown := set(args.parts) - set(parts):
        parser.error(f"there is no part {min(unknown)!r}")
    warnings.simplefilter(
        "ignore", refca.RefcaWarning
    )  # of rows and columns that a sample left empty
    for name in args.parts or parts:
        for k, cells in enumerate(parts[name](args.share)):
            print(f"| {' | '.join(cells)} |", flush=True)
            if not k:
                print("|---|" + "--:|" * (len(cells) - 1))
            missed |= any("MISS" in cell for cell in cells)
        print()
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
