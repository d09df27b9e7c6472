"""Parse cells as times. The times of a file are all numbers, all dates or all clock times."""

import datetime
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from numbers import Real

import numpy as np

from refca.core.arrays import Vector
from refca.core.checks.cell_text import NO_VALUE, is_text
from refca.core.errors import InputError
from refca.core.messages import WarningNote, argument, option
from refca.files.formats.grid import Grid
from refca.files.messages import InfoNote, ambiguity_error, cell_error, quoted
from refca.files.options import ORDERS

UNITS = {"day": 86400, "hour": 3600, "minute": 60, "second": 1}

_MONTHS = "january february march april may june july august september october november december"
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?Z?)?", re.ASCII)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?([ap]m)?", re.I)
_MOMENT = re.compile(r"(.*?)(?:,?[T ](\d\d?:[\d:.]+ ?(?:[ap]m)?) ?(Z|UTC|[+-][\d:]+)?)?", re.I)
_YEAR = r"(?:19\d\d|20\d\d|2[19]\d\d|9999)"
_AS_NUMBERS = {  # formats of dates that look like numbers
    "%Y%m%d": rf"{_YEAR}\d{{4}}",
    "%Y%m": rf"{_YEAR}\d\d",
    "%Y%m%d%H%M": rf"{_YEAR}\d{{8}}",
    "%Y%m%d%H%M%S": rf"{_YEAR}\d{{10}}",
    "%m.%Y": r"\d\d?\.(?:(?:19|20)\d\d?|9999)",
    "%Y.%m": rf"{_YEAR}\.(?:\d\d|1)",
    "%d%m%Y": rf"\d{{3,4}}{_YEAR}",
    "%m%d%Y": rf"\d{{3,4}}{_YEAR}",
}


def parse_times(
    cells: Sequence[str], place: Callable[[int], str], grid: Grid
) -> tuple[Vector, str | None]:
    """The times, and the value of the option `dates` that describes how they were read.

    Numbers become floats, dates datetime64, and clock times timedelta64. A missing time is NaN or
    NaT. Whether 01/02/2024 starts with the day or the month is taken from `dates`, or else from the
    other cells; it is never guessed.
    """
    dates, notes = grid.options.dates, grid.notes
    timed = np.flatnonzero([cell.casefold() not in NO_VALUE for cell in cells])
    given = [cells[k] for k in timed.tolist()]
    first = next(filter(is_text, given[:100]), "")
    if dates != "none" and "%" not in str(dates) and not first:
        given = [cell.removesuffix(".0") for cell in given]  # pandas' 20200615.0
        dates = _format_of_numbers(given, dates, lambda k: place(timed[k]), notes) or dates
    if "%" not in str(dates) and _CLOCK.fullmatch(first):
        values = np.array([_clock(cell) for cell in given], dtype="timedelta64[us]")
        notes.append(
            InfoNote(
                f"Times such as {quoted(first)} start with the hours, and are counted in seconds."
            )
        )
    elif "%" in str(dates) or is_date(first):
        values, dates = _dates(given, dates, lambda k: place(timed[k]))
    else:
        remedy = f"give a number, a date such as 2001-12-31, or its format in {option('dates')}"
        return grid.numbers(cells, place, remedy), dates
    for k in np.flatnonzero(np.isnat(values))[:1]:
        kind = "date" if values.dtype.kind == "M" else "clock time"
        problem = f"{place(timed[k])} holds {quoted(given[k])}, which is not a {kind} like"
        if "%" in str(dates):
            raise cell_error("dates", f"{problem} {dates}; correct the cell or the format")
        remedy = f"correct it, or give the format, as in {option('dates', '%d-%m-%Y')}"
        raise cell_error("dates", f"{problem} the others; {remedy}")
    times = np.full(len(cells), "NaT", values.dtype)
    times[timed] = values
    return times, dates


def is_date(cell: str) -> bool:
    """Whether the cell is a date under any order of day, month and year."""
    return any(_date(cell, order, True) for order in ORDERS)


def as_months(dates: Vector) -> Vector | None:
    """The dates as months, if all fall on the same day of a month, or all on the last day."""
    for shifted in dates, dates + np.timedelta64(1, "D"):
        if not np.ptp(shifted - shifted.astype("datetime64[M]")):
            return shifted.astype("datetime64[M]")
    return None


