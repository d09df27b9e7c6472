"""Exchange lines of text with a child process, without ever being blocked by it."""

import contextlib
import os
import queue
import re
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from typing import IO, Any

from refca.conformance.grading.answers import BadAnswer
from refca.conformance.running import process_tree

LONGEST_LINE = 2**27  # bytes
TAIL = 2000  # how many bytes are kept of the child's other output

_ANSWER = re.compile(rb"^(?:\xef\xbb\xbf)?[ \t]*(\{.*|null)[ \t\r]*$", re.MULTILINE)


class Process:
    """A running child process. Threads read and write its pipes, so a full pipe blocks no one.

    A line of standard output is an answer if it is `null` or begins with `{`. The last `TAIL` bytes
    of the other lines are kept in `other_output`, and those of standard error in `errors`.
    """

    def __init__(self, command: Sequence[str]) -> None:
        self.other_output = self.errors = b""
        self._answers: queue.Queue[bytes] = queue.Queue(maxsize=2)
        self._questions: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._overflow = False
        pipe = subprocess.PIPE
        environment = os.environ | {"PYTHONUNBUFFERED": "1"}
        with contextlib.ExitStack() as tree:
            self._child = process_tree.start(
                command, tree, stdin=pipe, stdout=pipe, stderr=pipe, env=environment
            )
            self._tree = tree.pop_all()
        _thread(self._write, self._child.stdin)
        self._readers = [
            _thread(self._read_answers, self._child.stdout),
            _thread(self._read_errors, self._child.stderr),
        ]

    @property
    def status(self) -> int | None:
        """The exit status, or None while the child runs."""
        return self._child.poll()

    def send(self, line: str) -> None:
        """Send a line, and forget what was printed before it."""
        while not self._answers.empty():
            self._answers.get()
        self.other_output = self.errors = b""
        self._questions.put(line.encode() + b"\n")

    def end_input(self) -> None:
        """Close the child's standard input, once it has been sent everything."""
        self._questions.put(None)

    def receive(self, seconds: float) -> bytes | None:
        """The next answer; None if the time is up, or if the child has ended without one."""
        deadline = time.monotonic() + seconds
        while True:
            if ended := self.status is not None:
                self.stop()
            with contextlib.suppress(queue.Empty):
                return self._answers.get(not ended, 0.01)
            if self._overflow:
                raise BadAnswer(f"printed a line of over {LONGEST_LINE // 2**20} MB")
            if ended or time.monotonic() > deadline:
                return None

    def stop(self, grace: float = 0.0) -> None:
        """Give the child `grace` seconds to exit, then end it and all that it started."""
        self.end_input()
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._child.wait(grace)
        finally:
            self._tree.close()
        self._child.wait()
        while self._readers:
            self._readers.pop().join(0.5)  # a process that left the tree may keep a pipe open

    def _write(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:
            for line in iter(self._questions.get, None):
                pipe.write(line)
                pipe.flush()

    def _read_answers(self, pipe: IO[bytes]) -> None:
        pending = bytearray()
        with pipe:
            while chunk := os.read(pipe.fileno(), 2**16):
                lines, newline, rest = chunk.rpartition(b"\n")
                if newline:
                    self._classify(bytes(pending) + lines)
                    pending.clear()
                pending += rest
                if len(pending) > LONGEST_LINE:
                    self._overflow = True
                    return
        self._classify(bytes(pending))

    def _classify(self, lines: bytes) -> None:
        for place, piece in enumerate(_ANSWER.split(lines)):
            if place % 2:
                with contextlib.suppress(queue.Full):
                    self._answers.put_nowait(piece)
            elif piece.strip():
                self.other_output = (self.other_output + b"\n" + piece[-TAIL:])[-TAIL:]

    def _read_errors(self, pipe: IO[bytes]) -> None:
        with pipe:
            while chunk := os.read(pipe.fileno(), 2**16):
                self.errors = (self.errors + chunk)[-TAIL:]


def _thread(work: Callable[[Any], None], pipe: IO[bytes] | None) -> threading.Thread:
    thread = threading.Thread(target=work, args=[pipe], daemon=True)
    thread.start()
    return thread
