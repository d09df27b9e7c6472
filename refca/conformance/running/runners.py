"""The ways to put a question to an implementation: a call, a worker process, or a command."""

import json
import math
import os
import shlex
import shutil
import signal
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from refca.conformance import adapters
from refca.conformance.grading.answers import BadAnswer
from refca.conformance.running import worker
from refca.conformance.running.process import Process
from refca.core.errors import InputError, listed
from refca.core.messages import argument

TIMEOUT = 60.0  # seconds for a case
START = 10.0  # more seconds for a process to start

Function: TypeAlias = Callable[[dict[str, Any]], Any]
Implementation: TypeAlias = Function | str | Sequence[str] | adapters.Adapter


class Runner(Protocol):
    """Whatever answers questions."""

    def ask(self, question: dict[str, Any]) -> Any:
        """The answer, or None if it is not offered; raises `BadAnswer` if there is none."""

    def close(self) -> None:
        """End what was started."""


def runner_for(
    implementation: Implementation, timeout: float = TIMEOUT, python: str | Path | None = None
) -> Runner:
    """A runner that has not started anything yet. `python` runs a module:function."""
    if not isinstance(timeout, int | float) or not 0 < timeout < math.inf:
        raise InputError(f"timeout is {timeout!r}; give a number of seconds above 0")
    if isinstance(implementation, str) and ":" in implementation:
        return _worker(implementation, timeout, python)
    if python is not None:
        raise InputError(
            f"{argument('python')} is for an adapter that is named as module:function",
            way_out="name yours so, or leave that out",
            option="python",
        )
    if isinstance(implementation, str):
        if implementation not in adapters.NAMES:
            raise InputError(
                f"{implementation!r} is neither module:function nor one of the packages "
                f"{listed(adapters.NAMES, len(adapters.NAMES))}"
            )
        implementation = adapters.find(implementation)
    if isinstance(implementation, adapters.Adapter):  # the installed package, wherever we are
        if function := implementation.function:
            return Worker(function.__module__, function.__name__, sys.path, timeout)
        implementation = implementation.command or ()
    return Call(implementation) if callable(implementation) else Command(implementation, timeout)


class Call:
    """A function in this process, where a debugger can reach it but no time limit can."""

    def __init__(self, function: Function) -> None:
        self.function = function

    def ask(self, question: dict[str, Any]) -> Any:
        try:
            return self.function(question)
        except (Exception, SystemExit) as error:
            raise BadAnswer(worker.described(error)) from error

    def close(self) -> None:
        pass


class Command:
    """One process for the whole run, started again only after it has failed a case."""

    def __init__(self, command: Sequence[str], timeout: float) -> None:
        if not command:
            raise InputError('the command is empty; give one such as "Rscript adapter.R"')
        self.command, self.timeout = [os.fspath(word) for word in command], timeout
        self.name = shlex.join(self.command)
        self._process: Process | None = None
        self._asked, self._has_answered = 0, False
        self._start_up = START
        self._patience = 1.0  # seconds to wait for an answer after a line that is none

    def ask(self, question: dict[str, Any]) -> Any:
        self._asked += 1
        # A command that has never answered gets its time to start once, and not on every case.
        starts = self._process is None and (self._has_answered or self._asked == 1)
        try:
            process = self._process or self._start()
            process.send(json.dumps(question))
            answer = _parsed(self._wait(process, self.timeout + self._start_up * starts))
        except BadAnswer:
            self._stop()
            raise
        self._has_answered = True
        return answer

    def close(self) -> None:
        self._stop(grace=2.0)

    def _start(self) -> Process:
        try:
            self._process = Process(self.command)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(
                f"cannot start {self.command[0]!r} ({reason}); give a program and its arguments, "
                "as no shell reads the command"
            ) from None
        return self._process

    def _stop(self, grace: float = 0.0) -> None:
        process, self._process = self._process, None
        if process:
            process.stop(grace)

    def _wait(self, process: Process, seconds: float) -> bytes:
        """The answer line.

        After a line that is no answer, the child is either still at work or waiting for the next
        question. Closing its input tells which, long before the time limit would: it then answers
        or ends. A child that answers is known to chatter, and is left in peace from then on.
        """
        began = quiet = time.monotonic()
        closed = False
        while (line := process.receive(0.05)) is None:
            now = time.monotonic()
            if process.status is not None:
                if line := process.receive(0):
                    break
                if closed and not process.status:
                    self._patience = 0.0
                raise self._ended(process, now - began)
            if now - began > seconds:
                raise self._late(process, closed)
            if not process.chatter:
                quiet = now
            elif not closed and now - quiet >= self._patience:
                process.end_input()
                closed = True
        if closed:
            self._patience = math.inf
            self._stop()
        return line

    def _late(self, process: Process, closed: bool) -> Exception:
        """Why no answer came. If the first one waits for the end of input, so would all others."""
        if self._asked == 1 and not (self._has_answered or closed):
            process.end_input()
            if process.receive(min(2.0, self.timeout)):
                self._stop()
                return InputError(
                    f"{self.name} answered only when its input ended; "
                    "read one line at a time, and flush after each answer"
                )
        limit = f"no answer within the time limit of {self.timeout:g} s"
        return BadAnswer(limit + _last_words(process))

    def _ended(self, process: Process, lasted: float) -> Exception:
        """Why the child ended. If it also fails unasked, the case is not to blame."""
        if process.status and not self._has_answered:
            unasked = self._start()
            unasked.receive(2 * lasted + 0.2)
            if unasked.status:
                self._stop()
                return InputError(f"cannot start {self.name}: it {_fate(unasked)}")
            self._has_answered = True
        if process.chatter and not process.status:
            return BadAnswer(f"printed no line that is a JSON object or null{_last_words(process)}")
        return BadAnswer(f"the process {_fate(process)}")


