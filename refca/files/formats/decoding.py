"""Decode the bytes of a text file, and detect its encoding."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from refca.core.errors import InputError
from refca.core.messages import option
from refca.files.messages import ambiguity_error, assumption, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Signs that a text read as cp1252 is in another code page: a run of accented letters, a word made
# only of them, a symbol next to a letter, or an accented capital after a small letter.
_FOREIGN = re.compile(
    r"[^\x00-\xa0]{4}|\b[À-ÿ]{2,}\b|[a-z][À-ÖØ-ÞŠŽŒŸ]|[\ufffdƒˆ˜¤¦¨¬¯¸]|[ÂÃ][^\x00-\x7f\w]"
    r"|[^\W\d][£¥©±¶¹¼½¾‚„‰]|[£¥©±¶³¹¼½¾‚‰†‡][^\W\d]"
)


def decode(data: bytes, name: str, encoding: str | None, notes: list[str]) -> str:
    """The text of a whole file."""
    return "".join(decoded(iter([data]), name, encoding, notes))


def decoded(
    pieces: Iterator[bytes], name: str, encoding: str | None, notes: list[str]
) -> Iterator[str]:
    """The text in pieces. A byte-order mark overrides `encoding`, which overrides detection."""
    first = next(pieces)
    marked = next((codec for mark, codec in _MARKS if first.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(first)
    try:
        "".encode(known or "utf-8")  # raises for a codec that is not a text encoding
        decoder = codecs.getincrementaldecoder(known or "utf-8")()
    except (LookupError, ValueError):
        raise ambiguity_error(
            "encoding",
            f"the encoding {encoding!r} is not known; try {option('encoding', 'cp1252')}",
        ) from None
    size, lines, accented, western = 0, 0, False, False
    for data in chain([first], pieces, [b""]):
        held = decoder.getstate()[0]
        try:
            text = decoder.decode(data, final=not data)
        except UnicodeError as error:
            if known:
                at = size - len(held) + getattr(error, "start", 0)
                raise ambiguity_error(
                    "encoding",
                    f"{name} is not valid {known} at byte {at}; "
                    f"save it again as UTF-8, or give the right {option('encoding')}",
                ) from None
            _refuse_mixed((held + data).decode(errors="replace"), accented, name, lines)
            decoder, western = codecs.getincrementaldecoder("cp1252")("replace"), True
            text = decoder.decode(held + data)
            notes.append(_western_note(text))
        if western and not text.isascii() and "\0" not in text and (odd := _FOREIGN.search(text)):
            raise ambiguity_error(
                "encoding",
                f"{name} is not UTF-8, and line {lines + _line(text, odd.start())} does not look "
                f"Western European; name its code page, as in {option('encoding', 'cp1251')} "
                "(Cyrillic), cp1250 (Central European) or cp1252 (Western)",
            )
        size, lines = size + len(data), lines + (text.count("\n") or text.count("\r"))
        accented = accented or not text.isascii()
        yield text


def _western_note(text: str) -> str:
    first = re.search(r"[^\x00-\x7f]", text)
    at = first.start() if first else 0
    sample = " ".join(text[max(at - 10, 0) : at + 10].split())
    return assumption(
        "encoding",
        f"The file is not UTF-8, so it is read as cp1252 (Western European). If {quoted(sample)} "
        f"looks wrong, name the code page with {option('encoding')}.",
    )


def with_plain_newlines(pieces: Iterable[str], name: str) -> Iterator[str]:
    """The pieces of a text, with every kind of line end replaced by a newline character."""
    held = ""
    for k, piece in enumerate(pieces):
        if "\0" in piece:
            raise InputError(f"{name} is neither text nor a workbook; save it as CSV or xlsx")
        text = held + piece if k else piece.lstrip("\ufeff")
        # The last characters may be the first part of a line end, so they wait for the next piece.
        stop = len(text) - len(text[-2:]) + len(text[-2:].rstrip("\r\x1a"))
        text, held = text[:stop], text[stop:]
        for end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029"):
            text = text.replace(end, "\n") if end[0] in text else text
        yield text


def _refuse_mixed(text: str, accented: bool, name: str, lines: int) -> None:
    """Refuse a file that is UTF-8 except for a few bytes, because no code page can read it."""
    bad = text.count("\ufffd")
    good = len(text) - len(text.encode("ascii", errors="ignore")) - bad
    if (accented or good > bad) and "\0" not in text:
        line = lines + _line(text, text.index("\ufffd"))
        raise ambiguity_error(
            "encoding",
            f"{name} is mostly UTF-8, but line {line} is not; type its accented letters again, "
            f"or if the whole file is in a code page, name it with {option('encoding')}",
        )


def _line(text: str, position: int) -> int:
    return len(re.findall(r"\r\n?|\n", text[:position])) + 1


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(10 * min(even, odd), len(data[:2000]) / 8):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
