"""Recompute and store the certified values, or compare them with the stored ones (--check).

example:
  python -m refca.conformance.certify --check
"""

import argparse
import sys
from collections.abc import Sequence

from refca.conformance import cases
from refca.conformance.certify import store
from refca.output import write_file


def main(argv: Sequence[str] | None = None) -> int:
    """Exit with 1 if --check finds a difference."""
    parser = argparse.ArgumentParser(
        prog="python -m refca.conformance.certify",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--check", action="store_true", help="compare, and write nothing")
    parser.add_argument("--suite", action="append", choices=cases.CERTIFIED, help="only this suite")
    args = parser.parse_args(argv)
    status = 0
    for suite in args.suite or cases.CERTIFIED:
        print(f"{suite}: ", end="", flush=True)
        fresh = {}
        for case in cases.load([suite]):
            fresh[case.id] = store.record(case.question())
            print(".", end="", flush=True)
        print(f" {len(fresh)} cases")
        if not args.check:
            write_file(cases.STORE / f"{suite}.json", store.file_text(fresh))
            continue
        stored = cases.stored(suite)
        for id_ in sorted(stored.keys() | fresh.keys()):
            both = id_ in stored and id_ in fresh
            if found := store.differences(stored[id_], fresh[id_]) if both else ["presence"]:
                print(f"{id_} differs in: {', '.join(found)}")
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
