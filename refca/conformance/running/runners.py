"""The three ways to run an implementation: a plain call, a worker process, or a command."""

import json
import math
import os
import re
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
from refca.core.messages import argument, quoted

TIMEOUT = 60.0  # seconds allowed for one case
START = 10.0  # further seconds allowed for a process to start

Function: TypeAlias = Callable[[dict[str, Any]], Any]
Implementation: TypeAlias = Function | str | Sequence[str] | adapters.Adapter


class Runner(Protocol):
    """Anything that can answer the question of a case."""

    def ask(self, question: dict[str, Any]) -> Any:
        """Return the answer, or None if the case is declined. Raise `BadAnswer` on a failure."""

    def close(self) -> None:
        """End any process that was started."""


def runner_for(
    implementation: Implementation, timeout: float = TIMEOUT, python: str | Path | None = None
) -> Runner:
    """Choose the runner, but start nothing yet. `python` is the interpreter of a worker."""
    if not isinstance(timeout, int | float) or not 0 < timeout < math.inf:
        raise InputError(f"timeout is {timeout!r}; give a number of seconds above 0")
    if isinstance(implementation, str) and implementation.endswith(".py"):
        example = quoted(f"{implementation}:solve")
        raise InputError(f"name the function after the file, as in {example}")
    if isinstance(implementation, str) and ":" in implementation:
        return _worker(implementation, timeout, python)
    if python is not None:
        raise InputError(
            f"{argument('python')} applies only to an adapter given as module:function",
            way_out="give your adapter in that form, or leave the option out",
            option="python",
        )
    if isinstance(implementation, str):
        if implementation not in adapters.NAMES:
            raise InputError(
                f"{implementation!r} is neither module:function nor one of the packages "
                f"{listed(adapters.NAMES, len(adapters.NAMES))}"
            )
        implementation = adapters.find(implementation)
    if isinstance(implementation, adapters.Adapter):  # ignore files in the working directory
        if function := implementation.function:
            return Worker(function.__module__, function.__name__, sys.path, timeout)
        implementation = implementation.command or ()
    return Call(implementation) if callable(implementation) else Command(implementation, timeout)


class Call:
    """Calls a function in this process. A debugger can reach it, but it has no time limit."""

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
    """Runs one process for all cases, and restarts it only after a crash or a timeout."""

    def __init__(self, command: Sequence[str], timeout: float) -> None:
        if not command:
            raise InputError('the command is empty; give one such as "Rscript adapter.R"')
        self.command, self.timeout = [os.fspath(word) for word in command], timeout
        self.name = " ".join(map(quoted, self.command))
        self._process: Process | None = None
        self._asked, self._has_answered = 0, False
        self._start_up = START
        self._patience = 1.0  # seconds to wait for an answer after other output

    def ask(self, question: dict[str, Any]) -> Any:
        self._asked += 1
        # A command that has never answered is given the time to start up only once.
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
                "since the command is not run by a shell"
            ) from None
        return self._process

    def _stop(self, grace: float = 0.0) -> None:
        process, self._process = self._process, None
        if process:
            process.stop(grace)

    def _wait(self, process: Process, seconds: float) -> bytes:
        """Wait for the line that holds the answer.

        A child that has printed something else is either still working, or has printed a malformed
        answer and now waits for the next question. Closing its input tells the two apart long
        before the time limit, because it then either answers or exits. If it answers, its other
        output was harmless, and its input is never closed early again.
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
                raise self._exit_error(process, now - began)
            if now - began > seconds:
                raise self._timeout_error(process, closed)
            if not process.other_output:
                quiet = now
            elif not closed and now - quiet >= self._patience:
                process.end_input()
                closed = True
        if closed:
            self._patience = math.inf
            self._stop()
        return line

    def _timeout_error(self, process: Process, closed: bool) -> Exception:
        """Explain a timeout. A command that waits for the end of its input stops the run."""
        if self._asked == 1 and not (self._has_answered or closed):
            process.end_input()
            if process.receive(min(2.0, self.timeout)):
                self._stop()
                return InputError(
                    f"{self.name} answered only when its input ended; "
                    "read one line at a time, and flush after each answer"
                )
        limit = f"no answer within the time limit of {self.timeout:g} s"
        return BadAnswer(limit + _last_output(process))

    def _exit_error(self, process: Process, lasted: float) -> Exception:
        """Explain an exit. A command that fails even without a question stops the run."""
        if process.status and not self._has_answered:
            idle = self._start()
            idle.receive(2 * lasted + 0.2)
            if idle.status:
                self._stop()
                return InputError(f"cannot start {self.name}: it {_how_it_ended(idle)}")
            self._has_answered = True
        if process.other_output and not process.status:
            return BadAnswer(
                f"printed no line that is a JSON object or null{_last_output(process)}"
            )
        return BadAnswer(f"the process {_how_it_ended(process)}")


class Worker(Command):
    """Runs a Python function in a separate process, which reports when it has imported it."""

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
            reason = f"its process {_how_it_ended(process)}"
        self._stop()
        raise (BadAnswer if self._has_answered else InputError)(
            f"cannot load {self.name}: {reason}"
        )


def _worker(name: str, timeout: float, python: str | Path | None) -> Worker:
    module, _, function = name.rpartition(":")
    if not module or not re.fullmatch(r"[\w.]+", function):  # the colon may be that of C:\
        raise InputError(f"{name!r} is not of the form module:function, as in my_adapter:solve")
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
    """Find an interpreter, given its name, its path, or the folder of its environment."""
    place = os.path.expanduser(python)
    inside = (os.path.join(place, x) for x in ("bin/python", "Scripts/python.exe", "python.exe"))
    for found in filter(None, map(shutil.which, [*inside, place] if place else [])):
        return os.path.abspath(found)  # resolving the link would leave the virtual environment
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


def _how_it_ended(process: Process) -> str:
    status = process.status or 0
    if status < 0:
        name = signal.strsignal(-status)
        return f"was killed by signal {-status} ({name}){_last_output(process)}"
    return f"ended with status {status} before it answered{_last_output(process)}"


def _last_output(process: Process) -> str:
    printed = process.errors.strip() if process.status else b""
    printed = printed or process.other_output.strip() or process.errors.strip()
    words = " ".join(printed.decode(errors="replace").split())
    return f"; it printed: {'...' * (len(words) > 240)}{words[-240:]}" if words else ""
