"""Times of day and spans of them, as people type them. What can be read two ways is refused."""

from __future__ import annotations

import re

from loadsched_core.errors import InputError
from loadsched_core.scenario.clock import DAY_S, format_time, seconds_of_day

_NAMED_TIMES = {"noon": "12:00", "midnight": "00:00"}


def parse_window(opens: str, closes: str) -> list[str]:
    """Each is in lower case.

    >>> parse_window("9", "5pm"), parse_window("22", "6")
    (['09:00', '17:00'], ['22:00', '06:00'])
    """
    if closes == "midnight" and _lacks_half(opens) and not re.match(r"\d\d\D", opens):
        raise InputError(f'"{opens}-midnight" can be read two ways. Write {opens}am or {opens}pm.')
    closes = closes.removesuffix("h") if _lacks_half(closes.removesuffix("h")) else closes
    may_be_pm = _lacks_half(closes) and not re.search(r"[mn]", opens) and not re.match(r"\d\d\D", closes)
    if may_be_pm and seconds_of_day(closes) < seconds_of_day(opens) < 13 * 3600:
        afternoon = format_time(seconds_of_day(closes + "pm"))
        raise InputError(
            f'"{opens}-{closes}" can be read two ways. Add am and pm, or write it like '
            f"{format_time(seconds_of_day(opens))}–{afternoon}."
        )
    readings = [(first, last) for first in _readings_s(opens, closes) for last in _readings_s(closes, opens)]
    first, last = min(readings, key=lambda pair: (pair[1] - pair[0]) % DAY_S or DAY_S)
    if closes == "midnight" or (last == 0 and closes.rstrip(".").endswith("m")):
        last = DAY_S
    return [format_time(first), format_time(last)]


def parse_time(text: str) -> str:
    """A deadline of "5" may be dawn or the end of work."""
    if re.fullmatch(r"[1-9]|1[01]", text):
        raise InputError(f'"{text}" can be read two ways. Write {int(text):02}:00 or {int(text) + 12}:00.')
    return _NAMED_TIMES.get(text.lower(), text)


def _readings_s(time: str, other_end: str) -> list[int]:
    """The 5 of "5-8pm" may be in either half of the day. The shorter window is meant."""
    if _lacks_half(time) and re.search("[mn]", other_end):
        return [seconds_of_day(time + half) for half in ("am", "pm")]
    return [seconds_of_day(_NAMED_TIMES.get(time, time))]


def _lacks_half(time: str) -> bool:
    return re.fullmatch(r"([1-9]|1[0-2])([:.]\d\d)?", time) is not None
