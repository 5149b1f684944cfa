"""The least cost of whole days in hindsight, as a mixed-integer programme."""

from __future__ import annotations

import numpy as np

from benchmarks.hindsight_programme import FLOWS, Programme, add_battery, add_load
from loadsched_core import Scenario
from loadsched_core.arrays import Floats
from loadsched_core.plant.sampling import instant_kw
from loadsched_core.scenario import Grid, PriceSeries
from loadsched_core.scenario.clock import DAY_S

BIG_KW = 100  # more than any of the random sites imports or exports


def least_cost(scenario: Scenario, seconds: float = 20) -> float:
    """A proven bound, in the scenario's own steps. With no prices it is the least shortfall, in kWh.

    Prices are flat or a series in those steps. The battery may not export, and has no reserve.
    """
    step_s, grid, battery = (
        int(scenario.steps.interval_s),
        scenario.connection or Grid(import_price=1),
        scenario.battery,
    )
    loads = [f"{part} {number}" for number in range(len(scenario.loads)) for part in ("on", "start", "stop")]
    names = [*FLOWS, "export", "on importing", "on charging", *loads]
    programme = Programme(names, step_s, round(scenario.duration_s / DAY_S))
    for number, load in enumerate(scenario.loads):
        add_load(programme, number, load)
    add_battery(programme, scenario)
    time_s, same = np.arange(1.0, programme.steps + 1) * step_s, programme.same
    surplus_kw = instant_kw(scenario, "generation", time_s) - instant_kw(scenario, "base demand", time_s)
    demand = {f"on {number}": load.power_kw * same for number, load in enumerate(scenario.loads)}
    flows = {"charge": same, "export": same, "spill": same, "discharge": -same, "shortfall": -same}
    programme.require(demand | flows, surplus_kw, surplus_kw)
    programme.upper["on importing"][:] = programme.upper["on charging"][:] = scenario.has_prices
    if scenario.has_prices:
        _add_grid(programme, scenario)
    prices = {"shortfall": grid.import_price, "export": grid.export_price, "discharge": battery.wear_per_kwh}
    costs = {name: _by_step(price, programme.steps)[None] * step_s / 3600 for name, price in prices.items()}
    found = programme.minimise(costs | {"export": -costs["export"]}, seconds)
    return float(found.mip_dual_bound) if found.x is not None else np.nan


def _add_grid(programme: Programme, scenario: Scenario) -> None:
    """Without the two switches, it would make money by importing and exporting, or by wasting, at once."""
    same, battery, big = programme.same, scenario.battery, BIG_KW * programme.same
    programme.upper["shortfall"][:], programme.upper["export"][:] = scenario.grid_limits_kw
    programme.require({"shortfall": same, "on importing": -big}, -np.inf, 0)
    programme.require({"export": same, "spill": same, "on importing": big}, 0, BIG_KW)
    programme.require({"charge": same, "on charging": -big}, -np.inf, 0)
    programme.require({"discharge": same, "on charging": big}, 0, BIG_KW)
    programme.require({"discharge": same, "on importing": -big}, -np.inf, 0)
    if not battery.grid_charging:  # it may still charge with no import, as "importing" nothing
        programme.require({"shortfall": same, "on charging": big}, 0, BIG_KW)
    last = np.eye(programme.steps)[-1:]
    programme.require({"stored": last}, battery.soc_start * battery.capacity_kwh, np.inf)


def _by_step(price: object, steps: int) -> Floats:
    return np.array(price.per_kwh) if isinstance(price, PriceSeries) else np.full(steps, price, np.float64)
