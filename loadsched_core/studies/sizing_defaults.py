"""Sizes and a goal that suit a site, for when the user gives none."""

from __future__ import annotations

import math
from collections.abc import Sequence

from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.studies.budget import base_demand_kw, generation_kwh, has_needs
from loadsched_core.studies.ranges import round_up

SHORTFALL_SHARE = 0.02
_SPILL_STEP = 0.05


def capacity_range_kwh(days: Sequence[Scenario]) -> tuple[float, float]:
    """Up to ten minutes of all loads if a battery only smooths, or a third of a day's sun if it must last."""
    site = days[0]
    high_kwh = _loads_kw(site) / 6
    if site.base_demand_kw or has_needs(days):
        high_kwh = max(high_kwh, *(generation_kwh(day) / _day_count(day) / 3 for day in days))
    return _range(high_kwh, 50)


def power_range_kw(days: Sequence[Scenario]) -> tuple[float, float]:
    """Up to half of all loads, or to the base demand's peak with the largest load that must run."""
    site = days[0]
    needed_kw = max((load.power_kw for load in site.loads if load.daily_min_s), default=0)
    base_kw = max(float(base_demand_kw(day).max()) for day in days)
    return _range(max(_loads_kw(site) / 2, base_kw + needed_kw), 25)


def spilled_share(least: float) -> float:
    """A round goal a step above the least spill of any size: what the loads cannot use, no battery saves.

    >>> spilled_share(0.0), spilled_share(0.001), spilled_share(0.248), spilled_share(0.99)
    (0.05, 0.05, 0.3, 1.0)
    """
    return min(1.0, round((round(least / _SPILL_STEP) + 1) * _SPILL_STEP, 2))


def _range(high: float, ratio: float) -> tuple[float, float]:
    top = round_up(high or 1)
    return round_up(top / ratio), top


def _loads_kw(site: Scenario) -> float:
    return sum(load.power_kw for load in site.loads)


def _day_count(day: Scenario) -> int:
    return math.ceil(day.generation.duration_s / DAY_S)
