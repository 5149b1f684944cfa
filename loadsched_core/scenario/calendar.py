"""The site's local clock and dates over a run, with the clock changes of its time zone.

*Run time* is seconds since the run began. *Wall time* is what the clock shows, from the first midnight on.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.scenario.clock import DAY_S, WEEKDAYS
from loadsched_core.scenario.zones import transitions

# A Monday that begins a leap year, so that the day of the year is the day of a run with no dates.
UNDATED_ORIGIN = datetime(2024, 1, 1)
_PAST_THE_END_S = 3 * DAY_S  # the last plans look this far
_LAST_YEAR = 2400  # a run that reaches it is refused for its size


class Pieces(NamedTuple):
    """Stretches of run time, each within one day, in which the clock passes none of some times of day."""

    edges_s: Floats  # one more than there are pieces
    day: Integers  # from 0, the day on which the run begins
    minute: Integers  # of the day, as each begins


@dataclass(frozen=True, eq=False)
class Calendar:
    origin: datetime  # on the local clock
    is_dated: bool
    zone: tzinfo | None
    changes_s: Floats  # the run times at which the clock changes
    shifts_s: Floats  # how far it has moved since the run began: before the first change, and after each

    @classmethod
    def of(cls, start: datetime | None, zone: tzinfo | None, duration_s: float) -> Self:
        if start is None or zone is None:
            origin = (start or UNDATED_ORIGIN).replace(tzinfo=None)
            return cls(origin, start is not None, None, np.zeros(0), np.zeros(1))
        local = start.astimezone(zone) if start.tzinfo else start.replace(tzinfo=zone)
        changes = _clock_changes(zone, local, duration_s + _PAST_THE_END_S)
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


def _clock_changes(zone: tzinfo, start: datetime, duration_s: float) -> tuple[Floats, Floats]:
    years = range(start.year - 1, min(start.year + int(duration_s // (365 * DAY_S)) + 2, _LAST_YEAR))
    due = [each for each in transitions(zone, years) if 0 < each.epoch_s - start.timestamp() <= duration_s]
    changes_s = np.array([each.epoch_s - start.timestamp() for each in due], np.float64)
    return changes_s, np.cumsum([0.0, *(each.by_s for each in due)])
