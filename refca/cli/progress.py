"""A status line that shows what a long command is doing, if standard error is a terminal."""

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from refca.core.sheets import printable


@contextmanager
def progress(first: str = "") -> Iterator[Callable[[str], None]]:
    """Yield a function to call with the name of each step, which is shown with the time so far."""
    steps, stream = [first], sys.stderr
    if not stream.isatty():
        yield steps.append
        return
    began, done = time.monotonic(), threading.Event()

    def show(text: str) -> None:
        # Spaces erase the old text, since Windows' classic console has no escape sequences.
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{text[:width]:{width}}\r", end="", file=stream, flush=True)

    def draw() -> None:
        while not done.wait(0.25):
            show(printable(f"{time.monotonic() - began:3.0f} s  {steps[-1]}"))

    thread = threading.Thread(target=draw, daemon=True)
    thread.start()
    try:
        yield steps.append
    finally:
        done.set()
        thread.join()
        show("")
