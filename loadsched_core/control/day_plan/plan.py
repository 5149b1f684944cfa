"""The coarse plan of the day, which paces needs that reach far past the horizon, and how it is followed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.compiler import kernel
from loadsched_core.control.constraints.admissible import Constraint, LoadStatus, keep_nearest
from loadsched_core.control.constraints.rules import NEVER


class DayPlan(NamedTuple):
    begins: int  # the decision at which slot 0 begins
    slot_intervals: int
    runs: Flags  # loads x slots: when needed run time is planned
    surplus_kw: Floats  # expected generation less base demand, for each slot
    floors: Floats  # the SOC to keep at each slot's edge: a row for later demand, and one with the target too
    starts_kept: Integers  # for each load: how many of today's starts are kept for later
    sun_ahead: Flags  # for each load: whether the next hour's surplus would carry it


def no_day_plan(loads: int) -> DayPlan:
    runs, nothing = np.zeros((loads, 1), np.bool_), np.zeros(loads, np.int64)
    return DayPlan(0, 1, runs, np.zeros(1), np.zeros((2, 2)), nothing, nothing > 0)


@kernel
def slot_of(day_plan: DayPlan, decision: int) -> int:
    return min((decision - day_plan.begins) // day_plan.slot_intervals, len(day_plan.surplus_kw) - 1)


@kernel
def take_planned(day_plan: DayPlan, at: LoadStatus, power_kw: float, left_kw: Floats) -> None:
    for interval in range(len(left_kw)):
        if day_plan.runs[at.load, slot_of(day_plan, at.now + interval)] or (at.on and interval < at.locked):
            left_kw[interval] -= power_kw


@kernel
def follow_plan(day_plan: DayPlan, at: LoadStatus, need: int, leeway: int, barred: Integers) -> int:
    """Keep the plans that switch when the day plan does. Returns in how many intervals that is."""
    runs = day_plan.runs[at.load]
    change = _first(runs, slot_of(day_plan, at.now), not at.on)
    is_last = _first(runs, change, True) == len(runs)
    while 0 < change < len(runs) and runs[change - 1] != at.on:  # the switch is overdue
        change -= 1
    switch = day_plan.begins + change * day_plan.slot_intervals - at.now
    latest = switch if at.on else switch + leeway
    if is_last or (at.on and need <= switch + leeway):  # whatever follows the need is optional
        switch, latest = need if at.on else NEVER, NEVER
    keep_nearest(at, switch, latest, Constraint.DAY_PLAN.value, barred)
    return switch


@kernel
def _first(runs: Flags, slot: int, on: bool) -> int:
    while slot < len(runs) and runs[slot] != on:
        slot += 1
    return slot
