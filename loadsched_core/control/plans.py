"""A load's admissible plans at a decision, and the power that each would draw."""

from __future__ import annotations

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import kernel
from loadsched_core.control.solver.vectors import copy, fill
from loadsched_core.plant.loads import Fleet, LoadState, add_power, aged, switched

KEEP = -1  # in place of a switch's interval: the load keeps its state


@kernel
def list_plans(barred: Integers, costs: Floats, switch_at: Integers, extra_cost: Floats) -> int:
    """Write each plan's switch and extra cost, earliest first and `KEEP` last. Returns their count."""
    count = 0
    for switch in range(len(barred)):
        if not barred[switch]:
            switch_at[count], extra_cost[count] = KEEP if switch == len(barred) - 1 else switch, 0.0
            for cause in range(len(costs)):
                extra_cost[count] += costs[cause, switch]
            count += 1
    return count


@kernel
def write_curves(
    fleet: Fleet,
    load: int,
    state: LoadState,
    switch_at: Integers,
    stop_at: Integers,
    scale: float,
    curves: Floats,
) -> None:
    """Write `scale` times each listed plan's kW over the horizon. `stop_at` is indexed by a plan's switch."""
    width, unswitched = fleet.samples_per_interval, curves[len(switch_at) - 1]
    _redraw(fleet, load, state, scale, unswitched)
    for plan in range(len(switch_at)):
        switch = switch_at[plan]
        if switch != KEEP:
            copy(unswitched, curves[plan][: switch * width])
            after = switched(fleet, load, aged(state, switch * width))
            _redraw(fleet, load, after, scale, curves[plan][switch * width :])
            if stop_at[switch] != KEEP:
                stopped = switched(fleet, load, aged(after, (stop_at[switch] - switch) * width))
                _redraw(fleet, load, stopped, scale, curves[plan][stop_at[switch] * width :])


@kernel
def _redraw(fleet: Fleet, load: int, state: LoadState, scale: float, curve: Floats) -> None:
    fill(curve, 0.0)
    add_power(fleet, load, state, scale, curve)


@kernel
def carried_on(switch_at: Integers, previous_switch_at: int) -> int:
    """Which listed plan continues the one chosen an interval ago."""
    for plan in range(len(switch_at)):
        if switch_at[plan] == previous_switch_at - 1:
            return plan
    return len(switch_at) - 1
