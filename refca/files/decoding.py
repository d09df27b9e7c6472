"""From bytes to text."""

import codecs
import re
import unicodedata

from refca.core.errors import InputError
from refca.core.messages import option
from refca.files.messages import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What other code pages look like when read as cp1252, and Western text does not: a run of accented
# letters, a word of nothing else, a symbol against a letter, an accented capital after a small one.
_FOREIGN = re.compile(
    r"[^\x00-\xa0]{4}|\b[À-ÿ]{2,}\b|[a-z][À-ÖØ-ÞŠŽŒŸ]|[\ufffdƒˆ˜¤¦¨¬¯¸]|[ÂÃ][^\x00-\x7f\w]"
    r"|[^\W\d][£¥©±¶¹¼½¾‚„‰]|[£¥©±¶³¹¼½¾‚‰†‡][^\W\d]"
)


def decode(data: bytes, name: str, encoding: str | None, notes: list[str]) -> str:
    """The text of a file. A byte-order mark goes before `encoding`, and that before any guess."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    try:
        return data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"{option('encoding', encoding)} is not known; try cp1252") from None
    except UnicodeError as error:
        if known:
            raise InputError(
                f"{name} is not valid {known} at byte {getattr(error, 'start', 0)}; "
                f"save it again as UTF-8, or give the right {option('encoding')}"
            ) from None
    _refuse_mixed(data.decode("utf-8", errors="replace"), name)
    text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        return text  # not text at all, which `tidy` reports
    if odd := _FOREIGN.search(text):
        raise InputError(
            f"{name} is not UTF-8, and line {_line(text, odd.start())} does not look Western "
            f"European; name its code page, as in {option('encoding', 'cp1251')} (Cyrillic), "
            "cp1250 (Central European) or cp1252 (Western)"
        )
    first = re.search(r"[^\x00-\x7f]", text)
    at = first.start() if first else 0
    sample = " ".join(text[max(at - 10, 0) : at + 10].split())
    notes.append(
        f"Not UTF-8, so read as cp1252 (Western European). If {quoted(sample)} looks wrong, "
        f"give {option('encoding')}."
    )
    return text


def tidy(text: str, name: str) -> str:
    """The text with one kind of line end."""
    if "\0" in text:
        raise InputError(f"{name} is neither text nor an xlsx workbook; save it as CSV or xlsx")
    for end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029"):
        text = text.replace(end, "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def clean(cell: str) -> str:
    """A cell with accents in one form, single spaces inside, and nothing invisible around it."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", re.sub("[\ufeff\u200b\u200e\u200f\u2060]", "", cell))
    return " ".join(cell.split())


def _refuse_mixed(text: str, name: str) -> None:
    """No code page reads a file that is UTF-8 but for a few bytes."""
    bad = text.count("\ufffd")
    good = len(text) - len(text.encode("ascii", errors="ignore")) - bad
    if good > bad and "\0" not in text:
        line = _line(text, text.index("\ufffd"))
        raise InputError(
            f"{name} is mostly UTF-8, but line {line} is not; type its accented letters again, "
            f"or if the file has a code page give {option('encoding')}"
        )


def _line(text: str, position: int) -> int:
    return len(re.findall(r"\r\n?|\n", text[:position])) + 1


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(10 * min(even, odd), len(data[:2000]) / 8):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
