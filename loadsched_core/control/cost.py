"""A scenario's weights and battery limits, in the units of the solver."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.compiler import kernel
from loadsched_core.control.solver.problem import CostWeights, Margins
from loadsched_core.scenario import Scenario, Weights

# With no battery, a PU·minute of shortfall outweighs any spill that running a load could save.
SHORTFALL_WEIGHT = 1000.0


class Band(NamedTuple):
    capacity: float  # PU·minutes
    soc_min: float
    soc_max: float
    stops_when_full: bool


def band_of(scenario: Scenario) -> Band:
    battery = scenario.battery
    capacity = battery.capacity_kwh * 60 / scenario.per_unit_kw
    return Band(capacity, battery.soc_min, battery.soc_max, battery.model == "real")


def weights_of(scenario: Scenario) -> Weights:
    """The penalty weights, with "auto" worked out."""
    if isinstance(scenario.controller.weights, Weights):
        return scenario.controller.weights
    band_weight = 20 * band_of(scenario).capacity
    return Weights.model_construct(power=1.0, empty=100 * band_weight, high=band_weight, low=band_weight)


def start_costs(scenario: Scenario) -> Floats:
    """Each load's own start cost, plus that of "fewer starts".

    Tracking starts a load once the surplus is half its rating. At 100 %, an average load waits for all of it.
    The first rises in the cost save the most starts, so the control is squared.
    """
    power = np.array([load.power_kw for load in scenario.loads]) / scenario.per_unit_kw
    horizon_s = scenario.horizon * scenario.steps.interval_s
    run_s = np.array(
        [min(horizon_s, load.longest_window_s, load.daily_max_s or np.inf) for load in scenario.loads]
    )
    calm = scenario.controller.fewer_starts**2 * power * (power.mean() if len(power) else 0) * run_s / 60
    return calm + [load.start_cost for load in scenario.loads]


def terms_of(scenario: Scenario) -> CostWeights:
    controller, weights, absent = scenario.controller, weights_of(scenario), scenario.battery.is_absent
    power_limit = scenario.battery.power_kw / scenario.per_unit_kw
    checks = scenario.horizon if controller.soc_check == "path" else 1
    per_energy = 0.0 if absent else 1 / (band_of(scenario).capacity * checks)
    return CostWeights(
        sample_min=scenario.steps.sample_s / 60,
        samples_per_interval=scenario.steps.samples_per_interval,
        power_limit=power_limit,
        power_weight=0.0 if absent else weights.power / power_limit,
        first_check=scenario.horizon - checks,
        empty_weight=weights.empty * per_energy,
        low_weight=weights.low * per_energy,
        high_weight=weights.high * per_energy,
        shortfall_weight=SHORTFALL_WEIGHT if absent else 0.0,
    )


@kernel
def margins_at(band: Band, soc: float) -> Margins:
    # A real battery that is above its limit is not run down for nothing.
    soc_max = max(band.soc_max, soc) if band.stops_when_full else band.soc_max
    return Margins(
        -soc * band.capacity, (band.soc_min - soc) * band.capacity, (soc_max - soc) * band.capacity
    )
