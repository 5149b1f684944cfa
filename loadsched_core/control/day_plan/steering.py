"""What the predictive controller may and should do with each load, beyond tracking the sun.

A load with an open need or a worth follows the day plan. All other running is optional: it gets what the
loads ahead of it leave, and is held back if it would cause shortfall or take energy that is needed later.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.compiler import kernel
from loadsched_core.control.constraints.admissible import (
    PRIORITY_COST,
    RATION_COST,
    Constraint,
    LoadStatus,
    keep_nearest,
)
from loadsched_core.control.constraints.rules import KW_SOC_ROUNDING, NEVER
from loadsched_core.control.day_plan.plan import DayPlan, slot_of
from loadsched_core.control.day_plan.planner import saves_energy
from loadsched_core.control.day_plan.prices import worths_of
from loadsched_core.control.solver.vectors import total
from loadsched_core.plant.battery import Storage, storage_of
from loadsched_core.plant.inverter import Connection, connection_of, inverter_step, setting_at
from loadsched_core.plant.loads import Fleet
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.sections.controller import MAX_HORIZON

WORTHWHILE_RUN_S = 1800  # an optional start must be affordable for this long
LEEWAY_S = 120  # the search may put off a planned start this long, so that inrushes do not coincide
START_MARGIN = 0.03  # of SOC above the floor, so that a load does not cycle along it


class Steering(NamedTuple):
    priority: Integers
    priority_rate: Floats  # the cost of each interval in which a load is off although its turn has come
    ration_rate: Floats  # the same for giving up a start that cannot be made again yet
    storage: Storage  # in steps of an interval
    connection: Connection
    saves_energy: bool
    has_worth: Flags  # for each load
    is_fixed: Flags  # for each load: whether its need is its maximum, so that it has no optional running
    intervals_an_hour: int
    leeway: Integers  # intervals, for each load
    worthwhile_run: int  # intervals


def steering_of(scenario: Scenario, fleet: Fleet, planned: bool) -> Steering:
    storage = storage_of(scenario)
    priority = np.array([load.priority for load in scenario.loads], np.int64)
    power = np.array([load.power_kw for load in scenario.loads]) / scenario.per_unit_kw
    # No way of tracking with the loads behind it can gain more than the square of the largest of them.
    largest_behind = (power * (priority < priority[:, None])).max(axis=1, initial=0)
    capacity = storage.capacity_kw_samples / scenario.steps.samples_per_interval
    on_transients = zip(fleet.transient_start[:, 1], fleet.transient_stop[:, 1], strict=True)
    has_inrush = [(fleet.share_left[start:stop] < 0).any() for start, stop in on_transients]
    return Steering(
        priority=priority,
        priority_rate=largest_behind**2 * scenario.steps.interval_s / 60,
        ration_rate=power**2 * scenario.steps.interval_s / 60,
        storage=storage._replace(capacity_kw_samples=capacity),
        connection=connection_of(scenario),
        saves_energy=planned and saves_energy(scenario),
        has_worth=~np.isnan(worths_of(scenario)),
        is_fixed=np.array([0 < load.daily_min_s == load.daily_max_s for load in scenario.loads], np.bool_),
        intervals_an_hour=math.ceil(3600 / scenario.steps.interval_s),
        leeway=np.array(has_inrush, np.int64) * int(LEEWAY_S // scenario.steps.interval_s),
        worthwhile_run=min(MAX_HORIZON, math.ceil(WORTHWHILE_RUN_S / scenario.steps.interval_s)),
    )


@kernel
def write_surplus(
    day_plan: DayPlan, now: int, reference: Floats, width: int, scale: float, kw: Floats
) -> None:
    """The mean surplus of each interval ahead: the horizon's, and then the day plan's trend."""
    horizon = len(reference) // width
    for interval in range(horizon):
        kw[interval] = total(reference[interval * width : (interval + 1) * width]) / (width * scale)
    shift_kw = kw[horizon - 1] - day_plan.surplus_kw[slot_of(day_plan, now + horizon - 1)]
    for interval in range(horizon, len(kw)):
        kw[interval] = shift_kw + day_plan.surplus_kw[slot_of(day_plan, now + interval)]


@kernel
def take(power_kw: float, intervals: int, left_kw: Floats) -> None:
    for interval in range(min(intervals, len(left_kw))):
        left_kw[interval] -= power_kw


@kernel
def hold_back(
    steering: Steering,
    plan: DayPlan,
    at: LoadStatus,
    soc: float,
    power_kw: float,
    left_kw: Floats,
    barred: Integers,
) -> float:
    """Stop optional running before it does harm, and start none that soon would. Returns the SOC floor."""
    storage, connection = steering.storage, steering.connection
    with_load = without = soc
    for interval in range(len(left_kw)):
        slot, spare_kw = slot_of(plan, at.now + interval), left_kw[interval]
        setting = setting_at(plan.settings, slot)
        taken_kw, with_load = inverter_step(
            storage, connection, setting, with_load, spare_kw - power_kw, False
        )
        usual_kw, without = inverter_step(storage, connection, setting, without, spare_kw, False)
        level = with_load - (0.0 if at.on else START_MARGIN)
        if spare_kw - power_kw - taken_kw < min(0.0, spare_kw - usual_kw) - KW_SOC_ROUNDING:
            reason = Constraint.SHORTFALL.value
        elif with_load < without - KW_SOC_ROUNDING and level < plan.floors[1, slot]:
            for_target = plan.floors[1, slot] > plan.floors[0, slot]
            reason = Constraint.SOC_TARGET.value if for_target else Constraint.LATER_DEMAND.value
        else:
            continue
        keep_nearest(at, 0 if at.on else NEVER, interval if at.on else NEVER, reason, barred)
        return plan.floors[1, slot]
    return 0.0


@kernel
def ration_starts(
    steering: Steering,
    plan: DayPlan,
    at: LoadStatus,
    starts: int,
    power_kw: float,
    barred: Integers,
    costs: Floats,
) -> None:
    """While its starts are kept for later, a load does not start, and rides through a passing cloud."""
    slot, horizon = slot_of(plan, at.now), len(barred) - 1
    if starts > plan.starts_kept[at.load, slot]:
        return
    next_hour_kw = plan.surplus_kw[slot : slot_of(plan, at.now + steering.intervals_an_hour - 1) + 1]
    if not at.on:
        keep_nearest(at, NEVER, NEVER, Constraint.STARTS_RATIONED.value, barred)
    elif total(next_hour_kw) >= len(next_hour_kw) * power_kw / 2:
        for switch in range(horizon):
            costs[RATION_COST, switch] = steering.ration_rate[at.load] * (horizon - switch)


@kernel
def claim_turn(at: LoadStatus, power_kw: float, rate: float, left_kw: Floats, costs: Floats) -> None:
    """Charge each plan for the intervals in which it leaves the load off while the surplus would carry it.

    The charge sets in at half its rating, where tracking would start it or another of its size.
    """
    horizon, covered = costs.shape[1] - 1, 0.0
    for switch in range(horizon + 1):
        costs[PRIORITY_COST, switch] = rate * covered
        if switch < horizon:
            covered += min(1.0, max(0.0, 2 * left_kw[switch] / power_kw - 1))
    for switch in range(horizon + 1 if at.on else 0):
        costs[PRIORITY_COST, switch] = rate * covered - costs[PRIORITY_COST, switch]


@kernel
def rank(priority: Integers, on: Integers, order: Integers) -> None:
    """Sort the loads by priority, then running before resting, then as they are listed."""
    for load in range(len(order)):
        place = load
        while place and 2 * priority[order[place - 1]] + on[order[place - 1]] < 2 * priority[load] + on[load]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = load


@kernel
def expected_run(at: LoadStatus, power_kw: float, left_kw: Floats, barred: Integers) -> int:
    """For how many intervals the loads behind this one must leave it its power."""
    if not at.on:
        return NEVER if not barred[0] and left_kw[0] >= power_kw - KW_SOC_ROUNDING else 0
    latest = len(barred) - 1
    while barred[latest]:
        latest -= 1
    return NEVER if latest == len(barred) - 1 else latest
