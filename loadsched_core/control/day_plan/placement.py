"""Where one load runs at least cost, beside the others, within its hard rules.

Dynamic programming forwards in time. A state is the slot's edge, whether the load is on, and the run time and
starts of its day so far. It carries the battery's charge along the best path to it, and paths are ranked by

    rank = Σ slot costs + starts + lateness - worth of the energy - V(edge, charge)

where `V` is the value of stored energy.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.compiler import inline_kernel, kernel
from loadsched_core.control.constraints.rules import Rules, Tally
from loadsched_core.control.day_plan.slot_cost import PlanWindow, SiteModel, risk_cost
from loadsched_core.control.day_plan.storage_value import Values, take_slot, value_at
from loadsched_core.control.solver.vectors import fill

UNREACHED = 1e300
MOST_STARTS_COUNTED = 8  # a higher cap is seldom reached, and is left to the hard rules
HAS_CHARGE = 0.01  # of SOC: a start may count on the battery


class LoadCosts(NamedTuple):
    """For each load. Times are in slots, and prices as in `slot_cost`."""

    power_kw: Floats
    min_slots: Integers  # loads x (off, on)
    start_price: Floats
    delay_price: Floats  # for each slot of running, for each slot by which it is later
    worth: Floats  # of its energy; NaN if it is placed for its need alone
    peak_kw: Floats  # these three as in `StartingPower`
    beyond_battery_kw: Floats
    winding_down_kw: Floats
    failure_price: Floats  # of a start that the supply cannot carry


class SlotRules(NamedTuple):
    """Loads x slots. Need, allowance and starts are those of the slot's day, less what it has had by now."""

    usable: Flags
    ends_day: Flags
    need: Integers
    allowance: Integers
    starts: Integers
    least: Integers  # the run time by the slot's end with which the need can still be met
    on: Integers  # this and the next: for each load, as the window begins
    locked: Integers
    open_after: Integers  # for each load: how many slots its hours go on past the window


class Span(NamedTuple):
    """Where a window lies among the decisions."""

    now: int
    begins: int  # before `now` if the run begins within a slot
    slot_intervals: int
    slots: int


def empty_slot_rules(loads: int, slots: int) -> SlotRules:
    usable, ends_day = np.zeros((2, loads, slots), np.bool_)
    return SlotRules(
        usable, ends_day, *np.zeros((4, loads, slots), np.int64), *np.zeros((3, loads), np.int64)
    )


