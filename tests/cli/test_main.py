"""What all commands share: help with an example, usage errors, and progress on a terminal."""

import io
import subprocess
import sys
import threading

import pytest

import refca
from refca.cli import COMMANDS, main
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
    assert sys.stderr.getvalue().endswith("\r\x1b[K")


def test_progress_is_silent_elsewhere(capsys):
    with progress("first") as show:
        show("second")
    assert capsys.readouterr() == ("", "")
