"""One switchable load."""

from __future__ import annotations

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from loadsched_core.arrays import Flags
from loadsched_core.scenario.clock import DAY_S, Days, Hours, Months, TimeOfDay, open_minutes, seconds_of_day
from loadsched_core.scenario.declaration import About, Section
from loadsched_core.scenario.sections.transient import Transient


class Load(Section):
    name: Annotated[
        str,
        Field(max_length=120),
        About("Name", 'Shown in charts. Left out, it is "Load 1" and so on.', "text"),
    ] = ""
    power_kw: Annotated[float, About("Power", "What the load draws once settled.", unit="kW", low=1e-6)]
    on: Annotated[Transient, About("On transient", "How power rises after switching on.", "transient")] = (
        Transient()
    )
    off: Annotated[Transient, About("Off transient", "How power falls after switching off.", "transient")] = (
        Transient()
    )
    min_on_s: Annotated[
        float,
        About("Minimum on time", "Once started, it runs at least this long.", "duration", high=DAY_S),
    ] = 0.0
    min_off_s: Annotated[
        float,
        About("Minimum off time", "Once stopped, it rests at least this long.", "duration", high=DAY_S),
    ] = 0.0
    start_cost: Annotated[
        float, About("Start cost", "Added to the cost of a plan that starts this load.", unit="PU²·min")
    ] = 0.0
    hours: Annotated[
        Hours,
        About("Allowed hours", "When it may run. A window may cross midnight.", "hours"),
    ] = None
    daily_min_s: Annotated[
        float, About("Daily run time needed", "It must run this long each day.", "duration", high=DAY_S)
    ] = 0.0
    daily_max_s: Annotated[
        float | None,
        About("Daily run time allowed", "It may run no longer than this each day.", "duration", high=DAY_S),
    ] = None
    deadline: Annotated[
        TimeOfDay | None, About("Deadline", "The time of day by which the needed run time is due.", "clock")
    ] = None
    max_starts_per_day: Annotated[
        int | None, About("Starts allowed a day", "It never starts more often.", "count", high=10_000)
    ] = None
    priority: Annotated[
        int,
        About("Priority", "When power is short, a higher number goes first.", "count", low=-100, high=100),
    ] = 0
    starts_on: Annotated[
        bool, About("On at the start", "It is already running, settled and free to switch.", "flag")
    ] = False
    days: Annotated[Days, About("Days", "The weekdays on which it may run and its need applies.", "days")] = (
        None
    )
    months: Annotated[
        Months, About("Months", "The months in which it may run and its need applies.", "months")
    ] = None
    worth_per_kwh: Annotated[
        float | None,
        About(
            "Worth",
            "Beyond its need, it runs on any energy that costs less. Left out, only on surplus sun.",
            unit="per kWh",
        ),
    ] = None
    timer_at: Annotated[
        TimeOfDay,
        About("Timer", "When the timer controller starts its need, or else as its hours next open.", "clock"),
    ] = "08:00"

    @property
    def has_limits(self) -> bool:
        """Whether the time of day, or what it has done today, bears on when it may run."""
        limits = self.hours, self.daily_max_s, self.max_starts_per_day, self.days, self.months
        return bool(self.daily_min_s) or any(limit is not None for limit in limits)

    @property
    def open_minutes(self) -> Flags:
        """For each minute from midnight, whether it may run. Windows that touch or overlap are one."""
        return open_minutes(self.hours)

    @property
    def longest_window_s(self) -> float:
        if self.hours is None or self.open_minutes.all():
            return math.inf
        closed = np.flatnonzero(~np.tile(self.open_minutes, 2))
        return 60.0 * float(np.diff(closed).max() - 1)

    @property
    def day_start_s(self) -> int:
        """When its day begins: at midnight, or at its deadline if its hours cross midnight."""
        if self.deadline is None:
            return 0
        is_open = self.open_minutes
        return (
            seconds_of_day(self.deadline) % DAY_S if is_open[0] and is_open[-1] and not is_open.all() else 0
        )

    @property
    def due_after_s(self) -> int:
        """How long after its day begins the needed run time is due."""
        return (seconds_of_day(self.deadline or "24:00") - self.day_start_s) % DAY_S or DAY_S
