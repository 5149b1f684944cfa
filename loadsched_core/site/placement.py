"""Where in the rest of the day one load's needed run time does least harm.

Dynamic programming over slots of a few minutes. A state is the slot, the run time so far and whether the
load is on; it carries the battery's energy along the best path to it. Energy is in kW·slots.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.compiler import entry_point, kernel

# Prices of a unit of energy, where a unit of shortfall costs 1.
STORED_VALUE = 0.7  # below any discharge efficiency in common use, so nothing is hoarded through a shortfall
WEAR = 0.03  # for not coming straight from the sun
EARLINESS = 0.02  # for running a whole day later
NEVER = 1e300


class Store(NamedTuple):
    """The battery. With none, all but the efficiencies are 0."""

    energy: float
    full: float
    power_kw: float
    charge_efficiency: float
    discharge_efficiency: float


class Job(NamedTuple):
    """A load's need and state, in slots."""

    power_kw: float
    need: int
    allowance: int
    min_off: int
    min_on: int
    on: int
    locked: int
    start_price: float


class Paths(NamedTuple):
    """The best path to each state: slots x (off, on) x run time."""

    cost: Floats
    energy: Floats
    parent: Integers  # the state before, as 2 * (slot * width + run time) + on
    useful: Floats  # for each slot: stored energy beyond this is spilled later, unless this load takes it


class Passage(NamedTuple):
    """What some slots in a row do to the battery, whatever it holds when they begin."""

    begin: int
    end: int
    on: int
    gain: float  # while it meets neither end
    from_empty: float  # what it holds afterwards
    from_full: float
    cost_from_empty: float
    cost_from_full: float
    saving: float  # of cost, for each unit of energy above empty


def place(job: Job, store: Store, surplus_kw: Floats, usable: Flags) -> Flags:
    """The slots in which to run. If the need does not fit this coarse grid, all that are usable."""
    shape = len(usable) + 1, 2, job.need + 1
    paths = Paths(np.full(shape, NEVER), np.zeros(shape), np.empty(shape, np.int64), np.empty(shape[0]))
    runs = np.zeros_like(usable)
    return runs if _search(job, store, surplus_kw, usable, paths, runs) else usable.copy()


@kernel
def stored_gain(store: Store, surplus_kw: float) -> float:
    """What a slot adds to a battery that is neither empty nor full."""
    flow = min(max(surplus_kw, -store.power_kw), store.power_kw)
    return flow * store.charge_efficiency if flow > 0 else flow / store.discharge_efficiency


@entry_point
def _search(job: Job, store: Store, surplus_kw: Floats, usable: Flags, paths: Paths, runs: Flags) -> bool:
    slots, usable_left = len(usable), 0
    paths.useful[slots] = store.full
    for slot in range(slots - 1, -1, -1):
        usable_left += usable[slot]
        useful = paths.useful[slot + 1] - stored_gain(store, surplus_kw[slot])
        paths.useful[slot] = min(max(0.0, useful), store.full)
    paths.cost[0, job.on, 0], paths.energy[0, job.on, 0] = 0.0, store.energy
    for slot in range(slots):
        fewest, most = max(0, job.need - usable_left), min(slot, job.need)
        for move in range(4):
            was_on, on = move // 2, move % 2
            length = 1 if was_on == on else job.min_on if on else job.min_off
            held = slot == 0 and job.locked > 0
            stop = min(slots, slot + (job.locked if held else length))
            if was_on != on if held else on and not _all(usable[slot:stop]):
                continue
            last = min(most, min(job.need - 1, job.allowance - (stop - slot))) if on and not held else most
            passage = _passage(job, store, surplus_kw, slot, stop, on, on > was_on)
            _extend(paths, job, passage, was_on, 0 if held else fewest, last)
        usable_left -= usable[slot]
    return _trace_back(paths, runs)


@kernel
def _all(flags: Flags) -> bool:
    count = 0
    for index in range(len(flags)):
        count += flags[index]
    return count == len(flags)


@kernel
def _passage(
    job: Job, store: Store, surplus_kw: Floats, begin: int, end: int, on: int, starts: bool
) -> Passage:
    total, low, high = 0.0, 0.0, store.full
    cost_low = cost_high = job.start_price * starts
    for slot in range(begin, end):
        net_kw = surplus_kw[slot] - on * job.power_kw
        lack_kw, gain = max(0.0, -net_kw), stored_gain(store, net_kw)
        # Wear grows faster than the lack, which draws a load to the brightest part of a dull day.
        cost = max(0.0, lack_kw - store.power_kw) + WEAR * lack_kw * (1 + lack_kw / (lack_kw + job.power_kw))
        cost += on * job.power_kw * EARLINESS * slot / len(surplus_kw)
        cost_low += cost + max(0.0, -low - gain) * store.discharge_efficiency
        cost_high += cost + max(0.0, -high - gain) * store.discharge_efficiency
        low, high = min(max(0.0, low + gain), store.full), min(max(0.0, high + gain), store.full)
        total += gain
    return Passage(begin, end, on, total, low, high, cost_low, cost_high, store.discharge_efficiency)


@kernel
def _extend(paths: Paths, job: Job, way: Passage, was_on: int, first: int, last: int) -> None:
    """Take the paths with run times from `first` to `last` through a passage, keeping the better ones."""
    begin, end, on = way.begin, way.end, way.on
    costs, energies = paths.cost[begin, was_on], paths.energy[begin, was_on]
    new_costs, new_energies, parents = paths.cost[end, on], paths.energy[end, on], paths.parent[end, on]
    for run in range(first, last + 1):
        if costs[run] < NEVER:
            energy = min(max(energies[run] + way.gain, way.from_empty), way.from_full)
            cost = costs[run] + max(way.cost_from_full, way.cost_from_empty - energies[run] * way.saving)
            new_run = min(run + on * (end - begin), job.need)
            useful = paths.useful[end] + (job.need - new_run) * job.power_kw
            more_stored = min(energy, useful) - min(new_energies[new_run], useful)
            if cost - STORED_VALUE * more_stored < new_costs[new_run]:
                new_costs[new_run], new_energies[new_run] = cost, energy
                parents[new_run] = 2 * (begin * len(costs) + run) + was_on


@kernel
def _trace_back(paths: Paths, runs: Flags) -> bool:
    slot, width = len(runs), paths.cost.shape[2]
    run = width - 1
    cost, energy = paths.cost[slot, :, run], paths.energy[slot, :, run]
    on = int(cost[1] - STORED_VALUE * energy[1] < cost[0] - STORED_VALUE * energy[0])
    if paths.cost[slot, on, run] == NEVER:
        return False
    while slot > 0:
        parent = paths.parent[slot, on, run]
        begin = parent // 2 // width
        for each in range(begin, slot):
            runs[each] = on
        slot, on, run = begin, parent % 2, parent // 2 % width
    return True
