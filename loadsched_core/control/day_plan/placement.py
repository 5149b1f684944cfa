"""Where in the rest of the day one load's needed run time does least harm.

Dynamic programming over slots of a few minutes. A state is the slot, the run time so far and whether the
load is on; it carries the battery's energy along the best path to it. Energy is in kW·slots.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.compiler import entry_point, kernel
from loadsched_core.control.day_plan.storage import SlotBattery, stored_gain

# Prices of a unit of energy, where a unit of shortfall costs 1.
STORED_VALUE = 0.7  # below any discharge efficiency in common use, so nothing is hoarded through a shortfall
WEAR = 0.03  # for not coming straight from the sun
RESERVE = 0.06  # for coming out of the reserve; less than a trip through the battery loses
EARLINESS = 0.02  # for running a whole day later
UNREACHED = 1e300


class Supply(NamedTuple):
    surplus_kw: Floats  # for each slot: what the base demand and the other loads leave
    spread_kw: Floats  # how far the generation may stray from its mean
    battery: SlotBattery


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


class Slots(NamedTuple):
    """What each slot brings: slots x (off, on)."""

    gain: Floats  # to a battery that is neither empty nor full
    cost: Floats  # unless the battery runs empty
    useful: Floats  # for each slot: stored energy beyond this is spilled later, unless this load takes it


class Paths(NamedTuple):
    """The best path to each state: slots x (off, on) x run time."""

    cost: Floats
    energy: Floats
    parent: Integers  # the state before, as 2 * (slot * width + run time) + on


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


def place(job: Job, supply: Supply, usable: Flags) -> Flags:
    """The slots in which to run. If the need does not fit this coarse grid, all that are usable."""
    shape = len(usable) + 1, 2, job.need + 1
    slots = Slots(np.empty(shape[:2]), np.empty(shape[:2]), np.empty(shape[0]))
    paths = Paths(np.full(shape, UNREACHED), np.zeros(shape), np.empty(shape, np.int64))
    runs = np.zeros_like(usable)
    return runs if _search(job, supply, usable, slots, paths, runs) else usable.copy()


@entry_point
def _search(job: Job, supply: Supply, usable: Flags, slots: Slots, paths: Paths, runs: Flags) -> bool:
    _price_slots(job, supply, slots)
    usable_left = _count(usable)
    paths.cost[0, job.on, 0], paths.energy[0, job.on, 0] = 0.0, supply.battery.energy
    for slot in range(len(usable)):
        held = slot == 0 and job.locked > 0
        fewest = 0 if held else max(0, job.need - usable_left)
        for move in range(4):
            was_on, on = move // 2, move % 2
            length = job.locked if held else 1 if was_on == on else job.min_on if on else job.min_off
            end = min(len(usable), slot + length)
            most = min(slot, job.need)
            if on and not held:
                most = min(most, min(job.need - 1, job.allowance - (end - slot)))
            possible = was_on == on if held else not on or _count(usable[slot:end]) == end - slot
            if possible:
                way = _passage(supply.battery, slots, slot, end, on, job.start_price * (on > was_on))
                _extend(paths, job, supply.battery, way, slots.useful[end], was_on, fewest, most)
        usable_left -= usable[slot]
    return _trace_back(paths, runs)


@kernel
def _price_slots(job: Job, supply: Supply, slots: Slots) -> None:
    battery, count = supply.battery, len(supply.surplus_kw)
    slots.useful[count] = battery.full
    for slot in range(count - 1, -1, -1):
        for on in range(2):
            net_kw, spread_kw = supply.surplus_kw[slot] - on * job.power_kw, supply.spread_kw[slot]
            lack_kw = _expected_excess(-net_kw, spread_kw)
            # Wear grows faster than the lack, which draws a load to the brightest part of a dull day.
            wear = WEAR * lack_kw * (1 + lack_kw / (lack_kw + job.power_kw))
            lateness = EARLINESS * on * job.power_kw * slot / count
            slots.cost[slot, on] = _expected_excess(-net_kw - battery.power_kw, spread_kw) + wear + lateness
            slots.gain[slot, on] = stored_gain(battery, net_kw)
        slots.useful[slot] = min(max(0.0, slots.useful[slot + 1] - slots.gain[slot, 0]), battery.full)


@kernel
def _expected_excess(mean: float, spread: float) -> float:
    """The mean of the positive part, for a logistic distribution with about this standard deviation."""
    scale = 0.55 * spread
    return max(0.0, mean) + (scale * math.log1p(math.exp(-abs(mean) / scale)) if scale > 0 else 0.0)


@kernel
def _count(flags: Flags) -> int:
    count = 0
    for index in range(len(flags)):
        count += flags[index]
    return count


@kernel
def _passage(battery: SlotBattery, slots: Slots, begin: int, end: int, on: int, price: float) -> Passage:
    total, low, high, cost_low, cost_high = 0.0, 0.0, battery.full, price, price
    for slot in range(begin, end):
        gain = slots.gain[slot, on]
        cost_low += slots.cost[slot, on] + max(0.0, -low - gain) * battery.discharge_efficiency
        cost_high += slots.cost[slot, on] + max(0.0, -high - gain) * battery.discharge_efficiency
        low, high = min(max(0.0, low + gain), battery.full), min(max(0.0, high + gain), battery.full)
        total += gain
    return Passage(begin, end, on, total, low, high, cost_low, cost_high)


@kernel
def _extend(
    paths: Paths,
    job: Job,
    battery: SlotBattery,
    way: Passage,
    useful: float,
    was_on: int,
    fewest: int,
    most: int,
) -> None:
    """Take the paths with run times from `fewest` to `most` through a passage, keeping the better ones."""
    begin, end, on = way.begin, way.end, way.on
    costs, energies = paths.cost[begin, was_on], paths.energy[begin, was_on]
    new_costs, new_energies, parents = paths.cost[end, on], paths.energy[end, on], paths.parent[end, on]
    for run in range(fewest, most + 1):
        if costs[run] < UNREACHED:
            before = energies[run]
            energy = min(max(before + way.gain, way.from_empty), way.from_full)
            paid = max(way.cost_from_full, way.cost_from_empty - before * battery.discharge_efficiency)
            cost = costs[run] + paid + RESERVE * max(0.0, min(before, battery.reserve) - energy)
            new_run = min(run + on * (end - begin), job.need)
            worth_having = useful + (job.need - new_run) * job.power_kw
            more_stored = min(energy, worth_having) - min(new_energies[new_run], worth_having)
            if cost - STORED_VALUE * more_stored < new_costs[new_run]:
                new_costs[new_run], new_energies[new_run] = cost, energy
                parents[new_run] = 2 * (begin * len(costs) + run) + was_on


@kernel
def _trace_back(paths: Paths, runs: Flags) -> bool:
    slot, width = len(runs), paths.cost.shape[2]
    run = width - 1
    cost, energy = paths.cost[slot, :, run], paths.energy[slot, :, run]
    on = int(cost[1] - STORED_VALUE * energy[1] < cost[0] - STORED_VALUE * energy[0])
    if cost[on] == UNREACHED:
        return False
    while slot > 0:
        parent = paths.parent[slot, on, run]
        begin = parent // 2 // width
        for each in range(begin, slot):
            runs[each] = on
        slot, on, run = begin, parent % 2, parent // 2 % width
    return True
