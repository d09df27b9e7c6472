"""Writing results: whole files or none, and JSON that any parser takes."""

import json
import math
import os
from pathlib import Path
from typing import Any

import numpy as np

from refca.core.errors import InputError


def write_file(path: str | Path, content: str | bytes) -> Path:
    """Write a file (text as UTF-8) beside its place, then move it there, making its folder."""
    path = Path(path)
    draft = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path} ({error.strerror}); choose another place") from None
    return path


def to_json(value: Any, indent: int | None = None) -> str:
    """Strict JSON: arrays become lists, paths text, and NaN and infinities null."""
    return json.dumps(_plain(value), indent=indent, allow_nan=False)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path) else value
