"""From cells to times: all numbers, or all dates."""

import datetime
import re
from collections.abc import Callable, Sequence

import numpy as np

from refca.core.arrays import Vector
from refca.core.errors import InputError, check_choice
from refca.core.messages import option
from refca.files.messages import quoted
from refca.files.numbers import is_text, parse_numbers

_MONTHS = "january february march april may june july august september october november december"
_CLOCK = re.compile(
    r"(.*?)(?:[T ](\d\d?):(\d\d(?::\d\d(?:\.\d+)?)?) ?([ap]m)?(Z|[+-][\d:]+)?)?", re.I
)


def parse_times(
    cells: Sequence[str],
    place: Callable[[int], str],
    dates: str | None = None,
    decimal: str | None = None,
    delimiter: str = "",
) -> Vector:
    """Floats, or datetime64 if the first time is a date; NaN or NaT where there is none.

    Whether 01/02/2024 has its day or its month first is taken from `dates`, else from the other
    cells; it is never guessed.
    """
    if dates is not None:
        check_choice(dates, "dates", ("dmy", "mdy"))
    texts = [cell for cell in dict.fromkeys(cells) if is_text(cell)]
    orders = [dates] if dates else ["dmy", "mdy"]
    if not any(_date(cell, order) for cell in texts[:1] for order in ("dmy", "mdy")):
        way_out = "give a number, or a date with its full year such as 2001-12-31"
        return parse_numbers(cells, place, decimal, delimiter, way_out)
    given = [cell for cell in dict.fromkeys(cells) if is_text(cell) or re.search(r"\d", cell)]
    readings = [{cell: _date(cell, order) for cell in given} for order in orders]
    good = [reading for reading in readings if all(reading.values())]
    if not good:
        best = max(readings, key=lambda reading: sum(map(bool, reading.values())))
        cell = next(cell for cell in given if not best[cell])
        raise InputError(
            f"{place(cells.index(cell))} holds {quoted(cell)}, which is not a date like the "
            "others; write it as 2001-12-31"
        )
    for cell in (cell for cell in given if good[0][cell] != good[-1][cell]):
        raise InputError(
            f"{place(cells.index(cell))} holds {quoted(cell)}, with the day or the month first; "
            f"give {option('dates', 'dmy')} or {option('dates', 'mdy')}"
        )
    number = {cell: k for k, cell in enumerate(given)}
    moments = np.array([*good[0].values(), None], dtype="datetime64[us]")
    return moments[[number.get(cell, -1) for cell in cells]]


def parse_time(text: str, dates: str | None = None, place: str = "the time") -> object:
    """One number or date, as a user types it."""
    return parse_times([text.strip()], lambda _: place, dates, delimiter=",")[0]


def _date(cell: str, order: str) -> datetime.datetime | None:
    """2024-01-31, 2024-01, 31/01/2024, 31 Jan 2024, Jan 31, 2024, each with or without a time."""
    match = _CLOCK.fullmatch(cell)
    if not match or not re.fullmatch(r"[\w ,./-]{6,30}", match[1]):
        return None
    text, hour, rest, half, zone = match.groups()
    parts = re.findall(r"\d+|[^\W\d]+", text.casefold())
    if words := [part for part in parts if not part.isdecimal()]:
        months = [k for k, name in enumerate(_MONTHS.split(), 1) if name.startswith(words[0])]
        numbers = sorted((part for part in parts if part.isdecimal()), key=len, reverse=True)
        if len(words) > 1 or len(words[0]) < 3 or not months:
            return None
        parts = [*numbers[:1], str(months[0]), *numbers[1:]]
    elif len(parts) == 2 and ("-" in text or "/" in text):
        parts.sort(key=len, reverse=True)
    elif len(parts) != 3:
        return None
    elif len(parts[0]) != 4:
        parts = [parts[2], *(parts[1::-1] if order == "dmy" else parts[:2])]
    if len(parts) not in (2, 3) or len(parts[0]) != 4:
        return None
    year, month, day = map(int, [*parts, "1"][:3])
    hours = int(hour or 0) % 12 + 12 * (half.lower() == "pm") if half else int(hour or 0)
    try:
        iso = f"{year:04}-{month:02}-{day:02}T{hours:02}:{rest or '00'}{zone or ''}"
        moment = datetime.datetime.fromisoformat(iso)
        return moment.astimezone(datetime.UTC).replace(tzinfo=None) if zone else moment
    except (ValueError, OverflowError):
        return None
