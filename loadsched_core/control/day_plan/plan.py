"""The day plan, and how a load follows it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.compiler import kernel
from loadsched_core.control.constraints.admissible import Constraint, LoadStatus, keep_nearest
from loadsched_core.control.constraints.rules import NEVER
from loadsched_core.plant.inverter import Setting


class DayPlan(NamedTuple):
    """The arrays have an entry for each slot."""

    begins: int  # the decision at which slot 0 begins
    slot_intervals: int
    surplus_kw: Floats  # expected generation less base demand
    spare_kw: Floats  # the same, less the planned running
    runs: Flags  # loads x slots
    settings: Floats  # slots x the inverter's `Setting`
    battery_kw: Floats  # as expected
    soc: Floats  # as expected at each slot's beginning, and at the last one's end
    floors: (
        Floats  # the SOC that optional running must leave: a row for later demand, one with the target too
    )
    starts_kept: Integers  # loads x slots: how many of the day's starts are kept for later


def empty_plan(loads: int, surplus_kw: Floats, begins: int = 0, slot_intervals: int = 1) -> DayPlan:
    slots = len(surplus_kw)
    return DayPlan(
        begins=begins,
        slot_intervals=slot_intervals,
        surplus_kw=surplus_kw,
        spare_kw=np.zeros(slots),
        runs=np.zeros((loads, slots), np.bool_),
        settings=np.zeros((slots, len(Setting._fields))),
        battery_kw=np.zeros(slots),
        soc=np.zeros(slots + 1),
        floors=np.zeros((2, slots)),
        starts_kept=np.zeros((loads, slots), np.int64),
    )


def no_day_plan(loads: int) -> DayPlan:
    return empty_plan(loads, np.zeros(1))


@kernel
def slot_of(plan: DayPlan, decision: int) -> int:
    return min((decision - plan.begins) // plan.slot_intervals, len(plan.surplus_kw) - 1)


@kernel
def take_planned(plan: DayPlan, at: LoadStatus, power_kw: float, left_kw: Floats) -> None:
    for interval in range(len(left_kw)):
        if plan.runs[at.load, slot_of(plan, at.now + interval)] or (at.on and interval < at.locked):
            left_kw[interval] -= power_kw


@kernel
def follow_plan(plan: DayPlan, at: LoadStatus, need: int, until: int, leeway: int, barred: Integers) -> int:
    """Keep the plans that switch when the day plan does. Returns in how many intervals that is.

    The day plan governs until the `need` is met, or with a need of 0 throughout. It is read up to `until`.
    """
    runs = plan.runs[at.load][: slot_of(plan, until - 1) + 1]
    change = _first(runs, slot_of(plan, at.now), not at.on)
    is_last, never = _first(runs, change, True) == len(runs), change == len(runs)
    while 0 < change < len(runs) and runs[change - 1] != at.on:  # the switch is overdue
        change -= 1
    switch = NEVER if never else plan.begins + change * plan.slot_intervals - at.now
    latest = switch if at.on else switch + leeway
    if need and at.on and (is_last or need <= switch + leeway):  # whatever follows the need is optional
        switch, latest = need, NEVER
    keep_nearest(at, switch, latest, Constraint.DAY_PLAN.value, barred)
    return switch


@kernel
def _first(runs: Flags, slot: int, on: bool) -> int:
    while slot < len(runs) and runs[slot] != on:
        slot += 1
    return slot