def _format_of_numbers(
    cells: list[str], order: str | None, place: Callable[[int], str], notes: list[str]
) -> str | None:
    """The format under which all these numbers are dates, such as 20200615 or 06.2020."""
    forms = _AS_NUMBERS
    if order:
        own = f"%{'%'.join(order)}"
        forms = {own.replace("y", "Y"): r"\d{7,8}", own: r"\d{6}"}
        forms |= {form: x for form, x in _AS_NUMBERS.items() if not form.endswith(("m%Y", "d%Y"))}
    alike = [f for f in forms if cells and all(re.fullmatch(forms[f], cell) for cell in cells)]
    fits = [form for form in alike if all(_formatted(cell, form) for cell in cells)]
    if not order and fits == ["%d%m%Y", "%m%d%Y"]:
        raise _which_first(place(0), cells[0])
    if fits:
        form = fits[0]
        text = f"Times such as {cells[0]} are read as dates ({_formatted(cells[0], form):%Y-%m-%d})"
        advice = f"give {option('dates', form)} if that is right, or else {option('dates', 'none')}"
        notes.append(
            InfoNote(f"{text}.") if order else WarningNote(f"{text}; {advice}.", "dates", "dates")
        )
        return form
    short = len(cells) > 3 and all(re.fullmatch(r"\d\d(0[1-9]|1[0-2])[0-3]\d", c) for c in cells)
    if alike or short:
        text = (
            f"Times such as {cells[0]} look like dates, but are read as numbers; give their "
            f"format, as in {option('dates', (alike or ['%y%m%d'])[0])}, or if they are numbers "
            f"{option('dates', 'none')}."
        )
        notes.append(WarningNote(text, "dates", "dates"))
    return None


def _dates(
    cells: list[str], form: str | None, place: Callable[[int], str]
) -> tuple[Vector, str | None]:
    """The dates under the order or format that fits best, and that order or format."""
    if "%" in str(form):
        moments = [_formatted(cell, str(form)) or _date(cell, "", False) for cell in cells]
        return np.array(moments, "datetime64[us]"), form
    if all(map(_ISO.fullmatch, cells)):
        with suppress(ValueError):
            return np.array([cell.removesuffix("Z") for cell in cells], "datetime64[us]"), form
    orders = [form] if form in ORDERS else ["dmy", "mdy"]
    readings = {order: [_date(cell, order, form in ORDERS) for cell in cells] for order in orders}
    good = [order for order in orders if all(readings[order])]
    for k, cell in enumerate(cells):
        if good and readings[good[0]][k] != readings[good[-1]][k]:
            raise _which_first(place(k), cell)
        if not good and form not in ORDERS and not any(readings[order][k] for order in orders):
            if is_date(cell):
                choices = ", ".join(option("dates", order) for order in ORDERS)
                raise ambiguity_error(
                    "dates",
                    f"{place(k)} holds {quoted(cell)}, without a full year; give one of {choices}",
                )
            break
    best = max(orders, key=lambda order: sum(map(bool, readings[order])))
    return np.array(readings[best], "datetime64[us]"), best if len(good) == 1 else form


def _which_first(place: str, cell: str) -> InputError:
    return ambiguity_error(
        "dates",
        f"{place} holds {quoted(cell)}, which may start with the day or the month; "
        f"give {option('dates', 'dmy')} or {option('dates', 'mdy')}",
    )


def _formatted(cell: str, form: str) -> datetime.datetime | None:
    """Use `strptime`, after restoring zeros that a sheet drops from 01062020 or 06.2020."""
    if re.fullmatch("9{6,}", cell):  # the usual code for "not yet ended"
        return datetime.datetime(9999, 12, 31)
    cell = cell if "%f" in form else cell.removesuffix(".0")
    cell = cell.zfill(8) if form in ("%d%m%Y", "%m%d%Y") else cell
    cell = re.sub(r"\.(1|\d{3})$", r"\g<0>0", cell) if form in ("%m.%Y", "%Y.%m") else cell
    if "%V" in form or "%W" in form or "%U" in form:  # a week without a day begins on Monday
        cell, form = (cell, form) if re.search("%[aAuw]", form) else (f"{cell} 1", f"{form} %u")
    if "%d" in form and not re.search("%[yYG]", form):  # Python 3.15 refuses a day without a year
        cell, form = f"{cell} 1900", f"{form} %Y"
    try:
        return _utc(datetime.datetime.strptime(cell, form))
    except (ValueError, OverflowError, re.error):
        return None


def _utc(moment: datetime.datetime) -> datetime.datetime:
    return moment.astimezone(datetime.UTC).replace(tzinfo=None) if moment.tzinfo else moment


