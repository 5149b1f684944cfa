"""Times of day, written "HH:MM", and the weekdays and months to which they may be limited."""

from __future__ import annotations

import re
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator

from loadsched_core.arrays import Flags
from loadsched_core.errors import InputError
from loadsched_core.scenario.declaration import quoted

HOUR_S = 3600
DAY_S = 24 * HOUR_S
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME_OF_DAY = re.compile(r"(\d{1,2})(?:[:.h](\d\d)(?::00)?|h)?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)


def seconds_of_day(text: str) -> int:
    """Seconds since midnight; "24:00" is the end of the day.

    >>> seconds_of_day("06:30"), seconds_of_day("1 pm")
    (23400, 46800)
    """
    if match := _TIME_OF_DAY.fullmatch(text.strip()):
        hour, minute, half = int(match[1]), int(match[2] or 0), match[3]
        on_the_dial = 1 <= hour <= 12 if half else hour * 60 + minute <= 24 * 60
        if on_the_dial and minute < 60:
            hour = hour % 12 + 12 * (half.lower() == "p") if half else hour
            return hour * 3600 + minute * 60
    raise InputError(f'{quoted(text)} is not a time of day. Write it like "06:30" or "18:00".')


def _normalised(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f'{value!r:.40} is not a time of day. Write it in quotes, like "06:30".')
    return format_time(seconds_of_day(value))


def format_time(seconds: float) -> str:
    hour, minute = divmod(int(seconds // 60), 60)
    return f"{hour:02}:{minute:02}"


def open_minutes(hours: Hours) -> Flags:
    """For each minute from midnight, whether it lies in a window. With no hours, all do."""
    is_open = np.full(DAY_S // 60, hours is None)
    for window in hours or ():
        opens, closes = (seconds_of_day(time) // 60 for time in window)
        is_open[np.arange(opens, closes + len(is_open) * (closes < opens)) % len(is_open)] = True
    return is_open


def edges_s(hours: Hours) -> set[int]:
    """The times of day at which a window opens or closes."""
    return {seconds_of_day(time) % DAY_S for window in hours or () for time in window}


def _checked_windows(hours: Hours) -> Hours:
    if hours == ():
        raise InputError("The list of hours is empty. Add a window, or leave the hours out for all day.")
    for opens, closes in hours or ():
        if opens == closes or (opens, closes) == ("24:00", "00:00"):
            raise InputError(
                f"The hours {opens}–{closes} end as they begin. Set another end; all day is 00:00–24:00."
            )
    return hours


def _checked_days(days: Any) -> Any:
    return _among(days, WEEKDAYS, "day", '["mon", "tue"]')


def _checked_months(months: Any) -> Any:
    return _among(months, tuple(range(1, 13)), "month", "[6, 7, 8]")


def _among(given: Any, known: tuple[Any, ...], noun: str, example: str) -> Any:
    if given is None:
        return None
    if not isinstance(given, list | tuple | range) or not given:
        raise InputError(f"The {noun}s must be a list like {example}. Leave them out for every {noun}.")
    for each in given:
        if isinstance(each, bool) or each not in known:
            raise InputError(
                f"{quoted(each)} is not a {noun}. Use {known[0]} to {known[-1]}, like {example}."
            )
    return tuple(each for each in known if each in given)


TimeOfDay = Annotated[str, BeforeValidator(_normalised)]
Hours = Annotated[tuple[tuple[TimeOfDay, TimeOfDay], ...] | None, AfterValidator(_checked_windows)]
Days = Annotated[tuple[str, ...] | None, BeforeValidator(_checked_days)]
Months = Annotated[tuple[int, ...] | None, BeforeValidator(_checked_months)]