class Worker(Command):
    """A Python function in a process of its own, which says when it has loaded."""

    def __init__(
        self,
        module: str,
        function: str,
        path: Sequence[str],
        timeout: float,
        python: str = sys.executable,
    ) -> None:
        super().__init__([python, worker.__file__, module, function, *path], timeout)
        self.name = f"{module}:{function}"
        self._start_up, self._patience = 0.0, math.inf

    def _start(self) -> Process:
        process, seconds = super()._start(), max(self.timeout, TIMEOUT / 2)
        line = process.receive(seconds)
        if line == b"null":
            self._has_answered = True
            return process
        if line:
            reason = _parsed(line).get("error")
        elif process.status is None:
            reason = f"its import did not end within {seconds:g} s"
        else:
            reason = f"its process {_fate(process)}"
        self._stop()
        raise (BadAnswer if self._has_answered else InputError)(
            f"cannot load {self.name}: {reason}"
        )


def _worker(name: str, timeout: float, python: str | Path | None) -> Worker:
    module, _, function = name.rpartition(":")
    if not module or not function:
        raise InputError(f"{name!r} lacks a part; write module:function, as in my_adapter:solve")
    path = [os.getcwd()]
    if module.endswith(".py"):
        file = Path(module).absolute()
        if not file.is_file():
            raise InputError(f"there is no file {module}; give its path from the working directory")
        module, path = file.stem, [str(file.parent), *path]
    if python is None:
        return Worker(module, function, [*path, *sys.path], timeout)
    return Worker(module, function, path, timeout, _interpreter(python))


def _interpreter(python: str | Path) -> str:
    """A Python by its name, its path, or the folder of its environment."""
    place = os.path.expanduser(python)
    inside = (os.path.join(place, x) for x in ("bin/python", "Scripts/python.exe", "python.exe"))
    for found in filter(None, map(shutil.which, [*inside, place] if place else [])):
        return os.path.abspath(found)  # not resolved: a link is what makes a virtual environment
    raise InputError(
        f"there is no Python at {place!r}",
        way_out="give an interpreter, or the folder of its environment",
        option="python",
    )


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line.decode(errors="replace"))
    except (ValueError, RecursionError) as error:
        start = line[:60].decode(errors="replace")
        raise BadAnswer(f"the answer is not one line of JSON ({error}): {start}") from None


def _fate(process: Process) -> str:
    status = process.status or 0
    if status < 0:
        return f"was killed by signal {-status} ({signal.strsignal(-status)}){_last_words(process)}"
    return f"ended with status {status} before it answered{_last_words(process)}"


def _last_words(process: Process) -> str:
    printed = process.errors.strip() if process.status else b""
    printed = printed or process.chatter.strip() or process.errors.strip()
    words = " ".join(printed.decode(errors="replace").split())
    return f"; it printed: {'...' * (len(words) > 240)}{words[-240:]}" if words else ""
