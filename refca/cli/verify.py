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
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from refca import InputError
from refca.cli.cases import add_selection, selected
from refca.cli.progress import progress
from refca.conformance import adapters
from refca.conformance.asking.results import Results
from refca.conformance.asking.runners import TIMEOUT, Runner, runner_for
from refca.conformance.cases import Case
from refca.conformance.grading.digits import DIGITS, check_digits
from refca.conformance.outcomes import Outcome, examine
from refca.conformance.verdict.known import excused, known_text, read_known, strangers
from refca.conformance.verdict.report import Report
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
    option = parser.add_argument
    option("--digits", type=float, default=DIGITS, help="correct digits to ask for (%(default)s)")
    option("--timeout", type=float, default=TIMEOUT, help="seconds for a case (%(default)g)")
    option("--known-failures", metavar="FILE", help="cases that are expected to fail")
    option("--write-known-failures", metavar="FILE", help="list this run's failures in a new file")
    option("--junit", metavar="FILE", help="write a JUnit XML report too")
    option(
        "-v", "--verbose", action="store_true", help="show every case, and every failure in full"
    )


def run(args: argparse.Namespace) -> int:
    check_digits(args.digits)
    _check_outputs(args)
    known = {} if args.known_failures is None else read_known(args.known_failures)
    cases, notes = selected(args), strangers(known)
    name, runner = _runner(args)
    if isinstance(runner, Results):
        cases, notes = [case for case in cases if case.id in runner.ids], notes + runner.notes
        if not cases:
            raise InputError(f"{args.results} holds none of the chosen cases; see its cases.csv")
    outcomes = _examined(runner, cases, args.digits)
    report = Report(name, args.digits, [excused(x, known) for x in outcomes], tuple(notes))
    print(to_json(report.as_json()) if args.json else report.as_text(args.verbose))
    if args.junit:
        write_file(args.junit, report.as_junit())
    if args.write_known_failures:
        write_file(args.write_known_failures, known_text(outcomes))
    return 0 if report.passed else 1


def _check_outputs(args: argparse.Namespace) -> None:
    """Refuse now what would otherwise be lost after a long run."""
    if args.write_known_failures and Path(args.write_known_failures).exists():
        raise InputError(f"{args.write_known_failures} exists; remove it, or name a new file")
    if not args.junit:
        return
    junit = Path(args.junit)
    others = [Path(x).resolve() for x in (args.known_failures, args.write_known_failures) if x]
    if junit.resolve() in others:
        raise InputError(f"--junit {junit} is the file of known failures; name another")
    if junit.exists() and not (junit.is_file() and _is_report(junit)):
        raise InputError(f"--junit {junit} exists and is no report; name another file")


def _is_report(path: Path) -> bool:
    with path.open("rb") as file:
        return path.suffix.lower() == ".xml" or file.read(5) in (b"", b"<?xml")


def _runner(args: argparse.Namespace) -> tuple[str, Runner]:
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
    return args.function, runner_for(args.function, args.timeout)


def _examined(runner: Runner, cases: list[Case], digits: float) -> list[Outcome]:
    outcomes: list[Outcome] = []
    with _exit_on_sigterm(), closing(runner), progress() as step:
        for number, case in enumerate(cases, 1):
            failed = sum(outcome.status == "fail" for outcome in outcomes)
            step(f"case {number} of {len(cases)}, {failed} failed: {case.id}")
            outcomes.append(examine(runner, case, digits))
    return outcomes


@contextmanager
def _exit_on_sigterm() -> Iterator[None]:
    """A cancelled CI job then ends the implementation's process too."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