def _clock(cell: str) -> datetime.timedelta | None:
    """Parse a clock time such as 7:05, 07:05:09.5, 30:00:00 or 7:05 pm."""
    if not (match := _CLOCK.fullmatch(cell)) or len(match[1]) > 6:
        return None
    hours, minutes, seconds = (float(x.replace(",", ".")) for x in match.groups("0")[:3])
    hours = hours % 12 + 12 * (match[4].lower() == "pm") if match[4] else hours
    return datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)


def _date(cell: str, order: str, short: bool) -> datetime.datetime | None:
    """Parse a date, with or without a time of day and a time zone."""
    match = _MOMENT.fullmatch(cell)
    if not match or not (day := _day(match[1], order, short)) or not match[2]:
        return day if match else None
    clock, zone = _clock(match[2].strip()), (match[3] or "").upper().replace("UTC", "Z")
    if clock is None or clock.days:
        return None
    try:
        return _utc(datetime.datetime.fromisoformat(f"{day + clock}{zone}"))
    except (ValueError, OverflowError):
        return None


@lru_cache(2**16)
def _day(text: str, order: str, short: bool) -> datetime.datetime | None:
    """Parse a day such as 2024-01-31, 2024-01, 2024Q1, 31/01/2024 or 31 Jan 2024.

    With `short`, the year may have two digits, as in 31-Jan-24.
    """
    if quarter := re.fullmatch(r"(\d{4})[ -]?Q([1-4])", text, re.IGNORECASE):
        text = f"{quarter[1]}-{3 * int(quarter[2]) - 2}"
    if not re.fullmatch(r"[\w ,./-]{5,30}", text):
        return None
    numbers, words = re.findall(r"\d+", text), re.findall(r"[^\W\d]+", text.casefold())
    months = [k for k, name in enumerate(_MONTHS.split(), 1) if words and name.startswith(words[0])]
    if words and (len(words) > 1 or len(words[0]) < 3 or not months):
        return None
    size = len(numbers) + len(words)
    if size != 3 and not (size == 2 and (words or "-" in text or "/" in text)):
        return None
    full = [k for k, number in enumerate(numbers) if len(number) == 4]
    at = full[0] if full else 0 if order == "ymd" else -1
    year = numbers.pop(at)
    if not (full or (short and len(year) == 2)):
        return None
    if at and len(numbers) == 2 and order not in ("dmy", "mdy"):
        return None
    if at and order == "dmy":
        numbers.reverse()
    month, day = map(int, [*months[:1], *numbers, 1][:2])  # without a day, the first of the month
    century = 0 if full else 2000 if int(year) < 69 else 1900  # the rule of POSIX
    try:
        return datetime.datetime(century + int(year), month, day)
    except (ValueError, OverflowError):
        return None


def step_length(step: object, unit: str) -> tuple[float, str]:
    """`max_step` as a number and its unit, for times that are counted in `unit`, if in any.

    `step` is a number or a text such as "5min". Monthly dates are counted in months, but a number
    from 28 up means days there, as it does for all other dates.
    """
    length = float(step) if isinstance(step, Real) else 0
    if unit == "month" and (months := re.fullmatch(r"(\d+) ?mo(nths?)?", str(step))):
        length = float(months[1])
    elif unit == "month" and not 0 < length < 28:
        return step_length(step, "day")
    elif unit and (match := re.fullmatch(r"(\d*\.?\d+) ?([a-z]+)", str(step))):
        named = [x for x in UNITS if f"{x}s".startswith(match[2]) and match[2] != "m"]
        length = float(match[1]) * UNITS[named[0]] / UNITS[unit] if named else 0
    if not length > 0:
        raise InputError(
            f"{argument('max_step')} is {step!r}, which is not a number above 0",
            way_out="give one; for dates and clock times it may end in d, h, min or s, and for "
            "monthly dates in mo",
            option="max_step",
        )
    return length, unit


def spelled(length: float, unit: str) -> tuple[str, object]:
    """A length of time in words, and as a value of `max_step`."""
    if unit == "month":
        return f"{length:g} month{'s' * int(length != 1)}", f"{length:g}mo"
    if not unit:
        return f"{length:g}", float(length)
    seconds = round(float(length) * UNITS[unit], 6)
    name = next((name for name, size in UNITS.items() if seconds % size == 0), "second")
    number = seconds / UNITS[name]
    value = number if name == unit else f"{number:.10g}{'min' if name == 'minute' else name[0]}"
    return f"{number:.10g} {name}{'s' * (number != 1)}", value
