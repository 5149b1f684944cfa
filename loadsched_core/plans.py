"""Each load's admissible plans at a decision, and the power that each would draw."""

from __future__ import annotations

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import kernel
from loadsched_core.fleet import Fleet, LoadState, add_power, aged, switched
from loadsched_core.solver.vectors import copy, fill

KEEP = -1  # in place of a switch's interval: the load keeps its state


@kernel
def list_plans(fleet: Fleet, load: int, state: LoadState, horizon: int, switch_at: Integers) -> int:
    """Write the interval of each plan's switch, earliest first and `KEEP` last. Returns their count."""
    earliest = max(0, fleet.min_intervals[load, state.on] - state.age // fleet.samples_per_interval)
    latest = horizon - (1 if state.on else fleet.min_intervals[load, 1])
    count = 0
    for interval in range(earliest, latest + 1):
        switch_at[count] = interval
        count += 1
    switch_at[count] = KEEP
    return count + 1


@kernel
def write_curves(
    fleet: Fleet, load: int, state: LoadState, switch_at: Integers, scale: float, curves: Floats
) -> None:
    """Write `scale` times each listed plan's kW over the horizon, a row for each."""
    unswitched = curves[len(switch_at) - 1]
    fill(unswitched, 0.0)
    add_power(fleet, load, state, scale, unswitched)
    for plan in range(len(switch_at) - 1):
        wait = switch_at[plan] * fleet.samples_per_interval
        before, after = curves[plan][:wait], curves[plan][wait:]
        copy(unswitched, before)
        fill(after, 0.0)
        add_power(fleet, load, switched(fleet, load, aged(state, wait)), scale, after)


@kernel
def plan_cost(fleet: Fleet, load: int, state: LoadState, switch_at: int) -> float:
    """What a plan costs apart from its power."""
    return fleet.start_cost[load] if switch_at != KEEP and not state.on else 0.0


@kernel
def carried_on(switch_at: Integers, previous_switch_at: int) -> int:
    """Which listed plan continues the one chosen an interval ago."""
    for plan in range(len(switch_at)):
        if switch_at[plan] == previous_switch_at - 1:
            return plan
    return len(switch_at) - 1
