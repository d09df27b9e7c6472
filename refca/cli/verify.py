"""Check whether an implementation of correspondence analysis gives the right numbers.

You write an adapter. It receives each case as a dict (or as a line of JSON), and returns any of
the quantities that your package computes, or None (null) for a case that it does not offer:

  def solve(case):
      if case["method"] != "ca":
          return None
      result = my_ca(case["counts"], case["n_dims"])
      return {"singular_values": ..., "row_coordinates": ..., "col_coordinates": ...}

Failures are grouped into findings, each of one kind: wrong, error, convention or imprecise.

examples:
  refca verify my_module:solve --suite papers
  refca verify my_module:solve --random 300          add 300 generated cases for each method
  refca verify my_module:solve --write-baseline baseline.json     once; then, in CI:
  refca verify my_module:solve --baseline baseline.json
  refca verify my_module:solve --python old/venv     a package in another environment
  refca verify --command "Rscript adapter.R" --junit report.xml
  refca verify --results work --digits 3             after: refca cases export work
  refca verify prince

The exit status is 0 if the run passes, 1 if a case fails or nothing is checked, and 2 if the run
cannot start.
"""

import argparse
import os
import shlex
import time
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from refca import InputError
from refca.cli.cases import add_selection, selected
from refca.cli.progress import progress
from refca.conformance import adapters, generated
from refca.conformance.cases import Case, load
from refca.conformance.grading.digits import DIGITS, check_digits
from refca.conformance.grading.quantities import QUANTITIES
from refca.conformance.outcomes import Outcome, examine
from refca.conformance.running.results import Results
from refca.conformance.running.runners import TIMEOUT, Runner, runner_for
from refca.conformance.verdict.baseline import baseline_text
from refca.conformance.verdict.findings import shrunk
from refca.conformance.verdict.job import read_job
from refca.conformance.verdict.junit import junit
from refca.conformance.verdict.known import known_text
from refca.conformance.verdict.report import DETAILED, Report
from refca.core.messages import for_command, option
from refca.output import to_json, write_file

TRIALS = 30  # a method is taken as not offered if this many generated cases are all declined
UNEXPLAINED = 20  # after this many failures without a cause in a row, none is looked for


def add_arguments(parser: argparse.ArgumentParser) -> None:
    way = parser.add_mutually_exclusive_group(required=True)
    way.add_argument(
        "function",
        nargs="?",
        metavar="MODULE:FUNCTION",
        help=f"your adapter in Python, or a built-in one: {', '.join(adapters.NAMES)}",
    )
    way.add_argument("--command", help="an adapter that reads and writes JSON lines (no shell)")
    way.add_argument("--results", metavar="DIR", help="an exported folder, with answers filled in")
    add_selection(parser)
    add = parser.add_argument
    add("--random", type=int, metavar="N", help="add N generated cases for each offered method")
    add("--seed", type=int, metavar="S", help="the seed of the generated cases (default: 0)")
    add("--digits", type=float, default=DIGITS, help="correct digits to require (default: 8)")
    add("--timeout", type=float, default=TIMEOUT, help="seconds for each case (default: 60)")
    add("--python", metavar="PATH", help="the interpreter or environment of MODULE:FUNCTION")
    add("--baseline", metavar="FILE", help="fail if a case, a quantity or digits were lost")
    add("--write-baseline", metavar="FILE", help="record the quantities and digits in a new file")
    add("--known-failures", metavar="FILE", help="a list of cases that are expected to fail")
    add("--write-known-failures", metavar="FILE", help="list this run's failures in a new file")
    add("--junit", metavar="FILE", help="also write the report as JUnit XML")
    add("-v", "--verbose", action="store_true", help="show every case as well as the findings")


