"""One line that says what a long command is doing, on a terminal only."""

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from refca.core.sheets import printable


@contextmanager
def progress(first: str = "") -> Iterator[Callable[[str], None]]:
    """Yield a function that names the current step; it is shown with the seconds gone by."""
    steps, stream = [first], sys.stderr
    if not stream.isatty():
        yield steps.append
        return
    began, done = time.monotonic(), threading.Event()

    def draw() -> None:
        while not done.wait(0.25):
            line = printable(f"{time.monotonic() - began:3.0f} s  {steps[-1]}")
            print(f"\r\x1b[K{line[: shutil.get_terminal_size().columns - 1]}", end="", file=stream)
            stream.flush()

    thread = threading.Thread(target=draw, daemon=True)
    thread.start()
    try:
        yield steps.append
    finally:
        done.set()
        thread.join()
        print("\r\x1b[K", end="", file=stream, flush=True)
