"""Which plans each load may take at a decision, and the rule that removed each of the others."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import kernel
from loadsched_core.control.constraints.feasibility import Commitment, Feasibility, Kept, need_kept
from loadsched_core.control.constraints.rules import (
    NEVER,
    Rules,
    Tally,
    allowance_end,
    forced_stop,
    hours_end,
    starts_left,
)

PLAN_COSTS = ("start", "priority", "ration")
START_COST, PRIORITY_COST, RATION_COST = range(len(PLAN_COSTS))


class Constraint(IntEnum):
    """Why a plan is not admissible. A rule never removes the last plan that those before it have left."""

    NONE = 0
    HORIZON = 1
    MINIMUM_TIME = 2
    HOURS = 3
    WOULD_NOT_FINISH = 4
    DAILY_MAX = 5
    STARTS_USED = 6
    NEED = 7
    DAY_PLAN = 8
    NOT_NEEDED = 9
    STARTS_RATIONED = 10
    SHORTFALL = 11
    LATER_DEMAND = 12
    SOC_TARGET = 13
    SURPLUS = 14
    TIMER = 15
    START_WOULD_FAIL = 16
    MAKES_WAY = 17


class AdmissiblePlans(NamedTuple):
    """A row for each load. Column `j` is the plan that switches at interval `j`; the last keeps the state."""

    barred: Integers
    stop_at: Integers  # the interval at which a plan that starts the load must stop it again, or -1
    costs: Floats  # loads x `PLAN_COSTS` x plans
    planned_in: Integers  # for each load: the intervals until the day plan switches it
    offered_kw: Floats  # for each load: the surplus that those ahead of it left
    soc_floor: Floats  # for each load: the SOC that it was held back to keep
    kept: Integers  # room to work in: a `Kept` for each of one load's plans,
    order: Integers  # for the loads in turn,
    left_kw: Floats  # and for the surplus in the intervals ahead


class LoadStatus(NamedTuple):
    """A load at a decision."""

    load: int
    now: int
    on: int
    locked: int  # intervals until it may switch
    min_off: int
    min_on: int


def empty_plans(loads: int, horizon: int, look_ahead: int) -> AdmissiblePlans:
    shape = loads, horizon + 1
    return AdmissiblePlans(
        barred=np.zeros(shape, np.int64),
        stop_at=np.full(shape, -1),
        costs=np.zeros((loads, len(PLAN_COSTS), horizon + 1)),
        planned_in=np.zeros(loads, np.int64),
        offered_kw=np.zeros(loads),
        soc_floor=np.zeros(loads),
        kept=np.zeros((horizon + 1, len(Kept._fields)), np.int64),
        order=np.zeros(loads, np.int64),
        left_kw=np.zeros(look_ahead),
    )


@kernel
def apply_minimum_times(at: LoadStatus, barred: Integers) -> None:
    horizon = len(barred) - 1
    latest = horizon - (1 if at.on else at.min_on)
    for switch in range(horizon):
        early, late = switch < at.locked, switch > latest
        barred[switch] = (
            Constraint.MINIMUM_TIME.value
            if early
            else Constraint.HORIZON.value
            if late
            else Constraint.NONE.value
        )
    barred[horizon] = Constraint.NONE.value


@kernel
def apply_limits(rules: Rules, tally: Tally, at: LoadStatus, barred: Integers, stop_at: Integers) -> None:
    """Remove the plans that would break the hours, the daily maximum or the cap on starts."""
    horizon = len(barred) - 1
    for switch in range(horizon):
        stop_at[switch] = -1
    if at.on:
        closes, used_up = hours_end(rules, at.load, at.now), allowance_end(rules, tally, at.load, at.now)
        for switch in range(min(closes, used_up) - at.now + 1, horizon + 1):
            barred[switch] = Constraint.HOURS.value if closes <= used_up else Constraint.DAILY_MAX.value
        return
    for switch in range(at.locked, horizon - at.min_on + 1):
        start = at.now + switch
        closes, used_up = hours_end(rules, at.load, start), allowance_end(rules, tally, at.load, start)
        stop = min(closes, used_up)
        if stop == start:
            barred[switch] = Constraint.DAILY_MAX.value if used_up == start else Constraint.HOURS.value
        elif starts_left(rules, tally, at.load, start) <= 0:
            barred[switch] = Constraint.STARTS_USED.value
        elif stop < start + at.min_on:
            barred[switch] = Constraint.WOULD_NOT_FINISH.value
        if stop < at.now + horizon:
            stop_at[switch] = stop - at.now


@kernel
def protect_need(
    rules: Rules,
    feasibility: Feasibility,
    tally: Tally,
    at: LoadStatus,
    may_overrun: bool,
    barred: Integers,
    kept: Integers,
) -> None:
    """Remove the plans after which less of the need can be met than after the best.

    Unless it `may_overrun`, also those that leave a last run whose minimum time passes the deadline.
    """
    best = (0, 0, 0)
    for switch in range(len(barred)):
        if not barred[switch]:
            commitment = _commitment_of(rules, tally, at, switch, len(barred) - 1)
            today, later, in_time = need_kept(
                rules, feasibility, tally, at.load, at.min_off, at.min_on, commitment
            )
            score = today, later, max(in_time, int(may_overrun))
            kept[switch, 0], kept[switch, 1], kept[switch, 2] = score
            best = score if score > best else best
    for switch in range(len(barred)):
        if not barred[switch] and (kept[switch, 0], kept[switch, 1], kept[switch, 2]) < best:
            barred[switch] = Constraint.NEED.value


@kernel
def _commitment_of(rules: Rules, tally: Tally, at: LoadStatus, switch: int, horizon: int) -> Commitment:
    now, time = at.now, at.now + switch
    if at.on and switch < horizon:
        return Commitment(now, time, 0, time + at.min_off, 0, 0)
    if not at.on and switch == horizon:  # it can still start just after the latest admissible start
        return Commitment(now, now, 0, now + max(at.locked, horizon - at.min_on + 1), 0, 0)
    begin, end = (now, time) if at.on else (time, time + at.min_on)
    stop = forced_stop(rules, tally, at.load, begin)
    return Commitment(begin, end, 1 - at.on, end, 1, stop)


@kernel
def keep_nearest(at: LoadStatus, earliest: int, latest: int, reason: int, barred: Integers) -> None:
    """Keep the plans that switch from `earliest` to `latest`, or else those that come nearest."""
    nearest = NEVER
    for switch in range(len(barred)):
        if not barred[switch]:
            nearest = min(nearest, _distance(at, switch, len(barred) - 1, earliest, latest))
    for switch in range(len(barred)):
        if not barred[switch] and _distance(at, switch, len(barred) - 1, earliest, latest) > nearest:
            barred[switch] = reason


@kernel
def _distance(at: LoadStatus, switch: int, horizon: int, earliest: int, latest: int) -> int:
    if switch == horizon:  # keeping the state stands for every switch that is too late to be admissible
        return max(0, (horizon if at.on else horizon - at.min_on + 1) - latest)
    return max(0, max(earliest - switch, switch - latest))


@kernel
def can_be(on: int, was_on: int, barred: Integers) -> bool:
    """Whether a plan is left that has the load in this state for the next interval."""
    if on != was_on:
        return not barred[0]
    plans = 0
    for switch in range(1, len(barred)):
        plans += not barred[switch]
    return plans > 0


@kernel
def settle(on: int, was_on: int, reason: int, barred: Integers) -> None:
    """Leave one plan: the one that switches now, or the one that keeps the state for longest."""
    found = False
    for step in range(len(barred)):
        switch = step if on != was_on else len(barred) - 1 - step
        if not barred[switch]:
            barred[switch], found = reason if found else Constraint.NONE.value, True
