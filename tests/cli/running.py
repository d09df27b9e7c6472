"""Running a subcommand as from a shell, in a folder of its own."""

import csv
import json
import shlex
from pathlib import Path

import pytest

from refca.cli import main


class Command:
    """One subcommand. Each method takes the rest of the command line."""

    def __init__(self, name, capsys):
        self.name, self.capsys = name, capsys

    def run(self, line):
        try:
            status = main([self.name, *shlex.split(line)])
        except SystemExit as stop:
            status = stop.code
        return status, *self.capsys.readouterr()

    def text(self, line):
        status, out, err = self.run(line)
        assert (status, err) == (0, "")
        return out

    def json(self, line):
        return json.loads(self.text(f"{line} --json"), parse_constant=pytest.fail)

    def error(self, line):
        """The message of a refusal, which is short and leaves every file as it was."""
        before = _files()
        status, out, err = self.run(line)
        assert (status, out) == (2, "")
        assert 1 <= err.count("\n") <= 2
        assert _files() == before
        return err


def fixture_for(name):
    """A fixture that gives the `Command`, with an empty working folder."""

    @pytest.fixture(name=name)
    def command(capsys, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
        return Command(name, capsys)

    return command


def save(name, lines):
    """Write a CSV file, from lists of cells or from text with spaces between its lines."""
    rows = [line.split(",") for line in lines.split()] if isinstance(lines, str) else lines
    with open(name, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)


def load(name):
    """The lines of a CSV file."""
    with open(name, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def undocumented(result):
    """The JSON keys that docs/commands.md lacks. It gives those with col_ as those with row_."""
    page = (Path(__file__).parents[2] / "docs/commands.md").read_text("utf-8")
    return {key for key in result if f"`{key.replace('col_', 'row_')}`" not in page}


def _files():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}
