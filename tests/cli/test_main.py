"""What all commands share: help with an example, usage errors, and progress on a terminal."""

import io
import os
import shlex
import signal
import subprocess
import sys
import threading
from unittest.mock import Mock

import pytest

import refca
from refca.cli import COMMANDS, _console, main
from refca.cli.progress import progress


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example_and_json(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    text = capsys.readouterr().out
    assert f"  refca {command}" in text.partition("\n\n")[2] and "--json" in text


@pytest.mark.parametrize("argv", [[], ["analyse"], *([name, "--no-such"] for name in COMMANDS)])
def test_bad_usage_is_two_lines_and_status_2(argv, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(argv)
    out, err = capsys.readouterr()
    assert out == "" and len(err.splitlines()) == 2 and "--help" in err


def test_it_runs_as_a_module():
    output = subprocess.check_output([sys.executable, "-m", "refca", "--version"], text=True)
    assert output == f"refca {refca.__version__}\n"


def test_progress_is_drawn_on_a_terminal_and_wiped(monkeypatch):
    drawn = threading.Event()

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def flush(self):
            if "step\\x07" in self.getvalue():
                drawn.set()

    monkeypatch.setattr(sys, "stderr", Terminal())
    with progress() as show:
        show("step\a")
        assert drawn.wait(60)
    *_, last_line, after = sys.stderr.getvalue().split("\r")
    assert last_line.isspace() and after == "" and "\x1b" not in sys.stderr.getvalue()


def test_progress_is_silent_elsewhere(capsys):
    with progress("first") as show:
        show("second")
    assert capsys.readouterr() == ("", "")


REFCA = [sys.executable, "-m", "refca"]


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_console_that_lacks_the_letters(encoding):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    out = subprocess.check_output([*REFCA, "analyze", "vote"], env=environment)
    assert b"chi2 = 5353.331" in out and b"\\" not in out


def test_signs_are_spelled_and_foreign_words_escaped(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
    _console.prepare()
    print("η² λ₁ Λ⁻¹ 3 × 3 → Benzécri… Σύ χα 東", flush=True)
    shown = sys.stdout.buffer.getvalue().decode().strip()
    assert shown == r"eta2 lambda1 Lambda-1 3 x 3 -> Benzecri... \u03a3\u03cd \u03c7\u03b1 \u6771"


def test_a_closed_pipe_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*REFCA, "cases"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a device that is full")
@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("analyze vote >&-", b"standard output is closed"),
        ("analyze vote >/dev/full", b"No space left"),
        ("analyze absent.csv 2>&-", b""),
        ("analyze absent.csv 2>/dev/full", b""),
    ],
)
def test_a_stream_that_is_closed_or_full(line, message):
    done = subprocess.run(["bash", "-c", f"{shlex.join(REFCA)} {line}"], capture_output=True)
    assert (done.returncode, done.stdout, done.stderr.count(b"\n")) == (2, b"", bool(message))
    assert message in done.stderr


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [(MemoryError, 2, "no memory"), (ImportError, 2, "library"), (KeyError, 70, "fault in refca")],
)
def test_no_exception_passes_for_a_failed_check(error, status, message, monkeypatch, capsys):
    monkeypatch.setattr(refca, "ca", Mock(side_effect=error))
    assert main(["analyze", "vote"]) == status
    *trace, last = capsys.readouterr().err.splitlines()
    assert message in last and bool(trace) == (status == 70)


def test_a_termination_signal_gives_one_line_and_leaves_no_file(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("refca.output._write", lambda *_: signal.raise_signal(signal.SIGTERM))
    before = signal.getsignal(signal.SIGTERM)
    assert main(["cases", "export", str(tmp_path / "work"), "--case", "vote-ca"]) == 143
    assert capsys.readouterr() == ("", "refca cases: stopped by a termination signal\n")
    assert not any(tmp_path.iterdir()) and signal.getsignal(signal.SIGTERM) == before
