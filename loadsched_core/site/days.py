"""What each load did on each day of a run, and what was needed and missed."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.flows import Flows
from loadsched_core.formatting import exact_duration
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.controller import RATIO_ROUNDING
from loadsched_core.site.solar_day import DUSK_SHARE, solar_midnight_s
from loadsched_core.site.timetable import day_beginnings_s, timetable_of

TARGET_TOLERANCE = 0.01  # of SOC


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
        return asdict(self) | {"date": self.date and self.date.isoformat()}


@dataclass(frozen=True)
class MissedNeed:
    load: int
    name: str
    day: int
    needed_s: float
    missed_s: float
    due_s: float  # since the start of the run
    due: str  # the same, in words
    reason: str

    def __str__(self) -> str:
        return (
            f'Load "{self.name}" missed {exact_duration(self.missed_s)} of the '
            f"{exact_duration(self.needed_s)} that it needs by {self.due}: {self.reason}."
        )

    def to_dict(self) -> dict[str, Any]:
        return {"kind": "need", **asdict(self), "message": str(self)}


@dataclass(frozen=True)
class MissedTarget:
    day: int
    soc_target: float
    soc: float
    due_s: float  # when the day's surplus ended
    due: str
    reason: str

    def __str__(self) -> str:
        return (
            f"The battery was at {self.soc * 100:.0f} % when the surplus ended at {self.due}, "
            f"short of its target of {self.soc_target * 100:.0f} %: {self.reason}."
        )

    def to_dict(self) -> dict[str, Any]:
        return {"kind": "soc_target", **asdict(self), "message": str(self)}


def load_days(flows: Flows, load: int, power_kw: Floats) -> Iterator[LoadDay]:
    scenario, settings, on = flows.scenario, flows.scenario.loads[load], flows.on[:, load]
    table, interval_s = timetable_of(scenario, settings), scenario.controller.interval_s
    interval_kwh = power_kw.reshape(len(on), -1).mean(axis=1) * interval_s / 3600
    run, starts, energy_kwh = (
        np.append(0, np.cumsum(values))
        for values in (on, on > np.append(settings.starts_on, on[:-1]), interval_kwh)
    )
    for index, day in enumerate(table.calendar_day.tolist()):
        begin, end = table.edges[index : index + 2].clip(0, len(on))
        needed_s, in_time = (
            settings.daily_min_s if table.need[index] else 0.0,
            run[table.due[index]] - run[begin],
        )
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


def missed_needs(scenario: Scenario, days: Sequence[LoadDay]) -> Iterator[MissedNeed]:
    missed = [day for day in days if day.missed_s]
    for load in dict.fromkeys(day.load for day in missed):
        from loadsched_core.site.causes import Causes  # it imports Numba

        table, causes = timetable_of(scenario, scenario.loads[load]), Causes(scenario, scenario.loads[load])
        for day in (day for day in missed if day.load == load):
            index = day.day - int(table.calendar_day[0])
            due_s, reason = float(table.due[index] * scenario.controller.interval_s), causes.on_day(index)
            yield MissedNeed(
                load, day.name, day.day, day.needed_s, day.missed_s, due_s, _when(scenario, due_s), reason
            )


def missed_targets(flows: Flows, days: Sequence[LoadDay]) -> Iterator[MissedTarget]:
    """Days whose solar day ends inside the run with the SOC below the target."""
    scenario, battery = flows.scenario, flows.scenario.battery
    if battery.soc_target is None or battery.is_absent:
        return
    for day, begin, last in _solar_days(flows):
        if flows.soc[last] < battery.soc_target - TARGET_TOLERANCE:
            due_s, soc = float(flows.time_s[last]), float(flows.soc[last])
            reason = _why_short(flows, days, day, slice(begin, last + 1), battery.soc_target - soc)
            yield MissedTarget(day, battery.soc_target, soc, due_s, _when(scenario, due_s), reason)


def _solar_days(flows: Flows) -> Iterator[tuple[int, int, int]]:
    """Each day's number, first sample, and last sample with a surplus (or else with any sun)."""
    start_s = flows.scenario.generation.clock_s
    every = max(1, int(60 // flows.scenario.controller.sample_s))  # a sample a minute is enough
    midnight_s = solar_midnight_s(start_s + flows.time_s[::every], flows.generation_kw[::every])
    begins_s = day_beginnings_s(flows.scenario, midnight_s)
    edges = np.searchsorted(flows.time_s, [*begins_s, np.inf], side="right").tolist()
    for begins_at_s, (begin, end) in zip(begins_s, pairwise(edges), strict=True):
        sun_kw = flows.generation_kw[begin:end]
        sunny = np.flatnonzero(sun_kw > flows.base_demand_kw[begin:end])
        sunny = sunny if len(sunny) else np.flatnonzero(sun_kw > 0)
        whole = flows.time_s[-1] >= begins_at_s + DAY_S
        if len(sunny) and (whole or sun_kw[-1] <= DUSK_SHARE * sun_kw.max()):
            last = begin + int(sunny[-1])
            yield math.ceil((start_s + flows.time_s[last]) / DAY_S) - 1, begin, last


def _why_short(flows: Flows, days: Sequence[LoadDay], day: int, samples: slice, lacking_soc: float) -> str:
    scenario, battery = flows.scenario, flows.scenario.battery
    lacking_kwh = lacking_soc * battery.capacity_kwh / battery.charge_efficiency
    at_limit = flows.battery_kw[samples] >= battery.power_kw * (1 - RATIO_ROUNDING)
    if flows.spilled_kw[samples][at_limit].sum() * scenario.controller.sample_s / 3600 >= lacking_kwh:
        return f"it charges at no more than {battery.power_kw:g} kW"
    optional_kwh = sum(
        each.energy_kwh * max(0, 1 - each.needed_s / each.run_s)
        for each in days
        if each.day == day and each.run_s
    )
    if optional_kwh < lacking_kwh:
        return "the day's surplus was too small once base demand and needed run time were served"
    return "loads ran on charge that the rest of the day did not bring back"


def sentences_on(missed: Sequence[MissedNeed | MissedTarget]) -> Iterator[str]:
    """The first miss of each load and of the target, with a count of the rest."""
    for _, group in groupby(missed, lambda miss: getattr(miss, "load", None)):
        first, *rest = group
        yield str(first) + (
            f" It also missed on {len(rest)} later day{'s' * (len(rest) > 1)}." if rest else ""
        )


def _date(scenario: Scenario, day: int) -> dt.date | None:
    start = scenario.generation.start
    return start.date() + dt.timedelta(days=day) if start else None


def _when(scenario: Scenario, time_s: float) -> str:
    """A time of the run on its clock. Midnight is 24:00 of the day that it ends."""
    day, minute = divmod(max(0, round((scenario.generation.clock_s + time_s) / 60) - 1), DAY_S // 60)
    hour, minute = divmod(minute + 1, 60)
    return f"{hour:02}:{minute:02} on {_date(scenario, day) or f'day {day + 1}'}"
