"""What a site has and what it must have, whatever its battery and controller."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.plant.sampling import interval_means_kw, peak_kw
from loadsched_core.plant.starts import has_inrush
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.timetable import timetable_of


def has_needs(days: Iterable[Scenario]) -> bool:
    return any(load.daily_min_s for day in days for load in day.loads)


def hard_starters(site: Scenario) -> list[int]:
    """The loads whose inrush is a matter for the inverter."""
    return [index for index, load in enumerate(site.loads) if has_inrush(load)]


def generation_kwh(day: Scenario) -> float:
    return _kwh(day, interval_means_kw(day, "generation"))


def peak_generation_kw(days: Iterable[Scenario]) -> float:
    """The size of the PV, as costs take it. That of a synthetic sky is its clear peak."""
    return max(day.sky.peak_kw if day.sky else peak_kw(day, "generation") for day in days)


def array_kw(days: Iterable[Scenario]) -> float | None:
    """The DC rating that the generation stands for, if it is known."""
    sizes = {day.generation.plant_kw if day.generation else None for day in days}
    return sizes.pop() if len(sizes) == 1 else None


def plant_kw(days: Sequence[Scenario]) -> float:
    """The size of the PV, as its user knows it."""
    return array_kw(days) or peak_generation_kw(days)


def base_demand_kw(day: Scenario) -> Floats:
    """In each decision interval."""
    return interval_means_kw(day, "base demand")


def base_demand_kwh(day: Scenario) -> float:
    return _kwh(day, base_demand_kw(day))


def needs_kwh(day: Scenario) -> float:
    """The loads' needed run time at their ratings."""
    return _kwh(day, np.array([load.power_kw * timetable_of(day, load).need.sum() for load in day.loads]))


def _kwh(day: Scenario, interval_kw: Floats) -> float:
    return float(interval_kw.sum()) * day.steps.interval_s / 3600
