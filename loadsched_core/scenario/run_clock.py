"""The moments of a run, as dates and times of day."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.formatting import short_date
from loadsched_core.scenario.calendar import Calendar
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.inputs import Inputs

LONG_RUN_DAYS = 15  # beyond that, days and nights merge into one block of colour on a time axis


@dataclass(frozen=True)
class Clock:
    """Names the moments of a run: by the site's clock, or as time since the start."""

    calendar: Calendar
    spans_days: bool
    end_s: float

    @classmethod
    def of(cls, scenario: Inputs) -> Clock:
        calendar, end_s = scenario.calendar, scenario.decisions * scenario.steps.interval_s
        return cls(calendar, bool(calendar.wall_s(scenario.duration_s) > DAY_S), end_s)

    @property
    def is_long(self) -> bool:
        """Whether the run is told by the day and the month."""
        return self.end_s > LONG_RUN_DAYS * DAY_S

    @property
    def days(self) -> int:
        """How many local days the run touches."""
        return math.ceil(self.calendar.wall_s(self.end_s - 1e-3) / DAY_S)

    @cached_property
    def day_edges_s(self) -> Floats:
        """The run's start, each local midnight in it, and its end."""
        return self.calendar.time_s(np.arange(self.days + 1.0) * DAY_S).clip(0, self.end_s)

    def days_of(self, time_s: Floats) -> Integers:
        """The day, from 0, in which each moment lies."""
        return self.day_edges_s[1:-1].searchsorted(time_s, "right")

    def days_in(self, spans_s: Floats) -> int:
        """How many days these rising rows of start and end touch."""
        first, last = self.days_of(spans_s[:, 0]), self.days_of(spans_s[:, 1] - 1e-3)
        return int((last - first + 1).sum() - (first[1:] == last[:-1]).sum())

    def on_days(self, count: int) -> str:
        return "every day" if count >= self.days else f"on {count:,} of {self.days:,} days"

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
        if self.is_elapsed:
            return f"day {int(time_s // DAY_S) + 1}"
        return short_date(self.moment(time_s), with_year=self.end_s > 367 * DAY_S)

    def time(self, time_s: float) -> str:
        moment = self.moment(time_s)
        return f"{moment.hour}:{moment:%M}" if self.is_elapsed else f"{moment:%H:%M}"

    def at(self, time_s: float) -> str:
        """As part of a sentence."""
        return f"on {self.day(time_s)} at {self.time(time_s)}" if self.is_long else f"at {self.label(time_s)}"

    def label(self, time_s: float) -> str:
        if self.spans_days:
            return f"{self.day(time_s)}, {self.time(time_s)}"
        return "24:00" if self.moment(time_s).date() > self.calendar.origin.date() else self.time(time_s)
