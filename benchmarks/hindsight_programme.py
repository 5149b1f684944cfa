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
from loadsched_core.plant.sampling import instant_kw
from loadsched_core.scenario import Load
from loadsched_core.scenario.clock import DAY_S

STEP_S = 300
STEPS = DAY_S // STEP_S
STEP_H = STEP_S / 3600
FLOWS = ("charge", "discharge", "shortfall", "spill", "stored")
SAME = sparse.eye_array(STEPS)
TOTAL = np.ones((1, STEPS))
TIMED_OUT = 1  # a status of `milp`

Blocks = dict[str, Any]  # for some blocks of variables, a matrix of their coefficients


class Hindsight(NamedTuple):
    shortfall_kwh: float  # of the best schedule found
    least_shortfall_kwh: float  # proven: no schedule has less
    spilled_kwh: float  # at that shortfall, with what the battery loses


class Programme:
    """Variables come in named blocks, with one for each step. Those named "on …" are whole numbers."""

    def __init__(self, names: list[str], step_s: int = STEP_S, days: int = 1) -> None:
        self.step_s, self.days, self.steps = step_s, days, days * DAY_S // step_s
        self.same = sparse.eye_array(self.steps)
        self.change = self.same - sparse.eye_array(self.steps, k=-1)
        self.upper = {name: np.full(self.steps, np.inf) for name in names}
        self.constraints: list[LinearConstraint] = []

    def rows(self, blocks: Blocks) -> Any:
        height = sparse.csr_array(next(iter(blocks.values()))).shape[0]
        return sparse.hstack(
            [sparse.csr_array(blocks.get(name, (height, self.steps))) for name in self.upper]
        )

    def require(self, blocks: Blocks, low: Floats | float, high: Floats | float) -> None:
        self.constraints.append(LinearConstraint(self.rows(blocks), low, high))

    def minimise(self, blocks: Blocks, seconds: float, whole: bool = True) -> OptimizeResult:
        return milp(
            self.rows(blocks).toarray()[0],
            constraints=self.constraints,
            integrality=np.repeat([whole and name.startswith("on") for name in self.upper], self.steps),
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
        add_load(programme, number, load)
    add_battery(programme, scenario)
    mean_kw = _surplus_kw(scenario).mean(axis=1)
    demand = {f"on {number}": load.power_kw * SAME for number, load in enumerate(scenario.loads)}
    flows = {"charge": SAME, "spill": SAME, "discharge": -SAME, "shortfall": -SAME}
    programme.require({**demand, **flows}, mean_kw, mean_kw)
    return programme


def _surplus_kw(scenario: Scenario) -> Floats:
    """A row for each step, with a value for each of its seconds."""
    time_s = np.arange(0.5, DAY_S)
    sun_kw, demand_kw = (
        instant_kw(scenario, "generation", time_s),
        instant_kw(scenario, "base demand", time_s),
    )
    return (sun_kw - demand_kw).reshape(STEPS, -1)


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


def add_load(programme: Programme, number: int, load: Load) -> None:
    """Its days run from midnight to midnight."""
    on, start, stop = (f"{part} {number}" for part in ("on", "start", "stop"))
    same, step_s, a_day = programme.same, programme.step_s, programme.steps // programme.days
    programme.upper[on] = np.tile(load.open_minutes.reshape(a_day, -1).all(axis=1), programme.days).astype(
        float
    )
    before = np.eye(1, programme.steps)[0] * load.starts_on
    programme.require({on: programme.change, start: -same, stop: same}, before, before)
    programme.require({start: _recent(programme, load.min_on_s), on: -same}, -np.inf, 0)
    programme.require({stop: _recent(programme, load.min_off_s), on: same}, 0, 1)
    by_day = np.kron(np.eye(programme.days), np.ones(a_day))
    in_time = by_day * np.tile(np.arange(a_day) < load.due_after_s // step_s, programme.days)
    programme.require({on: in_time}, math.ceil(load.daily_min_s / step_s), np.inf)
    if load.daily_max_s is not None:
        programme.require({on: by_day}, 0, load.daily_max_s // step_s)
    if load.max_starts_per_day is not None:
        programme.require({start: by_day}, 0, load.max_starts_per_day)


def _recent(programme: Programme, minimum_s: float) -> Floats:
    """Sums the steps within a minimum time, up to each step."""
    return np.tri(programme.steps) - np.tri(
        programme.steps, k=-max(1, math.ceil(minimum_s / programme.step_s))
    )


def add_battery(programme: Programme, scenario: Scenario) -> None:
    battery, step_h = scenario.battery, programme.step_s / 3600
    programme.upper["charge"][:] = programme.upper["discharge"][:] = (
        0 if battery.is_absent else battery.power_kw
    )
    programme.upper["stored"][:] = max(battery.soc_max, battery.soc_start) * battery.capacity_kwh
    before_kwh = np.eye(1, programme.steps)[0] * battery.soc_start * battery.capacity_kwh
    flows = {
        "charge": -step_h * battery.charge_efficiency * programme.same,
        "discharge": step_h / battery.discharge_efficiency * programme.same,
    }
    programme.require({"stored": programme.change, **flows}, before_kwh, before_kwh)
