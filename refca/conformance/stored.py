"""Read the files that users store, and check the version of their format."""

import json
import reprlib
from pathlib import Path
from typing import Any

from refca.core.errors import InputError
from refca.files.formats.decoding import decode


def read_text(path: str | Path) -> str:
    """Read a text file, in whichever encoding an editor saved it."""
    try:
        return decode(Path(path).read_bytes(), str(path), None, []).lstrip("\ufeff")
    except OSError as error:
        raise InputError(f"cannot read {path} ({error.strerror}); check the path") from None


def read_json(path: str | Path, remedy: str = "correct it") -> Any:
    """Read a JSON file. `remedy` is the advice to give if it is not JSON."""
    text = read_text(path)
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON ({error})", way_out=remedy) from None


def check_format(found: object, latest: int, what: str) -> None:
    """Refuse a format that is later than `latest`, or that is not a version number."""
    if isinstance(found, bool) or found not in range(1, latest + 1):
        later = isinstance(found, int | float) and found > latest
        raise InputError(
            f"{what} has format {reprlib.repr(found)}, and this refca reads format {latest}; "
            + ("upgrade refca" if later else "correct that number")
        )
