"""List the test cases of `refca verify`, show one of them, or export them.

examples:
  refca cases --suite edge
  refca cases show two-by-two-ca                print the JSON that an implementation is given
  refca cases export work --suite papers        answer by hand, then: refca verify --results work
  refca cases export tests/testthat --testthat  add the cases to the tests of an R package
"""

import argparse
import difflib
from collections.abc import Sequence
from fnmatch import fnmatchcase

from refca import InputError
from refca.cli.progress import progress
from refca.conformance import generated
from refca.conformance.cases import SUITES, Case, load
from refca.conformance.editions import NEWEST
from refca.conformance.grading.digits import DIGITS, check_digits
from refca.conformance.running.export import export, manifest
from refca.conformance.running.testthat import CASES, HELPER, export_testthat
from refca.core.errors import check_choice
from refca.output import to_json

LISTED = "`refca cases` lists the cases"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", nargs="?", choices=("list", "show", "export"), default="list")
    parser.add_argument(
        "name", nargs="?", metavar="ID|DIR", help="the case to show, or the folder to export to"
    )
    text = f"export {CASES} and {HELPER}, with which an R package tests itself"
    parser.add_argument("--testthat", action="store_true", help=text)
    text = f"with --testthat, the number of correct digits to require (default: {DIGITS})"
    parser.add_argument("--digits", type=float, metavar="D", help=text)
    add_selection(parser)


def add_selection(parser: argparse.ArgumentParser) -> None:
    """Declare the options that choose cases. `refca verify` has them too."""
    group = parser.add_argument_group(
        "choice of cases",
        "The default is all cases. For several names, repeat the option or use commas.",
    )
    for flag, metavar, text in [
        ("--suite", "NAME", f"only this suite: {', '.join(SUITES)}"),
        ("--method", "NAME", "only this method, such as ca or quasi_ca"),
        ("--case", "ID", 'only this case, or those that match a pattern such as "vote-*"'),
    ]:
        group.add_argument(
            flag, action="extend", type=lambda x: x.split(","), metavar=metavar, help=text
        )
    text = f"use the fixed set of cases of this edition; the newest is {NEWEST}"
    group.add_argument("--edition", type=int, metavar="N", help=text)


def selected(
    args: argparse.Namespace, edition: int | None = None, extra: Sequence[Case] = ()
) -> list[Case]:
    """The cases that the options choose, of which there is at least one.

    `edition` overrides the option. The `extra` cases are added to those of the chosen suites.
    """
    edition = next(x for x in (edition, args.edition, NEWEST) if x is not None)
    suites = [x for name in args.suite or ["all"] for x in (SUITES if name == "all" else [name])]
    cases = [*load(suites, edition=edition), *extra]
    if args.method:
        methods = [name.replace("-", "_") for name in args.method]
        for name in methods:
            check_choice(name, "--method", dict.fromkeys(case.method for case in load()))
        cases = [case for case in cases if case.method in methods]
        if not cases:
            advice = _later_edition([x for x in load(suites) if x.method in methods], edition)
            raise InputError(f"these suites have no case of that method; {advice or LISTED}")
    return _matching(cases, args.case) if args.case else cases


def run(args: argparse.Namespace) -> int:
    if (args.name is None) != (args.action == "list"):
        raise InputError("write one of: refca cases; refca cases show ID; refca cases export DIR")
    if (args.testthat and args.action != "export") or not (args.testthat or args.digits is None):
        raise InputError("--testthat and --digits belong to: refca cases export DIR --testthat")
    cases = selected(args)
    if args.action == "show":
        cases = [case] if (case := generated.by_id(args.name)) else _matching(cases, [args.name])
        if len(cases) > 1:
            raise InputError(f"{len(cases)} cases match {args.name!r}; give one id")
        print(to_json(cases[0].question()))
        return 0
    if args.testthat:
        check_digits(digits := DIGITS if args.digits is None else args.digits)
        cases, chosen = export_testthat(cases, args.name, digits), len(cases)
        done = f"Wrote {HELPER}, and {len(cases)} of {chosen} cases to {CASES}."
        done += " The others are large or have tied axes." * (len(cases) < chosen)
    elif args.action == "export":
        with progress(f"writing {len(cases)} cases"):
            export(cases, args.name)
        done = f"Wrote {len(cases)} cases; README.txt in the folder says how to answer them."
    if args.json:
        print(to_json(manifest(cases)))
    elif args.action == "export":
        print(done)
    else:
        width = max(len(case.id) for case in cases)
        for case in cases:
            print(f"{case.id:{width}}  {case.suite:8}  {case.description}")
    return 0


def _matching(cases: list[Case], patterns: list[str]) -> list[Case]:
    ids = [case.id for case in cases]
    for pattern in patterns:
        if not any(fnmatchcase(name, pattern) for name in ids):
            later = [case for case in load() if fnmatchcase(case.id, pattern)]
            close = [f"did you mean {x!r}?" for x in difflib.get_close_matches(pattern, ids, n=1)]
            advice = _later_edition(later, cases[0].edition) or (close[0] if close else LISTED)
            raise InputError(f"none of the chosen cases is {pattern!r}; {advice}")
    return [case for case in cases if any(fnmatchcase(case.id, x) for x in patterns)]


def _later_edition(wanted: list[Case], edition: int) -> str:
    """The advice to give if only a later edition has the wanted cases; otherwise ""."""
    first = min((case.first_edition for case in wanted), default=edition)
    return f"it is not in edition {edition}, so give --edition {first}" if first > edition else ""
