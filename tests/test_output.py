"""Whole files or none, and strict JSON."""

import json
from pathlib import Path

import numpy as np
import pytest

from refca import InputError
from refca.output import to_json, write_file


def test_a_file_is_written_with_its_folder(tmp_path):
    path = write_file(tmp_path / "new" / "χ.txt", "χ²\n")
    assert path.read_bytes() == "χ²\n".encode() and list(path.parent.iterdir()) == [path]


def test_a_write_that_fails_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full(self, content):
        self.write_text("ha")
        raise OSError(28, "No space left on device")

    path = write_file(tmp_path / "old.txt", b"old")
    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(InputError, match=r"cannot write .*old.txt \(No space left on device\)"):
        write_file(path, "half")
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_json_is_strict_and_keeps_every_digit():
    value = {"a": np.array([[1 / 3, np.nan]]), "b": (np.int8(2), -np.inf, Path("x"), np.True_)}
    assert json.loads(to_json(value)) == {"a": [[1 / 3, None]], "b": [2, None, "x", True]}
