"""Cope with standard streams that cannot encode every character, are closed, or are full."""

import codecs
import errno
import io
import os
import sys
import unicodedata
from contextlib import suppress
from typing import Any

from refca.core.errors import InputError
from refca.core.sheets import printable

SIGNS = {
    "×": "x",
    "÷": "/",
    "√": "sqrt ",
    "∫": "integral ",
    "Σ": "sum ",
    "∝": "~",
    "±": "+-",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "→": "->",
    "←": "<-",
    "§": "section ",
    "°": " degrees",
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("“”", '"'),
    "’": "'",
}


def prepare() -> None:
    """Make both streams accept any text. A console that cannot encode χ² prints chi2."""
    if sys.stderr is None:
        sys.stderr = io.StringIO()
    if sys.stdout is None or sys.stdout.closed:
        raise InputError("standard output is closed", way_out=f"send it to {os.devnull} instead")
    codecs.register_error("refca-spelled", _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="refca-spelled")


def is_closed_pipe(error: Exception) -> bool:
    """Whether a write failed because the reader has gone, as in `refca cases | head`."""
    if os.name == "nt" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None  # Windows gives the same error for an invalid file name
    return isinstance(error, BrokenPipeError)


def complain(message: str) -> None:
    """Print one line on standard error, if that can be done."""
    with suppress(OSError):
        print(printable(message), file=sys.stderr)
    flush_or_discard(sys.stderr)


def flush_or_discard(stream: Any) -> None:
    """Flush a stream, or else discard its text: a failed flush at exit changes the status."""
    try:
        if stream is not None and not stream.closed:
            stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _spelled(error: Any) -> tuple[str, int]:
    """Spell a sign or a lone Greek letter in ASCII, drop an accent, or else use an escape."""
    text, k = error.object, error.start
    letter = text[k]
    if letter in SIGNS and not _in_a_word(text, k):
        return SIGNS[letter], k + 1
    name = unicodedata.name(letter, "").replace("LAMDA", "LAMBDA").split()
    if name[:1] == ["GREEK"] and len(name) == 4 and not _in_a_word(text, k):
        word = name[3].lower() if letter.islower() else name[3].title()
        return (f"{word}2", k + 2) if text[k + 1 : k + 2] == "²" else (word, k + 1)
    parts = unicodedata.normalize("NFKD", letter).replace("−", "-")
    plain = "".join(c for c in parts if not unicodedata.combining(c))
    return plain if plain and plain.isascii() else ascii(letter)[1:-1], k + 1


def _in_a_word(text: str, k: int) -> bool:
    """Whether this is a letter beside another that is not ASCII, as in a Greek label."""
    beside = text[max(k - 1, 0) : k] + text[k + 1 : k + 2]
    return text[k].isalpha() and any(c.isalpha() and not c.isascii() for c in beside)
