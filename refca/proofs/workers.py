"""Share the proofs among worker processes that never outlive the command."""

import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from multiprocessing import Pipe, current_process, get_context
from threading import Thread
from types import ModuleType
from typing import Any

MOST_WORKERS = 4
START_METHOD = "fork" if sys.platform == "linux" else "spawn"  # forking is unsafe elsewhere


@contextmanager
def in_parallel(function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Iterator[Any]]:
    """Yield the results of `function` on each item, in order.

    Each worker waits on a pipe that only this process holds open. However this process ends, by an
    error, Ctrl-C or a signal, the pipe closes and the workers exit.
    """
    workers = min(len(items), _cores(), MOST_WORKERS)
    if workers == 1 or current_process().daemon:  # a daemon process may not have children
        yield map(function, items)
        return
    pipe = Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers, get_context(START_METHOD), _watch, pipe)
    try:
        with pool, pipe[0], pipe[1]:
            # A spawned worker would run the caller's script again, so that is hidden from it.
            script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
            try:
                futures = [pool.submit(function, item) for item in items]
            finally:
                sys.modules["__main__"] = script
            yield (future.result() for future in futures)
            pool.shutdown()
    except BrokenProcessPool:
        raise ChildProcessError(
            "a worker process was ended from outside, perhaps for lack of memory, so there is no "
            "verdict; run the command again, or name one theorem at a time"
        ) from None


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _watch(reading_end: Any, writing_end: Any) -> None:
    """Set up a worker: leave Ctrl-C to the parent, and exit when the parent closes the pipe."""

    def exit_when_closed() -> None:
        with suppress(EOFError, OSError):
            reading_end.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    writing_end.close()
    Thread(target=exit_when_closed, daemon=True).start()
