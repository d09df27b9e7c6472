"""`refca prove` ends when a worker is killed, and no worker outlives it."""

import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

METHODS = ["spawn", "fork"] if sys.platform == "linux" else ["spawn"]
# A script without a __main__ guard, which a spawned worker must not run again.
SCRIPT = """
import sys
from refca.cli import main
from refca.proofs import workers
workers.START_METHOD, workers._cores = sys.argv[1], lambda: 2
sys.exit(main(["prove", *sys.argv[2:]]))
"""


@pytest.fixture(params=METHODS)
def prove(request, tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT, encoding="utf-8")
    started = []

    def start(*names):
        command = [sys.executable, script, request.param, *names]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started.append(psutil.Popen(command, **pipes, encoding="utf-8", errors="replace"))
        return started[0]

    yield start
    if started[0].poll() is None:
        started[0].kill()


def workers_of(process):
    """The two workers, once both have started the thread that watches their parent."""
    while process.poll() is None:
        with suppress(psutil.Error, OSError):  # a process may be just starting or ending
            children = process.children(recursive=True)
            found = [
                x for x in children if not x.children() and "resource_" not in str(x.cmdline())
            ]
            if len(found) == 2 and all(x.num_threads() > 1 for x in found):
                return found
        time.sleep(0.05)
    pytest.fail("the command ended before its workers were seen")


def test_workers_prove_theorems(prove):
    out, err = prove("independence-margins", "ca-inertia").communicate(timeout=300)
    assert (out.count("2 of 2 theorems"), err) == (1, "")


def test_a_killed_worker_ends_the_command_with_a_message(prove):
    process = prove()
    killed, other = workers_of(process)
    killed.kill()
    out, err = process.communicate(timeout=300)
    assert (process.returncode, out) == (2, "")
    assert "a worker process was ended" in err and "Traceback" not in err
    assert not other.is_running()


@pytest.mark.parametrize("how", ["terminate", "kill"])
def test_no_worker_outlives_the_command(prove, how):
    process = prove()
    workers_of(process)
    getattr(process, how)()
    out, _ = process.communicate(timeout=300)  # the workers share the pipes, and so have ended too
    assert process.returncode != 0 and out == ""
