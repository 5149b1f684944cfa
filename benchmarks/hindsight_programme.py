"""One site and day as a mixed-integer programme: the best that anyone could do, knowing the whole day.

Loads are static and switch every five minutes. They keep their hours, minimum times, daily run times,
deadlines and caps on starts. The battery is the real one; its reserve and evening target are not imposed.
"""

from __future__ import annotations

import itertools
import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp

from loadsched_core import Scenario
from loadsched_core.arrays import Floats
from loadsched_core.plant.sampling import base_demand_at
from loadsched_core.scenario import Load
from loadsched_core.scenario.clock import DAY_S

STEP_S = 300
STEPS = DAY_S // STEP_S
STEP_H = STEP_S / 3600
FLOWS = ("charge", "discharge", "shortfall", "spill", "stored")
SAME = sparse.eye_array(STEPS)
CHANGE = SAME - sparse.eye_array(STEPS, k=-1)
TOTAL = np.ones((1, STEPS))
TIMED_OUT = 1  # a status of `milp`

Blocks = dict[str, Any]  # for some blocks of variables, a matrix of their coefficients


class Hindsight(NamedTuple):
    shortfall_kwh: float  # of the best schedule found
    least_shortfall_kwh: float  # proven: no schedule has less
    spilled_kwh: float  # at that shortfall, with what the battery loses


class Programme:
    """Variables come in named blocks, with one for each step."""

    def __init__(self, names: list[str]) -> None:
        self.upper = {name: np.full(STEPS, np.inf) for name in names}
        self.constraints: list[LinearConstraint] = []

    def rows(self, blocks: Blocks) -> Any:
        height = sparse.csr_array(next(iter(blocks.values()))).shape[0]
        return sparse.hstack([sparse.csr_array(blocks.get(name, (height, STEPS))) for name in self.upper])

    def require(self, blocks: Blocks, low: Floats | float, high: Floats | float) -> None:
        self.constraints.append(LinearConstraint(self.rows(blocks), low, high))

    def minimise(self, blocks: Blocks, seconds: float, whole: bool = True) -> OptimizeResult:
        return milp(
            self.rows(blocks).toarray()[0],
            constraints=self.constraints,
            integrality=np.repeat([whole and name.startswith("on") for name in self.upper], STEPS),
            bounds=Bounds(0, np.concatenate(list(self.upper.values()))),
            options={"time_limit": seconds, "mip_rel_gap": 1e-3},
        )


def hindsight(scenario: Scenario, seconds: float, flicker: bool = False) -> Hindsight:
    """Least shortfall and then least spill for a day from midnight, each within `seconds`."""
    programme = _programme_of(scenario)
    if flicker:
        _add_flicker(programme, scenario)
    first = programme.minimise({"shortfall": TOTAL * STEP_H}, seconds)
    if first.x is None and first.status == TIMED_OUT:  # loads that may be partly on still give a bound
        relaxed = programme.minimise({"shortfall": TOTAL * STEP_H}, math.inf, whole=False)
        return Hindsight(math.nan, relaxed.fun, math.nan)
    if first.x is None:
        raise RuntimeError(f"No schedule was found: {first.message}")
    return Hindsight(first.fun, first.mip_dual_bound, _least_spill(programme, scenario, first.fun, seconds))


def shortfall_bound_kwh(scenario: Scenario) -> float:
    """A quick floor under the least shortfall: loads may be partly on."""
    return float(_programme_of(scenario).minimise({"shortfall": TOTAL * STEP_H}, math.inf, whole=False).fun)


def _programme_of(scenario: Scenario) -> Programme:
    numbers = range(len(scenario.loads))
    programme = Programme([*FLOWS, *(f"{part} {n}" for n in numbers for part in ("on", "start", "stop"))])
    for number, load in enumerate(scenario.loads):
        _add_load(programme, number, load)
    _add_battery(programme, scenario)
    mean_kw = _surplus_kw(scenario).mean(axis=1)
    demand = {f"on {number}": load.power_kw * SAME for number, load in enumerate(scenario.loads)}
    flows = {"charge": SAME, "spill": SAME, "discharge": -SAME, "shortfall": -SAME}
    programme.require({**demand, **flows}, mean_kw, mean_kw)
    return programme


