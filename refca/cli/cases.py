"""List the cases that `refca verify` uses, show one, or export them to answer by hand.

examples:
  refca cases --suite edge
  refca cases show two-by-two-ca          the JSON that an implementation is given
  refca cases export work --suite papers  then: refca verify --results work
"""

import argparse
import difflib
from fnmatch import fnmatchcase

from refca import InputError
from refca.cli.progress import progress
from refca.conformance.cases import SUITES, Case, load
from refca.conformance.running.export import FORMAT, entry, export
from refca.core.errors import check_choice
from refca.output import to_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", nargs="?", choices=("list", "show", "export"), default="list")
    parser.add_argument(
        "name", nargs="?", metavar="ID|DIR", help="what to show, or where to export"
    )
    add_selection(parser)


def add_selection(parser: argparse.ArgumentParser) -> None:
    """The options that choose cases."""
    group = parser.add_argument_group("choice of cases (all by default; repeat, or use commas)")
    for flag, metavar, text in [
        ("--suite", "NAME", ", ".join(SUITES)),
        ("--method", "NAME", "such as ca or quasi_ca"),
        ("--case", "ID", "an id, or a pattern such as 'vote-*'"),
    ]:
        group.add_argument(
            flag, action="extend", type=lambda x: x.split(","), metavar=metavar, help=text
        )


def selected(args: argparse.Namespace) -> list[Case]:
    """The cases that the options choose; never none."""
    cases = load(x for name in args.suite or ["all"] for x in (SUITES if name == "all" else [name]))
    if args.method:
        methods = [name.replace("-", "_") for name in args.method]
        for name in methods:
            check_choice(name, "--method", dict.fromkeys(case.method for case in load()))
        cases = [case for case in cases if case.method in methods]
    if not cases:
        raise InputError("these suites have no case of that method; `refca cases` lists them all")
    return _matching(cases, args.case) if args.case else cases


def run(args: argparse.Namespace) -> int:
    if (args.name is None) != (args.action == "list"):
        raise InputError("write one of: refca cases; refca cases show ID; refca cases export DIR")
    cases = selected(args)
    if args.action == "show":
        if len(cases := _matching(cases, [args.name])) > 1:
            raise InputError(f"{len(cases)} cases match {args.name!r}; give one id")
        print(to_json(cases[0].question()))
        return 0
    if args.action == "export":
        with progress(f"writing {len(cases)} cases"):
            export(cases, args.name)
    if args.json:
        print(to_json({"format": FORMAT, "cases": list(map(entry, cases))}))
    elif args.action == "export":
        print(f"Wrote {len(cases)} cases; README.txt in the folder says how to answer them.")
    else:
        width = max(len(case.id) for case in cases)
        for case in cases:
            print(f"{case.id:{width}}  {case.suite:8}  {case.description}")
    return 0


def _matching(cases: list[Case], patterns: list[str]) -> list[Case]:
    ids = [case.id for case in cases]
    for pattern in patterns:
        if not any(fnmatchcase(name, pattern) for name in ids):
            close = difflib.get_close_matches(pattern, ids, n=1)
            advice = f"did you mean {close[0]!r}?" if close else "`refca cases` lists them"
            raise InputError(f"none of the chosen cases is {pattern!r}; {advice}")
    return [case for case in cases if any(fnmatchcase(case.id, x) for x in patterns)]
