"""A child process that is sent lines and sends lines back, and that cannot hold up the run."""

import contextlib
import os
import queue
import re
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from typing import IO, Any

from refca.conformance.grading.answers import BadAnswer

LONGEST_LINE = 2**27  # bytes
TAIL = 2000  # bytes kept of what else the child prints

_ANSWER = re.compile(rb"^(?:\xef\xbb\xbf)?[ \t]*(\{.*|null)[ \t\r]*$", re.MULTILINE)


class Process:
    """Threads move all the bytes, so no full pipe blocks the child, and none blocks us.

    A line of standard output is an answer if it is `null` or begins with `{`. Other lines are
    `chatter`. Of that and of `errors`, the standard error, only the end is kept.
    """

    def __init__(self, command: Sequence[str]) -> None:
        self.chatter = self.errors = b""
        self._answers: queue.Queue[bytes] = queue.Queue(maxsize=2)
        self._questions: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._overflow = False
        pipe = subprocess.PIPE
        self._child = subprocess.Popen(
            command,
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,
            env=os.environ | {"PYTHONUNBUFFERED": "1"},
            start_new_session=True,  # a group of its own, so that its children end with it
        )
        self._guard = _guard(self._child.pid)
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
        self.chatter = self.errors = b""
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
        """End the child and all that it started, after `grace` seconds to end by itself."""
        self.end_input()
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._child.wait(grace)
        finally:
            if self._readers and hasattr(os, "killpg"):
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    os.killpg(self._child.pid, signal.SIGKILL)
            self._child.kill()
            if self._guard:
                with self._guard:
                    self._guard.kill()
        self._child.wait()
        while self._readers:
            self._readers.pop().join(0.5)  # no longer: a process that left the group may hold on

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
                    self._sort(bytes(pending) + lines)
                    pending.clear()
                pending += rest
                if len(pending) > LONGEST_LINE:
                    self._overflow = True
                    return
        self._sort(bytes(pending))

    def _sort(self, lines: bytes) -> None:
        for place, piece in enumerate(_ANSWER.split(lines)):
            if place % 2:
                with contextlib.suppress(queue.Full):
                    self._answers.put_nowait(piece)
            elif piece.strip():
                self.chatter = (self.chatter + b"\n" + piece[-TAIL:])[-TAIL:]

    def _read_errors(self, pipe: IO[bytes]) -> None:
        with pipe:
            while chunk := os.read(pipe.fileno(), 2**16):
                self.errors = (self.errors + chunk)[-TAIL:]


def _guard(group: int) -> "subprocess.Popen[bytes] | None":
    """A shell that ends the group when its own input closes: that is, however this process dies."""
    try:
        return subprocess.Popen(
            ["/bin/sh", "-c", f"read line; kill -s KILL -- -{group}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
    except OSError:  # Windows has no such shell
        return None


def _thread(work: Callable[[Any], None], pipe: IO[bytes] | None) -> threading.Thread:
    thread = threading.Thread(target=work, args=[pipe], daemon=True)
    thread.start()
    return thread
