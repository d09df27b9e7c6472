"""Write files atomically, and produce strict JSON that every parser accepts."""

import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from refca.core.arrays import runs
from refca.core.errors import InputError

Content: TypeAlias = str | bytes | Iterable[str]  # an iterable gives a long text in pieces
PIECE = 2**16  # the most numbers that `json_pieces` converts at a time


def write_file(path: str | Path, content: Content) -> Path:
    """Write one file atomically, creating its folder if necessary. Text is written as UTF-8."""
    return write_files({Path(path): content})[0]


def write_files(files: Mapping[Path, Content]) -> list[Path]:
    """Write all the files or none of them.

    Each is first written under a temporary name in its folder, and all are then renamed. After a
    failure or an interrupt, the old files are restored and the new files and folders removed.
    """
    drafts = {path: path.parent / f".refca-{os.getpid()}-{k}.part" for k, path in enumerate(files)}
    try:
        with ExitStack() as undo:
            for path, draft in drafts.items():
                for folder in reversed(path.parents):
                    if not folder.exists():
                        folder.mkdir(exist_ok=True)
                        undo.callback(_if_possible, folder.rmdir)
                undo.callback(_if_possible, draft.unlink)
                _write(draft, files[path])
            for k, (path, draft) in enumerate(drafts.items(), 1):
                if k < len(drafts):  # a later move may fail
                    _back_up(path, draft.with_suffix(".old"), undo)
                draft.replace(path)
            undo.pop_all()
    except OSError as error:
        raise InputError(f"cannot write {path} ({error.strerror}); choose another place") from None
    for draft in drafts.values():
        _if_possible(draft.with_suffix(".old").unlink)
    return list(files)


def to_json(value: Any, indent: int | None = None) -> str:
    """Strict JSON. Arrays become lists, paths become text, and NaN and infinities become null."""
    return json.dumps(_plain(value), indent=indent, allow_nan=False)


def json_pieces(value: Any) -> Iterator[str]:
    """The text of `to_json` in pieces, so that a large array is never converted all at once."""
    if isinstance(value, dict) and value:
        for k, (key, item) in enumerate(value.items()):
            yield f"{', ' if k else '{'}{to_json(key)}: "
            yield from json_pieces(item)
        yield "}"
    elif isinstance(value, np.ndarray) and value.size > PIECE:
        for k, part in enumerate(runs(len(value), PIECE // value[0].size)):
            yield (", " if k else "[") + to_json(value[part])[1:-1]
        yield "]"
    else:
        yield to_json(value)


def _write(path: Path, content: Content) -> None:
    """Text that UTF-8 cannot encode, as from an undecodable file name, is written as escapes."""
    if isinstance(content, str):
        content = content.encode(errors="backslashreplace")
    if isinstance(content, bytes):
        path.write_bytes(content)
        return
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.writelines(content)


def _back_up(path: Path, old: Path, undo: ExitStack) -> None:
    """Rename any file at `path` to `old`, and register how to undo writing a new one."""
    if not os.path.lexists(path):
        undo.callback(_if_possible, path.unlink)
    elif path.is_symlink() or not path.is_dir():
        path.rename(old)
        undo.callback(_if_possible, old.replace, path)


def _if_possible(action: Any, *arguments: Path) -> None:
    with suppress(OSError):
        action(*arguments)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        finite = np.isfinite(value)
        return (value if finite.all() else np.where(finite, value, np.array(None))).tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path) else value
