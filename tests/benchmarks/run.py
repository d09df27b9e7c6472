"""Time, peak memory and correct digits of refca beside its peers, as a Markdown table.

    python tests/benchmarks/run.py [WORD ...]     # the works whose name has one of the words

Each contender runs in a process of its own. Needs the `peers` extra, R, and Linux or macOS.
"""

import json
import os
import platform
import resource
import subprocess
import sys
import time
from importlib.metadata import version

import numpy as np
from works import WORKS

REPEATS = 5


def measure(work, name):
    """The least time of a few runs, the peak memory of this process, and the result."""
    make, contenders = WORKS[work]
    run = contenders[name](make())
    if not callable(run):
        return run[0], None, run[1]
    times = []
    while len(times) < REPEATS and (len(times) < 2 or sum(times) < 10):
        start = time.perf_counter()
        result = run()
        times.append(time.perf_counter() - start)
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    return min(times), peak, np.asarray(result).tolist()


def digits(result, reference):
    return -np.log10(max(np.abs(np.divide(result, reference) - 1).max(), 1e-16))


def import_time(modules):
    code = f"import time; t = time.perf_counter(); import {modules}; print(time.perf_counter() - t)"
    return min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(9))


def main(words):
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "prince")
    )
    machine = f"{platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}; Python {platform.python_version()}, {packages}")
    print(
        "\n| work | by | seconds | × refca's time | peak MB | digits |\n|---|---|--:|--:|--:|--:|"
    )
    for work, (_, contenders) in WORKS.items():
        if words and not any(word in work for word in words):
            continue
        command = [sys.executable, __file__, "--one", work]
        rows = {name: json.loads(subprocess.check_output([*command, name])) for name in contenders}
        *_, last = rows
        for name, (seconds, peak, result) in rows.items():
            cells = [
                work if name == "refca" else "",
                name,
                f"{seconds:.3g}",
                "" if name == "refca" else f"{seconds / rows['refca'][0]:.1f}",
                f"{peak / 1e6:.0f}" if peak else "",
                "" if name == last else f"{digits(result, rows[last][2]):.1f}",
            ]
            print(f"| {' | '.join(cells)} |", flush=True)
    if not words or "import" in words:
        ours, base = import_time("refca"), import_time("numpy, scipy.linalg")
        print(f"| import | refca | {ours:.3g} | | | |")
        print(f"| | numpy and scipy.linalg | {base:.3g} | {base / ours:.1f} | | |")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        print(json.dumps(measure(*sys.argv[2:])))
    else:
        main(sys.argv[1:])
