"""The moments of a run, as dates and times of day."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta

from loadsched_core.formatting import short_date
from loadsched_core.scenario.calendar import Calendar
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.inputs import Inputs


@dataclass(frozen=True)
class Clock:
    """Names the moments of a run: by the site's clock, or as time since the start."""

    calendar: Calendar
    spans_days: bool

    @classmethod
    def of(cls, scenario: Inputs) -> Clock:
        calendar = scenario.calendar
        return cls(calendar, bool(calendar.wall_s(scenario.generation.duration_s) > DAY_S))

    @property
    def is_elapsed(self) -> bool:
        return not self.calendar.is_dated

    def moment(self, time_s: float) -> datetime:
        return self.calendar.moment(time_s)

    def iso(self, time_s: float, as_at_s: float = 0.0) -> str:
        """For an axis, which cannot jump: by the clock as it stands at `as_at_s`."""
        moment = self.moment(as_at_s) + timedelta(seconds=float(time_s - as_at_s))
        return moment.isoformat(sep=" ", timespec="milliseconds")

    def day(self, time_s: float) -> str:
        return f"day {int(time_s // DAY_S) + 1}" if self.is_elapsed else short_date(self.moment(time_s))

    def time(self, time_s: float) -> str:
        moment = self.moment(time_s)
        return f"{moment.hour}:{moment:%M}" if self.is_elapsed else f"{moment:%H:%M}"

    def label(self, time_s: float) -> str:
        if self.spans_days:
            return f"{self.day(time_s)}, {self.time(time_s)}"
        return "24:00" if self.moment(time_s).date() > self.calendar.origin.date() else self.time(time_s)
