"""The site's local clock and dates over a run, with the clock changes of its time zone.

*Run time* is seconds since the run began. *Wall time* is what the clock shows, from the first midnight on.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple, Self
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.scenario.clock import DAY_S, WEEKDAYS

# A Monday that begins a leap year, so that the day of the year is the day of a run with no dates.
UNDATED_ORIGIN = datetime(2024, 1, 1)
_PAST_THE_END_S = 3 * DAY_S  # the last plans look this far


class Pieces(NamedTuple):
    """Stretches of run time, each within one day, in which the clock passes none of some times of day."""

    edges_s: Floats  # one more than there are pieces
    day: Integers  # from 0, the day on which the run begins
    minute: Integers  # of the day, as each begins


@dataclass(frozen=True, eq=False)
class Calendar:
    origin: datetime  # on the local clock
    is_dated: bool
    zone: ZoneInfo | None
    changes_s: Floats  # the run times at which the clock changes
    shifts_s: Floats  # how far it has moved since the run began: before the first change, and after each

    @classmethod
    def of(cls, start: datetime | None, zone_name: str | None, duration_s: float) -> Self:
        if start is None or zone_name is None:
            origin = (start or UNDATED_ORIGIN).replace(tzinfo=None)
            return cls(origin, start is not None, None, np.zeros(0), np.zeros(1))
        zone = ZoneInfo(zone_name)
        local = start.astimezone(zone) if start.tzinfo else start.replace(tzinfo=zone)
        changes = _clock_changes(zone, local.timestamp(), duration_s + _PAST_THE_END_S)
        return cls(local.replace(tzinfo=None), True, zone, *changes)

    @property
    def begins_s(self) -> float:
        """The time of day at which the run begins."""
        return (self.origin - self.origin.replace(hour=0, minute=0, second=0, microsecond=0)).total_seconds()

    def wall_s(self, time_s: Any) -> Any:
        return self.begins_s + time_s + self.shifts_s[self.changes_s.searchsorted(time_s, "right")]

    def time_s(self, wall_s: Floats) -> Floats:
        """When the clock first shows these wall times, or skips them."""
        since_s = wall_s - self.begins_s
        stretch = (self.changes_s + self.shifts_s[:-1]).searchsorted(since_s, "right")
        return np.maximum(since_s - self.shifts_s[stretch], np.append(-np.inf, self.changes_s)[stretch])

    def moment(self, time_s: float) -> datetime:
        return self.origin + timedelta(seconds=float(self.wall_s(time_s) - self.begins_s))

    def dates(self, days: Integers) -> NDArray[np.datetime64]:
        return np.datetime64(self.origin.date()) + days

    def weekday(self, days: Integers) -> Integers:
        """0 is Monday."""
        return (self.origin.weekday() + days) % 7

    def month(self, days: Integers) -> Integers:
        """1 is January."""
        return self.dates(days).astype("datetime64[M]").astype(np.int64) % 12 + 1

    def falls_on(self, days: Integers, weekdays: Sequence[str] | None, months: Sequence[int] | None) -> Flags:
        """Whether each day is one of these weekdays and in one of these months. None stands for all."""
        matches = np.ones(len(days), np.bool_)
        if weekdays:
            matches &= np.isin(WEEKDAYS, weekdays)[self.weekday(days)]
        if months:
            matches &= np.isin(self.month(days), months)
        return matches

    def pieces(self, times_of_day_s: Collection[int], first_s: float, last_s: float) -> Pieces:
        """From `first_s` to `last_s`, cut at these times of day, at midnight and where the clock changes."""
        days = np.arange(self.wall_s(first_s) // DAY_S - 1, self.wall_s(last_s) // DAY_S + 2)
        since_s = (days[:, None] * DAY_S + sorted({0, *times_of_day_s})).ravel() - self.begins_s
        bounds_s, cuts_s = np.concatenate([[-np.inf], self.changes_s, [np.inf]]), [self.changes_s]
        for stretch, shift_s in enumerate(self.shifts_s):
            cuts_s.append(
                since_s[slice(*since_s.searchsorted(bounds_s[stretch : stretch + 2] + shift_s))] - shift_s
            )
        edges_s = np.unique(np.concatenate([[first_s, last_s], *cuts_s]).clip(first_s, last_s))
        day, second = np.divmod(self.wall_s(edges_s[:-1]) + 1e-6, DAY_S)
        return Pieces(edges_s, day.astype(np.int64), (second // 60).astype(np.int64))

    def months(self, end_s: float) -> tuple[NDArray[np.datetime64], Floats]:
        """The months in a run this long, and the run times of their edges, which may lie outside it."""
        first, last = self.dates(np.array([0, self.wall_s(end_s - 1e-6) // DAY_S], np.int64)).astype(
            "datetime64[M]"
        )
        months = np.arange(first, last + 2)
        days = (months.astype("datetime64[D]") - np.datetime64(self.origin.date())).astype(np.float64)
        return months[:-1], self.time_s(days * DAY_S)


def _clock_changes(zone: ZoneInfo, epoch_s: float, duration_s: float) -> tuple[Floats, Floats]:
    def offset_s(timestamp: float) -> float:
        return (datetime.fromtimestamp(timestamp, zone).utcoffset() or timedelta()).total_seconds()

    changes_s, offsets_s = [], [offset_s(epoch_s)]
    for day in range(int(epoch_s), int(epoch_s + duration_s), DAY_S):
        if offset_s(day + DAY_S) != offsets_s[-1]:
            second = bisect_left(
                range(day, day + DAY_S), True, key=lambda each: offset_s(each) != offsets_s[-1]
            )
            changes_s.append(day + second - epoch_s)
            offsets_s.append(offset_s(day + DAY_S))
    return np.array(changes_s, np.float64), np.array(offsets_s) - offsets_s[0]
