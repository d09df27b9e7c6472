"""Tell whether an implementation of correspondence analysis is right.

It is given each case as a dict, or as a line of JSON, and answers with any of the quantities, or
with None (null) for a method that it does not offer:

  def solve(case):
      if case["method"] != "ca":
          return None
      result = my_ca(case["counts"], case["n_dims"])
      return {"singular_values": ..., "row_coordinates": ..., "col_coordinates": ...}

examples:
  refca verify my_module:solve --suite papers
  refca verify my_module:solve --write-baseline baseline.json     once; then, in CI:
  refca verify my_module:solve --baseline baseline.json
  refca verify my_module:solve --python old/venv     a package in another environment
  refca verify --command "Rscript adapter.R" --junit report.xml
  refca verify --results work --digits 3     after: refca cases export work
  refca verify prince

The exit status is 0 if it passes, 1 if a case fails or nothing is checked, 2 if it cannot start.
"""

import argparse
import os
import shlex
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from refca import InputError
from refca.cli.cases import add_selection, selected
from refca.cli.progress import progress
from refca.conformance import adapters
from refca.conformance.cases import Case
from refca.conformance.grading.digits import DIGITS, check_digits
from refca.conformance.outcomes import Outcome, examine
from refca.conformance.running.results import Results
from refca.conformance.running.runners import TIMEOUT, Runner, runner_for
from refca.conformance.verdict.baseline import baseline_text, read_baseline
from refca.conformance.verdict.junit import junit
from refca.conformance.verdict.known import KnownFailures, known_text, read_known
from refca.conformance.verdict.report import Report, was_checked
from refca.core.messages import for_command, option
from refca.output import to_json, write_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    way = parser.add_mutually_exclusive_group(required=True)
    way.add_argument(
        "function",
        nargs="?",
        metavar="MODULE:FUNCTION",
        help=f"a Python function, or one of the packages {', '.join(adapters.NAMES)}",
    )
    way.add_argument("--command", help="a program that speaks JSON lines; no shell reads it")
    way.add_argument("--results", metavar="DIR", help="an exported folder, with answers filled in")
    add_selection(parser)
    add = parser.add_argument
    add("--digits", type=float, default=DIGITS, help="correct digits to ask for (%(default)s)")
    add("--timeout", type=float, default=TIMEOUT, help="seconds for a case (%(default)g)")
    add("--python", metavar="PATH", help="the interpreter or environment of MODULE:FUNCTION")
    add("--baseline", metavar="FILE", help="fail if a case, a quantity or digits were lost")
    add("--write-baseline", metavar="FILE", help="record quantities and digits in a new file")
    add("--known-failures", metavar="FILE", help="cases that are expected to fail")
    add("--write-known-failures", metavar="FILE", help="list this run's failures in a new file")
    add("--junit", metavar="FILE", help="write a JUnit XML report too")
    add("-v", "--verbose", action="store_true", help="show every case, and every failure in full")


def run(args: argparse.Namespace) -> int:
    with for_command():
        check_digits(args.digits)
        _check_outputs(args)
        known = KnownFailures() if args.known_failures is None else read_known(args.known_failures)
        cases = selected(args)
        recorded = {} if args.baseline is None else read_baseline(args.baseline, cases)
        name, runner = _runner(args)
    notes: list[str] = []
    if isinstance(runner, Results):
        cases, notes = [x for x in cases if x.id in runner.ids or x.id in recorded], runner.notes
        if not cases:
            raise InputError(f"{args.results} holds none of the chosen cases; see its cases.csv")
    outcomes, seconds = _examined(runner, cases, args.digits)
    if args.write_baseline and not any(map(was_checked, outcomes)):
        notes.append(f"{args.write_baseline} was not written, as it would guard nothing")
    report = Report(name, args.digits, outcomes, known, recorded, tuple(notes))
    try:  # the files first, as the output may be a closed pipe
        if args.junit:
            write_file(args.junit, junit(report, seconds))
        if args.write_known_failures:
            write_file(args.write_known_failures, known_text(outcomes))
        if args.write_baseline and report.checked:
            write_file(args.write_baseline, baseline_text(outcomes))
    finally:
        print(to_json(report.as_json()) if args.json else report.as_text(args.verbose))
    return 0 if report.passed else 1


def _check_outputs(args: argparse.Namespace) -> None:
    """Refuse now what would otherwise be lost after a long run."""
    taken: dict[Path, str] = {}
    for name in "known_failures", "baseline", "write_known_failures", "write_baseline", "junit":
        if not (path := getattr(args, name)):
            continue
        if name.startswith("write") and Path(path).exists():
            raise InputError(f"{path} exists; remove it, or name a new file")
        if (other := taken.setdefault(Path(path).resolve(), name)) != name:
            raise InputError(f"{option(name, path)} is the file of {option(other)}; name another")
    if args.junit and (path := Path(args.junit)).exists() and not _is_report(path):
        raise InputError(f"--junit {path} exists and is no report; name another file")


def _is_report(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return path.suffix.lower() == ".xml" or file.read(5) in (b"", b"<?xml")


def _runner(args: argparse.Namespace) -> tuple[str, Runner]:
    if args.python is not None and ":" not in (args.function or ""):
        raise InputError("--python is for MODULE:FUNCTION; name your adapter so, or leave it out")
    if args.results is not None:
        return args.results, Results(args.results)
    if args.command is not None:
        try:  # a backslash is part of a path on Windows
            words = shlex.split(args.command.replace("\\", "\\\\" if os.name == "nt" else "\\"))
        except ValueError as error:
            raise InputError(f"cannot split --command ({error}); check its quotes") from None
        return args.command, runner_for(words, args.timeout)
    if args.function in adapters.NAMES:
        adapter = adapters.find(args.function)
        return f"{adapter.name} {adapter.version}", runner_for(adapter, args.timeout)
    return args.function, runner_for(args.function, args.timeout, args.python)


def _examined(
    runner: Runner, cases: list[Case], digits: float
) -> tuple[list[Outcome], dict[str, float]]:
    """The outcomes, and the seconds that each case took."""
    outcomes: list[Outcome] = []
    seconds = {}
    with _exit_on_signals(), closing(runner), progress() as step:
        for number, case in enumerate(cases, 1):
            failed = sum(outcome.status == "fail" for outcome in outcomes)
            step(f"case {number} of {len(cases)}, {failed} failed: {case.id}")
            began = time.perf_counter()
            outcomes.append(examine(runner, case, digits))
            seconds[case.id] = time.perf_counter() - began
    return outcomes, seconds


@contextmanager
def _exit_on_signals() -> Iterator[None]:
    """A cancelled job or a closed terminal then ends the implementation's process first."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM):
                if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
                    before = signal.signal(number, lambda number, _: sys.exit(128 + number))
                    stack.callback(signal.signal, number, before)
        yield
