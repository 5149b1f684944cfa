"""Sizes and a goal that suit a site, for when the user gives none."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from loadsched_core.plant.starts import moments_of
from loadsched_core.plant.transients import response_at
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.studies.aims import aim_of
from loadsched_core.studies.budget import (
    base_demand_kw,
    base_demand_kwh,
    generation_kwh,
    hard_starters,
    has_needs,
    needs_kwh,
)
from loadsched_core.studies.ranges import round_up
from loadsched_core.studies.sizing.sizes import GoalKind, surge_ratio

_SHORTFALL_SHARE = 0.02
_MOST_KW_PER_KWH = 2  # of batteries on sale
_LEAST_OF_A_DAY = 1 / 6  # of the base demand: 2 kWh and 2 kW for a usual home, where those on sale begin
_SMALL_INVERTER_KW = 2  # a larger site may well be served best by one, if its demand is even
_SPILL_STEP = 0.05


def goal_kind(days: Sequence[Scenario]) -> GoalKind:
    aim = aim_of(days)
    return "value" if aim == "cost" else "self-sufficiency" if aim == "import" else "smallest"


def shortfall_share(days: Sequence[Scenario]) -> float:
    """Off the grid shortfall is a blackout, which nobody expects to find allowed."""
    return 0.0 if aim_of(days) == "blackouts" else _SHORTFALL_SHARE


def capacity_range_kwh(days: Sequence[Scenario]) -> tuple[float, float]:
    """Up to ten minutes of all loads if a battery only smooths, or a third of a day's sun if it must last.

    With the connection stated it reaches a day's demand, and off the grid two if there are several days.
    It begins where a battery can feed the inverter that the needed starts may take.
    """
    site = days[0]
    high_kwh = _loads_kw(site) / 6
    if site.base_demand_kw or has_needs(days) or site.connection:
        high_kwh = max(high_kwh, *(generation_kwh(day) / _day_count(day) / 3 for day in days))
    if site.grid:
        lasts = 1 if site.connection else min(2, sum(map(_day_count, days)))
        demands_kwh = ((base_demand_kwh(day) + needs_kwh(day)) / _day_count(day) for day in days)
        high_kwh = max(high_kwh, lasts * max(demands_kwh))
    starts_kw = dark_start_kw(days) if site.grid and has_needs(days) else 0
    usual = _range(high_kwh, 50, finely=bool(site.grid))
    return _from_at_least(usual, max(_least_on_a_grid(days), starts_kw / _MOST_KW_PER_KWH))


def power_range_kw(days: Sequence[Scenario]) -> tuple[float, float]:
    """Up to half of all loads, the base demand's peak with the largest need, and what the starts call for.

    Off the grid it begins where the inverter runs the largest need with no sun.
    """
    site = days[0]
    needed_kw = max((load.power_kw for load in site.loads if load.daily_min_s), default=0)
    high_kw = max(_loads_kw(site) / 2, _base_peak_kw(days) + needed_kw)
    if site.connection:  # a short cheap or sunny spell must be able to fill it
        high_kw = max(high_kw, capacity_range_kwh(days)[1] / 3)
    low_kw, high_kw = _range(high_kw, 60 if site.connection else 25, finely=bool(site.grid))
    usual = low_kw, round_up(max(high_kw, dark_start_kw(days)), finely=True)
    sold_kw = min(_least_on_a_grid(days), _SMALL_INVERTER_KW)
    return _from_at_least(usual, needed_kw if aim_of(days) == "blackouts" else sold_kw)


def spilled_share(least: float) -> float:
    """A round goal a step above the least spill of any size: what the loads cannot use, no battery saves.

    >>> spilled_share(0.0), spilled_share(0.001), spilled_share(0.248), spilled_share(0.99)
    (0.05, 0.05, 0.3, 1.0)
    """
    return min(1.0, round((round(least / _SPILL_STEP) + 1) * _SPILL_STEP, 2))


def dark_start_kw(days: Sequence[Scenario]) -> float:
    """The power limit that carries any one start in the dark, while everything else runs."""
    site, base_kw, most_kw = days[0], _base_peak_kw(days), 0.0
    for load in site.loads if site.grid else (site.loads[index] for index in hard_starters(site)):
        time_s = moments_of(load, site)
        others_kw = base_kw + _loads_kw(site) - load.power_kw - site.grid_limits_kw[0]
        lack_kw = load.power_kw * response_at(load.on, time_s) + others_kw
        surge = np.where(time_s <= site.battery.surge_s, surge_ratio(site), 1)
        most_kw = max(most_kw, float((lack_kw / surge).max()))
    return most_kw


def _range(high: float, ratio: float, finely: bool) -> tuple[float, float]:
    top = round_up(high or 1, finely)
    return round_up(top / ratio, finely), top


def _from_at_least(usual: tuple[float, float], least: float) -> tuple[float, float]:
    """Raised to a size that is sold, with room above it.

    >>> _from_at_least((0.2, 10), 0), _from_at_least((0.2, 10), 1.8), _from_at_least((0.2, 10), 7.5)
    ((0.2, 10), (2.0, 10), (8.0, 30.0))
    """
    if least <= usual[0]:
        return usual
    low = float(math.ceil(least)) if 1 < least < 20 else round_up(least, finely=True)
    return low, max(usual[1], round_up(3 * low, finely=True))


def _least_on_a_grid(days: Sequence[Scenario]) -> float:
    """In kWh and in kW alike. Left to itself, value would pick an inverter too small to be sold."""
    if not days[0].connection:
        return 0.0
    return _LEAST_OF_A_DAY * min(base_demand_kwh(day) / _day_count(day) for day in days)


def _base_peak_kw(days: Sequence[Scenario]) -> float:
    return max(float(base_demand_kw(day).max()) for day in days)


def _loads_kw(site: Scenario) -> float:
    return sum(load.power_kw for load in site.loads)


def _day_count(day: Scenario) -> int:
    return math.ceil(day.duration_s / DAY_S)
