"""Time zones: when their clocks change, and which one a site is in."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from loadsched_core.errors import InputError
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.declaration import quoted
from loadsched_core.scenario.sections.series import ClockChange, OnAClock

# One for each offset and set of rules that has had daylight saving lately. Of those that fit, the first wins.
_CHANGING = (
    "Europe/Berlin", "Europe/London", "Europe/Athens", "America/New_York", "America/Chicago",
    "America/Denver", "America/Los_Angeles", "America/Halifax", "America/Anchorage", "America/St_Johns",
    "Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland", "America/Santiago", "Asia/Jerusalem",
    "Africa/Cairo", "Asia/Beirut", "Atlantic/Azores", "America/Havana", "America/Asuncion",
    "America/Mexico_City", "America/Sao_Paulo", "Europe/Chisinau", "Africa/Casablanca", "Asia/Tehran",
)  # fmt: skip
_WEEK_S = 7 * DAY_S  # no clock changes twice in one
_EPOCH = datetime(1970, 1, 1)


class Transition(NamedTuple):
    """A zone's change of clock."""

    epoch_s: int
    before_s: float  # the offset from UTC
    after_s: float

    @property
    def by_s(self) -> float:
        return self.after_s - self.before_s

    @property
    def at(self) -> datetime:
        """What the clock shows as it is moved."""
        return _EPOCH + timedelta(seconds=self.epoch_s + self.before_s)

    def is_shown_by(self, change: ClockChange) -> bool:
        """The hour may differ: files stamp a change in several ways, and some have no rows at night."""
        return change.by_s == self.by_s and abs(change.at - self.at) < timedelta(days=1)


class SiteZone(NamedTuple):
    """`known_by` says how far it can be trusted: an offset says nothing of summer time, and UTC nothing."""

    zone: tzinfo | None
    known_by: Literal["name", "changes", "offset", "nothing"]


def named_zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f'{quoted(name)} is not a time zone. Use an IANA name, like "Europe/Berlin".'
        ) from None


def changing_zones() -> list[ZoneInfo]:
    return [ZoneInfo(name) for name in _CHANGING]


def site_zone(name: str | None, series: Sequence[OnAClock]) -> SiteZone:
    """As named, or else as these series show it. Those that follow the wall clock best come first."""
    if name:
        return SiteZone(ZoneInfo(name), "name")
    starts = [each.start for each in series if each.start and each.start.tzinfo]
    local = [start for start in starts if start.utcoffset()]
    for each in series:
        if fitting := [zone for zone in changing_zones() if each.clock_changes and has_changes(zone, each)]:
            return SiteZone(max(fitting, key=lambda zone: _likeness(zone, each, series)), "changes")
    if local:
        return SiteZone(timezone(local[0].utcoffset() or timedelta()), "offset")
    return SiteZone(UTC if starts else None, "nothing")


def has_changes(zone: tzinfo, series: OnAClock, to_the_hour: bool = False) -> bool:
    """Whether every change that the series shows is one of the zone's."""
    start = series.start
    if start and start.tzinfo and start.utcoffset() != start.astimezone(zone).utcoffset():
        return False
    pairs = ((change, _transition_of(zone, change)) for change in series.clock_changes or ())
    return all(due and (due.at.hour == change.at.hour or not to_the_hour) for change, due in pairs)


def is_local(zone: tzinfo, moment: datetime) -> bool:
    """Whether its offset is the zone's, at that time or in winter."""
    return moment.utcoffset() in (
        moment.astimezone(zone).utcoffset(),
        standard_time(zone, moment).utcoffset(None),
    )


def standard_time(zone: tzinfo, around: datetime) -> timezone:
    """The zone without daylight saving. `dst()` will not do: Ireland's is negative, in winter."""
    return timezone(min(zone.utcoffset(datetime(around.year, month, 1)) or timedelta() for month in (1, 7)))


def transitions(zone: tzinfo, years: Iterable[int]) -> list[Transition]:
    return [each for year in years for each in _transitions_in(zone, year)]


def _transition_of(zone: tzinfo, change: ClockChange) -> Transition | None:
    return next((each for each in _transitions_in(zone, change.at.year) if each.is_shown_by(change)), None)


def _likeness(zone: tzinfo, series: OnAClock, others: Sequence[OnAClock]) -> tuple[int, int]:
    """Many zones change on the same days. Offsets tell them apart, and else the hour of the change."""
    to_the_hour = has_changes(zone, series, to_the_hour=True)
    local = [(each, each.start) for each in others if each.start and each.start.utcoffset()]
    return sum(is_local(zone, start) + has_changes(zone, each) for each, start in local), to_the_hour


@lru_cache(maxsize=4096)
def _transitions_in(zone: tzinfo, year: int) -> tuple[Transition, ...]:
    def offset_s(epoch_s: int) -> float:
        moment = (_EPOCH + timedelta(seconds=epoch_s)).replace(tzinfo=UTC)
        return (moment.astimezone(zone).utcoffset() or timedelta()).total_seconds()

    first_s, end_s = (int((datetime(each, 1, 1) - _EPOCH).total_seconds()) for each in (year, year + 1))
    found = []
    for week_s in range(first_s, end_s, _WEEK_S):
        week = range(week_s, min(week_s + _WEEK_S, end_s) + 1)
        if (before_s := offset_s(week[0])) != (after_s := offset_s(week[-1])):
            second = bisect_left(week, True, key=lambda each: offset_s(each) == after_s)
            found.append(Transition(week[second], before_s, after_s))
    return tuple(found)