@kernel
def lay_out(rules: Rules, tally: Tally, at: Span, load: int, slot_rules: SlotRules) -> None:
    """A slot counts as its middle does."""
    width, day, first = at.slot_intervals, tally.day[load], 0
    open_for, run, starts = rules.open_for[rules.hours_row[load]], tally.run[load], tally.starts[load]
    slot_rules.open_after[load] = open_for[min(at.begins + at.slots * width, len(open_for) - 1)] // width
    for slot in range(at.slots):
        middle = min(max(at.now, at.begins + slot * width + width // 2), len(open_for) - 1)
        need = (
            (max(0, rules.need[load, day] - run) + width - 1) // width if at.now < rules.due[load, day] else 0
        )
        slot_rules.usable[load, slot], slot_rules.need[load, slot] = open_for[middle] > 0, need
        slot_rules.allowance[load, slot] = max(need, (rules.allowance[load] - run) // width)
        slot_rules.starts[load, slot] = rules.max_starts[load] - starts
        slot_rules.least[load, slot] = slot_rules.usable[load, slot] and middle < rules.due[load, day]
        slot_rules.ends_day[load, slot] = (
            at.begins + (slot + 1) * width + width // 2 >= rules.day_start[load, day + 1]
        )
        if slot_rules.ends_day[load, slot] or slot == at.slots - 1:
            beyond = max(0, rules.due[load, day] - at.begins - (slot + 1) * width) // width
            _count_down(slot_rules.least[load, first : slot + 1], need, beyond)
            day, first, run, starts = day + 1, slot + 1, 0, 0


@kernel
def _count_down(least: Integers, need: int, beyond: int) -> None:
    """From 1 for each slot that counts towards a day's need. `beyond` more lie past the window."""
    left = beyond
    for slot in range(len(least)):
        left += least[slot]
    need = min(need, left)
    for slot in range(len(least)):
        left -= least[slot]
        least[slot] = need - left


class Paths(NamedTuple):
    """The best path to each state, and room for the slots' own costs."""

    rank: Floats
    cost: Floats
    soc: Floats
    parent: Integers
    running_cost: Floats  # for each slot: what the load adds by being on, besides its energy
    stopping_cost: Floats  # for each slot: of the starts that it would spoil by winding down in it
    starting_kw: Floats  # for each slot: what its own start can count on


class StateSpace(NamedTuple):
    """Of the states at each edge."""

    runs: int  # run times are counted up to one less than this
    starts: int  # 1 if they are not counted
    may_miss: bool  # whether a path may miss the need, at a price


class Placement(NamedTuple):
    site: SiteModel
    window: PlanWindow
    values: Values
    load_costs: LoadCosts
    slot_rules: SlotRules
    load: int
    surplus_kw: Floats  # what the other loads leave


def empty_paths(slots: int, most_run: int, most_starts: int) -> Paths:
    """Most of it is never touched, and so takes no memory."""
    states = (slots + 1) * 2 * (most_run + 1) * (min(most_starts, MOST_STARTS_COUNTED) + 1)
    rank, cost, soc = np.empty((3, states))
    return Paths(rank, cost, soc, np.empty(states, np.int64), *np.zeros((3, slots)))


@kernel
def place(placement: Placement, others: Flags, paths: Paths, runs: Flags) -> None:
    """Write the slots in which the load runs. Starts are counted only if it would otherwise make too many."""
    slot_rules, load, slots = placement.slot_rules, placement.load, len(runs)
    _price_running(placement, paths.running_cost)
    _price_starts(placement, others, paths)
    most_run, cap = 0, 0
    for slot in range(slots):
        is_limited = (
            not math.isnan(placement.load_costs.worth[load]) and slot_rules.allowance[load, slot] < slots
        )
        most_run = max(
            most_run, slot_rules.allowance[load, slot] if is_limited else slot_rules.need[load, slot]
        )
        cap = max(cap, slot_rules.starts[load, slot])
    shape = StateSpace(min(most_run, slots) + 1, 1, False)
    for _ in range(3):
        if not _search(placement, shape, paths, runs):
            shape = StateSpace(shape.runs, shape.starts, True)
        elif shape.starts == 1 and cap <= MOST_STARTS_COUNTED and _starts_too_often(slot_rules, load, runs):
            shape = StateSpace(shape.runs, cap + 1, shape.may_miss)
        else:
            return


@inline_kernel
def start_fails(site: SiteModel, load_costs: LoadCosts, load: int, soc: float, spare_kw: float) -> bool:
    return spare_kw + site.start_supply_kw < (
        load_costs.beyond_battery_kw[load] if soc > HAS_CHARGE else load_costs.peak_kw[load]
    )


@inline_kernel
def winding_down_kw(load_costs: LoadCosts, slot_rules: SlotRules, runs: Flags, slot: int) -> float:
    """What the loads that stop as this slot begins still draw at that moment."""
    total_kw = 0.0
    for load in range(len(runs)):
        if not runs[load, slot] and (runs[load, slot - 1] if slot else slot_rules.on[load]):
            total_kw += load_costs.winding_down_kw[load]
    return total_kw


@inline_kernel
def trips(site: SiteModel, soc: float, spare_kw: float) -> bool:
    """Whether running loads lose their supply. One that is to run on into the next day must then start again,
    or the plan would run it through a night's blackout to save a failed start."""
    return spare_kw + site.start_supply_kw + site.storage.power_kw * (soc > HAS_CHARGE) < 0


@inline_kernel
def own_cost(load_costs: LoadCosts, load: int, slot: int) -> float:
    """Of being on in a slot: its lateness, less what the energy is worth."""
    return load_costs.delay_price[load] * slot - (
        0.0 if math.isnan(load_costs.worth[load]) else load_costs.worth[load] * load_costs.power_kw[load]
    )


@inline_kernel
def _price_running(placement: Placement, running_cost: Floats) -> None:
    site, window, _, load_costs, slot_rules, load, surplus_kw = placement
    power_kw = load_costs.power_kw[load]
    for slot in range(len(surplus_kw)):
        if slot_rules.usable[load, slot]:
            risk = risk_cost(site, window, slot, surplus_kw[slot] - power_kw) - risk_cost(
                site, window, slot, surplus_kw[slot]
            )
            running_cost[slot] = own_cost(load_costs, load, slot) + risk


@kernel
def _price_starts(placement: Placement, others: Flags, paths: Paths) -> None:
    """Where the supply is limited: what is left for the load's start, and the starts that it would spoil."""
    site, window, _, load_costs, slot_rules, load, surplus_kw = placement
    for slot in range(len(surplus_kw) if site.start_supply_kw < math.inf else 0):
        left_kw = (
            surplus_kw[slot] - window.spread_kw[slot] - winding_down_kw(load_costs, slot_rules, others, slot)
        )
        if not slot and slot_rules.on[load]:  # it is lifted out, and so seems to stop
            left_kw += load_costs.winding_down_kw[load]
        paths.starting_kw[slot], paths.stopping_cost[slot] = left_kw, 0.0
        for other in range(len(others)):
            spare_kw, price = left_kw + load_costs.power_kw[other], load_costs.failure_price[other]
            starts = others[other, slot] and not (others[other, slot - 1] if slot else slot_rules.on[other])
            if starts and not start_fails(site, load_costs, other, 1.0, spare_kw):
                running_kw, stopping_kw = load_costs.power_kw[load], load_costs.winding_down_kw[load]
                paths.running_cost[slot] += price * start_fails(
                    site, load_costs, other, 1.0, spare_kw - running_kw
                )
                paths.stopping_cost[slot] += price * start_fails(
                    site, load_costs, other, 1.0, spare_kw - stopping_kw
                )


@inline_kernel
def _starts_too_often(slot_rules: SlotRules, load: int, runs: Flags) -> bool:
    starts, was_on = 0, slot_rules.on[load] > 0
    for slot in range(len(runs)):
        starts, was_on = starts + (runs[slot] and not was_on), runs[slot]
        if starts > slot_rules.starts[load, slot]:
            return True
        starts = 0 if slot_rules.ends_day[load, slot] else starts
    return False


@inline_kernel
def _search(placement: Placement, shape: StateSpace, paths: Paths, runs: Flags) -> bool:
    slot_rules, load, slots, size = placement.slot_rules, placement.load, len(runs), shape.runs * shape.starts
    fill(paths.rank[: (slots + 1) * 2 * size], UNREACHED)
    first = slot_rules.on[load] * size
    paths.rank[first], paths.cost[first], paths.soc[first] = 0.0, 0.0, placement.window.soc
    for slot in range(slots):
        for was_on in range(2):
            for on in range(2):
                length = 1 if on == was_on else placement.load_costs.min_slots[load, on]
                if slot == 0 and slot_rules.locked[load]:
                    length = slot_rules.locked[load] * (on == was_on)
                elif on and (
                    not slot_rules.usable[load, slot] or slot + length > slots + slot_rules.open_after[load]
                ):
                    length = 0
                if length:
                    _extend(placement, shape, paths, slot, min(slots, slot + length), was_on, on)
    return _trace_back(paths, size, runs)


@inline_kernel
def _extend(
    placement: Placement, shape: StateSpace, paths: Paths, begin: int, end: int, was_on: int, on: int
) -> None:
    """Take every path from one edge to a later one in the state `on`, keeping those that rank better."""
    site, window, values, load_costs, slot_rules, load, surplus_kw = placement
    size, power_kw, is_start = shape.runs * shape.starts, on * load_costs.power_kw[load], on > was_on
    is_free = on and not (begin == 0 and slot_rules.locked[load])  # whether running is its own choice
    wanted = slot_rules.need[load, begin] if is_free and math.isnan(load_costs.worth[load]) else shape.runs
    for made in range(min(shape.starts, slot_rules.starts[load, begin]) if is_start else shape.starts):
        for had in range(min(wanted, shape.runs)):
            state = (2 * begin + was_on) * size + made * shape.runs + had
            if paths.rank[state] == UNREACHED:
                continue
            cost, soc, run, starts = (
                paths.cost[state] + (on < was_on) * paths.stopping_cost[begin],
                paths.soc[state],
                had,
                made + is_start * (shape.starts > 1),
            )
            if is_start:
                fails = start_fails(site, load_costs, load, soc, paths.starting_kw[begin])
                cost += load_costs.start_price[load] + fails * load_costs.failure_price[load]
            slot = begin
            while slot < end:
                run += on
                behind = slot_rules.least[load, slot] - run
                if (
                    is_free and (run > slot_rules.allowance[load, slot] or not slot_rules.usable[load, slot])
                ) or (behind > 0 and not shape.may_miss):
                    break
                paid, _, soc, _ = take_slot(site, window, values, slot, soc, surplus_kw[slot] - power_kw)
                cost += paid + (paths.running_cost[slot] if on else 0.0)
                cost += max(0, behind) * 10 * site.unserved_price * load_costs.power_kw[load]
                if slot_rules.ends_day[load, slot]:
                    run = starts = 0
                    cost += (
                        on * trips(site, soc, surplus_kw[slot] - power_kw) * load_costs.failure_price[load]
                    )
                slot += 1
            if slot == end:
                reached = (2 * end + on) * size + starts * shape.runs + min(run, shape.runs - 1)
                rank = cost - value_at(values, end, soc) * site.storage.capacity_kw_samples
                if rank < paths.rank[reached]:
                    paths.rank[reached], paths.cost[reached] = rank, cost
                    paths.soc[reached], paths.parent[reached] = soc, state


@inline_kernel
def _trace_back(paths: Paths, size: int, runs: Flags) -> bool:
    state = 2 * len(runs) * size
    for other in range(state, state + 2 * size):
        state = other if paths.rank[other] < paths.rank[state] else state
    if paths.rank[state] == UNREACHED:
        return False
    while state >= 2 * size:
        parent = paths.parent[state]
        for slot in range(parent // (2 * size), state // (2 * size)):
            runs[slot] = state // size % 2
        state = parent
    return True
