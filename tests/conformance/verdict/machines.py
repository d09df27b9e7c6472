"""How far digits fall between machines, which OpenBLAS's kernels for four processors stand for.

Each further argument is the Python of another environment with refca's dependencies:
  python -m tests.conformance.verdict.machines [PYTHON ...]
"""

import json
import os
import subprocess
import sys
from itertools import permutations

from refca.conformance.verdict.baseline import fall

KERNELS = ("SkylakeX", "Haswell", "Sandybridge", "Nehalem")  # the first needs AVX-512
ADAPTERS = ("refca", "tests.conformance.textbook:solve", "prince", "scikit-bio", "statsmodels")


def digits(python, kernel, adapter):
    """By case and quantity; none where the package is not installed."""
    line = [python, "-m", "refca", "verify", adapter, "--json"]
    done = subprocess.run(line, env=os.environ | {"OPENBLAS_CORETYPE": kernel}, capture_output=True)
    cases = json.loads(done.stdout)["cases"] if done.stdout else []
    return {(x["id"], name): y["digits"] for x in cases for name, y in x["quantities"].items()}


if __name__ == "__main__":
    machines = [(sys.executable, x) for x in KERNELS] + [(x, KERNELS[1]) for x in sys.argv[1:]]
    for adapter in ADAPTERS:
        runs = [found for machine in machines if (found := digits(*machine, adapter))]
        falls = [(fall(*k, a[k], b[k]), k) for a, b in permutations(runs, 2) for k in a if k in b]
        if falls:
            most, where = max(falls)
            print(f"{adapter}: {len(runs)} runs of {len(runs[0])} scores; {most:.1f} in {where}")
