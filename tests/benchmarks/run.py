"""Time, peak memory and correct digits of refca beside its peers.

    python tests/benchmarks/run.py             # all benchmarks; rewrites docs/speed.md
    python tests/benchmarks/run.py TEXT ...    # only prints those with a TEXT in their name

Needs Linux, R, and the extra `peers`.
"""

import json
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from importlib.metadata import distributions
from pathlib import Path

import numpy as np
from calls import CALLS
from commands import COMMANDS, FILES

PAGE = Path(__file__).parents[2] / "docs" / "speed.md"
MOST_RUNS, ENOUGH_SECONDS = 5, 3
MEMORY_CAP = 6 * 10**9  # bytes of address space
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}
PACKAGES = {"pandas", "pyarrow", "openpyxl", "python-calamine", "prince"}


def quickest(run):
    """Call `run` a few times, and return the fastest result. A result starts with its seconds."""
    runs = [run()]
    while len(runs) < MOST_RUNS and sum(seconds for seconds, *_ in runs) < ENOUGH_SECONDS:
        runs.append(run())
    return min(runs, key=lambda results: results[0])


def process(*arguments):
    """Run Python with limited memory; return seconds, processor seconds, peak MB and its output.

    A child's peak starts from the size of its parent, so all large work is left to children.
    """
    with tempfile.TemporaryFile() as printed, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        child = subprocess.Popen(
            [sys.executable, *arguments],
            stdout=printed,
            stderr=errors,
            env=os.environ | ONE_THREAD,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP)),
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds, child.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        printed.seek(0), errors.seek(0)
        if child.returncode:
            raise ChildProcessError(f"exit status {child.returncode}\n{errors.read().decode()}")
        head = printed.read(2**16).decode(errors="replace")
    return seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, head


def write_input(folder, name):
    """In a child: write one of the files."""
    lines = FILES[name]()
    (lines.to_excel if name.endswith(".xlsx") else lines.to_csv)(Path(folder, name), index=False)


def time_call(benchmark, name):
    """In a child: print the processor seconds of one program, and its result."""
    make, programs = CALLS[benchmark]
    call = programs[name](make())

    def run():
        start = time.process_time()
        result = call()
        return time.process_time() - start, np.asarray(result).tolist()

    print(json.dumps(quickest(run) if callable(call) else call))


def command_rows(benchmark, folder):
    file, programs = COMMANDS[benchmark]
    if file and not Path(folder, file).exists():
        process(__file__, "--write", folder, file)
    path = [Path(folder, file)] if file else []
    runs = {name: quickest(lambda a=a: process(*a, *path)) for name, a in programs.items()}
    inertias = {tuple(re.findall(r"Total inertia = \S+", run[-1])) for run in runs.values()}
    if file and len(runs) > 1 and (len(inertias) > 1 or inertias == {()}):
        raise ChildProcessError(f"the programs do not print one total inertia: {inertias}")
    for name, (seconds, processor, peak, _) in runs.items():
        ratio = seconds / runs["refca"][0]
        yield *_first_cells(benchmark, name, seconds, ratio), f"{processor:.3g}", f"{peak:.0f}"


def call_rows(benchmark):
    runs = {}
    for name in CALLS[benchmark][1]:
        *_, peak, printed = process(__file__, "--call", benchmark, name)
        runs[name] = *json.loads(printed), peak
    *_, last = runs
    for name, (seconds, result, peak) in runs.items():
        error = max(np.abs(np.divide(result, runs[last][1]) - 1).max(), 1e-16)
        yield (
            *_first_cells(benchmark, name, seconds, seconds / runs["refca"][0]),
            "" if name.startswith("R ") else f"{peak:.0f}",
            "" if name == last else f"{-np.log10(error):.1f}",
        )


def _first_cells(benchmark, name, seconds, ratio):
    ours = name == "refca"
    return benchmark if ours else "", name, f"{seconds:.3g}", "" if ours else f"{ratio:.2f}"


def measured(benchmarks, head, rows_of, failed):
    """The rows of these benchmarks, shown as they come. One that fails is added to `failed`."""
    rows = []
    if benchmarks:
        print(*head, sep=" | ")
    for benchmark in benchmarks:
        try:
            for row in rows_of(benchmark):
                print(f"{row[0]:50} {row[1]:16}", *(f"{cell:>9}" for cell in row[2:]), flush=True)
                rows.append(row)
        except ChildProcessError as error:
            print(f"{benchmark}: {error}", file=sys.stderr)
            failed.append(benchmark)
    return rows


def setting():
    """The processor, and the versions of the peers."""
    processor = re.search(r"model name\s*: (.*)|$", Path("/proc/cpuinfo").read_text())[1]
    found = sorted({f"{d.name} {d.version}" for d in distributions() if d.name in PACKAGES})
    r = subprocess.check_output(["Rscript", "-e", "cat(format(getRversion()))"], text=True)
    return (
        f"The machine has {os.cpu_count()} cores ({processor}). Peers: {', '.join(found)}, R {r}."
    )


def main(texts):
    commands, calls = (
        [
            benchmark
            for benchmark in benchmarks
            if not texts or any(text in benchmark for text in texts)
        ]
        for benchmarks in (COMMANDS, CALLS)
    )
    if not commands + calls:
        sys.exit("\n".join([__doc__, "The benchmarks:", *COMMANDS, *CALLS]))
    start = ["benchmark", "program", "seconds", "× refca's"]
    heads = [*start, "processor seconds", "peak MB"], [*start, "peak MB", "digits"]
    failed = []
    with tempfile.TemporaryDirectory() as folder:
        of_commands = measured(
            commands, heads[0], lambda benchmark: command_rows(benchmark, folder), failed
        )
    of_calls = measured(calls, heads[1], call_rows, failed)
    if failed:
        sys.exit(f"Nothing was written, as these failed: {'; '.join(failed)}")
    if texts:
        return 0
    from refca.conformance import markdown  # only now: it would add to every child's peak

    blocks = [
        f"Measured with {markdown.machine()}. {setting()}",
        "### From a file to the answer",
        markdown.table(heads[0], of_commands),
        "### Calls in Python",
        markdown.table(heads[1], of_calls),
    ]
    return markdown.rewrite(__doc__, lambda: blocks, [str(PAGE)])


if __name__ == "__main__":
    in_child = {"--write": write_input, "--call": time_call}
    if len(sys.argv) > 1 and sys.argv[1] in in_child:
        in_child[sys.argv[1]](*sys.argv[2:])
    else:
        sys.exit(main(sys.argv[1:]))
