"""The `refca` command.

A subcommand is the module of its name, loaded only when called. Its docstring is its help, with an
example; `add_arguments(parser)` declares its options, and `run(args)` returns the exit status:
0 good, 1 a check failed. Bad input is an `InputError`, which ends here as status 2.
Nothing else may end as 1, which is Python's own status for an exception.
"""

import argparse
import importlib
import sys
import traceback
import warnings
from collections.abc import Sequence
from typing import NoReturn

from refca import InputError, RefcaWarning, __version__
from refca.cli import _console
from refca.core.sheets import printable

COMMANDS = {
    "reproduce": "recompute the papers' numbers and redraw their figures",
    "prove": "prove the papers' identities on refca's own formulas",
    "verify": "tell whether a CA implementation is right",
    "cases": "list or export the cases that verify uses",
    "analyze": "CA, quasi-CA or skew CA of your own table",
    "mca": "multiple correspondence analysis of records",
    "qha": "qualitative harmonic analysis of event histories",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}\nSee '{self.prog} --help'.\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    argv = list(sys.argv[1:] if argv is None else argv)
    chosen = argv[0] if argv and argv[0] in COMMANDS else None
    try:
        _console.prepare()
        args = _parser(chosen).parse_args(argv)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RefcaWarning)  # each is also a note of its result
            status: int = args.run(args)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        return 141
    except KeyboardInterrupt:
        return 130
    except (InputError, OSError) as error:
        status, message = 2, str(error)
    except MemoryError:
        status, message = 2, "no memory is left; allow more, or use less of the input"
    except ImportError as error:  # also how a lack of memory shows while a library is loaded
        status, message = 2, f"a library cannot be loaded: {error}"
    except Exception:
        traceback.print_exc()
        status, message = 70, "this is a fault in refca, and no verdict on your input"
    finally:
        _console.settle(sys.stdout)
    _console.complain(f"refca {chosen}: {message}" if chosen else f"refca: {message}")
    return status


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    style = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog="refca",
        description="Reference implementation and validation suite for correspondence analysis.",
        epilog="example:\n  refca analyze bitterling --exclude diagonal",
        formatter_class=style,
    )
    parser.add_argument("--version", action="version", version=f"refca {__version__}")
    commands = parser.add_subparsers(dest="subcommand", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, formatter_class=style, allow_abbrev=False)
        if name == chosen:
            module = importlib.import_module(f"refca.cli.{name}")
            command.description = module.__doc__
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print JSON and nothing else")
            command.set_defaults(run=module.run)
    return parser
