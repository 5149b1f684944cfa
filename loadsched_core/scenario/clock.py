"""Times of day, written "HH:MM"."""

from __future__ import annotations

import re
from typing import Annotated, Any

from pydantic import BeforeValidator

from loadsched_core.errors import InputError
from loadsched_core.scenario.declaration import quoted

HOUR_S = 3600
DAY_S = 24 * HOUR_S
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
    hour, minute = divmod(seconds_of_day(value) // 60, 60)
    return f"{hour:02}:{minute:02}"


TimeOfDay = Annotated[str, BeforeValidator(_normalised)]
