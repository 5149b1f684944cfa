"""What an investment is worth, from what it saves in its first year."""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from loadsched_core.presets import PRESETS, YEAR, preset
from loadsched_core.scenario import Costs, Scenario
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.sections.price import rates_of
from loadsched_core.studies.sizing.lattice import Design

YEAR_S = 365 * DAY_S
_LONGEST_PAYBACK = 200  # years
_EXAMPLE = {"battery_fixed": 800, "battery_per_kwh": 300, "battery_per_kw": 100}
_EXAMPLE_RATE = 0.25  # per kWh, in the currency that the example suits


class Appraisal(NamedTuple):
    investment: float
    saving: float  # in the first year
    npv: float
    payback_years: float | None  # not discounted; None if it never pays back


def appraise(costs: Costs, investment: float, pv_saving: float, battery_saving: float) -> Appraisal:
    """Growth and fade begin with the second year, and only the battery's saving fades.

    >>> appraise(Costs(years=10, discount_rate=0), 1000, 100, 150)
    Appraisal(investment=1000, saving=250, npv=1500.0, payback_years=4.0)
    """
    age = np.arange(_LONGEST_PAYBACK)
    savings = (pv_saving + battery_saving * (1 - costs.battery_fade_per_year) ** age) * (
        1.0 + costs.price_growth
    ) ** age
    npv = float((savings / (1 + costs.discount_rate) ** (age + 1))[: costs.years].sum()) - investment
    so_far, payback_years = np.cumsum(savings), None
    if investment and (paid := so_far >= investment).any():
        year = int(paid.argmax())
        payback_years = year + 1 - float((so_far[year] - investment) / savings[year])
    return Appraisal(investment, pv_saving + battery_saving, npv, payback_years)


def battery_price(costs: Costs, design: Design) -> float:
    sized = costs.battery_per_kwh * design.capacity_kwh + costs.battery_per_kw * design.power_kw
    return costs.battery_fixed + sized if design.capacity_kwh else 0.0


def periods_a_year(duration_s: float) -> float:
    """A leap year is a year, and so is one that lacks its last hour."""
    return 1.0 if -3600 <= duration_s - YEAR_S <= DAY_S else YEAR_S / duration_s


def has_battery_costs(site: Scenario) -> bool:
    return site.costs is not None and any(getattr(site.costs, key) for key in _EXAMPLE)


def costs_of(site: Scenario) -> Costs:
    """The site's own. If it prices no battery, examples, in the order of magnitude of its currency."""
    own = site.costs or Costs()
    if has_battery_costs(site):
        return own
    grid = site.connection
    rate = float(np.abs(rates_of(grid.import_price)).mean()) if grid and grid.import_price else _EXAMPLE_RATE
    scale = 10 ** max(0, round(math.log10(max(rate, _EXAMPLE_RATE) / _EXAMPLE_RATE)))
    return own.model_copy(update={key: float(cost * scale) for key, cost in _EXAMPLE.items()})


def has_example_costs(site: Scenario) -> bool:
    """Whether its battery is priced by `costs_of`, or still as an example scenario prices it."""
    return not has_battery_costs(site) or _battery_costs(site) in _costs_of_presets()


def _battery_costs(site: Scenario) -> tuple[float, ...]:
    return tuple(getattr(site.costs, key, 0) for key in _EXAMPLE)


@cache
def _costs_of_presets() -> set[tuple[float, ...]]:
    """The year is slow to make, and has the costs of the example that it extends."""
    return {_battery_costs(preset(name)) for name in PRESETS if name != YEAR}
