"""A Green Button feed's local clock. Its readings are in UTC, so a faulty clock does not spoil them."""

from __future__ import annotations

import re
from calendar import monthrange
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from loadsched_core.readers.formats.standards.intervals import epoch_s, text_at
from loadsched_core.scenario.clock import HOUR_S
from loadsched_core.scenario.declaration import quoted

_NO_RULE = 0xFFFFFFFF
_AMERICAN_RULES = (0x360E2000, 0xB40E2000)  # March's second Sunday and November's first, at 02:00
_AMERICAN_ZONES_S = range(-9 * 3600, -3 * 3600, 1800)  # from Alaska to Newfoundland
_LAST_SUNDAYS = (0x3E0E0000, 0xAE0E0000)  # of March and October, at midnight
_SUMMER_MONTHS = range(5, 10)


class Clock(NamedTuple):
    standard_s: int
    summer_s: int = 0  # more
    begins: int = _NO_RULE  # a packed rule
    ends: int = _NO_RULE

    def offset_at(self, time_s: int) -> int:
        local_s = time_s + self.standard_s
        if not self.summer_s:
            return self.standard_s
        year = datetime.fromtimestamp(local_s, UTC).year
        begin_s, end_s = _moment_s(self.begins, year), _moment_s(self.ends, year) - self.summer_s
        is_summer = begin_s <= local_s < end_s if begin_s < end_s else not end_s <= local_s < begin_s
        return self.standard_s + self.summer_s * is_summer


def local_clock(parameters: Element | None) -> tuple[Clock, list[str]]:
    """The clock, and notes on what had to be assumed."""
    zone = text_at(parameters, "tzOffset", "0")
    if (standard_s := _offset_s(zone)) is None:
        return Clock(0), [f"The feed's offset from UTC, {quoted(zone)}, is faulty, so its times stay in UTC."]
    summer_s = _offset_s(text_at(parameters, "dstOffset", "0"))
    begins, ends = (_rule(text_at(parameters, key)) for key in ("dstStartRule", "dstEndRule"))
    if (begins, ends) == _AMERICAN_RULES and -standard_s in _AMERICAN_ZONES_S:
        clock, notes = _with_rules(-standard_s, summer_s, begins, ends)
        behind = f"{standard_s / HOUR_S:g} h behind UTC"
        return clock, [
            f"The feed's rules are North America's, so its clock was put {behind}, not ahead.",
            *notes,
        ]
    return _with_rules(standard_s, summer_s, begins, ends)


def _with_rules(standard_s: int, summer_s: int | None, begins: int, ends: int) -> tuple[Clock, list[str]]:
    if summer_s == 0 or _NO_RULE in (begins, ends):
        return Clock(standard_s), []
    is_sound = (
        _is_sound(begins) and _is_sound(ends) and ((ends >> 28) - (begins >> 28)) % 12 in _SUMMER_MONTHS
    )
    if is_sound and summer_s and 0 < summer_s <= 2 * HOUR_S:
        return Clock(standard_s, summer_s, begins, ends), []
    clock, assumed = _usual_clock(standard_s)
    return clock, [f"The feed's rules for daylight saving are missing or faulty, so {assumed} was assumed."]


def _usual_clock(standard_s: int) -> tuple[Clock, str]:
    hours = standard_s / HOUR_S
    if standard_s in _AMERICAN_ZONES_S:
        return Clock(standard_s, int(HOUR_S), *_AMERICAN_RULES), "North America's summer time"
    if hours in (0, 1, 2):  # all of Europe changes at 01:00 UTC
        begins, ends = (rule | int(hours + late) << 12 for late, rule in enumerate(_LAST_SUNDAYS, start=1))
        return Clock(standard_s, int(HOUR_S), begins, ends), "Europe's summer time"
    return Clock(standard_s), "standard time all year"


def _offset_s(text: str) -> int | None:
    """Seconds, as they should be, or else hours.

    >>> _offset_s("-18000"), _offset_s("-5.0"), _offset_s("EST")
    (-18000, -18000, None)
    """
    if not re.fullmatch(r"[-+]?[0-9]{1,5}(\.[0-9]+)?", text):
        return None
    seconds = float(text) * (HOUR_S if abs(float(text)) <= 14 else 1)
    return int(seconds) if seconds % 900 == 0 and abs(seconds) <= 14 * HOUR_S else None


def _rule(text: str) -> int:
    """Zero, which is no sound rule, for what is not hexadecimal."""
    return int(text, 16) if re.fullmatch(r"(?i)(0x)?[0-9a-f]{8}", text) else 0


def _parts(rule: int) -> tuple[int, int, int, int, int, int]:
    """Month, operator, day, weekday, hour and second."""
    return rule >> 28, rule >> 25 & 7, rule >> 20 & 31, rule >> 17 & 7, rule >> 12 & 31, rule & 4095


def _is_sound(rule: int) -> bool:
    """Some utilities write one year's change as an epoch, which unpacks to an odd second in May or June.

    >>> _is_sound(0x360E2000), _is_sound(0x65ED5A70)
    (True, False)
    """
    month, operator, day, weekday, hour, second = _parts(rule)
    if not 1 <= month <= 12 or hour > 24 or second % 60 or second >= HOUR_S:
        return False
    has_day = 1 <= day <= monthrange(2001, month)[1]
    return (has_day or operator > 1) and (weekday > 0 or operator == 0)


@lru_cache(maxsize=64)
def _moment_s(rule: int, year: int) -> int:
    """When a rule falls due, on the clock that holds until then.

    >>> str(datetime.fromtimestamp(_moment_s(0x360E2000, 2024), UTC))  # March's second Sunday
    '2024-03-10 02:00:00+00:00'
    """
    month, operator, day, weekday, hour, second = _parts(rule)
    moment = datetime(year, month, day if operator < 2 else 1)
    if operator:  # the weekday on or after that day; from 2 on, its first to fifth and its last in the month
        moment += timedelta(days=(weekday - moment.isoweekday()) % 7 + 7 * min(max(operator - 2, 0), 4))
        moment -= timedelta(days=7 * (operator > 1 and moment.month != month))
    return epoch_s(moment) + hour * 3600 + second
