"""What each load did on each day of a run."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.result.flows import Flows
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.timetable import timetable_of


@dataclass(frozen=True)
class LoadDay:
    load: int  # its place in the table, from 0
    name: str
    day: int  # from 0, the day on which the run begins
    date: dt.date | None
    run_s: float
    energy_kwh: float
    starts: int
    needed_s: float  # 0 on a day of which the run covers too little
    missed_s: float

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"date": self.date and self.date.isoformat()}


def load_days(flows: Flows, load: int, power_kw: Floats) -> Iterator[LoadDay]:
    scenario, settings, on = flows.scenario, flows.scenario.loads[load], flows.on[:, load]
    table, interval_s = timetable_of(scenario, settings), scenario.steps.interval_s
    interval_kwh = power_kw.reshape(len(on), -1).mean(axis=1) * interval_s / 3600
    run, starts, energy_kwh = (
        np.append(0, np.cumsum(values))
        for values in (on, on > np.append(settings.starts_on, on[:-1]), interval_kwh)
    )
    for index, day in enumerate(table.calendar_day.tolist()):
        begin, end = table.edges[index : index + 2].clip(0, len(on))
        needed_s = settings.daily_min_s if table.need[index] else 0.0
        in_time = run[table.due[index]] - run[begin]
        yield LoadDay(
            load=load,
            name=settings.name,
            day=day,
            date=_date(scenario, day),
            run_s=float((run[end] - run[begin]) * interval_s),
            energy_kwh=float(energy_kwh[end] - energy_kwh[begin]),
            starts=int(starts[end] - starts[begin]),
            needed_s=needed_s,
            missed_s=float(needed_s - in_time * interval_s) if in_time < table.need[index] else 0.0,
        )


def due_in_words(scenario: Scenario, time_s: float) -> str:
    """A time of the run on its clock. Midnight is 24:00 of the day that it ends."""
    minutes = round(scenario.calendar.wall_s(time_s) / 60)
    day = max(0, minutes - 1) * 60 // DAY_S
    hour, minute = divmod(minutes - day * DAY_S // 60, 60)
    return f"{hour:02}:{minute:02} on {_date(scenario, day) or f'day {day + 1}'}"


def _date(scenario: Scenario, day: int) -> dt.date | None:
    calendar = scenario.calendar
    return calendar.origin.date() + dt.timedelta(days=day) if calendar.is_dated else None
