"""The `refca` command.

Each subcommand is the module of the same name, which is imported only when it is called. The
module's docstring is its help text, and includes an example. Its `add_arguments(parser)` declares
the options, and its `run(args)` returns the exit status: 0 for success, or 1 if a check failed.

Bad input raises an `InputError`, which `main` turns into status 2. Python itself exits with 1 on
an exception, which would look like a failed check, so `main` reports a crash as status 70.
"""

import argparse
import importlib
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import NoReturn

from refca import InputError, RefcaWarning, __version__
from refca.cli import _console
from refca.core.sheets import printable

COMMANDS = {
    "reproduce": "recompute the papers' numbers and redraw their figures",
    "prove": "prove the papers' identities with sympy",
    "verify": "check the results of a CA implementation",
    "cases": "list or export the test cases that verify uses",
    "analyze": "CA, quasi-CA or skew CA of your own table",
    "mca": "multiple correspondence analysis of records",
    "qha": "qualitative harmonic analysis of event histories",
}


class _Terminated(BaseException):
    """A signal asked the command to stop. The argument is the number of the signal."""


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
        with _signals_as_exceptions(), warnings.catch_warnings():
            warnings.simplefilter("ignore", RefcaWarning)  # commands print them as notes
            status: int = args.run(args)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return 130
    except _Terminated as stop:
        status, message = 128 + stop.args[0], "stopped by a termination signal"
    except (InputError, OSError) as error:
        if _console.is_closed_pipe(error):
            return 141
        status, message = 2, str(error)
    except MemoryError:
        status, message = 2, "no memory is left; allow refca more memory, or use a smaller input"
    except ImportError as error:  # a lack of memory during an import also shows as this
        status, message = 2, f"a library cannot be loaded: {error}"
    except Exception:
        traceback.print_exc()
        status, message = 70, "this is a fault in refca; it says nothing about your input"
    finally:
        _console.flush_or_discard(sys.stdout)
    _console.complain(f"refca {chosen}: {message}" if chosen else f"refca: {message}")
    return status


@contextmanager
def _signals_as_exceptions() -> Iterator[None]:
    """Let a cancelled job or a closed terminal end child processes and remove unfinished files."""

    def stop(number: int, frame: object) -> NoReturn:
        raise _Terminated(number)

    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in {signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)}:
                if signal.getsignal(number) not in (signal.SIG_IGN, None):  # nohup ignores SIGHUP
                    restore.callback(signal.signal, number, signal.signal(number, stop))
        yield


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
