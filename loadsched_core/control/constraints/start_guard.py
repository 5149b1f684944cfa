"""Keeps loads from starting when the supply would not carry their inrush."""

from __future__ import annotations

from typing import NamedTuple

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import kernel
from loadsched_core.control.constraints.admissible import Constraint


class StartGuard(NamedTuple):
    supply_kw: float  # from the grid; infinite where starts cannot fail
    is_unsure: bool  # whether the forecast may be wrong
    peak_kw: Floats  # these three as in `StartingPower`
    beyond_battery_kw: Floats
    winding_down_kw: Floats


class Margin(NamedTuple):
    """What is left at a decision, as its loads are gone through."""

    spare_kw: float  # without the battery
    headroom_kw: float  # before one of the starts that are already counted fails


@kernel
def with_start(guard: StartGuard, load: int, has_charge: bool, margin: Margin) -> Margin:
    """The headroom is negative if this start fails, or spoils another."""
    peak_kw = guard.peak_kw[load]
    own_kw = margin.spare_kw - (guard.beyond_battery_kw[load] if has_charge else peak_kw)
    return Margin(margin.spare_kw - peak_kw, min(margin.headroom_kw - peak_kw, own_kw))


@kernel
def put_off_start(barred: Integers) -> bool:
    """Remove the plan that starts now, unless a hard rule leaves no other. The day plan gives way."""
    other = 0
    for switch in range(len(barred) - 1, 0, -1):
        if not barred[switch] or (
            barred[switch] == Constraint.DAY_PLAN.value and (other == 0 or barred[other] != 0)
        ):
            other = switch
    if other:
        barred[0], barred[other] = Constraint.START_WOULD_FAIL.value, Constraint.NONE.value
    return other > 0
