"""Whole files or none, and strict JSON."""

import json
from pathlib import Path

import numpy as np
import pytest

from refca import InputError
from refca.output import json_pieces, to_json, write_file, write_files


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


@pytest.mark.parametrize("failure", ["writing", "moving", "interrupt"])
def test_several_files_are_all_new_or_all_old(tmp_path, failure):
    def pieces():
        yield "half"
        if failure != "moving":
            raise OSError(28, "No space") if failure == "writing" else KeyboardInterrupt

    old, new, folder = tmp_path / "old.txt", tmp_path / "a" / "b" / "new.txt", tmp_path / "folder"
    old.write_text("old")
    folder.mkdir()
    with pytest.raises(KeyboardInterrupt if failure == "interrupt" else InputError):
        write_files({old: "new", new: "new", folder: pieces(), tmp_path / "last": b""})
    assert set(tmp_path.rglob("*")) == {old, folder} and old.read_text() == "old"
    write_files({old: "new", new: iter(["a\n", "b"])})
    assert (old.read_text(), new.read_bytes()) == ("new", b"a\nb")
    assert {path for path in tmp_path.rglob("*") if path.is_file()} == {old, new}


def test_json_in_pieces_is_the_same_text():
    large = np.random.default_rng(0).normal(size=(700, 100))
    large[5, 5] = np.nan
    value = {"a": {"b": large, "c": large.ravel() > 0, "d": {}}, "e": [1, "é"]}
    pieces = list(json_pieces(value))
    assert "".join(pieces) == to_json(value)
    assert max(map(len, pieces)) < len(to_json(large))
