"""The moments of a run, as dates and times of day."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta

from loadsched_core.formatting import short_date
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S

# The first day of a leap year, so that the day of the year is the day of even the longest run.
_ELAPSED_ORIGIN = datetime(2004, 1, 1)


@dataclass(frozen=True)
class Clock:
    """Names the moments of a run: by the generation's own clock, or as time since the start."""

    origin: datetime
    is_elapsed: bool
    spans_days: bool

    @classmethod
    def of(cls, scenario: Scenario) -> Clock:
        start = scenario.generation.start
        origin = start.replace(tzinfo=None) if start else _ELAPSED_ORIGIN
        since_midnight = origin - origin.replace(hour=0, minute=0, second=0, microsecond=0)
        return cls(
            origin, start is None, since_midnight.total_seconds() + scenario.generation.duration_s > DAY_S
        )

    def moment(self, time_s: float) -> datetime:
        return self.origin + timedelta(seconds=float(time_s))

    def iso(self, time_s: float) -> str:
        return self.moment(time_s).isoformat(sep=" ", timespec="milliseconds")

    def day(self, time_s: float) -> str:
        moment = self.moment(time_s)
        return f"day {int(time_s // DAY_S) + 1}" if self.is_elapsed else short_date(moment)

    def label(self, time_s: float) -> str:
        moment = self.moment(time_s)
        if not self.spans_days and moment.date() > self.origin.date():
            return "24:00"
        time = f"{moment.hour}:{moment:%M}" if self.is_elapsed else f"{moment:%H:%M}"
        return f"{self.day(time_s)}, {time}" if self.spans_days else time