def _surplus_kw(scenario: Scenario) -> Floats:
    """A row for each step, with a value for each of its seconds."""
    time_s = np.arange(0.5, DAY_S)
    return (scenario.generation.at(time_s) - base_demand_at(scenario, time_s)).reshape(STEPS, -1)


def _add_flicker(programme: Programme, scenario: Scenario) -> None:
    """Count the dips within a step that the battery's power cannot cover, which the step's mean hides.

    That shortfall is convex in the demand, so a tangent at each combination of loads gives it exactly.
    """
    battery, ratings_kw = scenario.battery, [load.power_kw for load in scenario.loads]
    supply_kw = _surplus_kw(scenario) + (0 if battery.is_absent else battery.power_kw)
    for on in itertools.product((0, 1), repeat=len(ratings_kw)):
        short = supply_kw < np.dot(on, ratings_kw)
        slope = sparse.diags_array(short.mean(axis=1))
        demand = {f"on {number}": -kw * slope for number, kw in enumerate(ratings_kw)}
        programme.require({"shortfall": SAME, **demand}, -(supply_kw * short).mean(axis=1), np.inf)


def _least_spill(programme: Programme, scenario: Scenario, shortfall_kwh: float, seconds: float) -> float:
    """Losses count as spill here, or the programme would hide spill by charging and discharging at once."""
    battery, energy = scenario.battery, TOTAL * STEP_H
    programme.require({"shortfall": energy}, 0, shortfall_kwh + 1e-3)
    losses = {"charge": 1 - battery.charge_efficiency, "discharge": 1 / battery.discharge_efficiency - 1}
    second = programme.minimise({"spill": energy} | {name: energy * losses[name] for name in losses}, seconds)
    return math.nan if second.x is None else second.fun


def _add_load(programme: Programme, number: int, load: Load) -> None:
    on, start, stop = (f"{part} {number}" for part in ("on", "start", "stop"))
    programme.upper[on] = load.open_minutes.reshape(STEPS, -1).all(axis=1).astype(float)
    before = np.eye(1, STEPS)[0] * load.starts_on
    programme.require({on: CHANGE, start: -SAME, stop: SAME}, before, before)
    programme.require({start: _recent(load.min_on_s), on: -SAME}, -np.inf, 0)
    programme.require({stop: _recent(load.min_off_s), on: SAME}, 0, 1)
    in_time = TOTAL * (np.arange(STEPS) < load.due_after_s // STEP_S)
    programme.require({on: in_time}, math.ceil(load.daily_min_s / STEP_S), np.inf)
    if load.daily_max_s is not None:
        programme.require({on: TOTAL}, 0, load.daily_max_s // STEP_S)
    if load.max_starts_per_day is not None:
        programme.require({start: TOTAL}, 0, load.max_starts_per_day)


def _recent(minimum_s: float) -> Floats:
    """Sums the steps within a minimum time, up to each step."""
    return np.tri(STEPS) - np.tri(STEPS, k=-max(1, math.ceil(minimum_s / STEP_S)))


def _add_battery(programme: Programme, scenario: Scenario) -> None:
    battery = scenario.battery
    programme.upper["charge"][:] = programme.upper["discharge"][:] = (
        0 if battery.is_absent else battery.power_kw
    )
    programme.upper["stored"][:] = max(battery.soc_max, battery.soc_start) * battery.capacity_kwh
    before_kwh = np.eye(1, STEPS)[0] * battery.soc_start * battery.capacity_kwh
    flows = {
        "charge": -STEP_H * battery.charge_efficiency * SAME,
        "discharge": STEP_H / battery.discharge_efficiency * SAME,
    }
    programme.require({"stored": CHANGE, **flows}, before_kwh, before_kwh)