def run(args: argparse.Namespace) -> int:
    with for_command():
        check_digits(args.digits)
        _check_outputs(args)
        name, runner = _runner(args)
        folders = {name: runner.edition} if isinstance(runner, Results) else {}
        job = read_job(args.edition, args.known_failures, args.baseline, folders)
        cases = selected(args, job.edition, _generated(args, job.edition))
        job.check_baseline(cases)
        notes: list[str] = []
        if isinstance(runner, Results):
            cases = [x for x in cases if x.id in runner.ids or x.id in job.baseline]
            notes += runner.notes
        if not cases:
            source = name if folders else f"edition {job.edition}"
            raise InputError(f"{source} holds none of the chosen cases; choose others")
        in_r = any("rscript" in word.lower() for word in getattr(runner, "command", ())[:1])
        with closing(runner := job.pinned_runner(args.function, runner)):
            outcomes, seconds = _examined(runner, cases, args.digits)
            report = job.report(name, runner, cases, outcomes, args.digits)
            if not folders:
                report = _with_shrunk_inputs(report, runner)
    if args.random and not any(x.suite == generated.SUITE for x in outcomes):
        chosen = any(x.suite == generated.SUITE for x in cases)
        why = "the adapter declined" if chosen else "--case or --method leaves out"
        notes.append(f"{why} all the generated cases")
    if args.write_baseline and not report.checked:
        notes.append(f"{args.write_baseline} was not written, because nothing was checked")
    report = replace(report, remarks=(*report.remarks, *notes))
    try:  # write the files first, because the output may be a closed pipe
        if args.junit:
            write_file(args.junit, junit(report, seconds))
        if args.write_known_failures:
            write_file(args.write_known_failures, known_text(outcomes, job.edition))
        if args.write_baseline and report.checked:
            write_file(args.write_baseline, baseline_text(outcomes, job.edition))
    finally:
        text = report.as_text(args.verbose, "r" if in_r else "python")
        print(to_json(report.as_json()) if args.json else text)
    return 0 if report.passed else 1


def _generated(args: argparse.Namespace, edition: int) -> list[Case]:
    """The cases that --random adds, and the generated cases that --case names."""
    if args.seed is not None and args.random is None:
        raise InputError("--seed is the seed of the generated cases; add --random N")
    cases = [case for name in args.case or () if (case := generated.by_id(name))]
    if args.random is not None:
        known = {case.method for case in load(edition=edition)}
        methods = [name for name in generated.METHODS if name in known]
        cases += generated.cases(args.random, args.seed or 0, methods)
    if cases and args.results is not None:
        raise InputError("generated cases need an adapter, and --results has none; leave them out")
    return list({case.id: case for case in cases}.values())


def _check_outputs(args: argparse.Namespace) -> None:
    """Refuse an unusable output file now, and not after a long run."""
    taken: dict[Path, str] = {}
    for name in "known_failures", "baseline", "write_known_failures", "write_baseline", "junit":
        if not (path := getattr(args, name)):
            continue
        if name.startswith("write") and Path(path).exists():
            raise InputError(f"{path} exists; remove it, or name a new file")
        if (other := taken.setdefault(Path(path).resolve(), name)) != name:
            raise InputError(f"{option(name, path)} is the file of {option(other)}; name another")
    if args.junit and (path := Path(args.junit)).exists() and not _is_report(path):
        raise InputError(f"--junit {path} exists and is not a report; name another file")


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
    """The outcomes, and the seconds that each case took.

    The generated cases of a method that is not offered are left out, unless they are all there is.
    """
    outcomes, seconds, failed = [], {}, 0
    offered, tried = set[str](), Counter[str]()
    unexplained = Counter[tuple[str, str]]()  # failures in a row, by method and quantity
    with progress() as step:
        for number, case in enumerate(cases, 1):
            is_generated = case.suite == generated.SUITE
            tried[case.method] += is_generated
            if tried[case.method] > TRIALS and case.method not in offered:
                continue
            step(f"case {number} of {len(cases)}, {failed} failed: {case.id}")
            skip = [name for name in QUANTITIES if unexplained[case.method, name] >= UNEXPLAINED]
            began = time.perf_counter()
            outcomes.append(outcome := examine(runner, case, digits, skip))
            seconds[case.id] = time.perf_counter() - began
            failed += outcome.status == "fail"
            if outcome.status != "unsupported":
                offered.add(case.method)
            for name in outcome.failed if is_generated else ():
                unexplained[case.method, name] += 1
                if any(name in cause.quantities for cause in outcome.causes):
                    del unexplained[case.method, name]
    kept = [x for x in outcomes if x.suite != generated.SUITE or x.method in offered]
    return kept or outcomes, seconds


def _with_shrunk_inputs(report: Report, runner: Runner) -> Report:
    """Reduce the smallest input of each finding that is shown in full."""
    first, rest = report.findings[:DETAILED], report.findings[DETAILED:]
    with progress("reducing the failing inputs"):
        return replace(report, findings=[*(shrunk(x, runner, report.digits) for x in first), *rest])
